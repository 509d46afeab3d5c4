import numpy as np

ANSWERS = {
    "next_age": (
        lambda age, served: [1 if d else h + 1 for h, d in zip(age, served)],
        [5, 1, 8],
        {"1, not 0": lambda age, served: (age + 1) * ~served},
    ),
    "the_oldest": (
        lambda s, age, rng: np.argsort(age)[-1:],
        [0],
        {
            "youngest": lambda s, age, rng: [age.argmin()],
            "ages are equal": lambda s, age, rng: age == max(age),
        },
    ),
    "average_age": (
        lambda gaps: np.mean([h + 1 for gap in gaps for h in range(gap)]),
        4.6,
        {"over slots": lambda gaps: (np.mean(gaps) + 1) / 2},
    ),
    "age_on_timetable": (
        lambda k, s: k / s - (k - 1) / 2,
        3.5,
        {
            "under a die": lambda k, s: 1 / (s / k),
            "long gaps alone": lambda k, s: k / (2 * s) + 0.5,
        },
    ),
}
HARMLESS = {}
