"""The best MMA policy: Lemma 2 and Proposition 1 of arXiv:2601.11698.

Minimise f(phi) = sum over sizes of w / theta, where theta is the chance that the drawn subset has
that size. f is convex. With gain(i) = sum of w / theta^2 over the sizes of subset i, no phi beats
f by more than max(gain) - f: the duality gap, which certifies the answer.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.optimize import brentq

from ..families import MMA, Subsets, as_subsets, incidence, mma_with, round_robin_ages
from ..model import Floats, Mask, Switch
from ..tables import Table, Tabular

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
    """Lemma 2: each request's average age, shape (R,). It is infinite if never scheduled."""
    return mma_with(subsets, phi).ages(switch)


def maximal_subsets(switch: Switch) -> Subsets:
    """Every set of sizes that fits in memory and leaves no room for another size."""
    if (count := _count_maximal(switch.sizes, switch.memory)) > MAX_SUBSETS:
        raise ValueError(
            f"This switch has {count:,} maximal subsets of sizes, over the limit of "
            f"{MAX_SUBSETS:,}. Choose some, and use optimal_mma(switch, subsets).policy."
        )

    def grow(sizes: tuple[int, ...], free: int, skipped: float) -> Iterator[tuple[int, ...]]:
        """Decide the largest size first; the room left must end below every skipped size."""
        if sum(sizes) <= free:
            if free - sum(sizes) < skipped:
                yield sizes
            return
        if sizes[-1] <= free:
            yield from ((*rest, sizes[-1]) for rest in grow(sizes[:-1], free - sizes[-1], skipped))
        yield from grow(sizes[:-1], free, sizes[-1])

    return tuple(sorted(grow(switch.sizes, switch.memory, np.inf)))


def _count_maximal(sizes: tuple[int, ...], memory: int) -> int:
    """Count the maximal subsets by the smallest size that each leaves out, without listing them."""
    count, totals = int(sum(sizes) <= memory), Counter({0: 1})
    for j in reversed(range(len(sizes))):
        room = memory - sum(sizes[:j])
        count += sum(ways for total, ways in totals.items() if 0 <= room - total < sizes[j])
        totals += Counter({total + sizes[j]: ways for total, ways in totals.items()})
    return count


def optimal_mma(switch: Switch, subsets: Iterable[Iterable[int]] | None = None) -> OptimalMMA:
    """Proposition 1: the best phi over `subsets`, by default all the maximal ones.

    If the subsets leave a size out the age is infinite, and phi is the best for the other sizes.
    """
    return _optimal_mma(switch, None if subsets is None else as_subsets(subsets))


@lru_cache(maxsize=64)
def _optimal_mma(switch: Switch, subsets: Subsets | None) -> OptimalMMA:
    subsets = subsets or maximal_subsets(switch)
    has = incidence(switch, subsets)
    w = round_robin_ages(switch) * [len(group) for group in switch.classes.values()]
    covered = has.any(axis=0)
    phi, gap = _minimise(has[:, covered], w[covered])
    policy = mma_with(subsets, phi)
    return OptimalMMA(policy.closed_form(switch), gap / len(switch.requests), policy)


def _minimise(has: Mask, w: Floats) -> tuple[Floats, float]:
    """Move chance to the subset of greatest gain from one in use, until the gap closes.

    Start and steps are fixed, so where many phi are best the same one comes back each time.
    """
    table, phi = has.astype(float), np.zeros(len(has))
    scale = w.max()
    floored = np.maximum(w / scale, 1e-22)  # a lighter size cannot move f within the tolerance
    np.add.at(phi, (table * (table @ floored)[:, None]).argmax(axis=0), np.sqrt(floored))
    phi /= phi.sum()
    for _ in range(100_000):
        theta = phi @ table
        gain = table @ (floored / theta**2)
        best, value = gain.argmax(), (floored / theta).sum()
        if gain[best] - value <= 1e-9 * value:
            break
        used = np.flatnonzero((phi > 0) & (gain < gain[best]))
        curvature = np.abs(table[used] - table[best]) @ (floored / theta**3)
        rise = gain[best] - gain[used]
        worst = used[
            (rise * np.minimum(rise / np.maximum(2 * curvature, 1e-300), phi[used])).argmax()
        ]
        step = _best_step(floored, theta, table[best] - table[worst], phi[worst])
        phi[best] += step
        phi[worst] -= step
    return phi, float(max(gain[best] - value, 0) * scale)


def _best_step(w: Floats, theta: Floats, direction: Floats, most: float) -> float:
    def slope(step: float) -> float:
        return float(-(w * direction / np.maximum(theta + step * direction, 1e-30) ** 2).sum())

    return most if slope(most) <= 0 else brentq(slope, 0, most, xtol=1e-24, disp=False)
