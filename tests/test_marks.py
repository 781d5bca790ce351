"""`marks` and `gradebook`: what an instructor types is kept, or refused with its row and the cause."""

import csv
import io
import os
import re
import subprocess
import sys
import unicodedata

import pytest

from lsip_teach.cli import pages, table
from lsip_teach.cli.folders import safe_name
from lsip_teach.cli.main import main
from lsip_teach.cli.pages import tag

COLUMNS = [*table.COLUMNS, "test:a", "test:b"]


def graded(folder, *students, assignment="exchange", answer="First try."):
    """Write results of format version 1, for students given as (name, points for a, for b[, file])."""
    (folder / "feedback").mkdir(parents=True)
    rows = []
    for name, a, b, *file in students:
        file, page = file[0] if file else f"{name}.ipynb", f"feedback/{safe_name(name)}.html"
        body = tag("p", file) + tag("p", f"Points from the tests: {a + b} of 80.") + pages.UNMARKED
        tests = [("a", f"{a} of 40", ""), ("b", f"{b} of 40", "")]
        body += pages.table(("Test", "Points", "Result"), tests) + tag("blockquote", answer)
        pages.create(folder / page, f"{assignment}: {name}", body)
        fields = [name, file, "graded", "", a + b, 80, 15, 20, "", "", page, a, b]
        rows.append(dict(zip(COLUMNS, map(str, fields), strict=True)))
    save(folder, rows)
    return rows


