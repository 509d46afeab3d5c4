"""The difference between two policies, from runs that are paired: both meet the same luck."""

from typing import NamedTuple

from ..display.progress import progress
from .estimates import Estimate
from .intervals import cutoff_error, noise, start_bias
from .measures import measure
from .planning import Job
from .tallies import Plan, Tally, carry_out

STREAM = 2**20  # far past any estimate's attempts, so these runs are new


class Difference(NamedTuple):
    mean: float
    halfwidth: float  # of a 95% interval


def paired_difference(jobs: list[Job], estimates: list[Estimate]) -> Difference:
    """The first policy's score less the second's. Their estimates say how long a run must be."""
    for one in estimates:
        if one.score[1] == float("inf"):
            raise ValueError(f"{one.name} has no settled average to compare. {one.problem}")
    plan = Plan(
        runs=min(one.runs for one in estimates),
        warmup=max(one.warmup for one in estimates),
        slots=max(one.slots for one in estimates),
    )
    switch, both = jobs[0].switch, [job.policy for job in jobs]
    a, b = (Tally(switch, plan, measure(switch)) for _ in jobs)
    with progress("Difference", 2 * plan.total, "slot") as bar:
        for job, tally in zip(jobs, (a, b), strict=True):
            seed = job.seed, STREAM
            carry_out(plan, switch, job.policy, seed, job.rules, bar.update, [tally], alike=both)
    sums, mean = a.sums - b.sums, a.mean - b.mean
    spread = max(noise(sums, a.lengths, mean), cutoff_error(sums, a.lengths, mean))
    bias = abs(start_bias(a) - start_bias(b)) if switch.arrivals is None else 0
    return Difference(mean, spread + bias)
