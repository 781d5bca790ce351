"""The zeros of a slack function: where they are, their orders, and the columns that they give to B."""

from collections.abc import Callable
from math import factorial
from typing import NamedTuple, cast

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import NDArray

from ...model.cuts import FINITE_KINDS, MIRRORED, Cuts
from ...model.family import Family, Grid
from ...model.index_sets import Box
from ...model.numbers import Array, show
from ...model.problem import Problem
from ...model.rounding import rounding_limit
from ...search.taylor import LocalModel

MAX_ORDER = 12
Roots = NDArray[np.inexact]  # real or complex


class ActiveIndex(NamedTuple):
    """An active constraint. Its `degree` is one less than the order of the slack's zero: 1 at a tangency.

    A bound has the family -1, a row of A_ub -3 and one of A_eq -4; the point is then its number.
    If the slack is zero on a whole stretch, the point is in its middle and the degree is inf.
    """

    family: int
    point: float | tuple[float, ...]
    degree: float


class Zero(NamedTuple):
    """An active index with its columns of B, their names, and copies scaled for a fair test of rank."""

    active: ActiveIndex
    columns: Array  # one in each row
    names: list[str]
    scaled: Array


def zeros_of_slack(problem: Problem, x: Array, minima: Cuts, tol: float) -> list[Zero]:
    """Find the active constraints, whose slack is at most `tolerances`, given the slack's local minima."""
    zeros = []
    for family in problem.families:
        for grid in family.grids:
            if grid.axes:
                zeros += _zeros_on_interval(problem, x, family, grid, minima, tol)
            else:
                zeros += _isolated_zeros(problem, x, grid.cuts, tol)
    zeros += _isolated_zeros(problem, x, problem.bound_cuts[problem.bound_cuts.family != MIRRORED], tol)
    return list({(zero.active, zero.columns.tobytes()): zero for zero in zeros}.values())  # pieces overlap


def tolerances(problem: Problem, x: Array, cuts: Cuts, tol: float) -> Array:
    """Return the size below which each of these slacks counts as zero.

    On an interval that is a fraction of the slack curve's height; elsewhere, of the row's natural size.
    """
    scale = abs(cuts.a) @ problem.unit
    for family in problem.families:
        heights = [abs(grid.cuts.slack(x)).max() for grid in family.grids if grid.axes]
        if heights:
            scale[cuts.family == family.number] = max(heights)
    return tol * scale + cuts.rounding(x, rounding_limit(problem.n))


def _isolated_zeros(problem: Problem, x: Array, cuts: Cuts, tol: float) -> list[Zero]:
    cuts = cuts[cuts.slack(x) <= tolerances(problem, x, cuts, tol)]
    return [_plain(problem, cuts[k], cuts.point(k), degree=0) for k in range(len(cuts))]


def _plain(problem: Problem, cuts: Cuts, t: float | tuple[float, ...], degree: float) -> Zero:
    """A zero whose columns are rows a(t), with no derivatives."""
    sizes = abs(cuts.a * problem.unit).max(axis=1, keepdims=True)
    names = [FINITE_KINDS.get(cuts.family[0]) or f"a({show(point, 3)})" for point in cuts.points]
    index = ActiveIndex(int(cuts.family[0]), t, degree)
    return Zero(index, cuts.as_written().a, names, cuts.a / np.where(sizes > 0, sizes, 1))


