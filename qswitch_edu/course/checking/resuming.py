"""Explaining a cell's error when its cause is in another cell.

Most often the cells above have not been run. Saved outputs make them look as if they had.
"""

from functools import cache
from symtable import symtable
from typing import Any

from IPython import get_ipython
from IPython.display import display

from ..lessons import the_course
from .star_imports import replaced_builtins
from .verdicts import Verdict

RUN_ABOVE = "Choose Run ▸ Run All Above Selected Cell, and then run this cell again."

_notes_shown = set[str]()


def not_run_yet(error: BaseException | None) -> str:
    """Advice, if the error is about a name that a lesson's own cells make. Otherwise ""."""
    if not isinstance(error, NameError) or error.name not in (names := lessons_names()):
        return ""
    if names[error.name]:
        return (
            f"The exercise {error.name} is in a cell that has not been run since Python started. "
            f"It needs to be run even if it is still blank. {RUN_ABOVE}"
        )
    return (
        f"If {error.name} is made in a cell above, that cell has not been run since Python "
        f"started, even if it shows an output. {RUN_ABOVE}"
    )


def explain_name_errors() -> None:
    """From now on, follow such a cell with the advice. Outside Jupyter this does nothing."""
    if (shell := get_ipython()) and _after_cell not in shell.events.callbacks["post_run_cell"]:
        shell.events.register("post_run_cell", _after_cell)


def _after_cell(result: Any) -> None:
    error = result and result.error_in_exec
    advice = not_run_yet(error) or _outdated(error)
    replaced = replaced_builtins(get_ipython().user_ns)
    if not advice and (error or replaced not in _notes_shown):
        advice = replaced
    if advice:
        _notes_shown.add(advice)
        display(Verdict("note", advice))


def _outdated(error: BaseException | None) -> str:
    if not isinstance(error, ImportError) or not (error.name or "").startswith("qswitch_edu."):
        return ""
    return (
        "This lesson may be older than the course that is installed. To get the new lesson with "
        "your answers in it, run this in a terminal: qswitch-edu lessons FOLDER --upgrade\n"
        "In the browser edition, rename this lesson, open the new one that takes its place, and "
        "copy your answers across."
    )


@cache
def lessons_names() -> dict[str, bool]:
    """The names that the lessons' cells make, and whether each is an exercise."""
    names = set[str]()
    for code in (code for lesson in the_course() for code in lesson.code):
        symbols = symtable(code, "a cell", "exec").get_symbols()
        names |= {x.get_name() for x in symbols if x.is_assigned() or x.is_imported()}
    exercises = {name for lesson in the_course() for name in lesson.exercise_names}
    return {name: name in exercises for name in names}
