"""The one slot loop: allocate, link, swap, age.

Arrays have shape (runs, R) for a vectorised policy. Any other policy gets one run, of shape (R,).
"""

from collections.abc import Iterator
from itertools import count

import numpy as np

from ..contract import BrokenRule, Policy, as_mask, as_masks, check_arguments, name_of
from ..model import Ages, Mask, Switch, read_only
from .luck import Outcomes, coins

# The ages at the start, scheduled, served, registers used, the luck, and swaps on spare links.
Slot = tuple[Ages, Mask, Mask, int, Outcomes, Mask | None]


def next_age(age: Ages, served: Mask) -> Ages:
    """The age rule: a served request starts again from 1, and any other grows a slot older."""
    return age * ~served + 1


def run(
    switch: Switch,
    policy: Policy,
    age: Ages,
    luck: Iterator[Outcomes],
    seed: tuple[int, ...],
    reuse: bool,
) -> Iterator[Slot]:
    """Yield slot after slot from these ages, for as long as the caller wants."""
    check_arguments(policy)
    for slot, outcomes, coin in zip(count(1), luck, coins(seed)):
        try:
            answer = policy(switch, read_only(age), coin)
            batch = age.ndim == 2
            scheduled, used = (
                as_masks(switch, answer, len(age)) if batch else as_mask(switch, answer)
            )
        except BrokenRule as broken:
            raise ValueError(f"In slot {slot}, policy {name_of(policy)} {broken}") from None
        except Exception as error:
            error.add_note(f"This happened in policy {name_of(policy)}, in slot {slot}.")
            if "read-only" in str(error):
                error.add_note("A policy cannot alter the ages. Use age.copy().")
            raise
        served, rescued = scheduled & outcomes.works, None
        if reuse:
            assert outcomes.swap is not None
            rescued = offer_spare_links(switch, age, scheduled, outcomes)
            served |= rescued & outcomes.swap
        yield age, scheduled, served, used, outcomes, rescued
        age = next_age(age, served)


def offer_spare_links(switch: Switch, age: Ages, scheduled: Mask, outcomes: Outcomes) -> Mask:
    """The requests that get a swap attempt from links whose own request lacked one.

    Oldest first, each request that has had no attempt takes a spare link of each of its users, if
    they all have one. A failed swap uses up its links, so those are never spare.
    """
    assert outcomes.links is not None
    members = switch.members
    links = outcomes.links.reshape(-1, *members.shape)
    runs, requests = np.atleast_2d(scheduled).nonzero()
    made = links[runs, requests]
    complete = made.sum(axis=1) == switch.size[requests]
    spare = np.zeros((len(links), len(switch.p)), dtype=np.int64)
    np.add.at(spare, runs[~complete], made[~complete])
    waiting = np.atleast_2d(age).copy()  # 0 once a request has had its attempt
    waiting[runs[complete], requests[complete]] = 0
    rescued = np.zeros(waiting.shape, dtype=bool)
    while len(runs := ((spare > 0).sum(axis=1) >= 2).nonzero()[0]):
        claim = np.where((spare[runs] == 0) @ members.T, 0, waiting[runs])
        spare[runs[~claim.any(axis=1)]] = 0
        runs, oldest = runs[claim.any(axis=1)], claim.argmax(axis=1)[claim.any(axis=1)]
        rescued[runs, oldest], waiting[runs, oldest] = True, 0
        spare[runs] -= members[oldest]
    return rescued.reshape(age.shape)
