"""A run that the caller schedules, one slot at a time."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from numpy.random import Generator

from ..model import (
    Ages,
    Luck,
    Mask,
    Slot,
    State,
    Switch,
    check_switch,
    first_state,
    read_only,
    step,
)
from ..scheduling.answers import BrokenRule, as_mask
from ..scheduling.protocol import described, locked
from .links import Links
from .luck import fixed_seed, full_luck
from .recording import trace_of
from .rules import Rules, Swap
from .traces import Trace
from .what_if import starting_ages


class Simulation:
    """A run in which you are the policy. It meets the same luck as `record` with the same seed.

    Parameters
    ----------
    switch : the `Switch` to run.
    seed : a whole number that fixes the luck. Without one, each call differs.
    reuse : whether spare LLEs are offered to other requests, oldest first.
    links : a generator function `(switch, rng)` that yields each user's p for each slot.
    swap : a function `(switch, state, linked)` that chooses which requests try a swap.
    age : each request's age in slot 1. By default, they are all 1.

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
        age: Sequence[int] | Ages | None = None,
    ) -> None:
        self.switch = check_switch(switch)
        self.seed = fixed_seed(seed)
        self.rules = Rules.checked(switch, links=links, swap=swap, reuse=reuse)
        self._rule = self.rules.swap_rule()
        start = first_state(switch, switch.size.shape)
        self._state = locked(start._replace(age=starting_ages(switch, age)))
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
        for array in slot[1:]:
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
        trace = trace_of(self.switch, replay, self.seed, self.rules, steps, len(slots))
        return replace(trace, beginning=(replay, self.rules.swap))

    def __repr__(self) -> str:
        return f"A simulation with seed {self.seed}, about to run slot {self.state.slot}"
