"""One run, with everything that happened in it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ..display.phrases import counted
from ..display.progress import progress
from ..display.tables import Table, Tabular
from ..model import (
    Ages,
    Floats,
    Mask,
    Slot,
    State,
    Switch,
    check_switch,
    first_state,
    next_age,
    own_links,
    read_only,
)
from ..model.reuse import swap_rule
from ..model.values import flag, whole_number
from ..scheduling.protocol import Policy, asker, name_of
from ..scheduling.reasons import Reason
from .loop import age_shape, run
from .luck import coins, fixed_seed, luck_for

MAX_TRACE_BYTES = 10**9


@dataclass(frozen=True, repr=False, eq=False)
class Trace(Tabular):
    """Arrays have shape (slots, R), and row 0 is slot 1. `age` is the age as the slot begins.

    `linked`, of shape (slots, R, N), is the paper's b: the LLEs made, under the request that they
    were made for. `rescued` marks swap attempts on spare LLEs, which only `reuse` allows.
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
    def running_mean(self) -> Floats:
        """(slots,): the average age over all requests and all slots so far."""
        return self.age.mean(axis=1).cumsum() / np.arange(1, self.slots + 1)

    @property
    def closed_form(self) -> float | None:
        """The long-run average age, if the policy has a formula and it applies."""
        formula = getattr(self.policy, "closed_form", None)
        return formula(self.switch) if formula and not self.reuse else None

    def states(self) -> Iterator[State]:
        """The state in which each slot began."""
        state = State(1, self.age[0])
        for t in range(self.slots):
            yield state
            linked, served = self.linked[t], self.served[t]
            attempted = own_links(self.switch, state, linked) | self.rescued[t]
            after = next_age(state.age, served)
            state = Slot(
                t + 1, state.age, self.scheduled[t], linked, attempted, served, after
            ).after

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
        note = f"Average age over the whole run: {self.running_mean[-1]:.2f}"
        return Table(title, ["slot", "scheduled", "served"], rows, [note])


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
    if slots > (most := MAX_TRACE_BYTES // (requests * (users + 11) + 100)):
        raise ValueError(
            f"slots={slots:,} is over the limit of {most:,} for a trace of this switch. "
            "Record fewer, or use estimate, which keeps only averages."
        )
    shape = age_shape(switch, policy, runs=1)
    luck = luck_for(switch, shape, (seed,))
    steps = run(switch, policy, first_state(shape), luck, swap_rule(reuse), (seed,))
    age = np.empty((slots, requests), dtype=np.int64)
    scheduled, rescued, served = (np.zeros(age.shape, dtype=bool) for _ in range(3))
    linked = np.empty((slots, requests, users), dtype=bool)
    with progress(name_of(policy), slots, "slot") as bar:
        for t, slot in enumerate(islice(steps, slots)):
            age[t], scheduled[t] = slot.age, slot.scheduled
            linked[t], served[t] = slot.linked, slot.served
            if reuse:
                rescued[t] = slot.attempted & (linked[t].sum(axis=1) < switch.size)
            bar.update()
    arrays = map(read_only, (age, scheduled, linked, rescued, served))
    return Trace(switch, policy, seed, reuse, *arrays)
