"""A place where all of a(t) vanishes by cancellation, as every sin kπt does at t = 1.

The direction of the row still matters there, but the computed one is noise. A polynomial, fitted where
the values have their digits, recovers it. It replaces a value only if the two agree to within that noise.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from .numbers import EPS, Array, Indices
from .rounding import CLEAR_ROOM, FLOATS_AWAY, NEGLIGIBLE, Rows, noise_beside
from .survey import Grid
from .zeros import zeros_of

DEGREE, SAMPLES = 20, 2048  # so many that the noise averages out
NEAR = 0.02  # of the length fitted: the part that is replaced
UNMENDED = 1e-4  # of the interval: where no polynomial fits, the part that is put in doubt


@dataclass(frozen=True, eq=False)
class Series:
    """One entry of (a, b) near a zero, in powers of (t - zero)/reach, each with its error."""

    entry: int
    zero: float
    reach: float
    both_sides: bool
    coefficients: Array
    errors: Array
    noise: float

    def at(self, t: Array) -> tuple[Indices, Array, Array]:
        """Return which indices are near the zero, and the values there with their errors."""
        u = (t[:, 0] - self.zero) / self.reach
        near = np.flatnonzero(((u >= 0) | self.both_sides) & (abs(u) < NEAR))
        powers = np.vander(u[near], len(self.coefficients), increasing=True)
        return near, powers @ self.coefficients, 4 * abs(powers) @ self.errors


def series_at_zeros(rows: Rows, grids: list[Grid], largest_a: Array) -> list[Series]:
    """Return series for each zero of a(t) in an interval, if the row is noisy there."""
    found = []
    for grid in (each for each in grids if len(each.axes) == 1 and np.isnan(each.cuts.coordinates[0, 1])):
        for zero in zeros_of(rows, grid, largest_a):
            sides = np.concatenate(grid.piece.window(np.array([zero]))) - zero
            if len(sides := sides[abs(1e-6 * sides) > CLEAR_ROOM * np.spacing(abs(zero))]):
                found += _around(rows, zero, sides)
    return found


def with_series(rows: Rows, series: list[Series]) -> Rows:
    """Return the function that makes rows, with the noise near the zeros taken out."""

    def mended(t: Array) -> tuple[Array, Array]:
        table = np.column_stack(rows(t))
        for each in series:
            near, values, _ = each.at(t)
            agree = abs(values - table[near, each.entry]) <= each.noise
            table[near[agree], each.entry] = values[agree]
        return table[:, :-1], table[:, -1]

    return mended


def _around(rows: Rows, zero: float, sides: Array) -> list[Series]:
    """Mend a zero wholly or not at all: beside a mended entry or side, the noise in another goes unseen."""
    beside = zero + np.outer(sides, (1e-6, UNMENDED)).reshape(-1, 1)
    near = np.sign(beside - zero) * np.minimum(FLOATS_AWAY * np.spacing(abs(beside)), abs(sides).min() / 8)
    noise = noise_beside(rows, beside, np.array([near, beside - zero])).max(axis=0)
    noisy = (noise > CLEAR_ROOM * EPS * abs(np.column_stack(rows(beside))))[::2].any(axis=0)
    found: list[Series | None] = []
    # sin t has all its digits near π, but must vanish at the same float as the entries that are mended.
    for entry in np.flatnonzero((noisy | (zero != 0)) & noisy.any()).tolist():
        across = _series(rows, entry, zero, sides) if len(sides) == 2 else None
        found += [across] if across else [_series(rows, entry, zero, side) for side in sides[:, None]]
    if all(found):
        return [each for each in found if each and not each.coefficients[0]]
    reach, errors = abs(sides).max() * UNMENDED / NEAR, 8 * noise.max(axis=0)[:, None]
    # These agree with no value, and only say how large its error may be.
    return [Series(k, zero, reach, True, np.zeros(1), errors[k], -1) for k in np.flatnonzero(noisy).tolist()]


def _series(rows: Rows, entry: int, zero: float, sides: Array) -> Series | None:
    """Fit ever shorter parts until only noise is left over, and drop the first terms, if they are noise."""
    nodes, table, inverse = _tables()
    for reach in sides[abs(sides).argmax()] / 2.0 ** np.arange(12):
        start = np.clip((sides / reach).min(), -1, 0)
        u = start + (1 - start) * (nodes + 1) / 2
        values = np.column_stack(rows((zero + reach * u)[:, None]))[:, entry]
        size, fit = abs(values).max(), inverse @ values
        fit += inverse @ (values - table @ fit)
        noise = abs(values - table @ fit).max() + EPS * size
        error = noise / SAMPLES**0.5  # of one Chebyshev coefficient
        if noise <= NEGLIGIBLE * size and abs(fit[-4:]).max() <= 4 * error:
            powers = _powers(start)
            coefficients, errors = powers @ fit, error * np.linalg.norm(powers, axis=1)
            errors[0] = noise  # rounding π moves the zero of sin πt, and no average shows that
            first = (kept := np.logical_or.accumulate(abs(coefficients) > 8 * errors)).argmax()
            if abs(coefficients[first]) >= CLEAR_ROOM * errors[first]:  # or it may be noise after all
                return Series(entry, zero, reach, start < 0, coefficients * kept, errors * kept, 8 * noise)
    return None


@cache
def _tables() -> tuple[Array, Array, Array]:
    """Return points of (-1, 1), and the maps from Chebyshev coefficients to values there, and back."""
    table = chebvander(chebpts1(SAMPLES), DEGREE).astype(float)
    return chebpts1(SAMPLES), table, np.linalg.pinv(table).astype(float)


def _powers(start: float) -> Array:
    """Return the map from Chebyshev coefficients on (start, 1) to those of powers."""
    times_s = (2 * np.eye(DEGREE + 1, k=-1) - (1 + start) * np.eye(DEGREE + 1)) / (1 - start)
    columns = [np.eye(DEGREE + 1)[0], times_s[:, 0]]
    while len(columns) <= DEGREE:
        columns.append(2 * times_s @ columns[-1] - columns[-2])
    return np.column_stack(columns)
