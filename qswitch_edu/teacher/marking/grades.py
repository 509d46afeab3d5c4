"""Deciding each student's result. A score is right or it is blank, and none changes silently."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ...course.homework import SWITCHES, entry_of, plain_id, read_switches
from ..class_lists import ClassList
from ..homework_folder import NOTEBOOK
from .marker import Mark, mark
from .questions import read_homework
from .results import (
    ABSENT,
    MARKED,
    NEEDS_A_LOOK,
    Marks,
    Result,
    digest,
    read_marks,
    version_of,
    write_marks,
)
from .submissions import Claims, Submission, sort_out

NOTHING_FOUND = "No notebook with this id was found."
HELD_BACK = "It is not certain which notebook is yours. Ask your teacher for the rest of this."
OUT_OF_DATE = "The homework has changed since this was marked. Mark its notebook again."
NOT_THEIRS = "The notebook that was marked now has another id. Mark their earlier download again."
GOING_BACK = "A later download replaced this notebook. If the score is blank, mark that again."


class Marking:
    def __init__(self, folder: Path, out: Path, seconds: int) -> None:
        self.folder = folder
        self.out = out
        self.seconds = seconds
        self.homework = read_homework(folder / NOTEBOOK.name)
        self.switches = read_switches(folder)
        self.version = version_of(self.homework)

    def mark_all(
        self,
        listed: ClassList,
        submissions: Sequence[Submission],
        download: str,
        progress: Callable[[list[str]], Iterable[str]] = iter,
    ) -> Marks:
        """The results of the listed students, and of all whom an earlier run listed."""
        stored = read_marks(self.out, self.homework, self.folder / NOTEBOOK.name)
        self._refuse_another_homework(stored.results)
        # An id with no mark and no switch came from a wrong list or a wrong column.
        remembered = [x for x in stored.results if x.points or self._switch_of(x.student)]
        results = {plain_id(x.student): x for x in remembered}
        spelled = {plain_id(x): x for x in [*(x.student for x in remembered), *listed.ids.values()]}
        students = list(spelled.values())
        aliases = listed.in_file_names
        claims, not_marked = sort_out(submissions, students, self.homework.lines, aliases)
        downloaded = _digests(submissions)
        shown = []
        for student in progress(students):
            before = results.get(plain_id(student))
            result, remark = self._latest(student, claims[student], before, downloaded)
            results[plain_id(student)] = result = replace(result, student=student)
            if result != before:
                write_marks(self.out, replace(stored, results=list(results.values())))
            shown.append(self._as_shown(result, remark))
            if not result.points:
                not_marked |= {one.name: result.problem for one in claims[student].notebooks}
        files = stored.not_marked | {download: not_marked}
        write_marks(self.out, Marks(list(results.values()), files))
        return Marks(shown, files)

    def _refuse_another_homework(self, results: list[Result]) -> None:
        for result in results:
            other_switch = result.switch not in ("", self._switch_of(result.student))
            if other_switch or result.points.keys() - self.homework.questions.keys():
                raise ValueError(
                    f"{self.out} has the marks of another homework, with other "
                    f"{'switches' if other_switch else 'questions'}. Choose another --out folder."
                )

    def _switch_of(self, student: str) -> str:
        switch = self.switches.get(entry_of(student))
        return digest([switch.p.tolist(), switch.memory, switch.requests]) if switch else ""

    def _latest(
        self, student: str, claims: Claims, before: Result | None, downloaded: dict[str, str]
    ) -> tuple[Result, str]:
        """The result that counts, and words on anything in this download that left it standing."""
        work = digest([self.version, claims.typed, claims.by_path, claims.doubts])
        if before and before.work == work:
            return before, ""
        now = replace(self._marked(student, claims, work), claimed=_digests(claims.notebooks))
        if not before:
            return now, ""
        if claims.notebooks or claims.doubts:
            return _replacing(before, now, is_typed=bool(claims.typed)), ""
        if before.claimed and before.claimed.items() <= downloaded.items():  # under another id
            now = replace(now, earlier=before.earlier)
            return _in_doubt(now, NOT_THEIRS) if before.earlier else now, ""
        if now.status == ABSENT:
            return before, ""
        if before.points or before.claimed:
            return before, now.problem + (" The earlier mark stands." if before.points else "")
        return replace(now, earlier=before.earlier), ""

    def _marked(self, student: str, claims: Claims, work: str) -> Result:
        unmarked = Result(
            student,
            NEEDS_A_LOOK,
            homework=self.version,
            max_score=self.homework.max_score,
            problem=" ".join(claims.doubts + claims.notes),
            switch=self._switch_of(student),
        )
        if not claims.notebooks and unmarked.problem:
            return unmarked
        if not claims.notebooks:
            return replace(unmarked, status=ABSENT, problem=NOTHING_FOUND)
        if not unmarked.switch:
            problem = "This id has no switch. Run `qswitch-edu homework` again."
            return replace(unmarked, problem=problem)
        by_code = {
            code: mark(code, student, self.homework, self.folder / SWITCHES, self.seconds)
            for code in dict.fromkeys(one.code for one in claims.notebooks)
        }
        marks = {one.name: by_code[one.code] for one in claims.notebooks}
        tried = replace(
            unmarked,
            problem=_problem(claims, marks),
            work="" if any(one.interrupted for one in marks.values()) else work,
        )
        first = claims.notebooks[0]
        counted = marks[first.name]
        if claims.doubts or not all(x.points and x.score == counted.score for x in marks.values()):
            return tried
        is_theirs = claims.typed and all(x.feedback == counted.feedback for x in marks.values())
        return replace(
            tried,
            status=MARKED,
            feedback=counted.feedback if is_theirs else HELD_BACK,
            points=counted.points,
            code=digest(first.code),
            path=first.name,
        )

    def _as_shown(self, result: Result, remark: str) -> Result:
        """What is added here is not stored, so undoing a change to the homework restores a mark."""
        if result.points and result.homework != self.version:
            earlier = [*result.earlier, _in_words(result)]
            return replace(_in_doubt(result, OUT_OF_DATE), earlier=earlier)
        return replace(result, problem=f"{result.problem} {remark}".strip())


def _digests(notebooks: Iterable[Submission]) -> dict[str, str]:
    """By path. Correcting a notebook's id leaves its digest as it was."""
    return {one.name: digest(one.without_id) for one in notebooks}


