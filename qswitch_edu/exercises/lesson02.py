"""Lesson 02: one slot."""

from collections.abc import Mapping, Sequence
from itertools import combinations

from ..model import Request
from ..widgets import Question
from .exercise import exercise
from .judges import matching

five_together = Question(
    "Every link works 9 times in 10, and a swap of five qubits works 8 times in 10. A request of "
    "five users is scheduled. What is its chance of being served?",
    {
        "About 90%": (
            "That is the chance for one link. All five must work in the same slot, and then the "
            "swap: 0.9⁵ × 0.8 = 0.47."
        ),
        "About 72%": (
            "0.9 × 0.8 counts one link and the swap. There are five links, and one failure sinks "
            "the request: 0.9⁵ × 0.8 = 0.47."
        ),
        "About 47%": (
            "0.9⁵ × 0.8 = 0.47. Good links still add up to a coin toss, which is why large "
            "requests are expensive twice over: more registers, and more tries."
        ),
    },
    right="About 47%",
)

_P, _Q = [0.9, 0.5, 0.8, 0.7], {2: 0.9, 3: 0.6, 4: 0.5}


@exercise(
    matching(
        [
            ([(1, 2), (3, 4)], 4),
            ([(1, 2), (1, 3)], 3),
            ([(1, 2, 3), (2, 4)], 4),
            ([(1, 2), (1, 3), (2, 3)], 7),
            ([(1, 2), (3, 4)], 3),
            ([], 2),
        ],
        {
            "Filling the memory exactly is allowed: use <=.": lambda rs, m: sum(map(len, rs)) < m,
            "A request takes a register for each of its users.": lambda rs, m: len(rs) <= m,
            "A user in two requests needs two registers, one for each.": (
                lambda rs, m: len(set().union(*rs)) <= m
            ),
        },
    ),
    "Each request takes one register for each of its users, whoever they are.",
    "Add up `len(request)` over the requests, and compare the sum with memory.",
)
def fits(requests: Sequence[Request], memory: int) -> bool:
    """Whether these requests can be scheduled together."""
    return sum(len(request) for request in requests) <= memory


@exercise(
    matching(
        [(_P, _Q, (1, 2)), (_P, _Q, (2, 3)), (_P, _Q, (1, 3, 4)), ([0.3] * 4, _Q, (1, 2, 3, 4))],
        {
            "That is v, the chance of the links alone. The swap must work too: q is missing.": (
                lambda p, q, r: success_chance(p, {len(r): 1}, r)
            ),
            "Users count from 1 but lists from 0: user i's link is p[i - 1].": (
                lambda p, q, r: success_chance(p[1:], q, r)
            ),
            "There is one swap for the whole request, so q counts once.": (
                lambda p, q, r: success_chance(p, q, r) * q[len(r)] ** (len(r) - 1)
            ),
        },
    ),
    "The links and the swap are independent, and all must work, so their chances multiply.",
    "Start from `q[len(request)]`, and multiply by `p[user - 1]` for each user in the request.",
)
def success_chance(p: Sequence[float], q: Mapping[int, float], request: Request) -> float:
    """The chance that a scheduled request is served."""
    chance = q[len(request)]
    for user in request:
        chance *= p[user - 1]
    return chance


@exercise(
    matching(
        [([2, 2, 2, 3], 4), ([2, 2, 2, 3], 5), ([2, 3], 9), ([2] * 6 + [3] * 4 + [4], 7)],
        {
            "You missed the set of all the requests: range stops one short of its end.": (
                lambda sizes, m: count_configurations(sizes, m) - (sum(sizes) <= m)
            ),
            "Two requests of the same size are different requests. A set forgets one.": (
                lambda sizes, m: len(
                    {
                        c
                        for n in range(len(sizes))
                        for c in combinations(sizes, n + 1)
                        if sum(c) <= m
                    }
                )
            ),
            "One too many: the empty schedule does not count.": (
                lambda sizes, m: count_configurations(sizes, m) + 1
            ),
            "Filling the memory exactly is allowed: use <=.": (
                lambda sizes, m: count_configurations(sizes, m - 1)
            ),
        },
    ),
    "Try every group of 1 request, then of 2, and so on, and count those that fit.",
    "`combinations(sizes, n)` gives each group of n requests once, even where sizes repeat. "
    "Count the groups with `sum(group) <= memory`.",
)
def count_configurations(sizes: Sequence[int], memory: int) -> int:
    """How many non-empty sets of requests, of these sizes, fit in memory."""
    count = 0
    for n in range(1, len(sizes) + 1):
        count += sum(sum(group) <= memory for group in combinations(sizes, n))
    return count
