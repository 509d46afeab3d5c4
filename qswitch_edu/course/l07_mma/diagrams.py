"""Diagrams for lesson 07: maximal subsets, a timeline of turns, and the best probabilities."""

from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from ...model import Switch
from ...plots.canvas import BLUE, GREEN, RED, axes, describe, ink, legend, mix, set_type_sizes
from ...plots.labels import type_size, write
from ...plots.palette import POLICIES, colours
from ...plots.runs import registers
from ...simulation import Estimate, Trace
from ...theory import maximal_subsets, optimal_mma
from ...theory.mma import size_weights

PURPLE = POLICIES["MMA"]


def idle_registers(trace: Trace) -> Axes:
    """The registers slot by slot, with a label on each one that the run never uses."""
    ax = registers(trace, axes(height=2.8))
    memory = trace.switch.memory
    most_used = (trace.scheduled @ trace.switch.size).max()
    for register in range(most_used + 1, memory + 1):
        write(ax, (trace.slots + 1) / 2, register, f"register {register} is never used", 1.2)
    ax.set_yticks(range(1, memory + 1))
    return ax


def subsets(switch: Switch) -> Axes:
    """Every subset of sizes that fits, laid out in the registers, and whether it is maximal."""
    sizes, memory, maximal = switch.sizes, switch.memory, maximal_subsets(switch)
    every = (subset for n in range(len(sizes)) for subset in combinations(sizes, n + 1))
    rows = sorted((s for s in every if sum(s) <= memory), key=lambda s: s in maximal)
    ax = axes(height=0.7 + 0.5 * len(rows))
    for y, subset in enumerate(rows):
        for x in range(sum(subset), memory):
            ax.add_patch(Rectangle((x + 0.06, y - 0.36), 0.88, 0.72, fc="none", ec=mix(ink(), 0.4)))
        fill = mix(PURPLE, 0.45) if subset in maximal else mix(ink(), 0.17)
        for size, end in zip(subset, np.cumsum(subset), strict=True):
            ax.add_patch(Rectangle((end - size + 0.04, y - 0.38), size - 0.08, 0.76, fc=fill))
            write(ax, end - size / 2, y, f"a request of size {size}")
        free = memory - sum(subset)
        if subset in maximal:
            words = "maximal: " + ("no other size fits" if free else "the memory is full")
        else:
            words = f"not maximal: size {min(set(sizes) - set(subset))} could join"
        write(ax, memory + 0.2, y, words, ha="left", color=PURPLE if subset in maximal else ink())
    ax.set_yticks(range(len(rows)), map(_name, rows))
    ax.set_xticks(np.arange(memory) + 0.5, map(str, range(1, memory + 1)))
    ax.set_xlabel("register", x=0.29)
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)
    alt = f"The subsets of sizes that fit in {memory} registers. The maximal ones are "
    alt += f"{', '.join(map(_name, maximal))}."
    return describe(ax, alt, ylabel="subset", xlim=(0, 1.72 * memory), ylim=(len(rows) - 0.5, -0.5))


def turns(trace: Trace, size: int = 2) -> Axes:
    """The turns of one class under MMA, above the age and the gaps of its first request."""
    group, label = trace.switch.classes[size], trace.switch.label
    slots = np.arange(1, trace.slots + 1)
    ax = axes(height=5)
    grid = ax.figure.add_gridspec(2, 1, height_ratios=[1.15, 1])
    ax.set_subplotspec(grid[0])
    below = ax.figure.add_subplot(grid[1], sharex=ax)
    ends = slots[trace.served[:, group].any(axis=1)]
    for before, end in pairwise([0, *ends]):
        y = trace.served[end - 1, group].argmax()
        ax.add_patch(Rectangle((before + 0.5, y - 0.22), end - before, 0.44, fc=mix(PURPLE, 0.25)))
        write(ax, (before + end + 1) / 2, y - 0.42, str(end - before), color=PURPLE)
    failed: dict[str, Any] = {"ls": "", "marker": "x", "color": RED, "ms": 7, "mew": 2}
    served: dict[str, Any] = {"ls": "", "marker": "o", "color": GREEN, "ms": 9}
    for marks, style in (trace.scheduled & ~trace.served, failed), (trace.served, served):
        when, who = marks[:, group].nonzero()
        ax.plot(when + 1, who, **style)
    keys = [
        Rectangle((0, 0), 1, 1, fc=mix(PURPLE, 0.25)),
        Line2D([], [], **failed),
        Line2D([], [], **served),
    ]
    words = ["a turn, and its length", "tried, and failed", "served"]
    legend(ax, keys, words)
    ax.set_yticks(range(len(group)), [f"{label(r)}\nv = {trace.switch.v[r]:g}" for r in group])
    ax.tick_params(labelbottom=False)

    age, own = trace.age[:, group[0]], slots[trace.served[:, group[0]]]
    below.bar(slots, age, 0.85, color=mix(BLUE, 0.6))
    top, sums = 1.1 * age.max(), []
    for start, end in pairwise(own):
        lengths = np.diff(ends[(start <= ends) & (ends <= end)])
        sums.append(f"{' + '.join(map(str, lengths))} = {end - start}")
        arrow = {"arrowstyle": "<->", "color": ink(), "shrinkA": 0, "shrinkB": 0}
        below.annotate("", (start + 0.5, top), (end + 0.5, top), arrowprops=arrow)
        write(below, (start + end + 1) / 2, 1.13 * top, f"gap: {sums[-1]}")
    for panel in ax, below:
        for slot in own:
            panel.axvline(slot + 0.5, color=mix(ink(), 0.5), ls=":")
    below.set(xlabel="slot", ylabel=f"age of {label(group[0])}", ylim=(0, 1.3 * top))
    below.spines[["top", "right"]].set_visible(False)
    set_type_sizes(below)
    alt = f"A timeline on which {len(group)} requests take turns. Each gap of {label(group[0])} "
    alt += f"is one turn of every request: {'; '.join(sums)} slots."
    return describe(ax, alt, xlim=(0.3, trace.slots + 1), ylim=(len(group) - 0.55, -0.7))


