"""Feasible points and rays: what turns an infeasible iterate into an upper bound."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ..lp.finite import solve_lp
from ..model.cuts import Cuts
from ..model.family import Constraint
from ..model.index_sets import Points
from ..model.measure import Measure
from ..model.numbers import Array
from ..model.problem import Problem
from ..model.rounding import CLEAR_ROOM, MAX_GROWTH, rounding_limit
from ..search.minima import batch_size, least_slacks, slack_minima, violation

MAX_ROUNDS = 60
BISECTIONS = 30
# A ray that is feasible only up to rounding must lower the objective at a rate that rounding cannot explain.
CLEAR_SLOPE, FAINT_SLOPE = 1e-5, 1e-11


def is_moderate(problem: Problem, x: Array) -> bool:
    """Say whether x is small enough for its rounding error to serve as a tolerance."""
    if (sizes := abs(x) / problem.unit).max() <= MAX_GROWTH:
        return True
    on_a_bound = (x == problem.lows) | (x == problem.highs)  # there the user chose the size
    return bool(sizes.max() <= MAX_GROWTH * sizes[on_a_bound].max(initial=1.0))


def is_feasible(problem: Problem, x: Array) -> bool:
    """Say whether the search finds no violation at x beyond rounding error."""
    cuts = slack_minima(problem, x) + problem.bound_cuts
    if is_moderate(problem, x):
        return bool((cuts.slack(x) >= -cuts.rounding(x, rounding_limit(problem.n))).all())
    # Beside a row that reads 0 >= 0, a huge x can push its violation closer than any search can look.
    return bool((cuts.slack(x) >= 0).all() and (cuts.a.any(axis=1) | (cuts.b < 0)).all())


def is_slater_point(problem: Problem, x: Array) -> bool:
    """Say whether every slack that the search finds at x is clearly positive."""
    minima = slack_minima(problem, x)
    return bool((minima.slack(x) > minima.rounding(x, CLEAR_ROOM)).all())


def central_point(problem: Problem) -> Array | None:
    """Find a feasible point, well inside the feasible set if that has an interior; or return None."""
    found = centre_or_contradiction(problem)
    return found if isinstance(found, np.ndarray) else None


def centre_or_contradiction(problem: Problem) -> Array | Measure | None:
    """Find a central point, or a measure that seems to show that none is feasible, or neither.

    Each round centres a ball, as large as possible up to radius 1, within finitely many constraints.
    """
    radius = np.eye(problem.n + 1)[-1]
    working, x = problem.spread(2 * problem.n + 1), np.zeros(problem.n)
    equations: list[int] = []  # rows that hold with equality on the whole feasible set

    def lengths(cuts: Cuts) -> Array:
        return np.linalg.norm(cuts.a * problem.unit, axis=1)

    for _ in range(MAX_ROUNDS):
        rows = working + problem.bound_cuts
        margins = np.append(lengths(working), np.zeros(len(problem.bound_cuts)))
        margins[equations] = 0
        a = np.vstack([np.column_stack([rows.a, -margins]), radius, -radius])
        b = np.append(rows.b - rows.doubt, [0.0, -1.0])
        ball = solve_lp(-radius, a, b, np.append(problem.unit, 1.0), near=np.append(x, 0.0))
        if ball.status == "infeasible":
            return Measure(rows, ball.weights[: len(rows)] / ball.weights.sum())
        if ball.status != "optimal":
            return None
        x = np.clip(ball.x[:-1], problem.lows, problem.highs)
        minima = slack_minima(problem, x)
        too_close = minima[minima.slack(x) + minima.rounding(x) < ball.x[-1] / 2 * lengths(minima)]
        too_close = too_close.without(working)[: batch_size(problem)]
        if not len(too_close) or (equations and is_feasible(problem, x)):
            break
        if ball.x[-1] <= 0:
            equations += np.flatnonzero(ball.weights[: len(working)]).tolist()
        working += too_close
    return x if is_feasible(problem, x) else None


class Repair:
    """Moves infeasible points into the feasible set, by an amount in proportion to their violation."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def __call__(self, x: Array) -> Array | None:
        """Return a feasible point near x, or None if we know no way into the feasible set."""
        problem = self.problem
        x = np.clip(x, problem.lows, problem.highs)
        shortfalls = np.maximum(-least_slacks(self.problem, x), 0)
        if self._lift is not None:
            direction, rates = self._lift
            return x + (shortfalls / rates).max() * direction
        if self._centre is not None:
            centre, margins = self._centre
            short = shortfalls > 0
            if (margins[short] > 0).all():
                share = (shortfalls[short] / (shortfalls + margins)[short]).max(initial=0)
                return np.clip(x + share * (centre - x), problem.lows, problem.highs)
        return None

    def offer(self, centre: Array) -> None:
        """Use this point as the centre, if it is feasible and has room to spare in every family."""
        margins = least_slacks(self.problem, centre)
        if (margins > 0).all() and (self.problem.bound_cuts.slack(centre) >= 0).all():
            vars(self)["_centre"] = centre, margins

    def if_needed(self, x: Array) -> Array:
        """Return x within its bounds, and repaired if it violates a constraint by more than a trace."""
        x = np.clip(x, self.problem.lows, self.problem.highs)
        minima = slack_minima(self.problem, x)
        repaired = self(x) if (minima.slack(x) < -minima.rounding(x, 8)).any() else None
        return x if repaired is None else repaired

    def inward_from(self, x: Array) -> Iterator[Array]:
        """Yield a feasible x, and then points ever nearer to the centre."""
        yield x
        if self._centre is not None:
            yield from (x + share * (self._centre[0] - x) for share in np.geomspace(1e-15, 1, 16))

    def by_bisection(self, x: Array) -> Array | None:
        """Return the last feasible point on the way from the centre to x: slow, but it needs no margin."""
        if self._centre is None:
            return None
        inside, outside = self._centre[0], x
        for _ in range(BISECTIONS):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if violation(self.problem, middle) == 0 else (inside, middle)
        return inside

    @property
    def can_lift(self) -> bool:
        """Whether one variable raises all slacks, which is the quickest way to know of a Slater point."""
        return self._lift is not None

    @property
    def has_room(self) -> bool:
        """Whether we know a point whose slacks are all clearly positive."""
        return self.can_lift or (self._centre is not None and is_slater_point(self.problem, self._centre[0]))

    @cached_property
    def _lift(self) -> tuple[Array, Array] | None:
        """A variable that raises all slacks evenly, as the error does in approximation, and its rates."""
        problem = self.problem
        for j in range(problem.n):
            columns = [
                np.concatenate([grid.cuts.a[:, j] for grid in each.grids]) for each in problem.families
            ]
            rates = np.array([column[0] for column in columns])
            rises = (rates > 0).all() and problem.highs[j] == np.inf
            falls = (rates < 0).all() and problem.lows[j] == -np.inf
            if (rises or falls) and all((column == column[0]).all() for column in columns):
                return np.sign(rates[0]) * np.eye(problem.n)[j], abs(rates)
        return None

    @cached_property
    def _centre(self) -> tuple[Array, Array] | None:
        """A central point, and its least slack in each family."""
        centre = central_point(self.problem)
        return None if centre is None else (centre, least_slacks(self.problem, centre))


