"""What `grade` gave, read back from its feedback pages, which no spreadsheet has touched."""

import re
from dataclasses import dataclass
from decimal import Decimal
from html import unescape
from pathlib import Path, PurePosixPath

from . import pages
from .folders import on_disk, readable
from .table import Row

NUMBER = r"\d+(?:\.\d+)?"
# Outside text is escaped on a page, so it cannot imitate these.
HEADING = re.compile(r"<h1>(.*?): (.*?)</h1>\s*<p>(.*?)</p>", re.DOTALL)
FINAL = re.compile(rf"<p>Final marks: ({NUMBER}) for the tests and ({NUMBER}) ")
SCORE = re.compile(
    r"(?P<before><p>Points from the tests: |<tr><td>(?P<test>[^<]*)</td>\s*<td>)"
    rf"(?P<given>{NUMBER}) of (?P<most>{NUMBER})"
)
CHANGED = re.compile(rf"(?<![\d.]){NUMBER} of {NUMBER} \(changed\)<!--({NUMBER} of {NUMBER})-->")


@dataclass(frozen=True)
class Record:
    path: Path
    html: str  # without any marks that were added since
    assignment: str
    student: str
    file: str
    points: dict[str, Decimal]  # by column, in lower case: auto and each test
    most: dict[str, Decimal]

    def with_points(self, changed: dict[str, str]) -> str:
        """Return the page with these points. The old ones stay in comments, for marking a marked copy."""

        def now(score: re.Match[str]) -> str:
            if (points := changed.get(_column(score))) is None:
                return score[0]
            of_most = f"of {score['most']}"
            return f"{score['before']}{points} {of_most} (changed)<!--{score['given']} {of_most}-->"

        return SCORE.sub(now, self.html)


class Records:
    """The pages of a results folder, and of those beside it, whose rows may have been pasted in."""

    def __init__(self, results: Path) -> None:
        self.results = results
        self.own = [record for path in sorted(results.glob("feedback/*.html")) if (record := _read(path))]
        self.assignment = self.own[0].assignment if self.own else readable(results.resolve().name)
        self.paths: dict[str, list[Path]] = {}
        beside = sorted(
            set(results.resolve().parent.glob("*/grades.csv")) - {results.resolve() / "grades.csv"}
        )
        for folder in [results, *(table.parent for table in beside)]:
            for path in folder.glob("feedback/*.html"):
                self.paths.setdefault(plain(readable(path.name)), []).append(path)

    def of(self, row: Row) -> list[Record]:
        """Return the pages that are about this row's file, with the folder's own first."""
        named = PurePosixPath(row["feedback"].replace("\\", "/"))
        if len(named.parts) > 2:  # the instructor has said which folder
            paths = [self.results / on_disk(str(named))]
        else:
            paths = self.paths.get(plain(named.name), [])
        return [
            record
            for record in filter(None, map(_read, paths))
            if plain(record.file) == plain(row["file"]) and record.assignment == self.assignment
        ]

    def earlier_sums(self, record: Record) -> set[Decimal]:
        """Return the totals that `marks` has added up for this page before."""
        copies = [folder / record.path.name for folder in self.results.glob("marked*/feedback")]
        texts = [path.read_text("utf-8", "replace") for path in [record.path, *copies] if path.is_file()]
        return {Decimal(auto) + Decimal(written) for text in texts for auto, written in FINAL.findall(text)}


def plain(text: str) -> str:
    """Set aside letter case and the kind of space, which are easily changed unawares."""
    return " ".join(text.casefold().split())


def _read(path: Path) -> Record | None:
    html = path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
    if (heading := HEADING.search(html)) is None:
        return None
    html = CHANGED.sub(r"\1", pages.without_marks(html))
    assignment, student, file = (readable(on_disk(unescape(text))) for text in heading.groups())
    points = {_column(score): Decimal(score["given"]) for score in SCORE.finditer(html)}
    most = {_column(score): Decimal(score["most"]) for score in SCORE.finditer(html)}
    return Record(path, html, assignment, student, file, points, most)


def _column(score: re.Match[str]) -> str:
    return "auto" if score["test"] is None else f"test:{unescape(score['test'])}".lower()
