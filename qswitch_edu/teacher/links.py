"""The links between lessons. The map and each "Next" follow the lessons that are there."""

import re
from collections.abc import Sequence
from urllib.parse import quote, unquote

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from ..course import Lesson

LINK = re.compile(r"\[([^\[\]]*)\]\((\d\d_[^()/]+?\.ipynb)[^)]*\)")
_MAP = re.compile(r"^\| lesson \|.*(\n\|.*)*", re.MULTILINE)
_NEXT = re.compile(rf"^\*\*Next( in the core)?:\*\* {LINK.pattern}$", re.MULTILINE)
_ONLY_A_LINK = re.compile(rf"^{LINK.pattern}$", re.MULTILINE)


def relink(notebook: NotebookNode, lesson: Lesson, lessons: Sequence[Lesson]) -> NotebookNode:
    """A link to a lesson that is gone becomes plain text. The map is the cell whose id is "map"."""
    here = {x.path.name for x in lessons}
    later = lessons[lessons.index(lesson) + 1 :]

    def next_line(in_the_core: bool) -> str:
        if not later:
            return ""
        core = [x for x in later if x.core and (in_the_core or lesson.is_tour)]
        label = "Next in the core" if core and in_the_core else "Next"
        following = (core or later)[0]
        return f"**{label}:** {_link(following, following.title)}"

    prose = [cell for cell in notebook.cells if cell.cell_type == "markdown"]
    ends = any(not line[1] for cell in prose for line in _NEXT.finditer(cell.source))
    for cell in prose:
        text = _NEXT.sub(lambda line: next_line(bool(line[1])), cell.source)
        text = _MAP.sub(lambda _: _map(lessons), text) if cell.get("id") == "map" else text
        text = _ONLY_A_LINK.sub(lambda line: line[0] if unquote(line[2]) in here else "", text)
        cell.source = LINK.sub(lambda link: link[0] if unquote(link[2]) in here else link[1], text)
    if later and not ends:
        notebook.cells.append(new_markdown_cell(next_line(False), id="link-to-the-next-lesson"))
    return notebook


def _map(lessons: Sequence[Lesson]) -> str:
    rows = (
        f"| {_link(x, f'{x.number:02d} {x.name}')} | {x.question.replace('|', '&#124;')} "
        f"| {x.core_minutes or 'optional'} | {x.minutes or ''} |"
        for x in lessons
        if not x.is_tour
    )
    header = "| lesson | its question | core, in minutes | whole lesson |"
    return "\n".join([header, "|---|---|---|---|", *rows])


def _link(lesson: Lesson, words: str) -> str:
    plain = re.sub(r"[\[\]|]", lambda sign: f"&#{ord(sign[0])};", words)
    return f"[{plain}]({quote(lesson.path.name)})"
