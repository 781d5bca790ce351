"""Half-lines and the whole line, as compact sets: a stretch at the problem's own scale, and the limit.

The index stays the user's t throughout. Only grids use the map u = (t - anchor)/(scale + |t - anchor|).
"""

import numpy as np

from .beyond import Beyond
from .bumps import bumps_between
from .index_sets import Box, IndexSet, Interval, Points, Union
from .ladder import climb
from .length_scales import better_anchor, length_scales
from .lookup import Lookup
from .numbers import Array, Mask
from .rounding import Rows
from .tail import Tail
from .wide_rows import WideRow

RUNGS, SEARCH_POINTS = 128, 400  # for each factor e of the distance from the anchor


class Stretch(Interval):
    """The part of an unbounded interval on which the rows still differ from their limit."""

    def __init__(self, lo: float, hi: float, anchor: float, scale: float, finest: float, more: int) -> None:
        super().__init__(lo, hi)
        self.anchor, self.scale, self._finest = anchor, scale, finest
        self._ends = np.arcsinh((np.array([lo, hi]) - anchor) / finest)
        self.samples = more * max(4097, int(SEARCH_POINTS * np.ptp(self._ends)))
        self.bumps = np.zeros(0)  # further points for the search

    def chart(self, t: Array) -> Array:
        """Map the line, with both its infinities, onto [-1, 1]."""
        offset = np.clip(t, -1e300, 1e300) - self.anchor
        return np.asarray(offset / (self.scale + abs(offset)))

    def unchart(self, u: Array) -> Array:
        """Map back."""
        return np.asarray(self.anchor + self.scale * u / np.maximum(1 - abs(u), 1e-200))

    def warp(self, t: Array) -> Array:
        first, last = self.chart(np.array([self.lo, self.hi]))
        warped = self.unchart(first + (last - first) * (t - self.lo) / (self.hi - self.lo))
        return np.where((self.lo < t) & (t < self.hi), np.clip(warped, self.lo, self.hi), t)

    def reach(self, t: Array) -> Array:
        """Return the length over which the rows around t can be expected to change."""
        return 2 * (abs(t - self.anchor) + min(self.scale, 100 * self._finest))

    def window(self, t: Array) -> tuple[Array, Array]:
        return np.clip(t - self.reach(t), self.lo, self.hi), np.clip(t + self.reach(t), self.lo, self.hi)

    def axes(self, samples: int) -> list[Array]:
        return [self.warp(super().axes(samples)[0])]

    def search_axes(self, samples: int) -> list[Array]:
        """Space the points evenly near the anchor, and in proportion to their distance farther out."""
        axis = self.anchor + self._finest * np.sinh(np.linspace(self._ends[0], self._ends[1], samples))
        axis[abs(axis - self.anchor).argmin()] = self.anchor
        axis[[0, -1]] = self.lo, self.hi
        return [np.unique(np.clip(np.append(axis, self.bumps), self.lo, self.hi))]


class Infinity(Points):
    """The index t = inf or -inf, whose row is the limit of the others."""

    def __init__(self, tail: Tail) -> None:
        super().__init__([0.0])
        self.tail, self.array = tail, np.array([[tail.side * np.inf]])
        self.lows = self.highs = self.array[0]
        self.lookup = Lookup(self.array)


class Charted(Union):
    """An unbounded index set, in compact pieces that suit the rows of one family."""

    def __init__(self, stated: IndexSet, rows: Rows, wide_row: WideRow, c: Array) -> None:
        bounded = [piece for piece in stated.pieces if piece.is_bounded]
        stretches, self.tails = list[Stretch](), list[Tail]()
        for piece in (each for each in stated.pieces if isinstance(each, Box) and not each.is_bounded):
            stretch, tails = _anchored(piece, rows, wide_row, c)
            stretches.append(stretch)
            self.tails += tails
        super().__init__(*bounded, *stretches)
        ends = {
            tail.side: Infinity(tail) for tail in self.tails if tail.limit is not None and tail.limit.any()
        }
        self.pieces += tuple(ends.values())
        self.stated, self.stretch = stated, stretches[0]

    def contains(self, points: Array) -> Mask:
        return (self.stated.contains(points) & np.isfinite(points[:, 0])) | super().contains(points)

    def window(self, t: Array) -> tuple[Array, Array]:
        reach = self.stretch.reach(t := np.clip(t, self.lows, self.highs))
        return t - reach, t + reach

    def typical(self) -> Array:
        """Return even indices at the problem's own scale. Far out, entries fade or swell without meaning."""
        t = self.stretch.anchor + self.stretch.scale * np.linspace(-4, 4, 512)[:, None]
        return t[super().contains(t)]

    def with_limits(self, rows: Rows) -> Rows:
        """Extend the function that makes rows to t = ±inf."""

        def extended(points: Array) -> tuple[Array, Array]:
            if (finite := np.isfinite(points[:, 0])).all():
                return rows(points)
            table = np.column_stack(rows(np.where(finite[:, None], points, self.stretch.anchor)))
            for tail in (each for each in self.tails if each.limit is not None):
                table[points[:, 0] == tail.side * np.inf] = tail.limit
            return table[:, :-1], table[:, -1]

        return extended

    def __repr__(self) -> str:
        return repr(self.stated)


def _anchored(piece: Box, rows: Rows, wide_row: WideRow, c: Array) -> tuple[Stretch, list[Tail]]:
    """Survey an interval from its index nearest to 0; and again, if the problem lives elsewhere."""
    stretch, tails = _surveyed(piece, rows, wide_row, c, float(np.clip(0, piece.lows[0], piece.highs[0])))
    (grid,) = stretch.search_axes(stretch.search_samples(1))
    t = np.unique(np.concatenate([grid, *(tail.t for tail in tails if tail.limit is None)]))
    near = abs(t - stretch.anchor) <= 4 * stretch.scale
    outermost = np.isin(t, [t[-1] if tail.side > 0 else t[0] for tail in tails])
    anchor = better_anchor(t, np.column_stack(rows(t[:, None])), c, near, outermost)
    if anchor is not None:
        stretch, tails = _surveyed(piece, rows, wide_row, c, anchor)
        stretch.bumps = np.append(stretch.bumps, grid)  # so that nothing near 0 is lost from sight
    return stretch, tails


def _surveyed(
    piece: Box, rows: Rows, wide_row: WideRow, c: Array, anchor: float
) -> tuple[Stretch, list[Tail]]:
    """Follow the rows out to each infinity of an interval, and choose the stretch to search closely."""
    ends = {-1: piece.lows[0], 1: piece.highs[0]}
    more = min(-(-(piece.samples or 1) // 4097), 64)  # the user's samples, as a multiple of the default
    sides = [side for side, end in ends.items() if np.isinf(end)]
    ladders = {side: climb(rows, anchor, side, RUNGS * min(more, 16)) for side in sides}
    tails = [Tail(each, Beyond(wide_row, each, anchor, side), anchor, side) for side, each in ladders.items()]
    scales = [scale for each in ladders.values() for scale in length_scales(each, c)] or [
        max(1.0, abs(anchor))
    ]
    scale = float(np.exp(np.median(np.log(scales))))
    finest = min(scales) / 30
    for tail in tails:
        tail.scale = scale
        tail.bumps = bumps_between(rows, anchor, tail.t[0] - anchor, tail.t[-1] - anchor, finest)
        ends[tail.side] = anchor + tail.side * tail.settled(max(scales))
    stretch = Stretch(ends[-1], ends[1], anchor, scale, finest, more)
    stretch.bumps = np.concatenate([tail.bumps for tail in tails])
    return stretch, tails
