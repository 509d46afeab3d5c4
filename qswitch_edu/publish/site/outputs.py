"""A code cell's stored outputs as HTML, with each widget in the form that needs no Python."""

import base64
import json
import re
from html import escape
from io import BytesIO
from typing import Any

from nbformat import NotebookNode
from PIL import Image

from ...widgets.assets import embed
from ...widgets.panel import STILL
from .frames import Control, Frames
from .prose import scrolling, with_scrolling

FIT = '<button class="fit" type="button" aria-pressed="false">Fit to screen</button>'
NEEDS_PYTHON = (
    'This run steps and plays. To change its policy, memory or luck, <a href="#run">run the '
    "lesson</a>."
)


def outputs_html(cell: NotebookNode, frames: Frames | None = None) -> str:
    """`frames` are those of the cell's slider figure, if it has one."""
    parts = []
    for output in cell.outputs:
        data, metadata = output.get("data", {}), output.get("metadata", {})
        if output.output_type == "stream":
            parts.append(_text(output.text))
        elif data.get("text/html") == STILL or data.get("text/plain") == "":
            continue  # a panel's other parts
        elif "verdict" in metadata.get("text/html", {}):
            if blank := re.match(r"Your (\w+) is not written yet", data["text/plain"]):
                parts.append(_note(f"The course’s <code>{blank[1]}</code> stands in for yours."))
        elif panel := metadata.get("qswitch"):
            parts.append(_sliders(frames) if frames else _panel(panel, data))
        else:
            parts.append(_still(data))
    return "".join(parts)


def pictures_script(frames: list[Frames]) -> str:
    """The pictures of a page's slider figures. It goes last, so that the text comes first."""
    text = json.dumps([figure.pictures for figure in frames]).replace("<", "\\u003c")
    return f'<script type="application/json" id="pictures">{text}</script>'


def with_still(view: str, data: dict[str, str]) -> str:
    """A stepper or a game keeps its picture, for paper and for a browser with no scripts."""
    return f'<div class="run">{view}<div class="still">{_still(data)}</div></div>'


def _text(text: str) -> str:
    return f'<div class="output">{scrolling(f"<pre>{escape(text)}</pre>", "pre")}</div>'


def _note(html: str, kind: str = "") -> str:
    return f'<p class="note {kind}">{html}</p>'


def _still(data: dict[str, str]) -> str:
    if "image/png" in data:
        size = Image.open(BytesIO(base64.b64decode(data["image/png"]))).size
        address = f"data:image/png;base64,{data['image/png'].strip()}"
        picture = scrolling(_image(data["text/plain"], address, size), "picture")
        return f"<figure>{picture}{FIT}</figure>"
    if "text/html" in data:
        return f'<div class="output">{with_scrolling(data["text/html"])}</div>'
    return _text(data["text/plain"])


def _image(alt: str, address: str, size: tuple[int, int]) -> str:
    width, height = size
    return (
        f'<img class="qs-light" alt="{escape(alt)}" width="{width}" height="{height}" '
        f'style="--width:{width}px" src="{address}">'
    )


def _panel(panel: dict[str, Any], data: dict[str, str]) -> str:
    if not panel["data"]:  # too large to have been stored
        return _still(data)
    slot, phase = panel["start"]
    if panel["kind"] == "quiz":
        return embed("quiz", panel["data"], slot, phase, fallback=_still(data))
    html = with_still(embed(panel["kind"], panel["data"], slot, phase, **panel["settings"]), data)
    if panel["needs_python"]:
        html += _note(NEEDS_PYTHON, "on-screen")
    return html


def _sliders(frames: Frames) -> str:
    caption, address = frames.first
    return (
        f'<figure class="sliders"><div class="controls">{"".join(map(_control, frames.controls))}'
        f"</div>{_image(caption, address, frames.size)}"
        f'<figcaption aria-live="polite">{escape(caption)}</figcaption></figure>'
    )


def _control(control: Control) -> str:
    """Its value is a position in the list of values, which need not be evenly spaced."""
    texts = [f"{x:.2f}" if isinstance(x, float) else str(x) for x in control.values]
    now, label = escape(texts[control.start]), escape(control.label)
    common = f'data-values="{escape(json.dumps(texts))}" aria-label="{label}" autocomplete="off"'
    if control.menu:
        options = (
            f'<option value="{i}"{" selected" * (i == control.start)}>{escape(text)}</option>'
            for i, text in enumerate(texts)
        )
        field = f"<select {common}>{''.join(options)}</select>"
    else:
        field = (
            f'<input type="range" max="{len(texts) - 1}" value="{control.start}" {common} '
            f'aria-valuetext="{now}">'
        )
    return f'<label>{label}{field}<b class="value">{now}</b></label>'
