"""Index sets: where t ranges. Internally, m indices in d variables are an array of shape (m, d)."""

from collections.abc import Sequence
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .lookup import Lookup
from .numbers import Array, Mask, read_only, real_array, whole_number
from .sides import chebyshev_axis, part_near, read_side, show_side, through_zero

MAX_DIMENSION = 3
MAX_GRID = 5_000_000
DEFAULT_SAMPLES = {1: 4097, 2: 129, 3: 33}
UNION_HINT = "A list of pairs stands for a Box; for several intervals, write over=Union((lo, hi), (lo, hi))."


class IndexSet:
    """A set of indices t; see `Interval`, `Box`, `Points` and `Union`."""

    lows: Array
    highs: Array
    pieces: "tuple[Box | Points, ...]" = ()  # whose union it is
    tails: Sequence[Any] = ()  # what a family's rows do towards each infinity; see `Charted`

    @property
    def dimension(self) -> int:
        """The number of coordinates of an index."""
        return len(self.lows)

    @property
    def boxes(self) -> "list[Box]":
        """The pieces that are not finite sets."""
        return [piece for piece in self.pieces if isinstance(piece, Box)]

    @cached_property
    def is_bounded(self) -> bool:
        """Whether no piece is a half-line or the whole line."""
        return bool(np.isfinite([self.lows, self.highs]).all())

    def near(self, t: float = 0.0) -> "IndexSet":
        """Return the set with each unbounded piece cut down to its part nearest to t."""
        if self.is_bounded:
            return self
        return Union(*(p if p.is_bounded else part_near(p.lows[0], p.highs[0], t) for p in self.pieces))

    def window(self, t: Array) -> tuple[Array, Array]:
        """Return the corners of a box that sets the scale around each index: on a bounded set, all of it."""
        return self.lows, self.highs

    def contains(self, points: Array) -> Mask:
        """Say, for each row of `points`, whether it belongs to the set."""
        return np.any([piece.contains(points) for piece in self.pieces], axis=0)

    def spread(self, count: int) -> Array:
        """Return about `count` indices from each piece, spread all over it."""
        return np.concatenate([piece.spread(count) for piece in self.pieces])


Over = IndexSet | Sequence[float] | Sequence[Sequence[float]] | Array


class Box(IndexSet):
    """A product of up to three closed intervals.

    Parameters
    ----------
    *sides : pairs (lo, hi)
        The range of each coordinate; lo = hi fixes it.
    samples : int, optional
        Points on each axis of the grid that the search for violated constraints starts from.
        By default at least 129 for two coordinates and 33 for three, and more if the functions need it.
    """

    scale = 1.0  # the length over which functions are taken to change near 0, for want of a better guess

    def __init__(self, *sides: Sequence[float], samples: int | None = None) -> None:
        if not 1 <= len(sides) <= MAX_DIMENSION:
            raise ValueError(f"A Box takes 1 to 3 pairs, as t has at most 3 coordinates. {UNION_HINT}")
        self.lows, self.highs = map(read_only, zip(*map(read_side, sides), strict=True))
        if len(sides) > 1 and not self.is_bounded:
            raise ValueError("The sides of a Box must be finite; only an Interval may be unbounded.")
        self.free = self.lows < self.highs
        self.pieces = (self,) if self.free.any() else (Points([self.lows]),)
        self.samples = None if samples is None else whole_number(samples, "samples", least=3)
        if samples and (size := self.search_size(1)) > MAX_GRID:
            raise ValueError(f"samples={samples} makes {size:,} grid points; the limit is {MAX_GRID:,}.")

    @cached_property
    def span(self) -> "Box":
        """The box of the free coordinates alone."""
        return self if self.free.all() else Box(*np.column_stack([self.lows, self.highs])[self.free])

    def embed(self, points: Array) -> Array:
        """Turn points of the `span` into indices."""
        if points.shape[1] == self.dimension:
            return points
        indices = np.tile(self.lows, (len(points), 1))
        indices[:, self.free] = points
        return indices

    def contains(self, points: Array) -> Mask:
        return np.logical_and.reduce((self.lows <= points) & (points <= self.highs), axis=1)

    def spread(self, count: int) -> Array:
        return grid_points(self.axes(max(3, int(np.ceil(count ** (1 / max(self.free.sum(), 1)))))))

    def warp(self, t: Array) -> Array:
        """Move evenly spaced indices to where they are needed, which on a bounded set is where they are."""
        return t

    def axes(self, samples: int) -> list[Array]:
        """Return Chebyshev points on each side: dense near the ends, where error curves turn fastest."""
        return [chebyshev_axis(lo, hi, samples) for lo, hi in zip(self.lows, self.highs, strict=True)]

    def search_samples(self, variables: int) -> int:
        """Return the points on each axis of the first search grid; more variables allow more wiggles."""
        d = int(self.free.sum()) or 1
        wanted = int(16 * variables if d == 1 else 8 * variables ** (1 / d)) | 1
        return self.samples or max(DEFAULT_SAMPLES[d], wanted)

    def search_size(self, variables: int) -> int:
        """Return the number of points in the first search grid."""
        return self.search_samples(variables) ** int(self.free.sum())

    def search_axes(self, samples: int) -> list[Array]:
        """Return the axes of a search grid."""
        return [through_zero(axis) for axis in self.axes(samples)]

    def __repr__(self) -> str:
        return f"Box({', '.join(map(show_side, self.lows, self.highs))})"


