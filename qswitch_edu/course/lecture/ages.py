"""The pictures beside the lecture's formulas for the average age."""

from collections.abc import Sequence
from itertools import accumulate
from statistics import fmean, pvariance

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from ...plots.canvas import AMBER, BLUE, GREEN, describe, ink, mix, paper
from ...plots.labels import write
from ...simulation import Trace
from .look import PAIR_COLOURS, blank, half


def averages(trace: Trace) -> Axes:
    """Each of three requests' ages in a run, with a dashed line at its average."""
    panels, edges = half(3), np.arange(trace.slots + 1)
    for r, (ax, age, colour) in enumerate(zip(panels, trace.age.T, PAIR_COLOURS, strict=True)):
        blank(ax, (0, 1.17 * trace.slots), (0, trace.age.max() + 3))
        ax.stairs(age, edges, fill=True, fc=mix(colour, 0.3))
        ax.hlines(age.mean(), 0, trace.slots, color=colour, ls="--", lw=2)
        write(ax, 0, age.max() + 1.5, f"age of {trace.switch.label(r)}", color=colour, ha="left")
        mean = f" {age.mean():.1f}"
        write(ax, trace.slots, age.mean(), mean, 1.4, color=colour, ha="left", weight="bold")
    means = ", ".join(f"{mean:.1f}" for mean in trace.age.mean(axis=0))
    return describe(panels[0], f"Three sawtooths of ages, whose averages are {means}.")


def blocks(gaps: Sequence[int], ax: Axes | None = None) -> Axes:
    """Each gap as a staircase of blocks, over a bar for its slots."""
    ax = blank(ax or half(), (-0.1, sum(gaps) + 0.1), (-1.5, max(gaps) + 1))
    for gap, end in zip(gaps, accumulate(gaps), strict=True):
        for age in range(1, gap + 1):
            for level in range(age):
                corner = end - gap + age - 1, level
                ax.add_patch(Rectangle(corner, 1, 1, fc=BLUE, ec=paper(), lw=1.5))
        ax.plot(end - 0.5, gap + 0.25, "v", color=GREEN, ms=8)
        ax.add_patch(Rectangle((end - gap, -0.5), gap, 0.35, fc=AMBER, ec=paper(), lw=2))
    return describe(ax, f"Gaps of {', '.join(map(str, gaps))} slots make staircases of blocks.")


def counted_blocks(gaps: Sequence[int]) -> Axes:
    """The same, with the numbers of blocks and of slots."""
    ax = blocks(gaps)
    for gap, end in zip(gaps, accumulate(gaps), strict=True):
        total = gap * (gap + 1) // 2
        write(ax, end - 0.5, gap + 0.7, str(total), 1.3, color=BLUE, weight="bold")
        write(ax, end - gap / 2, -0.8, str(gap), 1.3, color=AMBER, weight="bold")
    write(ax, sum(gaps) / 2, -1.3, "slots in each gap, $X$", 1.3, color=AMBER)
    write(ax, 0, max(gaps) + 1.1, "blocks in each gap", 1.3, color=BLUE, ha="left")
    write(ax, 0, max(gaps) + 0.6, "▼ served", 1.3, color=GREEN, ha="left")
    ax.set_ylim(top=max(gaps) + 1.3)
    return ax


def even_and_uneven(even: Sequence[int], uneven: Sequence[int]) -> Axes:
    """Two patterns of gaps, each over the two terms of its average age."""
    panels, top = half(2), max(uneven)
    for ax, gaps in zip(panels, (even, uneven), strict=True):
        title = f"gaps of {', '.join(map(str, gaps))}, …"
        _two_terms(ax, title, [*gaps, *gaps], top, fmean(gaps), pvariance(gaps))
    return panels[0]


def clock_and_die(gap: int, seed: int) -> Axes:
    """Service in every `gap`-th slot, and service at random at the same rate."""
    clock, die = half(2)
    gaps = np.random.default_rng(seed).geometric(1 / gap, 12)
    _two_terms(clock, f"in every {gap}th slot", [gap] * 12, gaps.max(), gap, 0)
    _two_terms(die, f"with probability 1/{gap}", [*gaps], gaps.max(), gap, gap**2 - gap)
    return clock


def _two_terms(
    ax: Axes, title: str, gaps: Sequence[int], top: int, mean: float, variance: float
) -> None:
    """A sawtooth that reaches `top`, over a bar whose parts are the gap formula's two terms."""
    blank(ax, (0, 1), (-0.5, 1.05))
    age = np.concatenate([np.arange(1, gap + 1) for gap in gaps])
    ax.stairs(age / top, np.linspace(0, 1, len(age) + 1), fill=True, fc=mix(ink(), 0.3))
    write(ax, 0, 1.05, title, 1.3, ha="left", va="bottom")
    terms = np.array([(mean + 1) / 2, variance / (2 * mean)])
    widths = 0.4 * terms / terms[0]
    for term, width, left, colour in zip(terms, widths, (0, widths[0]), (BLUE, AMBER), strict=True):
        ax.barh(-0.25, width, 0.3, left=left, color=colour)
        if term:
            write(ax, left + width / 2, -0.26, f"{term:g}", 1.3, color=paper(), weight="bold")
    write(ax, widths.sum(), -0.26, f" age {terms.sum():g}", 1.3, ha="left", weight="bold")
    describe(ax, f"With service {title}, the average age is {terms[0]:g} + {terms[1]:g}.")
