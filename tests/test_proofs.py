"""`prove` against closed forms and published values, and against needles that try to hide from it."""

import functools
import itertools
import math
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
from flint import ctx
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.polynomial import Chebyshev, Legendre, Polynomial
from scipy import special
from scipy.interpolate import CubicSpline

import lsip_teach as lt
from lsip_teach.checking import driver

SQUARE = [(0, 1), (0, 1)]


def above(b, over=(0, 1), **options):
    """The least number above b."""
    return lt.Problem([1], [lt.Constraint(1, b, over)], **options)


def spike(t, width=1e-9, at=0.4):
    return np.exp(-(((t - at) / width) ** 2))


def assert_encloses(proof, optimum, width=1e-8):
    assert proof.status == "proved", proof.message
    assert proof.lower <= optimum <= proof.upper
    assert proof.upper - proof.lower <= width * abs(optimum)


@pytest.mark.parametrize("name", sorted(set(lt.catalog.names()) - {"no-dual", "duality-gap"}))
def test_the_catalog_is_proved(name):
    optimum, proof = lt.catalog.entry(name).optimum, lt.prove(lt.solve(lt.catalog.problem(name)))
    assert proof.status == "proved"
    rounding = 4e-15  # of the coefficients, which is all the width of exp-10
    assert (
        0 <= proof.upper - proof.lower <= (1e-7 if name == "entropic-3" else 1e-8) * abs(optimum) + rounding
    )
    printed = 6e-8 if name in ("pt", "entropic-3") else 1e-9  # the reference's own digits
    assert proof.lower - printed * abs(optimum) <= optimum <= proof.upper + printed * abs(optimum)


@pytest.mark.parametrize("name", ["no-dual", "duality-gap"])
def test_without_a_dual_solution_the_bounds_are_still_true(name):
    proof = lt.prove(lt.solve(lt.catalog.problem(name)))
    assert proof.status != "proved" and proof.lower <= 0 <= proof.upper


def test_reemtsens_first_example_is_proved_on_the_whole_box():
    proof = lt.prove(lt.solve(lt.catalog.reemtsen.problem("4.1", 3)))
    assert proof.status == "proved" and proof.upper - proof.lower <= 1e-7 * proof.lower
    assert 3.47440e-3 < proof.lower < 3.48e-3  # a little above the optimum on his grid


@pytest.mark.parametrize(
    ("f", "over", "degree", "error"),
    [
        (np.abs, (-1, 1), 2, Fraction(1, 8)),
        (np.sqrt, (0, 1), 1, Fraction(1, 8)),
        (lambda t: np.sqrt(1 - t * t), (-1, 1), 2, Fraction(1, 8)),
        (lambda t: np.sqrt(t - t**2), (0, 1), 1, Fraction(1, 4)),
        (lambda t: np.sqrt(np.sin(t)), (0, 3), 0, Fraction(1, 2)),
        (lambda t: np.where(t >= 0, np.sqrt(t), 0), (-1, 4), 0, 1),
        (lambda t: np.sqrt((t - 0.1) ** 2), (0.1 - 1 / 64, 0.1), 0, Fraction(1, 128)),
        (lambda t: np.maximum(t, 0), (-1, 1), 2, Fraction(1, 16)),
        (lambda t: np.clip(t, -np.inf, 0), (-1, 1), 2, Fraction(1, 16)),
        (lambda t: (t > 0.3).astype(float), (0, 1), 2, Fraction(1, 2)),
        (lambda t: t**9, (-1, 1), 8, Fraction(1, 256)),
        (Chebyshev.basis(40), (-1, 1), 10, 1),
        (Legendre.basis(3), (-1, 1), 2, Fraction(5, 8)),
        (Polynomial([0, 0, 1], domain=[0, 2]), (0, 2), 1, Fraction(1, 2)),
        (np.poly1d([1, 0, 0]), (-1, 1), 1, Fraction(1, 2)),
        (np.sinc, (-1, 1), 1, Fraction(1, 2)),
        (lambda t: np.divide(1, t, out=np.ones_like(t), where=t > 1), (0, 2), 0, Fraction(1, 4)),
        (np.abs, lt.Union((-3, -2), (1, 2), lt.Points([5])), 0, 2),
        (np.square, lt.Points([-1, 0, 1]), 1, Fraction(1, 2)),
        ([0, 1, 3, 0], lt.Points([0, 1, 1, 2]), 1, Fraction(3, 2)),
        (lambda t1, t2: t1 * t2, SQUARE, 1, Fraction(1, 4)),
        (lambda t1, t2: abs(t1 - t2), SQUARE, 0, Fraction(1, 2)),
        (lambda t1, t2: t1**2 * t2, lt.Box((-1, 1), (2, 2)), 1, 1),
        (lambda t1, t2, t3: t1 * t2 * t3, [(-1, 1)] * 3, 2, 1),
    ],
)
def test_a_fit_is_enclosed(f, over, degree, error):
    fit = lt.minimax(f, over, degree)
    assert_encloses(proof := lt.prove(fit), error, 1e-7)
    assert proof.x[0] == proof.upper and np.array_equal(proof.x[1:], fit.coefficients)


