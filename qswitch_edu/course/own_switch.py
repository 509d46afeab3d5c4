"""For the simulator that learners write in lesson 02, and extend in lessons 11 and 12.

Their code is plain Python, so its luck comes as lists and dicts. A request's *roll* has a random
number from 0 to 1 for each of its users, and one for "swap". With queues, "job" says whether a job
arrives. `luck[t][r]` is the roll of request r in slot t + 1.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.random import Generator

from ..model import Switch
from ..scheduling.protocol import name_of
from ..simulation import Simulation, Trace
from ..simulation.luck import luck_for
from .checking.exercises import Answer
from .checking.judges import Case, random_switch

Roll = dict[int | str, float]
Rolls = Sequence[Roll]
History = list[list[int]]


def luck(switch: Switch, slots: int, seed: int) -> list[Rolls]:
    """The very numbers that `record` compares with p and q, for this seed."""
    rng, (requests, users) = np.random.default_rng([0, seed]), switch.members.shape
    library, run = luck_for(switch, (requests,), (seed,)), list[Rolls]()
    for _ in range(slots):
        links, swaps = rng.random((requests, users)), rng.random((requests,))
        jobs = next(library).arrivals
        rolls = []
        for r, request in enumerate(switch.requests):
            roll: Roll = {user: float(links[r, user - 1]) for user in request}
            roll["swap"] = float(swaps[r])
            rolls.append(roll if jobs is None else roll | {"job": bool(jobs[r])})
        run.append(rolls)
    return run


def as_trace(simulate: Answer, switch: Switch, policy: Answer, slots: int, seed: int) -> Trace:
    """A learner's run, for the stepper: its schedules, and the ages or backlogs that it returns."""
    replay = Simulation(switch, seed)

    def noted(*args: Any) -> Any:
        replay.step(schedule := policy(*args))
        return schedule

    history = np.array(list(simulate(switch, noted, luck(switch, slots, seed))), dtype=np.int64)
    counted: dict[str, Any] = {"age" if switch.arrivals is None else "backlog": history}
    return replace(replay.trace(name_of(policy)), **counted)


def oldest(switch: Switch, age: Sequence[int], rng: None) -> list[int]:
    return [int(np.argmax(age))]


def in_order(switch: Switch, age: Sequence[int], rng: None) -> list[int]:
    """As many as fit, starting from a place that moves as the ages do. So it drops holders."""
    order = np.roll(np.arange(len(age)), sum(age) // (2 * len(age)))
    return order[switch.size[order].cumsum() <= switch.memory].tolist()


def nobody(switch: Switch, age: Sequence[int], rng: None) -> list[int]:
    return []


def short_luck(switch: Switch, slots: int, rng: Generator) -> list[Rolls]:
    """For a check. Each number ends in 5, so it is easy to read and never equals a p or a q."""

    def short(value: float) -> float:
        return value if isinstance(value, bool) else (int(100 * value) * 10 + 5) / 1000

    run = luck(switch, slots, int(rng.integers(10**6)))
    return [[{key: short(x) for key, x in roll.items()} for roll in rolls] for rolls in run]


def some_run(rng: Generator, size: int, **wider: Any) -> Case:
    switch = random_switch(rng, (size + 1) // 2).replace(**wider)
    return switch, [oldest, in_order][size % 2], short_luck(switch, 1 + 3 * size, rng)
