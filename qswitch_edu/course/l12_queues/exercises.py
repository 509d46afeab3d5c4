"""Lesson 12: queues."""

from collections.abc import Sequence
from itertools import accumulate, combinations

import numpy as np
from numpy.random import Generator

from ...model import Floats, Ints, Switch
from ...widgets import Question
from ..checking.exercises import Answer, exercise
from ..checking.judges import matching, same_set
from ..own_switch import History, Rolls, oldest
from ..own_switch import as_trace as as_trace
from ..simulators import slips
from ..simulators.judge import same_history, some_run

half_as_busy_again = Question(
    "A try succeeds with probability 0.5. With arrivals of 0.3, about 1 job is waiting on average. "
    "The arrivals rise by half, to 0.45. How many are waiting now?",
    {
        "About 1.5": "That would be in proportion to the arrivals. But a queue is cleared by the "
        "service that is to spare, and that has fallen from 0.2 to 0.05. The answer is about 5.",
        "About 5": "A queue is cleared by the service that is to spare. That has fallen from 0.2 "
        "to 0.05, so each burst of jobs takes far longer to clear.",
        "More and more, without limit": "The switch can still serve 0.5 jobs in a slot, which is "
        "more than arrive. It catches up, but slowly, and about 5 jobs wait.",
    },
    right="About 5",
)

ages_for_queues = Question(
    "The load is 0.9, so some policy can keep both queues stable. What happens under SMW, which "
    "looks only at the ages?",
    {
        "Both queues stay short": "A load below 1 says only that some policy keeps up. SMW cannot "
        "see that {1,2} is the busy request, and gives it far too few slots.",
        "The busy, strong {1,2} falls ever further behind": "It needs 70% of the slots, but SMW "
        "gives most of them to {1,3}. Below we see why.",
        "The quiet, weak {1,3} falls ever further behind": "It needs only 20% of the slots, and "
        "SMW gives it far more. It is {1,2} that falls behind.",
    },
    right="The busy, strong {1,2} falls ever further behind",
)


def _changes(arrived: Sequence[int], works: Sequence[int]) -> list[int]:
    return [0, *np.subtract(arrived, works).tolist()]


@exercise(
    matching(
        [([1, 1, 0, 0], [1, 0, 1, 1]), ([0, 1], [1, 1]), ([1] * 1200, [0] * 1200)],
        {
            "The backlog goes below 0. An empty queue cannot be served.": (
                lambda arrived, works: list(accumulate(_changes(arrived, works)))
            ),
            "A job is served in the slot in which it arrives. Serve first, then add the new job.": (
                lambda arrived, works: list(
                    accumulate(_changes(arrived, works), lambda b, change: max(b + change, 0))
                )
            ),
            "The first entry is missing. The list starts with the empty queue, 0.": (
                lambda *args: queue_lengths(*args)[1:]
            ),
            "The last entry is missing. Include the backlog after the last slot.": (
                lambda *args: queue_lengths(*args)[:-1]
            ),
        },
        generate=lambda rng, size: tuple(rng.integers(0, 2, (2, 3 * size)).tolist()),
    ),
    "Start with the list [0]. In each slot, work out the next backlog from the last entry.",
    "Take away works[t], but do not go below 0. Only then add arrived[t].",
)
def queue_lengths(arrived: Sequence[int], works: Sequence[int]) -> list[int]:
    """The backlog at the start, and after each slot."""
    backlog = [0]
    for t in range(len(arrived)):
        backlog.append(max(backlog[-1] - works[t], 0) + arrived[t])
    return backlog


def _some_pairs(rng: Generator, size: int) -> tuple[Floats, Floats, int]:
    a, s = rng.uniform(0.01, 0.3, size + 2).round(2), rng.uniform(0.2, 1, size + 2).round(2)
    return a, s, int(rng.integers(1, size + 3))


@exercise(
    matching(
        [
            (np.array([0.56, 0.08]), np.array([0.8, 0.4]), 1),
            (np.array([0.6, 0.05, 0.05]), np.full(3, 0.5), 2),
            (np.full(3, 0.3), np.full(3, 0.5), 2),
        ],
        {
            "The total is one limit, but there is another. Can one request use two places in the "
            "same slot?": lambda a, s, places: np.sum(a / s) / places,
            "That is the load with one place. Use `places` too.": lambda a, s, _: np.sum(a / s),
            "That is the busiest request's share. The requests must also fit together.": (
                lambda a, s, _: np.max(a / s)
            ),
            "That is the factor by which the arrivals can grow. The load is 1 over it.": (
                lambda *args: 1 / load_of(*args)
            ),
            "s is missing: a job takes 1 / s tries, on average.": (
                lambda a, s, places: load_of(a, np.ones(len(s)), places)
            ),
        },
        generate=_some_pairs,
    ),
    "Request r must be scheduled in a share a[r] / s[r] of the slots. These shares are marginals, "
    "as in lesson 05. Which marginals could the comb deliver?",
    "Try shares of 1.2, 0.1 and 0.1 with two places. They add up to less than 2. Is that enough?",
    "There are two limits: the total share over `places`, and the largest share. The load is the "
    "larger of the two.",
)
def load_of(a: Floats, s: Floats, places: int) -> float:
    """The load, when any `places` requests fit at a time."""
    share = a / s
    return max(share.sum() / places, share.max())


_ONE = Switch([0.5, 0.5], 0.9, 2, arrivals=0.5)


def _all_work(*jobs: bool) -> list[Rolls]:
    return [[{1: 0.15, 2: 0.25, "swap": 0.35, "job": job}] for job in jobs]


