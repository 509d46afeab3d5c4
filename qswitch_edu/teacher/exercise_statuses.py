"""Reading the verdicts in one saved notebook. None of its code is run.

A verdict is known by the exercise that it names, and not by its cell, so cells may be moved, copied
or added. Hints, solutions and `working` also give verdicts, but theirs do not start with a name.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path
from typing import Any

MOST_MEGABYTES = 100
_VERDICT = re.compile(r"(?:(?:✓|✕|OK|X) )?(\w+): (passed\.|passed, but .*|not .* yet\.)$")
_BLANK = re.compile(r"^\s+(\.\.\.|pass|raise NotImplementedError\(\))\s*(#.*)?$", re.MULTILINE)
_CHECK = re.compile(r"\b(\w+)\.check\(")
_GRADE = re.compile(r"^(?:\w+\.)*(\w+)\.grade\(", re.MULTILINE)
# The second form is that of learners' older copies.
_LESSON = re.compile(
    r"^from qswitch_edu\.(?:course\.l|exercises import lesson)(\d\d)", re.MULTILINE
)


class Status(IntEnum):
    """How far an exercise has got. Where two checks or two copies differ, the greater counts."""

    missing = 0  # in no notebook
    untried = 1
    unchecked = 2  # written, but with no verdict saved
    failed = 3
    passed = 4


@dataclass(frozen=True)
class Saved:
    path: Path
    lesson: int | None  # the lesson whose exercises it imports
    statuses: dict[str, Status]
    met_a_kernel: bool
    is_homework: bool


@dataclass(frozen=True)
class _Cell:
    source: str
    exercise: str
    outputs: list[dict[str, Any]]
    ran: bool


def read_saved(path: Path) -> Saved:
    """Raises ValueError, with the cause, if the file cannot be read as a notebook."""
    notebook = json_in(path)
    try:
        cells = [_cell(cell) for cell in _list(notebook["cells"]) if cell["cell_type"] == "code"]
        statuses: dict[str, Status] = {}
        # nbgrader's test passes silently. That counts only if no tool has stripped the outputs.
        outputs_kept = any(cell.outputs for cell in cells)
        for cell in cells:
            for name, status in _statuses(cell, outputs_kept):
                statuses[name] = max(status, statuses.get(name, status))
        # The lessons are handed out with no version of Python. Jupyter adds it.
        met_a_kernel = "version" in notebook.get("metadata", {}).get("language_info", {})
    except (AttributeError, KeyError, TypeError):
        raise ValueError("it is JSON, but not a notebook of format 4") from None
    imported = _LESSON.search(code := "\n".join(cell.source for cell in cells))
    lesson = int(imported[1]) if imported else None
    return Saved(path, lesson, statuses, met_a_kernel, is_homework="hw.switch_of(" in code)


def json_in(path: Path) -> Any:
    try:
        if not path.is_file():
            raise ValueError("it is not a file")
        if path.stat().st_size > MOST_MEGABYTES * 10**6:
            raise ValueError(
                f"it is over {MOST_MEGABYTES} MB. Clear its largest outputs and save it again"
            )
        data = path.read_bytes()
    except OSError as error:
        raise ValueError(f"it cannot be read ({error.strerror})") from None
    try:
        return json.loads(data)
    except json.JSONDecodeError as error:
        if not data.strip():
            cause = "it is empty"
        elif re.search(rb"^<{7}", data, re.MULTILINE):
            cause = "it has the marks of a merge conflict. Resolve it in git"
        else:
            cause = f"it is cut short or is not JSON, from line {error.lineno}"
    except UnicodeDecodeError:
        cause = "it is not UTF-8 text"
    except (RecursionError, ValueError):
        cause = "it is not a notebook"
    raise ValueError(cause)


def _list(value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise TypeError
    return value


def _cell(cell: dict[str, Any]) -> _Cell:
    return _Cell(
        source="".join(cell["source"]),
        exercise=cell.get("metadata", {}).get("exercise", ""),
        outputs=_list(cell.get("outputs", [])),
        ran=cell.get("execution_count") is not None,
    )


def _statuses(cell: _Cell, outputs_kept: bool) -> Iterator[tuple[str, Status]]:
    verdicts = [verdict for output in cell.outputs for verdict in _verdicts(output)]
    errors = {output["ename"] for output in cell.outputs if output["output_type"] == "error"}
    # A NameError mostly means that the cells above had not been run, which is no verdict.
    crashed = bool(errors - {"NameError"}) and not verdicts
    yield from verdicts
    for name in filter(None, {cell.exercise, *_CHECK.findall(cell.source)}):
        defined = re.search(rf"^(def )?{re.escape(name)}\b", cell.source, re.MULTILINE)
        if defined and crashed:
            yield name, Status.failed
        elif defined and not _BLANK.search(cell.source):
            yield name, Status.unchecked
        else:
            yield name, Status.untried
    for name in _GRADE.findall(cell.source):  # nbgrader's test, which is silent when it passes
        if crashed:
            yield name, Status.failed
        elif cell.ran and outputs_kept and not errors:
            yield name, Status.passed


def _verdicts(output: dict[str, Any]) -> Iterator[tuple[str, Status]]:
    """A verdict that was printed, or raised by `grade`, has no metadata, so its words decide."""
    stored = output.get("metadata", {}).get("text/html", {}).get("verdict")
    text = output.get("data", {}).get("text/plain") or output.get("text") or output.get("evalue")
    lines = "".join(text or "").splitlines()
    if output["output_type"] != "stream":  # it is one verdict, whose first line is its heading
        lines = lines[:1]
    for line in lines:
        if found := _VERDICT.match(line):
            said = {"passed.": "passed", "not tried yet.": "untried"}.get(found[2], "failed")
            borrowed = found[2].startswith("passed, but")
            yield found[1], Status.failed if borrowed else Status[stored or said]
