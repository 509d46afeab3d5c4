"""What a lesson says of the rest of the course. It follows the lessons that are there.

Words about optional parts are written <span data-core="words for the core alone">like this</span>.
"""

import re
from collections.abc import Sequence
from urllib.parse import quote, unquote

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from ..course import Lesson
from ..course.lessons import has_optional_parts

LINK = re.compile(r"\[([^\[\]]*)\]\((?:\./)?(\d\d_[^()/]+?\.ipynb)[^)]*\)")
_MAP = re.compile(r"^\| *lesson *\| *its question *\|.*(\n\|.*)*", re.MULTILINE)
_ON_OPTIONAL_PARTS = re.compile(r'<span data-core="([^"]*)">(.*?)</span>', re.DOTALL)
_MENTION = re.compile(r"[Ll]essons? \d\d\b(?:(?:,| and| to) \d\d\b)*")
_NEXT = re.compile(rf"^\*\*Next( in the core)?:\*\* {LINK.pattern}$", re.MULTILINE)
_ONLY_A_LINK = re.compile(rf"^{LINK.pattern}$", re.MULTILINE)


def relink(notebook: NotebookNode, lesson: Lesson, lessons: Sequence[Lesson]) -> NotebookNode:
    """A link to a lesson that is gone becomes plain text. The map is known by its headings."""
    here = {x.path.name for x in lessons}
    later = lessons[lessons.index(lesson) + 1 :]
    optional = has_optional_parts(lessons)

    def wording(span: re.Match[str]) -> str:
        linked = {unquote(link[2]) for link in LINK.finditer(span[2])}
        holds = optional and not lesson.is_all_core and linked <= here
        return span[0] if holds else span[1]

    def next_line(in_the_core: bool) -> str:
        if not later:
            return ""
        core = [x for x in later if optional and x.core and (in_the_core or lesson.is_tour)]
        label = "Next in the core" if core and in_the_core else "Next"
        following = (core or later)[0]
        return f"**{label}:** {_link(following, following.title)}"

    prose = [cell for cell in notebook.cells if cell.cell_type == "markdown"]
    for cell in prose:
        text = _ON_OPTIONAL_PARTS.sub(wording, cell.source)
        text = _NEXT.sub(lambda line: next_line(bool(line[1])), text)
        text = _MAP.sub(lambda _: _map(lessons), text)
        text = _ONLY_A_LINK.sub(lambda line: line[0] if unquote(line[2]) in here else "", text)
        cell.source = LINK.sub(lambda link: link[0] if unquote(link[2]) in here else link[1], text)
    if later and not any("**Next:**" in cell.source for cell in prose):
        notebook.cells.append(new_markdown_cell(next_line(False), id="link-to-the-next-lesson"))
    return notebook


def mentioned_but_gone(notebook: NotebookNode, lessons: Sequence[Lesson]) -> list[str]:
    """The numbers in its prose, as in "lessons 06 and 07", that none of these lessons has."""
    prose = " ".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    numbers = re.findall(r"\d\d", " ".join(_MENTION.findall(prose)))
    return sorted(set(numbers) - {f"{lesson.number:02d}" for lesson in lessons})


def _map(lessons: Sequence[Lesson]) -> str:
    optional = has_optional_parts(lessons)
    times = ["core, in minutes", "whole lesson"] if optional else ["minutes"]
    rows = [["lesson", "its question", *times]]
    for lesson in (x for x in lessons if not x.is_tour):
        link = _link(lesson, f"{lesson.number:02d} {lesson.name}")
        core = [str(lesson.core_minutes or "optional")] if optional else []
        rows.append(
            [link, lesson.question.replace("|", "&#124;"), *core, str(lesson.minutes or "")]
        )
    header, *body = (f"| {' | '.join(row)} |" for row in rows)
    return "\n".join([header, "|---" * len(rows[0]) + "|", *body])


def _link(lesson: Lesson, words: str) -> str:
    plain = re.sub(r"[\[\]|]", lambda sign: f"&#{ord(sign[0])};", words)
    return f"[{plain}]({quote(lesson.path.name)})"
