"""The steppers of oracles, complex fits and side conditions: their marks, against the user's functions."""

import numpy as np
import pytest
from test_complex_fits import delay, taps
from test_oracle import ball

import lsip_teach as lt
from lsip_teach.views.panels import flipbook_of


def drawn(result, panel):
    """Yield each step that has chosen rows, with a function that returns the points under a label."""
    flipbook = flipbook_of(result, [panel])
    (ax,) = flipbook._axes
    for frame, step in enumerate(result.steps):

        def points(label, frame=frame):
            shown = [line for line in ax.marks if str(frame) in flipbook._layers.get(line.gid, "").split()]
            return np.vstack([np.zeros((0, 2)), *(line.xy for line in shown if line.label == label)]).T

        if step.line == "search" and len(step.chosen):
            yield step, points


def test_the_oracle_panel_shows_the_slack_of_each_row():
    result = lt.solve(lt.Problem([1, 2, 2], [ball()]), tol=1e-1)
    frames = list(drawn(result, "oracle"))
    assert len(frames) > 2 and "the oracle's row (" in frames[0][0].note
    for step, points in frames:
        assert points("chosen")[1] == pytest.approx(1 - np.linalg.norm(step.x))
        assert points("working")[1] == pytest.approx(step.working.slack(step.x))


def test_the_plane_shades_the_oracles_own_set():
    result = lt.solve(lt.Problem([1, 2], [ball()]), tol=1e-2)
    (ax,) = flipbook_of(result, ["geometry"])._axes
    (region,) = (patch for patch in ax.marks if patch.label == "feasible")
    assert np.linalg.norm(region.xy, axis=1) == pytest.approx(1, abs=2e-3)


def test_the_complex_panels_show_the_error_and_its_tangents():
    result = lt.minimax(delay(1.25), (0, 2.5), basis=taps(4), tol=1e-3).result

    def error(step, t):
        return delay(1.25)(t) - delay(np.arange(4))(t[:, None]) @ step.x[1:]

    frames = list(zip(drawn(result, "modulus"), drawn(result, "argand"), strict=True))
    assert frames
    for (step, sizes), (_, plane) in frames:
        t, heights = sizes("chosen")
        assert t.tolist() == sorted(step.chosen.points[:, 0]) and heights == pytest.approx(
            abs(error(step, t))
        )
        errors = error(step, step.chosen.points[:, 0])
        assert [1, 1j] @ plane("chosen") == pytest.approx(errors)
        ends = ([1, 1j] @ plane("its cut")).reshape(-1, 3)[:, :2]
        assert (ends / np.sign(errors)[:, None]).real == pytest.approx(step.x[0])


def test_a_fit_with_conditions_shows_its_error_and_their_slack():
    fit = lt.minimax(np.cbrt, (-1, 1), 5, subject_to=lambda p: [p.deriv() >= 0, p(1) == 1], tol=1e-3)
    assert lt.stepper(fit).runs[""].panel_names() == ["error", "conditions", "fit"]
    frames = list(zip(drawn(fit.result, "error"), drawn(fit.result, "conditions"), strict=True))
    assert any(2 in step.chosen.family for (step, _), _ in frames)
    for (step, errors), (_, slacks) in frames:
        p = np.polynomial.Chebyshev(step.x[1:])
        for t, heights in (slacks("p′ ≥ 0"), slacks("chosen")):
            assert heights == pytest.approx(p.deriv()(t), abs=1e-12)
        t, heights = errors("chosen")
        assert len(t) == (step.chosen.family < 2).sum() and heights == pytest.approx(np.cbrt(t) - p(t))


@pytest.mark.parametrize(
    "problem",
    [
        lt.Problem([0, 1], [ball(), ball(np.array([3.0, 0]))]),
        lt.Problem([1, 1, 1], [ball(), lt.Constraint(lambda u, v: [u, v, 1], -1, [(0, 1), (0, 1)])]),
        lt.chebyshev_problem(np.cos, (0, 1), 2, subject_to=lambda p: p.on(0, np.inf) >= 0),
        lt.chebyshev_problem(lambda u, v: u + 1j * v**2, [(0, 1), (0, 1)], basis=[1, 1j]),
        lt.chebyshev_problem(delay(0.5), (0, 1), basis=taps(3), subject_to=lambda p: abs(p.on(2, 3)) <= 0.3),
    ],
)
def test_other_runs_can_be_stepped(problem):
    result = lt.solve(problem, max_iterations=2)
    assert len(lt.stepper(result).runs[""].notes) == len(result.steps)
