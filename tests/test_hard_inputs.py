"""Inputs on which approximation tools are known to fail, each with the rest of its kind."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.polynomial import Chebyshev
from scipy import signal
from scipy.optimize import linprog

import lsip_teach as lt

ABS_10 = 2.7845118554e-2
T = np.cos(np.linspace(np.pi, 0, 100_001))


def cosines(taps):
    return [lambda f, k=k: np.cos((2 * k + 1) * np.pi * f) for k in range(taps // 2)]


def monomials(degree):
    return [lambda t, k=k: t**k for k in range(degree + 1)]


def low_pass(taps, low, high):
    """Return the fit, and the ripple that freqz finds in its filter."""
    fit = lt.minimax(lambda f: 1.0 * (f <= low), lt.Union((0, low), (high, 0.5)), basis=cosines(taps))
    f = np.append(np.linspace(0, low, 30_001), np.linspace(high, 0.5, 30_001))
    response = signal.freqz(np.append(fit.coefficients[::-1], fit.coefficients) / 2, worN=f, fs=1)[1]
    return fit, abs(abs(response) - (f <= low)).max()


def assert_alternates(fit, error, count):
    """The fit's error is as large as it claims, no larger, and changes sign often enough to be the best."""
    assert fit.result.status == "optimal"
    assert abs(error).max() <= fit.error * (1 + 1e-12) + 1e-15
    signs = np.sign(error[abs(error) > (1 - 1e-4) * fit.error])
    assert np.count_nonzero(np.diff(signs)) + 1 >= count


@pytest.mark.parametrize("place", [0, 0.1, -1 / 3, 0.999])
@pytest.mark.parametrize("power", [1, 0.5, 0.1])
def test_kinks_and_cusps(place, power):
    fit, t = lt.minimax(lambda t: abs(t - place) ** power, (-1, 1), 10), np.union1d(T, [place])
    assert_alternates(fit, abs(t - place) ** power - fit.polynomial()(t), 12)


@pytest.mark.parametrize("place", [0, 0.1, -0.77])
def test_a_jump_costs_half_its_height(place):
    fit = lt.minimax(lambda t: np.where(t > place, 3.0, 1.0), (-1, 1), 8)
    assert fit.lower <= 1 <= fit.error == pytest.approx(1, rel=1e-8)


@pytest.mark.parametrize("width", [1e-2, 1e-3, 2e-4])
def test_narrow_spikes(width):
    def f(t):
        return np.exp(-(((t - 0.3123) / width) ** 2))

    fit, t = lt.minimax(f, (-1, 1), 6), np.union1d(T, 0.3123 + width * np.linspace(-6, 6, 20_001))
    assert_alternates(fit, f(t) - fit(t), 8)


@pytest.mark.parametrize("frequency", [300, 9000, 20_000])
def test_the_grid_follows_fast_oscillation(frequency):
    def b(t):
        return (1 - (t - 0.2) ** 2) * np.sin(frequency * t)

    crests = np.pi * (0.5 + 2 * np.arange(-frequency, frequency)) / frequency
    result = lt.solve(lt.Problem([1], [lt.Constraint([1], b, (-1, 1))]))
    assert result.status == "optimal"
    assert result.value == pytest.approx(b(crests[abs(crests) < 1]).max(), abs=2e-9)


def test_noise_gets_a_warning_and_a_chosen_grid_is_kept():
    with pytest.warns(UserWarning, match="varies too fast"):
        lt.Problem([1], [lt.Constraint([1], lambda t: np.sin(1e9 * t), (0, 1))])
    problem = lt.Problem([1], [lt.Constraint([1], lambda t: np.sin(1e9 * t), lt.Interval(0, 1, samples=99))])
    assert len(problem.grid_cuts()) == 99


def test_degree_200():
    fit = lt.minimax(np.abs, (-1, 1), 200)
    t = np.union1d(T, [0])
    assert_alternates(fit, abs(t) - fit.polynomial()(t), 202)
    assert 200 * fit.error == pytest.approx(0.28017, abs=1e-5)  # Bernstein's constant is the limit


