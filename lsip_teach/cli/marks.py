"""`lsip-teach marks`: add the marks typed into grades.csv to the totals and the feedback."""

from collections import defaultdict
from pathlib import Path

from . import pages, table
from .folders import on_disk, page_name, safe_name, unused
from .marking import Entry, Marking, load
from .pages import tag
from .records import plain
from .totals import edited, shown, typed


def add_marks(folder: Path) -> None:
    """Write a marked copy of the table and the pages into a new folder within `folder`."""
    results = load(folder)  # everything is read and checked before anything is written
    out = unused(folder / "marked")
    names = _page_names(results.entries)
    rows = [_marked_row(entry, results, names.get(entry.number)) for entry in results.entries]
    out.mkdir()
    table.append(out / "grades.csv", results.columns, *rows)
    (out / "feedback").mkdir()
    for entry in results.entries:
        if name := names.get(entry.number):
            (out / "feedback" / on_disk(name)).write_text(_marked_page(entry, results), encoding="utf-8")
    print(f"Wrote {out / 'grades.csv'} and the pages in {out / 'feedback'}.")
    for note in results.notes + _loose_ends(results.entries):
        print(f"Note: {note}.")


def _page_names(entries: list[Entry]) -> dict[int, str]:
    """Give each row that has something to tell a page of its own."""
    names: dict[int, str] = {}
    taken: set[str] = set()
    for entry in entries:
        row = entry.row
        if entry.record or row["comment"] or any(row[column] for column in ("auto", "written", "total")):
            stem = (
                Path(row["feedback"].replace("\\", "/")).stem if entry.record else safe_name(row["student"])
            )
            names[entry.number] = page_name(stem, taken)
    return names


def _marked_row(entry: Entry, results: Marking, page: str | None) -> table.Row:
    marks = entry.marks
    row = entry.row | {
        "auto": shown(marks.auto),
        "written": shown(marks.written),
        "total": shown(marks.total),
    }
    if page:
        row |= {f"{part}_max": shown(most) for part, most in results.most.items()}
    return row | {"feedback": f"feedback/{page}" if page else ""}


def _marked_page(entry: Entry, results: Marking) -> str:
    row, marks, html = entry.row, entry.marks, ""
    if entry.is_missing:
        html += tag("p", "Nothing was handed in.")
    elif marks.auto is not None and marks.written is not None:
        auto, written = shown(marks.auto), shown(marks.written)
        html += tag("p", f"Final marks: {auto} for the tests and {written} for the written work.")
    elif marks.total is None and (marks.auto is not None or marks.written is not None):
        html += tag(
            "p", f"The {'code' if marks.auto is None else 'written question'} has not been marked yet."
        )
    if marks.changes:
        html += tag("p", f"Your instructor's changes: {'; '.join(marks.changes)}.")
    if marks.total is not None:
        html += tag("h2", f"Total: {shown(marks.total)}")
    if row["comment"]:
        html += pages.prose(row["comment"])
    if entry.record:
        points = typed(row) | ({} if marks.auto is None else {"auto": marks.auto})
        changed = {column: shown(points[column]) for column in edited(points, entry.record)}
        return pages.with_marks(entry.record.with_points(changed), html)
    return pages.with_marks(
        pages.top(f"{results.assignment}: {row['student']}") + tag("p", row["file"]), html
    )


def _loose_ends(entries: list[Entry]) -> list[str]:
    totalled = defaultdict(list)
    for entry in entries:
        if entry.marks.total is not None:
            totalled[plain(entry.row["student"])].append(entry)
    notes = [f"{' and '.join(map(str, same))} each have a total" for same in totalled.values() if same[1:]]
    waiting = defaultdict(list)
    for entry in entries:
        marks = entry.marks
        if marks.total is None and (entry.row["status"] != "ignored" or marks.written is not None):
            empty = "auto" if marks.auto is None else "written"
            cause = "nothing was handed in" if entry.is_missing else f"'{empty}' is empty"
            waiting[cause].append(repr(entry.row["student"]))
    return notes + [f"no total yet, as {cause}, for {', '.join(who)}" for cause, who in waiting.items()]
