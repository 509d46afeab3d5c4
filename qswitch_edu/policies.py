"""The built-in policies, each written as it is defined.

SSR, SMW and MMA are from "Age-Based Scheduling for a Memory-Constrained Quantum Switch"
(arXiv:2601.11698). The others are not in that paper.

On a switch with lasting qubits or queues, each takes its parameters from `switch.baseline`.
"""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from .model import Ages, Floats, Mask, State, Switch, check_switch
from .scheduling.families import mma_with, ssr_with
from .scheduling.modular import Module, modular
from .scheduling.protocol import Policy, described, vectorised
from .scheduling.reasons import Reason
from .theory import best_prices, optimal_mma, optimal_ssr, whittle_index
from .tuning import draw, fill_in_order, heaviest_of_size, knapsack

__all__ = [
    "BUILT_IN",
    "Module",
    "built_in_for",
    "max_weight",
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
    explain=lambda switch, age, rng: optimal_ssr(switch.baseline).policy.explain(switch, age, rng),
    closed_form=lambda switch: optimal_ssr(switch).age,
)
@vectorised
def ssr(switch: Switch, age: Ages, rng: Generator) -> Mask:
    """Draw one size, then its requests at random, with the best odds (Theorem 1).

    >>> qs.record(qs.scenarios.three_users(), qs.ssr, slots=5, seed=1).final_age.tolist()
    [6, 6, 1, 4]
    """
    return optimal_ssr(switch.baseline).policy(switch, age, rng)


def _explain_smw(switch: Switch, age: Ages, rng: Generator) -> Reason:
    best = optimal_ssr(switch.baseline)
    reason = best.policy.explain(switch, age, rng)  # SMW draws its size as SSR does
    alone = switch.capacity[int(reason.lotteries[0].drawn)] == 1
    rule = "the largest weight" if alone else "the largest weights"
    return replace(reason, rule=rule, weights=switch.importance * age / best.mu, odds=None)


@described("SMW", explain=_explain_smw, narrow_ages=True)
@vectorised
def smw(switch: Switch, age: Ages, rng: Generator) -> Mask:
    """Draw one size, then take its requests of largest age / marginal (Definition 2).

    >>> qs.record(qs.scenarios.three_users(), qs.smw, slots=5, seed=1).final_age.tolist()
    [6, 6, 1, 4]
    """
    best = optimal_ssr(switch.baseline)
    size = draw(best.mu0, rng, runs=len(age))
    return heaviest_of_size(switch, size, weight=age, per=best.mu / switch.weight)


@described(
    "MMA",
    explain=lambda switch, age, rng: optimal_mma(switch.baseline).policy.explain(switch, age, rng),
    closed_form=lambda switch: optimal_mma(switch).age,
)
@vectorised
def mma(switch: Switch, age: Ages, rng: Generator) -> Mask:
    """Draw a maximal subset of sizes, then take the oldest request of each (Proposition 1).

    >>> qs.record(qs.scenarios.three_users(), qs.mma, slots=5, seed=1).final_age.tolist()
    [1, 6, 6, 4]
    """
    return optimal_mma(switch.baseline).policy(switch, age, rng)


@described("Oldest first", explain=lambda switch, age, rng: Reason(rule="the oldest that fit"))
@vectorised
def oldest_first(switch: Switch, age: Ages, rng: Generator) -> Mask:
    """Go through the requests from oldest to youngest, and take each one that still fits.

    >>> qs.record(qs.scenarios.three_users(), qs.oldest_first, slots=5, seed=1).final_age.tolist()
    [4, 3, 2, 6]
    """
    return fill_in_order(switch, weight=age)


def _explain_whittle(switch: Switch, age: Ages, rng: Generator) -> Reason:
    weights = switch.importance * whittle_index(switch.success, age)
    return Reason(rule="the largest total index that fits", weights=weights)


def _indices(switch: Switch, age: Ages) -> Floats:
    index = whittle_index(switch.success, age)
    return index * switch.weight if "importance" in switch.relaxations else index


@described("Whittle", explain=_explain_whittle, narrow_ages=True)
@vectorised
def whittle(switch: Switch, age: Ages, rng: Generator) -> Mask:
    """Fill the memory with the greatest total Whittle index, h + s h (h - 1) / 2.

    The idea is Whittle's (1988). An index of this kind for ages is in Kadota and others,
    "Scheduling Policies for Minimizing Age of Information in Broadcast Wireless Networks" (2018).

    >>> qs.record(qs.scenarios.three_users(), qs.whittle, slots=5, seed=1).final_age.tolist()
    [2, 3, 4, 6]
    """
    return knapsack(switch, weight=_indices(switch, age))


def _priced_weights(switch: Switch, age: Ages) -> Floats:
    price = best_prices(switch.baseline).price[np.searchsorted(switch.sizes, switch.size)]
    return np.sqrt(np.maximum(price, switch.weight.min()) * _indices(switch, age))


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


def _explain_max_weight(switch: Switch, age: Ages, rng: Generator, state: State) -> Reason:
    weights = switch.success * state.backlog
    return Reason(rule="the largest total of success × backlog", weights=weights)


@described("Max-weight", explain=_explain_max_weight, narrow_ages=True)
@vectorised
def max_weight(switch: Switch, age: Ages, rng: Generator, state: State) -> Mask:
    """For queues: fill the memory with the greatest total of success x backlog.

    The rule is from Tassiulas and Ephremides (IEEE Trans. Automatic Control 37(12), 1992).

    >>> switch = qs.Switch([1, 1], 1, memory=2, arrivals=1)
    >>> qs.record(switch, qs.max_weight, slots=3).backlog.tolist()
    [[0], [1], [1]]
    """
    if state.backlog is None:
        raise ValueError(
            "max_weight schedules queues, and this switch has none. "
            "Give the switch arrivals, as in switch.replace(arrivals=0.05)."
        )
    return knapsack(switch, weight=switch.success * state.backlog)


BUILT_IN = (ssr, smw, mma, oldest_first, whittle, priced)


def built_in_for(*switches: Switch) -> tuple[Policy, ...]:
    """The built-in policies that can run on all of these switches.

    >>> built_in_for(qs.Switch([1, 1], 1, memory=2, arrivals=0.5))[-1].label
    'Max-weight'
    """
    queues = all(check_switch(switch).arrivals is not None for switch in switches)
    return (*BUILT_IN, max_weight) if queues else BUILT_IN
