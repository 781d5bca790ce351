"""Every mark of every panel, frame by frame, against the Step that the frame replays."""

import re
from contextlib import contextmanager, nullcontext
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.text import Text
from scipy.integrate import quad
from test_complex_fits import delay, taps
from test_oracle import ball

import lsip_teach as lt
from lsip_teach import views
from lsip_teach.model.cuts import SPHERE
from lsip_teach.views import panels
from lsip_teach.views.replay import Replay

NUMBER = r"[−-]?\d+\.?\d*(?:e[−+-]?\d+)?"


def wave():
    return lt.chebyshev_problem(lambda t: np.sin(3 * t) + t, (0, 2), 2, weight=lambda t: 1 + t)


def oval(stretch=0.0):
    """An ellipse, whose rows are multiplied by exp(stretch·t), with a bound."""

    def a(t):
        return [-np.cos(t) * np.exp(stretch * t), -2 * np.sin(t) * np.exp(stretch * t)]

    rows = lt.Constraint(a, lambda t: -2 * np.exp(stretch * t), (0, 2 * np.pi))
    return lt.Problem([-1, -1.3], [rows], bounds=[(-1.5, None), (None, None)])


def above_root():
    return lt.Problem(
        [1, 1 / 2, 1 / 3], lt.Constraint(lambda t: [1, t, t**2], lambda t: np.sqrt(1 + 3 * t), (0, 1))
    )


def bowl(n):
    ball = (np.full(n, 0.2), np.eye(n), 1.0)
    return lt.solve_convex(
        lambda x: np.cosh(x - 0.9).sum(),
        lambda x: np.sinh(x - 0.9),
        n,
        ellipsoids=[ball],
        radius=2.5,
        tol=1e-3,
    )


def solved(problem, method="exchange", **options):
    return lambda: lt.solve(problem(), method, **{"tol": 1e-4, **options})


RUNS = {
    "exchange": solved(oval, start=[0, 2, 4], add="worst"),
    "exchange, fit": solved(wave, start=np.linspace(0, 2, 5)),
    "exchange, box": solved(lambda: lt.chebyshev_problem(np.hypot, [(1, 2), (0, 1)], 1), max_iterations=2),
    "newton": solved(oval, "newton", start=[0, 2, 4]),
    "newton, poor start": solved(wave, "newton", start=[0, 0.1, 0.2, 0.3]),
    "remez": solved(wave, "remez"),
    "A1": solved(oval, "A1", x0=[0, -1], max_iterations=5),
    "A1, fit": solved(wave, "A1", max_iterations=4),
    "A2": solved(above_root, "A2", max_iterations=5),
    "A3, fit": solved(wave, "A3"),
    "A3, ends within an iteration": solved(
        lambda: lt.catalog.problem("leon-2a"), "A3", purify_direction="lp", remember=False
    ),
    "purify": lambda: lt.purify(above_root(), [3, 0, 0]),
    "relax": lambda: lt.relax(oval(0.3), [4, 3], 0.6, tol=1e-3),
    "relax, thinned": lambda: lt.relax(oval(), [4, 3], 0.1, tol=1e-2, farthest=True),
    "entropic": solved(above_root, "entropic", tol=1e-2),
    "entropic, uneven": solved(lambda: oval(4), "entropic", max_iterations=5),
    "simplex": solved(oval, "simplex", radius=3),
    "simplex, uneven": solved(lambda: oval(4), "simplex", max_iterations=6),
    "simplex, fit": solved(wave, "simplex", max_iterations=7),
    "convex, line": lambda: bowl(1),
    "convex, plane": lambda: bowl(2),
    "discretization": solved(above_root, "discretization", initial=4, refine=(2, 3, 2), tol=1e-9),
    "nested": solved(wave, "nested", initial=6, refine=(2, 2), tol=1e-9),
}
# Their marks are read back in test_translated_panels.py.
TRANSLATED = {
    "oracle": lambda: lt.solve(lt.Problem([1, 2, 2], [ball()]), tol=1e-1),
    "complex fit": lambda: lt.minimax(delay(1.25), (0, 2.5), basis=taps(4), tol=1e-2).result,
    "side conditions": lambda: (
        lt.minimax(np.cbrt, (-1, 1), 5, subject_to=lambda p: p.deriv() >= 0, tol=1e-2).result
    ),
}


