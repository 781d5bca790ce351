"""How a slack is shown, in sentences and pictures alike: as it is, unless it is far out on a half-line."""

from typing import Any

import numpy as np

from .cuts import Cuts
from .numbers import Array, show
from .problem import Problem
from .reduced import ReducedProblem
from .unbounded import Charted

NEAR = 0.7  # on the chart from -1 to 1: no slack is damped so near the anchor


def damped_slack(problem: Problem, cuts: Cuts, x: Array) -> Array:
    """Return the slacks; but far out, where rows outgrow those at the problem's scale, shrunk to match."""
    slack = cuts.slack(x)
    for family in problem.families:
        if isinstance(over := family.over, Charted) and (own := cuts.family == family.number).any():
            grid = next(each.cuts for each in family.grids if each.piece is over.stretch)
            on_grid, lengths = _lengths(problem, grid), _lengths(problem, cuts[own])
            usual, t = on_grid[abs(over.stretch.chart(grid.points)) < NEAR].max(), cuts.coordinates[own, 0]
            natural = np.where(np.isinf(t), np.where(t > 0, on_grid[-1], on_grid[0]), lengths)
            excess = np.clip(natural, usual, 9 * usual) / usual - 1
            shown = np.minimum(natural, usual) + usual * np.tanh(4 * excess) / 4  # it levels off smoothly
            slack[own] *= np.divide(shown, lengths, out=np.ones(len(t)), where=lengths > 0)
    return slack


def show_slack(problem: Any, cuts: Cuts, x: Array) -> str:
    """Write the first row's slack in the user's units; and its height in a picture too, if that differs."""
    row = cuts[0].as_written()
    slack = show(row.slack(x)[0], 3)
    if problem.signs or not any(family.over.tails for family in problem.families):
        return slack
    if isinstance(problem, ReducedProblem):
        problem, row, x = problem.stated, problem.stated_rows(row), problem.point(x)
    damped = show(damped_slack(problem.written or problem, row, x)[0], 3)
    return slack if damped == slack else f"{slack} (damped, {damped})"


def lowest_slack(problem: Problem, minima: Cuts, x: Array) -> str:
    """Say where the slack is lowest. If the rows have been evened out, that is only so for their sizes."""
    opening = "For the size of its row, the slack" if problem.written else "The slack"
    return (
        f"{opening} is lowest at {problem.describe(minima, 0)}, where it is {show_slack(problem, minima, x)}."
    )


def _lengths(problem: Problem, cuts: Cuts) -> Array:
    return np.asarray(np.hypot(np.hypot.reduce(cuts.a * problem.unit, axis=1), cuts.b))
