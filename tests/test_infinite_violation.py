"""On an unbounded index set, a slack that falls without bound has an infinite violation."""

import numpy as np
import pytest

import lsip_teach as lt
from lsip_teach.views.panels import flipbook_of


def doses(*more):
    above = lt.Constraint(lambda t: [1, t, t**2], lambda t: t / (1 + t), (0, np.inf))
    return lt.Problem([1, 1, 2], [above, *more])


def test_a_parabola_that_opens_downwards():
    capped = lt.Constraint(lambda t: [1, t, t**2], -1, (0, 4))
    result = lt.solve(doses(capped), start=[0, 2, 4], add="worst", max_iterations=1)
    assert result.x[2] < 0 and result.violation == np.inf and result.violations == (np.inf, 0)


@pytest.mark.parametrize(
    ("a", "b", "over", "x", "expected"),
    [
        (lambda t: [1, t, t**2], 0, (0, np.inf), [1, -1, 0], np.inf),  # the limiting row holds
        (lambda t: [1, t, t**2], 0, (-np.inf, np.inf), [1, 1, 0], np.inf),
        (lambda t: [1, t, t**2], 0, (0, np.inf), [-2, 0, 0], 2),
        (lambda t: [1, t, t**2], 0, (0, np.inf), [0, -2, 1], 1),
        (lambda t: [1, np.log1p(t)], 0, (0, np.inf), [1, -1], np.inf),
        (lambda t: [1, np.exp(t)], 0, (0, np.inf), [1, -1e-3], np.inf),
        (lambda t: [1], lambda t: t * np.sin(t), (0, np.inf), [1], np.inf),
        (lambda t: [1], np.sin, (0, np.inf), [0.25], 0.75),
        (lambda t: [1], lambda t: t / (1 + t), (0, np.inf), [0.25], 0.75),
    ],
)
def test_the_violation_is_the_supremum(a, b, over, x, expected):
    problem = lt.Problem(np.ones(len(x)), [lt.Constraint(a, b, over)])
    result = lt.run(problem, iter([lt.Step(x, "A guess.")]))
    assert result.progress[0].violation == pytest.approx(expected)


def test_the_progress_panel_marks_it():
    result = lt.solve(doses(), start=[0, 2, 4], add="worst", tol=1e-2)
    (ax,) = flipbook_of(result, ["progress"])._axes
    marks = np.vstack([line.xy for line in ax.marks if line.label == "violation ∞"])
    assert set(marks[np.isfinite(marks[:, 1]), 0]) == {1, 2}
    assert ax.get_ylim()[1] < 10 and result.violation == 0


@pytest.mark.parametrize("panel", ["slack", "weights"])
def test_the_marks_at_infinity_are_within_their_panel(panel):
    result = lt.solve(doses(), start=[0, 2, 4], add="worst", tol=1e-2)
    ax = flipbook_of(result, [panel])._axes[0]
    far = np.concatenate([mark.xy[mark.xy[:, 0] > 1e100, 1] for mark in ax.marks])
    bottom, top = ax.get_ylim()
    assert np.nanmax(abs(far)) > 0 and bottom < np.nanmin(far) <= np.nanmax(far) < top
