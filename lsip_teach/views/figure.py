"""Figures with a caption and alt text, and flipbooks: figures whose parts show in some frames only."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from html import escape
from typing import Self

import matplotlib.figure
import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from .sketch import Sketch, sketch_to_svg
from .style import RC, STYLE_SHEET, label_powers_of_ten, legend_columns
from .svg import to_svg


class Figure:
    """Panels that stand side by side, or one above another on a narrow screen. Draw inside ``with``.

    Parameters
    ----------
    caption : str
        Shown under the panels.
    alt : str
        What the picture shows, for those who cannot see it.

    Examples
    --------
    >>> from lsip_teach import views
    >>> with views.Figure("A parabola.", alt="A curve that falls and rises again.") as figure:
    ...     lines = figure.panel("t", "t²").plot([-1, 0, 1], [1, 0, 1], label="square")
    """

    def __init__(self, caption: str = "", alt: str = "") -> None:
        self.caption, self.alt = caption, alt
        self._panels: list[matplotlib.figure.Figure] = []
        self._axes: list[Axes] = []
        self._layers: dict[str, str] = {}
        self._style = ExitStack()
        self._kind: type[Axes] = Axes

    def __enter__(self) -> Self:
        self._style.enter_context(matplotlib.style.context(RC))
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        with self._style:
            for panel in self._panels if error is None else []:
                _finish(panel)

    def panel(self, xlabel: str, ylabel: str, height: float = 2.9) -> Axes:
        """Add a panel, and return its matplotlib axes. Labelled artists go into a legend above it."""
        self._panels.append(matplotlib.figure.Figure(figsize=(3.7, height), dpi=72))
        self._axes.append(self._panels[-1].add_subplot(axes_class=self._kind, xlabel=xlabel, ylabel=ylabel))
        return self._axes[-1]

    def panel_under(self, ax: Axes, xlabel: str, ylabel: str) -> Axes:
        """Split a panel in two, and return the axes of its lower part."""
        rows = ax.figure.add_gridspec(2, 1, height_ratios=[3, 2])
        ax.set_subplotspec(rows[0])
        self._axes.append(ax.figure.add_subplot(rows[1], axes_class=type(ax), xlabel=xlabel, ylabel=ylabel))
        return self._axes[-1]

    def panels_html(self) -> str:
        """Return the panels as SVG; each call gives fresh ids."""
        with matplotlib.style.context(RC):
            panels = [
                (sketch_to_svg if isinstance(figure.axes[0], Sketch) else to_svg)(figure, self._layers)
                for figure in self._panels
            ]
        return f'<div class="lsip-panels" role="img" aria-label="{escape(self.alt)}">{"".join(panels)}</div>'

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.caption!r})"

    def _repr_html_(self) -> str:
        return (
            f'<figure class="lsip-figure mathjax_ignore">{STYLE_SHEET}'
            f'<div class="lsip-grid">{self.panels_html()}</div>'
            f"<figcaption>{escape(self.caption)}</figcaption></figure>"
        )


class Flipbook(Figure):
    """A figure in frames, for `stepper` to show. What is drawn outside `frame` shows in all of them."""

    def __init__(self, caption: str = "", alt: str = "", pseudocode: Mapping[str, str] | None = None) -> None:
        super().__init__(caption, alt)
        self.pseudocode = dict(pseudocode or {})
        self.notes: list[str] = []
        self.lines: list[str] = []
        self._names: dict[int, str] = {}

    def name_next_panel(self, name: str) -> None:
        """Label the tab of the next panel to be added, which would otherwise be named after its axes."""
        self._names[len(self._panels)] = name

    def panel_names(self) -> list[str]:
        """Return the labels of the tabs, which a stepper shows if its panels do not all fit the screen."""
        return [
            self._names.get(k) or _name(panel.axes[0]) or f"panel {k + 1}"
            for k, panel in enumerate(self._panels)
        ]

    @contextmanager
    def _sketching(self) -> Iterator[None]:
        """Panels added inside this ``with`` are sketches: quick, but they know only a few calls."""
        self._kind = Sketch
        yield
        self._kind = Axes

    @contextmanager
    def frame(self, note: str, line: str = "") -> Iterator[None]:
        """Add a frame with its sentence. What is drawn inside this ``with`` shows in that frame only."""
        self.notes.append(note)
        self.lines.append(line)
        with self.only([len(self.notes) - 1]):
            yield

    @contextmanager
    def only(self, frames: Iterable[int]) -> Iterator[None]:
        """Show what is drawn inside this ``with`` in the given frames only."""
        before = set(self._artists())
        yield
        numbers = " ".join(map(str, frames))
        for artist in self._artists():
            if artist not in before and artist.get_gid() is None:
                artist.set(gid=f"layer{len(self._layers)}")
                self._layers[str(artist.get_gid())] = numbers
                if arrow := getattr(artist, "arrow_patch", None):  # drawn outside its annotation's group
                    arrow.set_gid(artist.get_gid())

    def _artists(self) -> list[Artist]:
        return [artist for ax in self._axes for artist in ax.get_children()]

    def _repr_html_(self) -> str:
        return "<p>To see a flipbook, pass it to <code>lt.stepper</code>.</p>"


def _name(ax: Axes) -> str:
    across, up = (re.split(r",| \(", label)[0] for label in (ax.get_xlabel(), ax.get_ylabel()))
    return f"{across}, {up}" if across and 0 < len(up) <= 2 else up or across


def _finish(panel: matplotlib.figure.Figure) -> None:
    entries: dict[str, Artist] = {}  # every frame repeats the same labels
    for ax in panel.axes:
        label_powers_of_ten(ax)
        handles, labels = ax.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    if entries:
        columns = legend_columns(list(entries))
        panel.legend(entries.values(), entries.keys(), loc="upper center", ncols=columns, borderaxespad=0)
