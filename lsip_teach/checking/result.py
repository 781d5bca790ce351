"""What every method returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import inf
from typing import Literal, NamedTuple

from ..model.cuts import EQUATION, INEQUALITY, MIRRORED
from ..model.measure import Measure
from ..model.numbers import Array, show
from ..model.problem import Problem
from ..model.step import Step
from ..model.tables import html_table
from .proof import Proof

Status = Literal["optimal", "feasible", "infeasible", "unbounded", "iteration_limit", "stalled"]


class Progress(NamedTuple):
    """What had been verified after a step, and for how many slacks. The violation is NaN if not measured."""

    iteration: int
    lower: float
    upper: float
    violation: float
    evaluations: int


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The answer to a problem, the evidence for it, and the steps that led there.

    Attributes
    ----------
    status : str
        "optimal" if x is feasible and the bounds agree, to the tolerance or to rounding error.
        "infeasible" if `dual` combines the constraints into a contradiction.
        "unbounded" if x is feasible and stays so along `ray`, where the objective falls.
        Otherwise "iteration_limit", or, for a method that ended by itself, "feasible" if it offered
        no dual and x is feasible, and "stalled" if not.
    message : str
        What happened, and what to do about it.
    x : ndarray
        The solution, or else the last iterate. All NaN if there is no point to report.
    value : float
        c·x; but inf if the problem is infeasible, and -inf if it is unbounded.
    lower : float
        The optimum is at least this; -inf if nothing is known.
    upper : float
        The optimum is at most this; inf if nothing is known.
    violation : float
        The largest b(t) - a(t)·x that the search found, and at least 0; inf if it grows without bound.
    dual : Measure
        The measure that proves `lower`, or infeasibility. It is empty if there is none.
    eq_multipliers, ub_multipliers : ndarray
        One for each row of A_eq, and of A_ub: the rate at which the optimum changes with its right side,
        like the ``marginals`` of ``linprog``. Those of A_ub are at most 0. With `dual`, they satisfy
        ``Σ y(t) a(t) + bound_weights + eq_multipliers @ A_eq + ub_multipliers @ A_ub = c``.
    ray : ndarray or None
        The direction that proves unboundedness.
    steps : tuple of Step
        Every move, half-steps included. The last is the driver's verdict.
    progress : tuple of Progress
        The iteration number, the bounds, the violation and the evaluations so far, after each step.
    iterations : int
        The number of full steps.
    evaluations : int
        How many values of the slack were computed, the search grid and the driver's checks included.
    problem : Problem
        What was solved.
    pseudocode : mapping
        The algorithm's lines, by the keys that its steps use.
    statistics : mapping
        For a method on grids: the last grid's ``points``; the number ``N`` of subproblems, and ``K`` = N - 1;
        the mean size ``M`` of all but the first; the number ``J`` of active constraints in the last;
        and the number ``kappa`` of scans of the last grid. Otherwise empty.
    ended_by_itself : bool
        Whether the method ran to its own end, rather than being stopped or getting stuck.
    violations : tuple of float
        The violation in each family.
    best : ndarray or None
        The feasible point that proves `upper`, whatever the status.
    proof : Proof or None
        With ``prove=True``, what ball arithmetic has shown.
    interrupted : bool
        Whether you stopped the run.
    """

    status: Status
    message: str
    x: Array
    value: float
    lower: float
    upper: float
    violation: float
    dual: Measure
    ray: Array | None
    steps: tuple[Step, ...]
    progress: tuple[Progress, ...]
    iterations: int
    evaluations: int
    problem: Problem
    pseudocode: Mapping[str, str]
    statistics: Mapping[str, float] = field(default_factory=dict)
    ended_by_itself: bool = False
    violations: tuple[float, ...] = ()
    best: Array | None = None
    proof: Proof | None = None
    interrupted: bool = False

    @property
    def eq_multipliers(self) -> Array:
        count = len(getattr(self.problem, "b_eq", ()))
        return self.dual.on_rows(EQUATION, count) - self.dual.on_rows(MIRRORED, count)

    @property
    def ub_multipliers(self) -> Array:
        return 0.0 - self.dual.on_rows(INEQUALITY, len(getattr(self.problem, "b_ub", ())))

    def with_message(self, message: str) -> "Result":
        """Return a copy with another message, which its last step shows too."""
        return replace(self, message=message, steps=(*self.steps[:-1], replace(self.steps[-1], note=message)))

    def _rows(self) -> list[tuple[str, str]]:
        counts = ", ".join(f"{name} = {round(count, 1):,}" for name, count in self.statistics.items())
        several = len(self.violations) > 1 and self.status != "optimal" and 0 < self.violation < inf
        where = f"; by family, {show(self.violations, 2)}" if several else ""
        return [
            ("status", self.status),
            ("message", self.message),
            ("x", show(self.x, 8)),
            ("value", show(self.value, 12)),
            ("lower", show(self.lower, 12)),
            ("upper", show(self.upper, 12)),
            ("violation", show(self.violation, 2) + where),
            ("dual", f"{len(self.dual)} atom{'' if len(self.dual) == 1 else 's'}"),
            ("iterations", str(self.iterations)),
            *([("statistics", counts)] if counts else []),
            *([("proof", f"{self.proof.status}. {self.proof.message}")] if self.proof else []),
        ]

    def __repr__(self) -> str:
        return "\n".join(f"{name:>10}: {text}" for name, text in self._rows())

    def _repr_html_(self) -> str:
        return html_table(self._rows())
