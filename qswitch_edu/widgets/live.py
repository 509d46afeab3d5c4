"""Sliders that redraw a matplotlib figure."""

from collections.abc import Callable
from typing import Any

import ipywidgets

from ..plots.canvas import HEIGHT, axes, offscreen
from .assets import pack
from .panel import Bundle, Panel, View, explanation, picture, row

Draw = Callable[..., str]


class Live(Panel):
    latest: Bundle

    def __init__(
        self, draw: Draw, panels: int, height: float, inputs: dict[str, ipywidgets.ValueWidget]
    ) -> None:
        self._draw, self._panels, self._height, self.inputs = draw, panels, height, inputs
        super().__init__(View(kind="picture", data=self._render()), row(*inputs.values()))
        for control in inputs.values():
            control.observe(self._refresh, "value")

    def still(self) -> Bundle:
        return self.latest

    def _render(self) -> str:
        figure = offscreen(self._height)
        values = {name: control.value for name, control in self.inputs.items()}
        self.caption = str(self._draw(axes(self._panels, figure=figure), **values) or "A plot.")
        self.latest = picture(figure, self.caption)
        figure.clear()  # frees the pixels now, rather than at the next garbage collection
        return pack({"png": self.latest[0]["image/png"], "caption": self.caption})

    def _refresh(self, _: Any) -> None:
        try:
            self.view.data, self.view.error = self._render(), ""
        except (Exception, KeyboardInterrupt) as error:  # `draw` may be a learner's
            self.view.error = explanation(error)


def live(
    draw: Draw, panels: int = 1, height: float = HEIGHT, **controls: ipywidgets.ValueWidget
) -> Live:
    """Call `draw(ax, **values)` whenever a control moves. It returns a sentence on what it drew."""
    return Live(draw, panels, height, controls)


def slider(
    label: str, value: float, low: float, high: float, step: float = 1, width: str = "270px"
) -> ipywidgets.IntSlider | ipywidgets.FloatSlider:
    """A slider that reports when it is let go. It has whole numbers if `step` is one."""
    kind = ipywidgets.IntSlider if isinstance(step, int) else ipywidgets.FloatSlider
    return kind(
        value,
        min=low,
        max=high,
        step=step,
        description=label,
        continuous_update=False,
        style={"description_width": "initial"},
        layout={"width": width},
    )
