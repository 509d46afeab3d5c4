"""The built-in policies, each written as it is defined.

SSR, SMW and MMA are from "Age-Based Scheduling for a Memory-Constrained Quantum Switch"
(arXiv:2601.11698). The others are not in that paper.
"""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from .model import Ages, Floats, Mask, Switch
from .scheduling.families import mma_with, ssr_with
from .scheduling.modular import Module, modular
from .scheduling.protocol import described, vectorised
from .scheduling.reasons import Reason
from .scheduling.selection import draw, fill_in_order, heaviest_of_size, knapsack
from .theory import best_prices, optimal_mma, optimal_ssr, whittle_index

__all__ = [
    "BUILT_IN",
    "Module",
    "mma",
    "mma_with",
    "modular",
    "oldest_first",
    "priced",
    "smw",
    "ssr",
    "ssr_with",
    "whittle",
]


@described(
    "SSR",
    explain=lambda switch, age, rng: optimal_ssr(switch).policy.explain(switch, age, rng),
    closed_form=lambda switch: optimal_ssr(switch).age,
)
@vectorised
def ssr(switch: Switch, age: Ages, rng: Generator) -> Mask:
    """Draw one size, then its requests at random, with the best odds (Theorem 1).

    >>> qs.record(qs.scenarios.three_users(), qs.ssr, slots=5, seed=1).final_age.tolist()
    [6, 6, 1, 4]
    """
    return optimal_ssr(switch).policy(switch, age, rng)


def _explain_smw(switch: Switch, age: Ages, rng: Generator) -> Reason:
    best = optimal_ssr(switch)
    reason = best.policy.explain(switch, age, rng)  # SMW draws its size as SSR does
    alone = switch.capacity[int(reason.lotteries[0].drawn)] == 1
    rule = "the largest weight" if alone else "the largest weights"
    return replace(reason, rule=rule, weights=age / best.mu)


@described("SMW", explain=_explain_smw, narrow_ages=True)
@vectorised
def smw(switch: Switch, age: Ages, rng: Generator) -> Mask:
    """Draw one size, then take its requests of largest age / marginal (Definition 2).

    >>> qs.record(qs.scenarios.three_users(), qs.smw, slots=5, seed=1).final_age.tolist()
    [6, 6, 1, 4]
    """
    best = optimal_ssr(switch)
    size = draw(best.mu0, rng, runs=len(age))
    return heaviest_of_size(switch, size, weight=age, per=best.mu)


@described(
    "MMA",
    explain=lambda switch, age, rng: optimal_mma(switch).policy.explain(switch, age, rng),
    closed_form=lambda switch: optimal_mma(switch).age,
)
@vectorised
def mma(switch: Switch, age: Ages, rng: Generator) -> Mask:
    """Draw a maximal subset of sizes, then take the oldest request of each (Proposition 1).

    >>> qs.record(qs.scenarios.three_users(), qs.mma, slots=5, seed=1).final_age.tolist()
    [1, 6, 6, 4]
    """
    return optimal_mma(switch).policy(switch, age, rng)


@described("Oldest first", explain=lambda switch, age, rng: Reason(rule="the oldest that fit"))
@vectorised
def oldest_first(switch: Switch, age: Ages, rng: Generator) -> Mask:
    """Go through the requests from oldest to youngest, and take each one that still fits.

    >>> qs.record(qs.scenarios.three_users(), qs.oldest_first, slots=5, seed=1).final_age.tolist()
    [4, 3, 2, 6]
    """
    return fill_in_order(switch, weight=age)


def _explain_whittle(switch: Switch, age: Ages, rng: Generator) -> Reason:
    return Reason(
        rule="the largest total index that fits", weights=whittle_index(switch.success, age)
    )


@described("Whittle", explain=_explain_whittle, narrow_ages=True)
@vectorised
def whittle(switch: Switch, age: Ages, rng: Generator) -> Mask:
    """Fill the memory with the greatest total Whittle index, h + s h (h - 1) / 2.

    The idea is Whittle's (1988). An index of this kind for ages is in Kadota and others,
    "Scheduling Policies for Minimizing Age of Information in Broadcast Wireless Networks" (2018).

    >>> qs.record(qs.scenarios.three_users(), qs.whittle, slots=5, seed=1).final_age.tolist()
    [2, 3, 4, 6]
    """
    return knapsack(switch, weight=whittle_index(switch.success, age))


def _priced_weights(switch: Switch, age: Ages) -> Floats:
    price = best_prices(switch).price[np.searchsorted(switch.sizes, switch.size)]
    return np.sqrt(np.maximum(price, 1) * whittle_index(switch.success, age))


def _explain_priced(switch: Switch, age: Ages, rng: Generator) -> Reason:
    return Reason(rule="the largest total weight that fits", weights=_priced_weights(switch, age))


@described("Priced", explain=_explain_priced)
@vectorised
def priced(switch: Switch, age: Ages, rng: Generator) -> Mask:
    """Like `whittle`, on the geometric mean of the index and the bound's price for the size.

    That leans toward the packings that the bound uses. docs/results.md has what it gains.

    >>> qs.record(qs.scenarios.three_users(), qs.priced, slots=5, seed=1).final_age.tolist()
    [2, 3, 4, 6]
    """
    return knapsack(switch, weight=_priced_weights(switch, age))


BUILT_IN = (ssr, smw, mma, oldest_first, whittle, priced)
