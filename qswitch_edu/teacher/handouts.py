"""How a folder of lessons was made, so that no later command turns it into another course.

Each lesson that is handed out says so in its metadata, since a hidden file may not survive a zip.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

from ..course import Course, Lesson, the_course
from ..course.lessons import LESSON_FILES
from .delivery import EARLIER, read_ledger
from .exercise_statuses import json_in

ORIGIN = "qswitch_origin"  # in a notebook's metadata
FIRST_RELEASE = 11  # lessons


def origin_of(lesson: Lesson, flags: Iterable[str]) -> dict[str, Any]:
    """`flags` are those that set it apart from our whole course, such as --core."""
    return {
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
    # Up to 73ebe0a a lesson did not say, but the ledger has the names of what was handed out.
    names = {x for x in read_ledger(folder) if fnmatch(x, LESSON_FILES) or x.endswith(".py")}
    names = {name for name in names if "/" not in name}  # and not a site's downloads
    ours = [lesson.path.name for lesson in the_course()]
    if names.difference(ours):
        return frozenset({"--from"})
    is_part = names and not names.issuperset(ours[:FIRST_RELEASE])
    return frozenset({"--only"} if is_part else ())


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
            origin = json_in(path)["metadata"][ORIGIN]
            names = tuple(origin["exercises"]), tuple(origin["core"])
            copies.append(Copy(path, origin["file"], frozenset(origin["flags"]), *names))
    return copies
