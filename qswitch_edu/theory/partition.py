"""The best split of sizes and registers into modules that run optimal SSR or MMA. Not in the paper.

Modules do not interact, so their total ages add. The best split of a set of sizes over m registers
is then the best choice of the module that has its smallest size, plus the best split of the rest.
"""

from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import combinations

import numpy as np

from ..contract import name_of
from ..model import Switch, check_switch
from ..modules import Modular, Module, modular
from ..progress import progress
from ..tables import Table, Tabular
from .mma import optimal_mma
from .ssr import optimal_ssr

MAX_SIZES = 8
MAX_REGISTERS = 128

Split = tuple[float, tuple[Module, ...]]  # a total age, and the modules that reach it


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


@lru_cache(maxsize=16)
def best_partition(switch: Switch) -> Partition:
    """The modules of least average age. On a tie, the sizes stay together."""
    if len(check_switch(switch).sizes) > MAX_SIZES or switch.usable > MAX_REGISTERS:
        raise ValueError(
            f"{len(switch.sizes)} sizes and {switch.usable} registers are too many to search: the "
            f"limits are {MAX_SIZES} and {MAX_REGISTERS}. Choose modules with qs.policies.modular."
        )

    @cache
    def alone(sizes: tuple[int, ...], memory: int) -> Split:
        bar.update()
        part = switch.replace(
            memory=memory, requests=[r for r in switch.requests if len(r) in sizes]
        )
        ssr, mma = optimal_ssr(part), optimal_mma(part)
        best = mma if mma.age < ssr.age else ssr
        return best.age * len(part.requests), (Module(memory, best.policy, sizes),)

    @cache
    def split(sizes: tuple[int, ...], memory: int) -> Split:
        best = alone(sizes, memory)
        for count in range(len(sizes) - 1):
            for others in combinations(sizes[1:], count):
                first, rest = (sizes[0], *others), tuple(k for k in sizes[1:] if k not in others)
                for share in range(first[-1], memory - rest[-1] + 1):
                    (a, one), (b, more) = alone(first, share), split(rest, memory - share)
                    if a + b < best[0] and not np.isclose(a + b, best[0], rtol=1e-8):
                        best = a + b, one + more
        return best

    with progress("Modules", total=None, unit="module") as bar:
        total, modules = split(switch.sizes, switch.usable)
    return Partition(total / len(switch.requests), modules)
