from collections import Counter

import numpy as np
from scipy.stats import geom

import qswitch_edu as qs
from qswitch_edu.theory import optimal_mma, optimal_ssr

from ..mistakes import fill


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
    left = Counter(spare) - Counter(first)
    others = {r: age for r, age in waiting.items() if r != first}
    return [list(first), *rescued(list(left.elements()), others)]


def grabbing(spare, waiting):
    left = list(spare)
    by_age = sorted(waiting, key=waiting.get, reverse=True)
    return [r for r in by_age if all(user in left and not left.remove(user) for user in r)]


def made(p, users):
    return np.prod(np.array(p)[np.array(users) - 1])


def by_difference(p, scheduled, other):
    return made(p, other) - made(p, scheduled) if set(scheduled).issuperset(other) else 0


ANSWERS = {
    "my_policy": (
        lambda s, age, rng: fill(s, s.success * age**2 / s.size),
        [0],
        {
            "starved": lambda s, age, rng: fill(s, s.success),
            "would have fitted": qs.smw,
            "level 1 of 3": lambda s, age, rng: fill(s, age),
            "Level 2 needs": lambda s, age, rng: fill(s, s.success * age),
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
            "all there": grabbing,
        },
    ),
    "rescue_probability": (
        by_difference,
        0.288,
        {
            "not independent": lambda p, scheduled, other: (
                (set(other) < set(scheduled)) * (made(p, other) * (1 - made(p, scheduled)))
            ),
            "none is spare": lambda p, scheduled, other: (
                (set(other) < set(scheduled)) * made(p, other)
            ),
        },
    ),
    "late_shares": (
        lambda v, w, deadline: [geom.sf(deadline, x) for x in np.sqrt(w * v) / sum((w / v) ** 0.5)],
        [0.001, 0.263],
        {
            "Use `importance`": lambda v, w, deadline: (1 - v**0.5 / sum(v**-0.5)) ** deadline,
            "not enough": lambda v, w, deadline: (
                (1 - (w / v) ** 0.5 / sum((w / v) ** 0.5)) ** deadline
            ),
        },
    ),
}
# The other request is never the scheduled one itself, and the answer would be 0 if it were.
HARMLESS = {"rescue_probability": ["if not set(other) < set(scheduled):"]}
