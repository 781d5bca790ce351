"""Users' functions, in whatever style they are written, as checked functions of arrays."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from math import isfinite
from numbers import Number
from typing import Any

import numpy as np

from .index_sets import UNION_HINT, IndexSet, Points
from .limits import ADVICE, limit, noisy_places
from .lookup import Lookup
from .numbers import Array, Function, Mask, real_array, show

Evaluator = Callable[[Array], Array]  # from indices to a row of values for each
OfRepeats = Callable[..., Any] | None


class BadFunctionValue(ValueError):
    """A user's function failed at some t, or returned something other than finite real numbers."""


class UserFunction:
    """Evaluate a user's function at m indices, giving an array of shape (m, entries).

    The function may take arrays or only scalars, and may be a constant. We find out which by trying it:
    the fast call on arrays is used only if it agrees with calls at single points.
    Over `Points` it may also be a table of values, and then `of_repeats`, `max` or `min`, settles an index
    that has several. Where the function has no value, we take its `limit`.
    """

    def __init__(
        self, function: Any, name: str, over: IndexSet, entries: int = 1, of_repeats: OfRepeats = None
    ) -> None:
        self.given, self.name, self.entries, self._over = function, name, entries, over
        self._noisy: list[tuple[int, float, float]] = []
        self._limits: dict[bytes, Array] = {}
        if callable(function):
            if over.dimension > 1:
                _check_arguments(function, name, over.dimension)
            self._function: Callable[..., Any] = function
            with np.errstate(all="ignore"):
                self._evaluate = self._choose_style()
                self._noisy = [
                    each for box in over.near().boxes for each in noisy_places(self._evaluate, box)
                ]
        elif isinstance(over, Points) and is_table(function, entries):
            self._evaluate = self._table(real_array(function, name), over.lookup, of_repeats)
        elif isinstance(function, list | tuple) and any(map(callable, function)):
            raise TypeError(f"{name} must be one function that returns a list, not a list of functions.")
        elif isinstance(function, Number | list | tuple | np.ndarray):
            self._function = lambda *_: function
            row = self._at(over.near().lows.tolist())[None]
            self._evaluate = lambda points: row.repeat(len(points), axis=0)
        else:
            raise TypeError(f"{name} must be a function or a constant, not {function!r}.")

    @np.errstate(all="ignore")  # NumPy's warning would not name the t; our error does
    def __call__(self, points: Array) -> Array:
        return self.checked(points)

    def checked(self, points: Array) -> Array:
        """Return the values, for a caller that has silenced NumPy's warnings itself."""
        for axis, place, reach in self._noisy:
            if (near := (abs(points[:, axis] - place) < reach) & (points[:, axis] != place)).any():
                raise BadFunctionValue(f"{self.name} is noisy near t = {show(points[near][0])}. {ADVICE}")
        values = self._evaluate(points)
        if values.dtype.kind == "f" and isfinite((flat := values.ravel("K")).dot(flat)):
            return values
        values = values.copy()
        for row in np.flatnonzero(~_is_real(values).all(axis=1)):
            values[row] = self._mended(points[row], values[row])
        return values.real

    def _mended(self, t: Array, values: Array) -> Array:
        """Fill in the missing values at one index by their limits, or say what is wrong."""
        if t.tobytes() not in self._limits:
            self._limits[t.tobytes()] = limit(self._evaluate, t, self._over.near(t[0]))
        mended = np.where(np.isfinite(values), values, self._limits[t.tobytes()])
        if _is_real(mended).all():
            return mended
        if self._evaluate == self._point_by_point:
            self._at(t.tolist())  # raises the function's own error, if it has one
        value = values[~_is_real(mended)][0]
        raise BadFunctionValue(
            f"{self.name} is {value if value.imag else value.real} at t = {show(t, 15)}; "
            f"it must be real, and finite or with a plain limit, on the whole index set. {ADVICE}"
        )

    def _table(self, values: Array, indices: Lookup, of_repeats: OfRepeats) -> Evaluator:
        """For measured data: an array with a row for each of the indices."""
        name, entries, m = self.name, self.entries, len(indices.order)
        if len(values) != m or values.size != m * entries:
            wanted = "one number" if entries == 1 else f"a row of {entries} numbers"
            raise ValueError(f"{name} has shape {values.shape}, but needs {wanted} for each of {m} points.")
        rows = values.reshape(m, -1)[indices.order]
        if len(indices.starts) < m:
            lowest, highest = (each.reduceat(rows, indices.starts) for each in (np.minimum, np.maximum))
            rows, differ = lowest if of_repeats is min else highest, (lowest != highest).any(axis=1)
            if of_repeats is None and differ.any():
                raise ValueError(
                    f"{name} has two different values at t = {show(indices.distinct[differ][0], 15)}. "
                    "To keep both, number the observations: use Points(range(m)), "
                    "and give every function as an array."
                )

        def look_up(points: Array) -> Array:
            places, found = indices.find(points)
            if not found.all():
                raise ValueError(f"{name} is an array, with no value at t = {show(points[~found][0])}.")
            return rows[places]

        return look_up

    def _choose_style(self) -> Evaluator:
        # With as many points as entries, an array and its transpose would look alike.
        probes = _probes(self._over.near(), 7 if self.entries == 6 else 6)
        expected = self._point_by_point(probes)  # all NaN if the function takes arrays only
        known = np.isfinite(expected)
        allowed = 2e-9 * abs(expected).max(axis=0, where=known, initial=0)
        with suppress(Exception):  # a function of scalars may fail on arrays in any way at all
            returned = self._on_arrays(probes)
            for arrange in (self._entries_first, self._points_first):
                with suppress(Exception):
                    values = arrange(returned, (len(probes),))
                    if values.shape == expected.shape and (abs(values - expected) <= allowed)[known].all():
                        return lambda points: arrange(self._on_arrays(points), (len(points),))
        _check_arguments(self._function, self.name, self._over.dimension)  # that may be why the trials failed
        return self._point_by_point

    def _on_arrays(self, points: Array) -> Any:
        return self._function(*[points[:, axis].copy() for axis in range(points.shape[1])])

    def _entries_first(self, returned: Any, shape: tuple[int]) -> Array:
        """For a function like ``lambda t: [1, t, t**2]``."""
        if self.entries == 1 and not isinstance(returned, list | tuple):
            if getattr(returned, "shape", ()) == shape:  # the usual case, which the search meets very often
                return _numeric(returned)[:, None]
            returned = [np.squeeze(returned)]
        # Stored by columns, short rows are far quicker to sum or compare.
        return _numeric([e if getattr(e, "shape", ()) == shape else np.full(shape, e) for e in returned]).T

    def _points_first(self, returned: Any, _shape: tuple[int]) -> Array:
        """For a function like ``lambda t: np.vander(t, 3)``."""
        return _numeric(returned)

    def _point_by_point(self, points: Array) -> Array:
        """For a function like ``math.sin``. A failure gives NaN."""
        rows = [np.full(self.entries, np.nan)] * len(points)
        for k, point in enumerate(points.tolist()):
            with suppress(BadFunctionValue):
                rows[k] = self._at(point)
        return np.array(rows).reshape(len(points), self.entries)

    def _at(self, point: list[float]) -> Array:
        try:
            row = _numeric(self._function(*point)).ravel()
        except BadFunctionValue:
            raise
        except Exception as error:
            why = f"{type(error).__name__}: {error}. {ADVICE * isinstance(error, ZeroDivisionError)}"
            raise BadFunctionValue(f"{self.name} failed at t = {show(point, 15)}: {why}") from error
        if len(row) != self.entries:
            wanted = "one number" if self.entries == 1 else f"{self.entries}, one for each entry of c"
            raise BadFunctionValue(
                f"{self.name} returned {len(row)} value(s) at t = {show(point)}, but must return {wanted}."
            )
        return row


