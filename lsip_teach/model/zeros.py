"""Where on an interval all of a(t) vanishes."""

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial
from numpy.polynomial.chebyshev import chebpts1

from .numbers import EPS, Array
from .rounding import NEGLIGIBLE, Rows
from .survey import Grid

MOST_ZEROS = 64  # inside one interval; to mend more would slow every search
STENCIL = np.linspace(-1, 1, 65)
CLOSE = 1e-3  # of the length fitted: farther than noise can hide a zero, yet its first power still leads


def zeros_of(rows: Rows, grid: Grid, largest_a: Array) -> list[float]:
    """Return the zeros at an end, the middle or 0, which are on the grid; and those between its points."""
    t, a = grid.axes[0], grid.cuts.a
    columns = np.where(largest_a > 0, largest_a, 1.0)
    if grid.lengths(columns).min() > 1 / 2:  # as when a(t) has a constant entry
        return []
    weights = (largest_a > 0) / columns
    lengths = abs(a) @ weights
    places = sorted({0, len(t) // 2, len(t) - 1, int(abs(t).argmin())})
    plain = [k for k in places if largest_a.any() and (abs(a[k]) <= NEGLIGIBLE * largest_a).all()]
    before, at, after = lengths[:-2], lengths[1:-1], lengths[2:]
    # Next to a zero, the length is at most a third of that at the farther neighbour.
    steep = np.flatnonzero((at < before) & (at <= after) & (2 * at < np.maximum(before, after))) + 1
    dips = [k for k in steep.tolist() if k not in plain and lengths[k + 1]]
    found = [float(t[k]) for k in plain]
    for k in dips if len(dips) <= MOST_ZEROS else ():
        zero = _lowest(rows, weights, t[k - 1], t[k + 1])
        if (abs(rows(np.array([[zero]]))[0]) <= NEGLIGIBLE * largest_a).all():
            room = abs(np.concatenate(grid.piece.window(np.array([zero]))) - zero).min()
            found.append(_centred(rows, int((abs(a[k + 1]) * weights).argmax()), zero, room))
    return found


def _lowest(rows: Rows, weights: Array, lo: float, hi: float) -> float:
    """Return where a(t) is shortest between two indices."""
    for _ in range(12):
        t = np.clip((lo + hi) / 2 + (hi - lo) / 2 * STENCIL, lo, hi)
        k = int((abs(rows(t[:, None])[0]) @ weights).argmin())
        lo, hi = t[max(k - 1, 0)], t[min(k + 1, len(t) - 1)]
    return float(t[k])


def _centred(rows: Rows, entry: int, zero: float, room: float) -> float:
    """A multiple zero is lost in noise, but a derivative has a simple zero there, which a fit can place."""
    u = chebpts1(256)
    for reach in room / 2.0 ** np.arange(12):
        values = rows((zero + reach * u)[:, None])[0][:, entry]
        fit = Chebyshev.fit(u, values, 20, domain=(-1, 1))
        size = abs(values).max()
        noise = abs(values - fit(u)).max() + EPS * size
        if 4 * np.abs(fit.coef[-4:]).max() < noise < NEGLIGIBLE * size:
            terms = fit.convert(kind=Polynomial).coef
            order = int((np.abs(terms) * CLOSE ** np.arange(len(terms))).argmax())
            return float(zero - reach * terms[order - 1] / (order * terms[order])) if order > 1 else zero
    return zero
