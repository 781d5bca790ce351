"""Checking an algorithm's claims. Only what passes here becomes a bound or a status."""

import numpy as np

from ..model.cuts import Cuts
from ..model.measure import Measure
from ..model.numbers import EPS, Array
from ..model.problem import Problem
from ..model.rounding import AT_A_TANGENCY, MAGNIFIED, NEARLY, NEGLIGIBLE, TINY, rounding_limit
from ..model.step import Step
from ..model.translation import translation_of
from ..search.far import holds_far_out, sinks_far_out
from ..search.minima import batch_size, least_slacks, look_closer, slack_minima, violation
from .dependence import hides_a_direction, spans_clearly
from .feasibility import (
    Repair,
    centre_or_contradiction,
    improving_ray,
    is_feasible,
    is_improving_ray,
    is_moderate,
)
from .floor import opposite_rows
from .measures import combines_to, contradicts, evaluated_afresh, from_rounding_t
from .trust import stop_runaway, vouched_for


class Certificate:
    """The best evidence so far: a feasible point for the upper bound, and a measure for the lower.

    Both bounds are widened by an estimate of their rounding error. The evidence is in the standard form.
    """

    def __init__(self, problem: Problem) -> None:
        self.translation = translation_of(problem)
        self.written, self.problem = problem, self.translation.standard
        self.lower, self.upper = -np.inf, np.inf
        self.point: Array | None = None
        self.dual: Measure | None = None
        self.ray: Array | None = None
        self.infeasible = False
        self.ran_off = False  # whether a point has been far larger than the problem's data suggest
        self.lost_sight = False  # whether a point was refused, as it may fail on the way to t = ±inf
        self.nearly_dependent: bool | None = None  # found out only when it matters
        self._repair = Repair(self.problem)
        self._confirmed: Array | None = None
        self._latest: Measure | None = None  # even a rejected measure tells how sensitive the value is
        self._latest_at = np.full(self.problem.n, np.nan)  # the point that came with it

    def examine(self, step: Step, settled: bool) -> None:
        """Take from a step whatever can be verified; its point only if the step is `settled`."""
        x = None if step.x is None else self.problem.vector(step.x, "A step's x")
        self.ran_off |= x is not None and not is_moderate(self.problem, x)
        if step.inside is not None:
            self._repair.offer(self.problem.vector(step.inside, "A step's inside"))
        if step.dual is not None:
            self._examine_measure(step.dual, x)
        if step.ray is not None and self.ray is None:
            ray = self.problem.vector(step.ray, "A step's ray")
            self._take_ray(ray if is_improving_ray(self.problem, ray) else None)
        if x is not None and settled:
            stop_runaway(self.problem, x)
            self._examine_point(x)

    def confirm(self) -> None:
        """Before the upper bound is reported, look closer at its point; and never let the bounds cross."""
        duals, most = (
            [each for each in dict.fromkeys([self._latest, self.dual]) if each is not None],
            batch_size(self.problem),
        )
        heaviest = [each.support[np.argsort(-each.support_weights)[:most]] for each in duals]
        atoms = Cuts.join(heaviest or [self.problem.bound_cuts])
        for repairs_left in reversed(range(6)):
            if (point := self.point) is None or point is self._confirmed:
                break
            if not look_closer(self.problem, point, atoms):
                self._confirmed = point
                break
            self.upper, self.point, self._repair = np.inf, None, Repair(self.problem)
            if repairs_left:
                self._examine_point(point)
        self.uncross()

    def uncross(self) -> None:
        """Swap bounds that rounding has put in the wrong order; withhold them if something else has."""
        if self.gap < 0 and self.closes_to_rounding(4 * rounding_limit(self.problem.n)):
            self.lower, self.upper = self.upper, self.lower
        elif self.gap < 0:
            self.lower, self.upper, self.point, self.dual = -np.inf, np.inf, None, None

    def salvage(self, x: Array) -> None:
        """Make a last and slower attempt to get an upper bound from a point."""
        if (point := self._repair.by_bisection(x)) is not None:
            self._examine_point(point)

    def admit_doubt(self) -> None:
        """With no Slater point, a violation too faint to see can gain far more than any weights predict."""
        if self.point is not None and not self._repair.has_room:
            unseen = AT_A_TANGENCY * self._data_size(self.point)
            self.upper += max(8 * self._value_error(self.dual, self.point), unseen)

    def diagnose(self) -> None:
        """Look for a reason that a method could not succeed: a contradiction, or an improving ray."""
        self.find_point()
        if self.point is not None and self.dual is None and (floor := opposite_rows(self.problem)):
            self._examine_measure(floor, None)
        if self.point is not None and self.dual is None and self.ray is None:
            self._take_ray(improving_ray(self.problem))

    def find_point(self) -> None:
        """Look for a feasible point if we have none, or for a proof that none exists."""
        found = centre_or_contradiction(self.problem) if self.point is None else None
        if isinstance(found, Measure):
            self._examine_measure(found, None)
        elif found is not None:
            self._examine_point(found)

    def value(self, x: Array) -> float:
        """Return the objective at a point of the problem as written."""
        return self.written.objective(x)

    def violation_to_report(self, step: Step, x: Array) -> float:
        """Return the violation that goes into the record of progress, or NaN for none."""
        return self.violation(x) if step.ends_iteration else np.nan

    def violation(self, x: Array) -> float:
        """Return the most by which a point is found to violate a constraint."""
        return np.inf if any(sinks_far_out(self.written, x)) else violation(self.written, x)

    def violations(self, x: Array | None) -> tuple[float, ...]:
        """Return the violation in each family."""
        if x is None:
            return (np.inf,) * len(self.written.families)
        least = np.where(sinks_far_out(self.written, x), -np.inf, least_slacks(self.written, x))
        return tuple(max(0.0, -each) for each in least.tolist())

    @property
    def gap(self) -> float:
        """The distance between the bounds."""
        return self.upper - self.lower

    def closes(self, tol: float) -> bool:
        """Say whether the bounds agree to the relative tolerance."""
        return bool(np.isfinite(self.gap) and abs(self.gap) <= tol * max(abs(self.lower), abs(self.upper)))

    def closes_to_rounding(self, units: float) -> bool:
        """Say whether the bounds agree to so many units of rounding error."""
        if self.point is None or self.dual is None or not is_moderate(self.problem, self.point):
            return False
        error = self._value_error(self.dual, self.point)
        if min(abs(self.lower), abs(self.upper)) <= abs(self.gap):  # the terms may all vanish at the atoms
            sizes = self.problem.sizes_near(self.dual.support) @ np.append(abs(self.point), 1.0)
            error += EPS * float(self.dual.support_weights @ sizes)
        # Huge weights make the value so sensitive that agreement "to rounding" would mean little.
        return bool(abs(self.gap) <= min(units * error, NEGLIGIBLE * self._data_size(self.point)))

    def near_miss(self) -> float | None:
        """Return by how much the latest measure missed c, if that was little but too much."""
        problem, dual = self.problem, self._latest
        if dual is None or combines_to(problem, dual, problem.c):
            return None
        if self.ran_off or not self._repair.has_room:
            return None  # the miss is a symptom of a dual with no solution
        miss = abs(dual.support_weights @ dual.support.a - problem.c)
        return float(miss.max()) if miss @ problem.unit < NEARLY * abs(problem.c) @ problem.unit else None

    def knows_slater_point(self) -> bool:
        """Say whether a point is known whose slacks are all clearly positive."""
        return self._repair.has_room

    def _safe_far_out(self, point: Array) -> Array | None:
        """Return the point, moved inward if need be, so that it holds beyond the reach of the search."""
        for trial in self._repair.inward_from(point):
            if holds_far_out(self.written, self.translation.point_out(trial)):
                return trial
        self.lost_sight = True
        return None

    def _take_ray(self, ray: Array | None) -> None:
        if ray is not None and holds_far_out(self.written, self.translation.move_out(ray), is_ray=True):
            self.ray = ray

    def _data_size(self, x: Array) -> float:
        return self.problem.value_terms(np.maximum(self.problem.unit, abs(x)))

    def _examine_point(self, x: Array) -> None:
        problem = self.problem
        feasible = is_feasible(problem, x)
        # Without a dual measure there is no telling how much even the faintest violation gains.
        if feasible and (violation(problem, x) == 0 or self._knows_sensitivity(x)):
            point, excused = x, self._cost_of_violation(x)
        elif (repaired := vouched_for(problem, x, self._repair(x))) is not None:
            point, excused = repaired, 0.0
        elif feasible:
            point, excused = x, np.inf
        else:
            return
        if (safe := self._safe_far_out(point)) is None:
            return
        point = safe
        doubt = excused + self._value_error(self._latest, point)
        # Weights that magnify rounding error are the sign of a dual with no solution; see admit_doubt.
        allowed_for = self._latest is not None and self._latest.support.doubt.any()  # where a(t) vanishes
        if doubt > MAGNIFIED * self._data_size(point) and not allowed_for and not self._repair.has_room:
            doubt *= 8
        if self._weights_ran_off(self._latest, point):
            doubt += AT_A_TANGENCY * self._data_size(point)
        upper = problem.objective(point) + doubt
        if upper < self.upper or self.point is None:
            self.upper, self.point = upper, point

    def _knows_sensitivity(self, x: Array) -> bool:
        """Say whether we hold a measure that can price the violation at x."""
        if self.dual is None:
            return False
        # Where a(t) nearly vanishes, the weights change wildly from one point to the next.
        minima = slack_minima(self.problem, x)
        return np.array_equal(x, self._latest_at) or not minima.doubt[minima.slack(x) < 0].any()

    def _cost_of_violation(self, x: Array) -> float:
        """Estimate how much x gains from the violation that we put down to rounding."""
        if self._latest is None:
            return 0.0
        rows = slack_minima(self.problem, x) + self.problem.bound_cuts
        if not len(rows := rows[rows.slack(x) < 0]):
            return 0.0
        units = (-rows.slack(x) / np.maximum(rows.rounding(x), TINY)).max()
        # Twice the first-order gain, and twice again: the lowest slack is not the worst for its row's size.
        return 4 * float(abs(self._latest.support_weights) @ self._latest.support.rounding(x, units))

    def _value_error(self, dual: Measure | None, x: Array) -> float:
        """Estimate the rounding error in the optimal value: each slack's error, times its weight."""
        error = EPS * self.problem.value_terms(x, dual)
        if dual is not None:  # the doubt allows for an x of up to about eight times its natural size
            excess = max(abs(x / self.problem.unit).max() / 8 - 1, 0)
            errors = dual.support.rounding(x) + excess * dual.support.doubt
            error += float(abs(dual.support_weights) @ errors)
        return error

    def _weights_ran_off(self, dual: Measure | None, x: Array) -> bool:
        """Say whether the weights have grown, for want of a dual solution, until rounding swallows c."""
        if dual is None or (problem := self.problem).signs or self._repair.can_lift:
            return False
        blur = AT_A_TANGENCY * abs(dual.support.a) + from_rounding_t(problem, dual.support)[:, :-1]
        return (
            dual.support_weights @ blur @ problem.unit > self._data_size(x) > 0 and not self._repair.has_room
        )

    def _may_be_beaten(self, dual: Measure, x: Array) -> bool:
        """Say whether the measure's bound, unless it is next to 0, may fail in a direction that is hidden."""
        if abs(dual.value) <= NEGLIGIBLE * self._data_size(x) or spans_clearly(self.problem, dual.support):
            return False
        alone = np.count_nonzero(dual.support.a) == 1  # a row such as h >= 1 relies on no cancellation
        return not (alone or self._trusts_measures())

    def _trusts_measures(self) -> bool:
        """Say whether the entries of a(t) are far enough from dependent for a measure to prove something."""
        if self.nearly_dependent is None:
            self.nearly_dependent = hides_a_direction(self.problem)
        return not self.nearly_dependent

    def _examine_measure(self, claimed: Measure, x: Array | None) -> None:
        problem = self.problem
        dual = self._latest = evaluated_afresh(problem, claimed)
        self._latest_at = np.full(problem.n, np.nan) if x is None else x
        weights, rows = dual.support_weights, dual.support
        if (weights < 0).any():
            return
        # At a huge x, even an error that is negligible beside the other entries can matter.
        if combines_to(problem, dual, problem.c, entrywise=x is not None and not is_moderate(problem, x)):
            x = np.zeros(problem.n) if x is None else x
            # This equals Σ y b if Σ y a = c exactly, and is far less sensitive to the error in that.
            lower = problem.objective(x) - float(weights @ rows.slack(x)) - self._value_error(dual, x)
            # But x may be far from optimal.
            lower = min(lower, problem.offset + dual.value + EPS * float(weights @ abs(rows.b)))
            if lower > self.lower and not self._weights_ran_off(dual, x) and not self._may_be_beaten(dual, x):
                self.lower, self.dual = lower, dual
        if self.point is None and contradicts(problem, dual) and self._trusts_measures():
            self.infeasible, self.dual = True, dual
