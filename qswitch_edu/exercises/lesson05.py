"""Lesson 05: SSR."""

from collections.abc import Mapping
from numbers import Real

import numpy as np
from numpy.random import Generator

import qswitch_edu as qs

from ..model import Ages, Floats, Ints, Switch
from ..widgets import Question
from .exercise import Answer, exercise
from .judges import (
    DRAWS,
    call,
    check_chances,
    check_size_chances,
    matching,
    one_full_size,
    schedules,
    typed,
    wrong,
)

strong_or_weak = Question(
    "Two pairs share one place in memory. When scheduled, the strong pair is served four times as "
    "often as the weak one. For the lowest average age, how often should the weak one be "
    "scheduled?",
    {
        "Less often than the strong one": "That gets more requests served, but the weak pair's age "
        "soars. Age rewards helping the weak: it should be scheduled twice as often.",
        "Equally often": (
            "Then the weak pair's age is four times the strong one's, and a little extra "
            "attention would do it much more good. The best ratio is 2, the square root of 4."
        ),
        "Twice as often": (
            "Twice is the square root of four. The weak pair is helped, but not so far that the "
            "ages are equal. The next section shows where the square root comes from."
        ),
        "Four times as often": "That makes the two ages equal, which is fair but not the lowest "
        "average: too many slots go on tries that fail. The best ratio is 2, the square root of 4.",
    },
    right="Twice as often",
)

_THREE = Switch([0.9, 0.9, 0.4], {2: 0.9, 3: 0.8}, memory=4)
_FOUR = Switch([0.95, 0.9, 0.6, 0.1], {2: 0.9, 3: 0.7, 4: 0.6}, memory=6)
# Mostly pairs, one with a marginal of 1: here a sampler that misses its marginals shows most.
_LOPSIDED = Switch([0.9, 0.9, 0.9, 0.05], 0.9, 4, [(1, 2), (1, 3), (2, 3), (1, 4), (1, 2, 3)])


@exercise(
    matching(
        [
            (_THREE, {2: 0.6, 3: 0.4}, np.array([0.5, 0.7, 0.8, 1])),
            (_THREE.replace(memory=3), {2: 0.2, 3: 0.8}, np.array([0.2, 0.3, 0.5, 1])),
            (_FOUR, {2: 0.5, 3: 0.3, 4: 0.2}, np.array([0.5] * 10 + [1])),
        ],
        {
            "q is missing. switch.success is q * v, but switch.v is the links alone.": (
                lambda switch, mu0, mu: ssr_ages(switch.replace(q=1), mu0, mu)
            ),
            "mu0 is missing: a request's size must be drawn first.": (
                lambda switch, mu0, mu: 1 / (mu * switch.success)
            ),
            "That is the chance x of being served. The age is 1 / x.": (
                lambda *args: 1 / ssr_ages(*args)
            ),
            "That is the mean over requests. Return one age for each.": (
                lambda *args: ssr_ages(*args).mean()
            ),
        },
    ),
    "Three things must happen in a slot: the size is drawn, the request is picked, and it "
    "succeeds.",
    "`np.array([mu0[k] for k in switch.size])` has the first chance for every request. Multiply by "
    "mu and switch.success, and take 1 over the result.",
)
def ssr_ages(switch: Switch, mu0: Mapping[int, float], mu: Floats) -> Floats:
    """Lemma 1: each request's average age under an SSR policy."""
    drawn = np.array([mu0[k] for k in switch.size])
    return 1 / (drawn * mu * switch.success)


def _judge_gamma(answer: Answer, solution: Answer) -> None:
    for v, count in ([0.8, 0.2], 1), ([0.9, 0.8, 0.7, 0.02], 2), ([0.9, 0.5, 0.4, 0.1, 0.05], 3):
        inputs = {"v": np.array(v), "count": count}
        got, exact = call(answer, inputs), qs.theory.gamma(v, count)
        if not isinstance(got, Real) or not float(got) > 0:
            raise wrong(
                inputs, f"one number, about {exact:.4g}", typed(got), "Return gamma itself."
            )
        uncapped = 1 / np.sqrt(float(got) * np.array(v))
        if not abs(float(got) / exact - 1) <= 0.02:
            advice = f"With your gamma the marginals add up to {np.minimum(1, uncapped).sum():.3f}."
            if abs(uncapped.sum() / count - 1) < 0.01:
                advice = "A marginal is a probability: cap each one at 1 before adding them up."
            elif float(got) > exact:
                advice += " It overshot: are your steps too large?"
            raise wrong(inputs, f"{exact:.4g}, to within 2%", typed(got), advice)


