"""What a family's rows do on the way to one infinity: their limit, and what lies beyond."""

from functools import cached_property

import numpy as np

from .beyond import Beyond
from .extrapolation import limits, rebounds
from .functions import BadFunctionValue
from .ladder import HUGE, NOISY, Ladder
from .numbers import EPS, Array, Mask
from .resolution import MOST_TURNS, WINDOW
from .rounding import NEGLIGIBLE, rounding_limit

SETTLED = 1e-5  # from its limit, a row is left to the ladder: methods could not tell much nearer ones apart


class Tail:
    """One unbounded end of an index set. Each row is divided by the entry that grows fastest.

    Attributes
    ----------
    t : ndarray
        The rungs of the ladder. Beyond the last, the rows cannot be computed.
    limit : ndarray or None
        The limit of the divided rows (a, b), all zeros if the rows end; None if it cannot be established.
    error : float
        Its relative error.
    objection : float or None
        An index past the ladder at which the latest point that was refused violates its row.
    """

    def __init__(self, ladder: Ladder, beyond: Beyond, anchor: float, side: int) -> None:
        self.side, self.t, self._ladder = side, anchor + side * ladder.distances, ladder
        values, density = ladder.values, ladder.density
        before, last = abs(values[-density // 2 :]).reshape(2, density // 4, -1).max(axis=1)
        growth = np.where(last > 0, np.log(last + 1e-320) - np.log(before + 1e-320), -np.inf)
        for lead in np.argsort(-growth.round(12), kind="stable")[:3]:  # of near ties, one may show the limit
            with np.errstate(all="ignore"):
                self._ratios = np.clip(np.nan_to_num(values / abs(values[:, [lead]])), -HUGE, HUGE)
            limit, errors = limits(ladder.distances, self._ratios, density)
            if (
                established := ladder.whole
                and np.isfinite(limit).all()
                and (last[lead] > 0 or not last.any())
            ):
                break
        if not established and ladder.failure:
            raise BadFunctionValue(
                f"The rows reach no limit as t → {side * np.inf} before they fail. If that is by overflow, "
                f"cancel the factors that grow and decay, as scipy.special.erfcx does. {ladder.failure}"
            ) from ladder.failure
        self.error = float((errors / np.where(limit == 0, 1, abs(limit))).max())
        self._goal, self.beyond = limit, beyond
        self._seen_beyond = abs(self.farthest - self.t[-1]) > 1000 * ladder.distances[-1]
        self.changes_trend = established and self._changes_trend(lead)
        self.objection: float | None = None
        self.limit: Array | None = None
        if established and not self.changes_trend:
            # Make its first entry ±1; but rows that converge as they stand keep their size.
            first = np.append(np.flatnonzero(limit), 0)[0]
            factor = (last[first] if abs(growth[first]) < 1e-9 else 1.0) / (abs(limit[first]) or 1.0)
            self.limit = limit * factor
        self.scale = 1.0  # the problem's own length, once `charted` has chosen it
        self.bumps = np.zeros(0)  # and the points between the rungs that it has found worth a search

    @property
    def farthest(self) -> float:
        """The last index at which the rows have been seen."""
        return float(np.append(self.t[-1], self.beyond.seen)[-1])

    def settled(self, largest: float) -> float:
        """Return the distance from which the rows stay near their limit, for their sizes at the `scale`."""
        distances, ratios = self._ladder.distances, self._ratios
        reach = 300 * largest
        if self.limit is not None:
            usual = abs(ratios[(distances > 2 * self.scale) & (distances < 4 * self.scale)])
            sizes = np.maximum(abs(self._goal), np.median(usual, axis=0) if len(usual) else 0)
            astray = (abs(ratios - self._goal) > SETTLED * sizes).any(axis=1) | (distances < 8 * largest)
            reach = min(distances[astray].max(initial=0), 1e8 * largest)
        return float(min(reach, distances[-8]))

    def holds(self, x: Array, unit: Array, is_ray: bool = False) -> bool:
        """Say whether the slack of x is sure to be nonnegative where no search can follow it."""
        if self.limit is None:
            return False
        cleaned = np.where(abs(x) > rounding_limit(len(x)) * EPS * unit, x, 0.0)
        trials = (np.append(each, 0.0 if is_ray else -1.0) for each in (x, cleaned))
        return any(
            (self._seen_beyond or self._fades(each)) and self._under_waves(each) and self._passes(each)
            for each in trials
        )

    def sinks(self, x: Array, unit: Array) -> bool:
        """Say whether the slack of x falls without bound: at the ladder's end, no slower than -log t."""
        rows, point = self._ladder.values[-3 * self._ladder.density :], np.append(x, -1.0)
        with np.errstate(all="ignore"):
            violations = -rows @ point - NEGLIGIBLE * abs(rows) @ abs(point)
            first, second, last = violations.reshape(3, -1).max(axis=1)
            grows = first > 0 and last - second >= 0.999 * (second - first) > second / 200
        return bool(grows) and not self.holds(x, unit)

    def _changes_trend(self, lead: int) -> bool:
        """Say whether the rows turn away from their limit past the ladder; or, unseen there, are about to."""
        if self.beyond.leaves(lead, self._goal, NEGLIGIBLE + 8 * self.error):
            return True
        if self._seen_beyond:
            return False
        distances = self._ladder.distances
        known = np.minimum(abs(self._ladder.values), abs(self._ratios)) > 1 / HUGE
        vanishing = np.flatnonzero(self._goal == 0)
        return any(rebounds(distances[known[:, k]], self._ratios[known[:, k], k]) for k in vanishing)

    def _passes(self, x: Array) -> bool:
        """Check the rows past the ladder, as far as they are known."""
        violated = self.beyond.violated_at(x, rounding_limit(len(x)) * EPS + 4 * self.error)
        self.objection = float(violated[0]) if len(violated) else self.objection
        return not len(violated)

    def _fades(self, x: Array) -> bool:
        """Past the ladder, each term x_j·(ratio - limit) shrinks to 0, and the faster ones do so sooner.

        By Abel's summation the slack is then a mean of the partial sums, taken slowest term first.
        """
        recent = self._ratios[-self._ladder.density // 4 :] - self._goal
        left = np.where(abs(recent[-1]) > (self.error + 8 * EPS) * abs(self._goal), recent[-1], 0.0)
        waves = np.ptp(np.sign(recent), axis=0) > 0
        order = np.argsort(-abs(left) / np.maximum(abs(recent[0]), 1e-320) * ~waves)
        terms = np.append(self._goal @ x, (left * x * ~waves)[order])
        sizes = np.append(abs(self._goal) @ abs(x), abs(terms[1:]))
        allowed = (rounding_limit(len(x)) * EPS + 4 * self.error) * np.cumsum(sizes)
        return bool((np.cumsum(terms) >= -allowed).all())

    def _under_waves(self, x: Array) -> bool:
        """Where an entry oscillates too fast for the ladder, as sin t / t does, assume the worst of it."""
        rest, envelope = self._waves
        terms = np.where(envelope > 0, -1.1 * envelope * abs(x), rest * x)
        allowed = rounding_limit(len(x)) * EPS * (abs(self._goal) @ abs(x) + abs(terms).sum(axis=1))
        return bool((self._goal @ x + terms.sum(axis=1) >= -allowed).all())

    @cached_property
    def _waves(self) -> tuple[Array, Array]:
        """From the first rung with such an entry: the rows less their limit, and those entries' envelopes."""
        rest, distances = self._ratios - self._goal, self._ladder.distances
        # The divided rows have poles where the leading entry is 0, and a common factor may oscillate.
        fast = self._too_fast(self._ratios) & self._too_fast(self._ladder.values)
        fast[distances[WINDOW + 5 :] < self.scale / 100] = False  # there it is cancellation
        wild, rest = np.logical_or.accumulate(fast), rest[WINDOW + 5 :]
        envelope = np.maximum.accumulate(abs(rest)[::-1])[::-1] * wild
        return rest[wild.any(axis=1)], envelope[wild.any(axis=1)]

    def _too_fast(self, values: Array) -> Mask:
        """Say whether each column zigzags on the rungs before each, as `is_resolved` does for a grid."""
        ripple = np.diff(values, n=4, axis=0)
        faint = 1e-8 + 1000 * np.spacing(abs(self.t)) / self._ladder.distances  # rounding t makes ripples too
        # Near the anchor an entry may be a tiny difference of terms that are as large as it soon becomes.
        scales = self._ladder.distances[:, None] / self.scale
        noise = NOISY * (scales < 1) * abs(values).max(axis=0, where=(scales > 1) & (scales < 4), initial=0)
        signs = np.sign(ripple) * (abs(ripple) > (faint[:, None] * abs(values) + noise)[2:-2])
        turns = np.cumsum(signs[1:] * signs[:-1] < 0, axis=0)
        return np.asarray(turns[WINDOW:] - turns[:-WINDOW] > MOST_TURNS)
