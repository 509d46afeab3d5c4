"""Diagrams for lesson 08: how the policies compare, and why."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from ...model import Switch
from ...plots.canvas import BLUE, GREY, MARKERS, RED, axes, describe, ink, legend, mix
from ...plots.gaps import PARTS, parts_of, stacked_bar
from ...plots.labels import type_size, write
from ...plots.palette import POLICIES, colours
from ...simulation import Sweep
from ...theory import mma_age, optimal_mma

Point = tuple[float, float]
Better = Callable[[Point, Point], str]
Curves = Mapping[str, Sequence[float]]  # from a policy's name to its age on each switch

NAMES = ("SSR", "SMW", "MMA")
MARKER = dict(zip(NAMES, MARKERS, strict=False))


def against_the_promise(switches: Sequence[Switch], ages: Curves, target: float) -> Axes:
    """A panel for each switch, with each policy's age as a bar and the target as a line."""
    panels = np.atleast_1d(axes(len(switches), height=3.3))
    names = list(ages)
    table = np.array([ages[name] for name in names])
    told = []
    for ax, switch, column in zip(panels, switches, table.T, strict=True):
        ax.bar(names, column, 0.6, color=colours(names))
        for position, age in enumerate(column):
            write(ax, position, max(age, target), f"{age:.1f}", 1.2, va="bottom")
        ax.axhline(target, color=ink(), ls="--")
        words = f"promise:\n{target:g} slots"
        write(ax, len(names) + 0.4, target, words, 1.1, ha="right", va="bottom")
        ax.set_title(f"{switch.memory} registers", size=type_size(scale=1.25))
        ax.set(xlim=(-0.5, len(names) + 0.4), ylim=(0, 1.12 * table.max()))
        told.append(f"with {switch.memory} registers, {np.sum(column <= target)} of them")
    alt = f"Each policy's average age as a bar. At or below {target:g} are: {'; '.join(told)}."
    return describe(panels[0], alt, ylabel="average age")


def blank_axes(ages: Curves) -> Axes:
    """For a learner's own plot. Its lines take the usual colours of these policies."""
    ax = axes()
    ax.set_prop_cycle(color=colours(list(ages)))
    return describe(ax, f"Average age against memory, with a line for {', '.join(ages)}.")


def crossings(result: Sweep, better: Better) -> Axes:
    """A sweep of SMW and MMA, with each memory shaded by the one that `better` prefers."""
    memories = [switch.memory for switch in result.switches]
    mma, smw = result.names.index("MMA"), result.names.index("SMW")
    ages = np.stack([result.mean, result.halfwidth], axis=-1)
    ax = axes(height=3.8)
    told = []
    for m, row in zip(memories, ages, strict=True):
        verdict = better(tuple(row[mma]), tuple(row[smw]))
        leader = {"first": "MMA", "second": "SMW"}.get(verdict, "too close")
        colour = POLICIES.get(leader, GREY)
        ax.axvspan(m - 0.48, m + 0.48, color=mix(colour, 0.13), lw=0)
        place: dict[str, Any] = {"transform": ax.get_xaxis_transform(), "ha": "center"}
        ax.text(m, 0.98, leader, va="top", color=colour, weight="bold", **place)
        told.append(f"{m} {leader}")
    for name, column in ("SMW", smw), ("MMA", mma):
        style: dict[str, Any] = {"color": POLICIES[name], "marker": MARKER[name], "ms": 4}
        ax.errorbar(memories, *ages[:, column].T, capsize=3, **style)
    legend(ax, ax.containers, ["SMW", "MMA"])
    ax.margins(x=0, y=0.15)
    alt = f"MMA and SMW close up. Ahead at each memory: {', '.join(told)}."
    return describe(ax, alt, xlabel="registers, M", ylabel="average age", xticks=memories)


def fig_2(memories: Sequence[int], ages: Curves) -> Axes:
    """Average age against memory, with the best policy named at each end."""
    ax = axes(height=4.2)
    for name in NAMES:
        ax.plot(memories, ages[name], color=POLICIES[name], marker=MARKER[name], ms=4)
    legend(ax, list(ax.lines), NAMES)
    told = []
    for column in 1, len(memories) // 2 + 1:
        best = min(NAMES, key=lambda name: ages[name][column])
        memory = memories[column]
        told.append(f"With {memory} registers, {best} is the best")
        arrow = {"arrowstyle": "->", "color": ink(), "relpos": (0.08, 1), "shrinkB": 5}
        style: dict[str, Any] = {"arrowprops": arrow, "size": type_size(scale=1.15)}
        ax.annotate(told[-1], (memory, ages[best][column]), (memory - 0.9, 1.2), **style)
    alt = f"Average age against memory, for {', '.join(NAMES)}. {'. '.join(told)}."
    return describe(ax, alt, xlabel="registers, M", ylabel="average age", ylim=(0, None))


