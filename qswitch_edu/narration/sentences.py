"""What happened in each phase of a slot, in words. A phase's words tell of that phase only.

No sentence starts with a request, because "{4,5}. {2,3} and" would read as one list.
"""

from math import inf
from typing import NamedTuple

from ..display.phrases import braces, counted, in_words, shortened, span
from ..model import Fate, Mask, Switch
from ..scheduling.reasons import Reason
from ..simulation.traces import Trace

LIST_WIDTH = 44  # characters; a longer list of requests ends in "and 3 more"


class Words(NamedTuple):
    lead: str
    detail: str = ""

    def __str__(self) -> str:
        return " ".join(filter(None, self))


def slot_in_words(trace: Trace, t: int, reason: Reason) -> tuple[Words, Words, Words, Words]:
    """For row `t` of the trace: the allocate, link, swap and age phases."""
    last = _ageing if trace.backlog is None else _queueing
    return _allocation(trace, t, reason), _linking(trace, t), _swapping(trace, t), last(trace, t)


def tries(trace: Trace, t: int | slice) -> Mask:
    """(R, N) for each row: the LLEs tried. A held one is not, and nor is any of an empty queue."""
    fates = trace.register_fate[t]
    return (fates != Fate.NONE) & (fates != Fate.NO_JOB) & (trace.held[t] == 0)


def short_label(switch: Switch, request: int) -> str:
    """A request by its users' names, or by their numbers if the names are too long to read."""
    label = switch.label(request)
    return label if len(label) <= LIST_WIDTH else shortened(braces(switch.requests[request]), 30)


def listing(switch: Switch, mask: Mask) -> str:
    requests = mask.nonzero()[0].tolist()
    labels = [short_label(switch, r) for r in requests[:5]]
    while len(labels) > 1 and len(", ".join(labels)) > LIST_WIDTH:
        labels.pop()
    rest = len(requests) - len(labels)
    return in_words([*labels, f"{rest} more"] if rest else labels, most=6)


def _allocation(trace: Trace, t: int, reason: Reason) -> Words:
    taken = listing(trace.switch, trace.scheduled[t]) or "nothing"
    verb = f"{reason.draw} and took" if reason.draw else "took" if reason.rule else "scheduled"
    rule = f", {reason.rule}" if reason.rule else ""
    words = f"{shortened(trace.name, 40)} {verb} {taken}{rule}."
    if trace.is_overruled(t):
        words = f"You overruled {shortened(trace.name, 40)} and scheduled {taken}."
    if trace.switch.lifetime > 1 and (lost := trace.held[t] * ~trace.scheduled[t, :, None]).any():
        dropped = listing(trace.switch, lost.any(axis=1))
        qubits = (lost > 0).sum()
        words += f" Dropping {dropped} lost {counted(qubits, 'waiting qubit')}."
    return Words("", words)


def _linking(trace: Trace, t: int) -> Words:
    lead, detail = _lles_made(trace, t)
    if trace.switch.lifetime > 1 and (held := (trace.held[t, trace.scheduled[t]] > 0).sum()):
        detail += f" The switch already held {counted(held, 'link')}."
    if (idle := trace.fate[t] == Fate.NO_JOB).any():
        detail += f" There was no job for {listing(trace.switch, idle)}."
    if trace.rules.links:
        detail += f" The users had p = {in_words([f'{p:.2g}' for p in trace.p[t]], most=8)}."
    return Words(lead, detail.strip())


def _lles_made(trace: Trace, t: int) -> Words:
    switch = trace.switch
    tried = tries(trace, t)
    attempts = int(tried.sum())
    requests, users = (tried & ~trace.linked[t]).nonzero()
    if not attempts:
        return Words("No link was tried.")
    lead = _made(attempts - len(users), attempts)
    if not len(users):
        return Words(lead)
    if len(users) > 1:
        lacking = (tried & ~trace.linked[t]).any(axis=1)
        return Words(lead, f"The failures were for {listing(switch, lacking)}.")
    who = user_in_words(switch, users[0] + 1)
    return Words(lead, f"The link of {who} for {short_label(switch, requests[0])} failed.")


def user_in_words(switch: Switch, user: int) -> str:
    name = switch.names[user - 1]
    return f"user {name}" if name == str(user) else shortened(name, 24)


def _made(made: int, attempts: int) -> str:
    if attempts == 1:
        return f"The one link that was tried {'worked' if made else 'failed'}."
    if made in (0, attempts):
        every = "Both" if attempts == 2 else f"All {attempts}"
        return f"{every} links {'worked' if made else 'failed'}."
    return f"{made} of the {attempts} links worked."


def _swapping(trace: Trace, t: int) -> Words:
    switch = trace.switch
    served = trace.served[t]
    requests = {
        "Spare links went to {}.": trace.rescued[t],
        "The swap failed for {}.": trace.fate[t] == Fate.SWAP_FAILED,
        "The swap rule passed over {}.": trace.fate[t] == Fate.DISCARDED,
    }
    details = [
        words.format(listing(switch, mask)) for words, mask in requests.items() if mask.any()
    ]
    for fate, words, noun in (
        (Fate.KEPT, "The switch kept {}.", "qubit"),
        (Fate.EXPIRED, "The lifetime of {} ran out.", "qubit"),
        (Fate.DISCARDED, "The switch discarded {}.", "unused qubit"),
    ):
        if qubits := _registers_with(trace, t, fate):
            details.append(words.format(counted(qubits, noun)))
    lead = f"The switch served {listing(switch, served) or 'no request'}"
    if switch.coherence < inf and served.any():
        lead += f", with fidelity {span(trace.fidelity[t, served].tolist(), '.3f')}"
    return Words(f"{lead}.", " ".join(details))


def _registers_with(trace: Trace, t: int, fate: Fate) -> int:
    return int((trace.register_fate[t] == fate).sum())


def _memory_left(trace: Trace, t: int) -> str:
    if trace.switch.lifetime == 1:
        return "The memory was wiped."
    kept = _registers_with(trace, t, Fate.KEPT)
    return f"The memory holds {counted(kept, 'qubit') if kept else 'no qubit'}."


def _queueing(trace: Trace, t: int) -> Words:
    came, left = (listing(trace.switch, x[t]) for x in (trace.arrived, trace.served))
    jobs = "Jobs" if trace.arrived[t].sum() > 1 else "A job"
    queues = "each of the queues" if trace.served[t].sum() > 1 else "the queue"
    detail = (f"A job left {queues} of {left}. " if left else "") + _memory_left(trace, t)
    return Words(f"{jobs} arrived for {came}." if came else "No job arrived.", detail)


def _ageing(trace: Trace, t: int) -> Words:
    served = trace.served[t]
    wiped = _memory_left(trace, t)
    if not served.any():
        return Words("Every age grew by 1.", wiped)
    ages = "ages" if served.sum() > 1 else "age"
    lead = f"The {ages} of {listing(trace.switch, served)} went to 1."
    return Words(lead, wiped if served.all() else f"The other ages grew by 1. {wiped}")
