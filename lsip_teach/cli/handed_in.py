"""Who handed in what: read every file, name its student, and compare with the roster."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from . import layout, platforms, submissions
from .assignment import Assignment
from .errors import CommandError
from .merging import Work, merge
from .platforms import Parts
from .results import Submission
from .roster import Roster
from .submissions import Rejected


def collect(source: Path, assignment: Assignment, roster: Roster | None) -> list[Submission]:
    """Return a submission for each file and each of its students, then one for everyone who is missing."""
    files, paperwork = _read(source, assignment)
    work = {path for path, each in files if isinstance(each, Work)}
    owners = layout.identify([path for path, _ in files], work, paperwork, assignment.name)
    matches = roster.match(who for each in owners.values() for who in each) if roster else {}
    handed_in, present = [], set()
    for path, each in files:
        for identity in owners[path]:
            person, remarks = matches.get(identity, (None, []))
            if each.status == "ignored":
                remarks = []
            else:
                present.add(person)
                remarks = [*remarks, *([identity.doubt] if identity.doubt and not person else [])]
                if len(owners[path]) > 1:
                    remarks.append(f"handed in by a group of {len(owners[path])}")
            name = person.label if person else identity.label
            handed_in.append(Submission(name, "/".join(path), each, tuple(remarks)))
    absent = [person for person in roster.people if person not in present] if roster else []
    missing = Rejected("missing", "on the roster, but no notebook is known to be theirs")
    return _count_attempts(handed_in) + [Submission(person.label, "", missing) for person in absent]


def summary(handed_in: list[Submission]) -> list[str]:
    """Say what the instructor should check about who is who."""
    about = defaultdict(list)
    for each in handed_in:
        for remark in ("missing",) if each.work.status == "missing" else each.remarks:
            about[remark].append(repr(each.student))
    return [f"Note: {remark}: {', '.join(dict.fromkeys(names))}." for remark, names in about.items()]


def _read(
    source: Path, assignment: Assignment
) -> tuple[list[tuple[Parts, Work | Rejected]], dict[Parts, bytes]]:
    files: list[tuple[Parts, Work | Rejected]] = []
    paperwork = {}
    for path, file in submissions.find(source):
        try:
            if platforms.is_paperwork(path[-1]):
                paperwork[path] = submissions.content(file)
            files.append((path, merge(assignment, submissions.read(file))))
        except Rejected as rejection:  # kept without its traceback, which holds the whole file
            files.append((path, Rejected(rejection.status, str(rejection))))
    if all(each.status == "ignored" or submissions.is_archive(path[-1]) for path, each in files):
        found = "".join(f"\n  {'/'.join(path)!r}: {each}" for path, each in files[:5])
        raise CommandError(f"there are no {'notebooks' if files else 'files'} in {source}.{found}")
    return files, paperwork


def _count_attempts(handed_in: list[Submission]) -> list[Submission]:
    attempts = defaultdict(list)
    for each in handed_in:
        if isinstance(each.work, Work):
            attempts[each.student.casefold()].append(each)
    return [
        replace(each, remarks=(f"one of {len(same)} notebooks from this student", *each.remarks))
        if each in (same := attempts[each.student.casefold()]) and len(same) > 1
        else each
        for each in handed_in
    ]
