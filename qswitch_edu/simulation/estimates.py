"""The long-run average age by simulation, with an interval that can be trusted."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..display.convergence import ConvergenceWarning
from ..display.phrases import counted, plus_minus, span
from ..display.spreadsheets import Record
from ..display.tables import Table, Tabular
from ..model import Floats, Switch, read_only
from ..scheduling.protocol import Policy, name_of
from .intervals import noise_by_request
from .parameters import parameters
from .planning import Job


@dataclass(frozen=True, repr=False, eq=False)
class Estimate(Tabular):
    """`mean ± halfwidth` is a 95% interval for the long-run average age.

    `per_request` and its half-widths have shape (R,). `throughput` is the requests served in a
    slot, and `utilisation` the share of registers in use. If not `converged`, `problem` says why.
    """

    switch: Switch
    name: str
    mean: float
    halfwidth: float
    per_request: Floats
    per_request_halfwidth: Floats
    throughput: float
    utilisation: float
    runs: int
    warmup: int
    slots: int
    reuse: bool
    problem: str
    seed: int

    @property
    def converged(self) -> bool:
        return not self.problem

    @property
    def slots_seen(self) -> int:
        """Over all the runs, after their warm-up."""
        return self.runs * self.slots

    @property
    def interval(self) -> str:
        """The result as text, with a star if it did not converge."""
        bounded = np.isfinite(self.halfwidth)
        text = plus_minus(self.mean, self.halfwidth) if bounded else f"{self.mean:.1f} so far"
        return text if self.converged else f"{text} *"

    @property
    def worst(self) -> str:
        """The request with the highest average age, and that age."""
        r = int(self.per_request.argmax())
        return f"{self.switch.label(r)} at {self.per_request[r]:.1f}"

    def records(self) -> list[Record]:
        """One flat dict of plain values, in a list, for `pandas.DataFrame` or `csv.DictWriter`."""
        fields = "converged throughput utilisation seed reuse runs warmup slots slots_seen"
        result: Record = {
            "policy": self.name,
            "mean": self.mean,
            "halfwidth": self.halfwidth if np.isfinite(self.halfwidth) else None,
            **{name: getattr(self, name) for name in fields.split()},
            "problem": self.problem or None,
        }
        return [result | parameters(self.switch)]

    def table(self) -> Table:
        title = (
            f"{self.name}{' with reuse' if self.reuse else ''}: {counted(self.runs, 'run')} of "
            f"{counted(self.slots, 'slot')}, after a warm-up of {self.warmup:,}"
        )
        header = ["average age (95%)", "worst request", "served a slot", "registers in use"]
        row = [self.interval, self.worst, f"{self.throughput:.2f}", f"{self.utilisation:.0%}"]
        return Table(title, header, [row], [f"* {self.problem}"] if self.problem else [])


def estimate(
    switch: Switch,
    policy: Policy,
    precision: float | None = None,
    seed: int | None = None,
    *,
    slots: int | None = None,
    runs: int | None = None,
    warmup: int | None = None,
    budget: int | None = None,
    reuse: bool = False,
) -> Estimate:
    """Simulate until halfwidth / mean is at most `precision` (0.01, unless `slots` is given).

    `runs`, `warmup` and `slots` (in each run, after its warm-up) are chosen to suit unless given.
    `budget` limits what is chosen, in slots over all runs; without it, work stops after about 30
    seconds. A result that falls short has `converged=False`, and a `ConvergenceWarning` says why.
    Each run gets its own copy of a policy that is an object.

    >>> result = qs.estimate(qs.Switch([0.5, 0.5], 1, 2), qs.ssr, seed=1)
    >>> round(result.mean), result.converged
    (4, True)
    """
    job = Job.checked(switch, policy, precision, seed, slots, runs, warmup, budget, reuse)
    return warn_if_unconverged(result_of(job))


def result_of(job: Job) -> Estimate:
    done, found = job.run()
    plan = done.plan
    return Estimate(
        switch=job.switch,
        name=name_of(job.policy),
        mean=done.mean,
        halfwidth=float(found.halfwidth),
        per_request=read_only(done.per_request),
        per_request_halfwidth=read_only(noise_by_request(done)),
        throughput=float(done.served / (plan.runs * plan.slots)),
        utilisation=float(done.used / (plan.runs * plan.slots) / job.switch.memory),
        runs=plan.runs,
        warmup=plan.warmup,
        slots=plan.slots,
        reuse=job.reuse,
        problem=found.problem,
        seed=job.seed,
    )


def slots_note(results: Iterable[Estimate]) -> str:
    """How much these results saw. What is slower or rarer than that cannot show in them."""
    lengths, totals = zip(*((one.slots, one.slots_seen) for one in results), strict=True)
    return f"Each estimate saw {span(totals, ',')} slots, in runs of {span(lengths, ',')}."


def warn_if_unconverged(result: Estimate) -> Estimate:
    if not result.converged:
        warnings.warn(f"{result.name}: {result.problem}", ConvergenceWarning, stacklevel=3)
    return result
