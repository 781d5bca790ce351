"""Programs written against a release keep working, and what users stored with it still opens."""

import csv
import importlib
import json
import pkgutil
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
from record import arguments, flags

import lsip_teach as lt
from lsip_teach.cli.main import main
from lsip_teach.cli.reading import front_page
from lsip_teach.solving import METHODS

HERE = Path(__file__).parent
ASSIGNMENTS = ["discretization", "entropic", "exchange", "extreme-points", "relaxation", "simplex"]


@pytest.fixture(scope="module", params=sorted(path.stem for path in HERE.glob("*.json")))
def release(request):
    return request.param


@pytest.fixture(scope="module")
def offered(release):
    return json.loads((HERE / f"{release}.json").read_text())


@pytest.fixture(scope="module")
def stored(release, tmp_path_factory):
    folder = tmp_path_factory.mktemp(release)
    with tarfile.open(HERE / f"{release}.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder


def takes_the_old_calls(now, then):
    """Old parameters keep their names, places and defaults, and new ones are optional."""
    old = {name: (kind, default) for name, kind, default in then}
    new = {name: (kind, default) for name, kind, default in now}
    places = [name for name, kind, _ in then if kind.startswith("POSITIONAL")]
    return (
        list(new)[: len(places)] == places
        and all(name in new and new[name][0] == kind for name, (kind, _) in old.items())
        and all(default in (None, new[name][1]) for name, (_, default) in old.items())
        and all(default or kind.startswith("VAR") for name, (kind, default) in new.items() if name not in old)
    )


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_every_module_path_imports_and_is_an_attribute_of_its_parent(offered):
    for path in offered["modules"]:
        parent, _, name = path.rpartition(".")
        importlib.import_module(path)
        assert hasattr(importlib.import_module(parent), name), path


def test_an_old_path_works_as_the_first_import():
    program = "from lsip_teach.core.density import peaks; import lsip_teach.relaxing as old; old.relax"
    subprocess.run([sys.executable, "-c", program], check=True)


def test_every_name_takes_its_arguments(offered):
    for name, then in offered["names"].items():
        now = arguments(pkgutil.resolve_name(name))
        assert then is None or takes_the_old_calls(now, then), name


def test_every_method_takes_its_options(offered):
    for name, then in offered["methods"].items():
        assert takes_the_old_calls(arguments(METHODS[name][0]), then), name


def test_a_method_is_still_read_and_listed_as_a_pair(monkeypatch):
    algorithm, pseudocode = METHODS["exchange"]
    monkeypatch.setitem(METHODS, "mine", (algorithm, pseudocode))
    assert lt.minimax(abs, (-1, 1), 2, method="mine").error == pytest.approx(1 / 8)


def test_every_command_takes_its_flags(offered):
    for name, then in offered["flags"].items():
        assert set(then) <= set(flags()[name])


def test_a_results_folder_takes_its_marks(stored):
    before = (stored / "results/grades.csv").read_bytes()
    assert main(["marks", str(stored / "results")]) == 0
    [old], [new] = rows_of(stored / "results/grades.csv"), rows_of(stored / "results/marked/grades.csv")
    assert (old | {"total": "97"}).items() <= new.items()
    assert "Clear." in (stored / "results/marked" / new["feedback"]).read_text(encoding="utf-8")
    assert (stored / "results/grades.csv").read_bytes() == before


@pytest.mark.parametrize("name", ASSIGNMENTS)
def test_a_solved_submission_passes_its_own_checks(stored, name):
    namespace = {"__name__": "submission"}
    for cell in json.loads((stored / "solved" / name / "student.ipynb").read_text())["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), namespace)


@pytest.mark.parametrize(
    ("name", "tests"), [*((name, "today's") for name in ASSIGNMENTS), ("exchange", "its")]
)
def test_a_solved_submission_keeps_full_marks(stored, tmp_path, name, tests):
    assignments = stored if tests == "its" else HERE.parents[1] / "assignments"
    words = ["grade", name, stored / "solved" / name, "--assignments", assignments, "--out", tmp_path]
    assert main(list(map(str, words))) == 0
    [row] = rows_of(tmp_path / "grades.csv")
    assert (row["status"], row["auto"], row["reason"]) == ("graded", "80", "")


def test_an_init_folder_opens_with_an_edition_of_its_own_chapters(stored, tmp_path):
    folder = shutil.copytree(stored / "init", tmp_path / "init")
    chapter = folder / "book/01-constraints.ipynb"
    chapter.write_bytes(chapter.read_bytes().replace(b"How far can you walk", b"My note. How far"))
    before = {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    assert front_page(folder) == "notebooks/index.ipynb"
    assert b"My note." in (folder / "notebooks/01-constraints.ipynb").read_bytes()
    assert all(path.read_bytes() == content for path, content in before.items())


def test_an_init_folder_is_kept_and_still_builds(stored):
    folder = stored / "init"
    before = {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    assert main(["init", str(folder)]) == 0
    assert all(path.read_bytes() == content for path, content in before.items())
    # The whole of it takes minutes; `make released` does that.
    (folder / "_toc.yml").write_text(
        "format: jb-book\nroot: book/index\nchapters:\n- file: book/03-extreme-points"
    )
    assert main(["book", str(folder)]) == 0
    assert "lsip-stepper" in (folder / "_build/html/book/03-extreme-points.html").read_text(encoding="utf-8")
