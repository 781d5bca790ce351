"""The two axes of a sketch, with their ticks and labels, and the legend."""

from dataclasses import replace
from typing import cast

import numpy as np
from matplotlib.axis import Axis

from ..style import GREY, RC, legend_columns
from . import pen
from .axes import Sketch
from .marks import Area, Line, Mark, Text

TICK, GAP = 3.5, 3.5  # a tick's length, and the gap between it and its label
ROW, ROW_GAP, BORDER = 1.0, 0.5, 0.4  # of the legend, in sizes of its font


def rulers(ax: Sketch, height: float) -> tuple[Line, list[Text], Text]:
    """Return the axes with their ticks, the level texts, and the upright label; all placed on the panel."""
    left, top, right, bottom = pen.edges(ax.bbox, height)
    across = [(left + share * (right - left), text) for share, text in _ticks(ax.xaxis)]
    up = [(bottom + share * (top - bottom), text) for share, text in _ticks(ax.yaxis)]
    gap, corner = (np.nan, np.nan), [(left, top), (left, bottom), (right, bottom)]
    ticks = [point for x, _ in across for point in (gap, (x, bottom), (x, bottom + TICK))]
    ticks += [point for y, _ in up for point in (gap, (left, y), (left - TICK, y))]
    lines = Line(xy=np.array(corner + ticks), color=GREY, linewidth=0.8, solid_capstyle="butt")

    below = [_text(text, x, bottom + TICK + GAP, "center", "top") for x, text in across if text]
    beside = [_text(text, left - TICK - GAP, y, "right", "center_baseline") for y, text in up if text]
    lowest = max((text.box(text.xy)[3] for text in below), default=bottom + TICK + GAP)
    leftmost = min((text.box(text.xy)[0] for text in beside), default=left - TICK - GAP)
    others = [
        _text(ax.get_xlabel(), (left + right) / 2, lowest + ax.xaxis.labelpad, "center", "top"),
        _text(ax.xaxis.get_major_formatter().get_offset(), right, lowest + 3, "right", "top"),  # such as 1e−6
        _text(ax.yaxis.get_major_formatter().get_offset(), left, top - 3, "left", "baseline"),
    ]
    upright = _text(ax.get_ylabel(), leftmost - ax.yaxis.labelpad, (top + bottom) / 2, "center", "bottom")
    return lines, [*below, *beside, *(text for text in others if text.text)], upright


def legend(marks: list[Mark], width: float) -> tuple[str, float]:
    """Return a legend of the labelled marks, centred at the top of the panel, and its height."""
    labelled = (mark for mark in marks if mark.label and not mark.label.startswith("_"))
    entries = {" ".join(str(mark.label).split()): mark for mark in labelled}
    if not entries:
        return "", 0
    size = RC["legend.fontsize"]
    key, pad, spacing = (
        size * RC[f"legend.{name}"] for name in ("handlelength", "handletextpad", "columnspacing")
    )
    columns = np.array_split(np.array(labels := list(entries), dtype=object), legend_columns(labels))
    widths = [key + pad + max(pen.width_of(label, size) for label in column) + spacing for column in columns]
    parts, left = [], (width - sum(widths) + spacing) / 2
    for column, column_width in zip(columns, widths, strict=True):
        for row, label in enumerate(column):
            baseline = size * (BORDER + pen.ASCENT + row * (ROW + ROW_GAP))
            name = Text(xy=np.array([[left + key + pad, baseline]]), text=label, size=size)
            parts += [
                _key(entries[label], left, left + key, baseline - 0.7 * size, baseline),
                name.svg(name.xy),
            ]
        left += column_width
    return "".join(parts), size * (2 * BORDER + len(columns[0]) * (ROW + ROW_GAP) - ROW_GAP)


def _key(mark: Mark, left: float, right: float, top: float, bottom: float) -> str:
    if isinstance(mark, Area):
        return mark.svg(np.array([(left, bottom), (right, bottom), (right, top), (left, top)]))
    points = np.column_stack([np.linspace(left, right, 3), np.full(3, (top + bottom) / 2)])
    return replace(cast(Line, mark), markevery=[1]).svg(points)


def _ticks(axis: Axis) -> list[tuple[float, str]]:
    """Return the ticks in view: how far along the axis each is, and its label."""
    places = np.asarray(axis.get_major_locator()(), dtype=float)
    labels, scale = axis.get_major_formatter().format_ticks(places.tolist()), axis.get_transform().transform
    first, last = scale(axis.get_view_interval())
    shares = (scale(places) - first) / (last - first)
    return [tick for tick in zip(shares.tolist(), labels, strict=True) if -1e-10 <= tick[0] <= 1 + 1e-10]


def _text(text: str, x: float, y: float, ha: str, va: str) -> Text:
    return Text(xy=np.array([[x, y]]), text=text, ha=ha, va=va)
