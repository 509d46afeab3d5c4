"""Whether a tally can be trusted, and if not, what to tell the caller."""

from math import ceil
from typing import NamedTuple

import numpy as np

from ..display.phrases import counted
from ..model import Floats, Mask
from .intervals import SETTLED, cutoff_error, noise, rare_failure_error, start_bias, student_t
from .tallies import Tally

FALSE_TRENDS = 5e-4  # how often a test may find a trend where there is none


class Diagnosis(NamedTuple):
    halfwidth: float
    problem: str = ""
    final: bool = False  # longer runs would not help
    mean: float = np.nan  # of what was judged: the age, or the backlog
    settling_time: float = np.nan  # roughly how many slots it takes to forget how a run began


def diagnose(done: Tally, precision: float | None, in_turn: bool, remedy: str) -> Diagnosis:
    """`in_turn` says that the runs were made one after another. `remedy` is the option to raise."""
    plan, r = done.plan, int(done.per_request.argmax())
    request, age = f"request {done.switch.label(r)}", done.per_request[r]
    if starves(done):
        r = int(done.least_at_end.argmax())
        problem = (
            f"The policy starves request {done.switch.label(r)}: no run served it in its last "
            f"{done.least_at_end[r] - 1:,} slots, so the average age keeps growing."
        )
        return Diagnosis(np.inf, problem, final=True)
    if in_turn and has_trend(means := done.sums.sum(axis=1) / plan.slots):
        problem = (
            f"The average age moved from {means[0]:.3g} in the first run to {means[-1]:.3g} in the "
            "last, so the policy seems to remember earlier runs. Keep its memory in an object, "
            "which is copied for each run, and not in a closure or a global."
        )
        return Diagnosis(np.inf, problem, final=True)
    random, cutoff, bias = (
        noise(done.sums, done.lengths, done.mean),
        cutoff_error(done.sums, done.lengths, done.mean),
        start_bias(done),
    )
    spread = max(random, cutoff, rare_failure_error(done))
    halfwidth, problem = spread + bias, ""
    if SETTLED * age > plan.length or np.isinf(random):
        halfwidth = np.inf
        problem = (
            f"Runs of {counted(plan.length, 'slot')} are too short to measure {request}, whose "
            f"age averages {age:.0f} so far: it is starved or rarely served. "
            f"Raise {remedy}, or schedule it more often."
        )
    elif bias > max(spread / 2, 1e-3 * done.mean):
        problem = (
            f"A warm-up of {plan.warmup:,} slots is too short for {request}, whose age "
            f"averages {age:.0f}, so the mean reads low. Give warmup={ceil(5 * age)} or more."
        )
    elif cutoff > max(3 * random, 0.01 * done.mean):
        halfwidth = np.inf
        problem = (
            f"The ages had not settled after {plan.length:,} slots; the oldest is {request}. "
            f"Raise {remedy}, or check that it is not starved."
        )
    elif precision and halfwidth > precision * done.mean:
        problem = (
            f"The precision reached is {halfwidth / done.mean:.2g}, not {precision:g}; "
            f"the slowest to measure is {request}, whose age averages {age:.0f}. "
            f"Raise {remedy}, or ask for less."
        )
    return Diagnosis(halfwidth, problem, mean=done.mean, settling_time=age)


def tails_settled(ages: Tally) -> Mask:
    """(R,): whether each request's tail can be measured. A short warm-up hides its long gaps."""
    age, plan = ages.per_request, ages.plan
    return (SETTLED * age <= plan.length) & (3 * (age - 1) <= plan.warmup)


def diagnose_tails(ages: Tally, remedy: str) -> Diagnosis | None:
    """None if they have settled. A request that gets no job never will, so it is not waited for."""
    arrivals = ages.switch.arrivals
    waiting = ~tails_settled(ages) & (True if arrivals is None else arrivals > 0)
    if not waiting.any():
        return None
    r = int((ages.per_request * waiting).argmax())
    problem = (
        f"The tail of request {ages.switch.label(r)} had not settled. Its age averages "
        f"{ages.per_request[r]:.0f} so far, after a warm-up of {ages.plan.warmup:,} slots. "
        f"Raise {remedy}, and warmup if you gave it."
    )
    return Diagnosis(np.inf, problem, settling_time=2 * ages.per_request[r])


def starves(done: Tally) -> bool:
    """Whether a request waits on in every run, long after taking turns would have served it."""
    long_wait = 2000 + 50 * np.sum(1 / done.switch.success)
    return bool(done.least_at_end.max() > max(long_wait, done.plan.length / 2))


def has_trend(means: Floats) -> bool:
    """Whether the runs' means rise or fall with their order, by more than chance would explain.

    Learning may be steady, or quick at first, so the order is tried on a log scale too.
    """
    if len(means) < 4 or np.ptp(means) < 0.01 * means.mean():
        return False
    order, t = np.arange(1, len(means) + 1), student_t(len(means) - 2, FALSE_TRENDS / 2)
    correlation = max(abs(np.corrcoef(x, means)[0, 1]) for x in (order, np.log(order)))
    return bool(correlation > t / np.sqrt(t**2 + len(means) - 2))
