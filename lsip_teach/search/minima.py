"""The search for all local minima of the slack: sample on a grid, then refine each dip."""

from collections.abc import Callable
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from ..model.chebyshev import with_signs
from ..model.cuts import Cuts
from ..model.family import Family, Grid
from ..model.index_sets import Box, Points
from ..model.numbers import Array, Indices
from ..model.problem import Problem, Work
from ..model.rounding import NEGLIGIBLE, rounding_limit
from .descent import Objective, slide, twins, zoom, zoom_each
from .dips import dips, dips_around, dips_beside, landmarks, spacing
from .far import far_dips
from .finite import lowest_rows

Height = Callable[[Cuts, Array], Array]  # of each row at x: its slack, or something like it

# A method and the driver that checks it ask about the same point, one after the other.
_last_search: WeakKeyDictionary[Problem, tuple[bytes, Cuts]] = WeakKeyDictionary()
# Dips that a grid has been found to miss, each with its radius. Later searches start there too.
_missed: WeakKeyDictionary[Grid, Array] = WeakKeyDictionary()


def slack_minima(problem: Problem, x: ArrayLike) -> Cuts:
    """Find the local minima of the slack a(t)·x - b(t) in every family, the lowest first.

    The search is no proof: it can miss a dip that fits between two neighbouring points of the grid.
    Make the grid finer with the `samples` argument of `Interval` or `Box`. Of more than 20,000 `Points`,
    it keeps only the lowest of each thousandth part.

    Parameters
    ----------
    problem : Problem
    x : array_like
        The point whose slack is searched.

    Returns
    -------
    Cuts
        The constraints at the minima; see their ``.points``, ``.family`` and ``.slack(x)``.
    """
    x = problem.without_level(problem.vector(x))  # h raises all slacks alike, so one search serves every h
    known = _last_search.get(problem)
    if known is None or known[0] != x.tobytes():
        grids = _grids(problem.at(x))
        if len(problem.signs) == 2 and all(len(grid.axes) == 1 for _, grid in grids):
            minima = _error_peaks(problem, grids, x)
        else:
            minima = Cuts.join(_minima(family, grid, x, problem) for family, grid in grids)
        minima = Cuts.join([minima, *far_dips(problem, x)])
        if problem.written and minima.doubt.max() > NEGLIGIBLE:  # magnified noise can hide the true dips
            minima += problem.afresh(slack_minima(problem.written, x)).without(minima)
        known = _last_search[problem] = x.tobytes(), minima[np.argsort(minima.slack(x), kind="stable")]
    return known[1]


def farthest_cuts(problem: Problem, x: Array) -> Cuts:
    """Return the violated constraints whose hyperplanes are locally farthest from x, the farthest first."""
    problem, metric = problem.balanced, problem.metric

    def depth(cuts: Cuts, x: Array) -> Array:
        slack = cuts.slack(x)
        return np.where(slack < -cuts.doubt, -cuts.distance(x, metric), np.maximum(slack, 0))

    found = Cuts.join(_minima(family, grid, x, problem, depth) for family, grid in _grids(problem))
    # The slack's own minima are a safety net: its rounding error, in large units, can blunt the search above.
    found = (found + slack_minima(problem, x) + problem.bound_cuts).violated_at(x)
    return found[np.argsort(-found.distance(x, metric), kind="stable")].as_written()


def violated_cuts(problem: Problem, x: Array) -> Cuts:
    """Return the slack's minima and the bounds that x violates by more than rounding, the lowest first."""
    return (slack_minima(problem, x) + problem.bound_cuts).violated_at(x)


def violation(problem: Problem, x: Array) -> float:
    """Return the most by which x is found to violate a constraint or a bound, or 0."""
    return max(0.0, -float((slack_minima(problem, x) + problem.bound_cuts).slack(x).min()))


def least_slacks(problem: Problem, x: Array) -> Array:
    """Return the lowest slack that the search finds in each family."""
    minima, least = slack_minima(problem, x), np.full(len(problem.families), np.inf)
    np.minimum.at(least, minima.family, minima.slack(x))
    return least


