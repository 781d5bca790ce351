"""When an outside solver fails, we fall back or stall, and the bounds stay true."""

from types import SimpleNamespace
from unittest.mock import Mock

import highspy
import numpy as np
import pytest

import lsip_teach as lt
from lsip_teach.lp.finite import solve_lp
from lsip_teach.lp.highs import Highs
from lsip_teach.model.numbers import is_well_conditioned

NNLS = "lsip_teach.lp.least_distance.nnls"
NNLS_ERRORS = [RuntimeError("Maximum number of iterations reached."), ValueError("infs or NaNs")]
HIGHS_CALLS = ["setOptionValue", "addVars", "changeColsCost", "addRows", "changeRowsBounds", "run"]


def under_a_parabola():
    return lt.solve_nonlinear(lambda x: (x[0] - 2) ** 2, lambda x, t: x[0] - 1 - t**2, [0], (-1, 1))


def test_highs_does_not_answer_a_refused_lp_with_the_last_solution():
    highs = Highs(np.ones(1), np.ones((1, 1)))
    assert highs.solve(np.array([3.0]))[0] == [3]
    for refused in (1e21, np.nan):
        assert highs.solve(np.array([refused])) is None and highs.outcome == "failed"
    assert highs.solve(np.array([2.0]))[0] == [2]


def test_highs_fails_on_refused_rows_and_goes_on_after_a_warning():
    huge = Highs(np.ones(1), np.array([[1e16]]))
    assert huge.solve(np.ones(1)) is None and huge.outcome == "failed"
    assert Highs(np.ones(1), np.array([[1], [1e-13]])).solve(np.array([1.0, -1.0]))[0] == [1]


@pytest.mark.parametrize("call", HIGHS_CALLS)
def test_an_error_from_highs_leaves_true_bounds(call, monkeypatch):
    refuse = Mock(return_value=highspy.HighsStatus.kError)
    monkeypatch.setattr("highspy.Highs", type("Refusing", (highspy.Highs,), {call: refuse}))
    highs = Highs(np.ones(1), np.ones((1, 1)))
    assert highs.solve(np.ones(1)) is None and highs.outcome == "failed"
    refuse.reset_mock()
    # The rows have rank 1, which the small dual simplex method leaves to HiGHS.
    result = lt.solve(lt.Problem([1, 1], [lt.Constraint([1, 1], np.sin, (0, 3))]))
    assert refuse.called and result.status in ("optimal", "stalled") and result.lower <= 1 <= result.upper


@pytest.mark.parametrize("error", NNLS_ERRORS)
def test_an_exact_fit_needs_no_nnls(error, monkeypatch):
    monkeypatch.setattr(NNLS, nnls := Mock(side_effect=error))
    fit = lt.minimax(np.exp, (-1, 1), degree=50)
    assert nnls.called and fit.error < 1e-13 and fit(0.3) == pytest.approx(np.exp(0.3), abs=1e-13)


@pytest.mark.parametrize("error", NNLS_ERRORS)
def test_a_nonlinear_run_stalls_without_nnls(error, monkeypatch):
    assert under_a_parabola().value == pytest.approx(1)
    monkeypatch.setattr(NNLS, Mock(side_effect=error))
    result = under_a_parabola()
    assert result.status == "stalled" and "no local minimum" in result.message


@pytest.mark.parametrize("x", [np.nan, np.inf, 0.0, 5.0])
def test_a_failure_of_slsqp_is_no_solution(x, monkeypatch):
    failed = SimpleNamespace(x=np.array([x]), success=False)
    monkeypatch.setattr("lsip_teach.methods.grids.nonlinear.minimize", Mock(return_value=failed))
    assert under_a_parabola().status == "stalled"


def test_a_convex_run_keeps_true_bounds_without_nnls(monkeypatch):
    monkeypatch.setattr(NNLS, nnls := Mock(side_effect=NNLS_ERRORS[0]))
    result = lt.solve_convex(lambda x: x @ x, lambda x: 2 * x, 2, ellipsoids=[([3, 4], np.eye(2), 1)])
    assert (
        nnls.called and result.status in ("optimal", "stalled") and 15.9 < result.lower <= 16 <= result.upper
    )


def test_a_failed_test_of_conditioning_leaves_the_question_open(monkeypatch):
    assert is_well_conditioned(np.eye(2), 10)
    monkeypatch.setattr("lsip_teach.model.numbers.dsyev", Mock(return_value=(np.ones(2), None, 1)))
    assert not is_well_conditioned(np.eye(2), 10)


def test_an_lp_fails_with_its_factorization(monkeypatch):
    monkeypatch.setattr(np.linalg, "svd", Mock(side_effect=np.linalg.LinAlgError))
    assert solve_lp(np.ones(2), np.ones((1, 2)), np.ones(1), np.ones(2)).status == "failed"
