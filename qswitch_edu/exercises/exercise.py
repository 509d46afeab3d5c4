"""An exercise: a solution, a way to judge an answer, and hints."""

import ast
import inspect
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from textwrap import dedent
from typing import Any, Literal

from IPython.display import display

from ..display.tables import as_html
from ..scheduling.protocol import described

Answer = Callable[..., Any]
Judge = Callable[[Answer, Answer], None]  # (answer, solution); raises Wrong

_COLOURS = {"passed": "#16a05a", "failed": "#e8431f", "untried": "#888888", "note": "#3d7edb"}


class Wrong(Exception):
    """What a judge raises. Its text is shown to the learner."""


class NothingReturned(Wrong):
    """The answer returned None."""


@dataclass(frozen=True, repr=False)
class Verdict:
    status: Literal["passed", "failed", "untried", "note"]
    message: str

    @property
    def passed(self) -> bool:
        return self.status == "passed"

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return self.message

    def _repr_html_(self) -> tuple[str, dict[str, str]]:
        style = (
            f"border-left:5px solid {_COLOURS[self.status]};padding:4px 10px;white-space:pre-wrap"
        )
        return f'<pre style="{style}">{as_html(self.message)}</pre>', {"verdict": self.status}


@dataclass(eq=False, repr=False)
class Exercise:
    """Calling an exercise calls its solution, so later exercises can build on it."""

    reference: Answer
    judge: Judge
    hints: Sequence[str]
    _hints_given: int = field(default=0, init=False)

    @property
    def name(self) -> str:
        return self.reference.__name__

    @property
    def source(self) -> str:
        """The solution as a learner would type it: no decorator and no annotations."""
        text = inspect.getsource(self.reference)
        function = ast.parse(text).body[0]
        assert isinstance(function, ast.FunctionDef)
        header = f"def {self.name}({', '.join(arg.arg for arg in function.args.args)}):"
        body = text.splitlines()[function.body[0].lineno - 1 :]
        return "\n".join([header, *(re.sub(r"^( +\w+): .+? = ", r"\1 = ", line) for line in body)])

    def check(self, answer: Any = None) -> Verdict:
        """Try the learner's function on several inputs, and say how it went."""
        help_line = (
            f"For help, run ex.{self.name}.hint() or ex.{self.name}.solution() in a new cell."
        )
        untried = Verdict("untried", f"{self.name}: not tried yet.\n{help_line}")
        if blank := _is_blank(answer):
            return untried
        try:
            if not callable(answer):
                raise Wrong(f"Pass the function itself, without calling it: check({self.name}).")
            self.judge(answer, self.reference)
        except Wrong as wrong:
            if isinstance(wrong.__cause__, NotImplementedError):  # nbgrader's blank
                return untried
            if blank is None and isinstance(wrong, NothingReturned):
                return untried
            return Verdict("failed", f"✕ {self.name}: not right yet.\n{wrong}\n{help_line}")
        return Verdict("passed", f"✓ {self.name}: passed.")

    def hint(self, number: int | None = None) -> Verdict:
        """The next hint, or hint `number`. Each gives away more than the last."""
        self._hints_given = max(1, min(number or self._hints_given + 1, len(self.hints)))
        more = " Run this again for the next." if self._hints_given < len(self.hints) else ""
        heading = f"Hint {self._hints_given} of {len(self.hints)}.{more}"
        return Verdict("note", f"{heading}\n{self.hints[self._hints_given - 1]}")

    def solution(self) -> Verdict:
        return Verdict("note", self.source)

    def working(self, answer: Any) -> Answer:
        """The learner's function if it passes. If not, the solution stands in, and says so."""
        if self.check(answer).passed:
            return answer
        display(Verdict("untried", f"The course's {self.name} stands in here until yours passes."))
        return described("stand-in")(lambda *args: self.reference(*args))

    def grade(self, answer: Any) -> None:
        """`check` for an automatic grader: raises unless the answer passes."""
        if not (verdict := self.check(answer)).passed:
            raise AssertionError(verdict.message)

    def __call__(self, *args: Any) -> Any:
        return self.reference(*args)

    def __repr__(self) -> str:
        return f"Exercise {self.name}: {self.reference.__doc__}"


def exercise(judge: Judge, *hints: str) -> Callable[[Answer], Exercise]:
    """Make an exercise of the solution below it."""
    return lambda solution: Exercise(solution, judge, hints)


def _is_blank(answer: Any) -> bool | None:
    """Whether this is nothing, or a function whose body is only `...`, `pass` or a docstring.

    None means that the function's source cannot be read, as in a plain Python prompt.
    """
    if not inspect.isfunction(answer):
        return answer is None or answer is ...
    try:
        function = ast.parse(dedent(inspect.getsource(answer.__code__))).body[0]
    except (OSError, SyntaxError):
        return None
    if not isinstance(function, ast.FunctionDef) or function.name != answer.__code__.co_name:
        return False  # a lambda
    lines = [x for x in function.body if not isinstance(x, ast.Pass)]
    lines = [
        x for x in lines if not (isinstance(x, ast.Expr) and isinstance(x.value, ast.Constant))
    ]
    return all(ast.unparse(line) in ("return", "return None", "return ...") for line in lines)
