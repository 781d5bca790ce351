"""One side (lo, hi) of a box: reading it, showing it, and placing points on it."""

from functools import lru_cache
from numbers import Real

import numpy as np

from .numbers import Array, read_only, real_number


def show_side(lo: float, hi: float) -> str:
    """Write a pair, with enough digits to tell its ends apart."""
    digits = 17 if lo < hi and f"{lo:g}" == f"{hi:g}" else 6
    return f"({lo:.{digits}g}, {hi:.{digits}g})"


def read_side(side: object) -> tuple[float, float]:
    """Return the ends of a pair, which may be -inf and inf."""
    if not isinstance(side, list | tuple | np.ndarray) or len(side) != 2:
        raise TypeError(f"Each side of a Box must be a pair (lo, hi), not {side!r}.")
    if any(end is None for end in side):
        raise TypeError(f"Write -np.inf or np.inf for an interval with no end, not None as in {side!r}.")
    lo, hi = (
        float(end)
        if isinstance(end, Real) and end in (-np.inf, np.inf)
        else real_number(end, "The end of an interval")
        for end in side
    )
    if lo == hi and np.isinf(lo):
        raise ValueError(f"The interval ({lo:g}, {hi:g}) holds no finite number.")
    if lo > hi:
        raise ValueError(f"The interval ({lo:g}, {hi:g}) is reversed; write ({hi:g}, {lo:g}).")
    return lo, hi


def part_near(lo: float, hi: float, t: float) -> Array:
    """Return the ends of a short part of an unbounded side, as near to t as can be."""
    middle = np.clip(t, lo, hi)
    return np.clip(middle + np.array([-7, 7]) * max(1, 1e-6 * abs(middle)), lo, hi)


def chebyshev_axis(lo: float, hi: float, samples: int) -> Array:
    """Return Chebyshev points from lo to hi, or the one point if they are equal."""
    axis = ((lo + hi) / 2 + (hi - lo) / 2 * _chebyshev_points(samples)).clip(lo, hi)
    axis[[0, -1]] = lo, hi
    return axis if lo < hi else axis[:1]


def through_zero(axis: Array) -> Array:
    """Move a point to 0, where floats are so dense that no refinement would land on a cusp."""
    if axis[0] < 0 < axis[-1]:
        axis[1 + np.argmin(abs(axis[1:-1]))] = 0.0
    return axis


@lru_cache(maxsize=16)
def _chebyshev_points(count: int) -> Array:
    return read_only(np.sin(np.pi / 2 * np.linspace(-1, 1, count)))