class Recorder(views.Flipbook):
    """A flipbook that can say what each frame shows. browser/test_sketch.py compares sketches with it."""

    _sketching = nullcontext

    def __init__(self, *args, **options):
        super().__init__(*args, **options)
        self.axes, self.frames_of = [], {}

    def panel(self, *args, **options):
        self.axes.append(super().panel(*args, **options))
        return self.axes[-1]

    def panel_under(self, *args):
        self.axes.append(super().panel_under(*args))
        return self.axes[-1]

    def drawn(self):
        return [each for ax in self.axes for each in (*ax.lines, *ax.patches, *ax.collections, *ax.texts)]

    @contextmanager
    def only(self, frames):
        frames, before = list(frames), set(self.drawn())
        with super().only(frames):
            yield
        for artist in set(self.drawn()) - before:
            self.frames_of.setdefault(artist, frames)

    def shown(self, frame, part=0):
        ax = self.axes[part]
        return [
            each for each in self.drawn() if each.axes is ax and frame in self.frames_of.get(each, [frame])
        ]


@cache
def result_of(run):
    return (RUNS | TRANSLATED)[run]()


def suited(*names):
    """Run a test on each run, with each of these panels that suits it."""

    def decorate(check):
        @pytest.mark.parametrize("name", names)
        def test(name):
            among = TRANSLATED if name in ("oracle", "modulus", "argand", "conditions") else RUNS
            runs = [run for run in among if panels.PANELS[name][1](result_of(run))]
            assert sum(bool(check(frame)) for run in runs for frame in frames(run, name)) > 2, (
                "checked nothing"
            )

        return test

    return decorate


@cache
def frames(run, name):
    result, found = result_of(run), []
    with Recorder() as book:
        replay = Replay(result, book)
        panels.PANELS[name][0](replay)
    for k, position in enumerate(replay.positions):
        step, past = result.steps[position], result.steps[:position]
        others = [each.x for each in past if each.x is not None and not np.array_equal(each.x, step.x)]
        parts = [book.shown(k, part) for part in range(len(book.axes))]
        frame = SimpleNamespace(run=run, name=name, result=result, problem=result.problem, position=position)
        vars(frame).update(step=step, past=past, before=(others or [None])[-1], parts=parts, axes=book.axes)
        found.append(frame)
    return found


def lines(frame, label, part=0):
    return [each for each in frame.parts[part] if isinstance(each, Line2D) and each.get_label() == label]


def points(frame, label, part=0):
    found = np.vstack([np.zeros((0, 2)), *(each.get_xydata() for each in lines(frame, label, part))])
    return found[~np.isnan(found).any(axis=1)]


def solid_curves(frame, part=0):
    found = [each for each in frame.parts[part] if isinstance(each, Line2D) and each.get_alpha() is None]
    return [each.get_xydata() for each in found if each.get_color() == views.BLUE]


def texts(frame, part=0):
    return [each.get_text() for each in frame.parts[part] if isinstance(each, Text)]


def numbers(text):
    return [float(each.replace("−", "-")) for each in re.findall(NUMBER, text)]


def said(frame, words):
    """Return the number that follows these words in the sentence, or None."""
    found = re.search(f"{words} ({NUMBER})", frame.step.note)
    return found and numbers(found[1])[0]


def indexed(cuts):
    return [] if cuts is None else [(k, cuts.point(row)) for row, k in enumerate(cuts.family) if k >= 0]


def same(found, expected, rtol=1e-7, atol=1e-10):
    np.testing.assert_allclose(found, np.reshape(expected, np.shape(found)), rtol=rtol, atol=atol)
    return np.size(found) > 0


