"""Newton's method: all the digits of x where the problem is regular, and exchange where it is not."""

import math
from itertools import pairwise

import mpmath as mp
import numpy as np
import pytest
from helpers import assert_certified, disk
from hypothesis import example, given, settings
from hypothesis import strategies as st
from numpy.polynomial import Chebyshev
from numpy.polynomial.chebyshev import chebvander

import lsip_teach as lt

seeds = st.integers(0, 2**32).map(np.random.default_rng)


def assert_finds(problem, x, **options):
    result = lt.solve(problem, "newton", **options)
    assert result.status == "optimal", result.message
    assert result.x == pytest.approx(np.array(x, dtype=float), rel=0, abs=1e-11)
    return result


def retreats(result):
    return [step.note for step in result.steps if step.line == "retreat"]


def above(f, n, over=(-1, 1)):
    """The polynomial above f with the least integral over [-1, 1], in the Chebyshev basis."""
    c = [0 if k % 2 else 2 / (1 - k**2) for k in range(n)]
    return lt.Problem(c, [lt.Constraint(lambda t: chebvander(t, n - 1), f, over)])


@mp.workdps(40)
def hermite(f, n):
    """Solve `above` for f with a positive nth derivative: touch f at the Radau or Lobatto nodes."""
    ends = [1] if n % 2 else [-1, 1]
    nodes = list(mp.gauss_quadrature((n - len(ends)) // 2, "jacobi", 1, len(ends) - 1)[0])
    rows = [[mp.chebyt(k, t) for k in range(n)] for t in ends + nodes]
    rows += [[k and k * mp.chebyu(k - 1, t) for k in range(n)] for t in nodes]
    return list(mp.lu_solve(rows, [*(f(mp.mpf(t)) for t in ends + nodes), *(mp.diff(f, t) for t in nodes)]))


@settings(max_examples=12)
@given(st.integers(3, 21), st.floats(1.05, 1.3))
def test_one_sided_approximation(n, pole):
    result = assert_finds(above(lambda t: 1 / (pole - t), n), hermite(lambda t: 1 / (pole - t), n))
    assert_certified(result)
    assert len(result.dual) == n // 2 + 1


@pytest.mark.parametrize("tol", [1e-2, 1e-9, 0])
def test_the_tolerance_on_the_value_does_not_cut_x_short(tol):
    assert_finds(above(np.exp, 9), hermite(mp.exp, 9), tol=tol)


def test_functions_of_scalars_that_fail_outside_the_interval():
    def b(t):
        assert 0 <= t <= 1
        return math.tan(t)

    problem = lt.Problem([1, 1 / 2, 1 / 3], [lt.Constraint(lambda t: [1, t, t * t], b, (0, 1))])
    assert_finds(problem, (0.0890963330223209, 0.423051778380855, 1.0452596132517263))


def test_the_measure_is_gauss_quadrature():
    result = lt.solve(above(lambda t: -np.exp(3 * t), 10), "newton")
    nodes, weights = np.polynomial.legendre.leggauss(5)
    assert result.dual.points == pytest.approx(nodes, abs=1e-13)
    assert result.dual.weights == pytest.approx(weights, abs=1e-13)


def test_convergence_is_quadratic():
    result = lt.solve(lt.Problem([0.3, 1], [disk()]), "newton", start=np.linspace(0, 6, 11))
    residuals = [step.numbers["residual"] for step in result.steps if step.line in ("guess", "newton")]
    assert len(residuals) >= 4 and residuals[-1] < 1e-14
    assert all(new < max(10 * old**2, 1e-14) for old, new in pairwise(residuals))


@pytest.mark.parametrize("place", [0.5, 1e-3, 1e-6, 1 - 1e-8])
@pytest.mark.parametrize("shift", [0, 1000])
def test_a_contact_near_an_end_or_far_from_zero(place, shift):
    tangent = lt.Constraint(lambda t: [1, t - shift], lambda t: -np.exp(t - shift), (shift, shift + 1))
    assert_finds(lt.Problem([1, place], [tangent]), -np.exp(place) * np.array([1 - place, 1]))


@given(seeds)
def test_ellipses(rng):
    matrix, centre, c = rng.normal(size=(2, 2)) + 3 * np.eye(2), rng.normal(size=2), rng.normal(size=2)

    def a(t):
        return np.column_stack([np.cos(t), np.sin(t)]) @ matrix

    normal = np.linalg.solve(matrix.T, c)
    x = centre - np.linalg.solve(matrix, normal / np.linalg.norm(normal))
    assert_finds(lt.Problem(c, [lt.Constraint(a, lambda t: a(t) @ centre - 1, (0, 2 * np.pi))]), x)


@pytest.mark.parametrize("angle", [0, 1e-7, -1e-4])
def test_a_contact_where_a_period_closes(angle):
    x = np.array([np.cos(angle), np.sin(angle)])
    assert_finds(lt.Problem(-x, [disk()]), x)


def test_families_bounds_and_lone_points():
    assert_finds(lt.Problem([0.1, 1], [disk(-0.6), disk(0.6), disk(radius=3)]), [0, -0.8])

    ball = lt.Constraint(
        lambda u, v: [np.cos(u) * np.cos(v), np.sin(u) * np.cos(v), np.sin(v)], -1, [(-3, 3), (-1.5, 1.5)]
    )
    lid = lt.Constraint([0, 0, 1], -0.28, lt.Points([0]))
    x = [-0.96 * 0.6, -0.96 * 0.8, -0.28]
    assert_finds(lt.Problem([3, 4, 9], [ball, lid]), x)
    result = assert_finds(lt.Problem([3, 4, 9], [ball], [(None, None), (-2, 2), (-0.28, 1)]), x)
    assert result.x[2] == -0.28 and result.dual.bound_weights[2] == pytest.approx(9 - 5 * 0.28 / 0.96)


@pytest.mark.parametrize("over", [lt.Union((-1, 0), (0, 1)), lt.Union((-1, 0.3), (0.2, 1), lt.Points([0.5]))])
def test_unions(over):
    assert_finds(above(np.exp, 4, over), hermite(mp.exp, 4))
    assert_finds(above(lambda t: -np.exp(t), 2, over), [-1, -1])


def tangent_plane(place):
    """Return a convex f that couples its variables, and the plane that touches it from below."""
    slant = np.array([0.8, -0.5, 0.3])[: len(place)]

    def f(*t):
        return np.exp(sum(k * each for k, each in zip(slant, t, strict=True))) + sum(each**2 for each in t)

    gradient = slant * np.exp(slant @ place) + 2 * place
    return f, np.append(f(*place) - gradient @ place, gradient)


@settings(max_examples=6)
@given(seeds, st.sampled_from([2, 2, 3]))
def test_a_contact_inside_a_box(rng, dimension):
    place = rng.uniform(0.02, 0.98, dimension)
    f, x = tangent_plane(place)
    below = lt.Constraint(lambda *t: [-1, *(-each for each in t)], lambda *t: -f(*t), [(0, 1)] * dimension)
    assert_finds(lt.Problem(-np.append(1, place), [below]), x)


@pytest.mark.parametrize("side", [(1, 2), (1, 1)])
def test_a_contact_on_a_face(side):
    line = lt.Constraint(lambda u, v: [1, u], lambda u, v: -np.exp(u * v) - v, [(0, 1), side])
    result = assert_finds(lt.Problem([1, 0.3], [line]), [-0.7 * np.exp(0.3) - 1, -np.exp(0.3)])
    assert result.dual.points == pytest.approx(np.array([[0.3, 1]]), abs=1e-13)


@mp.workdps(30)
def test_contacts_at_corners_and_inside():
    result = lt.solve(lt.catalog.problem("entropic-3"), "newton")
    # By symmetry the contacts are three corners, and a point (s, s) that the moments determine.
    corners = [(0, 1), (1, 0), (1, 1)]
    moments = [1, mp.mpf(1) / 2, mp.mpf(1) / 3, mp.mpf(1) / 4]

    def misses(s, inner, side, top):
        sums = [inner + 2 * side + top, inner * s + side + top, inner * s**2 + side + top, inner * s**2 + top]
        return [each - moment for each, moment in zip(sums, moments, strict=True)]

    s = mp.findroot(misses, (0.4, 0.7, 0.1, 0.1))[0]
    rows = [[1, u, v, u * u, u * v, v * v] for u, v in [*corners, (s, s)]]
    rows += [[0, 1, 0, 2 * s, s, 0], [0, 0, 1, 0, s, 2 * s]]
    x = mp.lu_solve(rows, [mp.e, mp.e, mp.e**2, mp.exp(2 * s**2), *[2 * s * mp.exp(2 * s**2)] * 2])
    assert result.x == pytest.approx(np.array(list(x), dtype=float), rel=0, abs=1e-11)


@pytest.mark.parametrize("degree", [1, 4, 9, 30])
def test_fits(degree):
    power = Chebyshev([0, 1]) ** (degree + 1)  # its best fit drops the last term
    result = assert_finds(lt.chebyshev_problem(power, (-1, 1), degree), [2.0**-degree, *power.coef[:-1]])
    assert degree == 30 or not retreats(result)


def test_a_fit_with_fewer_contacts_than_variables():
    fit = lt.minimax(lambda t: t**2, (0, 2), basis=[lambda t: t, np.exp], method="newton")

    def conditions(h, p, q, s, y):
        """The error is -h at s, where it is level, and h at 2; the weights there are y and 1 - y."""
        return [
            *(t**2 - p * t - q * mp.exp(t) - sign * h for t, sign in [(s, -1), (2, 1)]),
            2 * s - p - q * mp.exp(s),
            y * s - (1 - y) * 2,
            y * mp.exp(s) - (1 - y) * mp.exp(2),
        ]

    exact = np.array(list(mp.findroot(conditions, (0.54, 0.18, 0.42, 0.41, 0.8))), dtype=float)
    assert fit.result.x == pytest.approx(exact[:3], rel=0, abs=1e-11)


def least_x(b, over=(0, 1)):
    return lt.Problem([1], [lt.Constraint([1], b, over)])


def ring(u, v):
    return 1 - (u**2 + v**2 - 0.3) ** 2


IRREGULAR = {
    "kink": (lambda: lt.chebyshev_problem(np.abs, (-1, 1), 2), 1 / 8, "kink"),
    "cusp": (lambda: least_x(lambda t: 1 - np.sqrt(abs(t - 0.3))), 1, "kink"),
    "flat": (lambda: least_x(lambda t: 1 - (t - 0.3) ** 4), 1, "flat"),
    "curve": (lambda: least_x(ring, [(-1, 1), (-1, 0.9)]), 1, "flat"),
    "spare variable": (
        lambda: lt.Problem([1, 0.3, 0], [lt.Constraint(lambda t: [1, t, 0], np.sqrt, (0, 1))]),
        np.sqrt(0.3),
        "not unique",
    ),
    "points": (lambda: least_x(np.sin, lt.Points(np.linspace(0, 3, 1001))), np.sin(524 * 3 / 1000), "lacks"),
}


@pytest.mark.parametrize("name", IRREGULAR)
def test_without_the_structure_it_says_why_and_goes_on_by_exchange(name):
    build, optimum, reason = IRREGULAR[name]
    result = lt.solve(build(), "newton")
    assert result.status == "optimal"
    assert result.value == pytest.approx(optimum, rel=2e-9)
    assert any(reason in note and "exchange" in note for note in retreats(result))


def test_a_wrong_guess_is_found_out():
    def two_hills(t):
        return np.maximum(1 - 50 * (t - 0.2) ** 2, 1.1 - 50 * (t - 0.8) ** 2)

    result = assert_finds(least_x(two_hills), [1.1], start=[0.25, 0.6])
    check = next(step for step in result.steps if step.line == "check")
    assert check.x == pytest.approx([1]) and check.chosen.points == pytest.approx([0.8])
    assert "lacks" in retreats(result)[0]


@settings(max_examples=10)
@given(seeds)
@example(np.random.default_rng(215))  # the search ends a few floats short of t = 1
def test_any_start_leads_to_the_same_x(rng):
    start = rng.uniform(-1, 1, rng.integers(0, 12))
    assert_finds(above(lambda t: np.exp(3 * t), 5), hermite(lambda t: mp.exp(3 * t), 5), start=start)


def test_other_verdicts_are_those_of_the_exchange_method():
    line = lt.Constraint(lambda t: [1, t], np.sin, (0, 1))
    assert lt.solve(lt.Problem([1, 1], [disk(), disk(2.001)]), "newton").status == "infeasible"
    assert lt.solve(lt.Problem([1, 2], [line]), "newton").status == "unbounded"
    assert lt.solve(lt.Problem([0, 0], [disk(3)]), "newton").status == "optimal"
    assert lt.solve(lt.catalog.problem("duality-gap"), "newton").status == "stalled"
    assert lt.solve(lt.catalog.problem("abs-10"), "newton", max_iterations=1).status == "iteration_limit"


def test_equations_and_finite_inequalities():
    ball = lt.Constraint(
        lambda u, v: [np.cos(u) * np.cos(v), np.sin(u) * np.cos(v), np.sin(v)],
        1,
        [(-3, 3), (-1.5, 1.5)],
        sense="<=",
    )
    x = [0.96 * 0.6, 0.96 * 0.8, 0.28]
    assert_finds(lt.Problem([-3, -4, -9], [ball], A_eq=[[0, 0, 1]], b_eq=[0.28]), x)
    assert_finds(lt.Problem([-3, -4, -9], [ball], A_ub=[[0, 0, 2]], b_ub=[0.56]), x)


def test_a_kink_is_no_trouble_where_the_interval_is_split():
    fit = lt.chebyshev_problem(np.abs, lt.Union((-1, 0), (0, 1)), 2)
    assert not retreats(assert_finds(fit, [1 / 8, 5 / 8, 0, 1 / 2]))


def test_an_oracle_or_a_complex_fit_is_left_to_exchange():
    def tangent(x):
        return -x / np.linalg.norm(x) if x.any() else [-1, 0], -1

    lowest = lt.solve(lt.Problem([3, 4], [lt.Oracle(tangent)]), "newton")
    centre = lt.minimax(lambda t: np.exp(1j * t), (-1, 1), basis=[1], method="newton").result
    for result, optimum in ((lowest, -5), (centre, np.sin(1))):
        assert result.status == "optimal" and "exchange" in retreats(result)[0]
        assert result.value == pytest.approx(optimum, rel=2e-9)
        assert lt.stepper(result)._repr_mimebundle_()


def test_a_finite_row_is_no_contact():
    above = lt.Constraint(lambda t: [1, t, t**2], np.exp, (0, 1))
    problem = lt.Problem([1, 1 / 2, 1 / 3], above, A_eq=[[1, 1, 1]], b_eq=[3], A_ub=[[0, 0, 1]], b_ub=[0.5])
    result = assert_finds(problem, [1, 1.5, 0.5])
    assert any("1 contact, at t = 0." in step.note for step in result.steps)
