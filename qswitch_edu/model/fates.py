"""What became of each register and request in a slot, from what `step` recorded."""

from enum import IntEnum
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from .slot import Slot
from .switch import Switch


class Fate(IntEnum):
    """Of a register. A request has the fate of its swap, or else the highest of its registers'."""

    NONE = 0  # it was not scheduled
    SERVED = 1
    SWAP_FAILED = 2
    DISCARDED = 3  # its LLE was made, but was neither used nor kept
    FAILED = 4  # its LLE failed
    KEPT = 5  # its qubit waits for the next slot
    EXPIRED = 6  # its qubit reached the end of its lifetime
    NO_JOB = 7  # its request's queue was empty, so no LLE was tried


class Fates(NamedTuple):
    of_registers: Any  # (R, N): for each request's register with each user
    of_requests: Any  # (R,)
    lender: Any  # (R, N): whose LLE with that user the request's swap borrowed, or -1 for none


def fates_of(switch: Switch, slot: Slot) -> Fates:
    """The slot's arrays may have a first axis, for many slots at once."""
    in_hand = slot.in_hand
    tried_swap = slot.attempted
    swap = np.where(slot.served, Fate.SERVED, Fate.SWAP_FAILED).astype(np.int8)
    unmade = np.where(slot.active, Fate.FAILED, Fate.NO_JOB).astype(np.int8)
    registers = (slot.scheduled * unmade)[..., None] * switch.members
    registers[in_hand] = Fate.DISCARDED
    if switch.lifetime > 1:
        registers[in_hand & (slot.held > 0)] = Fate.EXPIRED
        registers[slot.next_held > 0] = Fate.KEPT
    # A request that tries no swap has a fate of its own, even if its LLEs then serve another.
    highest = reduce(np.maximum, np.moveaxis(registers, -1, 0))  # `max` is slow on short rows
    requests = np.where(tried_swap, swap, highest)
    swapping = tried_swap[..., None].repeat(len(switch.p), axis=-1)
    np.copyto(registers, swap[..., None], where=in_hand & swapping)
    # A swap takes its request's own LLEs first, and then the spare ones of lowest position.
    spare = in_hand & ~swapping
    lender = np.full(in_hand.shape, -1, dtype=np.int16)
    lacking = swapping & ~in_hand & switch.members
    borrowings: list[Any] = np.argwhere(lacking).tolist() if lacking.any() else []
    for *run, r, user in borrowings:
        if (spares := spare[*run, :, user]).any():
            lender[*run, r, user] = source = spares.argmax()
            spare[*run, source, user] = False
            registers[*run, source, user] = swap[*run, r]
    return Fates(registers, requests, lender)
