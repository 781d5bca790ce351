"""`minimax`: best uniform approximation, returned as a function."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.typing import ArrayLike

from .checking.result import Result
from .model.bases import PolynomialBasis
from .model.chebyshev import chebyshev_problem
from .model.index_sets import Over
from .model.numbers import Array, Function, real_array, show
from .model.problem import Problem
from .model.side_conditions import FitWithConditions, SubjectTo, without_conditions
from .model.tables import html_table
from .search.minima import slack_minima
from .solving import solve


class Fit:
    """An approximation p. Call it like the target: ``fit(0.5)``, ``fit(t)`` or ``fit(u, v)``.

    Its values are complex if its basis is.

    Attributes
    ----------
    coefficients : ndarray
        The real multiples of the basis functions. With ``degree=`` these are scaled Chebyshev polynomials;
        for powers of t, use ``fit.polynomial().convert(kind=np.polynomial.Polynomial)``.
    error : float
        The largest weighted error of this approximation that the search found, rounded up by the
        noise in evaluating it.
    lower : float
        No approximation from the same basis that meets the side conditions has a smaller error than this.
    result : Result
        The run that found it.
    proof : Proof or None
        With ``prove=True``, the same as ``result.proof``.
    """

    def __init__(self, problem: Problem, result: Result) -> None:
        self._problem, self.result, self.proof = without_conditions(problem), result, result.proof
        self.lower = max(0.0, result.lower)
        # A run that did not finish may have passed a better point than its last.
        points = [result.x] if result.status == "optimal" or result.best is None else [result.x, result.best]
        points = points if self._problem is problem else points[-1:]  # the last iterate may break a condition
        self.error, x = min(((_largest_error(self._problem, x), x) for x in points), key=lambda pair: pair[0])
        self.coefficients = x[1:]

    def __call__(self, *t: ArrayLike) -> Any:
        dimension = self._problem.over.dimension
        if len(t) != dimension:
            raise TypeError(f"This fit takes {dimension} argument(s), one for each coordinate, not {len(t)}.")
        coordinates = np.broadcast_arrays(*(real_array(each, "t") for each in t))
        points = np.column_stack([each.ravel() for each in coordinates])
        values = (self._problem.basis(points) @ self.coefficients).reshape(coordinates[0].shape)
        return values if values.ndim else values.item()

    def polynomial(self) -> Chebyshev:
        """Return a fit in one variable, made with ``degree=``, as a ``numpy.polynomial.Chebyshev``."""
        basis = self._problem.basis
        if not isinstance(basis, PolynomialBasis) or self._problem.over.dimension != 1:
            raise ValueError("Only a fit in one variable, made with degree=, converts to a NumPy polynomial.")
        return Chebyshev(self.coefficients, domain=basis.middle + basis.half * np.array([-1, 1]))

    def _rows(self) -> list[tuple[str, str]]:
        return [
            ("status", self.result.status),
            ("message", self.result.message),
            ("error", show(self.error, 12)),
            ("lower", show(self.lower, 12)),
            ("coefficients", show(self.coefficients, 8)),
            *([("proof", f"{self.proof.status}. {self.proof.message}")] if self.proof else []),
        ]

    def __repr__(self) -> str:
        return "\n".join(f"{name:>12}: {text}" for name, text in self._rows())

    def _repr_html_(self) -> str:
        return html_table(self._rows())


def _largest_error(problem: Problem, x: Array) -> float:
    x = problem.without_level(x)
    worst = slack_minima(problem, x)[0]
    return max(0.0, float(worst.rounding(x)[0] - worst.slack(x)[0]))


def minimax(
    f: Function | ArrayLike,
    over: Over,
    degree: int | Sequence[int] | None = None,
    basis: Sequence[Function | complex] | None = None,
    weight: Function | ArrayLike | None = None,
    *,
    subject_to: SubjectTo | None = None,
    **options: Any,
) -> Fit:
    """Find the approximation p that minimizes the largest of the errors ``abs(w(t) * (f(t) - p(t)))``.

    Warns if the run does not end "optimal"; the fit's `error` and `lower` hold all the same.

    The target, the basis and the weight may have complex values. The coefficients are still real,
    and the error is a modulus; for a complex coefficient, list a function g and 1j·g.

    Parameters
    ----------
    f : callable or array_like
        The target; over `Points`, it may be an array with one value for each point.
    over : index set
        Where the error counts. If it is unbounded, the weighted target and basis must have finite limits.
    degree : int or tuple, optional
        Approximate by polynomials of this total degree; or, for a tuple, of these degrees in each variable.
    basis : list of callables, optional
        Approximate by combinations of these instead.
    weight : callable, optional
        The factor w(t) on the error.
    subject_to : callable, optional
        Takes the unknown p and returns a side condition or a list of them; see the notes.
        If none of the approximations meets them, a ValueError names those that conflict.
    **options
        Passed to `solve`; ``prove=True`` proves the error and its lower bound.

    Returns
    -------
    Fit

    Notes
    -----
    A side condition compares two sides by ``==``, ``>=`` or ``<=``, and is linear in p:

    - ``p(0) == 1``, ``p(0) == p(1)`` or ``p([0, 1]) <= [2, 3]`` holds at points.
    - ``p >= 0``, ``p >= np.exp`` or ``abs(p - np.exp) <= 0.1`` holds on all of `over`,
      and ``p.on(1, 2) >= 0`` on another set.
    - ``p.deriv() >= 0`` and ``p.deriv(2)(0) == 0`` use derivatives; in several variables, give ``axis=``.
      A listed basis must then be built from arithmetic and NumPy's elementary functions,
      or consist of NumPy's polynomials or SciPy's splines.
    - With complex values, compare by ``==``, or bound ``p.real``, ``p.imag`` or ``abs(p)``.

    Examples
    --------
    >>> import numpy as np, lsip_teach as lt
    >>> fit = lt.minimax(np.abs, over=(-1, 1), degree=2)
    >>> round(fit.error, 8), round(fit(0.5), 8)
    (0.125, 0.375)
    >>> rising = lt.minimax(np.abs, (-1, 1), 2, subject_to=lambda p: [p(1) == 1, p.deriv() >= 0])
    >>> round(rising.error, 6)
    0.571429
    >>> taps = [lambda w, k=k: np.exp(-1j * k * w) for k in range(8)]
    >>> delay = lt.minimax(lambda w: np.exp(-3.25j * w), (0, 2), basis=taps)
    >>> round(delay.error, 6)
    0.0032
    """
    problem = chebyshev_problem(f, over, degree, basis, weight, subject_to=subject_to)
    by_default = options.keys() <= {"tol", "max_iterations", "prove", "max_boxes", "max_seconds"}
    if by_default and problem.over.dimension == 1 and problem.n <= 64:
        # A small LP is so cheap that a denser first working set pays: it saves a round of searching.
        count = 8 * problem.basis.size + 1
        options["start"] = {family.number: family.over.spread(count) for family in problem.families}
    if by_default and subject_to is not None:  # if a condition alone sets the error, many fits tie
        options["select"] = "nearest"
    result = solve(problem, **options)
    if isinstance(problem, FitWithConditions) and result.best is None:
        raise ValueError(problem.why_unmet(result.dual.support if result.status == "infeasible" else None))
    if np.isnan(result.x).any():
        raise ValueError(f"No approximation was found. {result.message}")
    if result.status != "optimal":
        warnings.warn(f"This fit may not be the best. {result.message}", stacklevel=2)
    return Fit(result.problem, result)  # a proof may have shown it where to look
