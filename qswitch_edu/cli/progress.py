"""`qswitch-edu progress`: what is passed, failed and untried, for one learner or a class."""

import argparse
import glob
import os
import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from ..course import Course, Lesson
from ..display.phrases import counted, in_words, printable
from ..display.spreadsheets import as_csv
from ..display.tables import Table
from ..teacher.exercise_statuses import Status
from ..teacher.lab import course_folder
from ..teacher.progress import Progress, course_in, is_notebook, read_progress
from .arguments import add_source
from .lab import DEFAULT

BEST_FIRST = sorted(Status, reverse=True)
MEANINGS = {
    Status.unchecked: "unchecked: written, but saved with no verdict. Run its cell and save.",
    Status.missing: "missing: in no notebook that could be read. A newer lesson may have it.",
}


def add_arguments(command: argparse.ArgumentParser) -> None:
    command.epilog = (
        "It runs no code. Saved verdicts can be stale or edited, so do not mark by them."
    )
    command.add_argument(
        "dirs", metavar="DIR", nargs="*", help=f"a folder for each learner ({DEFAULT})"
    )
    command.add_argument("--csv", action="store_true", help="print CSV, a row for each folder")
    add_source(command)


def run(options: argparse.Namespace) -> None:
    folders = _folders(options.dirs or [str(course_folder())])
    course = course_in(folders, Course(options.source) if options.source else None)
    learners = [read_progress(folder, course) for folder in folders]
    if any(x.has_homework for x in learners) and not any(x.notebooks for x in learners):
        raise ValueError(
            "These are homework submissions, and not lessons. To mark them, use qswitch-edu mark."
        )
    for learner in learners:
        for path, cause in learner.skipped.items():
            _warn(f"Skipped {_visible(path)}: {cause}.")
        if problem := _problem(learner):
            if len(learners) == 1:
                raise ValueError(problem)
            _warn(problem)
    named = dict(zip(_names([one.folder for one in learners]), learners, strict=True))
    if options.csv:
        print(as_csv([_record(name, learner) for name, learner in named.items()]), end="")
    else:
        print(_class_table(named) if len(named) > 1 else _report(learners[0]))


def _folders(words: Sequence[str]) -> list[Path]:
    """Each folder once. Windows' shells leave patterns such as class/* for us to expand."""
    folders: dict[Path, Path] = {}
    for word in map(os.path.expanduser, words):
        if not (found := [word] if os.path.exists(word) else sorted(glob.glob(word))):
            raise ValueError(
                f"There is no folder {_visible(word)}. Name the folder that holds the notebooks."
            )
        for path in map(Path, found):
            if path.is_dir() or is_notebook(path):
                folders.setdefault(path.resolve(), path)
            else:
                _warn(f"Skipped {_visible(path)}: it is neither a folder nor a notebook.")
    if not folders:
        raise ValueError("Name a folder that holds the notebooks. Unpack an archive first.")
    return list(folders.values())


def _problem(learner: Progress) -> str:
    folder = learner.folder
    if learner.has_homework and not learner.notebooks:
        return f"{_visible(folder)} has a homework submission, and no lesson."
    if not learner.notebooks:
        return f"{_visible(folder)} has no lesson of this course that can be read."
    if rivals := [_visible(path.relative_to(folder)) for path in learner.rival_folders()]:
        return (
            f"{_visible(folder)} may hold more than one learner: {in_words(rivals)} have work on "
            f"the same lesson. Name each learner's folder, as in {_visible(folder / '*')}"
        )
    return ""


def _report(learner: Progress) -> Table:
    counts = learner.counts(*learner.course)
    marks_core = _marks_core(learner.course)
    rows = []
    for lesson in learner.course:
        if score := _score(learner, lesson.exercise_names):
            name = f"{lesson.number:02d} {lesson.name}"
            core = [_score(learner, lesson.core_names) or "-"] if marks_core else []
            rows.append([name, *core, score, _left(learner, lesson)])
    columns = [status for status in BEST_FIRST if counts[status] or status not in MEANINGS]
    totals = ", ".join(f"{counts[status]} {status.name}" for status in columns)
    meanings = [words for status, words in MEANINGS.items() if counts[status]]
    title = f"{_visible(learner.folder)}: {totals}.\n"
    header = ["lesson", *(["core"] if marks_core else []), "passed", "to do"]
    return Table(title, header, rows, [*meanings, "", _advice(learner)])


