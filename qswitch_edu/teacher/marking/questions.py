"""The teacher's notebook: its questions, and the handout that nbgrader makes from it."""

import logging
import re
from dataclasses import dataclass
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbgrader import preprocessors, utils
from nbgrader.nbgraderformat import MetadataValidator, ValidationError
from nbgrader.nbgraderformat.common import SchemaMismatchError

from ...display.phrases import counted, distinct, first_line, in_words
from ...files import write_new
from ..editions import as_bytes, read
from ..migrations import homework_code
from .answers import answers_in, check_needs, needed_by, private_names
from .cells import Section, is_answer, is_test, name_of, points_of, sections_of
from .metadata import add_metadata, count_questions

QUIET = logging.Logger("marking", logging.CRITICAL)
COLUMNS = "id", "score", "max_score", "problem", "status"  # of grades.csv, beside the questions
STEPS = (
    preprocessors.LockCells,
    preprocessors.ClearSolutions,
    preprocessors.ClearOutput,
    preprocessors.ClearHiddenTests,
    preprocessors.ClearMarkScheme,
    preprocessors.ComputeChecksums,
)


@dataclass(frozen=True)
class Question:
    title: str  # the heading above its test, as the student saw it
    points: float
    answers: tuple[str, ...] = ()  # the student's variables that its test reads


@dataclass(frozen=True)
class Homework:
    source: NotebookNode
    questions: dict[str, Question]  # by the grade_id of their tests
    handout: str  # a notebook's text
    lines: frozenset[str]  # of the handout

    @property
    def answers(self) -> list[str]:
        """The variables that a student's Python hands over."""
        return sorted(answers_in(self.source))

    @property
    def max_score(self) -> float:
        return round(sum(question.points for question in self.questions.values()), 2)

    @property
    def summary(self) -> str:
        questions = sum(any(map(is_test, x.cells)) for x in sections_of(self.source))
        words = f"{counted(questions, 'question')}, worth {self.max_score:g} in all."
        by_hand = [name_of(x) for x in self.source.cells if utils.is_grade(x) and not is_test(x)]
        return f"{words} Mark {in_words(by_hand)} by hand, as well." if by_hand else words


def read_homework(path: Path) -> Homework:
    """Raises ValueError if the handout would give something away, or could not be marked."""
    source = read_migrated(path)
    try:
        add_metadata(source)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    handout = nbformat.from_dict(source)
    handout.metadata.pop("widgets", None)  # these are outputs too
    steps = [step(log=QUIET) for step in STEPS]
    answers, private = answers_in(source), private_names(source)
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
            if is_test(cell):
                check_needs(source.cells[index], answers, private)
        except (ValueError, RuntimeError, ValidationError, SchemaMismatchError) as error:
            cause = str(error).strip().partition("\n")[0]
            raise ValueError(f"{path}, cell {index + 1}, which starts `{start}`: {cause}") from None
    count_questions(handout)
    lines = frozenset(line.strip() for cell in handout.cells for line in cell.source.splitlines())
    questions = _questions(source, answers, path)
    return Homework(source, questions, nbformat.writes(handout), lines)


def complete_notebook(path: Path) -> bool:
    """Store the metadata and the count in the teacher's file, where nbgrader looks for them.

    Returns whether the file lacked any.
    """
    notebook = read(path)
    before = nbformat.from_dict(notebook)
    add_metadata(notebook)
    count_questions(notebook)
    if notebook != before:
        write_new(path, as_bytes(notebook), overwrite=True)
    return notebook != before


def read_migrated(path: Path) -> NotebookNode:
    notebook = read(path)
    for cell in notebook.cells:
        cell.source = homework_code(cell.source)
    return notebook


def _check_markers(cell: NotebookNode) -> None:
    """nbgrader passes over an END with no BEGIN, and does not say how to mend a cell."""
    for region in "SOLUTION", "HIDDEN TESTS", "MARK SCHEME":
        if cell.source.count(f"BEGIN {region}") != cell.source.count(f"END {region}"):
            raise ValueError(f"Each ### BEGIN {region} needs its own ### END {region}.")
    stray_solution = "BEGIN SOLUTION" in cell.source and not utils.is_solution(cell)
    stray_test = "BEGIN HIDDEN TESTS" in cell.source and not utils.is_grade(cell)
    if stray_solution or stray_test:
        raise ValueError("Put each solution, and each test, in a new code cell of its own.")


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


def _questions(source: NotebookNode, answers: set[str], path: Path) -> dict[str, Question]:
    sections = sections_of(source)
    if not any("BEGIN HIDDEN TESTS" in cell.source for cell in source.cells):
        raise ValueError(
            f"{path} has no hidden tests. Give the folder that you wrote with "
            "`qswitch-edu homework`, and not the one that you handed out."
        )
    for section in sections:
        if _is_left_unmarked(section):
            raise ValueError(
                f"{path}: `{section.title}` would be handed out, but never marked. Below its "
                "answer, add a cell that calls hw.mark between ### BEGIN HIDDEN TESTS and "
                "### END HIDDEN TESTS."
            )
    tests = [(x.title, cell) for x in sections for cell in x.cells if is_test(cell)]
    titles = distinct([*COLUMNS, *(title for title, _ in tests)])[len(COLUMNS) :]
    return {
        name_of(test): Question(title, points_of(test), tuple(sorted(needed_by(test) & answers)))
        for title, (_, test) in zip(titles, tests, strict=True)
    }


def _is_left_unmarked(section: Section) -> bool:
    waiting = bool(re.match(r"Question \d", section.title))
    for cell in section.cells:
        checks_only_form = re.fullmatch(r"(\s|#.*\n|hw\.check_form\(.*\n)*", cell.source + "\n")
        if utils.is_grade(cell) and not (is_test(cell) and checks_only_form):
            waiting = False
        elif is_answer(cell):
            waiting = True
    return waiting