class Interval(Box):
    """The closed interval [lo, hi], a half-line, or the whole line.

    Parameters
    ----------
    lo, hi : float
        The ends, with lo <= hi; lo may be ``-np.inf``, and hi ``np.inf``. Write the functions as they
        stand: the limit of their rows is found, and counts as the constraint at t = inf.
    samples : int, optional
        Points of the grid that the search for violated constraints starts from.
        By default at least 4097, or 16 for each variable, and more if the functions oscillate fast.
    """

    def __init__(self, lo: float, hi: float, *, samples: int | None = None) -> None:
        super().__init__((lo, hi), samples=samples)
        self.lo, self.hi = float(self.lows[0]), float(self.highs[0])

    def __repr__(self) -> str:
        return f"Interval{show_side(self.lo, self.hi)}"


class Points(IndexSet):
    """A finite set of indices.

    Parameters
    ----------
    array : array_like
        A list of numbers, or one row of coordinates for each index.
    """

    def __init__(self, array: ArrayLike) -> None:
        points = real_array(array, "Points")
        if points.size == 0:
            raise ValueError("Points needs at least one point.")
        if points.ndim > 2 or (points.ndim == 2 and points.shape[1] > MAX_DIMENSION):
            raise ValueError(
                f"Points takes a list of numbers, or one row of up to {MAX_DIMENSION} coordinates for "
                f"each point, not an array of shape {points.shape}."
            )
        self.array = read_only(points if points.ndim == 2 else points.reshape(-1, 1))
        self.lows, self.highs = self.array.min(axis=0), self.array.max(axis=0)
        self.pieces, self.lookup = (self,), Lookup(self.array)

    def contains(self, points: Array) -> Mask:
        return self.lookup.find(points)[1]

    def spread(self, count: int) -> Array:
        return self.array[np.linspace(0, len(self.array) - 1, min(count, len(self.array))).astype(int)]

    def search_size(self, variables: int) -> int:
        """Return the number of points that a search looks at: all of them."""
        return len(self.array)

    def __repr__(self) -> str:
        return f"Points(<{len(self.array)} points>)"


class Union(IndexSet):
    """The union of index sets of one dimension, such as the bands of a filter.

    Parameters
    ----------
    *sets : index sets
        A pair (lo, hi) stands for an `Interval`.
    """

    def __init__(self, *sets: Over) -> None:
        if not sets:
            raise ValueError("A Union needs at least one index set.")
        self.pieces = tuple(piece for part in sets for piece in as_index_set(part).pieces)
        if len({piece.dimension for piece in self.pieces}) > 1:
            raise ValueError(f"The sets in a Union must have one dimension, unlike those of {self!r}.")
        self.lows = np.min([piece.lows for piece in self.pieces], axis=0)
        self.highs = np.max([piece.highs for piece in self.pieces], axis=0)

    def __repr__(self) -> str:
        return f"Union({', '.join(map(repr, self.pieces))})"


def as_index_set(over: Over) -> IndexSet:
    """Read a pair as an `Interval`, and a list of pairs as a `Box`."""
    if isinstance(over, IndexSet):
        return over
    if not isinstance(over, list | tuple | np.ndarray):
        raise TypeError(f"over must be a pair (lo, hi), an Interval, Box, Union or Points, not {over!r}.")
    if any(isinstance(part, IndexSet) for part in over):
        raise TypeError("To join several index sets, write over=Union(first, second, ...).")
    sides: list[Any] = list(over)
    if all(isinstance(part, Real | None) for part in over):
        if len(over) != 2:
            raise ValueError(
                f"over has {len(over)} numbers, not (lo, hi); for a finite set, write Points([...])."
            )
        return Interval(*sides)
    return Box(*sides)


def grid_points(axes: Sequence[Array]) -> Array:
    """Return every point of the grid with these axes, the last coordinate varying fastest."""
    if len(axes) == 1:
        return np.array(axes[0])[:, None]
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, len(axes))
