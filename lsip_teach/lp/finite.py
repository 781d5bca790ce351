"""Finite linear programs, min c·x subject to a @ x >= b, solved to rounding error.

A small dual simplex method takes the LPs that have exactly one solution, and HiGHS takes the rest.
Either stops at about 1e-9 of the size of its data. So we ask it for the *correction* to a
known point, with the residual magnified to size 1, and repeat that until only rounding error is left.
"""

from dataclasses import dataclass

import numpy as np

from ..model.numbers import EPS, Array, Indices, is_well_conditioned
from ..model.rounding import rounding_limit
from .dual_simplex import DualSimplex
from .highs import Highs, Outcome
from .least_distance import nonnegative_fit

MAX_CORRECTIONS = 5
DISTANT = 1e9  # HiGHS can lose sight of a row this many times farther off than the others


@dataclass(frozen=True, eq=False)
class LPSolution:
    """The outcome of a finite LP.

    If "optimal", the weights solve the dual. If "infeasible", they combine the rows into
    0 >= something positive, and x is a point of least violation.
    """

    status: Outcome
    x: Array
    weights: Array


def solve_lp(
    c: Array, a: Array, b: Array, unit: Array, near: Array | None = None, hint: Indices | None = None
) -> LPSolution:
    """Minimize c·x subject to a @ x >= b; `unit` holds the variables' sizes.

    `near` is a guess at the solution, and `hint` a guess at which rows carry weight.
    """
    a, cost = a * unit, c * unit
    sizes = abs(a).max(axis=1, initial=0)
    sizes = np.where(sizes > 0, sizes, np.where(b != 0, abs(b), 1.0))
    a, b = a / sizes[:, None], b / sizes
    start = np.zeros(len(c)) if near is None else near / unit

    try:
        solution = _on_every_row(cost, a, b, start) or _solve_by_corrections(cost, a, b, start, hint)
        if solution.status != "optimal":
            solution = _diagnose(cost, a, b, start, solution.status)
    except np.linalg.LinAlgError:  # a factorization did not converge
        solution = LPSolution("failed", start, np.zeros(len(b)))
    return LPSolution(solution.status, solution.x * unit, solution.weights / sizes)


def _on_every_row(c: Array, a: Array, b: Array, x: Array) -> LPSolution | None:
    """Solve an LP whose rows all meet in one point near x, as they do when a fit is exact to rounding error.

    A simplex method would wander among vertices that differ by noise alone, for minutes if the LP is large.
    """
    if len(c) < 50 or not c.any() or not len(b) or abs(b - a @ x).max() >= 1e-11 * abs(b).max():
        return None
    x = x + np.linalg.lstsq(a, b - a @ x, rcond=16 * EPS)[0]
    if abs(b - a @ x).max() > rounding_limit(len(c)) / 4 * _rounding(a, b, x).max():
        return None
    # Every row is active, so any weights that combine into c prove x optimal. A fit has two such rows
    # at each index, and they are mirror images in c.
    mirrored = 2 * (a[0] @ c) / (c @ c) * c - a[0]
    pair, weights = [0, int(abs(a - mirrored).max(axis=1).argmin())], np.zeros(len(b))
    weights[pair], missing = nonnegative_fit(a[pair].T, c)
    return LPSolution("optimal", x, weights) if missing <= 8 * EPS * np.linalg.norm(c) else None


def _diagnose(c: Array, a: Array, b: Array, start: Array, suspected: Outcome) -> LPSolution:
    """Tell infeasible from unbounded, by minimizing an amount σ >= 0 that is added to every slack."""
    sigma = np.eye(len(c) + 1)[-1]
    rows = np.vstack([np.column_stack([a, np.ones(len(b))]), sigma])
    least = _solve_by_corrections(sigma, rows, np.append(b, 0.0), np.append(start, 0.0))
    x, weights = least.x[:-1], least.weights[:-1]
    if least.status != "optimal":
        return LPSolution("failed", start, weights)
    rounding = _rounding(a, b, x)
    if weights @ (b - a @ x) > rounding_limit(len(c)) * (weights @ rounding):
        return LPSolution("infeasible", x, weights)
    if suspected == "unbounded":
        return LPSolution("unbounded", x, weights)
    # Rows that should meet exactly, such as the two halves of an equation, can miss by rounding error.
    retry = _solve_by_corrections(c, a, b - 2 * np.maximum(rounding, b - a @ x), x)
    return LPSolution("failed", x, weights) if retry.status == "infeasible" else retry


