"""Redrawing one figure quickly, for a slider.

Most of a figure's time goes on its backdrop: making the axes, laying them out, and drawing their
ticks, labels and legends. An easel keeps each backdrop as pixels, and draws only the data over it.
"""

import base64
from collections.abc import Hashable, Sequence
from io import BytesIO
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.layout_engine import ConstrainedLayoutEngine
from numpy.typing import ArrayLike
from PIL import Image

from .canvas import axes, legend, offscreen
from .palette import WIDTH

BACKDROPS = 8  # kept at a time, of about 1 MB each
PAD = 0.1  # inches; room for a tick label at the very end of an axis
NARROW, PAGE_DPI = 5.4, 140  # inches; on a phone 390 pixels wide, its labels are 11 pixels high
EXTRA_HEIGHT = 0.3  # inches that a narrow figure gains in height, since its legend needs more rows


class Easel:
    """Without `keep_axes`, every picture is a new figure, and a drawing may do as it likes.

    With it, only what was plotted is wiped between pictures. A drawing must then set the same
    properties of the axes every time, add no axes, and make its legend with `keep_legend`.
    """

    def __init__(self, panels: int, height: float, keep_axes: bool, **size: Any) -> None:
        self._panels = panels
        self._height = height
        self._keep_axes = keep_axes
        self._size = size
        self._axes: Any = None
        self._backdrops: dict[Hashable, Any] = {}
        self._layouts: dict[Hashable, list[Any]] = {}

    @property
    def dark(self) -> bool:
        return self.figure.dark

    def for_a_page(self, narrow: bool) -> "Easel":
        """An easel for the same drawing, with sharper pictures: for a phone, or for a slide."""
        inches = (NARROW, self._height + EXTRA_HEIGHT) if narrow else (WIDTH, self._height)
        return Easel(self._panels, self._height, self._keep_axes, size_inches=inches, dpi=PAGE_DPI)

    def blank_axes(self) -> Any:
        if self._axes is None or not self._keep_axes:
            self.figure = offscreen(self._height, "none" if self._keep_axes else "constrained")
            self._canvas = FigureCanvasAgg(self.figure)
            self._axes = axes(self._panels, figure=self.figure)
            self.figure.set(**self._size)
            for ax in self.figure.axes:
                ax.locator_params(axis="y", nbins=6)  # or a new layout could change the ticks
        for ax in self.figure.axes:
            for artist in _plotted(ax):
                artist.remove()
            ax.containers.clear()
            ax.relim()
            ax.autoscale()
        return self._axes

    def png(self) -> str:
        """The picture, in base64."""
        if self._keep_axes:
            self._draw_backdrop()
            for ax in self.figure.axes:
                for artist in sorted(_plotted(ax), key=Artist.get_zorder):
                    ax.draw_artist(artist)
        else:
            self._canvas.draw()
        file = BytesIO()
        image = Image.fromarray(np.asarray(self._canvas.buffer_rgba())).convert("RGB")
        image.save(file, "png", compress_level=1)
        return base64.b64encode(file.getvalue()).decode()

    def _draw_backdrop(self) -> None:
        words = tuple(map(_words, self.figure.axes))
        turns = tuple(ax.xaxis.majorTicks[0].label1.get_rotation() for ax in self.figure.axes)
        self._lay_out((turns, *(_room(texts) for panel in words for texts in panel)))
        look = words, tuple((ax.get_xlim(), ax.get_ylim()) for ax in self.figure.axes)
        if look in self._backdrops:
            self._canvas.restore_region(self._backdrops[look])
            return
        for ax in self.figure.axes:
            for artist in _plotted(ax):
                artist.set_animated(True)  # which leaves it out of a plain draw
        self._canvas.draw()
        self._backdrops[look] = self._canvas.copy_from_bbox(self.figure.bbox)
        if len(self._backdrops) > BACKDROPS:
            del self._backdrops[next(iter(self._backdrops))]

    def _lay_out(self, room: Hashable) -> None:
        """Labels that need the same room share one layout, so the axes hold still in a drag."""
        if room not in self._layouts:
            ConstrainedLayoutEngine(h_pad=PAD, w_pad=PAD).execute(self.figure)
            self._layouts[room] = [ax.get_position() for ax in self.figure.axes]
        for ax, position in zip(self.figure.axes, self._layouts[room], strict=True):
            ax.set_position(position)
            ax.set_in_layout(True)  # which setting a position turns off


def round_up(value: float) -> float:
    """A round number for the end of an axis, so that the axis seldom changes during a drag."""
    unit = 10.0 ** np.floor(np.log10(value))
    return float(next(n * unit for n in (1, 1.5, 2, 3, 4, 6, 8, 10) if n * unit >= value))


def is_narrow(ax: Axes) -> bool:
    return ax.figure.bbox.width / ax.figure.dpi < WIDTH - PAD


def keep_legend(ax: Axes, handles: Sequence[Any], labels: Sequence[str]) -> None:
    """`legend`, unless the axes still have one with these labels from an earlier picture."""
    if _legend_words(ax) != tuple(labels):
        legend(ax, handles, labels)


def bars(ax: Axes, x: ArrayLike, height: ArrayLike, colour: Any, bottom: ArrayLike = 0) -> Artist:
    """`ax.bar` as one artist, which is several times as quick when the bars are many."""
    middle, low, high = np.broadcast_arrays(x, bottom, np.add(bottom, height))
    left = middle - 0.4
    right = middle + 0.4
    corners = np.transpose([[left, left, right, right], [low, high, high, low]])
    collection = PolyCollection(list(corners), facecolors=colour, lw=0)
    collection.sticky_edges.y.append(0)
    ax.add_collection(collection)
    ax.autoscale_view()
    return collection


def _plotted(ax: Axes) -> list[Artist]:
    return [*ax.collections, *ax.patches, *ax.lines, *ax.texts]


def _legend_words(ax: Axes) -> tuple[str, ...]:
    box = ax.get_legend()
    return tuple(text.get_text() for text in box.get_texts()) if box else ()


def _words(ax: Axes) -> tuple[tuple[str, ...], ...]:
    """All the text of one panel's backdrop."""
    ticks = []
    for axis in ax.xaxis, ax.yaxis:
        places = list(axis.get_majorticklocs())
        low, high = sorted(axis.get_view_interval())
        labels = zip(places, axis.get_major_formatter().format_ticks(places), strict=True)
        ticks.append(tuple(label for place, label in labels if low <= place <= high))
    return *ticks, (ax.get_xlabel(),), (ax.get_ylabel(),), _legend_words(ax)


def _room(texts: Sequence[str]) -> tuple[int, int]:
    """The longest of these texts, in characters and in lines."""
    return max(map(len, texts), default=0), max((text.count("\n") for text in texts), default=0)
