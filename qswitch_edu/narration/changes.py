"""A changed run in words: each change, and what came of it."""

from collections.abc import Sequence

import numpy as np

from ..display.phrases import in_words, shortened
from ..model import Fate, Switch
from ..simulation import Trace
from ..simulation.what_if import Change, NewAge, NewLink, NewOutcome, NewSchedule, obstacle
from .sentences import Words, listing, short_label, user_in_words

SHOWN = "age", "register_fate", "backlog"  # if these agree, two runs look the same


def change_in_words(switch: Switch, change: Change) -> str:
    """For a list of changes, as in "slot 7: user 3’s link fails for {1,3}"."""
    match change:
        case NewSchedule():
            words = f"you schedule {_listed(switch, change.requests)}"
        case NewAge():
            words = f"{short_label(switch, change.request)} has age {change.age:,}"
        case NewLink():
            verb = "works" if change.made else "fails"
            words = f"{_link(switch, change)} {verb} for {short_label(switch, change.request)}"
        case NewOutcome():
            label = short_label(switch, change.request)
            words = f"{label} is served" if change.served else f"the swap fails for {label}"
    return f"slot {change.slot}: {words}"


def why_not_shown(trace: Trace, change: Change) -> str:
    """Why the trace does not show what the change says, or "" if it does."""
    if why := obstacle(trace, change):
        return why
    if isinstance(change, NewOutcome):
        made = trace.register_fate[change.slot - 1, change.request] != Fate.FAILED
        return "" if made.all() else "you then broke one of its links"
    return ""


def story(traces: Sequence[Trace], names: Sequence[str], change: Change) -> Words:
    """What the change was, and how these runs now differ from those with no change at all."""
    first, *others = (trace for trace in traces if change in trace.changes)
    if not others:
        return Words(f"{_deed(first, change)}{_effect(first, change)}.", _aftermath(first))
    altered = [name for name, trace in zip(names, traces, strict=True) if _differing(trace).size]
    rest = [name for name in names if name not in altered]
    what = f"{first.measure.field}s"
    if not altered:
        return Words(f"{_deed(first, change)}.", f"The {what} stay as they were.")
    but = f", but not under {' or '.join(rest)}" if rest else ""
    return Words(
        f"{_deed(first, change)}.", f"The {what} change under {in_words(altered, 6)}{but}."
    )


def comparison(before: Sequence[Trace], after: Sequence[Trace], names: Sequence[str]) -> str:
    """How the runs' averages moved when the switch or a policy was changed."""
    if len(before) != len(after):
        return ""
    same = [name for name, *pair in zip(names, before, after, strict=True) if _are_alike(*pair)]
    if len(same) == len(names):
        return f"{'The run is' if len(names) == 1 else 'The runs are'} exactly as before."
    moves = {
        name: _move(overall(old), overall(new))
        for name, old, new in zip(names, before, after, strict=True)
        if name not in same
    }
    average = after[0].measure.name
    if len(names) == 1:
        return f"The {average} {moves[names[0]]}."
    changed = in_words([f"{move} for {name}" for name, move in moves.items()], most=6)
    rest = f" Nothing changes for {' or '.join(same)}." if same else ""
    return f"The {average} {changed}.{rest}"


def overall(trace: Trace) -> str:
    """The average over the whole run."""
    return f"{trace.measure.so_far(trace)[-1]:,.2f}"


def _move(old: str, new: str) -> str:
    return f"stays at {new}" if old == new else f"goes from {old} to {new}"


def _are_alike(one: Trace, other: Trace) -> bool:
    same_slots = (np.array_equal(getattr(one, x), getattr(other, x)) for x in SHOWN)
    return all(same_slots) and overall(one) == overall(other)


def _deed(trace: Trace, change: Change) -> str:
    switch = trace.switch
    when = f"In slot {change.slot} you"
    if isinstance(change, NewSchedule):
        name = shortened(trace.name, 24)
        return f"{when} overruled {name} and scheduled {_listed(switch, change.requests)}"
    label = short_label(switch, change.request)
    match change:
        case NewAge():
            return f"{when} gave {label} an age of {change.age:,}"
        case NewLink():
            return f"{when} made {_link(switch, change)} {'work' if change.made else 'fail'}"
        case NewOutcome(served=True):
            return f"{when} made the links and the swap of {label} work"
    return f"{when} made the swap of {label} fail"


def _effect(trace: Trace, change: Change) -> str:
    """The end of the sentence: what happened in that slot."""
    switch = trace.switch
    t = change.slot - 1
    if why := why_not_shown(trace, change):
        return f", but {why}"
    if isinstance(change, NewSchedule):
        return ""
    if isinstance(change, NewAge):
        verb = "is" if trace.scheduled[t, change.request] else "is not"
        return f", and it {verb} scheduled"
    label = short_label(switch, change.request) if isinstance(change, NewLink) else "it"
    fate = trace.fate[t, change.request]
    helped = change.made if isinstance(change, NewLink) else change.served
    if fate == Fate.SERVED:
        return f", so {label} is served" if helped else f", but {label} is served on a spare link"
    if not helped:
        return f", so {label} is not served"
    if fate == Fate.SWAP_FAILED:
        return f", but the swap of {label} fails"
    if fate == Fate.DISCARDED:
        return f", but the swap rule passes over {label}"
    return f", but another link fails for {label}"


def _aftermath(trace: Trace) -> str:
    what = f"{trace.measure.field}s"
    if not (rows := _differing(trace)).size:
        return f"The {what} stay as they were."
    if (again := rows[-1] + 2) > trace.slots:
        return "The two runs still differ at the end."
    return f"The two runs have the same {what} again from slot {again}."


def _differing(trace: Trace) -> np.ndarray:
    """The rows of its history in which the run differs from the one without changes."""
    history = trace.measure.history
    return (history(trace) != history(trace.unchanged or trace)).any(axis=1).nonzero()[0]


def _link(switch: Switch, change: NewLink) -> str:
    return f"{user_in_words(switch, change.user)}’s link"


def _listed(switch: Switch, requests: Sequence[int]) -> str:
    return listing(switch, np.isin(np.arange(len(switch.requests)), requests)) or "nothing"
