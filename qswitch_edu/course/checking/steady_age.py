"""A policy's average age from a short run, with most of the luck taken out.

As in lesson 09, a price for each try gives each request a relative value V(h): how much more its
future costs from age h than from age 1. To each slot's ages we add the expected change of V, given
what was scheduled. Changes of V cancel over a long run, so the mean is still the average age,
whatever the policy. But a failed try no longer shows up as many old slots, so the mean settles far
sooner.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ...model import Ages, Floats, Mask, Switch, first_state
from ...scheduling.protocol import Policy, adapt
from ...simulation.loop import run
from ...simulation.luck import merged_luck, merged_rule
from ...theory.bounds import best_threshold, threshold_share

WARMUP = 200  # slots
BATCH = 50  # slots
FEWEST_BATCHES = 24


@dataclass(frozen=True)
class Reading:
    """The average age so far, its standard error, and the (slots, R) arrays behind them."""

    mean: float
    error: float
    age: Ages
    scheduled: Mask


def readings(switch: Switch, policy: Policy, seed: int = 1) -> Iterator[Reading]:
    """Ever better readings of one run. Each has seen twice the slots of the last."""
    shape = (len(switch.requests),)
    luck = merged_luck(switch, shape, (seed,))
    steps = run(switch, adapt(policy), first_state(switch, shape), luck, merged_rule, (seed,))
    slots = list(islice(steps, WARMUP, WARMUP + BATCH * FEWEST_BATCHES))
    while True:
        age = np.array([slot.age for slot in slots])
        scheduled = np.array([slot.scheduled for slot in slots])
        expected = (1 - switch.success * scheduled) * _value(switch, age + 1)
        batches = (age + expected - _value(switch, age)).reshape(-1, BATCH * shape[0]).mean(axis=1)
        error = batches.std(ddof=1) / np.sqrt(len(batches))
        yield Reading(float(batches.mean()), float(error), age, scheduled)
        slots += list(islice(steps, len(slots)))


def _value(switch: Switch, age: Ages) -> Floats:
    """V(age) for each request, if it had the switch to itself and paid for each try."""
    s = switch.success
    price = _prices(switch)
    threshold = best_threshold(s, price)
    gap = threshold - 1 + 1 / s
    cost = ((1 - s) / s**2 + gap**2) / (2 * gap) + 1 / 2 + price / (s * gap)
    waited = np.minimum(age, threshold)
    return (waited - 1) * (cost - waited / 2) + (age - waited) / s


def _prices(switch: Switch) -> Floats:
    """Each request pays by the register, just enough that they want no more than there are.

    Any prices keep the mean right. Unlike the bound's, these are found without SciPy.
    """
    alone = switch.size + switch.size.min() > switch.memory  # so it takes the whole memory
    s = switch.success
    registers = np.where(alone, switch.memory, switch.size)
    prices = np.geomspace(0.01, 1e6, 1000)[:, None] * registers
    wanted = threshold_share(s, best_threshold(s, prices)) @ registers
    return prices[np.argmax(wanted <= switch.memory)]
