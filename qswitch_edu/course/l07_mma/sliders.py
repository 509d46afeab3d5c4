"""The slider figure of lesson 07: MMA's odds."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes

from ...model import Switch
from ...plots.palette import POLICIES
from ...theory import maximal_subsets, optimal_mma
from ...widgets.live import Live, lesson_figure, slider
from ..formula_plot import against_the_best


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
        verdict = against_the_best(ax, switch, ages, optimal_mma(switch).age, POLICIES["MMA"])
        return f"phi = ({', '.join(f'{share:.2f}' for share in phi)}). {verdict}"

    names = ["+".join(map(str, subset)) for subset in subsets]
    sliders = {name: slider(f"parts for {name}", 5, 1, 20, width="255px") for name in names}
    return lesson_figure(draw, 1, 3.6, **sliders)
