"""Judging a policy by its average age, against a target on each of some switches.

The luck is fixed, so a policy gets the same verdict every time. A run starts short, and is
lengthened only for a close call.
"""

import inspect
from collections.abc import Iterator, Mapping
from contextvars import Context
from math import sqrt

import numpy as np
from numpy.random import Generator

from ...display.phrases import plus_minus
from ...model import Ages, Mask, State, Switch, first_state
from ...scheduling.protocol import Policy, wants_state
from .exercises import Answer
from .schedules import policy_cases, schedule
from .steady_age import BATCH, FEWEST_BATCHES, readings

CLEAR = 3  # standard errors between a reading and its target, or else the run goes on
MOST_SLOTS = 19_200


def valid_policy(answer: Answer) -> Policy:
    """The answer, held to the rules in every slot. It must first keep them on other switches."""
    with_state = wants_state(inspect.unwrap(answer))

    def guarded(switch: Switch, age: Ages, rng: Generator, state: State) -> Mask:
        return schedule(answer, switch, age, rng, **({"state": state} if with_state else {}))

    rng = np.random.default_rng(1)
    for switch, ages in policy_cases(rng):
        for age in ages:
            guarded(switch, age, rng, first_state(switch, age.shape)._replace(age=age.copy()))
    return guarded


class Runs:
    """A policy's run on each of some named switches.

    A short run can miss the long spells of failure on a weak link, and so understate its own error.
    So a first run's margin of error is taken to be at least `precision` times its mean.
    """

    def __init__(
        self, policy: Policy, switches: Mapping[str, Switch], seed: int = 1, precision: float = 0
    ) -> None:
        self.switches = switches
        self._precision = precision
        self._runs = {name: readings(one, policy, seed) for name, one in switches.items()}
        self.latest = {name: next(run) for name, run in self._runs.items()}

    def missed(self, targets: Mapping[str, float]) -> str:
        """The name of a switch on which the age is above its target, or "" if there is none."""
        while True:
            excess = {name: self.latest[name].mean - targets[name] for name in targets}
            close = [name for name in targets if self._is_close_call(name, targets[name])]
            missed = [name for name in targets if excess[name] > 0 and name not in close]
            if missed or not close:
                return max(missed, key=lambda name: excess[name] / targets[name], default="")
            likeliest = max(close, key=lambda name: excess[name] / self._error(name))
            # A close call is no fault of the policy, so this runs in a new context, where the
            # limit on a whole check's time does not apply. The limits on one call still do.
            self.latest[likeliest] = Context().run(next, self._runs[likeliest])

    def score(self, name: str) -> str:
        """The average age, with a margin of error unless a request is starved."""
        reading = self.latest[name]
        if reading.scheduled.any(axis=0).all():
            return plus_minus(reading.mean, 2 * self._error(name))
        return f"{reading.mean:.0f} so far"

    def faults(self, name: str) -> Iterator[str]:
        """What the run itself shows to be amiss."""
        switch = self.switches[name]
        scheduled = self.latest[name].scheduled
        if len(starved := np.flatnonzero(~scheduled.any(axis=0))):
            yield (
                f"{switch.label(starved[0])} is starved: you did not schedule it once in the last "
                f"{len(scheduled):,} slots."
            )
        free = switch.memory - scheduled @ switch.size
        room = ((switch.size <= free[:, None]) & ~scheduled).any(axis=1).mean()
        if room >= 0.05:
            yield f"In {room:.0%} of the slots, another request would have fitted beside yours."

    def _error(self, name: str) -> float:
        reading = self.latest[name]
        least = self._precision / 2 * reading.mean * sqrt(BATCH * FEWEST_BATCHES / len(reading.age))
        return max(reading.error, least)

    def _is_close_call(self, name: str, target: float) -> bool:
        reading = self.latest[name]
        is_close = abs(reading.mean - target) < CLEAR * self._error(name)
        return is_close and len(reading.age) < MOST_SLOTS
