"""How answers get from the student's Python to the teacher's. Only numbers make the trip."""

import json
import os
from typing import Any

from IPython.core.getipython import get_ipython
from IPython.display import display

from ...course.homework import STUDENT_VARIABLE, as_numbers

MOST_NUMBERS = 100_000  # in one answer
Answers = dict[str, Any]  # by name. None stands for anything but a number or a list of numbers


def plain_answers(variables: dict[str, Any], names: list[str]) -> Answers:
    """A name that was never set is left out."""
    found = {name: as_numbers(variables[name]) for name in names if name in variables}
    return {
        name: None if numbers is None or numbers.size > MOST_NUMBERS else numbers.tolist()
        for name, numbers in found.items()
    }


def send(names: list[str]) -> None:
    """This runs in the student's Python. It sends text, since Jupyter's messages have no NaN."""
    text = json.dumps(plain_answers(_shell().user_ns, names))
    display({"application/json": {"answers": text}}, raw=True)


def start_afresh(student: str, folder: str) -> None:
    """This runs in the teacher's Python, so that nothing is left of the student before."""
    _shell().reset(new_session=False)
    os.chdir(folder)
    os.environ[STUDENT_VARIABLE] = student
    display({"application/json": {}}, raw=True)


def receive(text: str, names: list[str]) -> None:
    """This runs in the teacher's Python. A given cell's value never stands in for an answer."""
    variables = _shell().user_ns
    for name in names:
        variables.pop(name, None)
    variables.update(json.loads(text))
    display({"application/json": {}}, raw=True)


def _shell() -> Any:
    return get_ipython()
