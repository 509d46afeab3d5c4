"""A code cell's stored outputs as HTML, with each widget in the form that needs no Python."""

import base64
from collections.abc import Iterable
from io import BytesIO
from typing import Any

from nbformat import NotebookNode
from PIL import Image

from ...widgets.assets import embed
from ...widgets.slider_frames import Frames
from ..exercise_statuses import verdict_in
from ..stored_outputs import frames_in
from .prose import markdown, markdown_in, with_scrolling
from .templating import OUTPUTS


def outputs_html(cell: NotebookNode, python_at: str = "#run") -> str:
    """An explorer links to `python_at`, where the lesson can be run."""
    parts = []
    for output in cell.outputs:
        data = output.get("data", {})
        if output.output_type == "stream":
            parts.append(OUTPUTS.text(output.text))
        elif output.output_type == "error":  # in a cell that is tagged raises-exception
            parts.append(OUTPUTS.text(f"{output.ename}: {output.evalue}"))
        elif data.get("text/plain") == "":
            continue  # a panel's note
        elif verdict_in(output):
            continue  # a reader has written nothing
        elif frames := frames_in(output):
            parts.append(OUTPUTS.sliders(frames))
        elif panel := output.get("metadata", {}).get("qswitch"):
            parts.append(_panel(panel, data, python_at))
        else:
            parts.append(still_html(data))
    return "".join(parts)


def frames_of(cells: Iterable[NotebookNode]) -> list[Frames]:
    """Those of each slider figure in these cells, in order."""
    return [x for cell in cells for x in map(frames_in, cell.get("outputs", [])) if x]


def still_html(data: dict[str, str]) -> str:
    if "image/png" in data:
        size = Image.open(BytesIO(base64.b64decode(data["image/png"]))).size
        address = f"data:image/png;base64,{data['image/png'].strip()}"
        return str(OUTPUTS.picture(data.get("text/plain", "A picture"), address, size))
    if "image/svg+xml" in data:
        return _image("image/svg+xml", base64.b64encode(data["image/svg+xml"].encode()).decode())
    if "image/jpeg" in data:
        return _image("image/jpeg", "".join(data["image/jpeg"].split()))
    if source := markdown_in(data):
        return markdown(source)
    if "text/html" in data:
        return f'<div class="output">{with_scrolling(data["text/html"])}</div>'
    return str(OUTPUTS.text(data.get("text/plain", "")))


def _image(kind: str, encoded: str) -> str:
    return markdown(f"![A picture](data:{kind};base64,{encoded})")


def _panel(panel: dict[str, Any], data: dict[str, str], python_at: str) -> str:
    slot, phase = panel["start"]
    still = still_html(data)
    if not panel["data"]:  # it was too large to store, or cannot work without Python
        return still
    if panel["kind"] == "quiz":
        return embed("quiz", panel["data"], slot, phase, fallback=still)
    view = embed(panel["kind"], panel["data"], slot, phase, **panel["settings"])
    return OUTPUTS.run(view, still, python_at if panel["needs_python"] else "")
