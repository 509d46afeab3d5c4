import numpy as np

from qswitch_edu.scheduling import knapsack

from ..mistakes import fill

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
    "largest_saving": (
        lambda s, age, rng: knapsack(s, weight=(s.success * age)[None])[0],
        [0],
        {
            "largest savings first": lambda s, age, rng: fill(s, s.success * age),
            "per register": lambda s, age, rng: fill(s, s.success * age / s.size),
            "age alone": lambda s, age, rng: fill(s, age),
        },
    ),
    "lead": (
        lambda a, b: [b.mean() - a.mean(), 1.96 * np.std(a - b) / len(a) ** 0.5],
        (0.5, 0.1),
        {
            "reversed": lambda a, b: (np.mean(a - b), 2 * np.std(a - b) / len(a) ** 0.5),
            "not by the number": lambda a, b: (np.mean(b - a), 2 * np.std(a - b) / len(a)),
            "Expected": lambda a, b: (np.median(b - a), 2 * np.std(a - b) / len(a) ** 0.5),
        },
    ),
}
HARMLESS = {
    # With 30 games or more this widens the interval by less than Student's t would.
    "lead": ["return (difference.mean(), 2 * difference.std(ddof=2) / np.sqrt(len(difference)))"],
}
