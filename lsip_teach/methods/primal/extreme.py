"""`classify`: is a point extreme, and is it degenerate?"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...checking.applies import check_intervals as check_intervals
from ...model.finite_rows import name_of
from ...model.numbers import Array, read_only, real_number, show
from ...model.problem import Problem
from ...model.tables import html_table
from ...search.minima import slack_minima
from .active import ActiveIndex, Zero, tolerances, zeros_of_slack

ZERO_TOL = 1e-7
RANK_TOL = 1e-10


@dataclass(frozen=True, eq=False, repr=False)
class Classification:
    """What `classify` found. For an infeasible point it looks no further, and B is empty.

    Attributes
    ----------
    feasible : bool
    extreme : bool
        Whether B has rank n.
    degenerate : bool
        Whether the point is extreme and B has more than n columns.
    active : tuple of ActiveIndex
        The active constraints, each with its family and its point t.
    B : ndarray
        For each active index in turn, the columns a(t), a′(t), …, as many as the order of its zero.
    column_names : tuple of str
    rank : int
    free_directions : ndarray
        Its n - rank columns span the directions in which the point can move both ways.
    """

    feasible: bool
    extreme: bool
    degenerate: bool
    active: tuple[ActiveIndex, ...]
    B: Array
    column_names: tuple[str, ...]
    rank: int
    free_directions: Array

    @property
    def verdict(self) -> str:
        """The classification in words."""
        if not self.extreme:
            return "feasible, but not extreme" if self.feasible else "infeasible"
        return f"a {'degenerate' if self.degenerate else 'nondegenerate'} extreme point"

    def _rows(self) -> list[tuple[str, str]]:
        active = [
            name_of(family, t).replace("the", "a")
            if family < 0
            else f"t = {show(t)} (family {family}, order {k + 1})"
            for family, t, k in self.active
        ]
        shape = f"{self.B.shape[0]} × {self.B.shape[1]}, of rank {self.rank}"
        return [("verdict", self.verdict), ("active", "; ".join(active) or "none"), ("B", shape)]

    def __repr__(self) -> str:
        return "\n".join(f"{name:>7}: {text}" for name, text in self._rows())

    def _repr_html_(self) -> str:
        return html_table(self._rows())


def classify(problem: Problem, x: ArrayLike, tol: float = ZERO_TOL) -> Classification:
    """Find the active indices of x with their orders, and from them whether x is an extreme point.

    Derivatives come from local polynomial interpolation; you supply none.

    Parameters
    ----------
    problem : Problem
        Its indices must be single numbers.
    x : array_like
    tol : float
        A slack counts as zero if its size is at most this fraction of the slack curve's height, or at
        rounding level. A larger tol gives B more columns, and so leans towards "extreme"
        and "degenerate". If x is good to only k digits of that height, choose tol above 10**-k.

    Returns
    -------
    Classification

    Examples
    --------
    >>> import lsip_teach as lt
    >>> lt.classify(lt.catalog.disk(), [0.6, 0.8])
    verdict: a nondegenerate extreme point
     active: t = 0.927295 (family 0, order 2)
          B: 2 × 2, of rank 2
    """
    check_intervals(problem, "classify")
    if not 0 <= real_number(tol, "tol") < 1:
        raise ValueError(f"tol is a fraction: at least 0 and below 1, not {tol}.")
    problem, x, n = problem.balanced, problem.vector(x), problem.n

    # 1. Is any local minimum of the slack negative?
    minima = slack_minima(problem, x) + problem.bound_cuts
    feasible = all(minima.slack(x) >= -tolerances(problem, x, minima, tol))
    # 2 and 3. Find the zeros. One of order k has k columns: a, a′, a″, ...
    zeros = zeros_of_slack(problem, x, minima, tol) if feasible else []
    columns = [column for zero in zeros for column in zero.columns]
    # 4. The rank of B is n, less the dimension of the free directions.
    free = _free_directions(problem, zeros)
    rank = n - free.shape[1]
    return Classification(
        feasible=feasible,
        extreme=rank == n,
        degenerate=rank == n and len(columns) > n,
        active=tuple(zero.active for zero in zeros),
        B=read_only(np.reshape(columns, (-1, n)).T),
        column_names=tuple(name for zero in zeros for name in zero.names),
        rank=rank,
        free_directions=read_only(free),
    )


def _free_directions(problem: Problem, zeros: list[Zero]) -> Array:
    """Return a basis of the d with Bᵀd = 0, orthonormal in the size of the change of all slacks.

    Measured so, a badly conditioned basis of functions is not mistaken for a loss of rank.
    """
    padding = np.zeros((problem.n, problem.n))  # so that each SVD has n singular values
    sample = (problem.spread(64 + 4 * problem.n) + problem.bound_cuts).a * problem.unit
    sizes = abs(sample).max(axis=1, keepdims=True)
    sample = np.vstack([sample / np.where(sizes > 0, sizes, 1), padding])
    _, singular, axes = np.linalg.svd(sample, full_matrices=False)
    seen = singular > 1e-13 * singular[0]
    stretch = np.divide(singular[0], singular, out=np.ones(problem.n), where=seen)
    axes = problem.unit[:, None] * axes.T * stretch
    rows = np.vstack([*(zero.scaled for zero in zeros), padding])
    _, singular, directions = np.linalg.svd(rows @ axes, full_matrices=False)
    return axes @ directions[singular <= RANK_TOL].T
