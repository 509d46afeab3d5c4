"""One run, with everything that happened in it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice

import numpy as np

from ..contract import Policy, Reason, distinct, is_vectorised, name_of
from ..inputs import whole
from ..model import Ages, Floats, Mask, Switch, check_switch, read_only
from ..palette import colours
from ..progress import progress
from ..tables import Table, Tabular, counted
from .loop import next_age, run
from .luck import coins, every_link, fixed_seed

MAX_TRACE_BYTES = 10**9


@dataclass(frozen=True, repr=False, eq=False)
class Trace(Tabular):
    """Arrays have shape (slots, R), and row 0 is slot 1. `age` is the age as the slot begins.

    `linked`, of shape (slots, R, N), is the paper's b: the links made, under the request that they
    were made for. `rescued` marks swap attempts on spare links, which only `reuse` allows.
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

    def reasons(self) -> Iterator[Reason]:
        """Each slot's reason, from the policy's `explain` hook on the same ages and coin."""
        explain = getattr(self.policy, "explain", lambda *_: Reason())
        for slot, age, coin in zip(count(1), self.age, coins((self.seed,))):
            try:
                yield explain(self.switch, age, coin)
            except Exception as error:
                error.add_note(f"This happened in {self.name}'s explain hook, in slot {slot}.")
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
    """Run `policy` for `slots` slots from ages of 1, and keep every detail."""
    name, slots, seed = name_of(policy), whole("slots", slots), fixed_seed(seed)
    requests, users = check_switch(switch).members.shape
    if slots > (most := MAX_TRACE_BYTES // (requests * (users + 11) + 100)):
        raise ValueError(
            f"slots={slots:,} is over the limit of {most:,} for a trace of this switch. "
            "Record fewer, or use estimate, which keeps only averages."
        )
    age = np.empty((slots, requests), dtype=np.int64)
    scheduled, rescued, served = (np.zeros(age.shape, dtype=bool) for _ in range(3))
    linked = np.empty((slots, requests, users), dtype=bool)
    shape = (1, requests) if is_vectorised(policy) else (requests,)
    luck = every_link(switch, shape, (seed,))
    steps = run(switch, policy, np.ones(shape, dtype=np.int64), luck, (seed,), reuse)
    with progress(name, slots, "slot") as bar:
        for t, slot in enumerate(islice(steps, slots)):
            age[t], scheduled[t], served[t], _, outcomes, spare = slot
            linked[t] = outcomes.links & scheduled[t, :, None]
            rescued[t] = False if spare is None else spare
            bar.update()
    arrays = map(read_only, (age, scheduled, linked, rescued, served))
    return Trace(switch, policy, seed, reuse, *arrays)


def as_traces(*given: Trace | Iterable[Trace]) -> list[Trace]:
    """Traces given singly or in lists, checked to be about the same requests."""
    traces = [t for item in given for t in (item if isinstance(item, Iterable) else [item])]
    if not traces or not all(isinstance(trace, Trace) for trace in traces):
        raise ValueError("Expected one or more traces. Make each with qs.record(switch, policy).")
    if len({(t.switch.requests, t.switch.names) for t in traces}) > 1:
        raise ValueError("These traces have different users or requests. Show them separately.")
    return traces


def titles(traces: Sequence[Trace]) -> tuple[str, ...]:
    """A different name for each run: its policy's, and whatever else sets it apart."""
    memories, seeds = {t.switch.memory for t in traces}, {t.seed for t in traces}
    return distinct(
        trace.name
        + " with reuse" * trace.reuse
        + f", M = {trace.switch.memory}" * (len(memories) > 1)
        + f", seed {trace.seed}" * (len(seeds) > 1)
        for trace in traces
    )


def run_colours(traces: Sequence[Trace]) -> list[str]:
    """Each policy's own colour, and another for each further run of it."""
    return colours(distinct(trace.name for trace in traces))
