"""The long-run average age by simulation, with an interval that can be trusted.

A first plan is sized from the switch. If its result falls short, that result sizes a longer plan,
which starts afresh. docs/method.md gives the reasoning.
"""

import warnings
from dataclasses import dataclass
from itertools import count
from math import ceil

import numpy as np

from ..contract import Policy, is_vectorised, name_of
from ..inputs import number, whole
from ..model import Floats, Switch, check_switch, read_only
from ..tables import Table, Tabular, counted
from .luck import fixed_seed
from .tallies import Plan, Tally, tally

MAX_RUNS = 100_000
MAX_SLOTS = 10**10  # over all runs
SETTLED = 8  # a run must last this many times a request's average age to measure it


class ConvergenceWarning(UserWarning):
    """An estimate is less certain than was asked for."""


@dataclass(frozen=True, repr=False, eq=False)
class Estimate(Tabular):
    """`mean ± halfwidth` is a 95% interval for the long-run average age.

    `per_request` and its half-widths have shape (R,).
    `throughput` is the requests served in a slot, and `utilisation`
    the share of registers allocated. If not `converged`, `problem` says why.
    """

    switch: Switch
    name: str
    mean: float
    halfwidth: float
    per_request: Floats
    per_request_halfwidth: Floats
    throughput: float
    utilisation: float
    runs: int
    warmup: int
    slots: int
    reuse: bool
    problem: str

    @property
    def converged(self) -> bool:
        return not self.problem

    @property
    def interval(self) -> str:
        """The result as text, with a star if it did not converge."""
        text = f"{self.mean:.2f} ± {self.halfwidth:.2f}"
        if np.isinf(self.halfwidth):
            text = f"{self.mean:.1f} so far"
        return text if self.converged else f"{text} *"

    @property
    def worst(self) -> str:
        """The request with the highest average age, and that age."""
        r = int(self.per_request.argmax())
        return f"{self.switch.label(r)} at {self.per_request[r]:.1f}"

    def table(self) -> Table:
        title = (
            f"{self.name}{' with reuse' if self.reuse else ''}: {counted(self.runs, 'run')} of "
            f"{counted(self.slots, 'slot')}, after a warm-up of {self.warmup:,}"
        )
        header = ["average age (95%)", "worst request", "served a slot", "registers in use"]
        row = [self.interval, self.worst, f"{self.throughput:.2f}", f"{self.utilisation:.0%}"]
        return Table(title, header, [row], [f"* {self.problem}"] if self.problem else [])


def estimate(
    switch: Switch,
    policy: Policy,
    precision: float | None = None,
    seed: int | None = None,
    *,
    slots: int | None = None,
    runs: int | None = None,
    warmup: int | None = None,
    budget: int | None = None,
    reuse: bool = False,
) -> Estimate:
    """Simulate until halfwidth / mean is at most `precision` (0.01, unless `slots` is given).

    `runs`, `warmup` and `slots` (in each run, after its warm-up) are chosen to suit unless given.
    `budget` limits what is chosen, in slots over all runs. A result that falls short has
    `converged=False`, and a `ConvergenceWarning` says why.
    """
    job = Job.checked(switch, policy, precision, seed, slots, runs, warmup, budget, reuse)
    return announced(job.result())


def announced(result: Estimate) -> Estimate:
    if not result.converged:
        warnings.warn(f"{result.name}: {result.problem}", ConvergenceWarning, stacklevel=3)
    return result


