"""`qswitch-edu homework`: write the homework for nbgrader, with a switch for each student."""

import argparse
from pathlib import Path

from ..display.phrases import as_typed, counted, in_words
from ..teacher.class_lists import read_ids
from ..teacher.homework import set_homework
from .common import Commands, report


def add_to(commands: Commands) -> None:
    homework = commands.add_parser(
        "homework", help="write an nbgrader homework, with a switch for each student"
    )
    homework.add_argument("dir", metavar="DIR", type=Path, help="such as source/homework")
    homework.add_argument(
        "students",
        metavar="CLASS.csv",
        type=Path,
        help="the class list, with the ids that nbgrader uses in a column headed id",
    )
    homework.add_argument(
        "--secret",
        metavar="WORDS",
        required=True,
        help="a few words of your own, from which the switches are made; they are not stored",
    )
    homework.set_defaults(run=_set)


def _set(options: argparse.Namespace) -> None:
    students = read_ids(options.students)
    delivery, new = set_homework(options.dir, students, options.secret)
    report(options.dir, delivery, "notebook")
    named = in_words([as_typed(student) for student in students])
    print(f"{counted(len(students), 'student')}, {new:,} with a new switch: {named}.")
