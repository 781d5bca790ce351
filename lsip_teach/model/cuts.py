"""Finitely many constraints, picked out of the infinitely many."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from math import isnan
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .index_sets import MAX_DIMENSION
from .numbers import EPS, Array, Indices
from .rounding import TINY

BOUND = -1  # the family number of a bound on a variable
SPHERE = -2  # and of a tangent to the simplex method's enclosing sphere
INEQUALITY, EQUATION, MIRRORED = -3, -4, -5  # and of a row of A_ub, of one of A_eq, and of its negative
FINITE_KINDS = {BOUND: "bound", INEQUALITY: "row", EQUATION: "row"}


@lru_cache(maxsize=256, typed=True)
def repeated(value: float, count: int) -> Any:
    """Return a read-only column that holds one value, and takes no memory."""
    return np.broadcast_to(value, count)


@dataclass(frozen=True, eq=False, init=False)
class Cuts:
    """The constraints ``a @ x >= b`` at finitely many indices, one in each row.

    Get them from `Problem.cuts` or `slack_minima`; join them with ``+`` and select with ``[...]``.

    Attributes
    ----------
    family : ndarray of int
        The position in ``problem.constraints`` of each row's family; negative for a bound or a finite row.
    a : ndarray
        The rows a(t).
    b : ndarray
        The right sides b(t).
    """

    family: Indices
    coordinates: Array  # padded with NaN, since families may differ in dimension
    a: Array
    b: Array
    size: Array  # of the terms that b(t) was computed from, as far as we know them
    doubt: Array  # how far cancellation may have moved b(t)
    scale: Array  # what the user's row has been divided by

    def __init__(
        self,
        family: Indices,
        coordinates: Array,
        a: Array,
        b: Array,
        size: Array,
        doubt: Array,
        scale: Array | None = None,
    ) -> None:
        scale, columns = repeated(1.0, len(b)) if scale is None else scale, vars(self)
        columns.update(family=family, coordinates=coordinates, a=a, b=b, size=size, doubt=doubt, scale=scale)
        for column in columns.values():
            column.setflags(False)  # read-only

    @classmethod
    def of(cls, family: int, points: Array, a: Array, b: Array, size: Array, doubt: Array) -> "Cuts":
        """Collect rows that all come from one family."""
        coordinates = np.empty((len(b), MAX_DIMENSION))
        coordinates.fill(np.nan)
        coordinates[:, : points.shape[1]] = points
        return cls(repeated(family, len(b)), coordinates, a, b, size, doubt)

    @classmethod
    def numbered(
        cls, family: int, numbers: ArrayLike, a: ArrayLike, b: ArrayLike, size: Array | float = 0.0
    ) -> "Cuts":
        """Make rows that are known by a number, not by a point of an index set."""
        b = np.array(b, dtype=float)
        return cls.of(family, np.reshape(numbers, (-1, 1)), np.array(a), b, abs(b) + size, np.zeros(len(b)))

    @classmethod
    def join(cls, parts: Iterable["Cuts"]) -> "Cuts":
        """Stack several sets of cuts."""
        if len(parts := list(parts)) == 1:
            return parts[0]
        return cls(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))

    def __add__(self, other: "Cuts") -> "Cuts":
        return Cuts.join([self, other]) if len(other) else self

    def __getitem__(self, rows: ArrayLike | slice) -> "Cuts":
        chosen: Any = [rows] if isinstance(rows, int | np.integer) else rows
        return Cuts(*[column[chosen] for column in vars(self).values()])

    def __len__(self) -> int:
        return len(self.b)

    def __repr__(self) -> str:
        return f"Cuts(family={self.family}, points={self.points})"

    @property
    def points(self) -> Array:
        """The indices t: a vector if each is one number, and otherwise one row each."""
        dimension = MAX_DIMENSION - np.count_nonzero(np.isnan(self.coordinates).all(axis=0))
        return self.coordinates[:, :dimension] if dimension > 1 else self.coordinates[:, 0]

    def point(self, row: int) -> float | tuple[float, ...]:
        """Return the index of one row, as a number or a tuple of coordinates."""
        known = [value for value in self.coordinates[row].tolist() if not isnan(value)]
        return known[0] if len(known) == 1 else tuple(known)

    def divided(self, by: Array) -> "Cuts":
        """Return the same constraints, each divided by a positive number."""
        a, b, size, doubt = self.a / by[:, None], self.b / by, self.size / by, self.doubt / by
        return Cuts(self.family, self.coordinates, a, b, size, doubt, self.scale * by)

    def as_written(self) -> "Cuts":
        """Return the rows in the user's own units."""
        return self if (self.scale == 1).all() else self.divided(1 / self.scale)

    def slack(self, x: Array) -> Array:
        """Return a(t)·x - b(t) for each row."""
        return self.a.dot(x) - self.b

    def distance(self, x: Array, metric: Array | float = 1.0) -> Array:
        """Return how far x is from each half-space: 0 if it is inside, and huge if the row is 0 >= 1."""
        return np.maximum(-self.slack(x), 0) / np.maximum(np.linalg.norm(self.a * metric, axis=1), TINY**0.5)

    def rounding(self, x: Array, units: float = 1.0) -> Array:
        """Estimate the rounding error in each slack, as so many units in the last place of its terms."""
        return units * EPS * (abs(self.a).dot(abs(x)) + self.size) + self.doubt

    def violated_at(self, x: Array) -> "Cuts":
        """Return the rows that x violates by more than rounding error, the worst first."""
        slack = self.slack(x)
        rows = np.flatnonzero(slack < -self.rounding(x))
        return self[rows[np.argsort(slack[rows], kind="stable")]]

    @np.errstate(invalid="ignore")  # inf - inf, for two rows at infinity
    def nearest_in(self, other: "Cuts") -> Indices:
        """Return, for each row, the row of `other` whose index is nearest."""
        return np.nansum((self.coordinates[:, None] - other.coordinates) ** 2, axis=2).argmin(axis=1)

    def without(self, other: "Cuts") -> "Cuts":
        """Return the rows whose family and index do not occur in `other`."""
        known = set(other._keys())
        return self[np.array([key not in known for key in self._keys()], dtype=bool)]

    def _keys(self) -> list[bytes]:
        rows = np.ascontiguousarray(np.column_stack([self.family, self.coordinates]))
        return rows.view(f"V{rows.shape[1] * rows.itemsize}").ravel().tolist()


def box_cuts(lows: Array, highs: Array) -> Cuts:
    """Write the finite ones of lows <= x <= highs as rows; the index of a row is its variable's number."""
    b = np.array([lows, -highs])
    is_high, variable = np.isfinite(b).nonzero()
    a = np.eye(len(lows))[variable] * (1 - 2 * is_high[:, None])
    return Cuts.numbered(BOUND, variable, a, b[is_high, variable])
