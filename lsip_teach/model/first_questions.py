"""The first questions to an oracle, whose answers show the sizes of the variables."""

from contextlib import suppress

import numpy as np

from .answers import Answers, NoAnswer
from .numbers import Array
from .rounding import NEARLY, NEGLIGIBLE, TINY

MOST_PASSES = 9  # each halves the exponent of the error in a probe's length
CLOSE = np.log(4)  # a probe within this factor of its rows is long enough
MOST_HALVINGS, EXPLOSIVE = 50, 100  # of a probe; and the most that its row may gain in one doubling
FARTHEST = 1e16  # that we look for the rows to turn


def first_rows(answers: Answers, n: int) -> list[Array]:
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
    found, near, far = [], abs(x).max(), FARTHEST
    for _ in range(MOST_HALVINGS if near < far else 0):
        middle = np.sqrt(near * far)
        with suppress(NoAnswer):  # an overflow is past the turn
            if not _turned(row := answers.ask(_off_the_bounds(answers, middle * np.sign(x))), first, 1):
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
    x = first = _off_the_bounds(answers, x)
    for _ in range(MOST_HALVINGS):
        with suppress(NoAnswer):
            row, nearer = (answers.ask(_off_the_bounds(answers, each)) for each in (x, x / 2))
            if abs(row).max() <= EXPLOSIVE * abs(nearer).max() or not nearer.any():
                return row
        x = x / 2
    return answers.ask(first)


def _off_the_bounds(answers: Answers, x: Array) -> Array:
    return np.clip(x, answers.limits[0] + answers.margin, answers.limits[1] - answers.margin)
