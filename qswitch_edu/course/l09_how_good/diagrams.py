"""Drawings for lesson 09: thresholds, the two inequalities of the bound, and the knapsack."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from ...plots.canvas import BLUE, GREEN, GREY, MARKERS, RED, axes, describe, ink, mix, paper
from ...plots.labels import type_size, write
from ...plots.palette import colours
from ...simulation import Sweep
from ...theory import lower_bound, threshold_age, threshold_share, whittle_index
from ...theory.bounds import best_threshold

GOLD = "#E69F00"


def _arrow(
    ax: Axes, start: tuple[float, float], end: tuple[float, float], kind: str, colour: Any
) -> None:
    style = {"arrowstyle": kind, "color": colour, "lw": 1.6, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", end, start, arrowprops=style, annotation_clip=False)


def sawtooth(threshold: int = 4, tries: Sequence[int] = (2, 1, 4, 1)) -> Axes:
    """The age of a request under a threshold, if its gaps take these numbers of tries."""
    ax, start, wait = axes(height=3.9), 1, threshold - 1
    gaps = [wait + n for n in tries]
    top = max(gaps) + 1.4
    for n, gap in zip(tries, gaps, strict=True):
        age, slots = np.arange(1, gap + 1), start + np.arange(gap)
        fills = [mix(ink(), 0.2)] * wait + [mix(RED, 0.55)] * (n - 1) + [GREEN]
        ax.bar(slots, age, 0.9, color=fills)
        for slot, height in zip(slots[wait:], age[wait:], strict=True):
            served = height == gap
            mark, colour = ("✓", GREEN) if served else ("✕", RED)
            write(ax, slot, height + 0.35, mark, 1.4, color=colour)
            write(ax, slot, 0.5, "try", 1, color=paper() if served else ink())
        if wait:
            write(ax, start + (wait - 1) / 2, 0.5, "wait", 1)
        _arrow(ax, (start - 0.45, top), (start + gap - 0.55, top), "<->", BLUE)
        write(ax, start + (gap - 1) / 2, top + 0.5, f"gap = {wait} + {n} = {gap}", color=BLUE)
        start += gap
    ax.hlines(threshold, 0.3, start - 0.3, ink(), "--", lw=1.2, zorder=0)
    write(ax, start - 0.1, threshold, f"threshold\nH = {threshold}", ha="left")
    ax.set(xlim=(0.3, start + 2.2), ylim=(0, top + 1), yticks=range(1, max(gaps) + 1))
    alt = (
        f"A sawtooth of age against slot. In each tooth the request waits for {wait} slots, and is "
        f"then tried until it is served. The gaps are {', '.join(map(str, gaps))} slots long."
    )
    return describe(ax, alt, xlabel="slot", ylabel="age (AoEE)", xticks=range(1, start))


def two_inequalities(
    cycle: Sequence[str], price: Mapping[str, float], dearest: float
) -> tuple[Axes, Axes]:
    """Both inequalities of the bound, for a repeating schedule in which nothing fails.

    Each request is named by a letter, and `cycle` has the letters scheduled in each slot.
    """
    left, right = axes(2, height=3.8)
    top = dearest * 1.2
    for place, (name, y) in enumerate(price.items()):
        turns = [slot for slot, names in enumerate(cycle) if name in names]
        gaps = np.diff([*turns, turns[0] + len(cycle)])
        age, payment = (gaps * (gaps + 1) / 2).sum() / len(cycle), y * len(turns) / len(cycle)
        best = best_threshold(1, y)
        least = threshold_age(1, best) + y * threshold_share(1, best)
        left.bar(place, age, 0.55, color=mix(BLUE, 0.45))
        left.bar(place, payment, 0.55, age, color=mix(GOLD, 0.55))
        write(left, place, age / 2, f"age\n{age:g}")
        write(left, place, age + payment / 2, f"pays {payment:g}", 1)
        left.hlines(least, place - 0.34, place + 0.34, RED, lw=2.5)
        write(left, place, age + payment + 0.25, f"{age + payment:g} ≥ {least:g}", 1.25)
        top = max(top, age + payment + 1)
    write(left, (len(price) - 1) / 2, top - 0.5, "red line: its least cost, $c_r$", color=RED)
    left.set_xticks(range(len(price)), list(price))
    for slot, names in enumerate(cycle, 1):
        paid = 0.0
        for name in names:
            right.bar(slot, price[name], 0.8, paid, color=mix(GOLD, 0.55), ec=paper(), lw=2)
            write(right, slot, paid + price[name] / 2, f"{name}\npays {price[name]:g}", 1.1)
            paid += price[name]
    right.axhline(dearest, color=RED, lw=2.5)
    words = f"the dearest schedule, P = {dearest:g}"
    write(right, (len(cycle) + 1) / 2, dearest + 0.3, words, color=RED)
    for ax, title in (left, "(1) No cost is below $c_r$"), (right, "(2) No slot pays over P"):
        ax.set_title(title, size=type_size(scale=1.3))
        ax.set_ylim(0, top)
    alt = "Each request's average age plus average payment reaches or passes its least cost."
    describe(left, alt, xlabel="request", ylabel="cost")
    alt = f"The payments in each slot add up to at most {dearest:g}."
    describe(right, alt, xlabel="slot", ylabel="payment", xticks=range(1, len(cycle) + 1))
    return left, right


def cost_lines(s: float = 0.5, thresholds: int = 5) -> Axes:
    """Each threshold's cost is a line in the price. The lowest changes at each Whittle index."""
    ax = axes(height=4)
    ties = whittle_index(s, np.arange(thresholds + 1))

    def cost(threshold: int, price: Any) -> Any:
        return threshold_age(s, threshold) + price * threshold_share(s, threshold)

    low, high = cost(1, 0) - 0.9, cost(thresholds, ties[-1]) + 0.4
    for h in range(1, thresholds + 1):
        colour, span = (BLUE, GOLD)[h % 2], ties[h - 1 : h + 1]
        ax.plot(ties, cost(h, ties), color=mix(colour, 0.6), lw=1.2, zorder=1.5)
        ax.plot(span, cost(h, span), color=colour, lw=4.5, solid_capstyle="butt")
        ax.fill_between(span, low, cost(h, span), color=mix(colour, 0.14), lw=0)
        write(ax, span.mean(), low + 0.45, f"H = {h}\nis best")
        if h < thresholds:
            ax.plot(ties[h], cost(h, ties[h]), "o", ms=8, color=ink(), zorder=3)
            tie = f"{h} and {h + 1}\ntie"
            write(ax, ties[h] + 0.08, cost(h, ties[h]) - 0.15, tie, 1.1, ha="left", va="top")
    ax.set_xticks(ties[1:-1], [f"W({h}) = {y:g}" for h, y in enumerate(ties[1:-1], 1)])
    alt = (
        f"Cost against price for s = {s:g}, with a straight line for each threshold. The lowest "
        f"line changes at the prices {', '.join(f'{y:g}' for y in ties[1:-1])}."
    )
    return describe(ax, alt, xlabel="price, y", ylabel="cost", xlim=(0, ties[-1]), ylim=(low, high))


