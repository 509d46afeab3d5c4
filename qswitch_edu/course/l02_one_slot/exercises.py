"""Lesson 02: one slot."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from math import prod

from numpy.random import Generator

from ... import theory
from ...model import Request
from ...widgets import Question
from ..checking import exercise
from ..checking.judges import Case, matching

five_together = Question(
    "Every attempt at an LLE works 9 times in 10, and a swap for five users works 8 times in 10. "
    "A request of five users is scheduled. What is the probability that it is served?",
    {
        "About 90%": (
            "That is the probability for one LLE. All five must be made in the same slot, and "
            "then the swap must work: 0.9⁵ × 0.8 = 0.47."
        ),
        "About 72%": (
            "0.9 × 0.8 counts one LLE and the swap. There are five LLEs, and one failure sinks "
            "the request: 0.9⁵ × 0.8 = 0.47."
        ),
        "About 47%": (
            "0.9⁵ × 0.8 = 0.47. Each of the six steps is likely, but all six together are not. "
            "Large requests are expensive twice over: they need more registers, and more tries."
        ),
    },
    right="About 47%",
)

_P, _Q = [0.9, 0.5, 0.8, 0.7], {2: 0.9, 3: 0.6, 4: 0.5}


def _requests(rng: Generator, count: int, users: int) -> list[Request]:
    """Up to `count` different requests, of mixed sizes."""
    drawn = (rng.permutation(users)[: rng.integers(2, users + 1)] + 1 for _ in range(count))
    return list(dict.fromkeys(tuple(sorted(request.tolist())) for request in drawn))


def _probabilities(rng: Generator, users: int) -> tuple[list[float], dict[int, float]]:
    p, q = rng.uniform(0.5, 1, (2, users)).round(2).tolist()
    return p, dict(enumerate(q[1:], 2))


def _nearly_full(rng: Generator, size: int) -> Case:
    requests = _requests(rng, 1 + size, 3 + size // 2)
    return requests, sum(map(len, requests)) + int(rng.integers(-1, 2))


def _one_request(rng: Generator, size: int) -> Case:
    users = 4 + size
    return *_probabilities(rng, users), _requests(rng, 1, users)[0]


def _schedule_and_user(rng: Generator, size: int) -> Case:
    users = 3 + size // 2
    user = int(rng.integers(1, users + 1))
    return *_probabilities(rng, users), _requests(rng, 1 + size, users), user


def _sizes_and_memory(rng: Generator, size: int) -> Case:
    sizes = rng.integers(2, 4 + size // 3, 2 + size).tolist()
    return sizes, int(rng.integers(sum(sizes) // 2, sum(sizes) + 3))


@exercise(
    matching(
        [
            ([(1, 2), (3, 4)], 4),
            ([(1, 2), (1, 3)], 3),
            ([(1, 2, 3), (2, 4)], 4),
            ([(1, 2), (1, 3), (2, 3)], 7),
            ([(1, 2), (3, 4)], 3),
            ([(1, 2), (2, 3, 4)], 5),
            ([], 2),
        ],
        {
            "You refuse requests that fill the memory exactly. That is allowed: use <=.": (
                lambda rs, m: sum(map(len, rs)) < m
            ),
            "You count requests, but a request takes a register for each of its users.": (
                lambda rs, m: len(rs) <= m
            ),
            "You count each user once, but a user in two requests needs two registers.": (
                lambda rs, m: len(set().union(*rs)) <= m
            ),
            "You treat every request as if it were the largest. Each takes only its own size.": (
                lambda rs, m: len(rs) * max(map(len, rs), default=0) <= m
            ),
        },
        generate=_nearly_full,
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
            "That is v, the probability of the LLEs alone. The swap must work too: q is missing.": (
                lambda p, q, r: success_chance(p, {len(r): 1}, r)
            ),
            "Those are the next users' p. Users count from 1 but lists from 0: use p[i - 1].": (
                lambda p, q, r: success_chance(p[1:], q, r)
            ),
            "That has a q for each user. A request has one swap, so q counts once.": (
                lambda p, q, r: success_chance(p, q, r) * q[len(r)] ** (len(r) - 1)
            ),
        },
        generate=_one_request,
    ),
    "The LLEs and the swap are independent, and all must work, so their probabilities multiply.",
    "Start from `q[len(request)]`, and multiply by `p[user - 1]` for each user in the request.",
)
def success_chance(p: Sequence[float], q: Mapping[int, float], request: Request) -> float:
    """The probability that a scheduled request is served."""
    probability = q[len(request)]
    for user in request:
        probability *= p[user - 1]
    return probability


def _successes(
    p: Sequence[float], q: Mapping[int, float], schedule: Sequence[Request], user: int
) -> list[float]:
    return [success_chance(p, q, request) for request in schedule if user in request]


def _with_one_lle(
    p: Sequence[float], q: Mapping[int, float], schedule: Sequence[Request], user: int
) -> float:
    own = p[user - 1]
    return own * (1 - prod(1 - s / own for s in _successes(p, q, schedule, user)))


@exercise(
    matching(
        [
            (_P, _Q, [(1, 2)], 1),
            (_P, _Q, [(1, 2), (1, 3)], 1),
            (_P, _Q, [(1, 2), (1, 3)], 3),
            (_P, _Q, [(1, 2), (1, 3)], 4),
            (_P, _Q, [(1, 2), (2, 4), (2, 3, 4)], 2),
        ],
        {
            "That is the sum of the success probabilities, which can be more than 1. It counts a "
            "slot twice if two of the user's requests are served in it.": (
                lambda *case: sum(_successes(*case))
            ),
            "That is the probability that all of the user's requests are served. One is enough.": (
                lambda *case: prod(_successes(*case))
            ),
            "That is the probability that none of the user's requests is served. One step more!": (
                lambda *case: 1 - user_success(*case)
            ),
            "That counts every request in the schedule. Only those with this user in them count.": (
                lambda p, q, rs, user: 1 - prod(1 - success_chance(p, q, r) for r in rs)
            ),
            "That is the answer if the user's requests share one LLE. Each makes its own.": (
                _with_one_lle
            ),
        },
        generate=_schedule_and_user,
    ),
    "There are many ways for at least one request to be served. In how many ways can none be?",
    "Requests share no LLE, so they fail independently. One with success probability s fails with "
    "probability 1 - s.",
    "Multiply `1 - success_chance(p, q, request)` over the requests with `user in request`. That "
    "is the probability that the user gets nothing.",
)
def user_success(
    p: Sequence[float], q: Mapping[int, float], schedule: Sequence[Request], user: int
) -> float:
    """The probability that at least one of the user's scheduled requests is served."""
    all_fail = 1.0
    for request in schedule:
        if user in request:
            all_fail *= 1 - success_chance(p, q, request)
    return 1 - all_fail


