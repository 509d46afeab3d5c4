"""Keeping a learner's function within bounds of time and output while it is checked."""

import dis
import io
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from contextvars import ContextVar
from functools import cache, wraps
from time import monotonic, process_time
from types import CodeType, FrameType
from typing import Any

from IPython.utils.capture import capture_output

MAX_STEPS = 2_000_000  # lines run in one call, so that a slow machine gives the same verdict
# These count the processor's time. The clock's would depend on what else the machine is doing.
CALL_SECONDS = 10
CHECK_SECONDS = 20
MAX_PRINTED = 600  # characters

_started = ContextVar[float | None]("started", default=None)


class Stopped(BaseException):
    """The learner's code ran for too long. It is not an Exception, which their code might catch."""


@contextmanager
def time_limit(answer: Callable[..., Any]) -> Iterator[None]:
    """Stop one call of the learner's code, between two of its lines, if it goes on too long."""
    own, steps, start = getattr(answer, "__globals__", None), 0, process_time()
    soonest = monotonic() + CALL_SECONDS  # the clock is far quicker to read than the processor
    if (first := _started.get()) is not None and start - first > CHECK_SECONDS:
        raise Stopped(
            f"The check calls your function many times, and that took over {CHECK_SECONDS} "
            "seconds. Make each call do less."
        )

    def count(frame: FrameType, event: str, _: Any) -> Any:
        nonlocal steps
        too_slow = monotonic() > soonest and process_time() - start > CALL_SECONDS
        if (steps := steps + 1) > MAX_STEPS or too_slow:
            raise Stopped(
                "One call ran for too long. Either a loop never ends, because what it tests never "
                "changes, or the method tries far too many cases."
            )
        return count

    def enter(frame: FrameType, *_: Any) -> Any:
        if frame.f_globals is not own:
            return None
        frame.f_trace_opcodes = _has_an_empty_loop(frame.f_code)
        return count

    if sys.gettrace():  # a debugger is at work, and there can be only one tracer
        yield
        return
    sys.settrace(enter)
    try:
        yield
    finally:
        sys.settrace(None)


@cache
def _has_an_empty_loop(code: CodeType) -> bool:
    """`while True: pass` jumps to the jump itself, which Python does not report as a line."""
    steps = dis.get_instructions(code)
    return any(step.opname == "JUMP_BACKWARD" and step.argval == step.offset for step in steps)


class Printed(io.TextIOBase):
    """A file that keeps only its first few lines."""

    text = ""

    def write(self, text: str) -> int:
        self.text += text[: MAX_PRINTED + 1 - len(self.text)]
        return len(text)

    def __str__(self) -> str:
        lines = self.text[:MAX_PRINTED].splitlines()
        return "\n".join(
            lines[:6] + (["…"] if len(lines) > 6 or len(self.text) > MAX_PRINTED else [])
        )


@contextmanager
def held_back() -> Iterator[list[str]]:
    """Catch what is printed, displayed or warned. Afterwards the list has a short account of it."""
    notes: list[str] = []
    warned: dict[str, Any] = {}
    printed = Printed()
    token = _started.set(process_time())
    try:
        with (
            redirect_stdout(printed),
            redirect_stderr(printed),
            capture_output(stdout=False, stderr=False),
            warnings.catch_warnings(action="always"),
        ):
            warnings.showwarning = lambda text, kind, *_: warned.setdefault(kind.__name__, text)
            yield notes
    finally:
        _started.reset(token)
        if printed.text:
            notes.append(f"Your code printed:\n{printed}")
        notes += [f"Your code gave a {kind}: {text}" for kind, text in warned.items()]


def silenced(answer: Callable[..., Any]) -> Callable[..., Any]:
    """A simulation calls an answer thousands of times, and must not repeat what it prints."""

    @wraps(answer)
    def quiet(*args: Any, **options: Any) -> Any:
        with redirect_stdout(Printed()), warnings.catch_warnings(action="ignore"):
            return answer(*args, **options)

    return quiet
