"""Finding the bumps that fit between the points of a search on an unbounded index set."""

import numpy as np

from .ladder import until_failure
from .numbers import Array, Indices
from .rounding import Rows

DENSITY = 1024  # samples for each factor e of the distance: as close as those of a bounded interval
BROAD = 16  # times fewer show a broad bump
BLOCK, ORDER = 32, 8  # samples; and the differences that remove a smooth trend
FAINT = 1e-9  # of an entry: a smaller ripple is not worth a closer look
STANDS_OUT = 100.0  # times the ripple of the blocks around


@np.errstate(all="ignore")
def bumps_between(rows: Rows, anchor: float, first: float, last: float, finest: float) -> Array:
    """Sweep once over these offsets from the anchor, and return the samples where the rows are not smooth.

    Within `finest` of the anchor the search's points are evenly spaced, so there broad bumps count too.
    """
    t = anchor + np.geomspace(first, last, int(DENSITY * np.log(last / first)))
    values = np.asfortranarray(until_failure(rows, t[:, None], 8 * DENSITY)[0])
    broad = slice(0, np.count_nonzero(abs(t - anchor) < finest), BROAD)
    return np.append(t[_bumpy(values)], t[broad][_bumpy(values[broad])])


def ripples(values: Array) -> Array:
    """Return, for each block of samples and each column, how far the column is from smooth."""
    return _in_blocks(np.pad(abs(np.diff(values, ORDER, axis=0)), [(ORDER // 2,) * 2, (0, 0)], mode="edge"))


def quietest(ripple: Array, *shifts: int) -> Array:
    """Return the least ripple so many blocks away. Noise and waves go on, but a bump or a kink does not."""
    padded = np.pad(ripple, [(8, 8), (0, 0)], mode="reflect")
    return np.asarray(np.minimum.reduce([padded[8 + k :][: len(ripple)] for k in shifts]))


def _bumpy(values: Array) -> Indices:
    """Return the samples of each block in which some column's ripple stands out."""
    if len(values) <= ORDER:
        return np.arange(0)
    ripple = ripples(values)
    around = np.maximum(quietest(ripple, -2, -3, -5), quietest(ripple, 2, 3, 5))
    bumpy = ripple > FAINT * _in_blocks(abs(values)) + STANDS_OUT * around
    return np.flatnonzero(bumpy.any(axis=1).repeat(BLOCK)[: len(values)])


def _in_blocks(values: Array) -> Array:
    return np.maximum.reduceat(values, np.arange(0, len(values), BLOCK))
