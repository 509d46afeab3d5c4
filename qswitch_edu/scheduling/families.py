"""The paper's two families of policies (arXiv:2601.11698), with any choice of their parameters."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, ClassVar

import numpy as np
from numpy.random import Generator

from ..display.phrases import as_typed, braces
from ..model import Ages, Floats, Ints, Mask, Switch, read_only
from ..model.assumptions import check_assumptions
from ..model.values import as_list, finite_number, probabilities, whole_number
from ..tuning import Comb, draw, heaviest_of_each
from .reasons import Lottery, Reason

Subsets = tuple[tuple[int, ...], ...]


@dataclass(frozen=True, eq=False)
class SSR:
    """Draw one size from mu0, then as many of its requests as fit, each with its marginal mu."""

    mu0: dict[int, float]
    mu: Floats
    label: ClassVar[str] = "SSR"
    vectorised: ClassVar[bool] = True

    def __call__(self, switch: Switch, age: Ages, rng: Generator) -> Mask:
        size = draw(self.mu0, rng, runs=len(np.atleast_2d(age)))
        return self.sample(switch, size, rng).reshape(np.shape(age))

    def sample(self, switch: Switch, size: Ints, rng: Generator) -> Mask:
        """For each run, as many requests of that run's size as fit."""
        return _comb(self, switch).sample(np.searchsorted(switch.sizes, size), rng)

    def explain(self, switch: Switch, age: Ages, rng: Generator) -> Reason:
        size = draw(self.mu0, rng, runs=1)[0]
        everything = switch.capacity[size] == len(switch.classes[size])
        lottery = Lottery("size, from μ₀", {str(k): x for k, x in self.mu0.items()}, str(size))
        rule = "all of that size" if everything else "at random"
        among = switch.size == size
        return Reason(
            f"drew size {size}",
            rule,
            lotteries=[lottery],
            odds=self.mu * among,
            among=among,
            heading=f"marginal, given size {size}" if len(switch.sizes) > 1 else "",
        )

    def _odds(self, switch: Switch) -> Floats:
        return self.mu * [self.mu0.get(k, 0.0) for k in switch.size.tolist()]

    def ages(self, switch: Switch) -> Floats:
        """Lemma 1: a request served with probability x in every slot has average age 1/x."""
        _check_ssr(self, check_assumptions(switch, "Lemma 1"))
        with np.errstate(divide="ignore", over="ignore"):
            return 1 / (self._odds(switch) * switch.success)

    def closed_form(self, switch: Switch) -> float:
        return float(switch.average(self.ages(switch)))


@dataclass(frozen=True, eq=False)
class MMA:
    """Draw one subset of sizes from phi, then take the oldest request of each size in it."""

    subsets: Subsets
    phi: Floats
    label: ClassVar[str] = "MMA"
    vectorised: ClassVar[bool] = True

    def __call__(self, switch: Switch, age: Ages, rng: Generator) -> Mask:
        ages = np.atleast_2d(age)
        sizes = self.draw_sizes(switch, rng, runs=len(ages))
        return heaviest_of_each(switch, sizes, weight=ages).reshape(np.shape(age))

    def draw_sizes(self, switch: Switch, rng: Generator, runs: int) -> Mask:
        """(runs, sizes): which sizes are in each run's subset."""
        return _sizes_of(self, switch)[draw(self.phi, rng, runs)]

    def explain(self, switch: Switch, age: Ages, rng: Generator) -> Reason:
        subset = self.subsets[draw(self.phi, rng, runs=1)[0]]
        drawn = "+".join(map(str, subset))
        alone = len(subset) == 1
        return Reason(
            f"drew size {drawn}" if alone else f"drew sizes {drawn}",
            "the oldest of that size" if alone else "the oldest of each size",
            lotteries=[Lottery("sizes, from φ", self._odds, drawn)],
            among=np.isin(switch.size, subset),
            takes="one of each size",
        )

    @cached_property
    def _odds(self) -> dict[str, float]:
        odds: dict[str, float] = defaultdict(float)  # a subset may be listed twice
        for subset, chance in zip(self.subsets, self.phi.tolist(), strict=True):
            odds["+".join(map(str, subset))] += chance
        return odds

    def ages(self, switch: Switch) -> Floats:
        """Lemma 2: a size drawn with probability theta has 1/theta times its round-robin age."""
        theta = self.phi @ _sizes_of(self, check_assumptions(switch, "Lemma 2"))
        with np.errstate(divide="ignore", over="ignore"):
            return (round_robin_ages(switch) / theta)[np.searchsorted(switch.sizes, switch.size)]

    def closed_form(self, switch: Switch) -> float:
        return float(switch.average(self.ages(switch)))


