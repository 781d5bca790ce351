"""Families that the package writes for a fit. They remember what from, so that a proof can restate them."""

from functools import partial
from typing import Any

from .bases import Basis, FunctionBasis
from .family import Constraint, Family
from .numbers import Array
from .rounding import Rows
from .wide import Wide
from .wide_rows import entries_at


class Derived(Constraint):
    """Its `source` is a side condition's expression, or a fit and the sign of one of its sides."""

    source: Any

    def __init__(self, *arguments: Any, source: Any) -> None:
        super().__init__(*arguments)
        vars(self)["source"] = source

    def as_family(self, number: int, c: Array, lows: Array, highs: Array) -> Family:
        if not isinstance(self.source, tuple):
            return super().as_family(number, c, lows, highs)
        return _SideAmongOthers(self, number, len(c), c)

    def wide_row(self, t: Wide) -> list[Any]:
        if not isinstance(self.source, tuple):
            raise TypeError("A side condition needs floats.")
        fit, sign = self.source
        (weight,), (target,) = (entries_at(each.given, t) for each in (fit.weight, fit.target))
        return [1, *(sign * weight * each for each in (*_columns(fit.basis, t), target))]


class _SideAmongOthers(Family):
    """A side of a fit, in a problem that has more families. The fit has checked its functions already."""

    def _read(self, constraint: Any, variables: int) -> tuple[Rows, str]:
        fit, sign = constraint.source
        return partial(fit.rows_of_side, sign), "The target, the weight or a basis function"


def _columns(basis: Basis, t: Wide) -> list[Any]:
    if isinstance(basis, FunctionBasis):
        return [entries_at(each.given, t)[0] for each in basis.functions]
    columns = [1, s := (t - basis.middle[0]) / basis.half[0]]
    while len(columns) < basis.size:
        columns.append(2 * s * columns[-1] - columns[-2])
    return columns[: basis.size]
