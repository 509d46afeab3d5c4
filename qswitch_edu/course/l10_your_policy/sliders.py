"""The figure for lesson 10: sharing the registers between two modules."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes

from ...model import Switch
from ...plots.canvas import ink, mix
from ...plots.easel import bars, keep_legend, round_up
from ...plots.palette import POLICIES
from ...scenarios import five_users
from ...theory import optimal_mma, optimal_ssr
from ...widgets.live import Live, lesson_figure, slider


def split(split_age: Callable[[Switch, int], float]) -> Live:
    """Every way to share five users' registers between SSR for the pairs and MMA for the rest."""

    def draw(ax: Axes, memory: int) -> str:
        switch = five_users(memory)
        shares = np.arange(2, memory - 4)
        ages = [split_age(switch, int(share)) for share in shares]
        whole = min(optimal_ssr(switch).age, optimal_mma(switch).age)
        best = int(np.argmin(ages))
        colour = POLICIES["Modules"]
        parts = [
            bars(ax, shares, ages, mix(colour, 0.45)),
            bars(ax, shares[[best]], [ages[best]], colour),
            ax.axhline(whole, c=ink(), ls="--"),
        ]
        keep_legend(ax, parts, ["two modules", "the best split", "no split"])
        ax.set(xlabel="registers for the pairs", ylabel="average age", xticks=range(2, 22))
        ax.set(xlim=(1, 22), ylim=(0, round_up(1.03 * max(whole, *ages))))
        return (
            f"The best split gives the pairs {shares[best]} registers. Its average age is "
            f"{ages[best]:.2f}, against {whole:.2f} with no split."
        )

    return lesson_figure(draw, height=3.1, memory=slider("memory", 20, 8, 26))
