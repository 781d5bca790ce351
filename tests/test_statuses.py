"""Every status is a checked claim: awkward problems get the right one, or none."""

import numpy as np
import pytest
from helpers import assert_certified, assert_feasible, combination, dense_rows, disk
from numpy import cos, exp, inf, pi, sin

import lsip_teach as lt
from lsip_teach import Constraint, Points, Problem
from lsip_teach import chebyshev_problem as approximate

FREE = (None, None)
CONE = Constraint(lambda t: [-cos(t), -sin(t), 1], -1, (0, 2 * pi))
HYPERBOLA = Constraint(lambda t: [t**2, (1 - t) ** 2], lambda t: 2 * t * (1 - t), (0, 1))  # x1·x2 >= 1
SPHERE = Constraint(lambda u, v: [sin(u) * cos(v), sin(u) * sin(v), cos(u)], -1, [(0, pi), (0, 2 * pi)])
ABS_10 = 2.7845118554e-2


def above(b, over):
    return Problem([1], [Constraint([1], b, over)])


def one_variable(a, b):
    return Problem([1], [Constraint(a, b, (0, 1))])


def powers(count):
    return [lambda t, k=k: t**k for k in range(count)]


OPTIMAL = {
    "optimum zero": (lambda: Problem([0.6, 0.8], [disk(0.6, 0.8)]), 0),
    "far away": (lambda: Problem([0.6, 0.8], [disk(1e6)]), 6e5 - 1),
    "tiny": (lambda: Problem([0.6, 0.8], [disk(radius=1e-9)]), -1e-9),
    "one point": (lambda: Problem([0.6, 0.8], [disk(1, 2, radius=0)]), 2.2),
    "two disks": (lambda: Problem([0, 1], [disk(-0.6), disk(0.6)]), -0.8),
    "barely bounded": (lambda: Problem([0.6, 0.8, 1 + 1e-8], [CONE]), -1 - 1e-8),
    "a ray of optima": (lambda: Problem([0.6, 0.8, 1], [CONE]), -1),
    "row vanishes inexactly": (lambda: one_variable(lambda t: [1 - t], lambda t: sin(pi * t)), pi),
    "cancellation in b": (lambda: one_variable(lambda t: [t**2], lambda t: exp(t) - 1 - t), np.e - 2),
    "rows of all sizes": (
        lambda: Problem(
            [1, 1 / 2, 1 / 3],
            [
                Constraint(
                    lambda t: [exp(40 * t) * t**k for k in range(3)],
                    lambda t: np.tan(t) * exp(40 * t),
                    (0, 1),
                )
            ],
        ),
        0.649042093297,
    ),
    "an equation": (
        lambda: Problem([0, 1], [disk(), Constraint(lambda s: [s, 0], lambda s: 0.6 * s, Points([-1, 1]))]),
        -0.8,
    ),
    "fixed variable": (lambda: Problem([0, 1], [disk()], [(0.6, 0.6), FREE]), -0.8),
    "at the origin": (lambda: Problem([0.3, 0.7], [disk(0.1, 0.3)], (0, None)), 0),
    "apex of a cone": (
        lambda: Problem([0.3, 0.1, 1], [Constraint(CONE.a, 0, CONE.over), Constraint([1, 1, 1], -3, (0, 1))]),
        0,
    ),
    "no objective": (lambda: Problem([0, 0], [disk(3)]), 0),
    "only bounds matter": (lambda: Problem([1, 1], [Constraint([0, 0], -1, (0, 1))], (2, 3)), 4),
    "huge idle bounds": (lambda: Problem([0.6, 0.8], [disk()], (-1e30, 1e30)), -1),
    "huge active bound": (
        lambda: Problem([-1, 0], [Constraint(lambda t: [1, t], sin, (0, 1))], (-1e9, 1e9)),
        -1e9,
    ),
    "scaled up": (lambda: approximate(lambda t: 1e12 * abs(t), (-1, 1), 10), 1e12 * ABS_10),
    "scaled down": (lambda: approximate(lambda t: 1e-12 * abs(t), (-1, 1), 10), 1e-12 * ABS_10),
    "far interval": (lambda: approximate(lambda t: abs(t - 1e6), (1e6 - 1, 1e6 + 1), 10), ABS_10),
    "jump": (lambda: approximate(lambda t: np.where(t > 0.3, 1.0, -1.0), (-1, 1), 6), 1),
    "exact fit": (lambda: approximate(lambda t: t**3, (-1, 1), 5), 0),
    "monomials": (lambda: approximate(abs, (-1, 1), basis=powers(11)), ABS_10),
    "dependent basis": (
        lambda: approximate(np.square, (0, 1), basis=[1, lambda t: t, lambda t: 1 - t]),
        1 / 8,
    ),
    "weight with zeros": (
        lambda: approximate(lambda t: t**3, (-1, 1), 2, weight=lambda t: np.sqrt(1 - t**2)),
        1 / 8,
    ),
    "data": (lambda: approximate(np.square, Points(np.linspace(0, 1, 1001)), 1), 1 / 8),
    "union": (lambda: above(lambda t: -abs(t - 1.4), lt.Union((0, 1), (2, 3), Points([1.2]))), -0.2),
    "ball": (lambda: Problem([1, 2, 2], [SPHERE]), -3),
    "slanted ridge": (
        lambda: above(lambda u, v: 1 - abs(u - 0.7 * v - 0.1) - (v - 0.3) ** 2, [(0, 1)] * 2),
        1,
    ),
    "three coordinates": (lambda: above(lambda u, v, w: u * (1 - u) * sin(3 * v) * w, [(0, 1)] * 3), 1 / 4),
    "families of two dimensions": (
        lambda: Problem([1, 2, 2], [SPHERE, Constraint(lambda t: [0, 0, 1], lambda t: -t, (0, 1))]),
        -(5**0.5),
    ),
}
INFEASIBLE = {
    "disks apart": lambda: Problem([0, 1], [disk(-1), disk(1.001)]),
    "disks barely apart": lambda: Problem([0, 1], [disk(-0.6, -0.8), disk(0.6, 0.8, 1 - 1e-9)]),
    "bounds miss the disk": lambda: Problem([0, 1], [disk()], (0.71, None)),
    "zero row": lambda: Problem([0, 1], [Constraint([0, 0], 1, (0, 1))]),
    "with an improving ray": lambda: Problem(
        [0, -1], [Constraint(lambda t: [t, 0], lambda t: 0.1 - (t**2 - 0.1) ** 2, (-1, 1))]
    ),
}
UNBOUNDED = {
    "ray": lambda: Problem([-1, 0], [Constraint(lambda t: [1, t], sin, (0, 1))]),
    "cone": lambda: Problem([1, 0.5, -0.6], [CONE]),
    "faint slope": lambda: Problem([0.6, 0.8, 1 - 1e-8], [CONE]),
    "unseen variable": lambda: Problem([1, 1], [Constraint([1, 0], sin, (0, 1))]),
}
# No finite certificate exists for these, or none that doubles can express.
UNPROVABLE = {
    "shifted gap": (
        lambda: Problem(
            [1, 0], [Constraint(lambda t: [t - 0.3, (t - 0.3) ** 2], 0, (0.3, 1))], [(-1, None), FREE]
        ),
        0,
    ),
    "no dual": (lambda: Problem([1, 0], [Constraint(lambda t: [t, t**3], lambda t: t**3, (0, 1))]), 0),
    "tangent disks": (lambda: Problem([0, 1], [disk(-1), disk(1)]), 0),
    "weakly infeasible": (lambda: one_variable(lambda t: [t**2], lambda t: t), inf),
    "weakly infeasible with a bound": (lambda: Problem([1, 0], [HYPERBOLA], [(None, 0), FREE]), inf),
    "unbounded along a parabola": (
        lambda: Problem(
            [1, 0],
            [Constraint(lambda t: [-2 * t * (1 - abs(t)), (1 - abs(t)) ** 2], lambda t: -(t**2), (-1, 1))],
        ),
        -inf,
    ),
    "not attained": (lambda: Problem([1, 0], [HYPERBOLA]), 0),
}


