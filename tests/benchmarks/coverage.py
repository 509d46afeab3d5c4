"""How often a 95% interval holds the exact value, over 1,000 seeds a row.

It fails if a row is below 93.5%, or if the rows together are below 94.5%.
"""

import sys
import warnings
from functools import partial

import numpy as np

import qswitch_edu as qs
from qswitch_edu.scenarios import five_users, seven_users, three_users

from ..cases import oldest

SEEDS = 1000
THREE_PAIRS = qs.Switch([0.9] * 3, 0.9, 2, [(1, 2), (1, 3), (2, 3)])
TWO_QUEUES = qs.Switch([0.9, 0.8, 0.7], 1, 4, [(1, 2), (1, 3)], arrivals=[0.05, 0.15])


def pair(p, **wider):
    return qs.Switch([p, p], 1, 2, **wider)


def nudged(switch, by):
    """An SSR so like the best that the two nearly always make the same choice."""
    best = qs.theory.optimal_ssr(switch)
    return qs.policies.ssr_with({2: best.mu0[2] + by, 3: best.mu0[3] - by}, best.mu)


def age(switch, policy, precision, seed, runs=None):
    """The error, the half-width, and whether the estimate converged."""
    result = qs.estimate(switch, policy, precision, seed, runs=runs)
    formula = qs.mma if policy is oldest else policy  # with one size, MMA takes the oldest
    return result.mean - formula.closed_form(switch), result.halfwidth, result.converged


def backlog(switch, precision, seed, runs=None):
    """Every request fits at once, so each is a single queue, whose mean is known."""
    result = qs.estimate(switch, qs.ssr, precision, seed, runs=runs)
    a = switch.arrivals
    exact = np.mean(a * (1 - a) / (switch.success - a))
    return result.backlog - exact, result.backlog_halfwidth, result.converged


def difference(switch, other, precision, seed, runs=None):
    both = qs.compare(switch, {"a": qs.ssr, "b": other}, precision=0.1, seed=seed, runs=runs)
    result = both.difference("a", "b", precision)
    exact = qs.ssr.closed_form(switch) - other.closed_form(switch)
    return result.mean - exact, result.halfwidth, result.converged


ROWS = {
    "16 runs, one pair at 0.97, 0.7%": partial(age, pair(0.97), qs.ssr, 0.007, runs=16),
    "16 runs, one pair at 0.97, 1%": partial(age, pair(0.97), qs.ssr, 0.01, runs=16),
    "16 runs, one pair at 0.97, 1.5%": partial(age, pair(0.97), qs.ssr, 0.015, runs=16),
    "16 runs, one pair at 0.97, 2%": partial(age, pair(0.97), qs.ssr, 0.02, runs=16),
    "16 runs, three pairs, SSR, 3%": partial(age, THREE_PAIRS, qs.ssr, 0.03, runs=16),
    "16 runs, three pairs, SSR, 10%": partial(age, THREE_PAIRS, qs.ssr, 0.1, runs=16),
    "16 runs, one pair at 0.3, 10%": partial(age, pair(0.3), qs.ssr, 0.1, runs=16),
    "16 runs, one light queue, 8%": partial(backlog, pair(0.95, arrivals=0.1), 0.08, runs=16),
    "two light queues, the default": partial(backlog, TWO_QUEUES, None),
    "SSR - MMA, no precision": partial(difference, three_users(4), qs.mma, None),
    "16 runs, SSR - MMA, 20%": partial(difference, three_users(4), qs.mma, 0.2, runs=16),
    "two close SSRs, 50%": partial(difference, three_users(4), nudged(three_users(4), 0.1), 0.5),
    "plain, one pair at 0.965, 1%": partial(age, pair(0.965), oldest, 0.01),
    "plain, one pair at 0.965, 3%": partial(age, pair(0.965), oldest, 0.03),
    "plain, three pairs, 2%": partial(age, THREE_PAIRS, oldest, 0.02),
    "5 users, M = 5, SSR, 1%": partial(age, five_users(5), qs.ssr, 0.01),
    "5 users, M = 20, MMA, 1%": partial(age, five_users(20), qs.mma, 0.01),
    "7 users, M = 20, MMA, 1%": partial(age, seven_users(7), qs.mma, 0.01),
    "3 users, one link at 0.05, MMA, 5%": partial(
        age, three_users().replace(p=[0.05, 0.9, 0.9]), qs.mma, 0.05
    ),
    "5 users, M = 8, nothing fails, SSR, 1%": partial(
        age, five_users(8).replace(p=[1] * 5, q=1), qs.ssr, 0.01
    ),
}


def main():
    warnings.simplefilter("ignore", qs.ConvergenceWarning)
    shares = []
    for name, row in ROWS.items():
        error, halfwidth, converged = np.transpose([row(seed) for seed in range(SEEDS)])
        shares.append(np.mean((abs(error) <= halfwidth) & (halfwidth < np.inf)))
        print(f"{name}: {shares[-1]:.1%} cover, {converged.mean():.1%} converge", flush=True)
    print(f"together: {np.mean(shares):.1%}")
    sys.exit(int(min(shares) < 0.935 or np.mean(shares) < 0.945))


if __name__ == "__main__":
    main()
