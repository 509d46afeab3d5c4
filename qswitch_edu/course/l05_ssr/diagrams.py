"""Diagrams for lesson 05: SSR's two draws, equal gains and water-filling."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...model import Floats, Switch
from ...plots.canvas import BLUE, GREEN, RED, axes, describe, ink, mix, paper
from ...plots.labels import type_size, write
from ...plots.palette import POLICIES
from ...theory.ssr import marginals


def path_to_service(switch: Switch, mu0: Mapping[int, float], mu: Sequence[float], r: int) -> Axes:
    """The share of slots that is left after each of the three things that request `r` needs."""
    size, name = int(switch.size[r]), switch.label(r)
    factors = [1, mu0[size], mu[r], switch.success[r]]
    shares = np.cumprod(factors)
    steps = ["all slots", f"size {size} is drawn", f"and {name} is picked", "and it succeeds"]
    symbols = [rf"$\mu_0({size})$", r"$\mu(r)$", "$s$"]
    ax = axes(height=2.7)
    fills = [mix(ink(), 0.15), mix(BLUE, 0.4), mix(BLUE, 0.8), GREEN]
    ax.barh(steps, shares, 0.7, color=fills)
    for row, symbol in enumerate(symbols, 1):
        words = f"{shares[row - 1]:.3g} × {factors[row]:.3g} = {shares[row]:.3g}"
        write(ax, shares[row] + 0.015, row, words, 1.2, ha="left")
        write(ax, shares[row] - 0.015, row, f"× {symbol}", 1.2, ha="right", color=_on(row > 1))
    ax.invert_yaxis()
    alt = f"Four shrinking bars: {name} is served in a share {shares[-1]:.3g} of all slots."
    return describe(ax, alt, xlabel="share of the slots", xlim=(0, 1))


def equal_gains(v: Sequence[float]) -> Axes:
    """Two pairs' ages against their marginals, with tangents: at an even split and at the best."""
    panels = axes(2, height=3.9)
    splits = {"Even split": np.full(2, 0.5), "Best split": marginals(v, 1)}
    for ax, (title, mu) in zip(panels, splits.items(), strict=True):
        ages = tangents(ax, v, mu)
        ax.set_title(f"{title}: total age {ages.sum():.3g}", size=type_size(scale=1.25))
    alt = (
        "Age against marginal for a strong and a weak pair. At an even split the weak pair's "
        "tangent is steeper. At the best split the two tangents are parallel."
    )
    return describe(panels[0], alt, ylabel="average age")


def tangents(ax: Axes, v: Sequence[float], mu: Floats) -> Floats:
    """Draw two pairs' ages against their marginals, with tangents at `mu`. Returns their ages."""
    grid = np.linspace(0.08, 1, 200)
    ages = 1 / (mu * v)
    for i, (name, colour) in enumerate([("strong", BLUE), ("weak", RED)]):
        gain, near = ages[i] / mu[i], np.array([-0.14, 0.14])
        ax.plot(grid, 1 / (grid * v[i]), color=mix(colour, 0.55), lw=2)
        ax.plot(mu[i] + near, ages[i] - gain * near, color=colour, lw=3.5)
        ax.plot(mu[i], ages[i], "o", ms=9, color=colour, mec=paper())
        words = f"age {ages[i]:.3g}\ngain {gain:.3g}"
        write(ax, mu[i] + 0.03, ages[i] + 0.3, words, 1.2, ha="left", va="bottom", color=colour)
        write(ax, 1, 1 / v[i] - 0.2, name, 1.2, ha="right", va="top", color=colour)
    ax.set(xlabel=r"marginal, $\mu$", xlim=(0, 1), ylim=(0, 3 / min(v)))
    return ages


def tanks(v: Sequence[float], gammas: Sequence[float]) -> Axes:
    """A tank of area 1 for each request, and the water left in them at each of these gammas."""
    heights = np.sqrt(v)
    widths, gap = 1 / heights, 0.9
    lefts = np.cumsum(widths + gap) - widths - gap
    right = lefts[-1] + widths[-1]
    middles, panels = lefts + widths / 2, axes(len(gammas), height=3.4)
    for ax, gamma in zip(panels, gammas, strict=True):
        level = gamma**-0.5
        depths = np.minimum(level, heights)
        mu = depths * widths
        water = mix(POLICIES["SSR"], 0.5)
        ax.bar(right / 2, 0.04, right, color=water)  # the pipe
        ax.bar(middles, depths, widths, color=water)
        ax.bar(middles, heights, widths, fill=False, ec=ink(), lw=1.5, zorder=3)
        ax.hlines(level, -0.4, right, color=POLICIES["SSR"], ls="--")
        write(ax, right, level + 0.05, f"level {level:.2g}", 1.2, ha="right")
        names = [f"{one:.2g}\n{marginal:.2g}" for one, marginal in zip(v, mu, strict=True)]
        ax.set_xticks(middles, names)
        title = f"$\\gamma$ = {gamma:g}\nmarginals add up to {mu.sum():.2g}"
        ax.set_title(title, size=type_size(scale=1.2))
        ax.set(xlim=(-1.5, right + 0.3), ylim=(0, 1.15 * heights.max()), yticks=[])
        ax.spines["bottom"].set_bounds(0, right)
        ax.spines["left"].set_visible(False)
    panels[0].set_xticks([-1.4, *middles], ["$v$ =\n$\\mu$ =", *_tick_labels(panels[0])])
    panels[0].xaxis.get_major_ticks()[0].tick1line.set_visible(False)
    alt = (
        "Joined tanks, from tall and narrow to low and wide. As gamma rises the water level "
        "falls. The strongest request's tank drains first, and the weakest stays full."
    )
    return describe(panels[0], alt)


def _tick_labels(ax: Axes) -> list[str]:
    return [label.get_text() for label in ax.get_xticklabels()]


def _on(dark: bool) -> Any:
    return paper() if dark else ink()
