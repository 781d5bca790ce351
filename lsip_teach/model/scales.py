"""Natural sizes for the variables, whatever the units of x and however the rows are weighted."""

from functools import cache

import numpy as np

from .cuts import Cuts
from .family import Family
from .index_sets import Box
from .numbers import Array, largest_size, read_only
from .own_search import SelfSearching
from .rounding import TINY, UNDERFLOW
from .unbounded import Charted

UNEVEN = 1e3  # the methods cope with sizes that differ by less than this factor


def is_even(family: Family, c: Array) -> bool:
    """Say whether a family's rows are of like length, but for those beside an exact zero of a(t)."""
    if isinstance(family, SelfSearching):  # its rows are compared as they stand
        return True
    for columns in (np.where(family.largest_a > 0, family.largest_a, 1.0), _balanced_columns(family, c)):
        lengths = np.concatenate([grid.lengths(columns) for grid in family.grids])
        if lengths.max() > UNEVEN * (lengths.min() or np.quantile(lengths, 0.05)):
            return False
    return True


def entry_sizes(family: Family, c: Array, even: bool) -> Array:
    """Return the sizes that matter for the entries of a(t) and for b(t), once the rows are of like length."""
    columns = family.largest_a if even else _balanced_columns(family, c) * (family.largest_a > 0)
    divisors = np.where(columns > 0, columns, np.inf)
    rows = Cuts.join(grid.cuts for grid in family.grids)
    typical = family.cuts(family.over.typical()) if isinstance(family.over, Charted) else None
    if typical is not None and typical.b.any():
        rows, lengths = typical, largest_size(typical.a / divisors, 1)
    else:
        lengths = np.concatenate([grid.lengths(divisors) for grid in family.grids])
    if not len(kept := np.flatnonzero(lengths > UNDERFLOW)):
        return np.zeros(len(c) + 1)
    heights = (rows.b - rows.doubt)[kept] / lengths[kept]
    level = family.largest_b if even and rows is not typical else max(heights.max(), np.median(abs(heights)))
    if rows is typical or level <= UNEVEN * abs(heights.max()):
        return np.append(columns, level)
    # The highest row is the hardest to satisfy. Rows far more lenient than those around it set no scale.
    around = family.sizes_near(family.indices_in(rows[kept[heights.argmax()]]))[0]
    local = max(abs(heights.max()), around[-1] / ((around[:-1] / divisors).max() or np.inf))
    return np.append(columns, min(level, UNEVEN * local) if around[-1] else level)


def natural_sizes(c: Array, sizes: Array, lows: Array, highs: Array) -> Array:
    """Choose sizes at which each variable can match the right sides, from each family's `entry_sizes`."""
    sizes = sizes[sizes[:, :-1].any(axis=1)]
    shares = sizes / sizes[:, :-1].max(axis=1, keepdims=True)
    # Shares can be compared across families only if the variables have like units. If not, match them up.
    table = np.vstack([sizes, np.append(abs(c), 0)])
    if _dwarfed(table, columns := shares.max(axis=0, initial=0)):
        columns = min(columns, _matched(table), key=lambda each: _dwarfed(table, each))
    level = columns[-1]
    columns = np.array([float(f"{size:.3g}") or 1.0 for size in columns[:-1]])  # 1, not a grid's 0.9999998
    level = max(level, (abs(np.clip(0, lows, highs)) * columns).max())
    bounds = abs(np.array([lows, highs])) * columns
    return read_only((level or bounds[np.isfinite(bounds)].max(initial=0) or 1.0) / columns)


def _balanced_columns(family: Family, c: Array) -> Array:
    """Keep the user's units if every variable matters in them; if not, give each its part of the rows."""
    random = _scattered(256 + 8 * len(c), family.over.dimension)
    sample = [  # away from the ends and the middle, where single entries tend to vanish
        piece.warp(piece.lows + random * (piece.highs - piece.lows))
        if isinstance(piece, Box)
        else piece.spread(256)
        for piece in family.over.pieces
    ]
    a = _shares(abs(family.rows(np.vstack(sample))[0]))
    seen, columns = a.any(axis=0), np.ones(len(c))
    nearly_always_small = (a < 0.2 / len(c)).sum(axis=0) > len(a) * 19 // 20
    if (nearly_always_small & seen).any() or _dwarfed(abs(c * seen)[None], columns):
        fair = _shares(np.sign(a)).sum(axis=0)
        for _ in range(60):  # Sinkhorn's iteration
            columns[seen] *= _shares(a / columns).sum(axis=0)[seen] / fair[seen]
    return columns


@cache
def _scattered(count: int, dimension: int) -> Array:
    return read_only(np.random.default_rng(0).random((count, dimension)))


def _matched(table: Array) -> Array:
    """Size the columns so that the fullest row is all ones; the next rows size those that it lacks."""
    columns = np.zeros(table.shape[1])
    for row in table[[*np.argsort(-(table[:-1] > 0).sum(axis=1), kind="stable"), -1]]:
        known = columns > 0
        columns = np.where(known, columns, row / ((row[known] / columns[known]).max(initial=0) or 1.0))
    return columns


def _dwarfed(table: Array, columns: Array) -> int:
    """Count the entries that are next to nothing in their rows, at these sizes."""
    return int((_shares(table / np.where(columns > 0, columns, 1.0))[table > 0] < 1 / UNEVEN).sum())


def _shares(rows: Array) -> Array:
    return rows / np.maximum(rows.sum(axis=1, keepdims=True), TINY)