def save(folder, rows):
    with (folder / "grades.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, COLUMNS, lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def rows_of(path):
    return list(csv.DictReader(io.StringIO(path.read_text(encoding="utf-8-sig"))))


def marks(folder):
    """Return each student's row, with the text of their page."""
    assert main(["marks", str(folder)]) == 0
    out = sorted(folder.glob("marked*"))[-1]
    return [
        row | {"page": row["feedback"] and (out / row["feedback"]).read_text(encoding="utf-8")}
        for row in rows_of(out / "grades.csv")
    ]


def refusal(folder, capsys):
    before = set(folder.iterdir())
    assert main(["marks", str(folder)]) == 1
    assert set(folder.iterdir()) == before
    return capsys.readouterr().err


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "exchange"


@pytest.fixture
def rows(folder):
    return graded(folder, ("Zoë", 30, 40), ("00123", 0, 40))


@pytest.mark.parametrize(
    ("edit", "auto", "total", "told"),
    [
        ({}, "70", "85", "70 for the tests and 15"),
        ({"total": "85"}, "70", "85", "70 for the tests and 15"),
        ({"total": "76.5"}, "70", "76.5", "set to 76.5; the parts add up to 85"),
        ({"total": "50", "written": ""}, "70", "50", "set to 50 without"),
        ({"total": "0"}, "70", "0", "set to 0"),
        ({"auto": "75"}, "75", "90", "the tests was changed from 70 to 75"),
        ({"test:a": "40"}, "80", "95", "a was changed from 30 to 40"),
        ({"test:a": "40", "auto": "80"}, "80", "95", "a was changed from 30 to 40"),
        ({"test:a": "40", "test:b": "30"}, "70", "85", "b was changed from 40 to 30"),
        ({"test:a": "40", "total": "85"}, "80", "95", "a was changed from 30 to 40"),
        ({"test:a": "0", "auto": ""}, "40", "55", "a was changed from 30 to 0"),
        ({"written": "1.75E+01"}, "70", "87.5", "17.5 for the written"),
        ({"written": "１７，５"}, "70", "87.5", "17.5 for the written"),
        ({"written": "0"}, "70", "70", "0 for the written"),
    ],
)
def test_an_edit_reaches_the_table_and_the_page(folder, rows, edit, auto, total, told):
    save(folder, [rows[0] | edit, rows[1]])
    row = marks(folder)[0]
    assert (row["auto"], row["total"]) == (auto, total)
    assert told in row["page"]
    assert f"Total: {total}<" in row["page"]


def points_on(page):
    """Return what a reader sees of the points from the tests: their sum, then each test's."""
    return re.findall(r"[\d.]+ of \d+(?: \(changed\))?", re.sub(r"<!--.*?-->", "", page))


@pytest.mark.parametrize(
    ("edit", "seen"),
    [
        ({}, ["70 of 80", "30 of 40", "40 of 40"]),
        ({"test:a": "37,5"}, ["77.5 of 80 (changed)", "37.5 of 40 (changed)", "40 of 40"]),
        ({"test:a": "40", "test:b": "30"}, ["70 of 80", "40 of 40 (changed)", "30 of 40 (changed)"]),
        ({"test:b": "0", "auto": ""}, ["30 of 80 (changed)", "30 of 40", "0 of 40 (changed)"]),
        ({"auto": "75"}, ["75 of 80 (changed)", "30 of 40", "40 of 40"]),
    ],
)
def test_the_page_shows_the_points_as_they_now_stand(folder, rows, edit, seen):
    save(folder, [rows[0] | edit, rows[1]])
    page = marks(folder)[0]["page"]
    assert points_on(page) == seen
    assert marks(folder / "marked")[0]["page"] == page  # the copy still knows what the tests gave
    save(folder / "marked", [rows[0], rows[1]])
    assert points_on(marks(folder / "marked")[0]["page"]) == ["70 of 80", "30 of 40", "40 of 40"]


def test_a_student_who_handed_in_nothing_is_not_taken_for_unmarked(folder, rows, capsys):
    edits = {"Ann": {}, "Bob": {"written": "0"}, "Cy": {"written": "12"}}
    save(folder, [*rows, *({"student": name, "status": "missing"} | each for name, each in edits.items())])
    ann, bob, _ = marks(folder)[2:]
    told = capsys.readouterr().out
    assert "nothing was handed in, for 'Ann', 'Bob'." in told and "'auto' is empty, for 'Cy'." in told
    assert (ann["total"], ann["page"]) == ("", "")
    assert "Nothing was handed in." in bob["page"] and "not been marked" not in bob["page"]


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        ({"total": "220"}, "220 in 'total', but the most is 100"),
        ({"auto": "205", "auto_max": ""}, "the most is 80"),
        ({"written": "150", "written_max": ""}, "the most is 20"),
        ({"written": "150", "written_max": "200"}, "other rows have 20"),
        ({"test:a": "41"}, "41 in 'test:a', but the most is 40"),
        ({"test:a": "35", "auto": "80"}, "tests add up to 75"),
        ({"test:a": ""}, "'test:a' is empty"),
        *(({"written": text}, "is not a mark") for text in ("-1", "17-May", "85%", "1½", "1²", "#REF!")),
    ],
)
def test_an_unclear_edit_is_refused_with_its_row(folder, rows, capsys, edit, cause):
    save(folder, [rows[1], rows[0] | edit])
    message = refusal(folder, capsys)
    assert "row 3 ('Zoë')" in message
    assert cause in message


SAVED = {
    "sep": lambda text: "sep=;\r\n" + text.replace(",", ";"),
    "old Mac": lambda text: text.replace("\n", "\r"),
    "split accents": lambda text: unicodedata.normalize("NFD", text),
    "title": lambda text: "Marks, week 3\n\n" + text,
    "words": lambda text: text.replace("auto_max", "Auto Max").replace("test:a", "TEST:A "),
    "sum": lambda text: text + "Total,,,,110,160,30,40,,,,30,80\n",
    "average": lambda text: text + ",,,,55,80,15,20\nClass average:,,,,55,,15\n",
    "footnote": lambda text: text + "Marked on Monday\n,,,,\n",
    "header again": lambda text: text + text.splitlines()[0],
    "empty columns": lambda text: text.replace("\n", ",,\n"),
    "zeros dropped": lambda text: text.replace("\n00123,", "\n123,"),
    "backslashes": lambda text: text.replace("feedback/", "feedback\\"),
}