def why_it_wins(result: Sweep, ax: Axes | None = None) -> Axes:
    """The two parts of each age, in a sweep of two policies over memories with `tails=True`.

    Each memory has a heading, which says who wins and by which part.
    """
    rows = len(result.names) + 1.15  # for each memory, with its heading
    ax = ax or axes(height=1 + 1.3 * len(result.switches))
    ticks = []
    told = []
    for group, switch in enumerate(result.switches):
        parts = dict(zip(result.names, map(parts_of, result.estimates[group]), strict=True))
        heading = f"{switch.memory} registers: {_finding(parts)}"
        write(ax, 0, group * rows + 0.1, heading, 1.3, ha="left")
        for row, name in enumerate(parts, 1):
            ticks.append(group * rows + row)
            stacked_bar(ax, ticks[-1], parts[name], np.inf)  # so that every sum follows its bar
        sums = (f"{name} {long:.1f} + {uneven:.1f}" for name, (long, uneven) in parts.items())
        told.append(f"{heading} ({', '.join(sums)}).")
    ax.set_yticks(ticks, [*result.names] * len(result.switches))
    ax.tick_params("y", length=0)
    ax.spines["left"].set_visible(False)
    ax.set(xlim=(0, 1.36 * result.mean.max()), ylim=(ticks[-1] + 0.6, -0.5))
    legend(ax, [Patch(color=colour) for colour in PARTS.values()], list(PARTS))
    alt = f"Average age, as a part for long gaps plus a part for uneven gaps. {' '.join(told)}"
    return describe(ax, alt, xlabel="average age")


def _finding(parts: Mapping[str, tuple[float, float]]) -> str:
    winner, loser = sorted(parts, key=lambda name: sum(parts[name]))
    shorter, more_even = np.less(parts[winner], parts[loser])
    if shorter and more_even:
        return f"{winner} wins, with gaps that are shorter and more even"
    return f"{winner} wins, only because its gaps are {'shorter' if shorter else 'more even'}"


def dip(*switches: Switch) -> Axes:
    """MMA's exact age for each class, as wide as the class is large, on each of some switches."""
    panels, means = np.atleast_1d(axes(len(switches), height=3.8)), []
    for ax, switch in zip(panels, switches, strict=True):
        best = optimal_mma(switch)
        ages = mma_age(switch, best.subsets, best.phi)
        for size, group in switch.classes.items():
            colour = mix(POLICIES["MMA"], 0.25 if size in switches[0].sizes else 0.65)
            age = ages[group[0]]
            ax.bar(group[0], age, len(group) - 1, align="edge", color=colour)
            place = (group.mean(), age / 2) if len(group) > 15 else (group[0] + 9, age + 1)
            ax.text(*place, f"{age:.1f}", ha="center", size=type_size(scale=1.1))
        ax.axhline(best.age, color=ink(), ls="--")
        ax.set_xticks([group.mean() for group in switch.classes.values()], map(str, switch.sizes))
        ax.set_title(f"Sizes up to {switch.sizes[-1]}: average {best.age:.2f} (dashed)")
        ax.set(xlabel="size", ylabel="average age", ylim=(0, 1.12 * ages.max()))
        ax.set_xlim(-2, max(len(s.requests) for s in switches) + 9)
        means.append(f"{best.age:.2f}")
    alt = f"MMA's age for each size. New classes take the average from {' to '.join(means)}."
    return describe(panels[0], alt)


def cuts(ages: Mapping[int, float], useful: Callable[..., Sequence[int]], switch: Switch) -> Axes:
    """What each register that `useful` picks takes off SSR's `ages`, given by memory."""
    memories = sorted(ages)[1:]
    steps = sorted(useful(switch, memories))
    ax = axes(height=3.2)
    bars = ax.bar(steps, [ages[m - 1] - ages[m] for m in steps], color=POLICIES["SSR"])
    ax.bar_label(bars, fmt="{:.1f}", padding=2, size=type_size())
    ax.margins(x=0.01, y=0.1)
    ax.tick_params("x", labelsize=type_size())
    alt = f"What each useful register cuts from SSR's age. They are {', '.join(map(str, steps))}."
    return describe(ax, alt, xlabel="register", ylabel="cut in SSR's age", xticks=memories)


def purchases(ages: Mapping[int, float], worth_buying: Callable[..., Sequence[int]]) -> Axes:
    """The age at each memory, with a ring round each that `worth_buying` picks."""
    picked = sorted(worth_buying(dict(ages)))
    ax = axes()
    dots = ax.plot(list(ages), list(ages.values()), "o", color=GREY, ms=5)
    rings = ax.plot(picked, [ages[m] for m in picked], "o-", color=RED, ms=11, mfc="none", mew=2)
    for m in picked:
        place: dict[str, Any] = {"textcoords": "offset points", "ha": "right", "color": RED}
        ax.annotate(str(m), (m, ages[m]), (-9, -21), size=type_size(scale=1.15), **place)
    words = ["the better of SSR and MMA", "worth buying"]
    legend(ax, dots + rings, words)
    ax.margins(y=0.22)
    alt = f"Age against memory. A string pulled tight under the points touches {picked}."
    return describe(ax, alt, xlabel="registers, M", ylabel="average age")


def warm_up(x: float) -> Axes:
    """The expected age in each early slot, for service with probability `x` in every slot."""
    times, cut = np.arange(1, round(8 / x) + 1), round(5 / x)
    ax = axes(height=2.9)
    ax.axvspan(0, cut, color=mix(GREY, 0.15), lw=0)
    ax.axhline(1 / x, color=ink(), ls="--", lw=1.2)
    ax.plot(times, (1 - (1 - x) ** times) / x, color=BLUE, lw=2.5)
    write(ax, 0.6 * cut, 0.35 / x, "warm-up:\nleave these slots out")
    write(ax, (cut + times[-1]) / 2, 0.35 / x, "average over the\nslots from here on")
    write(ax, 0.1 / x, 1.08 / x, f"long-run average age, {1 / x:g}", ha="left")
    return describe(
        ax,
        f"The expected age climbs from 1 towards {1 / x:g}, and has all but arrived by slot {cut}.",
        xlabel="slot",
        ylabel="expected age",
        xlim=(0, times[-1]),
        ylim=(0, 1.2 / x),
    )
