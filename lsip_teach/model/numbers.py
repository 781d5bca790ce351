"""The array types of the package, and checks on the numbers that users pass in."""

from collections.abc import Callable, Sequence
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.linalg.lapack import dsyev

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Function = Callable[..., ArrayLike]  # takes one argument for each coordinate of t
Bounds = Sequence[float | None] | Sequence[Sequence[float | None]] | Array | None
EPS = float(np.finfo(float).eps)


def largest_size(a: Array, axis: int) -> Array:
    """Return ``abs(a).max(axis)``, in the way that is quickest for a whole search grid."""
    if a.shape[1] < 32:  # short rows are best compared by columns
        return np.abs(a, order="F").max(axis=axis)
    return np.maximum(a.max(axis=axis), -a.min(axis=axis))


def is_well_conditioned(a: Array, condition: float) -> bool:
    """Say whether the condition number is below this one, of at most 1e6: far quicker than an SVD."""
    squares, _, failed = dsyev(a.T.dot(a), compute_v=False)  # of the singular values
    return not failed and squares[0] * condition**2 > squares[-1]


def real_array(value: object, name: str, finite: bool = True) -> Array:
    """Return a copy of `value` as finite floats, or say why it is not that."""
    try:
        raw = np.asarray(value)
    except ValueError:
        raise ValueError(f"{name} must be an array of numbers, but its rows differ in length.") from None
    if raw.dtype.kind == "c":
        raise ValueError(f"{name} must be real, but it holds complex numbers.")
    if raw.dtype.kind not in "biuf" and not all(isinstance(entry, Real) for entry in raw.flat):
        raise TypeError(f"{name} must be made of numbers, not {value!r}.")
    array = raw.astype(float)
    if finite and np.count_nonzero(np.isfinite(array)) < array.size:
        raise ValueError(f"{name} must be finite, but it holds {array[~np.isfinite(array)][0]}.")
    return array


def real_number(value: object, name: str) -> float:
    """Return `value` as one finite float."""
    array = real_array(value, name)
    if array.ndim:
        raise TypeError(f"{name} must be one number, not {value!r}.")
    return float(array)


def whole_number(value: object, name: str, least: int) -> int:
    """Return `value` as an int that is at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be a whole number, not {value!r}.")
    if int(value) < least:
        raise ValueError(f"{name} must be at least {least}, not {value}.")
    return int(value)


def read_only(array: ArrayLike) -> Array:
    """Return a copy that cannot be changed, for records that are replayed later."""
    copy = np.array(array, dtype=float)
    copy.setflags(write=False)
    return copy


def show(value: object, digits: int = 6) -> str:
    """Write a number, or a vector in parentheses, short enough for a sentence."""
    numbers = [value] if isinstance(value, float) else np.asarray(value).ravel().tolist()
    entries = [f"{entry + 0.0:.{digits}g}" for entry in numbers]  # adding 0.0 turns -0 into 0
    if len(entries) == 1:
        return entries[0]
    return f"({', '.join(entries if len(entries) <= 6 else [*entries[:4], '…', entries[-1]])})"
