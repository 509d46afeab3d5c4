"""Naming a variable of the notebook that an answer reads in place of a parameter.

Such an answer works on the lesson's example, and elsewhere it can look like any other slip.
"""

import inspect
from collections.abc import Iterable
from typing import Any

from ...display.phrases import in_words
from ...model import Switch
from .function_inspection import is_policy, notebook_names, unread_parameters
from .own_generators import is_random
from .resuming import lessons_names


def ignored_parameters(answer: Any, solution: Any) -> str:
    """Words on the parameters that the solution reads and the answer does not, or ""."""
    not_needed = unread_parameters(solution)
    unread = [name for place, name in unread_parameters(answer).items() if place not in not_needed]
    return f"Your code never reads what it is given as {_quoted(unread)}." if unread else ""


def variables_for_parameters(answer: Any, solution: Any) -> str:
    """Advice for an answer that has failed, or "" if it has not made this slip."""
    read = notebook_names(answer)
    if ignored_parameters(answer, solution):
        named = [name for name, value in read.items() if _is_data(value) or is_policy(value)]
    else:  # a constant of the learner's own, such as a step size, is then no slip
        named = [name for name, value in read.items() if _is_an_example(name, value)]
    if not named:
        return ""
    return (
        f"Your code reads the notebook's {_quoted(named)}. A variable of the notebook stays the "
        "same when the check tries another input. Work only from what the function is given: "
        f"{_quoted(inspect.signature(answer).parameters)}."
    )


def _is_data(value: Any) -> bool:
    return not (callable(value) or inspect.ismodule(value) or is_random(value))


def _is_an_example(name: str, value: Any) -> bool:
    return isinstance(value, Switch) or (_is_data(value) and name in lessons_names())


def _quoted(names: Iterable[str]) -> str:
    return in_words([f"`{name}`" for name in names])
