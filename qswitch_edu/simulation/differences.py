"""The difference between two policies, from runs that are paired: both meet the same luck."""

import warnings
from copy import copy
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from ..display.convergence import ConvergenceWarning
from .diagnosis import age_bias
from .estimates import Estimate
from .intervals import cutoff_error, noise
from .measures import measure
from .planning import Job, check_precision, lengthening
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
    left = min(job.budget for job in jobs)
    for attempt in count(FIRST_ATTEMPT):
        result = _difference(*(job.simulate(plan, attempt) for job in paired))
        left -= plan.total
        if precision is None or result.halfwidth <= precision * abs(result.mean):
            break
        too_wide = result.halfwidth / max(precision * abs(result.mean), 1e-9)
        slots = int(min(plan.slots * lengthening(too_wide), left / plan.runs - plan.warmup))
        if slots < 1.2 * plan.slots:
            problems.append(
                f"The budget ended before the half-width was {precision:g} of the difference, "
                "which may be zero. Give compare a larger budget, or ask for less."
            )
            break
        plan = replace(plan, slots=slots)
    result.problem = " ".join(problems)
    if problems:
        warnings.warn(result.problem, ConvergenceWarning, stacklevel=3)
    return result


def _difference(a: Totals, b: Totals) -> Difference:
    name = measure(a.switch).field
    sums = a.by_stretch[name] - b.by_stretch[name]
    spread = max(noise(sums, a.lengths), cutoff_error(sums, a.lengths))
    bias = abs(age_bias(a) - age_bias(b)) if name == "age" else 0
    return Difference(a.mean(name) - b.mean(name), spread + bias)
