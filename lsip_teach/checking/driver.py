"""The one loop that runs every algorithm: it collects steps, applies limits, and checks the claims."""

import os
import sys
import time
import warnings
from collections.abc import Iterable, Mapping

import numpy as np

from ..model.measure import Measure
from ..model.numbers import Array, read_only, real_number, whole_number
from ..model.own_search import refuse_own_search
from ..model.problem import Problem
from ..model.step import Stalled, Step
from ..search.far import holds_far_out
from . import verdict
from .certificate import Certificate
from .feasibility import is_feasible
from .result import Progress, Result
from .trust import on_trust

DEFAULT_TOL = 1e-9
DEFAULT_MAX_ITERATIONS = 500
MAX_ITERATIONS = 1_000_000
SECONDS_BETWEEN_REPORTS = float("inf") if os.environ.get("LSIP_QUIET") else 10.0


def run(
    problem: Problem,
    steps: Iterable[Step],
    *,
    tol: float = DEFAULT_TOL,
    max_iterations: int = DEFAULT_MAX_ITERATIONS,
    pseudocode: Mapping[str, str] | None = None,
) -> Result:
    """Run an algorithm, ours or yours, until its steps prove something, end, or reach the limit.

    Nothing is taken on trust: points are searched for violations, and measures are evaluated afresh.
    A long run reports its bounds on standard error every ten seconds, unless LSIP_QUIET is set.
    If you interrupt it, it warns, and returns the steps so far.

    Parameters
    ----------
    problem : Problem
    steps : iterable of Step
        Usually a generator, such as ``my_method(problem)``.
    tol : float
        Stop when upper - lower is at most this fraction of the optimal value, or at rounding level.
    max_iterations : int
        The most full steps to take.
    pseudocode : mapping, optional
        Lines for the stepper to show, by the keys used in ``Step.line``. The verdict's key is "stop".
        A line that serves several keys lists them with spaces between.

    Returns
    -------
    Result
    """
    check_problem(problem)
    if not isinstance(steps, Iterable):
        raise TypeError("steps must yield Step records: pass my_method(problem), not my_method itself.")
    return drive(Certificate(problem), steps, tol, max_iterations, pseudocode or {})


