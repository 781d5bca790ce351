"""A first working set so dense that its LP already shows where the active indices are."""

import numpy as np

from ...model.cuts import Cuts
from ...model.family import Grid
from ...model.numbers import Array
from ...model.problem import Problem
from ..subproblem import Start, first_working_set

FOR_EACH_VARIABLE, AT_LEAST = 8, 256  # indices in each piece of an index set


def dense_working_set(problem: Problem, start: Start, x0: Array | None) -> Cuts:
    """Do as `first_working_set`, but by default take evenly from the search grids, whose rows are known."""
    if start is not None:
        return first_working_set(problem, start, x0)
    count = max(FOR_EACH_VARIABLE * problem.n, AT_LEAST)
    dense = Cuts.join(_thinned(grid, count) for family in problem.families for grid in family.grids)
    return dense if x0 is None else dense + first_working_set(problem, [], x0).without(dense)


def _thinned(grid: Grid, count: int) -> Cuts:
    shape = [len(axis) for axis in grid.axes if len(axis) > 1] or [len(grid.cuts)]
    # A symmetric problem touches in the middle. On an interval, a row just there makes the LP degenerate.
    each = int(np.ceil(count ** (1 / len(shape)))) + (len(shape) > 1)
    rows = np.zeros(1, dtype=int)
    for size in shape:
        kept = np.rint(np.arange(count := min(each, size)) * ((size - 1) / max(count - 1, 1))).astype(int)
        rows = (size * rows[:, None] + kept).ravel()
    return grid.cuts[rows]
