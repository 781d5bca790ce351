"""The p of ``subject_to=lambda p: [p(0) == 1, p.deriv() >= 0]``, and what can be built from it.

Every expression is linear in the coefficients of p. So at m indices it is a table with m rows:
the multiples of the coefficients, and last a constant.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from operator import add, eq, ge, gt, le, matmul, mul, sub, truediv
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .bases import Basis
from .complex_values import ComplexFunction
from .index_sets import IndexSet, Over, as_index_set
from .numbers import Array, real_array, show

Table = Callable[[Array], NDArray[Any]]
OPERATORS: dict[np.ufunc, Callable[..., Any]] = {
    np.absolute: abs,
    **{np.add: add, np.subtract: sub, np.multiply: mul, np.divide: truediv, np.matmul: matmul},
    **{np.equal: eq, np.less_equal: le, np.greater_equal: ge, np.less: gt, np.greater: gt},
}
NOT_LINEAR = "A side condition must be linear in p, or have the form abs(...) <= bound"


@dataclass(frozen=True, eq=False)
class Condition:
    """A comparison: `left` >= `right`, or the two are `equal`; or `left` >= |right|, for a `modulus`."""

    left: "Expression"
    right: "Expression"
    text: str
    equal: bool = False
    modulus: bool = False

    def __bool__(self) -> NoReturn:
        raise TypeError("List each comparison by itself: write [p >= 0, p <= 1], not 0 <= p <= 1 or `and`.")


@dataclass(frozen=True, eq=False, repr=False)
class Expression:
    """A linear function of p: a curve over t, or, with `count` set, so many values."""

    table: Callable[[IndexSet], Table]  # users' functions can be checked only once their set is known
    text: str
    basis: Basis
    over: IndexSet | None = None  # as given by `on`
    count: int | None = None
    recipe: tuple[Any, ...] = field(default=(), kw_only=True)  # how it was made, for a proof to follow

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any) -> Any:
        """Take np.abs(p), and operators that have an array on the left."""
        if ufunc not in OPERATORS or method != "__call__":
            raise TypeError(f"{NOT_LINEAR}, so it cannot hold np.{ufunc.__name__} of {self.text}.")
        if ufunc in (np.multiply, np.matmul) and inputs[0] is not self:
            return OPERATORS[ufunc](self, inputs[0])
        return OPERATORS[ufunc](*map(self.like, inputs[:1]), *inputs[1:])

    def __call__(self, *t: ArrayLike) -> "Expression":
        """Return the value at a point, or the values at several."""
        if self.count is not None or len(t) != self.basis.over.dimension:
            wanted = self.basis.over.dimension if self.count is None else 0
            raise TypeError(f"{self.text} takes {wanted} argument(s), one for each coordinate, not {len(t)}.")
        coordinates = np.broadcast_arrays(*(real_array(each, f"The argument of {self.text}") for each in t))
        points = np.column_stack([each.ravel() for each in coordinates])
        values = self.table(self.over or self.basis.over)(points)
        text = f"{self._factor()}({', '.join(map(show, t))})"
        recipe = "at", self, points
        return Expression(lambda _: lambda _: values, text, self.basis, count=len(points), recipe=recipe)

    def on(self, *over: Any) -> "Expression":
        """Return the same curve on another index set: ``p.on(0, 1)``, or ``p.on(lt.Union(...))``."""
        where: Over = over[0] if len(over) == 1 else over
        if self.count is not None or (chosen := as_index_set(where)).dimension != self.basis.over.dimension:
            raise ValueError(f"{self.text} is not a function on {as_index_set(where)}.")
        return replace(self, over=chosen)

    @property
    def real(self) -> "Expression":
        """The real part."""
        return self._mapped(np.real, f"Re {self._factor()}")

    @property
    def imag(self) -> "Expression":
        """The imaginary part."""
        return self._mapped(np.imag, f"Im {self._factor()}")

    def sum(self) -> "Expression":
        """Return the sum of several values."""
        if self.count is None:
            raise TypeError(f"{self.text} is a curve; only values can be added up, as in p([0, 1]).sum().")
        return replace(self._mapped(partial(np.sum, axis=0, keepdims=True), f"Σ {self._factor()}"), count=1)

    def __neg__(self) -> "Expression":
        return self._mapped(np.negative, f"−{self._factor()}")

    def __abs__(self) -> "Size":
        return Size(self)

    def __add__(self, other: Any) -> "Expression":
        return self._with(other, np.add, "{0} + {1}")

    def __sub__(self, other: Any) -> "Expression":
        return self._with(other, np.subtract, "{0} − {3}")

    def __rsub__(self, other: Any) -> "Expression":
        return self.like(other) - self

    def __mul__(self, other: Any) -> "Expression":
        return self._with(_known(other), lambda own, known: own * known[:, -1:], "{3}·{2}")

    def __matmul__(self, other: Any) -> "Expression":
        return (self * other).sum()

    def __truediv__(self, other: Any) -> "Expression":
        return self._with(_known(other), lambda own, known: own / known[:, -1:], "{2}/{3}")

    def __pow__(self, other: Any) -> NoReturn:
        raise TypeError(f"{NOT_LINEAR}, so it can hold no power of {self.text}.")

    __radd__, __rmul__, __rmatmul__ = __add__, __mul__, __matmul__

    def __ge__(self, other: Any) -> Condition:
        if isinstance(other, Size):
            return NotImplemented
        return Condition(self, other := self.like(other), f"{self.text} ≥ {other.text}")

    def __le__(self, other: Any) -> Condition:
        return Condition(other := self.like(other), self, f"{self.text} ≤ {other.text}")

    def __eq__(self, other: Any) -> Condition:  # type: ignore[override]
        return Condition(self, other := self.like(other), f"{self.text} = {other.text}", equal=True)

    def __gt__(self, other: Any) -> NoReturn:
        raise TypeError("Write ==, >= or <= in a side condition: with any other there may be no best fit.")

    __lt__ = __ne__ = __gt__

    def __repr__(self) -> str:
        return self.text

    def like(self, other: Any) -> "Expression":
        """Read a number, an array or a function of t as an expression that can be combined with this one."""
        if isinstance(other, Size):
            raise TypeError(f"{NOT_LINEAR}, unlike one with {other!r} in this place.")
        if isinstance(other, Expression):
            return other
        name, count = f"What goes with {self.text} in a side condition", None
        if callable(other) or (self.count is None and np.ndim(other)):
            text = getattr(other, "__name__", "data").replace("<lambda>", "g")
            return Expression(
                lambda over: self._constant(ComplexFunction(other, name, over)),
                text,
                self.basis,
                recipe=("function", other),
            )
        numbers = real_array(np.real(other), name) + 1j * real_array(np.imag(other), name)
        text, count = show(np.real_if_close(numbers)), numbers.size
        return Expression(
            lambda _: self._constant(lambda _: numbers.reshape(-1, 1)),
            text,
            self.basis,
            None,
            count,
            recipe=("numbers", numbers),
        )

    def _constant(self, values: Table) -> Table:
        return lambda t: values(t) * np.eye(1, self.basis.size + 1, self.basis.size)

    def _mapped(self, function: Callable[[Any], Any], text: str) -> "Expression":
        def table(over: IndexSet) -> Table:
            own = self.table(over)
            return lambda t: function(own(t))

        return Expression(table, text, self.basis, self.over, self.count, recipe=(function, self))

    def _with(self, other: Any, operation: Callable[[Any, Any], Any], form: str) -> "Expression":
        other = self.like(other)
        text = form.format(self.text, other.text, self._factor(), other._factor())
        counts = {self.count, other.count} - {1}  # one value goes with any number of them, or with a curve
        if len(counts) > 1:
            sizes = " and ".join("a curve" if n is None else f"{n} values" for n in (self.count, other.count))
            raise ValueError(f"{self.text} and {other.text} do not match: they are {sizes}.")
        if self.over and other.over and repr(self.over) != repr(other.over):
            raise ValueError(f"{text} is on both {self.over} and {other.over}; use .on(...) once.")

        def table(over: IndexSet) -> Table:
            first, second = self.table(over), other.table(over)
            return lambda t: operation(first(t), second(t))

        over, count = self.over or other.over, counts.pop() if counts else 1
        return Expression(table, text, self.basis, over, count, recipe=(operation, self, other))

    def _factor(self) -> str:
        return f"({self.text})" if " " in self.text.replace(", ", "") else self.text


@dataclass(frozen=True, eq=False, repr=False)
class Size:
    """The absolute value of an expression, which may only be bounded from above."""

    inside: Expression

    __array_ufunc__ = None

    def __le__(self, other: Any) -> Condition:
        bound = self.inside.like(other)
        return Condition(bound, self.inside, f"{self!r} ≤ {bound.text}", modulus=True)

    def __ge__(self, other: Any) -> NoReturn:
        raise TypeError(f"{NOT_LINEAR}; {self!r} can be compared only by <=.")

    __eq__ = __gt__ = __lt__ = __ge__

    def __repr__(self) -> str:
        return f"|{self.inside.text}|"


def _known(factor: Any) -> Any:
    if isinstance(factor, Expression):
        raise TypeError(f"{NOT_LINEAR}, so {factor.text} cannot be a factor or a divisor here.")
    return factor
