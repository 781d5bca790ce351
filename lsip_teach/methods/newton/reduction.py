"""Newton's method by local reduction: guess the active indices from an LP, and solve for them."""

from collections.abc import Iterator

from ...checking.feasibility import is_feasible
from ...model.measure import Measure
from ...model.numbers import Array
from ...model.problem import Problem
from ...model.rounding import CLEAR_ROOM
from ...model.step import Step
from ...search.minima import batch_size, slack_minima, violated_cuts
from ..lp_steps import solved, started
from ..subproblem import Start, Subproblem
from . import narration
from .conditions import Conditions
from .contacts import NoProgress, merged
from .start import dense_working_set

PSEUDOCODE = {
    "start": "Choose a dense finite working set W of indices.",
    "solve": "Let x minimize c·x subject to the constraints in W.",
    "guess": "Merge neighbouring atoms of its measure into contacts.",
    "newton": "Take Newton steps on the optimality conditions.",
    "check stop": "Stop if they converge, no weight is negative and x is feasible.",
    "retreat exchange": "Otherwise add the negative minima of the LP's slack to W. Go to 2.",
}
FAST = 5.0  # where Newton's method is only linear, its residual falls by a factor of 4 or less


def newton(
    problem: Problem, x0: Array | None = None, start: Start = None, select: str | None = None
) -> Iterator[Step]:
    """Yield the steps of the exchange method, with a try at Newton's after each LP."""
    lp = Subproblem(problem, dense_working_set(problem, start, x0), select=select)
    yield started(lp)
    while True:
        vertex = lp.solve()  # step 2
        yield solved(lp, vertex, claims=False)
        if vertex.x is None:  # even these few constraints contradict each other
            return
        try:
            if vertex.boxed:
                raise NoProgress("An unbounded LP has no measure to guess from")
            yield from try_newton(problem, vertex.x, vertex.dual)  # steps 3 to 5
        except NoProgress as reason:
            yield narration.retreated(lp, vertex.x, reason)
        violated = slack_minima(problem, vertex.x).violated_at(vertex.x)  # step 6
        violated = violated.without(lp.working)[: batch_size(problem)]
        changed = lp.add(violated)
        yield narration.exchanged(lp, vertex, violated)
        if not changed:
            return


def try_newton(problem: Problem, x: Array, dual: Measure) -> Iterator[Step]:
    """Yield Newton's steps from an LP's point and measure, or raise `NoProgress`."""
    now = Conditions(problem, x, merged(problem, x, dual))  # step 3
    yield narration.guessed(dual, now)
    steps, gaining, first = 0, True, now.residual
    while now.excess > 4 and gaining:  # step 4, down to rounding error
        before, now = now, now.newton_step()
        steps += 1
        gaining = steps <= 2 or now.residual < before.residual / FAST
        yield narration.stepped(steps, now)
    was_fast = now.residual < first / FAST**steps  # if so, noise is what has stopped it
    if now.excess > (CLEAR_ROOM if was_fast else 4):  # step 5
        raise NoProgress(narration.TOO_SLOW)
    if (now.contacts.weights < 0).any():
        raise NoProgress(narration.negative_weight(now))
    if not is_feasible(problem, now.x):
        yield narration.refuted(now, violated_cuts(problem, now.x))
        raise NoProgress("The guess lacks an active index")
    yield narration.converged(now)  # the driver should stop here
    raise NoProgress("The driver's bounds have not met yet")
