"""The judge of lesson 11's weights. Any will do, if the knapsack then makes the right choice."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...model import Floats, Ints, Mask, Switch
from ...model.validation import MAX_USERS
from ...tuning import fill_in_order, knapsack
from ..checking.exercises import Answer
from ..checking.failure_messages import like_a_slip, on_inputs, positions, typed, wrong
from ..checking.guarded_calls import call
from ..checking.judges import WRONG_KIND, close, random_switch
from ..checking.verdicts import Wrong

# What a holder's bonus may wrongly be in proportion to.
_SCALES: dict[str, Answer] = {
    "Your bonus is a fixed number. A small one is beaten by large indices, and a huge one hides "
    "small indices in rounding.": lambda index: np.ones(len(index)),
    "You multiply the holder's own index, which can be tiny beside the others.": lambda index: (
        index
    ),
    "Your bonus is a multiple of the largest index. But the larger a holder is, the more pairs "
    "can take its place.": lambda index: np.full(len(index), index.max()),
}


class Situation(NamedTuple):
    switch: Switch
    indices: Floats
    held: Ints


def _situations(rng: Generator) -> Iterator[Situation]:
    """Indices of any scale, and LLEs held by requests of any size that fit together."""
    tight = Switch([0.5] * 4, 1, 4, [(1, 2), (3, 4), (1, 2, 3)])
    huge = [5e30, 4e30, 2e30]  # a fixed bonus this large would round the small indices away
    for index, waited in ([5, 4, 8], 1), ([5, 4, 8], 0), ([50, 40, 2], 2), (huge, 1):
        yield Situation(tight, np.array(index, dtype=float), np.outer([0, 0, waited], [1, 0, 0, 0]))
    yield _one_against_pairs(users=6)
    for size in [*range(1, 11)] * 4:
        switch = random_switch(rng, size)
        count = len(switch.requests)
        holders = fill_in_order(switch, rng.random((1, count)))[0] & (rng.random(count) < 0.5)
        held = np.zeros(switch.members.shape, dtype=np.int64)
        for r in holders.nonzero()[0]:
            held[r, rng.choice(switch.requests[r]) - 1] = rng.integers(1, 4)
        yield Situation(switch, (10 ** rng.uniform(0, 3, count)).round(), held)
    yield _one_against_pairs(users=4, pair_index=1e13)
    yield _one_against_pairs(users=22)
    yield _one_against_pairs(users=MAX_USERS)


def _one_against_pairs(users: int, pair_index: float = 10) -> Situation:
    """A holder that fills the memory, and as many pairs as could take its place."""
    pairs = [(user, user + 1) for user in range(1, users, 2)]
    switch = Switch([1] * users, 1, users, [range(1, users + 1), *pairs])
    held = np.zeros(switch.members.shape, dtype=np.int64)
    held[0, 0] = 1
    return Situation(switch, np.array([5.0, *[pair_index] * len(pairs)]), held)


def _weights(answer: Answer, situation: Situation) -> Floats:
    inputs = {"index": situation.indices, "held": situation.held}
    expected = f"{len(situation.indices)} finite weights, one for each request"
    result = call(answer, inputs, expected)
    try:
        weights = np.asarray(result, dtype=float)
    except WRONG_KIND:
        weights = np.array([])
    if weights.shape != situation.indices.shape or not np.isfinite(weights).all():
        raise wrong(inputs, expected, typed(result))
    return weights


def _packed(answer: Answer, situation: Situation) -> Mask:
    return knapsack(situation.switch, _weights(answer, situation)[None])[0]


def _advice(answer: Answer, situations: Sequence[Situation]) -> str:
    """The slip, if in every situation the answer's bonus is the same multiple of one scale."""
    try:
        weights = [_weights(answer, situation) for situation in situations]
    except Wrong:
        return ""
    first = situations[0]
    holder = first.held.any(axis=1).argmax()
    bonus = weights[0][holder] - first.indices[holder]
    for advice, scale in _SCALES.items():
        multiple = bonus / scale(first.indices)[holder]
        its_own = (x.indices + multiple * scale(x.indices) * x.held.any(axis=1) for x in situations)
        if bonus > 0 and all(map(close, weights, its_own)):
            return like_a_slip(advice, on_inputs(len(situations)))
    return ""


def judge_weights(answer: Answer, solution: Answer) -> None:
    situations = list(_situations(np.random.default_rng(1)))
    for situation in situations:
        switch, index, held = situation
        got, best = _packed(answer, situation), _packed(solution, situation)
        if held[~got].any():
            seen = "A request that holds an LLE was dropped. It must outweigh all that could take "
            seen += "its place."
        elif index[got].sum() < index[best].sum():
            seen = "No LLE is lost, but the free registers could get a greater total index."
        else:
            continue
        holders = np.flatnonzero(held.any(axis=1))
        given = {"index": index, "holders": holders, "sizes": switch.size, "memory": switch.memory}
        expected = f"weights that choose {positions(switch, best)}"
        advice = f"{seen}\n{_advice(answer, situations)}"
        raise wrong(given, expected, f"weights that choose {positions(switch, got)}", advice)
