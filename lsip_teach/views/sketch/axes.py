"""Axes that record what is drawn on them. They know the calls and keywords that our panels use."""

import re
from typing import Any, TypeVar

import numpy as np
from contourpy import contour_generator
from matplotlib.axes import Axes

from ...model.numbers import Array
from .marks import Area, Arrow, Line, Mark, Text

ALIASES = {"ls": "linestyle", "lw": "linewidth", "ms": "markersize", "mfc": "markerfacecolor"}
M = TypeVar("M", bound=Mark)


class Sketch(Axes):
    """Axes whose `plot`, `fill`, `text` and so on add to a list of `marks`."""

    def __init__(self, *args: Any, **options: Any) -> None:
        self.marks: list[Mark] = []
        self._unseen: dict[tuple[bool, bool], list[Array]] = {}  # points, by the limits that they count for
        super().__init__(*args, **options)
        self.use_sticky_edges = False

    def get_children(self) -> list[Any]:
        """Return matplotlib's artists, and the marks."""
        return super().get_children() + self.marks

    def autoscale_view(self, *args: Any, **options: Any) -> None:
        """Take in all the new points at once, and choose the limits."""
        while self._unseen:
            (x, y), points = self._unseen.popitem()
            self.update_datalim(np.concatenate(points), x, y)
        super().autoscale_view(*args, **options)

    def plot(self, *args: Any, scalex: bool = True, scaley: bool = True, **style: Any) -> Any:
        """Draw one line, given as y or as x, y, and perhaps a format such as "o--"."""
        *data, form = args if isinstance(args[-1], str) else (*args, "-")
        marker, dashes = re.sub(r"-[-.]?|:", "", form), re.search(r"-[-.]?|:", form)
        style = {"marker": marker, "linestyle": dashes[0] if dashes else "none", **style}
        x, y = data if len(data) == 2 else (np.arange(len(data[0])), data[0])
        return [self._add(Line, x, y, style, scalex, scaley)]

    def axhline(self, y: float = 0, *_: Any, **style: Any) -> Any:
        """Draw a level line across the axes."""
        return self._add(Line, [0, 1], [y, y], {"transform": self.get_yaxis_transform(), **style}, False)

    def fill(self, *args: Any, **style: Any) -> Any:
        """Fill one polygon, given as x, y."""
        x, y = args
        return [self._add(Area, x, y, style)]

    def text(self, x: float, y: float, s: str, **style: Any) -> Any:  # type: ignore[override]
        """Write at a point."""
        return self._add(Text, x, y, {"text": s, **style}, False, False)

    def annotate(self, text: str, xy: Any, xytext: Any, **style: Any) -> Any:  # type: ignore[override]
        """Write at an offset in points from `xy`; or, given `arrowprops`, draw an arrow to it."""
        if arrow := style.get("arrowprops"):
            look = {name: arrow[name] for name in ("color", "linewidth")}
            return self._add(Arrow, (xytext[0], xy[0]), (xytext[1], xy[1]), look, False, False)
        del style["textcoords"]
        return self.text(xy[0], xy[1], text, offset=tuple(xytext), **style)

    def contour(self, *args: Any, **style: Any) -> Any:
        """Draw the lines, in one colour, on which z has these `levels`."""
        lines = contour_generator(*args, line_type="Separate").lines
        x, y = _joined([line for level in style["levels"] for line in lines(level)])
        look = {"linestyle": style.get("linestyles", "-"), "linewidth": style["linewidths"]}
        self._add(Line, x, y, {"color": style["colors"][0], "solid_capstyle": "butt", **look}, False, False)
        self._keep_in_view(_corners(*args[:2]))

    def contourf(self, *args: Any, **style: Any) -> Any:
        """Shade where z lies between two `levels`."""
        low, high = style["levels"]
        low = -np.inf if low == args[2].min() else low  # or a flat bottom would be left out
        shapes = contour_generator(*args, fill_type="OuterOffset").filled(low, high)
        x, y = _joined(
            [ring for xy, starts in zip(*shapes, strict=True) for ring in np.split(xy, starts[1:-1])]
        )
        self._add(Area, x, y, {"color": style["colors"][0], "alpha": style["alpha"], "lw": 0}, False, False)
        self._keep_in_view(_corners(*args[:2]))

    def _add(self, kind: type[M], x: Any, y: Any, style: dict[str, Any], *scaled: bool) -> M:
        xy = np.empty((np.size(x), 2))
        xy[:, 0], xy[:, 1] = np.ravel(x), np.ravel(y)
        mark = kind(xy=xy, **{ALIASES.get(name, name): value for name, value in style.items()})
        self.marks.append(mark)
        self._keep_in_view(xy, *scaled)
        return mark

    def _keep_in_view(self, xy: Array, x: bool = True, y: bool = True) -> None:
        if (x and self.get_autoscalex_on()) or (y and self.get_autoscaley_on()):
            self._unseen.setdefault((x, y), []).append(xy)
            self.autoscale(None)  # type: ignore[arg-type]  # when the limits are next needed


def _joined(lines: list[Any]) -> Array:
    gap = np.full((1, 2), np.nan)
    return np.vstack([gap, *(part for line in lines for part in (line, gap))]).T


def _corners(x: Array, y: Array) -> Array:
    return np.column_stack([x[[0, -1]], y[[0, -1]]])
