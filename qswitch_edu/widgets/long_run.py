"""A run's long-run age or backlog, as a stepper shows it: a value, or why there is none."""

from collections.abc import Sequence
from functools import lru_cache
from math import inf, nan
from typing import NamedTuple

from ..model import Switch
from ..policies import built_in_for
from ..scheduling.protocol import Policy
from ..simulation import Trace
from ..simulation.planning import Job

MAX_SIMULATED = 200  # requests; past this, a long-run average would hold up the picture
LEVEL = 1.03  # averages within this factor are too close for a quick simulation to rank


class LongRun(NamedTuple):
    words: str
    value: float = nan


UNSTABLE = LongRun("unstable", inf)


def long_run(trace: Trace) -> LongRun:
    """Exact where there is a formula, and marked "≈" where simulated."""
    switch = trace.switch
    if (exact := trace.closed_form) is not None:
        return LongRun(_readable(exact), exact)
    if trace.rules.links or trace.rules.swap:
        return LongRun("only for built-in rules")
    if not trace.reuse and _overloaded(switch):
        return UNSTABLE
    # A learner's policy may be slow, or may keep state that more calls would disturb.
    if trace.policy not in built_in_for(switch):
        return LongRun("only for built-in policies")
    if len(switch.requests) > MAX_SIMULATED:
        return LongRun("too many requests to simulate")
    return _simulated(switch, trace.policy, trace.reuse)


def leaders(values: Sequence[float]) -> list[bool]:
    """Which are the lowest. None is, if all are level or if any is unknown."""
    lowest = [all(value <= LEVEL * other for other in values) for value in values]
    return [False] * len(values) if all(lowest) else lowest


def _overloaded(switch: Switch) -> bool:
    """Whether the jobs need more slots, or more registers, than any policy could give them."""
    if switch.arrivals is None or switch.lifetime > 1:
        return False
    turns = switch.arrivals / switch.success
    return bool(turns.max() > 1 or turns @ switch.size > switch.memory)


@lru_cache(maxsize=256)
def _simulated(switch: Switch, policy: Policy, reuse: bool) -> LongRun:
    queues = switch.arrivals is not None
    # Queues, and the poor links that need qubits to last, are slower to measure.
    precision = 0.1 if queues else 0.05 if switch.lifetime > 1 else 0.02
    runs = 128 if len(switch.requests) <= 12 else 32  # on a small switch, more runs cost little
    budget = runs * (1500 if switch.baseline is switch else 6000)
    _, found = Job.checked(
        switch, policy, precision, 1, runs=runs, budget=budget, reuse=reuse
    ).run()
    if found.final:
        return UNSTABLE if queues else LongRun(_readable(inf), inf)
    if found.problem:
        return LongRun("unstable, or slow to settle" if queues else "too slow to simulate")
    words = f"{found.mean:.1g}" if found.mean < 1 else _readable(found.mean)
    return LongRun(f"≈ {words}", found.mean)


def _readable(age: float) -> str:
    if age == inf:
        return "∞"
    if age >= 1e15:
        return "over 1,000 trillion"
    for unit, name in (1e12, "trillion"), (1e9, "billion"), (1e6, "million"):
        if age >= unit:
            return f"{round(age / unit, 1):g} {name}"
    return f"{age:.1f}" if age < 1000 else f"{age:,.0f}"
