"""Lesson 04: what a choice of schedule is worth, and the luck that two policies share."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from ...model import Ages, Fate, Floats, Switch
from ...plots.canvas import AMBER, BLUE, GREEN, GREY, RED, axes, describe, ink, legend, mix, paper
from ...plots.labels import type_size, write
from ...scheduling.protocol import Policy, name_of
from ...simulation import record

MARKS = {Fate.SERVED: ("✓", GREEN), Fate.FAILED: ("✕", RED), Fate.SWAP_FAILED: ("○", AMBER)}


def expected_saving(age: int = 6, s: float = 0.3) -> Axes:
    """The two ways that a scheduled request's slot can end, and what each saves."""
    ax = axes(height=2.5)
    box = {"boxstyle": "round,pad=0.5", "lw": 1.5}
    write(ax, 1, 0, f"scheduled\nat age {age}", 1.2, bbox=box | {"fc": mix(BLUE, 0.15), "ec": BLUE})
    for y, colour, words, odds, after in (
        (1, GREEN, "served", s, 1),
        (-1, RED, "fails", 1 - s, age + 1),
    ):
        arrow = {"arrowstyle": "-|>", "color": colour, "lw": 2}
        ax.annotate("", (4.3, y), (1.9, 0.2 * y), arrowprops=arrow)
        write(ax, 2.7, 1.1 * y, f"probability {odds:g}", 1.2, color=colour)
        outline = box | {"fc": mix(colour, 0.12), "ec": colour}
        write(ax, 5.3, y, f"{words}:\nnext age {after}", 1.2, bbox=outline)
        write(ax, 6.9, y, f"saves {age + 1 - after}", 1.2, color=colour, weight="bold")
    result = f"{s:g} × {age} + {1 - s:g} × 0 = {s * age:g}"
    write(ax, 8.6, 0, f"expected saving:\n{result}", 1.2, weight="bold")
    ax.set_axis_off()
    alt = f"A request of age {age} is served with probability {s}. The expected saving is {result}."
    return describe(ax, alt, xlim=(0, 10.4), ylim=(-1.7, 1.7))


def packings(switch: Switch, age: Ages, schedules: Mapping[str, Sequence[int]]) -> Axes:
    """Named schedules laid into the registers, with each request's expected saving."""
    saving = switch.success * age
    totals = [saving[list(picks)].sum() for picks in schedules.values()]
    ax = axes(height=0.9 + 0.8 * len(schedules))
    for row, (picks, total) in enumerate(zip(schedules.values(), totals, strict=True)):
        left = 0.5
        for r in picks:
            size = switch.size[r]
            fill = mix(BLUE, 0.25 if size == 2 else 0.5)
            ax.add_patch(Rectangle((left, row - 0.42), size, 0.84, fc=fill, ec=paper(), lw=3))
            write(ax, left + size / 2, row, f"{switch.label(r)}\nsaves {saving[r]:.1f}", 1.2)
            left += size
        for idle in np.arange(left, switch.memory):
            corner = idle + 0.05, row - 0.38
            ax.add_patch(Rectangle(corner, 0.9, 0.76, fill=False, ec=GREY, ls="--"))
            write(ax, idle + 0.5, row, "idle", 1.2, color=GREY)
        best = {"color": GREEN, "weight": "bold"} if total == max(totals) else {}
        write(ax, switch.memory + 1.2, row, f"total {total:.1f}", 1.2, **best)
    ax.set_yticks(range(len(schedules)), list(schedules), size=type_size(scale=1.2))
    ax.spines[["left", "bottom"]].set_visible(False)
    ax.tick_params(length=0)
    told = "; ".join(f"{name}, {t:.1f}" for name, t in zip(schedules, totals, strict=True))
    return describe(
        ax,
        f"Ways to fill {switch.memory} registers, and their total expected savings: {told}.",
        xlabel="register",
        xticks=range(1, switch.memory + 1),
        xlim=(0.4, switch.memory + 1.9),
        ylim=(len(schedules) - 0.5, -0.5),
    )


def same_luck(switch: Switch, policies: Sequence[Policy], slots: int = 8, seed: int = 1) -> Axes:
    """The hidden table of outcomes, once for each policy, with the cells that it uncovers."""
    count = len(switch.requests)
    roomy = switch.replace(memory=int(switch.size.sum()))
    luck = record(roomy, lambda switch, age, rng: list(range(count)), slots, seed).fate
    panels = np.atleast_1d(axes(len(policies), height=3.7))
    for ax, policy in zip(panels, policies, strict=True):
        trace = record(switch, policy, slots, seed)
        for (t, r), fate in np.ndenumerate(luck):
            mark, colour = MARKS[Fate(int(fate))]
            chosen = trace.scheduled[t, r]
            fill = colour if chosen else mix(colour, 0.08)
            ax.add_patch(Rectangle((t + 0.5, r - 0.5), 1, 1, fc=fill, ec=paper(), lw=2))
            tint = paper() if chosen else mix(colour, 0.55)
            write(ax, t + 1, r, mark, 1.2, color=tint)
        ax.set_title(trace.name, size=type_size(scale=1.25), parse_math=False)
        ax.set_yticks(range(count), [switch.label(r) for r in range(count)])
        ax.spines[["left", "bottom"]].set_visible(False)
        ax.tick_params(length=0)
        describe(
            ax,
            f"Of the same {luck.size} hidden outcomes, {trace.name} meets "
            f"{trace.scheduled.sum()}, and {trace.served.sum()} of those are services.",
            xlabel="slot (solid: scheduled)",
            xticks=range(1, slots + 1),
            xlim=(0.5, slots + 0.5),
            ylim=(count - 0.5, -0.5),
        )
    return panels[0]


def leads(mine: Floats, theirs: Floats, policies: Sequence[Policy], games: int, slots: int) -> Axes:
    """Two tables of scores, game by game after `slots` slots. A line's length is the lead."""
    mine, theirs = mine[:games, slots - 1], theirs[:games, slots - 1]
    names = [name_of(policy) for policy in policies]
    ax, numbers = axes(height=3.5), np.arange(1, len(mine) + 1)
    ax.vlines(numbers, mine, theirs, colors=np.where(theirs < mine, RED, BLUE).tolist(), lw=3)
    dots: list[Line2D] = [
        *ax.plot(numbers, mine, "o", color=ink(), ms=8),
        *ax.plot(numbers, theirs, "s", color=ink(), mfc=paper(), ms=8),
    ]
    for game, a, b in zip(numbers, mine, theirs, strict=True):
        words = f"{b - a:+.2f}".replace("-", "−")
        write(ax, game, max(a, b) + 0.17, words, 1.2, color=RED if b < a else BLUE)
    legend(ax, dots, names)
    both = np.concatenate([mine, theirs])
    return describe(
        ax,
        f"The scores of {' and '.join(names)} in {len(numbers)} games. They tend to rise and fall "
        f"together, and {names[1]} wins {(theirs < mine).sum()}.",
        xlabel="game",
        ylabel="score (lower is better)",
        xticks=numbers,
        xlim=(0.4, len(numbers) + 0.6),
        ylim=(both.min() - 0.15, both.max() + 0.35),
    )
