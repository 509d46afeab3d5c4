"""One lesson's page."""

import re
from html import escape
from typing import Any

from nbformat import NotebookNode

from ..editions import exercises_in
from .contents import Lesson, Site, kind_of
from .frames import Frames
from .layout import NAME, how_to_run, run_links, whole_page
from .outputs import outputs_html, pictures_script
from .prose import markdown


def lesson_page(site: Site, lesson: Lesson, frames: dict[int, Frames]) -> str:
    """`frames` are by the position of their cell."""
    exercises = {cell.id: found for cell, found in exercises_in(lesson.path, lesson.notebook)}
    parts = []
    for position, cell in enumerate(lesson.notebook.cells):
        if "notebook-only" in cell.metadata.get("tags", []):
            continue
        if cell.cell_type == "markdown":
            parts.append(markdown(site.offered(cell.source)))
        elif cell.id in exercises:
            parts.append(_listing(cell.source) + _help(exercises[cell.id], site.solutions))
        else:
            parts.append(_code(cell) + outputs_html(cell, frames.get(position)))
    text, links, ways = "".join(parts), run_links(site, lesson), how_to_run(site, lesson)
    if lesson.is_tour:  # nothing stands between a visitor and the first picture
        run = f'<details id="run"><summary>Run the tour in Python</summary>{links}{ways}</details>'
    else:
        text = text.replace("</h1>", f"</h1>{links}", 1)
        run = f'<section id="run"><h2>Run this lesson</h2>{ways}</section>'
    body = f"{_navigation(site, lesson)}<main>{text}{run}</main>"
    return whole_page(f"{lesson.title} · {NAME}", body + pictures_script([*frames.values()]))


def _code(cell: NotebookNode) -> str:
    """Nothing for a prediction, or if Jupyter folds it. {"site_lines": n} keeps the first n."""
    if cell.metadata.get("jupyter", {}).get("source_hidden") or "quiz" in map(
        kind_of, cell.outputs
    ):
        return ""
    return _listing("\n".join(cell.source.splitlines()[: cell.metadata.get("site_lines")]))


def _listing(code: str) -> str:
    return markdown(f"```python\n{code}\n```")


def _hint(text: str) -> str:
    """A hint is plain text with `code` in it. As Markdown, a * in it could be taken for italics."""
    html = re.sub(r"`([^`]*)`", r"<code>\1</code>", escape(text))
    return f'<p class="hint">{html}</p>'


def _help(exercise: Any, solutions: bool) -> str:
    """Later hints spell out the code. So without solutions there is one, and never the last."""
    hints = exercise.hints if solutions else exercise.hints[:-1][:1]
    folds = {f"Hint {n}": _hint(hint) for n, hint in enumerate(hints, 1)}
    if solutions:
        folds["Solution"] = _listing(exercise.source)
    return "".join(
        f'<details class="answer"><summary>{title}</summary>{inside}</details>'
        for title, inside in folds.items()
    )


def _navigation(site: Site, here: Lesson) -> str:
    """The list comes twice: beside the text on a wide screen, and folded on a narrow one."""
    links = "".join(
        f'<li><a href="{x.page}"{" aria-current=page" * (x == here)}>{escape(x.title)}</a></li>'
        for x in site.lessons
    )
    return (
        f'<nav aria-label="Lessons"><a class="home" href="index.html">{NAME}</a><ul>{links}</ul>'
        f"<details><summary>Lessons</summary><ul>{links}</ul></details></nav>"
    )
