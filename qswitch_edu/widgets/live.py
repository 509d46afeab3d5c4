"""Sliders that redraw a matplotlib figure as they are dragged.

ipywidgets keeps one value of each control on its way to the kernel, and holds back only the newest.
So nothing queues up behind a slow figure.
"""

import json
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import ipywidgets
from IPython import get_ipython

from ..plots.palette import HEIGHT
from .panel import Bundle, Panel, picture
from .view import View

Draw = Callable[..., str]

REMEMBERED = 120  # pictures, of about 25 kB each


class Live(Panel):
    def __init__(
        self,
        draw: Draw,
        panels: int,
        height: float,
        inputs: dict[str, ipywidgets.ValueWidget],
        keep_axes: bool = False,
    ) -> None:
        from ..plots.easel import Easel

        self.inputs = inputs
        self.draw = draw
        self.easel = self.usual_easel = Easel(panels, height, keep_axes)
        self.remembered = lru_cache(REMEMBERED)(self._render)
        super().__init__(View(kind="picture", data=self._current()), list(inputs.values()))
        self.view.observe(self._fit, "narrow")
        for control in inputs.values():
            self.watch(control, self._refresh)

    @property
    def caption(self) -> str:
        return json.loads(self.view.data)["caption"]

    def still(self) -> Bundle:
        return picture(json.loads(self.view.data)["png"], self.caption, self.easel.dark)

    def for_a_page(self) -> str:
        """Nothing: the site draws a picture for each position of the controls."""
        return ""

    def _current(self) -> str:
        values = tuple(control.value for control in self.inputs.values())
        # `draw` may read what a cell can change, so running a cell ends what is remembered.
        cells_run = getattr(get_ipython(), "execution_count", 0)
        plain = all(isinstance(value, int | float | str) for value in values)
        return (self.remembered if plain else self._render)(cells_run, values)

    def _render(self, cells_run: int, values: tuple[Any, ...]) -> str:
        return self.frame(values)

    def frame(self, values: tuple[Any, ...]) -> str:
        """The picture and its caption, as JSON, with a value for each of `inputs`."""
        named = dict(zip(self.inputs, values, strict=True))
        caption = str(self.draw(self.easel.blank_axes(), **named) or "A plot.")
        return json.dumps({"png": self.easel.png(), "caption": caption, "dark": self.easel.dark})

    def _fit(self, _: Any) -> None:
        narrow = self.view.narrow
        self.easel = self.usual_easel.for_a_page(narrow) if narrow else self.usual_easel
        self.remembered.cache_clear()
        self._refresh(None)

    def _refresh(self, _: Any) -> None:
        with self.showing_errors():
            self.view.data = self._current()


def live(draw: Draw, **controls: ipywidgets.ValueWidget) -> Live:
    """Call `draw(ax, **values)` whenever a control moves. It returns a sentence on what it drew.

    The controls stay yours: closing the figure leaves them open.

    Parameters
    ----------
    draw : a function of the axes, and of each control's value by its name.
    controls : sliders, menus or tick boxes, each under the name that `draw` gives its value.

    >>> def draw(ax, p):
    ...     ax.bar([2, 3], [p**2, p**3])
    ...     return f"A pair has v = {p**2:.2f}."
    >>> qs.widgets.live(draw, p=qs.widgets.slider("p", 0.9, 0.1, 1, 0.01)).caption
    'A pair has v = 0.81.'
    """
    return Live(draw, 1, HEIGHT, controls)


def lesson_figure(
    draw: Draw, panels: int = 1, height: float = HEIGHT, **controls: ipywidgets.ValueWidget
) -> Live:
    """`live` for the course's figures. It closes its controls, and keeps its axes (see Easel)."""
    figure = Live(draw, panels, height, controls, keep_axes=True)
    for control in controls.values():
        figure.own(control)
    return figure


def slider(
    label: str, value: float, low: float, high: float, step: float = 1, width: str = "270px"
) -> ipywidgets.IntSlider | ipywidgets.FloatSlider:
    """A slider that reports as it is dragged.

    Parameters
    ----------
    label : the words beside it.
    value : where it starts.
    low : its least value.
    high : its greatest value.
    step : the gap between its values. An int makes them whole numbers.
    width : its width on the page, as a CSS length.

    >>> qs.widgets.slider("p", 0.9, low=0.1, high=1, step=0.01).value
    0.9
    """
    kind = ipywidgets.IntSlider if isinstance(step, int) else ipywidgets.FloatSlider
    return kind(
        value,
        min=low,
        max=high,
        step=step,
        description=label,
        style={"description_width": "initial"},
        layout={"width": width},
    )
