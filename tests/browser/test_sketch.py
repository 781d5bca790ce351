"""The stepper's panels, as a browser paints them from our own SVG and from matplotlib's."""

import io
from contextlib import nullcontext

import numpy as np
import pytest
from matplotlib.image import imread
from scipy.ndimage import maximum_filter, minimum_filter
from test_panels import result_of

from lsip_teach.views import Flipbook
from lsip_teach.views.markup import frame_rule
from lsip_teach.views.panels import PANELS, flipbook_of
from lsip_teach.views.style import STYLE_SHEET

SHOWN = {
    "A1": ["geometry", "ratio", "matrix", "progress"],
    "nested": ["grids", "error", "slack", "fit", "weights"],
    "convex, plane": ["tangents", "basis"],
    "entropic": ["density"],
    "exchange, box": ["map"],
    "newton": ["residual"],
    "oracle": ["oracle"],
    "complex fit": ["modulus", "argand"],
    "side conditions": ["conditions"],
}
NEARBY = (5, 5, 1)  # pixels; the two measure text, and start their dashes, a little differently


def painted(page, flipbook):
    """Return the pixels of a late frame, and the words of all frames."""
    rule = frame_rule("lsip-figure", 2 * len(flipbook.notes) // 3)
    page.set_content(
        f"{STYLE_SHEET}<style>{rule} svg {{width: 266px}}</style>"
        f'<div class="lsip-figure"><div class="lsip-run">{flipbook.panels_html()}</div></div>'
    )
    return imread(io.BytesIO(page.screenshot())), sorted(page.locator("text").all_text_contents())


def strays(picture, other):
    """Count the pixels whose colour is far from all that the other picture has nearby."""
    beyond = np.maximum(picture - maximum_filter(other, NEARBY), minimum_filter(other, NEARBY) - picture)
    return (beyond.max(axis=2) > 0.25).sum()


def test_every_panel_is_compared():
    assert {name for names in SHOWN.values() for name in names} == set(PANELS)


@pytest.mark.parametrize("run", SHOWN)
def test_a_sketch_looks_as_matplotlib_would_draw_it(page, monkeypatch, run):
    page.set_viewport_size({"width": 830, "height": 220 if len(SHOWN[run]) <= 3 else 440})
    ours, our_words = painted(page, flipbook_of(result_of(run), SHOWN[run]))
    monkeypatch.setattr(Flipbook, "_sketching", nullcontext)
    theirs, their_words = painted(page, flipbook_of(result_of(run), SHOWN[run]))
    assert our_words == their_words
    assert strays(ours, theirs) + strays(theirs, ours) < 10 < (ours < 0.5).sum()
