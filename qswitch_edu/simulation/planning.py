"""Choosing how many slots to simulate.

A first plan is sized from the switch. If its result falls short, that result sizes a longer plan,
which starts afresh. docs/method.md gives the reasoning.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count
from math import ceil
from time import monotonic
from typing import NamedTuple

import numpy as np

from ..display.phrases import duration
from ..display.progress import progress
from ..model import Floats, Switch, check_switch
from ..model.values import finite_number, flag, whole_number
from ..scheduling.protocol import Policy, asker, is_vectorised, name_of
from .diagnosis import Diagnosis, diagnose, diagnose_tails
from .luck import fixed_seed
from .measures import age_measure
from .meters import FidelityMeter, TailMeter
from .queues import QueueMeter, diagnose_queues
from .rules import Links, Rules, Swap
from .tallies import Plan, Tally, Usage, carry_out

MAX_RUNS = 100_000
MAX_SLOTS = 10**10  # over all runs
SECONDS = 30  # the longest that an estimate takes, unless the caller gives slots or a budget
LONG = 10  # seconds; work that is expected to take longer says so before it starts


class OutOfTime(Exception):
    """The time limit came before the end of a plan."""

    def __init__(self, slots_run: int) -> None:
        self.slots_run = slots_run


class Measured(NamedTuple):
    """What a plan's runs added up to. A meter is None if it was not wanted."""

    ages: Tally
    usage: Usage
    tails: TailMeter | None
    fidelity: FidelityMeter | None
    queues: QueueMeter | None