@exercise(
    _judge_gamma,
    "Start at `gamma = 1 / v.max()`, where every marginal is 1. Raise it while they add up to more "
    "than count.",
    "The sum is `np.minimum(1, 1 / np.sqrt(gamma * v)).sum()`. `gamma *= 1.001` is a small step at "
    "any scale.",
)
def find_gamma(v: Floats, count: int) -> float:
    """Algorithm 1: raise gamma until the marginals add up to `count`."""
    gamma = 1 / v.max()
    while np.minimum(1, 1 / np.sqrt(gamma * v)).sum() > count:
        gamma *= 1.001
    return gamma


def _judge_sample(answer: Answer, solution: Answer) -> None:
    rng = np.random.default_rng(5)
    # The last adds up to just under 1 in floating point.
    for mu in [0.9, 0.9, 0.1, 0.1], [1, 0.25, 0.5, 0.25, 1], [0.5, 0, 0.75, 0.75], [0.7, 0.2, 0.1]:
        seen, count = np.zeros(len(mu)), round(sum(mu))
        for _ in range(DRAWS):
            inputs = {"mu": np.array(mu), "rng": rng}
            got = call(answer, inputs)
            try:
                picked = np.array(list(got))
                chosen = np.arange(len(mu))[picked] if len(picked) else picked
            except (TypeError, IndexError, ValueError):
                expected = f"a list of positions from 0 to {len(mu) - 1}"
                advice = "Search the ends of the stretches, np.cumsum(mu), for the teeth."
                raise wrong(inputs, expected, typed(got), advice) from None
            if chosen.shape != (count,) or len(set(chosen.tolist())) != count:
                advice = (
                    "The count must be exact every time, so separate coins for each will not do."
                )
                if len(set(chosen.ravel().tolist())) < chosen.size:
                    advice = "Draw u once: the teeth are u, u + 1, ... Look each up in the ends."
                elif chosen.size == int(np.sum(mu)) < count:
                    advice = "Rounding error can leave sum(mu) just short. Use round, not int."
                raise wrong(inputs, f"{count} different positions", typed(got), advice)
            seen[chosen] += 1
        advice = (
            "The marginals are wrong. rng.choice(replace=False, p=...) misses them, and so does a "
            "comb whose offset is not random."
        )
        check_chances(inputs, "positions with chances", seen / DRAWS, mu, advice)


@exercise(
    _judge_sample,
    "`np.cumsum(mu)` gives where each stretch ends. The teeth are at u, u + 1, ..., with "
    "`u = rng.random()`, and there are `round(mu.sum())` of them.",
    "`np.searchsorted(ends, teeth)` gives, for each tooth, the position of the stretch it is in.",
)
def sample(mu: Floats, rng: Generator) -> Ints:
    """The positions of sum(mu) items, with item i among them with chance mu[i]."""
    teeth = rng.random() + np.arange(round(mu.sum()))
    return np.searchsorted(np.cumsum(mu), teeth)


def _judge_ssr(answer: Answer, solution: Answer) -> None:
    rng = np.random.default_rng(5)
    for switch in _THREE, _FOUR, _LOPSIDED:
        best, (ages, masks) = qs.theory.optimal_ssr(switch), schedules(answer, switch, rng)
        for age, got in zip(ages, masks, strict=True):
            one_full_size(switch, age, got)
        check_size_chances(switch, masks, [*best.mu0.values()], "Draw the size from best.mu0.")
        expected = best.mu * [best.mu0[k] for k in switch.size]
        advice = "The sizes are right but the marginals are not. Use sample on best.mu[group]."
        check_chances(
            {"switch": switch}, "requests with chances", np.mean(masks, 0), expected, advice
        )


@exercise(
    _judge_ssr,
    "`rng.choice(list(best.mu0), p=list(best.mu0.values()))` draws a size.",
    "With `group = switch.classes[size]`, `sample(best.mu[group], rng)` gives positions within the "
    "group. `group[...]` turns them into positions in the switch.",
)
def my_ssr(switch: Switch, age: Ages, rng: Generator) -> Ints:
    """The optimal SSR policy."""
    best = qs.theory.optimal_ssr(switch)
    size = rng.choice(list(best.mu0), p=list(best.mu0.values()))
    group = switch.classes[size]
    return group[sample(best.mu[group], rng)]
