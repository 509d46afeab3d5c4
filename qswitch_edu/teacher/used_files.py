"""The files that a lesson uses, which go wherever it goes. Nothing else beside it is published.

They are what its Markdown shows or links to, what its code imports, and what a whole string in its
code names. Whatever a Python file imports or names goes too.
"""

import ast
from collections.abc import Iterable, Iterator
from functools import lru_cache
from os.path import isfile
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

from ..course import Lesson
from ..course.code import nodes_in
from ..course.lessons import Cell


def used_names(lesson: Lesson, solutions: bool = True) -> list[str]:
    """Their paths from the lesson's folder."""
    return used_by_cells(lesson.cells, lesson.path.parent, solutions)


def used_files(lessons: Iterable[Lesson], solutions: bool = True) -> dict[str, bytes]:
    return {
        name: (lesson.path.parent / name).read_bytes()
        for lesson in lessons
        for name in used_names(lesson, solutions)
    }


def used_by_cells(cells: Iterable[Cell], folder: Path, solutions: bool = True) -> list[str]:
    """Without `solutions`, a file that makes exercises is left out, with whatever only it needs."""
    named = []
    for cell in cells:
        named += addresses_in(cell)
        if cell["cell_type"] == "code":
            named += _named_in_code(nodes_in(cell["source"]), Path())
    return sorted(with_what_they_use(named, folder, solutions))


def addresses_in(cell: Cell, attributes: Iterable[str] = ("src", "href", "poster")) -> list[str]:
    """The paths that a cell's Markdown, or its outputs, show or link to."""
    shown = [output.get("data", {}) for output in cell.get("outputs", [])]
    if cell["cell_type"] == "markdown":
        shown = [{"text/markdown": cell["source"]}]
    forms = (["".join(data.get(x, "")) for x in ("text/markdown", "text/html")] for data in shown)
    tags = [tag for markdown, html in forms for tag in _tags_in(markdown, html)]
    return [path for tag in tags for name in attributes if (path := path_in(tag.get(name, "")))]


@lru_cache(maxsize=4096)
def _tags_in(markdown: str, html: str) -> list[dict[str, Any]]:
    """The attributes of each tag. A build asks this of every cell several times."""
    parser = MarkdownWithMath(_KeepingAddresses(escape=False, exclude_anchor_links=True))
    page = BeautifulSoup(f"<div>{parser.render(markdown)}{html}</div>", "html.parser")
    return [tag.attrs for tag in page.find_all() if tag.attrs]


def path_in(address: str) -> str:
    """Empty if it is an address on the web."""
    try:
        parts = urlsplit(address.strip())
    except ValueError:
        return ""
    return "" if parts.scheme or parts.netloc else unquote(parts.path)


def is_publishable(name: str, folder: Path) -> bool:
    """Whether this is a file inside the folder, which is neither hidden nor a notebook."""
    path = Path(name)
    inside = not path.anchor and not any(part.startswith(".") for part in path.parts)
    return inside and path.suffix != ".ipynb" and isfile(folder / path)


class _KeepingAddresses(IPythonRenderer):
    def image(self, text: str, url: str, title: str | None = None) -> str:
        """nbconvert's own would look for an attachment."""
        return f'<img src="{url}">'


def with_what_they_use(named: list[str], folder: Path, solutions: bool = True) -> set[str]:
    """These files, and whatever they import or name, less any that cannot be published."""
    found = set[str]()
    waiting = list(named)
    while waiting:
        name = Path(waiting.pop()).as_posix()
        if name in found or not is_publishable(name, folder):
            continue
        if solutions or not _makes_exercises(name, folder):
            found.add(name)
            waiting += _named_in_code(_nodes_of(folder / name), Path(name).parent)
    return found


def _makes_exercises(name: str, folder: Path) -> bool:
    """Whether this file, or one that it imports, uses `exercise`."""
    return any(
        getattr(node, field, None) in ("exercise", "Exercise")
        for other in with_what_they_use([name], folder)
        for node in _nodes_of(folder / other)
        for field in ("id", "attr", "name")  # as a variable, after a dot, or in an import
    )


def _nodes_of(path: Path) -> list[ast.AST]:
    try:
        return list(ast.walk(ast.parse(path.read_bytes()))) if path.suffix == ".py" else []
    except (SyntaxError, ValueError):  # the cell that imports it will fail, and be named
        return []


def _named_in_code(nodes: list[ast.AST], package: Path) -> Iterator[str]:
    """Paths that may be files. `package` is where the code is, from the lesson's folder."""
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    for node in nodes:
        if isinstance(node, ast.Import):
            for alias in node.names:
                yield from _module_files(alias.name.split("."))
        elif isinstance(node, ast.ImportFrom):
            above = package.parts[: len(package.parts) + 1 - node.level] if node.level else ()
            module = [*above, *(node.module.split(".") if node.module else [])]
            for alias in node.names:
                yield from _module_files([*module, alias.name])
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            path = Path(node.value)
            if path.suffix and node not in docstrings:
                yield str(path)
                yield str(package / path)


def _module_files(parts: list[str]) -> Iterator[str]:
    """The files that `import a.b` may run."""
    if parts[0] != "qswitch_edu":
        for end in range(1, len(parts) + 1):
            module = "/".join(parts[:end])
            yield from (f"{module}.py", f"{module}/__init__.py")
