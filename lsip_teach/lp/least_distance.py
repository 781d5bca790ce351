"""The point of a polyhedron that is nearest to a given point."""

import numpy as np
from scipy.linalg.lapack import dgelsy
from scipy.optimize import nnls

from ..model.numbers import EPS, Array
from ..model.step import Stalled


def least_squares(a: Array, b: Array) -> Array:
    """Return the shortest x that brings a @ x nearest to b. Pivoted QR takes a third of an SVD's time."""
    m, n = a.shape
    if not m:
        return np.zeros(n)
    right, pivots = np.append(b, np.zeros(max(n - m, 0))), np.zeros(n, dtype=np.int32)
    return dgelsy(a, right, pivots, EPS * max(m, n), 70 * (n + 1))[1][:n]


def nonnegative_fit(columns: Array, target: Array) -> tuple[Array, float]:
    """Return the weights >= 0 that come nearest to the target, and the distance; or 0 and inf on failure."""
    try:
        return nnls(columns, target, maxiter=30 * sum(columns.shape))
    except (RuntimeError, ValueError):  # out of iterations, or entries that overflowed
        return np.zeros(columns.shape[1]), np.inf


def shortest_move(a: Array, shortfall: Array) -> tuple[Array | None, Array]:
    """Return the shortest d with a @ d >= shortfall, and multipliers for the rows.

    If there is no such d, return None, and weights that combine the rows into a contradiction.
    This is the classical reduction to nonnegative least squares.
    """
    lengths = np.linalg.norm(a, axis=1)
    lengths[lengths == 0] = 1.0
    size = (shortfall / lengths).max(initial=0)
    if size <= 0:
        return np.zeros(a.shape[1]), np.zeros(len(a))
    columns = np.vstack([a.T, shortfall / size]) / lengths
    target = np.eye(len(columns))[-1]
    weights, missing = nonnegative_fit(columns, target)
    if missing == np.inf:
        raise Stalled("a least-distance problem is too ill-conditioned to solve")
    residual = columns @ weights - target
    if -residual[-1] <= 1e-14:
        return None, weights / lengths
    return size * residual[:-1] / -residual[-1], weights / lengths