@exercise(
    matching(
        [([2, 2, 2, 3], 4), ([2, 2, 2, 3], 5), ([2, 3], 9), ([2] * 6 + [3] * 4 + [4], 7)],
        {
            "You miss the set of all the requests. If you use range, mind that it stops one short "
            "of its end.": (lambda sizes, m: count_configurations(sizes, m) - (sum(sizes) <= m)),
            "Your count forgets that two requests of the same size are different requests.": (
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
            "You miss the sets that fill the memory exactly. That is allowed: use <=.": (
                lambda sizes, m: count_configurations(sizes, m - 1)
            ),
            "You count only sets of up to three requests. Larger sets can fit too.": (
                lambda sizes, m: sum(sum(c) <= m for n in (1, 2, 3) for c in combinations(sizes, n))
            ),
        },
        generate=_sizes_and_memory,
    ),
    "Try every set of 1 request, then of 2, and so on, and count those that fit.",
    "`combinations(sizes, n)` gives each set of n requests once, even where sizes repeat. "
    "Count those with `sum(chosen) <= memory`.",
    library=[theory.configurations],
)
def count_configurations(sizes: Sequence[int], memory: int) -> int:
    """How many non-empty sets of requests, of these sizes, fit in memory."""
    count = 0
    for n in range(1, len(sizes) + 1):
        count += sum(sum(chosen) <= memory for chosen in combinations(sizes, n))
    return count
