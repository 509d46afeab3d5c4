"""Each request's age from a formula, and how far their average is from the best."""

import numpy as np
from matplotlib.axes import Axes

from ..model import Floats, Switch
from ..plots.canvas import ink, mix
from ..plots.easel import bars, keep_legend, round_up
from ..plots.labels import label_requests


def against_the_best(ax: Axes, switch: Switch, ages: Floats, best: float, colour: str) -> str:
    formula = bars(ax, np.arange(len(ages)), ages, mix(colour, 0.7))
    lines = [ax.axhline(float(np.mean(ages)), color=ink()), ax.axhline(best, color=ink(), ls="--")]
    keep_legend(ax, [formula, *lines], ["each request", "their average", "best average"])
    if not ax.get_ylabel():  # the first picture
        label_requests(ax, switch)
    ax.set(ylabel="average age", ylim=(0, round_up(1.05 * max(ages))))
    return f"The average age is {np.mean(ages):.2f}, and the best is {best:.2f}."
