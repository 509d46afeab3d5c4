"""A lesson's Markdown as HTML.

Words that hold only in Jupyter are written <span data-site="words for the site">like this</span>.
"""

import re
from collections.abc import Iterable
from typing import Any

from nbconvert.filters.markdown_mistune import InvalidNotebook, IPythonRenderer, MarkdownWithMath
from nbformat import NotebookNode

from ..answer_removal import is_answer
from ..stored_outputs import failure
from .maths import BadFormula, Typesetter

_IN_JUPYTER = re.compile(r'<span data-site="([^"]*)">.*?</span>', re.DOTALL)
_LINK_TO_A_LESSON = re.compile(r"""(<a [^>]*href=["'](?:\./)?\d\d_[^"'/]+)\.ipynb""")
_QUOTATION = re.compile(r"(?:^>.*\n?)+", re.MULTILINE)
_INLINE_MATHS = re.compile(r"\(?<math>.*?</math>[,.:;?)]*", re.DOTALL)


class Renderer(IPythonRenderer):
    def __init__(self, maths: Typesetter, attachments: Any) -> None:
        super().__init__(escape=False, exclude_anchor_links=True, attachments=attachments)
        self.maths = maths

    def inline_math(self, body: str) -> str:
        return self.maths.mathml(body, display=False)

    def safe_url(self, url: str) -> str:
        return url if url.startswith("data:image/") else str(super().safe_url(url))

    def block_math(self, body: str) -> str:
        return scrolling(self.maths.mathml(body, display=True), "formula", tag="span")

    def latex_environment(self, name: str, body: str) -> str:
        return self.block_math(rf"\begin{{{name}}}{body}\end{{{name}}}")


def for_readers(source: str) -> str:
    return _IN_JUPYTER.sub(r"\1", source)


def markdown(source: str, attachments: Any = None, maths: Typesetter | None = None) -> str:
    """Give the cells of one notebook the same `maths`."""
    source = for_readers(source)
    renderer = Renderer(maths or Typesetter(), attachments)
    html = MarkdownWithMath(renderer=renderer).render(_QUOTATION.sub(_unquoted, source))
    html = _LINK_TO_A_LESSON.sub(r"\1.html", html)
    html = _INLINE_MATHS.sub(r'<span class="unbroken">\g<0></span>', html)
    html = html.replace("<p><strong>Next", '<p class="on-screen"><strong>Next')
    return with_scrolling(re.sub(r"(?i)<details(?![^>]*class=)", _classed, html))


def refuse_bad_markdown(notebook: NotebookNode, name: str) -> None:
    """Name the first cell with a formula that cannot be typeset, or a lost attachment."""
    maths = Typesetter()
    for position, cell in enumerate(notebook.cells):
        shown = (output.get("data", {}) for output in cell.get("outputs", []))
        try:
            if cell.cell_type == "markdown":
                markdown(cell.source, cell.get("attachments"), maths)
            for data in shown:
                markdown(markdown_in(data))
        except (BadFormula, InvalidNotebook) as error:
            raise failure(name, position, cell, str(error)) from None


def typesetter_after(hidden: Iterable[NotebookNode]) -> Typesetter:
    """One that knows the macros of these cells, which the page does not show."""
    maths = Typesetter()
    for cell in hidden:
        if cell.cell_type == "markdown":
            markdown(cell.source, cell.get("attachments"), maths)
    return maths


def markdown_in(data: dict[str, str]) -> str:
    """An output's Markdown or LaTeX, if it has any."""
    return data.get("text/markdown") or data.get("text/latex", "")


def _classed(fold: re.Match[str]) -> str:
    """On paper a proof is open, and an answer is left out."""
    inside = fold.string[fold.end() :].partition(">")[2]
    return f'<details class="{"answer" if is_answer(inside) else "proof"}"'


def scrolling(html: str, kind: str, tag: str = "div") -> str:
    """A box for what may be wider than the screen. `site.js` marks the sides that have more."""
    return f'<{tag} class="scroll {kind}"><{tag}>{html}</{tag}></{tag}>'


def with_scrolling(html: str) -> str:
    """Put each table and each listing in such a box."""
    html = re.sub(r"<td(?=[^>]*>[^<]{30})", '<td class="wordy"', html)
    wide = re.compile(r"<(table|pre)\b.*?</\1>", re.DOTALL)
    return wide.sub(lambda found: scrolling(found[0], found[1]), html)


def _unquoted(lines: re.Match[str]) -> str:
    """A quotation as HTML, since the parser finds no table in one that is marked with >."""
    inside = re.sub(r"^> ?", "", lines[0], flags=re.MULTILINE)
    return f"\n<blockquote>\n\n{inside}\n\n</blockquote>\n\n"
