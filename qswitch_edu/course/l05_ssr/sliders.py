"""Figures for lesson 05: SSR."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes

from ...model import Floats, Switch
from ...plots.canvas import BLUE, RED, ink, mix, paper
from ...plots.labels import type_size, write
from ...plots.palette import POLICIES
from ...theory import gamma, marginals, optimal_ssr
from ...widgets.live import Live, lesson_figure, slider
from ..formula_plot import against_the_best
from .diagrams import STRONG_AND_WEAK, joined_tanks, tangents


def split(v: Sequence[float]) -> Live:
    """A strong and a weak pair share one place. The total age to beat is an even split's."""
    even, best = (np.sum(1 / (mu * v)) for mu in (np.full(2, 0.5), marginals(v, 1)))

    def draw(ax: Axes, weak: float) -> str:
        mu = np.array([1 - weak, weak])
        ages = tangents(ax, v, mu, steepness="slope")
        _total_beside(ax, ages, to_beat=even)
        if round(ages.sum(), 2) == round(best, 2):
            verdict = "No split does better. Look at the two tangents."
        elif round(ages.sum(), 2) < even:
            verdict = f"That beats {even:g}. Can you go lower?"
        else:
            verdict = f"Can you beat {even:g}?"
        return (
            f"The strong pair has {mu[0]:.2f} and the weak pair {mu[1]:.2f}, for a total age of "
            f"{ages.sum():.2f}. {verdict}"
        )

    # Sixtieths include the thirds, the quarters and the fifths.
    weak = slider("weak pair's marginal", 0.5, 0.35, 0.85, 1 / 60, width="480px")
    return lesson_figure(draw, height=4, weak=weak)


def _total_beside(ax: Axes, ages: Floats, to_beat: float) -> None:
    """Stack the two ages to the right of their curves, on the same scale."""
    middle, total = 1.42, ages.sum()
    colours = list(STRONG_AND_WEAK.values())
    ax.bar(middle, ages, 0.16, bottom=[0, ages[0]], color=colours, ec=paper())
    ax.hlines(to_beat, middle - 0.13, middle + 0.13, color=ink(), ls="--")
    write(ax, middle + 0.15, to_beat, f"{to_beat:g} to\nbeat", 1.2, ha="left")
    write(ax, middle, max(total, to_beat) + 0.3, f"{total:.2f}", 1.4, va="bottom", weight="bold")
    ax.set_xticks([0, 0.25, 0.5, 0.75, 1, middle], ["0", "0.25", "0.5", "0.75", "1", "total"])
    ax.locator_params(axis="y", steps=[1, 2, 5], nbins=8)
    ax.set_xlabel(ax.get_xlabel(), x=0.3)
    ax.spines["bottom"].set_bounds(0, 1)
    ax.set(xlim=(0, 1.74), ylim=(0, 1.45 * to_beat), ylabel="average age")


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


def water_filling(v: Sequence[float], count: int) -> Live:
    """Algorithm 1 by hand: drain the requests' tanks until they hold `count` between them."""

    def draw(ax: Axes, gain: float) -> str:
        mu = joined_tanks(ax, v, gain)
        if np.isclose(mu.sum(), count, atol=0.005):
            advice = "That is it."
        else:
            advice = "Raise γ." if mu.sum() > count else "Too far: go back."
        return f"The tanks hold {mu.sum():.2f} in all, and {count} requests fit. {advice}"

    low, high = 1 / max(v), round(2 * gamma(v, count))
    gain = slider("the shared gain, γ", 2 * low, low, high, 0.5, width="480px")
    return lesson_figure(draw, height=3.4, gain=gain)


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