def test_three_bands_with_weights():
    fit = lt.minimax(
        lambda f: 1.0 * (abs(f - 0.275) < 0.1),
        lt.Union((0, 0.1), (0.2, 0.35), (0.425, 0.5)),
        basis=cosines(32),
        weight=lambda f: np.where(abs(f - 0.275) < 0.1, 1, 10),
    )
    assert fit.result.status == "optimal"
    assert fit.error == pytest.approx(1.518015677e-2, rel=1e-9)


def test_twenty_bands():
    bands = [(k / 40, (k + 0.5) / 40) for k in range(20)]

    def band(f):
        return np.floor(40 * f + 0.25)

    fit = lt.minimax(
        lambda f: band(f) % 2, lt.Union(*bands), basis=cosines(120), weight=lambda f: 1 + band(f)
    )
    f = np.concatenate([np.linspace(*each, 3001) for each in bands])
    assert_alternates(fit, (1 + band(f)) * (band(f) % 2 - fit(f)), 61)


@pytest.mark.parametrize(("taps", "high"), [(200, 0.22), (400, 0.21)])
def test_long_filters(taps, high):
    fit, ripple = low_pass(taps, 0.2, high)
    assert fit.result.status == "optimal"
    assert ripple == pytest.approx(fit.lower, rel=1e-6)


def test_a_filter_whose_ripple_is_rounding_error():
    fit, ripple = low_pass(542, 0.155, 0.2)
    assert fit.result.status == "optimal" and "rounding" in fit.result.message
    assert max(fit.error, ripple) < 1e-12


@pytest.mark.parametrize("degree", [14, 20, 100])
def test_an_optimum_at_rounding_level(degree):
    fit = lt.minimax(np.exp, (-1, 1), degree)
    assert fit.result.status == "optimal" and "rounding" in fit.result.message
    assert max(fit.error, abs(np.exp(T) - fit(T)).max()) < 1e-14
    assert fit.lower <= 5e-17  # the error at degree 14 is about 1 / (2¹⁴ 15!)


def test_many_solutions():
    fit = lt.minimax(lambda x, y, z: (x * y * z) ** 2, [(-1, 1)] * 3, 5)
    assert fit.result.status == "optimal" and fit.error == pytest.approx(1 / 8, rel=1e-9)
    assert lt.minimax(1, (-1, 1), basis=[lambda t: t, lambda t: t**2]).error == pytest.approx(1)  # p(0) = 0


@pytest.mark.parametrize("scale", [1e-12, 1e12])
def test_scaled_targets_and_weights(scale):
    expected = pytest.approx(scale * ABS_10, rel=2e-9, abs=0)
    assert lt.minimax(lambda t: scale * abs(t), (-1, 1), 10).error == expected
    assert lt.minimax(np.abs, (-1, 1), 10, weight=scale).error == expected
    assert lt.minimax(np.abs, (-scale, scale), 10).error == expected


@pytest.mark.parametrize("middle", [-1e3, 1e6])
def test_intervals_far_from_zero(middle):
    fit = lt.minimax(lambda t: abs(t - middle), (middle - 1, middle + 1), 10)
    assert fit.result.status == "optimal" and fit.error == pytest.approx(ABS_10, rel=2e-9)


def test_a_dependent_basis():
    fit = lt.minimax(np.abs, (-1, 1), basis=[1, lambda t: t, lambda t: 2 * t + 1, np.square, 0])
    assert fit.result.status == "optimal" and fit.error == pytest.approx(1 / 8)


def test_monomials_work_while_they_can():
    fit = lt.minimax(np.abs, (-1, 1), basis=monomials(10))
    assert fit.result.status == "optimal" and fit.error == pytest.approx(ABS_10, rel=2e-9)


@pytest.mark.parametrize(("f", "over", "degree"), [(np.abs, (-1, 1), 30), (np.sqrt, (0, 1), 20)])
def test_high_monomials_keep_true_bounds_and_name_the_cause(f, over, degree):
    with pytest.warns(UserWarning, match="nearly dependent.*degree="):
        fit = lt.minimax(f, over, basis=monomials(degree))
    assert fit.lower <= lt.minimax(f, over, degree).error <= fit.error


