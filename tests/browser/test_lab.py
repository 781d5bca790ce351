"""The stepper in a real JupyterLab, on a server of the test's own."""

from functools import partial
from pathlib import Path

import nbformat
import numpy as np
import pytest
from lab_server import PATIENCE, jupyterlab, run_first_cell, write_notebook
from playwright.sync_api import expect

import lsip_teach as lt

CELL = """
import os, time
import numpy as np
import lsip_teach as lt

def runs(degree=1):
    while os.path.exists("wait"):
        time.sleep(0.05)
    targets = {"abs": np.abs, "exp": np.exp}
    return {name: lt.minimax(f, (-1, 1), degree, method="remez") for name, f in targets.items()}

lt.stepper(runs, parameters={"degree": [1, 2, -1]}, ending="A line is best.")
"""
CHAPTER = nbformat.read(Path(__file__).parents[2] / "book/01-constraints.ipynb", 4)
(EXPLORER,) = (cell.source for cell in CHAPTER.cells if "explorer" in cell.metadata.get("tags", []))


def test_a_stepper_and_an_explorer(browser, tmp_path):
    write_notebook(tmp_path / "try.ipynb", [CELL, f"from lsip_teach import views\n{EXPLORER}"])
    with jupyterlab(browser, tmp_path) as visit:
        page, errors = visit("lab/tree/try.ipynb", 1300, 1300), []
        run_first_cell(page)
        step_and_change_a_parameter(page, tmp_path / "wait")
        page.on("pageerror", lambda error: errors.append(error))
        page.locator(".jp-CodeCell .cm-content").last.press("Control+Enter")
        drag_and_press_keys(page)
        assert not errors


def step_and_change_a_parameter(page, hold):
    stepper = page.locator(".jupyter-widgets.lsip-stepper")
    degree, run = stepper.locator("select").nth(0), stepper.locator("select").nth(1)

    def wait_for(sentence):
        expect(stepper.locator(".lsip-note")).to_contain_text(sentence, use_inner_text=True, timeout=PATIENCE)

    wait_for("Start with the reference (−1, −0.5, 0.5)")
    before = stepper.locator("svg").first.screenshot()
    stepper.get_by_title("Next step").click()
    wait_for("The error levels at h = 0.1666")
    assert stepper.locator("svg").first.screenshot() != before
    stepper.locator(".noUi-handle").press("ArrowRight")
    wait_for("The error is largest")

    stepper.get_by_title("Previous step").click()
    wait_for("h = 0.1666")

    hold.touch()
    degree.select_option("2")
    expect(stepper.get_by_text("Solving…")).to_be_visible(timeout=PATIENCE)
    expect(stepper.locator(".widget-html:has(.lsip-run)")).to_have_css("opacity", "0.35")
    hold.unlink()
    wait_for("h = 0.1035")  # still the second frame
    expect(stepper.get_by_text("Solving…")).to_have_count(0, timeout=PATIENCE)
    run.select_option("exp")
    wait_for("Start with")
    stepper.locator(".widget-play button").first.click()
    wait_for("enclose the optimum")
    degree.select_option("1")
    wait_for("A line is best.")  # still the last frame
    expect(run).to_have_value("exp")

    degree.select_option("-1")
    expect(stepper.get_by_role("alert")).to_contain_text("degree must be at least 0", timeout=PATIENCE)


def drag_and_press_keys(page):
    explorer = page.locator(".lsip-explorer")
    handle, numbers = explorer.locator(".lsip-handle").first, explorer.locator(".lsip-numbers")
    handle.hover()
    assert explorer.locator(".lsip-area path.blue").count()
    start, first = handle.bounding_box(), numbers.inner_text()
    page.mouse.down()
    page.mouse.move(start["x"] + start["width"] / 2 - 30, start["y"] + start["height"] / 2 + 20, steps=4)
    page.mouse.up()
    dragged, second = handle.bounding_box(), numbers.inner_text()
    assert (dragged["x"] - start["x"], dragged["y"] - start["y"]) == pytest.approx((-30, 20), abs=1.5)
    for key in ["ArrowUp", "ArrowUp", "ArrowLeft"]:  # JupyterLab would take these to leave the cell
        page.keyboard.press(key)
    expect(handle).to_be_focused()
    pressed = handle.bounding_box()
    assert pressed["x"] < dragged["x"] and pressed["y"] < dragged["y"]
    assert len({first, second, numbers.inner_text()}) == 3


def test_a_parameter_keeps_the_run_and_a_frame_that_a_shorter_run_lacks():
    def runs(frames=6):
        flipbooks = {f"{name} {frames}": lt.views.Flipbook() for name in "ab"}
        for label, flipbook in flipbooks.items():
            for k in range(frames):
                with flipbook.frame(f"{label}: {k}"):
                    pass
        return flipbooks

    face = lt.stepper(runs, parameters={"frames": (1, 9, 1)}).widget
    face.selector.index = 1
    face.slider.value = 4
    for frames, step in [(8, 4), (2, 2), (6, 4)]:
        face.parameters["frames"].value = frames
        assert (face.selector.value, face.slider.value) == (f"b {frames}", step)
        assert f"b {frames}: 0" in face.picture.value and not face.status.value


def test_a_run_given_as_a_function_is_solved_once_and_only_when_chosen():
    solved = []

    def fit(name, degree):
        solved.append((name, degree))
        return lt.minimax({"exp": np.exp, "cos": np.cos}[name], (0, 1), degree, tol=0.1)

    def runs(degree=0):
        return {name: partial(fit, name, degree) for name in ("exp", "cos", "missing")[: 2 + degree]}

    face = lt.stepper(runs, parameters={"degree": (0, 1, 1)}, panels=["progress"]).widget
    face.parameters["degree"].value = 1
    assert solved == [("exp", 0), ("cos", 0), ("exp", 1)]
    for name in ("cos", "exp", "cos"):
        face.selector.value = name
    assert solved[3:] == [("cos", 1)] and not face.status.value
    picture, face.selector.value = face.picture.value, "missing"
    assert "KeyError" in face.status.value and face.picture.value == picture


def test_a_symmetric_log_axis_may_end_near_its_linear_part():
    with lt.views.Figure() as figure:
        ax = figure.panel("t", "error")
        ax.set_yscale("symlog", linthresh=0.02)
        ax.set_ylim(-0.09, 0.09)
    assert list(ax.get_yticks()) == [-0.01, 0, 0.01]
