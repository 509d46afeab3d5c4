"""Diagrams for lesson 08: the paper's two result figures, with the findings marked on them.

`on_fig_2` and `on_fig_3` take the lesson's sweeps of SSR, SMW and MMA on the paper's switches.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...model import Floats, Switch
from ...plots.canvas import BLUE, GREY, MARKERS, RED, axes, describe, ink, legend, mix
from ...plots.labels import type_size
from ...plots.palette import POLICIES, colours
from ...simulation import Sweep
from ...theory import mma_age, optimal_mma

Point = tuple[float, float]
Better = Callable[[Point, Point], str]


def blank_axes(result: Sweep) -> Axes:
    """For a learner's own plot. Its lines take the usual colours of the sweep's policies."""
    ax = axes()
    ax.set_prop_cycle(color=colours(result.names))
    return describe(ax, f"Average age against memory, with a line for {', '.join(result.names)}.")


def crossings(result: Sweep, better: Better, *zooms: Sequence[int]) -> Axes:
    """MMA and SMW close up, a panel for each range of memories, shaded by who `better` prefers."""
    memories = [switch.memory for switch in result.switches]
    mma, smw = result.names.index("MMA"), result.names.index("SMW")
    ages = np.stack([result.mean, result.halfwidth], axis=-1)
    panels, told = np.atleast_1d(axes(len(zooms), height=4.2)), []
    for ax, zoom in zip(panels, zooms, strict=True):
        rows = [memories.index(m) for m in zoom]
        for m, row in zip(zoom, ages[rows], strict=True):
            verdict = better(tuple(row[mma]), tuple(row[smw]))
            leader = {"first": "MMA", "second": "SMW"}.get(verdict, "too\nclose")
            colour = POLICIES.get(leader, GREY)
            ax.axvspan(m - 0.48, m + 0.48, color=mix(colour, 0.13), lw=0)
            place: dict[str, Any] = {"transform": ax.get_xaxis_transform(), "ha": "center"}
            ax.text(m, 0.98, leader, va="top", color=colour, weight="bold", **place)
            told.append(f"{m} {' '.join(leader.split())}")
        lines = [_curve(ax, result, name, list(zoom), rows) for name in ("SMW", "MMA")]
        low, high = ax.get_ylim()
        ax.set(xticks=list(zoom), xlim=(zoom[0] - 0.5, zoom[-1] + 0.5), xlabel="registers, M")
        ax.set(ylabel="average age", ylim=(low, high + 0.1 * (high - low)))
    legend(panels[0], lines, ["SMW", "MMA"])
    return describe(panels[0], f"MMA and SMW close up. Ahead at each memory: {', '.join(told)}.")


def on_fig_2(result: Sweep) -> Axes:
    """Average age against memory, with claims 1 to 4."""
    x, switch = [s.memory for s in result.switches], result.switches[0]
    ax, (ssr, smw, mma) = _three_curves(result, x)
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
    legend(ax, ax.containers, result.names)
    alt = f"Average age against memory. MMA starts lowest and is flat from {full} registers. SSR "
    alt += f"and SMW fall in steps, and meet at {whole}."
    return describe(ax, alt, xlabel="registers, M", xlim=(4, x[-1] + 1))


def on_fig_3(result: Sweep) -> Axes:
    """Average age against the largest size, with claims 5 to 8."""
    x = [switch.sizes[-1] for switch in result.switches]
    ax, (ssr, smw, mma) = _three_curves(result, x)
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
    ax.set_xticks(x, [f"{s.sizes[-1]}\n({len(s.requests)})" for s in result.switches])
    legend(ax, ax.containers, result.names)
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


def _curve(ax: Axes, result: Sweep, name: str, x: list[int], rows: list[int]) -> Any:
    j = result.names.index(name)
    y: Floats = result.mean[rows, j]
    style: dict[str, Any] = {"color": POLICIES[name], "marker": MARKERS[j], "ms": 4, "capsize": 3}
    return ax.errorbar(x, y, result.halfwidth[rows, j], **style)


def _three_curves(result: Sweep, x: list[int]) -> tuple[Axes, list[dict[int, float]]]:
    """The plot, and each policy's age at each x."""
    if result.names != ("SSR", "SMW", "MMA"):
        raise ValueError("This diagram needs a sweep of [qs.ssr, qs.smw, qs.mma], in that order.")
    ax = axes(height=4.8)
    for name in result.names:
        _curve(ax, result, name, x, list(range(len(x))))
    ax.set(ylabel="average age", ylim=(0, None))
    return ax, [dict(zip(x, column, strict=True)) for column in result.mean.T]


def _note(ax: Axes, text: str, at: Point, place: Point, tail: Point, colour: Any = None) -> None:
    """Words at `place`, with an arrow to `at` from `tail`, a point of their box from 0 to 1."""
    colour = colour or ink()
    arrow = {"arrowstyle": "->", "color": colour, "relpos": tail, "shrinkB": 5}
    size = type_size(scale=1.15)
    ax.annotate(text, at, place, arrowprops=arrow, color=colour, va="center", size=size)
