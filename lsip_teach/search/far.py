"""The search on an unbounded index set, beyond the stretch where the rows still differ from their limit."""

from weakref import WeakKeyDictionary

import numpy as np

from ..model.cuts import Cuts
from ..model.family import Family
from ..model.index_sets import Interval
from ..model.numbers import Array
from ..model.problem import Problem
from ..model.tail import SETTLED, Tail
from .descent import zoom
from .dips import dips, spacing

MOST_DIPS = 8
_rungs: WeakKeyDictionary[Family, dict[Tail, Cuts]] = WeakKeyDictionary()


def far_dips(problem: Problem, x: Array) -> list[Cuts]:
    """Return the minima far out that the limiting row does not account for, if any."""
    return [
        _dips_of(family, tail, x, problem)
        for family in problem.families
        for tail in family.over.tails
        if tail.limit is not None
    ]


def holds_far_out(problem: Problem, x: Array, is_ray: bool = False) -> bool:
    """Say whether x satisfies the constraints also where no search can follow it."""
    return all(tail.holds(x, problem.unit, is_ray) for each in problem.families for tail in each.over.tails)


def sinks_far_out(problem: Problem, x: Array) -> list[bool]:
    """Say for each family whether the violation of x is infinite, though any search finds a finite one."""
    return [any(tail.sinks(x, problem.unit) for tail in each.over.tails) for each in problem.families]


def _dips_of(family: Family, tail: Tail, x: Array, problem: Problem) -> Cuts:
    if tail not in (known := _rungs.setdefault(family, {})):
        edge = family.over.highs[0] if tail.side > 0 else family.over.lows[0]
        first = max(np.searchsorted(tail.side * tail.t, tail.side * edge) - 1, 0)
        bumps = tail.bumps[tail.side * tail.bumps > tail.side * edge]
        known[tail] = family.cuts(np.union1d(tail.t[first:], bumps)[:, None])
    rows = known[tail]
    t, slack, noise = rows.coordinates[:, 0], rows.slack(x), rows.rounding(x, 8)
    problem.work.slacks += len(t)
    level = 0.0
    if family.over.contains(end := np.array([[tail.side * np.inf]]))[0]:
        limit = family.cuts(end)
        level = float(limit.slack(x)[0] / max(limit.rounding(x)[0], 1e-300))
    # In units of each row's own rounding, a dip must stand out from the noise, or be below the limit's.
    depth = slack / np.maximum(noise / 8, 1e-300)
    clear = (np.pad(np.diff(slack, 2), 1) > 64 * noise) | (depth < level - SETTLED * abs(level) - 64)
    clear[0] = False  # the stretch ends there, and has been searched
    low = np.flatnonzero(dips(slack) & (clear | (depth < min(level, 0) * (1 + 1e-9) - 8)))
    if not len(low := low[np.argsort(depth[low])[:MOST_DIPS]]):
        return rows[:0]

    def objective(points: Array) -> tuple[Array, Array]:
        cuts = family.cuts(points.reshape(-1, 1))
        return cuts.slack(x).reshape(points.shape[:-1]), cuts.rounding(x).reshape(points.shape[:-1])

    found = zoom(objective, Interval(t[0], t[-1]), t[low, None], spacing(t, low)[:, None])
    minima = family.cuts(found)
    return minima[clear[low] | (minima.slack(x) < -minima.rounding(x))]
