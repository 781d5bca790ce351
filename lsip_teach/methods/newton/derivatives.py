"""Slopes and curvatures of the slack in t, from values of the user's functions alone.

A difference quotient would leave 8 or 10 digits. A polynomial through 21 Chebyshev points, on a window
so short that it matches the slack to rounding error, leaves 13 or 14.
"""

import numpy as np

from ...model.numbers import EPS, Array, Mask
from ...model.problem import Problem
from ...model.rounding import NEARLY
from ...search.taylor import DEGREE, DIFFERENTIATE, NODES, TO_COEFFICIENTS
from .contacts import Contacts, rows_at

SHRINK = 3.0
FIRST = DIFFERENTIATE @ TO_COEFFICIENTS  # from the samples to the coefficients of the derivative
SECOND = DIFFERENTIATE @ FIRST
CORNERS = np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])


class Windows:
    """The rows at Chebyshev points of each line on which an index can move: one contact and one axis."""

    def __init__(self, problem: Problem, contacts: Contacts, x: Array, reach: Array | None) -> None:
        lines = self.contact, self.axis = np.nonzero(contacts.lows < contacts.highs)
        t, lows, highs = contacts.cuts.coordinates[lines], contacts.lows[lines], contacts.highs[lines]
        self.crossing = len(set(self.contact.tolist())) < len(t)  # whether a contact has several lines
        self.centre, self.reach = t, (highs - lows) / 4 if reach is None else reach  # to either side
        left, right = np.maximum(t - self.reach, lows), np.minimum(t + self.reach, highs)
        self.middle, self.radius = middle, radius = (left + right) / 2, (right - left) / 2
        samples = contacts.cuts.coordinates[self.contact, None].repeat(len(NODES), axis=1)
        samples[np.arange(len(t)), :, self.axis] = middle[:, None] + radius[:, None] * NODES
        self.rows = rows = rows_at(problem, contacts.cuts.family[self.contact], samples)
        slack, rounding = rows.slack(x).reshape(-1, len(NODES)), rows.rounding(x).reshape(-1, len(NODES))
        a = rows.a.reshape(*slack.shape, len(x))
        self.changes = a - a[:, DEGREE // 2, None]  # of a(t), from the middle

        # Rounding t itself moves a value too, the more so far from 0.
        steepness, worst = (
            (abs(self.changes) @ abs(x) + abs(slack)).max(axis=1) / radius,
            rounding.max(axis=1),
        )
        self.noise = worst + contacts.cuts.doubt[self.contact] + EPS * abs(middle) * steepness
        self.smooth = abs(slack @ TO_COEFFICIENTS[-3:].T).max(axis=1) <= 8 * self.noise
        even = worst <= SHRINK**2 * rounding.min(axis=1)  # or a shorter window would be less noisy
        shortest = NEARLY * np.minimum(highs - lows, np.maximum(abs(t), 1))
        self.too_long = ~(self.smooth & even) & (self.reach > shortest)


def windows_at(problem: Problem, contacts: Contacts, x: Array, last: Windows | None) -> Windows:
    """Keep the last windows while the contacts stay near their middles, or shrink new ones until they fit."""
    if last is not None and not last.crossing:
        moves = contacts.cuts.coordinates[last.contact, last.axis] - last.centre
        if (abs(moves) <= last.reach / 8).all():
            return last
    new = Windows(problem, contacts, x, None if last is None else last.reach)
    while new.too_long.any():
        new = Windows(problem, contacts, x, np.where(new.too_long, new.reach / SHRINK, new.reach))
    return new


class Derivatives:
    """The derivatives at t, which holds one coordinate for each line of the windows."""

    def __init__(self, windows: Windows, t: Array, x: Array) -> None:
        # The Chebyshev polynomials at t, and from them the weights that turn the samples into derivatives.
        angle = np.arccos(np.minimum(np.maximum((t - windows.middle) / windows.radius, -1), 1))
        at_t = np.cos(angle[:, None] * np.arange(DEGREE + 1)) / windows.radius[:, None]
        first, slack = at_t @ FIRST, windows.rows.slack(x).reshape(at_t.shape)
        self.of_a = (first[:, None] @ windows.changes)[:, 0]  # ∂a/∂t, a row for each line
        self.slope = np.vecdot(first, slack)
        self.noise = windows.noise * np.sqrt(np.vecdot(first, first))  # in the slope
        self.curvature = np.vecdot(at_t @ SECOND, slack) / windows.radius


def cross_terms(problem: Problem, contacts: Contacts, x: Array, windows: Windows, free: Mask) -> Array:
    """Return the slack's mixed derivatives among the free lines. They only steer, so 7 digits will do."""
    contact, axis, step = windows.contact[free], windows.axis[free], windows.reach[free] / 1000
    matrix = np.zeros((len(axis), len(axis)))
    i, j = np.nonzero((contact[:, None] == contact) & (axis[:, None] < axis))
    own, pairs = contact[i], np.arange(len(i))
    corners = np.repeat(contacts.cuts.coordinates[own, None], len(CORNERS), axis=1)
    corners[pairs, :, axis[i]] += step[i, None] * CORNERS[:, 0]
    corners[pairs, :, axis[j]] += step[j, None] * CORNERS[:, 1]
    corners = np.clip(corners, contacts.lows[own, None], contacts.highs[own, None])
    sides = corners[:, 0] - corners[:, -1]
    slack = rows_at(problem, contacts.cuts.family[own], corners).slack(x).reshape(-1, len(CORNERS))
    matrix[i, j] = slack @ CORNERS.prod(axis=1) / sides[pairs, axis[i]] / sides[pairs, axis[j]]
    return matrix + matrix.T
