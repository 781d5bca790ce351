"""The NumPy and SciPy functions that a proof knows, each written in the few operations that it evaluates."""

import operator
from collections.abc import Callable
from functools import partial
from math import pi

import numpy as np
from scipy import special

from .formulas import Formula, Operand, apply, constant

PI = apply("acos", -1)
_exp, _log, _sqrt = partial(apply, "exp"), partial(apply, "log"), partial(apply, "sqrt")


def select(u: Formula, negative: Operand, zero: Operand, positive: Operand) -> Formula:
    """Choose by the sign of u. Every jump is one of these; a truth value is 0 or 1."""
    return apply("select", u, negative, zero, positive)


def where(condition: Formula, then: Operand, otherwise: Operand) -> Formula:
    """Choose as ``np.where`` does."""
    if condition.name == "select" and all(part.value is not None for part in condition.parts[1:]):
        u, *truths = condition.parts
        return select(u, *(then if truth.value else otherwise for truth in truths))
    return select(condition, then, otherwise, then)


def maximum(u: Formula, v: Formula) -> Formula:
    """Choose the larger. It has the parts of a `select`, but a better enclosure where both may apply."""
    return apply("maximum", u - v, v, u, u)


def _absolute(u: Formula) -> Formula:
    return apply("abs", u, -u, u, u)


def _minimum(u: Formula, v: Formula) -> Formula:
    return -maximum(-u, -v)


def _power(u: Formula, v: Formula) -> Formula:
    return _sqrt(u) if v is constant(0.5) else u**v


def _angle(v: Formula, u: Formula) -> Formula:
    """Return arctan2 by its half angle, which is smooth across both axes."""
    length = _sqrt(u**2 + v**2)
    right = 2 * apply("atan", v / (length + u))
    return select(u, select(v, -PI, PI, PI) - 2 * apply("atan", v / (length - u)), right, right)


def _x_log_y(u: Formula, v: Formula) -> Formula:
    return apply("xlogx", u) if u is v else select(u, u * _log(v), 0, u * _log(v))


def _comparison(negative: int, zero: int, positive: int) -> Callable[[Formula, Formula], Formula]:
    return lambda u, v: select(u - v, negative, zero, positive)


Rules = dict[object, Callable[..., Formula]]
NUMBERS: Rules = {
    np.add: operator.add,
    np.subtract: operator.sub,
    np.multiply: operator.mul,
    np.divide: operator.truediv,
    np.negative: operator.neg,
    np.positive: lambda u: u,
    np.conjugate: lambda u: u,
    np.reciprocal: lambda u: u**-1,
    np.square: lambda u: u**2,
    np.power: _power,
    np.float_power: _power,
    np.sqrt: _sqrt,
    np.cbrt: partial(apply, "cbrt"),
    np.hypot: lambda u, v: _sqrt(u**2 + v**2),
    np.exp: _exp,
    np.exp2: lambda u: constant(2) ** u,
    np.expm1: partial(apply, "expm1"),
    np.log: _log,
    np.log2: lambda u: _log(u) / _log(2),
    np.log10: lambda u: _log(u) / _log(10),
    np.log1p: partial(apply, "log1p"),
    np.logaddexp: lambda u, v: _log(_exp(u) + _exp(v)),
    np.sin: partial(apply, "sin"),
    np.cos: partial(apply, "cos"),
    np.tan: partial(apply, "tan"),
    np.arcsin: partial(apply, "asin"),
    np.arccos: partial(apply, "acos"),
    np.arctan: partial(apply, "atan"),
    np.arctan2: _angle,
    np.sinh: partial(apply, "sinh"),
    np.cosh: lambda u: 1 + 2 * apply("sinh", u / 2) ** 2,
    np.tanh: partial(apply, "tanh"),
    np.arcsinh: partial(apply, "asinh"),
    np.arccosh: lambda u: 2 * apply("asinh", _sqrt((u - 1) / 2)),
    np.arctanh: lambda u: (apply("log1p", u) - apply("log1p", -u)) / 2,
    np.radians: lambda u: u * (pi / 180),
    np.deg2rad: lambda u: u * (pi / 180),
    np.degrees: lambda u: u * (180 / pi),
    np.rad2deg: lambda u: u * (180 / pi),
    np.sinc: lambda u: apply("sinc", PI * u),
    np.absolute: _absolute,
    np.fabs: _absolute,
    np.maximum: maximum,
    np.fmax: maximum,
    np.minimum: _minimum,
    np.fmin: _minimum,
    np.sign: lambda u: select(u, -1, 0, 1),
    np.heaviside: lambda u, middle: select(u, 0, middle, 1),
    np.floor: partial(apply, "floor"),
    np.ceil: lambda u: -apply("floor", -u),
    np.floor_divide: lambda u, v: apply("floor", u / v),
    np.remainder: lambda u, v: u - v * apply("floor", u / v),
    np.where: where,
    special.erf: partial(apply, "erf"),
    special.erfc: partial(apply, "erfc"),
    special.ndtr: lambda u: apply("erfc", -u / _sqrt(constant(2))) / 2,
    special.expit: lambda u: (1 + _exp(-u)) ** -1,
    special.exprel: partial(apply, "exprel"),
    special.xlogy: _x_log_y,
    special.entr: lambda u: -apply("xlogx", u),
    special.expm1: partial(apply, "expm1"),
    special.log1p: partial(apply, "log1p"),
}
TRUTHS: Rules = {
    np.less: _comparison(1, 0, 0),
    np.less_equal: _comparison(1, 1, 0),
    np.equal: _comparison(0, 1, 0),
    np.not_equal: _comparison(1, 0, 1),
    np.greater_equal: _comparison(0, 1, 1),
    np.greater: _comparison(0, 0, 1),
    np.logical_not: lambda p: where(p, 0, 1),
    np.logical_and: lambda p, q: where(p, where(q, 1, 0), 0),
    np.logical_or: lambda p, q: where(p, 1, where(q, 1, 0)),
    np.logical_xor: lambda p, q: where(p, where(q, 0, 1), where(q, 1, 0)),
}
# NumPy reads these as logic when all their operands are truth values.
LOGIC: dict[object, object] = {
    np.invert: np.logical_not,
    np.bitwise_and: np.logical_and,
    np.bitwise_or: np.logical_or,
    np.bitwise_xor: np.logical_xor,
    np.multiply: np.logical_and,
}
