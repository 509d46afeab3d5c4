"""A formula's ages beside a simulation's."""

import warnings

import numpy as np
from matplotlib.axes import Axes

from ..display.convergence import ConvergenceWarning
from ..model import Floats, Switch
from ..plots.canvas import ink, mix, paper
from ..plots.easel import bars, keep_legend, round_up
from ..plots.labels import label_requests
from ..plots.palette import POLICIES
from ..scheduling.protocol import Policy, name_of
from ..simulation import estimate


def against_simulation(
    ax: Axes,
    switch: Switch,
    policy: Policy,
    ages: Floats,
    best: float,
    formula_name: str = "formula",
) -> str:
    """Bars from a formula, dots from a simulation, and how the average compares with the best."""
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        seen = estimate(switch, policy, precision=0.03, seed=2, runs=128, budget=800_000)
    x = np.arange(len(ages))
    formula = bars(ax, x, ages, mix(POLICIES[name_of(policy)], 0.7))
    fill = ink() if seen.converged else paper()
    dots = ax.errorbar(
        x, seen.per_request, seen.per_request_halfwidth, fmt="o", ms=5, color=ink(), mfc=fill
    )
    lines = [ax.axhline(float(np.mean(ages)), color=ink()), ax.axhline(best, color=ink(), ls="--")]
    simulated = "simulated" if seen.converged else "simulated\n(not converged)"
    names = [formula_name, simulated, "your average", "best average"]
    keep_legend(ax, [formula, dots, *lines], names)
    if not ax.get_ylabel():  # the first picture
        label_requests(ax, switch)
    ax.set(ylabel="average age", ylim=(0, round_up(1.05 * max(*ages, *seen.per_request))))
    return f"Your average age is {np.mean(ages):.2f}; the best is {best:.2f}."
