"""The teacher's notebook: its questions, and the handout that nbgrader makes from it."""

import json
import logging
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbgrader import preprocessors, utils
from nbgrader.nbgraderformat import MetadataValidator, ValidationError
from nbgrader.nbgraderformat.common import SchemaMismatchError

from ...display.phrases import counted, distinct, first_line, in_words
from ..editions import read
from ..migrations import homework_code

QUIET = logging.Logger("marking", logging.CRITICAL)
ID_CELL = "student"  # the grade_id of the one answer that earns nothing
COLUMNS = "id", "score", "max_score", "problem"  # of grades.csv, before those of the questions
STEPS = (
    preprocessors.LockCells,
    preprocessors.ClearSolutions,
    preprocessors.ClearOutput,
    preprocessors.ClearHiddenTests,
    preprocessors.ClearMarkScheme,
    preprocessors.ComputeChecksums,
)
# A smaller heading, such as that of a hint, is part of its question.
_HEADING = re.compile(r"^(?:##? +|#+ +(?=Question))(.+?)(?: \([\d.]+ points?\))?\s*$", re.MULTILINE)
_ANSWER = {"grade_id": "my_answer", "solution": True, "grade": False, "locked": False}
_TEST = {"grade_id": "my_test", "solution": False, "grade": True, "locked": True, "points": 1}


@dataclass(frozen=True)
class Question:
    title: str  # the heading above its test, as the student saw it
    points: float


@dataclass(frozen=True)
class Homework:
    source: NotebookNode
    questions: dict[str, Question]  # by the grade_id of their tests
    handout: str  # a notebook's text
    lines: frozenset[str]  # of the handout

    @property
    def max_score(self) -> float:
        return sum(question.points for question in self.questions.values())

    @property
    def summary(self) -> str:
        words = f"{counted(len(self.questions), 'question')}, worth {self.max_score:g} in all."
        by_hand = [name_of(x) for x in self.source.cells if utils.is_grade(x) and not is_test(x)]
        return f"{words} Mark {in_words(by_hand)} by hand, as well." if by_hand else words


def read_homework(path: Path) -> Homework:
    """Raises ValueError if the handout would give something away, or have an unmarked question."""
    source = read_migrated(path)
    handout = nbformat.from_dict(source)
    handout.metadata.pop("widgets", None)  # these are outputs too
    steps = [step(log=QUIET) for step in STEPS]
    names = set[str]()
    for index, cell in enumerate(handout.cells):
        start = first_line(cell.source, 40)
        try:
            MetadataValidator().validate_cell(cell)
            if name_of(cell) in names - {""}:
                raise ValueError(f"Its grade_id, {name_of(cell)}, is taken. Give it another.")
            names.add(name_of(cell))
            _check_markers(cell)
            for step in steps:
                step.preprocess_cell(cell, {"language": "python"}, index)
            _check_what_is_left(cell)
        except (ValueError, RuntimeError, ValidationError, SchemaMismatchError) as error:
            cause = str(error).strip().partition("\n")[0]
            raise ValueError(f"{path}, cell {index + 1}, which starts `{start}`: {cause}") from None
    lines = frozenset(line.strip() for cell in handout.cells for line in cell.source.splitlines())
    return Homework(source, _questions(source, path), nbformat.writes(handout), lines)


def read_migrated(path: Path) -> NotebookNode:
    notebook = read(path)
    for cell in notebook.cells:
        cell.source = homework_code(cell.source)
    return notebook


def name_of(cell: NotebookNode) -> str:
    return cell.metadata.get("nbgrader", {}).get("grade_id", "")


def is_test(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and utils.is_grade(cell) and not utils.is_solution(cell)


def without_hidden_tests(test: NotebookNode) -> str:
    step = preprocessors.ClearHiddenTests()
    return step.preprocess_cell(nbformat.from_dict(test), {}, 0)[0].source


def _check_markers(cell: NotebookNode) -> None:
    """nbgrader passes over an END with no BEGIN, and does not say what metadata a cell needs."""
    for region in "SOLUTION", "HIDDEN TESTS", "MARK SCHEME":
        if cell.source.count(f"BEGIN {region}") != cell.source.count(f"END {region}"):
            raise ValueError(f"Each ### BEGIN {region} needs its own ### END {region}.")
    if "BEGIN SOLUTION" in cell.source and not utils.is_solution(cell):
        raise ValueError(f"It has a solution, so add this to its metadata: {_metadata(_ANSWER)}")
    if "BEGIN HIDDEN TESTS" in cell.source and not utils.is_grade(cell):
        raise ValueError(f"It has hidden tests, so add this to its metadata: {_metadata(_TEST)}")


def _check_what_is_left(cell: NotebookNode) -> None:
    if marker := re.search(r"(?i)#[# \t]*(begin|end)[\s_-]*(solution|hidden).*", cell.source):
        raise ValueError(
            f"`{marker[0].strip()}` is not a marker that nbgrader knows. "
            "Write it as ### BEGIN SOLUTION or ### END HIDDEN TESTS is written."
        )
    if cell.cell_type == "code" and "hw.mark(" in cell.source:
        raise ValueError(
            "Students would see its test. Put hw.mark and its solver between "
            "### BEGIN HIDDEN TESTS and ### END HIDDEN TESTS."
        )


def _questions(source: NotebookNode, path: Path) -> dict[str, Question]:
    sections: list[tuple[str, list[NotebookNode]]] = [("The start", [])]
    for cell in source.cells:
        if cell.cell_type == "markdown" and (heading := _HEADING.search(cell.source)):
            sections.append((heading[1], []))
        sections[-1][1].append(cell)
    if not any("BEGIN HIDDEN TESTS" in cell.source for cell in source.cells):
        raise ValueError(
            f"{path} has no hidden tests. Give the folder that you wrote with "
            "`qswitch-edu homework`, and not the one that you handed out."
        )
    for title, cells in sections:
        if _is_left_unmarked(title, cells):
            raise ValueError(
                f"{path}: `{title}` would be handed out, but never marked. Below its answer, add "
                "a cell that calls hw.mark between ### BEGIN HIDDEN TESTS and "
                f"### END HIDDEN TESTS, with this in its metadata: {_metadata(_TEST)}"
            )
    tests = [(title, cell) for title, cells in sections for cell in cells if is_test(cell)]
    titles = distinct([*COLUMNS, *(title for title, _ in tests)])[len(COLUMNS) :]
    return {
        name_of(test): Question(title, test.metadata.nbgrader.points)
        for title, (_, test) in zip(titles, tests, strict=True)
    }


def _is_left_unmarked(title: str, cells: list[NotebookNode]) -> bool:
    waiting = bool(re.match(r"Question \d", title))
    for cell in cells:
        checks_only_form = re.fullmatch(r"(\s|#.*\n|hw\.check_form\(.*\n)*", cell.source + "\n")
        if utils.is_grade(cell) and not (is_test(cell) and checks_only_form):
            waiting = False
        elif utils.is_solution(cell) and name_of(cell) != ID_CELL:
            waiting = True
    return waiting


def _metadata(flags: dict[str, Any]) -> str:
    return f'"nbgrader": {json.dumps(flags | {"schema_version": 3})}'
