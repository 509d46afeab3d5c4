"""Choosing how many slots to simulate, and simulating them.

A first plan is sized from the switch and its links. If its result falls short, that result sizes a
longer plan, which starts afresh. docs/method.md gives the reasoning.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from itertools import count, islice
from math import ceil
from typing import Any

import numpy as np

from ..display.phrases import duration
from ..display.progress import progress
from ..model import Floats, Switch, check_switch
from ..model.values import finite_number, flag, whole_number
from ..scheduling.protocol import AdaptedPolicy
from .diagnosis import (
    SWINGS,
    Diagnosis,
    diagnose_ages,
    diagnose_links,
    diagnose_queues,
    diagnose_tails,
)
from .links import Links, swing_time
from .loop import age_shape, run
from .luck import fixed_seed, quickest_start
from .rules import Rules, Swap
from .totals import Plan, Totals

MAX_RUNS = 100_000
MAX_SLOTS = 10**10  # over all runs
BATCH_CELLS = 2**22  # runs x requests x users held at once
LONG = 10  # seconds; work that is expected to take longer says so before it starts


@dataclass(kw_only=True)
class Options:
    """The options of `estimate`, which describes them. None leaves one free to choose."""

    precision: float | None = None
    seed: Any = None
    slots: int | None = None
    runs: int | None = None
    warmup: int | None = None
    budget: int | None = None
    reuse: bool = False
    tails: bool = False
    deadline: int | None = None
    links: Links | None = None
    swap: Swap | None = None

    def __post_init__(self) -> None:
        check_precision(self.precision)
        for name, least in {"slots": 1, "runs": 1, "warmup": 0, "budget": 1, "deadline": 1}.items():
            if (given := getattr(self, name)) is not None:
                setattr(self, name, whole_number(name, given, least))
        self.seed = fixed_seed(self.seed)
        self.tails = flag("tails", self.tails) or self.deadline is not None

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> "Options":
        """From the `locals()` of a public function that has every option as a parameter."""
        return cls(**{field.name: arguments[field.name] for field in fields(cls)})


def check_precision(precision: float | None) -> None:
    if precision is not None and not 0 < finite_number("precision", precision) < 1:
        raise ValueError(f"precision={precision} must be between 0 and 1. For 1%, give 0.01.")


class Job:
    """One estimate to make, which can be sent to another process.

    `swing` is the links' swing time, if another job on this switch has already found it.
    """

    def __init__(
        self, switch: Switch, policy: AdaptedPolicy, options: Options, swing: float | None = None
    ) -> None:
        self.switch = check_switch(switch)
        self.policy = policy
        self.options = options
        self.rules = Rules.checked(
            switch, links=options.links, swap=options.swap, reuse=options.reuse
        )
        self.batched = policy.vectorised and self.rules.allow_batches
        self.takes_state = policy.takes_state
        self.precision = self.acceptable = options.precision  # the aim, and what will do
        if options.precision is None and options.slots is None:
            queues = switch.arrivals is not None  # a backlog is far noisier than an age
            self.precision = 0.03 if queues else 0.01
            self.acceptable = 0.1 if queues else 0.01
        # Python is called in each slot of each run for a plain policy, and for `links`.
        overhead = 400 if options.links else 50
        if not self.batched:
            overhead = 1300
        self.slot_cost = len(switch.requests) + overhead  # in units of about 20 nanoseconds
        most_runs = 128 if self.batched and not options.links else 16
        self.runs = options.runs or int(np.clip(2**15 // len(switch.requests), 16, most_runs))
        self.budget = options.budget or 4 * 10**9 // self.slot_cost
        asked = self.runs * ((options.slots or 0) + (options.warmup or 0))
        if self.runs > MAX_RUNS or max(self.budget, asked) > MAX_SLOTS:
            raise ValueError(
                f"That is over the limit of {MAX_RUNS:,} runs and {MAX_SLOTS:,} slots in all. "
                "Lower runs, slots, warmup or budget."
            )
        self.swing = swing_time(options.links, switch, options.seed) if swing is None else swing

    def run(self) -> tuple[Totals, Diagnosis]:
        """Try longer and longer plans, until one is good enough or the budget is spent."""
        plan = self.first_plan()
        left = self.budget
        for attempt in count():
            totals = self.simulate(plan, attempt)
            found = self._diagnose(totals, self.precision)
            left -= plan.total
            if not found.problem or found.final or self._beyond_budget():
                break
            plan = self._within(left, *self._next_lengths(plan, found))
            if plan.length < 1.2 * totals.plan.length:  # what is left would add little
                break
        return totals, self._diagnose(totals, self.acceptable)

    def simulate(self, plan: Plan, attempt: int) -> Totals:
        """Make the runs, in batches or else one by one. Each attempt has luck of its own."""
        switch = self.switch
        totals = Totals(switch, plan, tails=self.options.tails, deadline=self.options.deadline)
        batch = max(1, BATCH_CELLS // switch.members.size) if self.batched else 1
        warning = "" if attempt else notice([self])
        with progress(self.policy.name, plan.total, "slot", warning) as bar:
            for first in range(0, plan.runs, batch):
                runs = min(batch, plan.runs - first)
                seed = (self.options.seed, attempt, first)
                shape = age_shape(switch, self.policy, runs)
                state, luck, rule = quickest_start(
                    switch, shape, seed, self.rules, self.takes_state
                )
                steps = run(switch, self.policy.for_new_runs(), state, luck, rule, seed)
                for _ in islice(steps, plan.warmup):
                    bar.update(runs)
                for stretch, length in enumerate(totals.lengths.tolist()):
                    for slot in islice(steps, length):
                        totals.add(slot)
                        bar.update(runs)
                    totals.end_stretch(slice(first, first + runs), stretch, slot)
                totals.end_batch(slot)
        return totals

    def first_plan(self) -> Plan:
        """Sized by the worst age under an ideal random policy, which a sensible one is near."""
        if self._beyond_budget():  # a short run will do to show that
            return self._within(self.budget, warmup=520, slots=1200)
        # That policy gives a request a share of the memory in proportion to need × pull.
        pace = _pace(self.switch)
        need = np.sqrt(self.switch.size / pace)
        pull = np.sqrt(self.switch.weight)
        age = max((need / pull).max() * (need * pull).sum() / self.switch.usable, 1 / pace.min())
        warmup = max(5 * age + 20, self.swing)
        return self._within(self.budget, warmup, max(10 * age + 200, SWINGS * self.swing))

    def _diagnose(self, totals: Totals, precision: float | None) -> Diagnosis:
        """With queues it is the backlog that must be measured well, and not the age."""
        if too_short := diagnose_links(totals, self.swing):
            return too_short
        spent = max(self.budget, totals.plan.total)
        remedy = "slots" if self.options.slots else f"budget well above {spent:,}"
        if self.switch.arrivals is None:
            found = diagnose_ages(totals, precision, not self.batched, remedy)
        else:
            found = diagnose_queues(totals, precision, self.swing, remedy)
        if totals.tails and not found.problem and (tails := diagnose_tails(totals, remedy)):
            return found._replace(problem=tails.problem, settling_time=tails.settling_time)
        return found

    def _next_lengths(self, plan: Plan, found: Diagnosis) -> tuple[float, float]:
        """A warm-up, and the slots after it."""
        if np.isinf(found.halfwidth):
            return max(plan.warmup, 3 * found.settling_time), 3 * plan.slots
        too_wide = found.halfwidth / (self.precision * found.mean) if self.precision else 1
        return max(plan.warmup, 8 * found.settling_time), plan.slots * lengthening(too_wide)

    def _within(self, budget: int, warmup: float, slots: float) -> Plan:
        """A plan near these lengths that respects both what the caller fixed and the budget."""
        room = max(budget, 0) / self.runs
        warmup = min(warmup, room / 2) if self.options.warmup is None else self.options.warmup
        slots = self.options.slots or max(1, ceil(min(slots, room - warmup)))
        return Plan(self.runs, int(warmup), slots)

    def _beyond_budget(self) -> bool:
        """Whether no run could outlast the links' swings, or the wait of a request always tried."""
        swings = self.swing if self.options.slots else (1 + SWINGS) * self.swing
        return bool(self.runs * max(1 / _pace(self.switch).min(), swings) > self.budget)


def lengthening(too_wide: float) -> float:
    """How many times longer to make runs whose interval was this many times too wide."""
    return float(np.clip(1.3 * too_wide**2, 1.5, 50))


def _pace(switch: Switch) -> Floats:
    """(R,): roughly how often a request is served if it is tried in every slot."""
    if switch.lifetime == 1:
        return switch.success
    in_a_lifetime = np.where(switch.members, 1 - (1 - switch.p) ** switch.lifetime, 1).prod(axis=1)
    return switch.success * np.maximum(1, in_a_lifetime / switch.v / switch.lifetime)


def notice(jobs: Sequence[Job]) -> str:
    """What to say before long work, or "" if the first plans should be short."""
    seconds = sum(job.first_plan().total * job.slot_cost * 2e-8 for job in jobs)
    what = f" for {len(jobs)} estimates" if len(jobs) > 1 else ""
    return f"This will take a while: roughly {duration(seconds)}{what}." if seconds >= LONG else ""