def _zeros_on_interval(
    problem: Problem, x: Array, family: Family, grid: Grid, minima: Cuts, tol: float
) -> list[Zero]:
    """Find one zero in each stretch over which the slack stays within the tolerance."""
    box = cast(Box, grid.piece)
    inside = box.contains(minima.coordinates[:, : family.over.dimension])
    cuts = grid.cuts + minima[(minima.family == family.number) & inside]
    cuts = cuts[cuts.coordinates[:, box.free.argmax()].argsort(kind="stable")]
    slack, allowed = cuts.slack(x), tolerances(problem, x, cuts, tol)
    low = np.flatnonzero(slack <= allowed)
    zeros = []
    for stretch in np.split(low, np.flatnonzero(np.diff(low) > 1) + 1) if len(low) else []:
        middle = stretch[len(stretch) // 4 : len(stretch) - len(stretch) // 4]
        if len(middle) > 8 and np.ptp(slack[middle]) <= 8 * cuts[middle].rounding(x).max():
            sample = cuts[np.unique(np.linspace(stretch[0], stretch[-1], 4 * problem.n + 1).astype(int))]
            halfway = family.cuts(sample.coordinates[[0, -1], : family.over.dimension].mean(0, keepdims=True))
            zeros.append(_plain(problem, sample, halfway.point(0), np.inf))
        else:
            zeros.append(_zero_in(problem, x, family, box, cuts[stretch], allowed[stretch[0]]))
    return zeros


def _zero_in(problem: Problem, x: Array, family: Family, box: Box, stretch: Cuts, allowed: float) -> Zero:
    """Describe the zero in a stretch of indices over which the slack is at most `allowed`."""

    def rows(t: Array) -> Cuts:
        return family.cuts(box.embed(t))

    along = stretch.coordinates[:, box.free.argmax()]
    (lo,), (hi,) = box.span.window(np.array([t := along[np.argmin(stretch.slack(x))]]))
    ends, width = np.intersect1d(along, [lo, hi]), np.ptp(along)
    a = LocalModel(lambda points: rows(points).a * problem.unit, t, lo, hi)
    b = LocalModel(lambda points: rows(points).b[:, None], t, lo, hi, least_size=a.size)
    if a.holds_across(width) and b.holds_across(width):
        of_a = a.taylor(t, MAX_ORDER + 1)
        of_b = b.taylor(t, len(of_a))[:, 0] * (a.radius / b.radius) ** np.arange(len(of_a))
        span = (along[[0, -1]] - t) / a.radius
        roots = _cluster(of_a @ (x / problem.unit) - of_b, allowed, span, interior=not len(ends))
        order, scaled = len(roots), _remainders(of_a, roots)
        centre = t + a.radius * roots.real.mean()  # values alone place a tangency to only half the digits
        t = ends[np.argmin(abs(ends - t))] if order % 2 else np.clip(centre, lo, hi)
    else:
        order = _order_at_kink(rows, x, t, lo, hi, width)
        if order > 1 and not a.smooth:
            raise ValueError(
                f"a(t) of {family.name} is not smooth at the tangency t = {show(t)}; "
                "split the interval there with Union."
            )
        scaled = a.taylor(t, order)
    at_t = rows(np.array([[t]]))
    scaled = (scaled / problem.unit if order > 1 else at_t.a) / (a.size or 1.0)
    if problem.written:  # B shows the user's own rows
        a = LocalModel(lambda points: rows(points).as_written().a * problem.unit, t, lo, hi)
    factors = np.array([factorial(k) / a.radius**k for k in range(order)])
    columns = a.taylor(t, order) / problem.unit * factors[:, None]
    columns[0] = at_t.as_written().a[0]
    names = [f"a{'′' * k}({show(at_t.points.round(12), 3)})" for k in range(order)]
    return Zero(ActiveIndex(family.number, at_t.point(0), order - 1), columns, names, scaled)


def _cluster(series: Array, allowed: float, span: Array, interior: bool) -> Roots:
    """Return the roots of the slack's Taylor series that the tolerance cannot tell from one zero at 0."""
    roots = np.roots(series[::-1])
    roots = roots[np.argsort(abs(roots - span.mean()))]
    # Count those in the span; but no fewer than the order of the term that first reaches the tolerance.
    growth = (abs(series[1:]) / max(allowed, 1e-150)) ** (1 / np.arange(1, len(series)))
    in_span = abs(roots - span.mean()) <= 0.6 * np.ptp(span)
    order = int(max(1 + np.argmax(growth), in_span.sum()))
    if order % 2 and (interior or (order < len(roots) and roots[:order].imag.sum())):
        order += 1  # the slack does not change sign, and complex roots come in pairs
    return roots[:order] if order <= len(roots) else np.zeros(order)


def _remainders(series: Array, roots: Roots) -> Array:
    """Divide each column's Taylor series by the polynomial with these roots.

    In floating point a multiple zero is a cluster of simple ones, perhaps complex. A direction keeps them
    all if it is orthogonal to the remainders, which for an exact multiple zero are the first Taylor terms.
    """
    divisor = polynomial.polyfromroots(roots).real
    series = series.copy()
    for k in range(len(series) - 1, len(roots) - 1, -1):
        series[k - len(roots) : k + 1] -= np.outer(divisor, series[k])
    return series[: len(roots)]


def _order_at_kink(
    rows: Callable[[Array], Cuts], x: Array, t: float, lo: float, hi: float, width: float
) -> int:
    """If the slack grows like |τ - t|^q on its flatter side, return q rounded up."""
    order = 1
    for step in max(1e-4 * (hi - lo), width / 2) * np.array([-1, 1]):
        if lo <= t + 2 * step <= hi:
            at, near, far = rows(t + step * np.arange(3)[:, None]).slack(x)
            if far > near > at:
                order = max(order, int(np.ceil(np.log2((far - at) / (near - at)) - 0.1)))
    return min(order, MAX_ORDER)
