"""One run, with everything that happened in it: by `record`, or a slot at a time by hand."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, tee
from typing import Any

import numpy as np
from numpy.random import Generator

from ..display.phrases import counted
from ..display.progress import progress
from ..display.tables import Table, Tabular
from ..model import (
    Ages,
    Fate,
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
from ..model.values import whole_number
from ..model.wider import ghz_fidelity, next_backlog
from ..scheduling.answers import BrokenRule, as_mask
from ..scheduling.protocol import Policy, adapt, described, hook, locked, name_of
from ..scheduling.reasons import Reason
from .links import Links
from .loop import age_shape, run
from .luck import coins, fixed_seed, full_luck
from .measures import Measure, age_measure, measure
from .rules import Rules, Swap

MAX_TRACE_BYTES = 2 * 10**9


@dataclass(frozen=True, repr=False, eq=False)
class Trace(Tabular):
    """Arrays have shape (slots, R), and row 0 is slot 1. `age` is the age as the slot begins.

    `linked`, of shape (slots, R, N), is the paper's b: the LLEs made, under the request that they
    were made for. `fate` has what became of each request, and `register_fate` (slots, R, N) of each
    register. `rescued` marks swaps on borrowed LLEs, and `lenders[t][request, user]` says whose
    they were. `p` (slots, N) is what each user's p was.

    Beyond the paper, `held` (slots, R, N) and `backlog` are as the slot begins, and `arrived` marks
    the jobs that came in it. The last two are None if the switch has no queues.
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
    backlog: Any
    arrived: Any
    fate: Ints
    register_fate: Ints
    lenders: Mapping[int, Mapping[tuple[int, int], int]]  # only for rows with a loan
    p: Floats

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
        """Each slot, in the form that `step` gave it, less its fates."""
        ages = age_measure(self.switch).history(self)
        jobs: Any = [None] * len(ages) if self.backlog is None else self.measure.history(self)
        for t in range(self.slots):
            yield Slot(
                number=t + 1,
                age=ages[t],
                scheduled=self.scheduled[t],
                linked=self.linked[t],
                attempted=self.served[t] | (self.fate[t] == Fate.SWAP_FAILED),
                served=self.served[t],
                next_age=ages[t + 1],
                held=self.held[t],
                next_held=(self.held[t] + 1) * (self.register_fate[t] == Fate.KEPT),
                backlog=jobs[t],
                next_backlog=jobs[t + 1],
            )

    def states(self) -> Iterator[State]:
        """The state in which each slot began."""
        yield first_state(self.switch, self.age[0].shape)
        yield from (slot.after for slot in islice(self.steps(), self.slots - 1))

    def reasons(self) -> Iterator[Reason]:
        """Each slot's reason, from the policy's `explain` hook on the same state and coin."""
        explain = adapt(hook(self.policy, "explain") or (lambda *_: Reason()))
        for state, coin in zip(self.states(), coins((self.seed,)), strict=False):
            try:
                yield explain.ask(self.switch, state, coin)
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
    switch: Switch,
    policy: Policy,
    slots: int = 200,
    seed: int | None = None,
    reuse: bool = False,
    links: Links | None = None,
    swap: Swap | None = None,
) -> Trace:
    """Run `policy` for `slots` slots from ages of 1, and keep every detail.

    Parameters
    ----------
    switch : the `Switch` to run.
    policy : a function `(switch, age, rng)`. An object is used as it is, and not copied.
    slots : how many slots to run.
    seed : a whole number that fixes the luck. Without one, each call differs.
    reuse : whether spare LLEs are offered to other requests, oldest first.
    links : a generator function `(switch, rng)` that yields each user's p for each slot.
    swap : a function `(switch, state, linked)` that chooses which requests try a swap.

    >>> trace = qs.record(qs.scenarios.three_users(), qs.smw, slots=30, seed=1)
    >>> trace.age[:3].tolist()
    [[1, 1, 1, 1], [2, 2, 2, 2], [3, 3, 3, 1]]
    """
    slots = whole_number("slots", slots)
    seed = fixed_seed(seed)
    rules = Rules.checked(check_switch(switch), links=links, swap=swap, reuse=reuse)
    requests, users = switch.members.shape
    lasting = switch.lifetime > 1
    queues = switch.arrivals is not None
    a_request = 2 * users + 12 + 8 * users * lasting + 9 * queues  # bytes in each slot
    if slots > (most := MAX_TRACE_BYTES // (requests * a_request + 100)):
        raise ValueError(
            f"slots={slots:,} is over the limit of {most:,} for a trace of this switch. "
            "Record fewer, or use estimate, which keeps only averages."
        )
    adapted = adapt(policy)
    shape = age_shape(switch, adapted, runs=1)
    luck, met = tee(full_luck(switch, shape, (seed,), links))
    start = first_state(switch, shape)
    steps = run(switch, adapted, start, luck, rules.swap_rule(), (seed,), fates=True)
    return trace_of(switch, policy, seed, rules, zip(steps, met, strict=True), slots)


def trace_of(
    switch: Switch,
    policy: Policy,
    seed: int,
    rules: Rules,
    steps: Iterable[tuple[Slot, Luck]],
    slots: int,
) -> Trace:
    """Keep the first `slots` of these steps. Each comes with the luck that it met."""
    by_request = (slots, len(switch.requests))
    by_register = (slots, *switch.members.shape)
    arrays: dict[str, Any] = {
        "age": np.empty(by_request, np.int64),
        "scheduled": np.empty(by_request, bool),
        "linked": np.empty(by_register, bool),
        "served": np.empty(by_request, bool),
    }
    if switch.lifetime > 1:
        arrays["held"] = np.empty(by_register, np.int64)
    if switch.arrivals is not None:
        arrays["backlog"] = np.empty(by_request, np.int64)
    arrived = None if switch.arrivals is None else np.empty(by_request, bool)
    fate = np.empty(by_request, np.int8)
    register_fate = np.empty(by_register, np.int8)
    by_user = (slots, len(switch.p))
    p = np.empty(by_user) if rules.links else np.broadcast_to(switch.p, by_user)
    rescued = np.zeros(by_request, bool)
    lenders = {}
    with progress(name_of(policy), slots, "slot") as bar:
        for t, (slot, luck) in enumerate(islice(steps, slots)):
            for name, array in arrays.items():
                array[t] = getattr(slot, name)
            register_fate[t], fate[t], lender = slot.fates
            if (lender := lender.reshape(switch.members.shape)).max() >= 0:
                rescued[t] = lender.max(axis=1) >= 0
                loans = np.argwhere(lender >= 0).tolist()
                lenders[t] = {(r, user + 1): int(lender[r, user]) for r, user in loans}
            if arrived is not None:
                arrived[t] = luck.arrivals
            if rules.links:
                p[t] = luck.p
            bar.update()
    arrays.update(arrived=arrived, fate=fate, register_fate=register_fate, rescued=rescued, p=p)
    arrays = {"held": np.broadcast_to(0, by_register), "backlog": None} | arrays
    frozen: Any = {name: None if x is None else read_only(x) for name, x in arrays.items()}
    return Trace(switch, policy, seed, rules, lenders=lenders, **frozen)


class Simulation:
    """A run in which you are the policy. It meets the same luck as `record` with the same seed.

    Parameters
    ----------
    switch : the `Switch` to run.
    seed : a whole number that fixes the luck. Without one, each call differs.
    reuse : whether spare LLEs are offered to other requests, oldest first.
    links : a generator function `(switch, rng)` that yields each user's p for each slot.
    swap : a function `(switch, state, linked)` that chooses which requests try a swap.

    >>> run = qs.Simulation(qs.scenarios.three_users(memory=4), seed=2)
    >>> run.step([0, 2]).served.tolist()
    [True, False, True, False]
    >>> run.state.slot, run.state.age.tolist()
    (2, [1, 2, 1, 2])
    """

    def __init__(
        self,
        switch: Switch,
        seed: int | None = None,
        reuse: bool = False,
        links: Links | None = None,
        swap: Swap | None = None,
    ) -> None:
        self.switch = check_switch(switch)
        self.seed = fixed_seed(seed)
        self.rules = Rules.checked(switch, links=links, swap=swap, reuse=reuse)
        self._rule = self.rules.swap_rule()
        self._state = locked(first_state(switch, switch.size.shape))
        self._draw = full_luck(switch, switch.size.shape, (self.seed,), links)
        self._luck: list[Luck] = []
        self._slots: list[Slot] = []

    @property
    def state(self) -> State:
        """As the next slot begins."""
        return self._state

    def step(self, requests: Any) -> Slot:
        """Run the next slot with these requests: positions or a mask, as a policy gives them."""
        try:
            scheduled = as_mask(self.switch, requests)
        except BrokenRule as broken:
            raise ValueError(f"In slot {self.state.slot}, you {broken}") from None
        if len(self._luck) == len(self._slots):  # a step that failed has already drawn its luck
            if (luck := next(self._draw, None)) is None:
                raise ValueError(f"Its links failed in slot {self.state.slot}. Start a new one.")
            self._luck.append(luck)
        slot = step(self.switch, self.state, scheduled, self._luck[-1], self._rule)
        for array in (*slot[1:-1], *slot.fates):
            if array is not None:
                read_only(array)
        self._slots.append(slot)
        self._state = slot.after
        return slot

    def trace(self, name: str = "You") -> Trace:
        """The slots so far, for a stepper or a plot."""
        if not (slots := self._slots.copy()):
            raise ValueError("No slot has been run yet. Call step first.")

        @described(name)
        def replay(switch: Switch, age: Ages, rng: Generator, state: State) -> Mask:
            return slots[state.slot - 1].scheduled

        steps = zip(slots, self._luck, strict=False)
        return trace_of(self.switch, replay, self.seed, self.rules, steps, len(slots))

    def __repr__(self) -> str:
        return f"A simulation with seed {self.seed}, about to run slot {self.state.slot}"
