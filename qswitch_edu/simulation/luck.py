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
from ..tuning import counting_rule, flips, links_by_user, nothing_held, plain_flips
from .rules import Rules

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
    rng, (p, q) = np.random.default_rng([0, *seed]), _probabilities(switch, shape)
    return map(Luck, plain_flips(rng, p), plain_flips(rng, q), _arrivals(switch, shape, seed))


def luck_under(rules: Rules, switch: Switch, shape: Shape, seed: Seed) -> Iterator[Luck]:
    """`luck_for`, on the same random numbers, with each slot's p from the rules' `links`.

    The last number of `seed` counts the runs, so a run has the same links in any batch.
    """
    if rules.links is None:
        yield from luck_for(switch, shape, seed)
        return
    *start, first = seed
    streams = (np.random.default_rng([3, *start, first + i]) for i in range(prod(shape[:-1])))
    by_run = [rules.p_by_slot(switch, stream) for stream in streams]
    rng, (_, q) = np.random.default_rng([0, *seed]), _probabilities(switch, shape)
    for arrivals in _arrivals(switch, shape, seed):
        p = np.array([next(one) for one in by_run]).reshape(*shape[:-1], -1)
        links = rng.random((*shape, len(switch.p))) < p[..., None, :] * switch.members
        yield Luck(links, rng.random(shape) < q, arrivals, p)


def quick_luck(switch: Switch, shape: Shape, seed: Seed) -> Iterator[Luck]:
    """A quicker `luck_for`, with the same law but other numbers. Use it with `counting_rule`."""
    rng, (p, q) = Generator(SFC64([0, *seed])), _probabilities(switch, shape)
    return map(Luck, links_by_user(rng, p), flips(rng, q), _arrivals(switch, shape, seed))


def merged_luck(switch: Switch, shape: Shape, seed: Seed) -> Iterator[Luck]:
    """The quickest, for when all that matters is which requests are served.

    A request's LLEs and its swap are merged into one link, which works with probability `success`.
    Use it with `merged_rule`.
    """
    rng, success = Generator(SFC64([0, *seed])), np.broadcast_to(switch.success, shape)
    links, swaps = flips(rng, success[..., None]), repeat(np.ones(shape, dtype=bool))
    return map(Luck, links, swaps, _arrivals(switch, shape, seed))


def merged_rule(switch: Switch, state: State, linked: Mask) -> Mask:
    """`own_links` for `merged_luck`, where each request has just one link."""
    return linked[..., 0]


def quickest_start(
    switch: Switch, shape: Shape, seed: Seed, rules: Rules, looks: bool
) -> tuple[State, Iterator[Luck], SwapRule]:
    """For an estimate: a first state, the quickest luck that will do, and the rule that fits it.

    `looks` says that the policy asks for the state.
    """
    state = first_state(switch, shape)
    if not rules.are_the_papers or looks and switch.baseline is switch:
        return state, luck_under(rules, switch, shape, seed), rules.swap_rule()
    if not looks and switch.lifetime == 1:  # single LLEs do not matter
        return state, merged_luck(switch, shape, seed), merged_rule
    if switch.lifetime > 1:  # `held` is as narrow as can be, unless the policy may do sums with it
        dtype = np.int64 if looks else np.min_scalar_type(switch.lifetime)
        state = state._replace(held=nothing_held(state.held.shape, dtype))
    return state, quick_luck(switch, shape, seed), counting_rule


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


def _probabilities(switch: Switch, shape: Shape) -> tuple[Floats, Floats]:
    """Of each request's LLE with each user, which is 0 if it is not a member, and of its swap."""
    q = [switch.q[len(request)] for request in switch.requests]
    p = np.broadcast_to(switch.p * switch.members, (*shape, len(switch.p)))
    return p, np.broadcast_to(q, shape)


def _arrivals(switch: Switch, shape: Shape, seed: Seed) -> Iterator[Any]:
    if switch.arrivals is None:
        return repeat(None)
    return flips(Generator(SFC64([2, *seed])), np.broadcast_to(switch.arrivals, shape))
