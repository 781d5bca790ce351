"""Oracles, against closed forms and eigenvalues."""

import numpy as np
import pytest
from helpers import disk
from hypothesis import given, settings
from hypothesis import strategies as st
from test_scaling import assert_encloses, assert_solves

import lsip_teach as lt

seeds = st.integers(0, 2**32).map(np.random.default_rng)


def ball(centre=0.0, radius=1.0, matrix=None):
    """The set |matrix (x - centre)| <= radius. At the centre the formula is 0/0."""

    def find(x):
        shape = np.eye(len(x)) if matrix is None else matrix
        u = shape @ (x - centre)
        a = -u @ shape / np.linalg.norm(u)
        return a, np.sum(a * centre) - radius

    return lt.Oracle(find)


def semidefinite(constant, *matrices):
    """The constraint that constant + Σ x[k] matrices[k] has no negative eigenvalue."""

    def find(x):
        v = np.linalg.eigh(constant + np.tensordot(x, matrices, 1))[1][:, 0]
        return np.array(matrices) @ v @ v, -v @ constant @ v

    return lt.Oracle(find)


def in_other_units(oracle, units, factor):
    def find(z):
        a, b = oracle.find(z * units)
        return factor * a * units, factor * b

    return lt.Oracle(find)


def ellipsoid_problem(rng, n):
    matrix, centre, c = rng.normal(size=(n, n)) + 3 * np.eye(n), *rng.normal(size=(2, n))
    return c, ball(centre, 1, matrix), c @ centre - np.linalg.norm(np.linalg.solve(matrix.T, c))


@settings(max_examples=5)
@given(seeds, st.integers(1, 4))
def test_ellipsoids_at_any_scale(rng, n):
    c, oracle, optimum = ellipsoid_problem(rng, n)
    units, (factor, cost) = 10.0 ** rng.integers(-12, 13, n), 10.0 ** rng.integers(-30, 31, 2)
    assert_solves(lt.solve(lt.Problem(c, [oracle])), optimum)
    scaled = lt.Problem(cost * c * units, [in_other_units(oracle, units, factor)])
    assert_solves(lt.solve(scaled), cost * optimum)


@settings(max_examples=5)
@given(seeds)
def test_a_ball_around_zero_beside_a_family_at_any_scale(rng):
    units, (factor, cost), other = (
        10.0 ** rng.integers(-12, 13, 2),
        10.0 ** rng.integers(-30, 31, 2),
        disk(1.0),
    )
    scaled = lt.Constraint(lambda t: np.transpose(other.a(t)) * units, other.b, other.over)
    problem = lt.Problem(cost * units * [1, 4], [in_other_units(ball(), units, factor), scaled])
    assert_solves(lt.solve(problem), cost * (0.5 - 4 * np.sqrt(0.75)))


def test_a_ball_in_ten_variables_has_a_measure_on_its_own_rows():
    c = np.cos(np.arange(10))
    result = lt.solve(lt.Problem(c, [ball()]))
    assert_solves(result, -np.linalg.norm(c))
    assert np.linalg.norm(result.x) <= 1 + 1e-14
    rows = result.dual.support
    assert np.linalg.norm(rows.a, axis=1) == pytest.approx(1) and (rows.b == -1).all()
    assert result.dual.weights @ rows.a == pytest.approx(c, abs=1e-13)
    assert "trusts the oracle" in result.message and result.steps[-1].note == result.message


def test_theta_of_the_five_cycle():
    edges = [np.outer(np.eye(5)[k], np.eye(5)[k - 1]) for k in range(5)]
    oracle = semidefinite(-np.ones((5, 5)), np.eye(5), *(edge + edge.T for edge in edges))
    assert_solves(lt.solve(lt.Problem(np.eye(6)[0], [oracle])), np.sqrt(5))


