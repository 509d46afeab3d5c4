"""How often the interval of `difference` holds the truth, from closed forms. It fails below 93%."""

import sys

import numpy as np

import qswitch_edu as qs
from qswitch_edu.scenarios import five_users, three_users

SEEDS = 400


def nudged(switch):
    """An SSR so like the best that the two nearly always make the same choice."""
    best = qs.theory.optimal_ssr(switch)
    return qs.policies.ssr_with({2: best.mu0[2] + 0.05, 3: best.mu0[3] - 0.05}, best.mu)


CASES = {
    "SSR - MMA, 3 users, M = 4": (three_users(4), qs.ssr, qs.mma),
    "SSR - MMA, 5 users, M = 8": (five_users(8), qs.ssr, qs.mma),
    "two close SSRs, 3 users, M = 4": (three_users(4), qs.ssr, nudged(three_users(4))),
}

if __name__ == "__main__":
    shares = []
    for name, (switch, a, b) in CASES.items():
        truth, held, narrower = a.closed_form(switch) - b.closed_form(switch), [], []
        for seed in range(SEEDS):
            result = qs.compare(switch, {"a": a, "b": b}, precision=0.05, seed=seed)
            mean, halfwidth = result.difference("a", "b")
            held.append(abs(mean - truth) <= halfwidth)
            narrower.append(halfwidth / np.hypot(*(x.halfwidth for x in result.estimates.values())))
        shares.append(np.mean(held))
        print(f"{name}: {shares[-1]:.1%}, at {np.mean(narrower):.2f} times the unpaired width")
    sys.exit(int(min(shares) < 0.93))
