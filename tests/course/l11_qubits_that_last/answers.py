import math

import numpy as np

import qswitch_edu as qs

from ..mistakes import by_the_library


def solved_chain(p, q, lifetime, coherence=math.inf):
    return qs.theory.held_request(qs.Switch([p, p], q, 2, lifetime=lifetime, coherence=coherence))


def with_bonus(bonus):
    def weights(index, held):
        return [x + bonus(index) * any(row) for x, row in zip(index, held, strict=True)]

    return weights


ANSWERS = {
    "simulate_waiting": (by_the_library("age"), [[1]], {}),
    "fibre_v": (
        lambda km: math.prod(map(qs.physics.link_probability, km)),
        0.01,
        {"ten times too large": lambda km: 10 ** (-0.2 * sum(km))},
    ),
    "pair_gap": (
        lambda p, q, lifetime: solved_chain(p, q, lifetime).gap,
        14.1,
        {"lifetime of 2": lambda p, q, _: (1 + 2 * p * (1 - p)) / (q * p**2 * (3 - 2 * p))},
    ),
    "mean_fidelity": (
        lambda p, lifetime, coherence: solved_chain(p, 0.5, lifetime, coherence).fidelity,
        0.977,
        {"worst pair": lambda p, lifetime, t: qs.physics.faded_fidelity([lifetime - 1, 0], t)},
    ),
    "loyal_weights": (
        lambda index, held: np.where(held.sum(axis=1), 2.0, index / index.sum()),
        [1, 1, 9],
        {
            "was dropped": lambda index, held: index * (1 + held.any(axis=1)),
            "must outweigh": with_bonus(max),
            "a fixed number": with_bonus(lambda index: 1000),
            "holds an LLE was dropped": with_bonus(lambda index: 100_000),
            "It must outweigh all": with_bonus(lambda index: 1e12),
            "the holder's own index": lambda index, held: index * (1 + 1e9 * held.any(axis=1)),
            "multiple of the largest": with_bonus(lambda index: 2 * max(index)),
            "memory = 22": with_bonus(lambda index: 10 * max(index)),
            "memory = 100": with_bonus(lambda index: 40 * max(index)),
            "greater total index": lambda index, held: held.any(axis=1) * 9 + 1,
            "one for each request": lambda index, held: held.any(axis=0),
            "finite weights": lambda index, held: np.where(held.any(axis=1), np.inf, index),
        },
    ),
}
HARMLESS = {
    "simulate_waiting": [  # a random number never equals a probability
        "fresh = {user: t for user in request if slot_randoms[r][user] <= switch.p[user - 1]}",
        "if slot_randoms[r]['swap'] <= switch.q[len(request)]:",
    ],
}
