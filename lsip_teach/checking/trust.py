"""What the checks take on trust, and say that they do: an oracle, and the far end of a half-line."""

import numpy as np

from ..model.numbers import Array, show
from ..model.oracle import OracleFamily
from ..model.problem import Problem
from ..model.step import Stalled
from .feasibility import is_feasible

RUNAWAY = 1e30  # times the natural size of x


def oracles_in(problem: Problem) -> list[str]:
    """Return the names of the families that are oracles."""
    return [family.name for family in problem.families if isinstance(family, OracleFamily)]


def on_trust(problem: Problem) -> str:
    """Return the sentences that tell what a verdict assumes."""
    return _on_tails(problem) + _on_oracles(problem)


def out_of_sight(problem: Problem, refused: bool, has_point: bool) -> str:
    """Say why no point can be vouched for on an unbounded index set, if that is the trouble."""
    tails = [(family.name, tail) for family in problem.families for tail in family.over.tails]
    tails.sort(key=lambda pair: (pair[1].limit is not None, pair[1].objection is None, abs(pair[1].t[-1])))
    for name, tail in tails[:1]:
        end, cure = f"t = {show(tail.t[-1], 3)}", "divide out the rows' common factor, or rescale t"
        limit = f"the limit of the rows of {name} as t → {tail.side * np.inf} could not be established"
        if tail.changes_trend:
            return f"{limit}: they change their trend past {end}, where the search ends; {cure}"
        if tail.limit is None:
            return (
                f"{limit} from their values up to {end}, so no point is known to be feasible; if they "
                "oscillate, use a bounded interval, if they overflow, divide them, "
                "and if they change only farther out, rescale t"
            )
        if refused and tail.objection is not None:
            return (
                f"x violates {name} near t = {show(tail.objection, 3)}, but the search ends at {end}; {cure}"
            )
        if refused and not has_point:
            return (
                f"x may violate {name} far out, where its rows oscillate too fast for the search or, "
                f"past {end}, cannot be computed; the optimum may not be attained"
            )
    return ""


def _on_tails(problem: Problem) -> str:
    """No finite look settles what happens after it, so say how far out all the rows were seen."""
    tails = [tail for family in problem.families for tail in family.over.tails if tail.limit is not None]
    reached = [(side, [side * tail.farthest for tail in tails if tail.side == side]) for side in (-1, 1)]
    ends = " and ".join(f"t = {show(side * min(far), 3)}" for side, far in reached if far)
    return ends and f" The rows were seen as far as {ends}, and are assumed to keep their trend beyond."


def _on_oracles(problem: Problem) -> str:
    if not (names := oracles_in(problem)):
        return ""
    which = f"the oracle{'s' * (len(names) > 1)}" + f" of {' and '.join(names)}" * (len(problem.families) > 1)
    return f" This trusts {which} to return true constraints, and always the one with the lowest slack."


def stop_runaway(problem: Problem, x: Array) -> None:
    """End a run that would overflow. An index set runs out of floats first, but an oracle never does."""
    if abs(x / problem.unit).max() > RUNAWAY and oracles_in(problem):
        raise Stalled("the oracle's rows push x ever farther out")


def vouched_for(problem: Problem, x: Array, repaired: Array | None) -> Array | None:
    """Return a repaired point, moved farther if need be, once every oracle has passed it.

    The length of a repair comes from the lowest slack, and many an oracle returns just some violated row.
    """
    if repaired is None or not oracles_in(problem):
        return repaired
    trials = (repaired + more * (repaired - x) for more in (0, 1, 7, 63))
    return next((trial for trial in trials if is_feasible(problem, trial)), None)