def best_split(switch: Switch) -> Axes:
    """Proposition 1 for two sizes that never fit together: the total age, and the two gains."""
    best = optimal_mma(switch)
    if [*map(len, best.subsets)] != [1, 1]:
        raise ValueError("This diagram needs a switch with two sizes that do not fit together.")
    w, phi, at = size_weights(switch), np.linspace(0.02, 0.98, 300), best.phi[0]
    least = float(np.sum(w / best.phi))
    left, right = axes(2, height=3.8)
    left.plot(phi, w[0] / phi + w[1] / (1 - phi), color=PURPLE, lw=2.5)
    _point(left, 0.5, 2 * w.sum(), f"0.5 each:\n{2 * w.sum():.1f}", (4, 12), "left")
    _point(left, at, least, f"best: {least:.1f}", (-6, -22), "right")
    for weight, share, size, colour, place in zip(
        w, (phi, 1 - phi), switch.sizes, (BLUE, RED), ((0.1, 0.88), (0.05, 0.14)), strict=True
    ):
        right.plot(phi, weight / share**2, color=colour, lw=2.5)
        write(
            right,
            *place,
            f"gain for\nsize {size}",
            ha="left",
            color=colour,
            transform=right.transAxes,
        )
        right.plot(0.5, 4 * weight, "o", color=colour, ms=7)
        write(right, 0.46, 4 * weight + 0.08 * least, f"{4 * weight:g}  ", c=colour, ha="right")
    _point(right, at, least, f"equal gains\nat {at:.2f}", (-18, -12), "right")
    xlabel = rf"$\phi({switch.sizes[0]})$, the probability of size {switch.sizes[0]}"
    for ax, ylabel in (left, "total age, F"), (right, "gain"):
        ax.vlines(at, 0, least, color=ink(), ls=":")
        ax.set(xlabel=xlabel, ylabel=ylabel, xlim=(0, 1), ylim=(0, 3 * least))
    alt = f"The total age is a bowl, lowest at probability {at:.2f}, where the two gains cross."
    return describe(left, alt)


def stalled(results: Sequence[Estimate], user: int = 1) -> Axes:
    """Under each policy, the mean age of the pairs that have this user, and of the other pairs."""
    switch, panels, told = results[0].switch, axes(2, height=2.1), []
    pairs, has_user = switch.size == 2, switch.members[:, user - 1]
    groups = {f"Pairs with user {user}": pairs & has_user, "The other pairs": pairs & ~has_user}
    names, longest = [one.name for one in results], max(x.per_request[pairs].max() for x in results)
    for ax, (title, group) in zip(panels, groups.items(), strict=True):
        ages = [one.per_request[group].mean() for one in results]
        bars = ax.barh(names, ages, 0.7, color=colours(names))
        ax.bar_label(bars, fmt="{:.0f}", padding=4, size=type_size(scale=1.2))
        ax.set_title(title, size=type_size(scale=1.25))
        ax.set(xlabel="average age", xlim=(0, 1.1 * longest), ylim=(len(names) - 0.5, -0.5))
        told += [f"{title}, {name}: {age:.0f}" for name, age in zip(names, ages, strict=True)]
    return describe(panels[0], f"Average ages. {'. '.join(told)}.")


def _name(subset: tuple[int, ...]) -> str:
    return "+".join(map(str, subset))


def _point(ax: Axes, x: float, y: float, text: str, offset: tuple[int, int], side: str) -> None:
    ax.plot(x, y, "o", color=ink(), ms=7)
    ax.annotate(
        text, (x, y), offset, textcoords="offset points", ha=side, size=type_size(scale=1.15)
    )