def test_a_weight_and_a_listed_basis():
    fit = lt.minimax(lambda t: t, (1, 3), basis=[1], weight=lambda t: 1 / t)
    assert_encloses(lt.prove(fit), Fraction(1, 2))


def test_a_kink_across_the_square_needs_few_boxes():
    proof = lt.prove(lt.minimax(lambda t1, t2: abs(t1 - t2 + 0.1) * np.exp(t1), [(-1, 1)] * 2, 2))
    assert proof.status == "proved" and len(proof.boxes) < 2000


@pytest.mark.parametrize(
    "a",
    [
        lambda t: [1, t, t**2],
        lambda t: (np.ones_like(t), t, t * t),
        lambda t: np.array([1, t, t**2]),
        lambda t: np.vander(t, 3, increasing=True),
        lambda t: np.polynomial.polynomial.polyvander(t, 2),
        lambda t: np.column_stack([t**0, t, np.square(t)]),
        lambda t: np.power.outer(t, range(3)),
        lambda t: np.asarray(t)[..., None] ** np.arange(3),
        lambda t: np.stack([np.exp(0 * t), t, t**2], axis=-1) @ np.eye(3),
    ],
)
def test_every_way_of_writing_a_row(a):
    problem = lt.Problem([1, 1 / 2, 1 / 3], [lt.Constraint(a, np.tan, (0, 1))])
    assert_encloses(lt.prove(lt.solve(problem)), 0.6490420932966572)


def disk(sense=">="):
    sign = 1 if sense == "<=" else -1
    return lt.Constraint(lambda t: [sign * np.cos(t), sign * np.sin(t)], sign, (0, 7), sense=sense)


@pytest.mark.parametrize("method", ["exchange", "newton", "simplex", "entropic", "A3"])
def test_any_method_can_be_proved(method):
    assert_encloses(lt.prove(lt.solve(lt.Problem([3, 4], [disk()]), method)), -5)


@pytest.mark.parametrize(
    ("problem", "optimum"),
    [
        (lambda: lt.Problem([3, 4], [disk("<=")]), -5),
        (lambda: lt.Problem([1, 1], [disk()], [(-0.5, None), (-0.25, 9)]), -0.75),
        (
            lambda: lt.Problem([0, 5], [disk()], [(0.6, 0.6), (None, None)]),
            -5 * mp.sqrt(1 - mp.mpf(0.6) ** 2),
        ),
        (lambda: lt.Problem([0, 1], [disk()], A_ub=[[-4, 0]], b_ub=[-2]), -mp.sqrt(0.75)),
        (lambda: lt.Problem([0, 1], [disk()], A_eq=[[2, 0]], b_eq=[1]), -mp.sqrt(0.75)),
        (
            lambda: lt.Problem([0, 1], [disk(), lt.Constraint([0, 3], [-1, -2], lt.Points([0, 1]))]),
            -1 / mp.mpf(3),
        ),
        (lambda: lt.Problem([1, 0], [lt.Constraint(lambda t: [3, t], 1, (0, 1))]), Fraction(1, 3)),
        (lambda: lt.Problem([1], [lt.Constraint(np.exp, lambda t: t, (0, 300))]), mp.exp(-1)),
    ],
)
def test_families_bounds_and_finite_rows(problem, optimum):
    assert_encloses(lt.prove(lt.solve(problem())), optimum)


