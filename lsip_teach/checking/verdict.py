"""From the evidence to a status, and to a sentence that explains it."""

import numpy as np

from ..model.numbers import show
from ..model.rounding import rounding_limit
from ..model.scales import UNEVEN
from ..model.step import Stalled
from .certificate import Certificate
from .result import Status
from .trust import out_of_sight

Verdict = tuple[Status, str]


def proven(certificate: Certificate, tol: float, still_improving: bool) -> Verdict | None:
    """Return the verdict that the evidence proves, if it proves one, once its point has had a closer look."""
    if certificate.gap < 0 or _apparent(certificate, tol, still_improving):
        certificate.confirm()
        return _apparent(certificate, tol, still_improving)
    return None


def _apparent(certificate: Certificate, tol: float, still_improving: bool) -> Verdict | None:
    if certificate.infeasible and (dual := certificate.dual) is not None:
        return "infeasible", (
            "No point is feasible: weighted as in result.dual, the constraints add up to "
            f"0 ≥ {show(dual.value, 3)}, "
            f"so loosen one of them.{certificate.translation.cause_of(dual)}"
        )
    if certificate.ray is not None and certificate.point is not None:
        return "unbounded", (
            f"The objective falls for ever from the feasible point x along result.ray = "
            f"{show(certificate.translation.move_out(certificate.ray), 3)}; check the signs, or add bounds."
        )
    gap, escaped = show(abs(certificate.gap), 2), _escaped(certificate)
    if certificate.closes(tol):
        return "optimal", f"A feasible point and a dual measure enclose the optimum to within {gap}.{escaped}"
    # Rounding may explain a wider gap too, but we accept that only once the method stops gaining.
    if certificate.closes_to_rounding(4 if still_improving else 4 * rounding_limit(certificate.problem.n)):
        message = f"The bounds enclose the optimum to within {gap}, which is the level of rounding error."
        return "optimal", message + escaped
    return None


def out_of_iterations(certificate: Certificate, limit: int) -> Verdict:
    """Explain a run that was cut short."""
    return "iteration_limit", (
        f"After {limit} iteration(s) the optimum is only known to lie in {_bracket(certificate)}; "
        "raise max_iterations to go on."
    )


def interrupted(certificate: Certificate, iterations: int) -> Verdict:
    """Explain a run that the user stopped."""
    return "stalled", (
        f"Interrupted after {iterations} iteration(s), with the optimum in {_bracket(certificate)}; "
        "the steps so far are kept."
    )


def stalled(certificate: Certificate, reason: Stalled | None) -> Verdict:
    """Explain a run that ended without a proof."""
    if unseen := out_of_sight(certificate.problem, certificate.lost_sight, certificate.point is not None):
        return "stalled", f"Stopped with the optimum in {_bracket(certificate)}, as {unseen}."
    if reason is not None and reason.advice:
        return "stalled", f"Stopped, as {reason}; {reason.advice}."
    problem, run_off = certificate.problem, certificate.ran_off
    if problem.signs and (certificate.nearly_dependent or run_off):
        advice = (
            "the weighted basis may be nearly dependent, as high powers of t are; "
            "try degree= for polynomials, a weight that varies less, or a bound on p from subject_to="
        )
    elif certificate.nearly_dependent:
        advice = "the entries of a(t) are nearly dependent; shift and scale t, or choose a better basis"
    elif certificate.point is None:
        advice = "no feasible point was found, and no proof that there is none; try adding bounds on x"
    elif not problem.c.any():
        advice = "the last point is not quite feasible, though a feasible point exists"
    elif reason is None and (miss := certificate.near_miss()):
        advice = f"the last measure was rejected, since Σ y a misses c by {show(miss, 2)}"
    elif certificate.lower == -np.inf:
        advice = (
            "no dual measure was found: there may be none, or the objective may fall for ever "
            "along a curve; try adding bounds on x"
        )
    elif run_off:
        advice = (
            "x grew huge: the optimum may not be attained, there may be a duality gap, or the "
            "entries of a(t) may be nearly dependent; try bounds on x, or a better basis"
        )
    elif size := _size_behind_the_gap(certificate):
        advice = (
            f"x has entries as large as {show(size, 2)}, and their rounding error explains the gap; "
            "accept it with a larger tol, or add constraints that keep x small"
        )
    elif reason is None and certificate.knows_slater_point():
        advice = "it may need more steps or a larger tol, or the functions may be too noisy"
    else:
        advice = (
            "perhaps there is no Slater point (one with positive slack at every t), "
            "or the functions are too noisy for this tol"
        )
    return "stalled", (
        f"Stopped with the optimum in {_bracket(certificate)}, as {reason or 'the method can do no more'}; "
        f"{advice}."
    )


def _size_behind_the_gap(certificate: Certificate) -> float:
    """Return the largest entry of x if its terms cancel so far that the gap is their rounding error, or 0."""
    problem, x, dual = certificate.problem, certificate.point, certificate.dual
    if x is None or dual is None or abs(x / problem.unit).max() < UNEVEN:
        return 0.0
    error = dual.support_weights @ dual.support.rounding(x, rounding_limit(problem.n))
    return float(abs(certificate.translation.point_out(x)).max()) if certificate.gap <= error else 0.0


def _escaped(certificate: Certificate) -> str:
    t = np.zeros(0) if certificate.dual is None else certificate.dual.support.coordinates[:, 0]
    ends = " and at ".join(f"t = {end}" for end in (-np.inf, np.inf) if end in t.tolist())
    return ends and f" The measure has an atom at {ends}, on the limit of the rows there."


def _bracket(certificate: Certificate) -> str:
    return f"[{show(certificate.lower, 12)}, {show(certificate.upper, 12)}]"
