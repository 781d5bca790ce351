"""`purify`: run purification through the driver, and say what it reached."""

from collections.abc import Iterator

from numpy.typing import ArrayLike

from ...checking.driver import run
from ...checking.result import Result
from ...model.numbers import Array
from ...model.problem import Problem
from ...model.step import Stalled, Step
from ...model.translation import translation_of
from .extreme import check_intervals, classify
from .purification import PSEUDOCODE, checked_rule, purification
from .start import checked_feasible, feasible_start


def purify(problem: Problem, x: ArrayLike, direction: str = "steepest") -> Result:
    """Move from a feasible point to an extreme point that is no worse, in at most n moves.

    Parameters
    ----------
    problem : Problem
        Its indices must be single numbers.
    x : array_like
        A feasible point.
    direction : str
        Which free direction d to take: the "steepest", where d is as long as the change that it makes in
        the slacks, or by an "lp" that minimizes c·d in a box, as León, Sanmatías and Vercher use LPs.

    Returns
    -------
    Result
        Its status is "feasible" if `x` is extreme, and "unbounded" if a move downhill never ends.
        It is "stalled" if the feasible set contains a line, and so has no extreme point.

    Examples
    --------
    >>> import lsip_teach as lt
    >>> result = lt.purify(lt.catalog.disk(), [0, 0])
    >>> result.message
    'After 1 move(s), x is a nondegenerate extreme point.'
    """
    check_intervals(problem, "purify")
    steps = translation_of(problem).steps_from(x, _steps, checked_rule(direction, "direction"))
    result = run(problem, steps, max_iterations=problem.n + 1, pseudocode=PSEUDOCODE)
    if result.status != "feasible":
        return result
    return result.with_message(
        f"After {result.iterations} move(s), x is {classify(problem, result.x).verdict}."
    )


def _steps(problem: Problem, x: Array, rule: str) -> Iterator[Step]:
    x = yield from feasible_start(problem, checked_feasible(problem, x, "x"))
    for last in purification(problem, x, rule):
        yield last
        if last.ray is not None:  # had it led downhill, the driver would have stopped by now
            raise Stalled(
                f"the feasible set contains a whole line, with direction {problem.show_move(last.ray, 3)}",
                "so it has no extreme point: remove a redundant variable, or add bounds",
            )
        x = x if last.x is None else last.x
    if not classify(problem, x).extreme:
        raise Stalled(
            "the rank of B stopped growing", "the functions may be too rough or too noisy for derivatives"
        )
