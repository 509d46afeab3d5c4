"""One run, with everything that happened in it."""

from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import chain, repeat
from typing import Any

import numpy as np

from ..display.phrases import counted
from ..display.tables import Table, Tabular
from ..model import Ages, Fate, Floats, Ints, Mask, Slot, State, Switch, next_age, read_only
from ..model.assumptions import broken_assumption
from ..model.values import whole_number
from ..model.wider import ghz_fidelity, next_backlog
from ..scheduling.protocol import Policy, adapt, hook, is_built_in, name_of
from ..scheduling.reasons import Reason
from .luck import coins
from .measures import Measure, age_measure, measure
from .rules import Rules, Swap
from .what_if import Change, NewSchedule, checked_changes, obstacle, with_change


@dataclass(frozen=True, repr=False, eq=False)
class Trace(Tabular):
    """Arrays have shape (slots, R), and row 0 is slot 1. `age` is the age as the slot begins.

    `linked`, of shape (slots, R, N), is the paper's b: the LLEs made, under the request that they
    were made for. `fate` has what became of each request, and `register_fate` (slots, R, N) of each
    register. `rescued` marks swaps on borrowed LLEs, and `lenders[t][request, user]` says whose
    they were. `p` (slots, N) is what each user's p was.

    Beyond the paper, `held` (slots, R, N) and `backlog` are as the slot begins, and `arrived` marks
    the jobs that came in it. The last two are None if the switch has no queues.

    A trace from `what_if` lists its `changes`, and has the run without them as `unchanged`.
    """

    switch: Switch
    policy: Policy
    seed: int
    rules: Rules
    age: Ages
    scheduled: Mask
    linked: Mask
    rescued: Mask
    served: Mask
    held: Ints
    fate: Ints
    register_fate: Ints
    lenders: Mapping[int, Mapping[tuple[int, int], int]]  # only for rows with a loan
    p: Floats
    backlog: Any = None
    arrived: Any = None
    changes: tuple[Change, ...] = ()
    unchanged: "Trace | None" = None
    beginning: tuple[Policy, Swap | None] | None = None  # the policy and swap rule before slot 1

    def what_if(
        self,
        slot: int,
        *,
        request: Iterable[int | str] | None = None,
        lle: Mapping[Any, bool] | None = None,
        outcome: str | None = None,
        age: int | None = None,
        schedule: Any = None,
    ) -> "Trace":
        """A new trace, in which one thing is changed in one slot. Calls can be chained.

        The earlier slots stay. In the later ones the policy decides afresh, on the same luck.

        Parameters
        ----------
        slot : the slot to change, counted from 1.
        request : the request that `lle`, `outcome` or `age` is about, by its users.
        lle : {user: whether that user's LLE for the request is made}.
        outcome : "served" or "swap failed". Either way, the request's LLEs are made.
        age : the request's age as the slot begins.
        schedule : the requests to schedule in place of the policy's: positions, or a mask.

        >>> run = qs.record(qs.scenarios.three_labs(memory=4), qs.smw, slots=14, seed=5)
        >>> broken = run.what_if(7, request=(1, 3), lle={3: False})
        >>> run.age[7].tolist(), broken.age[7].tolist()
        ([1, 1, 6, 2], [1, 8, 6, 2])
        """
        from .recording import strict_rerun  # which needs this class

        if (slot := whole_number("slot", slot)) > self.slots:
            raise ValueError(f"slot={slot} is past the end. Give from 1 to {self.slots}.")
        new = checked_changes(self.switch, slot, request, lle, outcome, age, schedule)
        if self.unchanged is None and (self.rules.swap or not is_built_in(self.policy)):
            strict_rerun(self, ())  # a hidden memory may show only after the changed slot
        return strict_rerun(self.unchanged or self, reduce(with_change, new, self.changes))

    @property
    def reuse(self) -> bool:
        return self.rules.reuse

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
        formula = hook(self.policy, "closed_form")
        applies = self.rules.are_the_papers and not broken_assumption(self.switch)
        return formula(self.switch) if formula and applies else None

    def steps(self) -> Iterator[Slot]:
        """Each slot, in the form that `step` gave it."""
        jobs: Any = [None] * (self.slots + 1)
        if self.backlog is not None:
            jobs = self.measure.history(self)
        for t, fates in enumerate(self.register_fate):
            tried = (fates != Fate.NONE) & (fates != Fate.NO_JOB)
            yield Slot(
                number=t + 1,
                age=self.age[t],
                scheduled=self.scheduled[t],
                active=tried.any(axis=1),
                linked=self.linked[t],
                in_hand=tried & (fates != Fate.FAILED),
                attempted=self.served[t] | (self.fate[t] == Fate.SWAP_FAILED),
                served=self.served[t],
                next_age=next_age(self.age[t], self.served[t]),
                held=self.held[t],
                next_held=(self.held[t] + 1) * (fates == Fate.KEPT),
                backlog=jobs[t],
                next_backlog=jobs[t + 1],
            )

    def states(self, with_last: bool = True) -> Iterator[State]:
        """The state in which each slot began. It is quicker without the slot before."""
        lasts = chain([None], self.steps()) if with_last else repeat(None)
        for t, last in zip(range(self.slots), lasts, strict=False):
            backlog = None if self.backlog is None else self.backlog[t]
            yield State(t + 1, self.age[t], last, self.held[t], backlog)

    def is_overruled(self, t: int) -> bool:
        """Whether the schedule in this row is a change's, and not the policy's."""
        changes = (x for x in self.changes if isinstance(x, NewSchedule) and x.slot == t + 1)
        return any(not obstacle(self, change) for change in changes)

    def reasons(self, rows: Container[int] | None = None) -> Iterator[Reason]:
        """Each slot's reason, from the policy's `explain` hook on the same state and coin.

        If `rows` are given, any other row repeats the last reason, which saves time.
        """
        explain = adapt(hook(self.policy, "explain") or (lambda *_: Reason()))
        states = self.states(with_last=explain.takes_state)
        for state, coin in zip(states, coins((self.seed,)), strict=False):
            try:
                if rows is None or state.slot == 1 or state.slot - 1 in rows:
                    reason = explain.ask(self.switch, state, coin)
                yield reason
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
