"""What happened in each slot of a trace: register by register, and in words."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from .contract import Reason
from .model import Switch
from .simulation import Trace
from .tables import in_words

MAX_REGISTERS = 256
IDLE_SHOWN = 64  # a larger memory is drawn only as far as it is used


class Fate(StrEnum):
    """How a slot ends for an allocated register."""

    FAILED = "failed"  # its link failed
    DISCARDED = "discarded"  # it held a qubit, but a partner's link failed
    SWAP_FAILED = "swap-failed"
    SERVED = "served"


@dataclass
class Register:
    position: int  # in the memory, from 0
    request: int  # the position of the request that it was allocated to
    user: int
    fate: Fate
    lent_to: int | None = None  # the request that reused its link


@dataclass(frozen=True)
class Scene:
    registers: list[Register]
    reason: Reason
    words: tuple[str, str, str, str]  # for the phases: allocate, link, swap, age


def scenes(trace: Trace) -> Iterator[Scene]:
    for t, reason in enumerate(trace.reasons()):
        registers = _registers(trace, t, reason)
        words = (
            _allocation(trace, t, reason),
            _linking(trace, registers),
            _swapping(trace, t),
            _ageing(trace, t),
        )
        yield Scene(registers, reason, words)


def registers_shown(switch: Switch, told: list[Scene]) -> int:
    """How many registers a picture of these scenes needs."""
    used = max((register.position + 1 for s in told for register in s.registers), default=0)
    if used > MAX_REGISTERS:
        raise ValueError(
            f"This run uses {used} registers, and pictures are limited to {MAX_REGISTERS}. "
            "Use less memory."
        )
    return max(used, min(switch.memory, IDLE_SHOWN))


def _registers(trace: Trace, t: int, reason: Reason) -> list[Register]:
    switch, scheduled = trace.switch, trace.scheduled[t].nonzero()[0].tolist()
    home = {r: i for i, border in enumerate(reason.borders) for r in border.requests}
    free = np.cumsum([0, *(border.memory for border in reason.borders)]).tolist()
    registers = []
    for r in scheduled:
        made, module = trace.linked[t, r].tolist(), home.get(r, -1)
        fate = _swap_fate(trace, t, r) if sum(made) == switch.size[r] else Fate.DISCARDED
        for user in switch.requests[r]:
            registers.append(
                Register(free[module], r, user, fate if made[user - 1] else Fate.FAILED)
            )
            free[module] += 1
    for r in trace.rescued[t].nonzero()[0].tolist():
        for user in switch.requests[r]:
            spare = next(x for x in registers if x.user == user and x.fate == Fate.DISCARDED)
            spare.fate, spare.lent_to = _swap_fate(trace, t, r), r
    return sorted(registers, key=lambda register: register.position)


def _swap_fate(trace: Trace, t: int, r: int) -> Fate:
    return Fate.SERVED if trace.served[t, r] else Fate.SWAP_FAILED


def _listing(switch: Switch, mask: np.ndarray) -> str:
    return in_words([switch.label(r) for r in mask.nonzero()[0]], most=4)


def _allocation(trace: Trace, t: int, reason: Reason) -> str:
    taken = _listing(trace.switch, trace.scheduled[t]) or "nothing"
    verb = f"{reason.draw} and took" if reason.draw else "took" if reason.rule else "scheduled"
    return f"Slot {t + 1}: {trace.name} {verb} {taken}{', ' if reason.rule else ''}{reason.rule}."


def _linking(trace: Trace, registers: list[Register]) -> str:
    def owner(register: Register) -> str:
        name = trace.switch.names[register.user - 1]
        return f"user {name}'s" if name == str(register.user) else f"{name}'s"

    failed = [register for register in registers if register.fate == Fate.FAILED]
    if not failed:
        return "Every link was made." if registers else ""
    stranded = [x for x in registers if x.fate == Fate.DISCARDED or x.lent_to is not None]
    cause = f"{len(failed)} links failed"
    if len(failed) == 1:
        cause = f"{owner(failed[0])} link failed"
        if trace.switch.names[failed[0].user - 1] == str(failed[0].user):
            cause = cause.capitalize()
    if not stranded:
        return f"{cause}."
    qubits = (
        f"{owner(stranded[0])} qubit was" if len(stranded) == 1 else f"{len(stranded)} qubits were"
    )
    return f"{cause}, so {qubits} {'left over' if trace.reuse else 'discarded'}."


def _swapping(trace: Trace, t: int) -> str:
    switch, served, words = trace.switch, trace.served[t], []
    tried = (trace.linked[t].sum(axis=1) == switch.size) | trace.rescued[t]
    if trace.rescued[t].any():
        words.append(f"Spare links went to {_listing(switch, trace.rescued[t])}.")
    if (lost := tried & ~served).any():
        words.append(f"The swap failed for {_listing(switch, lost)}.")
    verb = "were" if served.sum() > 1 else "was"
    return " ".join([*words, f"{_listing(switch, served) or 'No request'} {verb} served."])


def _ageing(trace: Trace, t: int) -> str:
    served = trace.served[t]
    if not served.any():
        return "Every age grows by 1."
    reset = "Their ages go to 1" if served.sum() > 1 else "Its age goes to 1"
    return f"{reset}." if served.all() else f"{reset}; the rest grow by 1."
