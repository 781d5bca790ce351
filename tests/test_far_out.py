"""What happens far out on a half-line: bumps, and rows that change their trend where floats give out."""

import math
import re

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from scipy import special, stats
from test_scaling import assert_encloses, assert_solves, least_x, seeds
from test_unbounded import HALF, INF, one

import lsip_teach as lt
from lsip_teach.model.wide import RULES, Wide

pytestmark = pytest.mark.filterwarnings("error")
exp = np.exp

LATE_CHANGES = {
    "a far strike": (lambda t: exp(-t) * (1 + t), lambda t: exp(-t) * np.maximum(t - 1000, 0), 1),
    "a cap": (exp, lambda t: exp(t) * np.minimum(t, 1000), 1000),
    "a small cap": (exp, lambda t: exp(t) * (1 - 1 / (1 + np.minimum(t, 1000))), 1000 / 1001),
    "for single numbers": (exp, lambda t: exp(t) if t > 2e4 else 0, 1),
    "a second mode": (lambda t: exp(-t * t), lambda t: exp(-t * t) * (1 + exp(-((t - 60) ** 2))), 2),
    "a wide Gaussian": (lambda t: exp(-t * t / 1e5), lambda t: exp(-t), INF),
    "a factorial": (lambda t: 1000**t, lambda t: special.gamma(t + 1), INF),
    "a faint square": (lambda t: 1 + t, lambda t: 1 + 1e-70 * t * t, INF),
    "for floats only": (lambda t: stats.norm.pdf(t, scale=100), stats.expon.pdf, INF),
}


@pytest.mark.parametrize("name", LATE_CHANGES)
def test_a_change_past_the_range_of_floats_withholds_the_verdict(name):
    a, b, optimum = LATE_CHANGES[name]
    result = lt.solve(least_x(a, b, HALF))
    assert result.status == "stalled" and result.lower <= optimum <= result.upper
    assert re.search("change their trend past|violates family 0 near t = (59|60)", result.message)


def test_so_it_does_leftward_for_a_fit_and_for_the_other_sense():
    def late(t):
        return exp(-t) * (t < -900)

    below = lt.Constraint(lambda t: -exp(-t), lambda t: -late(t), (-INF, 0), sense="<=")
    assert_encloses(lt.solve(lt.Problem([1], below)), 1)
    assert_encloses(lt.solve(lt.chebyshev_problem(late, (-INF, 0), 2, weight=exp)), 1)


@pytest.mark.parametrize(
    ("a", "b", "optimum"),
    [
        (lambda t: exp(3 * t), lambda t: exp(t) ** 3 - 1, 1),
        (exp, lambda t: exp(t) * (1 + 1 / t) ** t, np.e),
        (exp, lambda t: exp(t) * t * np.log(1 + 1 / t), 1),
        (one, lambda t: 5 * exp(-t) / (exp(-2 * t) + exp(-t)), 5),
        (one, lambda t: t / math.sqrt(1 + t * t), 1),
    ],
)
def test_rounding_far_out_is_no_change_of_trend(a, b, optimum):
    assert_solves(lt.solve(least_x(a, b, (1, INF))), optimum)


@pytest.mark.parametrize(
    ("weight", "to_unit"),
    [
        (np.cosh, lambda t: 1 / (1 + t)),
        (lambda t: exp(-t * t / 2), lambda t: exp(-t)),
        (lambda t: 1 / np.cosh(t - 100), lambda t: special.expit(100 - t)),
    ],
    ids=["converges slowly", "ends early", "lives far from 0"],
)
def test_a_weighted_problem_with_an_atom_at_infinity(weight, to_unit):
    """In terms of u in [0, 1], the best parabola above u - u³ touches it at 0 and at 2/3."""

    def a(t):
        return [weight(t) * to_unit(t) ** k for k in range(3)]

    family = lt.Constraint(a, lambda t: a(t)[1] * (1 - to_unit(t) ** 2), HALF)
    assert_solves(lt.solve(lt.Problem([1, 1 / 2, 1 / 3], family)), 3 / 4 * (2 / 3 - 8 / 27))


def with_a_bump(random, place, width):
    """Return a problem whose optimum is 2 at a bump, and at most 1 without it."""
    side, length, growth = random.choice([-1, 1]), 10 ** random.uniform(-3, 6), random.integers(2)
    shape = random.choice([lambda z: np.maximum(1 - z**4, 0), lambda z: abs(z) < 1, lambda z: exp(-z * z)])
    rest = random.choice([lambda s: exp(-s), lambda s: s / (1 + s), lambda s: 0 * s])

    def a(t):
        return 1 + growth * (t / length) ** 2

    def b(t):
        return a(t) * np.maximum(rest(side * t / length), 2 * shape((side * t / place - 1) * 2 / width))

    return least_x(a, b, sorted([0, side * INF]))


@settings(max_examples=6)
@given(seeds)
def test_a_narrow_bump_is_found_at_any_distance(random):
    problem = with_a_bump(random, 10 ** random.uniform(-14, 29), 10 ** random.uniform(-2.9, -1))
    assert_solves(lt.solve(problem), 2)


@settings(max_examples=3)
@given(seeds)
def test_a_bump_beyond_the_search_is_seen(random):
    assert_encloses(lt.solve(with_a_bump(random, 10 ** random.uniform(31, 299), 0.01)), 2)


IN_MPMATH = {
    "exp2": lambda u: 2**u,
    "log2": lambda u: mpmath.log(u, 2),
    "square": lambda u: u * u,
    "reciprocal": lambda u: 1 / u,
    "negative": lambda u: -u,
    "positive": lambda u: u,
    "absolute": abs,
    "arctan": mpmath.atan,
    "expit": lambda u: 1 / (1 + mpmath.exp(-u)),
    "ndtr": mpmath.ncdf,
    "add": mpmath.fadd,
    "subtract": mpmath.fsub,
    "multiply": mpmath.fmul,
    "divide": mpmath.fdiv,
    "maximum": max,
    "minimum": min,
}


@pytest.mark.parametrize("function", RULES, ids=lambda function: function.__name__)
def test_wide_numbers_against_mpmath(function):
    exact = IN_MPMATH.get(function.__name__) or getattr(mpmath, function.__name__)
    known = 0
    for first in [(0.7, -5000), (0.7, -3), (-0.6, 1), (0.9, 4), (0.6, 11), (-0.6, 11)]:
        for second in [(0.625, 2), (0.8, 13)][: function.nin]:
            inputs = [first, second][: function.nin]
            with np.errstate(all="ignore"):
                found = function(*(Wide(m, float(e)) for m, e in inputs))
            expected = exact(*(mpmath.ldexp(m, e) for m, e in inputs))
            if not np.isnan(found.mantissa):
                known += 1
                value = mpmath.ldexp(float(found.mantissa), int(found.exponent))
                assert abs(value - expected) <= 1e-8 * abs(expected)
    assert known >= 4


def test_a_weight_far_from_0_or_that_ends_in_zeros():
    def error(centre):
        return lt.minimax(lambda t: 1 / (1 + t - centre), (centre, INF), 4, weight=lambda t: exp(centre - t))

    assert error(-30).error == pytest.approx(error(0).error, rel=1e-8)
    on_the_line = lt.minimax(np.cos, HALF, 2, weight=lambda t: np.maximum(1 - t, 0))
    assert on_the_line.error == pytest.approx(lt.minimax(np.cos, (0, 1), 2, weight=lambda t: 1 - t).error)
