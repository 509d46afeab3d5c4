"""Several traces in one picture: checking that they belong together, and telling them apart."""

from collections.abc import Iterable, Sequence

from ..display.palette import colours
from ..display.phrases import distinct
from .traces import Trace


def as_traces(*given: Trace | Iterable[Trace]) -> list[Trace]:
    """Traces given singly or in lists, checked to be about the same requests."""
    traces = [t for item in given for t in (item if isinstance(item, Iterable) else [item])]
    if not traces or not all(isinstance(trace, Trace) for trace in traces):
        raise ValueError("Expected one or more traces. Make each with qs.record(switch, policy).")
    if len({(t.switch.requests, t.switch.names) for t in traces}) > 1:
        raise ValueError("These traces have different users or requests. Show them separately.")
    return traces


def titles(traces: Sequence[Trace]) -> tuple[str, ...]:
    """A different name for each run: its policy's, and whatever else sets it apart."""
    memories, seeds = {t.switch.memory for t in traces}, {t.seed for t in traces}
    return distinct(
        trace.name
        + " with reuse" * trace.reuse
        + f", M = {trace.switch.memory}" * (len(memories) > 1)
        + f", seed {trace.seed}" * (len(seeds) > 1)
        for trace in traces
    )


def run_colours(traces: Sequence[Trace]) -> list[str]:
    """Each policy's own colour, and another for each further run of it."""
    return colours(distinct(trace.name for trace in traces))
