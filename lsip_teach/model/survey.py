"""Evaluating a family once and for all, on the grids from which every search starts."""

import warnings
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from .cuts import Cuts
from .index_sets import Box, Points, grid_points
from .numbers import Array, largest_size
from .resolution import FINEST_GRID, is_resolved, refuse_pole

if TYPE_CHECKING:
    from .family import Family

MAX_ENTRIES = 100_000_000  # of a(t) on the search grids of one family: 800 MB


@dataclass(frozen=True, eq=False)
class Grid:
    """A family's rows on the search grid of one piece of its index set. A point set has no axes."""

    piece: Box | Points
    axes: list[Array]
    cuts: Cuts
    _lengths: dict[bytes, Array] = field(default_factory=dict, init=False, repr=False)

    def lengths(self, columns: Array) -> Array:
        """Return the largest entry of each a(t), once its columns are divided by these sizes."""
        if (key := columns.tobytes()) not in self._lengths:  # often the sizes are all 1, whoever asks
            self._lengths[key] = largest_size(
                self.cuts.a if (columns == 1).all() else self.cuts.a / columns, 1
            )
        return self._lengths[key]


def search_grids(family: "Family", variables: int) -> list[Grid]:
    """Return a grid for each piece of the family's index set."""
    points = sum(piece.search_size(variables) for piece in family.over.pieces)
    if points * variables > MAX_ENTRIES:
        raise ValueError(
            f"{points:,} search points for {variables:,} variables make {points * variables:,} numbers; "
            f"the limit is {MAX_ENTRIES:,}. Use fewer variables, pieces or samples."
        )
    return [
        _box_grid(family, piece, variables)
        if isinstance(piece, Box)
        else Grid(piece, [], family.measured_cuts(piece.lookup.distinct))
        for piece in family.over.pieces
    ]


def _box_grid(family: "Family", box: Box, variables: int) -> Grid:
    """Return a grid that is fine enough for the functions, unless the user has chosen one."""
    samples = box.search_samples(variables)
    most = min(FINEST_GRID, MAX_ENTRIES // (variables * len(family.over.pieces)))
    while True:
        axes = box.search_axes(samples)
        cuts = family.measured_cuts(grid_points(axes))
        if box.samples or is_resolved(cuts, [samples] * box.span.dimension):
            break
        samples = (4 if box.span.dimension == 1 else 2) * (samples - 1) + 1
        if samples**box.span.dimension > most:
            warnings.warn(
                f"{family.functions} varies too fast, or is too noisy, for a grid of {len(cuts):,} points "
                f"on {box}, so the search may miss a violation. Choose the grid with samples=.",
                stacklevel=2,
            )
            break
    grid = Grid(box, axes, cuts)
    # A pole can lie on the grid, as at an end.
    for heights in (grid.lengths(np.ones(variables)), abs(cuts.b)):
        if heights.max() > 8 * heights.mean():
            peak = cuts.coordinates[heights.argmax(), : box.dimension]
            refuse_pole(family.rows, box, peak, family.functions)
    return grid
