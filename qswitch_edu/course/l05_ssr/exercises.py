"""Lesson 05: SSR."""

from collections.abc import Mapping

import numpy as np
from numpy.random import Generator

import qswitch_edu as qs

from ... import policies, theory, tuning
from ...model import Ages, Floats, Ints, Switch
from ...scheduling import families
from ...widgets import Question
from ..checking import exercise
from ..checking.judges import matching
from .judges import FOUR, THREE, judge_gamma, judge_sample, judge_ssr, random_class, random_ssr

strong_or_weak = Question(
    "Two pairs compete, and only one fits at a time. When scheduled, the strong pair is served "
    "four times as often as the weak one. For the lowest average age, how often should the weak "
    "one be scheduled?",
    {
        "Less often than the strong one": (
            "That gets more requests served, but the weak pair's age soars. Drag the slider to "
            "the left of 0.5, and the total only rises."
        ),
        "Equally often": (
            "That is the split to beat, with ages of 2 and 8. Give the weak pair a little more, "
            "and see whether it saves more than the strong pair loses."
        ),
        "Twice as often": (
            "The total is lowest, at 9, with marginals of 1/3 and 2/3. So a pair that is four "
            "times as weak is picked only twice as often. Let us see why."
        ),
        "Four times as often": (
            "Drag the slider to 0.8. Both ages are 5, which is fair, but the total is back at 10, "
            "because too many slots go on tries that fail."
        ),
    },
    right="Twice as often",
)

rarer_pairs = Question(
    "Suppose that the labs' first die is changed, so that it draws size 2 only half as often. "
    "What happens to the best marginals of the three pairs?",
    {
        "They halve": (
            "Each pair is scheduled half as often, but a marginal counts only the slots in which "
            "size 2 is drawn. Two pairs still fit in those, so the marginals still add up to 2."
        ),
        "They double, to make up for it": (
            "They cannot, because they must add up to the two pairs that fit. The second die "
            "cannot give back the slots that the first has taken away."
        ),
        "They lean further towards the weakest pair": (
            "The weakest pair's age does grow by the most slots. But every pair's age doubles, "
            "and so does every gain, so gains that were equal are still equal."
        ),
        "They stay the same": (
            "Whatever the marginals are, the pairs' total age doubles. So the marginals that "
            "made it lowest before still make it lowest."
        ),
    },
    right="They stay the same",
)

very_weak_pair = Question(
    "A strong, a weak and a very weak pair have v = 1, 0.25 and 0.04, and two of them fit at a "
    "time. What are their best marginals?",
    {
        "0.25, 0.5 and 1.25": (
            "These follow the square-root rule, 1 : 2 : 5, and they add up to 2. But a marginal "
            "is a probability, and no die can pick a pair more often than always."
        ),
        "0.25, 0.5 and 1": (
            "The third must indeed stop at 1. But these add up to only 1.75, so a place would "
            "stand empty in a quarter of the slots. Who should have it?"
        ),
        "1/3, 2/3 and 1": (
            "The very weak pair takes one place in every slot. That leaves one place for the "
            "strong and the weak pair, and you have already found how they should share it."
        ),
        "0.5, 0.5 and 1": (
            "The third must indeed stop at 1. But the other two now have gains of 4 and 16, so "
            "a trade between them would still help."
        ),
    },
    right="1/3, 2/3 and 1",
)


@exercise(
    judge_sample,
    "`np.cumsum(mu)` gives where each interval ends. The teeth are at u, u + 1, ..., with "
    "`u = rng.random()`, and there are `round(mu.sum())` of them.",
    "`np.searchsorted(ends, teeth)` gives, for each tooth, the position of its interval.",
    library=[tuning.Comb.sample, tuning.plain_comb],
)
def sample(mu: Floats, rng: Generator) -> Ints:
    """The positions of sum(mu) items, with item i among them with probability mu[i]."""
    teeth = rng.random() + np.arange(round(mu.sum()))
    return np.searchsorted(np.cumsum(mu), teeth)


@exercise(
    judge_ssr,
    "`rng.choice(list(best.mu0), p=list(best.mu0.values()))` draws a size.",
    "With `group = switch.classes[size]`, `sample(best.mu[group], rng)` gives positions within the "
    "group. `group[...]` turns them into positions in the switch.",
    library=[policies.ssr, families.SSR.__call__],
)
def my_ssr(switch: Switch, age: Ages, rng: Generator) -> Ints:
    """The optimal SSR policy."""
    best = qs.theory.optimal_ssr(switch)
    size = rng.choice(list(best.mu0), p=list(best.mu0.values()))
    group = switch.classes[size]
    return group[sample(best.mu[group], rng)]


