"""The pictures beside the lecture's arguments for SSR, SMW and MMA."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes

from ...model import Floats, Switch
from ...plots.canvas import AMBER, BLUE, GREEN, describe, ink, mix, paper
from ...plots.labels import write
from ...plots.palette import POLICIES
from ...simulation import Trace
from ...theory import optimal_ssr
from ...theory.ssr import marginals
from ..l05_ssr.diagrams import tangents
from ..l06_smw.score import score_of
from .look import PAIR_COLOURS, blank, half


def best_slopes(v: Sequence[float]) -> Axes:
    """Two pairs' ages against their marginals, with their tangents at the best split."""
    ax = half()
    tangents(ax, v, marginals(v, 1))
    return describe(ax, "At the best split, the two tangents are parallel.", ylabel="average age")


def shares(switch: Switch, r: int) -> Axes:
    """The share of slots that is left after each thing that request `r` needs from the best SSR."""
    best, size = optimal_ssr(switch), int(switch.size[r])
    steps = [
        ("all slots", 1, mix(ink(), 0.4)),
        (f"size {size} is drawn", best.mu0[size], BLUE),
        (f"and {switch.label(r)} is picked", best.mu[r], AMBER),
        ("and its try succeeds", switch.success[r], GREEN),
    ]
    ax, share = blank(half(), (0, 1), (3.5, -0.7)), 1.0
    for y, (words, factor, colour) in enumerate(steps):
        share *= factor
        ax.barh(y, share, 0.45, color=colour)
        write(ax, 0, y - 0.42, words, 1.3, ha="left", color=colour if y else ink())
        if y:
            write(ax, share, y, f" × {factor:.3f} = {share:.3f}", 1.2, ha="left")
    return describe(
        ax, f"Four shrinking bars. {switch.label(r)} is served in {share:.0%} of slots."
    )


def size_die(switch: Switch) -> Axes:
    """The total ages of the pairs and of the triple, against the probability of drawing size 2."""
    best, ax, grid = optimal_ssr(switch), half(), np.linspace(0.03, 0.97, 200)
    ages = best.policy.ages(switch)
    pairs, triple = (ages[switch.size == size].sum() * best.mu0[size] for size in (2, 3))
    curves = [
        ("the pairs", pairs / grid, BLUE, (0.22, 23)),
        ("the triple", triple / (1 - grid), AMBER, (0.3, 7.5)),
        ("all four", pairs / grid + triple / (1 - grid), ink(), (0.48, 40)),
    ]
    for words, curve, colour, place in curves:
        ax.plot(grid, curve, color=colour, lw=2.5)
        write(ax, *place, words, 1.2, color=colour)
    ax.plot([best.mu0[2]] * 2, [0, ages.sum()], "o:", color=ink(), markevery=[1], ms=8)
    write(ax, best.mu0[2], ages.sum() + 4, f"best: {best.mu0[2]:.2f}", 1.2)
    alt = f"The total age is a bowl, lowest where size 2 has probability {best.mu0[2]:.2f}."
    xlabel = r"$\mu_0(2)$, the probability of size 2"
    return describe(ax, alt, xlabel=xlabel, ylabel="total age", xlim=(0, 1), ylim=(0, 50))


def bath(trace: Trace, ax: Axes | None = None) -> Axes:
    """The score along a run: every slot adds to it, and every service removes some."""
    score, ax = score_of(trace), ax or half()
    for t, (level, removed) in enumerate(zip(score.level, score.removed, strict=True)):
        brim = level + score.added
        ax.fill_between([t, t + 1], [level, brim], color=mix(BLUE, 0.15))
        ax.plot([t, t + 1], [level, brim], color=BLUE, lw=2.5)
        if removed:
            arrow = {"arrowstyle": "-|>", "color": GREEN, "lw": 2.5, "shrinkA": 0, "shrinkB": 0}
            ax.annotate("", (t + 1, brim - removed), (t + 1, brim), arrowprops=arrow)
    alt = "The score rises steadily, and drops at each service."
    top = 1.25 * (score.level.max() + score.added)
    return describe(ax, alt, xlim=(0, trace.slots + 0.3), ylim=(0, top))


