"""The folder that `grade` writes. Each result goes to disk at once, so an interrupted run keeps it."""

from dataclasses import dataclass
from pathlib import Path

from . import feedback, pages, table
from .assignment import Assignment
from .errors import CommandError
from .folders import on_disk, page_name, readable, safe_name, unused
from .merging import Work
from .pages import tag
from .rubric import rubric
from .running import Outcome
from .scoring import scores
from .submissions import Rejected


@dataclass(frozen=True, eq=False)
class Submission:
    student: str
    file: str
    work: Work | Rejected
    remarks: tuple[str, ...] = ()  # for the column 'reason', such as that the student has two notebooks


class Results:
    def __init__(
        self, assignment: Assignment, out: Path, handed_in: list[Submission], *, show_hidden: bool
    ) -> None:
        self._assignment, self._out, self._show_hidden = assignment, out, show_hidden
        self._handed_in = handed_in
        self._pages = _page_names(handed_in)
        self._columns = [*table.COLUMNS, *(f"test:{test.name}" for test in assignment.scored_tests())]
        self._answers: dict[Submission, str] = {}
        self.rows: dict[Submission, table.Row] = {}
        self._resumed = (out / "grades.csv").exists()
        if self._resumed:
            self._read_rows(out / "grades.csv")
        else:
            (out / "feedback").mkdir(parents=True)
            self._write(out / "grades.csv", out / "answers.html", [])

    def waiting(self) -> list[Submission]:
        return [each for each in self._handed_in if each not in self.rows]

    def add(self, submission: Submission, outcome: Outcome) -> table.Row:
        assignment, work = self._assignment, submission.work
        row = {"student": submission.student, "file": submission.file}
        if isinstance(work, Rejected):
            row |= {"status": work.status, "reason": " | ".join([*submission.remarks, str(work)])}
            body = tag("p", f"This file could not be graded ({work}).")
        else:
            row |= scores(assignment, work, outcome, list(submission.remarks))
            body = tag("p", f"Points from the tests: {row['auto']} of {row['auto_max']}.") + pages.UNMARKED
            body += feedback.report(assignment, work, outcome, show_hidden=self._show_hidden)
            heading = tag("h2", submission.student) + tag("p", submission.file)
            self._answers[submission] = heading + pages.quoted(work.answers)
            pages.append(self._out / "answers.html", self._answers[submission])
        if submission in self._pages:
            # An interrupted run may have left a page of this name.
            page = unused(self._out / on_disk(self._pages[submission]))
            row["feedback"] = f"feedback/{readable(page.name)}"
            title = f"{assignment.name}: {submission.student}"
            pages.create(page, title, tag("p", submission.file) + body)
        table.append(self._out / "grades.csv", self._columns, row)
        self.rows[submission] = row
        return row

    def sort(self) -> None:
        """Put rows and answers in the order of the files, unless they may have been edited."""
        if self._resumed:
            return
        targets = [self._out / "grades.csv", self._out / "answers.html"]
        drafts = [target.with_name(f".{target.name}") for target in targets]
        self._write(drafts[0], drafts[1], [each for each in self._handed_in if each in self.rows])
        for draft, target in zip(drafts, targets, strict=True):
            if sorted(draft.read_bytes().splitlines()) == sorted(target.read_bytes().splitlines()):
                draft.replace(target)
            else:
                draft.unlink()

    def _read_rows(self, grades: Path) -> None:
        """Rows can be added only to a table that still has the form in which `grade` wrote it."""
        header = ",".join(f'"{column}"' for column in self._columns).encode("utf-8-sig") + b"\r\n"
        if not ((content := grades.read_bytes()).startswith(header) and content.endswith(b'"\r\n')):
            raise CommandError(
                f"{grades} is not as this assignment's grading left it, so no rows can be added. "
                "Grade into a new folder instead."
            )
        rows = {(row["student"], row["file"]): row for row in table.read(grades)[1].values()}
        for each in self._handed_in:
            if row := rows.get((each.student.strip(), each.file.strip())):
                self.rows[each] = row

    def _write(self, grades: Path, answers: Path, done: list[Submission]) -> None:
        table.append(grades, self._columns, *(self.rows[each] for each in done))
        body = rubric(self._assignment) + "".join(self._answers.get(each, "") for each in done)
        pages.create(answers, f"Written answers: {self._assignment.name}", body)


def _page_names(handed_in: list[Submission]) -> dict[Submission, str]:
    """Name the pages beforehand, so that the names do not depend on which notebook ends first."""
    told = [each for each in handed_in if each.work.status not in ("ignored", "missing")]
    taken: set[str] = set()
    return {each: f"feedback/{page_name(safe_name(each.student), taken)}" for each in told}
