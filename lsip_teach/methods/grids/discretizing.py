"""Running a method on grids: tell what holds on the last grid from what holds on all of T."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ...checking.certificate import Certificate
from ...checking.driver import DEFAULT_MAX_ITERATIONS, drive
from ...checking.feasibility import is_feasible
from ...checking.result import Result
from ...model.index_sets import Over
from ...model.numbers import Array, Bounds, Function, real_number, show
from ...model.problem import Problem
from ...model.step import Step
from . import nested
from .grids import Counts
from .nonlinear import NonlinearProblem

ACTIVE = 1e-6  # a slack counts as zero below this fraction of the value


def run_on_grids(
    problem: Problem, steps: Iterable[Step], *, tol: float, max_iterations: int, pseudocode: Mapping[str, str]
) -> Result:
    """Do as `run` does, but search the whole index set only once, at the end."""
    result = _counted(drive(_AtTheEnd(problem), steps, tol, max_iterations, pseudocode))
    if result.status != "stalled" or not _finished(result):
        return result
    if _boxed(result):
        return result.with_message(
            "The last LP needed a box to keep it bounded, so it proves no lower bound. The grid may be too "
            "coarse, a box that you gave may be too small, or the problem may have no dual solution."
        )
    if result.statistics["points"] == np.inf:
        return result
    return result.with_message(
        f"The value is the optimum on the last grid. Between its points the violation reaches "
        f"{show(result.violation, 2)}, so the true optimum is in [{show(result.lower, 12)}, "
        f'{show(result.upper, 12)}]; refine further, or use method="exchange".'
    )


def solve_nonlinear(
    f: Function,
    g: Function | Sequence[Function],
    x0: ArrayLike,
    over: Over | Sequence[Over],
    bounds: Bounds = None,
    *,
    initial: Counts = 11,
    refine: Sequence[int] | str | None = None,
    add: str = "worst",
    box: float | None = None,
    tol: float = 1e-6,
    max_iterations: int = DEFAULT_MAX_ITERATIONS,
) -> Result:
    """Look for a local minimum of f(x) subject to g(x, t) <= 0 for every t, on nested grids.

    The finite subproblems go to ``scipy.optimize.minimize``, which finds local minima only.
    So nothing is known about the global minimum but an upper bound, and the status is never "optimal".

    Parameters
    ----------
    f : callable
        Takes the vector x.
    g : callable, or a list with one for each family
        Takes x, and then one argument for each coordinate of t. All should be smooth in x.
    x0 : array_like
        The start, which decides the local minimum that is found.
    over : index set
        If g is a list, so may this be; a list of pairs then means an interval for each, not a box.
    bounds : pair, or list of pairs, optional
        As for `Problem`.
    initial, refine, add, box
        As for ``solve(method="nested")``.
    tol : float
        The largest violation, in the units of g, that the status "feasible" allows.
    max_iterations : int

    Returns
    -------
    Result

    Examples
    --------
    >>> import numpy as np, lsip_teach as lt
    >>> def outside(x, t):  # of the circle with centre (x[0], 0) and squared radius x[1]
    ...     return (t - x[0]) ** 2 + t**4 - x[1]
    >>> result = lt.solve_nonlinear(lambda x: x[1], outside, [0, 0], over=(-1, 1))
    >>> result.status, round(result.value, 6)
    ('feasible', 2.0)
    """
    if real_number(tol, "tol") < 0:
        raise ValueError(f"tol must be at least 0, not {tol}.")
    problem = NonlinearProblem(f, g, x0, over, bounds)
    steps = nested.nested(problem, problem.vector(x0, "x0"), initial, refine, add, box)
    result = _counted(drive(_Local(problem), steps, 0, max_iterations, nested.PSEUDOCODE))
    if not _finished(result):
        return result
    found = "a local solution (by a first-order test), perhaps not the best"
    if _boxed(result):
        found = "a point that the box holds back"
    advice = "" if result.violation <= tol else "; refine further"
    return replace(result, status="stalled" if advice else "feasible").with_message(
        f"On the last grid this is {found}; on all of T the violation is {show(result.violation, 2)}{advice}."
    )


class _AtTheEnd(Certificate):
    """Takes the measures as they come, and leaves the point until the run is over."""

    def examine(self, step: Step, settled: bool) -> None:
        super().examine(step, settled=False)

    def violation_to_report(self, step: Step, x: Array) -> float:
        return step.numbers.get("violation", np.nan)

    def salvage(self, x: Array) -> None:
        super().examine(Step(x, ""), settled=True)
        if self.point is None:
            super().salvage(x)


class _Local(_AtTheEnd):
    """Can prove nothing but that a point is feasible."""

    def examine(self, step: Step, settled: bool) -> None:
        """Do nothing: a local solver gives no lower bound."""

    def salvage(self, x: Array) -> None:
        if is_feasible(self.problem, x):
            self.upper = self.value(x)

    def diagnose(self) -> None:
        """Do nothing: contradictions and rays belong to linear problems."""


def _finished(result: Result) -> bool:
    last = result.steps[-2] if len(result.steps) > 1 else result.steps[-1]
    return result.ended_by_itself and last.line == "scan"


def _boxed(result: Result) -> bool:
    return bool([step for step in result.steps if step.line == "solve"][-1].numbers["boxed"])


def _counted(result: Result) -> Result:
    """Add the statistics, which count the work as Reemtsen does."""
    solves = [step for step in result.steps if step.line == "solve"]
    scans = [step for step in result.steps if step.line == "scan"]
    if not scans:
        return result
    x, rows, points = scans[-1].x, scans[-1].working, scans[-1].numbers["points"]
    assert x is not None and rows is not None
    sizes = [len(step.working or ()) for step in solves[1:] or solves]
    zero = ACTIVE * abs(result.problem.objective(x)) + rows.rounding(x, 32)
    statistics = {
        "points": points,
        "K": len(solves) - 1,
        "N": len(solves),
        "M": float(np.mean(sizes)),
        "J": int((rows.slack(x) <= zero).sum()),
        "kappa": sum(step.numbers["points"] == points for step in scans),
    }
    return replace(result, statistics=statistics)
