"""For each exercise, a right answer written another way, a constant, and the usual mistakes.

A mistake is keyed by words that the check's message must contain.
"""

from functools import cache
from itertools import compress, product
from math import prod

import numpy as np
from scipy.optimize import brentq

import qswitch_edu as qs
from qswitch_edu.exercises import lesson08
from qswitch_edu.physics import X, Z, apply
from qswitch_edu.theory import optimal_mma, optimal_ssr


def subsets(items):
    return [list(compress(items, bits)) for bits in product((0, 1), repeat=len(items))]


def corrected(state, z, xs):
    for qubit, bit in enumerate(xs):
        state = apply(X, qubit, state) if bit else state
    return apply(Z, 1, state) if z else state


def fill(switch, score, stop=False):
    mask, free, sizes = np.zeros(len(score), bool), switch.memory, switch.size.tolist()
    for r in np.argsort(np.negative(score), kind="stable").tolist():
        if sizes[r] <= free:
            mask[r], free = True, free - sizes[r]
        elif stop or free < 2:
            break
    return mask


def shuffled_comb(mu, rng):
    order, u = rng.permutation(len(mu)), rng.random()
    crossings = np.diff(np.floor(np.r_[0, np.cumsum(mu[order])] + u))
    return order[crossings > 0].tolist()


def naive(mu, rng):
    return rng.choice(len(mu), round(mu.sum()), replace=False, p=mu / mu.sum())


def draw_class(switch, rng, fair=False):
    odds = None if fair else list(optimal_ssr(switch).mu0.values())
    return np.flatnonzero(switch.size == rng.choice(switch.sizes, p=odds))


def ssr(sampler, fair=False):
    def policy(switch, age, rng):
        group = draw_class(switch, rng, fair)
        return group[sampler(optimal_ssr(switch).mu[group], rng)]

    return policy


