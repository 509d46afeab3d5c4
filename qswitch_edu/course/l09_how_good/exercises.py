"""Lesson 09: how good a policy can be."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from ... import theory
from ...theory import threshold_age, threshold_share, whittle_index
from ...widgets import Question
from ..checking.exercises import Answer, exercise
from ..checking.failure_messages import like_a_slip, typed, wrong
from ..checking.forms import as_positions
from ..checking.guarded_calls import call
from ..checking.judges import Case, close, matching
from .judges import is_greedy, packing_cases, packing_inputs

room_to_improve = Question(
    "With 30 registers and five users, the paper's best policy has an average age of 5.67. How low "
    "do you think some other policy could go?",
    {
        "Hardly lower: about 5.5": "SSR is the best of its family, but that family uses one size a "
        "slot and leaves over a quarter of the registers idle. This lesson reaches 2.6.",
        "About 2.6": "That is less than half. This lesson builds a policy that reaches it, and "
        "proves that no policy can go below 2.57.",
        "Almost 1": "An age of 1 needs every request served in every slot. That would take 75 "
        "registers and no failures. This lesson proves that nothing goes below 2.57.",
    },
    right="About 2.6",
)

higher_prices = Question(
    "Suppose that we multiply all four prices by 10. What happens to the bound?",
    {
        "It rises, as every request's cost rises": "Every least cost does rise, but slowly, "
        "because a request escapes a high price by waiting longer. P is multiplied by the full "
        "10, and P is subtracted.",
        "It stays the same, as the payments cancel": "They would cancel if the requests went on "
        "trying as often as before. But they wait longer, so their least costs grow far less "
        "than tenfold, while P grows by the full 10.",
        "It falls": "The requests wait longer, so their least costs grow far less than tenfold. "
        "P grows by the full 10, and P is subtracted. The bound is still true, but it says less.",
    },
    right="It falls",
)


def _success(rng: Generator) -> float:
    return int(rng.integers(1, 21)) / 20


def _threshold_case(rng: Generator, size: int) -> Case:
    return _success(rng), int(rng.integers(1, 2 + size**2)), float(rng.integers(0, 5 * size**2))


@exercise(
    matching(
        [(0.5, 4, 10.0), (1.0, 4, 0.0), (0.25, 1, 2.0), (0.8, 6, 30.0)],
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
            "That is the average age alone. Add the average payment.": (
                lambda s, h, price: threshold_age(s, h)
            ),
            "The gaps vary in length, so the gap formula's part for uneven gaps is needed.": (
                lambda s, h, price: (h + 1 / s) / 2 + price * threshold_share(s, h)
            ),
        },
        generate=_threshold_case,
    ),
    "Work out the mean gap first: `mean_gap = threshold - 1 + 1 / s`. The age and the fraction of "
    "slots with a try both follow from it.",
    "The variance is `(1 - s) / s**2`, and the age is `(mean_gap + 1) / 2 + variance / (2 * "
    "mean_gap)`. Add the payment, `price / (s * mean_gap)`.",
)
def threshold_cost(s: float, threshold: int, price: float) -> float:
    """Average age plus average payment, for a request that is tried from age `threshold` on."""
    mean_gap = threshold - 1 + 1 / s
    variance = (1 - s) / s**2
    age = (mean_gap + 1) / 2 + variance / (2 * mean_gap)
    return age + price / (s * mean_gap)


def _two_thresholds(rng: Generator, size: int) -> Case:
    low = int(rng.integers(1, 2 + size**2))
    return _success(rng), low, low + int(rng.integers(1, 1 + 2 * size))


@exercise(
    matching(
        [(0.5, 4, 5), (1.0, 1, 2), (0.5, 1, 2), (0.5, 2, 6), (0.5, 3000, 3001)],
        {
            "Only the sign is wrong. The higher threshold has the greater age, and makes fewer "
            "tries.": lambda s, low, high: -break_even(s, low, high),
            "That is where low ties with low + 1. Here high can be any larger threshold.": (
                lambda s, low, high: whittle_index(s, low)
            ),
            "That is the extra age of the higher threshold. At what price do the tries that it "
            "saves make up for that?": (
                lambda s, low, high: threshold_age(s, high) - threshold_age(s, low)
            ),
            "That is upside down: it is the tries saved, divided by the extra age.": (
                lambda s, low, high: 1 / break_even(s, low, high)
            ),
        },
        same=lambda got, expected: close(got, expected, tolerance=1e-4),
        generate=_two_thresholds,
    ),
    "Hold the threshold fixed, and think of its cost as a function of the price. What shape is "
    "its graph?",
    "The cost is age + price * fraction, a straight line. `threshold_cost(s, low, 0)` is the age. "
    "Raising the price from 0 to 1 adds the fraction. You want the crossing of two such lines.",
    "The higher threshold has some extra age, and saves some tries in each slot. They tie when "
    "price * tries saved = extra age.",
)
def break_even(s: float, low: int, high: int) -> float:
    """The price at which the thresholds `low` and `high` have the same cost."""
    extra_age = threshold_cost(s, high, 0) - threshold_cost(s, low, 0)
    extra_cost_at_price_1 = threshold_cost(s, high, 1) - threshold_cost(s, low, 1)
    tries_saved = extra_age - extra_cost_at_price_1
    return extra_age / tries_saved


def _index_case(rng: Generator, size: int) -> Case:
    if size % 2:
        return _success(rng), int(rng.integers(1, 2 + 3 * size**2))
    return rng.integers(1, 21, 3 * size) / 20, rng.integers(1, 2 + 3 * size**2, 3 * size)


@exercise(
    matching(
        [(0.5, 4), (1.0, 1), (0.2, 10), (0.5, 10**6), (np.array([0.9, 0.3]), np.array([2, 7]))],
        {
            "The product is h (h - 1), not h (h + 1).": lambda s, h: h + s * h * (h + 1) / 2,
            "The second term is halved.": lambda s, h: h + s * h * (h - 1),
            "s is missing from the second term.": lambda s, h: h + h * (h - 1) / 2,
            "The first term, h itself, is missing.": lambda s, h: s * h * (h - 1) / 2,
        },
        generate=_index_case,
    ),
    "Use the formula for W(h) above. Plain arithmetic works on numbers and on arrays alike.",
    "`age + s * age * (age - 1) / 2`",
    library=[theory.whittle_index],
)
def index(s: float, age: int) -> float:
    """The Whittle index."""
    return age + s * age * (age - 1) / 2


def _row_case(rng: Generator, size: int) -> Case:
    row = [0] * (3 + 3 * size)
    for _ in range(size):
        row = next_row(row, int(rng.integers(2, 6)), int(rng.integers(1, 20)))
    return row, int(rng.integers(2, 4 + size // 2)), int(rng.integers(1, 30))


def _reads_the_new_row(row: list[float], size: int, worth: float) -> list[float]:
    new = list(row)
    for m in range(size, len(row)):
        new[m] = max(new[m], new[m - size] + worth)
    return new


@exercise(
    matching(
        [([0, 0, 0, 0, 0], 3, 7), ([0, 0, 0, 7, 7], 2, 5), ([0, 0, 5, 7, 7], 2, 4)]
        + [([0, 0, 5, 5, 5], 4, 9), ([0, 0, 1.5, 1.5, 1.5], 2, 2.25)],
        {
            "The request has been taken more than once. Read from the old row, and not from the "
            "new one.": _reads_the_new_row,
            "The request is always taken when it fits. Leaving it out may be better.": (
                lambda row, size, worth: row[:size] + [old + worth for old in row[:-size]]
            ),
            "The request is taken alone. The other m - size registers can hold something too.": (
                lambda row, size, worth: row[:size] + [max(old, worth) for old in row[size:]]
            ),
            "A request also fits when m is exactly its size.": (
                lambda row, size, worth: row[: size + 1] + next_row(row, size, worth)[size + 1 :]
            ),
            "When m is less than size, row[m - size] counts from the end of the list. The request "
            "does not fit there, so keep row[m].": (
                lambda row, size, worth: [
                    max(row[m], row[m - size] + worth) for m in range(len(row))
                ]
            ),
        },
        generate=_row_case,
    ),
    "Start from a copy, `new = list(row)`. The entries with m less than size stay as they are.",
    "For each m from size to the end, `new[m]` is the larger of `row[m]` (leave the request out) "
    "and `row[m - size] + worth` (take it).",
)
def next_row(row: Sequence[float], size: int, worth: float) -> list[float]:
    """The table's next row, after seeing one more request of this size and worth."""
    new = list(row)
    for m in range(size, len(row)):
        new[m] = max(row[m], row[m - size] + worth)
    return new


