"""`lsip-teach gradebook`: the totals, with a row for each student and a column for each assignment."""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

from . import platforms, table
from .errors import CommandError
from .folders import unused
from .marking import Entry, Marking, load
from .platforms import Identity
from .records import plain
from .roster import Roster
from .totals import shown


@dataclass
class Student:
    name: str
    id: str = ""
    work: dict[str, list[tuple[Marking, Entry]]] = field(default_factory=lambda: defaultdict(list))
    notes: list[str] = field(default_factory=list)


def gradebook(folders: list[Path], out: Path | None, roster: Roster | None, *, best: bool) -> None:
    """Add up the grades.csv of each folder as `marks` does, and write the totals side by side."""
    if out and out.exists():
        raise CommandError(f"{out} exists, and results are never overwritten. Choose another --out.")
    everything = [load(folder) for folder in _results_folders(folders)]
    most = _maxima(everything)
    students = _students(everything, roster)
    rows = [_row(student, most, best=best) for student in students]
    out = out or unused(Path("gradebook.csv"))
    table.append(out, ["student", *(["id"] if roster else []), *most, "total", "total_max", "note"], *rows)
    print(f"Wrote {out}: {len(rows)} students in {', '.join(most)}.")
    for results in everything:
        for note in results.notes:
            print(f"Note: {results.path}: {note}.")
    if noted := sum(bool(row["note"]) for row in rows):
        print(f"Read the column 'note', which has something for {noted} of them.")


def _results_folders(folders: list[Path]) -> list[Path]:
    """A folder of results folders stands for all of them."""
    found: dict[Path, Path] = {}
    for folder in folders:
        within = [] if (folder / "grades.csv").exists() else sorted(folder.glob("*/grades.csv"))
        for each in [path.parent for path in within] or [folder]:
            found[each.resolve()] = each
    return list(found.values())


def _maxima(everything: list[Marking]) -> dict[str, Decimal]:
    most: dict[str, Decimal] = {}
    for results in everything:
        if results.assignment in ("student", "id", "total", "total_max", "note"):
            raise CommandError(f"the assignment '{results.assignment}' is named like a gradebook's column.")
        before, now = most.get(results.assignment), sum(results.most.values(), Decimal())
        if before and now and before != now:
            raise CommandError(
                f"{results.path} is out of {shown(now)} points, but other results for "
                f"'{results.assignment}' are out of {shown(before)}. Name only those that count."
            )
        most[results.assignment] = before or now
    return most


def _students(everything: list[Marking], roster: Roster | None) -> list[Student]:
    work = [
        (results, entry)
        for results in everything
        for entry in results.entries
        if entry.row["status"] != "ignored" or entry.marks.total  # a spreadsheet's formula puts 0 there
    ]
    who = [platforms.recorded(entry.row["student"], entry.row["file"]) for _, entry in work]
    by_assignment = defaultdict(set)
    for (results, _), identity in zip(work, who, strict=True):
        by_assignment[results.assignment].add(identity)
    namesakes = {name for identities in by_assignment.values() for name in _shared_names(identities)}
    matches = {name: roster.match(identities) for name, identities in by_assignment.items() if roster}

    people = roster.people if roster else []
    students = {(True, plain(person.label)): Student(person.label, person.id) for person in people}
    for (results, entry), identity in zip(work, who, strict=True):
        person, notes = matches[results.assignment][identity] if roster else (None, [])
        name = person.label if person else identity.label
        if not person and identity.renumbered and plain(identity.name) not in namesakes:
            name = identity.name
        student = students.setdefault((bool(person), plain(name)), Student(name))
        student.work[results.assignment].append((results, entry))
        student.notes += notes
    return sorted(students.values(), key=lambda student: plain(student.name))


def _shared_names(identities: set[Identity]) -> set[str]:
    labels = defaultdict(set)
    for identity in identities:
        labels[plain(identity.name)].add(plain(identity.label))
    return {name for name in labels if len(labels[name]) > 1}


def _row(student: Student, most: dict[str, Decimal], *, best: bool) -> table.Row:
    row, notes = {"student": student.name, "id": student.id}, student.notes
    spellings = {entry.row["student"] for work in student.work.values() for _, entry in work}
    if len(spellings) > 1:
        notes.append(f"joins the rows of {', '.join(sorted(spellings))}")
    totals: list[Decimal | None] = []
    for assignment in most:
        work = [each for each in student.work[assignment] if not each[1].is_missing]
        marked = [entry.marks.total for _, entry in work if entry.marks.total is not None]
        if len(set(marked)) > 1 and not best:
            places = [f"{results.path}, {entry}" for results, entry in work if entry.marks.total is not None]
            raise CommandError(
                f"there are different totals in {' and in '.join(places)}. Empty 'written' in the row that "
                "does not count, or give --best. If these are two people, change a name."
            )
        if marked:
            row[assignment] = shown(max(marked))
            totals.append(max(marked))
            if len(work) > 1:
                notes.append(f"{assignment}: {len(work)} rows, of which {len(marked)} marked")
        elif work:
            totals.append(None)
            notes.append(f"{assignment}: not marked yet")
        else:
            notes.append(f"{assignment}: nothing handed in")
    total = None if None in totals else sum(filter(None, totals), Decimal())
    possible = sum(most.values(), Decimal())
    return row | {
        "total": shown(total),
        "total_max": shown(possible),
        "note": " | ".join(dict.fromkeys(notes)),
    }
