"""The long-run average age by simulation, with an interval that can be trusted."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..display.convergence import ConvergenceWarning
from ..display.phrases import counted, plus_minus, span
from ..display.spreadsheets import Record
from ..display.tables import Table, Tabular
from ..model import Floats, Switch, read_only
from ..scheduling.protocol import Policy
from .diagnosis import diagnose, tails_settled
from .intervals import halfwidth_by_request
from .measures import age_measure
from .parameters import parameters
from .planning import Job
from .rules import Links, Swap


@dataclass(frozen=True, repr=False, eq=False)
class Estimate(Tabular):
    """`mean ± halfwidth` is a 95% interval for the long-run average age.

    `per_request` and its half-widths have shape (R,). `throughput` is the requests served in a
    slot, and `utilisation` the share of registers in use. If not `converged`, `problem` says why.

    The rest is beyond the paper. `tails` is None unless it was asked for. `fidelity` is the mean
    over the requests served. `backlog`, the mean for a request, and `delay` are None without
    queues. With queues, `converged` is about the backlog.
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
    tails: Any = None
    fidelity: float = 1.0
    fidelity_halfwidth: float = 0.0
    backlog: Any = None
    backlog_halfwidth: Any = None
    per_request_backlog: Any = None
    rules: str = ""  # what differed from the paper's, such as "links=bursty"

    @property
    def delay(self) -> Any:
        """The mean slots from a job's arrival to its service, by Little's law."""
        return self._per_arrival(self.backlog)

    @property
    def delay_halfwidth(self) -> Any:
        return self._per_arrival(self.backlog_halfwidth)

    def _per_arrival(self, jobs: Any) -> Any:
        arrivals = self.switch.arrivals
        return None if arrivals is None else jobs / float(arrivals.mean())

    @property
    def converged(self) -> bool:
        return not self.problem

    @property
    def slots_seen(self) -> int:
        """Over all the runs, after their warm-up."""
        return self.runs * self.slots

    @property
    def interval(self) -> str:
        """The average age as text, with a star if the result did not converge."""
        return _text(self.mean, self.halfwidth) + (" *" if not self.converged else "")

    @property
    def score(self) -> tuple[float, float]:
        """What a policy is judged by, and its half-width: the age, or with queues the backlog."""
        if self.backlog is None:
            return self.mean, self.halfwidth
        return self.backlog, self.backlog_halfwidth

    @property
    def score_name(self) -> str:
        return age_measure(self.switch).name if self.backlog is None else "backlog"

    @property
    def score_interval(self) -> str:
        return _text(*self.score) + (" *" if not self.converged else "")

    @property
    def with_rules(self) -> str:
        return f" with {self.rules}" if self.rules else ""

    @property
    def worst(self) -> str:
        """The request with the highest average age, or backlog, and that value."""
        values = self.per_request if self.backlog is None else self.per_request_backlog
        return f"{self.switch.label(values.argmax())} at {values.max():.1f}"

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
        if self.rules not in ("", "reuse"):
            result["rules"] = self.rules
        wider = {name: getattr(self, name) for name in self._wider_fields()}
        if self.tails and self.tails.deadline:
            tails = self.tails
            wider |= {"deadline": tails.deadline, "late": tails.late_overall}
            wider |= {"late_halfwidth": tails.late_overall_halfwidth}
        result |= {name: x if np.isfinite(x) else None for name, x in wider.items()}
        return [result | parameters(self.switch)]

    def _wider_fields(self) -> list[str]:
        names = ["fidelity"] if self.switch.coherence < np.inf else []
        if self.backlog is not None:
            names += ["backlog", "delay"]
        return [field for name in names for field in (name, f"{name}_halfwidth")]

    def cells(self) -> dict[str, str]:
        """What a table shows of this result, by heading."""
        cells = {f"{self.score_name} (95%)": self.score_interval}
        if self.backlog is None:
            cells["worst request"] = self.worst
        else:
            cells["delay"] = _text(self.delay, self.delay_halfwidth)
            cells["longest queue"] = self.worst
            cells[age_measure(self.switch).name] = _text(self.mean, self.halfwidth)
        if self.switch.coherence < np.inf:
            cells["fidelity"] = "none" if np.isnan(self.fidelity) else f"{self.fidelity:.3f}"
        if self.tails and self.tails.deadline:
            cells[f"older than {self.tails.deadline}"] = self.tails.late_interval
        return cells | {"served a slot": f"{self.throughput:.2f}"}

    def table(self) -> Table:
        title = (
            f"{self.name}{self.with_rules}: {counted(self.runs, 'run')} of "
            f"{counted(self.slots, 'slot')}, after a warm-up of {self.warmup:,}"
        )
        cells = self.cells() | {"registers in use": f"{self.utilisation:.0%}"}
        notes = [f"* {self.problem}"] if self.problem else []
        return Table(title, [*cells], [[*cells.values()]], notes + switch_notes([self]))


