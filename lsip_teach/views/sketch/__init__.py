"""Matplotlib's axes with our own pen, for the hundreds of small marks that the frames of a run add up to.

Matplotlib still chooses limits, scales and ticks. But its artists, one for each line, label and tick, take
several times as long as everything else. A `Sketch` keeps plain records instead, and writes them as SVG.
"""

from .axes import Sketch
from .sheet import sketch_to_svg

__all__ = ["Sketch", "sketch_to_svg"]
