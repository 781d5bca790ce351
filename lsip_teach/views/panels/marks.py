"""The marks that stand for indices, and curves over t that leave a trace; the same in every panel."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ...model.cuts import Cuts
from ...model.numbers import Array
from ..curves import DOTS, FAINT, samples
from ..far_out import on_axis
from ..replay import Replay, remembered, state_of
from ..style import BLUE, DASHES, GREY, INK, ORANGE, PAPER

MARKS: dict[str, dict[str, Any]] = {
    "working": {"marker": "o", "color": INK, "mfc": PAPER, "markersize": 4.5},
    "_held before": {"marker": "o", "color": INK, "mfc": PAPER, "markersize": 4.5, "alpha": 0.45},
    "chosen": {"marker": "D", "color": ORANGE, "markersize": 6, "zorder": 2.2},
    "dropped": {"marker": "x", "color": GREY, "markersize": 4, "zorder": 1.9},
    "zeros": {"marker": "s", "color": INK, "mfc": PAPER, "markersize": 5},
}
Curve = tuple[Array, Array, dict[str, Any]]  # indices, heights, and a style
Height = Callable[[Array, int], Array]  # at some indices of one family


def on_a_line(cuts: Cuts) -> Cuts:
    """Return the rows whose index is one number."""
    return cuts[(cuts.family >= 0) & np.isnan(cuts.coordinates[:, 1])]


def draw_marks(ax: Axes, t: ArrayLike, heights: ArrayLike, kind: str, named: bool = True) -> None:
    """Mark some indices, if there are any."""
    if np.size(t):
        ax.plot(on_axis(t), heights, linestyle="none", label=kind if named else f"_{kind}", **MARKS[kind])


def curves(replay: Replay, height: Height, dips: Cuts, families: Iterable[int] | None = None) -> list[Curve]:
    """Sample a function over each piece of these families, or of all, and closely around the dips."""
    problem, found = replay.problem, []
    lines = [family.number for family in problem.families if family.over.dimension == 1]
    numbers = lines if families is None else list(families)
    for number in numbers:
        name = problem.families[number].name if len(numbers) > 1 else None
        style = {"color": BLUE, "linestyle": DASHES[number % len(DASHES)], "label": name}
        for t, joined in samples(problem, (), number, dips):
            found.append((t, height(t, number), style if joined else style | DOTS))
    return found


def draw_curves(ax: Axes, found: list[Curve], **style: Any) -> None:
    """Plot what `curves` returned."""
    for t, heights, own in found:
        ax.plot(t, heights, **own | style)


def trace(ax: Axes, replay: Replay, curves_at: Callable[[Array], list[Curve]], **style: Any) -> None:
    """Draw the curves of each x, and faintly those of the x before."""
    curves_at = remembered(curves_at)
    for step in replay.each("x"):
        draw_curves(ax, curves_at(step.x), **style)
    for step in replay.faint(ax, state_of("x")):
        draw_curves(ax, curves_at(step.x), **FAINT)
