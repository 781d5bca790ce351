"""Fits with side conditions, against closed forms and an LP on a dense grid."""

import math

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.polynomial import Legendre, Polynomial
from scipy.optimize import linprog
from test_complex_fits import delay, taps
from test_scaling import assert_solves

import lsip_teach as lt
from lsip_teach.model.slopes import PARTIALS, derivative

seeds = st.integers(0, 2**32).map(np.random.default_rng)


@settings(max_examples=4)
@given(seeds, st.integers(1, 5))
def test_the_least_polynomial_with_a_given_value_at_any_scale(rng, degree):
    outside, stretch, size = rng.uniform(1.1, 2), 10.0 ** rng.integers(-12, 13), 10.0 ** rng.integers(-30, 31)
    fit = lt.minimax(0, (-stretch, stretch), degree, subject_to=lambda p: p(outside * stretch) == size)
    assert_solves(fit.result, size / np.cosh(degree * np.arccosh(outside)))  # Chebyshev's theorem
    steep = lt.minimax(0, (-stretch, stretch), degree, subject_to=lambda p: p.deriv()(stretch) >= size)
    assert_solves(steep.result, size * stretch / degree**2)  # Markov's inequality


@settings(max_examples=4)
@given(seeds, st.integers(1, 2), st.booleans())
def test_shapes_at_any_scale_against_a_dense_grid(rng, order, listed):
    frequency, edge = rng.uniform(3, 7), rng.uniform(0.3, 1)
    stretch, size = 10.0 ** rng.integers(-9, 10), 10.0 ** rng.integers(-30, 31)

    def conditions(p):
        return [p(0) == size / 10, p.deriv(order).on(-stretch, edge * stretch) >= 0]

    choice = {"basis": [lambda t, k=k: (t / stretch) ** k for k in range(5)]} if listed else {"degree": 4}
    fit = lt.minimax(
        lambda t: size * np.sin(frequency * t / stretch), (-stretch, stretch), subject_to=conditions, **choice
    )
    assert fit.result.status == "optimal"
    t, inner = np.linspace(-1, 1, 801), np.linspace(-1, edge, 401)
    values, f = np.vander(t, 5, increasing=True), np.sin(frequency * t)
    slopes = np.column_stack([0 * inner, *(Polynomial.basis(k).deriv(order)(inner) for k in range(5))])
    rows = np.vstack([np.c_[t**0, values], np.c_[t**0, -values], slopes])
    grid = linprog(np.eye(6)[0], -rows, np.r_[-f, f, 0 * inner], [np.eye(6)[1]], [0.1], bounds=(None, None))
    assert grid.fun - 1e-8 <= fit.lower / size <= fit.error / size <= grid.fun + 2e-4
    p = Polynomial.fit(t, fit(t * stretch) / size, 4)
    assert p(0) == pytest.approx(0.1, abs=1e-13) and p.deriv(order)(inner).min() >= -1e-11


def test_from_one_side_the_error_doubles():
    free = lt.minimax(np.exp, (-1, 1), 3)
    for above in (lambda p: p >= np.exp, lambda p: -(np.exp - p) / 2 >= 0):
        assert lt.minimax(np.exp, (-1, 1), 3, subject_to=above).error == pytest.approx(
            2 * free.error, rel=1e-8
        )


def test_a_condition_on_the_whole_line():
    fit = lt.minimax(lambda t: -(t**2), (-1, 1), 2, subject_to=lambda p: p.on(-np.inf, np.inf) + 2 >= 0)
    assert fit.error == pytest.approx(1 / 2)  # no parabola that opens downward is allowed


@pytest.mark.parametrize("method", ["newton", "A1", "simplex"])
def test_other_methods(method):
    fit = lt.minimax(np.exp, (0, 1), 1, subject_to=lambda p: [p(0) == 1, p.deriv() <= 1], method=method)
    assert_solves(fit.result, np.e - 2)
    assert lt.stepper(fit).runs[""].notes


def test_a_condition_that_alone_sets_the_error_takes_few_rounds():
    fit = lt.minimax(np.exp, (0, 1), 8, subject_to=lambda p: p <= 2)
    assert_solves(fit.result, np.e - 2)
    assert fit.result.iterations < 8


