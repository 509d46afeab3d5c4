"""Lesson 10: your own policy."""

import warnings
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import takewhile

import numpy as np
from numpy.random import Generator

import qswitch_edu as qs

from ..model import Ages, Request, Switch
from ..scenarios import five_users
from ..scheduling.protocol import Policy
from ..widgets import Question
from .exercise import Answer, exercise
from .judges import matching, same_set, schedule, wrong

below_the_bound = Question(
    "With 5 registers, lesson 09 proved that no policy has an average age below 12.88. Now spare "
    "links are reused. Can the Whittle policy go below 12.88?",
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


@cache
def _best_of(trial: str, *rivals: Policy) -> qs.Estimate:
    row = qs.sweep([qs.scenarios.trials()[trial]], rivals, 0.01, seed=1).estimates[0]
    return min(row, key=lambda one: one.mean)


def _judge_policy(answer: Answer, solution: Answer) -> None:
    def guarded(switch: Switch, age: Ages, rng: Generator) -> object:
        return schedule(answer, switch, age, rng)

    paper = [qs.smw, qs.mma]
    for name, rivals in (
        ("paper, M = 20", paper),
        ("uneven links", [*paper, qs.oldest_first]),
        ("sparse", paper),
    ):
        switch, best = qs.scenarios.trials()[name], _best_of(name, *rivals)
        target = 0.97 * best.mean
        for slots in 1200, 12_000:  # the long run is only for a close call
            with warnings.catch_warnings(action="ignore", category=qs.ConvergenceWarning):
                mine = qs.estimate(switch, guarded, seed=1, slots=slots, runs=8, warmup=200)
            if not abs(mine.mean - target) < 1.5 * mine.halfwidth < np.inf:
                break
        if mine.mean > target:
            expected = f"an age of at most {target:.2f}, which is 3% below that of {best.name}"
            advice = (
                f"You use {mine.utilisation:.0%} of the registers. Your worst request is "
                f"{mine.worst}"
            )
            if np.isinf(mine.halfwidth):
                advice += ": it is starved."
            else:
                advice += ". If that is far above the rest, let the score grow faster than the age."
            raise wrong({"switch": switch}, expected, mine.interval, advice)


@exercise(
    _judge_policy,
    "The paper's policies leave registers idle. Give every request a score that grows with its "
    "age, and fill the memory in order of score.",
    "Lesson 09's index is a good score. A large request costs more registers, so divide by "
    "switch.size, then fill as in lesson 04.",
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


@exercise(
    matching(
        [
            (five_users(20), 8),
            (five_users(20), 12),
            (five_users(11), 2),
            (qs.scenarios.three_users(7), 4),
        ],
        {
            "The second module gets only the registers that are left.": (
                lambda switch, m: split_age(switch.replace(memory=switch.memory + m), m)
            ),
            "The modules have different numbers of requests. Weight each age by its number.": (
                lambda *args: np.mean(_module_ages(*args))
            ),
            "Each module's age is already an average. Take a weighted mean of the two.": (
                lambda *args: sum(_module_ages(*args))
            ),
        },
    ),
    "`switch.replace(memory=..., requests=[...])` makes the small switch that a module sees. The "
    "pairs are `[r for r in switch.requests if len(r) == 2]`.",
    "Take `.age` from optimal_ssr and optimal_mma. Multiply each by its number of requests, add, "
    "and divide by the total number.",
)
def split_age(switch: Switch, memory: int) -> float:
    """The average age if the pairs run SSR in `memory` registers, and the rest run MMA."""
    pairs = [r for r in switch.requests if len(r) == 2]
    rest = [r for r in switch.requests if len(r) > 2]
    first = qs.theory.optimal_ssr(switch.replace(memory=memory, requests=pairs))
    second = qs.theory.optimal_mma(switch.replace(memory=switch.memory - memory, requests=rest))
    return (len(pairs) * first.age + len(rest) * second.age) / len(switch.requests)


def _until_one_lacks(spare: list[int], waiting: dict[Request, int]) -> list[Request]:
    rescued = rescue(spare, waiting)
    return list(takewhile(rescued.__contains__, sorted(waiting, key=lambda r: -waiting[r])))


def _grabbing(spare: list[int], waiting: dict[Request, int]) -> list[Request]:
    def grab(user: int) -> bool:
        if there := user in spare:
            spare.remove(user)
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
            "Take a request's links only once you know that they are all there.": _grabbing,
            "A link can be used only once. Remove it from the spares when it is taken.": (
                lambda spare, waiting: [r for r in waiting if set(r) <= set(spare)]
            ),
            "Offer the links to the oldest request first.": (
                lambda spare, waiting: rescue(spare, {r: -age for r, age in waiting.items()})
            ),
            "A user may have two spare links, and a set forgets the second.": (
                lambda spare, waiting: rescue(list(set(spare)), waiting)
            ),
        },
        same=same_set,
    ),
    "`sorted(waiting, key=waiting.get, reverse=True)` lists the requests from oldest to youngest.",
    "A request is rescued if `all(user in spare for user in request)`. Then call "
    "`spare.remove(user)` for each of its users.",
)
def rescue(spare: Sequence[int], waiting: Mapping[Request, int]) -> list[Request]:
    """The requests that get a swap attempt from the spare links, oldest first."""
    left, rescued = list(spare), []
    for request in sorted(waiting, key=lambda r: -waiting[r]):
        if all(user in left for user in request):
            rescued.append(request)
            for user in request:
                left.remove(user)
    return rescued
