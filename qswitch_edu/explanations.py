"""Why each built-in policy chose as it did, for the stepper. `policies.py` has the policies."""

from numpy.random import Generator

from .model import Ages, State, Switch
from .scheduling import Reason
from .theory import optimal_mma, optimal_ssr
from .theory.bounds import priced_index, whittle_index


def ssr(switch: Switch, age: Ages, rng: Generator) -> Reason:
    return optimal_ssr(switch.baseline).policy.explain(switch, age, rng)


def smw(switch: Switch, age: Ages, rng: Generator) -> Reason:
    drawn = ssr(switch, age, rng)  # SMW draws its size as SSR does
    count = switch.capacity[int(drawn.lotteries[0].drawn)]
    marginal = optimal_ssr(switch.baseline).mu
    importance = {"× importance": switch.importance} if (switch.importance != 1).any() else {}
    return Reason(
        drawn.draw,
        "the largest weight" if count == 1 else f"the {count} largest weights",
        weights=switch.importance * age / marginal,
        lotteries=drawn.lotteries,
        among=drawn.among,
        columns=importance | {"÷ marginal": marginal},
        takes="each that fits, in order",
    )


def mma(switch: Switch, age: Ages, rng: Generator) -> Reason:
    return optimal_mma(switch.baseline).policy.explain(switch, age, rng)


def oldest_first(switch: Switch, age: Ages, rng: Generator) -> Reason:
    columns = {"registers": switch.size}
    return Reason(rule="the oldest that fit", columns=columns, takes="each that fits, in order")


def whittle(switch: Switch, age: Ages, rng: Generator) -> Reason:
    return Reason(
        rule="the largest total index that fits",
        weights=switch.importance * whittle_index(switch.success, age),
        columns={"registers": switch.size},
        heading="index",
        takes="the best total",
    )


def priced(switch: Switch, age: Ages, rng: Generator) -> Reason:
    return Reason(
        rule="the largest total weight that fits",
        weights=priced_index(switch, age),
        columns={"registers": switch.size},
        takes="the best total",
    )


def max_weight(switch: Switch, age: Ages, rng: Generator, state: State) -> Reason:
    return Reason(
        rule="the largest total of success × backlog",
        weights=switch.success * state.backlog,
        columns={"× success": switch.success},
        takes="the best total",
        starts_from="backlog",
    )
