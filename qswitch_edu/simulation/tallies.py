"""Carrying out a plan of runs, and adding up what happens, in constant memory."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, Protocol

import numpy as np

from ..model import Ints, Slot, Switch
from ..scheduling.protocol import Policy, fresh_copy, is_vectorised, wants_state
from ..tuning import registers_used
from .loop import age_shape, run
from .luck import Seed, quickest_start
from .measures import Measure
from .rules import Rules

STRETCHES = 16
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
    """What the ages, or the backlogs, added up to. Each run is cut into the same stretches."""

    def __init__(self, switch: Switch, plan: Plan, measure: Measure) -> None:
        self.switch, self.plan, self.measure = switch, plan, measure
        self.lengths, requests = stretches(plan.slots), len(switch.requests)
        self.sums = np.zeros((plan.runs, len(self.lengths)))  # of the average, over a stretch
        self.per_request = np.zeros(requests)  # each request's average
        self.squares = np.zeros(requests)  # the mean over runs of the square of that average
        self.least_at_end = np.full(requests, plan.length)  # over the runs, in the last slot

    @property
    def mean(self) -> float:
        return float(self.measure.average(self.per_request))

    def watch(self, runs: slice, steps: Iterator[Slot]) -> Iterator[Slot]:
        shape, field = (runs.stop - runs.start, len(self.per_request)), self.measure.field
        total = np.zeros(shape)
        for stretch, length in enumerate(self.lengths.tolist()):
            summed = np.zeros(shape, dtype=np.int64)
            for slot in islice(steps, length):
                summed += getattr(slot, field)
                yield slot
            self.sums[runs, stretch] = self.measure.average(summed)
            total += summed
            self.stretch_ended(slot)
        averages = total / self.plan.slots
        self.per_request += averages.sum(axis=0) / self.plan.runs
        self.squares += (averages**2).sum(axis=0) / self.plan.runs
        last = getattr(slot, field).reshape(shape)
        self.least_at_end = np.minimum(self.least_at_end, last.min(axis=0))
        yield from steps  # none is left, but the meters before this one must hear that

    def stretch_ended(self, last: Slot) -> None:
        """A subclass may take a sample here."""


class Usage:
    """The requests served in a slot, and the share of the registers in use."""

    def __init__(self, switch: Switch, plan: Plan) -> None:
        self.switch, self.slots = switch, plan.runs * plan.slots
        self.throughput = self.utilisation = 0.0

    def watch(self, runs: slice, steps: Iterator[Slot]) -> Iterator[Slot]:
        served, used = 0, np.zeros(runs.stop - runs.start)
        for slot in steps:
            served += int(np.count_nonzero(slot.served))
            used += registers_used(self.switch, slot.scheduled)
            yield slot
        self.throughput += served / self.slots
        self.utilisation += float(used.sum()) / self.slots / self.switch.memory


def carry_out(
    plan: Plan,
    switch: Switch,
    policy: Policy,
    seed: Seed,
    rules: Rules,
    tick: Callable[[int], Any],
    meters: Sequence[Meter],
    alike: Sequence[Policy] = (),
) -> None:
    """Make the runs: in batches if the policy is vectorised, or else one after another.

    Each batch gets its own copy of the policy. `tick` hears how many slots each step has run.
    The policies in `alike` would meet the same luck under this plan.
    """
    batched = rules.allow_batches and all(map(is_vectorised, [policy, *alike]))
    looks = any(map(wants_state, [policy, *alike]))
    most = max(1, BATCH_CELLS // switch.members.size) if batched else 1
    for first in range(0, plan.runs, most):
        runs, stream = min(most, plan.runs - first), (*seed, first)
        start = quickest_start(switch, age_shape(switch, policy, runs), stream, rules, looks)
        steps: Iterator[Slot] = islice(run(switch, fresh_copy(policy), *start, stream), plan.length)
        for _ in islice(steps, plan.warmup):
            tick(runs)
        for meter in meters:
            steps = meter.watch(slice(first, first + runs), steps)
        for _ in steps:
            tick(runs)


def stretches(slots: int) -> Ints:
    """Lengths that add up to `slots`, a little uneven so that no period divides them all."""
    k = np.arange(STRETCHES + 1)
    ends = (k + 0.3 * np.sin(k**2) * (k < STRETCHES)) / STRETCHES
    return np.diff(np.unique(np.rint(ends * slots))).astype(np.int64)
