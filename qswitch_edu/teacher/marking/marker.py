"""Marking one notebook. Its code runs in one Python, and the teacher's tests in another.

Feedback quotes only the handout and `hw.mark`. So it holds no right answer, and nobody's work.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from nbformat import NotebookNode

from ...course.homework import EXAMPLE
from ...display.phrases import first_line, shortened
from ..running import TOO_SLOW, CellFailed
from .answers import set_by
from .cells import ID_CELL, is_answer, is_test, name_of
from .handover import Answers
from .pythons import TEACHERS_SECONDS, run_submission, run_tests
from .questions import Homework, Question
from .settings import OURS, points_earned, students_cells, wrong_answer_in

_TOO_SLOW = "KeyboardInterrupt", TOO_SLOW
_HARMLESS = "NotImplementedError", "SystemExit"
_NOT_PASSED = "It did not pass its test. Run the cell under your answer, which checks its form."
_HIDDEN_TEST = re.compile(r"BEGIN HIDDEN TESTS|\bhw\.mark\(")


@dataclass(frozen=True)
class Mark:
    """`points` are for each question. If there are none, `problem` says what needs a look."""

    points: dict[str, float] = field(default_factory=dict)
    feedback: str = ""
    problem: str = ""
    interrupted: bool = False  # so another try may end differently

    @property
    def score(self) -> float:
        return round(sum(self.points.values()), 2)


@dataclass(frozen=True)
class _Remark:
    to_student: str
    to_teacher: str = ""


class _TestBroke(Exception):
    """The fault may be the teacher's, so the student must not lose marks by it."""


def mark(
    code: Sequence[str], student: str, homework: Homework, switches: Path, seconds: int
) -> Mark:
    if any(map(_HIDDEN_TEST.search, code)):
        return Mark(problem="The notebook holds hidden tests, which were not in the handout.")
    return _run_and_mark(code, student, homework, switches.read_bytes(), seconds)


def check_solutions(homework: Homework, path: Path) -> None:
    """Raise ValueError unless the teacher's own solutions earn full marks."""
    cells = (x for x in homework.source.cells if x.cell_type == "code" and not is_test(x))
    code = [cell.source for cell in cells if name_of(cell) != ID_CELL]
    own = _run_and_mark(code, EXAMPLE, homework, b"{}", TEACHERS_SECONDS)
    if _is_full(own.points, homework):
        return
    lines = [
        f"Your own solutions in {path} do not earn full marks, so nothing was written.",
        own.feedback if own.points else "",
        own.problem,
    ]
    for name in homework.answers:
        if sum(name in set_by([cell]) for cell in homework.source.cells if is_answer(cell)) > 1:
            lines.append(f"Several solutions set {name}, and only its last value is marked.")
    raise ValueError("\n".join(filter(None, lines)))


def _run_and_mark(
    code: Sequence[str], student: str, homework: Homework, switches: bytes, seconds: int
) -> Mark:
    cells = students_cells(code, student, homework.source)
    try:
        answers = run_submission(cells, homework.answers, switches, seconds)
    except CellFailed:
        problem = "Python stopped or hung while it ran the notebook, so no test was reached."
        return Mark(problem=problem, interrupted=True)
    try:
        tests = {name_of(x): x for x in run_tests(homework, student, answers, switches)}
        verdicts = [_verdict(tests[name], x, answers) for name, x in homework.questions.items()]
    except CellFailed:
        return Mark(problem="Python stopped or hung while it ran your tests.", interrupted=True)
    except _TestBroke as error:
        return Mark(problem=str(error), interrupted=True)
    points = {name: points_earned(test) for name, test in tests.items()}
    feedback = "\n".join(verdict.to_student for verdict in verdicts)
    if _is_full(points, homework):
        return Mark(points, feedback)
    if slow := next(filter(_was_stopped, cells), None):  # on a quicker machine, it might have ended
        problem = (
            f"The cell that starts `{first_line(slow.source, 40)}` was stopped after {seconds} "
            f"seconds, and the rest earns {sum(points.values()):g}. Try a larger --seconds."
        )
        return Mark(problem=problem, interrupted=True)
    crashes = [_crash(cell, homework) for cell in cells if _has_crashed(cell)]
    feedback = "\n".join([feedback, "", *(crash.to_student for crash in crashes)]).strip()
    problem = next((x.to_teacher for x in [*crashes, *verdicts] if x.to_teacher), "")
    return Mark(points, feedback, problem)


def _is_full(points: dict[str, float], homework: Homework) -> bool:
    return points == {name: question.points for name, question in homework.questions.items()}


def _verdict(test: NotebookNode, question: Question, answers: Answers) -> _Remark:
    """The student sees no error's words but `hw.mark`'s, as an assertion may print the answer."""
    errors = _errors_in(test)
    unset = [name for name in question.answers if name not in answers]
    try:
        earned = points_earned(test)
    except ValueError as error:  # it ends with a number, which nbgrader takes for its points
        raise _TestBroke(f"Your test of `{question.title}` broke, since {error}.") from None
    note = ""
    if not errors:
        words = "Right." if earned == question.points else _NOT_PASSED
    elif wrong_answer_in(test):
        words = wrong_answer_in(test)
    elif unset:
        words = f"No answer was found, since {unset[0]} was never set."
    elif others := [name for name in question.answers if answers[name] is None]:
        words = f"{others[0]} is not a number, or a list of numbers."
    elif errors[0].ename == "AssertionError":
        words = _NOT_PASSED
        note = f"The test of `{question.title}` failed. {_in_full(errors[0])}"
    else:
        raise _TestBroke(f"Your test of `{question.title}` broke. {_in_full(errors[0])}")
    return _Remark(f"{question.title}\n    {earned:g} of {question.points:g}. {words}", note)


def _crash(cell: NotebookNode, homework: Homework) -> _Remark:
    error = _errors_in(cell)[0]
    which = f"The cell that starts `{first_line(cell.source, 40)}`"
    is_from_handout = cell.source.strip().splitlines()[0].strip() in homework.lines
    theirs = which if is_from_handout else "One of your cells"
    return _Remark(f"{theirs} failed with {error.ename}.", f"{which} failed. {_in_full(error)}")


def _errors_in(cell: NotebookNode) -> list[NotebookNode]:
    return [output for output in cell.outputs if output.output_type == "error"]


def _has_crashed(cell: NotebookNode) -> bool:
    errors = _errors_in(cell)
    return bool(errors) and errors[0].ename not in _HARMLESS and cell.metadata != OURS


def _was_stopped(cell: NotebookNode) -> bool:
    return any(error.ename in _TOO_SLOW for error in _errors_in(cell))


def _in_full(error: NotebookNode) -> str:
    return shortened(" ".join(f"{error.ename}: {error.evalue}".split()), 300)
