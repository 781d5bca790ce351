"""Numbers that neither overflow nor underflow, on which users' NumPy functions run unchanged."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from scipy import special

from .numbers import Array

EXACT = 2.0**50  # a larger exponent has lost its last digits
LOWEST = -1e300  # the exponent of 0


class Wide(NDArrayOperatorsMixin):
    """An array of numbers mantissa·2^exponent, whose exponents are floats too. NaN stands for "unknown"."""

    def __init__(self, mantissa: Any, exponent: Any = 0.0) -> None:
        mantissa, shift = np.frexp(np.asarray(mantissa, dtype=float))
        exponent = exponent + shift
        known, zero = np.isfinite(mantissa) & (exponent < EXACT), (mantissa == 0) | (exponent <= LOWEST)
        if zero.any() or not known.all():
            mantissa = np.where(known, mantissa * ~zero, np.nan)
            exponent = np.where(known & ~zero, exponent, LOWEST)
        self.mantissa, self.exponent = mantissa, exponent

    def floats(self, shift: Any = 0.0) -> Array:
        """Return the nearest floats, after dividing by 2^shift."""
        return np.ldexp(self.mantissa, np.clip(self.exponent - shift, -2000, 2000).astype(np.intc))

    def logs(self) -> Array:
        """Return the logarithms of the sizes."""
        return np.asarray(np.log(abs(self.mantissa)) + np.log(2) * self.exponent)

    def __bool__(self) -> bool:
        return bool(self.mantissa)

    def __getattr__(self, name: str) -> Any:
        """Serve NumPy, which calls ``entry.exp()`` and the like if it has put us in an array of objects."""
        if not isinstance(ufunc := vars(np).get(name), np.ufunc):
            raise AttributeError(name)
        return partial(ufunc, self)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        options.pop("out", None)  # y *= t makes a new y
        if method != "__call__" or options:
            return NotImplemented
        if any(getattr(each, "dtype", None) == np.dtype(object) for each in inputs):
            # As in np.exp(-t) * np.array([1, t]): take the entries one by one.
            return ufunc(*(np.array(each, dtype=object) for each in inputs), dtype=object)
        if ufunc in RULES:
            return RULES[ufunc](*map(widened, inputs))
        if ufunc in COMPARISONS:
            return ufunc((inputs[0] - widened(inputs[1])).mantissa, 0)
        values = ufunc(*map(_narrowed, inputs))
        if values.dtype == bool:
            return values
        # A special function that gives next to nothing may have underflowed.
        return Wide(np.where((abs(values) > 1e-300) | (ufunc in MAY_VANISH), values, np.nan))

    def __array_function__(self, function: Any, types: Any, inputs: Any, options: Any) -> Any:
        if function is np.where:
            return _where(inputs[0], *map(widened, inputs[1:]))
        if function is np.clip:
            t, lo, hi = inputs
            t = t if lo is None else np.maximum(t, lo)
            return t if hi is None else np.minimum(t, hi)
        if function in (np.stack, np.vstack, np.column_stack):
            return np.array(list(inputs[0]), dtype=object)
        return Wide(function(*map(_narrowed, inputs), **options))


def widened(value: Any) -> Wide:
    """Return numbers as `Wide` ones."""
    return value if isinstance(value, Wide) else Wide(value)


def _narrowed(value: Any) -> Any:
    """Return floats for a function that knows no others; NaN where a number is too small for them."""
    if not isinstance(value, Wide):
        return value
    return np.where((value.exponent < -1000) & (value.mantissa != 0), np.nan, value.floats())


def _add(u: Wide, v: Wide) -> Wide:
    top = np.maximum(u.exponent, v.exponent)
    return Wide(u.floats(top) + v.floats(top), top)


def _divide(u: Wide, v: Wide) -> Wide:
    known = (v.exponent > -EXACT) | (u.mantissa == 0)
    return Wide(np.where(known, u.mantissa / v.mantissa, np.nan), u.exponent - v.exponent)


def _exp2(power: Array, factor: Any = 1.0) -> Wide:
    whole = np.floor(power := np.maximum(power, LOWEST))
    return Wide(factor * np.exp2(power - whole), whole)


def _power(u: Wide, v: Wide) -> Wide:
    power = v.floats()
    if (abs(power) < 1000).all():  # then the mantissa's power is a float, and keeps all its digits
        return _exp2(u.exponent * (u.mantissa != 0) * power, u.mantissa**power)
    logs = np.where(abs(u.exponent) < 1000, np.log2(abs(u.floats())), u.logs() / np.log(2))
    return _exp2(logs * power, np.sign(u.mantissa) ** power)


def _log(u: Wide) -> Wide:
    logs = np.where(abs(u.exponent) < 1000, np.log(abs(u.floats())), u.logs())
    return Wide(np.where(u.mantissa > 0, logs, np.nan))


def _where(condition: Any, u: Wide, v: Wide) -> Wide:
    return Wide(np.where(condition, u.mantissa, v.mantissa), np.where(condition, u.exponent, v.exponent))


def _maximum(u: Wide, v: Wide) -> Wide:
    return _where((u >= v) | np.isnan(u.mantissa), u, v)


def _through_zero(function: np.ufunc, large: Callable[[Any], Any] | None = None) -> Callable[[Wide], Wide]:
    """Extend a function that is like t near 0, given a formula for it that serves for |t| above 32."""

    def rule(u: Wide) -> Wide:
        values = _where(u.exponent < -60, u, Wide(function(u.floats())))
        return values if large is None else _where(u.exponent > 5, large(u), values)

    return rule


COMPARISONS = {np.less, np.less_equal, np.greater, np.greater_equal, np.equal, np.not_equal}
MAY_VANISH = {np.floor, np.ceil, np.rint, np.trunc, np.heaviside, np.remainder, np.floor_divide}
RULES: dict[np.ufunc, Callable[..., Any]] = {
    np.add: _add,
    np.subtract: lambda u, v: _add(u, -v),
    np.negative: lambda u: Wide(-u.mantissa, u.exponent),
    np.positive: lambda u: u,
    np.absolute: lambda u: Wide(abs(u.mantissa), u.exponent),
    np.sign: lambda u: Wide(np.sign(u.mantissa)),
    np.multiply: lambda u, v: Wide(u.mantissa * v.mantissa, u.exponent + v.exponent),
    np.divide: _divide,
    np.reciprocal: lambda u: 1 / u,
    np.power: _power,
    np.square: lambda u: u * u,
    np.sqrt: lambda u: u**0.5,
    np.hypot: lambda u, v: (u * u + v * v) ** 0.5,
    np.maximum: _maximum,
    np.minimum: lambda u, v: -_maximum(-u, -v),
    np.exp: lambda u: _exp2(u.floats() / np.log(2)),
    np.exp2: lambda u: _exp2(u.floats()),
    np.cosh: lambda u: (np.exp(u) + np.exp(-u)) / 2,
    np.log: _log,
    np.log2: lambda u: _log(u) / np.log(2),
    np.log10: lambda u: _log(u) / np.log(10),
    np.expm1: _through_zero(np.expm1, lambda u: np.exp(u) - 1),
    np.log1p: _through_zero(np.log1p, lambda u: np.log(1 + u)),
    np.sinh: _through_zero(np.sinh, lambda u: (np.exp(u) - np.exp(-u)) / 2),
    **{each: _through_zero(each) for each in (np.sin, np.tan, np.tanh, np.arctan)},
    special.expit: lambda u: 1 / (1 + np.exp(-u)),
    special.gamma: lambda u: np.exp(Wide(special.gammaln(u.floats()))) * special.gammasgn(u.floats()),
    special.ndtr: lambda u: _exp2(special.log_ndtr(u.floats()) / np.log(2)),
    special.erfc: lambda u: 2 * special.ndtr(-(2**0.5) * u),
}
