"""The stepper: recorded runs, slot by slot. The data is sent once, so stepping needs no kernel."""

from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from textwrap import fill

import ipywidgets

from .. import plots
from ..files import write_new
from ..inputs import whole
from ..plots.canvas import offscreen
from ..simulation import Trace
from ..simulation.traces import as_traces
from ..tables import as_html, in_words
from .assets import embed, pack, page
from .frames import run_data, titles
from .panel import Bundle, Panel, View, picture

PHASES = ("allocate", "link", "swap", "age")
MAX_TRACES = 6
MAX_AGES = 1_500_000  # slots x requests x traces: packed, that stays under 10 MB a message
MAX_SLOTS = 10_000


class Stepper(Panel):
    """`slot` counts from 1, and `phase` is one of allocate, link, swap and age."""

    def __init__(self, traces: Sequence[Trace], *controls: ipywidgets.Widget) -> None:
        view = View(kind="stepper", data=_packed(traces))
        self.traces, slots = list(traces), traces[0].slots
        play = ipywidgets.Play(1, min=1, max=slots, interval=900, show_repeat=False)
        self.slider = ipywidgets.IntSlider(1, 1, slots, description="slot", layout={"flex": "1"})
        self.slider.style.description_width = "initial"
        self.slider.add_class("qs-slot")
        super().__init__(view, *controls, ipywidgets.HBox([play, self.slider]))
        self.links += [
            ipywidgets.jslink((self.slider, "value"), end)
            for end in ((play, "value"), (view, "slot"))
        ]

    @property
    def slot(self) -> int:
        return self.slider.value

    @slot.setter
    def slot(self, slot: int) -> None:
        if whole("slot", slot) > self.slider.max:
            raise ValueError(f"slot={slot} is past the end. Give from 1 to {self.slider.max}.")
        self.slider.value = self.view.slot = int(slot)

    @property
    def phase(self) -> str:
        return PHASES[self.view.phase]

    @phase.setter
    def phase(self, phase: str) -> None:
        if phase not in PHASES:
            raise ValueError(f"phase={phase!r} is not known. Choose from {in_words(PHASES)}.")
        self.view.phase = PHASES.index(phase)

    def show(self, traces: Sequence[Trace]) -> None:
        """Swap in other runs of the same length, and stay on the same slot."""
        self.view.data, self.traces = _packed(traces), list(traces)

    def save(self, path: str | PathLike[str], overwrite: bool = False) -> Path:
        """Write one HTML file that steps and plays with no kernel and no network."""
        title = f"A quantum switch under {in_words([trace.name for trace in self.traces])}"
        view = embed("stepper", self.view.data, self.slot, self.view.phase)
        body = f"<main><h1>{as_html(title)}</h1>{view}</main>"
        return write_new(path, page(title, body).encode(), overwrite)

    def still(self) -> Bundle:
        alone = len(self.traces) == 1
        figure = offscreen(height=4.2 if alone else 2.9 * len(self.traces))
        parts = figure.subfigures(len(self.traces), squeeze=False)[:, 0]
        for trace, title, part in zip(self.traces, titles(self.traces), parts, strict=True):
            layout = "sr;sa" if alone else "sr"
            ax = part.subplot_mosaic(layout, width_ratios=[1, 2])
            words = str(plots.star(trace, ax["s"], self.slot).get_label())
            plots.registers(trace, ax["r"], slots=20).set_title(
                "" if alone else title, parse_math=False
            )
            if alone:
                plots.trajectories(trace, ax["a"], requests=trace.switch.requests[:1])
            part.suptitle(fill(words, 100, max_lines=3), size=10.5, parse_math=False)
        names = in_words([trace.name for trace in self.traces])
        return picture(
            figure, f"A stepper for {names}: one slot's links, and the registers by slot."
        )


def stepper(*traces: Trace | Iterable[Trace], slot: int = 1, phase: str = "swap") -> Stepper:
    """Step through one trace, or several side by side. One seed gives them the same luck."""
    panel = Stepper(as_traces(*traces))
    panel.slot, panel.phase = slot, phase
    return panel


def check_size(slots: int, requests: int, traces: int) -> None:
    if traces > MAX_TRACES:
        raise ValueError(
            f"{traces} runs are over the limit of {MAX_TRACES} side by side. Drop some."
        )
    if slots > (most := min(MAX_SLOTS, MAX_AGES // (requests * traces))):
        raise ValueError(
            f"{slots:,} slots are over this stepper's limit of {most:,}. Record fewer."
        )


def _packed(traces: Sequence[Trace]) -> str:
    if len({trace.slots for trace in traces}) > 1:
        raise ValueError("These traces differ in length. Record each with the same slots=.")
    check_size(traces[0].slots, len(traces[0].switch.requests), len(traces))
    return pack(run_data(traces))
