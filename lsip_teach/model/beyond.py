"""A look past the ladder's end, where floats overflow or underflow, with numbers that do neither.

No method works there. The look can only object: to the limit that was found, or to a point.
"""

from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike

from .bumps import BLOCK, FAINT, quietest, ripples
from .ladder import Ladder
from .numbers import EPS, Array, Indices
from .wide import EXACT, Wide
from .wide_rows import WideRow, WideRows, agreeing

LAST = 1e300  # distance from the anchor
DENSITY, SCOUTED = 128, 8  # samples for each factor e; and the factors e between those of a first look
THINNED, REFINED = 32, 64  # times fewer samples are kept where the rows are smooth; and more taken at a turn
MOST_TURNS, MOST_SINGLY = 64, 320  # that are refined; and samples of a function that takes no arrays
BLURRED = 0.01  # an error in a logarithm that leaves hardly a digit


class Beyond:
    """The rows (a, b) past a ladder, as signs and logarithms. There are none if the functions need floats.

    Attributes
    ----------
    t : ndarray
        Where the rows are known, outwards.
    logs, errors : ndarray
        The logarithm of each entry's size, beside the largest of its row; and its error.
    """

    @np.errstate(all="ignore")
    def __init__(self, row: WideRow, ladder: Ladder, anchor: float, side: int) -> None:
        self._anchor, self._first = anchor, side * ladder.distances[-1]
        self._reach = np.zeros(0)  # the logarithm of each distance, from the ladder's last
        self.signs = self.logs = self.errors = ladder.values[:0]
        checks = slice(-1, -2 * ladder.density, -ladder.density // 2)
        if rows := agreeing(row, anchor + side * ladder.distances[checks], ladder.values[checks]):
            with suppress(Exception):  # a branch for large t may need floats
                self._follow(rows)
        self.t = self._indices(self._reach)

    @property
    def seen(self) -> Array:
        """The indices up to which the rows keep some digits."""
        return self.t[: _count((self.errors < BLURRED * (1 + abs(self.logs))).all(axis=1))]

    @np.errstate(all="ignore")
    def violated_at(self, x: Array, relative: float) -> Array:
        """Return the indices where (a, b)·x is negative, even if each term is off by this share."""
        signs, logs, errors = (each[:, x != 0] for each in (self.signs, self.logs, self.errors))
        signs = signs * np.sign(x[x != 0])
        logs = logs + np.log(abs(x[x != 0])) + signs * (errors + relative)
        terms = signs * np.exp(logs - logs.max(axis=1, keepdims=True, initial=-np.inf))
        slack = terms.sum(axis=1)
        # A dip's lowest point lies between two samples, and may be lower by as much as they differ.
        rise = np.diff(slack)
        rise *= abs(rise) > 8 * (abs(terms) * errors).sum(axis=1)[1:]
        dip = (rise[:-1] < -FAINT) & (rise[1:] > FAINT)
        slack[1:-1] -= dip * np.maximum(-rise[:-1], rise[1:])
        return self.t[slack < 0]

    @np.errstate(all="ignore")
    def leaves(self, lead: int, limit: Array, relative: float) -> bool:
        """Say whether the rows, divided by the entry `lead`, end up neither at this limit nor nearing it."""
        logs = np.where(self.signs == 0, -np.inf, np.minimum(self.logs - self.logs[:, [lead]], 700))
        errors = self.errors + self.errors[:, [lead]]
        misses = abs(self.signs * np.exp(logs) - limit)
        misses = np.where(limit == 0, logs, np.log(misses * (misses > (errors + relative) * abs(limit))))
        for precision in (FAINT, BLURRED):  # a small change shows only while the rows have their digits
            end = _count((errors < precision * (1 + abs(logs))).all(axis=1))
            start, middle = np.searchsorted(
                self._reach, self._reach[:end].max(initial=0) * np.array([0.8, 0.9])
            )
            if start < middle < end:
                earlier, later = misses[start:middle].max(axis=0), (misses - errors)[middle:end].max(axis=0)
                if (later > earlier - 1e-3).any():
                    return True
        return False

    def _indices(self, reach: Array) -> Array:
        return np.asarray(self._anchor + self._first * np.exp(reach))

    def _follow(self, rows: WideRows) -> None:
        """Sample for as long as exponents are exact. Keep the entries' turns, and a few rows between."""
        scouts = np.arange(0, end := np.log(LAST) - np.log(abs(self._first)), SCOUTED)
        alive = np.isfinite(_as_logs(rows(self._indices(scouts)))[1]).any(axis=1)
        end = min(end, SCOUTED * max(_count(alive), 1))
        reach = np.linspace(0, end, MOST_SINGLY if rows.singly else int(DENSITY * end))
        signs, logs, top = _as_logs(rows(self._indices(reach)))
        plain = np.nan_to_num(logs, neginf=-1000)
        noise = quietest(ripples(np.arcsinh(plain)), -3, 0, 3)
        # Digits that are once lost stay lost.
        noise = np.maximum.accumulate(noise).repeat(BLOCK, axis=0)[: len(reach)]
        if not rows.singly:
            turns = _turns(signs, plain, noise)[:MOST_TURNS]
            kept = np.union1d(np.arange(0, len(reach), THINNED), turns)
            around = reach[turns, None] + np.linspace(-1, 1, 2 * REFINED) / DENSITY
            reach, noise = np.append(reach[kept], around), noise[np.append(kept, turns.repeat(2 * REFINED))]
            reach, noise = np.sort(reach), noise[np.argsort(reach)]
            signs, logs, top = _as_logs(rows(self._indices(reach)))
        # An entry that cancellation has drowned in noise ends as a false 0.
        known = ~(np.isnan(logs) | ((signs == 0) & (noise > BLURRED))).any(axis=1)
        errors = (noise + 16 * EPS) * (1 + abs(np.nan_to_num(logs, neginf=0))) + 16 * EPS * abs(top)
        self._reach, self.signs, self.logs, self.errors = (
            each[known] for each in (reach, signs, logs, errors)
        )


def _as_logs(rows: Wide) -> tuple[Array, Array, Array]:
    """Return signs, logarithms beside each row's largest, and its exponent; NaN where that is not exact."""
    top = rows.exponent.max(axis=1, keepdims=True)
    top = np.where(top < -EXACT, np.nan, top)
    top[~rows.mantissa.any(axis=1)] = 0
    logs = np.log(abs(rows.mantissa)) + np.log(2) * (rows.exponent - top)
    return np.sign(rows.mantissa), logs - np.nan_to_num(logs.max(axis=1, keepdims=True), neginf=0), top


def _turns(signs: Array, logs: Array, noise: Array) -> Indices:
    """Return the samples at which some entry changes its sign, or starts or ceases to rise or fall."""
    rises = np.diff(np.arcsinh(logs), axis=0)
    trends = np.sign(rises) * (abs(rises) > FAINT + 8 * noise[1:])
    changes = (trends[1:] != trends[:-1]) | (signs[2:] != signs[1:-1])
    return np.asarray(np.flatnonzero((changes & (noise[2:] < BLURRED)).any(axis=1)) + 1)


def _count(good: ArrayLike) -> int:
    """Count the samples up to the last good one."""
    return int(np.flatnonzero(good).max(initial=-1)) + 1
