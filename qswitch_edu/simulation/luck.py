"""Where the random numbers come from.

Luck is drawn for every request in every slot, scheduled or not, and apart from the policy's coin.
So under one seed a request meets the same outcomes in a slot whichever policy runs.
Arrivals have a stream of their own, so adding queues changes no LLE or swap.
"""

import random
from collections.abc import Iterator
from itertools import repeat
from math import prod
from typing import Any

import numpy as np
from numpy.random import PCG64, SFC64, Generator

from ..model import Floats, Luck, Mask, State, SwapRule, Switch, first_state
from ..model.values import whole_number
from ..tuning import counting_rule, flips, links_by_user, nothing_held
from .links import Links, p_by_slot
from .rules import Rules

Shape = tuple[int, ...]  # of the ages: (runs, R), or (R,) for one run
Seed = tuple[int, ...]

BLOCK = 2**12  # random numbers


def fixed_seed(seed: int | None) -> int:
    """The seed to use and to report: the one given, or a fresh one."""
    if seed is None:
        return random.SystemRandom().getrandbits(32)
    return whole_number("seed", seed, least=0)


def full_luck(
    switch: Switch, shape: Shape, seed: Seed, links: Links | None = None
) -> Iterator[Luck]:
    """Draw each LLE and each swap. With `links`, the same random numbers meet each slot's own p.

    The last number of `seed` counts the runs, so a run has the same links in any batch.
    """
    rng = np.random.default_rng([0, *seed])
    link_chance, swap_chance = _probabilities(switch, shape)
    *start, first = seed
    streams = (np.random.default_rng([3, *start, first + i]) for i in range(prod(shape[:-1])))
    by_run = [p_by_slot(links, switch, stream) for stream in streams] if links else []
    arrivals = _arrivals(switch, shape, seed)
    lles = link_chance.size
    while True:
        # Several slots' numbers are drawn at once. Each slot has its LLEs' and then its swaps'.
        numbers = rng.random((max(1, BLOCK // lles), lles + swap_chance.size))
        for_links = numbers[:, :lles].reshape(-1, *link_chance.shape)
        swaps = numbers[:, lles:].reshape(-1, *shape) < swap_chance
        if not links:
            yield from map(Luck, for_links < link_chance, swaps, arrivals)
            continue
        for for_link, swap in zip(for_links, swaps, strict=True):
            p = np.array([next(one) for one in by_run]).reshape(*shape[:-1], -1)
            yield Luck(for_link < p[..., None, :] * switch.members, swap, next(arrivals), p)


def quick_luck(switch: Switch, shape: Shape, seed: Seed) -> Iterator[Luck]:
    """A quicker `full_luck`, with the same law but other numbers. Use it with `counting_rule`."""
    rng = Generator(SFC64([0, *seed]))
    p, q = _probabilities(switch, shape)
    return map(Luck, links_by_user(rng, p), flips(rng, q), _arrivals(switch, shape, seed))


def merged_luck(switch: Switch, shape: Shape, seed: Seed) -> Iterator[Luck]:
    """The quickest, for when all that matters is which requests are served.

    A request's LLEs and its swap are merged into one link, which works with probability `success`.
    Use it with `merged_rule`.
    """
    links = flips(Generator(SFC64([0, *seed])), np.broadcast_to(switch.success, shape)[..., None])
    swaps = repeat(np.ones(shape, dtype=bool))
    return map(Luck, links, swaps, _arrivals(switch, shape, seed))


def merged_rule(switch: Switch, state: State, linked: Mask) -> Mask:
    """`own_links` for `merged_luck`, where each request has just one link."""
    return linked[..., 0]


def quickest_start(
    switch: Switch, shape: Shape, seed: Seed, rules: Rules, takes_state: bool
) -> tuple[State, Iterator[Luck], SwapRule]:
    """For an estimate: a first state, the quickest luck that will do, and the rule that fits it."""
    state = first_state(switch, shape)
    if not rules.are_the_papers or (takes_state and switch.baseline is switch):
        return state, full_luck(switch, shape, seed, rules.links), rules.swap_rule()
    if not takes_state and switch.lifetime == 1:  # single LLEs do not matter
        return state, merged_luck(switch, shape, seed), merged_rule
    if switch.lifetime > 1:  # `held` is as narrow as can be, unless the policy may do sums with it
        dtype = np.int64 if takes_state else np.min_scalar_type(switch.lifetime)
        state = state._replace(held=nothing_held(state.held.shape, dtype))
    return state, quick_luck(switch, shape, seed), counting_rule


def coins(seed: Seed) -> Iterator[Generator]:
    """The policy's generator, moved to a new starting point for each slot.

    A slot's numbers then do not depend on how many were used before, which is why SSR and SMW draw
    the same size in every slot.
    """
    source = PCG64([1, *seed])
    rng = Generator(source)
    state = source.state
    starts = random.Random(source.random_raw())
    while True:
        state["state"]["state"] = starts.getrandbits(128)
        source.state = state
        yield rng


def _probabilities(switch: Switch, shape: Shape) -> tuple[Floats, Floats]:
    """Of each request's LLE with each user, which is 0 if it is not a member, and of its swap."""
    q = [switch.q[len(request)] for request in switch.requests]
    p = np.broadcast_to(switch.p * switch.members, (*shape, len(switch.p)))
    return p, np.broadcast_to(q, shape)


def _arrivals(switch: Switch, shape: Shape, seed: Seed) -> Iterator[Any]:
    if switch.arrivals is None:
        return repeat(None)
    return flips(Generator(SFC64([2, *seed])), np.broadcast_to(switch.arrivals, shape))
