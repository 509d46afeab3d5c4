"""The levels of lesson 10's capstone, and the judge that finds which one a policy reaches."""

import inspect
from collections.abc import Iterator, Mapping
from contextvars import Context
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ...display.phrases import plus_minus
from ...model import Ages, Mask, State, Switch, first_state
from ...scenarios import trials
from ...scheduling.protocol import Policy, wants_state
from ..checking.exercises import Answer
from ..checking.schedules import policy_cases, schedule
from ..checking.showing import compared
from ..checking.verdicts import FallsShort
from .steady_age import Reading, readings

# Long-run average ages, to about 0.1%. They are stored so that no target moves with the luck.
PAPERS_BEST = {"paper, M = 5": 14.49, "paper, M = 20": 6.2, "uneven links": 24.59, "sparse": 10.1}
WHITTLE = {"paper, M = 5": 13.25, "paper, M = 20": 3.554, "uneven links": 17.71, "sparse": 7.41}

CLEAR = 3  # standard errors between a reading and its target, or else the run goes on
MOST_SLOTS = 19_200
PASS_LEVEL = 2


@dataclass(frozen=True)
class Level:
    """`targets` has the highest average age allowed on each switch."""

    title: str
    needs: str
    idea: str
    targets: Mapping[str, float]


def _above_whittle(papers: float, others: float) -> dict[str, float]:
    return {
        name: age * (1 + (papers if name.startswith("paper") else others))
        for name, age in WHITTLE.items()
    }


LEVELS = (
    Level(
        "beats the paper",
        "a lower average age than the best of SSR, SMW and MMA, on all four switches",
        "To get there, rank the requests by age, and fill the memory with any mix of sizes.",
        PAPERS_BEST,
    ),
    Level(
        "close to Whittle",
        "an average age within 2% of Whittle's on the paper's two switches, and within 5% on the "
        "other two",
        "To get there, try weighing each request's Whittle index against the registers it takes.",
        _above_whittle(0.02, 0.05),
    ),
    Level(
        "matches Whittle",
        "an average age within 1.5% of Whittle's on all four switches",
        "To get there, look for the set of requests with the largest total index that fits.",
        _above_whittle(0.015, 0.015),
    ),
)


class Trials:
    """A policy's run on each of the four switches. A run is lengthened only for a close call."""

    def __init__(self, policy: Policy, seed: int = 1) -> None:
        self.switches = trials()
        self._runs = {name: readings(one, policy, seed) for name, one in self.switches.items()}
        self.latest = {name: next(run) for name, run in self._runs.items()}

    def reached(self) -> tuple[int, str]:
        """The level, and the name of a switch on which the next is missed."""
        for number, level in enumerate(LEVELS):
            if name := self._missed(level):
                return number, name
        return len(LEVELS), ""

    def _missed(self, level: Level) -> str:
        while True:
            excess = {name: one.mean - level.targets[name] for name, one in self.latest.items()}
            close = [
                name
                for name, one in self.latest.items()
                if abs(excess[name]) < CLEAR * one.error and len(one.age) < MOST_SLOTS
            ]
            missed = [name for name in excess if excess[name] > 0 and name not in close]
            if missed or not close:
                return max(missed, key=lambda name: excess[name] / level.targets[name], default="")
            likeliest = max(close, key=lambda name: excess[name] / self.latest[name].error)
            # A close call is no fault of the policy, so this runs in a new context, where the
            # limit on a whole check's time does not apply. The limits on one call still do.
            self.latest[likeliest] = Context().run(next, self._runs[likeliest])


def level_reached(answer: Answer) -> str:
    """Words on the level that a policy reaches. It raises FallsShort below PASS_LEVEL."""

    with_state = wants_state(inspect.unwrap(answer))

    def guarded(switch: Switch, age: Ages, rng: Generator, state: State) -> Mask:
        return schedule(answer, switch, age, rng, **({"state": state} if with_state else {}))

    rng = np.random.default_rng(1)
    for switch, ages in policy_cases(rng):  # on these, a policy need only keep to the rules
        for age in ages:
            guarded(switch, age, rng, first_state(switch, age.shape)._replace(age=age.copy()))
    runs = Trials(guarded)
    number, name = runs.reached()
    reached = f"You have reached level {number} of {len(LEVELS)}"
    reached += f": {LEVELS[number - 1].title}." if number else ": your schedules are valid."
    if not name:
        return reached
    level = LEVELS[number]
    switch = runs.switches[name]
    reading = runs.latest[name]
    needs = f"Level {number + 1} needs {level.needs}."
    target = f'at most {level.targets[name]:.2f} on "{name}"'
    settled = reading.scheduled.any(axis=0).all()
    got = plus_minus(reading.mean, 2 * reading.error) if settled else f"{reading.mean:.0f} so far"
    if number >= PASS_LEVEL:
        return f"{reached}\n{needs}\nThat means {target}, where you have {got}.\n{level.idea}"
    shortfall = compared({"switch": switch}, f"an average age of {target}", got)
    facts = [f"{reached} Level {PASS_LEVEL} passes.", needs, shortfall, *_seen(switch, reading)]
    raise FallsShort("\n".join(facts), f"{level.idea}\nYour policy still goes on the scoreboard.")


def _seen(switch: Switch, reading: Reading) -> Iterator[str]:
    """What the run itself shows to be amiss."""
    if len(starved := np.flatnonzero(~reading.scheduled.any(axis=0))):
        yield (
            f"{switch.label(starved[0])} is starved: you did not schedule it once in the last "
            f"{len(reading.age):,} slots."
        )
    free = switch.memory - reading.scheduled @ switch.size
    room = ((switch.size <= free[:, None]) & ~reading.scheduled).any(axis=1).mean()
    if room >= 0.05:
        yield f"In {room:.0%} of the slots, another request would have fitted beside yours."
