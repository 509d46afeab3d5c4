"""Where the random numbers come from.

Luck is drawn for every request in every slot, scheduled or not, and apart from the policy's coin.
So under one seed a request meets the same outcomes in a slot whichever policy runs.
"""

import random
from collections.abc import Iterator
from math import prod
from typing import NamedTuple

import numpy as np
from numpy.random import PCG64, SFC64, Generator

from ..inputs import whole
from ..model import Mask, Switch

Shape = tuple[int, ...]  # of the ages: (runs, R), or (R,) for one run


class Outcomes(NamedTuple):
    """What would happen in one slot to each request if it were scheduled."""

    works: Mask  # its links and its swap would all succeed
    links: Mask | None = None  # with a last axis for the users
    swap: Mask | None = None


def fixed_seed(seed: int | None) -> int:
    """The seed to use and to report: the one given, or a fresh one."""
    return random.SystemRandom().getrandbits(32) if seed is None else whole("seed", seed, least=0)


def every_link(switch: Switch, shape: Shape, seed: tuple[int, ...]) -> Iterator[Outcomes]:
    """Draw each link and each swap."""
    rng = np.random.default_rng([0, *seed])
    q = np.array([switch.q[len(request)] for request in switch.requests])
    outsiders = ~switch.members
    while True:
        links = (rng.random((*shape, len(switch.p))) < switch.p) & switch.members
        swap = rng.random(shape) < q
        yield Outcomes(swap & (links | outsiders).all(axis=-1), links, swap)


def every_request(switch: Switch, shape: Shape, seed: tuple[int, ...]) -> Iterator[Outcomes]:
    """Draw one number for each request: the same law as `every_link`, much sooner.

    A number's first byte decides 255 times in 256, so the rest of it is drawn only on a tie.
    """
    rng, requests = Generator(SFC64([0, *seed])), len(switch.requests)
    slots = max(1, 2**17 // prod(shape))  # several at a time, so that small batches are cheap too
    first = np.minimum(np.floor(switch.success * 256), 255)
    rest = switch.success * 256 - first
    limit = np.tile(first.astype(np.uint8), slots * prod(shape) // requests)
    while True:
        byte = rng.bit_generator.random_raw(len(limit) // 8 + 1).view(np.uint8)[: len(limit)]
        works, ties = byte < limit, (byte == limit).nonzero()[0]
        works[ties] = rng.random(len(ties)) < rest[ties % requests]
        yield from map(Outcomes, works.reshape(slots, *shape))


def coins(seed: tuple[int, ...]) -> Iterator[Generator]:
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