@settings(max_examples=3)
@given(seeds)
def test_the_least_eigenvalue_from_matrices_of_trace_one(rng):
    cost = rng.normal(size=(3, 3))
    cost += cost.T
    entries = [np.outer(np.eye(3)[i], np.eye(3)[j]) for i, j in zip(*np.triu_indices(3), strict=True)]
    entries = np.array([np.maximum(each, each.T) for each in entries])
    oracle, traces = semidefinite(np.zeros((3, 3)), *entries), np.trace(entries, axis1=1, axis2=2)
    result = lt.solve(lt.Problem(np.tensordot(entries, cost), [oracle], A_eq=[traces], b_eq=[1]))
    assert_solves(result, np.linalg.eigvalsh(cost)[0])


@pytest.mark.parametrize(
    ("others", "rows", "optimum"),
    [
        ([disk(1.0)], {}, 0.5 - np.sqrt(0.75) * 4),
        ([ball(np.array([1.0, 0]))], {}, 0.5 - np.sqrt(0.75) * 4),
        ([], {"bounds": [(0.6, None), (None, None)]}, 0.6 - 3.2),
        ([], {"A_ub": [[-1, 0]], "b_ub": [-0.6]}, 0.6 - 3.2),
        ([], {"A_eq": [[1, 0]], "b_eq": [0.6]}, 0.6 - 3.2),
        ([], {"A_eq": np.eye(2), "b_eq": [0.6, 0.5]}, 2.6),
    ],
)
def test_beside_other_constraints(others, rows, optimum):
    assert_solves(lt.solve(lt.Problem([1, 4], [ball(), *others], **rows)), optimum)


def test_beside_a_half_line():
    below_exp = lt.Constraint(lambda t: [1, t], np.exp, (0, np.inf), sense="<=")  # any tangent line, or lower
    result = lt.solve(lt.Problem([-1, -1], [ball(np.array([0, np.e - 1])), below_exp]))
    assert_solves(result, -np.e)  # the tangent at t = 1 is e·t, which lies in the ball


def test_it_is_asked_only_within_the_bounds():
    def under_log(x):
        assert 0.1 <= x[0] <= 50
        return [1 / x[0], -1], 1 - np.log(x[0])

    assert_solves(
        lt.solve(lt.Problem([0.2, -1], [lt.Oracle(under_log)], [(0.1, 50), (None, None)])), 1 - np.log(5)
    )


@pytest.mark.parametrize("limit", [3, 10, 30, None])
def test_bounds_hold_if_the_oracle_returns_just_some_violated_row(limit):
    sizes = np.array([1, 30, 0.1])

    def radial(x):
        a, b = ball(matrix=np.diag(sizes)).find(x)
        return a / np.linalg.norm(a), b / np.linalg.norm(a)

    result = lt.solve(lt.Problem([1, 1, 1], [lt.Oracle(radial)]), max_iterations=limit)
    assert_encloses(result, -np.linalg.norm(1 / sizes))
    assert result.best is None or np.linalg.norm(sizes * result.best) <= 1 + 1e-13


CONE = lt.Oracle(lambda x: (np.append(-x[:-1] / np.linalg.norm(x[:-1]), 1), 0))
PARABOLA = lt.Oracle(lambda x: ([-2 * x[0], 1], -(x[0] ** 2)))
ABOVE_EXP = lt.Oracle(lambda x: ([-np.exp(x[0]), 1], np.exp(x[0]) * (1 - x[0])))
SWAP, FIRST, SECOND = np.eye(2)[::-1], np.diag([1.0, 0]), np.diag([0, 1.0])


@pytest.mark.parametrize(
    ("c", "oracle", "is_ray"),
    [
        ([1, 1, 1, 1.7], CONE, lambda d: np.linalg.norm(d[:-1]) <= d[-1]),
        ([1, -1], PARABOLA, lambda d: d[0] == 0),
        ([1, 0], ABOVE_EXP, lambda d: d[1] >= 0),
        ([1, -1], semidefinite(SWAP, FIRST, SECOND), lambda d: (d >= 0).all()),
    ],
)
def test_unbounded(c, oracle, is_ray):
    result = lt.solve(lt.Problem(c, [oracle]))
    assert result.status == "unbounded" and "trusts the oracle" in result.message
    assert result.ray @ c < 0 and is_ray(result.ray)


