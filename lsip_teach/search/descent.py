"""Refine many local minima at once, without derivatives: minima sit at ends, kinks and cusps too."""

from collections.abc import Callable
from functools import cache

import numpy as np

from ..model.index_sets import Box, grid_points
from ..model.numbers import Array, Indices, Mask
from ..model.rounding import CLEAR_ROOM
from .dips import Objective as Objective
from .dips import spacing

# An `Objective` for samples of shape (k, m, d), which come with the numbers of their k searches.
Batches = Callable[[Array, Indices], tuple[Array, Array]]

MAX_ZOOMS = 40
DEEPEST = 1e-90  # of the first radius; floats go on near 0, but there the powers of t underflow
OUTWARD = 2.0 ** np.arange(-19, 3.5, 0.5)  # in grid spacings
FIVE = np.arange(-2, 3)
MAX_SIMPLEX_MOVES = 400


def zoom(objective: Objective, box: Box, centres: Array, radii: Array) -> Array:
    """Sample around each centre, move to the lowest sample, and repeat with a smaller radius.

    A search ends when its samples agree to rounding error, or lie on a parabola, or are neighbouring floats.
    """
    lows, highs = np.full(centres.shape, box.lows), np.full(centres.shape, box.highs)
    return zoom_each(lambda samples, _: objective(samples), lows, highs, centres, radii)


