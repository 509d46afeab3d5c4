"""Whether the totals can be trusted, and if not, what to tell the caller. See docs/method.md.

`remedy` is always the option that the caller should raise.
"""

from math import ceil
from typing import NamedTuple

import numpy as np

from ..display.phrases import counted
from ..model import Floats, Ints, Mask
from .intervals import (
    Shortness,
    cutoff_error,
    noise,
    shortness_of_ages,
    shortness_of_queues,
    start_bias,
    student_t,
)
from .totals import Totals

SETTLED = 8  # a run must last this many times a request's average age, or delay, to measure it
CROSSINGS = 20  # and this many times as long as a queue takes to cross its own spread
SWINGS = 4  # and this many times the links' swing time, after a warm-up of one more
FALSE_TRENDS = 5e-4  # how often a test may find a trend where there is none
FEWEST_JOBS = 10  # expected for each queue, over all the runs
LONG_QUEUE = 30  # jobs


class Diagnosis(NamedTuple):
    halfwidth: float
    problem: str = ""
    final: bool = False  # longer runs would not help
    mean: float = np.nan  # of what was judged: the age, or the backlog
    settling_time: float = 0  # roughly how many slots it takes to forget how a run began
    bias: float = 0  # the part of the half-width that is for how it began
    shortness: Shortness = Shortness()
    slowest: str = ""  # to measure, in words


def diagnose_links(totals: Totals, swing: float) -> Diagnosis | None:
    """None if the runs were long enough for links with this swing time."""
    plan = totals.plan
    if plan.warmup >= int(swing) and plan.slots >= int(SWINGS * swing):
        return None
    problem = (
        f"The links take about {swing:,.0f} slots to even out, so runs of {plan.length:,} cannot "
        f"measure them. Give warmup={ceil(swing)} and slots={ceil(SWINGS * swing)}, or more."
    )
    return Diagnosis(np.inf, problem, final=True)


def diagnose_ages(totals: Totals, in_turn: bool, remedy: str) -> Diagnosis:
    """`in_turn` says that the runs were made one after another."""
    plan = totals.plan
    switch = totals.switch
    sums = totals.by_stretch["age"]
    # Taking turns would long since have served a request that waits this long in every run.
    if totals.least_age.max() > max(2000 + 50 * np.sum(1 / switch.success), plan.length / 2):
        problem = (
            f"The policy starves request {switch.label(totals.least_age.argmax())}: no run served "
            f"it in its last {totals.least_age.max() - 1:,} slots, so the average age keeps "
            "growing."
        )
        return Diagnosis(np.inf, problem, final=True)
    if in_turn and has_trend(means := sums.sum(axis=1) / plan.slots):
        problem = (
            f"The average age moved from {means[0]:.3g} in the first run to {means[-1]:.3g} in the "
            "last, so the policy seems to remember earlier runs. Keep its memory in an object, "
            "which is copied for each run, and not in a closure or a global."
        )
        return Diagnosis(np.inf, problem, final=True)
    mean = totals.mean("age")
    age = totals.per_request("age").max()
    request = f"request {switch.label(totals.per_request('age').argmax())}"
    random = noise(sums, totals.lengths)
    cutoff = cutoff_error(sums, totals.lengths)
    # A failure never seen in n slots has a probability below 3/n, with 95% confidence. It would
    # delay the requests by a slot for about one gap between services, which is twice the mean age.
    spread = max(random, cutoff, 3 / (plan.runs * plan.slots) * 2 * mean)
    bias = age_bias(totals)
    halfwidth = spread + bias
    settling_time = age
    problem = ""
    if SETTLED * age > plan.length or np.isinf(random):
        halfwidth = np.inf
        problem = (
            f"Runs of {counted(plan.length, 'slot')} are too short to measure {request}, whose "
            f"age averages {age:.0f} so far: it is starved or rarely served. "
            f"Raise {remedy}, or schedule it more often."
        )
    elif bias > max(spread / 2, 1e-3 * mean):
        problem = (
            f"A warm-up of {plan.warmup:,} slots is too short for {request}, whose age "
            f"averages {age:.0f}, so the mean reads low. Give warmup={ceil(5 * age)} or more."
        )
    elif cutoff > max(3 * random, 0.01 * mean):
        halfwidth = np.inf
        settling_time = max(age, plan.length / 3)  # so that the next warm-up is past this drift
        problem = (
            f"The ages had not settled after {plan.length:,} slots; the oldest is {request}. "
            f"Raise {remedy}, or check that it is not starved."
        )
    shortness = shortness_of_ages(totals.per_request("age"), switch.weight)
    slowest = f"{request}, whose age averages {age:.0f}"
    return Diagnosis(halfwidth, problem, False, mean, settling_time, bias, shortness, slowest)


def age_bias(totals: Totals) -> float:
    bias = start_bias(totals.per_request("age"), totals.plan.warmup, totals.plan.slots)
    return float(totals.switch.average(bias))


def halfwidth_by_request(totals: Totals, trusted: bool) -> Floats:
    """(R,): the noise and the start's bias. It is NaN for one run, and infinite if not settled."""
    age = totals.ratios["age"]
    plan = totals.plan
    halfwidth = age.halfwidth + start_bias(age.value, plan.warmup, plan.slots)
    settled = trusted & (SETTLED * age.value <= plan.length)
    return np.where(settled | np.isnan(halfwidth), halfwidth, np.inf)


