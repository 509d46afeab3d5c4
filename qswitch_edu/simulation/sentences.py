"""What happened in each phase of a slot, in words. A phase's words tell of that phase only.

No sentence starts with a request, because "{4,5}. {2,3} and" would read as one list.
"""

from typing import NamedTuple

from ..display.phrases import braces, counted, in_words, shortened
from ..model import Mask, Switch
from ..scheduling.reasons import Reason
from .traces import Trace

LIST_WIDTH = 44  # characters; a longer list of requests ends in "and 3 more"


class Words(NamedTuple):
    lead: str
    detail: str = ""

    def __str__(self) -> str:
        return " ".join(filter(None, self))


def slot_in_words(trace: Trace, t: int, reason: Reason) -> tuple[Words, Words, Words, Words]:
    """For row `t` of the trace: the allocate, link, swap and age phases."""
    return _allocation(trace, t, reason), _linking(trace, t), _swapping(trace, t), _ageing(trace, t)


def short_label(switch: Switch, request: int) -> str:
    """A request by its users' names, or by their numbers if the names are too long to read."""
    label = switch.label(request)
    return label if len(label) <= LIST_WIDTH else shortened(braces(switch.requests[request]), 30)


def _listing(switch: Switch, mask: Mask) -> str:
    requests = mask.nonzero()[0].tolist()
    labels = [short_label(switch, r) for r in requests[:5]]
    while len(labels) > 1 and len(", ".join(labels)) > LIST_WIDTH:
        labels.pop()
    rest = len(requests) - len(labels)
    return in_words([*labels, f"{rest} more"] if rest else labels, most=6)


def _allocation(trace: Trace, t: int, reason: Reason) -> Words:
    taken = _listing(trace.switch, trace.scheduled[t]) or "nothing"
    verb = f"{reason.draw} and took" if reason.draw else "took" if reason.rule else "scheduled"
    rule = f", {reason.rule}" if reason.rule else ""
    return Words("", f"{shortened(trace.name, 40)} {verb} {taken}{rule}.")


def _linking(trace: Trace, t: int) -> Words:
    switch = trace.switch
    tried = switch.members & trace.scheduled[t, :, None]
    attempts, (requests, users) = int(tried.sum()), (tried & ~trace.linked[t]).nonzero()
    if not attempts:
        return Words("No LLE was tried.")
    if not len(users):
        return Words("Both LLEs were made." if attempts == 2 else f"All {attempts} LLEs were made.")
    made = attempts - len(users)
    lead = f"{made} of {attempts} LLEs {'was' if made == 1 else 'were'} made."
    if len(users) > 1:
        lacking = (tried & ~trace.linked[t]).any(axis=1)
        return Words(lead, f"The failures were for {_listing(switch, lacking)}.")
    name = switch.names[users[0]]
    who = f"user {name}" if name == str(users[0] + 1) else shortened(name, 24)
    return Words(lead, f"The LLE of {who} for {short_label(switch, requests[0])} failed.")


def _swapping(trace: Trace, t: int) -> Words:
    switch, served, rescued = trace.switch, trace.served[t], trace.rescued[t]
    made = trace.linked[t].sum(axis=1)
    complete = made == switch.size
    details = []
    if rescued.any():
        details.append(f"Spare LLEs went to {_listing(switch, rescued)}.")
    if (lost := (complete | rescued) & ~served).any():
        details.append(f"The swap failed for {_listing(switch, lost)}.")
    if discarded := int(made[~complete].sum() - switch.size[rescued].sum()):
        details.append(f"The switch discarded {counted(discarded, 'unused qubit')}.")
    lead = f"The switch served {_listing(switch, served) or 'no request'}."
    return Words(lead, " ".join(details))


def _ageing(trace: Trace, t: int) -> Words:
    served, wiped = trace.served[t], "The memory was wiped."
    if not served.any():
        return Words("Every age grew by 1.", wiped)
    ages = "ages" if served.sum() > 1 else "age"
    lead = f"The {ages} of {_listing(trace.switch, served)} went to 1."
    return Words(lead, wiped if served.all() else f"The other ages grew by 1. {wiped}")