def zoom_each(evaluate: Batches, lows: Array, highs: Array, centres: Array, radii: Array) -> Array:
    """Zoom in on centres that each have their own box and their own objective."""
    found, live, lows, highs = centres.copy(), np.arange(len(centres)), lows[:, None], highs[:, None]
    smallest = DEEPEST * radii
    for _ in range(MAX_ZOOMS):
        # A call costs about the same for a few hundred samples as for one, so few searches can take many.
        reach = min(max(800 // len(live), 8), 512) if centres.shape[1] == 1 else 2
        stencil, gaps = _stencil(reach, centres.shape[1])
        middle, rows = len(stencil) // 2, np.arange(len(live))
        samples = np.minimum(np.maximum(centres[:, None] + radii[:, None] * stencil, lows), highs)
        values, rounding = evaluate(samples, live)
        lowest, noise = values.argmin(axis=1), rounding[:, rounding.shape[1] // 2]
        least = values[rows, lowest]
        lowest[values[:, middle] - least <= noise / 4] = middle
        found[live] = centres = samples[rows, lowest]
        radii = radii * gaps[lowest]
        going = (radii > np.spacing(abs(centres)) / 2 + smallest[live]).any(axis=1)
        if centres.shape[1] == 1:  # the minimum lies between the lowest sample's neighbours
            five = rows[:, None], np.minimum(np.maximum(lowest[:, None] + FIVE, 0), 2 * middle)
            values = values[five]
            going &= np.maximum(values[:, 1], values[:, 3]) - least > 2 * noise
            vertices, fits = _parabolas(samples[five][:, :, 0], values, noise)
            found[live[going & fits], 0] = vertices[going & fits]
            going &= ~fits
        else:
            going &= values.max(axis=1) - least > 2 * noise
        if not len(live := live[going]):
            break
        centres, radii, lows, highs = centres[going], radii[going], lows[going], highs[going]
    return found


@np.errstate(all="ignore")  # at an end, samples coincide, and nothing fits
def _parabolas(t: Array, values: Array, noise: Array) -> tuple[Array, Mask]:
    """Return the vertex through the inner three of five samples, and whether the outer two agree with it."""
    slopes = (values[:, 1:] - values[:, :-1]) / (t[:, 1:] - t[:, :-1])
    left, bend, right = ((slopes[:, 1:] - slopes[:, :-1]) / (t[:, 2:] - t[:, :-2])).T
    fits = np.maximum(abs(left - bend), abs(right - bend)) * (t[:, 3] - t[:, 1]) ** 2 <= 16 * noise
    return (t[:, 1] + t[:, 2] - slopes[:, 1] / bend) / 2, fits & (slopes[:, 1] < 0) & (slopes[:, 2] > 0)


def twins(objective: Objective, box: Box, minima: Array, radii: Array) -> Array:
    """Find minima on an interval that lie too close to known ones for the grid to tell them apart.

    A kink can have a dip on either side, at any distance. So look outward on a geometric scale.
    """
    offsets = np.concatenate([-radii, radii]) * OUTWARD
    probes = np.minimum(np.maximum(np.concatenate([minima, minima]) + offsets, box.lows), box.highs)
    values, noise = objective(probes[:, :, None])
    ridges = np.maximum.accumulate(values, axis=1) - CLEAR_ROOM * noise.max(axis=1, keepdims=True)
    dips = values[:, 1:-1] < np.minimum(ridges[:, 1:-1], np.minimum(values[:, :-2], values[:, 2:]))
    if not dips.any():
        return minima[:0]
    centres, reach = probes[:, 1:-1][dips, None], abs(offsets[:, 1:-1][dips, None]) / 2
    new = (abs(centres - minima.T) > reach).all(axis=1)
    return zoom(objective, box, centres[new], reach[new]) if new.any() else centres[new]


@cache
def _stencil(reach: int, dimension: int) -> tuple[Array, Array]:
    """Return even samples of [-1, 1] on each axis, and the distance from each to its farther neighbour.

    On a line, more samples close in on 0, so one round can show that an end or a kink is the minimum.
    """
    closing = 4.0 ** np.arange(-min(reach // 4, 24), 0)
    side = np.append(closing, np.arange(1, reach + 1)) / reach
    axis = np.concatenate([-side[::-1], [0], side])
    gaps = spacing(axis, np.arange(len(axis)))
    return grid_points([axis] * dimension), grid_points([gaps] * dimension)


def slide(objective: Objective, box: Box, starts: Array, radii: Array) -> Array:
    """Descend from each start by the Nelder-Mead method, whose simplex can follow a slanted valley.

    It works with angles θ, where t = middle - half·cos θ, so the faces of the box need no special care.
    """
    middle, half = (box.lows + box.highs) / 2, (box.highs - box.lows) / 2

    def index(angles: Array) -> Array:
        return np.minimum(np.maximum(middle - half * np.cos(angles), box.lows), box.highs)

    angles = np.arccos(np.clip((middle - starts) / half, -1, 1))
    ends = np.arccos(np.clip((middle - starts + np.stack([radii, -radii])) / half, -1, 1))
    corners = np.eye(box.dimension + 1, box.dimension, -1) * abs(ends - angles).max(axis=0)[:, None]
    for size in (0.7, -0.03, 0.001):  # a simplex can collapse on a kink; a fresh one gets further
        angles = _nelder_mead(lambda trial: objective(index(trial)), angles[:, None] + size * corners)
    ends = index(angles)
    # A point that belongs on a face must be exactly there, or rows that should be dependent will not be.
    on_faces = index(np.where(abs(np.sin(angles)) < 1e-5, np.pi * np.round(angles / np.pi), angles))
    values, noise = objective(ends)
    ends = np.where((objective(on_faces)[0] <= values + noise)[:, None], on_faces, ends)
    return np.where((objective(ends)[0] < objective(starts)[0])[:, None], ends, starts)


def _nelder_mead(objective: Objective, simplices: Array) -> Array:
    """Return the best vertex reached by each of the simplices, an array of shape (k, d + 1, d)."""
    values, rounding = objective(simplices)
    noise, best = rounding.max(axis=1), np.empty_like(simplices[:, 0])
    live = rows = np.arange(len(simplices))
    moves = np.array([2.0, 1.0, 0.5, -0.5])[:, None]  # expand, reflect, contract outside, contract inside
    # This loop makes millions of calls on tiny arrays, so it avoids NumPy's wrappers, such as mean and ptp.
    for left in range(MAX_SIMPLEX_MOVES, -1, -1):
        order = rows[:, None], values.argsort(axis=1)
        simplices, values = simplices[order], values[order]
        wide = (abs(simplices[:, None] - simplices[:, :, None]) > 1e-15).any(axis=(1, 2, 3))
        going = wide & (values[:, -1] - values[:, 0] > noise) & (left > 0)
        if np.count_nonzero(going) < len(live):
            best[live] = simplices[:, 0]
            live, simplices, values, noise = live[going], simplices[going], values[going], noise[going]
            rows = rows[: len(live)]
        if not len(live):
            break
        centroid = np.add.reduce(simplices[:, :-1], axis=1, keepdims=True) / simplices.shape[2]
        trials = centroid + moves * (centroid - simplices[:, -1:])
        tried = objective(trials)[0]
        expanded, reflected, worst = tried[:, 0], tried[:, 1], values[:, -1]
        move = 3 - (reflected < worst) - (reflected < values[:, -2])
        move -= (reflected < values[:, 0]) & (expanded < reflected)
        reached, before = tried[rows, move], simplices.copy()
        stuck = (move >= 2) & (reached >= np.minimum(reflected, worst))
        simplices[:, -1], values[:, -1] = trials[rows, move], reached
        if np.count_nonzero(stuck):
            simplices[stuck] = (before[stuck] + before[stuck, :1]) / 2
            values[stuck] = objective(simplices[stuck])[0]
    return best
