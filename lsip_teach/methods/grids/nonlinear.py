"""Nonlinear problems: minimize f(x) subject to g(x, t) <= 0 for every t in T, for one g or several."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import approx_fprime, minimize

from ...lp.least_distance import nonnegative_fit
from ...model.cuts import Cuts
from ...model.family import Constraint, Family
from ...model.functions import UserFunction
from ...model.index_sets import as_index_set
from ...model.measure import Measure
from ...model.numbers import Array, Bounds, Function, read_only, real_array, real_number, show
from ...model.problem import Problem
from ...model.step import Stalled
from ..subproblem import Subproblem, Vertex

MAX_STARTS = 4  # each scales the functions afresh
OfX = Callable[[Array], Array | float]


class NonlinearProblem(Problem):
    """A problem whose slack is -g(x, t). Its rows are right only at the x for which they were made."""

    def __init__(
        self, f: Function, g: Function | Sequence[Function], x0: ArrayLike, over: Any, bounds: Bounds
    ) -> None:
        gs = list(g) if isinstance(g, Sequence) else [g]
        if not gs or not all(map(callable, [f, *gs])):
            raise TypeError(f"f must be a function, and g one or a list of them, not {f!r} and {g!r}.")
        start = np.atleast_1d(real_array(x0, "x0"))
        if start.ndim != 1 or not start.size:
            raise ValueError(f"x0 must list one number for each variable, but has shape {start.shape}.")
        several = not callable(g) and isinstance(over, list | tuple) and not all(map(np.isscalar, over))
        if several and len(over) != len(gs):
            raise ValueError(f"g has {len(gs)} functions, but over {len(over)} sets; to share one, use Box.")
        self.f, self.gs, self.sets = f, gs, list(map(as_index_set, over if several else [over] * len(gs)))
        super().__init__(np.zeros(len(start)), self._frozen(start), bounds)
        self.unit, self.balanced = read_only(np.ones(self.n)), self
        self._last: tuple[bytes, Problem] | None = None
        self.objective(start)

    def objective(self, x: Array) -> float:
        """Return f(x)."""
        return real_number(np.squeeze(self.f(x.copy())), f"f at x = {show(x)}")

    def at(self, x: Array) -> Problem:
        """Return the problem with the constraints 0 >= g(x, t), for this one x."""
        if self._last is None or self._last[0] != x.tobytes():
            self._last = x.tobytes(), Problem(self.c, self._frozen(x), self.bounds)
            self._last[1].work = self.work
        return self._last[1]

    def slack(self, x: ArrayLike, t: ArrayLike, family: int = 0) -> Array:
        """Return -g(x, t) at the indices t."""
        return self.at(self.vector(x)).slack(x, t, family)

    def g_at(self, x: Array, family: int) -> Callable[..., Array]:
        """Return g(x, ·), checked, as a function of arrays of coordinates."""
        name = f"g(x, t) of family {family} for x = {show(x)}"
        g = UserFunction(partial(self.gs[family], read_only(x)), name, self.sets[family])
        return lambda *t: g(np.column_stack(t))[:, 0]

    def _frozen(self, x: Array) -> list[Constraint]:
        return [Constraint(0 * x, self.g_at(x, k), over) for k, over in enumerate(self.sets)]


class NonlinearSubproblem(Subproblem):
    """Finds a local minimum on the working set with SLSQP, from the last solution."""

    problem: NonlinearProblem

    def solve(self) -> Vertex:
        """Return a point that passes our own test for a minimum. It comes with no dual measure."""
        problem, reach, old = self.problem, self.box or np.inf, self.working
        self._lows, self._highs = np.maximum(problem.lows, -reach), np.minimum(problem.highs, reach)
        if (self._lows > self._highs).any():
            raise ValueError(f"box={reach:g} leaves no point within the bounds; make it larger.")
        points = [family.indices_in(old) for family in problem.families]
        functions: list[OfX] = [problem.objective]
        functions += [partial(lambda k, x: -problem.g_at(x, k)(*points[k].T), k) for k in range(len(points))]
        x = np.clip(self._near, self._lows, self._highs)
        for _ in range(MAX_STARTS):
            x = self._descend(x, *(self._scaled(each, x) for each in functions))
            if not abs(x).max() <= 1e12:  # SLSQP may also end on NaN
                break
            if self._is_stationary(x, *(self._scaled(each, x) for each in functions)):
                self._near, self.working = x, Cuts.join(map(Family.cuts, problem.at(x).families, points))
                return Vertex(x, Measure(old[:0], []), bool(abs(x).max() >= reach * (1 - 1e-9)))
        raise Stalled(
            f"SLSQP found no local minimum on {len(old)} indices",
            "try another x0, a box, a finer first grid or better-scaled x, unless no point is feasible",
        )

    def _descend(self, x: Array, f: OfX, *slacks: OfX) -> Array:
        return minimize(
            f,
            x,
            method="SLSQP",
            jac="3-point",
            bounds=np.column_stack([self._lows, self._highs]),
            constraints=[{"type": "ineq", "fun": each} for each in slacks],
            options={"ftol": 1e-13, "maxiter": 300},
        ).x

    def _is_stationary(self, x: Array, f: OfX, *slacks: OfX) -> bool:
        """Say whether x is feasible, and the gradient a nonnegative combination of the active rows."""
        size, identity = max(1.0, abs(x).max()), np.eye(len(x))
        rows = np.vstack([*(self._gradients(each, x) for each in slacks), identity, -identity])
        room = np.hstack([*(each(x) for each in slacks), x - self._lows, self._highs - x])
        active = np.vstack([rows[room <= 1e-6 * size], np.zeros(len(x))])
        return room.min() >= -1e-7 * size and nonnegative_fit(active.T, self._gradients(f, x)[0])[1] <= 1e-3

    def _scaled(self, function: OfX, x: Array) -> OfX:
        """Make the slopes near 1, as the tolerances are absolute. Look nearby too: at x they may vanish."""
        nearby = np.clip(
            x + 0.01 * max(1.0, abs(x).max()) * np.cos(np.arange(len(x))), self._lows, self._highs
        )
        slope = max(abs(self._gradients(function, each)).max() for each in (x, nearby)) or 1.0
        return lambda x: function(x) / slope

    def _gradients(self, function: OfX, x: Array) -> Array:
        step = 1e-7 * np.maximum(1, abs(x))
        return np.atleast_2d(approx_fprime(x, function, np.where(x + step > self._highs, -step, step)))


def subproblem_for(problem: Problem, working: Cuts, near: Array | None, box: float | None) -> Subproblem:
    """Return the kind of subproblem that suits this problem."""
    kind = NonlinearSubproblem if isinstance(problem, NonlinearProblem) else Subproblem
    return kind(problem, working, near, box)
