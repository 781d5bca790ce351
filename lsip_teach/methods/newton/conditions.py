"""The optimality conditions at a guess of the active indices, and one Newton step on them."""

import numpy as np
from scipy.linalg.lapack import dgecon, dgetrf, dgetrs

from ...checking.feasibility import is_moderate
from ...model.cuts import BOUND
from ...model.measure import Measure
from ...model.numbers import EPS, Array
from ...model.problem import Problem
from ...model.rounding import NEARLY, TINY
from .contacts import Contacts, NoProgress, moved
from .derivatives import Derivatives, Windows, cross_terms, windows_at

SINGULAR = 1e14  # a condition number of the scaled Jacobian that leaves no digits to steer by


class Conditions:
    """Σ y a(t) = c; no slack at any contact; and no slope along a free coordinate of a contact.

    The unknowns are x, the weights y, and those coordinates: as many as there are equations.
    A coordinate is free unless it is on a face of its box, and the slack rises inward from there.
    """

    def __init__(self, problem: Problem, x: Array, contacts: Contacts, last: Windows | None = None) -> None:
        if not is_moderate(problem, x):
            raise NoProgress("The point is so huge that rounding error hides its slack")
        self.problem, self.x, self.contacts = problem, x, contacts
        cuts, y = contacts.cuts, contacts.weights
        windows = self._windows = windows_at(problem, contacts, x, last)
        lines = contact, _ = windows.contact, windows.axis
        t = cuts.coordinates[lines]
        along = self._along = Derivatives(windows, t, x)
        outward = 1.0 * (t == contacts.highs[lines]) - (t == contacts.lows[lines])
        free = self._free = (outward == 0) | (windows.smooth & (outward * along.slope > along.noise))
        if len(rough := contact[free & ~windows.smooth]):
            raise NoProgress(f"The slack has a kink, or is noisy, at {problem.describe(cuts, rough[0])}")
        self.values = np.concatenate([y @ cuts.a - problem.c, cuts.slack(x), along.slope[free]])

        # Equations and unknowns in natural units, so that sizes can be compared.
        unit, entries, misses = np.maximum(problem.unit, abs(x)), abs(cuts.a), abs(self.values)
        terms = np.maximum(entries @ unit + abs(cuts.b), TINY)
        cost = abs(problem.c) @ unit or 1.0
        own, reach = contact[free], windows.reach[free]
        self._sizes = np.concatenate([cost / unit, terms, terms[own] / reach])
        self._units = np.concatenate([unit, cost / terms, reach])
        self.residual = float((misses / self._sizes).max())

        sums = abs(y) @ (entries * problem.unit).max(axis=1) / problem.unit
        from_t = abs(y[contact] * t) @ abs(along.of_a)
        slopes = (along.noise + EPS * abs(t * along.curvature))[free]
        noise = np.concatenate([EPS * (sums + from_t), cuts.rounding(x), slopes])
        # The residual in units of its own rounding error, which is 0 where all terms vanish.
        self.excess = float((misses / (noise + NEARLY * EPS * self._sizes)).max())

    def jacobian(self) -> Array:
        """Return the derivatives of the three groups of equations by x, y and t."""
        problem, contacts, along, free = self.problem, self.contacts, self._along, self._free
        a, of_a, own = contacts.cuts.a, along.of_a[free], self._windows.contact[free]
        x, y, t = slice(problem.n), slice(problem.n, problem.n + len(a)), slice(problem.n + len(a), None)
        matrix, each = np.zeros((len(self.values), len(self.values))), np.arange(len(own))
        matrix[x, y], matrix[x, t] = a.T, of_a.T * contacts.weights[own]
        matrix[y, x], matrix[y, t][own, each] = a, along.slope[free]
        matrix[t, x], matrix[t, t][each, each] = of_a, along.curvature[free]
        if self._windows.crossing:
            matrix[t, t] += cross_terms(problem, contacts, self.x, self._windows, free)
        return matrix

    def newton_step(self) -> "Conditions":
        """Solve the linearized equations, and return the conditions at the new point."""
        problem, contacts, windows, free = self.problem, self.contacts, self._windows, self._free
        matrix = self.jacobian() / self._sizes[:, None] * self._units
        change, cuts = _solved(matrix, -self.values / self._sizes) * self._units, contacts.cuts
        dx, dy, dt = change[: problem.n], change[problem.n :][: len(cuts)], change[problem.n + len(cuts) :]
        x, y, t = self.x + dx, contacts.weights + dy, cuts.coordinates.copy()
        held = cuts.coordinates[cuts.family == BOUND, 0].astype(int)
        x[held] = self.x[held]  # exactly on their bounds
        t[windows.contact[free], windows.axis[free]] += dt
        cuts = moved(problem, cuts, np.minimum(np.maximum(t, contacts.lows), contacts.highs))
        problem.work.slacks += len(cuts)
        return Conditions(problem, x, Contacts(cuts, y, contacts.lows, contacts.highs), windows)

    def measure(self) -> Measure:
        """Return the weights as a measure, which is a dual solution once the conditions hold."""
        return Measure(self.contacts.cuts, self.contacts.weights)


def _solved(matrix: Array, right: Array) -> Array:
    factors, pivots, _ = dgetrf(matrix)
    if not dgecon(factors, abs(matrix).sum(axis=0).max())[0] > 1 / SINGULAR:
        raise NoProgress(
            "Newton's equations are singular: the guess is wrong, a contact is flat, "
            "or the solution is not unique"
        )
    return dgetrs(factors, pivots, right)[0]
