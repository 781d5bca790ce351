"""Proof by computer: bounds that no sampling can fool. Flint is loaded only when a proof begins."""

from math import inf
from typing import Protocol

import numpy as np

from ..checking.proof import Proof
from ..checking.result import Result
from ..model.chebyshev import ChebyshevProblem
from ..model.numbers import Array
from ..model.own_search import SelfSearching
from ..model.problem import Problem
from ..model.side_conditions import FitWithConditions
from .budget import MAX_BOXES, MAX_SECONDS, Budget


class Fitted(Protocol):
    """What a proof reads of a `Fit`."""

    result: Result
    error: float
    coefficients: Array


def prove(result: Result | Fitted, *, max_boxes: int = MAX_BOXES, max_seconds: float = MAX_SECONDS) -> Proof:
    """Prove bounds on the optimum in ball arithmetic, or find a constraint that the search has missed.

    The proof is about the formulas that your functions compute, in exact arithmetic on the floats that
    they hold. It follows arithmetic, powers, NumPy's elementary functions and polynomials, ``abs``,
    ``maximum``, ``minimum``, ``clip``, ``where`` and ``sinc``. Anything else, such as ``math.exp``
    or an ``if`` on t, leaves it "undecided".
    A long proof reports on standard error every ten seconds, unless LSIP_QUIET is set.

    Parameters
    ----------
    result : Result or Fit
        From any method. For a fit, the bounds enclose the least error.
    max_boxes : int
        The most boxes to look at.
    max_seconds : float
        The most time to spend. When either runs out, the proof is "undecided", with the bounds so far.

    Returns
    -------
    Proof

    Examples
    --------
    >>> import numpy as np, lsip_teach as lt
    >>> proof = lt.prove(lt.minimax(np.abs, over=(-1, 1), degree=2))
    >>> proof.status, proof.lower <= 1 / 8 <= proof.upper
    ('proved', True)
    """
    return prove_within(Budget(max_boxes, max_seconds), result)


def prove_within(budget: Budget, claim: Result | Fitted) -> Proof:
    """Prove a result or a fit, on a budget that other proofs may share."""
    if isinstance(claim, Result):
        result, x = claim, claim.x
    elif isinstance(getattr(claim, "result", None), Result):
        result, x = claim.result, np.append(claim.error, claim.coefficients)
    else:
        raise TypeError(
            f"prove takes the Result of solve or the Fit of minimax, not a {type(claim).__name__}."
        )
    if obstacle := _obstacle(result):
        return Proof("undecided", obstacle, -inf, inf, x)
    from .prover import attempt

    return attempt(result.problem, x, result.dual, budget)


def _obstacle(result: Result) -> str | None:
    for family in result.problem.families:
        if isinstance(family, SelfSearching):
            return (
                f"A proof needs formulas over a box, but {family.name} {family.why_only_exchange}. "
                'The bounds of solve(problem, method="exchange") stand, unproved.'
            )
        if family.over.tails:
            return (
                f"A proof needs a bounded index set, unlike the {family.over} of {family.name}. Substitute "
                "t = u/(1 - u) and clear the denominators; the bounds of solve stand, unproved."
            )
    if type(result.problem) not in (Problem, ChebyshevProblem, FitWithConditions):
        return "Only a linear problem, stated by Problem or chebyshev_problem, can be proved."
    if result.status == "unbounded":
        return 'The run ended "unbounded", which a proof does not check. Put bounds on x, and solve again.'
    if result.status == "infeasible" or np.isnan(result.x).any():
        return f'The run ended "{result.status}", with no point to prove feasible.'
    return None
