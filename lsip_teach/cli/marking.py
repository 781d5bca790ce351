"""A results folder after marking: each row of grades.csv, checked, with its marks and its own page."""

import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from . import table, totals
from .errors import CommandError
from .records import Record, Records, plain
from .totals import Marks, Points, Unclear

SUMMARY = re.compile(
    r"(.*\b)?(totals?|subtotal|summe|gesamt|average|avg|mittelwert|durchschnitt|moyenne|promedio|median)\b.*"
    r"|(class )?(sum|somme|totale|mean|media|min(imum)?|max(imum)?|count|st(an)?d(ard)?\.? ?dev(iation)?)\W*"
)
STATUSES = ("graded", "timeout", "crashed", "unreadable", "wrong-assignment", "ignored", "missing")


@dataclass
class Entry:
    number: int  # of the row, as a spreadsheet shows it
    row: table.Row
    marks: Marks
    record: Record | None

    @property
    def is_missing(self) -> bool:
        """Whether nothing was handed in, and no points were given all the same."""
        marks = self.marks
        return self.row["status"] == "missing" and not (marks.total or marks.auto or marks.written)

    def __str__(self) -> str:
        return _place(self.number, self.row)


@dataclass
class Marking:
    path: Path  # of grades.csv
    assignment: str
    columns: list[str]
    most: Points = field(default_factory=dict)  # for auto and written
    entries: list[Entry] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # all that was decided for the instructor


def load(folder: Path) -> Marking:
    """Read and check the whole table, and report all its unclear rows at once."""
    path = folder / "grades.csv"
    if not path.is_file():
        raise CommandError(f"there is no grades.csv in {folder}. Name the folder that 'grade' wrote.")
    columns, rows = table.read(path)
    records = Records(folder)
    results = Marking(path, records.assignment, columns, notes=_other_copies(folder))
    points, errors = {}, {}
    for number, row in rows.items():
        if not _is_student(row):
            results.notes.append(
                f"{_place(number, row)} was left out; if it is a student's, type 'graded' as its status"
            )
            continue
        try:
            points[number] = totals.typed(row)
        except Unclear as error:
            errors[number] = error
    results.most = _maxima(points, records)
    for number in points:
        try:
            results.entries.append(_entry(number, rows[number], points[number], records, results))
        except Unclear as error:
            errors[number] = error
    if errors:
        lines = [f"{path}, {_place(number, rows[number])}: {errors[number]}" for number in sorted(errors)]
        raise CommandError("\n".join(lines))
    if not results.entries:
        raise CommandError(f"{path} has no students below its row of column names.")
    used = {entry.record.path.name for entry in results.entries if entry.record}
    if lost := [repr(record.student) for record in records.own if record.path.name not in used]:
        results.notes.append(f"there is a page but no row for {', '.join(lost)}")
    return results


def _place(number: int, row: table.Row) -> str:
    return f"row {number} ({row['student']!r})"


def _is_student(row: table.Row) -> bool:
    """Tell a student, also one added by hand, from a footnote or a row of sums, averages or units."""
    if row["status"] in STATUSES or ".htm" in row["feedback"].lower() or ".ipynb" in row["file"].lower():
        return True
    is_named = row["student"] and not SUMMARY.fullmatch(plain(row["student"]))
    return bool(is_named and any(row[column] for column in ("auto", "written", "total", "comment")))


def _maxima(points: dict[int, Points], records: Records) -> Points:
    """Take the maxima that most rows give, or else the pages'."""
    most = next(({"auto": each.most["auto"]} for each in records.own if each.most), {})
    for part in ("auto", "written"):
        if given := Counter(row[f"{part}_max"] for row in points.values() if f"{part}_max" in row):
            most[part] = min(given, key=lambda value: (-given[value], value))
    return most


def _entry(number: int, row: table.Row, points: Points, records: Records, results: Marking) -> Entry:
    for part, most in results.most.items():
        if points.get(f"{part}_max", most) != most:
            raise Unclear(f"'{part}_max' is {row[f'{part}_max']}, but other rows have {totals.shown(most)}.")
    record, notes = _record(row, points, records, results.entries)
    if record and plain(row["student"]) != plain(record.student):
        if re.fullmatch(r"([\d.,/:+-]|E(?=\+))*", row["student"]):  # as when 00123 is saved as 123
            row["student"] = record.student
        else:
            notes.append(f"this is the file and the page of {record.student!r}")
    if not row["student"]:
        raise Unclear("'student' is empty.")
    if record and any(column.startswith("test:") for column in points):
        for column in (name for name in row if record.points.get(name.lower()) and not row[name]):
            if column != "auto":
                raise Unclear(f"'{column}' is empty. Type its points, or 0.")
    marks = totals.add_up(points, record, results.most)
    if record and marks.auto is not None and marks.written is not None:
        stale = records.earlier_sums(record) - {marks.auto + marks.written}
        if marks.total in stale:
            raise Unclear(f"'total' is {row['total']}, the sum of marks that have since changed. Empty it.")
    if not record and (row["feedback"] or marks.total is not None):
        notes.append("no page from 'grade' fits this row, so its page has only the marks")
    results.notes += [f"{_place(number, row)}: {note}" for note in notes + marks.changes]
    return Entry(number, row, marks, record)


def _record(
    row: table.Row, points: Points, records: Records, earlier: list[Entry]
) -> tuple[Record | None, list[str]]:
    """Choose a row's page. A resubmission's may have the same name as the first, so go by the points."""
    candidates = records.of(row)
    if not candidates:
        return None, []
    best = min(candidates, key=lambda record: len(totals.edited(points, record)))
    advice = (
        f"write the path of the right page in 'feedback', like ../{records.assignment}-2/feedback/NAME.html"
    )
    for entry in earlier:
        if entry.record and entry.record.path.resolve() == best.path.resolve():
            raise Unclear(f"row {entry.number} has the same page. Delete one row, or {advice}.")
    notes = [] if best.path.parent.parent == records.results else [f"its page is {best.path}"]
    for other in candidates:
        if other.points == best.points and other.html != best.html:
            notes.append(f"{other.path} fits it too; if that is the one you marked, {advice}")
    return best, notes


def _other_copies(folder: Path) -> list[str]:
    """Warn of marks that were typed into another file, and so would be passed over."""
    saved = (folder / "grades.csv").stat().st_mtime
    later = [
        path
        for path in sorted(
            [*folder.glob("grades?*.*"), *folder.glob("grades.*"), *folder.glob("marked*/grades.*")]
        )
        if path.stat().st_mtime > saved and not _as_written(path)
    ]
    return [f"{path} was saved later than grades.csv, but only grades.csv is read" for path in later]


def _as_written(path: Path) -> bool:
    """`marks` makes its folder of pages after its table."""
    pages = path.parent / "feedback"
    is_ours = path.parent.name.startswith("marked") and pages.exists()
    return is_ours and path.stat().st_mtime <= pages.stat().st_mtime
