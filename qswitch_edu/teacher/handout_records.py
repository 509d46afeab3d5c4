"""The record that each lesson keeps of how it was handed out, and so how its folder was made.

The record is in the notebook's metadata, since a hidden file may not survive a zip. It keeps a
later command from turning the folder into another course, and tells an upgrade what was touched.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode

from ..course import Course, Lesson, the_course
from ..course.lessons import CELL_HASHES, LESSON_FILES, cell_hashes, read_notebook
from .migrations import flags_of_released
from .safe_writing import EARLIER, read_ledger

ORIGIN = "qswitch_origin"  # in a notebook's metadata


def record_origin(notebook: NotebookNode, lesson: Lesson, flags: Iterable[str]) -> None:
    """`flags` are those that set it apart from our whole course, such as --core."""
    for position, name in lesson.exercise_cells.items():
        cell = next((x for x in notebook.cells if x.id == lesson.cells[position]["id"]), None)
        if cell:  # so that it is known even when the learner's code in it does not parse
            cell.metadata.exercise = name
    notebook.metadata[CELL_HASHES] = [[*x] for x in cell_hashes(notebook.cells).items()]
    notebook.metadata[ORIGIN] = {
        "file": lesson.path.name,
        "flags": sorted(flags),
        "exercises": list(lesson.exercise_names),
        "core": list(lesson.core_names),
    }


@dataclass(frozen=True)
class Copy(Lesson):
    """A learner's copy, as it was handed out, however they have renamed it or edited its code."""

    file: str
    flags: frozenset[str]
    asked: tuple[str, ...]
    asked_in_core: tuple[str, ...]

    @property
    def number(self) -> int:
        return int(self.file[:2])

    @property
    def exercise_names(self) -> tuple[str, ...]:
        return self.asked

    @property
    def core_names(self) -> tuple[str, ...]:
        return self.asked_in_core


def lessons_in(folder: Path) -> list[Path]:
    """Numbered notebooks that have nothing to do with this package do not count."""
    ledger = read_ledger(folder)
    paths = (path for path in folder.glob(LESSON_FILES) if path.is_file())
    return sorted(x for x in paths if x.name in ledger or b"qswitch_" in x.read_bytes())


def made_with(folder: Path) -> frozenset[str]:
    """The flags that all its lessons share. Our whole course has none."""
    if copies := _copies(folder.glob("*.ipynb")):
        return _shared_flags(copies)
    return flags_of_released(read_ledger(folder))


def course_of(paths: Iterable[Path], source: Course | None = None) -> Course:
    """The course that these notebooks were handed out as. `source` is the whole, if known."""
    paths = [path for path in paths if path.parent.name != EARLIER]
    copies = _copies(paths)
    differences = {"--only", "--core"} if source else {"--from", "--only", "--core"}
    if not copies or _shared_flags(copies).isdisjoint(differences):
        return source or the_course()
    names = {path.name for path in paths}
    lessons = {x.path.name: x for x in the_course() if x.path.name in names}  # if it does not say
    lessons |= {x.file: x for x in sorted(copies, key=lambda x: len(x.asked))}  # the fullest wins
    return Course(copies[0].path.parent, [lessons[name] for name in sorted(lessons)])


def _shared_flags(copies: Sequence[Copy]) -> frozenset[str]:
    return frozenset.intersection(*(copy.flags for copy in copies))


def _copies(paths: Iterable[Path]) -> list[Copy]:
    copies = []
    for path in paths:
        with suppress(ValueError, LookupError, TypeError):  # it is damaged, or does not say
            origin = read_notebook(path)["metadata"][ORIGIN]
            names = tuple(origin["exercises"]), tuple(origin["core"])
            copies.append(Copy(path, origin["file"], frozenset(origin["flags"]), *names))
    return copies
