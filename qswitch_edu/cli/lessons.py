"""`qswitch-edu lessons`: copy the lessons, in one of their editions."""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from ..course import Course, Lesson
from ..course.lessons import LECTURE
from ..teacher import editions
from ..teacher.folders import deliver
from .common import Commands, add_folder_and_lessons, folder_and_lessons, report, say, source_of


def add_to(commands: Commands) -> None:
    lessons = commands.add_parser(
        "lessons", help="copy the lessons, keeping any file already there"
    )
    add_folder_and_lessons(lessons)
    lessons.add_argument("--lecture", action="store_true", help="copy the lecture's notebook too")
    edition = lessons.add_mutually_exclusive_group()
    for flag, make, text in (
        ("--solutions", editions.solved, "with every exercise solved"),
        ("--nbgrader", editions.graded, "as source notebooks for nbgrader"),
    ):
        edition.add_argument(flag, dest="edition", action="store_const", const=make, help=text)
    lessons.set_defaults(run=_lessons)


def _lessons(options: Namespace) -> None:
    from ..teacher.copies import companion_files, working_copy

    folder, only = folder_and_lessons(options)
    with working_copy(source_of(options), only, say, options.lecture) as course:
        lecture = [Lesson(course.folder / LECTURE)] if options.lecture else []
        others = companion_files([*course, *lecture])
        others |= {one.path.name: editions.student(one) for one in lecture}
        copy_lessons(folder, course, options.edition or editions.student, others)


def copy_lessons(
    folder: Path, course: Course, edition: Callable[[Lesson], bytes], others: dict[str, bytes]
) -> None:
    files = {lesson.path.name: edition(lesson) for lesson in course}
    report(folder, deliver(folder, files | others), "file" if others else "lesson")
