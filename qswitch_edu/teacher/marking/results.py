"""`.marks.json`, which remembers each student's result, so a second run marks only what is new."""

import hashlib
import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ...files import write_new
from ..migrations import stored_marks
from ..safe_writing import refuse_unwritable
from .questions import Homework

MARKS = ".marks.json"
LOCK = ".marks.lock"
MARKED = "marked"
NEEDS_A_LOOK = "needs a look"
ABSENT = "absent"


@dataclass(frozen=True)
class Result:
    student: str  # their id, as it was listed
    status: str
    homework: str  # the version that marked it
    max_score: float
    problem: str
    feedback: str = ""
    points: dict[str, float] = field(default_factory=dict)  # empty unless it is marked
    switch: str = ""  # a digest of the student's switch
    work: str = ""  # a digest of all that claimed their id. Empty if it is worth another try
    code: str = ""  # a digest of the notebook that counted
    path: str = ""  # and its place in the download
    earlier: list[str] = field(default_factory=list)  # the marks that this one replaced
    claimed: dict[str, str] = field(default_factory=dict)  # a digest of each notebook with this id
    superseded: list[str] = field(default_factory=list)  # and of each that a newer one replaced

    @property
    def score(self) -> float | None:
        return round(sum(self.points.values()), 2) if self.points else None

    @property
    def note(self) -> str:
        """All that the teacher should know of it."""
        notes = [self.problem]
        if self.earlier and self.points:
            notes.append(f"This mark is for {self.path!r}.")
        if self.earlier:
            notes.append(f"The earlier mark was {', then '.join(self.earlier)}.")
        return " ".join(filter(None, notes))


@dataclass(frozen=True)
class Marks:
    results: list[Result]
    not_marked: dict[str, dict[str, str]]  # the reason for each file, by its download and its path


def digest(value: Any) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()


def version_of(homework: Homework) -> str:
    """A digest of what decides a mark. So a change to the wording leaves the marks as they are."""
    code = [cell.source for cell in homework.source.cells if cell.cell_type == "code"]
    return digest([code, {name: float(x.points) for name, x in homework.questions.items()}])


@contextmanager
def locked(out: Path) -> Iterator[None]:
    """Keep other runs out of the folder. SQLite's lock ends with its process, on every system."""
    refuse_unwritable(out)
    out.mkdir(parents=True, exist_ok=True)
    with closing(sqlite3.connect(out / LOCK, timeout=1)) as lock:
        try:
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise ValueError(f"Cannot lock {out / LOCK}: {error}.") from None
            raise ValueError(
                f"Another run is marking into {out}. Wait for it to end, and run this again."
            ) from None
        yield


def read_marks(out: Path, homework: Homework, notebook: Path) -> Marks:
    """`notebook` is the homework's file."""
    if not (out / MARKS).exists():
        return Marks([], {})
    titles = {name: question.title for name, question in homework.questions.items()}
    try:
        stored = json.loads((out / MARKS).read_bytes())
        stored = stored_marks(stored, out, notebook, titles, version_of(homework))
        return Marks([Result(**x) for x in stored["results"]], dict(stored["not_marked"]))
    except (ValueError, TypeError, LookupError, AttributeError):
        raise ValueError(f"{out / MARKS} is damaged. Delete it to mark afresh.") from None


def write_marks(out: Path, marks: Marks) -> None:
    write_new(out / MARKS, json.dumps({"format": 3} | asdict(marks)).encode(), overwrite=True)
