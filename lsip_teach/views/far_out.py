"""Showing an unbounded index set: an axis of t that reaches ∞, and slacks that stay in view on the way."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ..model.cuts import Cuts
from ..model.numbers import Array
from ..model.problem import Problem
from ..model.unbounded import Charted

MARGIN = 0.04  # of the axis. Numbers beyond 1e290 stand for the room past ∞
TICKS = np.array([1 / 3, 1, 3])  # in units of the problem's length scale


def on_axis(t: ArrayLike) -> Array:
    """Return t with a huge number for ∞, since limits would leave out the height of a point that is there."""
    return np.clip(np.asarray(t, dtype=float), -1e200, 1e200)


def squeeze_axis(ax: Axes, problem: Problem) -> None:
    """If an index set is unbounded, draw t where the problem's own map to [-1, 1] puts it."""
    lines = [family.over for family in problem.families if family.over.dimension == 1]
    if not (charted := [over for over in lines if isinstance(over, Charted)]):
        return
    stretch = min((over.stretch for over in charted), key=lambda each: abs(each.anchor))

    def forward(t: Array) -> Array:
        return stretch.chart(t) + np.where(np.isfinite(t) & (abs(t) > 1e290), t, 0) / 1e300

    def back(u: Array) -> Array:
        return np.where(abs(u) > 1, (u - np.sign(u)) * 1e300, stretch.unchart(u))

    stated = [getattr(over, "stated", over) for over in lines]
    ends = np.array([min(over.lows[0] for over in stated), max(over.highs[0] for over in stated)])
    first, last = stretch.chart(ends)
    ax.set_xscale("function", functions=(forward, back))
    ax.set_xlim(*back(np.array([first, last]) + MARGIN * (last - first) * np.array([-1, 1])))
    offsets = [float(f"{offset:.1g}") for offset in stretch.scale * TICKS[np.isinf(ends).all() * 1 :]]
    ticks: list[float] = []
    for t in [*ends, stretch.anchor, *(stretch.anchor + np.outer([1, -1], offsets).ravel())]:
        crowded = abs(stretch.chart(np.array(ticks)) - stretch.chart(np.array(t))) < 0.11 * (last - first)
        if ends[0] <= t <= ends[1] and not crowded.any():
            ticks.append(t)
    labels = [f"{t:.7g}".replace("inf", "∞").replace("-", "−") for t in ticks]
    ax.set_xticks(on_axis(ticks), labels)


def damped_slack(problem: Problem, cuts: Cuts, x: Array) -> Array:
    """Return the slacks; but far out, where rows outgrow those at the problem's scale, shrunk to match."""
    slack = cuts.slack(x)
    for family in problem.families:
        if isinstance(over := family.over, Charted) and (own := cuts.family == family.number).any():
            grid = next(each.cuts for each in family.grids if each.piece is over.stretch)
            on_grid, lengths, t = (
                _lengths(problem, grid),
                _lengths(problem, cuts[own]),
                cuts.coordinates[own, 0],
            )
            usual = on_grid[abs(over.stretch.chart(grid.points)) < 0.7].max()
            natural = np.where(np.isinf(t), np.where(t > 0, on_grid[-1], on_grid[0]), lengths)
            shown = usual * np.tanh(np.minimum(natural / usual, 9) ** 3) ** (1 / 3)  # a smooth minimum
            slack[own] *= np.divide(shown, lengths, out=np.ones(len(t)), where=lengths > 0)
    return slack


def _lengths(problem: Problem, cuts: Cuts) -> Array:
    return np.asarray(np.hypot(np.hypot.reduce(cuts.a * problem.unit, axis=1), cuts.b))
