from functools import cache
from itertools import compress, product

import numpy as np

import qswitch_edu as qs


def packed(sizes, worth, memory):
    @cache
    def best(r, free):
        if r == len(sizes):
            return []
        taken = [[r, *best(r + 1, free - sizes[r])]] if sizes[r] <= free else []
        return max([*taken, best(r + 1, free)], key=lambda picks: worth[picks].sum())

    return best(0, memory)


def every_set(sizes, worth, memory):
    best = np.zeros(len(sizes), bool)
    for bits in product((False, True), repeat=len(sizes)):
        if sum(compress(sizes, bits)) <= memory and worth @ bits > worth @ best:
            best = np.array(bits)
    return best.nonzero()[0]


def greedy(sizes, worth, memory):
    order = np.argsort(-worth)
    return order[sizes[order].cumsum() <= memory]


ANSWERS = {
    "threshold_cost": (
        lambda s, h, y: qs.theory.threshold_age(s, h) + y / (1 + s * (h - 1)),
        7.75,
        {"only in the slots": lambda s, h, y: qs.theory.threshold_age(s, h) + y},
    ),
    "index": (
        lambda s, h: s * h * h / 2 + (1 - s / 2) * h,
        7,
        {"halved": lambda s, h: h + s * h * (h - 1)},
    ),
    "best_packing": (
        packed,
        [1, 2],
        {
            "greedy": greedy,
            "do not fit": lambda sizes, worth, m: range(len(sizes)),
            "too many cases": every_set,
        },
    ),
}
HARMLESS = {}
