"""Naming a random generator that an answer uses in place of `rng`.

Reading the code is not enough, since `if rng is None:` may guard a generator that is never made. So
the check's latest calls are made again, on a copy of the answer that notes each name it looks up.
"""

import builtins
import inspect
import random
from contextlib import suppress
from types import FunctionType
from typing import Any

import numpy as np

from .borrowing import Function, Watched, read_out
from .limits import Stopped, held_back, time_limit


def own_generator(answer: Watched) -> str:
    """Advice, or "" if the answer has not made this slip."""
    sources = [name for name, value in _looked_up(answer).items() if is_random(value)]
    if not sources:
        return ""
    return (
        f"Your code uses a random generator of its own, through `{sources[0]}`. If it is seeded "
        "in each call, every call draws the same numbers. If it is not, a run's seed no longer "
        "repeats the run. Draw only from the generator that the function is given, `rng`."
    )


def is_random(value: Any) -> bool:
    """Whether this is a generator, one of the two `random` modules, or a function of theirs."""
    generators = np.random.Generator, np.random.RandomState, random.Random
    return isinstance(value, generators) or any(
        value is module or any(value is getattr(module, name) for name in module.__all__)
        for module in (np.random, random)
    )


def with_names(function: Any, names: dict[str, Any]) -> Function:
    """A copy of a function that reads these names, in place of its notebook's."""
    twin = FunctionType(function.__code__, names, None, function.__defaults__, function.__closure__)
    twin.__kwdefaults__ = function.__kwdefaults__
    return twin


def _looked_up(answer: Watched) -> dict[str, Any]:
    """What the answer and its helpers read from the notebook, or import, in its latest calls."""
    if not inspect.isfunction(function := answer.__wrapped__):
        return {}
    names = _NotingNames(function.__globals__)
    twin = with_names(function, names)
    with held_back(), suppress(Stopped):
        for args in answer.calls:
            with suppress(Exception, SystemExit), time_limit(twin):
                read_out(twin(*args))
    return names.read


class _NotingNames(dict[str, Any]):
    """A copy of a notebook's names. `read` has those that have been looked up."""

    def __init__(self, notebook: dict[str, Any]) -> None:
        super().__init__(notebook, __builtins__=vars(builtins) | {"__import__": self._imported})
        self.notebook = notebook
        self.read: dict[str, Any] = {}

    def __getitem__(self, name: str) -> Any:
        return self.noted(name, super().__getitem__(name))

    def _imported(self, *args: Any) -> Any:
        module = __import__(*args)
        return self.noted(module.__name__, module)

    def noted(self, name: str, value: Any) -> Any:
        self.read[name] = value
        if value is np:
            return _NotingNumPy(name, self)
        is_helper = inspect.isfunction(value) and value.__globals__ is self.notebook
        return with_names(value, self) if is_helper else value


class _NotingNumPy:
    """Stands in for NumPy, so that `np.random` is noted too."""

    def __init__(self, name: str, names: _NotingNames) -> None:
        self._name, self._names = name, names

    def __getattr__(self, attribute: str) -> Any:
        return self._names.noted(f"{self._name}.{attribute}", getattr(np, attribute))
