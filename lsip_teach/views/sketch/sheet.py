"""A panel of sketches as SVG."""

from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import cast

import numpy as np
from matplotlib.figure import Figure
from matplotlib.transforms import Affine2D, BboxBase

from ...model.numbers import Array
from ..svg import FONTS, make_room, unique_name
from .axes import Sketch
from .marks import Mark, Text
from .pen import edges
from .rulers import legend, rulers

RULERS = 1.5  # their zorder
NAME = "\0"  # stands for the prefix of the ids; no text can hold it


def sketch_to_svg(figure: Figure, layers: Mapping[str, str]) -> str:
    """Render a figure whose axes are sketches. `layers` maps a mark's gid to its frames, such as "3 4 5"."""
    sketches, (width, height) = cast(list[Sketch], figure.axes), figure.bbox.size
    if others := [each for ax in sketches for each in (*ax.lines, *ax.patches, *ax.collections, *ax.images)]:
        raise TypeError(f"A sketch cannot show {others[0]}; draw it with plot, fill or text.")
    key, key_height = legend([mark for ax in sketches for mark in ax.marks], width)
    make_room(figure, key_height, lambda ax: _overhang(cast(Sketch, ax), height))
    clips: dict[str, str] = {}
    body = "".join(part for ax in sketches for part in _parts(ax, height, layers, clips))
    definitions = "".join(f'<clipPath id="{name}">{shape}</clipPath>' for shape, name in clips.items())
    return (
        f'<svg viewBox="0 0 {width:g} {height:g}" stroke-linejoin="round" aria-hidden="true">'
        f'<g style="fill:none;font-family:{FONTS}"><defs>{definitions}</defs>{body}{key}</g></svg>'
    ).replace(NAME, unique_name(body))


def _parts(ax: Sketch, height: float, layers: Mapping[str, str], clips: dict[str, str]) -> Iterator[str]:
    """Yield the marks from back to front. Neighbours that are cut to the same box share a group."""
    ax.apply_aspect()
    parts: list[tuple[float, str, str]] = []
    boxes: dict[BboxBase, str] = {}
    for mark, points in _placed(ax, ax.marks, height):
        if (box := mark.clip_box or ax.bbox) not in boxes:
            left, top, right, bottom = edges(box, height)
            shape = f'<path d="M{left:.2f} {top:.2f}H{right:.2f}V{bottom:.2f}H{left:.2f}z"/>'
            boxes[box] = clips.setdefault(shape, f"{NAME}c{len(clips)}")
        svg = mark.svg(points)
        svg = f'<g data-frames="{layers[mark.gid]}">{svg}</g>' if mark.gid else svg
        parts.append((mark.zorder, boxes[box] if mark.clip_on else "", svg))
    if ax.axison:
        lines, texts, upright = rulers(ax, height)
        turned = '<g transform="rotate(-90 {:.2f} {:.2f})">'.format(*upright.xy[0])
        svg = "".join(each.svg(each.xy) for each in (lines, *texts))
        parts.append((RULERS, "", f"{svg}{turned}{upright.svg(upright.xy)}</g>"))
    for clip, group in groupby(sorted(parts, key=lambda part: part[0]), key=lambda part: part[1]):
        content = "".join(svg for *_, svg in group)
        yield f'<g clip-path="url(#{clip})">{content}</g>' if clip else content


def _placed(ax: Sketch, marks: list[Mark], height: float) -> Iterator[tuple[Mark, Array]]:
    """Yield marks with their places on the panel, but no annotation of a point that is out of view."""
    flip, view = Affine2D().scale(1, -1).translate(0, height), ax.bbox.padded(1e-6)
    ax.get_xlim()  # settles the limits
    transforms = {}
    for mark in marks:
        if id(own := mark.transform or ax.transData) not in transforms:
            transforms[id(own)] = own.transform_non_affine, (own.get_affine() + flip).get_matrix()
        bend, matrix = transforms[id(own)]
        with np.errstate(all="ignore"):  # a point at ∞ is left out later
            points = np.asarray(bend(mark.xy)) * matrix.diagonal()[:2] + matrix[:2, 2]
        if isinstance(mark, Text):
            x, y = points[0]
            if not np.isfinite(x + y) or (mark.offset and not view.contains(x, height - y)):
                continue
        yield mark, points


def _overhang(ax: Sketch, height: float) -> Array:
    """Return how far the labels stick out to the left, below, to the right and above."""
    ax.apply_aspect()
    inner = edges(ax.bbox, height)
    texts: list[Mark] = [mark for mark in ax.marks if isinstance(mark, Text) and mark.in_layout]
    boxes = [inner, *(cast(Text, text).box(points) for text, points in _placed(ax, texts, height))]
    if ax.axison:
        _, labels, upright = rulers(ax, height)
        boxes += [text.box(text.xy) for text in labels]
        boxes.append((upright.xy[0, 0] - upright.size * bool(upright.text), *inner[1:]))
    left, top, right, bottom = np.nanmax((np.array(boxes) - inner) * [-1, -1, 1, 1], axis=0)
    return np.array([left, bottom, right, top])
