"""A family known only by its worst row: the search is one question, and a few answers stand in for a grid."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from .answers import Answers, Find, NoAnswer
from .cuts import Cuts
from .family import Constraint, Family, Grid
from .first_questions import EXPLOSIVE, first_rows
from .numbers import EPS, Array, show
from .own_search import SelfSearching
from .rounding import CLEAR_ROOM, NEGLIGIBLE, Rows

BESIDE = 1e-6  # of the variables' sizes
FAR = (1e4, 1e8, 1e16, 1e32, 1e64)  # times the variables' sizes


@dataclass(frozen=True, eq=False)
class Oracle:
    """A family of constraints that no box describes. Put it in a `Problem`'s list, like a `Constraint`.

    Only the exchange method takes it. Every bound rests on the oracle's answers, and the verdict says so.
    The answers are numbered, and a row's number stands for its index t in a result.

    Parameters
    ----------
    find : callable
        Takes a vector x within the bounds, and returns a pair (a, b): the row a·x >= b of the family
        whose slack a·x - b is lowest. It must answer also if x is feasible, or huge.
    name : str, optional
        What messages and figures call the family.

    Examples
    --------
    The unit ball has a row -u·x >= -1 for each unit vector u, and the worst u points at x.

    >>> import numpy as np, lsip_teach as lt
    >>> ball = lt.Oracle(lambda x: (-x / np.linalg.norm(x), -1))
    >>> result = lt.solve(lt.Problem([1, 1, 1, 1], [ball]))
    >>> result.status, round(result.value, 7)
    ('optimal', -2.0)
    """

    find: Find
    name: str | None = None

    def __post_init__(self) -> None:
        if not callable(self.find):
            raise TypeError(f"Oracle needs a function find(x) that returns a row (a, b), not {self.find!r}.")

    def as_family(self, number: int, c: Array, lows: Array, highs: Array) -> Family:
        """Return what the algorithms use, for variables with these bounds."""
        return OracleFamily(self, number, lows, highs)


class OracleFamily(SelfSearching):
    """The rows that an `Oracle` has returned, each with its number for an index."""

    why_only_exchange = "is an Oracle, with no index set to walk over, sample or differentiate"
    over: Answers

    def __init__(self, oracle: Oracle, number: int, lows: Array, highs: Array) -> None:
        label = f"The oracle of family {number}" + ("" if oracle.name is None else f" ({oracle.name})")
        answers = Answers(oracle.find, label, lows, highs)
        answers.start_with(first_rows(answers, len(lows)))
        self._asked_at: dict[tuple[int, int], Array] = {}  # by the row's number and the number of variables
        super().__init__(Constraint(0.0, 0.0, answers, oracle.name), number, len(lows))

    def facing(self, x: Array, grid: Grid) -> tuple[Family, Cuts]:
        number = self._deciding_row(x)
        self._asked_at.setdefault((number, len(x)), x)
        return self, self.cuts(np.array([[float(number)]]))

    def sizes_near(self, points: Array, share: float = 1 / 4) -> Array:
        """A tiny entry may be noise in a 0, but not if its term counted at the x that brought the row.

        Nor is it if it hardly changes beside that x, however large it is far away, as a slope of exp x is.
        """
        sizes, a = super().sizes_near(points, share), self.cuts(points).a
        sizes[:, -1] = 4 * share * self.largest_b
        for k, number in enumerate(points[:, 0].astype(int).tolist()):
            terms = abs(a[k] * self._asked_at.get((number, a.shape[1]), 0.0))
            sizes[k, :-1] *= terms <= NEGLIGIBLE * terms.max()
            sizes[k] = np.minimum(sizes[k], 4 * share * self._variation(number))
        return sizes

    def cuts(self, points: Array) -> Cuts:
        return self._as_cuts(points, *self.over.rows(points))

    def describe(self, t: float | tuple[float, ...]) -> str:
        row = self.over.table[int(np.ravel(t)[0])]
        sizes = abs(self.over.table[: len(self.over.array)]).max(axis=0)
        row = row * (abs(row) > 1e-13 * sizes)  # say 0 rather than 6e-17
        return f"the oracle's row {show(row[:-1], 3)}·x ≥ {show(row[-1], 3)}"

    def recession(self, unit: Array) -> Oracle:
        """Return the oracle for the rows a·d >= 0. Far out along d, b no longer decides which is worst."""
        known = [_direction(a, unit) for a in self.grids[0].cuts.a]

        def find(d: Array) -> tuple[Array, float]:
            for z in _far_along(d, unit):
                try:
                    known.append(_direction(self._far_row(z), unit))
                except NoAnswer:  # we cannot vouch for this direction, so rule it out
                    known.append(_direction(-d / unit**2, unit))
                    break
            return known[int(np.argmin(np.array(known) @ d))], 0.0

        return Oracle(find)

    def _read(self, constraint: Constraint, variables: int) -> tuple[Rows, str]:
        return self.over.rows, self.over.label

    def _as_cuts(self, points: Array, a: Array, b: Array) -> Cuts:
        # As x tends to 0 the oracle's own products underflow, so no row is trusted to the very last.
        # Its least term sets the allowance: another may be 1e100 times larger, and would excuse anything.
        terms = abs(a) * self.sizes
        least = np.where(terms > 0, terms, terms.max(axis=1, keepdims=True)).min(axis=1)
        return self._scaled(Cuts.numbered(self.number, points, a, b, EPS**2 * least))

    def _deciding_row(self, z: Array) -> int:
        """Return the number of the lowest row; or, if rounding hides its sign, of one that cuts z off.

        A few floats from 0, the tangent of 1/x is so steep that its rounding error would excuse anything.
        The gentler rows on its feasible side still show the violation.
        """
        x = self.stated_point(z)
        number = self.over.lowest(x)
        lowest = self._as_cut(row := self.over.table[number])
        is_steep = lowest.rounding(z)[0] > EXPLOSIVE * self.grids[0].cuts.rounding(z).min()
        if not is_steep or _side(lowest, z):
            return number
        step, near, far = np.sign(row[:-1]) * (abs(x) + self.over.margin), -128.0, 0.0
        while far - near > 0.5:  # bisect the step's exponent: too near hides the sign, too far satisfies z
            middle, side = (near + far) / 2, 0
            with suppress(NoAnswer):
                side = _side(self._as_cut(row := self.over.ask(x + 10**middle * step)), z)
            if side < 0:
                number = self.over.overrule(x, row)
            near, far = (near, middle) if side > 0 else (middle, far)
        return number

    def _as_cut(self, row: Array) -> Cuts:
        return self._as_cuts(np.zeros(1), row[None, :-1], row[-1:])

    def _variation(self, number: int) -> Array:
        """Return how much each entry of a row would change over the variables' sizes, at its present rate."""
        rows = self.over.around(number, BESIDE * self.sizes)
        cuts = self._scaled(Cuts.numbered(self.number, np.arange(len(rows)), rows[:, :-1], rows[:, -1]))
        return np.asarray(np.ptp(np.column_stack([cuts.a, cuts.b]), axis=0) / BESIDE)

    def _far_row(self, z: Array) -> Array:
        return self._as_cut(self.over.ask(self.stated_point(z))).a[0]


def _side(cut: Cuts, x: Array) -> int:
    """Return the sign of one row's slack, or 0 if rounding error could explain it."""
    slack = cut.slack(x)[0]
    return int(np.sign(slack)) if abs(slack) > cut.rounding(x, CLEAR_ROOM)[0] else 0


def _far_along(d: Array, unit: Array) -> list[Array]:
    """Return far points along d. The last is far in the user's units, as ours may be much too small."""
    if not d.any():
        return []
    return [*np.outer(FAR, d / abs(d / unit).max()), FAR[2] * d / abs(d).max()]


def _direction(a: Array, unit: Array) -> Array:
    return a / (abs(a * unit).max() or 1.0)
