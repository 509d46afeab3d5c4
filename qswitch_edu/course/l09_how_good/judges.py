"""Knapsack cases for lesson 09, and a way to tell a greedy answer."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.random import Generator

from ..checking.exercises import Answer
from ..checking.forms import as_positions
from ..checking.guarded_calls import call
from ..checking.judges import Case, generated
from ..checking.verdicts import Wrong


def _packing_case(rng: Generator, size: int) -> Case:
    worth = (rng.permutation(60)[: size + 1] + 1) / 2
    return rng.integers(2, 6, size + 1), worth, int(rng.integers(5, 6 + 2 * size))


def packing_cases() -> list[Case]:
    """Smallest first. The last two have far too many requests to try every set."""
    rng = np.random.default_rng(9)
    cases: list[Case] = [([2, 3], [5, 6], 3), ([3, 2, 2], [7, 5, 4], 4), ([2, 2, 4], [1, 1, 1], 9)]
    cases += [([2, 2], [1e15, 1e15], 3)]  # a tie, of any size
    cases += [([2, 3], [5, 6], 4), ([2, 2], [1.25, 1.5], 2), *generated(_packing_case)]
    cases += [([2] * 10 + [3] * 10 + [4] * 5 + [5], rng.integers(1, 30, 26), 32)]
    cases += [(rng.integers(2, 8, 60), rng.integers(1, 400, 60) / 4, 135)]
    return sorted(cases, key=lambda case: len(case[0]))


def packing_inputs(sizes: Sequence[int], worth: Sequence[float], memory: int) -> dict[str, Any]:
    return {"sizes": np.array(sizes), "worth": np.array(worth, dtype=float), "memory": memory}


def is_greedy(answer: Answer, per_register: bool) -> bool:
    """Whether, in every small case without ties, the answer takes the best bids first."""
    skipping = stopping = True
    for case in generated(_packing_case)[:28]:
        sizes, worth, free = case
        rank = worth / sizes if per_register else worth
        if len(set(rank)) < len(rank):
            continue
        try:
            picks = set(as_positions(call(answer, packing_inputs(*case)), len(sizes)) or [])
        except Wrong:
            return False
        order, taken = np.argsort(-rank), set()
        stopping &= picks == set(order[sizes[order].cumsum() <= free])
        for r in order:
            if sizes[r] <= free:
                taken.add(r)
                free -= sizes[r]
        skipping &= picks == taken
    return skipping or stopping
