"""The near-active constraints, and the two small LPs that choose a direction."""

import numpy as np

from ...lp.finite import LPSolution, solve_lp
from ...model.cuts import Cuts, box_cuts
from ...model.measure import Measure
from ...model.numbers import Array
from ...model.problem import Problem
from ...model.step import Stalled
from ...search.minima import batch_size, slack_minima
from .active import tolerances
from .extreme import ZERO_TOL


def near_active(problem: Problem, x: Array, epsilon: float | str) -> Cuts:
    """Return the slack's local minima up to ε, and all isolated constraints."""
    minima = slack_minima(problem, x)
    minima = minima[~problem.is_isolated(minima)]
    zero = tolerances(problem, x, minima, ZERO_TOL)
    limit = _half_heights(problem, x)[minima.family] if epsilon == "h" else float(epsilon)
    near = minima[minima.slack(x) <= np.maximum(limit, zero)]
    return near[: batch_size(problem)] + problem.isolated_cuts()


def direction(problem: Problem, x: Array, near: Cuts) -> tuple[Array, Measure]:
    """Solve Q: minimize c·d with s(x + d, t) >= 0 for t in `near`, and d in a box.

    Return d, and the multipliers of those constraints.
    """
    lp = _solve_in_box(problem, near.a, -_slack(near, x))
    return lp.x, Measure(near, lp.weights[: len(near)])


def bend(problem: Problem, x: Array, near: Cuts, d: Array) -> Array:
    """Solve Q again with a margin on every slack, and add that move to d."""
    margins = 0.75 * _free_margins(problem, x, near, d)
    return d + _solve_in_box(problem, near.a, margins - _slack(near, x)).x


def _free_margins(problem: Problem, x: Array, near: Cuts, d: Array) -> Array:
    """Return the most slack that a move can give these rows at no cost.

    Each row gets the same multiple of its own size. An isolated one needs none.
    """
    curved = ~problem.is_isolated(near)
    if (change := problem.level(d)) is not None:
        return np.where(curved, -change, 0.0)  # give all of d's gain back to h
    sizes = abs(near.a * problem.unit).max(axis=1) * curved
    box = box_cuts(-problem.unit, problem.unit)
    a = np.vstack([near.a, -problem.c, box.a])
    b = np.concatenate([-_slack(near, x), [0], box.b])
    with_margin = np.column_stack([a, np.append(-sizes, np.zeros(len(box) + 1))])
    largest_margin = -np.eye(problem.n + 1)[-1]
    lp = solve_lp(largest_margin, with_margin, b, np.append(problem.unit, 1.0))
    return sizes * (lp.x[-1] if lp.status == "optimal" else 0.0)


def _half_heights(problem: Problem, x: Array) -> Array:
    """Return each family's ε by the rule "h". Errors give slacks from 0 to 2h."""
    if (h := problem.level(x)) is not None:
        return np.full(2, h)
    heights = [max(grid.cuts.slack(x).max() for grid in f.grids) for f in problem.families]
    return np.array(heights) / 2


def _slack(near: Cuts, x: Array) -> Array:
    """Return the slacks, which only rounding error can have made negative."""
    return np.maximum(near.slack(x) + near.doubt, 0)


def _solve_in_box(problem: Problem, a: Array, b: Array) -> LPSolution:
    box = box_cuts(-problem.unit, problem.unit)
    lp = solve_lp(problem.c, np.vstack([a, box.a]), np.append(b, box.b), problem.unit)
    if lp.status != "optimal":
        raise Stalled("the LP for a direction is too ill-conditioned to solve")
    return lp
