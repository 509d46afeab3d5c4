import numpy as np

from qswitch_edu.theory import optimal_ssr

from ..mistakes import draw_class


def smw(weigh, fair=False, most=99):
    def policy(switch, age, rng):
        group, weight = draw_class(switch, rng, fair), weigh(age, optimal_ssr(switch).mu)
        return sorted(group, key=lambda r: weight[r])[::-1][
            : min(most, switch.memory // switch.size[group[0]])
        ]

    return policy


def within_the_class(switch, age, rng):
    group = draw_class(switch, rng)
    ranked = np.argsort(age[group] / optimal_ssr(switch).mu[group])
    return ranked[-switch.capacity[switch.size[group[0]]] :]


def forgets_the_class(switch, age, rng):
    size = switch.size[draw_class(switch, rng)[0]]
    return np.argsort(age / optimal_ssr(switch).mu)[-switch.capacity[size] :]


def wait(age, mu, most=200_000, leader=None):
    later = (age[:, None] + np.arange(most)) / mu[:, None]
    passed = later.max(axis=0) > later[later[:, 0].argmax() if leader is None else leader]
    return passed.argmax() if passed.any() else np.inf


ANSWERS = {
    "weights": (
        lambda s, age: [h / m for h, m in zip(age, optimal_ssr(s).mu)],
        [1.0] * 4,
        {"Do not multiply": lambda s, age: age * optimal_ssr(s).mu},
    ),
    "slots_until_overtaken": (
        wait,
        8,
        {
            "not yet passed": lambda age, mu: wait(age, mu) - 1,
            "Got:       inf": lambda age, mu: wait(age, mu, most=100_000),
            "Expected": lambda age, mu: wait(age, mu, leader=age.argmax()),
        },
    ),
    "my_smw": (
        smw(np.divide),
        [0],
        {
            "not by age alone": smw(lambda age, mu: age),
            "within the class": within_the_class,
            "whatever their size": forgets_the_class,
            "smallest weights": smw(lambda age, mu: -age / mu),
            "from best.mu0": smw(np.divide, fair=True),
            "as many as fit": smw(np.divide, most=1),
        },
    ),
    "drift": (
        lambda age, x, s, chosen: np.sum((1 - np.isin(range(len(x)), chosen) * s * age) / x),
        -0.4,
        {
            "only with probability s": lambda age, x, s, c: np.sum(1 / x) - np.sum((age / x)[c]),
            "chosen requests alone": lambda age, x, s, c: np.sum(1 / x) - np.sum(s * age / x),
        },
    ),
}
HARMLESS = {}
