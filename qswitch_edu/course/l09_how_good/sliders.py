"""Figures for lesson 09: prices, and the lower bound."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes

from ...plots.canvas import BLUE, GREY, RED, mix
from ...plots.easel import bars, keep_legend, round_up
from ...plots.labels import type_size
from ...plots.palette import POLICIES
from ...scenarios import seven_users
from ...scheduling.protocol import name_of
from ...theory import lower_bound, optimal_mma, optimal_ssr
from ...widgets.live import Live, lesson_figure, slider

PAYMENT = "#E69F00"  # as in the lesson's drawings


def price(threshold_cost: Callable[[float, int, float], float]) -> Live:
    """One request's age and payment for each threshold."""
    thresholds = np.arange(1, 21)

    def draw(ax: Axes, s: float, price: int) -> str:
        age, cost = (
            np.array([threshold_cost(s, h, y) for h in thresholds.tolist()]) for y in (0, price)
        )
        best = thresholds[np.isclose(cost, cost.min(), rtol=1e-9)]
        parts = [
            bars(ax, thresholds, cost - age, mix(PAYMENT, 0.55), bottom=age),
            bars(ax, thresholds, age, BLUE),
            *ax.plot(best, cost[best - 1] + 0.04 * cost.max(), "v", ms=11, color=RED),
        ]
        keep_legend(ax, parts, ["average payment", "average age", "least cost"])
        ax.set(xlabel="threshold, H", ylabel="cost", xticks=thresholds)
        ax.set(xlim=(0, 21), ylim=(0, round_up(1.08 * cost.max())))
        which = (
            f"Thresholds {best[0]} and {best[1]} tie"
            if len(best) > 1
            else f"Threshold {best[0]} is best"
        )
        return f"{which}, at a cost of {cost.min():.2f}. Drawn with {name_of(threshold_cost)}."

    return lesson_figure(
        draw, height=3.2, s=slider("s", 0.5, 0.1, 1, 0.05), price=slider("price, y", 12, 0, 36)
    )


def bound() -> Live:
    """The closed forms against the bound, with seven users and all 120 requests."""
    switches = {memory: seven_users(7, memory) for memory in range(10, 61, 10)}
    floors = {memory: lower_bound(x) for memory, x in switches.items()}  # too slow for a drag
    right = 1.1 * optimal_ssr(switches[10]).age

    def draw(ax: Axes, memory: int) -> str:
        switch, floor = switches[memory], floors[memory]
        ages = {"SSR": optimal_ssr(switch).age, "MMA": optimal_mma(switch).age}
        fills = [*map(POLICIES.get, ages), GREY]
        rows = ax.barh(range(3), [*ages.values(), floor], color=fills)
        ax.bar_label(rows, fmt="{:.1f}", padding=4, size=type_size(scale=1.1))
        ax.set_yticks(range(3), [*ages, "lower bound"])
        ax.set(xlabel="average age", xlim=(0, right), ylim=(2.6, -0.6))
        ratios = (f"{name} is {age / floor:.2f} times the bound" for name, age in ages.items())
        return ", and ".join(ratios) + "."

    return lesson_figure(draw, height=2.2, memory=slider("memory", 20, 10, 60, 10))