def improving_ray(problem: Problem) -> Array | None:
    """Find a direction d that lowers the objective and no slack: c·d < 0 and a(t)·d >= 0 for all t."""
    for slope in (CLEAR_SLOPE, FAINT_SLOPE):
        ray = central_point(_directions(problem, slope))
        if ray is not None and is_improving_ray(problem, ray):
            return ray / abs(ray).max()
    return None


def is_improving_ray(problem: Problem, ray: Array) -> bool:
    """Check a ray against every constraint."""
    if not problem.c @ ray < 0:
        return False
    ray = ray / abs(ray / problem.unit).max()
    slope = -(problem.c @ ray) / (abs(problem.c) @ problem.unit)
    directions = _directions(problem, FAINT_SLOPE / 2, reach=2.0)
    return is_feasible(directions, ray) if slope > CLEAR_SLOPE / 2 else violation(directions, ray) == 0


def _directions(problem: Problem, slope: float, reach: float = 1.0) -> Problem:
    """The problem whose feasible points are the improving rays with at least this slope."""
    downhill = Constraint(-problem.c, slope * (abs(problem.c) @ problem.unit), Points([0]))
    cone = [each.recession(problem.unit) for each in problem.families]
    lows = np.where(np.isfinite(problem.lows), 0.0, -reach * problem.unit)
    highs = np.where(np.isfinite(problem.highs), 0.0, reach * problem.unit)
    directions = Problem(problem.c, [*cone, downhill], np.column_stack([lows, highs]))
    directions.unit = problem.unit
    return directions.balanced
