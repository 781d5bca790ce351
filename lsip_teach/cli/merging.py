"""Put a student's work into the instructor's notebook, so that only the instructor's tests ever count."""

from dataclasses import dataclass, field

from .assignment import Assignment, Part
from .matching import sort_cells, was_given, words
from .pieces import Piece, Program, defined, hoist, mark_trials, statements
from .submissions import Cell, Notebook


@dataclass
class Work:
    program: Program
    answers: list[Cell] = field(default_factory=list)  # written answers, and any other text that was added
    notes: list[str] = field(default_factory=list)  # what had to be mended
    edits: list[str] = field(default_factory=list)  # changed cells, of interest only if points were lost
    status = "readable"  # where a `Rejected` file has the cause


def model_work(assignment: Assignment) -> Work:
    cells = [Cell(part.name, part.is_code, part.model) for part in assignment.parts]
    return merge(assignment, Notebook(assignment.name, cells))


def merge(assignment: Assignment, notebook: Notebook) -> Work:
    """Follow the instructor's order. A cell without a name stays behind the named cell that it followed."""
    copies, following = sort_cells(assignment, notebook)
    pieces: list[Piece] = []
    work = Work(Program(pieces, frozenset(_defined_in(assignment, "solution", "plain"))))

    def take(cells: list[Cell], label: str, *, added: bool = False) -> None:
        for cell in cells:
            given = added and was_given(assignment, cell)
            if cell.is_code:
                pieces.extend(statements(label, cell.text, given=given))
            elif not given:
                work.answers.append(cell)

    take(following[""], "a cell at the top", added=True)
    task = ""
    for part in assignment.parts:
        if part.role == "plain":
            continue
        cells, label = copies[part.name], f"cell '{part.name}'"
        changed = [cell for cell in cells if words(cell.text) not in (words(part.blank), "")]
        if part.role in ("locked", "test") and part.is_code:
            # The original runs for the tests' sake, and then what the student saw run, for their own code's.
            pieces += _instructors_pieces(part, task)
            position = len(pieces) - (part.role == "test")  # before the hidden half
            edited = [cell for cell in changed if cell.is_code and cell.text != part.model]
            pieces[position:position] = [each for cell in edited for each in statements(label, cell.text)]
            _note_locked(work, part, cells, changed)
        elif part.role == "locked" or part.is_question:
            take(changed, label, added=True)
        else:
            task = part.name
            take(changed or [cell for cell in cells[:1] if cell.is_code], label)
            if part.role == "written":
                work.answers += [cell for cell in changed if cell.is_code]
            _note_answer(work, part, cells, changed)
        take(following[part.name], f"a cell after '{part.name}'", added=True)

    if not work.answers:  # without its name, the cell for a written answer is like any other text
        lost = [
            part for part in assignment.having("written") if not part.is_question and not copies[part.name]
        ]
        texts = {words(cell.text) for cell in notebook.cells}
        work.notes += [f"cell '{part.name}' is missing" for part in lost if words(part.blank) not in texts]
    work.edits += _redefinitions(assignment, pieces)
    pieces[:] = mark_trials(hoist(pieces), _defined_in(assignment, "solution"))
    return work


def _defined_in(assignment: Assignment, *roles: str) -> set[str]:
    cells = [part for part in assignment.parts if part.role in roles and part.is_code]
    return {name for part in cells for name in defined(part.model)}


def _redefinitions(assignment: Assignment, pieces: list[Piece]) -> list[str]:
    """A later version of a function may be the one that the student meant, or only an experiment."""
    own = {part.name: defined(part.blank) for part in assignment.having("solution")}
    tested, notes = set[str](), []
    for piece in pieces:
        tested |= own.get(piece.task, set())
        if not piece.given:
            again = sorted(tested & defined(piece.code))
            notes += [f"{piece.label} defines {name} again, after it was tested" for name in again]
    return notes


def _instructors_pieces(part: Part, task: str) -> list[Piece]:
    if part.role == "locked":
        return [Piece(f"cell '{part.name}'", part.model)]
    visible, hidden = part.visible_and_hidden()
    label = f"test '{part.name}'"
    return [
        Piece(label, visible, test=part.name, task=task),
        Piece(label, hidden, test=part.name, task=task, hidden=True),
    ]


def _note_locked(work: Work, part: Part, cells: list[Cell], changed: list[Cell]) -> None:
    if not cells:
        work.notes.append(f"cell '{part.name}' was missing; used the original")
    elif changed:
        work.edits.append(f"cell '{part.name}' was edited; ran the original as well")


def _note_answer(work: Work, part: Part, cells: list[Cell], changed: list[Cell]) -> None:
    if not cells and part.role == "solution":
        work.notes.append(f"cell '{part.name}' is missing")
    elif cells and part.is_code and not any(cell.is_code for cell in cells):
        work.notes.append(f"cell '{part.name}' is no longer a code cell, so it did not run")
    if len(changed) > 1:
        work.notes.append(f"cell '{part.name}' appears {len(changed)} times; used each in turn")
