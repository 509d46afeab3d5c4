"""Diagrams for lesson 07: maximal subsets, a timeline of turns, and the best probabilities."""

from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from ...model import Floats, Ints, Switch
from ...model.fates import Fate
from ...plots.canvas import (
    AMBER,
    BLUE,
    GREEN,
    RED,
    axes,
    describe,
    ink,
    legend,
    mix,
    on_screen,
    set_type_sizes,
)
from ...plots.labels import type_size, write
from ...plots.palette import POLICIES
from ...plots.runs import registers
from ...simulation import Trace
from ...theory import maximal_subsets, optimal_mma
from ...theory.mma import size_weights
from ..lecture.look import PAIR_COLOURS

PURPLE = POLICIES["MMA"]
MARKS: dict[Fate, dict[str, Any]] = {  # as in the stepper
    Fate.SERVED: {"label": "served", "marker": "o", "color": GREEN, "ms": 9},
    Fate.FAILED: {"label": "link failed", "marker": "x", "color": RED, "ms": 7, "mew": 2},
    Fate.SWAP_FAILED: {
        "label": "swap failed",
        "marker": "o",
        "color": AMBER,
        "ms": 8,
        "mew": 2,
        "mfc": "none",
    },
}


def idle_registers(trace: Trace) -> Axes:
    """The registers slot by slot, with a label on each one that the run never uses."""
    ax = registers(trace, axes(height=2.8))
    memory = trace.switch.memory
    most_used = (trace.scheduled @ trace.switch.size).max()
    for register in range(most_used + 1, memory + 1):
        write(ax, (trace.slots + 1) / 2, register, f"register {register} is never used", 1.2)
    ax.set_yticks(range(1, memory + 1))
    return ax


def subsets(*switches: Switch) -> Axes:
    """For each switch, every subset of sizes that fits, and whether it is maximal."""
    rows = [len(_fitting(switch)) for switch in switches]
    panels = _stacked(rows, height=0.45 * (sum(rows) + len(rows)))
    widest = max(switch.memory for switch in switches)
    for ax, switch in zip(panels, switches, strict=True):
        _subsets_in_registers(ax, switch)
        ax.set_xlim(0, 1.72 * widest)
    panels[0].figure.align_ylabels()
    return panels[0]


def _subsets_in_registers(ax: Axes, switch: Switch) -> None:
    rows, memory, maximal = _fitting(switch), switch.memory, maximal_subsets(switch)
    for y, subset in enumerate(rows):
        for x in range(sum(subset), memory):
            ax.add_patch(Rectangle((x + 0.06, y - 0.36), 0.88, 0.72, fc="none", ec=mix(ink(), 0.4)))
            write(ax, x + 0.5, y, "idle", color=mix(ink(), 0.6))
        fill = mix(PURPLE, 0.45) if subset in maximal else mix(ink(), 0.17)
        for size, end in zip(subset, np.cumsum(subset), strict=True):
            ax.add_patch(Rectangle((end - size + 0.04, y - 0.38), size - 0.08, 0.76, fc=fill))
            write(ax, end - size / 2, y, f"a request of size {size}")
        if subset in maximal:
            words = "maximal: no other size can join"
        else:
            words = f"not maximal: size {min(set(switch.sizes) - set(subset))} could join"
        write(ax, memory + 0.2, y, words, ha="left", color=PURPLE if subset in maximal else ink())
    ax.set_title(f"With {memory} registers", loc="left", size=type_size(scale=1.25))
    ax.set_yticks(range(len(rows)), map(_name, rows))
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)
    alt = f"With {memory} registers, the maximal subsets are: {', '.join(map(_name, maximal))}."
    describe(ax, alt, ylabel="subset", xticks=[], ylim=(len(rows) - 0.5, -0.5))


