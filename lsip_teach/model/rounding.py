"""The model of rounding error, and the tolerances that follow from it.

A slack is wrong by a few units in the last place of its own terms, |a(t)|·|x| + |b(t)|. If a(t) or b(t) is
a difference of larger numbers, as sin πt is near t = 1, it is also wrong by the noise measured beside t.
Nothing depends on the rest of the family, so multiplying the rows by any w(t) > 0 changes no verdict.
"""

from collections.abc import Callable

import numpy as np

from .numbers import EPS, Array

Rows = Callable[[Array], tuple[Array, Array]]  # from indices to a(t) and b(t)

MAX_GROWTH = 1e6  # times its natural size: the rounding error of a larger x would excuse anything
NEGLIGIBLE = 1e-10  # of the terms of c·x: the most that we ever put down to rounding
CLEAR_ROOM = 1000.0  # units of rounding, for a slack that is positive beyond doubt
MAGNIFIED = 100 * EPS  # of the terms of c·x: more error than this in the value comes from large weights
AT_A_TANGENCY = EPS**0.5  # of the same: what an unseen violation gains where the slack is a parabola
NEARLY = 1e-6  # of a vector's size: a smaller part is nearly nothing, though far more than rounding error
UNDERFLOW = 1e-290  # a shorter row has lost digits to underflow
TINY = 1e-300  # stands in for 0 as a divisor; its square root does so for a length, whose square underflows
SAFETY = 32.0  # a few samples underestimate the worst noise, which a search will find
FLOATS_AWAY = 2**25  # the nearest look for noise

# Irregular steps, lest rounding errors fall into a pattern; and what a quintic leaves of values there.
_STEPS = np.array([0, 211, 647, 1093, 1481, 2153, 2621, 3019, 3761, 4096])
_ROUGHNESS = np.linalg.qr(np.vander(_STEPS / 2048 - 1, 6), mode="complete")[0][:, 6:].T
_IS_NEAR, _SIDES = np.reshape([True, False], (2, 1, 1, 1)), np.reshape([1.0, -1.0], (2, 1, 1))
_LAST_PLACES = EPS * np.where(_IS_NEAR, 8, 512)
_SLANT = np.array([1.0, 0.7, 0.4])  # off the diagonal, where kinks like to lie


def rounding_limit(variables: int) -> float:
    """Return the most units that rounding can be blamed for. One is typical; long sums make several."""
    return 32.0 + 2 * variables


def doubt_in_box(rows: Rows, t: Array, a: Array, b: Array, lows: Array, highs: Array, sizes: Array) -> Array:
    """Return how far cancellation may have moved each slack, at an x of these sizes, from the noise beside t.

    We look very near, where the rounding of t itself shows, and a millionth of the box away,
    since 1 - cos t is exactly 0 all around t = 0. A kink or a jump disturbs only one side.
    """
    lengths = highs - lows
    near = np.minimum(FLOATS_AWAY * np.spacing(np.maximum(abs(t), EPS * lengths)), lengths / 8)
    noise, size = _noise(rows, t, np.where(_IS_NEAR, near, 1e-6 * lengths) * _SIDES, lows, highs)
    # Noise in the last few places is no cancellation; nor, if it is far away, is it this row's own.
    noise *= noise > _LAST_PLACES * size
    if not noise.any():
        return np.zeros(len(b))
    noise = SAFETY * noise.min(axis=1).max(axis=0)
    # If every entry of a(t) is lost in noise, then so is the row.
    lost = np.divide(noise[:, :-1], abs(a), out=np.ones_like(a), where=abs(a) > noise[:, :-1]).min(axis=1)
    # While the rest of the row is large, its own rounding covers an entry that cancels.
    in_a = noise[:, :-1] @ sizes
    in_a *= in_a > SAFETY * CLEAR_ROOM * EPS * (abs(a) @ sizes + abs(b))
    return noise[:, -1] + np.maximum(in_a, abs(b) * lost * noise[:, :-1].any(axis=1))


def doubt_in_points(rows: Rows, t: Array, a: Array, points: Array) -> Array:
    """Return, for rows with a(t) = 0, how much b(t) changes over a few floats towards the next point."""
    doubt = np.zeros(len(t))
    for k in np.flatnonzero(~a.any(axis=1))[:100]:
        distances = abs(points - t[k]).max(axis=1)
        distances[distances == 0] = np.inf
        slope = abs(rows(points[[distances.argmin()]])[1][0]) / distances.min()
        doubt[k] = 8 * EPS * abs(t[k]).max() * slope
    return doubt


def noise_beside(rows: Rows, t: Array, offsets: Array) -> Array:
    """Return the noise in each entry of a and b, a short way from each index."""
    return _noise(rows, t, offsets, np.array(-np.inf), np.array(np.inf))[0]


def _noise(rows: Rows, t: Array, offsets: Array, lows: Array, highs: Array) -> tuple[Array, Array]:
    """Return the noise and the size of each entry of a and b at t + offset, or at t - 2·offset by a face."""
    offsets = offsets * _SLANT[: t.shape[1]]
    beyond = t + 2 * offsets
    start = t + np.where((lows <= beyond) & (beyond <= highs), offsets, -2 * offsets)
    grain = np.spacing(abs(start) + abs(offsets))  # on its multiples, our own steps are exact
    stride = np.rint(abs(offsets) / 4e6 / grain)
    stride += (stride % 2 == 0) & (stride > 0)  # by an even stride, 3t may round alike at every step
    stride *= np.sign(offsets)
    probes = grain * (np.rint(start / grain) + np.multiply.outer(_STEPS, stride))
    a, b = rows(np.minimum(np.maximum(probes, lows), highs).reshape(-1, t.shape[1]))
    values, shape = np.concatenate([a, b[:, None]], axis=1).reshape(len(_STEPS), -1), (*start.shape[:-1], -1)
    noise, size = abs(_ROUGHNESS.dot(values - values[0])).max(axis=0), abs(values).max(axis=0)
    return noise.reshape(shape), size.reshape(shape)
