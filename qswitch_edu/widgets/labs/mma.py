"""Figures for lessons 07 and 08: MMA, and how it compares."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes

from ...display.palette import POLICIES
from ...model import Switch
from ...plots.easel import keep_legend, round_up
from ...scenarios import five_users
from ...scheduling.families import mma_with
from ...scheduling.protocol import name_of
from ...theory import maximal_subsets, optimal_mma, optimal_ssr
from ..live import Live, lesson_figure, slider
from .checking import against_simulation


def mma_mixer(switch: Switch, class_age: Callable[..., float]) -> Live:
    """Lemma 2 by hand: a slider for each maximal subset. They are rescaled to add up to 1."""
    subsets = maximal_subsets(switch)
    if len(subsets) > 6:
        raise ValueError(f"This figure has room for six maximal subsets, not {len(subsets)}.")

    def draw(ax: Axes, **parts: int) -> str:
        phi, ages = (
            np.array([*parts.values()]) / sum(parts.values()),
            np.empty(len(switch.requests)),
        )
        for k, group in switch.classes.items():
            ages[group] = class_age(switch.v[group], switch.q[k], phi @ [k in s for s in subsets])
        verdict = against_simulation(
            ax, switch, mma_with(subsets, phi), ages, optimal_mma(switch).age, name_of(class_age)
        )
        return f"phi = ({', '.join(f'{share:.2f}' for share in phi)}). {verdict}"

    names = ["+".join(map(str, subset)) for subset in subsets]
    sliders = {name: slider(f"parts for {name}", 5, 1, 20, width="255px") for name in names}
    return lesson_figure(draw, 1, 3.6, **sliders)


def your_switch() -> Live:
    """The closed forms against memory, for five users with the learner's own probabilities."""
    memories = range(5, 33)

    def draw(ax: Axes, first: float, others: float, q: float) -> str:
        cases = [five_users(m).replace(p=[first, *[others] * 4], q=q) for m in memories]
        ssr, mma = (np.array([best(s).age for s in cases]) for best in (optimal_ssr, optimal_mma))
        lines = ax.plot(memories, ssr, "o-", ms=4, color=POLICIES["SSR"])
        lines += ax.plot(memories, mma, "^-", ms=4, color=POLICIES["MMA"])
        keep_legend(ax, lines, ["SSR", "MMA"])
        ax.set(xlabel="registers, M", ylabel="average age")
        ax.set_ylim(0, round_up(1.02 * max(*ssr, *mma)))
        ahead = [m for m, lead in zip(memories, ssr - mma, strict=True) if lead > 0]
        if not ahead:
            return "SSR is ahead of MMA at every memory."
        return (
            f"MMA is ahead of SSR at {len(ahead)} of these {len(memories)} memories, the last at "
            f"M = {ahead[-1]}."
        )

    labels = {"first": "p of user 1", "others": "p of others", "q": "q"}
    return lesson_figure(
        draw,
        1,
        3.3,
        **{key: slider(text, 0.9, 0.05, 1, 0.05, "255px") for key, text in labels.items()},
    )
