"""The loop: ask the policy, check its answer, and take a `step`.

A vectorised policy decides for a batch of runs, so its arrays have a first axis for the runs.
"""

from collections.abc import Iterable, Iterator, Sequence

from ..model import Luck, Slot, State, SwapRule, Switch, step
from ..scheduling.answers import ALTERS_AGES, BrokenRule, alters_ages, as_schedule
from ..scheduling.protocol import AdaptedPolicy
from .luck import Seed, Shape, coins
from .what_if import Change, changed_luck, changed_schedule, changed_state


def run(
    switch: Switch,
    policy: AdaptedPolicy,
    state: State,
    luck: Iterable[Luck],
    rule: SwapRule,
    seed: Seed,
    changes: Sequence[Change] = (),
) -> Iterator[Slot]:
    """Yield slot after slot from this state, for as long as the caller wants."""
    for outcomes, coin in zip(luck, coins(seed), strict=True):
        if now := changes and [change for change in changes if change.slot == state.slot]:
            state = changed_state(state, now)
        try:
            scheduled = as_schedule(switch, policy.ask(switch, state, coin), state.age)
        except BrokenRule as broken:
            raise ValueError(f"In slot {state.slot}, policy {policy.name} {broken}") from None
        except Exception as error:
            error.add_note(f"This happened in policy {policy.name}, in slot {state.slot}.")
            if isinstance(error, ValueError) and alters_ages(policy, switch, state, coin):
                error.add_note(ALTERS_AGES)
            raise
        if now:
            scheduled = changed_schedule(switch, scheduled, now)
            outcomes = changed_luck(switch, outcomes, scheduled, now)
        slot = step(switch, state, scheduled, outcomes, rule)
        yield slot
        state = slot.after


def age_shape(switch: Switch, policy: AdaptedPolicy, runs: int) -> Shape:
    requests = len(switch.requests)
    return (runs, requests) if policy.vectorised else (requests,)