def _solve_by_corrections(c: Array, a: Array, b: Array, x: Array, hint: Indices | None = None) -> LPSolution:
    weights = np.zeros(len(b))
    basis, cost_is_seen = _well_conditioned_basis(c, a)
    if not cost_is_seen:
        return LPSolution("unbounded", x, weights)
    if not basis.size:
        return LPSolution("infeasible" if (b > 0).any() else "optimal", x, weights)
    error = (b - a @ x).max()
    if error <= _rounding(a, b, x).max():
        error = np.median(abs(b - a @ x)) or 1.0

    if quick := _by_dual_simplex(c, a, b, basis, x, error, hint, ties=False):
        return quick

    highs = Highs(c @ basis, a @ basis)
    for attempt in range(MAX_CORRECTIONS):
        found = highs.solve((b - a @ x) / error)
        while highs.outcome == "unbounded" and attempt == 0 and abs(b - a @ x).max() > DISTANT * error:
            error = abs(b - a @ x)[abs(b - a @ x) > DISTANT * error].min()  # those rows may be what holds x
            found = highs.solve((b - a @ x) / error)
        if found is None and highs.outcome == "failed" and attempt == 0:
            rescued = _by_dual_simplex(c, a, b, basis, x, abs(b - a @ x).max() or 1.0, None, ties=True)
            return rescued or LPSolution("failed", x, weights)
        if found is None:
            final = attempt == 0 or highs.outcome == "infeasible"
            return LPSolution(highs.outcome if final else "optimal", x, weights)
        weights = found[1]
        x, error = _corrected(a, b, x, error * (basis @ found[0]), weights)
        if not error:
            break
    return LPSolution("optimal", x, _polish(weights, c, a))


def _by_dual_simplex(
    c: Array, a: Array, b: Array, basis: Array, x: Array, error: float, hint: Indices | None, ties: bool
) -> LPSolution | None:
    if basis.shape[1] < len(c) or not c.any():
        return None
    simplex = DualSimplex(c @ basis, a @ basis, hint, ties)
    for units in (1, 1, 4, rounding_limit(len(c))):  # long sums may never get down to one unit
        if (found := simplex.solve((b - a @ x) / error)) is None:
            break
        x, error = _corrected(a, b, x, error * (basis @ found[0]), found[1], units)
        if not error:
            return LPSolution("optimal", x, _polish(found[1], c, a))
    return None


def _corrected(
    a: Array, b: Array, x: Array, correction: Array, weights: Array, units: float = 1
) -> tuple[Array, float]:
    """Return the corrected point, and the largest error that so many units of rounding do not explain."""
    x = x + correction
    x[abs(x) < 16 * EPS * abs(correction).max()] = 0  # corrections alone would never quite reach 0
    slack = a @ x - b
    defects = np.where(weights > 0, abs(slack), -slack)  # a row with weight should have no slack
    return x, float(defects[defects > units * _rounding(a, b, x)].max(initial=0))


def _well_conditioned_basis(c: Array, a: Array) -> tuple[Array, bool]:
    """Return directions in which the rows are well conditioned, and whether they account for all of c."""
    if not a.any():
        return np.zeros((len(c), 0)), not c.any()
    if is_well_conditioned(a, 1e3):
        return np.eye(len(c)), True
    _, singular, directions = np.linalg.svd(a, full_matrices=False)
    kept = singular > 16 * EPS * singular[0]
    directions = directions[kept]
    unseen = c - directions.T @ (directions @ c)
    return directions.T * (singular[0] / singular[kept]), bool(abs(unseen).max() <= 1e-12 * abs(c).max())


def _polish(weights: Array, c: Array, a: Array) -> Array:
    """Correct the positive weights so that they combine their rows into c, to rounding error."""
    rows = weights > 0
    if (abs(c - weights @ a) <= 2 * EPS * (weights[rows] @ abs(a[rows]))).all():
        return weights
    weights[rows] += np.linalg.lstsq(a[rows].T, c - weights @ a)[0]
    weights = np.maximum(weights, 0)
    missing, size = c - weights @ a, weights @ abs(a).max(axis=1)
    if 8 * EPS * size < abs(missing).max() < 1e-11 * size:  # a trace of weight belongs on other rows
        heavy = np.flatnonzero(weights > 1e-6 * weights.max())
        change = nonnegative_fit(np.vstack([a, -a[heavy]]).T, missing)[0]
        if change.max() < 1e-9 * weights.max():
            weights += change[: len(a)]
            weights[heavy] -= change[len(a) :]
    return weights


def _rounding(a: Array, b: Array, x: Array) -> Array:
    return EPS * (abs(a) @ abs(x) + abs(b))