def height(frame, x, t, family):
    """Return what the slack's or the error's panel should show, from the problem itself."""
    if frame.name == "slack":
        return frame.problem.slack(x, t, family)
    return frame.problem.error(x, t) / (x[0] if "/ h" in frame.axes[0].get_ylabel() else 1)


@suited(*panels.PANELS)
def test_no_panel_is_empty_or_too_high(frame):
    ax = frame.axes[0]
    assert ax.figure.get_figheight() <= 2.9
    lows, highs = np.sort([ax.get_xlim(), ax.get_ylim()]).T
    data = [each for each in frame.parts[0] if isinstance(each, Line2D) and each.get_linewidth() != 0.7]
    in_view = any(
        ((lows <= each.get_xydata()) & (each.get_xydata() <= highs)).all(axis=1).any() for each in data
    )
    filled = any(not isinstance(each, Line2D | Text) for each in frame.parts[0])
    assert in_view or filled or (frame.name in ("matrix", "map", "weights", "oracle") and texts(frame)), (
        frame.run,
        frame.position,
    )
    return True


@suited("slack", "error")
def test_the_curves_are_those_of_x_and_of_the_x_before(frame):
    if frame.step.x is None:
        assert not solid_curves(frame)
        return False
    faint = [each.get_xydata() for each in lines(frame, "before")]
    assert solid_curves(frame) and len(faint) == len(solid_curves(frame)) * (frame.before is not None)
    for x, curves in ((frame.step.x, solid_curves(frame)), (frame.before, faint)):
        for family, curve in enumerate(curves):
            same(curve[:, 1], height(frame, x, curve[:, 0], family))
    return True


@suited("slack", "error")
def test_the_marks_on_a_curve_are_the_steps_indices(frame):
    step, old = frame.step, indexed(frame.past[-1].working) if frame.past else []
    dropped = [each for each in old if each not in indexed(step.working)] if step.working is not None else []
    for label, rows in (
        ("working", indexed(step.working)),
        ("chosen", indexed(step.chosen)),
        ("dropped", dropped),
    ):
        marks = [(t, 0 if step.x is None else height(frame, step.x, [t], k)[0]) for k, t in rows]
        same(points(frame, label), marks, atol=1e-7)
    if (slack := said(frame, "slack is")) and frame.name == "slack" and indexed(step.chosen):
        same(points(frame, "chosen")[0, 1], slack, rtol=6e-3)
    held = [each.working for each in frame.past if each.working is not None and step.working is None]
    same(points(frame, "_held before")[:, 0], [t for cuts in held[-1:] for _, t in indexed(cuts)])
    if step.line in ("face", "purify"):
        same(
            points(frame, "zeros")[:, 0],
            [t for k, t, _ in lt.classify(frame.problem, step.x).active if k >= 0],
        )
    return bool(indexed(step.chosen))


@suited("residual")
def test_the_residuals_are_those_of_the_latest_try(frame):
    steps = [each for each in (*frame.past, frame.step) if "residual" in each.numbers]
    first = max((k for k, each in enumerate(steps) if each.line == "guess"), default=0)
    drawn = points(frame, "this try")
    same(drawn, [(k, each.numbers["residual"]) for k, each in enumerate(steps[first:])], atol=1e-16)
    if frame.step.line == "newton":
        assert drawn[-1, 0] == said(frame, "Newton step")
        same(drawn[-1, 1], said(frame, "residual is"), rtol=0.05, atol=1e-16)
    return len(drawn) > 1


@suited("slack")
def test_the_close_up_read_by_its_labels_shows_the_chosen_index(frame):
    if len(frame.parts) < 2 or frame.step.x is None:
        return False
    left, right, bottom = (numbers(text)[0] for text in texts(frame, 1) if text != "no violation")
    width, x = (right - left) / 0.8, frame.step.x
    read = points(frame, "_chosen", 1) * [width, -bottom] + [left - 0.1 * width, 0]
    chosen = np.array([(t, frame.problem.slack(x, [t], k)[0]) for k, t in indexed(frame.step.chosen)])
    for t, slack in read:
        assert (abs(chosen - [t, slack]) <= [0.02 * width, 0.06 * abs(slack) + 1e-12]).all(axis=1).any()
    if must_show := len(chosen) and chosen[:, 1].min() < -1e-9 * abs(frame.step.chosen.b).max():
        assert len(read)
    return must_show


