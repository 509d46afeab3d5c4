"""Where the random numbers come from.

Luck is drawn for every request in every slot, scheduled or not, and apart from the policy's coin.
So under one seed a request meets the same outcomes in a slot whichever policy runs.
"""

import random
from collections.abc import Iterator
from math import prod

import numpy as np
from numpy.random import PCG64, SFC64, Generator

from ..model import Luck, Mask, State, Switch
from ..model.values import whole_number

Shape = tuple[int, ...]  # of the ages: (runs, R), or (R,) for one run
Seed = tuple[int, ...]


def fixed_seed(seed: int | None) -> int:
    """The seed to use and to report: the one given, or a fresh one."""
    return (
        random.SystemRandom().getrandbits(32)
        if seed is None
        else whole_number("seed", seed, least=0)
    )


def luck_for(switch: Switch, shape: Shape, seed: Seed) -> Iterator[Luck]:
    """Draw each LLE and each swap."""
    rng = np.random.default_rng([0, *seed])
    q = np.array([switch.q[len(request)] for request in switch.requests])
    while True:
        links = (rng.random((*shape, len(switch.p))) < switch.p) & switch.members
        yield Luck(links, swaps=rng.random(shape) < q)


def merged_luck(switch: Switch, shape: Shape, seed: Seed) -> Iterator[Luck]:
    """A quicker `luck_for`, for when all that matters is which requests are served.

    A request's LLEs and its swap are merged into one link, which works with probability `success`.
    Use it with `merged_rule`. A random number's first byte settles the comparison 255 times in 256,
    so the rest of the number is drawn only on a tie.
    """
    rng, requests = Generator(SFC64([0, *seed])), len(switch.requests)
    slots = max(1, 2**17 // prod(shape))  # several at a time, so that small batches are cheap too
    first = np.minimum(np.floor(switch.success * 256), 255)
    rest = switch.success * 256 - first
    limit = np.tile(first.astype(np.uint8), slots * prod(shape) // requests)
    swaps = np.ones(shape, dtype=bool)
    # Once glibc has seen a large block freed, it keeps freed memory. Otherwise it hands each slot's
    # arrays back to the system, and takes up to a third longer.
    np.empty(2**24, dtype=np.uint8)
    while True:
        byte = rng.bit_generator.random_raw(len(limit) // 8 + 1).view(np.uint8)[: len(limit)]
        works, ties = byte < limit, (byte == limit).nonzero()[0]
        works[ties] = rng.random(len(ties)) < rest[ties % requests]
        yield from (Luck(links, swaps) for links in works.reshape(slots, *shape, 1))


def merged_rule(switch: Switch, state: State, linked: Mask) -> Mask:
    """`own_links` for `merged_luck`, where each request has just one link."""
    return linked[..., 0]


def coins(seed: Seed) -> Iterator[Generator]:
    """The policy's generator, moved to a new starting point for each slot.

    A slot's numbers then do not depend on how many were used before, which is why SSR and SMW draw
    the same size in every slot.
    """
    source = PCG64([1, *seed])
    rng, state, starts = Generator(source), source.state, random.Random(source.random_raw())
    while True:
        state["state"]["state"] = starts.getrandbits(128)
        source.state = state
        yield rng