def knapsack_table(sizes: Sequence[int], worth: Sequence[float], memory: int) -> Axes:
    """The knapsack's table, with the positions behind each worth and the route to the answer."""
    table: list[list[tuple[float, list[int]]]] = [[(0, [])] * (memory + 1)]
    for r, size in enumerate(sizes):
        old = table[-1]
        taken = [(total + worth[r], [*picks, r]) for total, picks in old]
        row = [max(old[m], taken[m - size], key=lambda e: e[0]) for m in range(size, memory + 1)]
        table.append(old[:size] + row)
    total, answer = table[-1][-1]
    route = [memory - sum(sizes[r] for r in answer if r >= seen) for seen in range(len(table))]
    ax = axes(height=0.5 + 0.95 * len(table))
    for seen, entries in enumerate(table):
        for m, (value, picks) in enumerate(entries):
            fill = mix(BLUE, 0.3) if m == route[seen] else mix(ink(), 0.06)
            ax.add_patch(Rectangle((m - 0.42, seen - 0.3), 0.84, 0.6, color=fill, lw=0))
            write(ax, m, seen - 0.11, f"{value:g}", 1.5, weight="bold")
            write(ax, m, seen + 0.16, str(picks), family="monospace")
        r = seen - 1
        name = f"position {r}:\nsize {sizes[r]}, worth {worth[r]:g}" if seen else "no request yet"
        write(ax, -0.55, seen, name, 1.2, ha="right")
        if seen:
            colour = GREEN if r in answer else GREY
            _arrow(ax, (route[r], r + 0.3), (route[seen], seen - 0.3), "-|>", colour)
            words = f"take it: +{worth[r]:g}" if r in answer else "leave it out"
            write(ax, route[seen] + 0.1, seen - 0.52, words, ha="left", color=colour, weight="bold")
    for m in range(memory + 1):
        write(ax, m, -0.52, f"m = {m}", 1.25)
    ax.set_axis_off()
    alt = (
        "The knapsack's table, with a worth and a list of positions in each entry. Arrows lead "
        f"to the last entry, which has worth {total:g} and positions {answer}."
    )
    return describe(ax, alt, xlim=(-2, memory + 1), ylim=(len(table) - 0.6, -0.75))


def ratios(by_memory: Sweep) -> Axes:
    """Each policy's age divided by the bound, against memory, with its worst ratio marked."""
    ax = axes(height=4.4)
    memory = np.array([switch.memory for switch in by_memory.switches])
    ratio = by_memory.mean / [[lower_bound(switch)] for switch in by_memory.switches]
    names, edge, apart = by_memory.names, memory.max(), 0.06 * (ratio.max() - 1)
    height, worst = 1 - apart, {}
    for column in np.argsort(ratio[-1], kind="stable"):
        line, colour, name = ratio[:, column], colours(names)[column], names[column]
        ax.plot(memory, line, marker=MARKERS[column % len(MARKERS)], ms=5, color=colour)
        ax.plot(memory[line.argmax()], line.max(), "o", ms=13, mfc="none", mec=colour, mew=1.8)
        height = max(line[-1], height + apart)
        worst[name] = f"{name}: {line.max():.2f} at M = {memory[line.argmax()]}"
        write(ax, edge + 0.8, height, worst[name], ha="left", color=mix(colour, 0.8, ink()))
    write(ax, edge + 0.8, height + 1.3 * apart, "worst ratio (ringed)", ha="left", weight="bold")
    ax.axhline(1, color=ink(), ls="--", lw=1.2, zorder=0)
    ax.axhspan(1 - 2 * apart, 1, color=mix(ink(), 0.08), lw=0, zorder=0)
    write(ax, (memory.min() + edge) / 2, 1 - 1.1 * apart, "no policy can go below the bound")
    ax.set_xlim(memory.min() - 0.7, edge + 0.6)
    ax.set_ylim(1 - 2 * apart, max(height, ratio.max()) + 2 * apart)
    alt = f"Age divided by the lower bound, against memory. At worst, {'; '.join(worst.values())}."
    return describe(ax, alt, xlabel="memory, M (registers)", ylabel="average age / lower bound")
