"""Adding up what happens in an estimate's runs, in memory that does not grow with their length."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model import Floats, Ints, Slot, Switch
from ..model.wider import ghz_fidelity
from ..tuning import registers_used
from .intervals import Ratio
from .measures import age_measure, measure

STRETCHES = 16


@dataclass(frozen=True)
class Plan:
    runs: int
    warmup: int
    slots: int  # in each run, after its warm-up
    stretches: int = STRETCHES  # into which those slots are cut

    @property
    def length(self) -> int:
        return self.warmup + self.slots

    @property
    def total(self) -> int:
        return self.runs * self.length


class Totals:
    """What a plan's runs added up to, after their warm-up.

    It is told of one batch of runs at a time: of each slot, and of the end of each stretch.

    ratios        by name: "age" and "backlog" for each request, "fidelity", and the tails
    by_stretch    for "age" and "backlog", (runs, stretches): the sums of the requests' average
    lengths       of the stretches, which are the same in every run
    least_age     (R,): over the runs, in their last slot
    growth        (R,): of each backlog from a run's first slot to its last, on average
    spread        (2, R + 1): the mean and mean square of each backlog, and of their total
    """

    def __init__(self, switch: Switch, plan: Plan, *, tails: bool, deadline: int | None) -> None:
        self.switch = switch
        self.plan = plan
        self.tails = tails
        self.deadline = deadline
        self.lengths = stretches(plan.slots, plan.stretches)
        self.measures = {one.field: one for one in (age_measure(switch), measure(switch))}
        self.by_stretch = {name: np.zeros((plan.runs, len(self.lengths))) for name in self.measures}
        self.ratios: dict[str, Ratio] = defaultdict(Ratio)
        self.served = 0
        self.registers = 0
        self.least_age = np.full(len(switch.requests), plan.length)
        self.growth = np.zeros(len(switch.requests))
        self.spread = np.zeros((2, len(switch.requests) + 1))
        self._sums: dict[str, Any] = defaultdict(int)  # over this batch's slots so far

    def per_request(self, name: str) -> Floats:
        """(R,): the average "age" or "backlog"."""
        return self.ratios[name].value

    def mean(self, name: str) -> float:
        return float(self.measures[name].average(self.per_request(name)))

    def add(self, slot: Slot) -> None:
        self.served += int(np.count_nonzero(slot.served))
        sums = self._sums
        sums["registers"] += registers_used(self.switch, slot.scheduled).astype(float)
        sums["age"] += slot.age
        if slot.backlog is not None:
            sums.setdefault("first backlog", slot.backlog)
            sums["backlog"] += slot.backlog
        if self.tails or self.switch.fades:
            sums["services"] += slot.served
        if self.tails:
            sums["peak age"] += slot.age * slot.served
            sums["late"] += slot.age > (self.deadline or 0)
        if self.switch.fades:
            sums["lost fidelity"] += _lost_fidelity(self.switch, slot)

    def end_stretch(self, runs: slice, stretch: int, last: Slot) -> None:
        for name, sums in self.by_stretch.items():
            so_far = self.measures[name].average(self._sums[name])
            sums[runs, stretch] = so_far - sums[runs].sum(axis=1)
        if last.backlog is not None:
            backlog = np.atleast_2d(last.next_backlog).astype(float)
            sample = np.column_stack([backlog, backlog.sum(axis=1)])
            self.spread += np.sum([sample, sample**2], axis=1) / self.by_stretch["backlog"].size

    def end_batch(self, last: Slot) -> None:
        sums = {name: np.atleast_2d(total) for name, total in self._sums.items()}
        self._sums.clear()
        slots = self.plan.slots
        self.registers += int(sums["registers"].sum())
        self.ratios["age"].add(sums["age"], slots)
        self.least_age = np.minimum(self.least_age, np.atleast_2d(last.age).min(axis=0))
        if last.backlog is not None:
            self.ratios["backlog"].add(sums["backlog"], slots)
            self.growth += (last.next_backlog - sums["first backlog"]).sum(axis=0) / self.plan.runs
        if self.tails:
            counts_for = self.switch.weight[:, None] * self.switch.members
            self.ratios["by user"].add(sums["age"] @ counts_for, slots * counts_for.sum(axis=0))
            self.ratios["peak age"].add(sums["peak age"], sums["services"])
            self.ratios["late"].add(sums["late"], slots)
            self.ratios["late overall"].add(self.switch.average(sums["late"]), slots)
        if self.switch.fades:
            services = sums["services"].sum(axis=1)
            self.ratios["fidelity"].add(services - sums["lost fidelity"][0], services)


def _lost_fidelity(switch: Switch, slot: Slot) -> Floats:
    """For each run. Only a served request that had a qubit waiting has lost any."""
    requests, users = switch.members.shape
    served = np.flatnonzero(slot.served)
    waited = slot.held.reshape(-1, users).T.take(served, axis=1)  # user by user
    faded = waited.max(axis=0).nonzero()[0]
    loss = 1 - ghz_fidelity(waited.take(faded, axis=1).T, switch.coherence)
    return np.bincount(served[faded] // requests, loss, slot.served.size // requests).astype(float)


def stretches(slots: int, count: int) -> Ints:
    """Lengths that add up to `slots`, a little uneven so that no period divides them all."""
    k = np.arange(count + 1)
    ends = (k + 0.3 * np.sin(k**2) * (k < count)) / count
    return np.diff(np.unique(np.rint(ends * slots))).astype(np.int64)
