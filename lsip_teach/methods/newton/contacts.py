"""A guess at the active indices: where the slack touches zero, and with what weight."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...model.cuts import Cuts
from ...model.family import Family
from ...model.index_sets import Box
from ...model.measure import Measure
from ...model.numbers import EPS, Array, Indices
from ...model.problem import Problem
from ...model.rounding import CLEAR_ROOM, NEARLY, NEGLIGIBLE

BETWEEN = np.array([0.23, 0.47, 0.71])[:, None]  # where we look on the way from one atom to another


class NoProgress(Exception):
    """Newton's method can do nothing with this guess. The message says why."""


@dataclass(frozen=True, eq=False)
class Contacts:
    """Constraints that are taken to be active, in order of family, with their weights.

    Each index may move between its `lows` and `highs`, which coincide for a bound or a lone point.
    """

    cuts: Cuts
    weights: Array
    lows: Array
    highs: Array


@np.errstate(invalid="ignore")  # inf - inf, for an atom at infinity
def merged(problem: Problem, x: Array, dual: Measure) -> Contacts:
    """Replace each cluster of an LP's atoms by one index at its centre of mass, with its whole weight."""
    atoms, weights = dual.support, dual.support_weights
    # To balance its rounding error, an LP may put a trace of weight on rows that are not active.
    real = (weights > NEARLY * weights.max(initial=0)) | (atoms.slack(x) <= atoms.rounding(x, CLEAR_ROOM))
    atoms, weights = (atoms, weights) if real.all() else (atoms[real], weights[real])
    lone = problem.is_isolated(atoms)
    labels = np.arange(len(atoms))
    for family in problem.families:
        if len(own := np.flatnonzero((atoms.family == family.number) & ~lone)) > 1:
            labels[own] = own[_clusters(problem, family, atoms[own], x)]
    first = np.flatnonzero(labels == np.arange(len(labels)))
    members = (labels == first[:, None]) * weights
    cuts, totals = atoms[first], members.sum(axis=1)
    # As offsets from one atom, so that atoms on a face have their centre exactly on it.
    offsets = np.where(np.isfinite(atoms.coordinates), atoms.coordinates - atoms.coordinates[labels], 0)
    centres = cuts.coordinates + members @ offsets / totals[:, None]
    lows, highs = centres.copy(), centres.copy()
    for family in problem.families:
        own, axes = (
            np.flatnonzero((cuts.family == family.number) & ~lone[first]),
            slice(family.over.dimension),
        )
        for box, k in _boxes_for(family, centres[own, axes], x):
            lows[own[k], axes], highs[own[k], axes] = box.window(centres[own[k], axes])
    # The search may stop a few floats short of a face.
    trace = NEGLIGIBLE * np.minimum(highs - lows, 1) + CLEAR_ROOM * EPS * abs(centres)
    centres = np.where(centres < lows + trace, lows, np.where(centres > highs - trace, highs, centres))
    return Contacts(moved(problem, cuts, centres), totals, lows, highs)


def moved(problem: Problem, cuts: Cuts, coordinates: Array) -> Cuts:
    """Return the same families' rows at other indices. Bounds stay, and so does the measured doubt."""
    a, b, size, scale = cuts.a.copy(), cuts.b.copy(), cuts.size.copy(), cuts.scale.copy()
    for family in problem.families:
        if (own := cuts.family == family.number).any():
            new = family.cuts(coordinates[own, : family.over.dimension])
            a[own], b[own], size[own], scale[own] = new.a, new.b, new.size, new.scale
    return Cuts(cuts.family, coordinates, a, b, size, cuts.doubt, scale)


def rows_at(problem: Problem, families: Indices, coordinates: Array) -> Cuts:
    """Evaluate samples of shape (k, m, 3), where each of the k has its family and these are in order."""
    parts = [
        family.cuts(coordinates[own, :, : family.over.dimension].reshape(-1, family.over.dimension))
        for family in problem.families
        if (own := families == family.number).any()
    ]
    rows = Cuts.join(parts or [problem.bound_cuts[:0]])
    problem.work.slacks += len(rows)
    return rows


def _boxes_for(family: Family, t: Array, x: Array) -> Iterable[tuple[Box, slice]]:
    """Give each index the box that it lies deepest in; where boxes meet, that into which the slack falls."""
    if len(boxes := family.over.boxes) == 1:
        return [(boxes[0], slice(None))]

    def rank(t: Array, box: Box) -> tuple[float, float]:
        inward = np.clip(t + NEARLY * ((box.lows + box.highs) / 2 - t), box.lows, box.highs)
        return np.maximum(box.lows - t, t - box.highs).max(), family.cuts(inward[None]).slack(x)[0]

    return [(min(boxes, key=partial(rank, each)), slice(k, k + 1)) for k, each in enumerate(t)]


def _clusters(problem: Problem, family: Family, atoms: Cuts, x: Array) -> Indices:
    """Label each atom with the first of its cluster. Neighbours join if the slack does not rise between."""
    t, over = family.indices_in(atoms), family.over
    places = t / np.where(over.highs > over.lows, over.highs - over.lows, 1.0)
    nearest = abs(places[:, None] - places).sum(axis=2).argsort(axis=1)[:, 1 : 2 * over.dimension + 1]
    one, other = np.repeat(np.arange(len(t)), nearest.shape[1]), nearest.ravel()
    ways = t[one, None] + BETWEEN * (t[other] - t[one])[:, None]
    within = over.contains(ways.reshape(-1, over.dimension)).reshape(len(ways), -1).all(axis=1)
    one, other, labels = one[within], other[within], np.arange(len(t))
    if within.any():
        rows, level = rows_at(problem, atoms.family[one], ways[within]), atoms.slack(x) + atoms.doubt
        highest = (rows.slack(x) - rows.rounding(x, 4)).reshape(len(one), -1).max(axis=1)
        joined = highest <= np.maximum(level[one], level[other])
        for i, j in zip(one[joined].tolist(), other[joined].tolist(), strict=True):
            if labels[i] != labels[j]:
                labels[labels == max(labels[i], labels[j])] = min(labels[i], labels[j])
    return labels
