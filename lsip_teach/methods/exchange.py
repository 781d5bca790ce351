"""The exchange method: solve a finite LP, add the constraints that its solution violates, and repeat."""

from collections.abc import Iterator

from ..model.cuts import Cuts
from ..model.damping import lowest_slack
from ..model.numbers import Array
from ..model.problem import Problem
from ..model.step import Step
from ..search.minima import batch_size, slack_minima
from .lp_steps import solved, started
from .subproblem import Start, Subproblem, first_working_set

PSEUDOCODE = {
    "start": "Choose a finite working set W of indices.",
    "solve": "Let x minimize c·x subject to the constraints in W.",
    "search": "Find the local minima of the slack of x.",
    "stop": "Stop if x is feasible, or nearly enough.",
    "add": "Add the worst minimum, or all negative ones, to W. Go to 2.",
}


def exchange(
    problem: Problem,
    x0: Array | None = None,
    add: str = "all",
    start: Start = None,
    select: str | None = None,
) -> Iterator[Step]:
    """Yield the steps of the exchange method. The working set W is ``lp.working``.

    A round adds the "worst" local minimum of the slack, or "all" negative ones.
    """
    if add not in ("all", "worst"):
        raise ValueError(f'add must be "all" or "worst", not {add!r}.')
    most = 1 if add == "worst" else batch_size(problem)
    lp = Subproblem(problem, first_working_set(problem, start, x0), select=select)
    yield started(lp)
    while True:
        vertex = lp.solve()  # step 2
        yield solved(lp, vertex)
        if vertex.x is None:  # even these few constraints contradict each other
            return
        minima = slack_minima(problem, vertex.x)  # step 3
        violated = minima.violated_at(vertex.x).without(lp.working)[:most]
        yield _searched(lp, vertex.x, minima, violated)
        if not lp.add(violated):  # step 5, unless there is nothing to add
            return
        yield _added(lp, vertex.x, violated)


def _searched(lp: Subproblem, x: Array, minima: Cuts, violated: Cuts) -> Step:
    note = lowest_slack(lp.problem, minima, x)
    return Step(x, note, "search", lp.working, chosen=violated)


def _added(lp: Subproblem, x: Array, violated: Cuts) -> Step:
    if len(violated) == 0:
        note = "Nothing is violated, so widen the temporary box."
    elif len(violated) == 1:
        note = f"Add {lp.problem.describe(violated, 0, with_family=False)} to W, which cuts off x."
    else:
        note = f"Add {len(violated)} negative local minima to W; each cuts off x."
    return Step(x, note, "add", lp.working, chosen=violated, ends_iteration=False)
