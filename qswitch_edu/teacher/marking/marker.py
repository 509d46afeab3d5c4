"""Marking one notebook with nbgrader, in a Python and a folder of its own."""

import logging
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from shutil import copyfile
from subprocess import DEVNULL
from tempfile import TemporaryDirectory
from typing import Any

from nbclient import NotebookClient
from nbformat import NotebookNode
from nbgrader import preprocessors, utils

from ...course.homework import STUDENT_VARIABLE, SWITCHES
from ...display.phrases import shortened
from ..kernel import OwnKernel
from .settings import with_tests_last

MOST_OUTPUTS = 100  # of a cell. One that prints for ever must not fill the memory


@dataclass(frozen=True)
class Mark:
    score: float
    feedback: str
    problem: str = ""
    interrupted: bool = False  # so another try may end differently


class Execute(preprocessors.Execute):
    def output(self, outs: list[Any], msg: dict[str, Any], *rest: Any) -> Any:
        wanted = len(outs) < MOST_OUTPUTS or msg["msg_type"] == "error"
        return super().output(outs, msg, *rest) if wanted else None


def max_score(source: NotebookNode) -> float:
    return sum(test.metadata.nbgrader.points for test in _tests(source))


def mark(
    code: Sequence[str], student: str, source: NotebookNode, homework: Path, out: Path, seconds: int
) -> Mark:
    notebook = with_tests_last(code, source)
    quiet = logging.Logger("marking", logging.CRITICAL)
    runner: Any = Execute(timeout=seconds, kernel_name="python3", log=quiet)
    runner.nb, runner.resources, runner.shutdown_kernel = notebook, {}, "immediate"
    runner.create_kernel_manager().kernel_spec_manager = OwnKernel()
    env = os.environ | {"NBGRADER_EXECUTION": "autograde", STUDENT_VARIABLE: student}
    with TemporaryDirectory(prefix=".marking-", dir=out, ignore_cleanup_errors=True) as folder:
        copyfile(homework / SWITCHES, Path(folder, SWITCHES))
        try:
            NotebookClient.execute(runner, cwd=folder, env=env, stdout=DEVNULL, stderr=DEVNULL)
        except (RuntimeError, TimeoutError):  # which nbclient's own errors are
            problem = "Python stopped or hung while it ran this notebook, so no test was reached."
            return Mark(0, problem, problem, interrupted=True)
    return _read_off(notebook, seconds)


def _read_off(notebook: NotebookNode, seconds: int) -> Mark:
    score, lines, crashes, slow = 0.0, [], [], False
    for cell in notebook.cells:
        errors = [x for x in cell.outputs if x.output_type == "error"]
        words = shortened(f"{errors[0].ename}: {errors[0].evalue}", 300) if errors else "Right."
        if {"KeyboardInterrupt", "CellTimeoutError"} & {error.ename for error in errors}:
            words, slow = f"It was stopped after {seconds} seconds.", True
        if utils.is_grade(cell):
            points = utils.determine_grade(cell)[0] if cell.execution_count else 0
            name = cell.metadata.nbgrader.grade_id.removesuffix("-test")
            words = words.removeprefix("AssertionError: ") if points or errors else "Not passed."
            lines.append(f"{name}: {points or 0:g} of {cell.metadata.nbgrader.points:g}. {words}")
            score += points or 0
        elif errors and errors[0].ename != "NotImplementedError":
            start = shortened(cell.source.strip().splitlines()[0], 40)
            crashes.append(f"The cell that starts `{start}` failed. {words}")
    lost = score < max_score(notebook)
    feedback = "\n".join([f"{score:g} of {max_score(notebook):g}", "", *lines, "", *crashes])
    return Mark(score, feedback.strip(), "".join(crashes[:1]) if lost else "", slow and lost)


def _tests(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if utils.is_grade(cell) and cell.cell_type == "code"]
