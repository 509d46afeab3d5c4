"""A notebook's slides as one page, which needs no Python and no network.

Jupyter's `slideshow` metadata says which cells start a slide, and which are notes.
"""

import base64
from dataclasses import dataclass, field
from mimetypes import guess_type
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup
from nbformat import NotebookNode

from ...course import Lesson
from ...widgets.assets import bundle
from ..editions import read
from ..stored_outputs import failure
from ..used_files import is_publishable, path_in
from .clicks import clicks_of
from .options import FONT, FONT_LICENCE, Credits, static
from .outputs import frames_of, outputs_html
from .pages import code_html, whole_page
from .prose import markdown, refuse_bad_markdown, typesetter_after

LONG_ONLY = "skip-for-50"  # the tag of a slide that the short talk leaves out
BESIDE = "beside"  # the tag of a cell that has the rest of its slide at its right


@dataclass
class Slide:
    long_only: bool
    cells: dict[int, NotebookNode] = field(default_factory=dict)  # by position in the notebook
    notes: list[NotebookNode] = field(default_factory=list)


def slides_in(notebook: NotebookNode, name: str) -> list[Slide]:
    kinds = [_slide_type(cell) for cell in notebook.cells]
    if not {"slide", "subslide"} & set(kinds):
        raise ValueError(
            f"{name} has no slides. In JupyterLab's property inspector, under Common Tools, "
            "set the Slide Type of each slide's first cell to Slide."
        )
    slides: list[Slide] = []
    for position, (cell, kind) in enumerate(zip(notebook.cells, kinds, strict=True)):
        if kind == "skip" or cell.cell_type == "raw":
            continue
        if kind in ("slide", "subslide") or not slides:
            slides.append(Slide(LONG_ONLY in cell.metadata.get("tags", [])))
        if kind == "notes":
            slides[-1].notes.append(cell)
        else:
            slides[-1].cells[position] = cell
    return slides


def slides_page(path: Path, credits: Credits, home: str | None = None) -> str:
    """`home` is the name of the site that it is part of, if any. The slides link back to it."""
    notebook = read(path)
    slides = slides_in(notebook, path.name)
    refuse_bad_markdown(notebook, path.name)
    maths = typesetter_after(cell for cell in notebook.cells if _slide_type(cell) == "skip")
    clicks = {}
    for position, cell in (item for slide in slides for item in slide.cells.items()):
        try:
            clicks[position] = clicks_of(cell)
        except ValueError as error:
            raise failure(path.name, position, cell, str(error)) from None

    def prose(cell: NotebookNode) -> str:
        return markdown(cell.source, cell.get("attachments"), maths)

    def part(position: int, cell: NotebookNode) -> dict[str, Any]:
        html = prose(cell) if cell.cell_type == "markdown" else code_html(cell) + outputs_html(cell)
        fragment = _slide_type(cell) == "fragment"
        html = _with_pictures(html, path.parent)
        beside = BESIDE in cell.metadata.get("tags", [])
        return {"html": html, "clicks": clicks[position], "fragment": fragment, "beside": beside}

    content = [
        {
            "long_only": slide.long_only,
            "parts": [part(*item) for item in slide.cells.items()],
            "notes": _with_pictures("".join(map(prose, slide.notes)), path.parent),
        }
        for slide in slides
    ]
    pictures = [x.pictures for slide in slides for x in frames_of(slide.cells.values())]
    script = bundle("slides.js", Path(__file__).parents[1] / "static")
    title = " · ".join(filter(None, [Lesson(path).title, credits.title]))
    about = {"credits": credits, "home": home}
    page = whole_page(title, "slides", slides=content, pictures=pictures, script=script, **about)
    font = base64.b64encode(static(FONT)).decode()
    licence = static(FONT_LICENCE).decode().replace("--", "")
    return page.replace(FONT, f"data:font/woff2;base64,{font}", 1) + f"<!--\n{licence}-->\n"


def _slide_type(cell: NotebookNode) -> str | None:
    return cell.metadata.get("slideshow", {}).get("slide_type")


def _with_pictures(html: str, folder: Path) -> str:
    """The page is one file, so it holds the pictures that it shows."""
    page = BeautifulSoup(html, "html.parser")
    sources = ((tag, path_in(str(tag["src"]))) for tag in page.select("[src]"))
    pictures = [(tag, name) for tag, name in sources if is_publishable(name, folder)]
    for tag, name in pictures:
        data = base64.b64encode((folder / name).read_bytes()).decode()
        tag["src"] = f"data:{guess_type(name)[0] or ''};base64,{data}"
    return str(page) if pictures else html
