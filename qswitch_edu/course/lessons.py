"""Which lessons there are. Every list and every count in the project comes from here.

All of it is read from the notebooks. A lesson's first cell has its title, then its question in
bold, and its time in minutes. Its exercises are in the module that it imports as `ex`. If it is in
the core, it has a cell tagged `end-of-core`, and gives the core's time before that of the whole.
"""

import ast
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Lesson:
    path: Path

    @cached_property
    def cells(self) -> list[dict[str, Any]]:
        """As plain JSON, with each source in one piece. A browser's Python has no nbformat."""
        cells = json.loads(self.path.read_bytes())["cells"]
        return [cell | {"source": "".join(cell["source"])} for cell in cells]

    @property
    def code(self) -> list[str]:
        return [cell["source"] for cell in self.cells if cell["cell_type"] == "code"]

    @property
    def number(self) -> int:
        return int(self.path.name[:2])

    @property
    def is_tour(self) -> bool:
        return self.number == 0

    @property
    def title(self) -> str:
        """Such as "05 · SSR"."""
        return self.cells[0]["source"].splitlines()[0].lstrip("# ")

    @property
    def name(self) -> str:
        """The title without the number."""
        return self.title.split(" · ")[-1]

    @property
    def question(self) -> str:
        return self._opening(r"\*\*(.+?)\*\*", "question in bold")[0]

    @property
    def minutes(self) -> int:
        return max(self._times)

    @property
    def core_minutes(self) -> int:
        return self._times[0] if self.core else 0

    @cached_property
    def core(self) -> list[dict[str, Any]]:
        """The cells that every learner should do. The rest are optional."""
        tags = [cell["metadata"].get("tags", []) for cell in self.cells]
        return next((self.cells[: i + 1] for i, x in enumerate(tags) if "end-of-core" in x), [])

    @property
    def core_names(self) -> tuple[str, ...]:
        return _exercise_names(self.core)

    @cached_property
    def exercise_names(self) -> tuple[str, ...]:
        """In the notebook's order. Unlike `exercises`, this imports nothing."""
        return _exercise_names(self.cells)

    @cached_property
    def module(self) -> str | None:
        """The name of the module that the notebook imports as `ex`."""
        for node in (node for code in self.code for node in ast.parse(code).body):
            if isinstance(node, ast.ImportFrom):
                for name in node.names:
                    if name.asname == "ex":
                        return f"{node.module}.{name.name}"
        return None

    @property
    def exercises(self) -> dict[str, Any]:
        return {
            name: getattr(import_module(str(self.module)), name) for name in self.exercise_names
        }

    @property
    def _times(self) -> list[int]:
        return [*map(int, self._opening(r"(\d+) minutes", 'time, such as "60 minutes"'))]

    def _opening(self, pattern: str, what: str) -> list[str]:
        if not (found := re.findall(pattern, self.cells[0]["source"])):
            raise ValueError(f"The first cell of {self.path.name} has no {what}. Add one.")
        return found


def _exercise_names(cells: list[dict[str, Any]]) -> tuple[str, ...]:
    return tuple(filter(None, (cell["metadata"].get("exercise") for cell in cells)))


class Course:
    """The notebooks in a folder whose names start with two digits and _, in order."""

    def __init__(self, folder: Path) -> None:
        self.lessons = [Lesson(path) for path in sorted(folder.glob("[0-9][0-9]_*.ipynb"))]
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

    def only(self, names: str) -> list[Lesson]:
        """The lessons that these words name, by number or by file: "03,05" or "3 05_ssr"."""
        words = names.replace(",", " ").split()
        known = {x: {str(x.number), f"{x.number:02d}", x.path.stem, x.path.name} for x in self}
        unknown = [word for word in words if not any(word in one for one in known.values())]
        if unknown or not words:
            fault = f"There is no lesson {unknown[0]!r}" if words else "--only names no lesson"
            raise ValueError(
                f"{fault}. The lessons are {self.first.number:02d} to "
                f"{self.lessons[-1].number:02d}. Give their numbers, as in --only 03,05."
            )
        return [lesson for lesson in self if not known[lesson].isdisjoint(words)]

    def map(self) -> str:
        """A Markdown table of the lessons that follow the tour."""
        rows = (
            f"| [{x.number:02d} {x.name}]({x.path.name}) | {x.question} "
            f"| {x.core_minutes or 'optional'} | {x.minutes} |"
            for x in self
            if not x.is_tour
        )
        header = "| lesson | its question | core, in minutes | whole lesson |"
        return "\n".join([header, "|---|---|---|---|", *rows])


@cache
def the_course() -> Course:
    """Ours. Its notebooks are in the package when installed, and beside it in a checkout."""
    packed = Path(__file__).with_name("notebooks")
    return Course(packed if packed.is_dir() else Path(__file__).parents[2] / "notebooks")