@exercise(
    matching(
        [
            (THREE, {2: 0.6, 3: 0.4}, np.array([0.5, 0.7, 0.8, 1])),
            (THREE.replace(memory=3), {2: 0.2, 3: 0.8}, np.array([0.2, 0.3, 0.5, 1])),
            (FOUR, {2: 0.5, 3: 0.3, 4: 0.2}, np.array([0.5] * 10 + [1])),
        ],
        {
            "q is missing. switch.success is q * v, but switch.v is the LLEs alone.": (
                lambda switch, mu0, mu: ssr_ages(switch.replace(q=1), mu0, mu)
            ),
            "mu0 is missing: a request's size must be drawn first.": (
                lambda switch, mu0, mu: 1 / (mu * switch.success)
            ),
            "That is the probability x of being served. The age is 1 / x.": (
                lambda *args: 1 / ssr_ages(*args)
            ),
            "Those ages are grouped by size. Keep the order of switch.requests, which can be any "
            "order.": lambda switch, mu0, mu: ssr_ages(switch, mu0, mu)[
                np.argsort(switch.size, kind="stable")
            ],
            "That is the mean over requests. Return one age for each.": (
                lambda *args: ssr_ages(*args).mean()
            ),
        },
        generate=random_ssr,
    ),
    "Three things must happen in a slot: the size is drawn, the request is picked, and it "
    "succeeds.",
    "`np.array([mu0[k] for k in switch.size])` has the first probability for every request. "
    "Multiply by mu and switch.success, and take 1 over the result.",
    library=[theory.ssr_age, families.SSR.ages],
)
def ssr_ages(switch: Switch, mu0: Mapping[int, float], mu: Floats) -> Floats:
    """Lemma 1: each request's average age under an SSR policy."""
    drawn = np.array([mu0[k] for k in switch.size])
    return 1 / (drawn * mu * switch.success)


def _shared_out(v: Floats, count: float) -> Floats:
    return count * v**-0.5 / np.sum(v**-0.5)


def _capped_once(v: Floats, count: int) -> Floats:
    full, mu = _shared_out(v, count) > 1, np.ones(len(v))
    mu[~full] = _shared_out(v[~full], count - full.sum())
    return mu


@exercise(
    matching(
        [
            (np.array([1, 0.25]), 1),
            (np.array([1, 0.25, 0.04]), 2),
            (np.array([0.04, 1, 0.25, 0.81]), 3),
            (np.array([0.9, 0.3, 0.5]), 3),
            (np.array([0.5, 0.5, 0.5, 0.5]), 2),
            (np.array([1, 1, 1e-6]), 2),
            (0.01 ** np.arange(9), 8),  # each round fills only one more request
        ],
        {
            "Some of these are above 1. A marginal is a probability.": _shared_out,
            "The square root is missing. Share in proportion to 1 / sqrt(v), not 1 / v.": (
                lambda v, count: _shared_out(v**2, count)
            ),
            "These add up to too little. What the cap cuts off must go to the other requests.": (
                lambda v, count: np.minimum(1, _shared_out(v, count))
            ),
            "Sharing out the excess pushed another marginal above 1. Repeat until none is.": (
                _capped_once
            ),
        },
        generate=random_class,
    ),
    "The requests that are not full have marginals in proportion to 1 / sqrt(v). If you knew which "
    "were full, how much would be left for the others to share?",
    "Begin by supposing that none is full. Any request that then gets more than 1 must be full. "
    "Hold it at 1, and share what is left among the rest.",
    "That may push another request above 1, so repeat until none is. A boolean array can record "
    "which are full.",
    library=[theory.marginals, theory.gamma],
)
def best_marginals(v: Floats, count: int) -> Floats:
    """The best marginals of a class, found exactly."""
    mu, full = np.ones(len(v)), np.zeros(len(v), dtype=bool)
    for _ in v:  # each round fills another request, or changes nothing
        share = 1 / np.sqrt(v[~full])
        mu[~full] = np.minimum(1, (count - full.sum()) * share / share.sum())
        full = mu == 1
    return mu


@exercise(
    judge_gamma,
    "Start at `gamma = 1 / v.max()`, where every marginal is 1. Raise it while they add up to more "
    "than count.",
    "The sum is `np.minimum(1, 1 / np.sqrt(gamma * v)).sum()`. `gamma *= 1.001` is a small step at "
    "any scale.",
    library=[theory.gamma, best_marginals],
)
def find_gamma(v: Floats, count: int) -> float:
    """Algorithm 1: raise gamma until the marginals add up to `count`."""
    gamma = 1 / v.max()
    while np.minimum(1, 1 / np.sqrt(gamma * v)).sum() > count:
        gamma *= 1.001
    return gamma
