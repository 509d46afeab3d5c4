"""Lesson 03: age."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np
from numpy.random import Generator

from ... import model
from ...model import Ages, Mask, Switch
from ...scenarios import five_users, three_labs
from ...simulation import Trace
from ...widgets import Question
from ..checking.exercises import Answer, exercise
from ..checking.judges import matching
from ..checking.schedules import same_schedule

two_timetables = Question(
    "Two requests are each served twice in every 10 slots. A's gaps are 5, 5, 5, 5, … and B's are "
    "1, 9, 1, 9, … Which has the lower average age?",
    {
        "A": (
            "A's age averages 3 and B's 4.6. A long gap hurts twice: the age climbs higher, and "
            "it stays high for more slots."
        ),
        "B": (
            "B's gap of 1 does keep its age at 1, but only for one slot in ten. The other nine "
            "are in the long gap, where the age climbs to 9. B averages 4.6 and A 3."
        ),
        "They are equal": (
            "Their throughput and their mean gap are equal. But B spends nine slots in ten inside "
            "its long gap, so it averages 4.6, against 3 for A."
        ),
    },
    right="A",
)

clock_or_dice = Question(
    "One request is served in exactly every 10th slot, so its average age is 5.5. Another is "
    "served with probability 1/10 in each slot, so its gaps are also 10 slots long on average. "
    "What is its average age?",
    {
        "5.5, the same": (
            "The mean gap is the same, but these gaps vary, and the gap formula charges for "
            "variance. The charge here is 4.5, which makes the average age 10."
        ),
        "About 7": (
            "It is higher than 5.5, but by more than that. About one gap in eight is longer than "
            "20 slots, and such gaps hold many slots of high age. The average age is 10."
        ),
        "10": (
            "The gaps vary so much that the age is nearly doubled, although the request is served "
            "just as often. The next few lines show why it is exactly 10."
        ),
    },
    right="10",
)


def replay(trace: Trace, rule: Answer) -> Trace:
    """The same run, with its ages worked out by `rule(age, served)`."""
    steps = accumulate(
        trace.served[:-1], lambda h, d: np.array(rule(h.copy(), d.copy())), initial=trace.age[0]
    )
    return replace(trace, age=np.array(list(steps), dtype=np.int64))


@exercise(
    same_schedule(
        [three_labs(3), five_users(8)],
        {"That is the youngest. Take the largest age.": lambda switch, age, rng: [age.argmin()]},
    ),
    "Return a list with one position in it: the position of the largest age, not the age itself.",
    "`age.argmax()` is the position of the largest entry.",
)
def the_oldest(switch: Switch, age: Ages, rng: Generator) -> list[int]:
    """Schedule only the oldest request."""
    return [int(age.argmax())]


@exercise(
    matching(
        [([1, 9],), ([5, 5],), ([1],), ([2, 3, 10],), ([1, 1, 5000],)],
        {
            "That averages over gaps. Average over slots: a long gap has more of them.": (
                lambda gaps: np.mean([(x + 1) / 2 for x in gaps])
            ),
            "Divide by the number of slots, sum(gaps), and not by the number of gaps.": (
                lambda gaps: average_age(gaps) * np.mean(gaps)
            ),
            "The age starts each gap at 1, not 0.": lambda gaps: average_age(gaps) - 1,
            "That is the mean gap. Add up the ages within each gap.": np.mean,
        },
        generate=lambda rng, size: (rng.integers(1, 2 * size**2 + 4, 3 * size).tolist(),),
    ),
    "Add up the age over every slot, then divide by the number of slots, which is sum(gaps).",
    "In one gap the ages are 1, 2, ..., gap, which add up to gap * (gap + 1) / 2.",
)
def average_age(gaps: Sequence[int]) -> float:
    """The average age of a request whose services are these gaps apart."""
    return sum(gap * (gap + 1) / 2 for gap in gaps) / sum(gaps)


@exercise(
    matching(
        [(2, 0.5), (1, 0.25), (4, 1.0), (3, 0.8), (1, 1.0), (1000, 0.001)],
        {
            "That is the age under a die, 1/x with x = s/k. A timetable's gaps are not "
            "geometric: each is a multiple of k.": lambda k, s: k / s,
            "That is the age if every try succeeds. A failed try adds k slots to the gap.": (
                lambda k, s: (k + 1) / 2
            ),
            "That is the part for long gaps alone. The gaps vary, so add that for uneven gaps.": (
                lambda k, s: (k / s + 1) / 2
            ),
            "A gap is k times the number of tries, so its variance is k squared times theirs. "
            "Your answer is what k times their variance would give.": (
                lambda k, s: (k / s + 1) / 2 + (1 - s) / (2 * s)
            ),
            "That is too low by exactly 1/2. Check the 1/2 in the gap formula.": (
                lambda k, s: age_on_timetable(k, s) - 0.5
            ),
        },
        generate=lambda rng, size: (
            int(rng.integers(size, 4 * size + 1)),
            round(rng.uniform(0.02, 1), 2),
        ),
    ),
    "Start from one gap. If the request needs three tries, how many slots long is that gap?",
    "A gap is k times the number of tries. The number of tries is geometric, with mean 1/s and "
    "variance (1 - s) / s**2.",
    "So a gap has mean k/s and variance k**2 * (1 - s) / s**2. Put these in the gap formula.",
)
def age_on_timetable(k: int, s: float) -> float:
    """The average age of a request that is tried in every k-th slot, with success probability s."""
    mean, variance = k / s, k**2 * (1 - s) / s**2
    return (mean + 1) / 2 + variance / (2 * mean)


@exercise(
    matching(
        [
            (np.array([4, 2, 7]), np.array([False, True, False])),
            (np.array([1, 1, 9, 3]), np.array([True, False, True, False])),
            (np.array([5, 6]), np.array([False, False])),
            (np.array([1, 10**9, 1]), np.array([True, True, True])),
        ],
        {
            "A served request's age goes to 1, not 0: by the next slot, one slot has passed.": (
                lambda age, served: np.where(served, 0, age + 1)
            ),
            "The requests that were not served must grow older.": (
                lambda age, served: np.where(served, 1, age)
            ),
            "A served request's age goes to 1, and yours goes to 2.": (
                lambda age, served: np.where(served, 2, age + 1)
            ),
        },
        generate=lambda rng, size: (
            rng.integers(1, 3 * size**2 + 2, 3 * size),
            rng.random(3 * size) < rng.uniform(0.1, 1),
        ),
    ),
    "There are two cases: a served request gets 1, and any other gets its age plus 1.",
    "`np.where(condition, a, b)` takes a where the condition is true and b elsewhere.",
    library=[model.next_age],
)
def next_age(age: Ages, served: Mask) -> Ages:
    """The ages at the start of the next slot."""
    return np.where(served, 1, age + 1)
