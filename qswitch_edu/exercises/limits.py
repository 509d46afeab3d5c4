"""Stopping a learner's function that never ends."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

MAX_LINES = 2_000_000  # lines run, not seconds, so that a slow machine gives the same verdict


@contextmanager
def line_limit(answer: Callable[..., Any]) -> Iterator[None]:
    """Stop the learner's code with an exception once it has run too many lines."""
    if sys.gettrace():  # a debugger is at work, and there can be only one tracer
        yield
        return
    own, left = getattr(answer, "__globals__", None), MAX_LINES

    def count(frame: FrameType, event: str, _: Any) -> Any:
        nonlocal left
        if (left := left - 1) < 0:
            raise TimeoutError(
                f"Stopped after {MAX_LINES:,} lines. Either a loop never ends, because what it "
                "tests never changes, or the method tries far too many cases."
            )
        return count

    sys.settrace(lambda frame, *_: count if frame.f_globals is own else None)
    try:
        yield
    finally:
        sys.settrace(None)
