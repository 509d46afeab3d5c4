"""One run, with everything that happened in it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from ..display.phrases import counted
from ..display.progress import progress
from ..display.tables import Table, Tabular
from ..model import (
    Ages,
    Floats,
    Ints,
    Luck,
    Mask,
    Slot,
    State,
    Switch,
    check_switch,
    first_state,
    next_age,
    read_only,
    step,
)
from ..model.assumptions import broken_assumption
from ..model.reuse import swap_rule
from ..model.values import flag, whole_number
from ..model.wider import ghz_fidelity, next_backlog
from ..scheduling.protocol import Policy, asker, name_of
from ..scheduling.reasons import Reason
from .loop import age_shape, run
from .luck import coins, fixed_seed, luck_for
from .measures import Measure, age_measure, measure

MAX_TRACE_BYTES = 10**9


@dataclass(frozen=True, repr=False, eq=False)
class Trace(Tabular):
    """Arrays have shape (slots, R), and row 0 is slot 1. `age` is the age as the slot begins.

    `linked`, of shape (slots, R, N), is the paper's b: the LLEs made, under the request that they
    were made for. `rescued` marks swap attempts on spare LLEs, which only `reuse` allows.

    Beyond the paper, `held` (slots, R, N) and `backlog` are as the slot begins, and `arrived` marks
    the jobs that came in it. The last two are None if the switch has no queues.
    """

    switch: Switch
    policy: Policy
    seed: int
    reuse: bool
    age: Ages
    scheduled: Mask
    linked: Mask
    rescued: Mask
    served: Mask
    held: Ints
    backlog: Any
    arrived: Any

    @property
    def name(self) -> str:
        return name_of(self.policy)

    @property
    def slots(self) -> int:
        return len(self.age)

    @property
    def final_age(self) -> Ages:
        """(R,): the ages after the last slot."""
        return next_age(self.age[-1], self.served[-1])

    @property
    def final_backlog(self) -> Any:
        """(R,): the jobs that are waiting after the last slot, or None if there are no queues."""
        if self.backlog is None:
            return None
        return next_backlog(self.backlog[-1], self.served[-1], self.arrived[-1])

    @cached_property
    def fidelity(self) -> Floats:
        """The fidelity of each request that was served, and NaN for the others."""
        fidelity = np.full(self.age.shape, np.nan)
        fidelity[self.served] = ghz_fidelity(self.held[self.served], self.switch.coherence)
        return read_only(fidelity)

    @property
    def running_mean(self) -> Floats:
        """(slots,): the average age over all requests and all slots so far."""
        return age_measure(self.switch).so_far(self)

    @property
    def measure(self) -> Measure:
        """What this run is judged by."""
        return measure(self.switch)

    @property
    def closed_form(self) -> float | None:
        """The long-run average age, if the policy has a formula and it applies."""
        formula = getattr(self.policy, "closed_form", None)
        applies = not self.reuse and not broken_assumption(self.switch)
        return formula(self.switch) if formula and applies else None

    def steps(self) -> Iterator[Slot]:
        """Each slot, as `step` returned it."""
        state, rule = (
            first_state(self.switch, self.age[0].shape),
            swap_rule(self.switch, self.reuse),
        )
        for t in range(self.slots):
            arrivals = None if self.arrived is None else self.arrived[t]
            luck = Luck(self.linked[t], self.served[t], arrivals)
            yield (slot := step(self.switch, state, self.scheduled[t], luck, rule))
            state = slot.after

    def states(self) -> Iterator[State]:
        """The state in which each slot began."""
        yield first_state(self.switch, self.age[0].shape)
        yield from (slot.after for slot in islice(self.steps(), self.slots - 1))

    def reasons(self) -> Iterator[Reason]:
        """Each slot's reason, from the policy's `explain` hook on the same state and coin."""
        explain = asker(getattr(self.policy, "explain", lambda *_: Reason()))
        for state, coin in zip(self.states(), coins((self.seed,)), strict=False):
            try:
                yield explain(self.switch, state, coin)
            except Exception as error:
                error.add_note(
                    f"This happened in {self.name}'s explain hook, in slot {state.slot}."
                )
                raise

    def table(self) -> Table:
        def listing(mask: Mask) -> str:
            return " ".join(self.switch.label(r) for r in mask.nonzero()[0][:8]) + (
                " …" if mask.sum() > 8 else ""
            )

        rows = [
            [str(t + 1), listing(self.scheduled[t]), listing(self.served[t])]
            for t in range(min(self.slots, 6))
        ]
        title = f"{self.name}: {counted(self.slots, 'slot')}, seed {self.seed}"
        notes = [f"Average age over the whole run: {self.running_mean[-1]:.2f}"]
        if self.backlog is not None:
            notes.append(f"Average backlog over the whole run: {self.backlog.mean():.2f}")
        return Table(title, ["slot", "scheduled", "served"], rows, notes)


def record(
    switch: Switch, policy: Policy, slots: int = 200, seed: int | None = None, reuse: bool = False
) -> Trace:
    """Run `policy` for `slots` slots from ages of 1, and keep every detail.

    >>> trace = qs.record(qs.scenarios.three_users(), qs.smw, slots=30, seed=1)
    >>> trace.age[:3].tolist()
    [[1, 1, 1, 1], [2, 2, 2, 2], [3, 3, 3, 1]]
    """
    slots, seed, reuse = whole_number("slots", slots), fixed_seed(seed), flag("reuse", reuse)
    requests, users = check_switch(switch).members.shape
    lasting, queues = switch.lifetime > 1, switch.arrivals is not None
    a_request = users + 11 + 8 * users * lasting + 9 * queues  # bytes in each slot
    if slots > (most := MAX_TRACE_BYTES // (requests * a_request + 100)):
        raise ValueError(
            f"slots={slots:,} is over the limit of {most:,} for a trace of this switch. "
            "Record fewer, or use estimate, which keeps only averages."
        )
    shape = age_shape(switch, policy, runs=1)
    luck = luck_for(switch, shape, (seed,))
    steps = run(switch, policy, first_state(switch, shape), luck, swap_rule(switch, reuse), (seed,))
    age = np.empty((slots, requests), dtype=np.int64)
    scheduled, rescued, served = (np.zeros(age.shape, dtype=bool) for _ in range(3))
    linked = np.empty((slots, requests, users), dtype=bool)
    held = np.empty(linked.shape, np.int64) if lasting else np.broadcast_to(0, linked.shape)
    backlog = np.zeros((slots + 1, requests) if queues else 0, dtype=np.int64)
    with progress(name_of(policy), slots, "slot") as bar:
        for t, slot in enumerate(islice(steps, slots)):
            age[t], scheduled[t] = slot.age, slot.scheduled
            linked[t], served[t] = slot.linked, slot.served
            if reuse:
                rescued[t] = slot.attempted & (linked[t].sum(axis=1) < switch.size)
            if lasting:
                held[t] = slot.held
            if queues:
                backlog[t + 1] = slot.next_backlog
            bar.update()
    arrays = map(read_only, (age, scheduled, linked, rescued, served, held))
    jobs: Any = None, None
    if queues:
        jobs = map(read_only, (backlog[:-1], np.diff(backlog, axis=0) + served > 0))
    return Trace(switch, policy, seed, reuse, *arrays, *jobs)
