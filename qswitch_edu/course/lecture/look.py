"""The size and the colours of a picture on a slide."""

from typing import Any

from matplotlib.axes import Axes

from ...plots.canvas import AMBER, BLUE, PINK, axes, on_screen

PAIR_COLOURS = BLUE, AMBER, PINK  # of the three labs' pairs


def half(rows: int = 1) -> Any:
    """Axes for half of a slide, one above the other. The slide enlarges them by a third."""
    figure = on_screen()
    figure.set_size_inches(4.3, 4.1)
    return axes(figure=figure) if rows == 1 else figure.subplots(rows)


def blank(ax: Axes, xlim: tuple[float, float], ylim: tuple[float, float]) -> Axes:
    """A sheet to draw on, with no axis."""
    ax.set(xlim=xlim, ylim=ylim)
    ax.set_axis_off()
    return ax
