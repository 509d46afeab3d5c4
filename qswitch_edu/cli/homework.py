"""`qswitch-edu homework`: write the homework with a switch for each student."""

import argparse
from pathlib import Path

from ..course.homework import SWITCHES
from ..display.phrases import as_typed, counted, in_words
from ..teacher.class_lists import read_ids
from ..teacher.homework import HANDOUT, NOTEBOOK, set_homework, write_handout
from .common import Commands, add_class_list, report, say


def add_to(commands: Commands) -> None:
    homework = commands.add_parser(
        "homework", help="write the homework, with a switch for each student"
    )
    homework.add_argument("dir", metavar="DIR", type=Path, help="such as source/homework")
    add_class_list(homework)
    homework.add_argument(
        "--secret",
        metavar="WORDS",
        required=True,
        help="a few words of your own, from which the switches are made; they are not stored",
    )
    homework.set_defaults(run=_set)


def _set(options: argparse.Namespace) -> None:
    students = read_ids(options.students, options.id_column, say)
    delivery, new = set_homework(options.dir, students, options.secret, say)
    report(options.dir, delivery, "notebook")
    named = in_words([as_typed(student) for student in students])
    print(f"{counted(len(students), 'student')}, {new:,} with a new switch: {named}.")
    try:
        handout = write_handout(options.dir)
    except ValueError as error:
        print(f"There is no new version to hand out. {error}")
        return
    if handout.outdated + handout.foreign:
        print(f"{options.dir / HANDOUT} was edited, so it was kept as it is.")
    print(f"Hand out two files: {options.dir / HANDOUT} and {options.dir / SWITCHES}.")
    print(f"Keep {options.dir / NOTEBOOK.name} to yourself, since it has the solutions.")
