"""Between the problem as the user states it and the standard form that methods and checks work on."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from .cuts import BOUND, EQUATION, MIRRORED, Cuts
from .measure import Measure
from .numbers import EPS, Array, show
from .problem import Problem
from .reduced import ReducedProblem
from .rounding import rounding_limit
from .step import Step


def translation_of(problem: Problem) -> "Translation":
    """Return a problem's translation. It is kept, so that a method and its checks share their searches."""
    known = vars(problem).get("_translation")
    if known is None or known.stated is not problem:
        known = (Elimination if (problem.bound_cuts.family < BOUND).any() else Translation)(problem)
        vars(problem)["_translation"] = known
    return known


class Translation:
    """For a problem whose rows are at most rescaled: `..._in` leads to `standard`, and `..._out` back."""

    def __init__(self, stated: Problem) -> None:
        self.stated, self.standard = stated, stated.balanced

    def point_in(self, x: Array, must_hold: str = "") -> Array:
        """Translate a point. Give it a name if it must satisfy the equations, rather than be moved there."""
        return x

    def missed_equation(self, x: Array) -> int | None:
        """Return the first equation that x misses by more than rounding error, if there is one."""
        return None

    def point_out(self, z: Array) -> Array:
        """Translate a point back."""
        return z

    def move_out(self, z: Array) -> Array:
        """Translate a direction back."""
        return z

    def rows_out(self, cuts: Cuts) -> Cuts:
        """Translate rows back."""
        return cuts.as_written()

    def measure_out(self, dual: Measure, contradiction: bool) -> Measure:
        """Translate back a measure that adds up to c, or to 0 if it is a `contradiction`."""
        return dual.as_written()

    def step_in(self, step: Step) -> Step:
        """Translate the claims of a step. The checks take rows in any scale, as they evaluate them afresh."""
        return step

    def steps_from(self, x: Any, algorithm: Callable[..., Iterator[Step]], *options: Any) -> Iterator[Step]:
        """Run a method on the standard form from a user's point x, and translate its steps back."""
        z = self.point_in(self.stated.vector(x), must_hold="x")
        return map(self.step_out, algorithm(self.standard, z, *options))

    def step_out(self, step: Step) -> Step:
        """Translate back a step that a method has taken on the standard form."""
        if self.standard is self.stated:
            return step
        changes: dict[str, Any] = {}
        for names, translate in (
            (("x", "inside"), self.point_out),
            (("ray", "direction"), self.move_out),
            (("working", "chosen"), self.rows_out),
            (("dual",), lambda dual: self.measure_out(dual, contradiction=step.x is None)),
        ):
            changes |= {
                name: translate(getattr(step, name)) for name in names if getattr(step, name) is not None
            }
        return replace(step, **changes)

    def options_in(self, options: dict[str, Any], feasible: bool) -> dict[str, Any]:
        """Translate a method's `x0`, which may have to be `feasible`, and its `start`."""
        return options

    def cause_of(self, contradiction: Measure) -> str:
        """Return a sentence on what part the equations have in a contradiction, if any."""
        return ""

    def shortcut(self) -> Iterator[Step] | None:
        """Return the steps that settle the problem, if it leaves a method nothing to do."""
        return None