def smw(weigh, fair=False, most=99):
    def policy(switch, age, rng):
        group, weight = draw_class(switch, rng, fair), weigh(age, optimal_ssr(switch).mu)
        return sorted(group, key=lambda r: weight[r])[::-1][
            : min(most, switch.memory // switch.size[group[0]])
        ]

    return policy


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


def ssr_at(switch, memory):
    return optimal_ssr(switch.replace(memory=memory)).age


def in_modules(switch, memory):
    Module = qs.policies.Module
    modules = [
        Module(memory, qs.ssr, [2]),
        Module(switch.memory - memory, qs.mma, switch.sizes[1:]),
    ]
    return qs.policies.modular(modules).closed_form(switch)


def unweighted(switch, memory):
    pairs = switch.replace(memory=memory, requests=[r for r in switch.requests if len(r) == 2])
    rest = switch.replace(
        memory=switch.memory - memory, requests=[r for r in switch.requests if len(r) > 2]
    )
    return (optimal_ssr(pairs).age + optimal_mma(rest).age) / 2


def rescued(spare, waiting):
    able = [r for r in waiting if set(r) <= set(spare)]
    if not able:
        return []
    first = max(able, key=waiting.get)
    for user in first:
        spare.remove(user)
    del waiting[first]
    return [first, *rescued(spare, waiting)]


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
    "chances": (lambda state: [a * a for a in state], [0.36, 0.64], {"Square them": abs}),
    "fix_pair": (
        lambda state, m: corrected(state, m[0], [m[1], 0]),
        qs.physics.bell_pair(),
        {
            "crossed": lambda state, m: corrected(state, m[1], [m[0], 0]),
            "keep it": lambda state, m: state,
            "outcome alone": lambda state, m: qs.physics.ghz(2),
            "not `elif`": lambda state, m: corrected(state, m[0] > m[1], [m[1], 0]),
        },
    ),
    "fix_group": (
        lambda state, m: corrected(state, m[0], [0, *m[1:]]),
        qs.physics.ghz(3),
        {
            "Not every user": lambda state, m: corrected(state, m[0], [0, m[1]]),
            "Start the loop": lambda state, m: corrected(state, m[0], m),
        },
    ),
    "pair_fidelity": (
        lambda e: 1 - 2 * e + 4 * e * e / 3,
        0.52,
        {"also cancel": lambda e: (1 - e) ** 2},
    ),
    "fits": (
        lambda requests, m: not sum(requests, ())[m:],
        True,
        {
            "two registers": lambda rs, m: len(set(sum(rs, ()))) <= m,
            "for each of its users": lambda rs, m: m >= len(rs),
            "use <=": lambda rs, m: len(sum(rs, ())) < m,
        },
    ),
    "success_chance": (
        lambda p, q, r: q[len(r)] * np.array([0, *p])[list(r)].prod(),
        0.405,
        {
            "q is missing": lambda p, q, r: prod(p[i - 1] for i in r),
            "count from 1": lambda p, q, r: q[len(r)] * prod(p[i] for i in r),
        },
    ),
    "count_configurations": (
        lambda sizes, m: sum(0 < sum(c) <= m for c in subsets(sizes)),
        7,
        {
            "empty schedule": lambda sizes, m: sum(sum(c) <= m for c in subsets(sizes)),
            "forgets": lambda sizes, m: sum(0 < sum(c) <= m for c in {*map(tuple, subsets(sizes))}),
        },
    ),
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
    "ssr_ages": (
        lambda s, mu0, mu: [1 / mu0[k] / m / v / s.q[k] for k, m, v in zip(s.size, mu, s.v)],
        [4.0] * 4,
        {
            "q is missing": lambda s, mu0, mu: [
                1 / mu0[k] / m / v for k, m, v in zip(s.size, mu, s.v)
            ]
        },
    ),
    "find_gamma": (
        lambda v, n: brentq(lambda g: np.minimum(1, (g * v) ** -0.5).sum() - n, 1, 1e4),
        11.25,
        {"cap each one": lambda v, n: (np.sum(v**-0.5) / n) ** 2},
    ),
    "sample": (
        shuffled_comb,
        [0, 1],
        {
            "marginals are wrong": naive,
            "round, not int": lambda mu, rng: np.cumsum(mu).searchsorted(
                rng.random() + np.arange(int(mu.sum()))
            ),
            "Draw u once": lambda mu, rng: np.cumsum(mu).searchsorted(
                [tooth + rng.random() for tooth in range(round(mu.sum()))]
            ),
            "must be exact": lambda mu, rng: rng.random(len(mu)) < mu,
        },
    ),
    "my_ssr": (
        ssr(shuffled_comb),
        [0, 1],
        {"marginals are not": ssr(naive), "from best.mu0": ssr(shuffled_comb, True)},
    ),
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
            "largest age": mma(min),
            "chances in best.phi": mma(max, fair=True),
            "ages are equal": lambda s, age, rng: [
                list(age).index(age[r]) for r in mma(max)(s, age, rng)
            ],
            "within the class": lambda s, age, rng: [
                age[s.classes[k]].argmax() for k in optimal_mma(s).subsets[0]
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
    "better": (
        lambda a, b: (
            "first" if sum(a) < b[0] - b[1] else "second" if sum(b) < a[0] - a[1] else "too close"
        ),
        "first",
        {
            "too close": lambda a, b: (
                "too close" if abs(a[0] - b[0]) <= 2 * a[1] else "first" if a < b else "second"
            ),
            "overlap": lambda a, b: "first" if a[0] < b[0] else "second",
        },
    ),
    "useful": (
        lambda s, memories: {m for m in memories if ssr_at(s, m) < ssr_at(s, m - 1)},
        [6, 8, 9, 10],
        {"still left out": lambda s, memories: [m for m in memories if 0 in m % s.size]},
    ),
    "cheapest": (
        lambda s, target: min(
            m
            for m in range(max(s.sizes), 30)
            if min(ssr_at(s, m), optimal_mma(s.replace(memory=m)).age) <= target
        ),
        9,
        {
            "largest request size": lambda s, target: max(s.memory, lesson08.cheapest(s, target)),
            "SSR's answer": lambda s, target: min(
                m for m in range(max(s.sizes), 31) if ssr_at(s, m) <= target
            ),
        },
    ),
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
    "my_policy": (
        lambda s, age, rng: fill(s, age * np.sqrt(s.success / s.size)),
        [0],
        {
            "starved": lambda s, age, rng: fill(s, s.success),
            "of the registers": qs.smw,
            "that of Oldest first": lambda s, age, rng: fill(s, age),
        },
    ),
    "split_age": (
        in_modules,
        5.79,
        {
            "Weight each": unweighted,
            "that are left": lambda s, m: in_modules(s.replace(memory=s.memory + m), m),
        },
    ),
    "rescue": (
        rescued,
        [(2, 3)],
        {
            "only once": lambda spare, waiting: [r for r in waiting if set(r) <= set(spare)],
            "all there": lambda spare, waiting: [
                r
                for r in sorted(waiting, key=waiting.get, reverse=True)
                if all(user in spare and not spare.remove(user) for user in r)
            ],
        },
    ),
}