@pytest.mark.parametrize(
    "problem",
    [
        lt.Problem([0, 1], [ball(), ball(np.array([2.000001, 0]))]),
        lt.Problem([0, 1], [ball(), disk(1.5, 1.5)]),
        lt.Problem([0, 1, 1], [ball()], (0.6, None)),
        lt.Problem([0, 1, 1], [ball()], A_eq=[[1, 1, 1]], b_eq=[1.8]),
        lt.Problem([1], [semidefinite(-np.eye(2), FIRST - SECOND)]),
    ],
)
def test_infeasible(problem):
    result = lt.solve(problem)
    rows, weights = result.dual.support, result.dual.support_weights
    assert result.status == "infeasible" and "trusts the oracle" in result.message
    assert weights @ rows.b > 0 and weights @ rows.a == pytest.approx(0, abs=1e-13)


@settings(max_examples=6)
@given(seeds)
def test_scaling_keeps_a_problem_infeasible_or_unbounded(rng):
    units, (factor, cost) = 10.0 ** rng.integers(-12, 13, 3), 10.0 ** rng.integers(-30, 31, 2)
    cases = {"unbounded": [CONE], "infeasible": [ball(), ball(np.array([1.5, 1.5, 0]))]}
    for status, oracles in cases.items():
        scaled = [in_other_units(oracle, units, factor) for oracle in oracles]
        assert lt.solve(lt.Problem(cost * units, scaled)).status == status


@pytest.mark.parametrize(
    ("c", "oracle", "optimum"),
    [
        ([1, 0], PARABOLA, -np.inf),  # along a curve only
        ([1, 1e-9], PARABOLA, -0.25e9),
        ([1, 0], semidefinite(SWAP, FIRST, SECOND), 0),  # not attained
        ([1], semidefinite(SWAP, FIRST), np.inf),  # though every finite part is feasible
    ],
)
def test_without_a_certificate_the_bounds_still_hold(c, oracle, optimum):
    result = lt.solve(lt.Problem(c, [oracle]), max_iterations=120)
    assert result.status in ("stalled", "iteration_limit")
    assert result.lower <= optimum <= result.upper


@pytest.mark.parametrize(
    ("find", "message"),
    [
        (lambda x: None, "returned None. It must return a pair"),
        (lambda x: (x, 1, 2), "must return a pair"),
        (lambda x: ([1, 2, 3], 1), r"a = \[1, 2, 3\], but a must be 2 real"),
        (lambda x: ([1, 1j], 1), "a must be 2 real"),
        (lambda x: (["1", "2"], 1), "a must be 2 real"),
        (lambda x: (x, x), "b must be one real number"),
        (lambda x: ([1, np.nan], 1), "a must be finite"),
        (lambda x: (x, np.inf), "b must be finite"),
        (lambda x: x[5], "failed: IndexError"),
        (lambda x: ball().find(x) if x @ x > 1 - 1e-3 else None, "also if x is feasible"),
        (lambda x: (x / np.linalg.norm(x), -1), "check the signs"),
    ],
)
def test_a_malformed_answer_is_named(find, message):
    with pytest.raises(ValueError, match=rf"oracle of family 1 \(mine\), asked about x = .*{message}"):
        lt.solve(lt.Problem([1, 1], [disk(radius=9), lt.Oracle(find, "mine")]))


def test_an_oracle_may_change_its_argument_and_reuse_its_answer():
    answer = np.zeros(2)

    def find(x):
        x /= -np.linalg.norm(x)
        answer[:] = x
        return answer, -1

    assert_solves(lt.solve(lt.Problem([3, 4], [lt.Oracle(find)])), -5)


