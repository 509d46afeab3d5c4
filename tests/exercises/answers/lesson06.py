import numpy as np

from qswitch_edu.theory import optimal_ssr

from .common import draw_class


def smw(weigh, fair=False, most=99):
    def policy(switch, age, rng):
        group, weight = draw_class(switch, rng, fair), weigh(age, optimal_ssr(switch).mu)
        return sorted(group, key=lambda r: weight[r])[::-1][
            : min(most, switch.memory // switch.size[group[0]])
        ]

    return policy


ANSWERS = {
    "weights": (
        lambda s, age: [h / m for h, m in zip(age, optimal_ssr(s).mu)],
        [1.0] * 4,
        {"Do not multiply": lambda s, age: age * optimal_ssr(s).mu},
    ),
    "my_smw": (
        smw(np.divide),
        [0],
        {
            "not by age alone": smw(lambda age, mu: age),
            "within the class": lambda s, age, rng: np.argsort(-age[draw_class(s, rng)])[:1],
            "smallest weights": smw(lambda age, mu: -age / mu),
            "from best.mu0": smw(np.divide, fair=True),
            "as many as fit": smw(np.divide, most=1),
        },
    ),
    "drift": (
        lambda age, x, s, chosen: np.sum((1 - np.isin(range(len(x)), chosen) * s * age) / x),
        -0.4,
        {
            "only with chance s": lambda age, x, s, c: np.sum(1 / x) - np.sum((age / x)[c]),
            "chosen requests alone": lambda age, x, s, c: np.sum(1 / x) - np.sum(s * age / x),
        },
    ),
}
HARMLESS = {}
