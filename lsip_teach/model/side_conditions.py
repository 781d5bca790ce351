"""A fit with side conditions. Those on curves become families, and those on values finite rows."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from .complex_values import remembering
from .cuts import INEQUALITY, Cuts
from .derived import Derived
from .expressions import Condition, Expression, Table
from .family import Constraint, Family
from .index_sets import IndexSet, Points
from .modulus import Modulus, Terms
from .numbers import Array
from .problem import Problem
from .unknown import Unknown

SubjectTo = Callable[[Any], Any]
EXAMPLE = "subject_to=lambda p: [p(0) == 1, p.deriv() >= 0]"


class FitWithConditions(Problem):
    """The problem of a `fit`, in the same variables x = (h, coefficients of p), with more constraints."""

    def __init__(self, fit: Any, subject_to: SubjectTo, sets: Sequence[IndexSet] = ()) -> None:
        self.fit, self.over, self.basis, self.subject_to = fit, fit.over, fit.basis, subject_to
        self._sets = sets  # of the further families, if a proof has shown the search where to look
        self.finite_sources: dict[bool, list[Any]] = {True: [], False: []}  # of equations, and of the rest
        self.extra: list[Constraint | Modulus] = []
        self._equations: list[tuple[str, Array]] = []  # each row (a, b) with its condition's text
        self._inequalities: list[tuple[str, Array]] = []
        for condition in _listed(subject_to, Unknown.of(fit.basis)):
            self._add(condition)
        self.signs = () if self.extra else fit.signs  # h is in no row of a condition
        eq, ub = (
            np.reshape([row for _, row in rows], (-1, fit.n + 1))
            for rows in (self._equations, self._inequalities)
        )
        super().__init__(
            fit.c,
            [*fit.constraints, *self.extra],
            A_eq=eq[:, :-1],
            b_eq=eq[:, -1],
            A_ub=-ub[:, :-1],
            b_ub=-ub[:, -1],
        )

    def describe(self, cuts: Cuts, row: int, with_family: bool = True) -> str:
        if cuts.family[row] <= INEQUALITY:
            return f"the condition {self.conditions_in(cuts[row])[0]}"
        return super().describe(cuts, row, with_family)

    def with_index_set(self, family: int, over: IndexSet) -> Problem:
        fit, sets = self.fit, [each.over for each in self.extra]
        if family < len(fit.families):
            fit = fit.with_index_set(family, over)
        else:
            sets[family - len(fit.families)] = over
        return FitWithConditions(fit, self.subject_to, sets)

    def conditions_in(self, cuts: Cuts) -> list[str]:
        """Return the side conditions that these rows come from, each once."""
        texts = [self.families[k].name for k in cuts.family if k >= len(self.fit.families)]
        for kind, number in zip(cuts.family, cuts.coordinates[:, 0], strict=True):
            if kind <= INEQUALITY:
                texts.append((self._inequalities if kind == INEQUALITY else self._equations)[int(number)][0])
        return list(dict.fromkeys(texts))

    def why_unmet(self, conflict: Cuts | None) -> str:
        """Explain a run that found no approximation, given the rows that contradict each other, if any do."""
        if conflict is None:
            return (
                "No approximation was found that meets the side conditions, and no proof that there is none. "
                "Raise max_iterations, or leave the conditions some room."
            )
        return f"No approximation from this basis satisfies {' and '.join(self.conditions_in(conflict))}."

    def _make_families(self) -> tuple[Family, ...]:
        return super()._make_families() if self.extra else self.fit.families

    def _add(self, condition: Condition) -> None:
        left, right, text = condition.left, condition.right, condition.text
        over, points = self._where(left - right)
        if condition.modulus and right.table(over)(points).imag.any():
            self.extra.append(_modulus(condition, over, points))
        elif condition.modulus:
            self._add(Condition(left, right, text))
            self._add(Condition(left, -right, text))
        elif condition.equal:
            if over.boxes:
                raise ValueError(
                    f"{text} would hold on all of {over}. State equations at points, as in p(0) == 1; "
                    "for a symmetry, choose a basis that has it."
                )
            table = _table(left - right, over)(points)
            parts = np.vstack([table.real, table.imag[table.imag.any(axis=1)]])
            self.finite_sources[True].append((left - right, over, points))
            self._equations += [(text, row) for row in _rows(parts)]
        elif (left - right).count is not None:
            self.finite_sources[False].append((left - right, over, points))
            self._inequalities += [
                (text, row) for row in _rows(_real(_table(left - right, over)(points), text))
            ]
        else:
            _real(_table(left - right, over)(points), text)  # here the error is plainer than in a family
            self.extra.append(
                _family(left - right, self._sets[len(self.extra)] if self._sets else over, text)
            )

    def _where(self, expression: Expression) -> tuple[IndexSet, Array]:
        """Return an expression's index set, and all its points if it is finite, or else a sample."""
        over = expression.over or self.over
        if expression.count is not None:
            over = Points(np.arange(expression.count))
        parts = [
            piece.array if isinstance(piece, Points) else piece.near().spread(33) for piece in over.pieces
        ]
        return over, np.vstack(parts)


def without_conditions(problem: Problem) -> Any:
    """Return the fit alone, or the problem itself if it has no side conditions."""
    return problem.fit if isinstance(problem, FitWithConditions) else problem


def _listed(subject_to: SubjectTo, p: Unknown) -> list[Condition]:
    if not callable(subject_to):
        raise TypeError(f"subject_to must be a function of the approximation p, as in {EXAMPLE}.")
    returned = subject_to(p)
    conditions = list(returned) if isinstance(returned, list | tuple | Iterator) else [returned]
    for each in conditions:
        if not isinstance(each, Condition):
            raise TypeError(
                f"subject_to must return comparisons that involve p, as in {EXAMPLE}, not {each!r}."
            )
    return conditions


def _table(expression: Expression, over: IndexSet) -> Table:
    """Return a table with a row for each index; values are indexed by their numbers."""
    table = expression.table(over)
    if expression.count is None:
        return table
    return lambda t: table(t)[t[:, 0].astype(int) * (expression.count != 1)]


def _rows(table: Array) -> Array:
    """Write "expression >= 0" as rows (a, b), with a 0 for h."""
    return np.column_stack([np.zeros(len(table)), table[:, :-1], -table[:, -1]])


def _real(table: Any, text: str) -> Array:
    if table.imag.any():
        raise TypeError(f"{text} compares complex numbers; use .real, .imag or abs(...).")
    return table.real


def _family(expression: Expression, over: IndexSet, text: str) -> Constraint:
    """Return a condition on a curve."""
    table = _table(expression, over)

    @remembering
    def rows(*t: Array) -> Array:
        return _rows(_real(table(np.column_stack(t)), text))

    return Derived(lambda *t: rows(*t)[:, :-1], lambda *t: rows(*t)[:, -1], over, text, source=expression)


def _modulus(condition: Condition, over: IndexSet, points: Array) -> Modulus:
    inside, bound = _table(condition.right, over), _table(condition.left, over)
    if bound(points)[:, :-1].any():
        raise TypeError(f"In {condition.text}, the bound on a complex number must not depend on p.")

    def terms(t: Array) -> Terms:
        rows = _rows(inside(t)).astype(complex)
        return rows[:, :-1], rows[:, -1], _real(bound(t), condition.text)[:, -1]

    return Modulus(terms, np.zeros(bound(points).shape[1]), over, condition.text)
