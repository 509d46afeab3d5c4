"""The best MMA policy: Lemma 2 and Proposition 1 of arXiv:2601.11698.

Minimise f(phi) = sum over sizes of w / theta, where theta is the chance that the drawn subset has
that size. Put any prices y >= 0 on the sizes such that no subset costs more than 1. Then
Cauchy-Schwarz gives f >= (sum of sqrt(w y))^2 for every phi. The difference between the two sides
is the duality gap, which certifies the answer.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..display.tables import Table, Tabular
from ..model import Floats, Mask, Switch, check_switch
from ..model.assumptions import check_assumptions
from ..scheduling.families import MMA, Subsets, as_subsets, incidence, mma_with, round_robin_ages

MAX_SUBSETS = 10_000


@dataclass(frozen=True, repr=False, eq=False)
class OptimalMMA(Tabular):
    """`gap` is the certificate: no other phi has an average age below `age - gap`."""

    age: float
    gap: float
    policy: MMA

    @property
    def subsets(self) -> Subsets:
        return self.policy.subsets

    @property
    def phi(self) -> Floats:
        return self.policy.phi

    def table(self) -> Table:
        rows = [
            ["+".join(map(str, subset)), str(sum(subset)), f"{chance:.3f}"]
            for subset, chance in zip(self.subsets, self.phi, strict=True)
            if chance > 0 or len(self.subsets) <= 12
        ]
        return Table(
            f"Optimal MMA: average age {self.age:.4g}", ["sizes", "registers", "phi"], rows
        )


def mma_age(
    switch: Switch, subsets: Iterable[Iterable[int]], phi: Sequence[float] | Floats
) -> Floats:
    """Lemma 2: each request's average age, shape (R,). It is infinite if never scheduled.

    Parameters
    ----------
    switch : a switch with no queues, and a lifetime of 1.
    subsets : sets of sizes that each fit in the memory, such as [(2, 3), (4,)].
    phi : the probability of drawing each subset.

    >>> mma_age(qs.Switch([1, 1, 1], 1, memory=5), [(2, 3)], [1]).tolist()
    [2.0, 2.0, 2.0, 1.0]
    """
    return mma_with(subsets, phi).ages(check_switch(switch))


def maximal_subsets(switch: Switch) -> Subsets:
    """Every set of sizes that fits in memory and leaves no room for another size.

    Parameters
    ----------
    switch : any switch. Only its sizes and its memory matter.

    >>> maximal_subsets(qs.scenarios.five_users(memory=5))
    ((2, 3), (4,), (5,))
    """
    if (count := _count_maximal(check_switch(switch).sizes, switch.memory)) > MAX_SUBSETS:
        raise ValueError(
            f"This switch has {count:,} maximal subsets of sizes, over the limit of "
            f"{MAX_SUBSETS:,}. Choose some, and use optimal_mma(switch, subsets).policy."
        )

    return maximal_subsets_of(switch.sizes, switch.memory)


def maximal_subsets_of(sizes: tuple[int, ...], memory: int) -> Subsets:
    def grow(sizes: tuple[int, ...], free: int, skipped: float) -> Iterator[tuple[int, ...]]:
        """Decide the largest size first; the room left must end below every skipped size."""
        if sum(sizes) <= free:
            if free - sum(sizes) < skipped:
                yield sizes
            return
        if sizes[-1] <= free:
            yield from ((*rest, sizes[-1]) for rest in grow(sizes[:-1], free - sizes[-1], skipped))
        yield from grow(sizes[:-1], free, sizes[-1])

    return tuple(sorted(grow(sizes, memory, np.inf)))


def _count_maximal(sizes: tuple[int, ...], memory: int) -> int:
    """Count the maximal subsets by the smallest size that each leaves out, without listing them."""
    count = int(sum(sizes) <= memory)
    totals = Counter({0: 1})
    for j in reversed(range(len(sizes))):
        room = memory - sum(sizes[:j])
        count += sum(ways for total, ways in totals.items() if 0 <= room - total < sizes[j])
        totals += Counter({total + sizes[j]: ways for total, ways in totals.items()})
    return count


def optimal_mma(switch: Switch, subsets: Iterable[Iterable[int]] | None = None) -> OptimalMMA:
    """Proposition 1: the MMA policy of least average age.

    If the subsets leave a size out the age is infinite, and phi is the best for the other sizes.

    Parameters
    ----------
    switch : a switch with no queues, and a lifetime of 1.
    subsets : the sets of sizes to draw from. By default, all the maximal ones.

    >>> round(optimal_mma(qs.scenarios.five_users(memory=8)).age, 2)
    11.69
    """
    check_assumptions(switch, "Proposition 1")
    return _optimal_mma(switch, None if subsets is None else as_subsets(subsets, sets=True))


@lru_cache(maxsize=64)
def _optimal_mma(switch: Switch, subsets: Subsets | None) -> OptimalMMA:
    subsets = subsets or maximal_subsets(switch)
    has = incidence(switch, subsets)
    w = size_weights(switch)
    covered = has.any(axis=0)
    phi, gap = _minimise(has[:, covered], w[covered])
    policy = mma_with(subsets, phi)
    return OptimalMMA(policy.closed_form(switch), gap / len(switch.requests), policy)


def size_weights(switch: Switch) -> Floats:
    """w: for each size, its requests' total weighted age if it were drawn in every slot."""
    return round_robin_ages(switch) * [switch.weight[c].sum() for c in switch.classes.values()]


def least_total(has: Mask, w: Floats) -> float:
    """The least f, where `has` says which sizes each subset has."""
    phi = _minimise(has, w)[0] if len(has) > 1 else np.ones(1)
    return float((w / (phi @ has)).sum())


def _minimise(has: Mask, w: Floats) -> tuple[Floats, float]:
    """The best phi and its duality gap, by a primal-dual interior-point method.

    At the optimum, has.T @ x = sqrt(w / y), and x is 0 wherever slack = 1 - has @ y is not; phi is
    x rescaled. Newton's method follows x * slack = target down to 0. Where many phi are best it
    ends in the middle of them, so the choice does not depend on the order of the subsets.
    General solvers stall here, as the weights can differ by dozens of orders of magnitude.
    """
    table = has.astype(float)
    weight = np.maximum(w / w.max(), 1e-20)  # a lighter size cannot move the objective
    x = np.ones(len(table))
    y = np.full(len(w), 0.5 / len(w))
    slack = 1 - table @ y
    for _ in range(200):
        theta = x @ table
        target = max(0.3 * (x @ slack), 3e-13) / len(x)
        misfit = np.log(weight / (y * theta**2))
        if x @ slack < 1e-12 and np.abs(misfit).max() < 1e-6:
            break
        system = table.T * (x / slack) @ table + np.diag(theta / y / 2)
        dy = np.linalg.solve(system, theta * (1 + misfit / 2) - target / slack @ table)
        dslack = -table @ dy
        dx = (target - x * dslack) / slack - x
        step = 0.8 / max(0.8, *(np.max(-d / now) for d, now in ((dx, x), (dy, y), (dslack, slack))))
        x = x + step * dx
        y = y + step * dy
        slack = slack + step * dslack
    # Drop the subsets that only the method's margin kept alive, unless a size depends on them.
    share = (table * x[:, None] / (x @ table)).max(axis=1)
    phi = np.where((share < 1e-7) & (x < slack), 0, x)
    phi /= phi.sum()
    floor = np.sqrt(w * y).sum() ** 2 / (table @ y).max()
    return phi, float(max((w / (phi @ table)).sum() - floor, 0))
