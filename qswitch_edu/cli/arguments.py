"""The arguments that several commands take."""

import argparse
from pathlib import Path

from ..course import Course, the_course
from ..teacher.safe_writing import refuse_unwritable
from ..teacher.selections import Selection


def add_source(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--from", dest="source", metavar="DIR", type=Path, help="use the course in this folder"
    )


def add_folder_and_lessons(command: argparse.ArgumentParser) -> None:
    command.usage = "%(prog)s DIR [options]"
    command.add_argument("dir", metavar="DIR", type=Path, nargs="?")
    command.add_argument(
        "--only", metavar="NN", nargs="+", action="extend", help="only these lessons, as in 03,05"
    )
    command.add_argument(
        "--core", action="store_true", help="only the tour and the core, with no optional part"
    )
    add_source(command)


def folder_and_lessons(options: argparse.Namespace) -> tuple[Path, Selection]:
    """--only takes several words, so in `--only 03 05 DIR` it has taken the folder too."""
    folder = options.dir
    words = options.only or []
    if folder is None and len(words) > 1 and not words[-1].replace(",", "").isdigit():
        folder, words = Path(words[-1]), words[:-1]
    if folder is None:
        raise ValueError("Say which folder to write, by naming it after the command.")
    refuse_unwritable(folder)
    course = Course(options.source) if options.source else the_course()
    return folder, Selection(course, " ".join(words) if words else None, options.core)


def as_flags(chosen: Selection) -> str:
    """The flags that chose the lessons, for a command that we suggest."""
    values = {"--from": f' "{chosen.course.folder}"', "--only": f" {chosen.only}", "--core": ""}
    return "".join(f" {flag}{values[flag]}" for flag in chosen.flags)


def add_credits(command: argparse.ArgumentParser) -> None:
    command.add_argument("--title", metavar="TEXT", help="the course's name")
    command.add_argument("--author", metavar="TEXT", help="who teaches it")


def add_class_list(command: argparse.ArgumentParser) -> None:
    command.add_argument("students", metavar="CLASS.csv", type=Path, help="the class list")
    command.add_argument("--id-column", metavar="NAME", help="the heading of the students' ids")
