"""Bringing a learner's folder up to date: a new lesson, with the answers from their old one.

The old file is copied whole before the new one takes its name, and the ledger is written last. So
a run that stops half-way has lost nothing, and the next one carries on.
"""

import ast
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

import nbformat

from ..course import Lesson
from ..course.code import statements_in
from ..files import write_new
from .delivery import EARLIER, record_as_handed_out
from .slicing import names_set, needed_for

# The lessons' own helpers have moved between releases. The new lesson imports those that it needs.
_COURSE_IMPORT = re.compile(
    r"(from|import) qswitch_edu\.(course|exercises|diagrams|widgets\.labs)\b[^(]*"
)
_BLANK = re.compile(r'def \w+\([^)]*\):\s*("""((?!""").)*""")?\s*\.\.\.', re.DOTALL)


@dataclass
class Upgrade:
    earlier: Path | None = None  # where the old file is now. None if it was already the new one
    carried: list[str] = field(default_factory=list)  # the names of exercises
    left_behind: list[str] = field(default_factory=list)  # answered, but gone from the lesson


def upgrade(folder: Path, name: str, new: bytes, lesson: Lesson | None) -> Upgrade:
    """Put `new` in the place of this file. If it is a lesson, it takes the learner's answers."""
    path = folder / name
    done = Upgrade()
    data = _with_answers(new, lesson, Lesson(path), done) if lesson else new
    if data != path.read_bytes():
        saved = path.stat()
        done.earlier = _keep(path, folder / EARLIER / name)
        write_new(path, data, overwrite=True)
        for file in path, done.earlier:  # `lab` opens the lesson that the learner saved last
            os.utime(file, ns=(saved.st_atime_ns, saved.st_mtime_ns))
    record_as_handed_out(folder, name, new)
    return done


def _keep(path: Path, wanted: Path) -> Path:
    """Copy the file. A different one from an earlier upgrade stays, and this one gets a number."""
    data = path.read_bytes()
    copy = wanted
    numbers = count(2)
    while copy.exists() and copy.read_bytes() != data:
        copy = wanted.with_stem(f"{wanted.stem} ({next(numbers)})")
    copy.parent.mkdir(parents=True, exist_ok=True)
    return write_new(copy, data)


def _with_answers(new: bytes, lesson: Lesson, old: Lesson, done: Upgrade) -> bytes:
    notebook = nbformat.reads(new.decode(), as_version=4)
    known = set[str]()  # the names that the new lesson has made so far
    for position, cell in enumerate(notebook.cells):
        if cell.cell_type != "code":
            continue
        known.update(*map(names_set, statements_in(cell.source)))
        name = lesson.checks.get(position, "").rpartition(".")[2]
        if name and (answer := _answer_to(name, old.code)):
            imports, _, blank = cell.source.partition(f"def {name}(")
            own = [line for line in answer.splitlines() if line not in _lines_of(imports)]
            parts = imports, *_helpers(answer, old.code, known), "\n".join(own)
            check = blank.strip().splitlines()[-1]
            cell.source = "\n\n\n".join([*filter(None, map(str.strip, parts)), check])
            cell.update(outputs=[], execution_count=None)
            done.carried.append(name)
    asked = {cell["metadata"].get("exercise") for cell in old.cells} - {None}
    asked |= {path.rpartition(".")[2] for path in old.checks.values()}
    gone = asked.difference(lesson.exercise_names)
    done.left_behind = sorted(name for name in gone if _answer_to(name, old.code))
    return f"{nbformat.writes(notebook)}\n".encode() if done.carried else new


def _lines_of(imports: str) -> set[str]:
    return set(imports.splitlines()) - {""}


def _answer_to(name: str, cells: Sequence[str]) -> str:
    """The learner's cell for this exercise, less its check. It may be unfinished, and not parse.

    Of the cells that define it, one that also checks it counts first, and then the last.
    """
    check = re.compile(rf"[\w.]*\b{name}\.check\({name}\)\s*")
    answers = []
    for cell in cells:
        lines = [line for line in cell.splitlines() if not _COURSE_IMPORT.fullmatch(line)]
        code = "\n".join(line for line in lines if not check.fullmatch(line)).strip()
        defined = re.search(rf"^(def {name}\b|{name} *=)", code, re.MULTILINE)
        if defined and not _BLANK.fullmatch(code, defined.start()):
            answers.append((any(map(check.fullmatch, lines)), code))
    checked = [code for is_checked, code in answers if is_checked]
    return (checked or [code for _, code in answers] or [""])[-1]


def _helpers(answer: str, cells: Sequence[str], known: set[str]) -> list[str]:
    """What the answer needs from the old lesson's other cells, and the new lesson lacks."""
    own = list(statements_in(answer))
    provided = known.union(*map(names_set, own))
    others = [
        statement
        for cell in cells
        for statement in statements_in(cell)
        if names_set(statement) - provided and not _COURSE_IMPORT.fullmatch(ast.unparse(statement))
    ]
    return [ast.unparse(x) for x in needed_for(own, [*others, *own]) if x not in own]
