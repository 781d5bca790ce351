"""Half-lines and the whole line, against closed forms."""

import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import eval_hermite, eval_laguerre, ndtr, roots_genlaguerre, roots_hermite
from test_scaling import ON_GRIDS, assert_encloses, assert_solves, least_x, seeds

import lsip_teach as lt
from lsip_teach.methods.exchange import exchange
from lsip_teach.views.panels import PANELS, flipbook_of

pytestmark = pytest.mark.filterwarnings("error")
INF = np.inf
HALF, WHOLE = (0, INF), (-INF, INF)


def above(moments, b, over=HALF):
    return lt.Constraint(lambda t: [t**k for k in range(len(moments))], b, over)


def expectation(moments, b, over=HALF, **rows):
    """The largest E b(t), given the moments."""
    return lt.Problem(moments, above(moments, b, over), **rows)


def probability(moments, event, over=WHOLE):
    return lt.Problem(moments, [above(moments, 0, over), above(moments, 1, event)])


def scarf(mean=100, deviation=20, strike=110):
    problem = expectation([1, mean, mean**2 + deviation**2], lambda t: np.maximum(t - strike, 0))
    if 2 * strike * mean < mean**2 + deviation**2:
        return problem, mean - strike * mean**2 / (mean**2 + deviation**2)
    return problem, (np.hypot(deviation, strike - mean) - (strike - mean)) / 2


def one(t):
    return 1 + 0 * t


TAILS = lt.Union((-INF, -2), (2, INF))
KNOWN = {
    "SDPB": (lambda: least_x(lambda t: t**4 / 12 + t**2, lambda t: -1 - t**4, HALF), -1.840265763132049),
    "Scarf": (lambda: scarf()[0], (500**0.5 - 10) / 2),
    "Cantelli": (lambda: probability([1, 0, 1], (2, INF)), 1 / 5),
    "Cantelli by a step": (lambda: expectation([1, 0, 1], lambda t: 1.0 * (t >= 2), WHOLE), 1 / 5),
    "Chebyshev": (lambda: probability([1, 0, 1], TAILS), 1 / 4),
    "four moments": (lambda: probability([1, 0, 1, 0, 3], TAILS), 2 / 11),
    "Jensen": (lambda: expectation([1, 1, 2], lambda t: -np.exp(-t)), -1 / np.e),
    "an equation": (lambda: expectation([1, 1, 2], np.sqrt, A_eq=[[1, -1, 0]], b_eq=[0]), 1),
    "overflow": (lambda: least_x(math.exp, lambda t: t, HALF), 1 / np.e),
    "underflow": (lambda: least_x(lambda t: (1 + t) * np.exp(-t), lambda t: t * np.exp(-t), HALF), 1),
    "hidden overflow": (
        lambda: least_x(lambda t: np.exp(t) / (1 + np.exp(t)) ** 2, lambda t: np.exp(-t) * t / (1 + t), HALF),
        1,
    ),
    "cancellation": (lambda: least_x(one, lambda t: (1 + 1 / t) ** t, (1, INF)), np.e),
    "a logarithm": (lambda: least_x(one, lambda t: 2 - 1 / np.log(t), (2, INF)), 2),
    "a slow power": (lambda: least_x(one, lambda t: 1 - t**-0.05, (1, INF)), 1),
    "a dying wave": (lambda: least_x(one, lambda t: -np.sin(t) / t, HALF), 0.21723362821122166),
    "a far bump": (lambda: least_x(one, lambda t: np.exp(-t) + 2 * np.exp(-((t - 1000) ** 2)), HALF), 2),
    "two scales": (lambda: least_x(one, lambda t: np.exp(-t) + 2 / (1 + (t / 1e12 - 9) ** 2), HALF), 2),
    "a far spike": (lambda: least_x(one, lambda t: np.exp(-t) + 2 / (1 + (t - 3e7) ** 2), HALF), 2),
    "leftward": (lambda: least_x(one, lambda t: 1 / (1 + (t + 50) ** 2), (-INF, -3)), 1),
    "a far end": (lambda: least_x(one, lambda t: (t - 1e6) * np.exp(1e6 - t), (1e6, INF)), 1 / np.e),
    "cancellation at 0": (lambda: expectation([1, 1, 2], lambda t: 1 - np.exp(-t)), 1 - 1 / np.e),
    "a normal tail": (
        lambda: least_x(lambda t: np.exp(-t * t / 2), lambda t: t * ndtr(-t), HALF),
        (2 * np.pi) ** -0.5,
    ),
    "far from 0": (
        lambda: least_x(lambda t: np.exp(-abs(t - 40)), lambda t: np.exp(-((t - 40) ** 2) / 2), WHOLE),
        np.exp(1 / 2),
    ),
    "an end far below 0": (
        lambda: expectation([1, -39, 39**2 + 1], lambda t: np.exp(-t - 40), (-40, INF)),
        (1 + np.exp(-2)) / 2,
    ),
    "rows that end": (
        lambda: least_x(lambda t: max(1 - t, 0), lambda t: t * max(1 - t, 0) ** 2, HALF),
        1 / 4,
    ),
}