@dataclass(frozen=True)
class Job:
    """One estimate to make, which can be sent to another process. None means free to choose."""

    switch: Switch
    policy: Policy
    name: str
    precision: float | None
    acceptable: float | None  # the precision that will do, once the budget is spent
    seed: int
    slots: int | None
    runs: int
    warmup: int | None
    budget: int
    rules: Rules
    timed: bool  # whether it stops after SECONDS
    tails: bool
    deadline: int | None

    @classmethod
    def checked(
        cls,
        switch: Switch,
        policy: Policy,
        precision: float | None,
        seed: int | None,
        slots: int | None = None,
        runs: int | None = None,
        warmup: int | None = None,
        budget: int | None = None,
        reuse: bool = False,
        tails: bool = False,
        deadline: int | None = None,
        links: Links | None = None,
        swap: Swap | None = None,
    ) -> "Job":
        asker(policy)  # refuses what is no policy
        rules = Rules.checked(check_switch(switch), links, swap, reuse)
        timed = budget is None and slots is None
        requests, batched = len(switch.requests), is_vectorised(policy) and rules.allow_batches
        acceptable = precision
        if precision is None and slots is None:  # a backlog is far noisier than an age
            precision, acceptable = (0.01, 0.01) if switch.arrivals is None else (0.03, 0.1)
        if precision is not None and not 0 < finite_number("precision", precision) < 1:
            raise ValueError(f"precision={precision} must be between 0 and 1. For 1%, give 0.01.")
        if runs is None:
            runs = int(np.clip(2**15 // requests, 16, 128)) if batched else 16
        if budget is None:
            budget = 4 * 10**9 // (requests + 50) if batched else 3 * 10**9 // (requests + 1000)
        runs, budget = whole_number("runs", runs), whole_number("budget", budget)
        slots = None if slots is None else whole_number("slots", slots)
        warmup = None if warmup is None else whole_number("warmup", warmup, least=0)
        if runs > MAX_RUNS or max(budget, runs * ((slots or 0) + (warmup or 0))) > MAX_SLOTS:
            raise ValueError(
                f"That is over the limit of {MAX_RUNS:,} runs and {MAX_SLOTS:,} slots in all. "
                "Lower runs, slots, warmup or budget."
            )
        deadline = None if deadline is None else whole_number("deadline", deadline)
        tails = flag("tails", tails) or deadline is not None
        lengths = slots, runs, warmup, budget
        aims = name_of(policy), precision, acceptable, fixed_seed(seed)
        return cls(switch, policy, *aims, *lengths, rules, timed, tails, deadline)

    def run(self) -> tuple[Measured, Diagnosis]:
        """Try longer and longer plans, until one is good enough or the budget is spent."""
        plan, left = self._first_plan(), self.budget
        end = monotonic() + SECONDS if self.timed else np.inf
        done: Measured | None = None
        for attempt in count():
            try:
                done = self._measure(plan, attempt, end)
            except OutOfTime as stop:
                return self._stopped(done or self._glimpse(plan, stop.slots_run))
            found, left = self._diagnose(done, self.precision), left - plan.total
            if not found.problem or found.final or self._hopeless():
                break
            plan = self._within(left, *self._next_lengths(plan, found))
            if plan.length < 1.2 * done.ages.plan.length:  # what is left would add little
                break
        assert done
        return done, self._diagnose(done, self.acceptable)

    def _glimpse(self, plan: Plan, slots_run: int) -> Measured:
        """A few slots, so that there is something to show when not even the first plan ended."""
        few = max(1, slots_run // 8)
        job = replace(self, runs=min(self.runs, few))
        return job._measure(job._within(few, plan.warmup, plan.slots), 0, np.inf)

    def _stopped(self, done: Measured) -> tuple[Measured, Diagnosis]:
        problem = (
            f"The time limit of {SECONDS} seconds stopped this estimate, so it depends on the "
            f"machine's speed. To lift the limit, give a budget, such as budget={self.budget:_}."
        )
        return done, self._diagnose(done, self.precision)._replace(problem=problem)

    def expected_seconds(self) -> float:
        """Roughly what the first plan takes. A slow policy takes longer, and shows a bar."""
        requests = len(self.switch.requests)
        a_slot = (requests + 50) * 2e-8 if is_vectorised(self.policy) else (requests + 1000) * 2e-8
        return min(self._first_plan().total * a_slot, SECONDS if self.timed else np.inf)

    def _diagnose(self, done: Measured, precision: float | None) -> Diagnosis:
        """With queues it is the backlog that must be measured well, and not the age."""
        remedy = "slots" if self.slots else f"budget well above {done.ages.plan.total:,}"
        if done.queues:
            found = diagnose_queues(done.queues, precision, remedy)
        else:
            found = diagnose(done.ages, precision, not is_vectorised(self.policy), remedy)
        if self.tails and not found.problem and (tails := diagnose_tails(done.ages, remedy)):
            return found._replace(problem=tails.problem, settling_time=tails.settling_time)
        return found

    def _measure(self, plan: Plan, attempt: int, end: float) -> Measured:
        """Raises `OutOfTime` once the clock passes `end`. The clock has no other say."""
        slots_run, switch = 0, self.switch

        def tick(runs: int) -> None:
            nonlocal slots_run
            slots_run += runs
            bar.update(runs)
            if monotonic() > end:
                raise OutOfTime(slots_run)

        done = Measured(
            ages=Tally(switch, plan, age_measure(switch)),
            usage=Usage(switch, plan),
            tails=TailMeter(switch, plan, self.deadline) if self.tails else None,
            fidelity=FidelityMeter(switch) if switch.fades else None,
            queues=None if switch.arrivals is None else QueueMeter(switch, plan),
        )
        warning = "" if attempt else notice([self])
        with progress(self.name, plan.total, "slot", warning) as bar:
            meters = [meter for meter in done if meter]
            carry_out(plan, switch, self.policy, (self.seed, attempt), self.rules, tick, meters)
        return done

    def _first_plan(self) -> Plan:
        """Sized by the worst age under an ideal random policy, which a sensible one is near."""
        switch, success = self.switch, _pace(self.switch)
        need, pull = np.sqrt(switch.size / success), np.sqrt(switch.weight)
        scale = max((need / pull).max() * (need * pull).sum() / switch.usable, 1 / success.min())
        if self._hopeless():
            scale = 100
        return self._within(self.budget, 5 * scale + 20, 10 * scale + 200)

    def _next_lengths(self, plan: Plan, found: Diagnosis) -> tuple[float, float]:
        """A warm-up, and the slots after it."""
        if np.isinf(found.halfwidth):
            return max(plan.warmup, 3 * found.settling_time), 3 * plan.slots
        short = found.halfwidth / (self.precision * found.mean) if self.precision else 1
        return max(plan.warmup, 8 * found.settling_time), plan.slots * np.clip(
            1.3 * short**2, 1.5, 50
        )

    def _within(self, budget: int, warmup: float, slots: float) -> Plan:
        """A plan near these lengths that respects both what the caller fixed and the budget."""
        room = max(budget, 0) / self.runs
        warmup = min(warmup, room / 2) if self.warmup is None else self.warmup
        return Plan(self.runs, int(warmup), self.slots or max(1, ceil(min(slots, room - warmup))))

    def _hopeless(self) -> bool:
        """Whether some request's age is beyond the budget even if it is tried in every slot."""
        return bool(self.runs / _pace(self.switch).min() > self.budget)


def _pace(switch: Switch) -> Floats:
    """(R,): roughly how often a request is served if it is tried in every slot."""
    if switch.lifetime == 1:
        return switch.success
    in_a_lifetime = np.where(switch.members, 1 - (1 - switch.p) ** switch.lifetime, 1).prod(axis=1)
    return switch.success * np.maximum(1, in_a_lifetime / switch.v / switch.lifetime)


def notice(jobs: Sequence[Job]) -> str:
    """What to say before long work, or "" if it should be short."""
    if (seconds := sum(job.expected_seconds() for job in jobs)) < LONG:
        return ""
    if all(job.timed for job in jobs):
        length = f"at most about {duration(SECONDS * len(jobs))}"
    else:
        length = f"roughly {duration(seconds)}"
    what = f" for {len(jobs)} estimates" if len(jobs) > 1 else ""
    return f"This will take a while: {length}{what}."
