"""`qswitch-edu lessons`: copy the lessons, in one of their editions."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..course import Course, Lesson
from ..course.lessons import LECTURE
from ..display.phrases import in_words
from ..teacher import editions
from ..teacher.delivery import EARLIER, deliver, handed_out, is_edited
from ..teacher.handouts import made_with
from .common import (
    RENAME,
    add_folder_and_lessons,
    as_flags,
    clear_away,
    folder_and_lessons,
    list_files,
    report,
    say,
    source_of,
)


def add_arguments(command: ArgumentParser) -> None:
    add_folder_and_lessons(command)
    command.add_argument("--lecture", action="store_true", help="copy the lecture's notebook too")
    edition = command.add_mutually_exclusive_group()
    for flag, make, text in (
        ("--solutions", editions.solved, "with every exercise solved"),
        ("--nbgrader", editions.graded, "as source notebooks for nbgrader"),
    ):
        edition.add_argument(flag, dest="edition", action="store_const", const=make, help=text)
    edition.add_argument(
        "--upgrade",
        action="store_true",
        help=f"replace each outdated lesson, with your answers carried over. Yours go in {EARLIER}",
    )
    command.set_defaults(run=_lessons)


def _lessons(options: Namespace) -> None:
    from ..teacher.lesson_files import used_files
    from ..teacher.working_copies import working_copy

    folder, only = folder_and_lessons(options)
    source = source_of(options)
    if options.upgrade and folder.resolve() == source.folder.resolve():
        raise ValueError(f"{folder} is the course itself. Upgrade a folder that was made from it.")
    flags = made_with(folder)
    if "--from" in flags and not options.source:
        raise ValueError(
            f"{folder} holds a teacher's own course, so it was left as it is. "
            "Add --from and the teacher's folder, or choose another folder for the usual lessons."
        )
    core = options.core or (options.upgrade and "--core" in flags)
    if options.upgrade and "--only" in flags and only is None:
        only = " ".join(x.path.name[:2] for x in source if (folder / x.path.name).exists()) or None
    with working_copy(source, only, say, options.lecture, core=core) as course:
        lecture = [Lesson(course.folder / LECTURE)] if options.lecture else []
        published = used_files([*course, *lecture])
        others = published | {one.path.name: one.path.read_bytes() for one in lecture}
        edition = options.edition or editions.student
        files = {lesson.path.name: edition(lesson) for lesson in course} | others
        if options.upgrade:
            _upgrade(folder, files, course)
        else:
            again = as_flags(options.source, only, core)
            advice = RENAME if options.edition else how_to_upgrade(folder, again)
            report(folder, deliver(folder, files), "file" if others else "lesson", advice)
    list_files("The lessons use these files", published)
    if not (folder.samefile(source.folder) or (folder / "index.html").exists()):
        clear_away(folder, _unused(folder, source.folder) - published.keys())


def _unused(folder: Path, source: Path) -> set[str]:
    """The copies of the course's files that no notebook or learner's script there uses now."""
    from ..teacher.lesson_files import is_publishable, used_by_cells, with_what_they_use

    ours = {name for name in handed_out(folder) if is_publishable(name, source)}
    if not ours:
        return ours
    try:
        cells = [cell for path in folder.glob("[!.]*.ipynb") for cell in Lesson(path).cells]
    except ValueError:  # there is no telling what a damaged notebook uses
        return set()
    scripts = [path.name for path in folder.glob("*.py") if is_edited(path) is not False]
    return ours - {*used_by_cells(cells, folder), *with_what_they_use(scripts, folder)}


def how_to_upgrade(folder: Path, flags: str = "") -> str:
    command = f'qswitch-edu lessons "{folder}" --upgrade{flags}'
    return f"To get the course's version with your answers in it, run:\n  {command}"


def _upgrade(folder: Path, files: dict[str, bytes], course: Course) -> None:
    from ..teacher.upgrades import upgrade

    delivery = deliver(folder, files)
    list_files("New", delivery.written)
    lessons = {lesson.path.name: lesson for lesson in course}
    unreadable = []
    replaced = False
    for name in sorted(delivery.outdated + delivery.foreign):
        try:
            done = upgrade(folder, name, files[name], lessons.get(name))
        except (ValueError, OSError) as error:
            unreadable.append(f"{name} was left as it is. {error}")
            continue
        if done.earlier:
            replaced = True
            say(f"{name} is upgraded. Yours is now {done.earlier.relative_to(folder)}.")
        if done.carried:
            say(f"  Answers carried over: {in_words(done.carried, most=99)}.")
        if done.left_behind:
            say(f"  Stayed behind, as the lesson no longer asks: {in_words(done.left_behind, 99)}.")
    if replaced:
        say(
            "Your outputs, your notes and your changes to other cells stayed behind, in "
            f"{folder / EARLIER}.\nRun each lesson again to check your answers. If it is open in "
            "Jupyter, first choose File ▸ Reload Notebook from Disk."
        )
    if unreadable:
        raise ValueError("\n".join([*unreadable, "Mend or rename it, and run this again."]))
    say(f"{folder} is up to date.")
