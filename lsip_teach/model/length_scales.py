"""The lengths that belong to a family on an unbounded index set: Scarf's bound lives near t = 100."""

import numpy as np

from .ladder import Ladder, drowned_rungs
from .numbers import Array, Mask

STEPS = 8  # for each factor e of the distance
MOST_ZEROS = 100  # an entry with more is a wave, whose first bend gives its length
TOWERS = np.log(1e6)  # so far above all that is near the anchor, a peak is where the problem lives


@np.errstate(all="ignore")  # the logarithm of 0 is -inf, which serves us well
def length_scales(ladder: Ladder, c: Array) -> list[float]:
    """Return the distances at which something happens: an entry bends, or a(t) points along c."""
    every = ladder.density // STEPS
    found = [_scale_of(entry, every) for entry in ladder.values.T]
    if np.count_nonzero(c) > 1:
        askew = _askew(ladder.values[::every], c)
        if askew.min() + 1 < min(askew[0], askew[-1]):
            found.append(int(askew.argmin()) * every)
    return [float(ladder.distances[rung]) for rung in found if rung is not None]


@np.errstate(all="ignore")
def better_anchor(t: Array, values: Array, c: Array, near: Mask, outermost: Mask) -> float | None:
    """Return where the problem lives, if that is nowhere `near` the anchor, as for exp(-(t - 40)²).

    It is where a(t) points along c, or else where the rows, or b(t) beside a(t), have a towering peak.
    """
    askew = _askew(values, c) if np.count_nonzero(c) > 1 else np.zeros(len(t))
    if askew[near].min() > askew.min() + TOWERS / 2:
        aligned = t[askew < askew.min() + 1]
        return float(aligned[abs(aligned - t[near][0]).argmin()])
    lengths = np.log(abs(values[:, :-1]).max(axis=1))
    ratios = np.nan_to_num(np.log(abs(values[:, -1])) - lengths, nan=-np.inf, posinf=-np.inf, neginf=-np.inf)
    for heights, usual in ((lengths, np.median(lengths[near])), (ratios, ratios[near].max())):
        if heights.max() > max(usual + TOWERS, heights[outermost].max() + 1):
            return float(t[heights.argmax()])
    return None


def _askew(values: Array, c: Array) -> Array:
    """Return how far each a(t) is from pointing along c, by the logarithms of the entries."""
    logs = np.log(abs(values[:, :-1][:, c != 0] / c[c != 0]))
    return np.asarray(np.nan_to_num(np.std(logs, axis=1), nan=np.inf))


def _scale_of(entry: Array, every: int) -> int | None:
    """Return the rung of an entry's first bend; or, if it has several zeros, one among those."""
    first = drowned_rungs(entry).stop
    signs = np.sign(entry[first:])
    zeros, bend = np.flatnonzero(signs[1:] * signs[:-1] < 0), _first_bend(abs(entry[first:]), every)
    if bend is None:
        return None
    return first + (int(np.median(zeros)) if 1 < len(zeros) < MOST_ZEROS and bend < zeros[-1] else bend)


def _first_bend(sizes: Array, every: int) -> int | None:
    """Return the rung at which an entry sets in, as a payoff does, or ceases to be one power of t."""
    start, top = int((sizes > 0).argmax()), int(sizes.argmax())
    if start and sizes[start] > 1e-100 * sizes[top]:
        return start
    powers = STEPS * np.diff(np.log(sizes[start::every]))
    if not (bent := ~(abs(powers - powers[:1]) <= 0.5)).any() or not sizes[top]:
        return None
    bend = start + every * int(bent.argmax())
    is_bump = sizes[-1] < sizes[top] / 2 and sizes[bend] < 1e-30 * sizes[top] and abs(powers[0]) > 20
    return top if is_bump else bend
