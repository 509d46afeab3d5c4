"""Diagrams for lesson 08: the paper's two result figures, with the findings marked on them.

`on_fig_2` and `on_fig_3` take the paper's switches, and the ages of SSR, SMW and MMA on them.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...model import Switch
from ...plots.canvas import BLUE, GREY, MARKERS, RED, axes, describe, ink, legend, mix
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


def on_fig_2(switches: Sequence[Switch], ages: Curves) -> Axes:
    """Average age against memory, with claims 1 to 4."""
    x = [s.memory for s in switches]
    switch = switches[0]
    ax, (ssr, smw, mma) = _three_curves(x, ages)
    full = sum(switch.sizes)
    whole = max(size * len(group) for size, group in switch.classes.items())
    ax.plot([full, x[-1]], [mma[full]] * 2, lw=9, color=mix(POLICIES["MMA"], 0.22), zorder=0)
    _note(ax, "1. With little memory,\nMMA is the best", (x[0], mma[x[0]]), (4.4, 2.8), (0.09, 1))
    _note(ax, f"2. MMA stops improving at M = {full}", (full, mma[full]), (13, 2), (0.07, 1))
    text = f"3. SMW's lead over SSR shrinks,\nfrom {ssr[x[0]] - smw[x[0]]:.0f} slots at M = {x[0]}"
    _note(ax, f"{text} to none at M = {whole}", (whole, ssr[whole]), (17, 15), (0.85, 0))
    text = (
        "4. The age falls in steps: the sixth register helps\nSSR and SMW, and the seventh does not"
    )
    _note(ax, text, (6.5, ssr[6]), (8.5, 26), (0, 0))
    for age in ssr, smw:
        ax.plot([6, 7], [age[6], age[7]], lw=11, color=mix(ink(), 0.18), zorder=0)
    alt = f"Average age against memory. MMA starts lowest and is flat from {full} registers. SSR "
    alt += f"and SMW fall in steps, and meet at {whole}."
    return describe(ax, alt, xlabel="registers, M", xlim=(4, x[-1] + 1))


def on_fig_3(switches: Sequence[Switch], ages: Curves) -> Axes:
    """Average age against the largest size, with claims 5 to 8."""
    x = [switch.sizes[-1] for switch in switches]
    ax, (ssr, smw, mma) = _three_curves(x, ages)
    first, last = x[0], x[-1]
    ax.fill_between(x, [*smw.values()], [*ssr.values()], color=mix(BLUE, 0.08), zorder=0)
    _note(ax, "5. With pairs only,\nMMA is far behind", (first, mma[first]), (1.85, 29), (0.13, 0))
    _note(ax, "6. MMA catches up, but\nnever passes SMW", (last, smw[last]), (5.6, 12), (0.9, 1))
    arrow = {"arrowstyle": "<->", "color": ink(), "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", (last + 0.1, smw[last]), (last + 0.1, ssr[last]), arrowprops=arrow)
    text = f"7. SMW's lead\nover SSR grows,\nfrom {ssr[first] - smw[first]:.1f} to "
    text += f"{ssr[last] - smw[last]:.1f}"
    ax.text(last + 0.17, (ssr[last] + smw[last]) / 2, text, va="center", size=type_size(scale=1.15))
    dip = [k for k in x[1:] if mma[k] < mma[k - 1]]
    dip.insert(0, dip[0] - 1)
    ax.plot(dip, [mma[k] for k in dip], lw=11, color=mix(RED, 0.22), zorder=1)
    text = "8. All three get worse?\nMMA gets better here"
    _note(ax, text, (dip[0], mma[dip[0]]), (2.8, 39), (0.75, 0), RED)
    ax.set_xticks(x, [f"{s.sizes[-1]}\n({len(s.requests)})" for s in switches])
    alt = "Average age as larger requests are added. SSR and SMW rise and move apart. MMA starts "
    alt += f"highest, dips from size {dip[0]} to {dip[-1]}, and ends just above SMW."
    xlabel = "largest request size (number of requests)"
    return describe(ax, alt, xlabel=xlabel, xlim=(first - 0.3, last + 1.45))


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


def _three_curves(x: list[int], ages: Curves) -> tuple[Axes, list[dict[int, float]]]:
    """The plot, and the ages of SSR, SMW and MMA at each x."""
    ax = axes(height=4.8)
    for name in NAMES:
        ax.plot(x, ages[name], color=POLICIES[name], marker=MARKER[name], ms=4)
    legend(ax, list(ax.lines), NAMES)
    ax.set(ylabel="average age", ylim=(0, None))
    return ax, [dict(zip(x, ages[name], strict=True)) for name in NAMES]


def _note(ax: Axes, text: str, at: Point, place: Point, tail: Point, colour: Any = None) -> None:
    """Words at `place`, with an arrow to `at` from `tail`, a point of their box from 0 to 1."""
    colour = colour or ink()
    arrow = {"arrowstyle": "->", "color": colour, "relpos": tail, "shrinkB": 5}
    size = type_size(scale=1.15)
    ax.annotate(text, at, place, arrowprops=arrow, color=colour, va="center", size=size)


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


def interval(averages: Sequence[float], halfwidth: float, truth: float) -> Axes:
    """Each run's average age, over the 95% interval for their mean."""
    runs, mean = len(averages), float(np.mean(averages))
    ax = axes(height=3.3)
    ax.axhspan(mean - halfwidth, mean + halfwidth, color=mix(BLUE, 0.2), lw=0)
    ax.axhline(truth, color=ink(), ls="--", lw=1.2)
    ax.plot(range(1, runs + 1), averages, "o", color=BLUE, ms=8)
    ax.errorbar(runs + 1.2, mean, halfwidth, fmt="s", color=RED, capsize=6, lw=2)
    words = f"{mean:.1f} ± {halfwidth:.1f}"
    write(
        ax,
        runs + 0.7,
        mean + halfwidth,
        f"95% interval:\n{words}\n",
        ha="left",
        va="bottom",
        color=RED,
    )
    write(ax, runs + 1.9, truth, f"true value, {truth:g}", ha="left", va="bottom")
    return describe(
        ax,
        f"The averages of {runs} runs lie between {min(averages):.1f} and {max(averages):.1f}. "
        f"The interval for their mean is {words}, and the true value is {truth:g}.",
        xlabel="run",
        ylabel="the run's average age",
        xticks=range(1, runs + 1),
        xlim=(0.3, runs + 5.5),
    )
