"""The steps of Newton's method, as records with a sentence each.

Its iterates are half-steps, so the driver does not stop it when the value is right and x is not yet.
The LP's measure goes to the driver only if a try fails; otherwise Newton's own is better.
"""

from ...model.cuts import Cuts
from ...model.damping import show_slack
from ...model.measure import Measure
from ...model.numbers import Array, show
from ...model.step import Step
from ..subproblem import Subproblem, Vertex
from .conditions import Conditions
from .contacts import NoProgress

TOO_SLOW = "Newton's method is not converging fast: the guess is poor, or a contact is flat or a kink"


def guessed(dual: Measure, now: Conditions) -> Step:
    verb = "gives" if len(dual) == 1 else "give"
    return _iterate(f"The LP's {_count(len(dual), 'atom')} {verb} {_contacts(now)}", "guess", now)


def stepped(number: int, now: Conditions) -> Step:
    return _iterate(f"Newton step {number} has {_contacts(now)}", "newton", now)


def negative_weight(now: Conditions) -> str:
    cuts, weights = now.contacts.cuts, now.contacts.weights
    weight = show((weights / cuts.scale)[row := int(weights.argmin())], 3)
    return f"The guess is wrong, since {now.problem.describe(cuts, row)} gets the weight {weight}"


def refuted(now: Conditions, violated: Cuts) -> Step:
    slack = show_slack(now.problem, violated, now.x)
    note = f"The conditions hold, but the slack is {slack} at {now.problem.describe(violated, 0)}."
    return Step(now.x, note, "check", chosen=violated, ends_iteration=False)


def converged(now: Conditions) -> Step:
    note = "The conditions hold to rounding error, no weight is negative, and the search finds no violation."
    return Step(now.x, note, "check", chosen=now.contacts.cuts, dual=now.measure())


def retreated(lp: Subproblem, x: Array, reason: NoProgress) -> Step:
    note = f"{reason}. Go on by exchange, from the LP's x."
    return Step(x, note, "retreat", lp.working, ends_iteration=False)


def exchanged(lp: Subproblem, vertex: Vertex, violated: Cuts) -> Step:
    if len(violated) == 0:
        note = "The LP's x violates nothing outside W" + ", so widen the temporary box" * vertex.boxed + "."
    elif len(violated) == 1:
        note = f"Add {lp.problem.describe(violated, 0)} to W, which cuts off the LP's x."
    else:
        note = f"Add {len(violated)} negative local minima to W; each cuts off the LP's x."
    return Step(vertex.x, note, "exchange", lp.working, violated, vertex.dual, vertex.ray)


def _iterate(opening: str, line: str, now: Conditions) -> Step:
    note, numbers = f"{opening}. The residual is {show(now.residual, 2)}.", {"residual": now.residual}
    return Step(now.x, note, line, chosen=now.contacts.cuts, ends_iteration=False, numbers=numbers)


def _contacts(now: Conditions) -> str:
    cuts = now.problem.stated_rows(now.contacts.cuts)
    rows = [row for row, family in enumerate(cuts.family.tolist()) if family >= 0]
    points = [cuts.point(row) for row in rows[:5]]
    numbers = sum(len(t) if isinstance(t, tuple) else 1 for t in points)
    places = [show(t, 7) for t in points] if numbers <= 4 else []
    listed = " and ".join(filter(None, [", ".join(places[:-1]), *places[-1:]]))
    return _count(len(rows), "contact") + f", at t = {listed}" * bool(listed)


def _count(number: int, thing: str) -> str:
    return f"{number} {thing}{'s' * (number != 1)}"
