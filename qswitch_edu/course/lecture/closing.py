"""The end of the lecture: the policies compared, and the three tools that carry over."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from ...model import Switch
from ...plots.canvas import BLUE, RED, axes, describe, ink, mix, paper
from ...plots.labels import type_size, write
from ...plots.palette import colours
from ...scheduling import Policy
from ...simulation import record, sweep
from ..l03_age.diagrams import blocks
from ..l06_smw.tub import ABOVE, BELOW, tub
from .look import blank


def bars(names: Sequence[str], values: Mapping[str, Sequence[float]]) -> Axes:
    """A panel for each title, with a bar for each policy."""
    panels = axes(len(values), height=3.4)
    for ax, (title, heights) in zip(panels, values.items(), strict=True):
        drawn = ax.bar(names, heights, 0.7, color=colours(names))
        ax.bar_label(drawn, fmt="{:.1f}", padding=3, size=type_size(scale=1.4))
        ax.set_title(title, size=type_size(scale=1.35))
        ax.margins(x=0.14)
        ax.spines["bottom"].set_bounds(-0.5, len(names) - 0.5)
        ax.spines["left"].set_visible(False)
        told = ", ".join(f"{name} {x:.1f}" for name, x in zip(names, heights, strict=True))
        describe(ax, f"{title}: {told}.", ylim=(0, 1.15 * max(heights)), yticks=[])
    return panels[0]


def registers(switches: Sequence[Switch], policies: Sequence[Policy], slot: int) -> Axes:
    """A row for each switch, with each policy's registers in one slot and its long-run age.

    It stands under a table, whose first column has the rows' names.
    """
    swept = sweep(switches, policies, 0.003, seed=1)
    ax = blank(axes(height=2), (0, len(policies) + 1), (len(switches) - 0.3, -0.35))
    width = 0.86 / max(switch.memory for switch in switches)
    for row, (switch, ages) in enumerate(zip(switches, swept.mean, strict=True)):
        write(ax, 0, row, f"{switch.memory} registers", 1.3, ha="left", weight="bold")
        for i, (policy, colour) in enumerate(zip(policies, colours(swept.names), strict=True)):
            chosen = record(switch, policy, slot, seed=1).scheduled[-1].nonzero()[0]
            groups = [(switch.label(r), switch.size[r], colour, paper()) for r in chosen]
            if idle := switch.memory - switch.size[chosen].sum():
                groups.append(("idle", idle, mix(ink(), 0.1), ink()))
            left = i + 1.5 - switch.memory * width / 2
            for words, size, fill, pen in groups:
                ax.barh(row, size * width, 0.5, left=left, color=fill, ec=paper(), lw=3)
                write(ax, left + size * width / 2, row, words, color=pen)
                left += size * width
            best = ages[i] == ages.min()
            words = f"{'best: ' if best else ''}age {ages[i]:.1f}"
            write(ax, i + 1.5, row + 0.42, words, 1.3, color=colour, weight=700 if best else 400)
    winners = (swept.names[ages.argmin()] for ages in swept.mean)
    told = (f"{name} is best with {x.memory}" for name, x in zip(winners, switches, strict=True))
    return describe(ax, f"How each policy fills the registers. {', and '.join(told)}.")


def tools(gaps: Sequence[int]) -> Axes:
    """The staircases, the parallel tangents and the bath again, with no labels."""
    first, second, third = axes(3, height=2.1)
    blocks(gaps, first).set_axis_off()
    grid, near = np.linspace(0.08, 1, 200), np.array([-0.16, 0.16])
    for v, mu, colour in (1, 1 / 3, BLUE), (1 / 4, 2 / 3, RED):
        second.plot(grid, 1 / (grid * v), color=mix(colour, 0.45), lw=2)
        second.plot(mu + near, (1 - near / mu) / (mu * v), color=colour, lw=3.5)
    describe(blank(second, (-0.1, 1.1), (0, 12)), "Two curves have parallel tangents.")
    tub(blank(third, (-0.1, 1.1), (BELOW, ABOVE)), 0.55)
    describe(third, "A bath has a tap and a drain.")
    return first
