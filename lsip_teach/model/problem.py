"""The standard form: minimize c·x subject to a(t)·x >= b(t) for every t in T."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from math import isfinite
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .arguments import Stated, read_constraints, read_costs, read_indices
from .cuts import SPHERE, Cuts, box_cuts
from .family import Family
from .finite_rows import matrix_cuts, name_of, read_bounds, read_rows
from .index_sets import IndexSet, grid_points
from .measure import Measure
from .numbers import Array, Bounds, Mask, real_array, show
from .scales import UNEVEN, entry_sizes, is_even, natural_sizes


@dataclass
class Work:
    """A running count of the values s(x, t) that have been computed for a problem."""

    slacks: int = 0


class Problem:
    """A linear semi-infinite program: minimize c·x subject to families of constraints, and finite rows.

    The functions are evaluated on the search grid at once, so that a mistake shows up here.

    Parameters
    ----------
    c : array_like
        The n costs.
    constraints : list of Constraint or Oracle
        The families a(t)·x >= b(t), each with its own index set.
    bounds : pair, or list of n pairs, optional
        (lo, hi) for all variables or for each, with None for no bound, as in ``scipy.optimize.linprog``.
        Unlike there, the variables are free by default.
    A_eq, b_eq : array_like, optional
        The equations ``A_eq @ x == b_eq``. They may be dependent.
    A_ub, b_ub : array_like, optional
        The inequalities ``A_ub @ x <= b_ub``.

    Attributes
    ----------
    n : int
        The number of variables.
    lows : ndarray
        The lower bounds, -inf where there are none.
    highs : ndarray
        The upper bounds, inf where there are none.
    bound_cuts : Cuts
        The rows that belong to no family, as a·x >= b: the bounds, A_ub, and each equation both ways.
    unit : ndarray
        A natural size for each variable, read off the data. Tolerances are relative to it.
    """

    signs: tuple[int, ...] = ()  # if the families bound one error curve from two sides: each one's side
    offset, eliminated = 0.0, 0  # once equations are solved: the constant in c·x, and the variables gone

    def __init__(
        self,
        c: ArrayLike,
        constraints: Sequence[Stated] | Stated,
        bounds: Bounds = None,
        *,
        A_eq: ArrayLike | None = None,
        b_eq: ArrayLike | None = None,
        A_ub: ArrayLike | None = None,
        b_ub: ArrayLike | None = None,
    ) -> None:
        self.c = read_costs(c)
        self.n = len(self.c)
        self.constraints: tuple[Any, ...] = read_constraints(constraints)
        self.lows, self.highs = read_bounds(bounds, self.n)
        self.bounds = tuple(zip(self.lows.tolist(), self.highs.tolist(), strict=True))
        self.A_eq, self.b_eq = read_rows(A_eq, b_eq, "eq", self.n)
        self.A_ub, self.b_ub = read_rows(A_ub, b_ub, "ub", self.n)
        rows = matrix_cuts(self.A_eq, self.b_eq, self.A_ub, self.b_ub)
        self.bound_cuts = Cuts.join([box_cuts(self.lows, self.highs), *rows])
        self.families = self._make_families()
        self._even = [bool(self.signs) or is_even(family, self.c) for family in self.families]
        pressing = [abs(np.column_stack([each.a, each.b]))[each.b > 0] for each in rows]  # they keep x from 0
        self.unit = natural_sizes(self.c, np.vstack([*self._entry_sizes(), *pressing]), self.lows, self.highs)
        for family in self.families:
            family.sizes = family.sizes if family.sizes.any() else self.unit  # a shared family keeps its own
        self.work = Work()
        self.written: Problem | None = None  # the user's own problem, if this is its balanced form

    @cached_property
    def balanced(self) -> "Problem":
        """The same problem with rows of like length, which is what methods and checks work on."""
        sizes = [(each.largest_a * self.unit).max() for each in self.families]
        sizes = [size for size in [*sizes, *abs(self.bound_cuts.a) @ self.unit] if size]
        if self.written or (all(self._even) and max(sizes, default=0) <= UNEVEN * min(sizes, default=0)):
            return self
        twin = copy(self)
        twin.families, twin.written = tuple(family.evened(self.unit) for family in self.families), self
        lengths = abs(self.bound_cuts.a) @ self.unit
        twin.bound_cuts = self.bound_cuts.divided(np.where(lengths > 0, lengths, 1.0))
        return twin

    @property
    def metric(self) -> Array:
        """The length that counts as 1 in each variable: 1 itself, unless their sizes are far apart."""
        return self.unit if self.unit.max() > UNEVEN * self.unit.min() else np.ones(self.n)

    def cuts(self, points: ArrayLike, family: int = 0) -> Cuts:
        """Return the constraints of one family at the given indices."""
        t = read_indices(points, self.families, family)
        return self.families[family].measured_cuts(t) if len(t) else self.bound_cuts[:0]

    def afresh(self, cuts: Cuts) -> Cuts:
        """Evaluate the families' rows among `cuts` again, trusting nothing but their indices."""
        return Cuts.join(self.cuts(each.indices_in(cuts), each.number) for each in self.families)

    def sizes_near(self, cuts: Cuts, share: float = 1 / 4) -> Array:
        """Return, for each row, the sizes of the entries of a and of b, at its index or around it."""
        sizes = abs(np.column_stack([cuts.a, cuts.b]))
        for each in self.families:
            own = cuts.family == each.number
            sizes[own] = np.maximum(sizes[own], each.sizes_near(each.indices_in(cuts), share))
        return sizes

    def slack(self, x: ArrayLike, t: ArrayLike, family: int = 0) -> Array:
        """Return the slacks a(t)·x - b(t) of one family at the indices t."""
        x, t = self.vector(x), read_indices(t, self.families, family)
        return self.families[family].cuts(t).slack(x) if len(t) else np.zeros(0)

    def slack_on_grid(self, x: Array, axes: list[Array], family: int) -> Array:
        """Return the slacks of one family on the grid with these axes, flattened."""
        slack = self.families[family].cuts(grid_points(axes)).slack(x)
        self.work.slacks += len(slack)
        return slack

    def objective(self, x: Array) -> float:
        """Return c·x."""
        return float(self.c @ x) + self.offset

    def value_terms(self, x: Array, dual: Measure | None = None) -> float:
        """Return the size of the terms of c·x, from which its rounding error comes."""
        return float(abs(self.c) @ abs(x))

    def level(self, x: Array) -> float | None:
        """Return the bound h on the error, if the problem is to make one small."""
        return float(x[0]) if self.signs else None

    def without_level(self, x: Array) -> Array:
        """Return x with h = 0, so that each slack is minus the error on its side. Without an h, return x."""
        return np.append(0.0, x[1:]) if self.signs else x

    def at(self, x: Array) -> "Problem":
        """Return a linear problem with the same slacks at x: this one, unless it is nonlinear."""
        return self

    def with_index_set(self, family: int, over: IndexSet) -> "Problem":
        """Return the problem with one family over another set."""
        constraints = list(map(copy, self.constraints))
        vars(constraints[family])["over"] = over
        finite_rows = {name: getattr(self, name) for name in ("A_eq", "b_eq", "A_ub", "b_ub")}
        return Problem(self.c, constraints, self.bounds, **finite_rows)

    def spread(self, count: int) -> Cuts:
        """Return the constraints at about `count` indices from each piece of each index set."""
        return Cuts.join(family.measured_cuts(family.over.spread(count)) for family in self.families)

    def grid_cuts(self) -> Cuts:
        """Return the constraints on the search grids."""
        return Cuts.join(grid.cuts for family in self.families for grid in family.grids)

    def isolated_cuts(self) -> Cuts:
        """Return the constraints that have no neighbours: those of point sets, and the bounds."""
        grids = [grid.cuts for family in self.families for grid in family.grids if not grid.axes]
        return Cuts.join([*grids, self.bound_cuts])

    def is_isolated(self, cuts: Cuts) -> Mask:
        """Say, for each row, whether its index lies in no interval or box of its family."""
        isolated = np.ones(len(cuts), dtype=bool)
        for family in self.families:
            for box in family.over.boxes:
                isolated[cuts.family == family.number] &= ~box.contains(family.indices_in(cuts))
        return isolated

    def show(self, vector: Array, digits: int) -> str:
        """Write a point for a sentence, with 0 rather than 6e-17."""
        sizes = abs(vector / self.unit)
        return show(np.where(sizes < 1e-13 * sizes.max(), 0.0, vector), digits)

    def show_move(self, move: Array, digits: int) -> str:
        """Write a direction likewise."""
        return self.show(move, digits)

    def stated_rows(self, cuts: Cuts) -> Cuts:
        """Return the user's rows that these stand for: the same, unless equations have been eliminated."""
        return cuts

    def describe(self, cuts: Cuts, row: int, with_family: bool = True) -> str:
        """Name one constraint in a sentence."""
        if cuts.family[row] == SPHERE:
            return "a tangent to the sphere"
        if cuts.family[row] < 0:
            return name_of(cuts.family[row], cuts.coordinates[row, 0])
        family = self.families[cuts.family[row]]
        return family.describe(cuts.point(row)) + f" ({family.name})" * (
            with_family and len(self.families) > 1
        )

    def vector(self, x: ArrayLike, name: str = "x") -> Array:
        """Return x as an array, after checking that it has one finite entry for each variable."""
        if (
            isinstance(x, np.ndarray)
            and (x.shape, x.dtype) == ((self.n,), float)
            and isfinite(sum(x.tolist()))
        ):
            return x.copy()  # the usual case, which a run meets at every step
        vector = np.atleast_1d(real_array(x, name))
        if vector.shape != (self.n,):
            raise ValueError(f"{name} must have {self.n} entries, like c, but has shape {vector.shape}.")
        return vector

    def _make_families(self) -> tuple[Family, ...]:
        return tuple(
            each.as_family(k, self.c, self.lows, self.highs) for k, each in enumerate(self.constraints)
        )

    def _entry_sizes(self) -> list[Array]:
        if self.signs:  # h is in every row, and must match the largest error
            return [np.append(family.largest_a, family.largest_b) for family in self.families]
        return [entry_sizes(each, self.c, even) for each, even in zip(self.families, self._even, strict=True)]

    def __repr__(self) -> str:
        sets = ", ".join(repr(family.over) for family in self.families)
        return f"{type(self).__name__}({self.n} variables, constraints over {sets})"
