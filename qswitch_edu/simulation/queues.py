"""Measuring queues, and telling a stable one from one that grows. See docs/method.md."""

from collections.abc import Iterator
from itertools import chain
from math import ceil

import numpy as np

from ..display.phrases import counted
from ..model import Floats, Slot, Switch
from .diagnosis import Diagnosis
from .intervals import SETTLED, noise
from .measures import measure
from .tallies import Plan, Tally

WANDERED = 20  # a run must last this many times as long as a queue takes to cross its own spread
FEWEST_JOBS = 10  # expected for each queue, over all the runs
LONG_QUEUE = 30  # jobs


class QueueMeter(Tally):
    """A tally of the backlogs that also has their growth, and samples their spread."""

    def __init__(self, switch: Switch, plan: Plan) -> None:
        assert switch.arrivals is not None
        super().__init__(switch, plan, measure(switch))
        self.arrivals, requests = switch.arrivals, len(switch.requests)
        self.growth = np.zeros(requests)  # from a run's first slot to its last, on average
        self._moments = np.zeros((2, requests + 1))  # of each backlog, and of their total

    def watch(self, runs: slice, steps: Iterator[Slot]) -> Iterator[Slot]:
        first = next(steps)
        for slot in super().watch(runs, chain([first], steps)):
            yield slot
        self.growth += np.atleast_2d(slot.next_backlog - first.backlog).sum(axis=0) / self.plan.runs

    def stretch_ended(self, last: Slot) -> None:
        backlog = np.atleast_2d(last.next_backlog).astype(float)
        sample = np.column_stack([backlog, backlog.sum(axis=1)])
        self._moments += np.sum([sample, sample**2], axis=1) / self.sums.size

    def wandering_times(self) -> Floats:
        """For each queue, and last for their total: the slots it takes to cross its own spread.

        Random arrivals alone move a backlog by a variance of a (1 - a) in each slot. A queue on the
        edge of stability keeps spreading at that pace, so its time stays a fixed share of the run.
        """
        jitter = self.arrivals * (1 - self.arrivals)
        variance = np.maximum(self._moments[1] - self._moments[0] ** 2, 0).round(9)
        return variance / np.maximum(np.r_[jitter, jitter.sum()], 1e-12)

    def delays(self) -> Floats:
        """(R,): by Little's law. A queue with no arrivals has 0."""
        return self.per_request / np.maximum(self.arrivals, 1e-300)


def diagnose_queues(queues: QueueMeter, precision: float | None, remedy: str) -> Diagnosis:
    """Whether the backlog can be trusted. `remedy` is the option to raise."""
    plan, label, mean = queues.plan, queues.switch.label, queues.mean
    if (growing := _growing(queues)).size:
        r, others = growing[0], len(growing) - 1
        problem = (
            f"The queue of request {label(r)} keeps growing, by about "
            f"{1000 * queues.growth[r] / plan.slots:.2g} jobs in 1,000 slots"
            + (f", and {counted(others, 'other')} with it" if others else "")
            + ". Lower the arrivals, or use a policy that serves long queues."
        )
        return Diagnosis(np.inf, problem, final=True)
    wandering, delays = queues.wandering_times(), queues.delays()
    crossings = WANDERED * (1 + 2 / plan.runs)  # a few runs may understate the spread
    needed = np.maximum(crossings * wandering[:-1], SETTLED * delays)
    r, settling_time = (
        int(needed.argmax()),
        float(min(wandering.max() + delays.max(), plan.slots / 2)),
    )
    rarest = int(np.where(queues.arrivals > 0, queues.arrivals, np.inf).argmin())
    random = noise(queues.sums, queues.lengths, mean)
    # Starting empty leaves the backlog low, by a shortfall that dies away in a few such times.
    bias = mean * settling_time * np.exp(-plan.warmup / max(3 * settling_time, 1)) / plan.slots
    halfwidth, problem = max(random, 3 * mean / (plan.runs * plan.slots)) + bias, ""
    if max(needed[r], crossings * wandering[-1]) > plan.length or np.isinf(random):
        halfwidth = np.inf
        problem = (
            f"The queue of request {label(r)} had not settled after "
            f"{counted(plan.length, 'slot')}, and averages {queues.per_request[r]:.3g} jobs "
            f"so far. It may be unstable. Raise {remedy}, or lower the arrivals."
        )
    elif queues.arrivals[rarest] * plan.runs * plan.slots < FEWEST_JOBS:
        halfwidth = np.inf
        problem = f"Request {label(rarest)} got too few jobs to judge its queue. Raise {remedy}."
    elif bias > max(random / 2, 1e-3 * mean):
        problem = (
            f"A warm-up of {plan.warmup:,} slots is too short for the queues to fill, so the "
            f"backlog reads low. Give warmup={ceil(SETTLED * settling_time)} or more."
        )
    elif precision and halfwidth > precision * mean:
        problem = (
            f"The precision reached for the backlog is {halfwidth / mean:.2g}, not {precision:g}; "
            f"the slowest queue to measure is that of request {label(r)}. "
            f"Raise {remedy}, or ask for less."
        )
    return Diagnosis(halfwidth, problem, mean=mean, settling_time=settling_time)


def _growing(queues: QueueMeter) -> np.ndarray:
    """The queues that grew by more than a stable one could, the fastest first.

    A stable queue may start by filling steadily. That takes longer on a poor link, whose jobs must
    pile up before they outweigh the others.
    """
    plan, success = queues.plan, queues.switch.success
    by_chance = np.sqrt(2 * queues.arrivals * plan.slots) * (1 + 3 / np.sqrt(plan.runs))
    grew = queues.growth > np.maximum(by_chance, LONG_QUEUE * success.max() / success)
    return np.argsort(-queues.growth * grew, kind="stable")[: grew.sum()]