def test_data_arrays_and_absolute_values():
    t = np.linspace(0, 1, 30)
    y = np.sin(5 * t)

    def conditions(p):
        return [np.abs(p - y) <= np.where(t < 0.2, 0.05, 9), np.array([0.5, 0.0]) <= p([0.3, 0.9])]

    fit = lt.minimax(y, lt.Points(t), 3, subject_to=conditions)
    assert abs(fit(t) - y)[t < 0.2].max() <= 0.05 + 1e-14 and fit(0.9) == pytest.approx(0, abs=1e-9)


def test_a_partial_derivative():
    fit = lt.minimax(
        lambda u, v: u * v,
        [(0, 1), (0, 2)],
        2,
        subject_to=lambda p: p.deriv(axis=0).deriv(axis=1)(0, 0) == 0.2,
    )
    assert fit.error == pytest.approx(0.8 / 2)  # of 0.8 uv, a quarter of the area's worth remains


def test_conditions_that_the_basis_meets_anyway_cost_nothing():
    sines = [lambda t, k=k: np.sin(k * np.pi * t) for k in range(1, 6)]
    free, held = (
        lt.minimax(lambda t: t * (1 - t) * (0.6 - t), (0, 1), basis=sines, subject_to=each)
        for each in (None, lambda p: [p(1) == 0, p.deriv(2)([0, 1]) == 0])
    )
    assert held.error == pytest.approx(free.error, rel=1e-8)


def test_noise_where_the_whole_basis_vanishes_is_no_constraint():
    sines = [lambda t, k=k: np.sin(k * np.pi * t) for k in range(1, 6)]

    def f(t):
        return t * (1 - t) * (0.95 - t) ** 3 * (1 + 5 * t)

    inner = lt.minimax(f, (0, 1), basis=sines, subject_to=lambda p: p.on(1e-5, 1 - 1e-5) >= 0, tol=1e-5)
    whole = lt.minimax(f, (0, 1), basis=sines, subject_to=lambda p: p >= 0)
    assert whole.result.status == "optimal"
    assert whole.lower == pytest.approx(inner.error, rel=1e-4)


def test_a_filter_with_gain_one_and_a_stop_band():
    def conditions(p):
        return [p(0) == 1, p(np.pi) == 0, abs(p.on(2.2, np.pi)) <= 0.05, p.deriv()(0).imag == -2.25]

    fit = lt.minimax(delay(2.25), (0, 1), basis=taps(7), subject_to=conditions, tol=1e-6)
    h, k, stop = fit.coefficients, np.arange(7), np.linspace(2.2, np.pi, 2001)
    assert (h.sum(), h @ (-1.0) ** k, h @ k) == pytest.approx((1, 0, 2.25), abs=1e-13)
    assert 0.05 - 1e-6 <= abs(fit(stop)).max() <= 0.05 + 1e-14
    turns, band = np.exp(2j * np.pi * np.arange(32) / 32), np.linspace(0, 1, 30)
    near, far = (np.kron(turns[:, None], delay(k)(w[:, None])).real for w in (band, stop[::50]))
    rows = np.vstack([np.c_[-np.ones(len(near)), -near], np.c_[np.zeros(len(far)), far]])
    right = np.r_[-np.kron(turns, delay(2.25)(band)).real, np.full(len(far), 0.05)]
    equations = np.c_[np.zeros(3), [k**0, (-1.0) ** k, k]]
    least = linprog(np.eye(8)[0], rows, right, equations, [1, 0, 2.25], bounds=(None, None)).fun
    assert least <= fit.lower <= fit.error <= 1.03 * least


def test_an_unfinished_fit_still_meets_its_conditions():
    with pytest.warns(UserWarning, match="may not be the best"):
        fit = lt.minimax(np.cbrt, (-1, 1), 9, subject_to=lambda p: p.deriv() >= 0, max_iterations=2)
    assert fit.polynomial().deriv()(np.linspace(-1, 1, 20_001)).min() >= -1e-13


@pytest.mark.parametrize("ufunc", PARTIALS, ids=lambda ufunc: ufunc.__name__)
def test_each_rule_of_differentiation(ufunc):
    def f(t):
        return ufunc(*[t * t, 0.9 - t][: ufunc.nin])

    for t in (0.3, 0.8):
        assert derivative(f, 0)(t) == pytest.approx((f(t + 1e-6) - f(t - 1e-6)) / 2e-6, rel=1e-7)


