"""Marking a class: `grades.csv`, and feedback for each student. No mark changes silently."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ...course.homework import SWITCHES, entry_of, plain_id, read_switches
from ...display.phrases import as_typed, counted
from ...display.spreadsheets import as_csv
from ..delivery import deliver
from ..homework import NOTEBOOK
from .marker import mark
from .questions import read_homework
from .results import Result, digest, read_results, write_results
from .submissions import Claims

Row = dict[str, Any]
NOTHING_FOUND = "No notebook with this id was found."
STANDS = "The earlier mark stands."
HELD_BACK = (
    "This mark may change, because it is not certain which notebook is yours. "
    "Ask your teacher, who can then give you the rest of the feedback."
)


class Marking:
    def __init__(self, folder: Path, out: Path, seconds: int) -> None:
        self.folder = folder
        self.out = out
        self.seconds = seconds
        self.homework = read_homework(folder / NOTEBOOK.name)
        self.switches = read_switches(folder)
        cells = self.homework.source.cells
        self.version = digest([(cell.source, cell.metadata.get("nbgrader")) for cell in cells])
        self.results = read_results(out, self.homework)
        for student, result in self.results.items():
            other_switch = result.switch not in ("", self._switch_of(student))
            if other_switch or result.points.keys() - self.homework.questions.keys():
                raise ValueError(
                    f"{out} has the marks of another homework, with other "
                    f"{'switches' if other_switch else 'questions'}. Choose another --out folder."
                )

    def mark_all(self, claims: dict[str, Claims], say: Callable[[str], None]) -> list[Row]:
        self.out.mkdir(parents=True, exist_ok=True)
        rows = []
        for done, (student, own) in enumerate(claims.items(), 1):
            result, note = self._latest(student, own)
            self.results[plain_id(student)] = result
            write_results(self.out, self.results)
            row = self._row(student, result, note)
            rows.append(row)
            gets = f"{as_typed(student)} gets {result.score:g}"
            say(f"{done:3} of {len(claims)}: {gets}. {row['problem']}")
            text = f"{student}: {result.score:g} of {result.max_score:g}\n\n{result.feedback}\n"
            name = f"feedback/{quote(student, safe='@')}.txt"
            if not self._write_unless_edited(name, text.encode(errors="replace")):
                say("    Their feedback was edited, so it was kept as it is.")
        if unchecked := [x for x in self.results.values() if x.points and not x.switch]:
            say(
                f"Kept {counted(len(unchecked), 'mark')} from an older qswitch-edu, which did not "
                "record the switches. If this is another homework, choose another --out folder."
            )
        return rows

    def write_grades(self, rows: list[Row]) -> Path:
        """If the teacher has edited grades.csv, the marks go in a file beside it."""
        data = as_csv(rows).encode(errors="replace")
        name = "grades.csv"
        number = 1
        while not self._write_unless_edited(name, data):
            number += 1
            name = f"grades-{number}.csv"
        return self.out / name

    def _write_unless_edited(self, name: str, data: bytes) -> bool:
        delivery = deliver(self.out, {name: data}, refresh=True)
        return not (delivery.outdated or delivery.foreign)

    def _switch_of(self, student: str) -> str:
        switch = self.switches.get(entry_of(student))
        return digest([switch.p.tolist(), switch.memory, switch.requests]) if switch else ""

    def _latest(self, student: str, claims: Claims) -> tuple[Result, str]:
        """The result that counts, and words on anything in this download that left it standing."""
        before = self.results.get(plain_id(student))
        work = digest([self.version, claims.typed, claims.by_path])
        if before and before.work == work:
            return before, ""
        now = self._marked(student, claims, work)
        if not before or not before.points:
            nothing_new = not (claims.notebooks or claims.notes)
            return (before if before and nothing_new else now), ""
        if not now.points:
            return before, f"{now.problem} {STANDS}" if claims.notebooks or claims.notes else ""
        if not claims.typed and now.score < before.score:
            return before, f"{now.problem} It gets only {now.score:g}. {STANDS}"
        earlier = before.earlier
        if now.score != before.score or before.code not in ("", now.code):
            earlier = [*earlier, f"{before.score:g}" + (before.path and f" for {before.path!r}")]
        return replace(now, earlier=earlier), ""

    def _marked(self, student: str, claims: Claims, work: str) -> Result:
        unmarked = Result(
            homework=self.version,
            max_score=self.homework.max_score,
            feedback=f"{NOTHING_FOUND} If you handed one in, check its line `student = ...`.",
            problem=" ".join([NOTHING_FOUND, *claims.notes]),
            switch=self._switch_of(student),
        )
        if not claims.notebooks:
            return unmarked
        if not unmarked.switch:
            problem = "This id has no switch. Run `qswitch-edu homework` again."
            return replace(unmarked, feedback="Not marked yet.", problem=problem)
        marks = {
            code: mark(code, student, self.homework, self.folder / SWITCHES, self.out, self.seconds)
            for code in {one.code for one in claims.notebooks}
        }
        chosen = max(claims.notebooks, key=lambda one: marks[one.code].score)
        best = marks[chosen.code]
        doubts = _doubts(claims, {code: marks[code].score for code in marks})
        is_theirs = claims.typed and len(marks) == 1
        return replace(
            unmarked,
            feedback=best.feedback if is_theirs else HELD_BACK,
            problem=" ".join([*doubts, best.problem]).strip(),
            score=best.score,
            points=best.points,
            work="" if any(one.interrupted for one in marks.values()) else work,
            code=digest(chosen.code),
            path=chosen.name,
        )

    def _row(self, student: str, result: Result, note: str) -> Row:
        notes = [result.problem, note]
        if result.earlier:
            earlier = ", then ".join(result.earlier)
            notes.append(f"This mark is for {result.path!r}. The earlier mark was {earlier}.")
        if result.points and result.homework != self.version:
            notes.append("It was marked before the homework changed. Give its notebook again.")
        row = {
            "id": student,
            "score": _plain(result.score),
            "max_score": _plain(result.max_score),
            "problem": " ".join(filter(None, notes)),
        }
        return row | {
            question.title: _plain(result.points[name]) if name in result.points else ""
            for name, question in self.homework.questions.items()
        }


def _doubts(claims: Claims, scores: dict[tuple[str, ...], float]) -> list[str]:
    """Why the teacher should check whose work this is."""
    doubts = []
    if len(claims.notebooks) > 1:
        each = ", ".join(f"{one.name!r} gets {scores[one.code]:g}" for one in claims.notebooks)
        doubts.append(f"Several notebooks claim this id, and the best counts: {each}.")
    outcome = "it was not marked" if claims.typed else "the id was taken from its path"
    doubts += [f"No listed id is typed in {one.name!r}, so {outcome}." for one in claims.by_path]
    return doubts


def _plain(points: float) -> float:
    return int(points) if points == int(points) else points
