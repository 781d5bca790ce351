"""Telling whether rounding error hides a direction in which x could do better."""

import numpy as np

from ..model.cuts import Cuts
from ..model.numbers import EPS, Array, is_well_conditioned, largest_size
from ..model.problem import Problem
from ..model.rounding import NEARLY, TINY, rounding_limit


def hides_a_direction(problem: Problem) -> bool:
    """Say whether the entries of a(t) are dependent to rounding error, but probably not in truth.

    A measure can then seem to prove a bound that huge coefficients would beat. Exact dependence is harmless.
    It leaves a gap in the singular values, where those of 1, t, t², … on a short interval fall steadily.
    """
    grids = [grid.cuts.a for family in problem.families for grid in family.grids]
    some = [a[:: 1 + len(a) // (16 * problem.n)] for a in grids]  # if these see every direction, so do all
    if is_well_conditioned(_scaled(problem, np.concatenate([*some, problem.bound_cuts.a])), 1 / NEARLY):
        return False
    singular = np.linalg.svd(
        _scaled(problem, np.concatenate([*grids, problem.bound_cuts.a])), compute_uv=False
    )
    seen = singular[singular > 4 * rounding_limit(problem.n) * EPS * singular[0]]
    return 0 < len(seen) < len(singular) and bool(seen[-1] < NEARLY * seen[0])


def spans_clearly(problem: Problem, cuts: Cuts) -> bool:
    """Say whether these few rows already see every direction, far above rounding error."""
    return len(cuts) >= problem.n and bool(np.linalg.cond(_scaled(problem, cuts.a)) < 1e9)


def _scaled(problem: Problem, a: Array) -> Array:
    rows = a * problem.unit
    return rows / np.maximum(largest_size(rows, 1)[:, None], TINY)
