"""Figures for lesson 06: SMW."""

from collections.abc import Callable
from itertools import combinations

import numpy as np
from matplotlib.axes import Axes

from ...display.phrases import in_words
from ...model import Switch
from ...plots.canvas import ink, mix
from ...plots.easel import is_narrow, keep_legend
from ...plots.labels import type_size
from ...plots.palette import POLICIES
from ...policies import smw, ssr
from ...simulation import record
from ...theory import optimal_ssr
from ...widgets.live import Live, lesson_figure, slider
from .score import score_of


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
            if is_narrow(ax) and len(options) > 6:
                ax.set_xticklabels([text.replace("\n", " ") for text in labels], rotation=90)
        ax.set(xlabel="the requests scheduled", ylabel="drift of V", ylim=reach)
        keep_legend(ax, [columns[mine], line], ["SMW's choice", "SSR, on average"])
        ages = in_words([f"{h} for {switch.label(r)}" for r, h in enumerate(age)], most=len(age))
        return (
            f"The ages are {ages}. SMW's drift is {drifts[mine]:.1f}, and SSR's average "
            f"drift is {average:.1f}."
        )

    fullest = int(trace.age.sum(axis=1).argmax()) + 1
    return lesson_figure(draw, slot=slider("slot", fullest, 1, 40, width="480px"))


def two_baths(switch: Switch, seed: int) -> Live:
    """The score V under SSR and SMW on the same luck, and what has drained from each so far."""
    longest = 600
    runs = [record(switch, policy, longest, seed=seed) for policy in (ssr, smw)]
    scores = {run.name: score_of(run) for run in runs}

    def draw(ax: Axes, slots: int) -> str:
        lines = []
        told = []
        for name, score in scores.items():
            level = score.level[:slots]
            lines += ax.plot(np.arange(1, slots + 1), level, color=POLICIES[name], lw=1)
            ax.axhline(level.mean(), color=POLICIES[name], ls="--", lw=2)
            told.append(
                f"{name} drains {score.removed[:slots].mean():.1f} per slot, "
                f"and its V averages {level.mean():.0f} (dashed)."
            )
        highest = max(score.level[:slots].max() for score in scores.values())
        ax.set(xlabel="slot", ylabel="the score, V")
        ax.set_xticks(range(0, slots + 1, slots // 3))
        ax.set(xlim=(0, 1.07 * slots), ylim=(0, 1.05 * highest))
        keep_legend(ax, lines, list(scores))
        return " ".join(told)

    return lesson_figure(draw, slots=slider("slots", 150, 30, longest, step=30, width="480px"))
