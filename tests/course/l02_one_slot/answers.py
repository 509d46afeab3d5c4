from math import prod

import numpy as np

from ..mistakes import by_the_library, subsets


def by_inclusion_and_exclusion(p, q, schedule, user):
    successes = [q[len(r)] * prod(p[i - 1] for i in r) for r in schedule if user in r]
    return -sum(prod(-s for s in chosen) for chosen in subsets(successes) if chosen)


def in_one_go(switch, age, schedule, slot_randoms, reset=1):
    def served(r):
        chances = [*switch.p[switch.members[r]], switch.q[switch.size[r]]]
        return r in schedule and np.less([*slot_randoms[r].values()], chances).all()

    return np.array([reset if served(r) else old + 1 for r, old in enumerate(age)])


ANSWERS = {
    "make_lles": (
        lambda p, request, randoms: set(request) - {u for u in request if randoms[u] >= p[u - 1]},
        [1],
        {
            "that fail": lambda p, request, randoms: [u for u in request if randoms[u] > p[u - 1]],
            "count from 1": lambda p, request, randoms: [u for u in request if randoms[u] < p[u]],
        },
    ),
    "is_served": (
        lambda q, request, lles, randoms: (
            set(request) == set(lles) and q[len(lles)] > randoms["swap"]
        ),
        True,
        {
            "must work too": lambda q, request, lles, randoms: set(request) == set(lles),
            "a list with a tuple": lambda q, request, lles, randoms: (
                lles == request and randoms["swap"] < q[len(request)]
            ),
        },
    ),
    "run_slot": (in_one_go, [1, 8], {"not to 0": lambda *case: in_one_go(*case, reset=0)}),
    "simulate": (by_the_library("age"), [[1, 1]], {}),
    "fits": (
        lambda requests, m: not sum(requests, ())[m:],
        True,
        {
            "two registers": lambda rs, m: len(set(sum(rs, ()))) <= m,
            "for each of its users": lambda rs, m: m >= len(rs),
            "the largest": lambda rs, m: len(rs) * max(map(len, rs), default=0) <= m,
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
    "user_success": (
        by_inclusion_and_exclusion,
        0.405,
        {
            "counts a slot twice": lambda p, q, rs, user: sum(
                q[len(r)] * prod(p[i - 1] for i in r) for r in rs if user in r
            ),
        },
    ),
    "count_configurations": (
        lambda sizes, m: sum(0 < sum(c) <= m for c in subsets(sizes)),
        7,
        {
            "empty schedule": lambda sizes, m: sum(sum(c) <= m for c in subsets(sizes)),
            "up to three": lambda sizes, m: sum(
                0 < sum(c) <= m for c in subsets(sizes) if len(c) < 4
            ),
            "forgets": lambda sizes, m: sum(0 < sum(c) <= m for c in {*map(tuple, subsets(sizes))}),
        },
    ),
}
HARMLESS = {
    # A random number never equals a probability.
    "make_lles": ["return [user for user in request if randoms[user] <= p[user - 1]]"],
    "is_served": ["return len(lles) == len(request) and randoms['swap'] <= q[len(request)]"],
    # There is no set of more requests than there are.
    "count_configurations": ["for n in range(1, len(sizes) + 2):"],
}
