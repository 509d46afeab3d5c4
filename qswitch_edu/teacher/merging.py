"""A learner's lesson and its new version, merged cell by cell.

Every cell that the learner wrote or changed stays whole, with its outputs, after the cell that it
followed. The rest become the new lesson's. Only an exercise's imports and check are ever edited.
"""

import ast
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, count

from nbformat import NotebookNode

from ..course import Lesson
from ..course.code import imports_in, last_statement, names_read, names_set, statements_in
from ..display.phrases import first_line
from .cell_matching import OldCell, matched
from .migrations import SavedLesson

Cells = Sequence[NotebookNode]


@dataclass
class Merge:
    cells: list[NotebookNode]
    kept: int  # how many of them are the learner's
    answers: list[str]  # the names of exercises
    reworded: list[str]  # answered, but the lesson now puts them differently
    no_longer_asked: list[str]  # answered, but gone from the lesson
    changed: list[str]  # the first line of each other given cell that the learner edited
    clashes: list[str]  # the learner's names that the new lesson also sets
    lost: list[str]  # names that their cells use, and that are no longer set above them


def merged(old: SavedLesson, new: Cells, lesson: Lesson) -> Merge:
    """`new` has the cells of an edition of `lesson`."""
    found = matched(old, new, lesson)
    kept = [one for one in found if not one.is_untouched]
    theirs = [one.cell for one in kept]
    available = _names_set_above([one.cell for one in found])
    answers = [one for one in kept if one.exercise and one.cell.cell_type == "code"]
    reworded = [one for one in answers if one.version and _is_reworded(one.cell, one.version)]
    imports = _imports_of([one.cell for one in found if one.is_untouched])
    for one in answers:
        if one.version and one.exercise:
            _renew_imports_and_check(one.cell, one.version, one.exercise, imports)
    cells = _with_helpers_first(_in_new_order(found, new, answers), theirs)
    _make_ids_unique(cells, theirs)
    ours = [cell for cell in cells if all(cell is not x for x in theirs)]
    now = _names_set_above(cells)
    lost = (_names_needed_by(x) & available[id(x)] - now[id(x)] for x in theirs)
    return Merge(
        cells,
        kept=len(kept),
        answers=[str(one.exercise) for one in answers if one.version],
        reworded=[str(one.exercise) for one in reworded],
        no_longer_asked=[str(one.exercise) for one in answers if not one.version],
        changed=[first_line(x.cell.source) for x in kept if x.was_given and x not in answers],
        clashes=sorted(_names_defined_in(theirs) & _names_set_in(ours)),
        lost=sorted(set[str]().union(*lost)),
    )


def _in_new_order(found: list[OldCell], new: Cells, answers: list[OldCell]) -> list[NotebookNode]:
    """A kept cell takes the place of its version, or else follows the cell that it followed."""
    places = {cell.id: [cell] for cell in new}  # the cells that go where each new cell is
    start: list[NotebookNode] = []
    here = start
    for one in found:
        own = [] if one.is_untouched else [one.cell]
        if one.version and own:
            if one in answers or not one.has_a_new_version:
                one.cell.update(
                    id=one.version.id, metadata=one.cell.metadata | one.version.metadata
                )
            else:
                own.append(one.version)
            places[one.version.id].clear()
        if one.version and not one.was_moved:
            here = places[one.version.id]
        here += own
    return [cell for group in [start, *places.values()] for cell in group]


def _is_reworded(answer: NotebookNode, version: NotebookNode) -> bool:
    """Whether the exercise now has other parameters or another docstring, or gives other names."""

    def headings(cell: NotebookNode) -> dict[str, tuple[str, str | None]]:
        functions = (x for x in statements_in(cell.source) if isinstance(x, ast.FunctionDef))
        return {x.name: (ast.unparse(x.args), ast.get_docstring(x)) for x in functions}

    theirs = headings(answer)
    missing = _names_defined_in([version]) - _names_set_in([answer])
    differs = any(theirs.get(name, x) != x for name, x in headings(version).items())
    return differs or bool(theirs and missing)


def _renew_imports_and_check(
    answer: NotebookNode, version: NotebookNode, name: str, old_imports: list[ast.stmt]
) -> None:
    """Give an answer its new version's imports and check. It may be unfinished, and not parse."""
    imports = _imports_of([version])
    provided = names_set(imports)
    # An older lesson may have imported NumPy, say, once at its top.
    used = _names_needed_by(answer) - provided
    earlier = [x for x in old_imports if names_set([x]) <= used]
    wanted = dict.fromkeys(ast.unparse(x) for x in [*earlier, *imports])

    def is_stale(line: str) -> bool:
        is_one_import = re.fullmatch(r"(from|import) qswitch_edu[\w., ]*", line)
        return bool(is_one_import) and line not in wanted and imports_in(line).keys() <= provided

    check = last_statement(version.source)
    is_check = re.compile(rf"[\w.]*\b{name}\.check\({name}\)\s*").fullmatch
    lines = [x for x in answer.source.split("\n") if not is_stale(x)]
    lines = [check if is_check(x) and is_check(check) else x for x in lines]
    there = {item for line in lines for item in imports_in(line).items()}
    missing = [line for line in wanted if not imports_in(line).items() <= there]
    top = 1 if answer.source.startswith("%%") else 0  # a cell's magic must stay first
    gap = ["", ""] if missing and not there else []
    lines[top:top] = [*missing, *gap]
    answer.source = "\n".join(lines)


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


def _names_set_above(cells: Cells) -> dict[int, set[str]]:
    """For each cell, by its identity."""
    names = accumulate((_names_set_in([cell]) for cell in cells), set.union, initial=set[str]())
    return dict(zip(map(id, cells), names, strict=False))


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