def _score(learner: Progress, exercises: Sequence[str]) -> str:
    """Passed, out of the exercises that the learner has. Empty if they have none."""
    counts = Counter(map(learner.status, exercises))
    present = counts.total() - counts[Status.missing]
    return f"{counts[Status.passed]}/{present}" if present else ""


def _left(learner: Progress, lesson: Lesson) -> str:
    if learner.counts(lesson)[Status.untried] == len(lesson.exercise_names):
        return "all untried"
    groups = {
        s: [x for x in lesson.exercise_names if learner.status(x) == s] for s in BEST_FIRST[1:]
    }
    return "; ".join(f"{s.name}: {', '.join(names)}" for s, names in groups.items() if names)


def _advice(learner: Progress) -> str:
    def file(path: Path) -> str:
        return _visible(path.relative_to(learner.folder) if path != learner.folder else path.name)

    untouched = not learner.worked and learner.counts(*learner.course)[Status.unchecked] == 0
    if untouched and (
        first := [one for one in learner.notebooks if learner.lesson_of(one).is_tour]
    ):
        return f"Next: start with {file(first[0].path)}."
    if found := learner.next_exercise():
        name, notebook = found
        step = {
            Status.failed: f"fix {name}. Its check says how to get a hint",
            Status.unchecked: f"run the cell of {name}, and save",
            Status.untried: f"try {name}",
        }[learner.status(name)]
        return f"Next: in {file(notebook.path)}, {step}."
    if missing := learner.counts(*learner.course)[Status.missing]:
        return (
            f"Every exercise here is passed. The course has {counted(missing, 'more exercise')}. "
            "To get the lessons, run qswitch-edu lessons on this folder."
        )
    return "Every exercise is passed."


def _class_table(learners: dict[str, Progress]) -> Table:
    course = next(iter(learners.values())).course
    lessons = [x for x in course if any(_score(one, x.exercise_names) for one in learners.values())]
    parts = {f"{x.number:02d}": x.exercise_names for x in lessons}
    parts |= {"core": _core(course)} if _marks_core(course) else {}
    counts = {name: learner.counts(*lessons) for name, learner in learners.items()}
    columns = [s for s in BEST_FIRST if s not in MEANINGS or any(c[s] for c in counts.values())]
    header = ["folder", *parts, *(status.name for status in columns)]
    rows = [
        [name, *(_score(one, x) or "-" for x in parts.values())]
        + [str(counts[name][status]) for status in columns]
        for name, one in learners.items()
    ]
    meanings = [words for status, words in MEANINGS.items() if status in columns]
    return Table("Exercises passed in each lesson, and totals\n", header, rows, meanings)


def _record(name: str, learner: Progress) -> dict[str, object]:
    counts = learner.counts(*learner.course)
    return {
        "folder": name,
        **{status.name: counts[status] for status in BEST_FIRST},
        "core_passed": sum(learner.status(x) == Status.passed for x in _core(learner.course)),
        "skipped_files": len(learner.skipped),
        **{
            f"lesson{lesson.number:02d}.{exercise}": learner.status(exercise).name
            for lesson in learner.course
            for exercise in lesson.exercise_names
        },
    }


def _core(course: Course) -> tuple[str, ...]:
    return tuple(name for lesson in course for name in lesson.core_names)


def _marks_core(course: Course) -> bool:
    """A column for the core says nothing if it has none of the exercises, or all of them."""
    return 0 < len(_core(course)) < sum(len(lesson.exercise_names) for lesson in course)


def _names(folders: Sequence[Path]) -> list[str]:
    """Each path without the start that they all share: ann/course and bo/course stay apart."""
    paths = [Path(os.path.abspath(folder)).parts for folder in folders]
    shared = len(os.path.commonprefix([parts[:-1] for parts in paths]))
    return [_visible(Path(*parts[shared:]).as_posix()) for parts in paths]


def _visible(name: Path | str) -> str:
    """A control character is spelled out, so that it cannot break a row or steer the terminal."""
    return "".join(x if x.isprintable() else ascii(x)[1:-1] for x in str(name))


def _warn(text: str) -> None:
    print(printable(text), file=sys.stderr)