@pytest.mark.parametrize("name", KNOWN)
def test_problems_as_they_are_written(name):
    make, optimum = KNOWN[name]
    assert_solves(lt.solve(make()), optimum)


@pytest.mark.parametrize("method", ["exchange", "newton", "A1", "A3", "entropic", "simplex", *ON_GRIDS])
def test_every_method_finds_the_moment_that_escapes(method):
    """Markov's bound needs the second moment 2, so the other 3 go to infinity."""
    result = lt.solve(probability([1, 1, 5], (2, INF), HALF), method)
    assert_solves(result, 1 / 2)
    assert result.dual.weights[np.isinf(result.dual.points)].sum() == pytest.approx(3, rel=1e-6)
    assert "atom at t = inf" in result.message


def test_laguerre_functions():
    """With weight exp(-t), the least polynomial of degree 7 above -t⁸ gives Gauss's rule on 4 nodes."""
    family = lt.Constraint(
        lambda t: [eval_laguerre(k, t) * np.exp(-t / 2) for k in range(8)],
        lambda t: -(t**8) * np.exp(-t / 2),
        HALF,
    )
    nodes, weights = roots_genlaguerre(4, 0)
    assert_solves(lt.solve(lt.Problem(np.eye(8)[0], family)), -weights @ nodes**8)


def test_hermite_functions():
    """The rows underflow at |t| = 35. The best polynomial above |t| touches it at Gauss's 4 nodes."""
    family = lt.Constraint(
        lambda t: [eval_hermite(k, t) * np.exp(-t * t / 2) for k in range(7)],
        lambda t: abs(t) * np.exp(-t * t / 2),
        WHOLE,
    )
    nodes, weights = roots_hermite(4)
    assert_solves(lt.solve(lt.Problem(np.eye(7)[0], family)), weights @ abs(nodes) / np.pi**0.5)


@settings(max_examples=6)
@given(seeds, st.sampled_from(["exchange", "newton"]))
def test_scarfs_bound_at_any_scale(random, method):
    mean = 10 ** random.uniform(-6, 8)
    problem, optimum = scarf(mean, mean * 10 ** random.uniform(-1.5, 0.5), mean * random.uniform(0.2, 3))
    assert_solves(lt.solve(problem, method), optimum)


@settings(max_examples=6)
@given(seeds)
def test_a_weight_on_the_rows_changes_nothing(random):
    """Weights that overflow or underflow, and units of x and of the cost far from 1."""
    rate, power, units, cost = (
        *random.uniform(-2, 2, 2),
        10 ** random.uniform(-6, 6, 3),
        10 ** random.uniform(-9, 9),
    )

    def w(t):
        return np.exp(rate * t) * (1 + t) ** power

    family = lt.Constraint(
        lambda t: [units[k] * w(t) * t**k for k in range(3)], lambda t: w(t) * t**0.5, HALF
    )
    result = lt.solve(lt.Problem(cost * units * [1, 1, 2], family))
    assert_solves(result, cost)
    assert np.isinf(result.dual.points[-1])


@settings(max_examples=20)
@given(seeds)
def test_bounds_hold_however_the_supremum_is_approached(random):
    scale, power, level = 10 ** random.uniform(-4, 6), 10 ** random.uniform(-1.5, 1), random.uniform(-2, 2)
    gaps = [
        lambda s: (1 + s) ** -power,
        lambda s: 1 / np.log(np.e + s) ** power,
        lambda s: 1 / np.log(np.e + np.log1p(s)),
        lambda s: np.exp(-(s**power)),
        lambda s: (1 + s) ** -power * (2 + np.sin(s)),
        lambda s: 1 + np.sin(s**power) * s / (1 + s),
        lambda s: np.sqrt(s * s + 1) - s,
    ]
    gap, rate = gaps[random.integers(len(gaps))], random.choice([0, 0, 1, -1]) / scale
    problem = least_x(lambda t: np.exp(rate * t), lambda t: np.exp(rate * t) * (level - gap(t / scale)), HALF)
    assert_encloses(lt.solve(problem), level, slip=1e-12)


