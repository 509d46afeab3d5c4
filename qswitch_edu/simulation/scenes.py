"""What happened in each slot of a trace: register by register."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from ..model import Switch
from ..scheduling.reasons import Reason
from .sentences import Words, slot_in_words
from .traces import Trace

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
    words: tuple[Words, Words, Words, Words]  # for the phases: allocate, link, swap, age


def scenes(trace: Trace) -> Iterator[Scene]:
    for t, reason in enumerate(trace.reasons()):
        yield Scene(_registers(trace, t, reason), reason, slot_in_words(trace, t, reason))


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