def test_weights_that_vanish_or_change_sign():
    signed, plain = (lt.minimax(np.exp, (-1, 1), 4, weight=w) for w in (lambda t: t, np.abs))
    assert signed.error == pytest.approx(plain.error, rel=2e-9)
    assert_alternates(signed, abs(T) * (np.exp(T) - signed(T)), 6)
    half = lt.minimax(np.exp, (-1, 1), 4, weight=lambda t: np.maximum(t, 0))
    assert half.error == pytest.approx(lt.minimax(np.exp, (0, 1), 4, weight=lambda t: t).error, rel=2e-9)
    assert lt.minimax(np.exp, (-1, 1), 4, weight=0).error == 0


@pytest.mark.parametrize(
    ("f", "over", "weight", "place"),
    [
        (np.log, (1, 2), lambda t: 1 / np.log(t), "t = 1;"),
        (np.exp, (1, 4), lambda t: 1 / np.sin(t), "t = 3.14159"),
        (np.exp, (1, np.pi), lambda t: 1 / np.sin(t), "t = 3.14159"),
        (np.tan, (0, 2), None, "t = 1.57079"),
        (lambda t: np.log(abs(np.cos(t))), (0, 2), None, "t = 1.57079"),
    ],
)
def test_a_pole_is_named(f, over, weight, place):
    with pytest.raises(ValueError, match=place):
        lt.minimax(f, over, 3, weight=weight)


@pytest.mark.parametrize("seed", range(4))
def test_data_in_any_order_and_with_repeats(seed):
    rng = np.random.default_rng(seed)
    t = rng.integers(0, 300, 500) / 300
    y, w = np.sin(6 * t) + rng.normal(size=500) / 10, 1 + t
    basis = w[:, None] * np.column_stack([Chebyshev.basis(k, [0, 1])(t) for k in range(6)])
    rows = np.column_stack([np.ones(1000), np.vstack([basis, -basis])])
    expected = linprog(np.eye(7)[0], -rows, -np.append(w * y, -w * y), bounds=(None, None)).fun
    fit = lt.minimax(y, lt.Points(t), 5, weight=w)
    assert fit.result.status == "optimal" and fit.error == pytest.approx(expected, rel=1e-7)
    assert abs(w * (y - fit(t))).max() == pytest.approx(fit.error, rel=1e-12)


def test_data_of_the_wrong_length():
    with pytest.raises(ValueError, match=r"3.*4|4.*3"):
        lt.minimax([1, 2, 3], lt.Points([0, 1, 2, 3]), 1)


@pytest.mark.parametrize(
    "build",
    [
        lambda: lt.minimax(np.exp, (-1, 1), 10**9),
        lambda: lt.minimax(lambda x, y, z: x, [(0, 1)] * 3, 30),
        lambda: lt.Problem(np.ones(1001), [lt.Constraint(np.ones(1001), 0, (0, 1))]),
        lambda: lt.Problem(np.ones(900), [lt.Constraint(np.ones(900), 0, lt.Interval(0, 1, samples=10**6))]),
        lambda: lt.solve(lt.catalog.disk(), max_iterations=10**7),
    ],
)
def test_limits_are_named(build):
    with pytest.raises(ValueError, match="the limit is"):
        build()


def test_four_coordinates_are_refused():
    with pytest.raises(ValueError, match="at most 3"):
        lt.minimax(lambda *t: t[0], [(0, 1)] * 4, 1)


@pytest.mark.parametrize("method", ["exchange", "simplex", "A1", "nested"])
@pytest.mark.parametrize("power", [2, 3, 4])
@pytest.mark.parametrize("tol", [1e-6, 1e-9])
def test_bounds_hold_with_no_interior_and_no_dual_solution(method, power, tol):
    # With x₁ <= 0, the line must pass through the origin and have slope at least 1.
    above = lt.Constraint(lambda t: [1, t], lambda t: t - t**power, (0, 1))
    result = lt.solve(lt.Problem([1, 1], [above], [(None, 0), (None, None)]), method, tol=tol)
    assert result.lower <= 1 <= result.upper
    assert result.status == "stalled" or (result.status == "optimal" and abs(result.value - 1) <= tol)


