"""The slider figure of lesson 03: gaps and their average age."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes

from ...plots.canvas import BLUE, RED, ink
from ...plots.easel import bars, keep_legend
from ...scheduling.protocol import name_of
from ...widgets.live import Live, lesson_figure, slider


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
