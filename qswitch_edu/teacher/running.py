"""Giving a notebook outputs that belong to its code. An old output is never shown under new code.

Our own notebooks are stamped with a digest of the code that made their outputs. A notebook with
the same code as one of them takes its outputs. Any other is run.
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
from .answers import clear_outputs
from .editions import read
from .kernel import OwnKernel

STAMP = "qswitch_outputs_of"  # in a notebook's metadata
CELL_SECONDS = 300


def take_our_outputs(notebook: NotebookNode) -> bool:
    """Whether we have outputs for this very code. If so, the notebook now has them."""
    if ours := _stamped().get(digest(notebook)):
        for cell, stored in zip(_code_cells(notebook), _code_cells(read(ours)), strict=True):
            cell.update(outputs=stored.outputs, execution_count=stored.execution_count)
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
                start = first_line(cell.source)
                raise ValueError(
                    f"{name} failed in cell {position + 1}, which starts `{start}`. "
                    f"{_cause(error)}\nNothing was written. Mend the cell, and run this again."
                ) from None
    notebook.metadata.pop("widgets", None)
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    notebook.metadata[STAMP] = digest(notebook)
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


def digest(notebook: NotebookNode) -> str:
    code = json.dumps([cell.source for cell in _code_cells(notebook)])
    return hashlib.sha256(code.encode()).hexdigest()


@cache
def _stamped() -> dict[str, Path]:
    """Our notebooks by their digest, less any that was edited after it was run."""
    ours = {path: read(path) for path in the_course().folder.glob("*.ipynb")}
    return {digest(x): path for path, x in ours.items() if x.metadata.get(STAMP) == digest(x)}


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