def _judge_packing(answer: Answer, solution: Answer) -> None:
    for case in packing_cases():
        sizes, worth, memory = case
        inputs, best = packing_inputs(*case), solution(*case)
        expected, most = f"a list of positions, such as {best}", sum(worth[r] for r in best)
        got = call(answer, inputs, expected)
        if (picks := as_positions(got, len(sizes))) is None:
            is_total = isinstance(got, int | float | np.number) and got == most
            advice = "That is the best total worth. Return the positions that give it."
            raise wrong(inputs, expected, typed(got), advice if is_total else "")
        if len(set(picks)) < len(picks):
            advice = "A position appears twice, but a request can be taken only once."
            raise wrong(inputs, f"{best}", typed(got), advice)
        if (needed := sum(sizes[r] for r in picks)) > memory:
            advice = f"Those do not fit: they need {needed} registers."
            raise wrong(inputs, f"{best}", typed(got), advice)
        if (total := sum(worth[r] for r in picks)) < most:
            advice = "Those fit, but another set is worth more."
            for per_register, words in (False, "worth"), (True, "worth per register"):
                if is_greedy(answer, per_register):
                    slip = f"Your choices are greedy: the highest {words} goes first."
                    advice += f"\n{like_a_slip(slip, 'on the small inputs')}"
            raise wrong(inputs, f"{best}, worth {most:g}", f"{typed(got)}, worth {total:g}", advice)


@exercise(
    _judge_packing,
    "Keep two rows side by side. `row[m]` is the best worth in m registers, as in next_row, and "
    "`picks[m]` is the list of positions that gives it. They start as all 0 and all [].",
    "For each request r, copy both rows. Wherever `row[m - sizes[r]] + worth[r]` beats `row[m]`, "
    "write that worth in the new row, and `picks[m - sizes[r]] + [r]` in the new picks.",
    "Use `+ [r]`, which makes a new list. `append` would change a list that other entries share. "
    "After the last request, return `picks[memory]`.",
)
def best_packing(sizes: Sequence[int], worth: Sequence[float], memory: int) -> list[int]:
    """The positions of the requests of greatest total worth that fit."""
    row: list[float] = [0] * (memory + 1)
    picks: list[list[int]] = [[] for _ in row]
    for r, size in enumerate(sizes):
        new_row, new_picks = list(row), list(picks)
        for m in range(size, memory + 1):
            if row[m - size] + worth[r] > row[m]:
                new_row[m] = row[m - size] + worth[r]
                new_picks[m] = picks[m - size] + [r]
        row, picks = new_row, new_picks
    return picks[memory]