def _piling_up(slots: int) -> list[Rolls]:
    """A job arrives in every slot, and no try works."""
    return [[{1: 0.75, 2: 0.75, "swap": 0.35, "job": True}] for _ in range(slots)]


@exercise(
    same_history(
        [
            (_ONE, oldest, _all_work(False, False)),
            (_ONE, oldest, _all_work(True, False, False)),
            (_ONE, oldest, _piling_up(120)),
        ],
        slips.OF_SIMULATE_QUEUES,
        generate=lambda rng, size: some_run(rng, size, arrivals=0.15),
    ),
    "Keep a list of backlogs beside the ages, and put that in the history. They start at 0.",
    "A scheduled request can be served only if its backlog is above 0. A service takes 1 off it.",
    'Last in each slot, add `slot_randoms[r]["job"]` to every backlog. Make new lists in each '
    "slot, or the history will change too.",
)
def simulate_queues(switch: Switch, policy: Answer, run_randoms: Sequence[Rolls]) -> History:
    """The list of backlogs as each slot begins."""
    age, backlog, history = [1] * len(switch.requests), [0] * len(switch.requests), []
    for slot_randoms in run_randoms:
        history.append(list(backlog))
        schedule = policy(switch, age, None)
        age = [old + 1 for old in age]
        for r in schedule:
            request = switch.requests[r]
            linked = all(slot_randoms[r][user] < switch.p[user - 1] for user in request)
            if backlog[r] and linked and slot_randoms[r]["swap"] < switch.q[len(request)]:
                age[r], backlog[r] = 1, backlog[r] - 1
        backlog = [
            jobs + int(randoms["job"]) for jobs, randoms in zip(backlog, slot_randoms, strict=True)
        ]
    return history


def _some_schedules(rng: Generator, size: int) -> tuple[list[list[int]], Floats, Ints]:
    count = 3 + size // 2
    every = [list(c) for n in (1, 2, 3) for c in combinations(range(count), n)]
    schedules = [
        rng.permutation(every[i]).tolist() for i in rng.permutation(len(every))[: 2 + size]
    ]
    return schedules, rng.uniform(0.1, 1, count).round(3), rng.integers(1, 20, count)


@exercise(
    matching(
        [
            ([[0], [1]], np.array([0.8, 0.4]), np.array([3, 5])),
            ([[2], [0, 1]], np.full(3, 0.5), np.array([3, 3, 5])),
            ([[0], [1]], np.array([0.8, 0.4]), np.array([0, 1])),
            ([[0, 1]], np.array([0.8, 0.4]), np.array([0, 0])),  # every run starts empty
        ],
        {
            "That schedule has the most jobs. Multiply each backlog by its s.": (
                lambda schedules, s, backlog: heaviest(schedules, np.ones(len(s)), backlog)
            ),
            "You divide by s. Multiply by it: a try is worth more if it is likely to work.": (
                lambda schedules, s, backlog: heaviest(schedules, 1 / s, backlog)
            ),
            "That schedule has the largest total s. Multiply each s by its backlog.": (
                lambda schedules, s, backlog: heaviest(schedules, s, np.ones(len(s)))
            ),
        },
        same=same_set,
        generate=_some_schedules,
    ),
    "The weights are `s * backlog`. Return a schedule itself, and not its place in the list.",
    "A schedule's total is `weight[schedule].sum()`. Use that as the `key` of `max`.",
)
def heaviest(schedules: Sequence[list[int]], s: Floats, backlog: Ints) -> list[int]:
    """The schedule with the greatest total of success probability times backlog."""
    weight = s * backlog
    return max(schedules, key=lambda schedule: weight[schedule].sum())


def _some_queues(rng: Generator, size: int) -> tuple[Ints, Floats, Floats, list[int]]:
    a, s = rng.uniform(0.05, 0.95, (2, size + 1)).round(2)
    chosen = rng.permutation(size + 1)[: 1 + size // 2].tolist()
    return rng.integers(0, 2 + size, size + 1), a, s, chosen


def _served(s: Floats, chosen: Sequence[int]) -> Floats:
    return s * np.isin(np.arange(len(s)), chosen)


def _serving_empty_queues(backlog: Ints, a: Floats, s: Floats, chosen: Sequence[int]) -> float:
    x = _served(s, chosen)
    return float(np.sum(backlog * (a - x) + (a + x) / 2 - a * x))


_TWO = np.array([0.56, 0.08]), np.array([0.8, 0.4])


@exercise(
    matching(
        [(np.array([10, 5]), *_TWO, [0]), (np.array([3, 0]), *_TWO, [1])]
        + [(np.array([0, 0]), *_TWO, [0]), (np.array([3, 10**6]), *_TWO, [0])],
        {
            "A scheduled request with an empty queue cannot be served, so its x is 0.": (
                _serving_empty_queues
            ),
            "That is only the first term. Add half the probability that each backlog changes.": (
                lambda backlog, a, s, chosen: np.sum(backlog * (a - _served(s, chosen)))
            ),
            "That is twice the drift. V is half the sum of the squares.": (
                lambda *args: 2 * queue_drift(*args)
            ),
        },
        generate=_some_queues,
    ),
    "Make the array x first. It is s for a chosen request that has a job, and 0 for any other.",
    "A backlog goes up with probability a * (1 - x), and down with probability x * (1 - a). The "
    "square of its change is 1 in both cases.",
)
def queue_drift(backlog: Ints, a: Floats, s: Floats, chosen: list[int]) -> float:
    """The expected change in V, half the sum of the squared backlogs."""
    x = np.zeros(len(s))
    x[chosen] = s[chosen] * (backlog[chosen] > 0)
    changes = a * (1 - x) + x * (1 - a)
    return np.sum(backlog * (a - x) + changes / 2)
