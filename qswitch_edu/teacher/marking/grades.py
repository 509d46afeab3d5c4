"""Marking a class: `grades.csv`, and feedback for each student.

`.marks.json` remembers each result, so a second run marks only what is new. It has, by student, a
digest of the homework, a digest of their work, and their row and feedback.
"""

import hashlib
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import quote

from nbformat import NotebookNode

from ...course.homework import entry_of, plain_id, read_switches
from ...display.phrases import as_typed, in_words
from ...display.spreadsheets import as_csv
from ...files import write_new
from ..editions import read
from ..folders import deliver
from ..homework import NOTEBOOK, handout
from .marker import Mark, mark, max_score
from .submissions import Claims, Submission

MARKS = ".marks.json"
Result = dict[str, Any]


class Marking:
    def __init__(self, homework: Path, out: Path, seconds: int) -> None:
        self.homework, self.out, self.seconds = homework, out, seconds
        self.source: NotebookNode = read(homework / NOTEBOOK.name)
        self.switches = read_switches(homework)
        self.version = _digest([(x.source, x.metadata.get("nbgrader")) for x in self.source.cells])
        self.blank = {cell.source.strip() for cell in handout(self.source).cells} | {""}
        if not max_score(self.source) or "### BEGIN" not in str(self.source.cells):
            raise ValueError(
                f"{homework} has no solutions or tests. Give the folder that you wrote with "
                "`qswitch-edu homework`, and not the one that you handed out."
            )

    def mark_all(self, claims: dict[str, Claims], say: Callable[[str], None]) -> list[Result]:
        """A student who is not in this download keeps the marks of an earlier run."""
        self.out.mkdir(parents=True, exist_ok=True)
        known, rows = self._remembered(), []
        for done, (student, own) in enumerate(claims.items(), 1):
            result = known[plain_id(student)] = self._result(student, own, known)
            write_new(self.out / MARKS, json.dumps(known).encode(), overwrite=True)
            problem = result["problem"]
            if result["homework"] != self.version:
                problem += " It was marked before the homework changed. Give it again."
            row = {"id": student, "score": result["score"], "max_score": result["max_score"]}
            rows.append(row | {"problem": problem.strip()})
            say(f"{done:3} of {len(claims)}: {as_typed(student)} gets {row['score']:g}. {problem}")
            feedback = {
                f"feedback/{quote(student, safe='@')}.txt": f"{result['feedback']}\n".encode()
            }
            if (delivery := deliver(self.out, feedback, refresh=True)).outdated + delivery.foreign:
                say("    Their feedback was edited, so it was kept as it is.")
        return rows

    def write_grades(self, rows: list[Result]) -> Path:
        """If the teacher has edited grades.csv, the marks go in a file beside it."""
        data, name, number = as_csv(rows).encode(errors="replace"), "grades.csv", 1
        while (done := deliver(self.out, {name: data}, refresh=True)).outdated + done.foreign:
            name = f"grades-{(number := number + 1)}.csv"
        return self.out / name

    def _result(self, student: str, claims: Claims, known: dict[str, Result]) -> Result:
        handed_in, earlier = claims.by_path or claims.by_notebook, known.get(plain_id(student))
        switch = self.switches.get(entry_of(student))
        work = _digest([self.version, switch and switch.p.tolist(), vars(claims)])
        if earlier and (not handed_in and earlier["work"] or earlier["work"] == work):
            return earlier
        if not handed_in:
            result = Mark(0, "No submission was found.", "No submission was found.")
        elif not switch:
            result = Mark(
                0, "Not marked.", "This id has no switch. Run `qswitch-edu homework` again."
            )
        else:
            result = self._best(student, claims)
        return {
            "homework": self.version,
            "work": handed_in and ("interrupted" if result.interrupted else work),
            "score": _plain(result.score),
            "max_score": _plain(max_score(self.source)),
            "problem": result.problem,
            "feedback": result.feedback,
        }

    def _best(self, student: str, claims: Claims) -> Mark:
        """A blank original and an exact copy are passed over."""
        handed_in, notes = claims.by_path or claims.by_notebook, []
        worked = {x.code: x for x in handed_in if {*map(str.strip, x.code)} - self.blank}
        damaged = [x for x in handed_in if x.fault and (not worked or "not a" not in x.fault)]
        notes += [f"{as_typed(x.name)} {x.fault}." for x in damaged[:3]]
        if not worked:
            words = " ".join(notes) or "The notebook is blank."
            return Mark(0, words, words)
        marks = {
            one: mark(code, student, self.source, self.homework, self.out, self.seconds)
            for code, one in worked.items()
        }
        chosen = max(marks, key=lambda one: marks[one].score)
        notes += _doubts(student, claims, chosen)
        if len(marks) > 1:
            each = in_words([f"{as_typed(x.name)} gets {marks[x].score:g}" for x in marks], 5)
            notes.append(f"Several notebooks claim this id, and the best counts: {each}.")
        best = marks[chosen]
        return Mark(best.score, best.feedback, " ".join([*notes, best.problem]), best.interrupted)

    def _remembered(self) -> dict[str, Result]:
        try:
            return dict(json.loads((self.out / MARKS).read_bytes()))
        except FileNotFoundError:
            return {}
        except (ValueError, TypeError):
            raise ValueError(f"{self.out / MARKS} is damaged. Delete it to mark afresh.") from None


def _doubts(student: str, claims: Claims, chosen: Submission) -> list[str]:
    if not claims.by_path:
        return [f"The id was taken from the notebook, since {as_typed(chosen.name)} has none."]
    notes = [
        f"{as_typed(x.name)} also claims this id, and was not marked." for x in claims.by_notebook
    ]
    if chosen.typed_id and plain_id(chosen.typed_id) != plain_id(student):
        notes.append(f"The notebook gives another id, {as_typed(chosen.typed_id)}.")
    return notes


def _plain(points: float) -> float:
    return int(points) if points == int(points) else points


def _digest(value: Any) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()
