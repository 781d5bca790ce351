"""The constraints that belong to no family: bounds, A_ub x <= b_ub and A_eq x = b_eq."""

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from .cuts import BOUND, EQUATION, INEQUALITY, MIRRORED, Cuts
from .numbers import Array, Bounds, read_only, real_array


def read_bounds(bounds: Bounds, n: int) -> tuple[Array, Array]:
    """Return the lower and the upper bound of each variable, infinite where there is none."""
    if bounds is None:
        return read_only([-np.inf] * n), read_only([np.inf] * n)
    table = np.array(bounds, dtype=object)
    if table.shape not in {(2,), (1, 2), (n, 2)}:
        raise ValueError(f"bounds must be one pair (lo, hi), or {n} pairs, one for each variable.")
    if not all(end is None or isinstance(end, Real) for end in table.flat):
        raise TypeError(f"bounds must be pairs of numbers, with None for no bound, not {bounds!r}.")
    pairs = np.broadcast_to(table, (n, 2))
    lows = read_only([-np.inf if lo is None else lo for lo in pairs[:, 0]])
    highs = read_only([np.inf if hi is None else hi for hi in pairs[:, 1]])
    for j, (lo, hi) in enumerate(zip(lows, highs, strict=True)):
        if not (lo <= hi and lo < np.inf and hi > -np.inf):
            raise ValueError(f"The bounds ({lo:g}, {hi:g}) leave no value for x[{j}]; they need lo <= hi.")
    return lows, highs


def read_rows(A: ArrayLike | None, b: ArrayLike | None, kind: str, n: int) -> tuple[Array, Array]:
    """Check A_eq and b_eq, or A_ub and b_ub. If they are absent, return arrays with no rows."""
    if (A is None) != (b is None):
        raise ValueError(f"A_{kind} and b_{kind} go together, but only one of them was given.")
    if A is None:
        return np.zeros((0, n)), np.zeros(0)
    dense: object = A.toarray() if hasattr(A, "toarray") else A  # linprog takes sparse matrices too
    matrix, right = real_array(dense, f"A_{kind}"), real_array(b, f"b_{kind}")
    matrix = np.atleast_2d(matrix) if matrix.size else np.zeros((0, n))
    if matrix.ndim != 2 or matrix.shape[1] != n:
        raise ValueError(f"A_{kind} needs {n} column(s), one for each entry of c, not shape {matrix.shape}.")
    if right.size != len(matrix) or right.squeeze().ndim > 1:
        raise ValueError(
            f"b_{kind} needs one number for each of the {len(matrix)} row(s) of A_{kind}, "
            f"not shape {right.shape}."
        )
    return read_only(matrix), read_only(right.ravel())


def matrix_cuts(A_eq: Array, b_eq: Array, A_ub: Array, b_ub: Array) -> list[Cuts]:
    """Write the rows in the form a·x >= b; an equation makes two. The index of a row is its number."""
    parts = (INEQUALITY, -A_ub, -b_ub), (EQUATION, A_eq, b_eq), (MIRRORED, -A_eq, -b_eq)
    return [Cuts.numbered(kind, np.arange(len(b)), a, b) for kind, a, b in parts if len(b)]


def name_of(kind: int, number: object) -> str:
    """Name a bound, or a row of A_ub or A_eq, in a sentence."""
    if kind == BOUND:
        return f"the bound on x[{number:.0f}]"
    return f"row {number:.0f} of {'A_ub' if kind == INEQUALITY else 'A_eq'}"
