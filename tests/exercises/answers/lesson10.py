import numpy as np

import qswitch_edu as qs
from qswitch_edu.theory import optimal_mma, optimal_ssr

from .common import fill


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


ANSWERS = {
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
HARMLESS = {}
