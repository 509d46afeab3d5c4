"""The one reader of a notebook, and which lessons there are. Every list and count comes from here.

A lesson's first cell has its title, then its question in bold, and its time in minutes. If it is in
the core, it has a cell tagged `end-of-core`, and gives the core's time before that of the whole. An
exercise is a cell that ends with its check.
"""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import chdir
from dataclasses import dataclass
from functools import cache, cached_property
from hashlib import sha256
from pathlib import Path
from pkgutil import resolve_name
from typing import IO, Any

from .code import checked_by, imports_in

LECTURE = "lecture.ipynb"
LESSON_FILES = "[0-9][0-9]_*.ipynb"
CORE_ENDS = "end-of-core"
CELL_HASHES = "qswitch_cells"  # in a handed-out lesson's metadata: each cell's id and hash
MOST_MEGABYTES = 100

Cell = dict[str, Any]


class Unreadable(ValueError):
    def __init__(self, path: Path, cause: str) -> None:
        super().__init__(f"{path} cannot be used, since {cause}.")
        self.cause = cause


def read_notebook(path: Path) -> dict[str, Any]:
    try:
        if not path.is_file():
            raise Unreadable(path, "it is not a file" if path.exists() else "it does not exist")
        with path.open("rb") as file:
            return notebook_in(file, path)
    except OSError as error:
        raise Unreadable(path, f"it cannot be read ({error.strerror})") from None


