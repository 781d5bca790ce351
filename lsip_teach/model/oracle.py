"""A family known only by its worst row: the search is one question, and a few answers stand in for a grid."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from .answers import Answers, Find, NoAnswer
from .cuts import Cuts
from .family import Constraint, Family, Grid
from .numbers import EPS, Array, show
from .own_search import SelfSearching
from .rounding import CLEAR_ROOM, NEARLY, NEGLIGIBLE, TINY, Rows

MOST_PASSES = 9  # each halves the exponent of the error in a probe's length
CLOSE = np.log(4)  # a probe within this factor of its rows is long enough
MOST_HALVINGS, EXPLOSIVE = 50, 100  # of a probe; and the most that its row may gain in one doubling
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
        answers.start_with(_first_rows(answers, len(lows)))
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


def _first_rows(answers: Answers, n: int) -> list[Array]:
    """Ask about points on both sides of 0 on each axis, about as far out as the rows that come back."""
    reach, best, least_misfit = np.ones(n), np.ones(n), np.full(n, np.inf)
    for _ in range(MOST_PASSES):
        rows, suggested = _probe(answers, reach)
        misfit = abs(np.log(suggested / reach))  # NaN if the rows suggest nothing
        best = np.where((misfit < least_misfit) | (misfit < CLOSE), reach, best)
        least_misfit = np.fmin(misfit, least_misfit)
        if not (misfit >= CLOSE).any():
            break
        reach = np.where(np.isnan(suggested), reach, np.sqrt(reach) * np.sqrt(suggested))
    # Tangents that flatten, as those of 1/x do, lead ever farther out. Go back to where they fitted best.
    rows = rows if np.array_equal(best, reach) else _probe(answers, best)[0]
    if not any(_turned(row, rows[0], NEARLY) for row in rows):  # one half-space shows no size
        probes = (*np.diag(best), *-np.diag(best))
        rows += [row for x in probes for row in _first_turn(answers, x, rows[0])]
    return rows


def _turned(row: Array, first: Array, share: float) -> bool:
    """Say whether an entry of a has changed by this share of its first value, and by more than noise."""
    change, size = abs(row - first)[:-1], abs(first[:-1])
    return bool((change > share * size + NEGLIGIBLE * size.max()).any())


def _first_turn(answers: Answers, x: Array, first: Array) -> list[Array]:
    """Return the row at the least multiple of a probe x where the rows have clearly turned, if they do."""
    lows, highs = answers.limits[0] + answers.margin, answers.limits[1] - answers.margin
    found, near, far = [], abs(x).max(), FAR[2]
    for _ in range(MOST_HALVINGS if near < far else 0):
        middle = np.sqrt(near * far)
        with suppress(NoAnswer):  # an overflow is past the turn
            if not _turned(row := answers.ask(np.clip(middle * np.sign(x), lows, highs)), first, 1):
                near = middle
                continue
            found = [row]
        far = middle
    return found


def _probe(answers: Answers, reach: Array) -> tuple[list[Array], Array]:
    """Return the rows at ±reach on each axis, and how far out they cross that axis, or NaN.

    The questions keep off the bounds, where a tangent may be vertical, as that of log x or √x is at 0.
    """
    rows, crossings, failure = [], np.full(len(reach), np.nan), None
    answers.margin = np.minimum(reach, answers.limits[1] - answers.limits[0]) / 4
    for j, probe in enumerate(np.diag(reach)):
        pair = []
        for x in (probe, -probe):
            try:
                pair.append(_moderate_row(answers, x))
            except NoAnswer as error:  # the run may never go there
                failure = failure or error
        slope, height = (max((abs(row[k]) for row in pair), default=0.0) for k in (j, -1))
        if min(slope, height) > TINY**0.5:
            crossings[j] = height / slope
        rows += pair
    if failure and not rows:
        raise failure
    return rows, crossings


def _moderate_row(answers: Answers, x: Array) -> Array:
    """Ask about x; or nearer to 0, while the rows overflow or grow exponentially and so show no true size."""
    lows, highs = answers.limits[0] + answers.margin, answers.limits[1] - answers.margin
    x = first = np.clip(x, lows, highs)
    for _ in range(MOST_HALVINGS):
        with suppress(NoAnswer):
            row, nearer = (answers.ask(np.clip(each, lows, highs)) for each in (x, x / 2))
            if abs(row).max() <= EXPLOSIVE * abs(nearer).max() or not nearer.any():
                return row
        x = x / 2
    return answers.ask(first)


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
