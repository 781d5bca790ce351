"""What a sketch holds. Fields have the names and the defaults of matplotlib's keywords."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.transforms import BboxBase, Transform

from ...model.numbers import Array
from ..style import BLUE, INK, RC
from . import pen


@dataclass(eq=False, kw_only=True)
class Mark:
    """Some points, with a look. It has as much of an artist's interface as flipbooks and lenses use."""

    xy: Array
    transform: Transform | None = None  # by default, that of the data
    color: str = BLUE
    alpha: float | None = None
    zorder: float = 2
    label: str | None = None
    clip_on: bool = True
    clip_box: BboxBase | None = None
    in_layout: bool = True
    gid: str | None = None

    def svg(self, points: Array) -> str:
        """Return the mark, given where its points lie on the panel."""
        raise NotImplementedError

    def get_gid(self) -> str | None:
        """Return the name of the mark's layer."""
        return self.gid

    def set(self, **fields: Any) -> None:
        """Change some fields."""
        vars(self).update(fields)


@dataclass(eq=False, kw_only=True)
class Line(Mark):
    """A line, its markers, or both."""

    linestyle: str = "-"
    linewidth: float = RC["lines.linewidth"]
    solid_capstyle: str = "projecting"
    marker: str = ""
    markersize: float = RC["lines.markersize"]
    markerfacecolor: str | None = None
    markeredgecolor: str | None = None
    markeredgewidth: float = 1
    markevery: list[int] | tuple[int, int] = (0, 1)  # some points, or the first and the stride

    def svg(self, points: Array) -> str:
        line = dots = ""
        if self.linestyle != "none" and (data := pen.trail(points)):
            css = pen.stroke(self.color, self.alpha, self.linewidth, self.linestyle, self.solid_capstyle)
            line = f'<path d="{data}" style="{css}"/>'
        every = self.markevery
        marked = every if isinstance(every, list) else slice(every[0], None, every[1])
        if self.marker and (shapes := pen.markers(points[marked], self.marker, self.markersize)):
            edge = pen.stroke(self.markeredgecolor or self.color, self.alpha, self.markeredgewidth)
            face = pen.paint("fill", self.markerfacecolor or self.color, self.alpha)
            dots = f'<g style="{face}{edge}">{shapes}</g>'
        return line + dots


@dataclass(eq=False, kw_only=True)
class Area(Mark):
    """A filled polygon, or several with a NaN between them. One that runs the other way is a hole."""

    zorder: float = 1
    facecolor: str | None = None
    edgecolor: str | None = None
    linestyle: str = "-"
    linewidth: float = 1

    def svg(self, points: Array) -> str:
        css = pen.paint("fill", self.facecolor or self.color, self.alpha)
        if self.linewidth:
            css += pen.stroke(self.edgecolor or self.color, self.alpha, self.linewidth, self.linestyle)
        data = pen.trail(points, clipped=False)
        return data and f'<path d="{data}z" style="{css}"/>'


@dataclass(eq=False, kw_only=True)
class Arrow(Mark):
    """An arrow from the first point to the second."""

    zorder: float = 3
    clip_on: bool = False
    linewidth: float = 1

    def svg(self, points: Array) -> str:
        start, end = points
        along = (end - start) / (np.hypot(*(end - start)) or np.nan)
        tip, across = end - 1.1 * self.linewidth * along, along[::-1] * [-1, 1]  # the outline adds the rest
        head = tip + 1.9 * np.array([-2 * along + across, 0 * along, -2 * along - across])
        shaft = Line(xy=points, color=self.color, linewidth=self.linewidth, solid_capstyle="butt")
        barbs = Area(xy=head, color=self.color, linewidth=self.linewidth)
        return shaft.svg(np.array([start, tip])) + barbs.svg(head)


@dataclass(eq=False, kw_only=True)
class Text(Mark):
    """Some lines of text at a point."""

    text: str
    color: str = INK
    zorder: float = 3
    clip_on: bool = False
    size: float = RC["font.size"]
    ha: str = "left"
    va: str = "baseline"
    weight: str = "normal"
    style: str = "normal"
    offset: tuple[float, float] | None = None  # of an annotation: to the right and up, in points

    def svg(self, points: Array) -> str:
        css = pen.paint("fill", self.color, self.alpha)
        css += f"font-weight:{self.weight};" * (self.weight != "normal")
        css += f"font-style:{self.style};" * (self.style != "normal")
        x, first = self._start(points)
        return "".join(
            pen.words(line, x, first + k * pen.LEADING * self.size, self.size, self.ha, css)
            for k, line in enumerate(self.text.split("\n"))
        )

    def box(self, points: Array) -> tuple[float, float, float, float]:
        """Return the left, top, right and bottom of the text."""
        lines, (x, first) = self.text.split("\n"), self._start(points)
        width = max(pen.width_of(line, self.size) for line in lines)
        left, below = x - pen.LEFT_OF_ANCHOR[self.ha] * width, (len(lines) - 1) * pen.LEADING + pen.DESCENT
        return left, first - pen.ASCENT * self.size, left + width, first + below * self.size

    def _start(self, points: Array) -> tuple[float, float]:
        """Return the anchor of the first line, on its baseline."""
        (x, y), (right, up) = points[0].tolist(), self.offset or (0, 0)
        rest = self.text.count("\n") * pen.LEADING
        drops = {
            "top": pen.ASCENT,
            "center": (pen.ASCENT - pen.DESCENT - rest) / 2,
            "center_baseline": pen.ASCENT / 2,
            "baseline": -rest,
            "bottom": -rest - pen.DESCENT,
        }
        return x + right, y - up + drops[self.va] * self.size
