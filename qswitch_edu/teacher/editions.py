"""The lessons, and the solved and graded editions that are made from them.

An exercise's cell holds the imports that let it run on its own, a blank function, and a last line
that checks it.
"""

import json
import re
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from ..course import Exercise, Lesson
from ..course.code import statements_in
from .answer_removal import clear_outputs, solution_lines
from .handouts import ORIGIN, origin_of
from .slicing import names_read, names_set

# nbgrader skips a cell with this tag, and JupyterLab runs it as usual.
NOT_MARKED = "skip-execution"


def read(source: Lesson | Path) -> NotebookNode:
    path = source.path if isinstance(source, Lesson) else source
    try:
        stored = json.loads(path.read_bytes())
        # nbformat would give a cell that lost its id a random one, and no two builds would agree.
        for position, cell in enumerate(stored.get("cells", [])):
            cell.setdefault("id", f"cell-{position}")
            stored["nbformat_minor"] = max(5, stored.get("nbformat_minor", 0))
        return nbformat.reads(json.dumps(stored), as_version=4)
    except OSError as error:
        raise ValueError(f"Cannot read {path}: {error.strerror}.") from None
    except (ValueError, AttributeError, TypeError, nbformat.ValidationError):
        raise ValueError(f"{path} is damaged, or is not a notebook.") from None


def exercises_in(lesson: Lesson, notebook: NotebookNode) -> list[tuple[NotebookNode, Exercise]]:
    """Each exercise cell of a lesson, with its exercise."""
    exercises = lesson.exercises
    return [(notebook.cells[i], exercises[x.rpartition(".")[2]]) for i, x in lesson.checks.items()]


def student(lesson: Lesson) -> bytes:
    return f"{nbformat.writes(_to_hand_out(lesson))}\n".encode()


def solved(lesson: Lesson) -> bytes:
    notebook = without_verdicts(_to_hand_out(lesson, "--solutions"))
    for cell, exercise in exercises_in(lesson, notebook):
        imports, _, check = _parts(lesson, cell, exercise)
        cell.source = f"{imports}{exercise.source}\n\n\n{check}"
    return nbformat.writes(notebook).encode()


def graded(lesson: Lesson) -> bytes:
    """nbgrader's source form: each exercise is an answer cell, then a locked test worth a point."""
    notebook = _to_hand_out(lesson, "--nbgrader")
    clear_outputs(notebook.cells)
    _tag_long_runs(lesson, notebook)
    for cell, exercise in exercises_in(lesson, notebook):
        name = exercise.name
        imports, header, check = _parts(lesson, cell, exercise)
        body = solution_lines(exercise.source)
        hidden = ["    ### BEGIN SOLUTION", *body, "    ### END SOLUTION"]
        cell.source = "\n".join([imports + header, *hidden, "", "", check])
        cell.metadata.nbgrader = _grading(name, solution=True, grade=False, locked=False)
        test = new_code_cell(check.replace(".check(", ".grade("), id=f"grade-{name}")
        test.metadata.nbgrader = _grading(
            f"{name}-test", solution=False, grade=True, locked=True, points=1
        )
        notebook.cells.insert(notebook.cells.index(cell) + 1, test)
    return nbformat.writes(notebook).encode()


def _to_hand_out(lesson: Lesson, *flags: str) -> NotebookNode:
    """The notebook, with these flags added to those that its working copy was made with."""
    notebook = read(lesson)
    earlier = notebook.metadata.get(ORIGIN, {}).get("flags", [])
    notebook.metadata[ORIGIN] = origin_of(lesson, [*earlier, *flags])
    return notebook


def _tag_long_runs(lesson: Lesson, notebook: NotebookNode) -> None:
    """Marking skips each long simulation, and each later cell that needs its results."""
    skipped = set[str]()  # names
    for position, cell in enumerate(notebook.cells):
        if cell.cell_type != "code":
            continue
        body = statements_in(cell.source)
        needs = {name for statement in body for name in names_read(statement)}
        makes = {name for statement in body for name in names_set(statement)}
        if position not in lesson.checks and (needs & (skipped - makes) or _simulates(cell.source)):
            cell.metadata.tags = [*cell.metadata.get("tags", []), NOT_MARKED]
            skipped |= makes
        else:
            skipped -= makes


def _simulates(code: str) -> bool:
    """Whether it makes long runs, and defines nothing that an answer might need."""
    long_runs = re.search(r"\bqs\.(estimate|sweep|compare|scoreboard)\(", code)
    return bool(long_runs) and not re.search(r"(?m)^(def|import|from) ", code)


def _parts(lesson: Lesson, cell: NotebookNode, exercise: Exercise) -> tuple[str, str, str]:
    """The cell's imports, the blank function without its `...`, and its check."""
    imports, start, rest = cell.source.partition(f"def {exercise.name}(")
    header, blank, _ = rest.partition("\n    ...")
    if not blank:
        raise ValueError(
            f"In {lesson.path.name}, the cell that checks {exercise.name} must define that "
            "function, with ... for its body."
        )
    return imports, start + header, cell.source.strip().splitlines()[-1]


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
