"""Diagrams for lesson 02: filling the memory, the phases of a slot, and where attempts are lost."""

from collections.abc import Sequence
from textwrap import fill

import numpy as np
from matplotlib.axes import Axes

from ...model import Switch
from ...plots.canvas import BLUE, GREEN, GREY, RED, axes, describe, mix, paper
from ...plots.labels import type_size, write
from ...simulation import Trace
from ...widgets.stills import memory_moment
from ...widgets.stills.registers import HEIGHT, draw_idle, draw_request
from ...widgets.stills.scene import draw_scene
from ...widgets.stills.sheet import Box, Sheet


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
    sheet.lines([[(end, 22), (end, sheet.height - 6)]], sheet.ink, 1.5, ls="--")
    sheet.text(end, 11, f"the {memory} registers end here")
    return describe(sheet.ax, f"Choices of requests in {memory} registers. {'. '.join(verdicts)}.")


def phases(trace: Trace, slot: int) -> Axes:
    """One recorded slot: its registers in each phase, beside what happens."""
    sheet, told = Sheet(680, 4 * 62 + 6, diagram=True), []
    for phase, name in enumerate(["Allocate", "LLEs", "Swap", "Age"]):
        moment, top = memory_moment(trace, slot, phase), 4 + 62 * phase
        sheet.text(6, top + 21, f"{phase + 1} {name}", 13, True, ha="left")
        draw_scene(sheet, moment, Box(96, top, 236, 56))
        sheet.text(340, top + 21, fill(moment.sentence, 48), ha="left", va="center")
        told.append(moment.sentence)
    return describe(sheet.ax, f"The four phases of slot {slot}. {' '.join(told)}")


def hurdles(switch: Switch, r: int, slots: int = 1000) -> Axes:
    """In how many slots, on average, request `r` gets past each of its LLEs and then its swap."""
    ax, users = axes(height=3.2), switch.requests[r]
    factors = [*(switch.p[user - 1] for user in users), switch.q[len(users)]]
    counts = slots * np.cumprod([1, *factors])
    names = [f"{switch.label(r)} is scheduled", *(f"and user {i}'s LLE is made" for i in users)]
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
        write(ax, (before + after) / 2, row, f"−{before - after:.0f}", 1.2, color=RED)
    ax.set_yticks(rows, [*names, "and the swap works"], size=type_size(scale=1.2))
    return describe(
        ax,
        f"Bars that shrink at each LLE and at the swap. Of {slots:,} slots in which "
        f"{switch.label(r)} is scheduled, it is served in {counts[-1]:.0f} on average.",
        xlabel=f"slots, on average, out of {slots:,}",
        xlim=(0, slots),
    )
