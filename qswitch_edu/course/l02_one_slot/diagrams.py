"""Diagrams for lesson 02: filling the memory, the phases of a slot, and where attempts are lost."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from ...model import Switch
from ...plots.canvas import BLUE, GREEN, GREY, RED, axes, describe, ink, mix, paper
from ...plots.labels import type_size, write
from ...simulation import Trace


def packings(switch: Switch, choices: Sequence[Sequence[int]]) -> Axes:
    """Each choice of requests, given by their positions, laid out in the switch's registers."""
    ax, memory = axes(height=0.7 + 0.85 * len(choices)), switch.memory
    needs = [int(switch.size[list(choice)].sum()) for choice in choices]
    right, verdicts = max(memory, *needs), []
    for row, (choice, need) in enumerate(zip(choices, needs, strict=True)):
        y, x = -1.6 * row, 0
        for r in choice:
            write(ax, x + switch.size[r] / 2, y + 0.68, switch.label(r), 1.2)
            ax.plot([x + 0.05, x + switch.size[r] - 0.05], [y + 0.46] * 2, color=ink(), lw=1.5)
            for user in switch.requests[r]:
                _cell(ax, x, y, f"user {user}", BLUE if x < memory else RED)
                x += 1
        for empty in range(need, memory):
            _cell(ax, empty, y, "empty", GREY)
        total = " + ".join(str(switch.size[r]) for r in choice)
        verdicts.append(f"{total} = {need}: {'fits' if need <= memory else 'does not fit'}")
        colour = GREEN if need <= memory else RED
        write(ax, right + 0.2, y, verdicts[-1], 1.2, ha="left", color=colour, weight="bold")
    bottom = -1.6 * (len(choices) - 1) - 0.55
    ax.plot([memory] * 2, [bottom, 1], "--", color=ink(), lw=1.5)
    write(ax, memory, 1.25, f"the {memory} registers end here", 1.2)
    ax.set(xlim=(-0.1, 1.45 * right), ylim=(bottom, 1.5))
    ax.set_axis_off()
    return describe(ax, f"Choices of requests in {memory} registers. {'. '.join(verdicts)}.")


def phases(trace: Trace, slot: int) -> Axes:
    """One recorded slot, with a row for each phase and a column for each register in use."""
    ax, switch, t = axes(height=3.3), trace.switch, slot - 1
    x, fates = 0.0, []
    for r in np.flatnonzero(trace.scheduled[t]).tolist():
        users, served, age = switch.requests[r], trace.served[t, r], trace.age[t, r]
        made = trace.linked[t, r, np.subtract(users, 1)]
        write(ax, x + len(users) / 2, 0.75, f"request {switch.label(r)}", 1.2, weight="bold")
        for i, (user, worked) in enumerate(zip(users, made, strict=True)):
            _cell(ax, x + i, 0, f"user {user}", GREY)
            _cell(ax, x + i, -1, "LLE made" if worked else "failed", BLUE if worked else RED)
        lost = "the swap fails" if made.all() else f"no swap: {made.sum()} of its LLEs discarded"
        fate, colour = ("the swap works: served", GREEN) if served else (lost, RED)
        _cell(ax, x, -2, fate, colour, len(users))
        _cell(ax, x, -3, f"age {age} → {1 if served else age + 1}", colour, len(users))
        fates.append(f"{switch.label(r)}: {fate}.")
        x += len(users) + 0.2
    for row, name in enumerate(["Allocate", "LLEs", "Swap", "Age"]):
        write(ax, -1.2, -row, f"{row + 1}  {name}", 1.2, ha="left", weight="bold")
    ax.set(xlim=(-1.25, x), ylim=(-3.5, 1.05))
    ax.set_axis_off()
    return describe(ax, f"The four phases of slot {slot}. {' '.join(fates)}")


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


def _cell(ax: Axes, x: float, y: float, text: str, colour: str, width: int = 1) -> None:
    ax.add_patch(Rectangle((x + 0.05, y - 0.36), width - 0.1, 0.72, fc=mix(colour, 0.2), ec=colour))
    write(ax, x + width / 2, y, text, 1.2)
