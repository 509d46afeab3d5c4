"""For the simulator that learners write in lesson 02, and extend in lessons 11 and 12.

Their code is plain Python, so its luck comes as lists and dicts. A request's *roll* has a random
number from 0 to 1 for each of its users, and one for "swap". With queues, "job" says whether a job
arrives. `luck[t][r]` is the roll of request r in slot t + 1.
"""

from collections import defaultdict, deque
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np

from ..model import Switch
from ..scheduling.protocol import name_of
from ..simulation import Simulation, Trace
from ..simulation.luck import full_luck
from .checking.exercises import Answer

Roll = dict[int | str, float]
Rolls = Sequence[Roll]
History = list[list[int]]


def draw_randoms(switch: Switch, slots: int, seed: int) -> list[Rolls]:
    """The very numbers that `record` compares with p and q, for this seed."""
    rng, (requests, users) = np.random.default_rng([0, seed]), switch.members.shape
    library, run = full_luck(switch, (requests,), (seed,)), list[Rolls]()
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
    """A learner's run, for the stepper: its schedules, and the ages or backlogs that it returns.

    A simulator may ask the policy any number of times in a slot. So an answer is filed under the
    ages that it was given for, and a slot takes the answer to its own ages.
    """
    answers = defaultdict[tuple[int, ...], deque[Any]](deque)

    def noted(switch: Switch, age: Sequence[int], rng: None) -> Any:
        schedule = policy(switch, age, rng)
        answers[tuple(age)].append(copy(schedule))
        return schedule

    history = np.array(
        list(simulate(switch, noted, draw_randoms(switch, slots, seed))), dtype=np.int64
    )
    replay = Simulation(switch, seed)
    for _ in range(slots):
        age = replay.state.age.tolist()
        filed = answers[tuple(age)]
        replay.step(filed.popleft() if filed else policy(switch, age, None))
    theirs: dict[str, Any] = {measure_of(switch): history}
    return replace(replay.trace(name_of(policy)), **theirs)


def measure_of(switch: Switch) -> str:
    return "age" if switch.arrivals is None else "backlog"


def oldest(switch: Switch, age: Sequence[int], rng: None) -> list[int]:
    return [int(np.argmax(age))]
