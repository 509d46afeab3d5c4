"""One learner's progress, from all the notebooks that are saved in their folder."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from ..course import Course, Lesson
from ..course.lessons import Unreadable
from .exercise_statuses import Saved, Status, read_saved
from .handout_records import course_of
from .safe_writing import EARLIER, is_edited

DEPTH = 3  # how many folders down to look
_NOTEBOOK = re.compile(r"\.ipynb(\.json|\.txt)?$", re.IGNORECASE)  # a browser may add an ending


@dataclass(frozen=True)
class Progress:
    folder: Path
    course: Course
    notebooks: list[Saved]  # those that hold some of the course, from first saved to last
    worked: list[Saved]  # those of them that the learner has saved
    skipped: dict[Path, str]  # files that could not be read, and why
    has_homework: bool

    def status(self, exercise: str) -> Status:
        """A verdict in `earlier` counts only while no current lesson has one."""

        def best(notebooks: Iterable[Saved]) -> Status:
            found = (one.statuses.get(exercise, Status.missing) for one in notebooks)
            return max(found, default=Status.missing)

        current = best(one for one in self.notebooks if not _is_replaced(one))
        return current if current >= Status.failed else best(self.notebooks)

    def lesson_of(self, notebook: Saved) -> Lesson:
        return _lessons_in(notebook, self.course)[0]

    def counts(self, *lessons: Lesson) -> Counter[Status]:
        return Counter(self.status(name) for lesson in lessons for name in lesson.exercise_names)

    def next_exercise(self) -> tuple[str, Saved] | None:
        """The first that has not passed, from the learner's place on, and the copy to do it in.

        The core comes before any optional exercise that the learner has shown no interest in.
        """
        start = self.lesson_of(self.worked[-1]) if self.worked else self.course.first
        wanted = list[str]()
        others = list[str]()
        for lesson in sorted(self.course, key=lambda lesson: lesson.number < start.number):
            chosen = lesson.core_names or (lesson.exercise_names if lesson == start else ())
            for name in lesson.exercise_names:
                if Status.missing < (status := self.status(name)) < Status.passed:
                    (wanted if name in chosen or status > Status.untried else others).append(name)
        if not (waiting := wanted + others):
            return None
        name = waiting[0]
        copies = [*self.notebooks, *self.worked]
        copies = [one for one in copies if name in one.statuses]
        return name, max(reversed(copies), key=lambda x: (not _is_replaced(x), x.statuses[name]))

    def rival_folders(self) -> list[Path]:
        """Subfolders with work on the same lesson, which suggests more than one learner."""
        for lesson in self.course:
            folders = {one.path.parent for one in self.worked if self.lesson_of(one) == lesson}
            if len(folders := folders - {self.folder}) > 1:
                return sorted(folders)
        return []


def read_progress(folder: Path, course: Course | None = None) -> Progress:
    """`folder` may also be one notebook."""
    course = course or course_in([folder])
    notebooks = []
    skipped = dict[Path, str]()
    for path in _notebook_paths(folder, skipped):
        try:
            notebooks.append(read_saved(path))
        except Unreadable as error:
            skipped[path] = error.cause
    homework = any(one.is_homework for one in notebooks)
    notebooks = [one for one in notebooks if _lessons_in(one, course)]
    notebooks.sort(key=lambda x: (x.path.stat().st_mtime, _lessons_in(x, course)[0].number, x.path))
    worked = [one for one in notebooks if _is_worked(one) and not _is_replaced(one)]
    return Progress(folder, course, notebooks, worked, skipped, homework)


def course_in(folders: Iterable[Path], source: Course | None = None) -> Course:
    """The course that these learners were given: `source`, unless they got only part of it."""
    return course_of((path for folder in folders for path in _notebook_paths(folder, {})), source)


def is_notebook(path: Path) -> bool:
    return bool(_NOTEBOOK.search(path.name))


def _lessons_in(notebook: Saved, course: Course) -> list[Lesson]:
    """By what it holds, since a learner may give a copy any name. The likeliest comes first."""
    shared = {x: len(notebook.statuses.keys() & set(x.exercise_names)) for x in course}
    return sorted(filter(shared.get, course), key=lambda x: -shared[x]) or [
        x for x in course if x.path.name == notebook.path.name or _is_tour(notebook, x)
    ]


def _is_tour(notebook: Saved, lesson: Lesson) -> bool:
    return lesson.is_tour and notebook.module == lesson.module


def _notebook_paths(folder: Path, skipped: dict[Path, str]) -> Iterator[Path]:
    """Hidden files and folders, such as .ipynb_checkpoints, are left out."""

    def unreadable(error: OSError) -> None:
        skipped[Path(error.filename)] = f"it cannot be read ({error.strerror})"

    if not folder.is_dir():
        yield folder
        return
    for place, folders, files in os.walk(folder, onerror=unreadable):
        deep = len(Path(place).relative_to(folder).parts) == DEPTH
        folders[:] = [] if deep else sorted(name for name in folders if name[0] != ".")
        yield from filter(is_notebook, (Path(place, x) for x in sorted(files) if x[0] != "."))


def _is_replaced(notebook: Saved) -> bool:
    """An upgrade has put it aside. The learner has moved on."""
    return notebook.path.parent.name == EARLIER


def _is_worked(notebook: Saved) -> bool:
    """Whether someone has saved it since it was handed out. Its date cannot tell."""
    if (edited := is_edited(notebook.path)) is not None:
        return edited
    return notebook.met_a_kernel or any(x >= Status.failed for x in notebook.statuses.values())
