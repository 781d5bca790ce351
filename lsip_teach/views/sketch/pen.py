"""SVG for lines, markers and words. Places are in points from the panel's top left corner."""

from functools import cache
from html import escape

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, BboxBase

from ...model.numbers import Array
from ..style import CSS_NAMES
from ..svg import FORBIDDEN

ASCENT, DESCENT, LEADING = 0.76, 0.24, 1.2  # in sizes of the font
DASHES = {"--": (3.7, 1.6), "-.": (6.4, 1.6, 1, 1.6), ":": (1, 1.65)}  # in widths of the line
REACH = (-20, -20, 400, 400)  # more than any panel. Browsers stumble over lines that run far beyond it
LEFT_OF_ANCHOR = {"left": 0, "center": 0.5, "right": 1}  # shares of a text's width
_ANCHORS = {"left": "start", "center": "middle", "right": "end"}
_COMMANDS = {Path.STOP: "", Path.MOVETO: "M%.2f %.2f", Path.LINETO: " %.2f %.2f"}
_THEMED = {color: f"var(--lsip-{name})" for name, color in CSS_NAMES.items()}


def trail(points: Array, clipped: bool = True) -> str:
    """Return path data, broken at each NaN, and without the points that make no visible difference."""
    path = Path(points)
    if clipped:
        path = path.cleaned(remove_nans=True, clip=REACH, simplify=len(points) > 50)
    else:
        path = path.cleaned(remove_nans=True)
    commands = "".join([_COMMANDS[code] for code in np.asarray(path.codes).tolist()])
    return commands % tuple(np.asarray(path.vertices)[:-1].ravel().tolist())


def edges(box: BboxBase, height: float) -> tuple[float, float, float, float]:
    """Return the left, top, right and bottom of one of matplotlib's boxes, whose heights count upwards."""
    left, bottom, right, top = box.extents
    return left, height - top, right, height - bottom


def paint(part: str, color: str, alpha: float | None) -> str:
    """Return the CSS that colours a "fill" or a "stroke"."""
    return f"{part}:{_THEMED.get(color, color)};" + ("" if alpha is None else f"{part}-opacity:{alpha};")


@cache
def stroke(color: str, alpha: float | None, width: float, dashes: str = "-", cap: str = "butt") -> str:
    """Return the CSS of a line."""
    css = f"{paint('stroke', color, alpha)}stroke-width:{width:g};"
    if dashes in DASHES:
        return css + f"stroke-dasharray:{','.join(f'{width * each:.3g}' for each in DASHES[dashes])};"
    return css + ("" if cap == "butt" else "stroke-linecap:square;")


def markers(points: Array, marker: str, size: float) -> str:
    """Return a marker for each of the points that lies on the panel."""
    shape, (least, _, most, _) = _shape(marker, size), REACH
    return "".join([shape % (x, y) for x, y in points.tolist() if least < x < most and least < y < most])


@cache
def _shape(marker: str, size: float) -> str:
    style = MarkerStyle(marker)
    path = style.get_path().transformed(style.get_transform() + Affine2D().scale(size, -size))
    corners, codes = np.asarray(path.vertices), np.asarray(path.codes)
    if marker in "o.":
        return f'<circle cx="%.2f" cy="%.2f" r="{abs(corners).max():g}"/>'
    letters, moves = {Path.MOVETO: "m{:.3g} {:.3g}", Path.LINETO: "l{:.3g} {:.3g}"}, np.diff(corners, 1, 0, 0)
    data = "".join(letters.get(code, "z").format(*move) for code, move in zip(codes, moves, strict=True))
    return f'<path d="M%.2f %.2f{data}" stroke-linejoin="miter"/>'


def words(text: str, x: float, baseline: float, size: float, ha: str, css: str) -> str:
    """Return a line of text."""
    style = f"font-size:{size:g}px;text-anchor:{_ANCHORS[ha]};{css}"
    content = escape(FORBIDDEN.sub(" ", text), quote=False)
    return f'<text x="{x:.2f}" y="{baseline:.2f}" style="{style}">{content}</text>' if text else ""


def width_of(text: str, size: float) -> float:
    """Return the width of a line of text."""
    return size * sum(map(_advance, text))


@cache
def _advance(letter: str) -> float:
    font = FontProperties(family="DejaVu Sans", size=1)
    between, bars = (
        text_to_path.get_text_width_height_descent(s, font, False) for s in (f"|{letter}|", "||")
    )
    return float(between[0] - bars[0])
