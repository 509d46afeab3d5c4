"""The rules of one slot: allocate, link, swap, age. This is Section II of arXiv:2601.11698.

The policy allocates, by saying which requests are `scheduled`. `step` does the rest. It is a pure
function: all that is random comes in through `luck`.

With R requests and N users, arrays have the shapes given below. A batch of runs adds a first axis.

To read only the paper's model, skip `held`, `backlog` and `arrivals`. Each function from `wider`
then returns its first argument as it is.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from . import wider
from .arrays import Ages, Ints, Mask
from .switch import Switch


class State(NamedTuple):
    """What is known as a slot begins."""

    slot: int  # counts from 1
    age: Ages  # (R,): the slots since each request was last served, which is its AoEE
    last: "Slot | None" = None  # what happened in the slot before
    held: Any = None  # (R, N): how many slots ago each waiting LLE was made, or 0 for none
    backlog: Any = None  # (R,): the jobs that are waiting, or None if there are no queues


class Luck(NamedTuple):
    """What would succeed in this slot, if it were tried."""

    links: Mask  # (R, N): the LLE of each request with each of its users
    swaps: Mask  # (R,)
    arrivals: Any = None  # (R,): which requests get a job
    p: Any = None  # (N,): the p that the links had, if it changes from slot to slot


class Slot(NamedTuple):
    """What happened in a slot."""

    number: int
    age: Ages  # (R,): as the slot began
    scheduled: Mask  # (R,): the paper's u
    active: Mask  # (R,): those of them that tried their LLEs, which without queues is all
    linked: Mask  # (R, N): the LLEs that were made, the paper's b
    in_hand: Mask  # (R, N): those, and any that were waiting
    attempted: Mask  # (R,): the requests whose swap was tried
    served: Mask  # (R,): the paper's d
    next_age: Ages  # (R,)
    held: Ints  # as the slot began
    next_held: Ints
    backlog: Any  # as the slot began
    next_backlog: Any

    @property
    def after(self) -> State:
        """The state in which the next slot begins."""
        return State(self.number + 1, self.next_age, self, self.next_held, self.next_backlog)


SwapRule = Callable[[Switch, State, Mask], Mask]  # which requests try a swap, given their LLEs


def own_links(switch: Switch, state: State, linked: Mask) -> Mask:
    """The paper's rule: a request tries its swap if it has an LLE with every one of its users."""
    return np.logical_and.reduce(linked == switch.members, axis=-1)


def next_age(age: Ages, served: Mask) -> Ages:
    """A served request starts again from 1, and any other grows a slot older.

    Parameters
    ----------
    age : each request's age as the slot began.
    served : whether each request was served in it.

    >>> next_age(np.array([4, 7]), served=np.array([True, False])).tolist()
    [1, 8]
    """
    return age * ~served + 1


def step(
    switch: Switch,
    state: State,
    scheduled: Mask,
    luck: Luck,
    swap_rule: SwapRule = own_links,
) -> Slot:
    """Run one slot.

    Parameters
    ----------
    switch : the `Switch`.
    state : the `State` as the slot begins.
    scheduled : the mask of the requests that get registers.
    luck : what would succeed in this slot, if it were tried.
    swap_rule : which requests try a swap. By default, those that have all their own LLEs.

    >>> switch = qs.Switch([0.9, 0.9], 0.9, memory=2)
    >>> one_fails = Luck(links=np.array([[True, False]]), swaps=np.array([True]))
    >>> step(switch, first_state(switch, (1,)), np.array([True]), one_fails).after.age.tolist()
    [2]
    """
    active = wider.with_a_job(scheduled, state.backlog)
    in_hand = active[..., None] & wider.or_held(luck.links, state.held, switch.lifetime)
    attempted = swap_rule(switch, state, in_hand)
    served = attempted & luck.swaps
    return Slot(
        number=state.slot,
        age=state.age,
        scheduled=scheduled,
        active=active,
        linked=wider.just_made(in_hand, state.held, switch.lifetime),
        in_hand=in_hand,
        attempted=attempted,
        served=served,
        next_age=next_age(state.age, served),
        held=state.held,
        next_held=wider.next_held(state.held, in_hand, attempted, switch.lifetime),
        backlog=state.backlog,
        next_backlog=wider.next_backlog(state.backlog, served, luck.arrivals),
    )


def first_state(switch: Switch, shape: tuple[int, ...]) -> State:
    """A run starts in slot 1, with every age at 1, no LLE and no job."""
    held = np.broadcast_to(np.int64(0), (*shape, len(switch.p)))
    backlog: Any = None if switch.arrivals is None else np.zeros(shape, np.int64)
    return State(slot=1, age=np.ones(shape, np.int64), held=held, backlog=backlog)
