"""The rule "take the largest age × v ** power", simulated for many powers at once."""

from itertools import islice

import numpy as np
from numpy.random import Generator

from ...model import Ages, Floats, Luck, Mask, Switch, first_state
from ...scheduling import vectorised
from ...scheduling.protocol import adapt
from ...simulation.loop import run
from ...simulation.luck import merged_luck, merged_rule
from ...tuning import fill_in_order

RUNS, WARMUP, SLOTS = 500, 200, 1200


def ages_by_power(switch: Switch, powers: Floats, seed: int) -> Floats:
    """(powers, R): each request's average age. Every power meets the same luck."""
    factor = np.repeat(switch.v ** powers[:, None], RUNS, axis=0)

    @vectorised
    def marked_down(switch: Switch, age: Ages, rng: Generator) -> Mask:
        return fill_in_order(switch, weight=age * factor)

    shared = (
        Luck(np.tile(luck.links, (len(powers), 1, 1)), np.tile(luck.swaps, (len(powers), 1)))
        for luck in merged_luck(switch, (RUNS, len(switch.requests)), (seed,))
    )
    start = first_state(switch, factor.shape)
    slots = run(switch, adapt(marked_down), start, shared, merged_rule, (seed,))
    total = sum(slot.age for slot in islice(slots, WARMUP, WARMUP + SLOTS))
    return np.reshape(total, (len(powers), RUNS, -1)).mean(axis=1) / SLOTS
