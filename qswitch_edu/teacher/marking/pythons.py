"""The two Pythons of marking. Each student's is new, and the teacher's serves them all."""

import atexit
import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from ...course.homework import SWITCHES
from ..running import CellFailed, Kernel, kernel_in
from . import handover
from .cells import code_for, given_cells
from .handover import Answers
from .questions import Homework
from .settings import copies_of_tests

TEACHERS_SECONDS = 600  # for each of the teacher's cells
_PLACES = "PWD", "OLDPWD", "JPY_SESSION_NAME"  # variables that say where the teacher is working
_kept_open = ExitStack()
atexit.register(_kept_open.close)


def run_submission(
    cells: list[NotebookNode], names: list[str], switches: bytes, seconds: int
) -> Answers:
    """Fill in the cells' outputs, and return the answers. It is told only their names."""
    with _python(seconds) as (kernel, folder):
        (folder / SWITCHES).write_bytes(switches)
        for cell in cells:
            kernel.run(cell)
        sent = kernel.call(f"{handover.__name__}:send", names)
    try:  # the submission could have sent anything
        return handover.plain_answers(json.loads(sent["answers"]), names)
    except (ValueError, TypeError, LookupError, RecursionError):
        raise CellFailed("Python did not answer.") from None


def run_tests(
    homework: Homework, student: str, answers: Answers, switches: bytes
) -> list[NotebookNode]:
    """The tests, with their outputs for these answers."""
    tests = copies_of_tests(homework.source)
    kernel, folder = _teachers_python()
    try:
        (folder / SWITCHES).write_bytes(switches)
        kernel.call(f"{handover.__name__}:start_afresh", student, str(folder))
        for cell in given_cells(homework.source):
            kernel.run(new_code_cell(code_for(student, cell)))
        kernel.call(f"{handover.__name__}:receive", json.dumps(answers), homework.answers)
        for test in tests:
            kernel.run(test)
    except BaseException:  # it may be dead or still busy, so the next student gets another
        _teachers_python.cache_clear()
        _kept_open.close()
        raise
    kernel.nb.cells.clear()
    return tests


@cache
def _teachers_python() -> tuple[Kernel, Path]:
    return _kept_open.enter_context(_python(TEACHERS_SECONDS))


@contextmanager
def _python(seconds: int) -> Iterator[tuple[Kernel, Path]]:
    """It works in an empty folder, away from the homework, the submissions and the marks."""
    with TemporaryDirectory(prefix="qswitch-marking-", ignore_cleanup_errors=True) as folder:
        variables = {"NBGRADER_EXECUTION": "autograde"} | dict.fromkeys(_PLACES, folder)
        with kernel_in(Path(folder), seconds, variables, trusted=False) as kernel:
            yield kernel, Path(folder)
