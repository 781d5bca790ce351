"""One look for every figure. Each colour becomes a CSS variable, so that it follows the page's theme."""

import re
from importlib.resources import files
from typing import Any

import numpy as np
from matplotlib import cycler  # type: ignore[attr-defined]
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, FuncFormatter, NullLocator

INK, GREY, PAPER = "#222832", "#767d87", "#fefefe"
BLUE, ORANGE, GREEN, PURPLE = "#0b62b0", "#c8500a", "#12805c", "#8a43b8"
CSS_NAMES = dict(ink=INK, grey=GREY, paper=PAPER, blue=BLUE, orange=ORANGE, green=GREEN, purple=PURPLE)
DASHES = ["-", "--", "-.", ":"]

RC: dict[Any, Any] = {
    "svg.fonttype": "none",  # text stays text: small, selectable, and recoloured with the theme
    "svg.hashsalt": "lsip",
    "text.parse_math": False,  # a $ in a user's label is a dollar
    "text.usetex": False,
    "font.family": "DejaVu Sans",
    "font.size": 9.5,
    "legend.fontsize": 8.5,
    "legend.frameon": False,
    "legend.handlelength": 1.6,
    "legend.handletextpad": 0.4,
    "legend.columnspacing": 0.9,
    "lines.linewidth": 1.5,
    "lines.markersize": 5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": False,
    **dict.fromkeys(["figure.autolayout", "figure.constrained_layout.use"], False),  # svg.py sets margins
    "axes.titley": 1.0,  # or every drawing measures the axes again, to place a title
    "axes.formatter.limits": (-3, 5),
    "axes.formatter.use_mathtext": False,
    "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, PURPLE], linestyle=DASHES),
    **dict.fromkeys(["axes.facecolor", "figure.facecolor"], "none"),
    **dict.fromkeys(["axes.edgecolor", "xtick.color", "ytick.color"], GREY),
    **dict.fromkeys(["text.color", "axes.labelcolor", "xtick.labelcolor", "ytick.labelcolor"], INK),
}

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

FOLDER = files(__package__)


def asset(name: str) -> str:
    """Return the text of a style sheet or script that ships with the package."""
    return (FOLDER / name).read_text(encoding="utf-8")


STYLE_SHEET, SCRIPT = f"<style>{asset('views.css')}</style>", f"<script>{asset('stepper.js')}</script>"


def power(base: int, exponent: int) -> str:
    """Return a label such as 2⁻⁶."""
    return f"{base}{str(exponent).translate(_SUPERSCRIPTS)}"


def typeset(sentence: str) -> str:
    """Give the negative numbers in a sentence a proper minus sign."""
    return re.sub(r"(?<=[ (\[])-(?=\d)", "−", sentence)


def legend_columns(labels: list[str]) -> int:
    """Return how many columns a legend of these labels should have."""
    fitting = max(1, 50 // (6 + sum(map(len, labels)) // len(labels)))
    return len(labels) if len(labels) <= fitting else min(fitting, (len(labels) + 1) // 2)


def label_powers_of_ten(ax: Axes) -> None:
    """Give logarithmic axes a few ticks in plain Unicode, as matplotlib's own need its math typesetter."""
    for axis, limits in ((ax.xaxis, ax.get_xlim()), (ax.yaxis, ax.get_ylim())):
        if axis.get_scale() in ("linear", "function"):
            continue
        axis.set_minor_locator(NullLocator())
        if axis.get_scale() == "symlog":
            least = int(np.ceil(np.log10(axis.get_transform().linthresh)))  # type: ignore[attr-defined]
            most = int(np.log10(max(map(abs, limits))) // 1)
            least = min(least, most)  # the axis may end within a decade of its linear part
            powers = 10.0 ** np.arange(most, least - 1, -(1 + (most - least) // 3))
            axis.set_major_locator(FixedLocator([*-powers, 0, *powers]))
        axis.set_major_formatter(FuncFormatter(_power_of_ten))


def _power_of_ten(value: float, _position: int) -> str:
    exponent = np.log10(abs(value)) if value else 0
    if abs(exponent) < 1.5 or abs(exponent - round(exponent)) > 1e-9:
        return f"{value:g}".replace("-", "−")
    return ("−" if value < 0 else "") + power(10, round(exponent))
