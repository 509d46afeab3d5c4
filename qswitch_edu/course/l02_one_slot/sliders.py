"""The slider figures of lesson 02: success, and the number of schedules."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes

from ...model import Switch
from ...plots.canvas import BLUE, GREY, ink
from ...plots.easel import keep_legend
from ...plots.labels import type_size
from ...scheduling.protocol import name_of
from ...theory import configurations
from ...widgets.live import Live, lesson_figure, slider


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
    """Requests and schedules against users, with the learner's count on the smallest."""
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
        labels = ["schedules", "requests", name_of(count_configurations)]
        keep_legend(ax, lines, labels)
        powers = range(0, digits, 4)
        ax.set_yticks(powers, [f"$10^{{{power}}}$" for power in powers])
        ax.set(xlabel="users, with every possible request", ylabel="how many (log scale)")
        ax.set_ylim(-1, digits)
        return f"With {memory} registers: {counts[3]:,} schedules for 5 users, {counts[5]:,} for 7."

    return lesson_figure(draw, height=3.3, memory=slider("memory", 20, 10, 32))
