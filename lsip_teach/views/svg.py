"""From a matplotlib figure to compact, theme-aware SVG that can share a page with others."""

import hashlib
import io
import itertools
import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any
from weakref import WeakKeyDictionary
from xml.etree import ElementTree

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure
from matplotlib.textpath import text_to_path

from ..model.numbers import Array
from .style import CSS_NAMES

FONTS = "'DejaVu Sans', Verdana, sans-serif"
FORBIDDEN = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")  # by XML
_NO_METADATA = dict.fromkeys(["Date", "Creator", "Format", "Type"])
_serial = itertools.count()
_drawn: WeakKeyDictionary[Figure, str] = WeakKeyDictionary()
_text_size = lru_cache(4096)(text_to_path.get_text_width_height_descent)


class _Renderer(RendererSVG):
    def get_text_width_height_descent(self, s: str, prop: Any, ismath: Any) -> tuple[float, float, float]:
        """Measure a text once for all figures, since most have the same tick labels."""
        return _text_size(s, prop.copy(), ismath)


def unique_name(content: str) -> str:
    """Return a name for ids and classes, unique on the page."""
    return f"lsip{hashlib.sha256(content.encode()).hexdigest()[:6]}n{next(_serial)}"


def to_svg(figure: Figure, layers: Mapping[str, str]) -> str:
    """Render a figure. `layers` maps an artist's gid to its frames, such as "3 4 5"."""
    if figure.stale or figure not in _drawn:
        _drawn[figure] = FORBIDDEN.sub(" ", _draw(figure))
        figure.stale = False
    root, prefix = ElementTree.fromstring(_drawn[figure]), unique_name(_drawn[figure])
    for element in root.iter():
        _tidy(element, prefix, layers)
    # matplotlib's one style rule would apply to the whole page.
    for definitions in root.findall("defs[style]"):
        root.remove(definitions)
    root.attrib = {"viewBox": root.attrib["viewBox"], "stroke-linejoin": "round", "aria-hidden": "true"}
    return ElementTree.tostring(root, encoding="unicode")


def _draw(figure: Figure) -> str:
    text, options = io.StringIO(), {"image_dpi": 100, "metadata": _NO_METADATA}
    renderer: Any = _Renderer(*figure.bbox.size, text, **options)  # type: ignore[no-untyped-call]
    for patch in (patch for ax in figure.axes for patch in ax.patches if not patch.get_linewidth()):
        patch.set_linestyle("-")  # our cycle dashes edges; matplotlib < 3.11 refuses dashes of width 0
    legend = max((each.get_window_extent(renderer).height for each in figure.legends), default=0)
    make_room(figure, legend, lambda ax: _overhang(ax, renderer))
    figure.draw(renderer)
    renderer.finalize()
    return text.getvalue()


def make_room(figure: Figure, legend: float, overhang: Callable[[Axes], Array]) -> None:
    """Set the margins from one measurement. Matplotlib's layout engines take longer than the drawing.

    `legend` is a height, and `overhang` says how far labels stick out left, below, right and above.
    """
    width, height = figure.bbox.size

    def leave(*points: float, hspace: float = 0.2) -> None:
        """Leave these margins, but never more than there is room for."""
        left, bottom, right, top = np.minimum(np.divide(points, [width, height] * 2), 0.45)
        figure.subplots_adjust(left, bottom, 1 - right, 1 - top, hspace=hspace)

    leave(48, 34, 8, legend + 4)  # a guess, from which the ticks are chosen
    margins = [3 + overhang(ax) for ax in figure.axes]
    left, bottom, right, top = np.max(margins, axis=0)
    gap = margins[0][1] + margins[-1][3]  # between the two parts of a split panel
    leave(left, bottom, right, legend + top, hspace=2 * gap / max(height - legend - top - bottom - gap, gap))


def _overhang(ax: Axes, renderer: RendererSVG) -> Array:
    texts = [text for text in ax.texts if text.get_in_layout() and not text.get_clip_on()]
    outer = ax.get_tightbbox(renderer, bbox_extra_artists=texts, for_layout_only=True) or ax.bbox
    return np.asarray(abs(np.subtract(outer.extents, ax.bbox.extents)))


def _tidy(element: ElementTree.Element, prefix: str, layers: Mapping[str, str]) -> None:
    element.tag, element.tail = element.tag.rpartition("}")[2], None
    if element.tag != "text":
        element.text = None
    attributes = element.attrib = {key.rpartition("}")[2]: value for key, value in element.attrib.items()}
    name = attributes.pop("id", "")
    if name in layers:
        attributes["data-frames"] = layers[name]
    elif name and element.tag != "g":
        attributes["id"] = prefix + name
    for key in attributes.keys() & {"href", "clip-path"}:
        attributes[key] = attributes[key].replace("#", f"#{prefix}")
    for key in attributes.keys() & {"d", "x", "y"}:
        attributes[key] = " ".join(re.sub(r"(?<=\.\d\d)\d+", "", attributes[key]).split())
    if "style" in attributes:
        style = attributes["style"].replace("url(#", f"url(#{prefix}")
        for variable, color in CSS_NAMES.items():
            style = style.replace(color, f"var(--lsip-{variable})")
        attributes["style"] = style.replace("'DejaVu Sans'", FONTS)
