"""Figures for lesson 06: SMW."""

from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np
from matplotlib.axes import Axes

from ...display.phrases import in_words
from ...model import Floats, Switch
from ...plots.canvas import BLUE, GREEN, ink, mix
from ...plots.labels import type_size, write
from ...plots.palette import POLICIES
from ...policies import smw, ssr
from ...simulation import record
from ...theory import optimal_ssr
from ...widgets.live import Live, lesson_figure, slider
from .powers import ages_by_power
from .score import score_of
from .tub import ABOVE, BELOW, DRAIN, TAP, tub

# The average age is so flat near its best that, with a finer step, luck would pick the winner.
POWER_STEP = 0.25
POWERS: Floats = POWER_STEP * np.arange(-2, 5, dtype=np.float64)
EXAMPLES = 8  # slots, for `choices`


def power(switch: Switch, target: float, seed: int) -> Live:
    """The average ages when the largest age × v ** a goes first, against SSR's and a target."""
    ages = dict(zip(POWERS, ages_by_power(switch, POWERS, seed), strict=True))
    names = [switch.label(r) for r in range(len(switch.requests))]
    blind = optimal_ssr(switch).age
    tallest = max(row.max() for row in ages.values())
    worst = max(row.mean() for row in ages.values())

    def draw(panels: Sequence[Axes], a: float) -> str:
        whole, each = panels
        age = ages[min(ages, key=lambda known: abs(known - a))]
        mean = age.mean()
        _numbered_bars(each, names, age, BLUE)
        each.set(ylabel="each request's average age", ylim=(0, 1.12 * tallest))
        whole.bar(0, mean, 0.8, color=mix(GREEN, 0.6) if mean < target else mix(ink(), 0.27))
        write(whole, 0, min(mean, target) / 2, f"{mean:.1f}", 1.8, weight="bold")
        for name, height, colour in ("SSR", blind, POLICIES["SSR"]), ("target", target, GREEN):
            whole.plot([-0.6, 0.55], [height, height], "--", color=colour, lw=2)
            write(whole, 0.6, height, f"{name}: {height:.1f}", 1.2, color=colour, ha="left")
        whole.set_xticks([0], ["all requests"])
        whole.set(ylabel="the switch's average age", xlim=(-0.6, 1.8), ylim=(0, 1.1 * worst))
        if mean < target:
            verdict = "You have beaten the target!"
        elif mean < blind:
            verdict = "That beats SSR, but not yet the target."
        else:
            verdict = "That is worse than SSR."
        return f"With a = {a:g}, the average age is {mean:.1f}. {verdict}"

    a = slider("power, a", 0, POWERS[0], POWERS[-1], POWER_STEP, width="480px")
    return lesson_figure(draw, panels=2, a=a)


def choices(switch: Switch, drift: Callable[..., float]) -> Live:
    """The pairs' weights, and the drift of every pick, in slots where SMW has drawn size 2."""
    best, pairs = optimal_ssr(switch), switch.classes[2]
    trace, x = record(switch, smw, 200, seed=2), 1 / best.policy.ages(switch)
    ages = trace.age[trace.scheduled[:, pairs].any(axis=1)]
    oldest_first = np.argsort(-ages[:, pairs].sum(axis=1), kind="stable")
    ages = ages[oldest_first[::5][:EXAMPLES]]  # old enough for the picks to differ clearly
    weights = (ages / best.mu)[:, pairs]
    picks = [list(pick) for pick in combinations(pairs, switch.capacity[2])]
    drifts = np.array([[drift(age, x, switch.success, pick) for pick in picks] for age in ages])
    margin = 0.15 * np.ptp([0, drifts.min(), drifts.max()])
    reach = min(0, drifts.min()) - margin, max(0, drifts.max()) + margin
    names = [switch.label(r) for r in pairs]
    labels = ["\n".join(map(switch.label, pick)) for pick in picks]

    def draw(panels: Sequence[Axes], example: int) -> str:
        left, right = panels
        _numbered_bars(left, names, weights[example - 1], POLICIES["SMW"])
        left.set(xlabel="pair", ylabel="weight", ylim=(0, 1.15 * weights.max()))
        _numbered_bars(right, labels, drifts[example - 1], BLUE)
        right.axhline(0, color=ink(), lw=1)
        right.set(xlabel="pairs scheduled", ylabel="drift of V", ylim=reach)
        told = [f"{ages[example - 1, r]} for {switch.label(r)}" for r in pairs]
        return f"Size 2 is drawn, and the ages are {in_words(told, most=len(told))}."

    example = slider("example", 1, 1, len(ages), width="480px")
    return lesson_figure(draw, panels=2, example=example)


def two_baths(switch: Switch, seed: int) -> Live:
    """A bath for SSR and one for SMW, on the same luck: their average levels, and what drains."""
    longest, step = 600, 20
    runs = [record(switch, policy, longest, seed=seed) for policy in (ssr, smw)]
    scores = {run.name: score_of(run) for run in runs}
    so_far = np.arange(1, longest + 1)
    levels = {name: score.level.cumsum() / so_far for name, score in scores.items()}
    rim = 1.15 * max(level[step - 1 :: step].max() for level in levels.values())

    def draw(panels: Sequence[Axes], slots: int) -> str:
        told = []
        for ax, (name, score) in zip(panels, scores.items(), strict=True):
            level = levels[name][max(0, slots - 1)]
            tub(ax, level / rim, draining=slots > 0)
            write(ax, 0.5, ABOVE + 0.08, name, 1.5, color=POLICIES[name], weight="bold")
            write(ax, TAP + 0.07, 1.15, f"in: {score.added:.0f} a slot", 1.3, c=BLUE, ha="left")
            if slots:
                drained = score.removed[:slots].mean()
                write(ax, 0.5, level / rim / 2, f"average $V$: {level:.0f}", 1.3)
                write(ax, DRAIN, BELOW - 0.07, f"out: {drained:.1f} a slot", 1.3, color=GREEN)
                told.append(f"{name} drains {drained:.1f} a slot, and its V averages {level:.0f}.")
            ax.set(xlim=(-0.12, 1.12), ylim=(BELOW - 0.17, ABOVE + 0.18), xticks=[], yticks=[])
            ax.spines[:].set_visible(False)
        return " ".join(told) or "Two baths, before the first slot. Nothing has drained yet."

    slots = slider("slots", 0, 0, longest, step, width="480px")
    return lesson_figure(draw, panels=2, slots=slots)


def _numbered_bars(ax: Axes, names: Sequence[str], heights: Floats, colour: str) -> None:
    ax.bar(range(len(names)), heights, color=mix(colour, 0.6))
    ax.set_xticks(range(len(names)), names)
    for x, height in enumerate(heights):
        number = f"{height:.1f}".replace("-", "−")
        shift = (0, -14 if height < 0 else 3)
        size = type_size(scale=1.15)
        ax.annotate(number, (x, height), shift, textcoords="offset points", ha="center", size=size)
