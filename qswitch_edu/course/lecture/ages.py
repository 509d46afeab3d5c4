"""The picture beside the lecture's formula for the average age."""

import numpy as np
from matplotlib.axes import Axes

from ...plots.canvas import describe, mix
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