def test_an_equation_that_no_floats_meet_is_met_beside_x():
    proof = lt.prove(lt.solve(lt.Problem([0, 1], [disk()], A_eq=[[3, 0]], b_eq=[1])))
    assert_encloses(proof, -mp.sqrt(8) / 3)
    assert "beside" in proof.message and mp.hypot(*proof.x) <= 1


def test_equations_that_agree_only_to_rounding_have_no_upper_bound():
    proof = lt.prove(lt.solve(lt.Problem([0, 1], [disk()], A_eq=[[3, 0], [1, 0]], b_eq=[1, 1 / 3])))
    assert (proof.status, proof.upper) == ("undecided", np.inf) and "A_eq" in proof.message


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.floats(0.1, 6), st.integers(-40, 40), st.integers(-10, 10), st.floats(-30, 30))
def test_an_ellipse_is_enclosed_at_any_scale(angle, cost, length, rate):
    c, axis = 10.0**cost * np.array([np.cos(angle), np.sin(angle)]), 10.0**length
    rows = lt.Constraint(
        lambda t: [np.exp(rate * t) * np.cos(t) / axis, np.exp(rate * t) * np.sin(t)],
        lambda t: -np.exp(rate * t),
        (0, 7),
    )
    proof = lt.prove(lt.solve(lt.Problem(c / [axis, 1], [rows])))
    with mp.workdps(40):
        assert_encloses(proof, -mp.hypot(mp.mpf(c[0] / axis) * axis, c[1]))
        assert mp.hypot(mp.mpf(proof.x[0]) / axis, proof.x[1]) <= 1


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.floats(0, 1), st.floats(-1, 2)), min_size=1, max_size=5))
def test_no_measure_gives_a_false_lower_bound(atoms):
    result = lt.solve(lt.catalog.problem("tfi2"))
    points, weights = zip(*atoms, strict=True)
    claim = replace(result, dual=lt.Measure(result.problem.cuts(points), weights))
    assert lt.prove(claim).lower <= 0.6490420932966573


def test_an_atom_outside_the_index_set_proves_nothing():
    result = lt.solve(above(lambda t: t))
    beyond = lt.Measure(above(lambda t: t, (0, 2)).cuts([2]), [1])
    proof = lt.prove(replace(result, dual=beyond))
    assert (proof.status, proof.lower) == ("undecided", -np.inf) and "t = 2" in proof.message


def test_a_missed_spike_is_refuted_by_a_true_witness():
    result = lt.solve(above(spike))
    proof = lt.prove(result)
    assert (result.status, result.value, result.proof) == ("optimal", 0, None)
    assert (proof.status, proof.family, proof.upper) == ("refuted", 0, np.inf) and proof.lower <= 1
    assert spike(proof.witness) >= 0.5


def test_the_solution_on_a_grid_is_refuted():
    result = lt.solve(lt.catalog.problem("tfi2"), "nested", initial=5, refine=(2,))
    proof = lt.prove(result)
    assert proof.status == "refuted" and result.problem.slack(result.x, proof.witness)[0] < 0
    assert result.value - 1e-12 < proof.lower < 0.6490420932966572


