"""Carrying out a plan of runs, and adding up what happens, in constant memory."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any, Protocol

import numpy as np

from ..model import Ages, Ints, Slot, State, SwapRule, Switch, first_state
from ..model.reuse import swap_rule
from ..scheduling.protocol import Policy, fresh_copy, is_vectorised, wants_state
from ..tuning import age_type, registers_used
from .loop import age_shape, run
from .luck import (
    Seed,
    Shape,
    counting_rule,
    luck_for,
    merged_luck,
    merged_rule,
    nothing_held,
    quick_luck,
)

STRETCHES = 16
CHUNK = 255  # slots that are added up at a time, so that a count of them fits in a byte
BATCH_CELLS = 2**22  # runs x requests x users held at once


@dataclass(frozen=True)
class Plan:
    runs: int
    warmup: int
    slots: int  # in each run, after its warm-up

    @property
    def length(self) -> int:
        return self.warmup + self.slots

    @property
    def total(self) -> int:
        return self.runs * self.length


class Meter(Protocol):
    def watch(self, runs: slice, steps: Iterator[Slot]) -> Iterator[Slot]:
        """Hand on the slots of these runs after their warm-up, and measure them on the way."""


class Tally:
    """What the runs added up to after their warm-up. Each run is cut into the same stretches."""

    def __init__(self, switch: Switch, plan: Plan) -> None:
        requests = len(switch.requests)
        self.switch, self.plan, self.lengths = switch, plan, stretches(plan.slots)
        self.sums = np.zeros((plan.runs, len(self.lengths)))  # of the mean age, over a stretch
        self.per_request = np.zeros(requests)  # each request's average age
        self.squares = np.zeros(requests)  # the mean over runs of the square of that average
        self.last_age = np.full(requests, plan.length)  # its least over the runs, in the last slot
        self.served = self.used = 0.0  # requests and registers, in all the slots

    @property
    def mean(self) -> float:
        return float(self.switch.average(self.per_request))

    def add(self, runs: slice, steps: Iterator[Slot], meters: Sequence[Meter]) -> None:
        """Follow these runs, which make up one batch, from their first slot to their last."""
        for _ in islice(steps, self.plan.warmup):
            pass
        for meter in meters:
            steps = meter.watch(runs, steps)
        total = np.zeros((runs.stop - runs.start, len(self.per_request)))
        for stretch, length in enumerate(self.lengths.tolist()):
            for done in range(0, length, CHUNK):
                ages, last_age = self._follow(islice(steps, min(CHUNK, length - done)))
                self.sums[runs, stretch] += self.switch.average(ages)
                total += ages
        averages = total / self.plan.slots
        self.per_request += averages.sum(axis=0) / self.plan.runs
        self.squares += (averages**2).sum(axis=0) / self.plan.runs
        self.last_age = np.minimum(self.last_age, np.atleast_2d(last_age).min(axis=0))

    def _follow(self, steps: Iterator[Slot]) -> tuple[Ages, Ages]:
        """Count what these slots serve and use. Return the sum of their ages, and the last ages."""
        first = next(steps)
        ages, tries = np.zeros_like(first.age), np.zeros(first.age.shape, dtype=np.uint8)
        for slot in chain([first], steps):
            ages += slot.age
            tries += slot.scheduled.view(np.uint8)
            self.served += np.count_nonzero(slot.served)
        self.used += float(registers_used(self.switch, tries).sum(dtype=np.float64))
        return ages, slot.age


def tally(
    switch: Switch,
    policy: Policy,
    plan: Plan,
    seed: Seed,
    reuse: bool,
    tick: Callable[[int], Any],
    meters: Sequence[Meter] = (),
) -> Tally:
    """Make the runs: in batches if the policy is vectorised, or else one after another.

    Each batch gets its own copy of the policy. `tick` hears how many slots each step has run.
    """

    def ticking(steps: Iterator[Slot], runs: int) -> Iterator[Slot]:
        for slot in steps:
            tick(runs)
            yield slot

    draw, rule = _quickest_luck(switch, policy, reuse)
    most = max(1, BATCH_CELLS // switch.members.size) if is_vectorised(policy) else 1
    done, dtype = Tally(switch, plan), age_type(policy, largest=plan.length * CHUNK)
    for first in range(0, plan.runs, most):
        runs, stream = min(most, plan.runs - first), (*seed, first)
        shape = age_shape(switch, policy, runs)
        luck = draw(switch, shape, stream)
        steps = run(
            switch, fresh_copy(policy), _start(switch, policy, shape, dtype), luck, rule, stream
        )
        done.add(slice(first, first + runs), ticking(steps, runs), meters)
    return done


def _quickest_luck(switch: Switch, policy: Policy, reuse: bool) -> tuple[Any, SwapRule]:
    """A way to draw the luck, and the swap rule that goes with it."""
    if not (reuse or wants_state(policy) or switch.lifetime > 1):  # single LLEs do not matter
        return merged_luck, merged_rule
    if reuse or switch.baseline is switch:
        return luck_for, swap_rule(switch, reuse)
    return quick_luck, counting_rule


def _start(switch: Switch, policy: Policy, shape: Shape, dtype: type) -> State:
    """The first state. `held` is as narrow as can be, unless the policy may do sums with it."""
    state = first_state(switch, shape, dtype)
    if switch.lifetime == 1:
        return state
    held_type = np.int64 if wants_state(policy) else np.min_scalar_type(switch.lifetime)
    return state._replace(held=nothing_held(switch, shape, held_type))


def stretches(slots: int) -> Ints:
    """Lengths that add up to `slots`, a little uneven so that no period divides them all."""
    k = np.arange(STRETCHES + 1)
    ends = (k + 0.3 * np.sin(k**2) * (k < STRETCHES)) / STRETCHES
    return np.diff(np.unique(np.rint(ends * slots))).astype(np.int64)