@dataclass(frozen=True)
class Job:
    """One estimate to make, which can be sent to another process. None means free to choose."""

    switch: Switch
    policy: Policy
    precision: float | None
    seed: int
    slots: int | None
    runs: int
    warmup: int | None
    budget: int
    reuse: bool

    @classmethod
    def checked(
        cls,
        switch: Switch,
        policy: Policy,
        precision: float | None,
        seed: int | None,
        slots: int | None,
        runs: int | None,
        warmup: int | None,
        budget: int | None,
        reuse: bool,
    ) -> "Job":
        name_of(policy)
        requests, batched = len(check_switch(switch).requests), is_vectorised(policy)
        if precision is None and slots is None:
            precision = 0.01
        if precision is not None and not 0 < number("precision", precision) < 1:
            raise ValueError(f"precision={precision} must be between 0 and 1. For 1%, give 0.01.")
        if runs is None:
            runs = int(np.clip(2**15 // requests, 16, 128)) if batched else 16
        if budget is None:
            budget = 4 * 10**9 // (requests + 50) if batched else 3 * 10**9 // (requests + 1000)
        runs, budget = whole("runs", runs), whole("budget", budget)
        slots = None if slots is None else whole("slots", slots)
        warmup = None if warmup is None else whole("warmup", warmup, least=0)
        if runs > MAX_RUNS or max(budget, runs * ((slots or 0) + (warmup or 0))) > MAX_SLOTS:
            raise ValueError(
                f"That is over the limit of {MAX_RUNS:,} runs and {MAX_SLOTS:,} slots in all. "
                "Lower runs, slots, warmup or budget."
            )
        return cls(switch, policy, precision, fixed_seed(seed), slots, runs, warmup, budget, reuse)

    def result(self) -> Estimate:
        plan, left = self._first_plan(), self.budget
        for attempt in count():
            done = tally(self.switch, self.policy, plan, (self.seed, attempt), self.reuse)
            halfwidth, problem = self._judge(done)
            left -= plan.runs * plan.length
            if not problem or self._hopeless() or self._starved(done):
                break
            plan = self._within(left, *self._next_lengths(done, halfwidth))
            if plan.length < 1.2 * done.plan.length:
                break
        return Estimate(
            self.switch,
            name_of(self.policy),
            done.mean,
            halfwidth,
            read_only(done.per_request),
            read_only(done.per_request_noise),
            done.served,
            done.used / self.switch.memory,
            done.plan.runs,
            done.plan.warmup,
            done.plan.slots,
            self.reuse,
            problem,
        )

    def _first_plan(self) -> Plan:
        """Sized by the worst age under an ideal random policy, which a sensible one is near."""
        need = np.sqrt(self.switch.size / self.switch.success)
        scale = max(need.max() * need.sum() / self.switch.usable, 1 / self.switch.success.min())
        if self._hopeless():
            scale = 100
        return self._within(self.budget, 5 * scale + 20, 10 * scale + 200)

    def _next_lengths(self, done: Tally, halfwidth: float) -> tuple[float, float]:
        plan, oldest = done.plan, done.per_request.max()
        if np.isinf(halfwidth):
            return max(plan.warmup, 3 * oldest), 3 * plan.slots
        short = halfwidth / (self.precision * done.mean) if self.precision else 1
        return max(plan.warmup, 8 * oldest), plan.slots * np.clip(1.3 * short**2, 1.5, 50)

    def _within(self, budget: int, warmup: float, slots: float) -> Plan:
        """A plan near these lengths that respects both what the caller fixed and the budget."""
        room = max(budget, 0) / self.runs
        warmup = min(warmup, room / 2) if self.warmup is None else self.warmup
        return Plan(self.runs, int(warmup), self.slots or max(1, ceil(min(slots, room - warmup))))

    def _hopeless(self) -> bool:
        """Whether some request's age is beyond the budget even if it is tried in every slot."""
        return bool(self.runs / self.switch.success.min() > self.budget)

    def _starved(self, done: Tally) -> bool:
        """Whether a request waits on in every run, long after taking turns would have served it."""
        patience = 2000 + 50 * np.sum(1 / self.switch.success)
        return bool(done.last_age.max() > max(patience, done.plan.length / 2))

    def _judge(self, done: Tally) -> tuple[float, str]:
        """The half-width, and what is wrong with the estimate, if anything."""
        plan, r = done.plan, int(done.per_request.argmax())
        request, age = f"request {self.switch.label(r)}", done.per_request[r]
        if self._starved(done):
            r = int(done.last_age.argmax())
            return np.inf, (
                f"The policy starves request {self.switch.label(r)}: no run served it in its last "
                f"{done.last_age[r] - 1:,} slots, so the average age keeps growing."
            )
        if SETTLED * age > plan.length or np.isinf(done.noise):
            return np.inf, (
                f"Runs of {counted(plan.length, 'slot')} are too short to measure {request}, whose "
                f"age averages {age:.0f} so far: it is starved or rarely served. "
                f"Raise {'slots' if self.slots else 'budget'}, or give it a better chance."
            )
        spread = max(done.noise, done.sway, done.unseen)
        halfwidth = spread + done.bias
        if done.bias > max(spread / 2, 1e-3 * done.mean):
            return halfwidth, (
                f"A warm-up of {plan.warmup:,} slots is too short for {request}, whose age "
                f"averages {age:.0f}, so the mean reads low. Give warmup={ceil(5 * age)} or more."
            )
        if done.sway > max(3 * done.noise, 0.01 * done.mean):
            return np.inf, (
                f"The ages had not settled after {plan.length:,} slots; the oldest is {request}. "
                f"Raise {'slots' if self.slots else 'budget'}, or check that it is not starved."
            )
        if self.precision and halfwidth > self.precision * done.mean:
            return halfwidth, (
                f"The precision reached is {halfwidth / done.mean:.2g}, not {self.precision:g}; "
                f"the slowest to measure is {request}, whose age averages {age:.0f}. "
                f"Raise {'slots' if self.slots else 'budget'}, or ask for less."
            )
        return halfwidth, ""
