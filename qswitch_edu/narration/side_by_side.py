"""Several traces in one picture: checking that they belong together, and telling them apart."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..display.phrases import distinct, span
from ..simulation.traces import Trace

RELAXATIONS = ("lifetime", "coherence", "arrivals", "importance")


def as_traces(*given: Trace | Iterable[Trace]) -> list[Trace]:
    """Traces given singly or in lists, checked to be about the same requests."""
    traces = [t for item in given for t in (item if isinstance(item, Iterable) else [item])]
    if not traces or not all(isinstance(trace, Trace) for trace in traces):
        raise ValueError("Expected one or more traces. Make each with qs.record(switch, policy).")
    if len({(t.switch.requests, t.switch.names) for t in traces}) > 1:
        raise ValueError("These traces have different users or requests. Show them separately.")
    if len({t.backlog is None for t in traces}) > 1:
        raise ValueError(
            "Some of these traces have queues and some do not, so backlogs and ages would share "
            "an axis. Show them separately."
        )
    return traces


def titles(traces: Sequence[Trace]) -> tuple[str, ...]:
    """A different name for each run: its policy's, and whatever else sets it apart."""
    memories = {t.switch.memory for t in traces}
    seeds = {t.seed for t in traces}
    given = [t.switch.relaxations for t in traces]
    varied = [key for key in RELAXATIONS if len({one.get(key) for one in given}) > 1]
    some_unchanged = not all(t.changes for t in traces)
    return distinct(
        trace.name
        + (f" with {trace.rules}" if str(trace.rules) else "")
        + (f", M = {trace.switch.memory}" if len(memories) > 1 else "")
        + "".join(f", {key} {_setting(trace, key)}" for key in varied)
        + (f", seed {trace.seed}" if len(seeds) > 1 else "")
        + (", changed" if trace.changes and some_unchanged else "")
        for trace in traces
    )


def _setting(trace: Trace, key: str) -> str:
    return span(np.ravel(getattr(trace.switch, key)).tolist(), ".4g").replace("inf", "∞")
