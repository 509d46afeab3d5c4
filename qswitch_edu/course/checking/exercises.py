"""An exercise: a solution, a way to judge an answer, and hints."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, wraps
from typing import Any, NamedTuple

import numpy as np
from IPython import get_ipython
from IPython.display import display

from ...scheduling.protocol import described
from ...widgets.tracebacks import crash_report
from .borrowing import Watched, read_out
from .failure_messages import given
from .forms import as_declared, form_of
from .function_inspection import is_blank, is_policy, names_used, notebook_names
from .limits import Stopped, held_back, silenced
from .notebook_variables import ignored_parameters, variables_for_parameters
from .own_generators import own_generator, with_names
from .solution_source import plain_source
from .star_imports import replaced_builtins
from .verdicts import FallsShort, Verdict, Wrong, cut_short

Answer = Callable[..., Any]
# (answer, solution). It raises Wrong, or may return words to add to a pass.
Judge = Callable[[Answer, Answer], str | None]


class Outcome(NamedTuple):
    verdict: Verdict
    usable: bool = False  # by later cells
    noisy: bool = False  # it printed or warned


@dataclass(eq=False, repr=False)
class Exercise:
    """Calling an exercise calls its solution, so later exercises can build on it."""

    reference: Answer
    judge: Judge
    hints: Sequence[str]
    library: Sequence[Answer] = ()
    _hints_given: int = field(default=0, init=False)
    _watched: Watched | None = field(default=None, init=False)

    @property
    def name(self) -> str:
        return self.reference.__name__

    @property
    def source(self) -> str:
        """The solution as a learner would type it: no decorator and no annotations."""
        return plain_source(self.reference)

    @property
    def _typed(self) -> str:
        """What the notebook calls it. A teacher's own module need not be imported as `ex`."""
        home, names = inspect.getmodule(self.reference), getattr(get_ipython(), "user_ns", {})
        module = next((name for name, x in names.items() if x is home and name[0] != "_"), "ex")
        return self.name if names.get(self.name) is self else f"{module}.{self.name}"

    def check(self, answer: Any = None) -> Verdict:
        """Try the learner's function on several inputs, and say how it went."""
        return self._examine(answer).verdict

    def _examine(self, answer: Any) -> Outcome:
        name = self.name
        help_line = f"For help, run {self._typed}.hint() or {self._typed}.solution() in a new cell."
        if is_blank(answer):
            return Outcome(Verdict("untried", f"{name}: not tried yet.\n{help_line}", name))
        try:
            with held_back() as notes:
                if not callable(answer):
                    raise Wrong(f"Pass the function itself, without calling it: check({name}).")
                praise = self._judged(self._watch(answer))
        except Wrong as wrong:
            unfinished = self._unfinished(answer)
            account = [unfinished] if unfinished else [wrong.facts, self._cause(answer, wrong)]
            lines = [f"✕ {name}: not right yet.", *account, *notes, help_line]
            verdict = Verdict("failed", cut_short("\n".join(filter(None, lines))), name)
            return Outcome(verdict, isinstance(wrong, FallsShort), bool(notes))
        objection = self._watch(answer).objection()
        heading = f"✓ {name}: passed{', but it is not your own' if objection else ''}."
        lines = [heading, objection, praise or "", self._own_generator(answer), *notes]
        message = cut_short("\n".join(filter(None, lines)))
        return Outcome(Verdict("passed", message, name, own=not objection), True, bool(notes))

    def _judged(self, answer: Watched) -> str | None:
        """What the judge says. A result so odd that it trips the judge is only a wrong answer."""
        answer.calls.clear()
        try:
            return self.judge(answer, self.reference)
        except (Wrong, ImportError, OSError):  # the last two are faults of the installation
            raise
        except Exception as error:
            if not answer.calls:  # the fault is in the exercise itself
                raise
            inputs = dict(zip(self._signature.parameters, answer.calls[-1], strict=False))
            fault = f"The check could not read your results. {type(error).__name__}: {error}"
            raise Wrong(f"{given(inputs)}\n{fault}") from error

    def _cause(self, answer: Any, wrong: Wrong) -> str:
        """The surest advice that there is. The judge's own goes only by the results."""
        may_retry = not isinstance(wrong.__cause__, Stopped)
        if may_retry and (mismatch := self._mismatch(answer)):
            return mismatch
        slips = [
            variables_for_parameters(answer, self.reference),
            self._own_generator(answer) if may_retry else "",
        ]
        lines = [
            ignored_parameters(answer, self.reference),
            *(slips if any(slips) else [wrong.advice]),
            replaced_builtins(notebook_names(answer)),
        ]
        return "\n".join(filter(None, lines))

    def _own_generator(self, answer: Any) -> str:
        return own_generator(self._watch(answer)) if "rng" in self._signature.parameters else ""

    def _watch(self, answer: Answer) -> Watched:
        """An answer keeps its record, since one with a cache runs the solution only once."""
        if self._watched is None or self._watched.__wrapped__ is not answer:
            self._watched = Watched(answer, self._barred())
        return self._watched

    def _barred(self) -> dict[Answer, str]:
        """What an answer may not run, with its name."""
        barred = {}
        functions: list[Answer] = [self, *self.library]
        for one in functions:
            if isinstance(one, Exercise):
                barred[one.reference] = f"the course's solution, ex.{one.name}"
            else:
                barred[one] = f"the library's {one.__qualname__.removesuffix('.__call__')}"
        return barred

    def _others_used(self, function: Any) -> list["Exercise"]:
        """The lesson's other exercises that this function names."""
        module = inspect.unwrap(self.reference).__globals__.values()
        others = {x.name: x for x in module if isinstance(x, Exercise) and x is not self}
        return [others[name] for name in names_used(function) if name in others]

    def _or_the_courses(self, other: "Exercise") -> str:
        """The end of a piece of advice, unless following it would cost the marks."""
        if other in self.library:
            return ""
        return f", or call the course's version here: ex.{other.name}(...)"

    def _unfinished(self, answer: Any) -> str:
        """Words on another exercise that the answer needs, if the learner's does not pass."""
        for other in self._others_used(answer):
            notebook = inspect.getclosurevars(answer).nonlocals | answer.__globals__
            theirs = notebook.get(other.name)
            # A variable that only shares the exercise's name is neither blank nor a function.
            if is_blank(theirs) or (callable(theirs) and not other._passes(theirs)):
                return (
                    f"It calls {other.name}, and that exercise has not passed yet. Finish it and "
                    f"run its cell{self._or_the_courses(other)}."
                )
        return ""

    def _mismatch(self, answer: Any) -> str:
        """Words on another answer that passed its own check, and yet makes this one fail."""
        for other in self._others_used(answer):
            theirs = answer.__globals__.get(other.name)
            if not self._passes_with(answer, other.name, other):
                continue
            mend = "Look at what it is given here"
            if self._passes_with(answer, other.name, other._for_later_cells(theirs)):
                form = form_of(other._signature.return_annotation)
                mend = f"Make it return {'a NumPy array' if form is np.ndarray else 'a list'}"
            return (
                f"This code is right with the course's {other.name}, but it does not work with "
                f"yours. {mend}{self._or_the_courses(other)}."
            )
        return ""

    def _passes_with(self, answer: Any, name: str, function: Answer) -> bool:
        """Whether the answer would pass, if this function had this name in the notebook."""
        return self._passes(with_names(answer, answer.__globals__ | {name: function}))

    def _passes(self, answer: Answer) -> bool:
        """It seeks no advice, which would never end if two answers called each other."""
        try:
            with held_back():
                self._judged(Watched(answer, {}))
        except Wrong:
            return False
        return True

    @cached_property
    def _signature(self) -> inspect.Signature:
        return inspect.signature(self.reference)

    def _for_later_cells(self, answer: Answer) -> Answer:
        """A check takes a tuple or a generator for a list, but later cells need the list itself."""
        returns = self._signature.return_annotation
        if is_policy(self.reference):  # the library reads a schedule of any form
            return answer
        if not form_of(returns) and not self._watch(answer).lazy:
            return answer

        @wraps(answer)
        def converted(*args: Any, **options: Any) -> Any:
            return as_declared(read_out(answer(*args, **options)), returns)

        return converted

    def hint(self, number: int | None = None) -> Verdict:
        """The next hint, or hint `number`. Each gives away more than the last."""
        self._hints_given = max(1, min(number or self._hints_given + 1, len(self.hints)))
        more = " Run this again for the next." if self._hints_given < len(self.hints) else ""
        heading = f"Hint {self._hints_given} of {len(self.hints)}.{more}"
        return Verdict("note", f"{heading}\n{self.hints[self._hints_given - 1]}")

    def solution(self) -> Verdict:
        needs = (
            f"\n# This calls your {other.name}. If you skipped it, write ex.{other.name}."
            for other in self._others_used(self.reference)
        )
        return Verdict("note", self.source + "".join(needs))

    def working(self, answer: Any) -> Answer:
        """The learner's function if it can be used. If not, the course's, and a note says so."""
        verdict, usable, noisy = self._examine(answer)
        if usable:
            answer = self._for_later_cells(answer)
            return silenced(answer) if noisy else answer
        why = "is not right yet" if verdict.status == "failed" else "is not written yet"
        display(Verdict("untried", f"Your {self.name} {why}, so this cell uses the course's."))
        return described(self.name)(lambda *args, **named: self(*args, **named))

    def grade(self, answer: Any) -> None:
        """`check` for an automatic grader: raises unless the answer passes and is not borrowed."""
        verdict = self.check(answer)
        if objection := self._watch(answer).objection():
            raise AssertionError(f"✕ {self.name}: not your own yet.\n{objection}")
        if not verdict.passed:
            raise AssertionError(verdict.message)

    def refuse_if_unsound(self) -> None:
        """Raise ValueError unless the solution passes its own check."""
        try:
            with held_back():
                self.judge(Watched(self.reference, {}), self.reference)
        except Wrong as wrong:
            raise ValueError(
                f"The solution of {self.name} fails its own check.\n{cut_short(wrong.facts)}\n"
                "Mend the solution or the check."
            ) from wrong
        except (Exception, SystemExit) as error:
            raise ValueError(
                f"The check of {self.name} crashes on its own solution.\n{crash_report(error)}\n"
                "Mend the solution, the check or its inputs."
            ) from error

    def __call__(self, *args: Any, **named: Any) -> Any:
        """The solution. Like NumPy's functions, it takes a list where it asks for an array."""
        bound = self._signature.bind(*args, **named)
        for name, value in bound.arguments.items():
            bound.arguments[name] = as_declared(value, self._signature.parameters[name].annotation)
        return self.reference(*bound.args, **bound.kwargs)

    def __repr__(self) -> str:
        return f"Exercise {self.name}: {self.reference.__doc__}"


def exercise(
    judge: Judge, *hints: str, library: Sequence[Answer] = ()
) -> Callable[[Answer], Exercise]:
    """Make an exercise of the solution below it.

    `library` has the library's own versions of it, and any other exercise whose solution answers
    this one outright. Running one earns an answer no marks. Leave out a function that is only a
    step towards one.
    """
    return lambda solution: Exercise(solution, judge, hints, library)
