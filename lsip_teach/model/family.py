"""One family of constraints: as the user writes it, and as the algorithms use it."""

from copy import copy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .cuts import Cuts, repeated
from .doubt import measured_doubt
from .functions import UserFunction
from .index_sets import IndexSet, Over, as_index_set
from .numbers import Array, Function, largest_size, show
from .resolution import refuse_pole
from .rounding import UNDERFLOW, Rows
from .survey import Grid as Grid
from .survey import search_grids
from .unbounded import Charted
from .vanishing import Series, series_at_zeros, with_series
from .wide import Wide
from .wide_rows import entries_at


@dataclass(frozen=True, eq=False, init=False)
class Constraint:
    """The family of constraints a(t)·x >= b(t), one for every t in an index set.

    Parameters
    ----------
    a : callable or list
        Takes one argument for each coordinate of t, and returns n entries; constants are allowed.
    b : callable or float
        The right side. Either function may work on arrays, or on single numbers only.
        Over `Points`, either may be an array with one row, or one number, for each point.
    over : index set
        An `Interval`, `Box`, `Union` or `Points`. A pair stands for an interval, a list of pairs for a box.
    name : str, optional
        What messages and figures call the family.
    sense : {">=", "<="}
        With "<=", the constraints are a(t)·x <= b(t). Their slack is b(t) - a(t)·x, and their
        rows in `Cuts` and measures are those of -a(t)·x >= -b(t), so weights are nonnegative either way.
    """

    a: Function | ArrayLike
    b: Function | ArrayLike
    over: IndexSet
    name: str | None
    sense: str

    def __init__(
        self,
        a: Function | ArrayLike,
        b: Function | ArrayLike,
        over: Over,
        name: str | None = None,
        sense: str = ">=",
    ) -> None:
        if not isinstance(sense, str) or sense not in (">=", "<="):
            raise ValueError(f'sense must be ">=" or "<=", not {sense!r}; equations go in A_eq and b_eq.')
        if name in (">=", "<="):
            raise ValueError(f'The fourth argument is the name; write sense="{name}".')
        vars(self).update(a=a, b=b, over=as_index_set(over), name=name, sense=sense)

    def as_family(self, number: int, c: Array, lows: Array, highs: Array) -> "Family":
        """Return what the algorithms use, for variables with these costs and bounds."""
        return Family(self, number, len(c), c)

    def wide_row(self, t: Wide) -> list[Any]:
        """Return the entries of the row a·x >= b, in numbers that cannot overflow."""
        return [-each if self.sense == "<=" else each for f in (self.a, self.b) for each in entries_at(f, t)]


