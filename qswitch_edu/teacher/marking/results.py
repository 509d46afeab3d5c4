"""`.marks.json`, which remembers each student's result, so a second run marks only what is new."""

import hashlib
import json
import re
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from ...files import write_new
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
    try:
        return {
            student: Result(**stored) if "points" in stored else _from_feedback(stored, homework)
            for student, stored in json.loads((out / MARKS).read_bytes()).items()
        }
    except FileNotFoundError:
        return {}
    except (ValueError, TypeError, LookupError, AttributeError):
        raise ValueError(f"{out / MARKS} is damaged. Delete it to mark afresh.") from None


def write_results(out: Path, results: dict[str, Result]) -> None:
    stored = {student: asdict(result) for student, result in results.items()}
    write_new(out / MARKS, json.dumps(stored).encode(), overwrite=True)


def _from_feedback(stored: dict[str, Any], homework: Homework) -> Result:
    """Older files have a question's points only in the feedback, beside the right answer."""
    points = {}
    lines = []
    for short, earned, most in re.findall(
        r"(?m)^(\S+): ([\d.]+) of ([\d.]+)\. ", stored["feedback"]
    ):
        name = short if short in homework.questions else f"{short}-test"
        points[name] = float(earned)
        title = homework.questions[name].title if name in homework.questions else short
        lines.append(f"{title}\n    {earned} of {most}.")
    feedback = "\n".join(lines) or stored["feedback"]
    return replace(Result(**stored), points=points, feedback=feedback, work="")