@pytest.mark.parametrize(
    ("b", "over"),
    [
        *((functools.partial(spike, width=width), (0, 1)) for width in (1e-9, 1e-13, 1e-16, 1e-40)),
        (lambda t: np.maximum(0, 1 - abs(t - 0.4) * 1e14), (0, 1)),
        (lambda t: 1 / np.cosh((t - 0.4) * 1e10), (0, 1)),
        (lambda t: np.where(t == 0.4, 1, 0), (0, 1)),
        (lambda t: 1.0 * np.isclose(t, 0.4, 0, 1e-9), (0, 1)),
        (lambda t: ((t > 0.4) & (t < 0.4 + 1e-12)) * 1.0, (0, 1)),
        (lambda t: np.exp(-(((t - 1e-60) / 1e-70) ** 2)), (-1, 1)),
        (lambda t: (spike(t) + 2 * spike(t, at=0.5) + 4 * spike(t, at=0.3)) / 4, (0, 1)),
        (spike, lt.Union((-2, -1), (0, 1), lt.Points([7]))),
        (lambda t1, t2: spike(t1) * spike(t2 - 0.3), SQUARE),
        (lambda t1, t2: spike(t1, 1e-20) * np.sin(3 * t2), SQUARE),
        (lambda t1, t2: spike(t1 - t2 + 0.123), SQUARE),
    ],
)
def test_solving_on_finds_the_top_of_a_needle(b, over):
    result = lt.solve(above(b, over), prove=True)
    assert result.status == "optimal" and result.value == pytest.approx(1, rel=1e-8)
    assert_encloses(result.proof, 1, 1e-7)
    assert len(result.steps) == len(result.progress) and all(
        each.upper >= 1 - 1e-8 for each in result.progress
    )
    assert any("A proof finds" in step.note for step in result.steps)


@pytest.mark.parametrize("shift", [0.1, 0.15, 0.3])
def test_a_needle_with_noisy_flanks_gets_true_bounds(shift):
    """Rounding t + shift moves the flanks by 1e-8, which is more than tol, so the run may stall."""
    result = lt.solve(above(lambda t: spike(t + shift)), prove=True)
    assert 1 - 1e-5 < result.lower <= 1 <= result.upper < 1 + 1e-5
    assert_encloses(result.proof, 1, 1e-5)


@pytest.mark.parametrize("method", ["exchange", "remez"])
def test_a_fit_solves_on_too(method):
    fit = lt.minimax(lambda t: t + spike(t), (0, 1), 1, prove=True, method=method)
    assert fit.error == pytest.approx(0.5) and fit.proof is fit.result.proof and "proved" in repr(fit)
    assert_encloses(fit.proof, 0.5, 1e-7)
    assert lt.prove(fit).status == "proved"


def test_a_witness_can_show_that_nothing_is_feasible():
    result = lt.solve(above(spike, bounds=(0, 0.5)), prove=True)
    assert (result.status, result.proof.status) == ("infeasible", "undecided")


def test_a_needle_between_two_floats_is_never_missed():
    proof = lt.solve(above(lambda t: np.exp(-(((3 * t - 1) / 1e-20) ** 2))), prove=True).proof
    assert proof.status == "undecided" and proof.lower <= 1 <= proof.upper and "0.33333" in proof.message


def swallowed(t):
    try:
        return math.exp(-(((t - 0.4) / 1e-9) ** 2))
    except Exception:
        return 0 * t


def swallowed_attribute(t):
    try:
        return spike(t) * (not t.is_integer())
    except AttributeError:
        return 0 * t


def masked(t):
    values = np.zeros_like(np.atleast_1d(t))
    values[abs(np.atleast_1d(t) - 0.4) < 1e-9] = 1
    return values


def filled(t):
    values = np.zeros(np.shape(t))
    values += spike(t)
    return values


def matched(t):
    match t:
        case float():
            return spike(t)
    return 0 * t


