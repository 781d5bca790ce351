"""The revised simplex method on the dual, for any source of violated constraints."""

from collections.abc import Callable, Iterator

import numpy as np

from ...model.cuts import SPHERE, Cuts
from ...model.damping import show_slack
from ...model.measure import Measure
from ...model.numbers import Array, show
from ...model.problem import Problem
from ...model.step import Step
from .basis import Basis
from .convex_problem import ConvexProblem
from .sphere import Sphere

PSEUDOCODE = {
    "start": "Take a first basis from the tangents of an enclosing sphere.",
    "solve": "Solve Ax = b for the vertex, and Aᵀy = c for the weights.",
    "price": "Price: find the constraint with the lowest slack at x.",
    "stop": "Stop if that slack is not negative, and the sphere has no weight.",
    "ratio": "Solve Aᵀu = a for it. It replaces the row with the least y/u, for u > 0. Go to 2.",
}
CLOSE, SLIGHT = 1e-7, 1e-3  # as fractions of the radius, or of the total weight

Priced = tuple[Cuts, dict[str, float]]  # a vertex's violated constraints, worst first; and numbers to record
Pricing = Callable[[Array], Priced]
AnyProblem = Problem | ConvexProblem


def pivots(
    problem: AnyProblem,
    basis: Basis,
    sphere: Sphere,
    price: Pricing,
) -> Iterator[Step]:
    """Yield simplex steps from a basis. `price` finds violated constraints."""
    while True:
        x, y = basis.vertex(), basis.measure()  # A x = b, and Aᵀy = c
        yield _solved(problem, basis, x, y)
        share = _sphere_share(y, basis.unit)  # of the weight
        entering, numbers = _entering(basis, sphere, x, share, price)
        yield _priced(problem, basis, x, entering, numbers)
        if not len(entering):
            if not share:
                return  # x is feasible, and y proves that it is optimal
            sphere.enlarge(basis)
            continue
        u = basis.coordinates(entering.a[0])  # Aᵀu = a(t)
        leaving = basis.ratio_test(u)
        if leaving is None:  # the weights can grow for ever, and the value with them
            yield _contradicted(basis, entering, u)
            sphere.enlarge(basis)  # reached only if the sphere is part of the conflict
            continue
        yield _compared(problem, basis, x, entering, leaving, u)
        basis.swap(leaving, entering)


def _entering(basis: Basis, sphere: Sphere, x: Array, share: float, price: Pricing) -> Priced:
    """Choose one violated constraint, or none if there is no more to learn."""
    excess = sphere.excess(x)
    if excess > (1 if sphere.given else 1e3):  # so far out, a user's f may overflow
        return sphere.facing(x), {}
    violated, numbers = price(x)
    violated = violated[~basis.holds(violated)]  # only rounding can violate a row
    reach = abs(violated.a[:, : len(sphere.unit)]) @ sphere.unit * sphere.radius
    depth = (-violated.slack(x) / (reach + 1e-150)).max(initial=0)
    if share > SLIGHT and depth < CLOSE:  # x is as good as this sphere allows
        violated = violated[:0]
    if sphere.given and excess > (max(depth, SLIGHT) if len(violated) else CLOSE):
        return sphere.facing(x), numbers
    if share and excess > SLIGHT and not len(violated):
        return sphere.facing(x), numbers
    return violated[:1], numbers


def _sphere_share(y: Measure, unit: Array) -> float:
    """Return the sphere's part of the weights, or 0 if that is rounding error."""
    sizes = y.support_weights * abs(y.support.a * unit).max(axis=1, initial=0)
    share = float(sizes[y.support.family == SPHERE].sum() / (sizes.sum() or 1.0))
    return share if share > 1e-14 else 0.0


def _solved(problem: AnyProblem, basis: Basis, x: Array, y: Measure) -> Step:
    note = f"The vertex is x = {problem.show(x, 5)}"
    if isinstance(problem, Problem):
        note += f", and the weights have the value {show(problem.objective(x), 9)}"
    return Step(x, f"{note}.", "solve", basis.rows, dual=y, ends_iteration=False)


def _priced(problem: AnyProblem, basis: Basis, x: Array, entering: Cuts, numbers: dict[str, float]) -> Step:
    note = "Nothing is violated by enough to matter."
    if len(entering):
        note = f"Let {problem.describe(entering, 0)} enter: its slack is {show_slack(problem, entering, x)}."
    return Step(x, note, "price", basis.rows, chosen=entering, numbers=numbers)


def _compared(problem: AnyProblem, basis: Basis, x: Array, entering: Cuts, leaving: int, u: Array) -> Step:
    theta = max(basis.coordinates(basis.c)[leaving] / u[leaving], 0) / entering.scale[0]
    note = (
        f"At θ = {show(theta, 3)} the weight runs out in row {leaving + 1}, "
        f"so {problem.describe(basis.rows, leaving)} leaves."
    )
    numbers = {"leaving": leaving, "theta": theta}
    return Step(x, note, "ratio", basis.rows, entering, ends_iteration=False, numbers=numbers)


def _contradicted(basis: Basis, entering: Cuts, u: Array) -> Step:
    conflict = Measure(basis.rows + entering, np.append(np.maximum(-u, 0), 1))
    note = "No weight runs out, so these constraints contradict each other."
    return Step(None, note, "ratio", basis.rows, dual=conflict)
