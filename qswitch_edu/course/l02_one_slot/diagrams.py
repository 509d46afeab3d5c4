"""Diagrams for lesson 02: filling the memory, the phases of a slot, and where tries are lost."""

from collections.abc import Collection, Sequence
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...model import Ints, Request, Switch
from ...plots.canvas import AMBER, BLUE, GREEN, GREY, RED, axes, describe, ink, mix, paper
from ...plots.labels import type_size, write
from ...simulation import Trace
from ...widgets.stills import memory_moment
from ...widgets.stills.registers import HEIGHT, draw_idle, draw_request
from ...widgets.stills.scene import draw_scene
from ...widgets.stills.sheet import Box, Sheet
from ..own_switch import Roll


def packings(switch: Switch, choices: Sequence[Sequence[int]]) -> Axes:
    """Each choice of requests, given by their positions, laid out in the switch's registers."""
    sheet, memory = Sheet(600, 28 + 62 * len(choices), diagram=True), switch.memory
    needs = [int(switch.size[list(choice)].sum()) for choice in choices]
    pitch, verdicts = 390 / max(memory, *needs), []
    for row, (choice, need) in enumerate(zip(choices, needs, strict=True)):
        top, used = 46 + 62 * row, 0
        for r in choice:
            users = switch.requests[r]
            box = Box(8 + used * pitch, top, len(users) * pitch - 14, HEIGHT)
            states = ["waiting" if used + i < memory else "failed" for i in range(len(users))]
            draw_request(sheet, box, users, states)
            sheet.text(box.middle[0], top - 10, switch.label(r))
            used += len(users)
        for idle in range(need, memory):
            draw_idle(sheet, Box(8 + idle * pitch, top, pitch - 14, HEIGHT))
        total = " + ".join(str(switch.size[r]) for r in choice)
        verdicts.append(f"{total} = {need}: {'fits' if need <= memory else 'does not fit'}")
        colour = sheet.state("served" if need <= memory else "failed")
        sheet.text(412, top + HEIGHT / 2, verdicts[-1], 13, True, ha="left", color=colour)
    end = 1 + memory * pitch
    tops = [46 + 62 * row for row in range(len(choices))]
    marks = [[(end, top - 1), (end, top + HEIGHT + 8)] for top in tops]  # clear of the labels
    sheet.lines([[(end, 22), (end, tops[0])], *marks], sheet.ink, 1.5)
    sheet.text(end, 11, f"the {memory} registers end here")
    return describe(sheet.ax, f"Choices of requests in {memory} registers. {'. '.join(verdicts)}.")


def phases(trace: Trace, slot: int) -> Axes:
    """One recorded slot: its registers in each phase, beside what happens."""
    sheet, told = Sheet(680, 4 * 62 + 6, diagram=True), []
    for phase, name in enumerate(["Allocate", "Links", "Swap", "Age"]):
        moment, top = memory_moment(trace, slot, phase), 4 + 62 * phase
        sheet.text(6, top + 21, f"{phase + 1} {name}", 13, True, ha="left")
        draw_scene(sheet, moment, Box(96, top, 236, 56))
        sheet.text(340, top + 21, fill(moment.sentence, 48), ha="left", va="center")
        told.append(moment.sentence)
    return describe(sheet.ax, f"The four phases of slot {slot}. {' '.join(told)}")


def attempts(switch: Switch, request: Request, randoms: Roll) -> Axes:
    """Each user's random number on a line from 0 to 1. Below p, the link works."""
    ax, told = axes(height=2.4), []
    for row, user in enumerate(request):
        p, number = switch.p[user - 1], randoms[user]
        verdict, colour = ("works", BLUE) if number < p else ("fails", RED)
        ax.barh(-row, [p, 1 - p], 0.36, left=[0, p], color=[mix(BLUE, 0.4), mix(RED, 0.2)])
        ax.plot(number, -row, "o", ms=11, color=ink(), clip_on=False)
        write(ax, number, 0.4 - row, f"{number:.2f}", 1.2)
        write(ax, 1.03, -row, verdict, 1.2, ha="left", color=colour, weight="bold")
        told.append(f"User {user} draws {number:.2f} against p = {p:g}: {verdict}.")
    names = [f"user {user}, p = {switch.p[user - 1]:g}" for user in request]
    ax.set_yticks(-np.arange(len(request)), names, size=type_size(scale=1.2))
    return describe(
        ax,
        " ".join(told),
        xlabel="the random number: below p, the link works",
        xticks=np.linspace(0, 1, 6),
        xlim=(0, 1.15),
        ylim=(0.6 - len(request), 0.7),
    )


