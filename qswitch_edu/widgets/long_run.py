"""A run's long-run age or backlog, as a stepper shows it: a value, or why there is none."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from math import inf, nan, sqrt
from typing import NamedTuple

from ..model import Switch
from ..policies import built_in_for, mma, ssr
from ..scheduling.protocol import Policy, adapt
from ..simulation import Trace
from ..simulation.pausing import Work, finished
from ..simulation.planning import Job, Options

MAX_SIMULATED = 200  # requests; past this, a long-run average would hold up the picture
MAX_SIZES = 8  # past this, so might MMA's formula
FEWEST_RUNS = 32
MOST_RUNS = 2048  # for one request; more requests share them
WIDENING = 2  # of the 95% interval, which would miss the true value in one picture of twenty
LEVEL = 1.03  # averages within this factor count as level


class LongRun(NamedTuple):
    """The true value is within `margin` of `value`. With no `words`, nothing is shown."""

    words: str = ""
    value: float = nan
    margin: float = 0


UNSTABLE = LongRun("unstable", inf)


def long_run(trace: Trace) -> LongRun:
    return finished(finding_long_run(trace))


def finding_long_run(trace: Trace) -> Work[LongRun]:
    """Exact where there is a formula. A simulated value is marked "≈", or given as a range."""
    switch = trace.switch
    if (exact := trace.closed_form) is not None:
        return LongRun(_readable(exact), exact)
    if trace.rules.links or trace.rules.swap:
        return LongRun()
    if not trace.reuse and _overloaded(switch):
        return UNSTABLE
    # A learner's policy may be slow, or may keep state that more calls would disturb.
    if trace.policy not in built_in_for(switch):
        return LongRun()
    if len(switch.requests) > MAX_SIMULATED:
        return LongRun("too many requests to simulate")
    found = yield from _simulated(switch, trace.policy, trace.reuse)
    return (yield from _formula_of_the_same_runs(trace, found)) or found


def leaders(values: Sequence[float], margins: Sequence[float] | None = None) -> list[bool]:
    """Which are the lowest, or may be. None is, if all are level or if any is unknown."""
    runs = list(zip(values, margins or [0] * len(values), strict=True))
    lowest = [
        all(value <= max(LEVEL * other, other + margin + its_margin) for other, its_margin in runs)
        for value, margin in runs
    ]
    return [False] * len(values) if all(lowest) else lowest


def _overloaded(switch: Switch) -> bool:
    """Whether the jobs need more slots, or more registers, than any policy could give them."""
    if switch.arrivals is None or switch.lifetime > 1:
        return False
    turns = switch.arrivals / switch.success
    return bool(turns.max() > 1 or turns @ switch.size > switch.memory)


def _formula_of_the_same_runs(trace: Trace, found: LongRun) -> Work[LongRun | None]:
    """SSR's or MMA's exact age, if the policy acts just as that one does on this switch.

    All are simulated on one seed, so two that make the same choices get the very same value.
    """
    switch = trace.switch
    for other in (ssr, mma) if len(switch.sizes) <= MAX_SIZES else (ssr,):
        exact = replace(trace, policy=other).closed_form
        close = exact is not None and abs(exact - found.value) <= found.margin + 0.01 * exact
        if close and (yield from _simulated(switch, other, trace.reuse)).value == found.value:
            return long_run(replace(trace, policy=other))
    return None


def _simulated(switch: Switch, policy: Policy, reuse: bool) -> Work[LongRun]:
    if not (found := _remembered(switch, policy, reuse)):
        found.append((yield from _simulating(switch, policy, reuse)))
    return found[0]


@lru_cache(maxsize=256)
def _remembered(switch: Switch, policy: Policy, reuse: bool) -> list[LongRun]:
    """A place for the result, which stays empty until a simulation has run to its end."""
    return []


def _simulating(switch: Switch, policy: Policy, reuse: bool) -> Work[LongRun]:
    queues = switch.arrivals is not None
    # Queues, and the poor links that need qubits to last, are slower to measure.
    acceptable = 0.1 if queues else 0.03 if switch.lifetime > 1 else 0.02
    # On a small switch more runs cost little, and give a narrower interval.
    runs = max(FEWEST_RUNS, MOST_RUNS // len(switch.requests))
    precision = acceptable * sqrt(FEWEST_RUNS / runs)
    budget = runs * (1500 if switch.baseline is switch else 6000)
    options = Options(precision=precision, seed=1, runs=runs, budget=budget, reuse=reuse)
    job = Job(switch, adapt(policy), options)
    job.acceptable = acceptable
    _, found = yield from job.running()
    if found.final:
        return UNSTABLE if queues else LongRun(_readable(inf), inf)
    if found.problem:
        return LongRun("unstable, or slow to settle" if queues else "too slow to simulate")
    margin = WIDENING * float(found.halfwidth)
    return LongRun(_known_digits(found.mean - margin, found.mean + margin), found.mean, margin)


def _known_digits(low: float, high: float) -> str:
    """One number if both ends of the interval round to it, and otherwise the two ends."""
    if high - low >= 2:
        first = f"{low:,.0f}"
        last = f"{high:,.0f}"
    else:
        first, last = (f"{end:.1g}" if end < 0.1 else _readable(end) for end in (low, high))
    return f"≈ {first}" if first == last else f"{first}–{last}"


def _readable(age: float) -> str:
    if age == inf:
        return "∞"
    if age >= 1e15:
        return "over 1,000 trillion"
    for unit, name in (1e12, "trillion"), (1e9, "billion"), (1e6, "million"):
        if age >= unit:
            return f"{round(age / unit, 1):g} {name}"
    return f"{age:.1f}" if age < 1000 else f"{age:,.0f}"
