"""The judge of lesson 07's MMA, and the slips that it knows."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from ...model import Ages, Mask, Switch
from ...scenarios import five_users
from ...theory import optimal_mma
from ..checking.chance import with_advice
from ..checking.exercises import Answer
from ..checking.judges import random_switch
from ..checking.schedules import (
    check_size_chances,
    schedule,
    schedules,
    slots_to_compare,
    wrong_schedule,
)

_FOUR = Switch([0.9, 0.8, 0.5, 0.3], 0.8, memory=6)
_FIVE = five_users(5)


def _check_slot(switch: Switch, age: Ages, got: Mask) -> None:
    subsets = optimal_mma(switch).subsets
    if tuple(sorted(switch.size[got].tolist())) not in subsets:
        raise wrong_schedule(switch, age, f"one request of each size in one of {subsets}", got)
    for r in got.nonzero()[0]:
        if age[r] < (oldest := age[switch.classes[switch.size[r]]].max()):
            seen = (
                f"{switch.label(r)} has age {age[r]}, but the largest age of its size is {oldest}."
            )
            raise wrong_schedule(switch, age, "the oldest request of each size", got, seen)


def _check_mma(answer: Answer, solution: Answer) -> None:
    rng = np.random.default_rng(7)
    for switch in [random_switch(rng, size) for size in range(1, 11)]:
        count = len(switch.requests)
        for age in [*(rng.permutation(count) + 1 for _ in range(10)), np.ones(count, np.int64)]:
            _check_slot(switch, age, schedule(answer, switch, age, rng))
    for switch in _FOUR, _FIVE:
        best, (ages, masks) = optimal_mma(switch), schedules(answer, switch, rng)
        for age, got in zip(ages, masks, strict=True):
            _check_slot(switch, age, got)
        theta = best.phi @ [[k in subset for k in switch.sizes] for subset in best.subsets]
        check_size_chances(switch, masks, theta)


def _mma(
    draw: Answer = lambda phi, rng: rng.multinomial(1, phi).argmax(),
    pick: Answer = lambda group, age: group[age[group].argmax()],
    most: int | None = None,
) -> Answer:
    def policy(switch: Switch, age: Ages, rng: Generator) -> Sequence[int]:
        best = optimal_mma(switch)
        subset = best.subsets[draw(best.phi, rng)]
        return [pick(switch.classes[size], age) for size in subset[:most]]

    return policy


_SLIPS = {
    "Your subsets come up equally often. Draw them with the probabilities in best.phi.": (
        _mma(draw=lambda phi, rng: rng.integers(len(phi)))
    ),
    "You always take the likeliest subset. Draw a new one in every slot.": (
        _mma(draw=lambda phi, rng: phi.argmax())
    ),
    "Those are positions within each class. Look them up in switch.classes[size].": (
        _mma(pick=lambda group, age: age[group].argmax())
    ),
    "You take the youngest of each size. Take the oldest.": (
        _mma(pick=lambda group, age: group[age[group].argmin()])
    ),
    "For each size, you take the oldest of all the requests. Look only at its own class.": (
        _mma(pick=lambda group, age: age.argmax())
    ),
    "You stop after the subset's first size. Take a request for each of its sizes.": _mma(most=1),
}
_MIXED_UP = _FIVE.replace(requests=_FIVE.requests[::-1])
judge_mma = with_advice(_check_mma, slots_to_compare([_FOUR, _FIVE, _MIXED_UP]), _SLIPS)
