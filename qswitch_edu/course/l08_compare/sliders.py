"""The slider figures of lesson 08: the paper's Fig. 3, and a switch of your own."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ...model import Switch
from ...plots.easel import keep_legend, round_up
from ...plots.labels import write
from ...plots.palette import POLICIES
from ...theory import optimal_mma, optimal_ssr
from ...widgets.live import Live, lesson_figure, slider
from .diagrams import MARKER, Curves


def more_requests(switches: Sequence[Switch], ages: Curves) -> Live:
    """The paper's Fig. 3, uncovered one size at a time. It opens on the first two switches."""
    sizes = [switch.sizes[-1] for switch in switches]
    ticks = [f"{switch.sizes[-1]}\n({len(switch.requests)})" for switch in switches]
    top = 1.1 * max(map(max, ages.values()))

    def draw(ax: Axes, largest: int) -> str:
        now = sizes.index(largest)
        lines = []
        for name, curve in ages.items():
            shown = slice(now + 1)
            lines += ax.plot(sizes[shown], curve[shown], color=POLICIES[name], marker=MARKER[name])
        latest = {name: curve[now] for name, curve in ages.items()}
        height = 0.0
        for name in sorted(latest, key=lambda name: latest[name]):
            height = max(latest[name], height + 0.06 * top)  # clear of the label below
            words = f"{name} {latest[name]:.1f}"
            write(ax, largest + 0.1, height, words, ha="left", color=POLICIES[name], weight="bold")
        keep_legend(ax, lines, list(ages))
        ax.set_xticks(sizes, ticks)
        ax.set(xlabel="largest size (number of requests)", ylabel="average age")
        ax.set(xlim=(sizes[0] - 0.2, sizes[-1] + 1.4), ylim=(0, top))
        told = ", ".join(f"{name} {age:.1f}" for name, age in latest.items())
        return f"With {len(switches[now].requests)} requests, the average ages are: {told}."

    return lesson_figure(
        draw, 1, 4.2, largest=slider("largest size", sizes[1], sizes[0], sizes[-1])
    )


def your_switch() -> Live:
    """The closed forms against memory, for five users with the learner's own probabilities."""
    memories = range(13, 25)  # around the crossing

    def draw(ax: Axes, first: float, others: float, q: float) -> str:
        cases = [Switch([first, *[others] * 4], q, memory) for memory in memories]
        ssr = np.array([optimal_ssr(one).age for one in cases])
        growing = [optimal_mma(one).age for one in cases if one.memory <= sum(one.sizes)]
        mma = np.pad(growing, (0, len(cases) - len(growing)), "edge")  # it then saturates
        lines = ax.plot(memories, ssr, "o-", ms=4, color=POLICIES["SSR"])
        lines += ax.plot(memories, mma, "^-", ms=4, color=POLICIES["MMA"])
        keep_legend(ax, lines, ["SSR", "MMA"])
        ax.set(xlabel="registers, M", ylabel="average age")
        ax.set_ylim(0, round_up(1.02 * max(*ssr, *mma)))
        ahead = [m for m, lead in zip(memories, ssr - mma, strict=True) if lead > 0]
        if not ahead:
            return "SSR is ahead of MMA at every memory."
        return (
            f"MMA is ahead of SSR at {len(ahead)} of these {len(memories)} memories, the last at "
            f"M = {ahead[-1]}."
        )

    labels = {"first": "p of user 1", "others": "p of others", "q": "q"}
    return lesson_figure(
        draw,
        1,
        3.3,
        **{key: slider(text, 0.9, 0.05, 1, 0.05, "255px") for key, text in labels.items()},
    )
