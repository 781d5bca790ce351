"""Drawing over an index set of two variables."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ..model.cuts import Cuts
from ..model.index_sets import Box, grid_points
from ..model.numbers import Array
from ..model.problem import Problem
from .style import BLUE, INK, ORANGE, PAPER, PURPLE

MOST_MARKS = 300
VISIBLE = 1e-6  # a smaller share of h is no violation worth drawing


def draw_error_map(ax: Axes, problem: Problem, x: ArrayLike, samples: int = 41) -> None:
    """Draw contours at ±0.5h and ±0.9h, dashed where negative, and shade where the error exceeds h."""
    if (over := problem.families[0].over).dimension != 2:
        raise ValueError(f"A map needs an index of two variables, but the index set is {over}.")
    x = problem.vector(x)
    ax.use_sticky_edges = False
    ax.plot([], [], "-", color=BLUE, linewidth=0.8, label="error > 0")
    ax.plot([], [], "--", color=PURPLE, linewidth=0.8, label="error < 0")
    for box in over.boxes:
        axes, points = map_grid(box, samples)
        error = -problem.slack(problem.without_level(x), points).reshape(samples, samples).T
        h = x[0] if x[0] > 0 else abs(error).max()
        for sign, color, dashes in ((1, BLUE, "-"), (-1, PURPLE, "--")):
            if (top := (sign * error).max()) > 0.5 * h:
                ax.contourf(*axes, sign * error, levels=[0.5 * h, top], colors=[color], alpha=0.15)
                levels = [0.5 * h, 0.9 * h]
                ax.contour(
                    *axes, sign * error, levels=levels, colors=[color], linewidths=0.7, linestyles=dashes
                )
        if (top := abs(error).max()) > (limit := max(x[0], 0) * (1 + VISIBLE)):
            ax.contourf(*axes, abs(error), levels=[limit, top], colors=[ORANGE], alpha=0.45)
            ax.fill([], [], color=ORANGE, alpha=0.45, label="beyond ±h")


def map_grid(box: Box, samples: int) -> tuple[list[Array], Array]:
    """Return the axes to draw on, and the indices. A flat side is drawn as a thin strip."""
    axes = [np.resize(axis, samples) for axis in box.axes(samples)]
    strip = np.linspace(-0.01, 0.01, samples) * (box.highs - box.lows).max()
    return [axis if np.ptp(axis) else axis + strip for axis in axes], grid_points(axes)


def draw_indices(ax: Axes, cuts: Cuts, signed: bool = False, **style: Any) -> None:
    """Mark indices on a map; a large set is sampled. If `signed`, families 0 and 1 point up and down."""
    cuts = cuts[cuts.family >= 0]
    cuts = cuts[:: 1 + len(cuts) // MOST_MARKS]
    for marker, rows in (("^", cuts.family == 0), ("v", cuts.family == 1)) if signed else (("o", np.s_[:]),):
        defaults = {"marker": marker, "linestyle": "none", "color": INK, "mfc": PAPER, "markersize": 5}
        ax.plot(*cuts.coordinates[rows, :2].T, **{**defaults, "markeredgewidth": 0.8, **style})