def labelled_bath(trace: Trace) -> Axes:
    ax = bath(trace)
    lines = ("every slot adds", BLUE, 0.97), ("a service removes", GREEN, 0.89)
    for words, colour, y in lines:
        write(ax, 0.04, y, words, 1.3, color=colour, ha="left", transform=ax.transAxes)
    ax.set(
        xlabel=f"slot, in a run of {trace.name}",
        xticks=range(0, trace.slots + 1, 5),
        ylabel="the score, $V$",
    )
    return ax


def removals(switch: Switch, age: Sequence[int]) -> Axes:
    """Where one request fits: what each pick would remove, and what SSR removes on average."""
    weights, ax = age / optimal_ssr(switch).mu, half()
    names = [f"{switch.label(r)}\nage {h}" for r, h in enumerate(age)]
    fills = [POLICIES["SMW"] if x == weights.max() else mix(ink(), 0.25) for x in weights]
    ax.bar(names, weights, 0.6, color=fills)
    for r, weight in enumerate(weights):
        write(ax, r, weight + 0.6, f"{weight:.1f}", 1.3)
    pick, middle = weights.argmax(), weights.argmin()
    write(ax, pick, weights.max() + 1.9, "SMW", 1.3, color=POLICIES["SMW"], weight="bold")
    ax.axhline(sum(age), color=POLICIES["SSR"], ls="--", lw=2.5)
    write(
        ax,
        middle,
        sum(age) + 0.8,
        f"the die: {sum(age)}",
        1.2,
        color=POLICIES["SSR"],
        weight="bold",
    )
    alt = f"SMW's pick removes {weights.max():.1f}, and SSR's random pick {sum(age)} on average."
    return describe(ax, alt, ylabel="removed, on average", ylim=(0, 1.2 * weights.max()), yticks=[])


def turns(trace: Trace, symbol: str, values: Floats) -> Axes:
    """The three pairs' turns under MMA, and one gap. Each row names its value of this symbol."""
    switch, slots = trace.switch, np.arange(1, trace.slots + 1)
    ends = slots[trace.served[:, :3].any(axis=1)]
    ax = blank(half(), (0, ends[-1] + 0.1), (3.5, -0.65))
    for before, end in pairwise([0, *ends]):
        r = trace.served[end - 1].argmax()
        ax.barh(r, end - before, 0.42, left=before, color=PAIR_COLOURS[r])
        ax.plot(np.arange(before, end - 1) + 0.5, [r] * (end - before - 1), "x", c=paper(), mew=2)
        ax.plot(end - 0.5, r, "o", color=paper(), ms=8)
    for r, colour in enumerate(PAIR_COLOURS):
        words = f"turns of {switch.label(r)}: ${symbol}$ = {values[r]:.3g}"
        label = {"ha": "left", "bbox": {"fc": paper(), "ec": "none", "pad": 3}}
        write(ax, 0, r - 0.42, words, 1.2, color=colour, **label)
    span = ends[0], ends[3]
    ax.vlines(span, 0, 2.7, color=mix(ink(), 0.5), ls=":")
    arrow = {"arrowstyle": "<->", "color": ink(), "lw": 1.5, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", (span[0], 2.6), (span[1], 2.6), arrowprops=arrow)
    lengths = " + ".join(map(str, np.diff(ends[:4])))
    write(ax, np.mean(span), 2.85, f"a gap: $X$ = {lengths}", 1.3)
    write(ax, ends[-1] / 2, 3.35, "× tried, and failed     ● served")
    return describe(ax, f"Three pairs take turns. A gap is one turn of each: {lengths} slots.")