@pytest.mark.parametrize("name", OPTIMAL)
@pytest.mark.filterwarnings("error")
def test_optimal(name):
    build, optimum = OPTIMAL[name]
    result = lt.solve(build())
    assert_certified(result)
    assert result.value == pytest.approx(optimum, rel=1.1e-9, abs=0 if optimum else 1e-14)


@pytest.mark.parametrize("name", INFEASIBLE)
def test_infeasible_comes_with_a_contradiction(name):
    result = lt.solve(INFEASIBLE[name]())
    assert result.status == "infeasible" and result.value == inf and np.isnan(result.x).all()
    total_a, total_b = combination(result.problem, result.dual)
    assert total_b > 1e4 * abs(total_a).max()


@pytest.mark.parametrize("name", UNBOUNDED)
def test_unbounded_comes_with_a_point_and_a_ray(name):
    result = lt.solve(UNBOUNDED[name]())
    assert result.status == "unbounded" and result.value == -inf
    assert_feasible(result.problem, result.x)
    assert result.problem.c @ result.ray < 0
    assert (dense_rows(result.problem)[0] @ result.ray).min() >= -1e-15


@pytest.mark.parametrize("name", UNPROVABLE)
def test_unprovable_stalls_with_true_bounds(name):
    build, optimum = UNPROVABLE[name]
    result = lt.solve(build())
    assert result.status == "stalled"
    assert result.lower <= optimum <= result.upper


@pytest.mark.parametrize("options", [{"start": []}, {"start": [1.0]}, {"x0": [50, -7]}, {"tol": 0}])
def test_any_start_leads_to_the_optimum(options):
    result = lt.solve(lt.catalog.disk(), **options)
    assert_certified(result)
    assert result.value == pytest.approx(-1, rel=1e-9)


def test_iteration_limit_keeps_true_bounds():
    result = lt.solve(lt.catalog.disk(), max_iterations=3)
    assert (result.status, result.iterations) == ("iteration_limit", 3)
    assert result.lower < -1 < result.upper
    assert result.violation == pytest.approx(np.linalg.norm(result.x) - 1)


def test_a_finer_search_sees_a_narrow_spike():
    def spike(t):
        return np.maximum(0, 1 - abs(t - 0.123456) / 1e-5)

    assert lt.solve(above(spike, lt.Interval(0, 1, samples=200_001))).value == pytest.approx(1)


@pytest.mark.parametrize("method", ["exchange", "simplex", "A1", "A3", "nested"])
@pytest.mark.parametrize("name", ["no-dual", "duality-gap"])
def test_no_method_finds_a_measure_that_does_not_exist(name, method):
    result = lt.solve(lt.catalog.problem(name), method)
    assert result.status != "optimal" and result.lower <= 0 <= result.upper
    assert "misses c" not in result.message