def _replacing(before: Result, now: Result, is_typed: bool) -> Result:
    """The new result, which remembers the mark and the notebooks that it replaces."""
    old, new = (set(result.claimed.values()) for result in (before, now))
    superseded = set(before.superseded)
    if new and new <= superseded:  # it may be an old download, or a change of mind
        doubt = GOING_BACK if now.score is None else f"{GOING_BACK} This one gets {now.score:g}."
        now = replace(_in_doubt(now, doubt), claimed=before.claimed, work="")
    elif new - old - superseded:
        superseded |= old - new
    earlier = [x for x in before.earlier if not now.points or x != _in_words(now)]
    now = replace(now, earlier=earlier, superseded=sorted(superseded))
    is_same_code = before.code in ("", now.code)
    if before.score is None or (is_same_code and now.score == before.score):
        return now
    if now.score is not None and now.score < before.score and not (is_typed or is_same_code):
        now = _in_doubt(now, f"It gets only {now.score:g}, so it may be the wrong notebook.")
    return replace(now, earlier=[*earlier, _in_words(before)])


def _in_doubt(result: Result, why: str) -> Result:
    problem = f"{result.problem} {why}".strip()
    return replace(result, status=NEEDS_A_LOOK, points={}, problem=problem)


def _in_words(result: Result) -> str:
    return f"{result.score:g}" + (result.path and f" for {result.path!r}")


def _problem(claims: Claims, marks: Mapping[str, Mark]) -> str:
    """Why the teacher may want to check whose work this is, and what went wrong as it ran."""
    notes = list(claims.doubts)
    if len(marks) > 1:
        scores = {name: f"{x.score:g}" if x.points else "no mark" for name, x in marks.items()}
        each = ", ".join(f"{name!r} gets {score}" for name, score in scores.items())
        notes.append(f"Several notebooks claim this id: {each}.")
    for one in claims.by_path:
        notes.append(f"No listed id is typed in {one.name!r}, so the id was taken from its path.")
    for name, marked in marks.items():
        if marked.problem and (len(marks) > 1 or not marked.points):
            notes.append(f"{name!r}: {marked.problem}")
        elif marked.problem:
            notes.append(marked.problem)
    return " ".join(notes)