HIDDEN = {
    "match": (matched, "type"),
    "result_type": (lambda t: spike(t) * (np.result_type(np.asarray(t)).kind == "f"), "type"),
    "math.exp": (lambda t: math.exp(-(((t - 0.4) / 1e-9) ** 2)), "float"),
    "float": (lambda t: spike(float(t)), "float"),
    "int": (lambda t: int(1.5 * spike(t)), "float"),
    "round": (lambda t: round(t, 9) == 0.4, "float"),
    "asarray": (lambda t: spike(np.asarray(t, dtype=float)), "float"),
    "astype": (lambda t: spike(np.asarray(t).astype(float)), "float"),
    "float64": (lambda t: spike(np.float64(t)), "float"),
    "text": (lambda t: str(t) == "0.4", "float"),
    "lookup": (lambda t: {0.4: 1}.get(t, 0), "float"),
    "cache": (functools.cache(lambda t: spike(t)), "float"),
    "float array": (filled, "float"),
    "if": (lambda t: 1 if abs(t - 0.4) < 1e-9 else 0, "branches"),
    "equal": (lambda t: 1 if t == 0.4 else 0, "branches"),
    "in": (lambda t: t in [0.4], "branches"),
    "max": (lambda t: max(0, 1 - 1e9 * abs(t - 0.4)), "branches"),
    "any": (lambda t: 1.0 * bool(np.any(abs(t - 0.4) < 1e-9)), "branches"),
    "array_equal": (lambda t: 1.0 * np.array_equal(t, t * 0 + 0.4), "cannot follow"),
    "mask": (masked, "cannot follow"),
    "piecewise": (lambda t: np.piecewise(t, [abs(t - 0.4) < 1e-9], [1, 0]), "cannot follow"),
    "vectorize": (np.vectorize(lambda t: math.exp(-(((t - 0.4) / 1e-9) ** 2))), "cannot follow"),
    "interp": (lambda t: np.interp(t, [0.4 - 1e-9, 0.4, 0.4 + 1e-9], [0, 1, 0]), "cannot follow"),
    "spline": (lambda t: spike(CubicSpline([0, 1], [0, 1])(t)), "cannot follow"),
    "scipy": (lambda t: special.j0(spike(t) - 1) - special.j0(1), "j0"),
    "complex": (lambda t: abs(1j * spike(t)), "complex"),
    "truths": (lambda t: 1.0 * ((t > 0.4) + (t < 0.4)), "truth values"),
    "caught": (swallowed, "float"),
    "caught attribute": (swallowed_attribute, "is_integer"),
    "isinstance": (lambda t: spike(t) if isinstance(t, float) else 0 * t, "type"),
    "type": (lambda t: spike(t) if type(t) in (float, np.ndarray) else 0 * t, "type"),
    "isscalar": (lambda t: spike(t) if np.isscalar(t) else 0 * t, "type"),
    "dtype": (lambda t: spike(t) if np.asarray(t).dtype == float else 0 * t, "type"),
}


@pytest.mark.parametrize("name", HIDDEN)
def test_what_could_hide_a_needle_leaves_the_proof_undecided(name):
    b, cause = HIDDEN[name]
    proof = lt.solve(above(b, lt.Interval(0, 1, samples=9)), prove=True).proof
    assert (proof.status, proof.lower, proof.upper) == ("undecided", -np.inf, np.inf)
    assert "b(t) of family 0" in proof.message and cause in proof.message


@pytest.mark.parametrize("place", ["a", "basis", "weight"])
def test_a_needle_hides_nowhere_else(place):
    hidden = HIDDEN["math.exp"][0]
    problem = {
        "a": lambda: lt.Problem([1], [lt.Constraint(lambda t: 1 - hidden(t) / 2, 1, (0, 1))]),
        "basis": lambda: lt.chebyshev_problem(np.exp, (0, 1), basis=[lambda t: 1 + hidden(t)]),
        "weight": lambda: lt.chebyshev_problem(np.exp, (0, 1), 0, weight=lambda t: 1 + hidden(t)),
    }[place]()
    proof = lt.prove(lt.solve(problem))
    assert (proof.status, proof.upper) == ("undecided", np.inf) and place in proof.message


def test_a_function_that_changes_between_calls_is_refused():
    drift = itertools.repeat(0)
    result = lt.solve(above(lambda t: t + next(drift)))
    drift = itertools.count()
    assert "one formula" in lt.prove(result).message


