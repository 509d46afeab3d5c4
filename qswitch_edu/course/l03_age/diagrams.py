"""Lesson 03: the age rule, gaps as staircases, and the gap formula's two parts."""

from collections.abc import Callable, Sequence
from itertools import accumulate
from statistics import fmean, pvariance

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from ...model import Ages, Mask
from ...plots.canvas import BLUE, GREEN, GREY, PINK, RED, axes, describe, ink, mix, paper
from ...plots.gaps import PARTS
from ...plots.labels import type_size, write
from ...scheduling.protocol import name_of


def age_rule(served: Sequence[int] = (3, 8), failed: Sequence[int] = (6,), slots: int = 10) -> Axes:
    """One request's age in each slot, over what happened to the request in that slot."""
    times = np.arange(1, slots + 1)
    age = _ages(np.isin(times, served))
    ax = axes(height=3.3)
    ax.bar_label(ax.bar(times, age, color=mix(BLUE, 0.75)), size=type_size(scale=1.3), padding=2)
    for t in range(1, slots + 1):
        if t in served or t in failed:
            words, colour = ("served", GREEN) if t in served else ("tried,\nfailed", RED)
            write(ax, t, -0.65, words, color=colour, weight="bold")
        else:
            write(ax, t, -0.65, "waits", color=GREY)
    arrow = {"arrowstyle": "->", "color": GREEN, "lw": 2, "connectionstyle": "arc3,rad=-0.3"}
    for t in served:
        ax.annotate("", (t + 1, 1.7), (t + 0.42, age[t - 1] - 0.1), arrowprops=arrow)
        write(ax, t + 0.6, age[t - 1] + 0.2, "back to 1", color=GREEN, ha="left")
    return describe(
        ax,
        f"A request's age in slots 1 to {slots}: {', '.join(map(str, age))}. It returns to 1 in "
        "the slot after a service, and keeps growing after a failed try.",
        xlabel="slot",
        ylabel="age (AoEE)",
        xticks=times,
        yticks=range(1, age.max() + 1),
        ylim=(-1.3, age.max() + 0.9),
    )


def blocks(gaps: Sequence[int], ax: Axes) -> Axes:
    """Each gap as a staircase of blocks, over a bar for its slots. Slot t is centred on t."""
    for gap, end in zip(gaps, accumulate(gaps), strict=True):
        start = end - gap + 0.5
        for age in range(1, gap + 1):
            for level in range(age):
                ax.add_patch(Rectangle((start + age - 1, level), 1, 1, fc=BLUE, ec=paper(), lw=1.5))
        ax.plot(end, gap + 0.25, "v", color=GREEN, ms=8)
        ax.add_patch(Rectangle((start, -0.75), gap, 0.6, fc=PINK, ec=paper(), lw=2))
    ax.spines[["left", "bottom"]].set_visible(False)
    alt = f"Gaps of {', '.join(map(str, gaps))} slots make staircases of blocks."
    return describe(ax, alt, xlim=(0.4, sum(gaps) + 0.6), ylim=(-0.8, max(gaps) + 0.6), yticks=[])


