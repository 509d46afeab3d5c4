"""Parts of answers that several lessons share."""

from itertools import compress, product

import numpy as np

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
