"""What a picture adds for a run that was changed: the run that would have been, and the changes."""

from collections.abc import Sequence
from typing import Any

from ..narration.changes import change_in_words, overall, story
from ..simulation import Trace
from ..simulation.what_if import NewLink, obstacle


def lane_changes(trace: Trace) -> dict[str, Any]:
    """`changed` has the slot of each change that took effect, and any request and user it names."""
    data: dict[str, Any] = {"overall": overall(trace)}
    if not (made := [change for change in trace.changes if not obstacle(trace, change)]):
        return data
    assert trace.unchanged
    history = trace.measure.history(trace.unchanged)
    return data | {
        "unchanged": {
            "ages": history.tolist(),
            "mean": trace.measure.average(history).round(trace.measure.decimals).tolist(),
            "overall": overall(trace.unchanged),
        },
        "changed": [
            {
                "slot": change.slot,
                "request": getattr(change, "request", None),
                "user": change.user if isinstance(change, NewLink) else None,
            }
            for change in made
        ],
    }


def told_changes(traces: Sequence[Trace], names: Sequence[str]) -> dict[str, Any]:
    """The `story` of the latest change, and a line for each of the `changes` if there are more."""
    changes = list(dict.fromkeys(change for trace in traces for change in trace.changes))
    if not changes:
        return {}
    lines = [change_in_words(traces[0].switch, change) for change in changes]
    return {"story": story(traces, names, changes[-1]), "changes": lines if lines[1:] else []}
