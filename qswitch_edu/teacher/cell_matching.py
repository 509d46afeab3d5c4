"""Which cell of a new lesson each cell of a learner's old one corresponds to."""

from collections.abc import Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher

from nbformat import NotebookNode

from ..course import Lesson
from ..course.lessons import cell_hashes
from .editions import as_node
from .migrations import SavedLesson


@dataclass(eq=False)
class OldCell:
    cell: NotebookNode
    given_hash: str | None  # as it was handed out. None if it is the learner's, or is not known
    exercise: str | None = None  # that it was handed out for
    version: NotebookNode | None = None  # the same cell in the new lesson
    was_moved: bool = False  # by the learner

    @property
    def was_given(self) -> bool:
        return bool(self.given_hash or self.version)

    @property
    def is_untouched(self) -> bool:
        """Whether it has nothing of the learner's. A given cell that they emptied has nothing."""
        if not self.cell.source.strip():
            return self.was_given
        if self.version and self.version.cell_type != self.cell.cell_type:
            return False
        return hash_of(self.cell) in (self.given_hash, self.version and hash_of(self.version))

    @property
    def has_a_new_version(self) -> bool:
        if not self.version:
            return False
        same_kind = self.version.cell_type == self.cell.cell_type
        return not same_kind or hash_of(self.version) != self.given_hash


def hash_of(cell: NotebookNode) -> str:
    return cell_hashes([cell])[cell.id]


def matched(old: SavedLesson, new: Sequence[NotebookNode], lesson: Lesson) -> list[OldCell]:
    """The old lesson's cells, in their order. `new` has the cells of an edition of `lesson`.

    An exercise is known by its name, and any other cell by its id. Some editors drop or renew the
    ids, so a cell with the very same text comes first.
    """
    cells = as_node(old.notebook, old.path).cells
    _restore_ids(cells, old.given)
    found = [OldCell(cell, old.given.get(cell.id)) for cell in cells]
    free = {cell.id: cell for cell in new}
    asked = {lesson.cells[position]["id"]: x for position, x in lesson.exercise_cells.items()}
    _match_exercises(found, old.exercise_cells, asked, free)
    others = [one for one in found if not one.exercise]
    free = {id: cell for id, cell in free.items() if id not in asked}
    for one in sorted(others, key=lambda one: not one.given_hash):
        same = [x for x in free.values() if x.source.strip() and hash_of(x) == hash_of(one.cell)]
        if same:
            one.version = free.pop(min(same, key=lambda x: x.id != one.cell.id).id)
    for one in others:
        one.version = one.version or free.pop(one.cell.id, None)
    _mark_moves(found, list(old.given))
    return found


def _restore_ids(cells: Sequence[NotebookNode], given: dict[str, str]) -> None:
    present = {cell.id for cell in cells}
    lost = {digest: id for id, digest in given.items() if id not in present}
    for cell in cells:
        if cell.id not in given and cell.source.strip():
            cell.id = lost.pop(hash_of(cell), cell.id)


def _match_exercises(
    found: list[OldCell],
    checked: dict[int, str],
    asked: dict[str, str],
    free: dict[str, NotebookNode],
) -> None:
    """Several cells may check one exercise. Its own cell is the one that was handed out for it."""

    def rank(position: int) -> tuple[bool, bool, bool]:
        one = found[position]
        declared = "exercise" in one.cell.metadata
        return asked.get(one.cell.id) != checked[position], not declared, not one.given_hash

    for position in sorted(checked, key=rank):
        one, name = found[position], checked[position]
        other_id, undeclared, unknown = rank(position)
        if other_id and undeclared and not unknown:
            continue  # it is a draft, in a cell that was given for another use
        ids = [id for id in free if asked.get(id) == name]
        if ids:
            one.version = free.pop(one.cell.id if one.cell.id in ids else ids[0])
        if ids or not unknown:
            one.exercise = name


def _mark_moves(found: list[OldCell], handed_out: list[str]) -> None:
    given = [one for one in found if one.given_hash]
    changes = SequenceMatcher(None, [one.cell.id for one in given], handed_out, autojunk=False)
    for kind, start, end, *_ in changes.get_opcodes():
        for one in given[start:end]:
            one.was_moved = kind != "equal"
