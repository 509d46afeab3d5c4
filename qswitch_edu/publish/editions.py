"""The lessons, and the solved and graded editions that are made from them.

An exercise's cell has {"exercise": name} in its metadata. It holds the imports that let it run on
its own, a blank function, and a last line that checks it.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from ..files import lesson_paths as lesson_paths

FIRST = "00_start_here.ipynb"


def read(path: Path) -> NotebookNode:
    return nbformat.read(path, as_version=4)


def exercises_in(path: Path, notebook: NotebookNode) -> Iterator[tuple[NotebookNode, Any]]:
    """Each exercise cell of a lesson, with its exercise."""
    from ..exercises import of_lesson  # slow to import, and plain copying does not need it

    for cell in list(notebook.cells):
        if name := cell.metadata.get("exercise"):
            yield cell, of_lesson(int(path.name[:2]))[name]


def student(path: Path) -> bytes:
    return path.read_bytes()


def solved(path: Path) -> bytes:
    notebook = without_verdicts(read(path))
    for cell, exercise in exercises_in(path, notebook):
        imports = cell.source.split(f"def {exercise.name}(")[0]
        cell.source = f"{imports}{exercise.source}\n\n\n{cell.source.splitlines()[-1]}"
    return nbformat.writes(notebook).encode()


def graded(path: Path) -> bytes:
    """nbgrader's source form: each exercise is an answer cell, then a locked test worth a point."""
    notebook = read(path)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    for cell, exercise in exercises_in(path, notebook):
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
