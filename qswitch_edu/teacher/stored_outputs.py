"""Giving a notebook outputs that belong to its code. An old output is never shown under new code.

Our own notebooks are stamped with a digest of the code that made their outputs. A notebook with
the same code as one of them, or as its first cells, takes its outputs. Any other is run.
"""

import base64
import hashlib
import json
import os
from functools import cache
from io import BytesIO
from pathlib import Path
from typing import Literal

from nbformat import NotebookNode
from PIL import Image

from ..course import the_course
from ..display.phrases import first_line
from ..widgets import slider_frames
from ..widgets.panel import STORING, WIDGET
from .answer_removal import clear_outputs
from .editions import read
from .running import CellFailed, Kernel, kernel_in

STAMP = "qswitch_outputs_of"  # in a notebook's metadata
CELL_SECONDS = 300
VARIABLES = {STORING: "1", "MATPLOTLIBRC": os.devnull}  # so plots look the same on every machine
NAME_THE_FILE = "\nA file goes along only if a cell links to it, or has its whole name in a string."

# What a slider figure's frames are drawn for, if anything. They go in its output's metadata.
Medium = Literal["page", "slide"] | None


def take_our_outputs(notebook: NotebookNode) -> bool:
    """Whether we have outputs for this very code. If so, the notebook now has them."""
    code = _code(notebook)
    ours = next((path for path, whole in _stamped().items() if whole[: len(code)] == code), None)
    if ours:
        for cell, stored in zip(_code_cells(notebook), _code_cells(read(ours)), strict=False):
            cell.update(outputs=stored.outputs, execution_count=stored.execution_count)
        _stamp(notebook)
    return bool(ours)


def run(
    notebook: NotebookNode,
    folder: Path,
    name: str,
    medium: Medium = None,
    only: list[int] | None = None,
) -> None:
    """Store fresh outputs, with no dead widget and smaller pictures. `only` lists cells to run."""
    cells = {i: cell for i, cell in enumerate(notebook.cells) if only is None or i in only}
    clear_outputs(cells.values())  # a cell that is tagged to be skipped keeps none either
    with kernel_in(folder, CELL_SECONDS, VARIABLES) as kernel:
        for position, cell in cells.items():
            try:
                kernel.run(cell)
                if medium:
                    _draw_frames(kernel, cell, wide=medium == "slide")
            except CellFailed as error:
                advice = NAME_THE_FILE if str(error).startswith("FileNotFoundError") else ""
                raise failure(name, position, cell, f"{error}{advice}") from None
    notebook.metadata.pop("widgets", None)
    _stamp(notebook)
    for count, cell in enumerate(_code_cells(notebook), 1):
        cell.execution_count = count  # drawing frames has moved the kernel's own count on
        # A progress bar leaves an empty output behind.
        cell.outputs = [output for output in cell.outputs if output.get("data") != {}]
        for output in cell.outputs:
            if "execution_count" in output:
                output.execution_count = count
            data = output.get("data", {})
            data.pop(WIDGET, None)
            if "image/png" in data:
                data["image/png"] = _smaller(data["image/png"])


def kind_of(output: NotebookNode) -> str | None:
    """Which kind of widget left this output, if one did."""
    return output.get("metadata", {}).get("qswitch", {}).get("kind")


def slider_figures(cell: NotebookNode) -> list[NotebookNode]:
    """Those of its outputs that are slider figures."""
    return [output for output in cell.get("outputs", []) if kind_of(output) == "picture"]


def frames_in(output: NotebookNode) -> slider_frames.Frames | None:
    sent = output.get("metadata", {}).get("qswitch", {}).get("frames")
    return sent and slider_frames.Frames.from_json(sent)


def drop_frames(notebook: NotebookNode) -> NotebookNode:
    for cell in notebook.cells:
        for output in slider_figures(cell):
            output.metadata.qswitch.pop("frames", None)
    return notebook


def failure(name: str, position: int, cell: NotebookNode, cause: str) -> ValueError:
    return ValueError(
        f"{name} failed in cell {position + 1}, which starts `{first_line(cell.source)}`. "
        f"{cause}\nNothing was written. Mend the cell, and run this again."
    )


def digest(notebook: NotebookNode) -> str:
    return hashlib.sha256(json.dumps(_code(notebook)).encode()).hexdigest()


def _draw_frames(kernel: Kernel, cell: NotebookNode, wide: bool) -> None:
    """The cell's metadata may give a coarser grid, as {"site_grid": {control: step or values}}."""
    coarser = cell.metadata.get("site_grid", {})
    for output in slider_figures(cell):
        arguments = output.data[WIDGET]["model_id"], coarser, wide
        output.metadata.qswitch.frames = kernel.call(f"{slider_frames.__name__}:send", *arguments)


def _stamp(notebook: NotebookNode) -> None:
    """Python's version goes, since it would pass for a sign that a learner has saved the lesson."""
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    notebook.metadata[STAMP] = digest(notebook)


@cache
def _stamped() -> dict[Path, list[str]]:
    """The code of our notebooks, less any that was edited after it was run."""
    ours = {path: read(path) for path in the_course().folder.glob("*.ipynb")}
    return {path: _code(x) for path, x in ours.items() if x.metadata.get(STAMP) == digest(x)}


def _code(notebook: NotebookNode) -> list[str]:
    return [cell.source for cell in _code_cells(notebook)]


def _code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code" and cell.source.strip()]


def _smaller(png: str) -> str:
    image: Image.Image = Image.open(BytesIO(base64.b64decode(png)))
    if image.mode != "P":
        paper = Image.new("RGBA", image.size, "white")
        image = Image.alpha_composite(paper, image.convert("RGBA")).convert("RGB")
        image = image.quantize(256, Image.Quantize.MAXCOVERAGE)
    image.save(file := BytesIO(), "png", optimize=True)
    return base64.b64encode(file.getvalue()).decode()
