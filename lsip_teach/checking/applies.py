"""Refusing a problem whose index sets a method cannot take."""

from ..model.problem import Problem
from .driver import check_problem


def check_intervals(problem: Problem, what: str) -> None:
    """Refuse a problem whose indices have several coordinates."""
    check_problem(problem, sampled_by=what)
    for family in problem.families:
        if any(box.span.dimension > 1 for box in family.over.boxes):
            raise ValueError(
                f"{what} needs indices that are single numbers, but {family.name} is over {family.over}; "
                'solve(problem, method="exchange") takes any index set.'
            )
