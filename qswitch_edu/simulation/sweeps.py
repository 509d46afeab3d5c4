"""Several policies on several switches."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..contract import Policy, distinct
from ..inputs import listed
from ..model import Floats, Mask, Switch
from ..progress import progress
from ..tables import Table, Tabular
from .estimates import Estimate, Job, announced
from .luck import fixed_seed


@dataclass(frozen=True, repr=False, eq=False)
class Sweep(Tabular):
    """`estimates[i][j]` is policy j on switch i. The arrays have shape (switches, policies)."""

    switches: tuple[Switch, ...]
    names: tuple[str, ...]
    estimates: Sequence[Sequence[Estimate]]

    @property
    def mean(self) -> Floats:
        return self._array("mean")

    @property
    def halfwidth(self) -> Floats:
        return self._array("halfwidth")

    @property
    def converged(self) -> Mask:
        return self._array("converged")

    def _array(self, field: str) -> NDArray[Any]:
        return np.array([[getattr(result, field) for result in row] for row in self.estimates])

    def table(self) -> Table:
        rows = [
            [str(switch.memory), str(len(switch.requests)), *(result.interval for result in row)]
            for switch, row in zip(self.switches, self.estimates, strict=True)
        ]
        notes = [] if self.converged.all() else ["* did not converge"]
        return Table("Average age (95% intervals)", ["M", "requests", *self.names], rows, notes)


def sweep(
    switches: Iterable[Switch],
    policies: Iterable[Policy],
    precision: float | None = None,
    seed: int | None = None,
    executor: Executor | None = None,
    *,
    slots: int | None = None,
    runs: int | None = None,
    warmup: int | None = None,
    budget: int | None = None,
    reuse: bool = False,
) -> Sweep:
    """`estimate` for every policy on every switch, all under one seed.

    Any `concurrent.futures` executor shares out the work, and the numbers are the same.
    """
    cases = listed("switches", switches, "[qs.scenarios.five_users(memory=8)]")
    rules = listed("policies", policies, "[qs.ssr, qs.smw]")
    if not cases or not rules:
        raise ValueError("There is nothing to sweep. Give at least one switch and one policy.")
    options = precision, fixed_seed(seed), slots, runs, warmup, budget, reuse
    jobs = [Job.checked(switch, policy, *options) for switch in cases for policy in rules]
    results = []
    with progress("Sweep", len(jobs), "estimate") as bar:
        for result in (executor.map if executor else map)(Job.result, jobs):
            results.append(announced(result))
            bar.update()
    rows = [results[i : i + len(rules)] for i in range(0, len(results), len(rules))]
    return Sweep(tuple(cases), distinct(result.name for result in rows[0]), rows)