def notebook_in(file: IO[bytes], path: Path) -> dict[str, Any]:
    """As plain JSON, since a browser's Python has no nbformat. `path` names it in an error.

    Every cell has an id and metadata, and its source is in one piece.
    """
    notebook = _json_in(file, path)
    try:
        # nbformat would give a cell that lost its id a random one, and no two builds would agree.
        cells = [
            {"id": f"cell-{position}"} | cell | _parts_of(cell)
            for position, cell in enumerate(_as_list(notebook["cells"]))
        ]
        minor = max(5, notebook.get("nbformat_minor", 0))
        metadata = {**notebook.get("metadata", {})}
    except (AttributeError, KeyError, TypeError):
        raise Unreadable(path, "it is JSON, but not a notebook of format 4") from None
    return {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": minor}


def cell_hashes(cells: Iterable[Cell]) -> dict[str, str]:
    """A hash of each cell's source and pasted pictures, by its id."""
    hashes = {}
    for cell in cells:
        text = cell["source"].replace("\r", "").strip()  # editors may change the line endings
        if pictures := cell.get("attachments"):
            text += json.dumps(pictures, sort_keys=True)
        hashes[cell["id"]] = sha256(ascii(text).encode()).hexdigest()[:10]
    return hashes


def _parts_of(cell: Cell) -> Cell:
    parts = {"source": "".join(cell["source"]), "metadata": {**cell.get("metadata", {})}}
    if cell["cell_type"] == "code":
        parts["outputs"] = [{**output} for output in _as_list(cell.get("outputs", []))]
    return parts


def _as_list(value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise TypeError
    return value


def _json_in(file: IO[bytes], path: Path) -> Any:
    data = file.read(MOST_MEGABYTES * 10**6 + 1)
    if len(data) > MOST_MEGABYTES * 10**6:
        advice = "Clear its largest outputs and save it again"
        raise Unreadable(path, f"it is over {MOST_MEGABYTES} MB. {advice}")
    try:
        return json.loads(data)
    except json.JSONDecodeError as error:
        if not data.strip():
            cause = "it is empty"
        elif re.search(rb"^<{7}", data, re.MULTILINE):
            cause = "it has the marks of a merge conflict. Resolve it in git"
        else:
            cause = f"it is cut short or is not JSON, from line {error.lineno}"
    except UnicodeDecodeError:
        cause = "it is not UTF-8 text"
    except (RecursionError, ValueError):
        cause = "it is not a notebook"
    raise Unreadable(path, cause)


@dataclass(frozen=True)
class Lesson:
    path: Path

    @cached_property
    def notebook(self) -> dict[str, Any]:
        return read_notebook(self.path)

    @cached_property
    def cells(self) -> list[Cell]:
        return self.notebook["cells"]

    @property
    def code(self) -> list[str]:
        return [cell["source"] for cell in self.cells if cell["cell_type"] == "code"]

    @property
    def number(self) -> int:
        return int(self.path.name[:2])

    @property
    def is_tour(self) -> bool:
        return self.number == 0 and self.module is not None and ".l00_" in self.module

    @property
    def title(self) -> str:
        """Such as "05 · SSR". With no heading, it is the file's name."""
        return next(iter(self._opening(r"(?m)^#+ +(.*\S)")), self.path.stem)

    @property
    def name(self) -> str:
        """The title without the number."""
        return re.sub(r"^\d\d\W*_?", "", self.title)

    @property
    def question(self) -> str:
        return next(iter(self._opening(r"\*\*(.+?)\*\*")), "")

    @property
    def minutes(self) -> int:
        """0 if it does not say."""
        return self.core_minutes if self.is_all_core else max(self._times, default=0)

    @property
    def core_minutes(self) -> int:
        return next(iter(self._times), 0) if self.core else 0

    @cached_property
    def core(self) -> list[Cell]:
        """The cells that every learner should do. The rest are optional."""
        tags = [cell["metadata"].get("tags", []) for cell in self.cells]
        return next((self.cells[: i + 1] for i, x in enumerate(tags) if CORE_ENDS in x), [])

    @property
    def is_all_core(self) -> bool:
        """Whether it ends with its core, apart from empty cells and the link to the next lesson."""
        rest = (cell["source"].strip() for cell in self.cells[len(self.core) :])
        return bool(self.core) and all(not text or text.startswith("**Next") for text in rest)

    @cached_property
    def checks(self) -> dict[int, str]:
        """The full, dotted name of each exercise, by the position of its cell."""
        imported, found = dict[str, str](), {}
        for position, cell in enumerate(self.cells):
            if cell["cell_type"] == "code":
                imported |= imports_in(cell["source"])
                if name := checked_by(cell["source"], imported):
                    found[position] = name
        return found

    @property
    def exercise_cells(self) -> dict[int, str]:
        """Each exercise's name, by its cell. Its metadata names it even when its code is broken."""
        code = ((i, cell) for i, cell in enumerate(self.cells) if cell["cell_type"] == "code")
        declared = {i: cell["metadata"].get("exercise") for i, cell in code}
        checked = {i: path.rpartition(".")[2] for i, path in self.checks.items()}
        return {i: name for i, name in (declared | checked).items() if isinstance(name, str)}

    @property
    def exercise_names(self) -> tuple[str, ...]:
        """In the notebook's order. Unlike `exercises`, this imports nothing."""
        return self._names_in(self.cells)

    @property
    def core_names(self) -> tuple[str, ...]:
        return self._names_in(self.core)

    @cached_property
    def module(self) -> str | None:
        """The name of the module that the notebook first imports as `ex`."""
        return next(filter(None, (imports_in(code).get("ex") for code in self.code)), None)

    @property
    def exercises(self) -> dict[str, Any]:
        with chdir(self.path.parent):  # a teacher's module may read a file as it is imported
            return {path.rpartition(".")[2]: resolve_name(path) for path in self.checks.values()}

    def _names_in(self, cells: list[Cell]) -> tuple[str, ...]:
        paths = (path for position, path in self.checks.items() if position < len(cells))
        return tuple(dict.fromkeys(path.rpartition(".")[2] for path in paths))

    @property
    def _times(self) -> list[int]:
        return [*map(int, self._opening(r"(\d+) minutes"))]

    def _opening(self, pattern: str) -> list[str]:
        prose = (cell["source"] for cell in self.cells if cell["cell_type"] == "markdown")
        return re.findall(pattern, next(prose, ""))


class Core(Lesson):
    """A lesson without the cells that follow its core."""

    @cached_property
    def cells(self) -> list[Cell]:
        return Lesson(self.path).core


def has_optional_parts(lessons: Sequence[Lesson]) -> bool:
    """Whether these lessons have a core, and more besides."""
    return any(x.core for x in lessons) and not all(x.is_tour or x.is_all_core for x in lessons)


class Course:
    """By default, the notebooks in a folder whose names start with two digits and _, in order."""

    def __init__(self, folder: Path, lessons: Sequence[Lesson] = ()) -> None:
        self.folder = folder
        self.lessons = list(lessons or map(Lesson, sorted(folder.glob(LESSON_FILES))))
        if not folder.is_dir():
            raise ValueError(f"There is no folder {folder}. Name the one that holds the lessons.")
        if not self.lessons:
            raise ValueError(f"{folder} has no lesson. A lesson's name is like 05_ssr.ipynb.")

    def __iter__(self) -> Iterator[Lesson]:
        return iter(self.lessons)

    def __len__(self) -> int:
        return len(self.lessons)

    def __getitem__(self, number: int) -> Lesson:
        return self.only(str(number))[0]

    @property
    def first(self) -> Lesson:
        return self.lessons[0]

    @property
    def exercises(self) -> dict[str, Any]:
        return {name: one for lesson in self for name, one in lesson.exercises.items()}

    @property
    def core(self) -> "Course":
        """The tour, and the core of each lesson that has one."""
        if not any(lesson.core for lesson in self):
            raise ValueError(
                f"No lesson in {self.folder} has a core. Tag a core's last cell {CORE_ENDS}."
            )
        lessons = [Core(x.path) if x.core else x for x in self if x.core or x.is_tour]
        return Course(self.folder, lessons)

    def only(self, names: str | None) -> list[Lesson]:
        """The lessons that these words name, by number or by file: "03,05" or "3 05_ssr"."""
        if names is None:
            return self.lessons
        words = names.replace(",", " ").split()
        known = {x: {str(x.number), f"{x.number:02d}", x.path.stem, x.path.name} for x in self}
        unknown = [word for word in words if not any(word in one for one in known.values())]
        if unknown or not words:
            where = " in the core" if any(isinstance(x, Core) for x in self) else ""
            fault = (
                f"There is no lesson {unknown[0]!r}{where}" if words else "--only names no lesson"
            )
            numbers = ", ".join(f"{lesson.number:02d}" for lesson in self)
            raise ValueError(
                f"{fault}. The lessons are {numbers}. Give their numbers, as in --only 03,05."
            )
        return [lesson for lesson in self if not known[lesson].isdisjoint(words)]


@cache
def the_course() -> Course:
    """Ours. Its notebooks are in the package when installed, and beside it in a checkout."""
    packed = Path(__file__).with_name("notebooks")
    return Course(packed if packed.is_dir() else Path(__file__).parents[2] / "notebooks")
