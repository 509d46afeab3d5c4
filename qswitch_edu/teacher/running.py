"""Giving a notebook outputs that belong to its code. An old output is never shown under new code.

Our own notebooks are stamped with a digest of the code that made their outputs. A notebook with
the same code as one of them, or as its first cells, takes its outputs. Any other is run.
"""

import base64
import hashlib
import json
import re
from functools import cache
from io import BytesIO
from pathlib import Path
from subprocess import DEVNULL
from typing import Any

from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from PIL import Image

from ..course import the_course
from ..display.phrases import first_line
from ..widgets.panel import NOTE, WIDGET
from .answer_removal import clear_outputs
from .editions import read
from .kernel import OwnKernel

STAMP = "qswitch_outputs_of"  # in a notebook's metadata
CELL_SECONDS = 300


def take_our_outputs(notebook: NotebookNode) -> bool:
    """Whether we have outputs for this very code. If so, the notebook now has them."""
    code = _code(notebook)
    ours = next((path for path, whole in _stamped().items() if whole[: len(code)] == code), None)
    if ours:
        for cell, stored in zip(_code_cells(notebook), _code_cells(read(ours)), strict=False):
            cell.update(outputs=stored.outputs, execution_count=stored.execution_count)
        _stamp(notebook)
    return bool(ours)


def run(notebook: NotebookNode, folder: Path, name: str) -> None:
    """Store fresh outputs, without the dead widgets and with smaller pictures."""
    client: Any = NotebookClient(
        notebook,
        kernel_name="python3",
        timeout=CELL_SECONDS,
        store_widget_state=False,
        record_timing=False,
        coalesce_streams=True,
        shutdown_kernel="immediate",
    )
    client.create_kernel_manager().kernel_spec_manager = OwnKernel()
    clear_outputs(notebook.cells)  # a cell that is tagged to be skipped keeps none either
    # `client.execute` would take Ctrl-C for itself, and answer it with a traceback.
    with client.setup_kernel(cwd=str(folder), stderr=DEVNULL):
        for position, cell in enumerate(notebook.cells):
            try:
                client.execute_cell(cell, position)
            except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
                raise failure(name, position, cell, _cause(error)) from None
    notebook.metadata.pop("widgets", None)
    _stamp(notebook)
    note = NOTE  # once is enough, since a code host shows it too
    for cell in _code_cells(notebook):  # a progress bar leaves an empty output behind
        cell.outputs = [output for output in cell.outputs if output.get("data") != {}]
        for data in (output.get("data", {}) for output in cell.outputs):
            data.pop(WIDGET, None)
            if data.get("text/html", "").startswith(NOTE):  # with no widget, it needs no stand-in
                data["text/html"] = note
                note = ""
            if "image/png" in data:
                data["image/png"] = _smaller(data["image/png"])


def failure(name: str, position: int, cell: NotebookNode, cause: str) -> ValueError:
    return ValueError(
        f"{name} failed in cell {position + 1}, which starts `{first_line(cell.source)}`. "
        f"{cause}\nNothing was written. Mend the cell, and run this again."
    )


def digest(notebook: NotebookNode) -> str:
    return hashlib.sha256(json.dumps(_code(notebook)).encode()).hexdigest()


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


def _cause(error: Exception) -> str:
    if isinstance(error, CellExecutionError):
        return re.sub(r"\x1b\[[\d;]*m", "", f"{error.ename}: {error.evalue}")
    slow = isinstance(error, CellTimeoutError)
    return f"It ran for over {CELL_SECONDS} seconds." if slow else "Python stopped."


def _smaller(png: str) -> str:
    image: Image.Image = Image.open(BytesIO(base64.b64decode(png)))
    if image.mode != "P":
        paper = Image.new("RGBA", image.size, "white")
        image = Image.alpha_composite(paper, image.convert("RGBA")).convert("RGB")
        image = image.quantize(256, Image.Quantize.MAXCOVERAGE)
    image.save(file := BytesIO(), "png", optimize=True)
    return base64.b64encode(file.getvalue()).decode()
