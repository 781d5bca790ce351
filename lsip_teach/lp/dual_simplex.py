"""A dual simplex method for small dense LPs. It is quick, and gives up on any LP that is not plain."""

import numpy as np
from scipy.linalg.blas import dger
from scipy.linalg.lapack import dgesv

from ..model.numbers import Array, Indices

FAR = 1e6  # the reach of a box whose corner is the first basis; the data have size 1
TOLERANCE = 1e-9


class DualSimplex:
    """Minimize c·x subject to a @ x >= b, for one right side after another.

    A basis is n rows that combine into c with weights >= 0. Each pivot takes in the row that is most
    violated where those n meet. `hint` names rows that may be a basis, such as those of the last solution.
    Unless `ties` is set, an LP that may have several solutions is left to a sturdier solver.
    """

    def __init__(self, c: Array, a: Array, hint: Indices | None = None, ties: bool = False) -> None:
        m, n = a.shape
        self.c, self.m, self.ties = c, m, ties
        self.a = np.concatenate([a, identity := np.eye(n), -identity])
        if hint is None or len(hint) != n or hint.max() >= m or not self._start_from(hint.copy()):
            self._start_from(m + np.arange(n) + n * (c < 0))

    def solve(self, b: Array) -> tuple[Array, Array] | None:
        """Return the solution and the rows' weights, or None on giving up."""
        n = len(self.c)
        b = np.append(b, np.full(2 * n, -FAR))
        for _ in range(20):
            pivots = 0
            while pivots < 2 * n + 10:
                x = self.inverse.dot(b[self.basis])  # on small arrays, dot takes half the time of @
                slack = self.a.dot(x) - b
                slack[self.basis] = 0
                if slack[entering := slack.argmin()] >= -TOLERANCE:
                    break
                if not self._pivot(int(entering)):
                    return None
                pivots += 1
            if not pivots:
                return self._solution(x)
            if not self._start_from(self.basis):  # a fresh inverse, free of the updates' rounding error
                return None
        return None

    def _start_from(self, basis: Indices) -> bool:
        *_, inverse, singular = dgesv(self.a[basis], self.a[self.m : -len(basis)])  # times the identity
        self.basis, self.inverse = basis, inverse
        weights = self.c.dot(self.inverse)
        self._trace = 1e-14 * (heaviest := weights.max())
        return not singular and abs(inverse).max() < 1e10 and weights.min() >= -TOLERANCE * heaviest

    def _pivot(self, entering: int) -> bool:
        weights, change = self.c.dot(self.inverse), self.a[entering].dot(self.inverse)
        # The row whose weight runs out first leaves. Of rows with no weight, the largest pivot wins.
        rates = change / np.maximum(weights, self._trace)
        leaving = rates.argmax()
        pivot = change[leaving]
        if pivot <= 0 or not pivot**2 > TOLERANCE**2 * change.dot(change):
            return False
        change[leaving] -= 1
        column = self.inverse[:, leaving].copy()  # dger adds a multiple of an outer product, in place
        self.inverse = dger(-1 / pivot, column, change, a=self.inverse, overwrite_a=True)
        self.basis[leaving] = entering
        return True

    def _solution(self, x: Array) -> tuple[Array, Array] | None:
        in_basis = self.c @ self.inverse
        in_basis += (self.c - in_basis @ self.a[self.basis]) @ self.inverse  # one step of refinement
        if self.basis.max() >= self.m or in_basis.min() <= (-1e-12 if self.ties else 1e-12) * in_basis.max():
            return None
        weights = np.zeros(self.m)
        weights[self.basis] = np.maximum(in_basis, 0)
        return x, weights
