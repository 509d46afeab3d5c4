import numpy as np
from scipy.optimize import brentq

from qswitch_edu.theory import optimal_ssr
from qswitch_edu.theory.ssr import gamma, marginals

from ..mistakes import draw_class


def shuffled_comb(mu, rng):
    order, u = rng.permutation(len(mu)), rng.random()
    crossings = np.diff(np.floor(np.r_[0, np.cumsum(mu[order])] + u))
    return order[crossings > 0].tolist()


def by_root_finding(v, count):
    def capped(scale):
        return np.minimum(1, scale / np.sqrt(v))

    return capped(brentq(lambda scale: capped(scale).sum() - count, 0, 2))


def in_rounds(v, count, rounds):
    mu = np.zeros(len(v))
    for _ in range(rounds):
        free = mu < 1
        mu[free] = np.minimum(1, (count - sum(~free)) * v[free] ** -0.5 / sum(v[free] ** -0.5))
    return mu


def naive(mu, rng):
    return rng.choice(len(mu), round(mu.sum()), replace=False, p=mu / mu.sum())


def ssr(sampler, fair=False):
    def policy(switch, age, rng):
        group = draw_class(switch, rng, fair)
        return group[sampler(optimal_ssr(switch).mu[group], rng)]

    return policy


ANSWERS = {
    "ssr_ages": (
        lambda s, mu0, mu: [1 / mu0[k] / m / v / s.q[k] for k, m, v in zip(s.size, mu, s.v)],
        [4.0] * 4,
        {
            "q is missing": lambda s, mu0, mu: [
                1 / mu0[k] / m / v for k, m, v in zip(s.size, mu, s.v)
            ],
            "grouped by size": lambda s, mu0, mu: [
                1 / mu0[k] / mu[r] / s.success[r] for k, group in s.classes.items() for r in group
            ],
        },
    ),
    "find_gamma": (
        lambda v, n: brentq(lambda g: np.minimum(1, (g * v) ** -0.5).sum() - n, 1, 1e4),
        11.25,
        {
            "cap each one": lambda v, n: (np.sum(v**-0.5) / n) ** 2,
            "too low": lambda v, n: min(gamma(v, n), 1000),
        },
    ),
    "best_marginals": (
        by_root_finding,
        [0.5, 0.5],
        {
            "above 1": lambda v, n: n / np.sqrt(v) / np.sum(v**-0.5),
            "too little": lambda v, n: np.clip(n / np.sqrt(v) / np.sum(v**-0.5), 0, 1),
            "first differ at position": lambda v, n: in_rounds(v, n, rounds=5),
            "That is close": lambda v, n: marginals(v, n).round(3),
            "Expected": lambda v, n: np.sort(marginals(v, n)),
        },
    ),
    "sample": (
        shuffled_comb,
        [0, 1],
        {
            "marginals are wrong": naive,
            "round, not int": lambda mu, rng: np.cumsum(mu).searchsorted(
                rng.random() + np.arange(int(mu.sum()))
            ),
            "its own u": lambda mu, rng: np.cumsum(mu).searchsorted(
                [tooth + rng.random() for tooth in range(round(mu.sum()))]
            ),
            "ends come first": lambda mu, rng: np.searchsorted(
                rng.random() + np.arange(round(mu.sum())), np.cumsum(mu)
            ),
            "must be exact": lambda mu, rng: rng.random(len(mu)) < mu,
            "a list of one position": lambda mu, rng: np.isin(
                range(len(mu)), shuffled_comb(mu, rng)
            ),
            "from 0 to": lambda mu, rng: [r - len(mu) for r in shuffled_comb(mu, rng)],
            "among their ends": lambda mu, rng: np.searchsorted(
                mu, rng.random() + np.arange(round(sum(mu)))
            ),
            "same positions": lambda mu, rng: np.argsort(-mu)[: round(mu.sum())],
            "different positions": lambda mu, rng: shuffled_comb(mu, rng)[:3],
        },
    ),
    "my_ssr": (
        ssr(shuffled_comb),
        [0, 1],
        {
            "marginals are not": ssr(naive),
            "from best.mu0": ssr(shuffled_comb, True),
            "within the class": lambda s, age, rng: shuffled_comb(
                optimal_ssr(s).mu[draw_class(s, rng)], rng
            ),
            "all the requests": lambda s, age, rng: shuffled_comb(optimal_ssr(s).mu, rng),
        },
    ),
}
HARMLESS = {
    "find_gamma": [
        "gamma = 1 * v.max()",  # a lower start, where every request is still full
        "while np.minimum(1, 1 / np.sqrt(gamma * v)).sum() >= count:",  # at most one more step
    ],
    "best_marginals": ["share = 2 / np.sqrt(v[~full])"],  # only the proportions matter
}
