"""Lesson 06: SMW."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

import qswitch_edu as qs

from ... import policies
from ...model import Ages, Floats, Ints, Switch
from ...widgets import Question
from ..checking.exercises import exercise
from ..checking.judges import Case, matching, random_switch
from .judges import FOUR, THREE, judge_smw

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
        "size with the same probabilities and then take all of it, so they are the same policy.",
    },
    right="It vanishes",
)

best_power = Question(
    "Which power on the slider gave the lowest average age?",
    {
        "A negative one": "Look at the easy pairs' bars there. They wait even longer behind {1,5}.",
        "0.25": "That already beats SSR, but it misses the target. Go a little further.",
        "0.5": "It marks the weak pair down enough to free the others, and does not neglect it.",
        "1": "Look at the bar of {1,5} there. It is tried so seldom that its age runs away.",
    },
    right="0.5",
)

weight_of_the_dice = Question(
    "In slot 7 on the labs, the pairs had ages 4, 7 and 5, and weights 7.2, 10.0 and 6.7. SMW's "
    "two picks weigh 17.2 together. SSR would pick each pair with its marginal probability. What "
    "would its two picks weigh together, on average? You need no calculator.",
    {
        "8": "That is the average weight of one pair, but SSR picks two. Multiply each weight by "
        "the probability that its pair is picked, and see what cancels.",
        "16": "Each pair counts for its marginal times its weight. A weight is an age divided by "
        "that same marginal, so only the ages are left: 4 + 7 + 5 = 16.",
        "17.2": "SSR gets that much only when it happens to pick the two heaviest pairs. Its other "
        "picks weigh less. Multiply each weight by its marginal, and see what cancels.",
        "23.9": "That is all three weights, but no pair is picked every time. Multiply each weight "
        "by its marginal, and see what cancels.",
    },
    right="16",
)

what_drains = Question(
    "At any given ages, SMW removes at least as much from V as SSR does, on average. Now run both "
    "on the two pairs for a long time. Under which does more drain from V per slot?",
    {
        "SMW": "It would if the ages were the same, but SMW keeps them lower, so each service has "
        "less to remove. Only 9 flows in per slot, so in the long run no more than 9 can drain.",
        "SSR": "SSR's services are bigger, because it lets the ages grow. But only 9 flows in per "
        "slot, and in the long run that is what drains under either policy.",
        "The same under both": "In the long run, what drains is what flows in: 9 per slot. SMW's "
        "advantage is that it drains those 9 while the ages are lower.",
    },
    right="The same under both",
)

_AGES = np.array([3, 8, 5, 2])


def _switch_and_ages(rng: Generator, size: int) -> Case:
    switch = random_switch(rng, size)
    return switch, rng.integers(1, 10 * size, len(switch.requests))


def _ages_and_marginals(rng: Generator, size: int) -> Case:
    """Weights that are never equal in a whole slot, so that rounding cannot change the answer."""
    while True:
        age, percent = rng.integers(1, 10 * size, 1 + size), rng.integers(5, 100, 1 + size)
        cross, apart = np.outer(age, percent), np.subtract.outer(percent, percent)
        leader = np.argmax(age / percent)
        lead, closing = (np.delete(row[leader], leader) for row in (cross - cross.T, apart))
        if closing.all() and (lead % closing).all():
            return age, percent / 100


def _slot(rng: Generator, size: int) -> Case:
    n = 2 * size
    s = rng.uniform(0.2, 1, n).round(2)
    chosen = rng.permutation(n)[: rng.integers(1, n + 1)].tolist()
    return rng.integers(1, 10 * size, n), (s * rng.uniform(0.1, 1, n)).round(2), s, chosen


@exercise(
    judge_smw,
    "Draw the size as SSR does: `rng.choice(list(best.mu0), p=list(best.mu0.values()))`.",
    "With `group = switch.classes[size]`, `np.argsort(-age[group] / best.mu[group])` ranks the "
    "group, heaviest first. Keep the first `switch.capacity[size]`, and look them up in `group`.",
    library=[policies.smw],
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
            (_AGES, np.array([0.5, 0.2, 0.1, 0.1]), np.array([0.9, 0.5, 0.6, 0.3]), [3]),
        ],
        {
            "Every request grows older, so the first sum is over all of them.": (
                lambda age, x, s, chosen: np.sum(((1 - s * age) / x)[chosen])
            ),
            "The sign is reversed. The drift is what is added minus what is removed.": (
                lambda *args: -drift(*args)
            ),
            "The second sum is over the chosen requests alone.": (
                lambda age, x, s, chosen: np.sum((1 - s * age) / x)
            ),
            "A scheduled request is served only with probability s.": (
                lambda age, x, s, chosen: drift(age, x, s**0, chosen)
            ),
            "Every request first grows by 1, which adds the sum of 1 / x.": (
                lambda age, x, s, chosen: drift(age, x, s, chosen) - (1 / x).sum()
            ),
            "A service takes away h, not h - 1: the age would have been h + 1, and is 1.": (
                lambda age, x, s, chosen: drift(age - 1, x, s, chosen)
            ),
        },
        generate=_slot,
    ),
    "There are two sums: one over all requests, and one over the chosen ones only.",
    "The first is `np.sum(1 / x)`. From it subtract `s[r] * age[r] / x[r]` for each r in chosen.",
)
def drift(age: Ages, x: Floats, s: Floats, chosen: Sequence[int]) -> float:
    """The expected change in V = sum of age / x, if the requests `chosen` are scheduled."""
    return np.sum(1 / x) - sum(s[r] * age[r] / x[r] for r in chosen)


@exercise(
    matching(
        [(THREE, _AGES), (FOUR, np.arange(11, 0, -1))],
        {
            "Divide by the marginal. Do not multiply.": (
                lambda switch, age: age * qs.theory.optimal_ssr(switch).mu
            ),
            "Those are just the ages. Divide each by its request's marginal.": lambda switch, age: (
                age
            ),
        },
        generate=_switch_and_ages,
    ),
    "The marginals of the best SSR policy are `qs.theory.optimal_ssr(switch).mu`.",
    "Dividing one NumPy array by another divides entry by entry.",
)
def weights(switch: Switch, age: Ages) -> Floats:
    """SMW's weight for each request."""
    return age / qs.theory.optimal_ssr(switch).mu