def is_table(values: object, entries: int) -> bool:
    """Say whether these are values at the points of a finite set, rather than a function or a constant."""
    array = values if isinstance(values, np.ndarray) else np.array(values, dtype=object)
    if array.ndim == 0 or (array.dtype == object and any(map(callable, array.flat))):
        return False
    return len(array) > 1 and (array.ndim > 1 or entries == 1)


@lru_cache(maxsize=1)  # a(t) and b(t) ask in turn
def _probes(over: IndexSet, count: int) -> Array:
    return (spread := over.spread(6))[np.arange(count) % len(spread)]


def _numeric(returned: object) -> Array:
    array = np.asarray(returned)
    if array.dtype.kind in "biuf":
        return array.astype(float, copy=False)
    if array.dtype.kind == "c" or all(isinstance(entry, Number) for entry in array.flat):
        return array.astype(complex)
    raise TypeError(f"it returned {returned!r} where numbers were expected")


def _is_real(values: Array) -> Mask:
    return np.isfinite(values) & (values.imag == 0)


def _check_arguments(function: Function, name: str, dimension: int) -> None:
    if isinstance(function, np.ufunc):  # np.sin(u, v) would quietly take v for its output
        required = most = function.nin
    else:
        try:
            parameters = inspect.signature(function).parameters.values()
        except (TypeError, ValueError):
            return
        if any(p.kind is p.VAR_POSITIONAL for p in parameters):
            return
        positional = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
        required = sum(p.default is p.empty for p in positional)
        most = required or len(positional)  # the k of `lambda t, k=k` is no coordinate
    if not required <= dimension <= most:
        hint = UNION_HINT if most == 1 else "For several, write over=Box((lo, hi), (lo, hi))."
        raise TypeError(
            f"{name} takes {most} argument(s), but an index has {dimension} coordinate(s), "
            f"and each is passed as one argument. {hint}"
        )
