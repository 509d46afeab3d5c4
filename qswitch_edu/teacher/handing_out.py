"""Writing the lessons into a folder for learners, or upgrading those that are there."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from ..course import Lesson
from ..course.lessons import LECTURE
from . import editions
from .build_copy import Say, name_dead_links, working_copy
from .handout_records import made_with
from .safe_writing import Delivery, deliver, handed_out, is_edited, withdraw
from .selections import Selection
from .upgrades import Upgrade, upgrade, which_are_outdated
from .used_files import is_publishable, used_by_cells, used_files, with_what_they_use


@dataclass
class HandedOut:
    delivery: Delivery
    used: list[str]  # the files that went with the lessons
    upgrades: list[Upgrade] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)  # why a file could not be upgraded


def hand_out(
    folder: Path, chosen: Selection, edition: str | None, lecture: bool, upgrading: bool, say: Say
) -> HandedOut:
    """`edition` is one of `editions.EDITIONS`. An upgrade keeps the folder's own flags."""
    flags = made_with(folder)
    is_source = folder.resolve() == chosen.course.folder.resolve()
    if upgrading and is_source:
        raise ValueError(f"{folder} is the course itself. Upgrade a folder that was made from it.")
    if "--from" in flags and "--from" not in chosen.flags:
        raise ValueError(
            f"{folder} holds a teacher's own course, so it was left as it is. "
            "Add --from and the teacher's folder, or choose another folder for the usual lessons."
        )
    if upgrading:
        chosen = _as_before(folder, chosen, flags)
        edition = min(flags.intersection(editions.EDITIONS), default=None)
    with working_copy(chosen, say, lecture) as course:
        talks = [Lesson(course.folder / LECTURE)] if lecture else []
        lessons = {lesson.path.name: lesson for lesson in course}
        make = editions.EDITIONS[edition] if edition else editions.student
        texts = {name: make(lesson) for name, lesson in lessons.items()}
        used = used_files([*course, *talks])
        files = texts | used | {talk.path.name: talk.path.read_bytes() for talk in talks}
        for one in *course, *talks:
            name_dead_links(one.cells, one.path, files, say)
        delivery = deliver(folder, files, is_outdated=which_are_outdated(folder, texts))
        done = HandedOut(delivery, [*used])
        for name in sorted(delivery.differing) if upgrading else ():
            try:
                done.upgrades.append(upgrade(folder, name, files[name], lessons.get(name)))
            except (ValueError, OSError) as error:
                done.faults.append(f"{name} was left as it is. {error}")
    if not (is_source or (folder / "index.html").exists()):
        withdraw(folder, _unused(folder, chosen.course.folder) - used.keys(), delivery)
    return done


def _as_before(folder: Path, chosen: Selection, flags: frozenset[str]) -> Selection:
    only = chosen.only
    if "--only" in flags and only is None:
        here = (x.path.name for x in chosen.course if (folder / x.path.name).exists())
        only = " ".join(name[:2] for name in here) or None
    return replace(chosen, only=only, core=chosen.core or "--core" in flags)


def _unused(folder: Path, source: Path) -> set[str]:
    """The copies of the course's files that no notebook or learner's script there uses now."""
    ours = {name for name in handed_out(folder) if is_publishable(name, source)}
    if not ours:
        return ours
    try:
        cells = [cell for path in folder.glob("[!.]*.ipynb") for cell in Lesson(path).cells]
    except ValueError:  # there is no telling what a damaged notebook uses
        return set()
    scripts = [path.name for path in folder.glob("*.py") if is_edited(path) is not False]
    return ours - {*used_by_cells(cells, folder), *with_what_they_use(scripts, folder)}
