"""Figures for lesson 05: SSR."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...model import Floats, Switch
from ...plots.canvas import BLUE, GREY, RED, ink, mix
from ...plots.labels import label_requests, type_size, write
from ...plots.palette import POLICIES
from ...theory import gamma, optimal_ssr
from ...widgets.live import Live, lesson_figure, slider
from ..formula_plot import against_the_best


def ssr_mixer(switch: Switch, ssr_ages: Callable[..., Floats]) -> Live:
    """Lemma 1 by hand, on three users with room for two pairs. {1,3} and {2,3} share alike."""
    if switch.size.tolist() != [2, 2, 2, 3] or switch.capacity[2] != 2:
        raise ValueError("This figure needs three users, all four requests and 4 or 5 registers.")

    def draw(ax: Axes, pairs: float, first: float) -> str:
        mu0, mu = {2: pairs, 3: 1 - pairs}, np.array([first, 1 - first / 2, 1 - first / 2, 1])
        ages, best = ssr_ages(switch, mu0, mu), optimal_ssr(switch).age
        verdict = against_the_best(ax, switch, ages, best, POLICIES["SSR"])
        return (
            f"mu0 = ({pairs:.2f}, {1 - pairs:.2f}), mu = ({first:.2f}, {mu[1]:.3g}, {mu[2]:.3g}, "
            f"1). {verdict}"
        )

    pairs, first = slider("mu0(2)", 0.3, 0.1, 0.9, 0.01), slider("mu({1,2})", 0.9, 0.1, 1, 0.01)
    return lesson_figure(draw, height=3.2, pairs=pairs, first=first)


def water_filling(switch: Switch) -> Live:
    """Algorithm 1 by hand, for the switch's smallest size."""
    group, count = switch.classes[switch.sizes[0]], switch.capacity[switch.sizes[0]]
    v = switch.v[group]
    low, high = np.floor(10 / v.max()) / 10, np.ceil(2 * gamma(v, count))
    levels = np.linspace(low, high, 200)

    def draw(ax: Any, level: float) -> str:
        mu = np.minimum(1, (level * v) ** -0.5)
        ax[0].bar_label(
            ax[0].bar(range(len(v)), mu, color=POLICIES["SSR"]),
            fmt="{:.2f}",
            size=type_size(scale=1.1),
        )
        label_requests(ax[0], switch, group)
        ax[0].axhline(1, color=GREY, ls=":")
        ax[0].set(ylabel="marginal, mu", ylim=(0, 1.12))
        ax[1].plot(levels, np.minimum(1, np.outer(levels, v) ** -0.5).sum(axis=1), color=ink())
        ax[1].axhline(count, color=RED, ls="--")
        ax[1].plot(level, mu.sum(), "o", ms=10, color=POLICIES["SSR"])
        ax[1].set(xlabel="gamma", ylabel="sum of the marginals")
        write(ax[1], high, count, f"{count} fit", ha="right", va="bottom", color=RED)
        advice = "Raise gamma." if mu.sum() > count else "Too far: go back."
        found = abs(mu.sum() - count) < 0.015
        return (
            f"The marginals add up to {mu.sum():.2f}, and {count} fit. "
            f"{'That is it.' if found else advice}"
        )

    return lesson_figure(
        draw, panels=2, height=3.1, level=slider("gamma", 2, low, high, 0.1, width="480px")
    )


def comb(switch: Switch) -> Live:
    """Systematic sampling: the smallest size's best marginals, under a comb that slides."""
    size = switch.sizes[0]
    group, count = switch.classes[size], switch.capacity[size]
    mu = optimal_ssr(switch).mu[group]
    ends = np.cumsum(mu)
    names = [switch.label(r) for r in group]
    labels = [f"{name}\n{marginal:.3f}" for name, marginal in zip(names, mu, strict=True)]

    def draw(ax: Axes, offset: float) -> str:
        teeth = offset + np.arange(count)
        hit = np.searchsorted(ends, teeth + 1e-9)
        fills = [mix(BLUE, 0.5) if i in hit else mix(ink(), 0.07) for i in range(len(mu))]
        intervals = ax.barh(0, mu, 1, ends - mu, color=fills, ec=ink())
        ax.bar_label(intervals, labels, label_type="center", size=type_size(scale=1.3))
        ax.vlines(teeth, 0.36, 0.9, color=RED, lw=3)
        ax.plot(teeth, np.full(count, 0.9), color=RED, lw=3)
        ax.spines["left"].set_visible(False)
        ax.set_xticks([0, *ends], [f"{end:.4g}" for end in [0, *ends.round(3)]])
        ax.set(yticks=[], xlim=(-0.02, count + 0.02), xlabel="the marginals, end to end")
        picked = " and ".join(names[i] for i in hit)
        return f"The teeth pick {picked}, at positions {hit.tolist()}."

    return lesson_figure(
        draw, height=2.1, offset=slider("offset u", 0.4, 0, 0.99, 0.01, width="480px")
    )