def drive(
    certificate: Certificate, steps: Iterable[Step], tol: float, limit: int, pseudocode: Mapping[str, str]
) -> Result:
    """Take steps until the certificate, which checks them, has proved something."""
    if not 0 <= real_number(tol, "tol") < 1:
        raise ValueError(f"tol is a relative gap, so it must be at least 0 and below 1, not {tol}.")
    if whole_number(limit, "max_iterations", least=1) > MAX_ITERATIONS:
        raise ValueError(
            f"max_iterations is {limit:,}; the limit is {MAX_ITERATIONS:,}, as every step is kept."
        )

    record, outcome, reason, gaps = _Record(certificate), None, None, [np.inf] * 4
    try:
        for step in steps:
            if record.add(step):
                gaps += [certificate.gap] * step.ends_iteration
                outcome = verdict.proven(certificate, tol, still_improving=gaps[-1] < 0.95 * gaps[-4])
            if outcome is None and max(record.iterations, len(record.steps) // 100) >= limit:
                certificate.confirm()
                outcome = verdict.out_of_iterations(certificate, record.iterations)
            if outcome:
                break
    except Stalled as error:
        reason = error
    except KeyboardInterrupt:
        outcome, record.interrupted = verdict.interrupted(certificate, record.iterations), True
        warnings.warn(outcome[1], stacklevel=2)
    ended_by_itself = outcome is None and reason is None
    return record.result(outcome or record.final_verdict(reason, tol), dict(pseudocode), ended_by_itself)


def check_problem(problem: object, sampled_by: str = "") -> None:
    """Refuse anything but a `Problem`; and, for a method that samples the index sets, one that has none."""
    if not isinstance(problem, Problem):
        hint = "; use its .problem" if hasattr(problem, "problem") else ""
        raise TypeError(f"Expected a Problem(c, constraints), not a {type(problem).__name__}{hint}.")
    if sampled_by:
        refuse_own_search(problem.families, sampled_by)


class _Record:
    """The steps of one run, and what they have proved."""

    def __init__(self, certificate: Certificate) -> None:
        self.problem, self.certificate = certificate.written, certificate
        self.translation = certificate.translation
        self.steps: list[Step] = []
        self.progress: list[Progress] = []
        self.x: Array | None = None
        self.iterations, self.interrupted = 0, False
        self._earlier_work = self.problem.work.slacks
        self._last_report = time.monotonic()

    def add(self, step: Step) -> bool:
        """Record a step, and say whether it is time to judge the evidence."""
        if not isinstance(step, Step):
            raise TypeError(f"An algorithm must yield Step(x, note) records, not {step!r}.")
        has_evidence = step.dual is not None or step.ray is not None
        settled, measured = step.ends_iteration or (has_evidence and self._is_at(step.x)), np.nan
        if step.x is not None:
            self.x = self.problem.vector(step.x, "A step's x")
            measured = self.certificate.violation_to_report(step, self.x)
        self.certificate.examine(self.translation.step_in(step), settled)
        self.iterations += step.ends_iteration
        self.progress.append(self._progress(self.certificate.lower, self.certificate.upper, measured))
        self.steps.append(step)
        if time.monotonic() - self._last_report > SECONDS_BETWEEN_REPORTS:
            self._last_report = time.monotonic()
            bounds = f"{self.certificate.lower:.10g} <= optimum <= {self.certificate.upper:.10g}"
            print(f"iteration {self.iterations}: {bounds}", file=sys.stderr, flush=True)
        return settled

    def _is_at(self, x: Array | None) -> bool:
        return x is not None and self.x is not None and np.array_equal(x, self.x)

    def _progress(self, lower: float, upper: float, violation: float) -> Progress:
        evaluations = self.problem.work.slacks - self._earlier_work
        return Progress(self.iterations, lower, upper, violation, evaluations)

    def final_verdict(self, reason: Stalled | None, tol: float) -> verdict.Verdict:
        """Judge a method that ended by itself."""
        if outcome := verdict.proven(self.certificate, tol, still_improving=False):
            return outcome
        sought_optimum = reason is not None or any(step.dual is not None for step in self.steps)
        z = None if self.x is None else self.translation.point_in(self.x)
        if not sought_optimum and self.x is not None and self._is_feasible(self.x):
            self.certificate.examine(Step(z, ""), settled=True)
            return "feasible", "The point is feasible, but with no dual measure nothing shows it is optimal."
        if z is not None:
            self.certificate.salvage(z)
        self.certificate.diagnose()
        if outcome := verdict.proven(self.certificate, tol, still_improving=False):
            return outcome
        self.certificate.confirm()
        self.certificate.admit_doubt()
        return verdict.stalled(self.certificate, reason)

    def _is_feasible(self, x: Array) -> bool:
        translation = self.translation
        if translation.missed_equation(x) is not None or not holds_far_out(self.problem, x):
            return False
        return is_feasible(translation.standard, translation.point_in(x))

    def result(self, outcome: verdict.Verdict, pseudocode: dict[str, str], ended_by_itself: bool) -> Result:
        problem, certificate, translation = self.problem, self.certificate, self.translation
        status, message = outcome[0], outcome[1] + on_trust(problem)
        best = None if certificate.point is None else read_only(translation.point_out(certificate.point))
        x = {"optimal": best, "unbounded": best, "infeasible": None}.get(status, self.x)
        ray = certificate.ray if status == "unbounded" else None
        value = np.nan if x is None else certificate.value(x)
        lower, upper = certificate.lower, certificate.upper
        if status in ("infeasible", "unbounded"):
            value = lower = upper = np.inf if status == "infeasible" else -np.inf
        measured = np.inf if x is None else certificate.violation(x)
        if (dual := certificate.dual) is not None:
            dual = translation.measure_out(dual, contradiction=certificate.infeasible)
        # A bound that was later withdrawn must not stand in the record.
        earlier = [
            each._replace(lower=min(each.lower, certificate.lower), upper=max(each.upper, certificate.upper))
            for each in self.progress[: len(self.steps)]
        ]
        working = self.steps[-1].working if self.steps else None
        last = Step(x, message, "stop", working, dual=dual, ends_iteration=False)
        return Result(
            status=status,
            message=message,
            x=read_only(np.full(problem.n, np.nan) if x is None else x),
            value=value,
            lower=lower,
            upper=upper,
            violation=measured,
            dual=Measure(problem.bound_cuts[:0], []) if dual is None else dual,
            ray=None if ray is None else translation.move_out(ray),
            steps=(*self.steps, last),
            progress=(*earlier, self._progress(lower, upper, measured)),
            iterations=self.iterations,
            evaluations=problem.work.slacks - self._earlier_work,
            problem=problem,
            pseudocode=pseudocode,
            ended_by_itself=ended_by_itself,
            violations=certificate.violations(x),
            best=best,
            interrupted=self.interrupted,
        )
