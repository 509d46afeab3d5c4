"""Lesson 06: SMW."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

import qswitch_edu as qs

from ..model import Ages, Floats, Ints, Switch
from ..widgets import Question
from .exercise import Answer, exercise
from .judges import (
    check_size_chances,
    matching,
    one_full_size,
    positions,
    schedules,
    wrong_schedule,
)

with_more_memory = Question(
    "With 5 registers, SMW's average age is about 40% below SSR's. What happens to that lead with "
    "30 registers?",
    {
        "It grows": "More registers do allow more picks, but they leave fewer requests out, and "
        "choosing whom to leave out is all that SMW does better. At 30 the lead is gone.",
        "It stays near 40%": (
            "The lead comes from choosing well within a size. Once all ten triples fit, at 30 "
            "registers, nothing is left to choose, and the lead is gone."
        ),
        "It vanishes": "With 30 registers every request of any one size fits. Both policies draw a "
        "size with the same odds and then take all of it, so they are the same policy.",
    },
    right="It vanishes",
)

_THREE = Switch([0.9, 0.7, 0.2], {2: 0.9, 3: 0.8}, memory=3)
_FOUR = Switch([0.95, 0.9, 0.6, 0.15], {2: 0.9, 3: 0.7, 4: 0.6}, memory=6)
_AGES = np.array([3, 8, 5, 2])


@exercise(
    matching(
        [(_THREE, _AGES), (_FOUR, np.arange(11, 0, -1))],
        {
            "Divide by the marginal. Do not multiply.": (
                lambda switch, age: age * qs.theory.optimal_ssr(switch).mu
            ),
            "Those are just the ages. Divide each by its request's marginal.": lambda switch, age: (
                age
            ),
        },
    ),
    "The marginals of the best SSR policy are `qs.theory.optimal_ssr(switch).mu`.",
    "Dividing one NumPy array by another divides entry by entry.",
)
def weights(switch: Switch, age: Ages) -> Floats:
    """SMW's weight for each request."""
    return age / qs.theory.optimal_ssr(switch).mu


def _judge_smw(answer: Answer, solution: Answer) -> None:
    rng = np.random.default_rng(6)
    for switch in _THREE, _FOUR:
        ages, masks = schedules(answer, switch, rng)
        for age, got in zip(ages, masks, strict=True):
            weight = weights(switch, age)
            of_size = switch.size == one_full_size(switch, age, got)
            left = of_size & ~got
            if left.any() and weight[got].min() < weight[left].max() - 1e-9:
                best = of_size & (weight >= np.sort(weight[of_size])[-got.sum()])
                advice = "Within the size drawn, take the largest weights."
                if weight[got].max() <= weight[left].min():
                    advice = "Those are the smallest weights. np.argsort sorts upwards."
                elif age[got].min() > age[left].max():
                    advice = "Those are the oldest. Rank by age / mu, not by age alone."
                raise wrong_schedule(switch, age, positions(switch, best), got, advice)
        mu0 = [*qs.theory.optimal_ssr(switch).mu0.values()]
        check_size_chances(
            switch, masks, mu0, "Draw the size from best.mu0, without looking at ages."
        )


@exercise(
    _judge_smw,
    "Draw the size as SSR does: `rng.choice(list(best.mu0), p=list(best.mu0.values()))`.",
    "With `group = switch.classes[size]`, `np.argsort(-weights(switch, age)[group])` ranks the "
    "group, heaviest first. Keep the first `switch.capacity[size]`, and look them up in `group`.",
)
def my_smw(switch: Switch, age: Ages, rng: Generator) -> Ints:
    """The SMW policy."""
    best = qs.theory.optimal_ssr(switch)
    size = rng.choice(list(best.mu0), p=list(best.mu0.values()))
    group = switch.classes[size]
    ranked = np.argsort(-age[group] / best.mu[group])
    return group[ranked[: switch.capacity[size]]]


@exercise(
    matching(
        [
            (np.array([4, 3]), np.array([0.5, 0.25]), np.array([0.8, 0.5]), [0]),
            (_AGES, np.array([0.1, 0.2, 0.25, 0.4]), np.array([0.9, 0.5, 0.6, 0.3]), [1, 2]),
            (_AGES, np.array([0.5, 0.2, 0.1, 0.1]), np.array([0.9, 0.5, 0.6, 0.3]), []),
        ],
        {
            "Every request grows older, so the first sum is over all of them.": (
                lambda age, x, s, chosen: np.sum(((1 - s * age) / x)[chosen])
            ),
            "The second sum is over the chosen requests alone.": (
                lambda age, x, s, chosen: np.sum((1 - s * age) / x)
            ),
            "A scheduled request is served only with chance s.": (
                lambda age, x, s, chosen: drift(age, x, s**0, chosen)
            ),
            "Every request first grows by 1, which adds the sum of 1 / x.": (
                lambda age, x, s, chosen: drift(age, x, s, chosen) - (1 / x).sum()
            ),
            "A service takes away h, not h - 1: the age would have been h + 1, and is 1.": (
                lambda age, x, s, chosen: drift(age - 1, x, s, chosen)
            ),
        },
    ),
    "There are two sums: one over all requests, and one over the chosen ones only.",
    "The first is `np.sum(1 / x)`. From it subtract `s[r] * age[r] / x[r]` for each r in chosen.",
)
def drift(age: Ages, x: Floats, s: Floats, chosen: Sequence[int]) -> float:
    """The expected change in L = sum of age / x, if the requests `chosen` are scheduled."""
    return np.sum(1 / x) - sum(s[r] * age[r] / x[r] for r in chosen)
