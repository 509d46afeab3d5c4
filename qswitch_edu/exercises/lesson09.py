"""Lesson 09: how good a policy can be."""

from collections.abc import Sequence

import numpy as np

from ..model.values import as_list
from ..theory import threshold_age
from ..widgets import Question
from .exercise import Answer, exercise
from .judges import call, matching, typed, wrong

room_to_improve = Question(
    "With 30 registers and five users, the paper's best policy has an average age of 5.67. How low "
    "do you think some other policy could go?",
    {
        "Hardly lower: about 5.5": "SSR is the best of its family, but that family uses one size a "
        "slot and leaves over a quarter of the registers idle. This lesson reaches 2.6.",
        "About 2.6": "Less than half. And this lesson proves that no policy can go below 2.57.",
        "Almost 1": "An age of 1 needs every request served in every slot. That would take 75 "
        "registers and no failures. This lesson proves that nothing goes below 2.57.",
    },
    right="About 2.6",
)


@exercise(
    matching(
        [(0.5, 3, 10.0), (1.0, 4, 0.0), (0.25, 1, 2.0), (0.8, 6, 30.0)],
        {
            "The price is paid for each try, and a gap has 1/s of them.": (
                lambda s, h, price: threshold_age(s, h) + price / (h - 1 + 1 / s)
            ),
            "The price is paid only in the slots in which the request is tried.": (
                lambda s, h, price: threshold_age(s, h) + price
            ),
            "The wait before the first try is H - 1 slots, not H.": (
                lambda s, h, price: threshold_cost(s, h + 1, price)
            ),
        },
    ),
    "Work out the mean gap `m = threshold - 1 + 1 / s` first. The age and the share both follow "
    "from it.",
    "The age is `((1 - s) / s**2 + m**2) / (2 * m) + 1 / 2`. Add `price / (s * m)`.",
)
def threshold_cost(s: float, threshold: int, price: float) -> float:
    """Average age plus average payment, for a request that is tried from age `threshold` on."""
    m = threshold - 1 + 1 / s
    return ((1 - s) / s**2 + m**2) / (2 * m) + 1 / 2 + price / (s * m)


@exercise(
    matching(
        [(0.5, 4), (1.0, 1), (0.2, 10), (np.array([0.9, 0.3]), np.array([2, 7]))],
        {
            "The product is h (h - 1), not h (h + 1).": lambda s, h: h + s * h * (h + 1) / 2,
            "The second term is halved.": lambda s, h: h + s * h * (h - 1),
            "s is missing from the second term.": lambda s, h: h + h * (h - 1) / 2,
        },
    ),
    "The formula is in the box just above. Plain arithmetic works on numbers and on arrays alike.",
    "`age + s * age * (age - 1) / 2`",
)
def index(s: float, age: int) -> float:
    """The Whittle index."""
    return age + s * age * (age - 1) / 2


def _judge_packing(answer: Answer, solution: Answer) -> None:
    rng = np.random.default_rng(9)
    cases = [([3, 2, 2], [7, 5, 4], 4), ([2, 3], [5, 6], 3), ([2, 2, 4], [1, 1, 1], 9)]
    cases += [
        (rng.integers(2, 6, 8).tolist(), rng.integers(1, 30, 8).tolist(), m) for m in range(5, 15)
    ]
    # As many requests as the lesson's next cell has: far too many to try every set.
    cases += [([2] * 10 + [3] * 10 + [4] * 5 + [5], rng.integers(1, 30, 26).tolist(), 32)]
    for sizes, worth, memory in cases:
        inputs = {"sizes": np.array(sizes), "worth": np.array(worth, dtype=float), "memory": memory}
        got, best = call(answer, inputs), solution(sizes, worth, memory)
        try:
            picks = [range(len(sizes))[r] for r in as_list("picks", got, "")]
        except (ValueError, TypeError, IndexError):
            raise wrong(inputs, f"a list of positions, such as {best}", typed(got)) from None
        total, most = (sum(worth[r] for r in chosen) for chosen in (picks, best))
        if len(set(picks)) < len(picks):
            raise wrong(
                inputs,
                f"{best}",
                typed(got),
                "A request can be taken only once. Are you reading entries that already hold it? "
                "Copy the table first, or run m downwards.",
            )
        if sum(sizes[r] for r in picks) > memory:
            advice = "Those do not fit. If entries share a list, use `old + [r]` and not append."
            raise wrong(inputs, f"{best}", typed(got), advice)
        if total < most:
            advice = (
                "A greedy choice, by worth or by worth per register, can miss the best set. If "
                "you built the table, check that m covers both the memory and the size itself."
            )
            raise wrong(inputs, f"{best}, worth {most}", f"{typed(got)}, worth {total}", advice)


@exercise(
    _judge_packing,
    "Keep a table: for each m from 0 to memory, the best (total, picks) that fits in m registers, "
    "using the requests seen so far. It starts as `[(0, [])] * (memory + 1)`.",
    "For each request r, go through m from memory down to sizes[r]. Adding r to `best[m - "
    "sizes[r]]` may beat `best[m]`. Going downwards stops r from being added twice.",
)
def best_packing(sizes: Sequence[int], worth: Sequence[float], memory: int) -> list[int]:
    """The positions of the requests of greatest total worth that fit."""
    best: list[tuple[float, list[int]]] = [(0, [])] * (memory + 1)
    for r, size in enumerate(sizes):
        for m in range(memory, size - 1, -1):
            total, picks = best[m - size]
            if total + worth[r] > best[m][0]:
                best[m] = (total + worth[r], picks + [r])
    return best[memory][1]
