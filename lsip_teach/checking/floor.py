"""The one measure that every fit has: an error cannot be below 0."""

import numpy as np

from ..model.measure import Measure
from ..model.problem import Problem
from .measures import combines_to


def opposite_rows(problem: Problem) -> Measure | None:
    """Return the weight ½ on each of two rows that bound the error from opposite sides, at one index.

    If the error is at the level of rounding, the LP's own weights may be noise; these then close the gap.
    """
    rows = problem.spread(1).as_written()
    partner = int((abs(rows.a + rows.a[0] - 2 * problem.c) @ problem.unit).argmin())
    dual = Measure(rows[[0, partner]], np.full(2, 0.5))
    return dual if partner and combines_to(problem, dual, problem.c) else None
