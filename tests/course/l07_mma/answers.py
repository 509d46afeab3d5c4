import numpy as np

from qswitch_edu.theory import optimal_mma

from ..mistakes import subsets


def mma(pick, fair=False):
    def policy(switch, age, rng):
        best = optimal_mma(switch)
        sizes = best.subsets[
            rng.multinomial(1, [1 / len(best.phi)] * len(best.phi) if fair else best.phi).argmax()
        ]
        return {pick(switch.classes[k], key=lambda r: age[r]) for k in sizes}

    return policy


def from_gaps(x):
    return (np.sum((1 - x) / x**2) + np.sum(1 / x) ** 2) / (2 * np.sum(1 / x)) + 0.5


def by_equal_gains(w, subsets):
    phi = np.ones(len(subsets))
    for _ in range(40):
        phi *= (np.array([sum(map(w.get, subset)) for subset in subsets]) / phi**2) ** 0.25
        phi /= phi.sum()
    return list(phi)


ANSWERS = {
    "maximal": (
        lambda sizes, m: [
            set(c) for c in subsets(sizes) if 0 <= m - sum(c) < min({*sizes, 99} - {*c})
        ],
        [(2, 3), (4,), (5,)],
        {"only the maximal": lambda sizes, m: [c for c in subsets(sizes) if 0 < sum(c) <= m]},
    ),
    "my_mma": (
        mma(max),
        [0, 10],
        {
            "the youngest": mma(min),
            "probabilities in best.phi": mma(max, fair=True),
            "ages are equal": lambda s, age, rng: [
                list(age).index(age[r]) for r in mma(max)(s, age, rng)
            ],
            "switch.classes[size]": lambda s, age, rng: [
                list(s.classes[s.size[r]]).index(r) for r in mma(max)(s, age, rng)
            ],
        },
    ),
    "class_age": (
        lambda v, q, theta: from_gaps(v * q * theta),
        5.0,
        {
            "q is missing": lambda v, q, theta: from_gaps(v * theta),
            "brackets": lambda v, q, theta: from_gaps(v) * theta * q,
        },
    ),
    "best_phi": (
        by_equal_gains,
        [0.5, 0.5],
        {
            "phi squared": lambda w, subsets: [
                sum(map(w.get, subset)) / sum(w.values()) for subset in subsets
            ],
            "before you take the root": lambda w, subsets: [
                sum(w[k] ** 0.5 for k in subset) / sum(x**0.5 for x in w.values())
                for subset in subsets
            ],
        },
    ),
}
HARMLESS = {
    # There are no subsets with more sizes than there are.
    "maximal": ["for n in range(1, len(sizes) + 2):"],
}
