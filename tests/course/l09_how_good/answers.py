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


def greedy_per_register(sizes, worth, memory):
    picks = []
    for r in np.argsort(-worth / sizes):
        if sizes[picks].sum() + sizes[r] <= memory:
            picks.append(r)
    return picks


def bisected(s, low, high, above=1e12):
    def cost(h, y):
        return qs.theory.threshold_age(s, h) + y * qs.theory.threshold_share(s, h)

    below = 0
    for _ in range(60):
        y = (below + above) / 2
        below, above = (y, above) if cost(low, y) < cost(high, y) else (below, y)
    return y


def on_one_row(order):
    def answer(row, size, worth):
        row = np.array(row, dtype=float)
        for m in order(range(size, len(row))):
            row[m] = max(row[m], row[m - size] + worth)
        return row

    return answer


ANSWERS = {
    "threshold_cost": (
        lambda s, h, y: qs.theory.threshold_age(s, h) + y / (1 + s * (h - 1)),
        7.75,
        {"only in the slots": lambda s, h, y: qs.theory.threshold_age(s, h) + y},
    ),
    "break_even": (
        bisected,
        7,
        {
            "any larger threshold": lambda s, low, high: low + s * low * (low - 1) / 2,
            "low = 3000": lambda *case: bisected(*case, above=1e6),
            "Expected:": lambda s, low, high: round(bisected(s, low, high)),
        },
    ),
    "next_row": (on_one_row(reversed), [0, 0, 0, 7, 7], {"more than once": on_one_row(list)}),
    "index": (
        lambda s, h: s * h * h / 2 + (1 - s / 2) * h,
        7,
        {"halved": lambda s, h: h + s * h * (h - 1)},
    ),
    "best_packing": (
        packed,
        [1, 2],
        {
            "greedy: the highest worth goes": greedy,
            "greedy: the highest worth per register": greedy_per_register,
            "another set is worth more.\nFor help": lambda sizes, worth, m: [],
            "best total worth": lambda sizes, worth, m: worth[packed(sizes, worth, m)].sum(),
            "only once": lambda sizes, worth, m: [0, 0],
            "Expected:": lambda sizes, worth, m: packed(sizes, worth.astype(int), m),
            "do not fit": lambda sizes, worth, m: range(len(sizes)),
            "too many cases": every_set,
        },
    ),
}
HARMLESS = {
    "best_packing": [
        "row = [1] * (memory + 1)",  # every worth is higher by 1, so no comparison changes
        "row = [0] * (memory + 2)",  # an entry that is never read
        "if row[m - size] + worth[r] >= row[m]:",  # a tie may go either way
    ]
}
