"""The difference between two policies, from runs that are paired: both meet the same luck."""

import warnings
from copy import copy
from itertools import count
from typing import NamedTuple

import numpy as np

from ..display.convergence import ConvergenceWarning
from .diagnosis import Diagnosis, age_bias
from .estimates import Estimate
from .intervals import Shortness, cutoff_error, noise
from .measures import measure
from .planning import Job, check_precision
from .stages import Stages
from .totals import Plan, Totals

FIRST_ATTEMPT = 2**20  # far past any estimate's attempts, so these runs are new


class Interval(NamedTuple):
    mean: float
    halfwidth: float  # of a 95% interval


class Difference(Interval):
    """It unpacks as (mean, halfwidth). If it has not `converged`, `problem` says why."""

    problem = ""

    @property
    def converged(self) -> bool:
        return not self.problem

    def __repr__(self) -> str:
        return super().__repr__() + (f"\n* {self.problem}" if self.problem else "")


def paired_difference(
    jobs: list[Job], estimates: list[Estimate], precision: float | None
) -> Difference:
    """The first policy's score less the second's. Their estimates say how long a run must be."""
    check_precision(precision)
    for one in estimates:
        if np.isinf(one.score[1]):
            raise ValueError(f"{one.name} has no settled average to compare. {one.problem}")
    problems = [f"{one.name} has not converged. {one.problem}" for one in estimates if one.problem]
    plan = Plan(
        runs=min(one.runs for one in estimates),
        warmup=max(one.warmup for one in estimates),
        slots=max(one.slots for one in estimates),
    )
    paired = [copy(job) for job in jobs]
    for job in paired:  # these two settle how the luck is drawn
        job.batched = all(one.batched for one in jobs)
        job.takes_state = any(one.takes_state for one in jobs)
    stages = Stages(plan, precision, min(job.budget for job in jobs), jobs[0].options.warmup)
    for attempt in count(FIRST_ATTEMPT):
        found = _diagnose(paired, [job.simulate(stages.plan, attempt) for job in paired])
        if stages.is_last or found.final:
            break
        stages.advance(found)
    halfwidth, reached = stages.report(found)
    if found.problem and not problems:
        problems.append(found.problem)
    if precision and reached > precision and not found.problem:
        problems.append(
            f"The budget ended before the half-width was {precision:g} of the difference, "
            "which may be zero. Give compare a larger budget, or ask for less."
        )
    result = Difference(found.mean, float(halfwidth))
    result.problem = " ".join(problems)
    if problems:
        warnings.warn(result.problem, ConvergenceWarning, stacklevel=3)
    return result


def _diagnose(jobs: list[Job], totals: list[Totals]) -> Diagnosis:
    """Of the difference, which can be trusted only if both sides can."""
    a, b = totals
    sides = [job.diagnose(one) for job, one in zip(jobs, totals, strict=True)]
    name = measure(a.switch).field
    sums = a.by_stretch[name] - b.by_stretch[name]
    spread = max(noise(sums, a.lengths), cutoff_error(sums, a.lengths))
    bias = abs(age_bias(a) - age_bias(b)) if name == "age" else 0
    settled = all(np.isfinite(side.halfwidth) for side in sides)
    return Diagnosis(
        halfwidth=spread + bias if settled else np.inf,
        problem=sides[0].problem or sides[1].problem,
        final=any(side.final for side in sides),
        mean=a.mean(name) - b.mean(name),
        settling_time=max(side.settling_time for side in sides),
        bias=bias,
        shortness=Shortness(*np.max([side.shortness for side in sides], axis=0)),
    )
