"""Asking an oracle: its answers are checked, numbered and kept."""

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike

from .functions import BadFunctionValue
from .index_sets import Points
from .numbers import EPS, Array, Mask, show
from .rounding import CLEAR_ROOM, NEARLY

Find = Callable[[Array], tuple[ArrayLike, ArrayLike]]


class NoAnswer(BadFunctionValue):
    """An oracle's arithmetic failed at some x, by overflow or by 0/0."""


class Answers(Points):
    """The index set of an oracle's family: the numbers of the rows that it has returned so far."""

    def __init__(self, find: Find, label: str, lows: Array, highs: Array) -> None:
        super().__init__([0])
        self.find, self.label, self.limits = find, label, (lows, highs)
        self.table = np.empty((0, len(lows) + 1))  # a row (a, b) for each number
        self.margin = np.zeros(len(lows))  # how far the first questions kept from the bounds
        self._numbers: dict[bytes, int] = {}
        self._asked: dict[bytes, int] = {}
        self._sources: dict[bytes, Array] = {}  # the x that first brought each row
        self._around: dict[int, Array] = {}

    def start_with(self, rows: list[Array]) -> None:
        """Record the first rows. They stand in for the family's search grid."""
        super().__init__(sorted({self._number(row) for row in rows}))

    def rows(self, numbers: Array) -> tuple[Array, Array]:
        """Return a and b of the answers with these numbers."""
        rows = self.table[numbers[:, 0].astype(int)]
        return rows[:, :-1], rows[:, -1]

    def contains(self, points: Array) -> Mask:
        return np.isin(points[:, 0], np.arange(len(self.table)))

    def lowest(self, x: Array) -> int:
        """Ask the oracle about x, once, and return the number of its row."""
        if x.tobytes() not in self._asked:
            number = self._number(self._at_or_short_of(x))
            self._asked[x.tobytes()] = self._unless_contradicted(number, np.clip(x, *self.limits))
        return self._asked[x.tobytes()]

    def overrule(self, x: Array, row: Array) -> int:
        """Let another row stand as the answer at x, and return its number."""
        self._asked[x.tobytes()] = self._number(row)
        return self._asked[x.tobytes()]

    def ask(self, x: Array) -> Array:
        """Return the oracle's row (a, b) at x, checked but not recorded."""
        x = np.clip(x, *self.limits)
        try:
            return self._read(x)
        except NoAnswer as error:  # at the centre of a ball all rows tie, and a formula for the worst is 0/0
            if (row := self._from_inside(x)) is not None:
                return row
            floats = np.maximum(4 * np.spacing(abs(x)), 1e-100) * np.where(x < self.limits[1], 1, -1)
            try:
                return self._read(np.clip(x + floats, *self.limits))
            except NoAnswer:
                raise error from error.__cause__

    def around(self, number: int, step: Array) -> Array:
        """Return a row, and the answers a step to either side of the x that brought it."""
        if number not in self._around:
            rows = [self.table[number]]
            slant = step * np.cos(np.arange(len(step)) ** 2)  # irregular, so that no change cancels
            for side in (slant, -slant):
                with suppress(NoAnswer):
                    rows.append(self.ask(self._sources[rows[0].tobytes()] + side))
            self._around[number] = np.array(rows)
        return self._around[number]

    def _at_or_short_of(self, x: Array) -> Array:
        """Ask about x. If that overflows, take the row on the way back to 0 that cuts x off most clearly."""
        try:
            return self.ask(x)
        except NoAnswer:
            point, start = np.append(x, -1.0), np.clip(0.0, *self.limits)
            rows = self._answers_at(start + np.outer(0.5 ** np.arange(1, 100), x - start))
            with np.errstate(all="ignore"):
                depths = [(-(row @ point) / (abs(row) @ abs(point)), row) for row in rows]
            if cutting := [pair for pair in depths if pair[0] > NEARLY]:
                return max(cutting, key=lambda pair: pair[0])[1]
            raise

    def _answers_at(self, points: Array) -> Iterator[Array]:
        for x in points:
            with suppress(NoAnswer):
                yield self._read(np.clip(x, *self.limits))

    def _from_inside(self, x: Array) -> Array | None:
        """Approach x on a bound until a row clearly cuts it off: nearer ones may be too steep for an LP."""
        step = self.margin * ((x == self.limits[0]) * 1.0 - (x == self.limits[1]))
        point = np.append(x, -1.0)
        rows = self._answers_at(x + np.outer(0.1 ** np.arange(17), step)) if step.any() else ()
        return next((row for row in rows if row @ point < -NEARLY * abs(row) @ abs(point)), None)

    def _read(self, x: Array) -> Array:
        where = f"{self.label}, asked about x = {show(x)},"
        try:
            with np.errstate(all="ignore"):
                answer = self.find(x.copy())
        except Exception as error:
            kind = NoAnswer if isinstance(error, ArithmeticError) else BadFunctionValue
            raise kind(f"{where} failed: {type(error).__name__}: {error}") from error
        row = _as_row(answer, len(x), where)
        self._sources.setdefault(row.tobytes(), x)
        return row

    def _number(self, row: Array) -> int:
        number = self._numbers.setdefault(row.tobytes(), len(self.table))
        if number == len(self.table):
            self.table = np.vstack([self.table, row])
        return number

    def _unless_contradicted(self, number: int, x: Array) -> int:
        """Take no answer that calls x feasible if an earlier one cuts x off; nor one that shows a wrong sign.

        We let pass an oracle that returns just some violated row, or a row of zeros if there is none.
        """
        point = np.append(x, -1.0)
        slack, terms = self.table @ point, abs(self.table) @ abs(point)
        if slack[number] < 0:
            return number
        size = abs(self.table[: len(self.array)]).max(axis=0) @ abs(point) + terms
        bites = np.count_nonzero(self.table[:, :-1], axis=1) > 0
        claims_room = bites[number] and slack[number] > NEARLY**0.5 * size[number]
        cut_off = slack < -NEARLY * size - CLEAR_ROOM * EPS * terms[number]  # a steep answer's slack is vague
        if cut_off.any() or (claims_room and (slack <= EPS * terms)[bites].any()):
            raise BadFunctionValue(
                f"{self.label}, asked about x = {show(x)}, returned a row with slack {show(slack[number])}, "
                f"but one that it returned before has slack {show(slack.min())} there. "
                "It must return the row a·x >= b whose slack a·x - b is lowest; check the signs."
            )
        return number if slack.min() >= 0 else int(slack.argmin())

    def __repr__(self) -> str:
        return "the rows of an oracle"


