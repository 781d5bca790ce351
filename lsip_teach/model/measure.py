"""Dual solutions: nonnegative weights on finitely many constraints."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .cuts import BOUND, EQUATION, INEQUALITY, Cuts
from .finite_rows import name_of
from .numbers import Array, read_only, real_array, show
from .tables import html_table


class Atom(NamedTuple):
    """One point of a measure: the number of its family, its index t, and its weight."""

    family: int
    point: float | tuple[float, ...]
    weight: float


class Measure:
    """A finite measure y on the index sets. Iterating over it gives its atoms.

    A dual solution satisfies ``Σ y(t) a(t) + bound_weights = c``; a proof of infeasibility has 0 for c.
    If there are finite rows, the sum has their share too; see the multipliers of `Result`.

    Parameters
    ----------
    cuts : Cuts
        The constraints that carry weight, from `Problem.cuts`.
    weights : array_like
        One weight for each of them.

    Attributes
    ----------
    families : ndarray
        The family of each atom. Atoms are sorted by family, and then by t.
    points : ndarray
        The index t of each atom.
    weights : ndarray
        The weight of each atom.
    bound_weights : ndarray
        For each variable, the weight on its lower bound minus the weight on its upper bound.
    value : float
        Σ y(t) b(t), with the share of the bounds and finite rows.
    """

    def __init__(self, cuts: Cuts, weights: ArrayLike) -> None:
        weights = real_array(weights, "weights")
        if weights.shape != (len(cuts),):
            raise ValueError(f"There are {len(cuts)} constraints, but weights has shape {weights.shape}.")
        order = np.lexsort([*cuts.coordinates.T[::-1], cuts.family])
        order = order[weights[order] != 0]
        self.support, self.support_weights = cuts[order], read_only(weights[order])  # bounds included
        self.value = float(self.support_weights @ self.support.b)
        self._is_row = self.support.family <= INEQUALITY  # or an equation, either way round
        self._is_bound = self.support.family == BOUND
        self._is_atom = ~(self._is_bound | self._is_row)
        self.families, self.weights = self.support.family[self._is_atom], self.support_weights[self._is_atom]
        self.bound_weights = self.support_weights[self._is_bound].dot(self.support.a[self._is_bound])
        for array in (self.families, self.weights, self.bound_weights):
            array.setflags(write=False)

    @cached_property
    def _atoms(self) -> Cuts:
        return self.support[self._is_atom]

    def as_written(self) -> "Measure":
        """Return the same measure, as weights on the rows in the user's own units."""
        rows = self.support.as_written()
        return self if rows is self.support else Measure(rows, self.support_weights / self.support.scale)

    def on_rows(self, kind: int, count: int) -> Array:
        """Return the weight on each of `count` finite rows of one kind."""
        weights, own = np.zeros(count), self.support.family == kind
        np.add.at(weights, self.support.coordinates[own, 0].astype(int), self.support_weights[own])
        return weights

    @property
    def points(self) -> Array:
        return self._atoms.points

    def __len__(self) -> int:
        return len(self.weights)

    def __getitem__(self, k: int) -> Atom:
        return Atom(int(self.families[k]), self._atoms.point(k), float(self.weights[k]))

    def __iter__(self) -> Iterator[Atom]:
        return (self[k] for k in range(len(self)))

    def __repr__(self) -> str:
        bounds = f", bound_weights={show(self.bound_weights)}" if self.bound_weights.any() else ""
        return f"Measure({list(self)}{bounds})"

    def _repr_html_(self) -> str:
        rows = [(str(atom.family), show(atom.point, 9), show(atom.weight, 9)) for atom in self]
        for j, weight in enumerate(self.bound_weights):
            if weight:
                rows.append((f"{'lower' if weight > 0 else 'upper'} bound", f"x[{j}]", show(abs(weight), 9)))
        for k in np.flatnonzero(self._is_row).tolist():
            kind, weight = self.support.family[k], self.support_weights[k]
            signed = weight if kind == EQUATION else -weight
            rows.append(("multiplier", name_of(kind, self.support.point(k)), show(signed, 9)))
        return html_table(rows, header=("family", "point", "weight"))
