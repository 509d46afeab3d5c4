"""What a slot adds for qubits that last, and for queues. None of this is in the paper.

`held` has shape (R, N). It is 0 where a request has no LLE with a user, and otherwise says how many
slots ago that LLE was made. `backlog`, of shape (R,), counts the jobs that are waiting.
"""

from typing import Any

import numpy as np

from .arrays import Floats, Ints, Mask


def with_a_job(scheduled: Mask, backlog: Any) -> Mask:
    """A request whose queue is empty tries no LLE."""
    return scheduled if backlog is None else scheduled & (backlog > 0)


def or_held(works: Mask, held: Ints, lifetime: int) -> Mask:
    """A request keeps the LLEs that it holds, and tries only those that it lacks."""
    return works if lifetime == 1 else works | (held > 0)


def just_made(in_hand: Mask, held: Ints, lifetime: int) -> Mask:
    return in_hand if lifetime == 1 else in_hand & (held == 0)


def next_held(held: Ints, in_hand: Mask, attempted: Mask, lifetime: int) -> Ints:
    """A swap uses up its LLEs, even if it fails. The others wait, until their lifetime is over."""
    if lifetime == 1:
        return held
    waits = in_hand & (held < lifetime - 1)
    waits &= ~attempted[..., None]
    return (held + 1) * waits.view(np.uint8)


def next_backlog(backlog: Any, served: Mask, arrived: Mask) -> Any:
    """Service removes one job. A job that arrives now can be served from the next slot on."""
    return None if backlog is None else backlog - served + arrived


def ghz_fidelity(waited: Ints, coherence: float) -> Floats:
    """The fidelity of a GHZ state whose qubits waited so many slots, along the last axis.

    A qubit is intact with probability exp(-waited / coherence), and otherwise maximally mixed.

    A served request always has one fresh qubit. So its whole row of `held` gives the right answer,
    although that row has zeros for the other users too.
    """
    eta = np.exp(waited / -coherence)
    return (((1 + eta) / 2).prod(-1) + ((1 - eta) / 2).prod(-1) + eta.prod(-1)) / 2