@suited("fit")
def test_a_fit_shows_the_target_and_the_approximation(frame):
    if "ends within" in frame.run:  # the other fits are all of the wave
        return False
    t, target = points(frame, "target").T
    same(target, np.sin(3 * t) + t)
    t, values = points(frame, "approximation").T
    x = frame.step.x
    return same(values, [] if x is None else np.polynomial.Chebyshev(x[1:], domain=(0, 2))(t))


@suited("weights")
def test_the_stems_are_the_latest_measure(frame):
    duals = [each.dual for each in (*frame.past, frame.step) if each.dual is not None]
    stems = [each for each in frame.parts[0] if isinstance(each, Line2D) and each.get_color() == views.PURPLE]
    tips = [tuple(tip) for each in stems if each.get_alpha() is None for tip in each.get_xydata()[1::3]]
    signs = frame.problem.signs or [1] * len(frame.problem.families)
    atoms = [(np.ravel(t)[0], signs[k] * y) for dual in duals[-1:] for k, t, y in dual if k >= 0]
    return same(np.array(sorted(tips)), sorted(atoms))


@suited("ratio")
def test_the_ratio_is_least_at_the_step_that_the_sentence_gives(frame):
    if (alpha := said(frame, "α =")) is None:
        return False
    (label,) = [text for text in texts(frame) if text.startswith("α")]
    same(numbers(label)[0], alpha, rtol=1e-2, atol=1e-7)
    same(points(frame, "chosen"), [(t, max(alpha, 1e-4)) for _, t in indexed(frame.step.chosen)], rtol=1e-2)
    test = frame.step if frame.step.direction is not None else frame.past[-1]
    for family, curve in enumerate(solid_curves(frame)):
        t, ratio = curve[(curve[:, 1] > 1e-4) & (curve[:, 1] < 1e3)].T
        assert (ratio > 0.99 * alpha).all()
        for k in range(0, len(t), 25):  # a step of that length makes that constraint active
            same(frame.problem.slack(test.x + ratio[k] * test.direction, t[k], family), 0, atol=1e-9)
    return True


@suited("matrix")
def test_the_matrix_is_that_of_x(frame):
    if frame.step.x is None:
        return False
    found = lt.classify(frame.problem, frame.step.x)
    assert found.verdict in texts(frame)
    assert said(frame, "has rank") in (None, found.rank)
    entries = [numbers(text)[0] for text in texts(frame) if re.fullmatch(NUMBER, text)]
    return found.B.shape[1] <= 8 and same(
        np.array(entries), found.B.T, rtol=0.06, atol=1e-5 * abs(found.B).max(initial=0)
    )


@suited("density")
def test_the_masses_are_integrals_of_the_density(frame):
    if "mu" not in frame.step.numbers:
        return False
    problem, x, mu = frame.problem.balanced, frame.step.x, frame.step.numbers["mu"]

    def density(t):
        return np.exp(-problem.slack(x, t) / mu - 1)

    (curve,) = solid_curves(frame)
    same(curve[:, 1], density(curve[:, 0]))
    stems = next(each for each in frame.parts[1] if each.get_color() == views.PURPLE).get_xydata()[1::3]
    same(np.array([numbers(text)[::-1] for text in texts(frame, 1)]), stems, rtol=6e-3)
    total = quad(lambda t: density(t)[0], curve[0, 0], curve[-1, 0], points=stems[:, 0], epsrel=1e-5)[0]
    return same(stems[:, 1].sum(), total, rtol=1e-3)


