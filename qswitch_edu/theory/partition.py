"""The best split of sizes and registers into modules that run optimal SSR or MMA. Not in the paper.

Modules do not interact, so their total ages add. The best split of a set of sizes over m registers
is then the best choice of the module that has its smallest size, plus the best split of the rest.
"""

from dataclasses import dataclass
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..display.progress_bar import progress
from ..display.tables import Table, Tabular
from ..model import Floats, Ints, Switch
from ..model.assumptions import check_assumptions
from ..scheduling.modular import Modular, Module, modular
from ..scheduling.protocol import name_of
from .caching import cached_by_switch
from .mma import least_total, maximal_subsets_of, optimal_mma, size_weights
from .ssr import best_within, optimal_ssr

MAX_SIZES = 8
MAX_REGISTERS = 128
TIE = 1e-8  # ages closer than this share of themselves count as equal

Sizes = tuple[int, ...]


class Splits(NamedTuple):
    """For each number of registers: the least total age, and the first module that reaches it."""

    total: Floats
    first: list[Sizes]
    share: Ints


@dataclass(frozen=True, repr=False, eq=False)
class Partition(Tabular):
    age: float
    modules: tuple[Module, ...]

    @property
    def policy(self) -> Modular:
        return modular(self.modules)

    def table(self) -> Table:
        rows = [
            [", ".join(map(str, module.sizes)), str(module.memory), name_of(module.policy)]
            for module in self.modules
        ]
        title = f"Best modules: average age {self.age:.4g}"
        return Table(title, ["sizes", "registers", "policy"], rows)


@cached_by_switch(16)
def best_partition(switch: Switch) -> Partition:
    """The modules of least average age. On a tie, the sizes stay together.

    Parameters
    ----------
    switch : a switch of up to 8 sizes and 128 registers, with no queues and a lifetime of 1.

    >>> [module.sizes for module in best_partition(qs.scenarios.five_users(20)).modules]
    [(2,), (3,), (4, 5)]
    """
    check_assumptions(switch, "The best partition")
    if len(switch.sizes) > MAX_SIZES or switch.usable > MAX_REGISTERS:
        raise ValueError(
            f"{len(switch.sizes)} sizes and {switch.usable} registers are too many to search: the "
            f"limits are {MAX_SIZES} and {MAX_REGISTERS}. Choose modules with qs.policies.modular."
        )

    # For each set of sizes, arrays with an entry for each number of registers.
    alone: dict[Sizes, Floats] = {}
    best: dict[Sizes, Splits] = {}
    groups = [c for n in range(len(switch.sizes)) for c in combinations(switch.sizes, n + 1)]
    with progress("Modules", len(groups), "set") as bar:
        for sizes in groups:
            alone[sizes] = _one_module(switch, sizes)
            best[sizes] = _best_splits(sizes, alone, best)
            bar.update()
    modules = []
    sizes = switch.sizes
    memory = switch.usable
    while sizes:
        first = best[sizes].first[memory]
        share = int(best[sizes].share[memory])
        part = switch.replace(
            memory=share, requests=[r for r in switch.requests if len(r) in first]
        )
        ssr = optimal_ssr(part)
        mma = optimal_mma(part)
        modules.append(Module(share, (mma if mma.age < ssr.age else ssr).policy, first))
        sizes = tuple(k for k in sizes if k not in first)
        memory = memory - share
    return Partition(float(best[switch.sizes].total[-1]) / len(switch.requests), tuple(modules))


def _best_splits(sizes: Sizes, alone: dict[Sizes, Floats], best: dict[Sizes, Splits]) -> Splits:
    """Try each first module, with each share of the registers, against the best for the rest."""
    total = alone[sizes].copy()
    memory = np.arange(len(alone[sizes]))
    firsts = [sizes] * len(total)
    shares = memory.copy()
    left = memory[:, None] - memory
    for count in range(len(sizes) - 1):
        for others in combinations(sizes[1:], count):
            first = (sizes[0], *others)
            rest = tuple(k for k in sizes[1:] if k not in others)
            totals = alone[first] + best[rest].total[left.clip(0)]  # [memory, share]
            least = totals.min(axis=1)
            share = (totals <= least[:, None] * (1 + TIE)).argmax(axis=1)
            for m in np.flatnonzero(least < total * (1 - TIE)):
                total[m] = totals[m, share[m]]
                firsts[m] = first
                shares[m] = share[m]
    return Splits(total, firsts, shares)


def _one_module(switch: Switch, sizes: Sizes) -> Floats:
    """The total age of these sizes under the better of SSR and MMA. It is infinite if none fits."""
    columns = [switch.sizes.index(k) for k in sizes]
    total = _ssr_roots(switch)[:, columns].sum(axis=1) ** 2
    w = size_weights(switch)[columns]

    @cache
    def mma_total(subsets: tuple[Sizes, ...]) -> float:
        return least_total(np.array([[k in s for k in sizes] for s in subsets]), w)

    for memory in range(sizes[-1], switch.usable + 1):
        # A price of size / memory on each size bounds MMA (see mma.py), which often rules it out.
        if np.sqrt(w * sizes).sum() ** 2 / min(memory, sum(sizes)) < total[memory]:
            subsets = maximal_subsets_of(sizes, min(memory, sum(sizes)))
            total[memory] = min(total[memory], mma_total(subsets))
    return total


@cached_by_switch(1)
def _ssr_roots(switch: Switch) -> Floats:
    """[memory, size]: sqrt(f / q) of Theorem 1. Optimal SSR's total age is their sum, squared."""
    roots = np.full((switch.usable + 1, len(switch.sizes)), np.inf)
    for column, (k, group) in enumerate(switch.classes.items()):
        for count in range(1, switch.capacity[k] + 1):
            roots[count * k :, column] = best_within(switch, group, count)[1]
    return roots