@pytest.mark.parametrize(
    ("b", "part"),
    [
        (lambda t: np.sin(t) / t, "quotient"),
        (lambda t: np.sqrt(1 - 2 * spike(t)), "sqrt"),
        (lambda t: np.log(1 - spike(t)), "log"),
    ],
)
def test_a_place_without_a_value_is_named(b, part):
    proof = lt.prove(lt.solve(above(b)))
    assert (proof.status, proof.upper) == ("undecided", np.inf) and f"A {part} " in proof.message


@pytest.mark.parametrize(
    ("budget", "word"), [({"max_boxes": 40}, "max_boxes"), ({"max_seconds": 1e-9}, "seconds")]
)
def test_a_spent_budget_leaves_true_bounds(budget, word):
    proof = lt.prove(lt.minimax(lambda t: t**9, (-1, 1), 8), **budget)
    assert proof.status == "undecided" and word in proof.message
    assert 0.999 / 256 < proof.lower <= 1 / 256 <= proof.upper
    assert word == "seconds" or (proof.upper < 1.1 / 256 and len(proof.boxes) == 40)


@pytest.mark.parametrize("limit", [{"max_boxes": 40}, {"max_seconds": 1e-9}])
def test_solving_with_a_proof_takes_the_budget_that_its_message_names(limit):
    (name,), problem = limit, (lambda t: t**9, (-1, 1), 8)
    short, enough = (lt.minimax(*problem, prove=True, **each) for each in (limit, {name: 10**6}))
    assert short.proof.status == "undecided" and f"raise {name}" in short.proof.message
    assert enough.proof.status == "proved"
    assert short.result.evaluations == lt.minimax(*problem).result.evaluations  # it is the same run
    with pytest.raises(TypeError, match=name):
        lt.minimax(*problem, **limit)


def test_an_interrupted_run_is_judged_but_not_solved_on(monkeypatch):
    def impatient(problem):
        yield lt.Step(np.zeros(1), "A guess.")
        raise KeyboardInterrupt

    monkeypatch.setitem(lt.solving.METHODS, "impatient", (impatient, {}))
    with pytest.warns(UserWarning, match="Interrupted"):
        result = lt.solve(above(spike), "impatient", prove=True)
    assert result.interrupted and (result.iterations, result.proof.status) == (1, "refuted")
    assert not lt.solve(above(spike)).interrupted


def test_a_long_proof_shows_progress(monkeypatch, capsys):
    result = lt.solve(lt.catalog.problem("tfi2"))
    monkeypatch.setattr(driver, "SECONDS_BETWEEN_REPORTS", 0)
    lt.prove(result)
    assert "boxes, slack >= " in capsys.readouterr().err


def test_the_discharged_boxes_tile_the_index_set():
    boxes = lt.prove(lt.solve(lt.catalog.problem("tfi2"))).boxes
    ends = sorted(box.lows + box.highs for box in boxes if box.bound >= 0)
    assert [0.0, *(high for _, high in ends)] == [*(low for low, _ in ends), 1.0]


def test_what_cannot_be_proved_says_why():
    convex = lt.solve_convex(lambda x: x @ x, lambda x: 2 * x, 2, radius=1)
    assert "linear" in lt.prove(convex).message
    assert "unbounded" in lt.prove(lt.solve(lt.Problem([-1], [lt.Constraint(1, 0, (0, 1))]))).message
    with pytest.raises(TypeError, match="not a Problem"):
        lt.prove(above(np.sin))
    with pytest.raises(ValueError, match="max_boxes"):
        lt.prove(convex, max_boxes=0)


def test_flint_is_loaded_late_and_left_as_it_was():
    code = "import sys, lsip_teach as lt; lt.minimax(abs, (-1, 1), 2); sys.exit('flint' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
    before = ctx.prec, ctx.cap, sys.gettrace()
    lt.prove(lt.minimax(np.exp, (0, 1), 2))
    assert (ctx.prec, ctx.cap, sys.gettrace()) == before