@suited("basis")
def test_the_bars_have_the_lengths_of_their_labels_and_add_up_to_c(frame):
    step, n = frame.step, frame.problem.n
    bars = np.vstack([points(frame, "basis")[1::2], points(frame, "entering")[1::2]])[:, 0]
    same(bars, [numbers(text)[-1] for text in texts(frame)[: len(bars)]], rtol=6e-3)
    rows = step.working + step.chosen if len(bars) > n else step.working
    same(bars @ rows.a, frame.problem.c, atol=1e-8)
    assert bars.max() <= frame.axes[0].get_xlim()[1]
    assert any("enters" in text for text in texts(frame)) == bool(step.chosen)
    if (theta := said(frame, "θ =")) is None:
        return False
    leaving = int(said(frame, "in row"))
    same(points(frame, "leaves"), [0, leaving])
    same(points(frame, "before")[1::2, 0] @ step.working.a, frame.problem.c, atol=1e-8)
    return same(bars[[leaving - 1, n]], [0, theta], rtol=6e-3, atol=0)


def in_the_plane(frame, cuts):
    """Return the rows that are lines in the picture, as (a, b)."""
    if cuts is None:
        return np.zeros((0, 2)), np.zeros(0)
    level = ~cuts.a[:, 2:].any(axis=1)
    return cuts.a[level, :2], cuts.b[level]


@suited("geometry", "tangents")
def test_the_plane_shows_the_steps_point_and_lines(frame):
    step, names = (
        frame.step,
        ("working", "chosen", "x") if frame.name == "geometry" else ("basis", "entering", "point"),
    )
    working = step.working and step.working + frame.problem.bound_cuts
    for name, cuts in zip(names, (working, step.chosen), strict=False):
        a, b = in_the_plane(frame, cuts)
        ends = points(frame, name).reshape(-1, 2, 2)
        assert len(ends) == min(len(b), 80)
        for end in ends.transpose(1, 0, 2):
            same((a[-80:] * end).sum(axis=1), b[-80:])
    same(points(frame, "_before"), [] if frame.before is None or step.x is None else frame.before[:2])
    return same(points(frame, names[2]), [] if step.x is None else step.x[:2])


@suited("geometry", "tangents")
def test_a_short_move_can_be_seen_and_the_lens_keeps_each_point_on_its_side(frame):
    if frame.step.x is None or frame.before is None:
        return False
    ax, pair = frame.axes[0], np.array([frame.before, frame.step.x])
    size = np.ptp([ax.get_xlim(), ax.get_ylim()], axis=1)
    if not len(seen := points(frame, "_lens before")):
        inside = "out of view" not in "".join(texts(frame))
        assert not (inside and 1e-9 < np.linalg.norm(np.diff(pair[:, :2], axis=0) / size) < 0.045)
        return False
    assert 0.08 < np.linalg.norm(np.diff(seen, axis=0) / size) < 0.25
    a, b = in_the_plane(frame, frame.step.chosen)
    for row, (start, end) in enumerate(points(frame, "_lens chosen").reshape(-1, 2, 2)):
        # An affine map keeps the ratio of two points' distances from a line.
        drawn, true = (seen - start) @ ((end - start)[::-1] * [1, -1]), pair[:, :2] @ a[row] - b[row]
        same(drawn[0] * true[1], drawn[1] * true[0], atol=1e-4 * abs(drawn).max() * abs(true).max())
    regions = [Path(each.get_xy()) for each in frame.parts[0] if each.get_label() == "_lens feasible"]
    if frame.name == "geometry" and lt.slack_minima(frame.problem, pair[1]).slack(pair[1]).min() < -1e-6:
        assert not any(region.contains_point(seen[1]) for region in regions)
    return True


@suited("geometry", "tangents")
def test_the_sphere_touches_its_tangents(frame):
    rows = frame.step.working
    if rows is None or SPHERE not in rows.family:
        return False
    a, b = in_the_plane(frame, rows[rows.family == SPHERE])
    return same((points(frame, "sphere") @ a.T).min(axis=0), b, rtol=1e-3)


