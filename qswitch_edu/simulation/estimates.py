"""The long-run average age by simulation, with an interval that can be trusted."""

import re
import warnings
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from inspect import getdoc
from typing import Any

import numpy as np

from ..display.convergence import ConvergenceWarning
from ..display.phrases import counted, plus_minus, span
from ..display.spreadsheets import Record
from ..display.tables import Table, Tabular
from ..model import Floats, Switch, read_only
from ..scheduling.protocol import F, Policy, adapt
from .diagnosis import Diagnosis, diagnose_ages, diagnose_links, halfwidth_by_request
from .links import Links
from .measures import age_measure
from .parameters import parameters
from .planning import Job, Options
from .rules import Swap
from .tails import tails_of
from .totals import Totals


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
        """The request with the highest average age, or backlog, and that value.

        No request is named for its age if all the requests' intervals overlap.
        """
        values = self.per_request if self.backlog is None else self.per_request_backlog
        errors = self.per_request_halfwidth
        alike = (values - errors).max() <= (values + errors).min()
        if alike and self.converged and self.backlog is None and len(values) > 1:
            return f"all near {values.mean():.1f}"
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
    """The long-run average age of a policy, by simulation, with a 95% interval.

    A result that falls short has `converged=False`, and a `ConvergenceWarning` says why.

    Parameters
    ----------
    switch : the `Switch` to run.
    policy : a function `(switch, age, rng)`. If it is an object, each run gets its own copy.
    precision : the half-width to reach, divided by the mean. It is 0.01 unless `slots` is given.
        With queues it is the backlog's: the aim is 0.03, and 0.1 will do if the budget ends.
    seed : a whole number that fixes the luck. Without one, each call differs.
    slots : the length of each run after its warm-up. By default, pilot runs find what is needed.
    runs : how many independent runs. By default from 16 to 128.
    warmup : the slots left out at the start of each run. By default, enough to forget the start.
    budget : the most slots to choose, over all runs and pilots. By default, a minute or two.
    reuse : whether spare LLEs are offered to other requests, oldest first.
    tails : whether to measure peak ages and the average by user too.
    deadline : an age. The result's `tails` then says how often each age is above it.
    links : a generator function `(switch, rng)` that yields each user's p for each slot.
    swap : a function `(switch, state, linked)` that chooses which requests try a swap.

    >>> result = qs.estimate(qs.Switch([0.5, 0.5], 1, 2), qs.ssr, seed=1)
    >>> round(result.mean), result.converged
    (4, True)
    """
    options = Options.among(locals())
    job = Job(switch, adapt(policy), options)
    return result_of(job, *job.run())


def lists_options(function: F) -> F:
    """Put the entries that `estimate` has for `slots` and the rest at {options} in a docstring."""
    entries = re.search(r"slots : .*?(?=\n\n)", getdoc(estimate) or "", re.DOTALL)
    if entries:  # python -OO has no docstrings
        function.__doc__ = (getdoc(function) or "").replace("{options}", entries[0])
    return function


def result_of(job: Job, totals: Totals, found: Diagnosis, stacklevel: int = 3) -> Estimate:
    """What `job.run()` found, as an estimate. This warns if it has not converged."""
    if found.problem:
        warnings.warn(f"{job.policy.name}: {found.problem}", ConvergenceWarning, stacklevel)
    plan = totals.plan
    slow_links = diagnose_links(totals, job.swing)
    result = Estimate(
        switch=job.switch,
        name=job.policy.name,
        mean=totals.mean("age"),
        halfwidth=float(found.halfwidth),
        per_request=read_only(totals.per_request("age")),
        per_request_halfwidth=read_only(halfwidth_by_request(totals, trusted=not slow_links)),
        throughput=totals.served / (plan.runs * plan.slots),
        utilisation=totals.registers / (plan.runs * plan.slots) / job.switch.memory,
        runs=plan.runs,
        warmup=plan.warmup,
        slots=plan.slots,
        reuse=job.rules.reuse,
        rules=str(job.rules),
        problem=found.problem,
        seed=job.options.seed,
        tails=tails_of(totals, trusted=not slow_links) if totals.tails else None,
    )
    if job.switch.fades:
        fidelity = totals.ratios["fidelity"]
        halfwidth = np.inf if np.isinf(found.halfwidth) else float(fidelity.halfwidth)
        result = replace(result, fidelity=float(fidelity.value), fidelity_halfwidth=halfwidth)
    if job.switch.arrivals is not None:
        ages = slow_links or diagnose_ages(totals, in_turn=False, remedy="")
        result = replace(
            result,
            halfwidth=float(ages.halfwidth),
            backlog=totals.mean("backlog"),
            backlog_halfwidth=float(found.halfwidth),
            per_request_backlog=read_only(totals.per_request("backlog")),
        )
    return result


def switch_notes(results: Iterable[Estimate]) -> list[str]:
    if any(one.switch.coherence < np.inf and one.switch.lifetime == 1 for one in results):
        return ["With a lifetime of 1 no qubit waits, so coherence does nothing and fidelity is 1."]
    return []


def slots_note(results: Collection[Estimate]) -> str:
    """How much these results saw. What is slower or rarer than that cannot show in them."""
    lengths = [one.slots for one in results]
    totals = [one.slots_seen for one in results]
    return f"Each estimate saw {span(totals, ',')} slots, in runs of {span(lengths, ',')}."
