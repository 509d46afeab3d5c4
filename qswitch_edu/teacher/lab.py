"""Which folder `qswitch-edu lab` opens, and at which lesson."""

from pathlib import Path

from ..course import the_course
from . import editions
from .handout_records import lessons_in, made_with
from .progress import Progress, read_progress
from .safe_writing import PENDING, Delivery, deliver
from .upgrades import which_are_outdated

COURSE = Path("qswitch-course")


def course_folder(above: Path = Path()) -> Path:
    """The folder `above` if it has lessons, or else the usual one inside it."""
    here = unzipped(above)
    usual = unzipped(above / COURSE)
    return here if lessons_in(here) and not read_progress(usual).worked else usual


def unzipped(folder: Path) -> Path:
    """Windows unzips a folder into another of the same name."""
    inner = folder / folder.resolve().name
    return inner if lessons_in(inner) and not lessons_in(folder) else folder


def copy_lessons(folder: Path) -> Delivery | None:
    """Copy ours into a folder that has none, or finish a copy that was stopped. Else do nothing."""
    was_stopped = not made_with(folder) and (folder / PENDING).exists()
    return deliver(folder, _our_lessons()) if was_stopped or not lessons_in(folder) else None


def newer_lessons(folder: Path) -> list[str]:
    """Those that have a newer version, if the folder holds our whole course."""
    found = {} if made_with(folder) else which_are_outdated(folder, _our_lessons())
    return [name for name, is_outdated in found.items() if is_outdated]


def lesson_to_open(progress: Progress) -> Path:
    """The one that the learner saved last, or else the first."""
    saved = [one.path for one in progress.worked if one.path.suffix == ".ipynb"]
    return saved[-1] if saved else lessons_in(progress.folder)[0]


def _our_lessons() -> dict[str, bytes]:
    return {lesson.path.name: editions.student(lesson) for lesson in the_course()}