@suited("grids")
def test_the_current_grid_holds_the_steps_indices(frame):
    if "first_axis" not in frame.step.numbers:
        return False
    labels = [label.get_text() for label in frame.axes[0].get_yticklabels()]
    row = labels.index(f"{frame.step.numbers['first_axis']:,.0f}")
    for kind in ("working", "chosen"):
        marks = points(frame, kind)
        same(marks[marks[:, 1] == row, 0], sorted({t for _, t in indexed(getattr(frame.step, kind))}))
    return True


@suited("map")
def test_the_map_marks_the_steps_indices(frame):
    for kind in ("working", "chosen"):
        expected = sorted(t for _, t in indexed(getattr(frame.step, kind)))
        same(np.array(sorted(map(tuple, points(frame, kind)))), expected)
    return True


@suited("progress")
def test_the_progress_ends_at_the_frames_own_gap(frame):
    gaps, now = points(frame, "upper − lower"), frame.result.progress[frame.position]
    assert (gaps[:, 0] <= now.iteration + 0.5 * (frame.step.line == "stop")).all()
    if within := said(frame, "to within"):
        return within > 1e-12 and same(gaps[-1, 1], within, rtol=0.06)
    return (
        frame.step.ends_iteration
        and 0 < now.upper - now.lower < np.inf
        and same(gaps[-1, 1], now.upper - now.lower)
    )


@pytest.mark.parametrize(
    ("run", "met"),
    [
        *((run, True) for run in ("exchange", "purify", "relax", "discretization", "convex, line")),
        *((run, False) for run in ("A1, fit", "exchange, box", "simplex, fit")),
    ],
)
def test_stop_is_highlighted_only_if_its_test_was_met(run, met):
    assert ("stop" in panels.flipbook_of(result_of(run), ["progress"]).lines) == met


def test_stop_is_not_highlighted_after_a_failure_or_a_contradiction():
    impossible = lt.Problem([1], lt.Constraint(lambda t: [t], 1, (-1, 1)))
    for result in (lt.solve(impossible), lt.solve(above_root(), "entropic", mu=0.1)):
        assert "stop" not in panels.flipbook_of(result, ["progress"]).lines


@pytest.mark.parametrize("run", ["simplex", "simplex, fit", "A1, fit", "remez"])
def test_the_default_is_three_panels_and_a_fit_shows_its_target(run):
    html = panels.flipbook_of(result_of(run)).panels_html()
    assert html.count("<svg") == 3 and (">target<" in html) == bool(result_of(run).problem.signs)


def test_a_tour_draws_active_bounds_and_says_why_b_is_empty(monkeypatch):
    monkeypatch.setitem(views.tour.__globals__, "Flipbook", Recorder)
    path = [(0, 0), (-1.5, 0), (3, 0)]
    book = views.tour(oval(), path)
    inside, bound, outside = (SimpleNamespace(parts=[book.shown(k, p) for p in range(3)]) for k in range(3))
    assert same(points(bound, "active")[:, 0], [-1.5, -1.5]) and "the bound on x[0]" in book.notes[1]
    assert same(points(bound, "before"), path[0]) and not len(points(inside, "before"))
    assert "Nothing is active" in "".join(texts(inside, 2)) and "negative" in "".join(texts(outside, 2))


def test_a_race_ends_at_the_digits_of_the_results(monkeypatch):
    monkeypatch.setitem(views.race.__globals__, "Flipbook", Recorder)
    runs, optimum = {run: result_of(run) for run in ("remez", "A1, fit")}, lt.solve(wave()).value
    book = views.race(runs, optimum)
    last = SimpleNamespace(parts=[book.shown(len(book.notes) - 1)])
    for side in ("lower", "upper"):
        errors = [abs(getattr(run, side) / optimum - 1) for run in runs.values()]
        same(10 ** -points(last, f"{side} bound")[1::2, 0], np.clip(errors, 1e-10, 1), rtol=1e-4)
