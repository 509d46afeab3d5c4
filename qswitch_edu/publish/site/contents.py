"""What goes into a site: which lessons, with or without their answers, and where it links to."""

import re
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property
from importlib.resources import files
from pathlib import Path
from urllib.parse import quote, urlsplit

import nbformat
from nbformat import NotebookNode

from ...files import lesson_paths
from ..editions import FIRST, read

ANSWERS = "Worked answer", "The derivation, once you have tried it"  # the titles of such folds

_ANSWER = re.compile(
    rf"<details><summary>(?:{'|'.join(ANSWERS)})</summary>.*?</details>\s*", re.DOTALL
)
_LINK = re.compile(r"\[([^\[\]]*)\]\((\d\d_\w+\.ipynb)[^)]*\)")
_ONLY_A_LINK = re.compile(rf"^(?:\*\*Next:\*\* )?{_LINK.pattern}$", re.MULTILINE)


def static(name: str) -> bytes:
    return (files("qswitch_edu.publish") / "static" / name).read_bytes()


def kind_of(output: NotebookNode) -> str | None:
    """Which kind of widget left this output, if one did."""
    return output.get("metadata", {}).get("qswitch", {}).get("kind")


@dataclass(frozen=True)
class Lesson:
    path: Path

    @cached_property
    def notebook(self) -> NotebookNode:
        return read(self.path)

    @property
    def number(self) -> int:
        return int(self.path.name[:2])

    @property
    def is_tour(self) -> bool:
        return self.path.name == FIRST

    @property
    def title(self) -> str:
        return self.notebook.cells[0].source.splitlines()[0].lstrip("# ")

    @property
    def page(self) -> str:
        return f"{self.path.stem}.html"

    @property
    def download(self) -> str:
        return f"downloads/{self.path.name}"


class Site:
    """The options of `qswitch-edu site`, checked."""

    def __init__(
        self,
        only: str | None = None,
        solutions: bool = True,
        lite: str | None = None,
        repository: str | None = None,
    ) -> None:
        self.course = [Lesson(path) for path in lesson_paths()]
        self.lessons = self.course if only is None else _chosen(self.course, only)
        self.solutions = solutions
        self.lite = None if lite is None else _address("--lite", lite, relative=True)
        self.repository = None if repository is None else _address("--repository", repository)

    def in_browser(self, lesson: Lesson) -> str:
        """The lesson's address in the browser edition."""
        return f"{self.lite}/lab/index.html?path={lesson.path.name}"

    def offered(self, source: str) -> str:
        """A cell's Markdown, less the answers and the links that this site leaves out."""
        here = {lesson.path.name for lesson in self.lessons}
        source = _ONLY_A_LINK.sub(lambda line: line[0] if line[2] in here else "", source)
        source = _LINK.sub(lambda link: link[0] if link[2] in here else link[1], source)
        return source if self.solutions else _ANSWER.sub("", source)

    def notebook_file(self, lesson: Lesson) -> bytes:
        notebook = deepcopy(lesson.notebook)
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                cell.source = self.offered(cell.source)
        return nbformat.writes(notebook).encode()


def _chosen(course: list[Lesson], only: str) -> list[Lesson]:
    words = only.replace(",", " ").split()
    names = [{str(x.number), f"{x.number:02d}", x.path.stem, x.path.name} for x in course]
    unknown = [word for word in words if not any(word in known for known in names)]
    if unknown or not words:
        fault = f"There is no lesson {unknown[0]!r}" if words else "--only names no lesson"
        raise ValueError(
            f"{fault}. The lessons are {course[0].number:02d} to {course[-1].number:02d}. "
            "Give their numbers, as in --only 03,05."
        )
    return [lesson for lesson, known in zip(course, names, strict=True) if known & set(words)]


def _address(flag: str, text: str, relative: bool = False) -> str:
    """A web address with no final slash. Characters that an address cannot hold are encoded."""
    address = text.strip()
    try:
        parts = urlsplit(address)
        absolute = parts.scheme in ("http", "https") and parts.hostname
        usable = absolute or (relative and parts.path and not parts.scheme)
    except ValueError:
        usable = False
    if usable and "@" in parts.netloc:
        raise ValueError(
            f"{flag} has a login before its @, which every visitor would see. Drop it."
        )
    if not usable or set(address) & set("?#\\"):
        kinds = "an address that starts with https://"
        kinds += ", or a path from the site's folder, such as lite" * relative
        raise ValueError(
            f"{flag} cannot link to {text!r}. Give {kinds}. It must have no ?, # or backslash."
        )
    folder = re.sub(r"(/lab)?/index\.html$", "", address).rstrip("/")
    return quote(folder, safe="/:%@[]+")