def test_what_cannot_take_an_oracle_names_what_can():
    problem = lt.Problem([1, 1], [ball()])
    others = [lambda m=m: lt.solve(problem, m) for m in lt.solving.METHODS if m not in ("exchange", "newton")]
    for attempt in [*others, lambda: lt.relax(problem, [3, 4]), lambda: lt.classify(problem, [0, 1])]:
        with pytest.raises(ValueError, match=r'is an Oracle.*method="exchange"'):
            attempt()
    assert_solves(lt.solve(problem, "newton"), -np.sqrt(2))  # by exchange
    proof = lt.solve(problem, prove=True).proof
    assert proof.status == "undecided" and "is an Oracle" in proof.message
    with pytest.raises(TypeError, match="needs a function"):
        lt.Oracle([1, 2])


@pytest.mark.parametrize(
    "find", [lambda x: (-2 * x, -x @ x), lambda x: (-x / (x @ x) ** 0.5, -((x @ x) ** 0.5) / 2)]
)
def test_the_bounds_stay_true_as_x_shrinks_towards_underflow(find):
    """Both allow x = 0 alone, and each cut only halves x."""
    result = lt.solve(lt.Problem([2], [lt.Oracle(find)]))
    assert result.lower <= 0 <= result.upper and result.iterations < 250


def test_an_optimum_of_0_is_reached_to_rounding():
    above_a_parabola = lt.Oracle(lambda x: ([1, -2 * x[1]], -(x[1] ** 2)))
    result = lt.solve(lt.Problem([1, 0], [above_a_parabola]))
    assert result.status == "optimal" and result.lower <= 0 <= result.upper < 1e-14


STEEP_AT_ZERO = {  # f, its slope, and the least c·x + f(x)
    "log": (lambda x: -np.log(x), lambda x: -1 / x, lambda c: 1 + np.log(c)),
    "reciprocal": (lambda x: 1 / x, lambda x: -1 / x**2, lambda c: 2 * c**0.5),
    "root": (lambda x: -np.sqrt(x), lambda x: -0.5 / np.sqrt(x), lambda c: -0.25 / c),
}


@pytest.mark.parametrize("name", STEEP_AT_ZERO)
@pytest.mark.parametrize("low", [0, 1e-12])
@pytest.mark.parametrize("cost", [0.01, 100])
def test_a_tangent_that_is_vertical_on_a_bound(name, low, cost):
    f, slope, least = STEEP_AT_ZERO[name]
    tangents = lt.Oracle(lambda x: ([-slope(x[0]), 1], f(x[0]) - slope(x[0]) * x[0]))
    assert_solves(lt.solve(lt.Problem([cost, 1], tangents, [(low, None), (None, None)])), least(cost))


@pytest.mark.parametrize("cost", [1, 1e4])
def test_the_geometric_mean(cost):
    cone = lt.Oracle(lambda x: ([np.sqrt(x[1] / x[0]) / 2, np.sqrt(x[0] / x[1]) / 2, -1], 0))
    assert_solves(lt.solve(lt.Problem([cost, 1, 0], cone, [(0, None), (0, None), (1, None)])), 2 * cost**0.5)


def test_a_budget_shared_by_logarithmic_utility():
    w = np.array([1.0, 2, 3])
    utility = lt.Oracle(lambda x: ([*w / x[:3], -1], w.sum() - w @ np.log(x[:3])))
    bounds = [(0, None)] * 3 + [(None, None)]
    problem = lt.Problem([0, 0, 0, -1], utility, bounds, A_eq=[[1, 1, 1, 0]], b_eq=[1])
    assert_solves(lt.solve(problem), -w @ np.log(w / 6))


def test_a_steep_row_excuses_no_violation():
    tangents = lt.Oracle(lambda x: ([1 / x[0], 1], 1 - np.log(x[0])))
    result = lt.solve(lt.Problem([100, 1], tangents, [(1e-100, None), (None, None)]))
    assert_encloses(result, 1 + np.log(100))


