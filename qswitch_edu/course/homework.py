"""What the homework's notebook calls: a student's switch, and the tests of an answer.

The questions and the ways to answer them are in the notebook alone, so nothing here answers one.
"""

import builtins
import hashlib
import json
import os
import unicodedata
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from types import FunctionType
from typing import Any

import numpy as np

from ..display.phrases import as_typed
from ..model import Switch
from ..scenarios import personal

SWITCHES = "switches.json"  # beside the notebook: {entry_of(id): the arguments of a Switch}
EXAMPLE = "example"  # an id that is on no class list, for the teacher's copy
STUDENT_VARIABLE = "QSWITCH_STUDENT"
TOLERANCE = 0.001  # relative. Rounding to four significant figures changes a number by half that.


def plain_id(student: object) -> str:
    """An id without its letter case, outer spaces, or the leading zeros that spreadsheets drop."""
    text = unicodedata.normalize("NFC", str(student)).strip().casefold()
    return (text.lstrip("0") or "0") if text.isdecimal() else text


def entry_of(student: object) -> str:
    """Every student gets the file of switches, so it does not spell out their ids."""
    return hashlib.sha256(plain_id(student).encode()).hexdigest()


def read_switches(folder: Path) -> dict[str, Switch]:
    path = folder / SWITCHES
    try:
        return {
            entry: Switch(**given | {"q": {int(size): q for size, q in given["q"].items()}})
            for entry, given in json.loads(path.read_bytes()).items()
        }
    except FileNotFoundError:
        raise ValueError(f"There is no {path}. Keep that file beside the notebook.") from None
    except (ValueError, TypeError, LookupError, AttributeError):
        raise ValueError(f"{path} is damaged. Replace it with a fresh copy.") from None


def switch_of(student: object) -> Switch:
    """The switch that the teacher made for this id."""
    if not plain_id(student):
        raise ValueError('The id is blank. Type yours between the quotes, as in student = "s1024".')
    if plain_id(student) == EXAMPLE:
        return personal(EXAMPLE, secret=EXAMPLE)
    if (switch := read_switches(Path.cwd()).get(entry_of(student))) is None:
        raise ValueError(
            f"The id {as_typed(student)} is not on the class list. Check its spelling. If it is "
            "right, the teacher must add it to the list, and run `qswitch-edu homework` again."
        )
    return switch


def check_form(answer: Any, count: int | None = None) -> None:
    """Raise unless the answer is one age, or `count` of them. It may still be wrong."""
    wanted = f"a list of {count} numbers" if count else "one number"
    try:
        ages = np.asarray(answer, dtype=float)
    except (TypeError, ValueError):
        ages = np.array(np.nan)
    if ages.shape != ((count,) if count else ()) or not np.isfinite(ages).all():
        raise AssertionError(f"The answer must be {wanted}, but it is {as_typed(answer)}.")
    if (ages < 1).any():
        raise AssertionError(f"An age is never below 1, but the answer is {as_typed(answer)}.")
    print(f"This is {wanted}, as asked. Its value is marked after you hand in.")


def agrees(answer: Any, expected: Any) -> bool:
    return np.allclose(np.asarray(answer, dtype=float), expected, rtol=TOLERANCE, atol=0)


def _out_of_reach(solve: Any) -> Callable[[Switch], Any]:
    """The solver shares the student's names, and they may have used `sum` or `np` for their own."""
    names = {name: x for name, x in solve.__globals__.items() if not hasattr(builtins, name)}
    names |= {"qs": import_module("qswitch_edu"), "np": np}
    return FunctionType(
        solve.__code__, names, argdefs=solve.__defaults__, closure=solve.__closure__
    )


def mark(answer: Any, solve: Callable[[Switch], Any]) -> None:
    """Raise unless the answer is right for the student whom nbgrader is marking.

    nbgrader runs a submission in autograded/STUDENT/ASSIGNMENT, where it has put the teacher's
    file of switches. `qswitch-edu mark` names the student itself. The id that was typed into the
    notebook plays no part.
    """
    marking = os.environ.get("NBGRADER_EXECUTION") == "autograde"
    student = os.environ.get(STUDENT_VARIABLE, Path.cwd().parent.name) if marking else EXAMPLE
    if not agrees(answer, expected := _out_of_reach(solve)(switch_of(student))):
        right, given = (np.asarray(x, dtype=float).round(4).tolist() for x in (expected, answer))
        raise AssertionError(f"For the switch of {student}, the answer is {right}, not {given}.")
    print(f"It is right for the switch of {student}.")
