"""Bringing a learner's folder up to date. `merging.py` says what becomes of each cell.

The old file is copied whole before the new one takes its name. So a run that stops half-way has
lost nothing, and the next one carries on.
"""

import json
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from ..course import Lesson
from ..course.lessons import CELL_HASHES, Unreadable
from ..files import write_new
from .editions import as_bytes, as_node
from .merging import Merge, merged
from .migrations import SavedLesson
from .safe_writing import EARLIER, record_as_handed_out


@dataclass
class Upgrade:
    name: str
    earlier: Path  # where the old file is now
    merge: Merge | None  # if it is a lesson


def which_are_outdated(folder: Path, lessons: Mapping[str, bytes]) -> dict[str, bool]:
    """For each that is here and can be read: whether it was handed out with other cells."""
    found = {}
    for name, new in lessons.items():
        with suppress(Unreadable):
            given = SavedLesson(folder / name).given
            found[name] = [*map(list, given.items())] != json.loads(new)["metadata"][CELL_HASHES]
    return found


def upgrade(folder: Path, name: str, new: bytes, lesson: Lesson | None) -> Upgrade:
    """Put `new` in the place of this file. If it is a lesson, it takes the learner's cells."""
    path = folder / name
    merge = None
    data = new
    if lesson:
        notebook = as_node(json.loads(new), path)
        merge = merged(SavedLesson(path), notebook.cells, lesson)
        notebook.cells = merge.cells
        data = as_bytes(notebook)
    saved = path.stat()
    earlier = _keep(path, folder / EARLIER / name)
    write_new(path, data, overwrite=True)
    for file in path, earlier:  # `lab` opens the lesson that the learner saved last
        os.utime(file, ns=(saved.st_atime_ns, saved.st_mtime_ns))
    record_as_handed_out(folder, name, new)
    return Upgrade(name, earlier, merge)


def _keep(path: Path, wanted: Path) -> Path:
    """Copy the file. A different one from an earlier upgrade stays, and this one gets a number."""
    data = path.read_bytes()
    copy = wanted
    numbers = count(2)
    while copy.exists() and copy.read_bytes() != data:
        copy = wanted.with_stem(f"{wanted.stem} ({next(numbers)})")
    copy.parent.mkdir(parents=True, exist_ok=True)
    return write_new(copy, data)
