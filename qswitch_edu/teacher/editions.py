"""The lessons, and the solved and graded editions that are made from them.

An exercise's cell has {"exercise": name} in its metadata. It holds the imports that let it run on
its own, a blank function, and a last line that checks it.
"""

import re
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from ..course import Course, Exercise, Lesson, the_course

_MAP = re.compile(r"^\| lesson \|.*(\n\|.*)*", re.MULTILINE)


def read(lesson: Lesson, course: Course | None = None) -> NotebookNode:
    """The lesson's notebook. A cell whose id is "map" gets the course's lessons in its table."""
    notebook = nbformat.read(lesson.path, as_version=4)
    for cell in notebook.cells:
        if cell.get("id") == "map":
            cell.source = _MAP.sub(lambda _: (course or the_course()).map(), cell.source)
    return notebook


def exercises_in(lesson: Lesson, notebook: NotebookNode) -> list[tuple[NotebookNode, Exercise]]:
    """Each exercise cell of a lesson, with its exercise."""
    cells = [cell for cell in notebook.cells if "exercise" in cell.metadata]
    return [(cell, lesson.exercises[cell.metadata.exercise]) for cell in cells]


def student(lesson: Lesson) -> bytes:
    return f"{nbformat.writes(read(lesson))}\n".encode()


def solved(lesson: Lesson) -> bytes:
    notebook = without_verdicts(read(lesson))
    for cell, exercise in exercises_in(lesson, notebook):
        imports = cell.source.split(f"def {exercise.name}(")[0]
        cell.source = f"{imports}{exercise.source}\n\n\n{cell.source.splitlines()[-1]}"
    return nbformat.writes(notebook).encode()


def graded(lesson: Lesson) -> bytes:
    """nbgrader's source form: each exercise is an answer cell, then a locked test worth a point."""
    notebook = read(lesson)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    for cell, exercise in exercises_in(lesson, notebook):
        name, body = exercise.name, exercise.source.splitlines()[2:]  # after the def and docstring
        hidden = ["    ### BEGIN SOLUTION", *body, "    ### END SOLUTION"]
        blank, _ = cell.source.split("\n    ...", 1)
        cell.source = "\n".join([blank, *hidden, "", "", cell.source.splitlines()[-1]])
        cell.metadata.nbgrader = _grading(name, solution=True, grade=False, locked=False)
        test = new_code_cell(f"ex.{name}.grade({name})", id=f"grade-{name}")
        test.metadata.nbgrader = _grading(
            f"{name}-test", solution=False, grade=True, locked=True, points=1
        )
        notebook.cells.insert(notebook.cells.index(cell) + 1, test)
    return nbformat.writes(notebook).encode()


def without_verdicts(notebook: NotebookNode) -> NotebookNode:
    """The notebook without the stored outputs that say an exercise has not been tried."""
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = [
                output
                for output in cell.outputs
                if "verdict" not in output.get("metadata", {}).get("text/html", {})
            ]
    return notebook


def _grading(name: str, **flags: Any) -> dict[str, Any]:
    return {"grade_id": name, "schema_version": 3, "task": False, **flags}