@pytest.mark.parametrize("b", [np.sin, lambda t: np.sin(t) * t / (1 + t), lambda t: np.sin(np.log1p(t))])
def test_no_optimal_without_a_limit(b):
    result = lt.solve(least_x(one, b, HALF))
    assert result.status == "stalled" and "as t → inf could not be established" in result.message
    assert 0.99 < result.lower <= 1 and result.upper == INF
    assert lt.relax(least_x(one, b, HALF), [2]).status == "stalled"


def test_no_optimal_where_a_wave_is_too_fast_for_the_search():
    result = lt.solve(least_x(one, lambda t: np.sin(t) * 2e4 * t / (1e8 + t * t), HALF))
    assert result.status == "stalled" and result.lower < 1 < result.upper


def test_no_optimal_for_a_point_that_fails_past_the_overflow():
    family = lt.Constraint(lambda t: [1, np.exp(t)], lambda t: t / (1 + t), HALF)
    assert_encloses(lt.solve(lt.Problem([1, 0], family, [(None, None), (None, 0)])), 1)


@pytest.mark.parametrize(
    ("ratio", "optimum"),
    [
        (lambda t: t - 1000, INF),
        (lambda t: 1e-4 - (1 + t) ** -0.5, 1e-4),
        (lambda t: -1e-4 - np.log(3 + t) / (1 + t), -1e-4),
        (lambda t: 1e-3 - np.exp(-t / 200), 1e-3),
        (lambda t: t - np.floor(t), 1),
    ],
)
def test_a_ratio_that_falls_until_the_rows_underflow_need_not_fall_to_0(ratio, optimum):
    result = lt.solve(least_x(lambda t: np.exp(-t), lambda t: np.exp(-t) * ratio(t), HALF))
    assert result.lower <= optimum <= result.upper


def test_infeasible_at_infinity_and_unbounded():
    result = lt.solve(expectation([1, 1], lambda t: 1e-20 * t**1.5))
    assert result.status == "infeasible" and result.dual.points.tolist() == [INF]
    assert lt.solve(expectation([1, -1], 0)).status == "unbounded"
    assert lt.solve(expectation([0, 1], lambda t: -t * t), max_iterations=9).status != "unbounded"  # no ray


def test_the_other_tools_speak_of_t():
    problem = probability([1, 1, 5], (2, INF), HALF)
    assert problem.slack([0, 1, 2], [3, INF]).tolist() == [21, 2]
    lowest = lt.slack_minima(problem, [0, 0.5, -1e-3])
    assert INF in lowest.points
    assert (0, INF, 0) in lt.classify(problem, [0, 0.5, 0]).active
    assert lt.purify(problem, [2, 0, 1]).message.endswith("extreme point.")
    assert lt.relax(problem, [0, 0, -1]).status == "feasible"
    assert_solves(lt.run(problem, exchange(problem, start={0: [0, INF], 1: [2]})), 1 / 2)
    assert "needs a bounded index set" in lt.prove(lt.solve(problem)).message


def test_every_panel_reaches_infinity():
    result = lt.solve(expectation([1, 1, 2], np.sqrt), max_iterations=3)
    names = [name for name, (_, suits, _) in PANELS.items() if suits(result) and name != "matrix"]
    assert flipbook_of(result, names).panels_html().count(">∞<") == 2  # the slack and the weights


