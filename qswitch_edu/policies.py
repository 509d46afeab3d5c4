"""The built-in policies, each written as it is defined.

SSR, SMW and MMA are from "Age-Based Scheduling for a Memory-Constrained Quantum Switch"
(arXiv:2601.11698). The others are not in that paper.

On a switch with lasting qubits or queues, each takes its parameters from `switch.baseline`.
"""

from numpy.random import Generator

from . import explanations
from .model import Ages, Mask, State, Switch, check_switch
from .scheduling import Policy, described, vectorised
from .scheduling.families import mma_with, ssr_with
from .scheduling.modular import Module, modular
from .theory import optimal_mma, optimal_ssr, whittle_index
from .theory.bounds import priced_index
from .tuning import draw, fill_in_order, heaviest_of_each, heaviest_of_size, knapsack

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


@described("SSR", explain=explanations.ssr, closed_form=lambda switch: optimal_ssr(switch).age)
@vectorised
def ssr(switch: Switch, age: Ages, rng: Generator) -> Mask:
    """Draw one size, then its requests at random, with the best odds (Theorem 1).

    Parameters
    ----------
    switch : the `Switch` to schedule.
    age : each request's age, of shape (R,) or (runs, R).
    rng : a NumPy generator, for its draw.

    It never looks at the ages. Here it gives each of three equal pairs a third of the slots:

    >>> pairs = qs.Switch([0.9] * 3, 0.9, memory=2, requests=[(1, 2), (1, 3), (2, 3)])
    >>> qs.record(pairs, ssr, slots=1000, seed=1).scheduled.mean(axis=0).round(1).tolist()
    [0.3, 0.3, 0.3]
    """
    best = optimal_ssr(switch.baseline)
    size = draw(best.mu0, rng, runs=len(age))
    return best.policy.sample(switch, size, rng)


@described("SMW", explain=explanations.smw)
@vectorised
def smw(switch: Switch, age: Ages, rng: Generator) -> Mask:
    """Draw one size, then take its requests of largest age / marginal (Definition 2).

    Parameters
    ----------
    switch : the `Switch` to schedule.
    age : each request's age, of shape (R,) or (runs, R).
    rng : a NumPy generator, for its draw.

    Two of three equal pairs fit, so it leaves out the youngest:

    >>> pairs = qs.Switch([0.9] * 3, 0.9, memory=4, requests=[(1, 2), (1, 3), (2, 3)])
    >>> smw(pairs, [7, 2, 5], np.random.default_rng()).tolist()
    [True, False, True]
    """
    best = optimal_ssr(switch.baseline).policy
    size = draw(best.mu0, rng, runs=len(age))
    return heaviest_of_size(switch, size, weight=age, per=best.mu / switch.weight)


@described("MMA", explain=explanations.mma, closed_form=lambda switch: optimal_mma(switch).age)
@vectorised
def mma(switch: Switch, age: Ages, rng: Generator) -> Mask:
    """Draw a maximal subset of sizes, then take the oldest request of each (Proposition 1).

    Parameters
    ----------
    switch : the `Switch` to schedule.
    age : each request's age, of shape (R,) or (runs, R).
    rng : a NumPy generator, for its draw.

    Five registers hold the oldest of three pairs, and the one triple, however young it is:

    >>> mma(qs.scenarios.three_users(memory=5), [7, 2, 5, 1], np.random.default_rng()).tolist()
    [True, False, False, True]
    """
    best = optimal_mma(switch.baseline)
    sizes = best.policy.draw_sizes(switch, rng, runs=len(age))
    return heaviest_of_each(switch, sizes, weight=age)


@described("Oldest first", explain=explanations.oldest_first)
@vectorised
def oldest_first(switch: Switch, age: Ages, rng: Generator) -> Mask:
    """Go through the requests from oldest to youngest, and take each one that still fits.

    Parameters
    ----------
    switch : the `Switch` to schedule.
    age : each request's age, of shape (R,) or (runs, R).
    rng : not used.

    The triple, of age 6, does not fit beside the oldest pair in four registers:

    >>> oldest_first(qs.scenarios.three_users(memory=4), [7, 2, 5, 6], None).tolist()
    [True, False, True, False]
    """
    return fill_in_order(switch, weight=age)


@described("Whittle", explain=explanations.whittle)
@vectorised
def whittle(switch: Switch, age: Ages, rng: Generator) -> Mask:
    """Fill the memory with the greatest total Whittle index, h + s h (h - 1) / 2.

    The idea is Whittle's (1988). An index of this kind for ages is in Kadota and others,
    "Scheduling Policies for Minimizing Age of Information in Broadcast Wireless Networks" (2018).

    Parameters
    ----------
    switch : the `Switch` to schedule.
    age : each request's age, of shape (R,) or (runs, R).
    rng : not used.

    With s = 1, two pairs of age 4 have an index of 10 each, and beat the triple's 15:

    >>> whittle(qs.Switch([1, 1, 1], 1, memory=4), [4, 1, 4, 5], None).tolist()
    [True, False, True, False]
    """
    return knapsack(switch, weight=whittle_index(switch.success, age) * switch.weight)


@described("Priced", explain=explanations.priced)
@vectorised
def priced(switch: Switch, age: Ages, rng: Generator) -> Mask:
    """Like `whittle`, but it leans toward the packings that the lower bound uses.

    Parameters
    ----------
    switch : the `Switch` to schedule.
    age : each request's age, of shape (R,) or (runs, R).
    rng : not used.

    docs/results.md has what that gains. A very old triple still comes first:

    >>> priced(qs.Switch([1, 1, 1], 1, memory=4), [4, 1, 4, 20], None).tolist()
    [False, False, False, True]
    """
    return knapsack(switch, weight=priced_index(switch, age))


@described("Max-weight", explain=explanations.max_weight)
@vectorised
def max_weight(switch: Switch, age: Ages, rng: Generator, state: State) -> Mask:
    """For queues: fill the memory with the greatest total of success x backlog.

    The rule is from Tassiulas and Ephremides (IEEE Trans. Automatic Control 37(12), 1992).

    Parameters
    ----------
    switch : the `Switch` to schedule.
    age : each request's age, of shape (R,) or (runs, R).
    rng : not used.
    state : the `State`, which has the backlogs.

    A job arrives in every slot, and is served in the next:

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

    Parameters
    ----------
    *switches : one or more switches.

    >>> built_in_for(qs.Switch([1, 1], 1, memory=2, arrivals=0.5))[-1].label
    'Max-weight'
    """
    queues = all(check_switch(switch).arrivals is not None for switch in switches)
    return (*BUILT_IN, max_weight) if queues else BUILT_IN
