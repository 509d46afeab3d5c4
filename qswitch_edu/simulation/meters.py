"""Measures that an estimate takes only when they are wanted: the tail of the age, and fidelity."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..model import Floats, Mask, Slot, Switch, read_only
from ..model.wider import ghz_fidelity
from .intervals import student_t
from .tails import Tails
from .tallies import Plan


class Ratios:
    """Ratios of totals, such as late slots / all slots. The runs' spread gives their intervals."""

    def __init__(self) -> None:
        self.runs = 0
        self.sums: Any = 0

    def add(self, top: Any, bottom: Any) -> None:
        """The totals of some more runs, with a row for each run."""
        x, y = np.broadcast_arrays(np.atleast_2d(top).astype(float), np.asarray(bottom, float))
        self.runs += len(x)
        self.sums += np.sum([x, y, x * x, x * y, y * y], axis=1)

    def result(self) -> tuple[Floats, Floats]:
        """Each ratio and its 95% half-width. Either is NaN if there is nothing to go by."""
        (x, y, xx, xy, yy), runs = self.sums, self.runs
        with np.errstate(divide="ignore", invalid="ignore"):
            ratio = x / y
            misfit = np.maximum(xx - 2 * ratio * xy + ratio**2 * yy, 0)  # sum of (x - ratio y)^2
            error = np.sqrt(misfit * runs / (runs - 1)) / y
        return read_only(ratio), read_only(error * (student_t(runs - 1) if runs > 1 else np.nan))


class TailMeter:
    def __init__(self, switch: Switch, plan: Plan, deadline: int | None) -> None:
        self.switch, self.plan, self.deadline = switch, plan, deadline
        self.peaks, self.late, self.all_late, self.users = (Ratios() for _ in range(4))

    def watch(self, runs: slice, steps: Iterator[Slot]) -> Iterator[Slot]:
        shape = 4, runs.stop - runs.start, len(self.switch.requests)
        ages, peaks, services, late = np.zeros(shape, dtype=np.int64)
        for slot in steps:
            ages += slot.age
            peaks += slot.age * slot.served
            services += slot.served
            late += slot.age > (self.deadline or 0)
            yield slot
        counts_for, slots = self.switch.weight[:, None] * self.switch.members, self.plan.slots
        self.users.add(ages @ counts_for, slots * counts_for.sum(axis=0))
        self.peaks.add(peaks, services)
        self.late.add(late, slots)
        self.all_late.add(self.switch.average(late)[:, None], slots)

    def result(self, ages: Floats, settled: Mask) -> Tails:
        """`ages` has each request's average age. A figure gets an interval only if `settled`."""

        def unless_unsettled(halfwidth: Any, known: Any) -> Any:
            return read_only(np.where(known, halfwidth, np.inf))

        (peak, peak_error), (by_user, user_error) = self.peaks.result(), self.users.result()
        user_error = unless_unsettled(user_error, ~(~settled @ self.switch.members))
        always = self.switch, peak, unless_unsettled(peak_error, settled), by_user, user_error
        if self.deadline is None:
            return Tails(*always)
        (late, error), (overall, overall_error) = self.late.result(), self.all_late.result()
        # A late spell never seen has a probability below 3 / slots, and lasts about an age.
        least = np.minimum(3 * ages / (self.plan.runs * self.plan.slots), 1)
        # Ages start from 1, so no request can be late in a run's first slots.
        blind = max(0, self.deadline - self.plan.warmup)
        missed = blind / max(1, self.plan.slots - blind)
        error = unless_unsettled(np.maximum(error, least) + missed * late, settled)
        overall_error = np.maximum(overall_error, self.switch.average(least)) + missed * overall
        overall_error = unless_unsettled(overall_error, settled.all())
        return Tails(*always, self.deadline, late, error, overall.item(), overall_error.item())


class FidelityMeter:
    def __init__(self, switch: Switch) -> None:
        self.switch, self.mean = switch, Ratios()

    def watch(self, runs: slice, steps: Iterator[Slot]) -> Iterator[Slot]:
        lost, services = np.zeros((2, count := runs.stop - runs.start))
        requests, users = self.switch.members.shape
        for slot in steps:
            served = np.flatnonzero(slot.served)
            services += np.bincount(served // requests, minlength=count)
            waited = slot.held.reshape(-1, users).T.take(served, axis=1)  # user by user
            # Only a request that had a qubit waiting has lost any fidelity.
            if len(faded := waited.max(axis=0).nonzero()[0]):
                waited, faded = waited.take(faded, axis=1).T, served[faded]
                loss = 1 - ghz_fidelity(waited, self.switch.coherence)
                lost += np.bincount(faded // requests, loss, count)
            yield slot
        self.mean.add((services - lost)[:, None], services[:, None])

    def result(self) -> tuple[float, float]:
        """The mean over all the requests that were served, and its half-width."""
        fidelity, halfwidth = self.mean.result()
        return fidelity.item(), halfwidth.item()
