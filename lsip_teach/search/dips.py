"""Where to start a descent: the dips of a grid, and of smaller grids around places that deserve them."""

from collections.abc import Callable
from itertools import product

import numpy as np

from ..model.index_sets import Box, grid_points
from ..model.numbers import Array, Indices, Mask
from ..model.rounding import CLEAR_ROOM, TINY

# Takes indices of shape (..., d); returns the values and their rounding errors, each of shape (...).
Objective = Callable[[Array], tuple[Array, Array]]

# For each dimension: the points on an axis of a small grid, and how often it shrinks to a quarter.
SMALL_GRIDS = {2: (9, 12), 3: (7, 8)}
_RUNGS = 0.5 ** np.arange(1.5, 83, 0.5)
LADDER = np.concatenate([-_RUNGS, [0], _RUNGS[::-1]])  # in lengths of the line, down to 1e-25
MOST_STARTS = 300
AT_ONCE = 4000  # points


def dips(values: Array, dimension: int = 1) -> Mask:
    """Mark the entries that no neighbour along the last axes is below; of equal ones, only the first."""
    lowest = values < np.inf
    before, both, after = slice(None, -1), slice(None), slice(1, None)
    for shift in list(product((1, 0, -1), repeat=dimension))[: 3**dimension // 2]:  # each pair once
        first, second = ((..., *((both, before, after)[way * k] for k in shift)) for way in (1, -1))
        lowest[first] &= values[first] <= values[second]
        lowest[second] &= values[second] < values[first]
    return lowest


def spacing(axis: Array, places: Indices) -> Array:
    """Return the distance from each place on an axis to the farther of its two neighbours."""
    before, after = axis[np.maximum(places - 1, 0)], axis[np.minimum(places + 1, len(axis) - 1)]
    return np.maximum(axis[places] - before, after - axis[places])


def landmarks(box: Box, atoms: Array) -> Array:
    """Return the atoms, the corners and the point nearest to 0, each once."""
    sides = list(zip(box.lows.tolist(), box.highs.tolist(), strict=True))
    nearest = tuple(min(max(lo, 0), hi) for lo, hi in sides)
    return np.array(sorted({*map(tuple, atoms.tolist()), *product(*sides), nearest}))


def dips_beside(
    objective: Objective, box: Box, centres: Array, minima: Array, depths: Array, units: float
) -> Array:
    """Return the lowest dips of ladders that close in on centres of a line: in each row, t and the spacing.

    A dip counts if it stands out from the noise, or is violated by so many `units`; but not
    if one of the known `minima`, which have these `depths`, is beside it and no higher.
    """
    offsets = (box.highs - box.lows) * LADDER
    t = centres + offsets
    ladder, rung = np.nonzero((box.lows <= t) & (t <= box.highs) & ((t != centres) | (offsets == 0)))
    t = t[ladder, rung]
    values, noise = np.hstack([objective(t[k : k + AT_ONCE, None]) for k in range(0, len(t), AT_ONCE)])

    low = 1 + np.flatnonzero(dips(values)[1:-1] & (ladder[:-2] == ladder[2:]))
    rise = np.maximum(values[low - 1], values[low + 1]) - values[low]
    low = low[(rise > CLEAR_ROOM * noise[low]) | (values[low] < -units * noise[low])]
    starts, values, noise = np.array([t[low], spacing(t, low)]).T, values[low], noise[low]
    beside = abs(starts[:, :1] - minima[:MOST_STARTS]) <= starts[:, 1:]
    new = ~(beside & (depths[:MOST_STARTS] <= (values + 8 * noise)[:, None])).any(axis=1)
    return _lowest(starts[new], values[new], noise[new])


def dips_around(objective: Objective, box: Box, centres: Array) -> Array:
    """The same for two or three coordinates, on ever smaller grids around the centres."""
    (samples, levels), d = SMALL_GRIDS[box.dimension], box.dimension
    reach = (box.highs - box.lows) / 4.0 ** np.arange(1, levels + 1)[:, None]
    own, level = np.nonzero((2 * reach >= np.spacing(abs(centres))[:, None]).any(axis=2))  # or it is a point
    lows = np.maximum(centres[own] - reach[level], box.lows)[:, None]
    highs = np.minimum(centres[own] + reach[level], box.highs)[:, None]
    stencil = grid_points([np.arange(samples) / (samples - 1)] * d)
    points, batch = np.minimum(lows + stencil * (highs - lows), highs), AT_ONCE // len(stencil)
    values, noise = np.hstack([objective(points[k : k + batch]) for k in range(0, len(points), batch)])

    rim = ((stencil == 0) & (lows > box.lows)) | ((stencil == 1) & (highs < box.highs))
    clear = values < values.max(axis=1, keepdims=True) - CLEAR_ROOM * noise
    low = dips(values.reshape(-1, *[samples] * d), d).reshape(values.shape) & clear & ~rim.any(axis=2)
    starts = np.column_stack([points[low], (highs - lows)[low.nonzero()[0], 0] / (samples - 1)])
    kept = np.unique(points[low], axis=0, return_index=True)[1]
    return _lowest(starts[kept], values[low][kept], noise[low][kept])


def _lowest(starts: Array, values: Array, noise: Array) -> Array:
    return starts[np.argsort(values / np.maximum(noise, TINY))[:MOST_STARTS]]
