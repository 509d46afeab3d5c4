"""The slider figure of lesson 08: the policies on a switch of your own."""

import numpy as np
from matplotlib.axes import Axes

from ...model import Switch
from ...plots.easel import keep_legend, round_up
from ...plots.palette import POLICIES
from ...theory import optimal_mma, optimal_ssr
from ...widgets.live import Live, lesson_figure, slider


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
