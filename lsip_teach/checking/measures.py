"""What a measure shows by itself: that its rows add up to c, or to a contradiction."""

import numpy as np

from ..model.cuts import Cuts
from ..model.measure import Measure
from ..model.numbers import EPS, Array
from ..model.problem import Problem
from ..model.rounding import NEGLIGIBLE, rounding_limit


def from_rounding_t(problem: Problem, rows: Cuts) -> Array:
    """Return how much each entry of a and b can grow if t moves by a few floats."""
    return problem.sizes_near(rows, 8 * EPS) - abs(np.column_stack([rows.a, rows.b]))


def contradicts(problem: Problem, dual: Measure) -> bool:
    """Say whether the measure adds the constraints up to 0 >= something clearly positive."""
    weights, rows, zero = dual.support_weights, dual.support, np.zeros(problem.n)
    if dual.value <= 0 or not combines_to(problem, dual, zero):
        return False
    miss, from_t = abs(weights @ rows.a), weights @ from_rounding_t(problem, rows)
    noise = weights @ rows.rounding(zero, rounding_limit(problem.n)) + 8 * from_t[-1]
    # A tiny entry that nothing cancels could be used by a huge x, unless it is only the rounding of t.
    cancels = (miss <= weights @ abs(rows.a) / 2 + from_t[:-1]).all()
    return bool(cancels and dual.value > noise + 16 * miss @ problem.unit)


def combines_to(problem: Problem, dual: Measure, target: Array, entrywise: bool = False) -> bool:
    """Say whether Σ y(t) a(t) equals the target, to rounding error."""
    weights, a = dual.support_weights, dual.support.a * problem.unit
    sizes = weights @ (abs(a) if entrywise else abs(a).max(axis=1))
    miss = abs(weights @ a - target * problem.unit)
    if (miss > rounding_limit(problem.n) * EPS * sizes).any():
        return False
    # Nor may a small entry be missed altogether, in case its variable is larger than `unit` suggests.
    # In a fit it cannot be: the error would be large where that basis function is.
    if problem.signs or (miss <= NEGLIGIBLE * (weights @ abs(a))).all():
        return True
    return bool(
        (miss <= NEGLIGIBLE * weights @ problem.sizes_near(dual.support)[:, :-1] * problem.unit).all()
    )


def evaluated_afresh(problem: Problem, dual: Measure) -> Measure:
    """Rebuild a measure from its indices and weights alone, trusting none of the rows that came with it."""
    family, bounds = dual.support.family, problem.bound_cuts
    atoms = (family >= 0) & (family < len(problem.families))
    rows = problem.afresh(dual.support) + bounds
    on_bounds = np.maximum(np.sign(bounds.a) @ dual.bound_weights, 0)
    on_written_rows = np.append((dual.support_weights / dual.support.scale)[atoms], on_bounds)
    return Measure(rows, on_written_rows * rows.scale)
