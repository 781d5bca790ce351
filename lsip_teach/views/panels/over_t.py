"""Panels whose horizontal axis is the index t."""

from collections.abc import Callable
from typing import cast

import numpy as np
from matplotlib.axes import Axes

from ...model.chebyshev import ChebyshevProblem
from ...model.cuts import Cuts
from ...model.numbers import Array, show
from ...model.step import Step
from ..curves import FAINT, draw_measure, index_axis, slack_to_draw
from ..far_out import damped_slack, on_axis, squeeze_axis
from ..replay import Replay, remark, state_of
from ..style import GREEN, GREY, typeset
from .close_up import close_up
from .marks import Curve, curves, draw_curves, draw_marks, on_a_line, trace


def slack(replay: Replay) -> None:
    """Draw the slack of each family. If its dips get too shallow to see, add a close-up."""
    problem, ax = replay.problem, replay.flipbook.panel("t", "slack")
    if any(family.over.tails for family in problem.families):
        ax.set_ylabel("damped slack")
    index_axis(ax, problem)
    trace(
        ax, replay, lambda x: curves(replay, lambda t, k: slack_to_draw(problem, x, t, k), replay.minima(x))
    )
    _mark_indices(ax, replay, lambda cuts, x: damped_slack(problem, cuts, x))
    height = max(map(abs, ax.get_ylim()))
    depths = [-damped_slack(problem, on_a_line(replay.minima(x)), x).min(initial=0) for x in replay.points]
    if any(1e-13 * height < depth < height / 30 for depth in depths):
        ax.set_xlabel("")
        close_up(replay.flipbook.panel_under(ax, "t", "close-up"), replay)


def error(replay: Replay) -> None:
    """Draw the error of an approximation, between the levels ±h. A feasible run shows it in units of h."""
    problem, over = replay.problem, replay.problem.families[0].over
    ends, levels = on_axis([over.lows[0], over.highs[0]]), np.array([x[0] for x in replay.points])
    sizes = levels - [replay.minima(x).slack(x).min() for x in replay.points]
    relative = all((levels > 0) & (sizes <= 1.001 * levels))
    ax = replay.flipbook.panel("t", "error / h" if relative else "error")
    index_axis(ax, problem)

    def unit(x: Array) -> float:
        return x[0] if relative else 1.0

    def error_of(x: Array) -> list[Curve]:
        flat = problem.without_level(x)
        return curves(replay, lambda t, _: -problem.slack(flat, t) / unit(x), replay.minima(x), [0])

    trace(ax, replay, error_of)
    for step in replay.each("x"):
        band = step.x[0] / unit(step.x) * np.array([1, 1, 1, -1, -1])
        ax.plot([*ends, np.nan, *ends], band, ":", color=GREY, label="±h")
        if relative:  # the levels stand still, so say how h falls
            ax.text(ends[0], 1.1, typeset(f"h = {show(step.x[0], 4)}"), size=8.5)
    _mark_indices(ax, replay, lambda cuts, x: (x[0] - cuts.slack(x)) * (1 - 2 * cuts.family) / unit(x))
    if relative:
        ax.set_ylim(-1.12, 1.3)
    elif min(sizes) > 0 and max(sizes) > 8 * min(sizes):
        ax.set_yscale("symlog", linthresh=2 * min(sizes), linscale=1 + np.log10(max(sizes) / min(sizes)))
        ax.set_ylabel("error (log scale far from 0)")
        ax.autoscale_view()


def fit(replay: Replay) -> None:
    """Draw the target f as a broad band, so that a close approximation p does not hide it."""
    problem, ax = cast(ChebyshevProblem, replay.problem), replay.flipbook.panel("t", "value")

    def graph(function: Callable[[Array], Array]) -> list[Curve]:
        return curves(replay, lambda t, _: function(t[:, None]), problem.bound_cuts, [0])

    target = graph(lambda t: problem.target(t)[:, 0])
    draw_curves(ax, target, color=GREEN, alpha=0.4, linewidth=5, markersize=9, label="target")
    trace(ax, replay, lambda x: graph(lambda t: problem.basis(t) @ x[1:]), label="approximation")
    squeeze_axis(ax, problem)


def weights(replay: Replay) -> None:
    """Draw the latest dual measure, and on the axis the indices that enter and leave."""
    problem = replay.problem
    ax = replay.flipbook.panel("t", "weight, with the error's sign" if problem.signs else "weight")
    index_axis(ax, problem)
    for step in replay.latest(lambda step: step.dual is not None):
        draw_measure(ax, problem, step.dual)
        if not len(on_a_line(step.dual.support)):
            remark(ax, "no weight is on an index t")
    for step in replay.faint(ax, state_of("dual"), lasting=True):
        draw_measure(ax, problem, step.dual, **FAINT)
    for step in replay.each("chosen"):
        _mark(ax, step.chosen, "chosen", named=False)
    for _, gone in replay.dropped():
        _mark(ax, gone, "dropped", named=False)


def _mark_indices(ax: Axes, replay: Replay, height: Callable[[Cuts, Array], Array]) -> None:
    """Mark on the curve the working, chosen and dropped indices, and the zeros that purification keeps."""

    def mark(step: Step, cuts: Cuts, kind: str) -> None:
        cuts = on_a_line(cuts)
        _mark(ax, cuts, kind, 0.0 if step.x is None else height(cuts, step.x))

    for frame, (_, holder) in enumerate(replay.history(state_of("working"))):
        if holder and ((step := replay.steps[frame]).x is None or step.working is None):
            with replay.flipbook.only([frame]):
                mark(step, holder.working, "_held before" if step.working is None else "working")
    for field in ("working", "chosen"):
        for step in replay.each("x", field):
            mark(step, getattr(step, field), field)
    for step, gone in replay.dropped():
        mark(step, gone, "dropped")
    purifying = [step if step.line in ("face", "purify") else None for step in replay.steps]
    if len(purifying) > 1 and purifying[-2]:
        purifying[-1] = replay.steps[-1]
    for step in replay.grouped(purifying, state_of("x")):
        active = replay.classified(step.x).active
        if zeros := [replay.problem.cuts([t], family) for family, t, _ in active if family >= 0]:
            mark(step, Cuts.join(zeros), "zeros")


def _mark(ax: Axes, cuts: Cuts, kind: str, heights: Array | float = 0.0, named: bool = True) -> None:
    t = on_a_line(cuts).coordinates[:, 0]
    draw_marks(ax, t, np.broadcast_to(heights, t.shape), kind, named)