def _as_row(answer: object, n: int, where: str) -> Array:
    """Return (a, b) as one vector, or say what is wrong with the answer."""
    if not isinstance(answer, tuple | list) or len(answer) != 2:
        raise BadFunctionValue(
            f"{where} returned {_brief(answer)}. It must return a pair (a, b), the row a·x >= b "
            "with the lowest slack, also if x is feasible."
        )
    a = _part(answer[0], "a", n, f"{n} real number(s), one for each entry of c", where)
    return np.append(a, _part(answer[1], "b", 1, "one real number", where))


def _part(value: object, name: str, size: int, wanted: str, where: str) -> Array:
    try:
        array = np.asarray(value)
        numbers = array.real.astype(float)
        is_real = array.dtype.kind not in "SU" and value is not None and not np.imag(array).any()
    except (TypeError, ValueError):
        is_real = False
    if not is_real or numbers.size != size or numbers.squeeze().ndim > 1:
        raise BadFunctionValue(f"{where} returned {name} = {_brief(value)}, but {name} must be {wanted}.")
    if not np.isfinite(numbers).all():
        raise NoAnswer(
            f"{where} returned {name} = {show(numbers)}, but {name} must be finite. "
            "If the oracle cannot take every x, give the problem bounds."
        )
    return numbers.ravel()


def _brief(value: object) -> str:
    text = " ".join(repr(value).split())
    return text if len(text) <= 80 else text[:79] + "…"
