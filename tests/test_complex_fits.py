"""Complex fits, against closed forms, and against an LP on a grid of frequencies and angles."""

import cmath

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog
from test_scaling import assert_solves

import lsip_teach as lt

seeds = st.integers(0, 2**32).map(np.random.default_rng)


def delay(samples):
    return lambda w: np.exp(-1j * samples * w)


def taps(count):
    return [delay(k) for k in range(count)]


def on_a_polygon(target, columns, sides=64):
    """Return the least error on these points, with a polygon for each circle: too low by up to 0.2%."""
    turns = np.exp(2j * np.pi * np.arange(sides) / sides)
    a, b = np.kron(turns[:, None], columns).real, np.kron(turns, target).real
    cost = np.eye(a.shape[1] + 1)[0]
    return linprog(cost, -np.column_stack([np.ones(len(b)), a]), -b, bounds=(None, None)).fun


def assert_true_error(fit, f, t, weight=1):
    assert fit.coefficients.dtype == float
    assert (
        fit.lower <= fit.error and fit.error * (1 - 1e-5) <= abs(weight * (f(t) - fit(t))).max() <= fit.error
    )


@pytest.mark.parametrize("start", [0, 0.8 * np.pi])
def test_twenty_taps_up_to_the_nyquist_frequency(start):
    fit = lt.minimax(delay(8.25), (start, np.pi), basis=taps(20))
    assert_solves(fit.result, np.sqrt(0.5))  # real taps have a real response at π
    assert_true_error(fit, delay(8.25), np.linspace(start, np.pi, 5001))


def test_a_band_that_needs_huge_taps_is_not_called_optimal():
    with pytest.warns(UserWarning, match="nearly dependent"):
        fit = lt.minimax(delay(8.25), (0.8 * np.pi, 0.99 * np.pi), basis=taps(20))
    t = np.linspace(0.8 * np.pi, 0.99 * np.pi, 5001)
    assert fit.lower <= abs(delay(8.25)(t) - fit(t)).max() <= fit.error


@settings(max_examples=6)
@given(seeds, st.integers(1, 5))
def test_a_pole_outside_the_circle_at_any_scale(rng, count):
    pole, stretch, size = rng.uniform(1.5, 3), 10.0 ** rng.integers(-9, 10), 10.0 ** rng.integers(-30, 31)
    units, weight = 10.0 ** rng.integers(-12, 13, count), 10.0 ** rng.integers(-30, 31) * cmath.exp(2j)
    basis = [lambda t, k=k: units[k] * np.exp(1j * k * t / stretch) for k in range(count)]
    fit = lt.minimax(
        lambda t: size / (pole - np.exp(1j * t / stretch)), (0, 2 * np.pi * stretch), None, basis, weight
    )
    assert_solves(fit.result, abs(weight) * size * pole ** (1 - count) / (pole**2 - 1))  # a circular error


@settings(max_examples=3)
@given(seeds)
def test_weighted_bands_and_points(rng):
    edge, late = rng.uniform(0.6, 1.5), rng.uniform(1, 4)

    def f(w):
        return (w <= edge) * delay(late)(w)

    def weight(w):
        return 1 + 4 * (w > edge)

    over = lt.Union((0, edge), (edge + 0.8, 3), lt.Points([edge + 0.6]))
    fit = lt.minimax(f, over, basis=taps(6), weight=weight)
    assert fit.result.status == "optimal"
    t, dense = (np.r_[0 : edge : m * 1j, edge + 0.6, edge + 0.8 : 3 : m * 1j] for m in (30, 3000))
    assert_true_error(fit, f, dense, weight(dense))
    least = on_a_polygon(weight(t) * f(t), weight(t)[:, None] * delay(np.arange(6))(t[:, None]), 32)
    assert least <= fit.error <= 1.02 * least


def test_data_and_their_measure():
    t = np.linspace(0, 2.5, 20)
    values, columns = delay(1.3)(t), delay(np.arange(4))(t[:, None])
    fit = lt.minimax(values, lt.Points(t), basis=list(columns.T))
    assert fit.error == pytest.approx(on_a_polygon(values, columns), rel=2e-3)
    (w, angles), y = fit.result.dual.points.T, fit.result.dual.weights
    signed = y * np.exp(-1j * angles)
    assert (signed @ delay(np.arange(4))(w[:, None])).real == pytest.approx(0, abs=1e-13)
    assert (y.sum(), (signed @ delay(1.3)(w)).real) == pytest.approx((1, fit.error))


def test_two_coordinates_and_functions_of_single_numbers():
    fit = lt.minimax(lambda u, v: complex(u, 2 * v), [(0, 1), (0, 1)], basis=[1, 1j], tol=1e-7)
    assert fit.error == pytest.approx(np.sqrt(5) / 2, rel=1e-7)
    assert isinstance(fit(0, 0), complex) and fit(0, 0) == pytest.approx(0.5 + 1j, abs=1e-3)


def test_only_the_angle_that_is_worst_is_evaluated():
    problem = lt.chebyshev_problem(delay(1.5), (0, 2), basis=taps(3))
    minima = lt.slack_minima(problem, x := [0, 0.1, 0.7, 0.4])
    t, angles = minima.points.T
    assert np.exp(1j * angles) * -minima.slack(np.array(x)) == pytest.approx(problem.error(x, t), abs=1e-14)
    assert problem.work.slacks < 4 * 4097


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lt.minimax(delay(1.5), (0, 2), basis=taps(3), method="remez"), 'complex.*method="exchange"'),
        (lambda: lt.minimax(lambda t: (t - 0.5) ** 0.5, (0, 1), 2), "must be real"),
        (lambda: lt.minimax(lambda t: 1j * np.tan(t), (0, 2), basis=[1j]), "grows without bound"),
        (lambda: lt.minimax(lambda t: 1j / t, (0, 2), basis=[1j]), "at t = 0"),
        (lambda: lt.minimax([1j, 2], lt.Points([0, 1, 2]), 1), "for each of 3 points"),
        (lambda: lt.minimax(lambda u, v, w: 1j * u, [(0, 1)] * 3, 1), "angle is one more coordinate"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_proof_says_why_it_cannot():
    proof = lt.minimax(delay(1.5), (0, 2), basis=taps(3), tol=1e-3, prove=True).proof
    assert proof.status == "undecided" and "complex" in proof.message


def test_a_gap_that_huge_taps_explain_is_put_down_to_them():
    band = 0.5 * np.pi, 0.95 * np.pi
    with pytest.warns(UserWarning, match="entries as large as 6.9e"):
        fit = lt.minimax(delay(8.25), band, basis=taps(20))
    assert fit.result.upper - fit.result.lower < 1e-7 * fit.error


@pytest.mark.parametrize("band", [(0, 0.1), (0.5, 0.501)])
def test_on_a_narrow_band_rounding_is_the_limit(band):
    fit = lt.minimax(delay(8.25), band, basis=taps(20))
    assert fit.result.status == "optimal" and "level of rounding error" in fit.result.message
    w = np.linspace(*band, 1001)
    assert abs(fit(w) - delay(8.25)(w)).max() < 1e-13