def tries(
    request: Request, lles: Sequence[Collection[int]], served: Sequence[bool] | None = None
) -> Axes:
    """A column for each slot: which of the request's links worked, and whether it was served."""
    slots = np.arange(1, len(lles) + 1)
    made = np.array([[user in users for users in lles] for user in request])
    complete = made.all(axis=0)
    names = [f"user {user}'s link" for user in request]
    ax = axes(height=1.2 + 0.35 * (len(request) + (served is not None)))
    for slot in slots[complete]:
        ax.axvspan(slot - 0.45, slot + 0.45, color=mix(GREY, 0.25), lw=0)
    for row, worked in enumerate(made):
        _mark(ax, slots[worked], row, "o", ms=9, color=BLUE)
        _mark(ax, slots[~worked], row, "x", ms=6, mew=1.5, color=RED)
    key = "● worked     ✕ link failed"
    finding = f"All the links work in {complete.sum()} of {len(slots)} slots (shaded)"
    if served is not None:
        works = np.array(served, dtype=bool)
        _mark(ax, slots[works], len(names), "o", ms=9, color=GREEN)
        _mark(ax, slots[complete & ~works], len(names), "o", ms=8, mew=2, mfc="none", color=AMBER)
        names.append("the swap")
        key += "     ○ swap failed"
        finding = f"Served in {works.sum()} of {len(slots)} slots"
    ax.set_yticks(-np.arange(len(names)), names, size=type_size(scale=1.2))
    ax.set_title(finding, size=type_size(scale=1.25))
    return describe(
        ax,
        f"A row for each link, with a dot where it works and a cross where it fails. {finding}.",
        xlabel=f"slot          {key}",
        xlim=(0.3, len(slots) + 0.7),
        ylim=(0.5 - len(names), 0.5),
    )


def _mark(ax: Axes, slots: Ints, row: int, marker: str, **style: Any) -> None:
    ax.plot(slots, np.full(len(slots), -row), marker, **style)


def hurdles(switch: Switch, r: int, slots: int = 1000) -> Axes:
    """In how many slots, on average, request `r` gets past each of its links and then its swap."""
    ax, users = axes(height=3.2), switch.requests[r]
    factors = [*(switch.p[user - 1] for user in users), switch.q[len(users)]]
    counts = slots * np.cumprod([1, *factors])
    names = [f"{switch.label(r)} is scheduled", *(f"and user {i}'s link works" for i in users)]
    rows = [-row for row in range(len(counts))]
    ax.barh(rows, counts, 0.7, color=[GREY, *[BLUE] * len(users), GREEN])
    ax.barh(rows[1:], -np.diff(counts), 0.7, left=counts[1:], color=mix(RED, 0.2))
    sums = [
        f"{before:,.0f} × {factor:g} = "
        for before, factor in zip(counts[:-1], factors, strict=True)
    ]
    for row, count, words in zip(rows, counts, ["", *sums], strict=True):
        write(
            ax, 0.015 * slots, row, f"{words}{count:,.0f}", 1.2, ha="left", c=paper(), weight="bold"
        )
    for row, before, after in zip(rows[1:], counts[:-1], counts[1:], strict=True):
        write(ax, after + 0.008 * slots, row, f"−{before - after:.0f}", 1.2, ha="left", color=RED)
    ax.set_yticks(rows, [*names, "and the swap works"], size=type_size(scale=1.2))
    return describe(
        ax,
        f"Bars that shrink at each link and at the swap. Of {slots:,} slots in which "
        f"{switch.label(r)} is scheduled, it is served in {counts[-1]:.0f} on average.",
        xlabel=f"slots, on average, out of {slots:,}",
        xlim=(0, slots),
    )