def gap_timeline(gaps: Sequence[int] = (3, 1, 4, 2), ax: Axes | None = None) -> Axes:
    """The staircases, with the number of blocks and of slots in each."""
    ax = blocks(gaps, ax or axes(height=4))
    for gap, end in zip(gaps, accumulate(gaps), strict=True):
        for age in range(1, gap + 1):
            write(ax, end - gap + age, age - 0.5, str(age), color="white")
        write(ax, end, gap + 0.7, str(gap * (gap + 1) // 2), 1.4, color=BLUE, weight="bold")
        write(ax, end - (gap - 1) / 2, -0.47, str(gap), 1.3, color="white", weight="bold")
    key = ("blocks in each gap", BLUE), ("slots in each gap, $X$", PINK), ("▼ served", GREEN)
    for row, (words, colour) in enumerate(key):
        write(ax, 0.5, max(gaps) + 1.9 - 0.55 * row, words, 1.25, color=colour, ha="left")
    ax.set(xlabel="slot", xticks=range(1, sum(gaps) + 1), ylim=(-0.8, max(gaps) + 2.2))
    return ax


def even_and_uneven(even: Sequence[int], uneven: Sequence[int], panels: Sequence[Axes]) -> Axes:
    """Two patterns of gaps, each over the two parts of its average age."""
    for ax, gaps in zip(panels, (even, uneven), strict=True):
        title = f"gaps of {', '.join(map(str, gaps))}, …"
        _two_parts(ax, title, [*gaps, *gaps], max(uneven), fmean(gaps), pvariance(gaps))
    return panels[0]


def clock_and_die(gap: int = 10, seed: int = 30, panels: Sequence[Axes] | None = None) -> Axes:
    """Service in every `gap`-th slot, and service at random at the same rate."""
    clock, die = axes(2, height=3) if panels is None else panels
    gaps = np.random.default_rng(seed).geometric(1 / gap, 12)
    _two_parts(clock, f"served in every {gap}th slot", [gap] * 12, gaps.max(), gap, 0)
    _two_parts(die, f"served with probability 1/{gap}", [*gaps], gaps.max(), gap, gap**2 - gap)
    return clock


def _two_parts(
    ax: Axes, title: str, gaps: Sequence[int], top: int, mean: float, variance: float
) -> None:
    """A sawtooth that reaches `top`, over a bar with the gap formula's two parts."""
    ax.set(xlim=(0, 1.08), ylim=(-0.5, 1.05))
    ax.set_axis_off()
    age = np.concatenate([np.arange(1, gap + 1) for gap in gaps])
    ax.stairs(age / top, np.linspace(0, 1, len(age) + 1), fill=True, fc=mix(ink(), 0.3))
    write(ax, 0, 1.05, title, 1.3, ha="left", va="bottom")
    parts = np.array([(mean + 1) / 2, variance / (2 * mean)])
    widths = 0.4 * parts / parts[0]
    for part, width, left, colour in zip(
        parts, widths, (0, widths[0]), PARTS.values(), strict=True
    ):
        ax.barh(-0.25, width, 0.3, left=left, color=colour)
        if part:
            write(ax, left + width / 2, -0.26, f"{part:g}", 1.3, color="white", weight="bold")
    write(ax, widths.sum(), -0.26, f" age {parts.sum():g}", 1.3, ha="left", weight="bold")
    describe(ax, f"{title.capitalize()}: the average age is {parts[0]:g} + {parts[1]:g}.")


def timetable_and_lottery(formula: Callable[[int, float], float], s: float, k: int) -> Axes:
    """A formula for a timetable's age, against simulation and a die. One k is marked."""
    periods, slots = np.arange(1, 9), 100_000
    times, works = np.arange(1, slots + 1), _coins(s, slots, seed=1)
    simulated = [_ages(works & (times % period == 0)).mean() for period in periods]
    computed = [formula(int(period), s) for period in periods]
    ax, last = axes(height=3.5), periods[-1]
    ax.fill_between(periods, computed, periods / s, color=mix(GREEN, 0.12), lw=0)
    ax.plot(periods, periods / s, "--", color=RED, lw=2)
    ax.plot(periods, computed, color=BLUE, lw=2.5)
    ax.plot(periods, simulated, "o", ms=10, mfc="none", color=ink())
    write(ax, last + 0.2, last / s, "a die", color=RED, ha="left")
    words = f"a timetable, from\n{name_of(formula)}"
    write(ax, last + 0.2, computed[-1], words, color=BLUE, ha="left", parse_math=False)
    marked = computed[k - 1]
    ax.vlines(k, 0, k / s, color=GREY, ls=":")
    write(ax, k - 0.1, k / s + 0.5, f"{k / s:.1f}", 1.3, color=RED, weight="bold")
    write(ax, k + 0.35, marked - 0.6, f"{marked:.1f}", 1.3, color=BLUE, weight="bold")
    write(ax, last - 2, 2, "circles: a simulated timetable", ha="left")
    return describe(
        ax,
        f"Average age against k, for s = {s}. At k = {k} a timetable gives {marked:.1f} "
        f"and a die {k / s:.1f}. Simulation agrees with the timetable's formula.",
        xlabel=f"k: one try for every k slots (s = {s})",
        ylabel="average age",
        xticks=periods,
        xlim=(0.6, last + 2.6),
        ylim=(0, 1.1 * last / s),
    )


def _coins(probability: float, slots: int, seed: int) -> Mask:
    return np.random.default_rng(seed).random(slots) < probability


def _ages(served: Mask) -> Ages:
    """One request's age as each slot begins, given the slots in which it is served."""
    times = np.arange(1, len(served) + 1)
    latest = np.maximum.accumulate(times * served)
    return times - np.concatenate([[0], latest[:-1]])
