"""Running notebooks, for tests and benchmarks. As a script, it refreshes the lessons' outputs:

python -m tests.running notebooks/05_ssr.ipynb
"""

import base64
import os
import sys
from io import BytesIO
from pathlib import Path

import ipywidgets
import nbformat
from nbclient import NotebookClient
from PIL import Image

from qswitch_edu.course import Lesson
from qswitch_edu.teacher import editions
from qswitch_edu.widgets.panel import WIDGET

ACTIVATED = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}


def execute(notebook, **options):
    client = NotebookClient(
        notebook,
        timeout=300,
        store_widget_state=False,
        record_timing=False,
        coalesce_streams=True,
        **options,
    )
    return client.execute()


def walk(panel):
    """Move every control to both ends and back. Fails on any error; returns the number of moves."""
    moves = 0
    for control in panel.controls():
        if isinstance(control, ipywidgets.Dropdown):
            name, ends = "index", [0, len(control.options) - 1]
        else:
            name, ends = "value", [getattr(control, "min", False), getattr(control, "max", True)]
        for value in [*ends, getattr(control, name)]:
            setattr(control, name, value)
            assert not panel.error, f"{control.description} = {value}: {panel.error}"
            moves += 1
    return moves


def refresh(path):
    """Store fresh outputs, without the dead widgets and with smaller pictures."""
    notebook = execute(editions.read(Lesson(path)))
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    for cell in notebook.cells:
        if cell.cell_type == "code":  # a progress bar leaves an empty output behind
            cell.outputs = [output for output in cell.outputs if output.get("data") != {}]
    for output in (output for cell in notebook.cells for output in cell.get("outputs", [])):
        data = output.get("data", {})
        data.pop(WIDGET, None)
        if "image/png" in data:
            image, file = Image.open(BytesIO(base64.b64decode(data["image/png"]))), BytesIO()
            if image.mode != "P":
                image = image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
            image.save(file, "png", optimize=True)
            data["image/png"] = base64.b64encode(file.getvalue()).decode()
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for name in sys.argv[1:]:
        refresh(Path(name))
