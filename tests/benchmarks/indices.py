"""Attempts to beat `whittle`: each fills the knapsack with weights built on the bound's prices."""

import numpy as np

import qswitch_edu as qs
from qswitch_edu.scenarios import five_users
from qswitch_edu.scheduling import knapsack
from qswitch_edu.theory import (
    best_prices,
    best_threshold,
    threshold_age,
    threshold_share,
    whittle_index,
)


def prices(switch):
    return np.maximum(best_prices(switch).price[np.searchsorted(switch.sizes, switch.size)], 1)


@qs.vectorised
def lookahead(switch, age, rng):
    """What a try saves, if from the next slot on each request plays alone against its price."""
    s, price = switch.success, prices(switch)
    threshold = best_threshold(s, price)
    cost = threshold_age(s, threshold) + price * threshold_share(s, threshold)
    waited = np.minimum(age, threshold - 1)
    return knapsack(switch, s * (cost * waited - waited * (waited + 1) / 2) + age - waited)


@qs.vectorised
def index_over_price(switch, age, rng):
    """The index as a share of its size's price, times the registers."""
    return knapsack(switch, whittle_index(switch.success, age) / prices(switch) * switch.size)


def sparse(seed, requests, least):
    rng, groups = np.random.default_rng(seed), set()
    while len(groups) < requests:
        groups.add(tuple(sorted(rng.choice(6, rng.integers(2, 5), replace=False) + 1)))
    return qs.Switch(
        rng.uniform(least, 1, 6).round(2), 0.9, int(rng.integers(4, 8)), sorted(groups)
    )


def main():
    policies = [qs.whittle, qs.priced, lookahead, index_over_price]
    groups = {f"five users, M = {m}": [five_users(m)] for m in range(5, 9)}
    groups["12 sparse, uneven"] = [sparse(seed, 8, 0.3) for seed in range(12)]
    print(
        "Whittle / bound, then the change in age for:",
        *(policy.__name__ for policy in policies[1:]),
    )
    for name, switches in groups.items():
        result = qs.sweep(switches, policies, seed=1, slots=3000, runs=1024)
        ratio = result.mean[:, 0] / [qs.theory.lower_bound(switch) for switch in switches]
        change = result.mean[:, 1:] / result.mean[:, :1] - 1
        cells = [f"{c.mean():+.2%} ({c.min():+.1%} to {c.max():+.1%})" for c in change.T]
        error = (result.halfwidth / result.mean).max()
        print(
            f"{name}: {ratio.mean():.3f} (at most {ratio.max():.3f})",
            *cells,
            f"each ± {error:.2%}",
            sep=" | ",
        )

    small = [sparse(seed, 4, 0.6) for seed in range(8)]
    whittle = qs.sweep(small, [qs.whittle], precision=0.002, seed=1).mean[:, 0]
    exact = np.array([qs.theory.optimum(switch, tolerance=1e-3).age for switch in small])
    bound = [qs.theory.lower_bound(switch) for switch in small]
    print(
        f"8 switches of 4 requests, at most: Whittle / bound {max(whittle / bound):.3f},", end=" "
    )
    print(f"optimum / bound {max(exact / bound):.3f}, Whittle / optimum {max(whittle / exact):.3f}")


if __name__ == "__main__":
    main()
