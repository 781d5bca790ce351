"""`relax`: run the relaxation method, and make sure that what it seems to approach exists."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ...checking.certificate import Certificate
from ...checking.driver import check_problem, drive
from ...checking.result import Result, Status
from ...model.numbers import Array, real_number, show, whole_number
from ...model.problem import Problem
from ...model.rounding import NEGLIGIBLE, rounding_limit
from ...model.step import Step
from ...search.minima import slack_minima
from .moves import LOWEST_PSEUDOCODE, PSEUDOCODE, Rule, relaxation

PATIENCE = 100  # iterations before we ask whether there is anything to find


def relax(
    problem: Problem,
    x0: ArrayLike,
    lam: float = 1.0,
    tol: float = 1e-4,
    *,
    M: float = 1000.0,
    beta: float = 0.5,
    farthest: bool = False,
    max_iterations: int = 15_000,
    rule: Rule = "distance",
) -> Result:
    """Find a point that satisfies the constraints, by the extended relaxation method. The cost is ignored.

    Parameters
    ----------
    problem : Problem
    x0 : array_like
        Any point.
    lam : float
        λ, in (0, 2]: 1 projects onto the chosen hyperplane, and 2 reflects in it.
    tol : float
        Stop when no slack is below -tol. Unlike the `tol` of `solve`, this is in the units of b(t).
    M : float
        Above 2. A hyperplane is accepted once it is sure to be at least 1/M as far as the farthest.
    beta : float
        The accuracy that the search for a far hyperplane is first asked for. That search is simulated:
        it finds the farthest first, so it shows what an inexact choice does, but saves no work.
    farthest : bool
        Use the farthest hyperplane itself, so that M and beta play no part.
    max_iterations : int
    rule : {"distance", "lowest"}
        With "lowest", choose the constraint with the lowest slack, not divided by the length of a(t).
        That halves the searches, but the path depends on how the rows are scaled. M and beta play no part.

    Returns
    -------
    Result
        Its status is "feasible" if the violation is at most `tol` and the system is known to have
        a solution. Constraints that contradict each other, even by less than `tol`, give "infeasible".

    Examples
    --------
    >>> import lsip_teach as lt
    >>> result = lt.relax(lt.catalog.disk(), [3, 4], farthest=True)
    >>> result.status, result.iterations, result.x.round(6).tolist()
    ('feasible', 1, [0.6, 0.8])
    """
    check_problem(problem, sampled_by="relax")
    x0 = problem.vector(x0, "x0")
    if not 0 < real_number(lam, "lam") <= 2:
        raise ValueError(f"lam must be above 0 and at most 2, not {lam}.")
    if real_number(tol, "tol") < 0 or real_number(M, "M") <= 2 or real_number(beta, "beta") <= 0:
        raise ValueError(f"We need tol >= 0, M > 2 and beta > 0, but tol={tol}, M={M} and beta={beta}.")
    if rule not in ("distance", "lowest"):
        raise ValueError(f'rule must be "distance" or "lowest", not {rule!r}.')
    if farthest and rule == "lowest":
        raise ValueError('farthest=True and rule="lowest" choose different constraints; give only one.')
    judge = _Solvability(problem, min(PATIENCE, whole_number(max_iterations, "max_iterations", least=1)))
    steps = relaxation(problem, x0, lam, tol, M, beta, farthest, rule)
    result = drive(judge, steps, 0, max_iterations, LOWEST_PSEUDOCODE if rule == "lowest" else PSEUDOCODE)
    if result.status == "infeasible":
        return result
    status, message = _verdict(result, judge.point is not None, tol, lam)
    return replace(result, status=status).with_message(message)


class _Solvability(Certificate):
    """Cares only whether the system has a solution. A small violation alone does not show that."""

    def __init__(self, problem: Problem, patience: int) -> None:
        super().__init__(problem)
        self._patience = patience

    def examine(self, step: Step, settled: bool) -> None:
        self._patience -= step.ends_iteration
        if step.ends_iteration and self._patience == 0:
            self.diagnose()

    def salvage(self, x: Array) -> None:
        """Leave the search for a feasible point to `diagnose`."""

    def diagnose(self) -> None:
        self.find_point()
        self.upper = np.inf
        if (x := self.point) is not None:  # it is no evidence if only the noise in b(t) excuses it
            rows = slack_minima(self.problem, x)
            rows = rows[rows.doubt < NEGLIGIBLE * abs(rows.a) @ self.problem.unit]
            if (rows.slack(x) < rows.doubt - rows.rounding(x, rounding_limit(len(x)))).any():
                self.point = None


def _verdict(result: Result, solvable: bool, tol: float, lam: float) -> tuple[Status, str]:
    reached = f"After {result.iterations} move(s) the violation is {show(result.violation, 2)}"
    doubt = "no exact solution was found, so the system may have none"
    if result.status == "iteration_limit" and result.violation > tol:
        cure = "raise max_iterations or try λ nearer 1" if lam < 2 else "try a λ below 2"
        hint = f"the system has a solution, so {cure}" if solvable else doubt
        return "iteration_limit", f"{reached}; {hint}."
    if solvable or result.status == "feasible":
        return "feasible", f"{reached}, which is {'within tol' if result.violation <= tol else 'rounding'}."
    return "stalled", f"{reached}, but {doubt}."
