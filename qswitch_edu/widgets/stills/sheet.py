"""A figure to draw on in pixels, with y pointing down, and the moment that is drawn on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, FancyBboxPatch, PathPatch
from matplotlib.path import Path

from ...narration.scenes import blocks
from ...plots.canvas import Colour, ink, is_dark, mix, offscreen, on_screen, paper
from ..frames import Data

MARGIN = 6
STORED = 840  # pixels across a picture in a notebook
PHASE_NAMES = ("allocate", "links", "swap", "age")
ALLOCATE, LINK, SWAP, AGE = range(4)
POINTS = 0.72  # in a pixel, at 100 dpi
STATES = {  # for a light and a dark background
    "holding": ("#2563C9", "#74ACFF"),
    "held": ("#2563C9", "#74ACFF"),
    "kept": ("#2563C9", "#74ACFF"),
    "borrowed": ("#0B7F4F", "#3ECF8E"),
    "expired": ("#9A6700", "#E8B93F"),
    "failed": ("#CF2A27", "#FF7B72"),
    "served": ("#0B7F4F", "#3ECF8E"),
    "swap-failed": ("#9A6700", "#E8B93F"),
}


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def middle(self) -> tuple[float, float]:
        return self.left + self.width / 2, self.top + self.height / 2


class Cell(NamedTuple):
    """A register, as far as a phase has revealed it."""

    position: int
    request: int
    user: int
    state: str
    lent: bool
    waited: int
    kept: bool


@dataclass(frozen=True)
class Moment:
    """What is known of one lane at one phase of one slot."""

    data: Data
    lane: Data
    slot: int
    phase: int
    follow: int
    weighted: bool = False

    def shows(self, part: str) -> bool:
        return part in self.data["parts"]

    @property
    def alone(self) -> bool:
        return len(self.data["lanes"]) == 1

    def phrase(self, name: str, value: object = "") -> list[str]:
        """The ways to say one of `wording`'s phrases, longest first."""
        return [words.format(value) for words in self.data["phrases"][name]]

    @property
    def where(self) -> str:
        words = [self.data.get("label"), f"slot {self.slot} of {self.data['slots']}"]
        if self.shows("phases"):
            queueing = self.queues and self.phase == AGE
            words.append(f"{'queue' if queueing else PHASE_NAMES[self.phase]} phase")
        return " · ".join(filter(None, words))

    @property
    def sentence(self) -> str:
        return " ".join(self.frame["words"][self.phase]).strip()

    @property
    def rolls(self) -> bool:
        """Whether any of the runs has a draw to show."""
        return any(lane["frames"][0]["lotteries"] for lane in self.data["lanes"])

    @property
    def working(self) -> Data | None:
        return self.frame.get("working") if self.shows("why") else None

    @property
    def reads_in_column(self) -> bool:
        """Whether the working starts from the number that the staircases show."""
        return bool(self.working and self.working["columns"][0][0] == self.lane["measure"])

    @property
    def draw_height(self) -> int:
        """The room for a random draw beside rows. With the working it has a heading."""
        return self.rolls * (56 if self.shows("why") else 32)

    @property
    def header(self) -> int:
        """The height of the headings over the rows."""
        return 40 if self.shows("why") else 18 * self.alone

    @property
    def weights(self) -> list[float] | None:
        return self.frame.get("weights") if self.weighted and self.phase != AGE else None

    @property
    def frame(self) -> Data:
        return self.lane["frames"][self.slot - 1]

    @property
    def time(self) -> int:
        """The row of the lane's ages that is on show."""
        return self.slot if self.phase == AGE else self.slot - 1

    @property
    def ages(self) -> list[int]:
        """Or the backlogs."""
        return (self.phase == AGE and self.frame.get("ages_after")) or self.lane["ages"][self.time]

    @property
    def average(self) -> tuple[str, str]:
        """What it covers, and its value, which follows that of any unchanged run."""
        lane = self.lane
        if not self.data["ahead"]:
            return "so far", lane["average"][self.slot - 1]
        before = f"{lane['unchanged']['overall']} → " if "unchanged" in lane else ""
        return self.phrase("overall", self.data["slots"])[0], before + lane["overall"]

    @property
    def served(self) -> list[int]:
        return self.frame["served"] if self.phase >= SWAP else []

    @property
    def queues(self) -> bool:
        return self.lane["measure"] == "backlog"

    def label(self, request: int) -> str:
        return self.data["labels"][request] + self.star(request)

    def star(self, request: int) -> str:
        return "★" if request in self.lane.get("stars", ()) else ""

    def blocks(self, slot: int) -> list[list[Cell]]:
        """The runs of adjacent registers that belong to one request, in that slot."""
        phase = self.phase if slot == self.slot else SWAP

        def cell(at: int, r: int, user: int, fate: str, lent: int | None, waited: int = 0) -> Cell:
            swapped = phase >= SWAP
            kept = phase >= SWAP and fate == "kept"
            waited += kept and phase == AGE
            if swapped and not kept or phase == LINK and fate in ("failed", "no-job"):
                state = fate
            else:
                state = "held" if waited else "waiting" if phase == ALLOCATE else "holding"
            return Cell(at, r, user, state, swapped and lent is not None, waited, kept)

        return blocks([cell(*row) for row in self.lane["frames"][slot - 1]["registers"]])


def text_width(words: str, size: float = 12, bold: bool = False) -> float:
    """Roughly, in pixels."""
    return sum(0.36 if x in " ,.:/il" else 0.63 for x in words) * size * (1.12 if bold else 1)


