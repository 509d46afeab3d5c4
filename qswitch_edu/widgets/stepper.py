"""The stepper: recorded runs, slot by slot. The data is sent once, so stepping needs no kernel."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from ..display.phrases import distinct, in_words
from ..display.tables import as_html
from ..files import write_new
from ..model.values import flag, whole_number
from ..narration.side_by_side import as_traces, titles
from ..simulation import Trace
from .assets import embed, pack, page, unpack
from .frames import run_data
from .layouts import chosen_look
from .panel import Bundle, Panel, drawn
from .view import View

if TYPE_CHECKING:
    from ..plots.canvas import Described

Choices = Mapping[str, Trace | Iterable[Trace]]

PHASES = ("allocate", "link", "swap", "age")
MAX_TRACES = 6
MAX_CHOICES = 8
MAX_AGES = 1_500_000  # slots x requests x traces: packed, that stays under 10 MB a message
MAX_SLOTS = 10_000
MAX_FRAMES = 200  # of an animation
SUFFIXES = (".html", ".gif", ".png", ".svg", ".pdf")


class Stepper(Panel):
    """`slot` counts from 1, and `phase` is one of allocate, link, swap and age.

    With queues, the age phase is the one in which jobs arrive and leave.
    """

    live_kind = "stepper"

    def __init__(
        self,
        traces: Sequence[Trace] | Choices,
        *,
        layout: str | None = None,
        parts: Iterable[str] | None = None,
    ) -> None:
        self._layout = layout
        self._parts = tuple(parts) if isinstance(parts, Iterator) else parts
        self.choices, packed = self._pack(traces)
        super().__init__(View(kind=self.live_kind, data=packed))

    @property
    def traces(self) -> list[Trace]:
        """The runs that are on show."""
        return self.choices[self.choice]

    @property
    def choice(self) -> str:
        return list(self.choices)[self.view.choice]

    @choice.setter
    def choice(self, label: str) -> None:
        labels = list(self.choices)
        if labels == [""] and label != "":
            raise ValueError(f'choice={label!r} needs runs to choose from: {{"label": traces}}.')
        if str(label) not in labels:
            known = in_words([*map(repr, labels)], most=MAX_CHOICES)
            raise ValueError(f"choice={label!r} is not known. Choose from {known}.")
        self.view.choice = labels.index(str(label))

    @property
    def slot(self) -> int:
        return self.view.slot

    @slot.setter
    def slot(self, slot: int) -> None:
        if whole_number("slot", slot) > self._last_slot:
            raise ValueError(f"slot={slot} is past the end. Give from 1 to {self._last_slot}.")
        self.view.slot = int(slot)

    @property
    def phase(self) -> str:
        return PHASES[self.view.phase]

    @phase.setter
    def phase(self, phase: str) -> None:
        if phase not in PHASES:
            raise ValueError(f"phase={phase!r} is not known. Choose from {in_words(PHASES)}.")
        self.view.phase = PHASES.index(phase)

    def show(self, traces: Sequence[Trace] | Choices) -> None:
        """Swap in other runs, and stay on the same slot if they reach it."""
        self.choices, packed = self._pack(traces)
        self.view.choice = min(self.view.choice, len(self.choices) - 1)
        self.view.data = packed
        self.view.slot = min(self.view.slot, self._last_slot)

    def save(
        self,
        path: str | PathLike[str],
        overwrite: bool = False,
        *,
        slots: int = 10,
        phases: bool = True,
    ) -> Path:
        """Write the view on screen to a file of the kind that the suffix names.

        Every picture has the shape of a 16:9 slide.

        Parameters
        ----------
        path : `.html` steps and plays with no kernel and no network. `.png`, `.svg` and `.pdf`
            show the current slot and phase. `.gif` is an animation.
        overwrite : whether to replace a file that is already there. By default, it is kept.
        slots : how many a `.gif` plays, from the current one, or else the run's last so many.
        phases : whether a `.gif` has a frame for each phase, or only one for each slot.
        """
        suffix = Path(path).suffix.lower()
        if suffix not in (*SUFFIXES, ".htm"):
            raise ValueError(
                f"Cannot tell what kind of file {path} is to be. End its name with one of "
                f"{in_words(SUFFIXES)}."
            )
        if suffix in (".html", ".htm"):
            settings = self.view.settings
            view = embed(self.page_kind, self.for_a_page(), self.slot, self.view.phase, **settings)
            body = f"<main class=qs-alone><h1>{as_html(self._title)}</h1>{view}</main>"
            content = page(self._title, body).encode()
        elif suffix == ".gif":
            content = self._animation(whole_number("slots", slots), flag("phases", phases))
        else:
            content = self._figure(slide=True).export(suffix[1:], self._title)
        return write_new(path, content, overwrite)

    def still(self) -> Bundle:
        measured = "age" if self.traces[0].backlog is None else "backlog"
        parts = f"its links and registers, and each request's {measured}"
        return drawn(self._figure, f"{self._title}, in slot {self.slot}: {parts}.")

    @property
    def _last_slot(self) -> int:
        return self.traces[0].slots

    @property
    def _title(self) -> str:
        return f"A quantum switch under {in_words(titles(self.traces), most=MAX_TRACES)}"

    def _pack(self, given: Sequence[Trace] | Choices) -> tuple[dict[str, list[Trace]], str]:
        choices = _as_choices(given)
        runs = max(map(len, choices.values()))
        requests = max(len(traces[0].switch.requests) for traces in choices.values())
        check_size(_length(choices), requests, runs, len(choices))
        look = chosen_look(self._layout, self._parts, requests, runs)
        look = look._replace(ahead=any(x.changes for traces in choices.values() for x in traces))
        data = [run_data(traces, look) | {"label": label} for label, traces in choices.items()]
        return choices, pack({"choices": data} if len(data) > 1 else data[0])

    def _figure(self, slide: bool = False) -> "Described":
        from .stills import stepper_figure

        data = unpack(self.for_a_page())
        settings = self.view.settings
        return stepper_figure(data, self.slot, self.view.phase, slide=slide, **settings)

    def _animation(self, slots: int, phases: bool) -> bytes:
        from .stills import stepper_animation

        slots = min(slots, self._last_slot)
        if slots > (most := MAX_FRAMES // (4 if phases else 1)):
            advice = "Give fewer, or phases=False." if phases else "Give fewer."
            raise ValueError(f"slots={slots} is over an animation's limit of {most}. {advice}")
        first = min(self.slot, self._last_slot - slots + 1)
        data = unpack(self.for_a_page())
        return stepper_animation(data, range(first, first + slots), phases, **self.view.settings)


def stepper(
    *traces: Trace | Iterable[Trace] | Choices,
    slot: int = 1,
    phase: str = "swap",
    layout: str | None = None,
    parts: Iterable[str] | None = None,
    choice: str | None = None,
) -> Stepper:
    """Step through one trace, or several side by side. One seed gives them the same luck.

    Parameters
    ----------
    traces : runs from `qs.record`, singly or in a list. Or {label: runs}, for a button to each.
    slot : the slot that it opens on, counted from 1.
    phase : the phase that it opens on: "allocate", "link", "swap" or "age".
    layout : "rows" or "overview". By default, rows for up to six requests and three runs.
    parts : what to show, out of "switch", "memory", "ages", "bars", "sentence", "name", "die",
        "why", "so far", "long run", "phases", "weights" and "tallies". By default, what suits the
        layout.
    choice : the label that it opens on. By default, the first.

    >>> trace = qs.record(qs.scenarios.three_users(), qs.smw, slots=30, seed=1)
    >>> view = qs.widgets.stepper(trace, slot=12, phase="link")
    >>> view = qs.widgets.stepper(trace, parts=["switch", "ages"])
    """
    first = traces[0] if len(traces) == 1 else None
    runs = first if isinstance(first, Mapping) else as_traces(*cast(Any, traces))
    panel = Stepper(runs, layout=layout, parts=parts)
    panel.slot = slot
    panel.phase = phase
    if choice is not None:
        panel.choice = choice
    return panel


def check_size(slots: int, requests: int, traces: int, choices: int = 1) -> None:
    if traces > MAX_TRACES:
        raise ValueError(
            f"{traces} runs are over the limit of {MAX_TRACES} side by side. Drop some."
        )
    if slots > (most := min(MAX_SLOTS, MAX_AGES // (requests * traces * choices))):
        raise ValueError(
            f"{slots:,} slots are over this stepper's limit of {most:,}. Record fewer."
        )


def _as_choices(given: Sequence[Trace] | Choices) -> dict[str, list[Trace]]:
    if not isinstance(given, Mapping):
        return {"": as_traces(given)}
    if not 1 <= len(given) <= MAX_CHOICES:
        raise ValueError(f"There are {len(given)} choices. Give from 1 to {MAX_CHOICES}.")
    labels = distinct(map(str, given))
    return dict(zip(labels, map(as_traces, given.values()), strict=True))


def _length(choices: dict[str, list[Trace]]) -> int:
    lengths = {trace.slots for traces in choices.values() for trace in traces}
    if len(lengths) > 1:
        raise ValueError("These traces differ in length. Record each with the same slots=.")
    return lengths.pop()