def look_closer(problem: Problem, x: Array, atoms: Cuts) -> bool:
    """Say whether x has a violation that the search has missed. If so, it will not miss that again.

    Dips crowd around the atoms of a measure, and on a huge box the features lie near 0 or a corner.
    """
    known, units = misses(problem), rounding_limit(problem.n)
    for family, grid in _grids(problem):
        if not isinstance(piece := grid.piece, Box) or (problem.signs and piece.span.dimension == 1):
            continue
        family = family.facing(x, grid)[0]
        t, box = family.indices_in(atoms), piece.span
        centres = landmarks(box, t[piece.contains(t)][:, piece.free])
        objective = _objective(family, piece, x, problem.work, Cuts.slack)
        if box.dimension == 1:
            own = (minima := slack_minima(problem, x)).family == family.number
            seen = minima.coordinates[own, piece.free.argmax()], minima.slack(x)[own]
            starts = dips_beside(objective, box, centres, *seen, units)
        else:
            starts = dips_around(objective, box, centres)
        if not len(starts):
            continue
        t = starts[:, : box.dimension] = _descend(objective, box, starts)
        slack, rounding = objective(t)
        if (suspect := slack < -units * rounding).any():  # only then is the doubt worth measuring
            found = family.found_cuts(piece.embed(t[suspect]))
            missed = starts[suspect][found.slack(x) < -found.rounding(x, units)]
            _missed[grid] = np.vstack([_missed.get(grid, starts[:0]), missed[: batch_size(problem)]])
    if misses(problem) > known:
        _last_search.pop(problem, None)
    return misses(problem) > known


def misses(problem: Problem) -> int:
    """Return how many dips the search is known to have missed in this problem."""
    return sum(len(_missed.get(grid, ())) for _, grid in _grids(problem))


def batch_size(problem: Problem) -> int:
    """Return how many minima are worth adding to an LP at once; a flat or noisy slack has thousands."""
    return 4 * problem.n + 20


def _grids(problem: Problem) -> list[tuple[Family, Grid]]:
    return [(family, grid) for family in problem.families for grid in family.grids]


def _minima(family: Family, grid: Grid, x: Array, problem: Problem, height: Height = Cuts.slack) -> Cuts:
    family, rows = family.facing(x, grid)
    piece, slack = grid.piece, height(rows, x)
    problem.work.slacks += len(slack)
    if isinstance(piece, Points):
        return lowest_rows(rows, slack, x, piece.dimension, is_fit=bool(problem.signs))

    objective, box = _objective(family, piece, x, problem.work, height), piece.span
    axes = [axis for axis in grid.axes if len(axis) > 1]
    shape = [len(axis) for axis in axes]
    low = np.flatnonzero(dips(slack.reshape(shape), box.dimension))
    low = low[np.argsort(slack[low], kind="stable")]
    radii = map(spacing, axes, np.unravel_index(low, shape))
    starts = np.column_stack([rows.coordinates[low][:, np.flatnonzero(piece.free)], *radii])
    starts = np.vstack([starts, _missed[grid]]) if grid in _missed else starts
    points = _descend(objective, box, starts)
    if box.dimension == 1:  # a noisy slack has thousands of dips, so look beside the lowest only
        points = np.concatenate([points, twins(objective, box, points[:100], starts[:100, 1:])])
        return family.found_cuts(piece.embed(points))
    points = points[np.argsort(objective(points)[0], kind="stable")]
    # Several dips of the grid may have slid into one minimum.
    places = np.round((points - box.lows) / (box.highs - box.lows), 5)
    return family.found_cuts(piece.embed(points[np.unique(places, axis=0, return_index=True)[1]]))


def _objective(family: Family, piece: Box, x: Array, work: Work, height: Height) -> Objective:
    def objective(points: Array) -> tuple[Array, Array]:
        cuts = family.cuts(piece.embed(points.reshape(-1, points.shape[-1])))
        work.slacks += len(cuts)
        return height(cuts, x).reshape(points.shape[:-1]), cuts.rounding(x).reshape(points.shape[:-1])

    return objective


def _descend(objective: Objective, box: Box, starts: Array) -> Array:
    points, radii = starts[:, : box.dimension], starts[:, box.dimension :]
    if box.dimension > 1:
        points = slide(objective, box, points, radii)
        radii = np.tile(256 * np.spacing(np.maximum(abs(box.lows), abs(box.highs))), (len(points), 1))
    return zoom(objective, box, points, radii)


def _error_peaks(problem: Problem, grids: list[tuple[Family, Grid]], x: Array) -> Cuts:
    """Search all intervals and both signs of an error curve at once, and form rows only at the end."""
    starts, units = [], min(max(problem.n / 16, 1), 8)  # a long sum is noisier
    for family, grid in grids:
        low, axis = np.flatnonzero(dips(grid.cuts.slack(x))), grid.axes[0]
        problem.work.slacks += len(axis)
        common = np.array([[problem.signs[family.number]], axis[:1], axis[-1:]]).repeat(len(low), axis=1)
        starts.append([*common, axis[low], spacing(axis, low), grid.cuts[low].rounding(x, units)])
    signs, lows, highs, centres, radii, noise = np.concatenate(starts, axis=1)[:, :, None]

    def slacks(samples: Array, live: Indices) -> tuple[Array, Array]:
        above = problem.slack_on_grid(x, [samples.ravel()], 0).reshape(len(live), -1)
        return signs[live] * above, noise[live]

    peaks = zoom_each(slacks, lows, highs, centres, radii)
    return with_signs(problem.families[0].found_cuts(peaks), signs[:, 0])