class Elimination(Translation):
    """For a problem with A_eq or A_ub. Equations leave no interior, so they are solved and substituted."""

    def __init__(self, stated: Problem) -> None:
        self.stated, self.reduced = stated, ReducedProblem(stated)
        self.standard, self.equations = self.reduced.balanced, self.reduced.equations

    def point_in(self, x: Array, must_hold: str = "") -> Array:
        if must_hold and (row := self.missed_equation(x)) is not None:
            raise ValueError(
                f"{must_hold} must be feasible, but it misses row {row} of A_eq by "
                f"{show(abs(self.stated.A_eq @ x - self.stated.b_eq)[row], 3)}."
            )
        return self.reduced.free_part(x)

    def missed_equation(self, x: Array) -> int | None:
        A, b, equations = self.stated.A_eq, self.stated.b_eq, self.equations
        terms = abs(A) @ (abs(equations.origin) + abs(equations.N) @ abs(x[equations.free])) + abs(b)
        return next(
            iter(np.flatnonzero(abs(A @ x - b) > rounding_limit(len(x)) * EPS * terms).tolist()), None
        )

    def point_out(self, z: Array) -> Array:
        return self.reduced.point(z)

    def move_out(self, z: Array) -> Array:
        return self.reduced.move(z)

    def rows_out(self, cuts: Cuts) -> Cuts:
        return self.reduced.stated_rows(cuts)

    def measure_out(self, dual: Measure, contradiction: bool) -> Measure:
        """Give the equations the multipliers that make Σ y a right in the solved variables too."""
        stated, equations, rows = self.stated, self.equations, self.rows_out(dual.support)
        weights, multipliers = dual.support_weights / dual.support.scale, np.zeros(len(stated.b_eq))
        multipliers[equations.rows] = equations.multipliers(stated.c * (not contradiction) - weights @ rows.a)
        if equations.conflict is not None:
            multipliers += weights[rows.family == EQUATION].sum() * equations.conflict
        kept = (rows.family != EQUATION) & (rows.a.any(axis=1) | (rows.family != BOUND))
        both_ways = stated.bound_cuts[np.isin(stated.bound_cuts.family, (EQUATION, MIRRORED))]
        on_equations = np.maximum(np.append(multipliers, -multipliers), 0)
        return Measure(rows[kept] + both_ways, np.append(weights[kept], on_equations))

    def step_in(self, step: Step) -> Step:
        changes: dict[str, Any] = {"dual": None if step.dual is None else self._measure_in(step.dual)}
        for name in ("x", "inside", "ray"):
            if (vector := getattr(step, name)) is not None:
                changes[name] = self.reduced.free_part(self.stated.vector(vector, f"A step's {name}"))
        return replace(step, **changes)

    def options_in(self, options: dict[str, Any], feasible: bool) -> dict[str, Any]:
        options = dict(options)
        if "x0" in options:
            options["x0"] = self.point_in(options["x0"], "x0" * feasible)
        if len(self.reduced.finite) and not isinstance(start := options.get("start"), dict | None):
            options["start"] = dict.fromkeys(range(len(self.stated.families)), start)
        return options

    def cause_of(self, contradiction: Measure) -> str:
        dual = self.measure_out(contradiction, contradiction=True)
        kinds, numbers = dual.support.family, dual.support.coordinates[:, 0]
        if not (equal := np.isin(kinds, (EQUATION, MIRRORED))).any():
            return ""
        rows = ", ".join(f"{number:.0f}" for number in np.unique(numbers[equal]))
        if equal.all():
            return f" The equations are inconsistent: see row(s) {rows} of A_eq and b_eq."
        if len(self.equations.free):
            return f" The conflict involves row(s) {rows} of A_eq."
        broken = self.stated.describe(dual.support[~equal], 0)
        return f" The equations leave only x = {show(self.equations.origin)}, which fails at {broken}."

    def shortcut(self) -> Iterator[Step] | None:
        """With inconsistent equations, or none but one solution, it is enough to look at the rows once."""
        if self.equations.conflict is None and len(self.equations.free):
            return None
        nothing = Measure(self.standard.bound_cuts[:0], [])
        if self.equations.conflict is not None:
            last = self.standard.cuts([len(self.reduced.finite) - 1], len(self.stated.families))
            return iter([Step(None, "The equations contradict each other.", dual=Measure(last, last.scale))])
        return iter(
            [Step(np.zeros(1), f"The equations leave only x = {show(self.equations.origin)}.", dual=nothing)]
        )

    def _measure_in(self, dual: Measure) -> Measure:
        """Keep the weights of the rows that the reduced problem has; it needs none on the equations."""
        reduced, support = self.reduced, dual.support
        weights, atoms = dual.support_weights / support.scale, support.family >= 0
        atoms &= support.family < len(self.stated.families)
        own = reduced.bound_cuts
        if len(reduced.finite):
            own += reduced.cuts(np.arange(len(reduced.finite)), len(self.stated.families))
        listed = dict.fromkeys(keys := _keys(self.rows_out(own)), 0.0)
        for key, weight in zip(_keys(support), weights, strict=True):
            listed[key] = listed.get(key, 0.0) + weight
        on_own = np.array([listed[key] for key in keys])
        if self.equations.conflict is not None:  # whatever the claim, the last row is a contradiction
            atoms, on_own = atoms & False, np.eye(len(own))[-1]
        kept = reduced.substituted(support[atoms].as_written())
        return Measure(kept + own, np.append(weights[atoms], on_own))


def _keys(cuts: Cuts) -> list[tuple[int, float, bool]]:
    """Tell finite rows apart, and a variable's two bounds as well."""
    return list(
        zip(
            cuts.family.tolist(),
            cuts.coordinates[:, 0].tolist(),
            (cuts.a.sum(axis=1) > 0).tolist(),
            strict=True,
        )
    )
