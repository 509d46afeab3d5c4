"""Judging an answer that draws at random, and telling which slip it behaves like."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cache
from math import sqrt
from typing import Any

import numpy as np

from .exercises import Answer, Judge
from .failure_messages import Inputs, like_a_slip
from .guarded_calls import call
from .verdicts import ChangedInput, Wrong

DRAWS = 2000
DRAWS_TO_COMPARE = 3600  # over all the cases
ALIKE = 4  # standard errors between two tallies


def is_far(seen: Any, expected: Any) -> bool:
    """Shares of DRAWS draws must be within five standard errors, which a right answer passes."""
    error = np.sqrt(abs(expected * (1 - expected)) / DRAWS)
    return bool((abs(seen - expected) > 5 * error + 2 / DRAWS).any())


def with_advice(check: Judge, cases: Sequence[Inputs], mistakes: Mapping[str, Answer]) -> Judge:
    """`check` gives the verdict. A failure gets advice if the answer draws as a known slip does.

    The answer returns positions. It is given each of `cases`, and then a random generator.
    """
    draws = DRAWS_TO_COMPARE // len(cases)

    @cache
    def known_tally(function: Answer, number: int) -> Counter[Hashable]:
        rng = np.random.default_rng([1, number])
        return _tally([function(*cases[number].values(), rng) for _ in range(draws)])

    def advice_for(answer: Answer, candidates: Mapping[str, Answer]) -> str:
        rng = np.random.default_rng(2)
        distances = dict.fromkeys(candidates, 0.0)
        for number, case in enumerate(cases):
            seen = _tally([call(answer, {**case, "rng": rng}) for _ in range(draws)])
            for advice in list(distances):
                distance = _distance(seen, known_tally(candidates[advice], number), draws)
                distances[advice] += distance**2
                if distance > ALIKE:
                    del distances[advice]
            if not distances:
                return ""
        # These cases may not tell the answer from the solution. Then they show no slip.
        return "" if "" in distances else min(distances, key=distances.__getitem__)

    def judge(answer: Answer, solution: Answer) -> None:
        try:
            check(answer, solution)
        except ChangedInput:
            raise
        except Wrong as failure:
            if failure.__cause__ or failure.advice:  # it is explained already
                raise
            try:
                advice = advice_for(answer, {"": solution, **mistakes})
            except Wrong:
                advice = ""
            advice = like_a_slip(advice, f"in {draws * len(cases):,} more tries")
            raise Wrong(failure.facts, advice) from None

    return judge


def _tally(results: Sequence[Any]) -> Counter[Hashable]:
    return Counter(feature for result in results for feature in _features(result))


def _features(result: Any) -> Iterator[Hashable]:
    """The positions in a result, how many there are, and how many of them differ."""
    try:
        items = np.array(list(result))
    except (TypeError, ValueError):
        items = None
    if items is None or items.ndim != 1 or (items.size and items.dtype.kind not in "biu"):
        yield "no positions"
        return
    picked = (items.nonzero()[0] if items.dtype == bool else items).tolist()
    yield from set(picked)
    yield len(picked), len(set(picked))


def _distance(first: Counter[Hashable], second: Counter[Hashable], draws: int) -> float:
    """The largest gap between two tallies, in standard errors."""

    def gap(feature: Hashable) -> float:
        share = (first[feature] + second[feature]) / (2 * draws)
        return abs(first[feature] - second[feature]) / sqrt(1 + 2 * draws * share * (1 - share))

    return max(map(gap, first | second))