@pytest.mark.parametrize("way", SAVED)
def test_ways_of_saving_give_the_clean_result(folder, rows, way):
    clean, path = marks(folder), folder / "grades.csv"
    path.write_bytes(SAVED[way](path.read_text(encoding="utf-8")).encode())
    again = marks(folder)
    for column in ("student", "total", "page"):
        assert [row[column] for row in again] == [row[column] for row in clean]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text.encode("cp1252"), "row 2: 'Zo?' is not in UTF-8"),
        (lambda text: text.replace(",15,", ",15,5,", 1).encode(), "row 2 ('Zoë'): there are more fields"),
        (lambda text: text.replace(",,feedback/Z", ',"Good,feedback/Z').encode(), "row 2: a quotation mark"),
        (lambda text: text.replace("test:b", "written").encode(), "'written' twice"),
        (lambda text: text.replace("comment", "remark").encode(), "no 'comment'"),
        (lambda text: text.splitlines()[0].encode(), "no students"),
        (lambda text: b"PK\x03\x04", "a workbook"),
    ],
)
def test_a_damaged_table_is_refused(folder, rows, capsys, change, message):
    path = folder / "grades.csv"
    path.write_bytes(change(path.read_text(encoding="utf-8")))
    assert message in refusal(folder, capsys)


def test_a_student_named_like_a_summary_can_be_kept(folder, rows, capsys):
    added = {"student": "Max", "auto": "70", "written": "15"}
    save(folder, [*rows, added, added | {"status": "graded"}])
    assert [row["student"] for row in marks(folder)] == ["Zoë", "00123", "Max"]
    assert "row 4 ('Max') was left out" in capsys.readouterr().out


def test_an_ascii_locale_changes_nothing(folder, rows):
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    subprocess.run([sys.executable, "-m", "lsip_teach.cli", "marks", folder], env=ascii_only, check=True)
    assert (folder / "marked/feedback/Zoë.html").read_text(encoding="utf-8") == marks(folder)[0]["page"]


@pytest.mark.parametrize("keep_the_first", [True, False])
def test_pasted_rows_get_their_own_pages(folder, rows, keep_the_first):
    late = graded(folder.with_name("exchange-2"), ("Zoë", 40, 40), ("Bob", 10, 0), answer="Second try.")
    save(folder, [*late, rows[1], *rows[:keep_the_first], {"student": "Oral", "auto": "50", "written": "5"}])
    found = marks(folder)
    assert [row["total"] for row in found] == ["95", "25", "55", *["85"] * keep_the_first, "55"]
    assert ["Second try." in row["page"] for row in found[:3]] == [True, True, False]
    assert all(f"Total: {row['total']}<" in row["page"] for row in found)


def test_a_resubmission_with_the_same_points_needs_its_page_named(folder, rows, capsys):
    [late] = graded(folder.with_name("exchange-2"), ("Zoë", 30, 40), answer="Second try.")
    save(folder, [*rows, late])
    assert "row 4 ('Zoë'): row 2 has the same page" in refusal(folder, capsys)
    save(folder, [late])
    marks(folder)
    assert "fits it too" in capsys.readouterr().out
    save(folder, [*rows, late | {"feedback": "../exchange-2/feedback/Zoë.html"}])
    assert ["Second try." in row["page"] for row in marks(folder)] == [False, False, True]


def test_marks_never_go_on_the_page_of_another_file(folder, rows, capsys):
    save(folder, [rows[0] | {"file": "Zoë again.ipynb"}])
    assert "First try." not in marks(folder)[0]["page"]
    told = capsys.readouterr().out
    assert "no page from 'grade' fits" in told
    assert "a page but no row for '00123', 'Zoë'" in told


