"""The steps that the two methods on grids have in common."""

import numpy as np

from ...model.cuts import Cuts
from ...model.damping import show_slack
from ...model.numbers import Array, show
from ...model.step import Step
from ..subproblem import Subproblem, Vertex
from .grids import Continuum, EvenGrid

AnyGrid = EvenGrid | Continuum


def started(lp: Subproblem, grid: EvenGrid) -> Step:
    """Announce the first grid."""
    note = f"Start with all of {grid}."
    return Step(None, note, "start", lp.working, ends_iteration=False, numbers=_about(grid))


def solved(lp: Subproblem, grid: AnyGrid, vertex: Vertex) -> Step:
    """Report a subproblem and its solution."""
    x = vertex.x
    note = f"No point satisfies the {len(lp.working):,} constraints in W."
    if x is not None:
        value = show(lp.problem.objective(x), 8)
        note = f"The {len(lp.working):,} constraints in W give the value {value}"
        note += ", within a box that holds x back." if vertex.boxed else "."
    numbers = {**_about(grid), "boxed": float(vertex.boxed)}
    return Step(
        x, note, "solve", lp.working, dual=vertex.dual, ray=vertex.ray, ends_iteration=False, numbers=numbers
    )


def scanned(
    lp: Subproblem, grid: AnyGrid, x: Array, low: Cuts, violated: Cuts, ends_iteration: bool = True
) -> Step:
    """Report a scan of the grid."""
    problem, least = lp.problem, float(low.slack(x)[0])
    note = f"On {grid}, nothing is violated."
    if len(violated):
        note = f"On {grid}, the lowest slack is {show_slack(problem, low, x)}, at {problem.describe(low, 0)}."
    numbers = {**_about(grid), "violation": max(-least, 0) if len(violated) else 0.0}
    return Step(x, note, "scan", lp.working, violated[:1], ends_iteration=ends_iteration, numbers=numbers)


def renewed(lp: Subproblem, grid: AnyGrid, x: Array, old: Cuts, why: str = "") -> Step:
    """Report the new working set."""
    added, dropped = len(lp.working.without(old)), len(old.without(lp.working))
    note = f"{why}W gains {added:,} and loses {dropped:,}, and now holds {len(lp.working):,}."
    return Step(x, note, "renew", lp.working, ends_iteration=False, numbers=_about(grid))


def _about(grid: AnyGrid) -> dict[str, float]:
    if isinstance(grid, Continuum):
        return {"points": np.inf}
    return {"points": grid.size, "first_axis": (grid.initial[0] - 1) * grid.factor + 1}
