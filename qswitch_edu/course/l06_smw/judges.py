"""The judge of lesson 06's SMW, and the slips that it knows."""

import numpy as np
from numpy.random import Generator

from ...model import Ages, Ints, Switch
from ...theory import optimal_ssr
from ..checking.chance import with_advice
from ..checking.exercises import Answer
from ..checking.judges import random_switch
from ..checking.schedules import (
    MOSTLY_TRIPLES,
    ONE_IS_FULL,
    TWO_SIZES,
    Choice,
    check_size_shares,
    checked_choices,
    drawn,
    one_full_size,
    policy_cases,
    slots_to_compare,
    wrong_choice,
)
from ..l05_ssr.slips import WITHIN_THE_CLASS, WRONG_DICE, DrawSize, best_size

THREE = Switch([0.9, 0.7, 0.2], {2: 0.9, 3: 0.8}, memory=3)
FOUR = Switch([0.95, 0.9, 0.6, 0.15], {2: 0.9, 3: 0.7, 4: 0.6}, memory=6)


def _check_smw(answer: Answer, solution: Answer) -> None:
    rng = np.random.default_rng(6)
    measured = TWO_SIZES, FOUR, random_switch(rng, 10)
    for switch, ages in policy_cases(rng, [THREE], measured):
        made = checked_choices(answer, switch, ages, rng, _check_heaviest)
        if switch in measured:
            check_size_shares(made, [*optimal_ssr(switch).mu0.values()])


def _check_heaviest(choice: Choice) -> None:
    switch, age, got = choice
    mu = optimal_ssr(switch).mu
    weight = age / mu
    columns = {"age": age, "marginal": mu, "weight": weight}
    size = one_full_size(choice, columns)
    group = switch.classes[size]
    favoured = weight * (1 + 1e-9 * got)  # every tie goes to a request that the answer took
    heaviest = group[np.argsort(-favoured[group])[: switch.capacity[size]]]
    if not got[heaviest].all():
        expected = np.isin(np.arange(len(age)), heaviest)
        raise wrong_choice(choice, expected, columns, drawn(switch, size))


def _smw(
    draw: DrawSize = best_size,
    weigh: Answer = lambda age, mu, s: age / mu,
    count: Answer = lambda switch, size: switch.capacity[size],
    in_class: bool = True,
    in_switch: bool = True,
) -> Answer:
    def policy(switch: Switch, age: Ages, rng: Generator) -> Ints:
        size = draw(switch, rng)
        group = switch.classes[size] if in_class else np.arange(len(age))
        weight = weigh(age, optimal_ssr(switch).mu, switch.success)[group]
        picked = np.argsort(-weight)[: count(switch, size)]
        return group[picked] if in_switch else picked

    return policy


_SLIPS = {
    **{advice: _smw(draw) for advice, draw in WRONG_DICE.items()},
    WITHIN_THE_CLASS: _smw(in_switch=False),
    "You rank all the requests, whatever their size. Rank only the class of the size that was "
    "drawn, switch.classes[size].": _smw(in_class=False),
    "Those are the smallest weights. np.argsort sorts upwards.": (
        _smw(weigh=lambda age, mu, s: -age / mu)
    ),
    "Those are the oldest. Rank by age / mu, not by age alone.": _smw(weigh=lambda age, mu, s: age),
    "You rank by age * mu. Divide by the marginal.": _smw(weigh=lambda age, mu, s: age * mu),
    "Ranking by age * mu * success agrees with age / mu only while every marginal is below 1. "
    "Rank by age / mu.": _smw(weigh=lambda age, mu, s: age * mu * s),
    "You take one request. Take as many as fit: switch.capacity[size].": (
        _smw(count=lambda switch, size: 1)
    ),
    "You take the whole class. Only switch.capacity[size] of it fit.": (
        _smw(count=lambda switch, size: None)
    ),
}
_TIGHT = Switch([0.95, 0.8, 0.6, 0.3, 0.15], {2: 0.9, 3: 0.7, 4: 0.6, 5: 0.5}, memory=8)
_MIXED_UP = FOUR.replace(requests=FOUR.requests[::-1])
_TO_COMPARE = [
    *slots_to_compare([FOUR, _TIGHT, _MIXED_UP, MOSTLY_TRIPLES, _TIGHT]),
    {"switch": ONE_IS_FULL, "age": np.array([7, 3, 6])},  # the full request wins a place
]
judge_smw = with_advice(_check_smw, _TO_COMPARE, _SLIPS)
