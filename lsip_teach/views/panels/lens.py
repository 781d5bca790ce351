"""An inset in a corner of the plane, which magnifies a move that is too short to see."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox, TransformedBbox

from ...model.cuts import Cuts
from ...model.numbers import Array
from ..style import GREY, PAPER

SHAPE = np.array([1.45, 1])  # the width and height of a panel's axes
HALF = 0.29  # of the inset's side, in heights of the axes
LONGEST, SHORTEST = 0.07, 1e-10  # the moves that get a lens, in the same units


@dataclass(frozen=True, eq=False)
class Lens:
    """Shows the point p at ``middle + matrix @ (p - centre)``, within `half` of `middle`."""

    ax: Axes
    centre: Array
    middle: Array
    half: Array
    matrix: Array
    outline: Cuts
    title: str

    def points(self, points: Array) -> Array:
        """Return where the lens shows these points."""
        return np.asarray(self.middle + (points - self.centre) @ self.matrix.T)

    def cuts(self, cuts: Cuts) -> Cuts:
        """Return the constraints as the lens shows them."""
        a = cuts.a @ np.linalg.inv(self.matrix)
        return replace(cuts, a=a, b=a @ self.middle - cuts.slack(self.centre))

    @contextmanager
    def inside(self) -> Iterator[None]:
        """Cut what is drawn inside this ``with`` to the inset, and lift it above the plane."""
        ax, box = self.ax, Bbox([self.middle - self.half, self.middle + self.half * [1, 0.72]])
        before, clip = set(ax.get_children()), TransformedBbox(box, ax.transData)
        yield
        for artist in set(ax.get_children()) - before:
            artist.set(clip_box=clip, zorder=artist.zorder + 4)

    @contextmanager
    def opened(self) -> Iterator[None]:
        """Draw the inset's frame and title, and go inside."""
        corners = self.middle + self.half * [[-1, -1], [1, -1], [1, 1], [-1, 1]]
        self.ax.fill(*corners.T, facecolor=PAPER, edgecolor=GREY, ls="-", lw=0.8, zorder=4, label="_lens")
        left, top = self.middle + 0.94 * self.half * [-1, 1]
        self.ax.text(left, top, self.title, va="top", size=7, zorder=7)
        with self.inside():
            yield


def lens_on(ax: Axes, x: Array, before: Array, last: Array, outline: Callable[[Array], Cuts]) -> Lens | None:
    """Return a lens on the move to x if it needs one, in a corner far from the run's last point.

    Along a curved boundary, a move of length ε gains only ε² across it, so that way is magnified more.
    """
    lows, highs = np.transpose([ax.get_xlim(), ax.get_ylim()])
    height = (highs - lows) / SHAPE  # the axes' height, in the units of each variable
    move = (x - before) / height
    if not SHORTEST < (length := np.linalg.norm(move)) < LONGEST or ((x < lows) | (x > highs)).any():
        return None
    rows, zoom, stretch, normal = outline(x), 0.6 * HALF / length, 1.0, np.zeros(2)
    if len(lines := rows[rows.a.any(axis=1)]):
        sizes = np.linalg.norm(lines.a * height, axis=1)
        nearest = np.argmin(lines.slack(x) / sizes)
        normal = lines.a[nearest] * height / sizes[nearest]
        across = max(abs(lines.slack(x)[nearest]) / sizes[nearest], abs(move @ normal))
        stretch = length / across / 2 if 6 * across < length < 1e5 * across else 1.0
    matrix = zoom * (np.eye(2) + (stretch - 1) * np.outer(normal, normal)) * np.outer(height, 1 / height)
    room = (SHAPE / 2 - HALF - 0.01) * np.array([[1, -1], [-1, 1], [1, 1]])  # the fourth corner is for −c
    corner = room[np.linalg.norm(room - (last - (lows + highs) / 2) / height, axis=1).argmax()]
    title = (
        f"×{_rounded(zoom)}, ×{_rounded(zoom * stretch)} across" if stretch > 1 else f"zoom ×{_rounded(zoom)}"
    )
    return Lens(ax, x, (lows + highs) / 2 + corner * height, HALF * height, matrix, rows, title)


def _rounded(factor: float) -> str:
    return f"{float(f'{factor:.2g}'):.4g}".replace("e+0", "e")
