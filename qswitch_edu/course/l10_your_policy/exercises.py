"""Lesson 10: your own policy."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import takewhile

import numpy as np
from numpy.random import Generator

import qswitch_edu as qs

from ...model import Ages, Floats, Request, Switch
from ...model.validation import all_requests
from ...scenarios import five_users
from ...widgets import Question
from ..checking.exercises import Answer, exercise
from ..checking.judges import Case, matching, random_switch
from .levels import level_reached

split_when_tight = Question(
    "With 20 registers, two modules beat both SSR and MMA. Now the switch has only 9 registers. "
    "The pairs again run SSR and the rest run MMA, and we share the registers between the two "
    "modules as well as we can. How does that compare with MMA on the whole switch?",
    {
        "Better: the pairs get a policy that suits them": (
            "They do, but the larger requests pay for it, as they have at most 7 registers left. "
            "Every split of 9 registers is worse than MMA on the whole switch."
        ),
        "The same: there are still 9 registers": (
            "There are, but a register that one module leaves idle cannot be lent to the other. "
            "Every split of 9 registers is worse than MMA on the whole switch."
        ),
        "Worse": (
            "With 9 registers MMA has few idle ones to win back. A border between modules only "
            "stops it from giving the whole memory to whichever sizes it draws."
        ),
    },
    right="Worse",
)

below_the_bound = Question(
    "With 5 registers, lesson 09 proved that no policy has an average age below 12.88. Now spare "
    "LLEs are reused. Can the Whittle policy go below 12.88?",
    {
        "No: a bound is a bound": (
            "A bound holds only under its assumptions. This one assumed that a request is served "
            "only if it was scheduled, and reuse breaks that. Whittle reaches about 11.8."
        ),
        "Yes": (
            "The proof charged every try to a scheduled request. With reuse, a request can be "
            "served without being scheduled, so the bound does not apply, and Whittle reaches "
            "about 11.8."
        ),
        "Only by luck in a short run": (
            "It does so in the long run too, at about 11.8. The bound assumed that only scheduled "
            "requests are served, and reuse changes that rule."
        ),
    },
    right="Yes",
)

late_less_often = Question(
    "On the uneven links, Whittle's average age is about 18, and Oldest first's is about 20. A "
    "customer counts only the slots in which an age is above 60. Which policy has fewer of those?",
    {
        "Whittle: a lower average means fewer high ages": (
            "An average says little about rare events. Whittle keeps most requests young by "
            "letting a few grow very old, so its ages pass 60 over three times as often."
        ),
        "Oldest first": (
            "It turns to a request as soon as that one is the oldest, whatever the try costs. "
            "Whittle lets the weakest wait, so its ages pass 60 over three times as often."
        ),
        "Neither: 60 is three times the average, so no age gets there": (
            "Failures can come many times in a row, so every age is reached now and then. "
            "Whittle's ages pass 60 over three times as often as Oldest first's."
        ),
    },
    right="Oldest first",
)


def _judge_policy(answer: Answer, solution: Answer) -> str:
    return level_reached(answer)


@exercise(
    _judge_policy,
    "Start from lesson 04's loop: give every request a score, and fill the memory in order of "
    "score. With the age as the score, that reaches level 1.",
    "For level 2, ask what a try is worth, and what it costs. Lesson 09's index says what it is "
    "worth. Is a request of five with index 12 a better buy than a pair with index 10?",
    "Rank by index per register: `qs.theory.whittle_index(switch.success, age) / switch.size`. For "
    "level 3, give up ranking, and find the set of largest total index, as in lesson 09.",
)
def my_policy(switch: Switch, age: Ages, rng: Generator) -> list[int]:
    """One of many answers: fill the memory in order of Whittle index per register."""
    score = qs.theory.whittle_index(switch.success, age) / switch.size
    picks, free = [], switch.memory
    for r in np.argsort(-score):
        if switch.size[r] <= free:
            picks.append(r)
            free -= switch.size[r]
    return picks


def _module_ages(switch: Switch, memory: int) -> list[float]:
    shares = {True: memory, False: switch.memory - memory}
    parts = [
        switch.replace(memory=m, requests=[r for r in switch.requests if (len(r) == 2) == pairs])
        for pairs, m in shares.items()
    ]
    return [qs.theory.optimal_ssr(parts[0]).age, qs.theory.optimal_mma(parts[1]).age]


def _split_case(rng: Generator, size: int) -> Case:
    """A switch with both pairs and larger requests, and a share that leaves room for each."""
    switch = random_switch(rng, size)
    share = int(rng.integers(2, size + 3))
    requests = list(dict.fromkeys([*switch.requests, (1, 2), (1, 2, 3)]))
    q = {k: round(1 - 0.05 * k, 2) for k in range(2, len(switch.p) + 1)}
    return Switch(switch.p, q, max(switch.memory, 3) + share, requests), share


@exercise(
    matching(
        [
            (five_users(20), 8),
            (five_users(20), 12),
            (five_users(11), 2),
            (qs.scenarios.three_users(7), 4),
        ],
        {
            "MMA gets only the registers that are left: switch.memory - memory.": (
                lambda switch, m: split_age(switch.replace(memory=switch.memory + m), m)
            ),
            "The modules have different numbers of requests. Weight each age by its number.": (
                lambda *args: np.mean(_module_ages(*args))
            ),
            "Each module's age is already an average. Take a weighted mean of the two.": (
                lambda *args: sum(_module_ages(*args))
            ),
        },
        generate=_split_case,
    ),
    "`switch.replace(memory=..., requests=[...])` makes the small switch that a module sees. The "
    "pairs are `[r for r in switch.requests if len(r) == 2]`. The other module has the other "
    "requests, and `switch.memory - memory` registers.",
    "Take `.age` from optimal_ssr and optimal_mma. Multiply each by its number of requests, add, "
    "and divide by the total number.",
)
def split_age(switch: Switch, memory: int) -> float:
    """The average age if pairs run SSR in `memory` registers, and the rest MMA in those left."""
    pairs = [r for r in switch.requests if len(r) == 2]
    rest = [r for r in switch.requests if len(r) > 2]
    first = qs.theory.optimal_ssr(switch.replace(memory=memory, requests=pairs))
    second = qs.theory.optimal_mma(switch.replace(memory=switch.memory - memory, requests=rest))
    return (len(pairs) * first.age + len(rest) * second.age) / len(switch.requests)


def _rescue_case(rng: Generator, size: int) -> Case:
    users = 3 + size // 3
    every = all_requests(users, min(users, 4))
    chosen = rng.permutation(len(every))[: 1 + 2 * size]
    ages = rng.permutation(3 * len(chosen))[: len(chosen)] + 1
    spare = rng.integers(1, users + 1, 1 + 2 * size).tolist()
    return spare, {every[r]: int(age) for r, age in zip(chosen, ages, strict=True)}


def _same_requests(got: Iterable[Iterable[int]], expected: Iterable[Request]) -> bool:
    """A request may be written as a tuple, a list or a set, and they may come in any order."""
    return sorted(map(sorted, got)) == sorted(map(sorted, expected))


def _until_one_lacks(spare: list[int], waiting: dict[Request, int]) -> list[Request]:
    rescued = rescue(spare, waiting)
    return list(takewhile(rescued.__contains__, sorted(waiting, key=lambda r: -waiting[r])))


def _grabbing(spare: list[int], waiting: dict[Request, int]) -> list[Request]:
    left = list(spare)

    def grab(user: int) -> bool:
        if there := user in left:
            left.remove(user)
        return there

    return [r for r in sorted(waiting, key=lambda r: -waiting[r]) if all(map(grab, r))]


@exercise(
    matching(
        [
            ([1, 2, 3], {(1, 2): 4, (2, 3): 9, (1, 4): 12}),
            ([1, 1, 2, 3], {(1, 2): 3, (1, 3): 5, (2, 3): 2}),
            ([1, 2, 3, 4], {(1, 2): 2, (3, 4): 3, (1, 2, 3): 7}),
            ([4], {(1, 4): 6}),
            ([1, 2], {(1, 3): 9, (1, 2): 3}),
        ],
        {
            "If a request cannot be served, skip it and go on to the next.": _until_one_lacks,
            "Take a request's LLEs only once you know that they are all there.": _grabbing,
            "An LLE can be used only once. Remove it from the spares when it is taken.": (
                lambda spare, waiting: [r for r in waiting if set(r) <= set(spare)]
            ),
            "Offer the LLEs to the oldest request first.": (
                lambda spare, waiting: rescue(spare, {r: -age for r, age in waiting.items()})
            ),
            "A user may have two spare LLEs, and a set forgets the second.": (
                lambda spare, waiting: rescue(list(set(spare)), waiting)
            ),
        },
        same=_same_requests,
        generate=_rescue_case,
    ),
    "`sorted(waiting, key=waiting.get, reverse=True)` lists the requests from oldest to youngest.",
    "Work on a copy, `left = list(spare)`. A request is rescued if `all(user in left for user in "
    "request)`. Then call `left.remove(user)` for each of its users.",
)
def rescue(spare: Sequence[int], waiting: Mapping[Request, int]) -> list[tuple[int, ...]]:
    """The requests that get a swap attempt from the spare LLEs, oldest first."""
    left = list(spare)
    rescued: list[tuple[int, ...]] = []
    for request in sorted(waiting, key=lambda r: -waiting[r]):
        if all(user in left for user in request):
            rescued.append(request)
            for user in request:
                left.remove(user)
    return rescued


def _spare_case(rng: Generator, size: int) -> Case:
    """Most often the other request is part of the scheduled one, and sometimes it is not."""
    users = 4 + size // 2
    p = rng.uniform(0.3, 0.95, users).round(2)
    order = rng.permutation(users) + 1
    count = int(rng.integers(3, users))
    other = order[: rng.integers(2, count)] if rng.random() < 0.75 else order[-count:]
    return p.tolist(), tuple(sorted(order[:count].tolist())), tuple(sorted(other.tolist()))


def _all_made(p: Sequence[float], users: Iterable[int]) -> float:
    return float(np.prod([p[user - 1] for user in users]))


def _without_looking(p: Sequence[float], scheduled: Request, other: Request) -> float:
    return _all_made(p, other) * (1 - _all_made(p, set(scheduled) - set(other)))


def _if_within(rule: Answer) -> Answer:
    return lambda p, scheduled, other: rule(p, scheduled, other) * (set(other) <= set(scheduled))


@exercise(
    matching(
        [([0.9, 0.8, 0.6], (1, 2, 3), (1, 2)), ([0.5, 0.5, 0.5, 0.5], (1, 2, 3, 4), (1, 2))]
        + [([p] * 3, (1, 2, 3), (1, 2)) for p in (0.0, 1.0)],  # the figure's two ends
        {
            "A user who is not in the scheduled request makes no LLE at all.": _without_looking,
            "If every LLE is made, the scheduled request uses them itself, and none is spare.": (
                _if_within(lambda p, scheduled, other: _all_made(p, other))
            ),
            "You ask for all the remaining LLEs to fail. One failure among them is enough.": (
                _if_within(
                    lambda p, scheduled, other: (
                        _all_made(p, other)
                        * _all_made([1 - x for x in p], set(scheduled) - set(other))
                    )
                )
            ),
            "The two events share users, so they are not independent. Given that the other "
            "request's LLEs are made, which LLEs can still fail?": _if_within(
                lambda p, scheduled, other: _all_made(p, other) * (1 - _all_made(p, scheduled))
            ),
        },
        generate=_spare_case,
    ),
    "Two things must both happen. Every user of `other` makes an LLE, and yet the scheduled "
    "request does not get all of its own. And what if `other` has a user who was not scheduled?",
    "Divide the scheduled users into those in `other` and the rest. The first group must all "
    "succeed. The rest must not all succeed, which has probability 1 minus a product.",
)
def rescue_probability(p: Sequence[float], scheduled: Request, other: Request) -> float:
    """The probability that `other` finds all its LLEs spare, when only `scheduled` is scheduled."""
    if not set(other) <= set(scheduled):
        return 0.0
    needed = np.prod([p[user - 1] for user in other])
    rest = np.prod([p[user - 1] for user in scheduled if user not in other])
    return float(needed * (1 - rest))


def _late(mu: Floats, v: Floats, deadline: int) -> Floats:
    return (1 - v * mu / mu.sum()) ** deadline


@exercise(
    matching(
        [(np.array([1, 0.25]), np.array([4.0, 1.0]), 10), (np.array([0.5]), np.ones(1), 3)],
        {
            "The importance belongs under the square root too.": (
                lambda v, importance, deadline: _late(importance / np.sqrt(v), v, deadline)
            ),
            "These are the marginals for equal importance. Use `importance` too.": (
                lambda v, importance, deadline: _late(1 / np.sqrt(v), v, deadline)
            ),
            "Being scheduled is not enough. A request is served with probability mu times v.": (
                lambda v, importance, deadline: _late(
                    np.sqrt(importance / v), np.ones_like(v), deadline
                )
            ),
            "An age of exactly the deadline is not late. How many slots in a row must fail?": (
                lambda v, importance, deadline: late_shares(v, importance, deadline - 1)
            ),
        },
        generate=lambda rng, size: (
            rng.uniform(0.1, 1, size + 1).round(2),
            rng.integers(1, 10, size + 1).astype(float),
            int(rng.integers(2, 5 * size + 2)),
        ),
    ),
    "First find the marginals. They go as `np.sqrt(importance / v)`, and they add up to 1.",
    "A request is served in each slot with probability `mu * v`. It is late if that has failed in "
    "each of the last `deadline` slots.",
)
def late_shares(v: Floats, importance: Floats, deadline: int) -> Floats:
    """Each pair's share of slots with an age above `deadline`, under the best random policy."""
    mu = np.sqrt(importance / v) / np.sqrt(importance / v).sum()
    return (1 - mu * v) ** deadline
