"""A tour of points that the user chooses, each with its slack, its zeros and its matrix B."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ..methods.primal.extreme import ZERO_TOL, Classification, check_intervals, classify
from ..model.cuts import Cuts
from ..model.finite_rows import name_of
from ..model.numbers import Array, real_array, show
from ..model.problem import Problem
from .curves import FAINT, draw_slack, index_axis
from .figure import Flipbook
from .matrix import draw_matrix
from .plane import draw_lines, draw_region
from .style import BLUE, ORANGE, PAPER, typeset


def tour(problem: Problem, points: ArrayLike, tol: float = ZERO_TOL) -> Flipbook:
    """Classify each of the points in turn, as frames for `stepper`."""
    check_intervals(problem, "tour")
    points = np.array([problem.vector(x) for x in np.atleast_2d(real_array(points, "points"))])
    alt = "The slack of a point with its zeros marked, and the matrix B. The sentence above describes them."
    with Flipbook(alt=alt) as flipbook, flipbook._sketching():
        plane = _plane(flipbook, problem, points) if problem.n == 2 else None
        curve = flipbook.panel("t", "slack")
        flipbook.name_next_panel("matrix")
        matrix = flipbook.panel("", "", height=2.4)
        for k, x in enumerate(points):
            found = classify(problem, x, tol)
            with flipbook.frame(typeset(_sentence(problem, x, found))):
                for family in problem.families:
                    name = family.name if len(problem.families) > 1 else None
                    draw_slack(curve, problem, x, family.number, label=name)
                if zeros := [t for family, t, _ in found.active if family >= 0]:
                    curve.plot(zeros, np.zeros(len(zeros)), "D", color=ORANGE, label="active")
                if plane is not None:
                    active = _active_rows(problem, x, found)
                    draw_lines(plane, active, color=ORANGE, linewidth=1.3, linestyle="--", label="active")
                    plane.plot(*x, "o", color=BLUE, markeredgecolor=PAPER, markersize=8, label="x")
                draw_matrix(matrix, found)
            with flipbook.only([k + 1]):
                for family in problem.families if k + 1 < len(points) else ():
                    draw_slack(curve, problem, x, family.number, **FAINT)
                if plane is not None and k + 1 < len(points):
                    plane.plot(*x, "o", color=BLUE, markersize=7, **FAINT)
        index_axis(curve, problem)
    return flipbook


def _plane(flipbook: Flipbook, problem: Problem, points: Array) -> Axes:
    ax, spread = flipbook.panel("x₁", "x₂"), np.ptp(points, axis=0)
    margin = np.where(spread > 0, spread / 5, 2 * problem.unit)
    limits = np.column_stack([points.min(axis=0) - margin, points.max(axis=0) + margin])
    ax.set(xlim=limits[0], ylim=limits[1])
    draw_region(ax, problem, label="feasible")
    return ax


def _active_rows(problem: Problem, x: Array, found: Classification) -> Cuts:
    bounds, rows = problem.bound_cuts, problem.bound_cuts[:0]
    for family, t, _ in found.active:
        finite = (bounds.family == family) & (bounds.coordinates[:, 0] == t)
        own = problem.cuts([t], family) if family >= 0 else bounds[finite]
        rows += own[np.argmin(own.slack(x))]  # of a variable's two bounds, the nearer
    return rows


def _sentence(problem: Problem, x: Array, found: Classification) -> str:
    active = [
        name_of(family, t) if family < 0 else f"t = {show(np.round(t, 6), 3)} (order {degree + 1})"
        for family, t, degree in found.active
    ]
    listed = f" Active: {', '.join(active) or 'nothing'}." if found.feasible else ""
    return f"x = {problem.show(x, 3)} is {found.verdict}.{listed}"