def has_trend(means: Floats) -> bool:
    """Whether the runs' means rise or fall with their order, by more than chance would explain.

    Learning may be steady, or quick at first, so the order is tried on a log scale too.
    """
    if len(means) < 4 or np.ptp(means) < 0.01 * means.mean():
        return False
    order = np.arange(1, len(means) + 1)
    t = student_t(len(means) - 2, FALSE_TRENDS / 2)
    correlation = max(abs(np.corrcoef(x, means)[0, 1]) for x in (order, np.log(order)))
    return bool(correlation > t / np.sqrt(t**2 + len(means) - 2))


def tails_settled(totals: Totals) -> Mask:
    """(R,): whether each request's tail can be measured. A short warm-up hides its long gaps."""
    age = totals.per_request("age")
    return (SETTLED * age <= totals.plan.length) & (3 * (age - 1) <= totals.plan.warmup)


def diagnose_tails(totals: Totals, found: Diagnosis, remedy: str) -> Diagnosis:
    """What was `found` of the average, with what the tails add to it.

    A request that gets no job never will settle, so it is not waited for.
    """
    arrivals = totals.switch.arrivals
    age = totals.per_request("age") * (True if arrivals is None else arrivals > 0)
    waiting = age * ~tails_settled(totals)
    if not waiting.any():
        return found._replace(settling_time=max(found.settling_time, age.max()))
    problem = (
        f"The tail of request {totals.switch.label(waiting.argmax())} had not settled. Its age "
        f"averages {waiting.max():.0f} so far, after a warm-up of {totals.plan.warmup:,} slots. "
        f"Raise {remedy}, and warmup if you gave it."
    )
    return found._replace(problem=problem, settling_time=2 * waiting.max())


def diagnose_queues(totals: Totals, swing: float, remedy: str) -> Diagnosis:
    """Whether the backlog can be trusted. `swing` is the links' swing time."""
    plan = totals.plan
    label = totals.switch.label
    arrivals = totals.switch.arrivals
    assert arrivals is not None
    if len(growing := _growing_queues(totals, arrivals, swing)):
        others = len(growing) - 1
        problem = (
            f"The queue of request {label(growing[0])} keeps growing, by about "
            f"{1000 * totals.growth[growing[0]] / plan.slots:.2g} jobs in 1,000 slots"
            + (f", and {counted(others, 'other')} with it" if others else "")
            + ". Lower the arrivals, or use a policy that serves long queues."
        )
        return Diagnosis(np.inf, problem, final=True)
    mean = totals.mean("backlog")
    backlog = totals.per_request("backlog")
    crossing = _crossing_times(totals, arrivals)
    delays = backlog / np.maximum(arrivals, 1e-300)  # by Little's law
    crossings = CROSSINGS * (1 + 2 / plan.runs)  # a few runs may understate the spread
    needed = np.maximum(crossings * crossing[:-1], SETTLED * delays)
    r = int(needed.argmax())
    settling_time = float(min(crossing.max() + delays.max(), plan.slots / 2))
    rarest = int(np.where(arrivals > 0, arrivals, np.inf).argmin())
    random = noise(totals.by_stretch["backlog"], totals.lengths)
    cutoff = cutoff_error(totals.by_stretch["backlog"], totals.lengths)
    # Starting empty leaves the backlog low, by a shortfall that dies away in a few such times.
    bias = mean * settling_time * np.exp(-plan.warmup / max(3 * settling_time, 1)) / plan.slots
    halfwidth = max(random, cutoff, 3 * mean / (plan.runs * plan.slots)) + bias
    problem = ""
    if max(needed[r], crossings * crossing[-1]) > plan.length or np.isinf(random):
        halfwidth = np.inf
        problem = (
            f"The queue of request {label(r)} had not settled after "
            f"{counted(plan.length, 'slot')}, and averages {backlog[r]:.3g} jobs "
            f"so far. It may be unstable. Raise {remedy}, or lower the arrivals."
        )
    elif arrivals[rarest] * plan.runs * plan.slots < FEWEST_JOBS:
        halfwidth = np.inf
        problem = f"Request {label(rarest)} got too few jobs to judge its queue. Raise {remedy}."
    elif bias > max(random / 2, 1e-3 * mean):
        problem = (
            f"A warm-up of {plan.warmup:,} slots is too short for the queues to fill, so the "
            f"backlog reads low. Give warmup={ceil(SETTLED * settling_time)} or more."
        )
    shortness = shortness_of_queues(crossing.max(), arrivals.sum())
    slowest = f"the queue of request {label(r)}"
    return Diagnosis(halfwidth, problem, False, mean, settling_time, bias, shortness, slowest)


def _crossing_times(totals: Totals, arrivals: Floats) -> Floats:
    """For each queue, and last for their total: the slots it takes to cross its own spread.

    Random arrivals alone move a backlog by a variance of a (1 - a) in each slot. A queue on the
    edge of stability keeps spreading at that pace, so its time stays a fixed share of the run.
    """
    jitter = arrivals * (1 - arrivals)
    variance = np.maximum(totals.spread[1] - totals.spread[0] ** 2, 0).round(9)
    return variance / np.maximum(np.r_[jitter, jitter.sum()], 1e-12)


def _growing_queues(totals: Totals, arrivals: Floats, swing: float) -> Ints:
    """The queues that grew by more than a stable one could, the fastest first.

    A stable queue may start by filling steadily. That takes longer on a poor link, whose jobs must
    pile up before they outweigh the others. It may also fill for as long as a bad spell lasts.
    """
    plan = totals.plan
    success = totals.switch.success
    by_chance = np.sqrt(2 * arrivals * plan.slots) * (1 + 3 / np.sqrt(plan.runs))
    allowed = np.maximum(by_chance, LONG_QUEUE * success.max() / success) + 2 * swing * arrivals
    grew = totals.growth > allowed
    return np.argsort(-totals.growth * grew, kind="stable")[: grew.sum()]
