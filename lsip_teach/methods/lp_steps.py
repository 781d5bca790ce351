"""The steps of any method that solves LPs on a working set W, as records with a sentence each."""

import numpy as np

from ..model.numbers import show
from ..model.step import Step
from .subproblem import Subproblem, Vertex


def started(lp: Subproblem) -> Step:
    note = f"Start with {len(lp.working)} of the constraints."
    return Step(None, note, "start", lp.working, ends_iteration=False)


def solved(lp: Subproblem, vertex: Vertex, claims: bool = True) -> Step:
    """Without `claims`, the measure is shown by its atoms, and the driver gets only a contradiction."""
    if vertex.x is None:
        return Step(None, "No point satisfies the constraints in W.", "solve", lp.working, dual=vertex.dual)
    x = np.where(abs(vertex.x) < 1e-13 * lp.problem.unit, 0.0, vertex.x)  # say 0 rather than 6e-17
    point = f"x = {lp.problem.show(x, 5)}, with c·x = {show(lp.problem.objective(vertex.x), 8)}"
    if vertex.boxed:
        note = f"The LP on W is unbounded; within a temporary box its solution is {point}."
    else:
        note = f"The LP on the {len(lp.working)} constraints in W gives {point}."
    dual, ray = (vertex.dual, vertex.ray) if claims else (None, None)
    atoms = None if claims or vertex.boxed else vertex.dual.support
    return Step(vertex.x, note, "solve", lp.working, atoms, dual, ray, ends_iteration=False)
