"""How much narrower `difference` is than unpaired runs would be. `coverage` tests its interval."""

import numpy as np

import qswitch_edu as qs
from qswitch_edu.scenarios import five_users, three_users

from .coverage import nudged

SEEDS = 50
CASES = {
    "SSR - MMA, 3 users, M = 4": (three_users(4), qs.mma),
    "SSR - MMA, 5 users, M = 8": (five_users(8), qs.mma),
    "two close SSRs, 3 users, M = 4": (three_users(4), nudged(three_users(4), 0.05)),
}


def relative_width(switch, other, seed):
    result = qs.compare(switch, {"a": qs.ssr, "b": other}, precision=0.05, seed=seed)
    unpaired = np.hypot(*(one.halfwidth for one in result.estimates.values()))
    return result.difference("a", "b").halfwidth / unpaired


if __name__ == "__main__":
    for name, (switch, other) in CASES.items():
        width = np.mean([relative_width(switch, other, seed) for seed in range(SEEDS)])
        print(f"{name}: {width:.2f} times the unpaired width")
