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
from ..course.lessons import LECTURE
from .answers import blank_exercises, clear_outputs, drop_worked_answers, forget_help
from .companions import addresses_in, can_go_along, needed_by
from .editions import read
from .links import relink
from .running import run, take_our_outputs

Say = Callable[[str], None]


@contextmanager
def working_copy(
    course: Course, only: str | None, say: Say, lecture: bool = False, answers: bool = True
) -> Iterator[Course]:
    """With `lecture`, the copy also has the course's lecture, or else ours."""
    lessons = course.only(only)
    for path in sorted(course.folder.glob("[!.]*.ipynb")):
        if Lesson(path) not in course.lessons and path.name != LECTURE:
            say(f"Left out {path.name}. Start a lesson's name with two digits, as in 13_x.ipynb.")
    notebooks = {x.path: relink(for_learners(x.path, say, answers), x, lessons) for x in lessons}
    if lecture:
        own = course.folder / LECTURE
        talk = own if own.is_file() else the_course().folder / LECTURE
        notebooks[talk] = for_learners(talk, say, answers)
    with copy_of(notebooks, say) as folder:
        yield Course(folder)


def for_learners(path: Path, say: Say, answers: bool = True) -> NotebookNode:
    """With blank exercises and no stored output. `answers` keeps the worked answers."""
    notebook = read(path)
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
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for path, notebook in notebooks.items():
            _copy_companions(notebook, path.parent, folder)
        for path, notebook in notebooks.items():
            _warn_of_missing_pictures(notebook, path, say)
            if not take_our_outputs(notebook):
                say(f"Running {path.name}, since its code is new.")
                with TemporaryDirectory() as elsewhere:  # a notebook may write files as it runs
                    run(notebook, Path(copytree(folder, elsewhere, dirs_exist_ok=True)), path.name)
                forget_help(notebook)
                _copy_companions(notebook, path.parent, folder)  # its outputs may show pictures
            (folder / path.name).write_bytes(f"{nbformat.writes(notebook)}\n".encode())
        sys.path.insert(0, scratch)
        try:
            yield folder
        finally:
            sys.path.remove(scratch)
            for name, module in list(sys.modules.items()):
                if Path(scratch).name in str(getattr(module, "__dict__", {}).get("__spec__")):
                    del sys.modules[name]


def _copy_companions(notebook: NotebookNode, source: Path, folder: Path) -> None:
    for name in needed_by(notebook.cells, source):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        copyfile(source / name, folder / name)


def _warn_of_missing_pictures(notebook: NotebookNode, path: Path, say: Say) -> None:
    for cell in notebook.cells:
        for name in addresses_in(cell, ["src"]):
            if not can_go_along(name, path.parent):
                say(f"{path.name} shows {name}, which will be missing. Put it in the same folder.")
