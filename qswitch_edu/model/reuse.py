"""Another swap rule: LLEs that would be discarded go to other requests. Not in the paper."""

import numpy as np

from .arrays import Mask
from .slot import State, own_links
from .switch import Switch


def with_spare_links(switch: Switch, state: State, linked: Mask) -> Mask:
    """As `own_links`, and then the LLEs of requests that lack one are offered to the others.

    Oldest first, each request that has had no swap takes a spare LLE of each of its users, if they
    all have one. A failed swap uses up its LLEs, so those are never spare. A request with an
    empty queue takes none.
    """
    members = switch.members
    linked = linked.reshape(-1, *switch.members.shape)
    attempted = own_links(switch, state, linked)
    spare = (linked & ~attempted[..., None]).sum(axis=1)  # (runs, N)
    age = state.age.reshape(attempted.shape)
    wanting = True if state.backlog is None else state.backlog.reshape(age.shape) > 0
    wanting = wanting & ~attempted
    runs = np.flatnonzero((spare > 0).sum(axis=1) >= 2)  # where a request might still be helped
    while len(runs):
        able = wanting[runs] & ~((spare[runs] == 0) @ members.T)
        oldest = (age[runs] * able).argmax(axis=1)
        found = able.any(axis=1)
        runs = runs[found]
        oldest = oldest[found]
        attempted[runs, oldest] = True
        wanting[runs, oldest] = False
        spare[runs] -= members[oldest]
    return attempted.reshape(state.age.shape)
