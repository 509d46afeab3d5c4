"""Why each built-in policy chose as it did, for the stepper. `policies.py` has the policies."""

from dataclasses import replace

from numpy.random import Generator

from .model import Ages, State, Switch
from .scheduling import Reason
from .theory import optimal_mma, optimal_ssr
from .theory.bounds import priced_index, whittle_index


def ssr(switch: Switch, age: Ages, rng: Generator) -> Reason:
    return optimal_ssr(switch.baseline).policy.explain(switch, age, rng)


def smw(switch: Switch, age: Ages, rng: Generator) -> Reason:
    reason = ssr(switch, age, rng)  # SMW draws its size as SSR does
    alone = switch.capacity[int(reason.lotteries[0].drawn)] == 1
    rule = "the largest weight" if alone else "the largest weights"
    weights = switch.importance * age / optimal_ssr(switch.baseline).mu
    return replace(reason, rule=rule, weights=weights, odds=None)


def mma(switch: Switch, age: Ages, rng: Generator) -> Reason:
    return optimal_mma(switch.baseline).policy.explain(switch, age, rng)


def oldest_first(switch: Switch, age: Ages, rng: Generator) -> Reason:
    return Reason(rule="the oldest that fit")


def whittle(switch: Switch, age: Ages, rng: Generator) -> Reason:
    weights = switch.importance * whittle_index(switch.success, age)
    return Reason(rule="the largest total index that fits", weights=weights)


def priced(switch: Switch, age: Ages, rng: Generator) -> Reason:
    return Reason(rule="the largest total weight that fits", weights=priced_index(switch, age))


def max_weight(switch: Switch, age: Ages, rng: Generator, state: State) -> Reason:
    weights = switch.success * state.backlog
    return Reason(rule="the largest total of success × backlog", weights=weights)
