"""The panels of the stepper. Each is a function that draws one aspect of a `Replay`."""

from collections.abc import Callable, Sequence

from ...checking.result import Result
from ...methods.grids.nonlinear import NonlinearProblem
from ...methods.simplex.convex_problem import ConvexProblem
from ...model.complex_fit import ComplexFitProblem
from ...model.modulus import ModulusFamily
from ...model.oracle import OracleFamily
from ...model.own_search import SelfSearching
from ...model.side_conditions import without_conditions
from ..figure import Flipbook
from ..replay import Replay
from ..style import typeset
from .answers import answers
from .basis import basis
from .complex_error import argand, modulus
from .conditions import beside, conditions, fit_alone
from .density import density
from .geometry import geometry
from .grids import grids
from .index_map import index_map
from .moves import matrix, ratio
from .over_t import error, fit, slack, weights
from .progress import progress
from .residual import residual
from .tangents import tangents


def _dimensions(result: Result) -> set[int]:
    families = without_conditions(result.problem).families
    has_own_panels = any(isinstance(family, SelfSearching) for family in families)
    return set() if has_own_panels else {family.over.dimension for family in families}


def _has(result: Result, kind: type) -> bool:
    return any(isinstance(family, kind) for family in result.problem.families)


def _is_complex(result: Result, dimensions: tuple[int, ...] = (1, 2)) -> bool:
    problem = without_conditions(result.problem)
    return isinstance(problem, ComplexFitProblem) and problem.over.dimension in dimensions


def _has_directions(result: Result) -> bool:
    return _dimensions(result) == {1} and any(step.direction is not None for step in result.steps)


def _has_basis(result: Result) -> bool:
    return any(step.line == "price" for step in result.steps)


def _has_residuals(result: Result) -> bool:
    return any(step.line == "newton" and "residual" in step.numbers for step in result.steps)


def _records(result: Result, number: str) -> bool:
    return 1 in _dimensions(result) and any(number in step.numbers for step in result.steps)


def _is_fit(result: Result) -> bool:
    return _dimensions(result) == {1} and bool(without_conditions(result.problem).signs)


def _has_plane(result: Result) -> bool:
    nonlinear = isinstance(result.problem, ConvexProblem | NonlinearProblem) or _has(result, ModulusFamily)
    return result.problem.n == 2 and not nonlinear


def _is_convex(result: Result) -> bool:
    return isinstance(result.problem, ConvexProblem)


# name: how to draw it, which runs it suits, and its alt text. By default a run gets the first three.
PANELS: dict[str, tuple[Callable[[Replay], None], Callable[[Result], bool], str]] = {
    "tangents": (tangents, lambda r: _is_convex(r) and r.problem.n <= 3, "f, the constraints and the basis"),
    "geometry": (
        geometry,
        _has_plane,
        "the feasible set with the point and the constraints",
    ),
    "grids": (grids, lambda r: _records(r, "first_axis"), "each grid, with its working set"),
    "density": (density, lambda r: _records(r, "mu"), "the density against t, with the mass of each peak"),
    "error": (error, _is_fit, "the error against t"),
    "modulus": (modulus, lambda r: _is_complex(r, (1,)), "the size of the error against t"),
    "argand": (argand, _is_complex, "the error in the complex plane"),
    "conditions": (
        conditions,
        lambda r: bool(beside(r.problem)),
        "the slack of the other constraints against t",
    ),
    "oracle": (
        answers,
        lambda r: _has(r, OracleFamily),
        "the slack in each row that the oracle has returned",
    ),
    "slack": (slack, lambda r: 1 in _dimensions(r), "the slack against t"),
    "map": (index_map, lambda r: bool(_dimensions(r) - {1}), "a map of the slack over the index set"),
    "ratio": (ratio, _has_directions, "the step that each constraint allows, against t"),
    "matrix": (matrix, lambda r: _dimensions(r) == {1}, "the matrix B with its rank"),
    "basis": (basis, _has_basis, "the weight of each row of the basis, with the one that leaves"),
    "residual": (residual, _has_residuals, "the residual of each Newton step"),
    "fit": (fit, _is_fit, "the target and its approximation"),
    "progress": (progress, lambda _: True, "the progress against the iteration"),
    "weights": (weights, lambda r: 1 in _dimensions(r), "the weights of the dual measure against t"),
}
OF_THE_FIT = {"error", "modulus", "argand", "map", "fit", "weights"}  # these leave out side conditions


def flipbook_of(result: Result, panels: Sequence[str] | None = None) -> Flipbook:
    """Draw a run, with the named panels or with those that suit it."""
    suitable = [name for name, (_, suits, _) in PANELS.items() if suits(result)]
    names = _default_panels(result, suitable) if panels is None else panels
    if isinstance(names, str) or not names or not set(names) <= set(suitable):
        raise ValueError(f"For this run, panels must be a list taken from {suitable}, not {panels!r}.")
    shown = "; ".join(PANELS[name][2] for name in names)
    alt = f"Panels that show {shown}. The sentence above describes each step."
    with Flipbook(alt=alt, pseudocode=result.pseudocode) as flipbook, flipbook._sketching():
        replay = Replay(result, flipbook)
        flipbook.notes = [typeset(str(step.note)) for step in replay.steps]
        flipbook.lines = [step.line for step in replay.steps]
        if not _met_its_test(result):
            flipbook.lines[-1] = ""
        if len(replay.steps) < len(result.steps):
            flipbook.caption = f"This run is thinned to {len(replay.steps)} of its {len(result.steps)} steps."
        of_fit = replay if (alone := fit_alone(result)) is result else Replay(alone, flipbook)
        for name in names:
            flipbook.name_next_panel(name)
            PANELS[name][0](of_fit if name in OF_THE_FIT else replay)
    return flipbook


def _met_its_test(result: Result) -> bool:
    """Say whether the line "stop" ended the run, rather than a limit, a failure or a contradiction."""
    return result.status in ("optimal", "feasible") or (result.status == "stalled" and result.ended_by_itself)


def _default_panels(result: Result, suitable: list[str]) -> list[str]:
    unwanted = {"geometry", "slack"} if "error" in suitable else set()
    only_purifies = {step.line for step in result.steps} <= {"start", "face", "purify", "stop"}
    unwanted |= {"ratio", "progress"} if only_purifies and "ratio" in suitable else {"matrix"}
    if all(step.dual is None for step in result.steps):
        unwanted.add("weights")
    return [name for name in suitable if name not in unwanted][:3]
