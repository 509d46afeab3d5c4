"""The pictures beside the lecture's arguments for SSR and SMW."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ...model import Switch
from ...plots.canvas import AMBER, BLUE, describe, ink, mix
from ...plots.labels import write
from ...plots.palette import POLICIES
from ...theory import optimal_ssr
from ...theory.ssr import marginals
from ..l05_ssr.diagrams import tangents
from .look import half


def best_slopes(v: Sequence[float]) -> Axes:
    """Two pairs' ages against their marginals, with their tangents at the best split."""
    ax = half()
    tangents(ax, v, marginals(v, 1))
    return describe(ax, "At the best split, the two tangents are parallel.", ylabel="average age")


def size_die(switch: Switch) -> Axes:
    """The total ages of the pairs and of the triple, against the probability of drawing size 2."""
    best, ax, grid = optimal_ssr(switch), half(), np.linspace(0.03, 0.97, 200)
    ages = best.policy.ages(switch)
    pairs, triple = (ages[switch.size == size].sum() * best.mu0[size] for size in (2, 3))
    curves = [
        ("the pairs", pairs / grid, BLUE, (0.22, 23)),
        ("the triple", triple / (1 - grid), AMBER, (0.3, 7.5)),
        ("all four", pairs / grid + triple / (1 - grid), ink(), (0.48, 40)),
    ]
    for words, curve, colour, place in curves:
        ax.plot(grid, curve, color=colour, lw=2.5)
        write(ax, *place, words, 1.2, color=colour)
    ax.plot([best.mu0[2]] * 2, [0, ages.sum()], "o:", color=ink(), markevery=[1], ms=8)
    write(ax, best.mu0[2], ages.sum() + 4, f"best: {best.mu0[2]:.2f}", 1.2)
    alt = f"The total age is a bowl, lowest where size 2 has probability {best.mu0[2]:.2f}."
    xlabel = r"$\mu_0(2)$, the probability of size 2"
    return describe(ax, alt, xlabel=xlabel, ylabel="total age", xlim=(0, 1), ylim=(0, 50))


def removals(switch: Switch, age: Sequence[int]) -> Axes:
    """Where one request fits: what each pick would remove, and what SSR removes on average."""
    weights, ax = age / optimal_ssr(switch).mu, half()
    names = [f"{switch.label(r)}\nage {h}" for r, h in enumerate(age)]
    fills = [POLICIES["SMW"] if x == weights.max() else mix(ink(), 0.25) for x in weights]
    ax.bar(names, weights, 0.6, color=fills)
    for r, weight in enumerate(weights):
        write(ax, r, weight + 0.6, f"{weight:.1f}", 1.3)
    pick, middle = weights.argmax(), weights.argmin()
    write(ax, pick, weights.max() + 1.9, "SMW", 1.3, color=POLICIES["SMW"], weight="bold")
    ax.axhline(sum(age), color=POLICIES["SSR"], ls="--", lw=2.5)
    write(
        ax,
        middle,
        sum(age) + 0.8,
        f"the die: {sum(age)}",
        1.2,
        color=POLICIES["SSR"],
        weight="bold",
    )
    alt = f"SMW's pick removes {weights.max():.1f}, and SSR's random pick {sum(age)} on average."
    return describe(ax, alt, ylabel="removed, on average", ylim=(0, 1.2 * weights.max()), yticks=[])
