"""Marking one notebook with nbgrader, in a Python and a folder of its own.

Feedback quotes only the handout and `hw.mark`. So it holds no right answer, and nobody's work.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from shutil import copyfile
from tempfile import TemporaryDirectory

from nbformat import NotebookNode
from nbgrader import utils

from ...course.homework import STUDENT_VARIABLE, SWITCHES
from ...display.phrases import shortened
from ..running import TOO_SLOW, CellFailed, kernel_in
from .questions import Homework, is_test, name_of
from .settings import OURS, part_marks, with_tests_last, wrong_answer_in

_TOO_SLOW = "KeyboardInterrupt", TOO_SLOW
_HARMLESS = "NotImplementedError", "SystemExit"
_NOT_PASSED = "It did not pass its test. Run the cell under your answer, which checks its form."


@dataclass(frozen=True)
class Mark:
    points: dict[str, float]  # for each question. It is empty if no test was reached
    feedback: str
    problem: str = ""
    interrupted: bool = False  # so another try may end differently

    @property
    def score(self) -> float:
        return round(sum(self.points.values()), 2)


def mark(
    code: Sequence[str], student: str, homework: Homework, switches: Path, out: Path, seconds: int
) -> Mark:
    notebook = with_tests_last(code, student, homework.source)
    variables = {"NBGRADER_EXECUTION": "autograde", STUDENT_VARIABLE: student}
    with TemporaryDirectory(prefix=".marking-", dir=out, ignore_cleanup_errors=True) as folder:
        copyfile(switches, Path(folder, SWITCHES))
        try:
            with kernel_in(Path(folder), seconds, variables, trusted=False) as kernel:
                for cell in notebook.cells:
                    kernel.run(cell)
        except CellFailed:
            problem = "Python stopped or hung while it ran the notebook, so no test was reached."
            return Mark({}, problem, problem, interrupted=True)
    return _mark_from_outputs(notebook, homework, seconds)


def _mark_from_outputs(notebook: NotebookNode, homework: Homework, seconds: int) -> Mark:
    points = {}
    verdicts = []
    crashes = []
    problems = []
    slow = False
    for cell in notebook.cells:
        errors = [x for x in cell.outputs if x.output_type == "error"]
        stopped = any(error.ename in _TOO_SLOW for error in errors)
        slow |= stopped
        if is_test(cell):
            question = homework.questions[name_of(cell)]
            earned = part_marks(cell) or utils.determine_grade(cell)[0]
            points[name_of(cell)] = earned
            verdict = _why_not(cell, homework) if errors or earned < question.points else "Right."
            verdicts.append(f"{question.title}\n    {earned:g} of {question.points:g}. {verdict}")
            if errors and verdict == _NOT_PASSED:  # which may be the fault of the test
                problems.append(f"The test of `{question.title}` failed. {_in_full(errors[0])}")
        elif errors and errors[0].ename not in _HARMLESS and cell.metadata != OURS:
            start = cell.source.strip().splitlines()[0].strip()
            which = f"The cell that starts `{shortened(start, 40)}`"
            how = f"failed with {errors[0].ename}."
            if stopped:
                how = f"was stopped after {seconds} seconds."
            crashes.append(f"{which if start in homework.lines else 'One of your cells'} {how}")
            problems.append(f"{which} {how if stopped else 'failed. ' + _in_full(errors[0])}")
    if sum(points.values()) == homework.max_score:
        return Mark(points, "\n".join(verdicts))
    feedback = "\n".join([*verdicts, "", *crashes]).strip()
    return Mark(points, feedback, problems[0] if problems else "", interrupted=slow)


def _why_not(test: NotebookNode, homework: Homework) -> str:
    """Other errors' words are left out, since an assertion may print the right answer."""
    for output in test.outputs:
        unset = re.fullmatch(r"name '(\w+)' is not defined", output.get("evalue", ""))
        if unset and re.search(rf"\b{unset[1]}\b", homework.handout):
            return f"No answer was found, since {unset[1]} was never set."
    return wrong_answer_in(test) or _NOT_PASSED


def _in_full(error: NotebookNode) -> str:
    return shortened(" ".join(f"{error.ename}: {error.evalue}".split()), 300)
