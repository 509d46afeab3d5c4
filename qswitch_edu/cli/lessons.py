"""`qswitch-edu lessons`: copy the lessons, in one of their editions."""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from ..course import Course, Lesson
from ..course.lessons import LECTURE
from ..teacher import editions
from ..teacher.folders import deliver, handed_out, is_edited
from .common import (
    Commands,
    add_folder_and_lessons,
    clear_away,
    folder_and_lessons,
    list_files,
    report,
    say,
    source_of,
)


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
    from ..teacher.companions import companion_files
    from ..teacher.copies import working_copy

    folder, only = folder_and_lessons(options)
    source = source_of(options)
    with working_copy(source, only, say, options.lecture) as course:
        lecture = [Lesson(course.folder / LECTURE)] if options.lecture else []
        published = companion_files([*course, *lecture])
        others = published | {one.path.name: editions.student(one) for one in lecture}
        copy_lessons(folder, course, options.edition or editions.student, others)
    list_files("Copied with the lessons", published)
    if not (folder.samefile(source.folder) or (folder / "index.html").exists()):
        clear_away(folder, _unused(folder, source.folder) - published.keys())


def _unused(folder: Path, source: Path) -> set[str]:
    """The copies of the course's files that no notebook or learner's script there uses now."""
    from ..teacher.companions import can_go_along, needed_by, needed_with

    ours = {name for name in handed_out(folder) if can_go_along(name, source)}
    if not ours:
        return ours
    try:
        cells = [cell for path in folder.glob("[!.]*.ipynb") for cell in Lesson(path).cells]
    except ValueError:  # there is no telling what a damaged notebook uses
        return set()
    scripts = [path.name for path in folder.glob("*.py") if is_edited(path) is not False]
    return ours - {*needed_by(cells, folder), *needed_with(scripts, folder)}


def copy_lessons(
    folder: Path, course: Course, edition: Callable[[Lesson], bytes], others: dict[str, bytes]
) -> None:
    files = {lesson.path.name: edition(lesson) for lesson in course}
    report(folder, deliver(folder, files | others), "file" if others else "lesson")
