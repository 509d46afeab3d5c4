"""The judge of lesson 07's MMA, and the slips that it knows."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from ...model import Ages, Switch
from ...scenarios import five_users
from ...theory import optimal_mma
from ..checking.chance import with_advice
from ..checking.exercises import Answer
from ..checking.schedules import (
    MOSTLY_TRIPLES,
    TWO_SIZES,
    Choice,
    check_size_shares,
    checked_choices,
    policy_cases,
    slots_to_compare,
    wrong_choice,
)

_FOUR = Switch([0.9, 0.8, 0.5, 0.3], 0.8, memory=6)
_FIVE = five_users(5)


def _check_slot(choice: Choice) -> None:
    switch, age, got = choice
    subsets, sizes = optimal_mma(switch).subsets, tuple(sorted(switch.size[got].tolist()))
    columns = {"size": switch.size, "age": age}
    if sizes not in subsets:
        rule = f"one request of each size in one of the subsets {list(subsets)}"
        raise wrong_choice(choice, rule, columns, f"Your picks have the sizes {list(sizes)}.")
    favoured = 2 * age + got  # every tie goes to a request that the answer took
    oldest = [group[favoured[group].argmax()] for group in (switch.classes[k] for k in sizes)]
    if not got[oldest].all():
        title = f"Going by your picks, you drew the subset {sizes}. Each size takes its oldest."
        raise wrong_choice(choice, np.isin(np.arange(len(age)), oldest), columns, title)


def _check_mma(answer: Answer, solution: Answer) -> None:
    rng, measured = np.random.default_rng(7), (TWO_SIZES, _FOUR, _FIVE)
    for switch, ages in policy_cases(rng, measured=measured):
        best, made = optimal_mma(switch), checked_choices(answer, switch, ages, rng, _check_slot)
        if switch in measured:
            theta = best.phi @ [[k in subset for k in switch.sizes] for subset in best.subsets]
            check_size_shares(made, theta)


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
judge_mma = with_advice(
    _check_mma, slots_to_compare([_FOUR, _FIVE, _MIXED_UP, MOSTLY_TRIPLES]), _SLIPS
)