def test_a_marked_copy_can_be_edited_without_a_stale_total(folder, rows, capsys):
    marks(folder)
    copy = rows_of(folder / "marked/grades.csv")
    for place in (folder, folder / "marked"):
        save(place, [copy[0] | {"written": "18"}, copy[1]])
        assert "the sum of marks that have since changed" in refusal(place, capsys)
    save(folder / "marked", [copy[0] | {"written": "18", "total": ""}, copy[1]])
    page = marks(folder / "marked")[0]["page"]
    assert (page.count("Total:"), page.count("Total: 88")) == (1, 1)


def test_marks_in_another_file_are_pointed_out(folder, rows, capsys):
    marks(folder)
    marks(folder)
    assert "saved later" not in capsys.readouterr().out
    (folder / "grades.xlsx").touch()
    for path in (folder / "grades.xlsx", folder / "marked/grades.csv"):
        os.utime(path, (0, path.stat().st_mtime + 60))
    marks(folder)
    assert capsys.readouterr().out.count("saved later") == 2


def gradebook(tmp_path, *options):
    assert main(["gradebook", str(tmp_path), "--out", str(tmp_path / "all.csv"), *map(str, options)]) == 0
    return {row["student"]: row for row in rows_of(tmp_path / "all.csv")}


def test_the_gradebook_joins_assignments_and_late_work(tmp_path, folder, rows, capsys):
    graded(tmp_path / "exchange-2", ("=Bob", 10, 0))
    save(folder, [*rows, {"student": "=Bob", "status": "missing", "total": "0"}])
    simplex = graded(tmp_path / "simplex", ("Zoë", 40, 40), ("00123", 1, 2), assignment="simplex")
    save(tmp_path / "simplex", [simplex[0] | {"total": "90"}, simplex[1] | {"written": ""}])
    assert [list(row.values()) for row in gradebook(tmp_path).values()] == [
        ["00123", "55", "", "", "200", "simplex: not marked yet"],
        ["'=Bob", "25", "", "25", "200", "simplex: nothing handed in"],
        ["Zoë", "85", "90", "175", "200", ""],
    ]
    assert main(["gradebook", str(folder), "--out", str(tmp_path / "all.csv")]) == 1
    assert "never overwritten" in capsys.readouterr().err


def test_the_gradebook_does_not_choose_between_totals_unasked(tmp_path, rows, capsys):
    graded(tmp_path / "exchange-2", ("Zoë", 40, 40))
    assert main(["gradebook", str(tmp_path), "--out", str(tmp_path / "all.csv")]) == 1
    assert "exchange-2/grades.csv, row 2 ('Zoë')" in capsys.readouterr().err
    assert gradebook(tmp_path, "--best")["Zoë"]["total"] == "95"


def test_the_gradebook_follows_moodles_new_numbers_but_not_namesakes(tmp_path):
    for assignment, names in {"a": ("Ada_1", "Li Wei_2", "Li Wei_3"), "b": ("Ada_4", "Li Wei_5")}.items():
        students = [(name, 0, 5, f"{name}_assignsubmission_file/x.ipynb") for name in names]
        canvas = f"kingbo_{len(names)}"
        graded(
            tmp_path / assignment, *students, (canvas, 0, 5, f"{canvas}_9988_x.ipynb"), assignment=assignment
        )
    found = gradebook(tmp_path)
    assert list(found) == ["Ada", "kingbo_2", "kingbo_3", "Li Wei_2", "Li Wei_3", "Li Wei_5"]
    assert (found["Ada"]["total"], found["Ada"]["note"]) == ("40", "joins the rows of Ada_1, Ada_4")


def test_the_gradebook_has_everyone_on_the_roster(tmp_path, rows):
    (tmp_path / "roster.csv").write_text("name,id\nZoe,7\nAda King,123\nNo Show,9\n")
    found = gradebook(tmp_path, "--roster", tmp_path / "roster.csv")
    assert [(name, row["id"], row["total"]) for name, row in found.items()] == [
        ("Ada King", "123", "55"),
        ("No Show", "9", "0"),
        ("Zoe", "7", "85"),
    ]