def test_higher_derivatives_are_exact_to_rounding():
    third = derivative(derivative(derivative(lambda t: np.exp(np.sin(t)) / (1 + t**2), 0), 0), 0)
    exact = mpmath.diff(lambda t: mpmath.exp(mpmath.sin(t)) / (1 + t**2), 0.7, 3)
    assert third(np.array([0.7])) == pytest.approx(float(exact), rel=1e-13)
    assert derivative(Legendre.basis(2), 0)(2.0) == 6


@pytest.mark.parametrize(
    ("conditions", "message"),
    [
        (lambda p: [p(0) == 1, p(0.5) <= 7, p(0) == 2], r"satisfies p\(0\) = 1 and p\(0\) = 2\.$"),
        (lambda p: [p(0) == 1, p(1) <= 0, p.deriv() >= 0], r"p′ ≥ 0 and p\(0\) = 1 and p\(1\) ≤ 0"),
        (lambda p: 0 <= p <= 1, "each comparison by itself"),
        (lambda p: p > 0, "Write ==, >= or <="),
        (lambda p: p(0) != 0, "Write ==, >= or <="),
        (lambda p: p == 0, "State equations at points"),
        (lambda p: p * p <= 1, "linear in p"),
        (lambda p: np.exp(p) <= 1, "linear in p"),
        (lambda p: abs(p) >= 1, "only by <="),
        (lambda p: p >= 1j, "compares complex numbers"),
        (lambda p: p([0, 1]) == [1, 2, 3], "2 values and 3 values"),
        (lambda p: p(0) == np.nan, "must be finite"),
        (lambda p: p(0, 1) == 1, "takes 1 argument"),
        (lambda p: p.on(0, 1) >= p.on(1, 2), "on both"),
        (lambda p: 1 == 1, "comparisons that involve p"),
        ([(0, 1)], "must be a function"),
    ],
)
def test_bad_conditions(conditions, message):
    with pytest.raises((ValueError, TypeError), match=message):
        lt.minimax(np.exp, (0, 1), 3, subject_to=conditions)


@pytest.mark.parametrize(
    ("function", "order", "message"), [(math.sin, 1, "NumPy's elementary"), (np.abs, 2, "kink")]
)
def test_a_basis_that_cannot_be_differentiated(function, order, message):
    with pytest.raises(ValueError, match=rf"derivative of basis\[1\].*{message}"):
        lt.minimax(np.exp, (-1, 1), basis=[1, function], subject_to=lambda p: p.deriv(order) >= 0)


def test_a_condition_on_a_half_line_keeps_the_functions_on_arrays():
    def fit(length):
        calls = []

        def target(t):
            calls.append(t)
            return np.exp(t / length / 3)  # at a short length, this overflows before t = 1

        def weight(t):
            return np.exp(-t / length)

        error = lt.minimax(target, (0, np.inf), 3, weight=weight, subject_to=lambda p: p.deriv() >= 0).error
        assert len(calls) < 10_000
        return error

    assert fit(1e-4) == pytest.approx(fit(1), rel=1e-8)


@pytest.mark.parametrize(
    "conditions",
    [
        lambda p: np.array([1, 4, 1]) @ p([0, 0.5, 1]) == 0,
        lambda p: [1, 4, 1] @ p([0, 0.5, 1]) == 0,
        lambda p: p([0, 0.5, 1]) @ [1, 4, 1] <= 0,
        lambda p: (p([0, 1]).sum() == 0 for _ in range(1)),
    ],
)
def test_a_sum_of_values(conditions):
    fit = lt.minimax(lambda t: t, (0, 1), 1, subject_to=conditions, prove=True)  # a line with the mean 0
    assert_solves(fit.result, 0.5)
    assert fit.proof.status == "proved"


def test_a_complex_curve_cannot_be_compared():
    with pytest.raises(TypeError, match=r"^p ≥ 0 compares complex numbers"):
        lt.minimax(1j, (0, 1), basis=[1, 1j], subject_to=lambda p: p >= 0)
