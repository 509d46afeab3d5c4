"""Noticing that an answer runs the course's solution, under whatever name or wrapper."""

import inspect
import sys
from collections import deque
from collections.abc import Callable, Iterator, KeysView, Mapping, ValuesView
from itertools import islice
from types import FrameType
from typing import Any

Function = Callable[..., Any]
Lazy = Iterator | KeysView | ValuesView
CALLS_KEPT = 60


def read_out(result: Any) -> Any:
    return list(islice(result, 100_000)) if isinstance(result, Lazy) else result


class Watched:
    """An answer that notes whether it runs a function in `barred`, which names each.

    Only the answer's own calls are watched, so a judge is free to run the solution.
    """

    def __init__(self, answer: Function, barred: Mapping[Function, str]) -> None:
        self.__wrapped__ = answer  # for `inspect`, with which a judge may read its source
        self.__globals__ = getattr(answer, "__globals__", None)  # the time limit goes by these
        self._barred = {id(inspect.unwrap(one).__code__): name for one, name in barred.items()}
        self._ran = ""
        self.kinds: set[type] = set()  # of what it has returned
        self.calls = deque[tuple[Any, ...]](maxlen=CALLS_KEPT)  # the arguments of the latest

    @property
    def lazy(self) -> bool:
        """Whether it has returned a generator, or the like."""
        return any(issubclass(kind, Lazy) for kind in self.kinds)

    def objection(self) -> str:
        """Why the answer earns no marks, or "" if it has run nothing barred."""
        return self._ran and (
            f"It runs {self._ran}, which does the work for you, so it earns no marks. "
            "Write the steps yourself."
        )

    def __call__(self, *args: Any) -> Any:
        self.calls.append(args)
        outer = sys.gettrace()

        def enter(frame: FrameType, event: Any, arg: Any) -> Any:
            self._ran = self._ran or self._barred.get(id(frame.f_code), "")
            return outer(frame, event, arg) if outer else None

        sys.settrace(enter)
        try:
            result = self.__wrapped__(*args)
            self.kinds.add(type(result))
            return read_out(result)  # a generator does its work only when it is read
        finally:
            sys.settrace(outer)
