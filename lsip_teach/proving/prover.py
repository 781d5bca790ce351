"""One proof, from the formulas to the verdict."""

from dataclasses import replace
from math import inf

import numpy as np
from flint import arb, ctx

from ..checking.proof import Proof, Trial
from ..model.functions import BadFunctionValue
from ..model.measure import Measure
from ..model.numbers import Array, read_only, show
from ..model.problem import Problem
from ..model.rounding import rounding_limit
from ..model.side_conditions import without_conditions
from .bisection import Cover, Open
from .budget import Budget
from .finite import dot, point_on
from .formulas import Unprovable, enclosed
from .inward import points_inside
from .lower import lower_bound
from .ranges import at_most, float_above
from .statement import Statement, finite_rows, statements

BITS = 128
NO_MEASURE = (
    "The result has no dual measure, which a lower bound needs. Try the exchange method; "
    "if that finds none, put bounds on x."
)
NO_DUAL = (
    "No dual solution could be enclosed. There may be none, the entries of a(t) may be dependent, "
    "or rounding may hide it; try bounds on x."
)
NO_ROOM = (
    "No point near x was found with room to spare; perhaps there is no Slater point. If two constraints "
    "make an equation, put it in A_eq."
)
NO_POINT = (
    "No point near x certainly meets the bounds, A_eq and A_ub, so there is no upper bound. Leave out any "
    "equation that follows from the others, and write inequalities that leave no room as equations."
)


def attempt(problem: Problem, x: Array, dual: Measure, budget: Budget) -> Proof:
    """Prove what can be proved of a point and a measure."""
    floor = 0.0 if without_conditions(problem).signs else -inf  # no fit has a negative error
    proof, before = Proof("undecided", NO_POINT, floor, inf, x), (ctx.prec, ctx.cap)
    ctx.prec = BITS
    try:
        families, finite = statements(problem), finite_rows(problem)
        lower = lower_bound(problem, families, finite, dual)
        proof = replace(proof, lower=max(floor, lower))
        remark = "" if lower > -inf else NO_DUAL if len(dual.support) else NO_MEASURE
        for inside in points_inside(problem, x):
            if (point := point_on(finite, problem, inside)) is None:
                continue
            entries = list(map(enclosed, point))
            cover = Cover([each.slack(entries) for each in families], [each.over for each in families])
            first, stopped = len(budget.visits), _spend(cover, budget)
            proof = replace(proof, trial=Trial(problem, inside, tuple(budget.visits[first:])))
            proof = _with_upper_bound(proof, problem, inside, point, cover)
            if cover.lowest >= 0:
                proof = _feasible(proof, point, remark)
                break
            proof = _judged(proof, problem, cover, stopped, families, x)
            if stopped or proof.status == "refuted" or (cover.witness is None and cover.lowest == -inf):
                break
    except (Unprovable, BadFunctionValue) as objection:
        proof = replace(proof, message=str(objection))
    except RecursionError:
        proof = replace(
            proof, message="A formula is nested too deeply; write a long recurrence as a sum of its terms."
        )
    finally:
        ctx.prec, ctx.cap = before
    return replace(proof, x=read_only(proof.x), boxes=tuple(budget.visits))


def _spend(cover: Cover, budget: Budget) -> str | None:
    """Look at boxes until the cover ends; if something else stops it, say what."""
    try:
        for visit in cover:
            budget.visits.append(visit)
            if cover.lowest < 0:
                if spent := budget.why_spent():
                    return spent
                budget.report(cover.lowest)
    except KeyboardInterrupt:
        return "The proof was interrupted."
    return None


def _with_upper_bound(proof: Proof, problem: Problem, x: Array, point: list[arb], cover: Cover) -> Proof:
    upper = float_above(dot(problem.c.tolist(), point))
    if cover.lowest < 0:
        if not problem.signs or cover.lowest == -inf:
            return proof
        # Raising h by the most that a slack can lack makes a fit feasible.
        upper = float_above(point[0] - cover.lowest)
        x = np.append(upper, x[1:])
    return replace(proof, upper=upper, x=x) if upper < proof.upper else proof


def _feasible(proof: Proof, point: list[arb], remark: str) -> Proof:
    """Give the verdict when every box is done with."""
    claim = "x is feasible"
    if not all(entry.is_exact() for entry in point):
        claim = "x is feasible for every t, so is a point beside it that meets the equations exactly"
    if proof.lower == -inf:
        return replace(proof, message=f"{claim}, but there is no lower bound. {remark}")
    width = show(proof.upper - proof.lower, 2)
    message = f"{claim}, and the optimum is enclosed to within {width}. {remark}"
    return replace(proof, status="proved", message=message.strip())


def _judged(
    proof: Proof, problem: Problem, cover: Cover, stopped: str | None, families: list[Statement], x: Array
) -> Proof:
    """Give the verdict when some box is not."""
    if cover.witness is None:
        return replace(proof, message=stopped or _obstacle(cover.stuck[0]))
    t, family = cover.witness.t, cover.witness.box.family
    violation = -float(at_most(families[family].slack(x.tolist()), t))
    # A violation at the level of rounding is no fault of the search, and more room may mend it.
    if not violation > problem.cuts([t], family).rounding(x, rounding_limit(problem.n))[0]:
        return replace(proof, message=stopped or NO_ROOM)
    message = f"The result's point violates family {family} by {show(violation, 3)} at t = {show(t, 17)}."
    return replace(proof, status="refuted", message=message, witness=t if t[1:] else t[0], family=family)


def _obstacle(box: Open) -> str:
    place = f"t = {show(box.visit.lows, 15)} in family {box.visit.family}"
    if box.undefined is None:
        return (
            f"Even between neighbouring floats, the slack could not be shown to be at least 0 near {place}. "
            "There may be a jump there, a feature narrower than the floats, or no Slater point. "
            "If a(t) and b(t) both vanish there, end an interval there with Union."
        )
    return (
        f"A {box.undefined.name} may have no finite value near {place}. Write a 0/0 with np.sinc or "
        "scipy.special.exprel, t·log t with scipy.special.xlogy, and a root whose argument just reaches 0 "
        "as np.sqrt(np.maximum(u, 0))."
    )
