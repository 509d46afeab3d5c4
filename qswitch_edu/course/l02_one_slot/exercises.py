"""Lesson 02: one slot."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from math import prod

import numpy as np
from numpy.random import Generator

from ... import theory
from ...model import Request, Switch
from ...widgets import Question
from ..checking.exercises import Answer, exercise
from ..checking.judges import Case, matching, random_switch, same_set
from ..own_switch import History, Roll, Rolls, oldest
from ..own_switch import as_trace as as_trace
from ..own_switch import draw_randoms as draw_randoms
from ..simulators import slips
from ..simulators.judge import in_order, nobody, same_history, short_luck, some_run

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


def _one_attempt(rng: Generator, size: int) -> Case:
    switch = random_switch(rng, size)
    largest = int(switch.size.argmax())
    return switch.p, switch.requests[largest], short_luck(switch, 1, rng)[0][largest]


@exercise(
    matching(
        [
            (np.array(_P), (1, 2), {1: 0.85, 2: 0.65, "swap": 0.35}),
            (np.array(_P), (2, 3), {2: 0.55, 3: 0.95, "swap": 0.35}),
            (np.array(_P), (1, 3, 4), {1: 0.15, 3: 0.75, 4: 0.05, "swap": 0.95}),
        ],
        {
            "Those are the LLEs that fail. One is made if its number is below p.": (
                lambda p, request, randoms: set(request) - set(make_lles(p, request, randoms))
            ),
            "Those are the next users' p. Users count from 1 but p from 0: use p[user - 1].": (
                lambda p, request, randoms: make_lles(p[1:], request, randoms)
            ),
        },
        same=same_set,
        generate=_one_attempt,
    ),
    "Go through the users in `request`. Keep a user if their number is below their p.",
    "The number is `randoms[user]`, and the probability is `p[user - 1]`.",
)
def make_lles(p: Sequence[float], request: Request, randoms: Roll) -> list[int]:
    """The users of this request whose LLE is made."""
    return [user for user in request if randoms[user] < p[user - 1]]


def _one_swap(rng: Generator, size: int) -> Case:
    p, request, randoms = _one_attempt(rng, size)
    lles = list(request) if size % 3 else make_lles(p, request, randoms)
    return {2: 0.7, 3: 0.5, 4: 0.3, 5: 0.6, 6: 0.4}, request, lles, randoms


@exercise(
    matching(
        [
            (_Q, (1, 2), [1, 2], {"swap": 0.85}),
            (_Q, (1, 2), [1], {"swap": 0.15}),
            (_Q, (1, 2), [], {"swap": 0.15}),
            (_Q, (1, 2, 3), [1, 2, 3], {"swap": 0.85}),
            (_Q, (1, 2, 3), [2, 3], {"swap": 0.15}),
        ],
        {
            "All the LLEs are not enough. The swap must work too.": (
                lambda q, request, lles, randoms: len(lles) == len(request)
            ),
            "One LLE is not enough. The request needs as many as it has users.": (
                lambda q, request, lles, randoms: bool(lles) and randoms["swap"] < q[len(request)]
            ),
            "A swap needs an LLE with every user of the request.": (
                lambda q, request, lles, randoms: randoms["swap"] < q[len(request)]
            ),
        },
        generate=_one_swap,
    ),
    "Two things must hold: no LLE is missing, and the swap works.",
    'Compare `len(lles)` with `len(request)`, and `randoms["swap"]` with `q[len(request)]`.',
)
def is_served(q: Mapping[int, float], request: Request, lles: Sequence[int], randoms: Roll) -> bool:
    """Whether the request has all its LLEs, and its swap works."""
    return len(lles) == len(request) and randoms["swap"] < q[len(request)]


def _one_slot(rng: Generator, size: int) -> Case:
    switch = random_switch(rng, (size + 1) // 2)
    age = rng.integers(1, 10**size, len(switch.requests)).tolist()
    return switch, age, in_order(switch, age, None), short_luck(switch, 1, rng)[0]


_TWO = Switch([0.9, 0.8, 0.6], 0.9, 2, [(1, 2), (1, 3)])
_GOOD: Rolls = [{1: 0.15, 2: 0.25, "swap": 0.35}, {1: 0.45, 3: 0.55, "swap": 0.65}]


@exercise(
    matching(
        [(_TWO, [4, 7], [0], _GOOD), (_TWO, [4, 7], [], _GOOD)],
        {advice: rules.run_slot for advice, rules in slips.OF_A_SLOT.items()},
        generate=_one_slot,
    ),
    "Start a new list, with every age 1 larger. Then go through the positions in `schedule`.",
    "For position r, the request is `switch.requests[r]` and its numbers are "
    "`slot_randoms[r]`. Call `make_lles` and then `is_served`. If it is served, set its new "
    "age to 1.",
)
def run_slot(
    switch: Switch, age: list[int], schedule: Sequence[int], slot_randoms: Rolls
) -> list[int]:
    """The list of ages after one slot."""
    new_age = [old + 1 for old in age]
    for r in schedule:
        lles = make_lles(switch.p, switch.requests[r], slot_randoms[r])
        if is_served(switch.q, switch.requests[r], lles, slot_randoms[r]):
            new_age[r] = 1
    return new_age


@exercise(
    same_history(
        [(_TWO, oldest, [_GOOD] * 3), (_TWO, nobody, [_GOOD] * 3)],
        slips.OF_SIMULATE,
        generate=some_run,
    ),
    "Start with `age = [1] * len(switch.requests)` and an empty list for the history.",
    "For each `slot_randoms` in `run_randoms`: add `age` to the history, get the schedule "
    "from `policy(switch, age, None)`, and replace `age` by what `run_slot` returns.",
)
def simulate(switch: Switch, policy: Answer, run_randoms: Sequence[Rolls]) -> History:
    """The list of ages as each slot begins."""
    age, history = [1] * len(switch.requests), []
    for slot_randoms in run_randoms:
        history.append(age)
        age = run_slot(switch, age, policy(switch, age, None), slot_randoms)
    return history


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
        [
            ([(1, 2), (3, 4)], 4),
            ([(1, 2), (1, 3)], 3),
            ([(1, 2, 3), (2, 4)], 4),
            ([(1, 2), (1, 3), (2, 3)], 7),
            ([(1, 2), (3, 4)], 3),
            ([(1, 2), (2, 3, 4)], 5),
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
        [([2, 2, 2, 3], 4), ([2, 2, 2, 3], 5), ([2, 3], 9), ([2] * 6 + [3] * 4 + [4], 7)]
        + [([2], 2), ([2, 2, 2], 100)],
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
