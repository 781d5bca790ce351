"""Calling the functions of a family on `Wide` numbers, if they allow it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from .numbers import Array
from .wide import Wide, widened

WideRow = Callable[[Wide], list[Any]]  # from t to the entries of a(t), and then b(t)

AT_ONCE = 8192  # indices, so that the many intermediate arrays stay in the cache


def entries_at(function: Any, t: Wide) -> list[Any]:
    """Return the entries of a user's function, or of a constant."""
    values = function(t) if callable(function) else function
    if isinstance(values, Wide):  # for one t, as from t ** np.arange(3), it may hold all the entries
        whole = values.mantissa.shape == t.mantissa.shape
        return [values] if whole else list(map(Wide, values.mantissa, values.exponent))
    one_entry = not isinstance(values, list | tuple) and np.shape(values) in ((), t.mantissa.shape)
    return [values] if one_entry else list(values)


@dataclass(frozen=True)
class WideRows:
    """Makes a row (a, b) for each t, by one call on an array, or `singly`."""

    row: WideRow
    singly: bool

    def __call__(self, t: Array) -> Wide:
        parts = t if self.singly else np.split(t, range(AT_ONCE, len(t), AT_ONCE))
        tables = [_table(list(map(widened, self.row(Wide(each)))), each.size) for each in parts]
        return Wide(*np.concatenate(tables, axis=2).swapaxes(1, 2))


def agreeing(row: WideRow, t: Array, expected: Array) -> WideRows | None:
    """Return a way to call the functions by which they give the same rows as on floats, if there is one."""
    allowed = 1e-6 * abs(expected) + 1e-9 * abs(expected).max(axis=1, keepdims=True)
    for rows in (WideRows(row, singly=False), WideRows(row, singly=True)):
        with suppress(Exception):  # a function of floats may fail on other numbers in any way at all
            values = rows(t).floats()
            if values.shape == expected.shape and not (abs(values - expected) > allowed).any():
                return rows
    return None


def _table(entries: list[Wide], count: int) -> Array:
    parts = [[np.broadcast_to(part, count) for part in (each.mantissa, each.exponent)] for each in entries]
    return np.array(parts).swapaxes(0, 1)
