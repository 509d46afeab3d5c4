"""Choosing how many slots to simulate, and simulating them.

A first plan is sized from the switch, its links and how long the policy goes on changing. The later
ones come from stages.py, and each starts afresh. docs/method.md gives the reasoning.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from itertools import count, islice
from typing import Any

import numpy as np

from ..display.phrases import duration
from ..display.progress_bar import progress
from ..model import Floats, Switch, check_switch
from ..model.values import finite_number, flag, whole_number
from ..scheduling.protocol import AdaptedPolicy, is_built_in
from ..scheduling.run_by_run import batched_if_stateless
from .changes import WELL_PAST, diagnose_change, last_change, watching_plan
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
from .pausing import Work
from .rules import Rules, Swap
from .stages import Stages, within
from .totals import Plan, Totals

MAX_RUNS = 100_000
MAX_SLOTS = 10**10  # over all runs
BATCH_CELLS = 2**22  # runs x requests x users held at once
LONG = 10  # seconds; work that is expected to take longer says so before it starts
WATCHING = 2**19  # the number of the attempt that looks for a change, far past any other

Result = tuple[Totals, Diagnosis]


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
        # Links and swap rules may keep something that a plain policy reads.
        in_turn = options.links or options.swap or options.runs == 1
        self.policy = policy if in_turn else batched_if_stateless(policy)
        self.options = options
        self.rules = Rules.checked(
            switch, links=options.links, swap=options.swap, reuse=options.reuse
        )
        self.batched = self.policy.vectorised and self.rules.allow_batches
        self.takes_state = policy.takes_state
        self.precision = self.acceptable = options.precision  # the aim, and what will do
        if options.precision is None and options.slots is None:
            queues = switch.arrivals is not None  # a backlog is far noisier than an age
            self.precision = 0.03 if queues else 0.01
            self.acceptable = 0.1 if queues else 0.01
        # Python is called in each slot of each run for a plain policy, and for `links`.
        plain = not policy.vectorised or not self.batched
        overhead = 400 if options.links else 50
        if plain:
            overhead = 1300
        self.slot_cost = len(switch.requests) + overhead  # in units of about 20 nanoseconds
        most_runs = 16 if plain or options.links else 128
        self.runs = options.runs or int(np.clip(2**15 // len(switch.requests), 16, most_runs))
        self.budget = options.budget or 4 * 10**9 // self.slot_cost
        asked = self.runs * ((options.slots or 0) + (options.warmup or 0))
        if self.runs > MAX_RUNS or max(self.budget, asked) > MAX_SLOTS:
            raise ValueError(
                f"That is over the limit of {MAX_RUNS:,} runs and {MAX_SLOTS:,} slots in all. "
                "Lower runs, slots, warmup or budget."
            )
        self.swing = swing_time(options.links, switch, options.seed) if swing is None else swing

    def run(self) -> Result:
        """This calls `add_runs` itself, so that a policy's error has a short traceback."""
        warning = notice([self])
        results: list[Result] = []
        for totals, attempt in self._attempts(results):
            with progress(self.policy.name, totals.plan.total, "slot", warning) as bar:
                for slots in self.add_runs(totals, attempt):
                    bar.update(slots)
            warning = ""
        return results[0]

    def running(self) -> Work[Result]:
        """`run`, as work that can be paused, and with no progress bar."""
        results: list[Result] = []
        for totals, attempt in self._attempts(results):
            yield from self.add_runs(totals, attempt)
        return results[0]

    def _attempts(self, results: list[Result]) -> Iterator[tuple[Totals, int]]:
        """Watch the policy for a change, make pilots, and then make the runs to report.

        The caller adds the runs to each of the totals. The result is then put in `results`.
        """
        options = self.options
        left = self.budget
        change = 0
        sized = not options.slots and not self._beyond_budget()
        if sized and (options.swap or not is_built_in(self.policy.function)):
            warmup = max(int(self._pilot_lengths()[0]), options.warmup or 0)
            watched = self._no_totals(watching_plan(warmup, left))
            yield watched, WATCHING
            if not self.diagnose(watched).final:  # growth without end is no change to wait for
                change = last_change(watched)
            left -= watched.plan.total
        first = self.first_plan(change)
        stages = Stages(first, self.precision if sized else None, left, options.warmup)
        for attempt in count():
            totals = self._no_totals(stages.plan)
            yield totals, attempt
            found = diagnose_change(totals, change) or self.diagnose(totals)
            if stages.is_last or found.final:
                break
            stages.advance(found)
        results.append((totals, self._judged(stages, found)))

    def simulate(self, plan: Plan, attempt: int) -> Totals:
        """Make one plan's runs, with a progress bar if that takes long."""
        totals = self._no_totals(plan)
        with progress(self.policy.name, plan.total, "slot") as bar:
            for slots in self.add_runs(totals, attempt):
                bar.update(slots)
        return totals

    def _no_totals(self, plan: Plan) -> Totals:
        return Totals(self.switch, plan, tails=self.options.tails, deadline=self.options.deadline)

    def add_runs(self, totals: Totals, attempt: int) -> Work[None]:
        """Make the runs, in batches or else one by one. Each attempt has luck of its own."""
        switch = self.switch
        plan = totals.plan
        batch = max(1, BATCH_CELLS // switch.members.size) if self.batched else 1
        for first in range(0, plan.runs, batch):
            runs = min(batch, plan.runs - first)
            seed = (self.options.seed, attempt, first)
            shape = age_shape(switch, self.policy, runs)
            state, luck, rule = quickest_start(switch, shape, seed, self.rules, self.takes_state)
            steps = run(switch, self.policy.for_new_runs(), state, luck, rule, seed)
            for _ in islice(steps, plan.warmup):
                yield runs
            for stretch, length in enumerate(totals.lengths.tolist()):
                for slot in islice(steps, length):
                    totals.add(slot)
                    yield runs
                totals.end_stretch(slice(first, first + runs), stretch, slot)
            totals.end_batch(slot)

    def first_plan(self, change: int = 0) -> Plan:
        """Sized by the switch and its links, and to start well after the policy's last `change`."""
        options = self.options
        warmup, slots = self._pilot_lengths()
        if self._beyond_budget():  # a short run will do to show that
            warmup, slots = 520, 1200
        elif options.slots:  # there will be no pilot to show that the warm-up is too short
            warmup = max(warmup, 5 * _ideal_age(self.switch) + 20, options.slots / 4)
        warmup = max(warmup, WELL_PAST * change)
        plan = within(self.budget, self.runs, warmup, max(slots, change), options.warmup)
        return replace(plan, slots=options.slots or plan.slots)

    def diagnose(self, totals: Totals) -> Diagnosis:
        """With queues it is the backlog that must be measured well, and not the age."""
        if too_short := diagnose_links(totals, self.swing):
            return too_short
        remedy = self._remedy(totals.plan)
        if self.switch.arrivals is None:
            found = diagnose_ages(totals, not self.batched, remedy)
        else:
            found = diagnose_queues(totals, self.swing, remedy)
        if totals.tails and not found.problem:
            return diagnose_tails(totals, found, remedy)
        return found

    def _judged(self, stages: Stages, found: Diagnosis) -> Diagnosis:
        """What the last runs found, with the half-width to report, and whether that will do."""
        halfwidth, reached = stages.report(found)
        problem = found.problem
        if not problem and self.acceptable and reached > self.acceptable:
            of_what = "" if self.switch.arrivals is None else " for the backlog"
            problem = (
                f"The precision reached{of_what} is {reached:.2g}, not {self.acceptable:g}; "
                f"the slowest to measure is {found.slowest}. "
                f"Raise {self._remedy(stages.plan)}, or ask for less."
            )
        return found._replace(halfwidth=halfwidth, problem=problem)

    def _remedy(self, plan: Plan) -> str:
        spent = max(self.budget, plan.total)
        return "slots" if self.options.slots else f"budget well above {spent:,}"

    def _pilot_lengths(self) -> tuple[float, float]:
        """A warm-up and the slots after it: about the least that will pass the diagnoses."""
        age = _ideal_age(self.switch)
        return max(3 * age + 20, self.swing), max(6 * age + 80, SWINGS * self.swing)

    def _beyond_budget(self) -> bool:
        """Whether no run could outlast the links' swings, or the wait of a request always tried."""
        swings = self.swing if self.options.slots else (1 + SWINGS) * self.swing
        return bool(self.runs * max(1 / _pace(self.switch).min(), swings) > self.budget)


def _ideal_age(switch: Switch) -> float:
    """The worst age under an ideal random policy, which a sensible one is near."""
    # That policy gives a request a share of the memory in proportion to need × pull.
    pace = _pace(switch)
    need = np.sqrt(switch.size / pace)
    pull = np.sqrt(switch.weight)
    return max((need / pull).max() * (need * pull).sum() / switch.usable, 1 / pace.min())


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