def test_fits_with_a_decaying_basis_or_weight():
    t = np.append(0, np.geomspace(1e-9, 1e9, 200_000))
    rational = lt.minimax(
        lambda t: np.exp(-t), HALF, basis=[lambda t, k=k: (1 + t / 3) ** -k for k in range(6)]
    )
    weighted = lt.minimax(np.sqrt, HALF, degree=8, weight=lambda t: np.exp(-t))
    for fit, errors in (
        (rational, np.exp(-t) - rational(t)),
        (weighted, np.exp(-t) * (t**0.5 - weighted(t))),
    ):
        assert fit.result.status == "optimal" and abs(errors).max() == pytest.approx(fit.error, rel=1e-6)
        peaks = np.sign(errors[abs(errors) > (1 - 1e-5) * fit.error])
        assert np.count_nonzero(np.diff(peaks)) >= len(fit.coefficients)  # it equioscillates
    assert sorted(lt.minimax(np.tanh, WHOLE, degree=0).result.dual.points) == [-INF, INF]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: lt.Box((0, 1), HALF), "only an Interval may be unbounded"),
        (lambda: least_x(one, lambda t: np.sqrt(5 - t), HALF), "is nan at t = 5"),
        (lambda: least_x(one, lambda t: np.sqrt(1e4 - t), HALF), "is nan at t = 100"),
        (lambda: lt.minimax(np.tanh, WHOLE, degree=2), "needs a weight that decays"),
        (lambda: lt.minimax(np.sqrt, HALF, basis=[1]), "grows without bound as t → inf"),
        (lambda: lt.minimax(np.tanh, HALF, degree=0, method="remez"), 'use method="exchange"'),
    ],
)
def test_what_cannot_be_done_is_refused(make, words):
    with pytest.raises(ValueError, match=words):
        make()


def test_a_verdict_says_how_far_out_the_rows_were_seen():
    result = lt.solve(least_x(np.exp, lambda t: t, HALF))
    assert_solves(result, 1 / np.e)
    assert float(re.search(r"seen as far as t = (\S+),", result.message)[1]) > 1e11
    assert "seen as far as t = 575," in lt.solve(least_x(math.exp, lambda t: t, HALF)).message
    assert "seen as far" not in lt.solve(least_x(np.exp, lambda t: t, (0, 9))).message


@pytest.mark.parametrize("b", [lambda t: t > 1e40, lambda t: np.minimum(np.maximum(t - 1e100, 0), 1)])
def test_an_entry_that_changes_only_beyond_the_survey_withholds_the_verdict(b):
    result = lt.solve(least_x(lambda t: 1, b, HALF))
    assert result.status == "stalled" and "rescale t" in result.message
    assert_encloses(result, 1)


def step_response(t):
    """Of a damped oscillator; its peak is at t = π."""
    return 1 - np.exp(-t / 5) * (np.cos(t) + np.sin(t) / 5)


def erlang(stages):
    return lambda t: 1 - np.exp(-t) * sum(t**k / math.factorial(k) for k in range(stages))


@pytest.mark.parametrize("length", [1e-5, 1, 70, 1e6])
def test_cancellation_near_zero_sets_no_scale_and_ends_no_ladder(length):
    overshoot = lt.solve(least_x(one, lambda t: step_response(t / length), HALF))
    assert_solves(overshoot, 1 + np.exp(-np.pi / 5))
    assert 0.1 < overshoot.problem.families[0].over.stretch.scale / length < 10

    def given_the_mean_square(b):
        family = lt.Constraint(lambda t: [1, t**2], lambda t: b(t / length), HALF)
        return lt.solve(lt.Problem([1, 4 * length**2], family))

    assert_solves(given_the_mean_square(lambda t: np.sqrt(1 + t**2) - 1), 5**0.5 - 1)  # concave in t²
    t = np.linspace(2, 10, 800_001)  # the mass lies at 0, and where the chord from 0 is steepest
    for stages in (4, 6):
        result = given_the_mean_square(erlang(stages))
        assert result.status == "optimal", result.message
        assert result.value == pytest.approx(4 * (erlang(stages)(t) / t**2).max(), rel=1e-8)


def test_a_weight_that_overflows_before_the_rows_settle_is_explained():
    basis = [lambda t, k=k: np.exp(-(t**2) / 2) / (1 + t / 3) ** k for k in (1, 2, 3)]
    with pytest.raises(ValueError, match=r"no limit as t → inf.*overflow.*weight w\(t\) is inf"):
        lt.minimax(lambda t: ndtr(-t), HALF, basis=basis, weight=lambda t: 1 / ndtr(-t))


@pytest.mark.parametrize(
    ("over", "advice"),
    [((0, None), "np.inf"), ((INF, 0), r"write \(0, inf\)"), ((INF, INF), "no finite number")],
)
def test_a_miswritten_half_line_is_explained(over, advice):
    with pytest.raises((TypeError, ValueError), match=advice):
        lt.Constraint(1, 0, over)
