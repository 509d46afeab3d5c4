"""The files that `mark` writes for people to read. One that has been edited is never replaced."""

from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from ...display.spreadsheets import as_csv
from ..safe_writing import deliver
from .gradebook import Gradebook
from .questions import Homework
from .results import ABSENT, NEEDS_A_LOOK, Marks, Result

UNMARKED_FEEDBACK = {
    ABSENT: "No notebook with this id was found. If you handed one in, tell your teacher.",
    NEEDS_A_LOOK: "Your teacher has to look at what you handed in.",
}


@dataclass(frozen=True)
class Reports:
    grades: Path
    gradebook: Path
    not_marked: Path
    edited: list[str]  # the files that were kept as they are


def write_reports(out: Path, marks: Marks, homework: Homework, gradebook: Gradebook) -> Reports:
    feedback = {f"feedback/{quote(x.student, safe='@')}.txt": _feedback(x) for x in marks.results}
    edited = deliver(out, feedback, refresh=True).differing

    def write_table(stem: str, data: bytes) -> Path:
        """If the teacher has edited the table, the new one goes beside it."""
        name = f"{stem}.csv"
        number = 1
        while True:
            deliver(out, {name: data}, refresh=True)
            if (out / name).is_file() and (out / name).read_bytes() == data:
                return out / name
            edited.append(name)
            number += 1
            name = f"{stem}-{number}.csv"

    scores = {x.student: x.score for x in marks.results if x.score is not None}
    return Reports(
        write_table("grades", _grades(marks, homework)),
        write_table("gradebook", gradebook.filled(scores)),
        write_table("not-marked", _not_marked(marks)),
        edited,
    )


def _feedback(result: Result) -> bytes:
    if result.score is None:
        text = f"{result.student}: not marked\n\n{UNMARKED_FEEDBACK[result.status]}\n"
    else:
        text = f"{result.student}: {result.score:g} of {result.max_score:g}\n\n{result.feedback}\n"
    return text.encode(errors="replace")


def _grades(marks: Marks, homework: Homework) -> bytes:
    records = []
    for result in marks.results:
        total = {
            "id": result.student,
            "score": _plain(result.score),
            "max_score": _plain(homework.max_score),
            "problem": result.note,
        }
        parts = {x.title: _plain(result.points.get(name)) for name, x in homework.questions.items()}
        records.append(total | parts | {"status": result.status})
    return as_csv(records).encode(errors="replace")


def _not_marked(marks: Marks) -> bytes:
    records = [
        {"download": Path(download).name, "file": file, "reason": reason}
        for download, files in marks.not_marked.items()
        for file, reason in sorted(files.items())
    ]
    return as_csv(records, ["download", "file", "reason"]).encode(errors="replace")


def _plain(points: float | None) -> float | None:
    return int(points) if points is not None and points == int(points) else points
