"""The course as static pages, made with nbconvert from the outputs stored in the lessons."""

import re
from html import escape, unescape
from importlib.resources import files
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from nbconvert import HTMLExporter
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_output
from pygments.formatters import HtmlFormatter

from ..files import lesson_paths
from ..widgets.assets import embed, page
from ..widgets.panel import STILL
from .editions import exercises_in, read, without_verdicts

FONT = "STIXTwoMath-Regular.woff2", "STIXTwoMath-LICENSE.txt"
NEEDS_PYTHON = '<p class="note">{} Python: open this lesson in JupyterLab to use them.</p>'


class Renderer(IPythonRenderer):
    """Maths becomes MathML, which browsers typeset with no script."""

    def inline_math(self, body: str) -> str:
        return convert(unescape(body))

    def block_math(self, body: str) -> str:
        return (
            f'<span class="formula" tabindex="0">{convert(unescape(body), display="block")}</span>'
        )


def site_files() -> dict[str, bytes]:
    """Every file of the site, by name."""
    notebooks = {path: read(path) for path in lesson_paths()}
    titles = {
        f"{p.stem}.html": nb.cells[0].source.splitlines()[0].lstrip("# ")
        for p, nb in notebooks.items()
    }
    exporter = HTMLExporter(
        raw_template=_static("lesson.html.j2"), filters={"markdown2html": _markdown}
    )
    bodies = {
        f"{path.stem}.html": exporter.from_notebook_node(_for_reading(path, notebook))[0]
        for path, notebook in notebooks.items()
    }
    bodies["index.html"] = bodies[next(iter(titles))]
    site = {name: _page(name, titles, body).encode() for name, body in bodies.items()}
    return site | {name: (files(__package__) / "static" / name).read_bytes() for name in FONT}


def _static(name: str) -> str:
    return (files(__package__) / "static" / name).read_text(encoding="utf-8")


def _markdown(source: str) -> str:
    source = re.sub(r"\]\((\d\d_\w+)\.ipynb", r"](\1.html", source)
    renderer = Renderer(escape=False, exclude_anchor_links=True)
    return MarkdownWithMath(renderer=renderer).render(source)


def _page(name: str, titles: dict[str, str], body: str) -> str:
    here = name if name in titles else next(iter(titles))
    links = "".join(
        f'<li><a href="{target}"{" aria-current=page" * (target == here)}>{escape(title)}</a></li>'
        for target, title in titles.items()
    )
    body = body.replace("<pre", '<pre tabindex="0"')  # long lines scroll, by keyboard too
    nav = f'<nav aria-label="Lessons"><b>Scheduling a quantum switch</b><ul>{links}</ul></nav>'
    css = HtmlFormatter(style="github-dark").get_style_defs(".highlight") + _static("site.css")
    return page(titles[here], f"{nav}<main>{body}</main>", css)


def _for_reading(path: Path, notebook: NotebookNode) -> NotebookNode:
    """The lesson with hints and solutions folded in, and each widget in its static form."""
    for cell, exercise in exercises_in(path, without_verdicts(notebook)):
        folds = [(f"Hint {n}", hint) for n, hint in enumerate(exercise.hints, 1)]
        folds.append(("Solution", f"```python\n{exercise.source}\n```"))
        text = "\n".join(
            f"<details><summary>{title}</summary>\n\n{inside}\n\n</details>\n"
            for title, inside in folds
        )
        notebook.cells.insert(notebook.cells.index(cell) + 1, new_markdown_cell(text))
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = _static_outputs(cell)
    return notebook


def _static_outputs(cell: NotebookNode) -> list[Any]:
    outputs = []
    for output in cell.outputs:
        data, panel = output.get("data", {}), output.get("metadata", {}).get("qswitch")
        if data.get("text/html") == STILL or data.get("text/plain") == "":  # a panel's other parts
            continue
        html = data.get("text/html", "")
        if "image/png" in data:
            source = f"data:image/png;base64,{data['image/png'].strip()}"
            html = f'<img class="qs-light" alt="{escape(data["text/plain"])}" src="{source}">'
        if panel and panel["data"]:
            slot, phase = panel["start"]
            html = embed(panel["kind"], panel["data"], slot, phase, fallback=html)
            if panel["needs_python"]:
                html += NEEDS_PYTHON.format(
                    "This run steps and plays. The controls that change it need"
                )
        elif panel:
            html += f"<p>{escape(data['text/plain'])}</p>"
            html += NEEDS_PYTHON.format("This is a still picture. Its controls need")
        outputs.append(new_output("display_data", {"text/html": html}) if html else output)
    return outputs
