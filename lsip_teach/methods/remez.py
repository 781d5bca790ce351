"""Remez's one-point exchange for Chebyshev approximation, written as a simplex method on the dual."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from ..model.cuts import Cuts
from ..model.index_sets import Box
from ..model.measure import Measure
from ..model.numbers import Array, show
from ..model.problem import Problem
from ..model.step import Stalled, Step
from ..search.minima import slack_minima

PSEUDOCODE = {
    "start": "Choose a reference of n indices, with signs that make its weights nonnegative.",
    "solve": "Level: find the x whose error is ±h on the reference, and the weights y.",
    "search": "Find the t where the error is largest in size.",
    "stop": "Stop if that size is h, or nearly enough.",
    "swap": "Put t in the reference; the ratio test says which index leaves. Go to 2.",
}


def remez(problem: Problem, start: ArrayLike | None = None) -> Iterator[Step]:
    """Yield the steps of Remez's one-point exchange.

    The matrix A is ``reference.a``. Its n rows have the weights y,
    and u expresses the entering row in terms of them.
    """
    reference = _first_reference(problem, start)  # step 1
    yield _started(reference)
    while True:
        x = _solve(reference.a, reference.b)  # step 2; h is x[0]
        y = _solve(reference.a.T, problem.c)
        yield _levelled(x, reference, y)
        entering = slack_minima(problem, x).violated_at(x).without(reference)[:1]
        yield _searched(x, reference, entering)  # step 3
        if len(entering) == 0:  # step 4
            return
        u = _solve(reference.a.T, entering.a[0])  # step 5
        falling = np.flatnonzero(u > 1e-12)  # the weights that fall as t gains weight
        leaving = reference[falling[np.argmin(y[falling] / u[falling])]]  # ratio test
        reference = reference.without(leaving) + entering
        yield _swapped(x, reference, entering, leaving)


def _first_reference(problem: Problem, start: ArrayLike | None) -> Cuts:
    over = problem.families[0].over
    if not (problem.signs and isinstance(over, Box) and over.free.sum() == 1):
        raise ValueError('Remez needs a real fit on one finite interval alone; use method="exchange".')
    # A symmetric reference would give an even or odd target the level 0, so leave out one end.
    above = problem.cuts(over.spread(problem.n + 1)[:-1] if start is None else start)
    if len(np.unique(above.points, axis=0)) != problem.n or len(above) != problem.n:
        raise ValueError(f"start must hold {problem.n} different indices, one more than the basis functions.")
    # The signs are those of the combination of the indices that annihilates every basis function.
    combination = np.linalg.svd(above.a[:, 1:].T)[2][-1]
    positive = combination * (1 if combination @ above.b >= 0 else -1) >= 0
    return above[positive] + problem.cuts(above.points[~positive], family=1)


def _solve(matrix: Array, right_side: Array) -> Array:
    try:
        return np.linalg.solve(matrix, right_side).astype(float)
    except np.linalg.LinAlgError:
        raise Stalled('the reference is singular, which method="exchange" would survive') from None


def _started(reference: Cuts) -> Step:
    note = f"Start with the reference {show(np.sort(reference.points), 3)}."
    return Step(None, note, "start", reference, ends_iteration=False)


def _levelled(x: Array, reference: Cuts, y: Array) -> Step:
    note = f"The error levels at h = {show(x[0], 8)}, so no approximation does better than h."
    return Step(x, note, "solve", reference, dual=Measure(reference, np.maximum(y, 0)), ends_iteration=False)


def _searched(x: Array, reference: Cuts, entering: Cuts) -> Step:
    note = "The error nowhere exceeds h."
    if len(entering):
        error = (x[0] - entering.slack(x)[0]) * (1 if entering.family[0] == 0 else -1)
        where = show(entering.point(0), 5)
        note = f"The error is largest in size at t = {where}, where it is {show(error, 8)}."
    return Step(x, note, "search", reference, chosen=entering)


def _swapped(x: Array, reference: Cuts, entering: Cuts, leaving: Cuts) -> Step:
    note = (
        f"As weight moves onto t = {show(entering.point(0), 5)}, the weight at "
        f"t = {show(leaving.point(0), 5)} is the first to reach 0, and that index leaves."
    )
    return Step(x, note, "swap", reference, chosen=entering, ends_iteration=False)
