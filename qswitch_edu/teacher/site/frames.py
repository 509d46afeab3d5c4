"""The pictures of a slider figure, drawn ahead of time for each position of its controls.

A cell's metadata may give a coarser grid, as {"site_grid": {control: step or list of values}}.
The pictures are narrower than in Jupyter, so that a phone shows all of one while it changes.
"""

import ast
import base64
import json
from collections.abc import Callable, Iterator
from contextlib import chdir, contextmanager, redirect_stdout
from dataclasses import dataclass
from io import BytesIO, StringIO
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from nbformat import NotebookNode
from PIL import Image

from ...course.code import statements_in
from ...widgets.live import Live
from ..slicing import needed_for
from .contents import kind_of

MAX_FRAMES = 200  # of one figure; each takes 5 to 20 kB


@dataclass(frozen=True)
class Control:
    label: str
    values: list[Any]
    start: int  # a position in `values`
    menu: bool

    @property
    def texts(self) -> list[str]:
        return [f"{x:.2f}" if isinstance(x, float) else str(x) for x in self.values]


@dataclass(frozen=True)
class Figure:
    live: Live
    controls: dict[str, Control]

    @property
    def count(self) -> int:
        return prod(len(control.values) for control in self.controls.values())


@dataclass(frozen=True)
class Frames:
    """A caption and an image's address for each position. The last control changes fastest."""

    controls: list[Control]
    pictures: list[tuple[str, str]]
    size: tuple[int, int]

    @property
    def first(self) -> tuple[str, str]:
        """What the lesson's own figure starts with."""
        shape = [len(control.values) for control in self.controls]
        return self.pictures[np.ravel_multi_index([c.start for c in self.controls], shape)]


def figures_in(notebook: NotebookNode, folder: Path) -> dict[int, Figure]:
    """A lesson's slider figures, by the position of their cell. This runs the lesson's code.

    The exercises are blank, so `working` supplies the course's solutions.
    """
    figures = {}
    statements = list[ast.stmt]()
    for position, cell in enumerate(notebook.cells):
        if cell.cell_type != "code":
            continue
        statements += statements_in(cell.source)
        if "picture" in map(kind_of, cell.outputs):
            with _plain_and_quiet(), chdir(folder):
                live = _value_of_last(statements)
            figures[position] = Figure(live, grid(live, cell.metadata.get("site_grid", {})))
    return figures


def grid(live: Live, coarser: dict[str, Any]) -> dict[str, Control]:
    """The values to draw. The finest slider loses every other value until the pictures fit."""
    values = {name: _values(widget, coarser.get(name)) for name, widget in live.inputs.items()}
    while prod(map(len, values.values())) > MAX_FRAMES:
        finest = max(values, key=lambda name: len(values[name]))
        start = values[finest].index(live.inputs[finest].value)
        values[finest] = values[finest][start % 2 :: 2]
    return {
        name: Control(x.description, values[name], values[name].index(x.value), _is_menu(x))
        for name, x in live.inputs.items()
    }


def render(figure: Figure, drawn: Callable[[], Any], wide: bool = False) -> Frames:
    live = figure.live
    pictures = []
    live.easel = live.easel.for_a_page(narrow=not wide)
    with _plain_and_quiet():
        for values in product(*(control.values for control in figure.controls.values())):
            shown = json.loads(live.frame(values))
            image = Image.open(BytesIO(base64.b64decode(shown["png"])))
            pictures.append((shown["caption"], _address(image)))
            drawn()
    live.close()
    return Frames(list(figure.controls.values()), pictures, image.size)


def _address(image: Image.Image) -> str:
    """With 256 colours a picture is a third smaller. Its paper must stay as white as the page."""
    image = image.quantize(256, Image.Quantize.FASTOCTREE)
    file = BytesIO()
    image.putpalette([255 if level > 250 else level for level in image.getpalette() or ()])
    image.save(file, "webp", lossless=True, method=1, quality=20)
    return f"data:image/webp;base64,{base64.b64encode(file.getvalue()).decode()}"


def _is_menu(widget: Any) -> bool:
    return hasattr(widget, "options")


def _values(widget: Any, coarser: float | list[float] | None) -> list[Any]:
    """They always include the value that the control starts at. A step also reaches both ends."""
    start = widget.value
    if _is_menu(widget):
        return list(widget.options)
    if not isinstance(coarser, list):
        step = coarser or widget.step
        below, above = (int(gap / step + 1e-9) for gap in (start - widget.min, widget.max - start))
        coarser = [round(start + n * step, 9) for n in range(-below, above + 1) if n]
        coarser += [widget.min, widget.max]
    return sorted({start, *map(type(start), coarser)})


def _value_of_last(statements: list[ast.stmt]) -> Any:
    *earlier, last = needed_for(statements[-1:], statements)
    names: dict[str, Any] = {}
    exec(compile(ast.Module(earlier, []), "<lesson>", "exec"), names)
    return eval(ast.unparse(last), names)


@contextmanager
def _plain_and_quiet() -> Iterator[None]:
    """The frames must look like the stored pictures, whatever the user's matplotlib settings."""
    with matplotlib.style.context("default"), redirect_stdout(StringIO()):
        yield
