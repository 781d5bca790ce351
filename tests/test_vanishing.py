"""Rows that vanish by cancellation, against the same rows with their common factor divided out."""

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.special import eval_chebyu, exprel
from test_scaling import assert_encloses, assert_solves, least_x, seeds

import lsip_teach as lt
from lsip_teach.model.rounding import noise_beside

K = range(1, 6)
COSTS = np.random.default_rng(1).normal(size=5)  # with these, the row at the zero is active


def sines(t):
    return [np.sin(k * np.pi * t) for k in K]


def divided(t):
    return [eval_chebyu(k - 1, np.cos(np.pi * t)) for k in K]


def solved(a, b, over, bound=1, **options):
    return lt.solve(lt.Problem(COSTS, lt.Constraint(a, b, over), (-bound, bound)), **options)


def optimum(a, b, over, bound=1):
    return solved(a, b, over, bound, tol=1e-13).lower


@pytest.mark.parametrize("method", ["exchange", "newton", "simplex"])
def test_nonnegative_sine_polynomials(method):
    assert_solves(solved(sines, 0, (0, 1), method=method), optimum(divided, 0, (0, 1)))


@pytest.mark.parametrize("seed", [5, 11])
def test_the_last_float_before_a_zero_refutes_no_solution(seed):
    """An LP that used up all the doubt of its rows would leave that float's row barely violated."""
    costs = np.random.default_rng(seed).normal(size=5)
    noisy, clean = (lt.Problem(costs, lt.Constraint(a, 0, (0, 1)), (-1, 1)) for a in (sines, divided))
    assert_solves(lt.solve(noisy), lt.solve(clean, tol=1e-13).lower)


@pytest.mark.parametrize(
    ("a", "b", "clean_a", "clean_b", "over"),
    [
        (sines, lambda t: -np.sin(np.pi * t) / 10, divided, -0.1, (0, 1)),
        (lambda t: np.exp(30 * t) * np.array(sines(t)), 0, divided, 0, (0.3, 1)),
        (
            lambda t: [np.exp(k * t / 2) - 1 for k in K],
            0,
            lambda t: [k * exprel(k * t / 2) for k in K],
            0,
            (0, 1),
        ),
        (
            lambda t: [1 - np.cos(k * t) for k in K],
            0,
            lambda t: [(k * np.sinc(k * t / 2 / np.pi)) ** 2 for k in K],
            0,
            (-1, 2),
        ),
    ],
    ids=["b vanishes too", "weighted", "at 0", "a double zero inside"],
)
def test_other_rows_that_cancel(a, b, clean_a, clean_b, over):
    assert_solves(solved(a, b, over), optimum(clean_a, clean_b, over))


def test_a_narrow_feature_beside_the_zero_is_kept():
    def bump(t):
        return 0.5 * np.maximum(0, 1 - abs(t - 0.999) / 1e-5)

    over = lt.Union((0, 0.999), (0.999, 1))
    result = solved(sines, lambda t: bump(t) * np.sin(np.pi * t), over)
    assert_encloses(result, optimum(divided, bump, over))
    assert result.lower > optimum(divided, 0, over) + 1e-3


@pytest.mark.parametrize("level", [0, 1e-13])
def test_the_bounds_are_true_at_a_zero_that_is_not_mended(level):
    """With a tiny b, the natural size of x is far too small to price the noise in a(t)."""

    def root(t):  # which no polynomial fits
        return np.cbrt(1 - t)

    result = solved(lambda t: root(t) * sines(t), lambda t: level * root(t) * np.sin(np.pi * t), (0.5, 1.3))
    assert_encloses(result, optimum(divided, level, (0.5, 1)))


# Each is a(u), b(u) and the largest b/a, which is its limit at u = 0.
QUOTIENTS = {
    "b cancels": (lambda u: u**2, lambda u: 1 - np.cos(3 * u), 9 / 2),
    "a cancels": (lambda u: np.cosh(u) - 1, lambda u: -(u**2) - u**4, -2),
    "a kink": (lambda u: abs(np.exp(u) - np.exp(-u)), lambda u: abs(np.sin(u)), 1 / 2),
    "a change of sign": (lambda u: np.exp(u) - 1, lambda u: u - u**2, 1),
    "fourth order": (lambda u: u**4, lambda u: np.cos(u) - 1 + u**2 / 2, 1 / 24),
}


@pytest.mark.parametrize("name", QUOTIENTS)
@settings(max_examples=3)
@given(seeds)
def test_a_zero_anywhere_inside_an_interval(name, random):
    a, b, largest = QUOTIENTS[name]
    scale = 10 ** random.uniform(-3, 4)
    zero = scale * random.uniform(-3, 3)
    over = zero + scale * random.uniform(0.5, 1, 2) * (-1, 1)
    result = lt.solve(least_x(lambda t: a((t - zero) / scale), lambda t: b((t - zero) / scale), over))
    assert result.status == "optimal"
    assert_encloses(result, largest, slip=1e-12)


def test_several_zeros_that_rounding_t_moves_apart():
    assert_solves(lt.solve(least_x(lambda t: np.sin(t) ** 2, lambda t: np.sin(3 * t) ** 2, (1, 17))), 9)


def test_the_noise_of_a_multiple_of_t_is_seen():
    """Near 3π, three times every second float is exact."""
    t = np.array([[3 * np.pi + 1e-7]])
    noise = noise_beside(lambda s: (s, np.sin(3 * s[:, 0]) ** 2), t, 2**25 * np.spacing(t))
    assert noise[0, 1] > 1e-23


def test_a_sine_polynomial_that_changes_sign_inside():
    result = solved(lambda t: np.sign(1 - t) * sines(t), 0, (0.5, 1.3))
    assert_solves(result, optimum(divided, 0, (0.5, 1)))


def test_a_monotone_cosine_polynomial_is_a_monotone_polynomial():
    def step(t):
        return 1 / (1 + np.exp(8 * (t - 1.5)))

    cosines = [lambda t, k=k: np.cos(k * t) for k in range(8)]
    fit = lt.minimax(step, (0, np.pi), basis=cosines, subject_to=lambda p: p.deriv() <= 0)
    plain = lt.minimax(
        lambda s: step(np.arccos(s)), (-1, 1), 7, subject_to=lambda p: p.deriv() >= 0, tol=2e-10
    )
    assert fit.result.status == "optimal"
    assert fit.error == pytest.approx(plain.error, rel=2e-9, abs=0)


def test_only_b_cancels_at_an_end():
    assert_solves(lt.solve(least_x(lambda t: t**2, lambda t: 1 - np.cos(t), (0, 1))), 1 / 2)
