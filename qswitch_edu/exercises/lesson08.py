"""Lesson 08: comparing the policies."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import qswitch_edu as qs

from ..model import Switch
from ..scenarios import five_users, seven_users, three_users
from ..widgets import Question
from .exercise import exercise
from .judges import matching, same_set

a_seventh_register = Question(
    "On the five-user switch, going from 5 registers to 6 cuts SSR's average age from 32.4 to "
    "21.9. What does a seventh register do for SSR?",
    {
        "Another large cut": (
            "The sixth let in a third pair and a second triple. The seventh lets in nothing: 7 "
            "registers hold 3 pairs, 2 triples or 1 larger request, just as 6 do."
        ),
        "A smaller cut": (
            "Returns do diminish, but in steps. 7 registers hold 3 pairs, 2 triples or 1 larger "
            "request, exactly as 6 do, so the age does not move at all."
        ),
        "Nothing at all": (
            "SSR sees the memory only through how many requests of each size fit, and 7 is not a "
            "multiple of 2, 3, 4 or 5."
        ),
    },
    right="Nothing at all",
)


@exercise(
    matching(
        [
            ((10.0, 0.2), (11.0, 0.3)),
            ((10.0, 0.4), (10.5, 0.3)),
            ((7.5, 0.1), (6.0, 0.5)),
            ((5.2, 0.3), (5.0, 0.0)),
            ((5.0, 0.3), (5.0, 0.3)),
            ((10.0, 0.1), (10.5, 0.6)),
            ((10.5, 0.6), (10.0, 0.1)),
            ((8.0, 0.3), (8.7, 0.3)),
            ((9.0, 0.1), (9.6, 0.4)),
        ],
        {
            "A lower age is better.": lambda a, b: better(b, a),
            "The intervals overlap. Compare the gap with the two half-widths added together.": (
                lambda a, b: "first" if a[0] < b[0] else "second"
            ),
        },
    ),
    "The first is clearly better if the top of its interval is below the bottom of the second's.",
    "The top of the first is `first[0] + first[1]`; the bottom of the second is `second[0] - "
    "second[1]`.",
)
def better(first: tuple[float, float], second: tuple[float, float]) -> str:
    """Which of two (mean, half-width) ages is lower: "first", "second" or "too close"."""
    if abs(first[0] - second[0]) <= first[1] + second[1]:
        return "too close"
    return "first" if first[0] < second[0] else "second"


@exercise(
    matching(
        [
            (five_users(), [6, 7, 8, 9, 10, 11]),
            (three_users(), [4, 5, 6, 7, 8, 9]),
            (seven_users(3), [4, 5, 6, 7]),
        ],
        {
            "A multiple of a size helps only while some request of that size is still left out.": (
                lambda switch, memories: [
                    m for m in memories if any(m % k == 0 for k in switch.sizes)
                ]
            ),
            "Compare M with M - 1, not with M + 1.": (
                lambda switch, ms: [m - 1 for m in useful(switch, [m + 1 for m in ms])]
            ),
        },
        same=same_set,
    ),
    "`switch.replace(memory=m).capacity` says how many requests of each size fit in m registers.",
    "Keep m if that differs from the capacity with m - 1 registers.",
)
def useful(switch: Switch, memories: Sequence[int]) -> list[int]:
    """The memories at which the last register lets SSR schedule more."""
    return [
        m
        for m in memories
        if switch.replace(memory=m).capacity != switch.replace(memory=m - 1).capacity
    ]


def _first_with(optimal: Callable[[Switch], Any], switch: Switch, target: float) -> int:
    memories = range(max(switch.sizes), 60)
    return next((m for m in memories if optimal(switch.replace(memory=m)).age <= target), -1)


@exercise(
    matching(
        [
            (five_users(), 10.0),
            (five_users(), 7.0),
            (five_users(), 15.0),
            (three_users(), 3.2),
            (three_users(5), 4.5),
        ],
        {
            "That is SSR's answer. MMA gets there with less.": partial(
                _first_with, qs.theory.optimal_ssr
            ),
            "Start the search at the largest request size, not at switch.memory.": (
                lambda switch, target: max(switch.memory, cheapest(switch, target))
            ),
        },
    ),
    "Start at `max(switch.sizes)`, the least memory allowed, and add one register at a time.",
    "Stop once `min(qs.theory.optimal_ssr(s).age, qs.theory.optimal_mma(s).age) <= target`, where "
    "`s = switch.replace(memory=m)`.",
)
def cheapest(switch: Switch, target: float) -> int:
    """The least memory with which optimal SSR or optimal MMA has an age of `target` or less."""
    for m in range(max(switch.sizes), switch.size.sum() + 1):
        s = switch.replace(memory=m)
        if min(qs.theory.optimal_ssr(s).age, qs.theory.optimal_mma(s).age) <= target:
            return m
    raise ValueError(f"No memory brings SSR or MMA down to {target}. Raise the target.")
