"""A working copy of a course, from which every edition is made. The teacher's files are only read.

The copy has the lessons that are wanted, and the files that they use. Its exercises are blank, and
its links and outputs are up to date.
"""

import sys
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from shutil import copyfile, copytree
from tempfile import TemporaryDirectory

from nbformat import NotebookNode

from ..course import Course, Lesson, the_course
from ..course.lessons import CORE_ENDS, LECTURE, Cell
from ..display.phrases import in_words
from .answer_removal import (
    blank_exercises,
    clear_outputs,
    drop_worked_answers,
    forget_help,
    refuse_hidden_answers,
)
from .editions import LONG_RUN, as_bytes, read
from .handout_records import record_origin
from .links import mentioned_but_gone, relink
from .selections import Selection
from .stored_outputs import Medium, run, slider_figures, take_our_outputs
from .used_files import addresses_in, is_publishable, used_by_cells

Say = Callable[[str], None]


@contextmanager
def working_copy(
    chosen: Selection,
    say: Say,
    lecture: bool = False,
    answers: bool = True,
    check: Callable[[NotebookNode, str], None] = lambda notebook, name: None,
    frames: bool = False,
) -> Iterator[Course]:
    """With `lecture`, the copy also has the course's lecture, or else ours.

    `check` is given each notebook and its name before any is run, and may refuse it. With `frames`,
    each slider figure's output has a picture for every position of its controls.
    """
    lessons = chosen.lessons
    is_a_teachers = "--from" in chosen.flags
    _name_what_is_left_out(chosen, say)
    notebooks = {}
    for lesson in lessons:
        notebook = relink(
            for_learners(lesson.path, say, answers, len(lesson.cells)), lesson, lessons
        )
        record_origin(notebook, lesson, chosen.flags)
        notebooks[lesson.path] = notebook
        if is_a_teachers and (gone := mentioned_but_gone(notebook, lessons)):
            numbers = in_words(gone, most=len(gone))
            say(f"{lesson.path.name} mentions lessons that are not there: {numbers}.")
    media: dict[Path, Medium] = dict.fromkeys(notebooks, "page")
    if lecture:
        own = chosen.course.folder / LECTURE
        talk = own if own.is_file() else the_course().folder / LECTURE
        notebooks[talk] = for_learners(talk, say, answers)
        media[talk] = "slide"
    for path, notebook in notebooks.items():
        check(notebook, path.name)
    with copy_of(notebooks, say, media if frames else {}) as folder:
        course = Course(folder)
        for exercise in course.exercises.values() if is_a_teachers else ():
            if not exercise.reference.__module__.startswith("qswitch_edu."):
                exercise.refuse_if_unsound()
        yield course


def for_learners(
    path: Path, say: Say, answers: bool = True, cells: int | None = None
) -> NotebookNode:
    """Its first `cells`, with blank exercises and no stored output. `answers` keeps worked ones."""
    notebook = read(path)
    notebook.cells = notebook.cells[:cells]
    if blanked := blank_exercises(notebook, path):
        say(f"Blanked {', '.join(blanked)} in the copy of {path.name}.")
    refuse_hidden_answers(notebook, path)
    if not answers:
        drop_worked_answers(notebook, path)
    notebook.metadata.pop("widgets", None)
    clear_outputs(notebook.cells)
    return notebook


def name_dead_links(cells: Iterable[Cell], path: Path, there: Container[str], say: Say) -> None:
    """Say which pictures will be missing, and which links lead to nothing `there`."""
    for cell in cells:
        for name in addresses_in(cell, ["src"]):
            if not is_publishable(name, path.parent):
                say(f"{path.name} shows {name}, which will be missing. Put it in the same folder.")
        for name in addresses_in(cell, ["href"]):
            if Path(name).as_posix() not in there:
                say(f"{path.name} links to {name}, and that link will be dead.")


@contextmanager
def copy_of(
    notebooks: Mapping[Path, NotebookNode], say: Say, media: Mapping[Path, Medium]
) -> Iterator[Path]:
    """A temporary folder with these notebooks. While it lasts, its Python files can be imported."""
    with _importable_folder() as folder:
        for path, notebook in notebooks.items():
            _copy_used_files(notebook, path.parent, folder)
        for path, notebook in notebooks.items():
            medium = media.get(path)
            if not take_our_outputs(notebook):
                say(f"Running {path.name}, since its code is new.")
                _run_in_a_copy(notebook, folder, path, medium)
            elif medium and (needed := _needed_by_sliders(notebook)):
                say(f"Running {path.name}, to draw its sliders.")
                _run_in_a_copy(notebook, folder, path, medium, needed)
            (folder / path.name).write_bytes(as_bytes(notebook))
        yield folder


def _needed_by_sliders(notebook: NotebookNode) -> list[int]:
    """The cells up to the last slider, less the long runs that no tagged slider follows."""
    needed = set[int]()
    cells = notebook.cells
    long = {i for i, cell in enumerate(cells) if LONG_RUN in cell.metadata.get("tags", [])}
    for position in (i for i, cell in enumerate(cells) if slider_figures(cell)):
        above = set(range(position + 1))
        needed |= above if position in long else above - long
    return sorted(needed)


def _run_in_a_copy(
    notebook: NotebookNode, folder: Path, path: Path, medium: Medium, only: list[int] | None = None
) -> None:
    """A notebook may write files as it runs, and those are not published."""
    with TemporaryDirectory() as elsewhere:
        run(notebook, copytree(folder, Path(elsewhere, "course")), path.name, medium, only)
    forget_help(notebook)
    _copy_used_files(notebook, path.parent, folder)  # its outputs may show pictures


def _name_what_is_left_out(chosen: Selection, say: Say) -> None:
    course = chosen.course
    for path in sorted(set(course.folder.glob("[!.]*.ipynb")) - {course.folder / LECTURE}):
        lesson = Lesson(path)
        if lesson not in course.lessons:
            say(f"Left out {path.name}. Start a lesson's name with two digits, as in 13_x.ipynb.")
        elif chosen.core and "--from" in chosen.flags and not (lesson.core or lesson.is_tour):
            say(f"Left out {path.name}, since it has no cell with the tag {CORE_ENDS}.")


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
