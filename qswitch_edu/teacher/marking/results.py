"""`.marks.json`, which remembers each student's result, so a second run marks only what is new."""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ...files import write_new
from ..migrations import stored_mark
from .questions import Homework

MARKS = ".marks.json"


@dataclass(frozen=True)
class Result:
    homework: str  # a digest of the notebook that marked it
    max_score: float
    feedback: str
    problem: str
    score: float = 0
    points: dict[str, float] = field(default_factory=dict)  # empty if nothing was marked
    switch: str = ""  # a digest of the student's switch
    work: str = ""  # a digest of all that claimed their id. Empty if it is worth another try
    code: str = ""  # a digest of the notebook that counted
    path: str = ""  # and its place in the download
    earlier: list[str] = field(default_factory=list)  # the marks that this one replaced


def digest(value: Any) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()


def read_results(out: Path, homework: Homework) -> dict[str, Result]:
    titles = {name: question.title for name, question in homework.questions.items()}
    try:
        return {
            student: Result(**stored_mark(stored, titles))
            for student, stored in json.loads((out / MARKS).read_bytes()).items()
        }
    except FileNotFoundError:
        return {}
    except (ValueError, TypeError, LookupError, AttributeError):
        raise ValueError(f"{out / MARKS} is damaged. Delete it to mark afresh.") from None


def write_results(out: Path, results: dict[str, Result]) -> None:
    stored = {student: asdict(result) for student, result in results.items()}
    write_new(out / MARKS, json.dumps(stored).encode(), overwrite=True)
