"""The limit of a function at infinity, from its values on a ladder that may end as early as t = 20."""

from collections.abc import Iterator
from itertools import product

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from .numbers import EPS, Array

AGREED = 1e-9  # of a limit: how closely the estimates must agree to establish it
LONG = 1e12  # a ladder that reaches this distance has left the transients behind


def limits(distances: Array, values: Array, density: int) -> tuple[Array, Array]:
    """Return the limit of each column and its error; NaN where no limit can be established."""
    recent = values[-density:]
    found, errors = values[-1].copy(), np.ptp(recent, axis=0)
    with np.errstate(all="ignore"):
        for estimate, error in _estimates(distances, values, density):
            better = error < errors
            found[better], errors[better] = estimate[better], error[better]
        zero = (abs(found) <= 8 * errors) & (errors <= AGREED * abs(recent).max(axis=0))
        established = zero | (errors <= AGREED * abs(found))
        zero |= ~established & _dies_away(distances, values, density)
    return np.where(zero, 0.0, np.where(established, found, np.nan)), np.where(zero, 0.0, errors)


@np.errstate(all="ignore")
def rebounds(distances: Array, values: Array) -> bool:
    """Say whether the values fall ever less steeply at the last, as exp(t²/1000 - t) does before it rises."""
    t, logs = distances[-48::4], np.log(abs(values[-48::4]))
    gains = np.diff(np.diff(logs) / np.diff(t))  # in the rate of growth
    return bool(len(t) == 12 and gains[0] * t[-1] > 1e-9 and (gains[1:] > 0.999 * gains[:-1]).all())


def _estimates(distances: Array, values: Array, density: int) -> Iterator[tuple[Array, Array]]:
    """Yield estimates with their errors, each right for one way of approaching a limit."""
    # A series in 1/t, as of a ratio of polynomials; or in 1/t², as of a normal tail over its density.
    for length, step in ((density // 2, 1), (density, 1), (2 * density, 1), (density, 2)):
        for estimate, error in _by_polynomials(distances[-length:] ** -step, values[-length:]):
            yield estimate, 2 * error  # in case the series is not quite one in 1/t
    earlier, later = np.ptp(values[-density // 2 :].reshape(2, density // 4, -1), axis=1)
    yield values[-1], np.where(100 * later < earlier, later, np.inf)  # faster than any of these, as exp(-t)
    if distances[-1] > LONG:  # a series in 1/log t
        far = slice(-(int(np.log(distances[-1])) * density) // 2, None, density // 4)
        yield from _by_polynomials(1 / np.log(distances[far]), values[far])
    for step in (density // 4, 4 * density):  # any one power of t, by Aitken's rule
        if len(spaced := values[::-step][4::-1]) == 5:
            moves = np.diff(spaced, axis=0)
            guesses = spaced[2:] - moves[1:] ** 2 / np.diff(moves, axis=0)
            shrinks = (abs(moves[1:]) < 0.999 * abs(moves[:-1])).all(axis=0)
            yield guesses[-1], np.where(shrinks, 4 * np.ptp(guesses, axis=0) + EPS * abs(spaced[0]), np.inf)


def _by_polynomials(s: Array, values: Array) -> Iterator[tuple[Array, Array]]:
    """Fit polynomials in s and read them at s = 0. The error is the misfit and the change by degree."""
    places = (2 * np.append(s, 0) - s[0] - s[-1]) / (s[0] - s[-1])
    table, before, change = chebvander(places, 14), values[-1], 0.0
    q, r = np.linalg.qr(table[:-1])
    projected, at_zero = q.T @ values, np.linalg.solve(r.T, table[-1])
    for terms in range(2, 16):
        estimate, fitted = at_zero[:terms] @ projected[:terms], q[:, :terms] @ projected[:terms]
        misfit = abs(values - fitted).max(axis=0) + EPS * abs(values).max(axis=0)
        last_change, change = change, abs(estimate - before)  # one may be small by chance
        yield estimate, 2 * change + last_change + misfit * (1 + np.linalg.norm(at_zero[:terms]))
        before = estimate


def _dies_away(distances: Array, values: Array, density: int) -> Array:
    """Say which columns fall to 0 in a way that the estimates miss. To fall for a while is not enough."""
    length = density // 4 if distances[-1] < LONG else 2 * density
    envelope = abs(values[-3 * length :]).reshape(3, length, -1).max(axis=1)
    power = np.diff(np.log(envelope), axis=0).max(axis=0) * density / length
    if distances[-1] >= LONG:  # it may oscillate, but has lost six digits over the last thirteen decades
        earlier = abs(values[-30 * density :][:length]).max(axis=0)
        return np.asarray((power < -0.3) & (envelope[-1] < 1e-6 * earlier))
    # Otherwise it must plunge, or be like t^-p or exp(-pt) to many digits, as 1e-4 + t^-p is not.
    logs, middles = np.log(abs(values[-2 * density - 8 :])), distances[-2 * density - 4 : -4]
    powers = (logs[8:] - logs[:-8]) * density / 8
    steady = power < -30
    fallen = abs(values[-3 * density :]).max(axis=0) / abs(values[-1])
    digits = np.clip(1e-10 * fallen, 1e-8, 1e-2)  # the further it has fallen, the less can hide beneath it
    for rates in (powers, powers / middles[:, None]):
        for length, step in product((density, 2 * density), (1, 2)):  # Hermite's series are in 1/t²
            for rate, error in _by_polynomials(middles[-length:] ** -step, rates[-length:]):
                steady |= error < -digits * rate
    return np.asarray(steady)
