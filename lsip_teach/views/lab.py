"""The stepper's JupyterLab face."""

import inspect
from collections.abc import Callable, Mapping
from html import escape
from math import inf
from numbers import Integral
from typing import Any

import ipywidgets as widgets

from ..model.numbers import real_array
from .figure import Flipbook
from .markup import caption_html, frame_rule, run_html
from .style import STYLE_SHEET
from .svg import unique_name

Drawings = Mapping[str, Callable[[], Flipbook]]  # a run is made and drawn when it is first asked for


class LabFace:
    """Controls around a run. A step only swaps one CSS rule; a new parameter solves and draws again."""

    def __init__(
        self,
        caption: str,
        frame: int,
        parameters: Mapping[str, widgets.ValueWidget],
        solve: Callable[[Mapping[str, Any]], Drawings],
    ) -> None:
        self.parameters, self._solve, self._working = parameters, solve, False
        self._runs = runs = self._solve_again()
        self._wanted: float = frame + 1  # the reader's step, which outlasts a run that is too short for it
        self._name = unique_name(caption + "".join(next(iter(runs.values()))().notes))
        self.selector = widgets.Dropdown(options=list(runs), layout={"width": "auto"})
        self.slider = widgets.IntSlider(min=1, max=1, description="step", layout={"flex": "1 1 14rem"})
        self.play = widgets.Play(min=1, max=1, interval=1100, show_repeat=False, layout={"width": "auto"})
        self.previous, self.next = self._button("‹", "Previous step", -1), self._button("›", "Next step", 1)
        self.status, self.picture = widgets.HTML(), widgets.HTML()
        self.status.add_class("lsip-state")
        self._rule = widgets.HTML(layout={"display": "none"})
        wrap = {"flex_flow": "row wrap"}
        self.box = widgets.VBox(
            [
                widgets.HTML(STYLE_SHEET, layout={"display": "none"}),
                widgets.HBox(list(parameters.values()), layout=wrap),
                widgets.HBox([self.selector, self.previous, self.play, self.next, self.slider], layout=wrap),
                self.status,
                self.picture,
                widgets.HTML(caption_html(caption)),
                self._rule,
            ]
        )
        for name in ("lsip-stepper", self._name, "mathjax_ignore"):
            self.box.add_class(name)

        widgets.jslink((self.play, "value"), (self.slider, "value"))
        self.slider.observe(self._show_frame, "value")
        self.selector.observe(self._choose_run, "value")
        for control in parameters.values():
            control.observe(lambda _: self._update(solve=True), "value")
        self._show_run(runs, self.selector.value, frame + 1)
        self._show_frame()

    def _button(self, symbol: str, tooltip: str, move: int) -> widgets.Button:
        button = widgets.Button(description=symbol, tooltip=tooltip, layout={"width": "2.6rem"})
        button.on_click(lambda _: setattr(self.slider, "value", self.slider.value + move))
        return button

    def _show_frame(self, _change: object = None) -> None:
        self._rule.value = f"<style>{frame_rule(self._name, self.slider.value - 1)}</style>"
        if self.slider.value != min(self._wanted, self.slider.max):  # the last frame stays the last
            self._wanted = inf if self.slider.value == self.slider.max else self.slider.value

    def _choose_run(self, _change: object) -> None:
        if not self._working:  # or it is only the labels that have changed
            self._update(solve=False)

    def _update(self, solve: bool) -> None:
        """Dim the picture, solve if need be, and draw the chosen run. Say so if that fails."""
        self._working, self.play.playing = True, False
        self.status.value = '<p class="lsip-working" role="status">Solving…</p>'
        message = "Interrupted."
        try:
            runs = self._solve_again() if solve else self._runs
            labels, chosen = list(runs), self.selector.value
            label = chosen if chosen in runs else labels[min(self.selector.index, len(labels) - 1)]
            self._show_run(runs, label, self._wanted if solve else 1)
            message = ""
        except Exception as error:  # JupyterLab would put it in a log that nobody sees
            message = escape(f"{type(error).__name__}: {error}")
        finally:
            alert = f'<p role="alert">{message} The picture is still that of the last run.</p>'
            self._working, self.status.value = False, alert if message else ""

    def _solve_again(self) -> Drawings:
        return self._solve({name: control.value for name, control in self.parameters.items()})

    def _show_run(self, runs: Drawings, label: str, step: float) -> None:
        run = runs[label]()
        self._runs, picture = runs, run_html(run)
        if list(self.selector.options) != list(runs):
            self.selector.options = list(runs)
        self.selector.value = label
        self.selector.layout.display = None if len(runs) > 1 else "none"
        self.play.max = self.slider.max = len(run.notes)
        self.play.value = self.slider.value = min(step, len(run.notes))
        self._wanted = step
        self.picture.value = picture  # last, so that no message waits while the browser lays it out


def parameter_control(name: str, choices: object, default: Any) -> widgets.ValueWidget:
    """Make a menu from a list of choices, or a slider from a tuple (least, most, step)."""
    given = default is not inspect.Parameter.empty
    common = {"description": name, "style": {"description_width": "initial"}}
    if isinstance(choices, list | range) and len(choices):
        options = [*choices, *([default] if given and default not in choices else [])]
        return widgets.Dropdown(
            options=[(str(o), o) for o in options], index=options.index(default) if given else 0, **common
        )
    if not (isinstance(choices, tuple) and len(choices) == 3):
        raise TypeError(f"parameters[{name!r}] must be a list of choices or a tuple (least, most, step).")
    least, most, step = real_array(choices, f"parameters[{name!r}]")
    value = default if given else choices[0]
    if not (least <= value <= most and step > 0):
        raise ValueError(
            f"parameters[{name!r}] needs a positive step, and a range that holds the default {value}."
        )
    whole = all(isinstance(number, Integral) for number in (*choices, value))
    slider = widgets.IntSlider if whole else widgets.FloatSlider
    return slider(
        value=value, min=choices[0], max=choices[1], step=choices[2], continuous_update=False, **common
    )
