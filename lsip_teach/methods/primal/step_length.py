"""How far a feasible point can move along a direction."""

import numpy as np

from ...model.cuts import Cuts
from ...model.numbers import EPS, Array
from ...model.problem import Problem
from ...model.rounding import rounding_limit
from ...search.minima import slack_minima

FAR = 1e12  # in units of problem.unit; a move this long counts as endless


def max_step(
    problem: Problem,
    x: Array,
    d: Array,
    noise: float = 4,
) -> tuple[float, Cuts]:
    """Return the largest α with x + αd feasible, and the constraint that blocks it.

    Start too far out, and retreat to the least ratio among the violated minima.
    A slack that falls by only `noise` units of rounding error does not block.
    """
    alpha, blocking = _step_on_grid(problem, x, d, noise)
    while len(violated := _violated(problem, x, x + alpha * d, noise)):
        ratios = np.maximum(violated.slack(x), 0) / -(violated.a @ d)
        alpha, blocking = ratios.min(), violated[np.argmin(ratios)]
    return (alpha if len(blocking) else np.inf), blocking


def _step_on_grid(problem: Problem, x: Array, d: Array, noise: float) -> tuple[float, Cuts]:
    """Return a step that is at least the largest, from the search grid alone."""
    rows = problem.grid_cuts() + problem.bound_cuts
    problem.work.slacks += len(rows)
    falls, length = -(rows.a @ d), abs(d / problem.unit).max()
    falling = np.flatnonzero(falls > 2 * noise * EPS * length * (abs(rows.a) @ problem.unit))
    if not len(falling):
        return FAR / (length or 1.0), rows[:0]
    # The allowance keeps 0/0, at an active index, from posing as a small ratio.
    slack = np.maximum(rows.slack(x), 0)
    allowance = rows.rounding(x, max(noise, rounding_limit(problem.n)))
    k = falling[np.argmin((slack + allowance)[falling] / falls[falling])]
    return slack[k] / falls[k], rows[k]


def _violated(problem: Problem, x: Array, trial: Array, noise: float) -> Cuts:
    """Return the slack minima of a trial point that rounding cannot excuse."""
    minima = slack_minima(problem, trial) + problem.bound_cuts
    excused = minima.rounding(np.maximum(abs(x), abs(trial)), noise)
    return minima[minima.slack(trial) < np.minimum(minima.slack(x), 0) - excused]