def above_exponentials(length, shift):
    """The least y above cosh u, and the least y - 2u above exp u, where u = x/length - shift."""

    def tangents(f, slope):
        def find(x):
            u = x[0] / length - shift
            return [-slope(u) / length, 1], f(u) - slope(u) * x[0] / length

        return lt.Oracle(find)

    yield lt.Problem([0, 1], tangents(np.cosh, np.sinh)), 1
    bounds = [(-100 * length, 200 * length), (None, None)]
    yield lt.Problem([-2 / length, 1], tangents(np.exp, np.exp), bounds), 2 - 2 * (shift + np.log(2))


@pytest.mark.parametrize("length", [1e-4, 0.02, 1, 300])
def test_tangents_that_grow_exponentially(length):
    for problem, optimum in above_exponentials(length, shift=5):
        assert_solves(lt.solve(problem), optimum)


@pytest.mark.parametrize("length", [1e-4, 0.02, 1])
def test_the_bounds_hold_if_the_first_rows_mislead(length):
    for problem, optimum in above_exponentials(length, shift=60):
        result = lt.solve(problem, max_iterations=100)
        assert_encloses(result, optimum)
        assert result.status != "optimal" or result.value == pytest.approx(optimum)


def below_reciprocals(level, start=0.0, length=1.0):
    """The set Σ 1/u <= level, where u = (x - start)/length."""

    def find(x):
        u = (x - start) / length
        return (a := 1 / u**2 / length), 2 * np.sum(1 / u) + np.sum(a * start) - level

    return lt.Oracle(find)


@pytest.mark.parametrize("equation", [[0.3, -1.1, 1.7], [1.3, -0.7, 0.9], [2.7, -1.2, 1.8]])
@pytest.mark.parametrize("start", [0, 7.3])
def test_the_rounding_of_a_steep_row_excuses_no_violation(equation, start):
    u = np.array([0.3, 1.3, 5.4])
    c, oracle = 1 / u**2 + 10 * np.array(equation), below_reciprocals(np.sum(1 / u), start)
    problem = lt.Problem(c, oracle, (start, None), A_eq=[equation], b_eq=[equation @ (start + u)])
    assert_solves(lt.solve(problem), c @ (start + u))


@pytest.mark.parametrize(("start", "length"), [(0, 1e-7), (-15, 0.1), (0.01, 1e-3), (8e4, 1e4)])
def test_tangents_that_flatten_set_no_huge_size(start, length):
    problem = lt.Problem([1], below_reciprocals(1.5, start, length), (start, None))
    assert_solves(lt.solve(problem), start + length / 1.5)


def test_a_point_beyond_a_bound_shows_no_wrong_sign():
    problem = lt.Problem([1, 1], ball(np.array([1, 5]), 30), (0, None))
    lt.slack_minima(problem, [0, 5])
    assert len(lt.slack_minima(problem, [-100, 20])) == 1  # the oracle is asked about (0, 20)


@pytest.mark.parametrize(("length", "shift"), [(1, 60), (1e-4, 300), (-300, 35)])
def test_rows_that_turn_only_far_from_0(length, shift):
    def find(x):  # y is above exp(u - shift) - u
        e = np.exp((u := x[0] / length) - shift)
        return [(1 - e) / length, 1], e * (1 - u)

    assert_solves(lt.solve(lt.Problem([0, 1], lt.Oracle(find))), 1 - shift)


def test_sizes_that_are_far_too_small_make_no_ray():
    def find(x):  # y is above exp(x - 300) - x + |z|
        e = np.exp(x[0] - 300)
        return [1 - e, 1, -np.sign(x[2])], e * (1 - x[0])

    assert_encloses(lt.solve(lt.Problem([0, 1, 0], lt.Oracle(find)), max_iterations=20), -299)


def test_an_overflow_at_an_iterate_is_cut_off_from_nearer():
    problem = lt.Problem([-20, 1], ABOVE_EXP, [(None, 1e4), (None, None)])
    assert_solves(lt.solve(problem), 20 - 20 * np.log(20))