class Family:
    """A `Constraint` with its functions checked, and evaluated once on the search grid."""

    def __init__(self, constraint: Constraint, number: int, variables: int, c: Array | None = None) -> None:
        self.number, self.over = number, constraint.over
        self.name = f"family {number}" if constraint.name is None else str(constraint.name)
        self.rows, self.functions = self._read(constraint, variables)
        if not self.over.is_bounded:
            costs = np.zeros(variables) if c is None else c
            self.over = Charted(self.over, self.rows, constraint.wide_row, costs)
            self.rows = self.over.with_limits(self.rows)
        self._unit: Array | None = None
        self.sizes = np.zeros(variables)  # of the variables; the problem reads them off the grids
        self.series: list[Series] = []
        self._survey(variables)
        if series := series_at_zeros(self.rows, self.grids, self.largest_a):
            self.rows, self.series = with_series(self.rows, series), series
            self._survey(variables)

    def evened(self, unit: Array) -> "Family":
        """Return the same constraints with rows (a, b) of length 1, where the variables have these sizes."""
        twin = copy(self)
        twin._unit = unit
        twin._survey(len(unit))
        return twin

    def constraint(self) -> Constraint:
        """Return the family in the standard form a(t)·x >= b(t), to build another problem from."""
        a, b = (lambda *t, k=k: self.rows(np.column_stack(t))[k] for k in (0, 1))
        return Constraint(a, b, self.over, self.name)

    def recession(self, unit: Array) -> Any:
        """Return the constraints a(t)·d >= 0, which the direction d of a ray must satisfy."""
        return Constraint(self.constraint().a, 0.0, self.over, self.name)

    def facing(self, x: Array, grid: Grid) -> "tuple[Family, Cuts]":
        """Return the family to search at x, with its rows on a grid; see `own_search` for the exceptions."""
        return self, grid.cuts

    def describe(self, t: float | tuple[float, ...]) -> str:
        """Name one index in a sentence."""
        return f"t = {show(t, 5)}"

    def cuts(self, points: Array) -> Cuts:
        """Evaluate the family at an array of indices of shape (m, d), with no look at the noise."""
        a, b = self.rows(points)
        return self._scaled(Cuts.of(self.number, points, a, b, abs(b), repeated(0.0, len(b))))

    def measured_cuts(self, points: Array) -> Cuts:
        """Evaluate the family, and measure how far cancellation may have moved each slack."""
        a, b = self.rows(points)
        doubt = measured_doubt(self, points, a, b)
        return self._scaled(Cuts.of(self.number, points, a, b, abs(b), doubt))

    def indices_in(self, cuts: Cuts) -> Array:
        """Return the indices of those rows that belong to this family."""
        return cuts.coordinates[cuts.family == self.number, : self.over.dimension]

    def sizes_near(self, points: Array, share: float = 1 / 4) -> Array:
        """Return the sizes of a's entries and of b around each index: an entry may vanish just there."""
        sizes = np.tile(np.append(4 * share * self.largest_a, 0.0), (len(points), 1))  # for lone points
        sizes[np.isinf(points[:, 0])] = 0  # but the zeros of a limit are exact
        for box in self.over.boxes:
            if len(t := points[inside := box.contains(points)]):
                reach = np.minimum(box.highs - box.lows, np.maximum(abs(t), box.scale)) * share
                rows = self.cuts(np.clip(np.vstack([t - reach, t + reach]), box.lows, box.highs))
                sizes[inside] = np.maximum(*np.split(abs(np.column_stack([rows.a, rows.b])), 2))
        return sizes

    def found_cuts(self, points: Array) -> Cuts:
        """Evaluate the family where a search has led, and make sure that it has not led to a pole."""
        cuts = self.measured_cuts(points)
        towering = (abs(cuts.a) > 2 * self.largest_a).any(axis=1) | (abs(cuts.b) > 2 * self.largest_b)
        for t in points[towering][:8]:
            for box in self.over.boxes:
                refuse_pole(self.rows, box, t, self.functions)
        return cuts

    def _read(self, constraint: Constraint, variables: int) -> tuple[Rows, str]:
        """Return the function that makes rows, and what an error message should call it."""
        label = self.name if constraint.name is None else f"family {self.number} ({self.name})"
        below = constraint.sense == "<="
        a = UserFunction(constraint.a, f"a(t) of {label}", self.over, variables)
        b = UserFunction(constraint.b, f"b(t) of {label}", self.over, of_repeats=min if below else max)

        @np.errstate(all="ignore")
        def rows(points: Array) -> tuple[Array, Array]:
            left, right = a.checked(points), b.checked(points)[:, 0]
            return (-left, -right) if below else (left, right)

        return rows, f"a(t) or b(t) of {label}"

    def _scaled(self, cuts: Cuts) -> Cuts:
        if self._unit is None:
            return cuts
        lengths = np.hypot(np.hypot.reduce(cuts.a * self._unit, axis=1), cuts.b)
        kept = lengths > UNDERFLOW  # a shorter row says nothing
        return replace(cuts, a=cuts.a * kept[:, None], b=cuts.b * kept).divided(np.where(kept, lengths, 1.0))

    def _survey(self, variables: int) -> None:
        """Evaluate the family on its search grids, and note the largest entries there."""
        self.grids = search_grids(self, variables)
        self.largest_a = np.max([largest_size(grid.cuts.a, 0) for grid in self.grids], axis=0)
        self.largest_b = max(float(abs(grid.cuts.b).max()) for grid in self.grids)
