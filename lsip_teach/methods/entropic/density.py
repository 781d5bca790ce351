"""The density exp(-s(x, t)/μ - 1) of the entropic method, and the finite measures that stand for it."""

import numpy as np
from scipy.optimize import nnls

from ...checking.measures import combines_to
from ...model.measure import Measure
from ...model.numbers import Array
from ...model.problem import Problem
from ...search.minima import batch_size, slack_minima
from .quadrature import Rule, adapted_rule

LARGEST_EXPONENT = 300.0  # far above that of any useful density, and its square is still a float


def density(slack: Array, mu: float) -> Array:
    """Return exp(-s/μ - 1) for each slack s."""
    return np.exp(np.minimum(-slack / mu - 1, LARGEST_EXPONENT))


def few_atoms(problem: Problem, rule: Rule, masses: Array, x: Array) -> Measure:
    """Return a measure on few nodes with the same Σ y a and Σ y b as these masses (Carathéodory)."""
    heavy = masses > 1e-20 * masses.sum()
    nodes, masses = rule.nodes[heavy], masses[heavy]
    slack = nodes.slack(x)
    columns = np.column_stack([nodes.a * problem.unit, slack / (abs(slack).max(initial=0) or 1.0)])
    try:
        few = Measure(nodes, nnls(columns.T, masses @ columns)[0] if len(nodes) else [])
    except RuntimeError:  # nnls ran out of iterations
        return Measure(nodes, masses)
    return few if combines_to(problem, few, problem.c) else Measure(nodes, masses)


def peaks(problem: Problem, x: Array, mu: float) -> Measure:
    """Lump the density: give each local minimum of the slack all the mass that is nearest to it."""
    minima = slack_minima(problem, x)[: batch_size(problem)]
    nodes, weights = adapted_rule(problem, x, mu)
    masses, lumps = weights * density(nodes.slack(x), mu), np.zeros(len(minima))
    for family in np.unique(minima.family):
        rows, mine = np.flatnonzero(minima.family == family), nodes.family == family
        np.add.at(lumps, rows[nodes[mine].nearest_in(minima[rows])], masses[mine])
    return Measure(minima, np.where(lumps > 1e-9 * lumps.sum(), lumps, 0))
