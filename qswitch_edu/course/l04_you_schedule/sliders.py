"""The slider figure of lesson 04: skill and luck."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...display.phrases import plus_minus
from ...model import Floats
from ...plots.canvas import BLUE, GREY, RED, ink
from ...plots.easel import bars, keep_legend
from ...scheduling.protocol import name_of
from ...widgets.live import Live, lesson_figure, slider


def luck(mine: Floats, theirs: Floats, lead: Callable[..., Any]) -> Live:
    """My lead in each of many games, given scores of shape (games, slots)."""
    reach = 1.05 * abs(theirs - mine).max()

    def draw(ax: Axes, slots: int) -> str:
        a, b = mine[:, slots - 1], theirs[:, slots - 1]
        mean, halfwidth = lead(a, b)
        ahead, games = np.sort(b - a), np.arange(1, len(a) + 1)
        bars(ax, games, ahead, np.where(ahead < 0, RED, BLUE))
        band = ax.axhspan(mean - halfwidth, mean + halfwidth, color=GREY, alpha=0.35, lw=0)
        ax.axhline(mean, color=GREY, ls="--", lw=1)
        ax.axhline(0, color=ink(), lw=1)
        ax.set(xlabel="games, from worst to best", ylabel="lead (below 0: lost)")
        ax.set_ylim(min(-0.1, 1.05 * (theirs - mine).min()), reach)
        keep_legend(ax, [band], [f"95% interval, from {name_of(lead)}"])
        return (
            f"In games of {slots} slots the rival wins {(ahead < -1e-9).sum()} of {len(a)}. "
            f"The mean lead is {plus_minus(mean, halfwidth)}."
        )

    return lesson_figure(draw, height=3.2, slots=slider("slots", 10, 5, mine.shape[1], 5))
