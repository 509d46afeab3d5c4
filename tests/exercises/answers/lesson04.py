import numpy as np

from .common import fill

ANSWERS = {
    "registers_left": (
        lambda s, picks: s.memory - sum(len(s.requests[r]) for r in picks),
        3,
        {"not one": lambda s, picks: s.memory - len(picks)},
    ),
    "oldest_that_fit": (
        lambda s, age, rng: fill(s, age + rng.random(len(age))),
        [0, 1],
        {"You stopped": lambda s, age, rng: fill(s, age, stop=True)},
    ),
    "lead": (
        lambda a, b: [b.mean() - a.mean(), 1.96 * np.std(a - b) / len(a) ** 0.5],
        (0.5, 0.1),
        {
            "reversed": lambda a, b: (np.mean(a - b), 2 * np.std(a - b) / len(a) ** 0.5),
            "not by the number": lambda a, b: (np.mean(b - a), 2 * np.std(a - b) / len(a)),
        },
    ),
}
HARMLESS = {}
