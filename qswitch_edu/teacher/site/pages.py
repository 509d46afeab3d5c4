"""The front page and the lessons' pages. Their HTML is in `templates`."""

import re
from html import escape
from typing import Any

from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers.python import PythonLexer

from ...course import Lesson
from ...course.l00_start_here import tour
from ...plots.palette import POLICIES
from ...widgets.assets import embed, page
from ..answer_removal import is_answer
from ..editions import exercises_in, read
from ..stored_outputs import kind_of
from ..used_files import used_names
from .options import NAME, Site, static
from .outputs import frames_of, outputs_html, still_html
from .prose import markdown, typesetter_after, with_scrolling
from .templating import OUTPUTS, TEMPLATES, browser_address

SHEETS = {
    "front": ["site.css", "front.css", "print.css"],
    "lesson": ["site.css", "print.css"],
    "slides": ["site.css", "slides.css"],
}


def front_page(site: Site) -> str:
    view = tour.all_three()
    stepper = embed("stepper", view.view.data, view.slot, view.view.phase)
    demo = OUTPUTS.run(stepper, still_html(view.still()[0]))
    view.close()
    return whole_page(site.title, "front", site=site, demo=demo, colours=POLICIES)


def lesson_page(site: Site, lesson: Lesson) -> str:
    notebook = read(lesson)
    parts = []
    folded = False
    maths = typesetter_after(filter(_is_left_out, notebook.cells))
    exercises = {cell.id: found for cell, found in exercises_in(lesson, notebook)}
    python_at = "#run" if site.lite is None else browser_address(site, lesson)
    for cell in notebook.cells:
        if _is_left_out(cell):
            continue
        if folded and re.match(r"##? ", cell.source) and cell.cell_type == "markdown":
            parts.append("</details>")
            folded = False
        if cell.metadata.get("jp-MarkdownHeadingCollapsed") and cell.source.startswith("## "):
            title, _, rest = cell.source.removeprefix("## ").partition("\n")
            kind = "answer" if is_answer(title) else "proof"
            parts.append(f'<details class="{kind}"><summary>{escape(title)}</summary>')
            parts.append(markdown(rest, cell.get("attachments"), maths))
            folded = True
        elif cell.cell_type == "markdown":
            parts.append(markdown(cell.source, cell.get("attachments"), maths))
        elif cell.id in exercises:
            parts += [_listing(cell.source), _help(exercises[cell.id], site.solutions)]
        else:
            outputs = outputs_html(cell, python_at)
            if cell.metadata.get("jupyter", {}).get("outputs_hidden"):
                outputs = OUTPUTS.folded(outputs)
            parts += [code_html(cell), outputs]
    heading, end, text = "".join([*parts, "</details>" if folded else ""]).partition("</h1>")
    shown = (x for x in notebook.cells if not _is_left_out(x) and x.id not in exercises)
    pictures = [frames.pictures for frames in frames_of(shown)]
    if not end:
        text = heading
        heading = f"<h1>{escape(lesson.title)}</h1>"
    published = used_names(lesson, site.solutions)
    content = {
        "lesson": lesson,
        "used_names": published,
        "held_back": not site.solutions and published != used_names(lesson),
        "heading": heading + end,
        "text": text,
        "pictures": pictures,
    }
    return whole_page(f"{lesson.title} · {site.title}", "lesson", site=site, **content)


def _is_left_out(cell: NotebookNode) -> bool:
    return "notebook-only" in cell.metadata.get("tags", []) or cell.cell_type == "raw"


def code_html(cell: NotebookNode) -> str:
    """Nothing for a prediction, or if Jupyter folds it. {"site_lines": n} keeps the first n."""
    folded = cell.metadata.get("jupyter", {}).get("source_hidden")
    if folded or "quiz" in map(kind_of, cell.outputs):
        return ""
    return _listing("\n".join(cell.source.splitlines()[: cell.metadata.get("site_lines")]))


def _listing(code: str) -> str:
    return with_scrolling(highlight(code, PythonLexer(), HtmlFormatter()))


def _help(exercise: Any, solutions: bool) -> str:
    """Later hints spell out the code. So without solutions there is one, and never the last."""
    if solutions:
        return OUTPUTS.help(exercise.hints, _listing(exercise.source))
    return OUTPUTS.help(exercise.hints[:1] if len(exercise.hints) > 1 else [], None)


def whole_page(title: str, template: str, **content: Any) -> str:
    code_colours = "".join(
        f"@media {medium} {{{HtmlFormatter(style=style).get_style_defs('.highlight')}}}"
        for medium, style in (("screen", "github-dark"), ("print", "xcode"))
    )
    sheets = SHEETS[template]
    body = TEMPLATES.get_template(f"{template}.html").render(name=NAME, **content)
    script = f'<script type="module">{static("site.js").decode()}</script>'
    return page(title, body + script, code_colours + b"".join(map(static, sheets)).decode())