@exercise(
    matching(
        [
            (np.array([1, 9]), np.array([0.25, 0.5])),
            (np.array([6, 2]), np.array([0.25, 0.75])),
            (np.array([1, 201]), np.array([0.47, 0.5])),
            (np.array([1, 7703]), np.array([0.47, 0.5])),  # over 100,000 slots
            (np.array([9, 4, 2]), np.array([0.25, 0.25, 0.5])),
            (np.array([40, 1, 18]), np.array([1, 0.125, 0.5])),
        ],
        {
            "After that many slots the other weight has not yet passed the leader's.": (
                lambda age, mu: slots_until_overtaken(age, mu) - 1
            ),
            "After that many slots the two weights are only equal. One must be strictly above.": (
                lambda age, mu: slots_until_overtaken(age + 1e-9, mu)
            ),
            "That is one slot too many.": lambda age, mu: slots_until_overtaken(age, mu) + 1,
        },
        generate=_ages_and_marginals,
    ),
    "In each slot, a weight grows by 1 / mu. Which requests can ever catch the leader?",
    "Only one whose weight grows faster. It draws level after (the difference in weight) / (the "
    "difference in growth) slots, which need not be a whole number.",
    "Take the earliest of those times. The answer is the first whole number strictly above it.",
)
def slots_until_overtaken(age: Ages, mu: Floats) -> float:
    """The failed slots after which another weight is strictly above the leader's, or np.inf."""
    weight, growth = age / mu, 1 / mu
    leader = weight.argmax()
    faster = growth > growth[leader]
    if not faster.any():
        return np.inf
    level = (weight[leader] - weight[faster]) / (growth[faster] - growth[leader])
    return int(level.min()) + 1
