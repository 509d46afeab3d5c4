"""The figures that plots are drawn on: their look, their alternative text, their bytes."""

from collections.abc import Sequence
from io import BytesIO
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from .labels import fitted

WIDTH, HEIGHT = 8.4, 3.6  # inches; at 100 dpi this fills a notebook on a 1280-pixel screen
INK, GREY, BLUE, GREEN, RED = "#222222", "#777777", "#4477AA", "#117733", "#CC3311"
MARKERS = "os^DvPX*"


class Described(Figure):
    """A figure that hands Jupyter alternative text along with its pixels."""

    @property
    def alt(self) -> str:
        return " ".join(filter(None, (str(ax.get_label()) for ax in self.axes))) or "A plot."

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        return {"text/plain": self.alt}, {"image/png": {"alt": self.alt}}

    def png(self) -> bytes:
        """Small enough to store in a notebook: plots have few colours."""
        canvas, file = FigureCanvasAgg(self), BytesIO()
        canvas.draw()
        image = Image.frombuffer("RGBA", canvas.get_width_height(), bytes(canvas.buffer_rgba()))
        image.convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE).save(file, "png")
        return file.getvalue()


def offscreen(height: float = HEIGHT) -> Described:
    """A figure that pyplot knows nothing of, so it is neither shown twice nor kept alive."""
    return Described(figsize=(WIDTH, height), dpi=100, layout="constrained", facecolor="white")


def axes(panels: int = 1, height: float = HEIGHT, figure: Figure | None = None) -> Any:
    """New axes in the course's style: one, or a row of `panels`."""
    if figure is None:
        from matplotlib import pyplot

        figure = pyplot.figure(FigureClass=Described, figsize=(WIDTH, height), layout="constrained")
    row = figure.subplots(1, panels, squeeze=False)[0]
    for ax in row:
        ax.spines[["top", "right"]].set_visible(False)
        ax.tick_params(labelsize=11)
        ax.xaxis.label.set_fontsize(12)
        ax.yaxis.label.set_fontsize(12)
    return row[0] if panels == 1 else row


def describe(ax: Axes, alt: str, **labels: Any) -> Axes:
    """Give a plot its alternative text, and anything that `ax.set` takes."""
    ax.set(label=alt, **labels)
    return ax


def legend(ax: Axes, handles: Sequence[Artist | Any], labels: Sequence[str], **place: Any) -> None:
    """A legend, by default beside the plot, whose labels appear as typed: `$` and `_` included."""
    place = place or {"loc": "upper left", "bbox_to_anchor": (1, 1)}
    box = ax.legend(handles, ["?"] * len(labels), frameon=False, fontsize=11, **place)
    for text, label in zip(box.get_texts(), labels, strict=True):
        text.set(text=fitted(label), parse_math=False)
