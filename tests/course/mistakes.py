"""Parts of answers that several lessons share."""

from itertools import compress, product

import numpy as np

from qswitch_edu.model import Luck, first_state, step
from qswitch_edu.theory import optimal_ssr


def subsets(items):
    return [list(compress(items, bits)) for bits in product((0, 1), repeat=len(items))]


def fill(switch, score, stop=False):
    mask, free, sizes = np.zeros(len(score), bool), switch.memory, switch.size.tolist()
    for r in np.argsort(np.negative(score), kind="stable").tolist():
        if sizes[r] <= free:
            mask[r], free = True, free - sizes[r]
        elif stop or free < 2:
            break
    return mask


def draw_class(switch, rng, fair=False):
    odds = None if fair else list(optimal_ssr(switch).mu0.values())
    return np.flatnonzero(switch.size == rng.choice(switch.sizes, p=odds))


def by_the_library(counted):
    """A learner's simulator that hands each slot to `step`, and returns the ages or backlogs."""

    def simulate(switch, policy, luck):
        state, users = first_state(switch, switch.size.shape), range(1, len(switch.p) + 1)
        q = [switch.q[size] for size in switch.size]
        for rolls in luck:
            yield getattr(state, counted)
            links = np.array([[roll.get(user, 1) for user in users] for roll in rolls]) < switch.p
            swaps, jobs = (
                np.array([roll.get(key, 0) for roll in rolls]) for key in ("swap", "job")
            )
            chosen = np.isin(range(len(rolls)), policy(switch, state.age, None))
            state = step(switch, state, chosen, Luck(links, swaps < q, jobs)).after

    return simulate
