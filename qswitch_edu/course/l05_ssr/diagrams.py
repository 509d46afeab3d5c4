"""Diagrams for lesson 05: SSR's two draws, equal gains and water-filling."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ...model import Floats, Switch
from ...plots.canvas import AMBER, BLUE, GREEN, RED, axes, describe, ink, mix, paper
from ...plots.labels import type_size, write
from ...plots.palette import POLICIES
from ...theory.ssr import marginals, optimal_ssr

STRONG_AND_WEAK = {"strong": BLUE, "weak": RED}


def path_to_service(switch: Switch, r: int, ax: Axes | None = None) -> Axes:
    """The share of slots that is left after each thing that request `r` needs from the best SSR."""
    best, size, name = optimal_ssr(switch), int(switch.size[r]), switch.label(r)
    steps = [
        ("all slots", 1, mix(ink(), 0.4)),
        (f"size {size} is drawn", best.mu0[size], BLUE),
        (f"and {name} is picked", best.mu[r], AMBER),
        ("and its try succeeds", switch.success[r], GREEN),
    ]
    ax = ax or axes(height=2.9)
    share = 1.0
    for row, (words, factor, colour) in enumerate(steps):
        share *= factor
        ax.barh(row, share, 0.45, color=colour)
        write(ax, 0, row - 0.45, words, 1.3, ha="left", color=colour if row else ink())
        if row:
            write(ax, share, row, f" × {factor:.3f} = {share:.3f}", 1.2, ha="left")
    ax.set_axis_off()
    alt = f"Four shrinking bars. {name} is served in {share:.1%} of the slots."
    return describe(ax, alt, xlim=(0, 1), ylim=(3.4, -0.7))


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


def tangents(ax: Axes, v: Sequence[float], mu: Floats, steepness: str = "gain") -> Floats:
    """Draw two pairs' ages against their marginals, with tangents at `mu`. Returns their ages.

    `steepness` is the word for a tangent's downhill slope.
    """
    grid = np.linspace(0.05, 1, 200)
    ages = 1 / (mu * v)
    for i, (name, colour) in enumerate(STRONG_AND_WEAK.items()):
        gain, near = ages[i] / mu[i], np.array([-0.14, 0.14])
        ax.plot(grid, 1 / (grid * v[i]), color=mix(colour, 0.55), lw=2)
        ax.plot(mu[i] + near, ages[i] - gain * near, color=colour, lw=3.5)
        ax.plot(mu[i], ages[i], "o", ms=9, color=colour, mec=paper())
        words = f"age {ages[i]:.3g}\n{steepness} {gain:.3g}"
        write(ax, mu[i] + 0.03, ages[i] + 0.3, words, 1.2, ha="left", va="bottom", color=colour)
        write(ax, 1.02, 1 / v[i], name, 1.2, ha="left", color=colour)
    ax.set(xlabel=r"marginal, $\mu$", xlim=(0, 1), ylim=(0, 3 / min(v)))
    return ages


def tanks(v: Sequence[float], gammas: Sequence[float]) -> Axes:
    """The requests' tanks, at each of these gammas."""
    panels = axes(len(gammas), height=3.6)
    for ax, gamma in zip(panels, gammas, strict=True):
        mu = joined_tanks(ax, v, gamma)
        title = f"$\\gamma$ = {gamma:g}\nmarginals add up to {mu.sum():.2g}"
        ax.set_title(title, size=type_size(scale=1.2))
    for ax in panels[1:]:
        ax.set_yticks([])
    alt = (
        "Joined tanks, from tall and narrow to low and wide. As gamma rises the water level "
        "falls. The strongest request's tank drains first, and the weakest stays full."
    )
    return describe(panels[0], alt)


def joined_tanks(ax: Axes, v: Sequence[float], gamma: float) -> Floats:
    """Draw a closed tank of area 1 for each request, and its water. Returns the marginals.

    A tank is 1 / sqrt(v) wide and the level is 1 / sqrt(gamma), so the water's area is mu.
    """
    heights = np.sqrt(v)
    widths, gap, tallest = 1 / heights, 0.9, heights.max()
    middles = np.cumsum(widths + gap) - gap - widths / 2
    right = middles[-1] + widths[-1] / 2
    level = gamma**-0.5
    depths = np.minimum(level, heights)
    mu = depths * widths

    blue, water = POLICIES["SSR"], mix(POLICIES["SSR"], 0.5)
    ax.bar(right / 2, 0.04 * tallest, right, color=water)  # the pipe
    ax.bar(middles, depths, widths, color=water)
    ax.bar(middles, heights, widths, fill=False, ec=ink(), lw=1.5, zorder=3)
    ax.hlines(level, -0.3, right, color=blue, ls="--")
    write(ax, right, level + 0.01, f"level {level:.2g}", 1.2, ha="right", va="bottom", color=blue)
    for middle, height in zip(middles, heights, strict=True):
        if height <= level:
            write(ax, middle, height / 2, "full", 1.1, rotation=90 if height == tallest else 0)

    rows = {"$v$": v, "width": widths, r"water, $\mu$": mu}
    places = -0.12 * tallest * np.arange(0.8, len(rows))
    for y, numbers in zip(places, rows.values(), strict=True):
        for middle, number in zip(middles, numbers, strict=True):
            write(ax, middle, y, f"{number:.2g}", 1.15)
    ax.set_yticks(places, list(rows))
    ax.tick_params("y", length=0)
    ax.spines[:].set_visible(False)
    ax.set(xlim=(-0.5, right + 0.9), ylim=(-0.4 * tallest, 1.13 * tallest), xticks=[])
    return mu
