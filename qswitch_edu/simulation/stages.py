"""Stein's two-stage rule: pilots fix the length and the half-width of the runs that are reported.

Stopping at the first interval that looks narrow enough would favour runs with a low spread, and
such intervals miss too often. docs/method.md gives the reasoning.
"""

from math import ceil, hypot, inf, sqrt
from typing import NamedTuple

from .diagnosis import Diagnosis
from .intervals import student_t
from .totals import STRETCHES, Plan

# The least lengths of the final runs, in settling times. They are more than any diagnosis asks.
FINAL_WARMUP = 4
FINAL_LENGTH = 11  # with the warm-up
FINAL_SLOTS = 3  # after it, however long it is
MOST_ALLOWANCE = 1 / 3  # a pilot whose variance needs more added than this is too short
CLEARANCE = 3  # half-widths by which a pilot's mean must differ from zero
MEAN_MARGIN = 1.5  # half-widths: the final mean is seldom further below a pilot's


class Pilot(NamedTuple):
    """Runs that passed their diagnoses, and what they say of longer ones."""

    plan: Plan
    found: Diagnosis

    @property
    def least_mean(self) -> float:
        """What the precision is judged against, so that it holds for the final mean too."""
        return abs(self.found.mean) - MEAN_MARGIN * self.found.halfwidth

    @property
    def lumpiness(self) -> float:
        """The share to add to the variance, which is less certain than Student's t allows for.

        Kurtosis adds kurtosis / runs to its squared relative error. To first order, that raises
        the square of a 95% quantile by 1.2 times as much.
        """
        return 1.2 * self.found.shortness.lumps / self.plan.slots / self.plan.runs

    @property
    def allowance(self) -> float:
        """All that is added to the variance, for much longer runs."""
        return self.lumpiness + self.found.shortness.memory / self.plan.slots

    @property
    def spread(self) -> float:
        return (self.found.halfwidth - self.found.bias) * sqrt(1 + self.lumpiness)

    def halfwidth_at(self, slots: int) -> float:
        memory = self.found.shortness.memory
        shrink = (self.plan.slots + memory) / (slots + memory)
        return self.spread * sqrt(shrink) + self.found.bias * shrink

    def slots_for(self, precision: float) -> float:
        """The inverse of `halfwidth_at`, with one slot more for rounding."""
        if self.found.halfwidth == 0:
            return self.plan.slots
        halfwidth = precision * self.least_mean
        root = hypot(self.spread, 2 * sqrt(self.found.bias * halfwidth))
        too_wide = (self.spread + root) / (2 * halfwidth)
        memory = self.found.shortness.memory
        return (self.plan.slots + memory) * too_wide * too_wide - memory + 1


class Stages:
    """The plans of one result, in turn. Simulate `plan`, and `advance` until it `is_last`.

    The caller may have fixed the `warmup`. With no `precision` to reach, there is no pilot.
    """

    def __init__(
        self, first: Plan, precision: float | None, budget: int, warmup: int | None
    ) -> None:
        self.plan = first
        self.is_last = precision is None
        self._precision = precision or 0
        self._left = budget
        self._warmup = warmup
        self._pilot: Pilot | None = None  # the one that fixed the last plan
        if not self.is_last:
            self._try_pilot(first.warmup, first.slots)

    def advance(self, found: Diagnosis) -> None:
        """Choose the next plan from what a pilot found."""
        plan = self.plan
        self._left -= plan.total
        if found.problem:
            settling_times = 3 if found.halfwidth == inf else 8
            warmup_will_mend = found.halfwidth < inf and self._warmup is None
            slots = (1.5 if warmup_will_mend else 3) * plan.slots
            self._try_pilot(max(plan.warmup, settling_times * found.settling_time), slots)
            return
        pilot = Pilot(plan, found)
        warmup = max(plan.warmup, FINAL_WARMUP * found.settling_time)
        if pilot.allowance > MOST_ALLOWANCE:
            self._try_pilot(warmup, 2 * plan.slots * pilot.allowance / MOST_ALLOWANCE)
        elif abs(found.mean) < CLEARANCE * found.halfwidth:
            self._try_pilot(warmup, 4 * plan.slots)
        else:
            slots = max(pilot.slots_for(self._precision), self._fewest_slots(pilot, warmup))
            self.plan = self._within_budget(warmup, slots)
            self.is_last = True
            self._pilot = pilot

    def report(self, found: Diagnosis) -> tuple[float, float]:
        """The half-width of the last runs, and the precision that it amounts to.

        They keep their own half-width if there was no pilot, or if their spread shows that the
        pilot missed something.
        """
        halfwidth = found.halfwidth
        mean = abs(found.mean)
        if self._pilot:
            promised = self._pilot.halfwidth_at(self.plan.slots)
            samples = self.plan.runs if self.plan.runs > 1 else STRETCHES
            by_chance = student_t(samples - 1, tail=0.0025)  # about 3, and more with few runs
            if halfwidth <= by_chance * promised:
                halfwidth = promised
            mean = self._pilot.least_mean
        if mean == 0:
            return halfwidth, inf if halfwidth else 0
        return halfwidth, halfwidth / mean

    def _fewest_slots(self, pilot: Pilot, warmup: float) -> float:
        """Enough that the final runs will not fail a diagnosis that the pilot only just passed."""
        found = pilot.found
        slots = pilot.plan.slots
        if self._warmup is not None:
            warmup = self._warmup
            if found.bias > found.halfwidth / 5:  # only longer runs can make up for the warm-up
                slots *= 4
        settling = found.settling_time
        return max(slots, FINAL_SLOTS * settling, FINAL_LENGTH * settling - warmup)

    def _try_pilot(self, warmup: float, slots: float) -> None:
        """If it would leave too little for runs as long as itself, spend the rest in one go."""
        self.plan = self._within_budget(warmup, slots)
        if 2 * self.plan.total > self._left:
            self.plan = self._within_budget(max(warmup, self._left / self.plan.runs / 5), inf)
            self.is_last = True

    def _within_budget(self, warmup: float, slots: float) -> Plan:
        return within(self._left, self.plan.runs, warmup, slots, fixed_warmup=self._warmup)


def within(budget: int, runs: int, warmup: float, slots: float, fixed_warmup: int | None) -> Plan:
    """A plan near these lengths that respects the budget, and a warm-up that the caller fixed."""
    room = max(budget, 0) // runs
    warmup = int(min(warmup, room / 2)) if fixed_warmup is None else fixed_warmup
    return Plan(runs, warmup, max(1, ceil(min(slots, room - warmup))))
