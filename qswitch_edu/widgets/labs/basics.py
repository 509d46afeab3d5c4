"""Figures for lessons 02 to 04."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...display.phrases import plus_minus
from ...model import Floats, Switch
from ...plots.canvas import BLUE, GREY, RED, ink
from ...plots.easel import bars, keep_legend
from ...plots.labels import type_size
from ...scheduling.protocol import name_of
from ...theory import configurations
from ..live import Live, lesson_figure, slider


def success(success_chance: Callable[..., float]) -> Live:
    """The success probability against request size, when all users have the same p."""

    def draw(ax: Axes, p: float, q: float) -> str:
        sizes = range(2, 9)
        values = [success_chance([p] * k, {k: q}, tuple(range(1, k + 1))) for k in sizes]
        ax.bar_label(ax.bar(sizes, values, color=BLUE), fmt="{:.2g}", size=type_size(scale=1.1))
        ax.set(xlabel="users in the request", ylabel="success probability", ylim=(0, 1.1))
        tries = [f"{1 / value:,.1f}" for value in values]
        return (
            f"On average a pair takes {tries[0]} tries, and a request of five takes {tries[3]}. "
            f"The bars come from {name_of(success_chance)}."
        )

    return lesson_figure(
        draw, height=3, p=slider("p", 0.9, 0.1, 1, 0.01), q=slider("q", 0.8, 0.1, 1, 0.01)
    )


def growth(count_configurations: Callable[[Sequence[int], int], int]) -> Live:
    """Requests and configurations against users, with the learner's count on the smallest."""
    switches = [Switch([1] * users, 1, memory=10) for users in range(2, 11)]
    digits = len(str(configurations(switches[-1].replace(memory=32))))

    def draw(ax: Axes, memory: int) -> str:
        cases = [switch.replace(memory=memory) for switch in switches]
        users, counts = [len(s.p) for s in cases], [configurations(s) for s in cases]
        yours = [count_configurations(s.size.tolist(), memory) for s in cases[:3]]
        lines = [
            *ax.plot(users, np.log10([float(n) for n in counts]), "-s", color=BLUE),
            *ax.plot(users, np.log10([len(s.requests) for s in cases]), "--", color=GREY),
            *ax.plot(users[:3], np.log10(yours), "o", ms=13, mfc="none", color=ink()),
        ]
        labels = ["configurations", "requests", name_of(count_configurations)]
        keep_legend(ax, lines, labels, loc="upper left")
        powers = range(0, digits, 4)
        ax.set_yticks(powers, [f"$10^{{{power}}}$" for power in powers])
        ax.set(xlabel="users, with every possible request", ylabel="how many (log scale)")
        ax.set_ylim(-1, digits)
        return (
            f"With {memory} registers: {counts[3]:,} configurations for 5 users, {counts[5]:,} "
            "for 7."
        )

    return lesson_figure(draw, height=3.3, memory=slider("memory", 20, 10, 32))


def gaps(average_age: Callable[[Sequence[int]], float]) -> Live:
    """The sawtooth of two services in every ten slots, however they are spaced."""

    def draw(ax: Axes, first: int) -> str:
        pattern = [first, 10 - first]
        ages = np.concatenate([np.arange(1, gap + 1) for gap in pattern * 2])
        mean, ends = average_age(pattern), np.cumsum(pattern * 2)
        parts = [
            bars(ax, range(1, 21), ages, BLUE),
            *ax.plot(ends, ages[ends - 1] + 0.5, "v", color=ink()),
            ax.axhline(mean, color=RED, ls="--", lw=2),
        ]
        keep_legend(ax, parts, ["age", "served", name_of(average_age)])
        ax.set(xlabel="slot", ylabel="age (AoEE)", ylim=(0, 10), xticks=[1, 5, 10, 15, 20])
        return (
            f"Gaps of {first} and {10 - first}: two services in 10 slots, and an average age of "
            f"{mean:.1f}."
        )

    return lesson_figure(draw, height=3, first=slider("first gap", 1, 1, 9))


def luck(mine: Floats, theirs: Floats, lead: Callable[..., Any]) -> Live:
    """My lead in each of many games, given scores of shape (games, slots)."""
    reach = 1.05 * abs(theirs - mine).max()

    def draw(ax: Axes, slots: int) -> str:
        a, b = mine[:, slots - 1], theirs[:, slots - 1]
        mean, halfwidth = lead(a, b)
        ahead, games = np.sort(b - a), np.arange(1, len(a) + 1)
        bars(ax, games, ahead, np.where(ahead < 0, RED, BLUE))
        band = ax.axhspan(mean - halfwidth, mean + halfwidth, color=GREY, alpha=0.35, lw=0)
        ax.axhline(mean, color=GREY, ls="--", lw=1)
        ax.axhline(0, color=ink(), lw=1)
        ax.set(xlabel="games, from worst to best", ylabel="lead (below 0: lost)")
        ax.set_ylim(min(-0.1, 1.05 * (theirs - mine).min()), reach)
        keep_legend(ax, [band], [f"95% interval, from {name_of(lead)}"], loc="upper left")
        return (
            f"In games of {slots} slots the rival wins {(ahead < -1e-9).sum()} of {len(a)}. "
            f"The mean lead is {plus_minus(mean, halfwidth)}."
        )

    return lesson_figure(draw, height=3.2, slots=slider("slots", 10, 5, mine.shape[1], 5))
