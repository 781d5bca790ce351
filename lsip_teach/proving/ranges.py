"""Plain enclosures: an interval that holds all the values of a formula on a box.

Flint does the arithmetic, in balls. We keep the two ends, since a ball around [0, 1] reaches below 0,
where there is no square root.
"""

from collections.abc import Iterable, Mapping, Sequence
from math import inf, nextafter
from typing import NamedTuple

from flint import arb, arb_poly, fmpq_poly

from .formulas import Formula, Table, exactly
from .smooth import SMOOTH

CHOICES = ("select", "abs", "maximum")  # their parts are u, and the formulas for u < 0, u = 0 and u > 0
ZERO = arb(0)


class Undefined(Exception):
    """A part of a formula may have no finite value somewhere on the box."""

    def __init__(self, part: Formula) -> None:
        self.part = part


class Range(NamedTuple):
    """An interval whose ends are exact."""

    low: arb
    high: arb

    @property
    def ball(self) -> arb:
        return self.low.union(self.high)

    def within(self, low: arb | float, high: arb | float) -> "Range":
        """Cut off what lies outside of other bounds on the same values."""
        return Range(max(self.low, arb(low)), min(self.high, arb(high)))


class Ranges:
    """Encloses formulas on one box; or on that part of it where some formulas have assumed `signs`."""

    def __init__(
        self, lows: Sequence[float], highs: Sequence[float], signs: Mapping[Formula, int] | None = None
    ) -> None:
        self.sides = [(exactly(low), exactly(high)) for low, high in zip(lows, highs, strict=True)]
        self.corner, self.signs = tuple(lows), signs or {}
        self.unsettled: dict[Formula, set[int]] = {}  # the signs that a choice could not tell apart
        self._ranges: dict[Formula, Range] = {}
        self._shifted: dict[Formula, fmpq_poly] = {}

    def __call__(self, formula: Formula) -> Range:
        if (found := self._ranges.get(formula)) is None:
            found = self._range(formula)
            if (sign := self.signs.get(formula)) is not None:
                found = found.within(0 if sign >= 0 else -inf, 0 if sign <= 0 else inf)
            self._ranges[formula] = found
        return found

    def branches(self, choice: Formula) -> set[Formula]:
        """Return the formulas that a choice may take here."""
        low, high = self(u := choice.parts[0])
        signs = {sign for sign, may in ((-1, low < 0), (0, low <= 0 <= high), (1, high > 0)) if may}
        signs = {self.signs[u]} if u in self.signs else signs
        distinct = signs if choice.name == "select" else signs - {0} or {0}  # at a kink, the branches agree
        if len(taken := {choice.parts[2 + sign] for sign in distinct}) > 1:
            self.unsettled[u] = signs
        return taken

    def shifted(self, formula: Formula) -> fmpq_poly:
        """Return a polynomial in the h from -1 to 1 that runs over its side of the box."""
        if (found := self._shifted.get(formula)) is None:
            assert formula.polynomial is not None
            low, high = self.sides[min(formula.axes, default=0)]
            found = self._shifted[formula] = formula.polynomial(fmpq_poly([low + high, high - low]) / 2)
        return found

    def _range(self, formula: Formula) -> Range:
        if (p := formula.polynomial) is None:
            return self._by_operation(formula)
        low, high = self.sides[min(formula.axes, default=0)]
        if p.degree() < 2 or low == high:
            return _hull(formula, [arb(p(low)), arb(p(high))])
        q = arb_poly(self.shifted(formula))
        if not q.derivative()(arb(0, 1)).contains(0):
            return _hull(formula, [arb(p(low)), arb(p(high))])
        found = _hull(formula, [q(arb(0, 1))])
        if not p(low) or not p(high):
            found = found.within(*_sign_inside(self.shifted(formula)))
        # Multiplied out, a square no longer shows that it is never negative.
        return found.within(*self._by_operation(formula)) if p.degree() <= 16 else found

    def _by_operation(self, formula: Formula) -> Range:
        name = formula.name
        if isinstance(formula, Table):  # only ever asked at one point
            return _hull(formula, [arb(formula.look_up(self.corner))])
        if name in CHOICES:
            found = _hull(formula, [end for branch in self.branches(formula) for end in self(branch)])
            if name == "maximum" and formula.parts[0] in self.unsettled:
                return found.within(max(self(part).low for part in formula.parts[1:]), inf)
            return found.within(0, inf) if name == "abs" else found
        u, *others = parts = list(map(self, formula.parts))
        if name == "sum":
            return _hull(formula, [sum(ends, ZERO) for ends in zip(*parts, strict=True)])
        if name == "floor":
            return _hull(formula, [end.floor() for end in u])
        if name in SMOOTH:
            function = SMOOTH[name]
            monotone = function.slope is None or not function.slope(u.ball).contains(0)
            found = _hull(formula, map(function.ball, u if monotone else [u.ball]))
            if not monotone and name in ("sin", "cos"):  # as |f″| <= 1, they stay near their chord
                bend = arb(0, u.ball.rad() ** 2)
                found = found.within(*_hull(formula, [function.ball(end) + bend for end in u]))
            return found.within(function.least, function.most)
        (v,) = others
        if name == "product":
            return _hull(formula, [a * b for a in u for b in v])
        if name == "quotient" and (v.low > 0 or v.high < 0):
            return _hull(formula, [a / b for a in u for b in v])
        if name == "whole power":
            k = formula.exponent
            return _hull(formula, [end**k for end in u] + [ZERO] * (u.low < 0 < u.high))
        if name == "power" and (u.low > 0 or (u.low == 0 and v.low >= 0)):
            return _hull(formula, [a**b for a in u for b in v]).within(0, inf)
        raise Undefined(formula)


def at_most(formula: Formula, t: Sequence[float]) -> arb:
    """Return an upper bound on a formula at one index; inf if it may have no value there."""
    try:
        return Ranges(t, t)(formula).high
    except Undefined:
        return arb(inf)


def _sign_inside(q: fmpq_poly) -> tuple[float, float]:
    """Bound a polynomial in h by its sign, if that shows once its zeros at h = ±1 are divided out."""
    for end in (-1, 1):
        while not q(end):
            q //= fmpq_poly([1, -end])
    rest = arb_poly(q)(arb(0, 1))
    return 0 if rest > 0 else -inf, 0 if rest < 0 else inf


def _hull(formula: Formula, balls: Iterable[arb]) -> Range:
    balls = list(balls)
    if not all(map(arb.is_finite, balls)):
        raise Undefined(formula)
    return Range(min(map(arb.lower, balls)), max(map(arb.upper, balls)))


def float_below(ball: arb) -> float:
    """Return a float that is at most every number in the ball."""
    if not ball.is_finite():
        return -inf
    nearest = float(end := ball.lower())
    return nearest if arb(nearest) <= end else nextafter(nearest, -inf)


def float_above(ball: arb) -> float:
    """Return a float that is at least every number in the ball."""
    return 0.0 - float_below(-ball)
