"""A learner's lesson and its new version, merged cell by cell.

Every cell that the learner wrote or changed stays whole, with its outputs, after the cell that it
followed. The rest become the new lesson's. Only an exercise's imports and check are ever edited.
"""

import ast
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count

from nbformat import NotebookNode

from ..course import Lesson
from ..course.code import imports_in, names_read, names_set, statements_in
from ..course.lessons import cell_hashes
from ..display.phrases import first_line
from .editions import as_node
from .migrations import SavedLesson

Cells = Sequence[NotebookNode]


@dataclass
class Merge:
    notebook: NotebookNode
    kept: list[NotebookNode] = field(default_factory=list)  # the learner's cells, in their order
    answers: list[str] = field(default_factory=list)  # the names of exercises
    no_longer_asked: list[str] = field(default_factory=list)  # answered, but gone from the lesson
    changed: list[str] = field(
        default_factory=list
    )  # the first line of each given cell they edited
    clashes: list[str] = field(default_factory=list)  # their names that the new lesson also sets
    lost: list[str] = field(default_factory=list)  # names that they use, and the lesson has dropped


def merged(old: SavedLesson, new: NotebookNode, lesson: Lesson) -> Merge:
    """`new` is an edition of `lesson`. It becomes the merged notebook."""
    cells = as_node(old.notebook, old.path).cells
    given = old.given
    fresh = {cell.id: cell for cell in new.cells}
    exercise_ids = {name: lesson.cells[i]["id"] for i, name in lesson.exercise_cells.items()}
    exercises = old.exercise_cells
    hashes = cell_hashes(new.cells)
    _restore_ids(cells, hashes | given, exercises, exercise_ids)
    merge = Merge(new)
    replaced = []  # the old lesson's cells that go
    following: dict[str | None, list[NotebookNode]] = {id: [] for id in [None, *fresh]}
    anchor = None  # the last cell so far that the new lesson has too
    for position, cell in enumerate(cells):
        name = exercises.get(position)
        is_given = cell.id in given or cell.id in fresh
        twin = exercise_ids.get(name or "") if name and is_given else cell.id
        if twin not in fresh or (not name and twin in exercise_ids.values()):
            twin = None
        anchor = twin or anchor
        own_hash = cell_hashes([cell])[cell.id]
        if own_hash in (given.get(cell.id), hashes.get(twin or "")):
            replaced.append(cell)
            continue
        merge.kept.append(cell)
        if name and is_given:
            (merge.answers if twin else merge.no_longer_asked).append(name)
        elif is_given:
            merge.changed.append(first_line(cell.source))
        if not twin:
            following[anchor].append(cell)
            continue
        version = fresh.pop(twin)
        if name:
            _renew_imports_and_check(cell, version, name, replaced)
        if name or given.get(cell.id) == hashes[twin]:  # the lesson has nothing new to show there
            cell.update(id=twin, metadata=cell.metadata | version.metadata)
            following[twin].insert(0, cell)
        else:
            following[twin][:0] = cell, version
    order = [x for id, after in following.items() for x in [fresh.get(id or ""), *after] if x]
    new.cells = _with_helpers_first(order, merge.kept)
    _make_ids_unique(new.cells, merge.kept)
    _compare_names(merge, replaced)
    return merge


def _restore_ids(
    cells: Cells, known: dict[str, str], exercises: dict[int, str], exercise_ids: dict[str, str]
) -> None:
    """Some editors drop the ids. A cell is then known by its hash, or else by its exercise."""
    present = {cell.id for cell in cells}
    by_hash = {digest: id for id, digest in known.items() if id not in present}
    found = {name for position, name in exercises.items() if cells[position].id in known}
    by_exercise = {name: id for name, id in exercise_ids.items() if name not in found}
    for position, cell in enumerate(cells):
        if cell.id not in known:
            as_exercise = by_exercise.pop(exercises.get(position, ""), cell.id)
            cell.id = by_hash.pop(cell_hashes([cell])[cell.id], as_exercise)


def _renew_imports_and_check(
    answer: NotebookNode, version: NotebookNode, name: str, replaced: Cells
) -> None:
    """It goes by lines, since an answer may be unfinished, and not parse."""
    imports = _imports_of([version])
    provided = names_set(imports)
    # An older lesson may have imported NumPy, say, once at its top.
    used = names_read(statements_in(answer.source)) - provided - _names_set_in([answer])
    earlier = [x for x in _imports_of(replaced) if names_set([x]) <= used]
    wanted = dict.fromkeys(ast.unparse(x) for x in [*earlier, *imports])
    check = version.source.strip().splitlines()[-1]
    is_check = re.compile(rf"[\w.]*\b{name}\.check\({name}\)\s*").fullmatch
    lines = []
    for line in answer.source.split("\n"):
        names = set() if line[:1].isspace() else imports_in(line).keys()
        if line in wanted or not (names and names <= provided and "qswitch_edu" in line):
            lines.append(check if is_check(line) else line)
    missing = [line for line in wanted if line not in lines]
    gap = ["", ""] if missing and not imports_in(lines[0]) else []
    answer.source = "\n".join([*missing, *gap, *lines])


def _with_helpers_first(order: Cells, kept: Cells) -> list[NotebookNode]:
    """The new lesson may have another order, but a kept cell stays above those that use it."""
    cells = list(order)
    for position in reversed(range(len(kept))):
        cell = kept[position]
        own = _names_defined_in([cell])
        users = [x for x in kept[position + 1 :] if own & _names_needed_by(x)]
        places = {id(x): place for place, x in enumerate(cells)}
        first = min(places[id(x)] for x in [cell, *users])
        cells.insert(first, cells.pop(places[id(cell)]))
    return cells


def _make_ids_unique(cells: Cells, kept: Cells) -> None:
    """The new lesson's cell keeps its id, and the learner's then counts as one of their own."""
    for cell in kept:
        others = {x.id for x in cells if x is not cell}
        if cell.id in others:
            cell.id = next(id for n in count(1) if (id := f"yours-{n}") not in others)


def _compare_names(merge: Merge, replaced: Cells) -> None:
    ours = [x for x in merge.notebook.cells if all(x is not cell for cell in merge.kept)]
    merge.clashes = sorted(_names_defined_in(merge.kept) & _names_set_in(ours))
    gone = _names_set_in(replaced) - _names_set_in(merge.notebook.cells)
    merge.lost = sorted(gone & names_read(_statements_of(merge.kept)))


def _statements_of(cells: Iterable[NotebookNode]) -> list[ast.stmt]:
    return [x for cell in cells if cell.cell_type == "code" for x in statements_in(cell.source)]


def _imports_of(cells: Cells) -> list[ast.stmt]:
    return [x for x in _statements_of(cells) if isinstance(x, ast.Import | ast.ImportFrom)]


def _names_set_in(cells: Cells) -> set[str]:
    return names_set(_statements_of(cells))


def _names_defined_in(cells: Cells) -> set[str]:
    """Those that they set by anything but an import."""
    return _names_set_in(cells) - names_set(_imports_of(cells))


def _names_needed_by(cell: NotebookNode) -> set[str]:
    return names_read(_statements_of([cell])) - _names_set_in([cell])