def _text(value: float, halfwidth: float) -> str:
    return plus_minus(value, halfwidth) if np.isfinite(halfwidth) else f"{value:.1f} so far"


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
    tails: bool = False,
    deadline: int | None = None,
    links: Links | None = None,
    swap: Swap | None = None,
) -> Estimate:
    """Simulate until halfwidth / mean is at most `precision` (0.01, unless `slots` is given).

    `runs`, `warmup` and `slots` (in each run, after its warm-up) are chosen to suit unless given.
    `budget` limits what is chosen, in slots over all runs; without it, work stops after about 30
    seconds. A result that falls short has `converged=False`, and a `ConvergenceWarning` says why.
    Each run gets its own copy of a policy that is an object.

    `tails=True` also measures peak ages and the average by user. A `deadline` adds how often each
    age is above it. With queues, `precision` is that of the backlog. Unless it is given, the aim is
    0.03, and 0.1 will do if the budget ends first.

    `links` and `swap` change the rules, as in `record`.

    >>> result = qs.estimate(qs.Switch([0.5, 0.5], 1, 2), qs.ssr, seed=1)
    >>> round(result.mean), result.converged
    (4, True)
    """
    lengths = slots, runs, warmup, budget
    job = Job.checked(
        switch, policy, precision, seed, *lengths, reuse, tails, deadline, links, swap
    )
    return warn_if_unconverged(result_of(job))


def result_of(job: Job) -> Estimate:
    (done, usage, tails, fidelity, queues), found = job.run()
    plan = done.plan
    result = Estimate(
        switch=job.switch,
        name=job.name,
        mean=done.mean,
        halfwidth=float(found.halfwidth),
        per_request=read_only(done.per_request),
        per_request_halfwidth=read_only(halfwidth_by_request(done)),
        throughput=usage.throughput,
        utilisation=usage.utilisation,
        runs=plan.runs,
        warmup=plan.warmup,
        slots=plan.slots,
        reuse=job.rules.reuse,
        rules=str(job.rules),
        problem=found.problem,
        seed=job.seed,
        tails=tails and tails.result(done.per_request, tails_settled(done)),
    )
    if fidelity:
        mean, halfwidth = fidelity.result()
        halfwidth = np.inf if np.isinf(found.halfwidth) else halfwidth
        result = replace(result, fidelity=mean, fidelity_halfwidth=halfwidth)
    if queues:
        result = replace(
            result,
            halfwidth=float(diagnose(done, None, in_turn=False, remedy="").halfwidth),
            backlog=queues.mean,
            backlog_halfwidth=result.halfwidth,
            per_request_backlog=read_only(queues.per_request),
        )
    return result


def switch_notes(results: Iterable[Estimate]) -> list[str]:
    if any(one.switch.coherence < np.inf and one.switch.lifetime == 1 for one in results):
        return ["With a lifetime of 1 no qubit waits, so coherence does nothing and fidelity is 1."]
    return []


def slots_note(results: Iterable[Estimate]) -> str:
    """How much these results saw. What is slower or rarer than that cannot show in them."""
    lengths, totals = zip(*((one.slots, one.slots_seen) for one in results), strict=True)
    return f"Each estimate saw {span(totals, ',')} slots, in runs of {span(lengths, ',')}."


def warn_if_unconverged(result: Estimate) -> Estimate:
    if not result.converged:
        warnings.warn(f"{result.name}: {result.problem}", ConvergenceWarning, stacklevel=3)
    return result
