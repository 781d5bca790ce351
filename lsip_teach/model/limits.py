"""Near a 0/0: the limit, if it is plain, and the noise that cancellation leaves around it."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import compress, product, repeat

import numpy as np

from .index_sets import Box, IndexSet
from .numbers import EPS, Array

LADDER = 0.6 ** np.arange(163)  # distances from 1 down to 1e-36
NEAR = 23  # the rung at 1e-5
NOISE = 1e-10  # of a function's size; less is let pass
ADVICE = (
    "Write a 0/0 with np.sinc, scipy.special.exprel, np.expm1 or np.log1p: a difference such as "
    "np.exp(t) - 1 loses all its digits near 0, and would give false bounds."
)


def limit(function: Callable[[Array], Array], t: Array, over: IndexSet) -> Array:
    """Return the limit of each entry at t, along rays within the set; or NaN where none is plain."""
    signs = np.array(list(product((1, -1), repeat=len(t))))
    slopes = np.vstack([signs * (1, 2, 5)[: len(t)], signs * (3, 1, 2)[: len(t)]])  # off axes and diagonals
    values = []
    for box in over.boxes:
        steps = np.maximum(LADDER[9:, None] * (box.highs - box.lows), np.spacing(abs(t)) * box.free)
        for ray in (t + steps * slope for slope in slopes):
            if box.contains(ray[-1:]).all():
                values.append(function(np.clip(ray, box.lows, box.highs)))
    if not values:
        return np.array(np.nan)
    last = values[0][-1]
    rounding = 32 * EPS * abs(last)
    # How far from the last value the function strays, at each distance or nearer.
    strays = np.fmax.accumulate(abs(np.array(values) - last).max(axis=0)[::-1])[::-1] + rounding
    settles = strays[-1] <= 2 * rounding + 1e-6 * strays[NEAR - 9]
    # When its last digit cancels, a function drops suddenly to a false limit.
    drops = (strays[1:-1] > 0.2 * strays[:-2]) & (strays[2:] < 1e-3 * strays[1:-1])
    return np.where(settles & ~drops.any(axis=0), last * (abs(last) > 2 * strays[-1]), np.nan)


def noisy_places(function: Callable[[Array], Array], box: Box) -> Iterator[tuple[int, float, float]]:
    """Yield the axis, place and reach of any noise near 0, an end or the middle of a side.

    There the values zigzag far more than farther off, as a wave's would not, or at an ordinary place.
    """
    for axis, places, scales, blur, points in _ladders(box):
        values = function(points).reshape(5, 58, -1)
        steps = (values[:, 1:] - values[:, :-1]) / np.fmax.reduce(abs(values), axis=1, keepdims=True)
        bends = steps[:, 1:] - 0.6 * steps[:, :-1]  # 0 on a straight line
        zigzags = np.minimum(abs(bends[:, 1:]), abs(bends[:, :-1])) * (bends[:, 1:] * bends[:, :-1] < 0)
        if not (zigzags[:, NEAR:] > NOISE).any():
            continue
        usual = np.sort(zigzags[:, 4:13], axis=1)[:, -2:-1] + np.fmax.reduce(zigzags[0, NEAR:], initial=0)
        noisy = ((zigzags[:, NEAR:] > 100 * usual + NOISE + blur).sum(axis=1) > 2).any(axis=1)
        reach = 4 * abs(scales) * LADDER[13 + (zigzags[:, 13:] > NOISE).any(axis=2).argmax(axis=1)]
        yield from zip(repeat(axis), places[noisy], reach[noisy])


@lru_cache(maxsize=1)  # a(t) and b(t) ask in turn
def _ladders(box: Box) -> list[tuple[int, Array, Array, float, Array]]:
    """Return for each axis five places, of which the first is ordinary, and points that close in on them."""
    ordinary, ladders = box.lows + (box.highs - box.lows) * (0.382, 0.271, 0.577)[: box.dimension], []
    for axis, lo, hi in compress(zip(range(3), box.lows, box.highs, strict=False), box.free):
        places = np.array([ordinary[axis], min(max(0, lo), hi), lo, (lo + hi) / 2, hi])
        scales = np.minimum(hi - lo, np.maximum(1, abs(places))) * (1, 1, 1, 1, -1)
        blur = 1000 * abs(np.spacing(places) / scales).max()  # rounding t itself makes zigzags too
        rungs, points = np.maximum(LADDER[:58], blur), ordinary[None].repeat(5 * 58, axis=0)
        points[:, axis] = (places[:, None] + scales[:, None] * rungs).clip(lo, hi).ravel()
        ladders.append((axis, places, scales, blur, points))
    return ladders
