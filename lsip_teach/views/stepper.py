"""`stepper`: one object with two faces, ipywidgets in JupyterLab and plain HTML on a published page."""

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache, cached_property, partial
from typing import Any

from ..checking.proof import Proof
from ..checking.result import Result
from ..model.numbers import whole_number
from .boxes import flipbook_of_proof
from .figure import Flipbook
from .lab import Drawings, LabFace, parameter_control
from .markup import page_html
from .panels import flipbook_of

Run = Result | Proof | Flipbook
Runs = Run | Mapping[Any, Run | Callable[[], Run]]


class Stepper:
    """A replay of one or more runs; make it with `stepper`, and end a cell with it to show it."""

    def __init__(
        self,
        source: Runs | Callable[..., Runs],
        parameters: Mapping[str, Any],
        panels: Sequence[str] | None,
        caption: str,
        frame: int,
        ending: str | Sequence[str] = (),
    ) -> None:
        self._source = getattr(source, "result", source)  # a Fit is callable, but solves nothing
        self._panels, self.caption = panels, str(caption)
        self._controls = _controls(self._source, parameters)
        self._defaults = {name: control.value for name, control in self._controls.items()}
        self._opening = self._solve(self._defaults)
        self.runs = {label: draw() for label, draw in self._opening.items()}
        for run, words in zip(self.runs.values(), _endings(ending, len(self.runs)), strict=False):
            run.notes[-1] = words  # for these runs only, since other parameters may make them false
        count = len(next(iter(self.runs.values())).notes)
        self.frame = min(whole_number(frame, "frame", least=-count), count - 1) % count

    @cached_property
    def widget(self) -> LabFace:
        """The JupyterLab face."""
        return LabFace(self.caption, self.frame, self._controls, self._runs_at)

    def html(self) -> str:
        """Return the face that needs no kernel, as a self-contained piece of HTML."""
        hint = f" In JupyterLab you can also change: {', '.join(self._controls)}." if self._controls else ""
        return page_html(self.runs, (self.caption + hint).strip(), self.frame)

    def _runs_at(self, values: Mapping[str, Any]) -> Drawings:
        at_defaults = all(_same(value, self._defaults[name]) for name, value in values.items())
        return self._opening if at_defaults else self._solve(values)

    def _solve(self, values: Mapping[str, Any]) -> Drawings:
        runs = self._source(**values) if callable(self._source) else self._source
        labelled = runs if isinstance(runs, Mapping) else {"": runs}
        if not labelled:
            raise ValueError("The dict of runs is empty; give at least one result.")
        if len({str(label) for label in labelled}) < len(labelled):
            raise ValueError(f"The labels {list(labelled)} must differ when written out.")
        return {str(label): cache(partial(self._flipbook, run)) for label, run in labelled.items()}

    def _flipbook(self, run: object) -> Flipbook:
        if callable(run) and not hasattr(run, "result"):
            run = run()
        run = getattr(run, "result", run)  # a Fit
        if isinstance(run, Result):
            return flipbook_of(run, self._panels)
        if isinstance(run, Proof):
            return flipbook_of_proof(run)
        if not isinstance(run, Flipbook):
            raise TypeError(
                f"stepper shows a Result of lt.solve, a Proof, or a dict of them, not a {type(run).__name__}."
            )
        if not run.notes:
            raise ValueError("The flipbook has no frames; draw each inside `with flipbook.frame(note):`.")
        return run

    def __repr__(self) -> str:
        return f"Stepper({sum(len(run.notes) for run in self.runs.values())} frames; show it in a notebook)"

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        return {**self.widget.box._repr_mimebundle_(), "text/html": self.html(), "text/plain": repr(self)}


def stepper(
    source: Runs | Callable[..., Runs],
    *,
    parameters: Mapping[str, Any] | None = None,
    panels: Sequence[str] | None = None,
    caption: str = "",
    frame: int = 0,
    ending: str | Sequence[str] = (),
) -> Stepper:
    """Replay a run step by step.

    Parameters
    ----------
    source : Result, Fit, Proof, Flipbook, dict or callable
        One run, a dict of labelled runs, or a function that returns either. In place of a run, the dict
        may hold a function that makes it, such as ``partial(lt.solve, problem)``. After a change of
        parameter, such a run is solved only when it is chosen.
    parameters : dict, optional
        For a function: its arguments that JupyterLab lets you change, each with a list of choices or
        a tuple (least, most, step). They start at the function's defaults, which a published page shows.
    panels : list of str, optional
        Some of "geometry", "slack", "error", "map", "grids", "ratio", "matrix", "density", "basis",
        "tangents", "residual", "modulus", "argand", "conditions", "oracle", "fit",
        "weights" and "progress". The default suits the run.
    caption : str, optional
    frame : int, optional
        The frame to show first; -1 is the last.
    ending : str or list of str, optional
        The last frame's sentence, for all runs or for each, in place of the solver's message.

    Returns
    -------
    Stepper

    Examples
    --------
    >>> import lsip_teach as lt
    >>> def solve_disk(angle=1.0):
    ...     return lt.solve(lt.catalog.disk(angle), tol=1e-3)
    >>> replay = lt.stepper(solve_disk, parameters={"angle": (0.0, 6.0, 0.1)})
    """
    return Stepper(source, parameters or {}, panels, caption, frame, ending)


def _same(value: object, default: object) -> bool:
    """Allow for a slider's rounding: 0.1 + 0.2 is back at 0.3."""
    if isinstance(value, float) and isinstance(default, float):
        return math.isclose(value, default, rel_tol=1e-12)
    return value is default or (isinstance(value, int) and value == default)


def _endings(ending: str | Sequence[str], runs: int) -> Sequence[str]:
    if not isinstance(ending, str) and len(ending) not in (0, runs):
        raise ValueError(f"ending has {len(ending)} sentences, but there are {runs} runs.")
    return [ending] * runs if isinstance(ending, str) else ending


def _controls(source: Any, parameters: Mapping[str, Any]) -> dict[str, Any]:
    controls = {}
    for name, choices in parameters.items():
        if not callable(source):
            example = "lambda degree=3: lt.minimax(...)"
            raise TypeError(f"parameters= needs a function that solves again, such as {example}.")
        if name not in (known := inspect.signature(source).parameters):
            raise TypeError(f"The function has no argument {name!r}; it has {', '.join(known) or 'none'}.")
        controls[name] = parameter_control(name, choices, known[name].default)
    return controls
