"""How far each exercise has got, in one notebook that a learner has saved. No code is run.

A verdict names its exercise in its output's metadata, so cells may be moved, copied or added.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path
from typing import Any

from ..course.code import has_an_answer, imports_in
from ..course.lessons import Cell, Unreadable
from .migrations import SavedLesson


class Status(IntEnum):
    """Where two checks or two copies differ, the greater counts."""

    missing = 0  # in no notebook
    untried = 1
    unchecked = 2  # written, but with no verdict saved
    failed = 3
    passed = 4


@dataclass(frozen=True)
class Saved:
    path: Path
    module: str | None  # that it imports as `ex`
    statuses: dict[str, Status]
    met_a_kernel: bool
    is_homework: bool


def read_saved(path: Path) -> Saved:
    lesson = SavedLesson(path)
    statuses: dict[str, Status] = {}
    try:
        exercises = lesson.exercise_cells
        for position, cell in enumerate(lesson.cells):
            for name, status in _statuses(cell, exercises.get(position)):
                statuses[name] = max(status, statuses.get(name, status))
        # The lessons are handed out with no version of Python. Jupyter adds it.
        met_a_kernel = "version" in lesson.notebook["metadata"].get("language_info", {})
    except (AttributeError, KeyError, TypeError):
        raise Unreadable(path, "it is damaged") from None
    is_homework = any(imports_in(x).get("hw", "").endswith(".homework") for x in lesson.code)
    return Saved(path, lesson.module, statuses, met_a_kernel, is_homework)


def verdict_in(output: Mapping[str, Any]) -> Mapping[str, Any]:
    """What a `Verdict` left in this output's metadata. It is empty for any other output."""
    about = output.get("metadata", {}).get("text/html", {})
    return about if "verdict" in about else {}


def _statuses(cell: Cell, exercise: str | None) -> Iterator[tuple[str, Status]]:
    outputs = cell.get("outputs", [])
    verdicts = [verdict for verdict in map(verdict_in, outputs) if "exercise" in verdict]
    for verdict in verdicts:
        yield verdict["exercise"], Status[verdict["verdict"] if verdict["own"] else "failed"]
    if not exercise:
        return
    # A NameError mostly means that the cells above had not been run, which is no verdict.
    errors = {x["ename"] for x in outputs if x["output_type"] == "error"} - {"NameError"}
    if not has_an_answer(cell["source"], exercise):
        yield exercise, Status.untried
    else:
        yield exercise, Status.failed if errors and not verdicts else Status.unchecked
