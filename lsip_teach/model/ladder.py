"""Following a family's rows towards infinity, for as long as floating point can be believed."""

from dataclasses import dataclass

import numpy as np

from .functions import BadFunctionValue
from .numbers import Array, Mask
from .rounding import Rows, noise_beside

NEAREST, FARTHEST = 1e-15, 1e30  # distances from the anchor
HUGE = 1e250  # and its reciprocal: beyond these, the next product overflows or underflows
NOISY = 1e-12  # of an entry's largest share of its row


@dataclass(frozen=True, eq=False)
class Ladder:
    """The rows (a, b) at distances that grow by the factor e every `density` rungs."""

    distances: Array
    values: Array
    density: int
    whole: bool  # False if something happens beyond the last rung, where the rows are not followed
    failure: BadFunctionValue | None  # what ended it, if that need not have been overflow


@np.errstate(all="ignore")  # overflow is how the ladder is meant to end
def climb(rows: Rows, anchor: float, side: int, density: int) -> Ladder:
    """Evaluate the rows at anchor + side·distance, until they overflow, underflow or drown in noise."""
    start = np.log(max(NEAREST, 1e-12 * abs(anchor)))
    distances = np.exp(np.arange(start + 0.3 / density, np.log(FARTHEST * max(1, abs(anchor))), 1 / density))
    t = (anchor + side * distances)[:, None]
    distances = abs(t[:, 0] - anchor)  # as rounded
    values, failure = until_failure(rows, t, 8 * density)
    if len(values) < 4 * density:
        raise failure or BadFunctionValue(f"The rows are too large to work with near t = {anchor:g}.")
    count = _representable(values)
    if count < len(values) or distances[count - 1] > 1e12 or abs(values[-1]).max() > HUGE**0.4:
        failure = None
    values = values[:count]
    quiet, noisy = _until_noisy(rows, t[: len(values)], values, distances, density)
    later = values[quiet:, ~noisy]
    rises = np.diff(later, axis=0) * (abs(np.diff(later, axis=0)) > 1e-9 * abs(later[1:]))
    whole = not any(np.ptp(np.sign(each), axis=0).any() for each in (later, rises) if each.size)
    whole = whole and not (len(values) == len(t) and _stirs_later(rows, t[-1], values))
    return Ladder(distances[:quiet], values[:quiet], density, whole, failure)


def _stirs_later(rows: Rows, last: Array, values: Array) -> bool:
    """Say whether an entry that was constant on every rung changes beyond them, as max(t - 1e40, 0) does."""
    if not (constant := np.ptp(values, axis=0) == 0).any():
        return False
    later = until_failure(rows, last * np.geomspace(1, HUGE / abs(last[0]), 256)[:, None], 32)[0]
    return bool((abs(later - values[0]) > NOISY * abs(values[0]))[:, constant].any())


def until_failure(rows: Rows, t: Array, chunk: int) -> tuple[Array, BadFunctionValue | None]:
    """Return the rows at the first indices, up to one where they fail or are too large; and the failure."""
    parts, done, failure = [np.column_stack(rows(t[:1]))[:0]], 0, None
    while chunk and done < len(t):
        try:
            part = np.column_stack(rows(t[done : done + chunk]))
        except BadFunctionValue as error:
            chunk, failure = chunk // 2, error
            continue
        if (large := ~(abs(part) <= HUGE)).any():
            return np.vstack([*parts, part[: large.any(axis=1).argmax()]]), None
        parts.append(part)
        done += len(part)
    return np.vstack(parts), failure


def drowned_rungs(entry: Array) -> range:
    """Return the rungs on which cancellation near the anchor drowns an entry such as 1 - (1 + t)·exp(-t).

    Noise zigzags by a good part of all that came before. So does a wave, but it never outgrows its zigzags.
    """
    bends, so_far = np.diff(entry, n=2), np.maximum.accumulate(abs(entry))[3:]
    zigzags = np.minimum(abs(bends[1:]), abs(bends[:-1])) * (np.sign(bends[1:]) == -np.sign(bends[:-1]))
    drowned = np.cumsum(zigzags > so_far / 100) > 2  # a jump makes one zigzag, and a step up and down two
    clear = drowned & (so_far > 1000 * np.maximum.accumulate(zigzags))
    return range(drowned.argmax(), clear.argmax() + 3) if clear.any() else range(0)


def _representable(values: Array) -> int:
    """Count the rungs before the row underflows for good, or an entry is lost to a hidden overflow."""
    sizes, count = abs(values), len(values)
    seen = np.flatnonzero(sizes.max(axis=1) > 1 / HUGE)
    if len(seen) and sizes[seen[-1] :].max(axis=1)[:2].min() > 0:  # exact zeros are no underflow
        count = seen[-1] + 1
    for entry in sizes.T:
        # As eᵗ/(1 + eᵗ)² does at t = 355: it falls steadily, and then is 0 long before its time.
        last = np.flatnonzero(entry).max(initial=0)
        if max(1 / HUGE, 1e-3 * entry[last - 1]) < entry[last] < 1e-100 * entry.max():
            count = min(count, last + 1)
    return int(count)


def _until_noisy(rows: Rows, t: Array, values: Array, distances: Array, density: int) -> tuple[int, Mask]:
    """Count the rungs before cancellation sets in, as in (1 + 1/t)ᵗ, and say which entries it ever spoils."""
    rungs = np.flatnonzero(distances[: len(t) - 2] > 0.1)[:: density // 2]
    sizes = np.maximum(abs(values).max(axis=1, keepdims=True), 1 / HUGE)
    if len(rungs) < 2:
        return len(t), np.zeros(values.shape[1], dtype=bool)
    noise = noise_beside(rows, t[rungs], 1e-5 * np.maximum(abs(t[rungs]), distances[rungs, None]))
    shares = values / sizes
    faint = NOISY * abs(shares).max(axis=0)
    # A wave that dies away, like sin t / t, only looks like noise; cancellation ends in a constant.
    dying = (np.ptp(np.sign(shares[-density:]), axis=0) == 2) & (abs(shares[-density:]) < faint).all(axis=0)
    noisy = (noise / sizes[rungs] > faint) & ~dying
    for k in np.flatnonzero(noisy.any(axis=0)):
        # Far out, an entry loses its last digits before its first. Near the anchor, it gains them.
        drowned, onset = drowned_rungs(values[:, k]), noisy[:, k].argmax()
        if drowned and drowned.start <= rungs[onset]:
            outgrown = NOISY * abs(values[rungs, k]) > 10 * np.maximum.accumulate(noise[:, k])
            noisy[: onset + outgrown[onset:].argmax(), k] = False
    onsets = np.flatnonzero(noisy.any(axis=1)[1:] & ~noisy.any(axis=1)[:-1])
    return int(rungs[onsets[0] + 1]) if len(onsets) else len(t), noisy.any(axis=0)
