"""`qswitch-edu homework`: write the homework with a switch for each student."""

import argparse
from pathlib import Path

from ..course.homework import SWITCHES
from ..display.phrases import as_typed, counted, in_words
from ..teacher.class_lists import read_class_list
from ..teacher.homework_folder import NOTEBOOK, is_own_work, set_homework
from ..teacher.safe_writing import deliver
from .arguments import add_class_list
from .printing import list_outdated, say

HANDOUT = f"handout/{NOTEBOOK.name}"


def add_arguments(command: argparse.ArgumentParser) -> None:
    command.add_argument("dir", metavar="DIR", type=Path, help="such as source/homework")
    add_class_list(command)
    command.add_argument(
        "--secret",
        metavar="WORDS",
        required=True,
        help="a few words of your own, from which the switches are made; they are not stored",
    )


def run(options: argparse.Namespace) -> None:
    from ..teacher.marking.marker import check_solutions
    from ..teacher.marking.metadata import overruled_headings
    from ..teacher.marking.questions import complete_notebook, read_homework

    students = [*read_class_list(options.students, options.id_column, say).ids.values()]
    own = options.dir / NOTEBOOK.name  # which the teacher may have edited
    homework = read_homework(own if own.exists() else NOTEBOOK)
    if is_own_work(own):
        check_solutions(homework, own)
        say("Your own solutions earn full marks.")
    delivery, new = set_homework(options.dir, students, options.secret, say)
    print(f"Wrote {own}." if delivery.written else f"Took the questions from {own}.")
    list_outdated(delivery)
    if complete_notebook(own):
        say(f"Updated the metadata and the count of questions in {own}. If it is open, reload it.")
    named = f": {in_words([as_typed(student) for student in new])}" if new else ""
    print(f"{counted(len(students), 'student')}, {len(new):,} with a new switch{named}.")
    for words in homework.summary, *overruled_headings(homework.source):
        say(words)
    if deliver(options.dir, {HANDOUT: homework.handout.encode()}, refresh=True).differing:
        raise ValueError(
            f"{options.dir / HANDOUT} was edited, so it was kept, and may be out of date. "
            f"Make your changes in {own}, delete the handout, and run this again."
        )
    print(f"Hand out two files: {options.dir / HANDOUT} and {options.dir / SWITCHES}.")
    print(f"Keep {own} to yourself, since it has the solutions.")
