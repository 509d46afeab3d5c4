"""Lesson 03: the age rule, gaps as staircases, and what a simulated age can be trusted for."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from ...model import Ages, Mask
from ...plots.canvas import BLUE, GREEN, GREY, RED, axes, describe, ink, mix, paper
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


def gap_timeline(gaps: Sequence[int] = (3, 1, 4, 2)) -> Axes:
    """Each gap as a staircase of unit blocks, with its length and its total age."""
    ax, start, top = axes(height=4), 0, max(gaps)
    span = {"arrowstyle": "|-|,widthA=0.4,widthB=0.4", "color": ink(), "lw": 1.3}
    for number, gap in enumerate(gaps):
        fill = mix(BLUE, 0.35 if number % 2 else 0.6)
        for age in range(1, gap + 1):
            for level in range(age):
                corner = start + age - 0.5, level
                ax.add_patch(Rectangle(corner, 1, 1, fc=fill, ec=paper(), lw=1.5))
            write(ax, start + age, age - 0.5, str(age), scale=1.3)
        middle, end = start + (gap + 1) / 2, start + gap
        ax.plot(end, gap + 0.25, "v", color=GREEN, ms=10)
        write(ax, end, gap + 0.7, "served", color=GREEN)
        ax.annotate("", (start + 0.5, -0.35), (end + 0.5, -0.35), arrowprops=span)
        write(ax, middle, -0.85, f"gap of {gap}")
        write(ax, middle, -1.45, f"total {gap * (gap + 1) // 2}", color=BLUE, weight="bold")
        start = end
    blocks = sum(gap * (gap + 1) // 2 for gap in gaps)
    result = f"{blocks} blocks over {start} slots: the average age is {blocks / start:g}"
    ax.axhline(blocks / start, color=RED, ls="--", lw=1.5)
    ax.set_title(f"{result} (dashed)", size=type_size(scale=1.3))
    alt = f"A timeline cut at each service into gaps of {', '.join(map(str, gaps))} slots. "
    return describe(
        ax,
        f"{alt}The ages make staircases of {result}.",
        xlabel="slot",
        ylabel="age (AoEE)",
        xticks=range(1, start + 1),
        yticks=range(1, top + 1),
        xlim=(0.3, start + 0.7),
        ylim=(-1.9, top + 1.1),
    )


def regular_and_random(gap: int = 10, slots: int = 200, seed: int = 1) -> Axes:
    """The sawtooth of service in every `gap`-th slot, beside service with probability 1/`gap`."""
    times = np.arange(1, slots + 1)
    kinds = [
        (f"served in every {gap}th slot", times % gap == 0),
        (f"served with probability 1/{gap}", _coins(1 / gap, slots, seed)),
    ]
    panels = axes(2, height=3.2)
    top = 1.1 * max(_ages(served).max() for _, served in kinds)
    for ax, (title, served) in zip(panels, kinds, strict=True):
        ax.fill_between(times, _ages(served), step="mid", color=mix(BLUE, 0.7), lw=0)
        ax.set_title(title, size=type_size(scale=1.25))
        alt = f"The age of a request {title} peaks at {_ages(served).max()} in {slots} slots."
        describe(ax, alt, xlabel="slot", xlim=(0, slots), ylim=(0, top))
    panels[0].set_ylabel("age (AoEE)")
    return panels[0]


def timetable_and_lottery(formula: Callable[[int, float], float], s: float = 0.8) -> Axes:
    """A formula for the age with a try in every k-th slot, against simulation and a die."""
    periods, slots = np.arange(1, 9), 100_000
    times, works = np.arange(1, slots + 1), _coins(s, slots, seed=1)
    simulated = [_ages(works & (times % k == 0)).mean() for k in periods]
    computed = [formula(int(k), s) for k in periods]
    ax, last = axes(height=3.5), periods[-1]
    ax.fill_between(periods, computed, periods / s, color=mix(GREEN, 0.12), lw=0)
    ax.plot(periods, periods / s, "--", color=RED, lw=2)
    ax.plot(periods, computed, color=BLUE, lw=2.5)
    ax.plot(periods, simulated, "o", ms=10, mfc="none", color=ink())
    write(ax, last + 0.2, last / s, f"a die: {last / s:.1f}", color=RED, ha="left")
    words = f"timetable: {computed[-1]:.1f}, from\n{name_of(formula)}"
    write(ax, last + 0.2, computed[-1], words, color=BLUE, ha="left", parse_math=False)
    write(ax, periods[4], simulated[4] - 1.1, "circles: a simulated timetable", ha="left")
    return describe(
        ax,
        f"Average age against k, for s = {s}. At k = {last} a timetable gives {computed[-1]:.1f} "
        f"and a die {last / s:.1f}. Simulation agrees with the timetable's formula.",
        xlabel=f"k: one try for every k slots (s = {s})",
        ylabel="average age",
        xticks=periods,
        xlim=(0.6, last + 3.7),
        ylim=(0, 1.1 * last / s),
    )


def _coins(probability: float, slots: int, seed: int) -> Mask:
    return np.random.default_rng(seed).random(slots) < probability


def _ages(served: Mask) -> Ages:
    """One request's age as each slot begins, given the slots in which it is served."""
    times = np.arange(1, len(served) + 1)
    latest = np.maximum.accumulate(times * served)
    return times - np.concatenate([[0], latest[:-1]])