@pytest.mark.filterwarnings("ignore:This fit may not be the best", "ignore:.*too noisy")
@pytest.mark.parametrize(
    ("middle", "half", "degree"), [(2000, 10, 6), (2000, 1, 4), (100, 1, 8), (1.7e9, 10, 2), (1e5, 1, 3)]
)
def test_powers_far_from_zero_prove_no_false_bound(middle, half, degree):
    best = half * lt.minimax(np.abs, (-1, 1), degree).error
    for over in (lt.Interval(middle - half, middle + half), lt.Points(middle + half * T[::1000])):
        fit = lt.minimax(lambda t: abs(t - middle), over, basis=monomials(degree))
        assert fit.lower <= best and fit.result.status == "stalled"
        assert "nearly dependent" in fit.result.message


@pytest.mark.filterwarnings("ignore:.*too noisy")
def test_powers_far_from_zero_prove_no_false_contradiction():
    def powers(t):
        return np.column_stack([t**0, t, t**2])

    over = (1.7e9 - 10, 1.7e9 + 10)  # a parabola stays within 1.25 of the target
    above = lt.Constraint(powers, lambda t: abs(t - 1.7e9) - 2, over)
    below = lt.Constraint(lambda t: -powers(t), lambda t: -abs(t - 1.7e9) - 2, over)
    assert lt.solve(lt.Problem([0, 0, 0], [above, below])).status == "stalled"


@pytest.mark.parametrize(("deviation", "top"), [(1, 30_000), (2, 1e5), (0.01, 300)])
def test_two_dips_around_a_kink_within_one_cell_of_the_grid(deviation, top):
    above = lt.Constraint(lambda t: [1, t - 100, (t - 100) ** 2], lambda t: np.maximum(t - 100, 0), (0, top))
    result = lt.solve(lt.Problem([1, 0, deviation**2], [above]))
    assert result.lower <= deviation / 2 <= result.upper


@pytest.mark.parametrize("pieces", [3, 7, 10, 13, 30])
def test_hat_functions_whose_weights_fade_away_from_the_worst_piece(pieces):
    hats = [lambda t, k=k: np.maximum(0, 1 - abs(pieces * t - k)) for k in range(pieces + 1)]
    fit = lt.minimax(np.exp, (0, 1), basis=hats)
    last_piece = lt.minimax(np.exp, (1 - 1 / pieces, 1), degree=1)  # where exp bends most
    assert fit.result.status == "optimal" and fit.error == pytest.approx(last_piece.error, rel=1e-8)


@settings(max_examples=25)
@given(st.integers(0, 2**32).map(np.random.default_rng))
def test_a_peak_beside_a_kink_or_an_end_is_found_at_any_distance(rng):
    length = 10 ** rng.uniform(-2, 6)
    kink, distance = length * rng.choice([0, 0.5 * rng.random()]), length * 10 ** rng.uniform(-12, -1)

    def b(t):
        peak = 1.001 - 0.002 * ((t - kink - distance) / (0.4 * distance)) ** 2
        return np.maximum(1 - abs(t - kink) / length, peak)

    result = lt.solve(lt.Problem([1], [lt.Constraint([1], b, (0, length))]))
    assert result.status == "optimal" and result.value == pytest.approx(1.001, rel=1e-9)


def test_a_smooth_minimum_is_placed_better_than_its_values_alone_allow():
    """Comparing values leaves 1e-8 of t unknown; a parabola through them leaves far less."""
    problem = lt.Problem([1], [lt.Constraint(1, lambda t: t * np.exp(-3 * t), (0, 1))])
    assert lt.slack_minima(problem, [1]).points[0] == pytest.approx(1 / 3, abs=3e-10)
