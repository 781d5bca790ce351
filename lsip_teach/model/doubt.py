"""The doubt of a family's rows: how far cancellation may have moved each slack. See `rounding`."""

from typing import TYPE_CHECKING

import numpy as np

from .index_sets import Box, Points
from .numbers import Array, Indices
from .rounding import doubt_in_box, doubt_in_points
from .unbounded import Infinity

if TYPE_CHECKING:
    from .family import Family

MOST_MEASURED = 1000  # rows; a whole grid only guides the search, so there we measure just the small ones
SCOUTS, BLOCK = 16, 512


def measured_doubt(family: "Family", t: Array, a: Array, b: Array) -> Array:
    """Return the doubt of a family's rows (a, b) at the indices t."""
    rows, sizes = family.rows, family.sizes

    def doubt_of(chosen: Indices) -> Array:
        doubt = np.zeros(len(b))
        for piece in family.over.pieces:
            inside = chosen if piece is family.over else chosen[piece.contains(t[chosen])]
            for k in (inside[start : start + BLOCK] for start in range(0, len(inside), BLOCK)):
                if isinstance(piece, Box):
                    doubt[k] = doubt_in_box(rows, t[k], a[k], b[k], *piece.window(t[k]), sizes)
                elif isinstance(piece, Infinity):
                    doubt[k] = piece.tail.error * abs(b[k])
                elif isinstance(piece, Points):
                    doubt[k] = doubt_in_points(rows, t[k], a[k], piece.array)
        for each in family.series:
            near, _, errors = each.at(t[chosen])
            doubt[chosen[near]] += errors * np.append(sizes, 1.0)[each.entry]
        return doubt

    if len(b) <= MOST_MEASURED:
        return doubt_of(np.arange(len(b)))
    heights = abs(b) if b.any() else abs(a) @ sizes
    small = np.flatnonzero(heights < 1e-3 * heights.max())
    if len(small) > 2 * SCOUTS:  # the smallest show cancellation first; if none does, skip the rest
        scouts = np.append(small[np.argsort(heights[small])[:SCOUTS]], small[:: len(small) // SCOUTS])
        small = small if doubt_of(scouts).any() else small[:0]
    return doubt_of(small)
