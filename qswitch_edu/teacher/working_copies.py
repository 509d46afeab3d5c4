"""A working copy of a course, from which every edition is made. The teacher's files are only read.

The copy has the lessons that are wanted and their companions. Its exercises are blank, and its
links and outputs are up to date.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from shutil import copyfile, copytree
from tempfile import TemporaryDirectory

import nbformat
from nbformat import NotebookNode

from ..course import Course, Lesson, the_course
from ..course.lessons import CORE_ENDS, LECTURE
from ..display.phrases import in_words
from .answer_removal import blank_exercises, clear_outputs, drop_worked_answers, forget_help
from .lesson_files import addresses_in, is_publishable, used_by_cells
from .editions import read
from .links import mentioned_but_gone, relink
from .needs import refuse_unmet_needs
from .handouts import ORIGIN, origin_of
from .running import run, take_our_outputs

Say = Callable[[str], None]


@contextmanager
def working_copy(
    course: Course,
    only: str | None,
    say: Say,
    lecture: bool = False,
    answers: bool = True,
    core: bool = False,
    check: Callable[[NotebookNode, str], None] = lambda notebook, name: None,
) -> Iterator[Course]:
    """With `lecture`, the copy also has the course's lecture, or else ours.

    `check` is given each notebook and its name before any is run, and may refuse it.
    """
    lessons = (course.core if core else course).only(only)
    given = {"--from": course is not the_course(), "--only": only, "--core": core}
    flags = [flag for flag, value in given.items() if value]
    for path in sorted(set(course.folder.glob("[!.]*.ipynb")) - {course.folder / LECTURE}):
        if Lesson(path) not in course.lessons:
            say(f"Left out {path.name}. Start a lesson's name with two digits, as in 13_x.ipynb.")
        elif core and "--from" in flags and not (Lesson(path).core or Lesson(path).is_tour):
            say(f"Left out {path.name}, since it has no cell with the tag {CORE_ENDS}.")
    notebooks = {}
    for lesson in lessons:
        notebook = for_learners(lesson.path, say, answers, len(lesson.cells))
        notebook.metadata[ORIGIN] = origin_of(lesson, flags)
        notebooks[lesson.path] = relink(notebook, lesson, lessons)
        if "--from" in flags and (gone := mentioned_but_gone(notebook, lessons)):
            numbers = in_words(gone, most=len(gone))
            say(f"{lesson.path.name} mentions lessons that are not there: {numbers}.")
    if lecture:
        own = course.folder / LECTURE
        talk = own if own.is_file() else the_course().folder / LECTURE
        notebooks[talk] = for_learners(talk, say, answers)
    for path, notebook in notebooks.items():
        check(notebook, path.name)
    with copy_of(notebooks, say) as folder:
        yield Course(folder)


def for_learners(
    path: Path, say: Say, answers: bool = True, cells: int | None = None
) -> NotebookNode:
    """Its first `cells`, with blank exercises and no stored output. `answers` keeps worked ones."""
    notebook = read(path)
    notebook.cells = notebook.cells[:cells]
    if blanked := blank_exercises(notebook, path):
        say(f"Blanked {', '.join(blanked)} in the copy of {path.name}.")
    if not answers:
        drop_worked_answers(notebook, path)
    notebook.metadata.pop("widgets", None)
    clear_outputs(notebook.cells)
    return notebook


@contextmanager
def copy_of(notebooks: dict[Path, NotebookNode], say: Say) -> Iterator[Path]:
    """A temporary folder with these notebooks. While it lasts, its Python files can be imported."""
    with _importable_folder() as folder:
        for path, notebook in notebooks.items():
            _copy_used_files(notebook, path.parent, folder)
            _warn_of_missing_pictures(notebook, path, say)
        new = {path: x for path, x in notebooks.items() if not take_our_outputs(x)}
        for path, notebook in new.items():
            refuse_unmet_needs(notebook, folder, path.name)
        for path, notebook in notebooks.items():
            if path in new:
                say(f"Running {path.name}, since its code is new.")
                with TemporaryDirectory() as elsewhere:  # a notebook may write files as it runs
                    run(notebook, Path(copytree(folder, elsewhere, dirs_exist_ok=True)), path.name)
                forget_help(notebook)
                _copy_used_files(notebook, path.parent, folder)  # its outputs may show pictures
            (folder / path.name).write_bytes(f"{nbformat.writes(notebook)}\n".encode())
        yield folder


@contextmanager
def _importable_folder() -> Iterator[Path]:
    with TemporaryDirectory() as scratch:
        sys.path.insert(0, scratch)
        try:
            yield Path(scratch)
        finally:
            sys.path.remove(scratch)
            for name, module in list(sys.modules.items()):
                if Path(scratch).name in str(getattr(module, "__dict__", {}).get("__spec__")):
                    del sys.modules[name]


def _copy_used_files(notebook: NotebookNode, source: Path, folder: Path) -> None:
    for name in used_by_cells(notebook.cells, source):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        copyfile(source / name, folder / name)


def _warn_of_missing_pictures(notebook: NotebookNode, path: Path, say: Say) -> None:
    for cell in notebook.cells:
        for name in addresses_in(cell, ["src"]):
            if not is_publishable(name, path.parent):
                say(f"{path.name} shows {name}, which will be missing. Put it in the same folder.")
