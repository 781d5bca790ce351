"""The finite LP on a working set, with the safeguard for an LP that is unbounded."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..checking.feasibility import improving_ray
from ..checking.measures import combines_to
from ..lp.finite import LPSolution, solve_lp
from ..lp.least_distance import least_squares, shortest_move
from ..model.cuts import Cuts, box_cuts
from ..model.measure import Measure
from ..model.numbers import Array, Indices, real_number
from ..model.problem import Problem
from ..model.step import Stalled
from ..search.minima import batch_size, slack_minima

Start = ArrayLike | dict[int, ArrayLike] | None

FIRST_RADIUS, GROWTH, LAST_RADIUS = 10.0, 100.0, 1e13  # of the temporary box, in units of problem.unit
TRACE = 1e-10  # of the optimal value


@dataclass(frozen=True, eq=False)
class Vertex:
    """The solution of a subproblem: a corner of its feasible set, unless another was selected.

    If the subproblem is infeasible, `x` is None and `dual` proves it. If it is unbounded, `x` is
    the best point of a temporary box, and `ray` is an improving ray of the whole problem if one was found.
    """

    x: Array | None
    dual: Measure
    boxed: bool = False
    ray: Array | None = None


class Subproblem:
    """Minimize c·x subject to the bounds and to the constraints of a working set, which can change.

    Of several solutions, `select` takes a "vertex", the one of least norm ("min_norm"), or the one "nearest"
    to the last. The default is "nearest" if an index has several coordinates, where ties are the rule.
    """

    def __init__(
        self,
        problem: Problem,
        working: Cuts,
        near: Array | None = None,
        box: float | None = None,
        select: str | None = None,
    ) -> None:
        if select is None:
            select = "nearest" if any(each.over.dimension > 1 for each in problem.families) else "vertex"
        if not isinstance(select, str) or select not in ("nearest", "min_norm", "vertex"):
            raise ValueError(f'select must be "nearest", "min_norm" or "vertex", not {select!r}.')
        if box is not None and real_number(box, "box") <= 0:
            raise ValueError(f"box is a bound on the size of each variable, and must be positive, not {box}.")
        self.problem, self.working = problem, working
        self.box = box  # the user's, which is always there; without one, we try our own
        self._radius, self._boxed = FIRST_RADIUS, False
        self._select, self._last = select, np.zeros(problem.n) if near is None else near
        if near is None:  # the least-squares point is a better guess than 0
            near = least_squares(working.a * problem.unit, working.b) * problem.unit
        self._near = near
        self._hint = _spread_out(len(working), problem.n, bool(problem.signs))

    def add(self, cuts: Cuts) -> bool:
        """Add constraints. With none to add, widen the temporary box. Say whether anything changed."""
        self.working += cuts
        return len(cuts) > 0 or self.widen_box()

    def widen_box(self) -> bool:
        """Widen the temporary box if it holds x back, and say whether another LP is worth solving."""
        if self._boxed:
            self._radius *= GROWTH
        return self._boxed and self._radius <= LAST_RADIUS

    def solve(self) -> Vertex:
        """Solve the LP, starting from the last solution."""
        problem = self.problem
        rows = self.working + problem.bound_cuts
        solution = self._solve(rows)
        if solution.status == "infeasible":
            return Vertex(None, Measure(rows, solution.weights / solution.weights.sum()))
        if self.box is not None:
            solution = self._solve(rows + self._given_box())
            if solution.status != "optimal":
                raise Stalled(f"no point in the box of size {self.box:g} is feasible", "try a larger box")
        elif solution.status != "optimal":
            solution = self._solve_in_box(rows)
        self._near = np.clip(solution.x, problem.lows, problem.highs)
        dual = Measure(rows, solution.weights[: len(rows)])
        # Rows of low rank can seem unbounded through rounding error alone; then the box gets no weight.
        boxed = len(solution.weights) > len(rows) and not combines_to(problem, dual, problem.c)
        self._boxed = boxed and self.box is None
        if self._select != "vertex" and not boxed:
            self._near = self._last = self._selected(self._near, dual)
        return Vertex(self._near, dual, boxed, self._ray if boxed else None)

    def _selected(self, corner: Array, dual: Measure) -> Array:
        """Return the solution that is nearest to the last one, or to 0."""
        problem, c, value = self.problem, self.problem.c, self.problem.c @ corner
        rows = self.working + problem.bound_cuts + self._given_box()
        noise = dual.support_weights @ dual.support.rounding(corner)
        room = max(TRACE * abs(value), 4 * noise)
        a = np.vstack([rows.a, -c])  # the QP asks for a x >= b: the LP's rows,
        b = np.append(rows.b - rows.doubt, -(value + room))  # and c·x <= value + room
        x = self._last if self._select == "nearest" else np.zeros(problem.n)
        for _ in range(3):  # the later moves only mend the rounding error of the first
            move, _ = shortest_move(a * problem.metric, b - a @ x)
            if move is None:
                break
            x = np.clip(x + move * problem.metric, problem.lows, problem.highs)
            feasible = (rows.slack(x) >= -rows.rounding(x, 8)).all()
            if feasible and c @ x <= value + 2 * room:
                return x
        return corner

    def _given_box(self) -> Cuts:
        reach = np.full(self.problem.n, self.box or np.inf)
        return box_cuts(-reach, reach)

    def _solve(self, rows: Cuts) -> LPSolution:
        c, unit = self.problem.c, self.problem.unit  # half the doubt is left for the rows between these
        solution = solve_lp(c, rows.a, rows.b - rows.doubt / 2, unit, self._near, self._hint)
        if solution.status == "infeasible":  # perhaps only by rounding error in b(t)
            solution = solve_lp(c, rows.a, rows.b - rows.rounding(solution.x, 4), unit, self._near)
        self._hint = np.flatnonzero(solution.weights)
        return solution

    def _solve_in_box(self, rows: Cuts) -> LPSolution:
        while self._radius <= LAST_RADIUS:
            reach = self._radius * self.problem.unit
            solution = self._solve(rows + box_cuts(-reach, reach))
            if solution.status == "optimal":
                return solution
            self._radius *= GROWTH
        raise Stalled("the finite LP is too ill-conditioned to solve")

    @cached_property
    def _ray(self) -> Array | None:
        return improving_ray(self.problem)


def _spread_out(rows: int, n: int, is_fit: bool) -> Indices | None:
    """Guess the rows that carry weight: n that are spread out, and in a fit have alternating signs."""
    each, sign = (rows // 2, np.arange(n) % 2) if is_fit else (rows, 0)  # the two families follow each other
    return np.linspace(0, each - 1, n).round().astype(int) + each * sign if each >= n else None


def first_working_set(problem: Problem, start: Start = None, x0: Array | None = None) -> Cuts:
    """Return the constraints at the indices `start`, or on a coarse grid; and at the slack minima of x0.

    `start` is a list of indices, used for every family, or a dict from family numbers to such lists.
    """
    if start is None:
        working = problem.spread(2 * problem.n + 1)
    else:
        lists = start if isinstance(start, dict) else dict.fromkeys(range(len(problem.families)), start)
        chosen = [problem.cuts(points, family) for family, points in lists.items()]
        working = Cuts.join([problem.bound_cuts[:0], *chosen])
    if x0 is not None:
        working += slack_minima(problem, x0).without(working)[: batch_size(problem)]
    return working
