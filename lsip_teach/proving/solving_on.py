"""`prove=True`: show the search each witness that the proof finds, and solve on."""

from collections.abc import Callable
from contextlib import suppress
from copy import copy
from dataclasses import replace
from math import inf

import numpy as np

from ..checking.proof import Proof
from ..checking.result import Result
from ..model.functions import BadFunctionValue
from ..model.index_sets import Box, Points
from ..model.numbers import Array, show
from ..model.problem import Problem
from ..model.step import Step
from . import prove_within
from .budget import Budget

MOST_WITNESSES = 100


def until_proved(result: Result, solve_from: Callable[[Problem, Array], Result], budget: Budget) -> Result:
    """Return the result with its proof, after adding witnesses for as long as there are new ones."""
    witnesses: set[object] = set()
    while True:
        first = len(budget.visits)
        proof = prove_within(budget, result)
        proof = replace(proof, boxes=proof.boxes[first:])
        witness = proof.family, proof.witness
        if proof.status != "refuted":
            return replace(result, proof=proof)
        cut_short = result.status == "iteration_limit" or result.interrupted
        if witness in witnesses or len(witnesses) == MOST_WITNESSES or budget.why_spent() or cut_short:
            return _withdrawn(result, proof)
        witnesses.add(witness)
        result = _joined(result, proof, solve_from(_searched_near(result.problem, proof), result.x))


def _searched_near(problem: Problem, proof: Proof) -> Problem:
    """Return the same problem, with the witness and a small box around it as pieces of their own."""
    t, family = np.array(proof.witness, ndmin=1), proof.family or 0
    over = problem.families[family].over
    around = [box for box in proof.boxes if (box.lows <= t).all() and (t <= box.highs).all()]
    reach = 2 * np.min([np.subtract(box.highs, box.lows) for box in around], axis=0)
    for box in [box for box in over.boxes if box.contains(t[None])[0]][:1]:
        sides = np.column_stack([np.maximum(t - reach, box.lows), np.minimum(t + reach, box.highs)])
        with suppress(BadFunctionValue):  # a peak a few floats wide looks like a pole
            return _with_pieces(problem, family, Points([t]), *Box(*sides, samples=17).pieces)
    return _with_pieces(problem, family, Points([t]))


def _with_pieces(problem: Problem, family: int, *pieces: Box | Points) -> Problem:
    closer = copy(problem.families[family].over)  # the same set, by the same name
    closer.pieces += pieces
    return problem.with_index_set(family, closer)


def _joined(before: Result, proof: Proof, after: Result) -> Result:
    """Tell two runs as one. The first one's upper bounds were wrong."""
    cut = after.problem.cuts(np.array(proof.witness), proof.family or 0)
    note = (
        f"A proof finds what the search missed: the slack is {show(cut.slack(before.x), 3)} "
        f"at {after.problem.describe(cut, 0)}."
    )
    found = Step(before.x, note, "", before.steps[-1].working, chosen=cut, ends_iteration=False)
    same_method = before.pseudocode == after.pseudocode
    later = [each if same_method or each.line == "stop" else replace(each, line="") for each in after.steps]
    progress = [each._replace(upper=inf) for each in before.progress] + [
        each._replace(
            iteration=each.iteration + before.iterations, evaluations=each.evaluations + before.evaluations
        )
        for each in after.progress
    ]
    return replace(
        after,
        steps=(*before.steps[:-1], found, *later),
        progress=tuple(progress),
        iterations=before.iterations + after.iterations,
        evaluations=before.evaluations + after.evaluations,
        pseudocode=before.pseudocode,
    )


def _withdrawn(result: Result, proof: Proof) -> Result:
    """Take back what the result says of a point that the proof has refuted."""
    if result.status in ("optimal", "feasible"):
        result = replace(result, status="stalled").with_message(f"The search is refuted. {proof.message}")
    missed = -float(result.problem.slack(result.x, np.array(proof.witness), proof.family or 0)[0])
    return replace(result, upper=proof.upper, best=None, violation=max(result.violation, missed), proof=proof)