def ssr_with(mu0: Mapping[int, float], mu: Sequence[float] | Floats) -> SSR:
    """SSR (Definition 1) with odds of your own.

    Parameters
    ----------
    mu0 : {size: the probability of drawing it}.
    mu : each request's marginal: its probability of being scheduled, once its size is drawn.

    >>> policy = qs.policies.ssr_with(mu0={2: 0.5, 3: 0.5}, mu=[0.5, 0.25, 0.25, 1])
    >>> policy.ages(qs.Switch([1, 1, 1], 1, memory=3)).tolist()
    [4.0, 8.0, 8.0, 2.0]
    """
    if not isinstance(mu0, Mapping):
        raise ValueError(
            f"mu0 is {as_typed(mu0)}. Give a probability for each size: {{2: 0.6, 3: 0.4}}."
        )
    sizes = [whole_number("A size in mu0", k, least=2) for k in mu0]
    odds = dict(sorted(zip(sizes, probabilities("mu0", mu0.values()), strict=True)))
    marginals = [finite_number("An entry of mu", x) for x in as_list("mu", mu, "[0.5, 0.5, 1]")]
    return SSR(odds, read_only(np.array(probabilities("mu", marginals, total=sum(marginals)))))


def mma_with(subsets: Iterable[Iterable[int]], phi: Sequence[float] | Floats) -> MMA:
    """MMA (Definition 3) with odds of your own.

    Parameters
    ----------
    subsets : groups of sizes that fit in the memory together.
    phi : the probability of drawing each subset.

    >>> policy = qs.policies.mma_with(subsets=[(2,), (3,)], phi=[0.5, 0.5])
    >>> policy.ages(qs.Switch([1, 1, 1], 1, memory=3)).tolist()
    [4.0, 4.0, 4.0, 2.0]
    """
    groups = as_subsets(subsets)
    odds = probabilities("phi", phi)
    if len(groups) != len(odds):
        raise ValueError(f"phi has {len(odds)} entries for {len(groups)} subsets. Give one each.")
    return MMA(groups, read_only(np.array(odds)))


def round_robin_ages(switch: Switch) -> Floats:
    """For each size, the average age if its oldest request is tried in every slot."""
    waits = [1 / switch.success[group] for group in switch.classes.values()]
    return np.array([((wait**2).sum() / wait.sum() + wait.sum()) / 2 for wait in waits])


def as_subsets(subsets: Any, sets: bool = False) -> Subsets:
    groups = []
    for subset in as_list("subsets", subsets, "[(2, 3), (5,)]", sets):
        sizes = [
            whole_number("A size in subsets", k, 2)
            for k in as_list("A subset", subset, "(5,)", True)
        ]
        if not sizes or len(set(sizes)) < len(sizes):
            raise ValueError(f"Subset {as_typed(subset)} must list one or more sizes, each once.")
        groups.append(tuple(sorted(sizes)))
    if not groups:
        raise ValueError("subsets is empty. List at least one subset of sizes, such as (2, 3).")
    return tuple(groups)


def incidence(switch: Switch, subsets: Subsets) -> Mask:
    """(subsets, sizes): which of the switch's sizes each subset has."""
    for subset in subsets:
        _check_sizes(switch, f"Subset {braces(subset)}", subset)
        if sum(subset) > switch.memory:
            raise ValueError(
                f"Subset {braces(subset)} takes {sum(subset)} registers, but memory is "
                f"{switch.memory}. Drop a size from it or raise memory."
            )
    return np.array([[k in subset for k in switch.sizes] for subset in subsets])


def _check_sizes(switch: Switch, name: str, sizes: Iterable[int]) -> None:
    if unknown := [k for k in sizes if k not in switch.sizes]:
        raise ValueError(
            f"{name} has size {unknown[0]}, but no request does. Use sizes from {switch.sizes}."
        )


@lru_cache(maxsize=16)
def _sizes_of(policy: MMA, switch: Switch) -> Mask:
    return incidence(switch, policy.subsets)


@lru_cache(maxsize=16)
def _comb(policy: SSR, switch: Switch) -> Comb:
    _check_ssr(policy, switch)
    return Comb(policy.mu, list(switch.classes.values()))


def _check_ssr(policy: SSR, switch: Switch) -> None:
    _check_sizes(switch, "mu0", policy.mu0)
    if len(policy.mu) != len(switch.requests):
        raise ValueError(
            f"mu has {len(policy.mu)} entries for {len(switch.requests)} requests. Give one each."
        )
    for k, group in switch.classes.items():
        probabilities(
            f"mu, over the requests of size {k},", policy.mu[group], total=switch.capacity[k]
        )
