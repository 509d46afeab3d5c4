"""What the homework's notebook calls: a student's switch, and the tests of an answer.

The questions and the ways to answer them are in the notebook alone, so nothing here answers one.
"""

import builtins
import hashlib
import json
import os
import unicodedata
from collections.abc import Callable, Mapping
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from types import FunctionType
from typing import Any

import numpy as np
from IPython.display import display

from ..display.phrases import as_typed, in_words
from ..model import Switch
from ..scenarios import personal

SWITCHES = "switches.json"  # beside the notebook: {entry_of(id): the arguments of a Switch}
EXAMPLE = "example"  # an id that is on no class list, for the teacher's copy
STUDENT_VARIABLE = "QSWITCH_STUDENT"
TOLERANCE = 0.001  # relative. Rounding to four significant figures changes a number by half that.
ROUNDING = 1e-12  # absolute, since 0.1% of an answer of 0 would leave no room for rounding
SHARE = "share_earned"  # in the metadata of an output of `mark`, if a list is partly right
Solver = Callable[[Switch], Any]


class WrongAnswer(AssertionError):
    """Its words are the student's feedback, so they hold no answer, right or wrong."""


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


def as_numbers(answer: Any) -> np.ndarray | None:
    """A real number, or a list of them, as an array. For anything else it is None."""
    try:
        numbers = np.real_if_close(np.asarray(answer, dtype=complex))
    except Exception:  # a student's own object may raise anything
        return None
    return None if answer is None or np.iscomplexobj(numbers) else numbers


def check_form(answer: Any, count: int | None = None) -> None:
    """Raise unless the answer is one number, or `count` of them. It may still be wrong."""
    wanted = f"a list of {count} numbers" if count else "one number"
    shape = (count,) if count else ()
    numbers = as_numbers(answer)
    if numbers is None or numbers.shape != shape or not np.isfinite(numbers).all():
        raise AssertionError(f"The answer must be {wanted}, but it is {as_typed(answer)}.")
    print(f"This is {wanted}, as asked. Its value is marked after you hand in.")


def agrees(answer: Any, expected: Any) -> bool:
    return np.allclose(np.asarray(answer, dtype=float), expected, rtol=TOLERANCE, atol=ROUNDING)


def _out_of_reach(solve: Any) -> Solver:
    """Under nbgrader a solver shares the student's names, and they may have set `sum` or `np`."""
    if not isinstance(solve, FunctionType):
        return solve
    names = {name: x for name, x in solve.__globals__.items() if not hasattr(builtins, name)}
    names |= {"qs": import_module("qswitch_edu"), "np": np}

    def moved(function: Any) -> Solver:
        copy = FunctionType(
            function.__code__, names, argdefs=function.__defaults__, closure=function.__closure__
        )
        copy.__kwdefaults__ = function.__kwdefaults__
        return copy

    for name, helper in names.items():
        if isinstance(helper, FunctionType) and helper.__globals__ is solve.__globals__:
            names[name] = moved(helper)
    return moved(solve)


@np.errstate(all="ignore")  # nbgrader gives nothing to a test that warns
def mark(answer: Any, solve: Solver, slips: Mapping[str, Solver] | None = None) -> None:
    """Raise unless the answer is right for the student who is being marked.

    `slips` has advice on this question's usual mistakes, each with a solver that makes the mistake.

    nbgrader runs a submission in autograded/STUDENT/ASSIGNMENT, where it has put the teacher's
    file of switches. `qswitch-edu mark` names the student itself.
    """
    marking = os.environ.get("NBGRADER_EXECUTION") == "autograde"
    student = os.environ.get(STUDENT_VARIABLE, Path.cwd().parent.name) if marking else EXAMPLE
    switch, solve = switch_of(student), _out_of_reach(solve)
    given, right = as_numbers(answer), _right_answer(solve, switch)
    if given is None or given.shape != right.shape:
        raise WrongAnswer("The answer does not have as many numbers as the question asks for.")
    if not agrees(given, right):
        own = {advice: _out_of_reach(slip) for advice, slip in (slips or {}).items()}
        common = _common_slips(solve) if given.any() else {}  # 0 would fit them by accident
        advice = _advice(given, switch, own | common)
        if share := float(np.mean(list(map(agrees, given.flat, right.flat)))):
            display({"text/plain": "It is partly right."}, metadata={SHARE: share}, raw=True)
        raise WrongAnswer(f"{_high_or_low(given, right)} {advice}".strip())
    print(f"It is right for the switch of {student}.")


def _right_answer(solve: Solver, switch: Switch) -> np.ndarray:
    """A solver's fault is never an AssertionError, which would count against the student."""
    try:
        right = as_numbers(solve(switch))
    except AssertionError as error:
        raise ValueError(f"An assertion failed in the solver. {error}") from error
    if right is None or not np.isfinite(right).all():
        raise ValueError("The solver must return a real, finite number, or a list of them.")
    return right


def _common_slips(solve: Solver) -> dict[str, Solver]:
    return {
        "It fits a switch whose swaps never fail. Did you forget q? "
        "A try succeeds with probability s = q v.": lambda x: solve(x.replace(q=1)),
        "It fits a switch whose links never fail. Did you forget v? "
        "A try succeeds with probability s = q v.": lambda x: solve(x.replace(p=np.ones_like(x.p))),
        "It fits a sum over the requests, but the question asks for their average.": (
            lambda x: np.multiply(solve(x), len(x.requests))
        ),
        "If it is an age, check what a request's age drops to after it is served.": (
            lambda x: np.subtract(solve(x), 1)
        ),
        "It fits the example switch, and not yours. Set student to your own id.": (
            lambda _: solve(switch_of(EXAMPLE))
        ),
    }


def _advice(given: np.ndarray, switch: Switch, slips: Mapping[str, Solver]) -> str:
    """On the first mistake that would give this very answer."""
    for advice, slip in slips.items():
        with suppress(Exception):  # a teacher's solver need not work on an altered switch
            if agrees(given, slip(switch)):
                return advice
    return ""


def _high_or_low(given: np.ndarray, right: np.ndarray) -> str:
    faults = {
        place: "too high" if yours > ours else "too low" if yours < ours else "not a number"
        for place, (yours, ours) in enumerate(zip(given.flat, right.flat, strict=True), 1)
        if not agrees(yours, ours)
    }
    if right.size == 1:
        return f"The answer is {faults[1]}."
    said = [f"Right entries: {right.size - len(faults)} of {right.size}."]
    for fault in dict.fromkeys(faults.values()):
        places = [str(place) for place in faults if faults[place] == fault]
        noun, verb = ("Entry", "is") if len(places) == 1 else ("Entries", "are")
        said.append(f"{noun} {in_words(places, 8)} {verb} {fault}.")
    return " ".join(said)
