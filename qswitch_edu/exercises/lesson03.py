"""Lesson 03: age."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np
from numpy.random import Generator

from ..model import Ages, Mask, Switch
from ..scenarios import five_users, three_users
from ..simulation import Trace
from ..widgets import Question
from .exercise import Answer, exercise
from .judges import matching, same_schedule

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


def replay(trace: Trace, rule: Answer) -> Trace:
    """The same run, with its ages worked out by `rule(age, served)`."""
    steps = accumulate(
        trace.served[:-1], lambda h, d: np.array(rule(h.copy(), d.copy())), initial=trace.age[0]
    )
    return replace(trace, age=np.array(list(steps), dtype=np.int64))


@exercise(
    matching(
        [
            (np.array([4, 2, 7]), np.array([False, True, False])),
            (np.array([1, 1, 9, 3]), np.array([True, False, True, False])),
            (np.array([5, 6]), np.array([False, False])),
        ],
        {
            "A served request's age goes to 1, not 0: by the next slot, one slot has passed.": (
                lambda age, served: np.where(served, 0, age + 1)
            ),
            "The requests that were not served must grow older.": (
                lambda age, served: np.where(served, 1, age)
            ),
            "You reset to 1 and then added 1. Add first.": (
                lambda age, served: np.where(served, 2, age + 1)
            ),
        },
    ),
    "There are two cases: a served request gets 1, and any other gets its age plus 1.",
    "`np.where(condition, a, b)` takes a where the condition is true and b elsewhere.",
)
def next_age(age: Ages, served: Mask) -> Ages:
    """The ages at the start of the next slot."""
    return np.where(served, 1, age + 1)


@exercise(
    matching(
        [([1, 9],), ([5, 5],), ([1],), ([2, 3, 10],)],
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
    ),
    "Add up the age over every slot, then divide by the number of slots, which is sum(gaps).",
    "In a gap of x slots the ages are 1, 2, ..., x, which add up to x * (x + 1) / 2.",
)
def average_age(gaps: Sequence[int]) -> float:
    """The average age of a request whose services are these gaps apart."""
    return sum(x * (x + 1) / 2 for x in gaps) / sum(gaps)


@exercise(
    same_schedule(
        [three_users(3), five_users(8)],
        {"That is the youngest. Take the largest age.": lambda switch, age, rng: [age.argmin()]},
    ),
    "Return a list with one position in it: the position of the largest age, not the age itself.",
    "`age.argmax()` is the position of the largest entry.",
)
def the_oldest(switch: Switch, age: Ages, rng: Generator) -> list[int]:
    """Schedule only the oldest request."""
    return [int(age.argmax())]
