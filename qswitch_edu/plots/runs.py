"""Pictures of recorded runs."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import cycle, islice
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from ..display.phrases import as_typed
from ..model import Fate, Switch
from ..model.validation import as_request
from ..model.values import check_type, whole_number
from ..narration.scenes import blocks, registers_drawn, scenes
from ..narration.side_by_side import as_traces, titles
from ..simulation import Trace
from .canvas import GREEN, GREY, axes, describe, ink, legend, mix, paper
from .labels import fitted, write
from .palette import OTHERS, colours

MARK = "#222222"  # on the fates' own colours, whatever the background
FATES = {  # colour, marker, words
    Fate.SERVED: ("#117733", "", "served"),
    Fate.SWAP_FAILED: ("#DDAA33", "o", "swap failed"),
    Fate.DISCARDED: ("#BBCCEE", ".", "discarded"),
    Fate.FAILED: ("#F4B6A6", "x", "link failed"),
    Fate.KEPT: ("#77AADD", "_", "waits"),
    Fate.EXPIRED: ("#C9A0DC", ".", "expired"),
    Fate.NO_JOB: ("#DDDDDD", "", "no job"),
}


def registers(trace: Trace, ax: Axes | None = None, slots: int = 60) -> Axes:
    """Every register in each slot. A block is one request; a gap is idle.

    Parameters
    ----------
    trace : a run, from `qs.record`.
    ax : the axes to draw on. By default, those of a new figure.
    slots : how many slots to draw, from the first.

    >>> trace = qs.record(qs.scenarios.three_users(), qs.smw, slots=30, seed=1)
    >>> ax = qs.plots.registers(trace, slots=20)
    """
    shown = list(
        islice(scenes(check_type(trace, Trace, "qs.record")), whole_number("slots", slots))
    )
    height = registers_drawn(trace.switch, shown)
    ax = ax or axes()
    boxes = []
    fills = []
    marks = []
    for t, scene in enumerate(shown, 1):
        for block in blocks(scene.registers):
            for x in block:
                low = x.position + 0.5 + 0.12 * (x is block[0])
                high = x.position + 1.5 - 0.12 * (x is block[-1])
                boxes.append([(t - 0.43, low), (t + 0.43, low), (t + 0.43, high), (t - 0.43, high)])
                fills.append(FATES[x.fate][0])
                marks.append((x.fate, t, x.position + 1))
    ax.add_collection(PolyCollection(boxes, facecolors=fills, linewidths=0, antialiased=False))
    keys = []
    fates = _possible_fates(trace)
    for fate, (colour, marker, _) in fates.items():
        if len(shown) <= 100 and (points := [mark[1:] for mark in marks if mark[0] == fate]):
            ax.plot(*np.transpose(points), ls="", marker=marker, ms=4.5, **_pen(marker))
        swatch = Line2D([], [], ls="", marker="s", ms=13, color=colour)
        keys.append((swatch, Line2D([], [], ls="", marker=marker, ms=5, **_pen(marker))))
    for edge in np.cumsum([border.memory for border in shown[0].reason.borders])[:-1]:
        ax.axhline(edge + 0.5, color=paper(), lw=5)
        ax.axhline(edge + 0.5, color=ink(), ls="--", lw=2)
    legend(ax, keys, [words for *_, words in fates.values()])
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    ax.set_xlabel(f"slot, under {fitted(trace.name)}", parse_math=False)
    return describe(
        ax,
        f"The {height} registers under {trace.name} in slots 1 to {len(shown)}: "
        f"{len(boxes) / height / len(shown):.0%} are allocated, each marked with how its slot "
        "ended.",
        ylabel="register",
        xlim=(0.4, len(shown) + 0.6),
        ylim=(0.4, height + 0.6),
    )


def _pen(marker: str) -> dict[str, Any]:
    """A failed swap is a hollow ring, as in the stepper."""
    return {"color": MARK, "fillstyle": "none" if marker == "o" else "full"}


def trajectories(
    trace: Trace | Sequence[Trace],
    ax: Axes | None = None,
    requests: Iterable[Iterable[int | str]] | None = None,
) -> Axes:
    """The sawtooth ages of some requests, or with queues their backlogs.

    Parameters
    ----------
    trace : a run from `qs.record`, or a list of runs.
    ax : the axes to draw on. By default, those of a new figure.
    requests : which to draw, by their users, as in [(1, 2)]. By default the first and the last, or
        with several runs only the first.

    >>> trace = qs.record(qs.scenarios.three_users(), qs.smw, slots=30, seed=1)
    >>> ax = qs.plots.trajectories(trace, requests=[(1, 2)])
    """
    traces = as_traces(trace)
    switch = traces[0].switch
    alone = len(traces) == 1
    if requests is None:
        chosen = sorted({0, len(switch.requests) - 1}) if alone else [0]
    else:
        chosen = [_position(switch, request) for request in requests]
    ax = ax or axes()
    names = titles(traces)
    labels = []
    lines: list[Line2D] = []
    for one, name, colour in zip(traces, names, colours(x.name for x in traces), strict=True):
        tints = cycle([colour, ink(), *OTHERS[1:]] if alone else [colour])
        for r, dashes, tint in zip(chosen, cycle(["-", "--", ":"]), tints, strict=False):
            slots = np.arange(1, one.slots + 1)
            lines += ax.plot(
                slots, one.measure.history(one)[:-1, r], dashes, color=tint, drawstyle="steps-mid"
            )
            labels.append(switch.label(r) if alone else f"{name}: {switch.label(r)}")
    legend(ax, lines, labels)
    ax.yaxis.set_major_locator(MaxNLocator("auto", integer=True))
    peak = max(x.measure.history(x)[:-1, chosen].max(initial=0) for x in traces)
    queues = switch.arrivals is not None
    what, how = ("backlog", "grows as jobs arrive") if queues else ("age", "climbs until served")
    alt = f"{what.capitalize()} by slot of {', '.join(labels)}. Each {how}; the highest is {peak}."
    return describe(
        ax, alt, xlabel="slot", ylabel=what, ylim=(-0.03 * max(peak, 1) if queues else 0, None)
    )


def running_mean(trace: Trace | Sequence[Trace], ax: Axes | None = None) -> Axes:
    """The average age so far, or with queues the backlog. A closed form that applies is dashed.

    Parameters
    ----------
    trace : a run from `qs.record`, or a list of runs.
    ax : the axes to draw on. By default, those of a new figure.

    >>> trace = qs.record(qs.scenarios.three_users(), qs.smw, slots=30, seed=1)
    >>> ax = qs.plots.running_mean(trace)
    """
    traces = as_traces(trace)
    ax = ax or axes()
    # Runs that differ only in their luck share a name and a colour.
    kinds = {(one.name, one.switch, str(one.rules)): replace(one, seed=0) for one in traces}
    alike = list(kinds.values())
    name_of = dict(zip(kinds, titles(alike), strict=True))
    colour_of = dict(zip(kinds, colours(one.name for one in alike), strict=True))
    lines = {}
    for one in traces:
        kind = one.name, one.switch, str(one.rules)
        name = name_of[kind]
        colour = colour_of[kind]
        slots = np.arange(1, one.slots + 1)
        (lines[name],) = ax.plot(slots, one.measure.so_far(one), color=colour, alpha=0.85)
        if (exact := one.closed_form) is not None and np.isfinite(exact):
            shade = ink() if len(kinds) == 1 else colour
            lines[f"{name}, long run"] = ax.axhline(exact, color=shade, ls="--", lw=1.2)
    legend(ax, list(lines.values()), list(lines))
    measured = {one.measure.name for one in traces}
    queues = traces[0].backlog is not None
    what = " or ".join(sorted(measured))
    style = ".2f" if queues else ".1f"
    ends = ", ".join(format(x.measure.so_far(x)[-1], style) for x in traces)
    alt = f"The {what} so far, by slot. It starts at {0 if queues else 1} and ends at {ends}."
    return describe(ax, alt, xlabel="slot", ylabel=f"{what} so far", ylim=(0, None))


def star(trace: Trace, ax: Axes | None = None, slot: int = 1) -> Axes:
    """One slot: a line for each link tried, and a green outline for each request served.

    An LLE that was held from an earlier slot is a broad, pale line.

    Parameters
    ----------
    trace : a run, from `qs.record`.
    ax : the axes to draw on. By default, those of a new figure.
    slot : the slot to draw, counted from 1.

    >>> trace = qs.record(qs.scenarios.three_users(), qs.smw, slots=30, seed=1)
    >>> ax = qs.plots.star(trace, slot=3)
    """
    if whole_number("slot", slot) > check_type(trace, Trace, "qs.record").slots:
        raise ValueError(f"slot={slot} is past the trace's end. Give from 1 to {trace.slots}.")
    ax = ax or axes()
    scene = next(islice(scenes(trace), slot - 1, None))
    switch = trace.switch
    spots = 1j * np.exp(-2j * np.pi * np.arange(len(switch.p)) / len(switch.p))
    for r in trace.served[slot - 1].nonzero()[0]:
        _outline(ax, spots[switch.members[r]])
    for user, spot in enumerate(spots, 1):
        own = [x for x in scene.registers if x.user == user and x.fate != Fate.NO_JOB]
        for i, register in enumerate(own):
            shift = 1j * (i - (len(own) - 1) / 2) * min(0.09, 0.3 / len(own))
            line = spot * (np.array([0, 0.55, 1]) + shift)
            failed = register.fate == Fate.FAILED
            style, colour = ("x:", "#CC3311") if failed else ("-", "#3366AA")
            weight: dict[str, Any] = {"lw": 6, "alpha": 0.4} if register.waited else {"lw": 2}
            ax.plot(line.real, line.imag, style, color=colour, **weight, ms=8, mew=2, markevery=[1])
        ring = {"boxstyle": "circle", "fc": paper(), "ec": ink()}
        write(ax, spot.real, spot.imag, str(user), scale=1.2, bbox=ring)
    box = {"boxstyle": "round", "fc": mix(ink(), 0.07), "ec": GREY}
    write(ax, 0, 0, "switch", scale=1, bbox=box)
    ax.set_axis_off()
    reach = (-1.2, 1.2)
    return describe(ax, " ".join(map(str, scene.words[:3])), xlim=reach, ylim=reach, aspect="equal")


def _possible_fates(trace: Trace) -> dict[Fate, tuple[str, str, str]]:
    impossible = {Fate.DISCARDED} if trace.switch.lifetime > 1 else {Fate.KEPT, Fate.EXPIRED}
    if trace.backlog is None:
        impossible.add(Fate.NO_JOB)
    return {fate: style for fate, style in FATES.items() if fate not in impossible}


def _outline(ax: Axes, corners: NDArray[np.complex128]) -> None:
    """Join the users of a request that was served, with arcs that keep clear of the links."""
    sides = [(corners[0], corners[1])]
    if len(corners) > 2:  # shaded, or a triple would look like three pairs
        ax.fill(corners.real, corners.imag, color=GREEN, alpha=0.15, lw=0)
        sides = list(zip(corners, np.roll(corners, -1), strict=True))
    for a, b in sides:
        outwards = np.sign((a.conjugate() * b).imag + 1e-9) * 0.22 * abs(a - b)
        arc: dict[str, Any] = {"arrowstyle": "-", "connectionstyle": f"arc3,rad={outwards}"}
        ax.add_patch(FancyArrowPatch((a.real, a.imag), (b.real, b.imag), lw=3, color=GREEN, **arc))


def _position(switch: Switch, request: Iterable[int | str]) -> int:
    if (users := as_request(request, switch.names)) not in switch.requests:
        raise ValueError(f"This switch has no request {as_typed(request)}. See switch.requests.")
    return switch.requests.index(users)
