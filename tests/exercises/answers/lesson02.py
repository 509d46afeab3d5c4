from math import prod

import numpy as np

from .common import subsets

ANSWERS = {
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
}
HARMLESS = {}
