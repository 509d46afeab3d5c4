"""The figures that plots are drawn on: their look, their alternative text, their bytes.

Colours and sizes of type follow the user's matplotlib settings.
"""

from collections.abc import Sequence
from io import BytesIO
from math import ceil
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from PIL import Image

from .labels import fitted, type_size
from .palette import HEIGHT, WIDTH

Colour = Any  # anything that matplotlib takes as one

GREY = "#777777"
BLUE = "#4477AA"
AMBER = "#9A6700"
GREEN = "#228844"
PINK = "#B81D62"
RED = "#CC3311"
MARKERS = "os^DvPX*"


def ink() -> Colour:
    return matplotlib.rcParams["text.color"]


def paper() -> Colour:
    colour = matplotlib.rcParams["figure.facecolor"]
    return ("white" if is_dark(ink()) else "black") if _is_clear(colour) else colour


def mix(colour: Colour, share: float, other: Colour = None) -> str:
    """This share of `colour`, and the rest of `other`, which is the paper unless given."""
    one = np.array(to_rgb(colour))
    two = np.array(to_rgb(other or paper()))
    return to_hex(tuple(share * one + (1 - share) * two))


def is_dark(colour: Colour) -> bool:
    return sum(to_rgb(colour)) < 1.5


def _is_clear(colour: Colour) -> bool:
    return matplotlib.colors.to_rgba(colour)[3] == 0


class Described(Figure):
    """A figure that hands Jupyter alternative text along with its pixels."""

    @property
    def alt(self) -> str:
        return " ".join(filter(None, (str(ax.get_label()) for ax in self.axes))) or "A plot."

    @property
    def dark(self) -> bool:
        return is_dark(self.get_facecolor())

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        light = {} if self.dark else {"needs_background": "light"}  # still.css
        return {"text/plain": self.alt}, {"image/png": {"alt": self.alt}, **light}

    def palette_image(self) -> Image.Image:
        """Small enough to store in a notebook: plots have few colours."""
        canvas = FigureCanvasAgg(self)
        canvas.draw()
        image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        return image.quantize(256, Image.Quantize.MAXCOVERAGE)

    def png(self) -> bytes:
        file = BytesIO()
        self.palette_image().save(file, "png")
        return file.getvalue()

    def export(self, kind: str, title: str) -> bytes:
        """A png, svg or pdf file, for a slide or a report."""
        file = BytesIO()
        self.savefig(file, format=kind, dpi=200, metadata={"Title": title})
        return file.getvalue()


def offscreen(height: float = HEIGHT, layout: Any = "constrained") -> Described:
    """A figure that pyplot knows nothing of, so it is neither shown twice nor kept alive."""
    return Described(figsize=(WIDTH, height), dpi=100, layout=layout, facecolor=paper())


def on_screen(height: float = HEIGHT, layout: Any = "constrained") -> Any:
    from matplotlib import pyplot

    return pyplot.figure(FigureClass=Described, figsize=(WIDTH, height), layout=layout)


def axes(panels: int = 1, height: float = HEIGHT, figure: Figure | None = None) -> Any:
    """New axes in the course's style: one, or a row of them.

    Parameters
    ----------
    panels : how many axes, side by side.
    height : the figure's height, in inches.
    figure : the figure to put them in. By default, a new one.

    >>> left, right = qs.plots.axes(panels=2)
    """
    row = (figure or on_screen(height)).subplots(1, panels, squeeze=False)[0]
    for ax in row:
        ax.spines[["top", "right"]].set_visible(False)
        set_type_sizes(ax)
    return row[0] if panels == 1 else row


def set_type_sizes(ax: Axes) -> None:
    ax.tick_params("x", labelsize=type_size("xtick.labelsize", 1.1))
    ax.tick_params("y", labelsize=type_size("ytick.labelsize", 1.1))
    for axis in ax.xaxis, ax.yaxis:
        axis.label.set_fontsize(type_size("axes.labelsize", 1.2))


def right_axis(ax: Axes, label: str) -> Axes:
    """A second y axis, in the same type as the first."""
    right = ax.twinx()
    right.set_ylabel(label, size=ax.yaxis.label.get_fontsize())
    right.tick_params(labelsize=_tick_size(ax))
    right.spines["top"].set_visible(False)
    return right


def _tick_size(ax: Axes) -> Any:
    return ax.yaxis.majorTicks[0].label1.get_fontsize()


def describe(ax: Axes, alt: str, **labels: Any) -> Axes:
    """Give a plot its alternative text, and its labels.

    Parameters
    ----------
    ax : the plot's axes.
    alt : a sentence or two for a reader who cannot see it.
    labels : anything that `ax.set` takes, such as `xlabel`.

    >>> ax = qs.plots.describe(qs.plots.axes(), "An empty plot.", xlabel="slot")
    """
    ax.set(label=alt, **labels)
    return ax


def legend(ax: Axes, handles: Sequence[Artist | Any], labels: Sequence[str]) -> None:
    """A legend whose labels appear as typed, `$` and `_` included.

    It goes above the plot, in as few rows as fit. It starts at the left, as a phone's screen does.
    """
    shapes = {ceil(len(labels) / rows) for rows in range(1, len(labels) + 1)}
    for columns in sorted(shapes, reverse=True):
        box = _legend_box(ax, handles, labels, columns)
        if box.get_window_extent().width <= ax.bbox.width:
            break
    # A "1e7" would lie under the legend, so it goes over the tick labels.
    ax.yaxis.get_offset_text().set(ha="right", x=-0.015)
    ax.yaxis.OFFSETTEXTPAD = 8


def _legend_box(ax: Axes, handles: Sequence[Any], labels: Sequence[str], columns: int) -> Legend:
    chosen_size = matplotlib.rcParams["legend.fontsize"]
    box = ax.legend(
        handles,
        ["?"] * len(labels),
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=columns,
        borderaxespad=0,
        borderpad=0.2,
        columnspacing=1,
        handlelength=1.5,
        handletextpad=0.4,
        labelspacing=0.3,
        frameon=False,
        fontsize=_tick_size(ax) if chosen_size == "medium" else chosen_size,
    )
    for text, label in zip(box.get_texts(), labels, strict=True):
        text.set(text=fitted(label), parse_math=False)
    return box
