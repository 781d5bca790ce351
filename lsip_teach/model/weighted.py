"""Fits on an unbounded set: where a weighted polynomial lives, and whether the error can stay bounded."""

from collections.abc import Sequence

import numpy as np

from .functions import UserFunction
from .index_sets import IndexSet, Interval
from .ladder import Ladder, climb
from .numbers import whole_number


def where_polynomials_live(over: IndexSet, weight: object, degree: int | Sequence[int]) -> IndexSet:
    """Return an interval that holds the turns of w(t)·p(t), to scale the Chebyshev polynomials to."""
    if over.is_bounded:
        return over
    power = whole_number(
        degree[0] if isinstance(degree, list | tuple) and degree else degree, "degree", least=0
    )
    w = UserFunction(1.0 if weight is None else weight, "The weight w(t)", over)
    anchor, ends = _centre(w, over), {-1: over.lows[0], 1: over.highs[0]}
    for side in [side for side, end in ends.items() if np.isinf(end)]:
        start = _inner_end(over, side, anchor)
        ladder = _climb(w, start, side)
        with np.errstate(divide="ignore"):  # a weight may end in zeros
            heights = np.log(abs(ladder.values[:, 0])) + power * np.log(ladder.distances)
        if heights[-1] > heights[-8] + 1e-6:
            raise ValueError(
                f"On {over}, a polynomial of degree {power} needs a weight that decays at least as fast "
                "as it grows, such as np.exp(-abs(t)). Or give a basis= of functions that stay bounded."
            )
        ends[side] = start + side * 2 * max(
            ladder.distances[(heights > heights.max() - 1).argmax()], 1e-9 * abs(start)
        )
    return Interval(ends[-1], ends[1])


def refuse_growth(over: IndexSet) -> None:
    """Refuse a fit in whose limiting row the error h has no part."""
    for tail in over.tails:
        if tail.limit is not None and tail.limit[0] == 0:
            raise ValueError(
                f"The target or a basis function, times the weight, grows without bound as t → "
                f"{tail.side * np.inf}. Give a weight that decays fast enough, or leave that function out."
            )


def _centre(w: UserFunction, over: IndexSet) -> float:
    """Return the index nearest to 0; or where the weight is largest, if it is next to nothing near 0."""
    anchor = float(np.clip(0, over.lows[0], over.highs[0]))
    t = [np.array([anchor, *(end for end in (over.lows[0], over.highs[0]) if np.isfinite(end))])]
    for side in [side for side, end in ((-1, over.lows[0]), (1, over.highs[0])) if np.isinf(end)]:
        start = _inner_end(over, side, anchor)
        t.append(start + side * _climb(w, start, side).distances)
    inside = np.concatenate(t)[over.contains(np.concatenate(t)[:, None])]
    heights = abs(w(inside[:, None])[:, 0])
    peak = inside[heights.argmax()]
    nearer = heights[abs(inside - anchor) <= abs(peak - anchor) / 2]
    return float(peak) if len(nearer) and nearer.max() < 1e-3 * heights.max() else anchor


def _climb(w: UserFunction, start: float, side: int) -> Ladder:
    return climb(lambda t: (w(t), np.zeros(len(t))), start, side, 32)


def _inner_end(over: IndexSet, side: int, anchor: float) -> float:
    """Return the index nearest to the anchor, in the piece that reaches the infinity on this side."""
    piece = next(each for each in over.pieces if np.isinf(each.highs[0] if side > 0 else each.lows[0]))
    return float(np.clip(anchor, piece.lows[0], piece.highs[0]))
