"""`qswitch-edu lessons`: copy the lessons, in one of their editions."""

from collections.abc import Callable
from pathlib import Path

from ..course import Lesson, the_course
from ..teacher import editions
from ..teacher.folders import deliver
from .common import Commands, report


def add_to(commands: Commands) -> None:
    lessons = commands.add_parser(
        "lessons", help="copy the lessons, keeping any file already there"
    )
    lessons.add_argument("dir", metavar="DIR", type=Path)
    edition = lessons.add_mutually_exclusive_group()
    for flag, make, text in (
        ("--solutions", editions.solved, "with every exercise solved"),
        ("--nbgrader", editions.graded, "as source notebooks for nbgrader"),
    ):
        edition.add_argument(flag, dest="edition", action="store_const", const=make, help=text)
    lessons.set_defaults(run=lambda o: copy_lessons(o.dir, o.edition or editions.student))


def copy_lessons(folder: Path, edition: Callable[[Lesson], bytes]) -> None:
    delivery = deliver(folder, {lesson.path.name: edition(lesson) for lesson in the_course()})
    report(folder, delivery, "lesson")
