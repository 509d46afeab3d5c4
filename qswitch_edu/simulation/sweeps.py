"""Several policies on several switches."""

from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..display.phrases import distinct, short_numbers
from ..display.progress_bar import progress
from ..display.spreadsheets import Record
from ..display.tables import Table, Tabular
from ..model import Floats, Mask, Switch, check_switch
from ..model.values import as_list
from ..scheduling.protocol import Policy, adapt
from .estimates import Estimate, lists_options, result_of, slots_note, switch_notes
from .links import Links
from .parameters import as_rows, varying
from .planning import Job, Options, notice
from .rules import Swap


@dataclass(frozen=True, repr=False, eq=False)
class Sweep(Tabular):
    """`estimates[i][j]` is policy j on switch i. The arrays have shape (switches, policies)."""

    switches: tuple[Switch, ...]
    names: tuple[str, ...]
    estimates: Sequence[Sequence[Estimate]]
    jobs: Sequence[Sequence[Job]] = ()  # what made each estimate

    @property
    def mean(self) -> Floats:
        return self._array("mean")

    @property
    def halfwidth(self) -> Floats:
        return self._array("halfwidth")

    @property
    def converged(self) -> Mask:
        return self._array("converged")

    @property
    def fidelity(self) -> Floats:
        return self._array("fidelity")

    @property
    def backlog(self) -> Floats:
        """NaN without queues, as is `delay`."""
        return self._array("backlog").astype(float)

    @property
    def delay(self) -> Floats:
        return self._array("delay").astype(float)

    @property
    def score_name(self) -> str:
        """What the policies are judged by."""
        names = {row[0].score_name for row in self.estimates}
        return names.pop() if len(names) == 1 else "age"

    def _array(self, field: str) -> NDArray[Any]:
        return np.array([[getattr(result, field) for result in row] for row in self.estimates])

    @property
    def varying(self) -> dict[str, list[float]]:
        """The parameters that differ between the switches, by name, with a value for each."""
        return varying(self.switches)

    def records(self) -> list[Record]:
        """A flat dict for each estimate, for `pandas.DataFrame` or `csv.DictWriter`."""
        named = (pair for row in self.estimates for pair in zip(self.names, row, strict=True))
        return as_rows([one.records()[0] | {"policy": name} for name, one in named])

    def table(self) -> Table:
        columns = {name: short_numbers(values) for name, values in self.varying.items()}
        rows = [
            [
                *(texts[i] for texts in columns.values()),
                *(one.score_interval for one in row),
            ]
            for i, row in enumerate(self.estimates)
        ]
        notes = [] if self.converged.all() else ["* did not converge"]
        results = [one for row in self.estimates for one in row]
        title = f"{self.score_name.capitalize()}{results[0].with_rules} (95% intervals)"
        notes += [*switch_notes(results), slots_note(results)]
        return Table(title, [*columns, *self.names], rows, notes)


@lists_options
def sweep(
    switches: Iterable[Switch],
    policies: Iterable[Policy] | Mapping[str, Policy],
    precision: float | None = None,
    seed: int | None = None,
    executor: Executor | None = None,
    *,
    slots: int | None = None,
    runs: int | None = None,
    warmup: int | None = None,
    budget: int | None = None,
    reuse: bool = False,
    tails: bool = False,
    deadline: int | None = None,
    links: Links | None = None,
    swap: Swap | None = None,
) -> Sweep:
    """`estimate` for every policy on every switch, all under one seed.

    Parameters
    ----------
    switches : a list of switches.
    policies : a list of policies, or {"name": policy}.
    precision : each half-width divided by its mean. The default is that of `estimate`.
    seed : a whole number that fixes the luck. Without one, each call differs.
    executor : any `concurrent.futures` executor, to share out the work. The numbers are the same.
    {options}

    >>> switches = [qs.scenarios.three_users(memory) for memory in (3, 4, 5)]
    >>> qs.sweep(switches, [qs.ssr, qs.smw], precision=0.05, seed=1).mean.shape
    (3, 2)
    """
    options = Options.among(locals())
    return run_sweep(switches, policies, options, executor)


def run_sweep(
    switches: Iterable[Switch],
    policies: Iterable[Policy] | Mapping[str, Policy],
    options: Options,
    executor: Executor | None,
) -> Sweep:
    cases = as_list("switches", switches, "[qs.scenarios.five_users(memory=8)]")
    if isinstance(policies, Mapping):
        names = distinct(map(str, policies))
        named = zip(names, policies.values(), strict=True)
        entrants = [replace(adapt(policy), name=name) for name, policy in named]
    else:
        entrants = [adapt(x) for x in as_list("policies", policies, "[qs.ssr, qs.smw]")]
        names = distinct(policy.name for policy in entrants)
    if not cases or not entrants:
        raise ValueError("There is nothing to sweep. Give at least one switch and one policy.")
    if len({check_switch(switch).arrivals is None for switch in cases}) > 1:
        raise ValueError(
            "Only some of these switches have arrivals. Those are judged by backlog and the "
            "others by age, so sweep them separately."
        )
    jobs = []
    for switch in cases:
        first = Job(switch, entrants[0], options)
        jobs += [first, *(Job(switch, policy, options, first.swing) for policy in entrants[1:])]
    results = []
    with progress("Sweep", len(jobs), "estimate", notice(jobs)) as bar:
        outcomes = (executor.map if executor else map)(Job.run, jobs)
        for job, (totals, found) in zip(jobs, outcomes, strict=True):
            results.append(result_of(job, totals, found, stacklevel=4))
            bar.update()
    rows = [slice(i, i + len(names)) for i in range(0, len(jobs), len(names))]
    return Sweep(tuple(cases), names, [results[x] for x in rows], [jobs[x] for x in rows])
