"""Figures for lesson 06: SMW."""

from collections.abc import Callable
from itertools import combinations

import numpy as np
from matplotlib.axes import Axes

from ...model import Switch
from ...plots.canvas import ink, mix
from ...plots.easel import is_narrow, keep_legend
from ...plots.labels import type_size
from ...plots.palette import POLICIES
from ...policies import smw
from ...scheduling.protocol import name_of
from ...simulation import record
from ...theory import optimal_ssr
from ...widgets.live import Live, lesson_figure, slider


def choices(switch: Switch, drift: Callable[..., float]) -> Live:
    """The drift of every choice, along a run of SMW on a small switch with one size."""
    if len(switch.sizes) > 1 or len(switch.requests) > 6:
        raise ValueError("This figure needs at most six requests, all of one size.")
    trace, x = record(switch, smw, 40, seed=2), optimal_ssr(switch).mu * switch.success
    options = [list(c) for c in combinations(range(len(x)), switch.capacity[switch.sizes[0]])]
    labels = ["\n".join(map(switch.label, option)) for option in options]
    table = np.array([[drift(age, x, switch.success, c) for c in options] for age in trace.age])
    reach = 1.05 * min(0, table.min()), 1.05 * table.max()

    def draw(ax: Axes, slot: int) -> str:
        age, taken = trace.age[slot - 1], trace.scheduled[slot - 1].nonzero()[0].tolist()
        drifts = table[slot - 1]
        fills = [POLICIES["SMW"] if option == taken else mix(ink(), 0.27) for option in options]
        columns = ax.bar(range(len(options)), drifts, color=fills)
        average = (1 / x).sum() - age.sum()
        line, mine = ax.axhline(average, color=POLICIES["SSR"], ls="--", lw=2), options.index(taken)
        ax.axhline(0, color=ink(), lw=1)
        if not ax.get_ylabel():  # the first picture
            ax.set_xticks(range(len(options)), labels, size=type_size(), parse_math=False)
            if is_narrow(ax):
                ax.set_xticklabels([text.replace("\n", " ") for text in labels], rotation=90)
        ax.set(xlabel="the requests scheduled", ylabel="drift of V", ylim=reach)
        keep_legend(ax, [columns[mine], line], ["SMW's choice", "SSR, on average"])
        return (
            f"Ages {age.tolist()}. The bars are from {name_of(drift)}. SMW's drift is "
            f"{drifts[mine]:.1f}, and SSR's average drift is {average:.1f}."
        )

    return lesson_figure(draw, slot=slider("slot", 20, 1, 40, width="480px"))
