"""A lesson as it is handed out: blank, solved, or as a source notebook for nbgrader.

An exercise's cell holds the imports that let it run on its own, a blank function, and a last line
that checks it.
"""

import ast
import json
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from ..course import Exercise, Lesson
from ..course.code import last_statement, tree_with_lines
from ..course.lessons import Unreadable, read_notebook
from .answer_removal import clear_outputs, solution_lines
from .exercise_statuses import verdict_in
from .handout_records import ORIGIN, record_origin

LONG_RUN = "long-run"  # the tag of a cell that takes long, or needs one that does
NOT_MARKED = "skip-execution"  # nbgrader skips a cell with this tag, and JupyterLab runs it


def read(source: Lesson | Path) -> NotebookNode:
    """A fresh copy of the notebook, in nbformat's form, to edit or to run."""
    path = source.path if isinstance(source, Lesson) else source
    return as_node(read_notebook(path), path)


def as_node(notebook: dict[str, Any], path: Path) -> NotebookNode:
    try:
        return nbformat.reads(json.dumps(notebook), as_version=4)
    except (ValueError, AttributeError, TypeError, nbformat.ValidationError):
        raise Unreadable(path, "it is damaged") from None


def as_bytes(notebook: NotebookNode) -> bytes:
    return f"{nbformat.writes(notebook)}\n".encode()


def exercises_in(lesson: Lesson, notebook: NotebookNode) -> list[tuple[NotebookNode, Exercise]]:
    """Each exercise cell of a lesson, with its exercise."""
    exercises = lesson.exercises
    return [(notebook.cells[i], exercises[x.rpartition(".")[2]]) for i, x in lesson.checks.items()]


def student(lesson: Lesson) -> bytes:
    return _handed_out(lesson, read(lesson))


def solved(lesson: Lesson) -> bytes:
    notebook = without_verdicts(read(lesson))
    for cell, exercise in exercises_in(lesson, notebook):
        function, lines = _blank_function(lesson, cell, exercise)
        lines[function.lineno - 1 : function.end_lineno] = [exercise.source]
        cell.source = "\n".join(lines)
    return _handed_out(lesson, notebook, "--solutions")


def graded(lesson: Lesson) -> bytes:
    """nbgrader's source form: each exercise is an answer cell, then a locked test worth a point."""
    notebook = read(lesson)
    clear_outputs(notebook.cells)
    for cell in notebook.cells:
        if LONG_RUN in cell.metadata.get("tags", []):
            cell.metadata.tags.append(NOT_MARKED)
    for cell, exercise in exercises_in(lesson, notebook):
        name = exercise.name
        function, lines = _blank_function(lesson, cell, exercise)
        check = last_statement(cell.source)
        body = solution_lines(exercise.source)
        blank = function.body[-1]
        before = lines[blank.lineno - 1].encode()[: blank.col_offset].decode().rstrip()
        hidden = [*filter(None, [before]), "    ### BEGIN SOLUTION", *body, "    ### END SOLUTION"]
        lines[blank.lineno - 1 : blank.end_lineno] = hidden
        cell.source = "\n".join(lines)
        cell.metadata.nbgrader = _grading(name, solution=True, grade=False, locked=False)
        test = new_code_cell(check.replace(".check(", ".grade("), id=f"grade-{name}")
        test.metadata.nbgrader = _grading(
            f"{name}-test", solution=False, grade=True, locked=True, points=1
        )
        notebook.cells.insert(notebook.cells.index(cell) + 1, test)
    return _handed_out(lesson, notebook, "--nbgrader")


EDITIONS = {"--solutions": solved, "--nbgrader": graded}  # by the flag that asks for each


def _handed_out(lesson: Lesson, notebook: NotebookNode, *flags: str) -> bytes:
    """These flags are added to those that its working copy was made with."""
    earlier = notebook.metadata.get(ORIGIN, {}).get("flags", [])
    record_origin(notebook, lesson, [*earlier, *flags])
    return as_bytes(notebook)


def _blank_function(
    lesson: Lesson, cell: NotebookNode, exercise: Exercise
) -> tuple[ast.FunctionDef, list[str]]:
    """The function that the learner fills in, and the lines of its cell."""
    for statement in tree_with_lines(cell.source).body:
        if isinstance(statement, ast.FunctionDef) and statement.name == exercise.name:
            return statement, cell.source.split("\n")
    raise ValueError(
        f"In {lesson.path.name}, the cell that checks {exercise.name} must define that "
        "function, with ... for its body."
    )


def without_verdicts(notebook: NotebookNode) -> NotebookNode:
    """The notebook without the stored outputs that say an exercise has not been tried."""
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if not verdict_in(output)]
    return notebook


def _grading(name: str, **flags: Any) -> dict[str, Any]:
    return {"grade_id": name, "schema_version": 3, "task": False, **flags}
