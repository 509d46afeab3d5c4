"""The pictures of a slider figure, drawn ahead of time for a page that has no Python.

The kernel that made the figure draws them, so they show just what the notebook would.
"""

import base64
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from io import BytesIO
from itertools import product
from math import prod
from typing import Any

import ipywidgets
import numpy as np
from IPython.display import display
from PIL import Image

from .live import Live

MAX_FRAMES = 200  # of one figure; each takes 5 to 20 kB
RANGES = (
    ipywidgets.IntSlider,
    ipywidgets.FloatSlider,
    ipywidgets.BoundedIntText,
    ipywidgets.BoundedFloatText,
)

Coarser = float | list[float] | None  # a step, or the values themselves
Position = tuple[str, Any]  # of a control: its text, and its value


@dataclass(frozen=True)
class Control:
    label: str
    texts: list[str]
    numbers: list[float]  # the same positions as numbers. It is empty for a menu
    start: int


@dataclass(frozen=True)
class Frames:
    """A caption and an image's address for each position. The last control changes fastest."""

    controls: list[Control]
    pictures: list[tuple[str, str]]
    size: tuple[int, int]

    @classmethod
    def from_json(cls, sent: Mapping[str, Any]) -> "Frames":
        return cls([Control(**x) for x in sent["controls"]], sent["pictures"], sent["size"])

    @property
    def first(self) -> tuple[str, str]:
        """What the lesson's own figure starts with."""
        shape = [len(control.texts) for control in self.controls]
        return self.pictures[np.ravel_multi_index([x.start for x in self.controls], shape)]


def send(model_id: str, coarser: dict[str, Coarser], wide: bool) -> None:
    """Display the frames of this figure as JSON, for the program that is running the notebook."""
    figure = ipywidgets.widget_serialization["from_json"](f"IPY_MODEL_{model_id}", None)
    display({"application/json": asdict(frames_of(figure, coarser, wide))}, raw=True)


def frames_of(figure: Live, coarser: dict[str, Coarser], wide: bool) -> Frames:
    """Unless `wide`, they are narrower than in Jupyter, so that a phone shows all of one."""
    positions = grid(figure, coarser)
    figure.easel = figure.easel.for_a_page(narrow=not wide)
    pictures = []
    for chosen in product(*positions.values()):
        shown = json.loads(figure.frame(tuple(value for _, value in chosen)))
        image = Image.open(BytesIO(base64.b64decode(shown["png"])))
        pictures.append((shown["caption"], _address(image)))
    controls = [_control(figure.inputs[name], own) for name, own in positions.items()]
    return Frames(controls, pictures, image.size)


def grid(figure: Live, coarser: dict[str, Coarser]) -> dict[str, list[Position]]:
    """The positions to draw. The finest control loses every other one until the pictures fit."""
    positions = {name: _positions(x, coarser.get(name)) for name, x in figure.inputs.items()}
    while prod(map(len, positions.values())) > MAX_FRAMES:
        finest = max(positions, key=lambda name: len(positions[name]))
        start = _start(figure.inputs[finest], positions[finest])
        own = positions[finest]
        ends = (0, len(own) - 1) if len(own) > 4 else ()
        positions[finest] = [x for i, x in enumerate(own) if i % 2 == start % 2 or i in ends]
    return positions


def _positions(widget: Any, coarser: Coarser) -> list[Position]:
    """A control of any other kind, such as a box for text, stays as it is."""
    if isinstance(widget, RANGES):
        numbers = _numbers(widget, coarser)
        texts = [*map(_text, numbers)]
        if len(set(texts)) < len(texts):
            texts = [f"{number:g}" for number in numbers]
        return list(zip(texts, numbers, strict=True))
    if isinstance(widget.value, bool) and not hasattr(widget, "options"):
        return [("no", False), ("yes", True)]
    if isinstance(getattr(widget, "index", None), int):  # a choice of one option
        options = widget.options
        if isinstance(options, Mapping):
            options = options.items()
        elif not all(isinstance(x, list | tuple) and len(x) == 2 for x in options):
            options = zip(options, options, strict=True)
        return [(_text(label), value) for label, value in options]
    return [(_text(widget.value), widget.value)]


def _numbers(widget: Any, coarser: Coarser) -> list[float]:
    """They always include the value that the control starts at. A step also reaches both ends."""
    start = widget.value
    if not isinstance(coarser, list):
        step = coarser or widget.step or (widget.max - widget.min) / MAX_FRAMES
        below, above = (int(gap / step + 1e-9) for gap in (start - widget.min, widget.max - start))
        coarser = [round(start + n * step, 9) for n in range(-below, above + 1) if n]
        coarser += [widget.min, widget.max]
    return sorted({start, *map(type(start), coarser)})


def _control(widget: Any, positions: list[Position]) -> Control:
    numbers = [value for _, value in positions] if isinstance(widget, RANGES) else []
    texts = [text for text, _ in positions]
    return Control(widget.description, texts, numbers, _start(widget, positions))


def _start(widget: Any, positions: list[Position]) -> int:
    return [value for _, value in positions].index(widget.value)


def _text(value: Any) -> str:
    return f"{value:.2f}" if isinstance(value, float) else str(value)


def _address(image: Image.Image) -> str:
    """With 256 colours a picture is a third smaller. Its paper must stay as white as the page."""
    image = image.quantize(256, Image.Quantize.FASTOCTREE)
    file = BytesIO()
    image.putpalette([255 if level > 250 else level for level in image.getpalette() or ()])
    image.save(file, "webp", lossless=True, method=1, quality=20)
    return f"data:image/webp;base64,{base64.b64encode(file.getvalue()).decode()}"
