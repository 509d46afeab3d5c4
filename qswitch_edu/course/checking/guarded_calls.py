"""Calling a learner's function. Every judge does it through `call`, which guards the inputs."""

from dataclasses import FrozenInstanceError
from types import EllipsisType, NoneType
from typing import Any

import numpy as np

from ...widgets.tracebacks import crash_report
from .borrowing import read_out
from .exercises import Answer
from .failure_messages import Inputs, compared, given, typed
from .limits import Stopped, time_limit
from .resuming import not_run_yet
from .verdicts import ChangedInput, Wrong

NEVER_A_RESULT = "Is a `return` missing? Or does it return a variable that is still None?"
NO_RESULT_HERE = (
    "Your function gives a result for other inputs, so follow it by hand for this one. Does it run "
    "past its last line, because no `if` applies or a loop ends too soon? Or does it return a "
    "variable that is still None?"
)
READ_ONLY = (
    "Your function tries to change its input, or a result of the library. Those are read-only. "
    "Work on a copy, or in a variable of your own."
)


def call(answer: Answer, inputs: Inputs, expected: str = "a result") -> Any:
    """As `result_of`, but it must return something. `expected` says what."""
    result = result_of(answer, inputs)
    if is_nothing(result):
        raise no_result(answer, compared(inputs, expected, repr(result)))
    return result


def result_of(answer: Answer, inputs: Inputs, may_change: bool = False) -> Any:
    """Run the learner's function on copies of the inputs.

    A crash or a changed input becomes a message.
    """
    own = {name: copied(value) for name, value in inputs.items()}
    try:
        with time_limit(answer):
            result = read_out(answer(*own.values()))
    except (Exception, Stopped, SystemExit) as error:
        advice = READ_ONLY if _wrote_to_read_only(error) else not_run_yet(error)
        raise Wrong(f"{given(inputs)}\n{crash_report(error)}\n{advice}".strip()) from error
    for name, value in inputs.items():
        if not may_change and not is_unchanged(value, own[name]):
            raise ChangedInput(_account_of_change(inputs, name, own[name]))
    return copied(result)  # a later call may change a list that the notebook keeps


def is_nothing(result: Any) -> bool:
    return result is None or result is ...


def no_result(answer: Answer, facts: str) -> Wrong:
    has_had_results = getattr(answer, "kinds", set[type]()) - {NoneType, EllipsisType}
    return Wrong(facts, NO_RESULT_HERE if has_had_results else NEVER_A_RESULT)


def copied(value: Any) -> Any:
    """A copy of arrays and of Python's containers, at any depth. Anything else is shared."""
    if type(value) in (list, tuple):
        return type(value)(map(copied, value))
    if type(value) is dict:
        return {key: copied(item) for key, item in value.items()}
    return value.copy() if isinstance(value, np.ndarray | set) else value


def is_unchanged(original: Any, copy: Any) -> bool:
    if original is copy:
        return True
    if type(original) is not type(copy):
        return False
    if isinstance(original, np.ndarray):
        return original.shape == copy.shape and original.tobytes() == copy.tobytes()
    if isinstance(original, dict):
        same_keys = original.keys() == copy.keys()
        return same_keys and all(is_unchanged(item, copy[key]) for key, item in original.items())
    if isinstance(original, list | tuple):
        return len(original) == len(copy) and all(map(is_unchanged, original, copy))
    return bool(original == copy)


def _account_of_change(inputs: Inputs, name: str, afterwards: Any) -> str:
    return (
        f"{given(inputs)}\nAfterwards {name} = {typed(afterwards)}\n"
        f"Your function changes its input, `{name}`, which the code that calls it still needs. "
        f"Work on a copy, such as {name}.copy(), or build a new value."
    )


def _wrote_to_read_only(error: BaseException) -> bool:
    refusals = "is read-only", "'mappingproxy' object does not support item"
    return isinstance(error, FrozenInstanceError) or any(x in str(error) for x in refusals)
