"""Chebyshev approximation as a semi-infinite program."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .bases import FunctionBasis, PolynomialBasis
from .complex_fit import ComplexFitProblem
from .complex_values import ComplexFunction, is_complex
from .cuts import Cuts
from .derived import Derived
from .family import Constraint, Family
from .functions import UserFunction, is_table
from .index_sets import IndexSet, Over, Points, as_index_set, grid_points
from .numbers import Array, Function
from .problem import Problem
from .rounding import Rows
from .side_conditions import FitWithConditions, SubjectTo
from .weighted import refuse_growth, where_polynomials_live


class ChebyshevProblem(Problem):
    """Minimize h subject to -h <= w(t)·(f(t) - p(t)) <= h, in the variables x = (h, coefficients of p).

    Family 0 says that the error is at most h, and family 1 that it is at least -h.
    """

    signs = (1, -1)

    def __init__(
        self,
        f: Function | ArrayLike,
        over: IndexSet,
        basis: PolynomialBasis | FunctionBasis,
        weight: Function | float | None,
    ) -> None:
        self.over, self.basis = over, basis
        self.target = UserFunction(f, "The target f(t)", over, of_repeats=max)
        self.lowest_target = None  # data may have several values at one t, and only the extremes matter
        if isinstance(over, Points) and is_table(f, 1):
            self.lowest_target = UserFunction(f, "The target f(t)", over, of_repeats=min)
        self.weight = UserFunction(1.0 if weight is None else weight, "The weight w(t)", over)
        self._weighted = weight is not None
        families = [self._side(+1, "error ≤ h"), self._side(-1, "error ≥ −h")]
        super().__init__(np.append(1.0, np.zeros(basis.size)), families)

    def error(self, x: ArrayLike, t: ArrayLike) -> Array:
        """Return the weighted error w(t)·(f(t) - p(t)) of the approximation with coefficients x[1:]."""
        return -self.slack(self.without_level(self.vector(x)), t)

    def slack_on_grid(self, x: Array, axes: list[Array], family: int) -> Array:
        """Return the slacks h ∓ error on a grid, without forming its rows."""
        points = grid_points(axes)
        self.work.slacks += len(points)
        weight = self.signs[family] * (self.weight(points)[:, 0] if self._weighted else 1.0)
        return x[0] - weight * (self.target(points)[:, 0] - self.basis.on_grid(x[1:], axes))

    def with_index_set(self, family: int, over: IndexSet) -> Problem:
        """Return the fit over another set, which both families share."""
        return ChebyshevProblem(self.target.given, over, self.basis, self.weight.given)

    def rows_of_side(self, sign: int, points: Array) -> tuple[Array, Array]:
        """Return the rows of h + sign·w·p >= sign·w·f."""
        weight = sign * self.weight(points) if self._weighted else float(sign)
        a = np.empty((len(points), self.basis.size + 1), order="F")
        a[:, 0] = 1
        np.multiply(weight, self.basis(points), out=a[:, 1:])
        b = weight * self.target(points)
        if self.lowest_target is not None:
            b = np.maximum(b, weight * self.lowest_target(points))
        return a, b[:, 0]

    def _side(self, sign: int, name: str) -> Constraint:
        def rows(*t: Array) -> tuple[Array, Array]:
            return self.rows_of_side(sign, np.column_stack(t))

        return Derived(lambda *t: rows(*t)[0], lambda *t: rows(*t)[1], self.over, name, source=(self, sign))

    def _make_families(self) -> tuple[Family, ...]:
        above = _Side(self.constraints[0], partial(self.rows_of_side, +1), 0, self.n, None)
        mirror = above if self.lowest_target is None else None
        return above, _Side(self.constraints[1], partial(self.rows_of_side, -1), 1, self.n, mirror)


class _Side(Family):
    """One of the two families. Given the `first`, it gets its grids by changing signs in those."""

    def __init__(
        self, constraint: Constraint, rows: Rows, number: int, variables: int, first: Family | None
    ) -> None:
        self.rows, self._first = rows, first
        super().__init__(constraint, number, variables)
        refuse_growth(self.over)

    def _read(self, constraint: Constraint, variables: int) -> tuple[Rows, str]:
        return self.rows, "The target, the weight or a basis function"

    def measured_cuts(self, points: Array) -> Cuts:
        return self.cuts(points)  # no row of a fit vanishes: each has the term h

    def _survey(self, variables: int) -> None:
        if (first := self._first) is None or self.over.tails:
            return super()._survey(variables)
        self.grids = [
            replace(each, cuts=with_signs(each.cuts, -np.ones(len(each.cuts)))) for each in first.grids
        ]
        self.largest_a, self.largest_b = first.largest_a, first.largest_b


def with_signs(cuts: Cuts, signs: Array) -> Cuts:
    """Turn rows of family 0 into those of family 1 at the same indices, where the sign is -1."""
    a = cuts.a * signs[:, None]
    a[:, 0] = 1
    return replace(cuts, family=(signs < 0).astype(int), a=a, b=signs * cuts.b)


def chebyshev_problem(
    f: Function | ArrayLike,
    over: Over,
    degree: int | Sequence[int] | None = None,
    basis: Sequence[Function | complex] | None = None,
    weight: Any = None,
    *,
    subject_to: SubjectTo | None = None,
) -> Any:
    """Write the best uniform approximation of f as a `Problem`.

    ``x[0]`` is the error h and ``x[1:]`` are the coefficients. Family 0 says w·(f - p) <= h,
    and family 1 says w·(f - p) >= -h. With complex values there is one family, whose indices are
    pairs (t, θ): it says Re(exp(-iθ)·w·(f - p)) <= h. The families of side conditions come last.

    Parameters
    ----------
    f : callable or array_like
        The target; over `Points`, it may be an array with one value for each point.
    over : index set
        Where the error counts. If it is unbounded, the weighted target and basis must have finite limits.
    degree : int or tuple, optional
        Approximate by polynomials of this total degree; or, for a tuple, of these degrees in each variable.
        Their basis is the Chebyshev polynomials T0, T1, ... scaled to the smallest box around `over`,
        not the powers of t; on an unbounded set, to the part where the weight lets them matter.
    basis : list of callables, optional
        Approximate by combinations of these instead. A number stands for a constant function.
    weight : callable, optional
        The factor w(t) on the error.
    subject_to : callable, optional
        Side conditions, as for `minimax`.

    Returns
    -------
    Problem
    """
    over = as_index_set(over)
    if (degree is None) == (basis is None):
        raise ValueError("Give exactly one of degree= (for polynomials) and basis= (a list of functions).")
    polynomials = None
    if degree is not None:
        polynomials = PolynomialBasis(degree, where_polynomials_live(over, weight, degree))
    try:
        fit: Any = ChebyshevProblem(f, over, polynomials or FunctionBasis(basis, over), weight)
    except ValueError:
        if not is_complex([f, weight, *(basis or ())], over):
            raise
        fit = None
    fit = fit or ComplexFitProblem(
        f, over, polynomials or FunctionBasis(basis, over, ComplexFunction), weight
    )
    return fit if subject_to is None else FitWithConditions(fit, subject_to)