def fitting(options: Sequence[str], room: float, size: float = 12, bold: bool = False) -> str:
    """The first of these texts that fits, or ""."""
    return next((words for words in options if text_width(words, size, bold) <= room), "")


class Sheet:
    def __init__(
        self, width: float, height: float, slide: bool = False, diagram: bool = False
    ) -> None:
        """A `slide` gets more width to draw on, or a margin above and below, to make it 16:9.

        A `diagram` is one of pyplot's figures, so a notebook shows it as it does any plot.
        """
        self.width = max(width, height * 16 / 9) if slide else width
        self.height = height
        spare = self.width * 9 / 16 - height if slide else 0
        self.figure = on_screen(layout="none") if diagram else offscreen(layout="none")
        self.figure.set_size_inches(self.width / 100, (height + spare) / 100)
        self.figure.set_dpi(100 * max(1, STORED / self.width))
        down = height + spare / 2, -spare / 2
        self.ax = self.figure.add_axes((0, 0, 1, 1), xlim=(0, self.width), ylim=down)
        self.ax.set_axis_off()
        self.ink = ink()
        self.paper = paper()
        self.soft, self.rule, self.hair, self.wash = (mix(ink(), x) for x in (0.7, 0.3, 0.14, 0.06))
        self._dark = is_dark(self.paper)
        self.marker = "#6B5A10" if self._dark else "#FFE066"  # behind what was changed

    def state(self, name: str) -> Colour:
        return STATES[name][self._dark] if name in STATES else self.soft

    def strong(self, colour: Colour) -> Colour:
        """A policy's colour, with enough contrast to be text."""
        return mix(colour, 0.8, "white" if self._dark else "black")

    def text(
        self, x: float, y: float, words: object, size: float = 12, bold: bool = False, **style: Any
    ) -> None:
        style = {"ha": "center", "va": "center_baseline", "color": self.ink} | style
        weight = "bold" if bold else "normal"
        if words != "":
            size *= POINTS
            self.ax.text(x, y, str(words), size=size, weight=weight, parse_math=False, **style)

    def say(
        self,
        x: float,
        y: float,
        options: Sequence[str],
        room: float,
        size: float = 12,
        bold: bool = False,
        **style: Any,
    ) -> None:
        """The first of these texts that fits. If none does, the last one in smaller type."""
        if options:
            words = fitting(options, room, size, bold) or options[-1]
            size *= min(1, room / (text_width(words, size, bold) or 1))
            self.text(x, y, words, size, bold, **style)

    def tick(self, x: float, y: float, words: object, **style: Any) -> None:
        """A number on an axis."""
        self.text(x, y, words, color=self.soft, gid="tick", **style)

    def heading(self, box: Box, title: str, notes: Sequence[str] = ()) -> None:
        after = text_width(title, 13, bold=True) + 10
        self.text(box.left, box.top + 8, title, 13, bold=True, ha="left")
        room = box.width - after
        self.say(box.left + after, box.top + 8, notes, room, ha="left", color=self.soft)

    def footnote(self, lines: Sequence[str]) -> None:
        for i, line in enumerate(reversed(lines)):
            self.text(MARGIN, self.height - 10 - 16 * i, line, ha="left", color=self.soft)

    def box(self, box: Box, radius: float, fc: Colour, ec: Colour = "none", **style: Any) -> None:
        shape = f"round,pad=0,rounding_size={min(radius, box.width / 2, box.height / 2)}"
        patch = FancyBboxPatch(box[:2], box.width, box.height, shape, fc=fc, ec=ec, **style)
        self.ax.add_artist(patch)

    def disc(self, box: Box, fc: Colour, ec: Colour, **style: Any) -> None:
        self.ax.add_artist(Circle(box.middle, box.width / 2, fc=fc, ec=ec, **style))

    def boxes(self, boxes: Sequence[Box], colours: Colour | Sequence[Colour]) -> None:
        corners = [
            [x[:2], (x.right, x.top), (x.right, x.bottom), (x.left, x.bottom)] for x in boxes
        ]
        self.polygons(corners, colours)

    def polygons(self, corners: Sequence[Any], colours: Colour | Sequence[Colour]) -> None:
        collection = PolyCollection(corners, facecolors=colours, lw=0, snap=False)
        self.ax.add_collection(collection, autolim=False)

    def lines(self, lines: Sequence[Any], colour: Colour, width: float = 1, **style: Any) -> Artist:
        collection = LineCollection(lines, colors=[colour], lw=width * POINTS, zorder=1, **style)
        return self.ax.add_collection(collection, autolim=False)

    def curve(self, points: Sequence[Any], colour: Colour, width: float, **style: Any) -> None:
        """A cubic Bézier curve."""
        path = Path(points, [Path.MOVETO, *[Path.CURVE4] * 3])
        self.ax.add_artist(PathPatch(path, fc="none", ec=colour, lw=width * POINTS, **style))

    def marks(
        self,
        points: Sequence[Any],
        marker: Any,
        colour: Colour,
        size: float,
        edge: float | None = None,
        filled: bool = True,
    ) -> None:
        x, y = ([point[i] for point in points] for i in (0, 1))
        if edge is None:
            edge = 0.26 * size if marker == "x" else 0
        line = Line2D(x, y, ls="", marker=marker, color=colour, ms=size * POINTS, zorder=2)
        line.set(mew=edge * POINTS, mfc=colour if filled else "none")
        self.ax.add_artist(line)
