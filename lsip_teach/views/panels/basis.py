"""The weights of the simplex method's basis, with the column that enters and the one that leaves."""

import numpy as np

from ...methods.simplex.convex_problem import ConvexProblem
from ...model.cuts import EQUATION, SPHERE, Cuts
from ...model.numbers import Array, show
from ..curves import FAINT, draw_bars
from ..replay import Replay, state_of
from ..style import INK, ORANGE, PURPLE

MOST_NAMES = 7


def basis(replay: Replay) -> None:
    """Draw a bar for each weight. At the ratio test, y becomes y - θu, and the newcomer gets θ."""
    problem, ax = replay.problem, replay.flipbook.panel("weight", "row", height=2.6)
    n = next(len(step.working) for step in replay.steps if step.working)
    rows, equations = np.arange(1, n + 1), problem.bound_cuts[problem.bound_cuts.family == EQUATION]
    width, beside = min(5, 60 / n), ax.get_yaxis_transform()
    if n <= MOST_NAMES:
        ax.set_yticks([*rows, n + 1], [*map(str, rows), "new"])

    def write(row: int, text: str, color: str) -> None:
        if n <= MOST_NAMES:
            ax.text(
                0.02,
                row + 0.8,
                text,
                color=color,
                size=8.5 if n < 6 else 7.5,
                transform=beside,
                in_layout=False,
            )

    pivoting = [step if "theta" in step.numbers else None for step in replay.steps]
    resting = [None if "theta" in step.numbers else step for step in replay.steps]
    for step in replay.grouped(resting, state_of("working")):
        y = np.maximum(_coordinates(step.working + equations, problem.c)[:n], 0)
        draw_bars(ax, rows, y, color=PURPLE, linewidth=width, label="basis")
        for row in range(n):
            write(row, f"{_name(replay, step.working, row)}: {y[row]:.3g}", INK)
    for step in replay.grouped([step if step and step.chosen else None for step in resting]):
        write(n, f"{_name(replay, step.chosen, 0)} enters: 0", ORANGE)
        ax.plot(0, n + 1, "D", color=ORANGE, clip_on=False)
    for step in replay.grouped(pivoting):
        theta, leaving = step.numbers["theta"], int(step.numbers["leaving"])
        y = np.maximum(_coordinates(step.working + equations, problem.c)[:n], 0)
        u = _coordinates(step.working + equations, step.chosen.a[0])[:n]
        after = np.maximum(y - theta * u, 0) * (rows != leaving + 1)
        draw_bars(ax, rows, after, color=PURPLE, linewidth=width, label="basis")
        draw_bars(ax, rows + 0.16, y, color=PURPLE, linewidth=width, **FAINT)
        draw_bars(ax, [n + 1], np.array([theta]), color=ORANGE, linewidth=width, label="entering")
        ax.plot(0, leaving + 1, "X", color=ORANGE, markersize=8, clip_on=False, label="leaves")
        for row in range(n):
            text = f"{_name(replay, step.working, row)}: {y[row]:.3g} → {after[row]:.3g}"
            write(row, text, ORANGE if row == leaving else INK)
        write(n, f"{_name(replay, step.chosen, 0)} enters: 0 → {theta:.3g}", ORANGE)
    ax.autoscale_view()
    ax.set(xlim=(0, 1.02 * ax.dataLim.x1 if ax.dataLim.x1 > 0 else 1), ylim=(n + 1.4, 0.3))


def _coordinates(rows: Cuts, vector: Array) -> Array:
    """Solve Aᵀu = vector, with the rows and columns of A brought to one size."""
    columns = abs(rows.a).max(axis=0) + 1e-150
    sizes = abs(rows.a / columns).max(axis=1) + 1e-150
    return np.linalg.lstsq((rows.a / columns).T / sizes, vector / columns)[0] / sizes


def _name(replay: Replay, cuts: Cuts, row: int) -> str:
    if cuts.family[row] == SPHERE:
        return "sphere"
    if isinstance(replay.problem, ConvexProblem) or cuts.family[row] < 0:
        name = replay.problem.describe(cuts, row).removeprefix("the ").removeprefix("a ")
        return name.replace("tangent of f at", "f at").replace("-", "−")
    family = f", family {cuts.family[row]}" * (len(replay.problem.families) > 1)
    return f"t = {show(cuts.point(row), 5)}{family}".replace("-", "−")
