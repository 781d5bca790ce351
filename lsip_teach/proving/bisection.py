"""Covering the index sets by boxes on which the slack is certainly not negative."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import inf
from typing import NamedTuple

from flint import arb

from ..checking.proof import Visit
from ..model.index_sets import Box, IndexSet
from .formulas import Formula
from .ranges import Ranges, Undefined, at_most, float_above, float_below
from .taylor import Form, Taylor
from .vanishing import exact_zeros, rises_from_a_zero

Point = tuple[float, ...]
MOST_CASES = 2  # kinks or jumps in one box whose sides are tried one by one
MOST_STUCK = 4  # boxes that cannot be split, before the search for a witness elsewhere is given up


class Witness(NamedTuple):
    """An index where the slack is certainly negative, and the box in which it was found."""

    slack: float
    t: Point
    box: Visit


@dataclass(frozen=True)
class Open:
    """A box that is not done with: the families in doubt, the worst of them, and where to split it."""

    visit: Visit
    families: list[int]
    axes: list[int]
    widths: Point  # of the piece that it came from
    undefined: Formula | None


class Cover:
    """Splits the box with the lowest bound, until every bound is at least 0 or a violation is plain."""

    def __init__(self, slacks: Sequence[Formula], sets: Sequence[IndexSet]) -> None:
        self._slacks, self._sets = slacks, sets
        self._zeros = list(map(exact_zeros, slacks, sets))
        self._queue: list[tuple[float, int, Open]] = []
        self._seen, self._started = 0, False
        self.witness: Witness | None = None
        self.stuck: list[Open] = []

    @property
    def lowest(self) -> float:
        """A lower bound on all slacks, or 0 if that is one. It holds at any time."""
        bounds = [box.visit.bound for box in self.stuck] + [bound for bound, *_ in self._queue[:1]]
        return min(bounds, default=0.0) if self._started else -inf

    def __iter__(self) -> Iterator[Visit]:
        for over in dict.fromkeys(self._sets):
            families = [k for k, each in enumerate(self._sets) if each == over]  # a fit's two share the work
            for lows, highs in _pieces(over):
                widths = tuple(high - low for low, high in zip(lows, highs, strict=True))
                yield self._visit(lows, highs, families, widths)
        self._started = True
        # A witness on the flank of a spike would tell the solver little, so we go on to near its top.
        while self._queue and len(self.stuck) < MOST_STUCK:
            bound, _, box = self._queue[0]
            if self.witness and self.witness.slack <= bound / 2:
                return
            self._started = False  # until the box, or both its halves, are on a list again
            heapq.heappop(self._queue)
            if not (halves := _halves(box)):
                self.stuck.append(box)
                for corner in product(*zip(box.visit.lows, box.visit.highs, strict=True)):
                    self._try(corner, box.visit)
            visits = [self._visit(lows, highs, box.families, box.widths) for lows, highs in halves]
            self._started = True
            yield from visits

    def _visit(self, lows: Point, highs: Point, families: list[int], widths: Point) -> Visit:
        """Bound the slacks on one box, and keep it if one may be negative."""
        used = frozenset().union(*(self._slacks[k].axes for k in families))
        shares = {k: (highs[k] - lows[k]) / widths[k] for k in sorted(used) if lows[k] < highs[k]}
        bounds = _Bounds(lows, highs, sorted(shares, key=lambda k: -shares[k]))
        forms = {k: bounds(self._slacks[k]) for k in families}
        for k in families:
            if not forms[k].bound >= 0 and rises_from_a_zero(
                self._slacks[k], lows[0], highs[0], self._zeros[k]
            ):
                forms[k] = Form(arb(0), 0)
        worst = min(families, key=lambda k: float_below(forms[k].bound))
        visit = Visit(worst, lows, highs, float_below(forms[worst].bound))
        if visit.bound < 0:
            self._try(tuple(map(_middle, lows, highs)), visit)
            doubtful = [k for k in families if not forms[k].bound >= 0]
            axes = sorted(bounds.axes, key=lambda k: k != forms[worst].axis)
            self._seen += 1  # of equal bounds, the newest goes first
            box = Open(visit, doubtful, axes, widths, bounds.undefined)
            heapq.heappush(self._queue, (visit.bound, -self._seen, box))
        return visit

    def _try(self, t: Point, box: Visit) -> None:
        slack = at_most(self._slacks[box.family], t)
        if slack < 0 and (self.witness is None or float_above(slack) < self.witness.slack):
            self.witness = Witness(float_above(slack), t, box)


class _Bounds:
    """Lower bounds for formulas on one box."""

    def __init__(self, lows: Point, highs: Point, axes: list[int]) -> None:
        self.lows, self.highs, self.axes = lows, highs, axes
        self.undefined: Formula | None = None
        self._cases: dict[tuple[tuple[Formula, int], ...], tuple[Ranges, Taylor | None]] = {}

    def __call__(self, slack: Formula) -> Form:
        form, unsettled = self._in_case(slack, ()), self._cases[()][0].unsettled
        if form.bound >= 0 or not 0 < len(unsettled) <= MOST_CASES:
            return form
        # On each side of a kink or a jump the slack may be smooth.
        cases = product(*([(u, sign) for sign in signs] for u, signs in unsettled.items()))
        worst = min((self._in_case(slack, case) for case in cases), key=lambda each: float_below(each.bound))
        bound = arb(float_below(worst.bound))
        return Form(bound, form.axis) if bound > form.bound or not form.bound.is_finite() else form

    def _in_case(self, slack: Formula, signs: tuple[tuple[Formula, int], ...]) -> Form:
        if signs not in self._cases:
            ranges = Ranges(self.lows, self.highs, dict(signs))
            self._cases[signs] = ranges, Taylor(ranges, self.axes) if self.axes else None
        ranges, taylor = self._cases[signs]
        try:
            form = taylor.form(slack) if taylor else Form(arb(-inf), 0)
            # Across a spike, the plain enclosure is the better one.
            return form if form.bound >= 0 else Form(max(ranges(slack).low, form.bound), form.axis)
        except Undefined as error:
            self.undefined = error.part
            return Form(arb(-inf), taylor.widest(error.part.axes) if taylor else 0)


def _pieces(over: IndexSet) -> Iterator[tuple[Point, Point]]:
    for piece in over.pieces:
        if isinstance(piece, Box):
            yield tuple(piece.lows.tolist()), tuple(piece.highs.tolist())
        else:
            yield from ((t, t) for t in map(tuple, piece.array.tolist()))


def _middle(low: float, high: float) -> float:
    """Floats are so dense near 0 that halving would never land there."""
    return 0.0 if low < 0 < high else low + (high - low) / 2


def _halves(box: Open) -> list[tuple[Point, Point]]:
    """Split along the first of its axes that has a float between its ends."""
    _, lows, highs, _ = box.visit
    for k in box.axes:
        if lows[k] < (middle := _middle(lows[k], highs[k])) < highs[k]:
            return [
                (lows, (*highs[:k], middle, *highs[k + 1 :])),
                ((*lows[:k], middle, *lows[k + 1 :]), highs),
            ]
    return []
