"""Diagrams for lesson 06: why SMW's weights and its score are what they are."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from ...model import Floats, Switch
from ...plots.canvas import BLUE, GREEN, GREY, RED, axes, describe, ink, mix, paper
from ...plots.labels import type_size, write
from ...plots.palette import POLICIES
from ...policies import smw, ssr
from ...simulation import Trace, record
from ...theory import optimal_ssr
from .score import Score, score_of
from .tub import ABOVE, TAP, tub


def race(switch: Switch, age: Sequence[int], slots: int) -> Axes:
    """The ages and the weights while nobody is served, for the oldest request and the next."""
    pair, waited = np.argsort(age)[:-3:-1], np.arange(slots + 1)
    ages = np.array(age)[pair, None] + waited
    weights, panels = ages / optimal_ssr(switch).mu[pair, None], axes(2, height=3.3)
    for ax, lines, title in zip(panels, (ages, weights), ("age", "weight"), strict=True):
        for r, line, colour in zip(pair, lines, (RED, BLUE), strict=True):
            ax.plot(waited, line, "o-", ms=4, lw=2, color=colour)
            write(ax, slots + 0.4, line[-1], switch.label(r), 1.2, color=colour, ha="left")
        ax.set(xlabel="failed slots", ylabel=title, xlim=(0, 1.2 * slots), ylim=(0, None))
        ax.set_xticks(waited[::3])
        ahead = np.flatnonzero(lines[1] > lines[0])
        finding = f"overtaken after {ahead[0]} slots" if len(ahead) else "never overtaken"
        ax.set_title(f"By {title}: {finding}", size=type_size(scale=1.25))
        ax.vlines(ahead[:1], 0, lines[1][ahead[:1]], color=ink(), ls=":")
    alt = "Two ages rise in parallel. As weights, the lower line is steeper and crosses the other."
    return describe(panels[0], alt)


def bath(trace: Trace, slot: int, ax: Axes | None = None) -> Axes:
    """The score V as the water in a bath at the start of `slot`, beside its level in every slot.

    On axes that are given, such as half of a slide, the numbers are left out.
    """
    numbered, ax = ax is None, ax or axes(height=3.7)
    score, slots = score_of(trace), np.arange(1, trace.slots + 1)
    level, rim = score.level[slot - 1], score.level.max() + score.added
    width = (0.55 if numbered else 0.9) * trace.slots
    left = -1.07 * width
    tub(ax, level, rim, left, width)
    _water_by_slot(ax, score)
    ax.plot([left + 0.95 * width, slot - 0.45], [level, level], ":", color=ink(), lw=1.5)
    inside = f"$V$ = {level:.0f}" if numbered else "$V$"
    write(ax, left + width / 2, level / 2, inside, 1.4)
    adds = f"every slot adds {score.added:.0f}" if numbered else "every slot adds"
    write(ax, left + (TAP + 0.07) * width, 1.18 * rim, adds, 1.3, color=BLUE, ha="left")
    write(ax, left, -0.34 * rim, "a service removes some", 1.3, color=GREEN, ha="left")
    write(ax, slots.mean(), -0.2 * rim, f"slot, in a run of {trace.name}", 1.2)
    for t in slots if numbered else slots[4::5]:
        write(ax, t, -0.07 * rim, str(t), 1.1, weight="bold" if t == slot else "normal")
    if numbered:
        _amounts(ax, score)
    ax.set_axis_off()
    alt = (
        f"A bath with a tap and a drain, and its level V in each slot under {trace.name}. "
        "Every slot adds the same amount, and each service removes some."
    )
    return describe(ax, alt, xlim=(1.08 * left, trace.slots + 1), ylim=(-0.4 * rim, ABOVE * rim))


def _water_by_slot(ax: Axes, score: Score) -> None:
    """A column for each slot: the level as it begins, what it adds, and what it removes."""
    slots, top = np.arange(1, len(score.level) + 1), score.level + score.added
    ax.bar(slots, score.level, 0.9, color=mix(BLUE, 0.4))
    ax.bar(slots, score.added, 0.9, bottom=score.level, color=BLUE)
    arrow = {"arrowstyle": "-|>", "color": GREEN, "lw": 2.5, "shrinkA": 0, "shrinkB": 0}
    halo = [withStroke(linewidth=5, foreground=paper())]
    for t in score.removed.nonzero()[0]:
        ends = (slots[t], top[t] - score.removed[t]), (slots[t], top[t])
        ax.annotate("", *ends, arrowprops={**arrow, "path_effects": halo})


def _amounts(ax: Axes, score: Score) -> None:
    for t, (level, removed) in enumerate(zip(score.level, score.removed, strict=True)):
        write(ax, t + 1, 0.5, f"{level:.0f}", 1.05, va="bottom")
        if removed:
            write(ax, t + 1, level + score.added + 1, f"−{removed:.0f}", color=GREEN, va="bottom")


def leads(switch: Switch, slots: int, games: int) -> Floats:
    """SSR's average age minus SMW's, in each of several short runs on the same luck."""
    scores = [
        [record(switch, policy, slots, seed=seed).age.mean() for policy in (ssr, smw)]
        for seed in range(games)
    ]
    return np.array(scores) @ [1, -1]


def short_runs(switch: Switch, slots: int, games: int) -> Axes:
    """SMW's lead over SSR in short runs, sorted, with the runs that it lost marked."""
    lead, ax = np.sort(leads(switch, slots, games)), axes(height=3.2)
    lost = int((lead < 0).sum())
    fills = [POLICIES["SSR" if one < 0 else "SMW"] for one in lead]
    ax.bar(np.arange(1, games + 1), lead, color=fills)
    ax.axhline(0, color=GREY, lw=1)
    above, below = 0.2 * lead.max(), 0.4 * lead.min()
    write(ax, lost / 2, above, f"SSR wins {lost} runs", 1.2, color=POLICIES["SSR"])
    won = f"SMW wins {(lead > 0).sum()} runs"
    write(ax, (lost + games) / 2, below, won, 1.2, color=POLICIES["SMW"])
    alt = f"SMW's lead in {games} runs of {slots} slots. It is negative in {lost} of them."
    xlabel = f"{games} runs of {slots} slots, in order of SMW's lead"
    return describe(ax, alt, xlabel=xlabel, ylabel="SSR's age − SMW's age", xlim=(0, games + 1))
