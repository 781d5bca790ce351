"""The density of the entropic method."""

from dataclasses import replace
from functools import cache

import numpy as np
from matplotlib.axes import Axes

from ...methods.entropic.density import density as density_of
from ...methods.entropic.density import peaks
from ...model.measure import Measure
from ...model.numbers import Array
from ...model.translation import translation_of
from ..curves import FAINT, draw_stems, index_axis
from ..far_out import on_axis, squeeze_axis
from ..replay import Checked, Replay, remark
from ..style import PURPLE
from .marks import Curve, curves, draw_curves

MOST_LABELS = 5


def density(replay: Replay) -> None:
    """Draw the density on a log scale, as its peaks differ so in height, and under each peak its mass."""
    translation, ax = translation_of(replay.problem), replay.flipbook.panel("", "density")
    problem, inside = translation.standard, translation.point_in  # μ is in the units of the standard form
    below = replay.flipbook.panel_under(ax, "t", "mass")
    index_axis(below, replay.problem)
    below.margins(x=0.1)

    @cache
    def curves_of(step: Checked) -> list[Curve]:
        def height(t: Array, family: int) -> Array:
            return np.maximum(density_of(problem.slack(inside(step.x), t, family), step.numbers["mu"]), 1e-30)

        return curves(replay, height, replay.minima(step.x))

    # The first minimization sets out from the density of the starting point, at the first μ.
    first = next(step for step in replay.result.steps if "mu" in step.numbers)
    origin = replay.steps[0]
    start = first if origin.x is None else replace(origin, numbers=first.numbers)
    history = replay.history(lambda step: step.numbers.get("mu"))
    with replay.flipbook.only(k for k, (_, now) in enumerate(history) if now is None):
        remark(ax, "at the first μ, before minimizing")
    tops, masses = {}, {}
    for step in replay.grouped([now or start for _, now in history]):
        draw_curves(ax, curves_of(step))
        tops[step] = max(heights.max() for _, heights, _ in curves_of(step))
        lumps = peaks(problem, inside(step.x), step.numbers["mu"])
        on_families = lumps.support.family < len(replay.problem.families)
        lumps = Measure(lumps.support, lumps.support_weights * on_families)
        masses[step] = _draw_masses(below, lumps)  # in the units of the curve, whose integrals they are
    for step in replay.grouped([before or (now and start) for before, now in history]):
        draw_curves(ax, curves_of(step), **FAINT)
    if masses.get(start, 0) > 3 * masses.get(first, np.inf):  # a wild start must not set the scales
        del masses[start], tops[start]
    floor = max(min(tops.values()), 1e-6 * max(tops.values())) / 50
    ax.set(yscale="log", ylim=(floor, 2 * max(tops.values())), xlim=below.get_xlim())
    squeeze_axis(ax, replay.problem)
    below.set_ylim(0, 2.3 * max(masses.values()) or 1.0)


def _draw_masses(ax: Axes, lumps: Measure) -> float:
    """Draw a stem for each peak, and return the greatest mass."""
    lines = np.isnan(lumps.support.coordinates[:, 1]) & (lumps.support.family >= 0)
    places, masses = lumps.support.coordinates[lines, 0], lumps.support_weights[lines]
    on_screen = ax.xaxis.get_transform().transform
    from_zero = abs(on_screen(places) - on_screen([0.0])) / np.ptp(on_screen(ax.get_xlim()))
    places = np.where(from_zero > 1e-9, places, 0.0)  # say 0 rather than 1e-14
    draw_stems(ax, places, masses, markersize=4)
    for t, mass in zip(places, masses, strict=True) if len(masses) <= MOST_LABELS else ():
        label = f"{mass:.{3 if mass < 0.1 else 4}g}\nat {t:.3g}".replace("-", "−").replace("inf", "∞")
        tip = float(on_axis(t)), mass
        ax.annotate(label, tip, (0, 4), textcoords="offset points", ha="center", color=PURPLE, size=7)
    return float(masses.max(initial=0))
