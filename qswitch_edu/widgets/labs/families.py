"""Figures for lessons 05 to 08."""

import warnings
from collections.abc import Callable
from itertools import combinations
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...display.palette import POLICIES
from ...model import Floats, Switch
from ...plots.canvas import BLUE, GREY, RED, ink, mix, paper
from ...plots.easel import bars, keep_legend, round_up
from ...plots.labels import label_requests, type_size
from ...policies import smw
from ...scenarios import five_users
from ...scheduling.families import mma_with, ssr_with
from ...scheduling.protocol import Policy, name_of
from ...simulation import ConvergenceWarning, estimate, record
from ...theory import gamma, maximal_subsets, optimal_mma, optimal_ssr
from ..live import Live, lesson_figure, slider


def _against_simulation(ax: Axes, switch: Switch, policy: Policy, ages: Floats, best: float) -> str:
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
    keep_legend(ax, [formula, dots, *lines], ["formula", simulated, "your average", "best average"])
    if not ax.get_ylabel():  # the first picture
        label_requests(ax, switch)
    ax.set(ylabel="average age", ylim=(0, round_up(1.05 * max(*ages, *seen.per_request))))
    return f"Your average age is {np.mean(ages):.2f}; the best is {best:.2f}."


def ssr_mixer(switch: Switch, ssr_ages: Callable[..., Floats]) -> Live:
    """Lemma 1 by hand, on three users with room for two pairs. {1,3} and {2,3} are alike."""
    if switch.size.tolist() != [2, 2, 2, 3] or switch.capacity[2] != 2:
        raise ValueError("This figure needs three users, all four requests and 4 or 5 registers.")

    def draw(ax: Axes, pairs: float, first: float) -> str:
        mu0, mu = {2: pairs, 3: 1 - pairs}, np.array([first, 1 - first / 2, 1 - first / 2, 1])
        ages, best = ssr_ages(switch, mu0, mu), optimal_ssr(switch).age
        verdict = _against_simulation(ax, switch, ssr_with(mu0, mu), ages, best)
        return (
            f"mu0 = ({pairs:.2f}, {1 - pairs:.2f}), mu = ({first:.2f}, {mu[1]:.3g}, {mu[2]:.3g}, "
            f"1). {verdict}"
        )

    pairs, first = slider("mu0(2)", 0.3, 0.1, 0.9, 0.01), slider("mu({1,2})", 0.9, 0.1, 1, 0.01)
    return lesson_figure(draw, height=3.2, pairs=pairs, first=first)


def water_filling(switch: Switch) -> Live:
    """Algorithm 1 by hand, for the switch's smallest size."""
    group, count = switch.classes[switch.sizes[0]], switch.capacity[switch.sizes[0]]
    v = switch.v[group]
    low, high = np.floor(10 / v.max()) / 10, np.ceil(2 * gamma(v, count))
    levels = np.linspace(low, high, 200)

    def draw(ax: Any, level: float) -> str:
        mu = np.minimum(1, (level * v) ** -0.5)
        ax[0].bar_label(
            ax[0].bar(range(len(v)), mu, color=POLICIES["SSR"]),
            fmt="{:.2f}",
            size=type_size(scale=1.1),
        )
        label_requests(ax[0], switch, group)
        ax[0].axhline(1, color=GREY, ls=":")
        ax[0].set(ylabel="marginal, mu", ylim=(0, 1.12))
        ax[1].plot(levels, np.minimum(1, np.outer(levels, v) ** -0.5).sum(axis=1), color=ink())
        room = ax[1].axhline(count, color=RED, ls="--")
        ax[1].plot(level, mu.sum(), "o", ms=10, color=POLICIES["SSR"])
        ax[1].set(xlabel="gamma", ylabel="sum of the marginals")
        keep_legend(ax[1], [room], [f"{count} fit"], loc="upper right")
        advice = "Raise gamma." if mu.sum() > count else "Lower gamma."
        found = abs(mu.sum() - count) < 0.015
        return (
            f"The marginals add up to {mu.sum():.2f}, and {count} fit. "
            f"{'That is it.' if found else advice}"
        )

    return lesson_figure(
        draw, panels=2, height=3.1, level=slider("gamma", 2, low, high, 0.1, width="480px")
    )


def comb(mu: Floats) -> Live:
    """Systematic sampling: the marginals end to end, under a comb that the learner slides."""
    ends, count = np.cumsum(mu), round(float(np.sum(mu)))

    def draw(ax: Axes, offset: float) -> str:
        teeth = offset + np.arange(count)
        hit = np.searchsorted(ends, teeth + 1e-9)
        fills = [mix(BLUE, 0.5) if i in hit else mix(ink(), 0.07) for i in range(len(mu))]
        pieces = ax.barh(0, mu, 1, ends - mu, color=fills, ec=ink())
        ax.bar_label(
            pieces, [str(i) for i in range(len(mu))], label_type="center", size=type_size(scale=1.3)
        )
        ax.vlines(teeth, 0.25, 1, color=RED, lw=3)
        ax.plot(teeth, np.ones(count), color=RED, lw=3)
        ax.spines["left"].set_visible(False)
        ax.set(yticks=[], xlim=(-0.02, count + 0.02), xlabel="the marginals, end to end")
        return f"The teeth pick positions {hit.tolist()}."

    return lesson_figure(
        draw, height=1.7, offset=slider("offset u", 0.3, 0, 0.99, 0.01, width="480px")
    )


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
        ax.set(xlabel="the requests scheduled", ylabel="drift of L", ylim=reach)
        keep_legend(
            ax,
            [columns[mine], line],
            ["SMW's choice", "SSR, on average"],
            loc="lower center",
            bbox_to_anchor=(0.5, 1),
            ncols=2,
        )
        return (
            f"Ages {age.tolist()}. SMW's drift is {drifts[mine]:.1f}, and SSR's would be "
            f"{average:.1f}."
        )

    return lesson_figure(draw, slot=slider("slot", 20, 1, 40, width="480px"))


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
        verdict = _against_simulation(
            ax, switch, mma_with(subsets, phi), ages, optimal_mma(switch).age
        )
        return f"phi = ({', '.join(f'{chance:.2f}' for chance in phi)}). {verdict}"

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
