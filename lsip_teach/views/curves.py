"""Drawing over an index set of one variable: slacks, errors and measures."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ..model.cuts import Cuts
from ..model.index_sets import Points
from ..model.measure import Measure
from ..model.numbers import Array
from ..model.problem import Problem
from ..search.minima import batch_size, slack_minima
from .far_out import damped_slack, on_axis, squeeze_axis
from .style import BLUE, DASHES, GREY, PAPER, PURPLE

MARKERS = "osD^"
DOTS = {"linestyle": "none", "marker": ".", "markersize": 3}
FAINT: dict[str, Any] = {"alpha": 0.36, "zorder": 1.5, "label": "before"}


def draw_slack(ax: Axes, problem: Problem, x: ArrayLike, family: int = 0, **style: Any) -> None:
    """Plot the slack of x against t, for one family."""
    defaults = {"color": BLUE, "linestyle": DASHES[family % len(DASHES)]}
    for t, connected in samples(problem, x, family):
        look = {**defaults, **style, **({} if connected else DOTS)}
        ax.plot(t, slack_to_draw(problem, x, t, family), **look)
    squeeze_axis(ax, problem)


def slack_to_draw(problem: Problem, x: ArrayLike, t: Array, family: int) -> Array:
    """Return the slacks at t; on an unbounded index set, damped far out."""
    if not problem.families[family].over.tails:
        return problem.slack(x, t, family)
    return damped_slack(problem, problem.families[family].cuts(t[:, None]), problem.vector(x))


def draw_error(ax: Axes, problem: Problem, x: ArrayLike, unit: float = 1.0, **style: Any) -> None:
    """Plot the weighted error of the approximation x[1:] against t, in multiples of `unit`."""
    for t, connected in samples(problem, x, 0):
        error = -problem.slack(problem.without_level(problem.vector(x)), t)
        ax.plot(t, error / unit, **{"color": BLUE, "linestyle": "-", **style, **({} if connected else DOTS)})
    squeeze_axis(ax, problem)


def draw_measure(ax: Axes, problem: Problem, measure: Measure, **style: Any) -> None:
    """Plot each atom as a stem at its index. In approximation, atoms where the error is −h point down."""
    several = len(problem.families) > 1
    for family in problem.families:
        atoms = measure.families == family.number
        if family.over.dimension > 1 or not atoms.any():
            continue
        t = measure.points.reshape(len(measure), -1)[atoms, 0]
        heights = measure.weights[atoms] * (problem.signs[family.number] if problem.signs else 1)
        label = ("error +h", "error −h")[family.number] if problem.signs else family.name
        marker, face = MARKERS[family.number % len(MARKERS)], PAPER if family.number % 2 else PURPLE
        look = {"marker": marker, "mfc": face, "label": label if several else "atom"}
        draw_stems(ax, t, heights, **{**look, **style})
    squeeze_axis(ax, problem)


def draw_stems(ax: Axes, t: ArrayLike, heights: Array, **style: Any) -> None:
    """Draw stems with a mark at each tip. One broken line is much cheaper than a collection."""
    ends = np.outer(heights, [0, 1, np.nan]).ravel()
    look = {"color": PURPLE, "linestyle": "-", "linewidth": 1.3, "marker": "o", "markevery": (1, 3)}
    ax.plot(np.repeat(on_axis(t), 3), ends, **{**look, **style})


def draw_bars(ax: Axes, rows: ArrayLike, lengths: Array, **style: Any) -> None:
    """Draw level bars from 0, as one broken line."""
    ax.plot(
        np.outer(lengths, [0, 1, np.nan]).ravel(), np.repeat(rows, 3), "-", solid_capstyle="butt", **style
    )


def index_axis(ax: Axes, problem: Problem) -> None:
    """Draw the line at height 0, across all index sets of one variable."""
    ends = [(f.over.lows[0], f.over.highs[0]) for f in problem.families if f.over.dimension == 1]
    ends += [(tail.side * np.inf,) * 2 for family in problem.families for tail in family.over.tails]
    ax.plot(on_axis([np.min(ends), np.max(ends)]), [0, 0], "-", color=GREY, linewidth=0.7, zorder=1)
    squeeze_axis(ax, problem)


def samples(
    problem: Problem, x: ArrayLike, family: int, dips: Cuts | None = None
) -> list[tuple[Array, bool]]:
    """Return indices for each piece of the index set, and whether to join them with a line.

    They crowd around the `dips`, by default the minima of the slack of x.
    """
    over = problem.families[family].over
    if over.dimension > 1:
        raise ValueError(f"A curve needs an index of one variable, but the index set is {over}.")
    dips = slack_minima(problem, x) if dips is None else dips
    minima = dips[: batch_size(problem)].coordinates[:, :1]
    samples = []
    for piece in (each for each in over.pieces if each.is_bounded):  # the curve runs up to t = ∞ by itself
        t = piece.spread(max(200, 8 * problem.n))[:, 0]
        if not isinstance(piece, Points):
            # A late iterate's dips are far narrower than the spacing of any fixed grid.
            lows, highs = (over if over.tails else piece).window(minima)
            shares = 0.5 ** np.arange(6, 18)
            near = (minima + (highs - lows) * np.concatenate([-shares, [0], shares])).reshape(-1, 1)
            t = np.union1d(t, near[piece.contains(near)])
        samples.append((t, not isinstance(piece, Points)))
    return samples
