"""Drawing in the plane of two variables. Set the axes' limits first: lines and regions are cut to them."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ..model.cuts import Cuts
from ..model.numbers import Array
from ..model.problem import Problem
from .outline import rows_in_view
from .style import GREEN, GREY, INK


def draw_region(ax: Axes, constraints: Problem | Cuts, **style: Any) -> None:
    """Shade the points that satisfy all the constraints of a problem, or finitely many."""
    lows, highs = np.transpose([ax.get_xlim(), ax.get_ylim()])
    corners = polygon(constraints, lows, highs, blur=4e-4)
    color, alpha = (GREEN, 0.3) if isinstance(constraints, Problem) else (GREY, 0.14)
    if len(corners):
        ax.fill(*corners.T, **{"linewidth": 0, "zorder": 0.5, "color": color, "alpha": alpha, **style})


def draw_lines(ax: Axes, cuts: Cuts, **style: Any) -> None:
    """Draw the line a(t)·x = b(t) of each constraint."""
    lows, highs = np.transpose([ax.get_xlim(), ax.get_ylim()])
    middle, size = (lows + highs) / 2, highs - lows
    cuts = cuts[cuts.a.any(axis=1)]
    # Work in coordinates in which the view is a unit square around 0.
    lengths = np.linalg.norm(cuts.a * size, axis=1, keepdims=True)
    normals = cuts.a * size / lengths
    nearest, along = -cuts.slack(middle)[:, None] / lengths * normals, normals[:, ::-1] * [-1, 1]
    ends = np.stack([nearest - along, nearest + along, np.full_like(along, np.nan)], axis=1).reshape(-1, 2)
    defaults = {"color": GREY, "linewidth": 0.8, "linestyle": "-", "scalex": False, "scaley": False}
    ax.plot(*(middle + size * ends).T, **{**defaults, **style})


def draw_arrow(ax: Axes, start: ArrayLike, vector: ArrayLike, label: str = "", color: str = INK) -> None:
    """Draw a vector as an arrow, with a label beyond its tip."""
    start, tip = np.asarray(start), np.add(start, vector)
    head = {"arrowstyle": "-|>", "color": color, "shrinkA": 0, "shrinkB": 0, "linewidth": 1.3}
    ax.annotate("", tuple(tip), tuple(start), arrowprops=head, annotation_clip=False).set(in_layout=False)
    on_screen = np.divide(vector, [np.ptp(ax.get_xlim()), np.ptp(ax.get_ylim())])
    if label and on_screen.any():
        offset = np.array([6 + 1.5 * len(label), 8]) * on_screen / np.linalg.norm(on_screen)
        ax.annotate(
            label, tuple(tip), offset, textcoords="offset points", color=color, ha="center", va="center"
        )


def polygon(constraints: Problem | Cuts, lows: Array, highs: Array, blur: float = 1e-12) -> Array:
    """Return the corners of what the constraints leave of a rectangle, to within this share of its size."""
    if isinstance(cuts := constraints, Problem):
        cuts = cuts.spread(300) + cuts.bound_cuts + rows_in_view(cuts, lows, highs)
    if (n := cuts.a.shape[1]) != 2:
        raise ValueError(f"Only a problem in two variables has a picture in the plane, not in {n}.")
    corners = np.array([lows, (highs[0], lows[1]), highs, (lows[0], highs[1])], dtype=float)
    lengths = np.hypot(*(cuts.a * (corners[2] - corners[0])).T) + 1e-150
    a, b = cuts.a / lengths[:, None], cuts.b / lengths
    while len(corners) and len(b):  # cut deepest first, and forget the rows that cut nothing off
        slacks = corners @ a.T - b
        depths = slacks.min(axis=0)
        cutting, deepest = depths < -blur, depths.argmin()
        if cutting[deepest]:
            corners, cutting[deepest] = _clipped(corners, slacks[:, deepest]), False
        a, b = a[cutting], b[cutting]
    return corners


def _clipped(corners: Array, slack: Array) -> Array:
    """Return the part of a polygon where a linear function, given at its corners, is not negative."""
    following = np.arange(1, len(corners) + 1) % len(corners)
    crosses = (slack < 0) != (slack[following] < 0)
    share = slack / np.where(crosses, slack - slack[following], np.inf)
    candidates = np.hstack([corners, corners + share[:, None] * (corners[following] - corners)])
    return candidates.reshape(-1, 2, 2)[np.column_stack([slack >= 0, crosses])]
