"""The judge of lesson 06's SMW, and the slips that it knows."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from ...model import Ages, Ints, Mask, Switch
from ...theory import optimal_ssr
from ..checking.chance import with_advice
from ..checking.exercises import Answer
from ..checking.judges import random_switch
from ..checking.schedules import (
    check_size_chances,
    one_full_size,
    schedule,
    schedules,
    slots_to_compare,
    wrong_schedule,
)
from ..checking.showing import positions
from ..l05_ssr.slips import WITHIN_THE_CLASS, WRONG_DICE, DrawSize, best_size

THREE = Switch([0.9, 0.7, 0.2], {2: 0.9, 3: 0.8}, memory=3)
FOUR = Switch([0.95, 0.9, 0.6, 0.15], {2: 0.9, 3: 0.7, 4: 0.6}, memory=6)


def _check_smw(answer: Answer, solution: Answer) -> None:
    rng = np.random.default_rng(6)
    generated = [random_switch(rng, size) for size in range(1, 11)]
    for switch in THREE, FOUR, *generated:
        if switch in (THREE, FOUR, generated[-1]):
            ages, masks = schedules(answer, switch, rng)
            _check_heaviest(switch, ages, masks)
            check_size_chances(switch, masks, [*optimal_ssr(switch).mu0.values()])
        else:
            ages = list(rng.integers(1, 100, (20, len(switch.requests))))
            _check_heaviest(switch, ages, [schedule(answer, switch, age, rng) for age in ages])


def _check_heaviest(switch: Switch, ages: Sequence[Ages], masks: Sequence[Mask]) -> None:
    for age, got in zip(ages, masks, strict=True):
        size = one_full_size(switch, age, got)
        of_size, weight = switch.size == size, age / optimal_ssr(switch).mu
        if (weight[of_size & ~got] > weight[got].min() * (1 + 1e-9)).any():
            best = of_size & (weight >= np.sort(weight[of_size])[-got.sum()])
            expected = f"for size {size}, the largest weights: {positions(switch, best)}"
            raise wrong_schedule(switch, age, expected, got)


def _smw(
    draw: DrawSize = best_size,
    weigh: Answer = np.divide,
    count: Answer = lambda switch, size: switch.capacity[size],
    in_class: bool = True,
    in_switch: bool = True,
) -> Answer:
    def policy(switch: Switch, age: Ages, rng: Generator) -> Ints:
        size = draw(switch, rng)
        group = switch.classes[size] if in_class else np.arange(len(age))
        weight = weigh(age, optimal_ssr(switch).mu)[group]
        picked = np.argsort(-weight)[: count(switch, size)]
        return group[picked] if in_switch else picked

    return policy


_SLIPS = {
    **{advice: _smw(draw) for advice, draw in WRONG_DICE.items()},
    WITHIN_THE_CLASS: _smw(in_switch=False),
    "You rank all the requests, whatever their size. Rank only the class of the size that was "
    "drawn, switch.classes[size].": _smw(in_class=False),
    "Those are the smallest weights. np.argsort sorts upwards.": (
        _smw(weigh=lambda age, mu: -age / mu)
    ),
    "Those are the oldest. Rank by age / mu, not by age alone.": _smw(weigh=lambda age, mu: age),
    "You rank by age * mu. Divide by the marginal.": _smw(weigh=np.multiply),
    "You take one request. Take as many as fit: switch.capacity[size].": (
        _smw(count=lambda switch, size: 1)
    ),
    "You take the whole class. Only switch.capacity[size] of it fit.": (
        _smw(count=lambda switch, size: None)
    ),
}
_TIGHT = Switch([0.95, 0.8, 0.6, 0.3, 0.15], {2: 0.9, 3: 0.7, 4: 0.6, 5: 0.5}, memory=8)
_MIXED_UP = FOUR.replace(requests=FOUR.requests[::-1])
judge_smw = with_advice(_check_smw, slots_to_compare([FOUR, _TIGHT, _MIXED_UP] * 2), _SLIPS)
