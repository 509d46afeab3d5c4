"""Diagrams for lesson 06: why SMW's weights and its score are what they are."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ...model import Floats, Switch
from ...plots.canvas import BLUE, GREEN, GREY, RED, axes, describe, ink, mix
from ...plots.labels import type_size, write
from ...plots.palette import POLICIES
from ...policies import smw, ssr
from ...simulation import Trace, record
from ...theory import optimal_ssr
from .score import score_of


def against_normal(switch: Switch, age: Sequence[int]) -> Axes:
    """The first two pairs' ages beside their averages under the best SSR, and their weights."""
    best, names = optimal_ssr(switch), [switch.label(r) for r in range(2)]
    normal = best.policy.ages(switch)[:2]
    marginals = best.mu[:2]
    ratios = [f"{h} ÷ {usual:.3g} = {h / usual:.3g}" for h, usual in zip(age, normal, strict=True)]
    weights = [f"{h} ÷ {mu:.3f} = {h / mu:.3g}" for h, mu in zip(age, marginals, strict=True)]
    stages = [
        ("Age now", np.array(age), [*map(str, age)]),
        ("Age ÷ normal age", age / normal, ratios),
        ("Weight: age ÷ marginal", age / marginals, weights),
    ]
    panels = axes(3, height=3.2)
    for ax, (title, heights, words) in zip(panels, stages, strict=True):
        fills = [POLICIES["SMW"] if h == heights.max() else mix(ink(), 0.25) for h in heights]
        columns = ax.bar([f"strong\n{names[0]}", f"weak\n{names[1]}"], heights, 0.8, color=fills)
        stacked = [text.replace(" =", "\n=") for text in words]
        ax.bar_label(columns, stacked, size=type_size(scale=1.2), padding=3)
        ax.set_title(title, size=type_size(scale=1.25))
        ax.set(xlim=(-0.9, 1.9), ylim=(0, 1.3 * heights.max()), yticks=[])
        ax.spines["bottom"].set_bounds(-0.55, 1.55)
        ax.spines["left"].set_visible(False)
    alt = (
        "Three pairs of bars. The weak request is older, but the strong one is further above its "
        "normal age. The weights have the same proportions as age over normal age."
    )
    return describe(panels[0], alt)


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


def bath(trace: Trace) -> Axes:
    """The score V along a short run: every slot fills it, and every service drains it."""
    score = score_of(trace)
    slots = np.arange(1, trace.slots + 1)
    brim = score.level + score.added
    times = np.column_stack([slots, slots + 1]).ravel()
    levels = np.column_stack([score.level, brim]).ravel()
    ax = axes(height=3.8)
    ax.fill_between(times, levels, color=mix(BLUE, 0.25))
    ax.plot(times, levels, color=BLUE, lw=2)
    ax.plot(slots, score.level, "o", color=BLUE, ms=5)
    for slot, level in zip(slots, score.level, strict=True):
        write(ax, slot + 0.1, level - 1, f"{level:.0f}", color=BLUE, ha="left", va="top")
    for t, r in zip(*trace.served.nonzero(), strict=True):
        end = slots[t] + 1
        arrow = {"arrowstyle": "-|>", "color": GREEN, "lw": 2.5, "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", (end, brim[t] - score.removed[t]), (end, brim[t]), arrowprops=arrow)
        words = f"{trace.switch.label(r)}\n−{score.removed[t]:.0f}"
        write(ax, end, brim[t] + 1, words, color=GREEN, va="bottom")
    title = f"Every slot adds {score.added:.0f}, and a service drains some"
    ax.set_title(title, size=type_size(scale=1.25))
    ax.set(xticks=slots, xlim=(0.7, trace.slots + 1.3), ylim=(0, 1.25 * brim.max()))
    alt = f"The score V under {trace.name}. It rises steadily, and drops at each service."
    return describe(ax, alt, xlabel="the start of slot", ylabel="the score, V")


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


def mark_whole_classes(ax: Axes, switch: Switch) -> Axes:
    """On a plot of age against memory, point at the least memory at which every class fits."""
    memory = max(size * len(group) for size, group in switch.classes.items())
    ax.annotate(
        f"from {memory} registers, every class\nfits whole, and the lead is gone",
        (memory, optimal_ssr(switch.replace(memory=memory)).age),
        (0.97, 0.5),
        textcoords="axes fraction",
        ha="right",
        size=type_size(scale=1.2),
        arrowprops={"arrowstyle": "->", "color": ink(), "shrinkB": 6},
    )
    return ax