def turns(trace: Trace, symbol: str, values: Floats, ax: Axes | None = None) -> Axes:
    """Three pairs' turns under MMA, and the first one's gaps. Each row gives its `symbol`."""
    ax, pairs, label = ax or axes(), trace.switch.classes[2], trace.switch.label
    ends = np.flatnonzero(trace.served[:, pairs].any(axis=1)) + 1
    for before, end in pairwise([0, *ends]):
        y = trace.served[end - 1, pairs].argmax()
        colour = PAIR_COLOURS[y]
        ax.barh(y, end - before, 0.44, before + 0.5, fc=mix(colour, 0.12), ec=colour, lw=2)
        write(ax, (before + end + 1) / 2, y - 0.42, str(end - before), color=colour)
    keys: list[Line2D] = []
    for fate, style in MARKS.items():
        when, who = np.nonzero(trace.fate[: ends[-1], pairs] == fate)
        keys += ax.plot(when + 1, who, ls="", **style)
    legend(ax, keys, [style["label"] for style in MARKS.values()])
    ax.set_yticks(range(3), [f"{label(r)}\n${symbol}$ = {values[r]:.3g}" for r in pairs])
    for name, colour in zip(ax.get_yticklabels(), PAIR_COLOURS, strict=True):
        name.set_color(colour)
    ax.tick_params("y", length=0)
    ax.spines["left"].set_visible(False)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    own = np.flatnonzero(trace.served[:, pairs[0]]) + 1
    sums = [_mark_gap(ax, ends[(start <= ends) & (ends <= end)]) for start, end in pairwise(own)]
    alt = f"Three pairs take turns. A gap of {label(pairs[0])} is one turn of each: "
    alt += f"{'; '.join(sums)} slots."
    return describe(ax, alt, xlabel="slot", xlim=(0.3, ends[-1] + 0.8), ylim=(3.2, -0.7))


def _mark_gap(ax: Axes, ends: Ints) -> str:
    """An arrow under the turns that end in these slots. Returns the sum of their lengths."""
    left, right = ends[0] + 0.5, ends[-1] + 0.5
    ax.vlines([left, right], 0, 2.7, color=mix(ink(), 0.5), ls=":", zorder=0)
    arrow = {"arrowstyle": "<->", "color": ink(), "lw": 1.5, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", (left, 2.55), (right, 2.55), arrowprops=arrow)
    total = f"{' + '.join(map(str, np.diff(ends)))} = {ends[-1] - ends[0]}"
    write(ax, (left + right) / 2, 2.87, f"gap $X$ = {total}", 1.2)
    return total


def turns_and_age(trace: Trace) -> Axes:
    """The pairs' turns, above the age of the first pair."""
    above, below = _stacked([2.2, 1], height=4.8)
    first = trace.switch.classes[2][0]
    turns(trace, "v", trace.switch.v, above)
    above.xaxis.set_visible(False)
    above.spines["bottom"].set_visible(False)
    below.bar(np.arange(trace.slots) + 1, trace.age[:, first], 0.85, color=PAIR_COLOURS[0])
    below.set(xlabel="slot", ylabel=f"age of {trace.switch.label(first)}", xlim=above.get_xlim())
    return above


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


def _stacked(shares: Sequence[float], height: float) -> list[Axes]:
    """Axes one above the other, with these shares of the height."""
    panels = on_screen(height).subplots(len(shares), height_ratios=shares, squeeze=False)[:, 0]
    for ax in panels:
        ax.spines[["top", "right"]].set_visible(False)
        set_type_sizes(ax)
    return list(panels)


def _fitting(switch: Switch) -> list[tuple[int, ...]]:
    sizes = switch.sizes
    every = (subset for n in range(len(sizes)) for subset in combinations(sizes, n + 1))
    return [subset for subset in every if sum(subset) <= switch.memory]


def _name(subset: tuple[int, ...]) -> str:
    return "+".join(map(str, subset))


def _point(ax: Axes, x: float, y: float, text: str, offset: tuple[int, int], side: str) -> None:
    ax.plot(x, y, "o", color=ink(), ms=7)
    ax.annotate(
        text, (x, y), offset, textcoords="offset points", ha=side, size=type_size(scale=1.15)
    )
