"""What happened in each slot of a trace: register by register."""

from collections.abc import Container, Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, count, groupby, islice
from operator import attrgetter
from typing import Any

from ..model import Fate, Switch
from ..scheduling.reasons import Reason
from ..simulation.traces import Trace
from .sentences import Words, slot_in_words

MAX_REGISTERS = 256
FATES = list(Fate)  # by number
IDLE_DRAWN = 64  # a larger memory is drawn only as far as it is used


@dataclass(slots=True)
class Register:
    position: int  # in the memory, from 0
    request: int  # the position of the request that it was allocated to
    user: int
    fate: Fate
    lent_to: int | None = None  # the request that reused its link
    waited: int = 0  # slots, as this one began


@dataclass(frozen=True)
class Scene:
    trace: Trace
    t: int  # its row
    registers: list[Register]
    reason: Reason

    @property
    def words(self) -> tuple[Words, Words, Words, Words]:
        """For the phases: allocate, link, swap and age."""
        return slot_in_words(self.trace, self.t, self.reason)


def scenes(trace: Trace, explained: Container[int] | None = None) -> Iterator[Scene]:
    """If only some rows are to be `explained`, the others have the right registers but no more."""
    registers: list[Register] = []
    for t, reason in enumerate(trace.reasons(explained)):
        if trace.changes and trace.is_overruled(t):
            reason = replace(reason, borders=())  # the schedule need not keep to its modules
        registers = _registers(trace, t, _places(trace, t, reason, registers))
        yield Scene(trace, t, registers, reason)


def blocks(registers: list[Any]) -> list[list[Any]]:
    """The runs of adjacent registers that belong to one request."""
    runs = groupby(enumerate(registers), lambda x: (x[1].request, x[1].position - x[0]))
    return [[register for _, register in run] for _, run in runs]


def registers_drawn(switch: Switch, shown: list[Scene], wanted: int = IDLE_DRAWN) -> int:
    """How many registers a picture of these scenes has: all used, and more up to `wanted`."""
    used = max((register.position + 1 for s in shown for register in s.registers), default=0)
    if used > MAX_REGISTERS:
        raise ValueError(
            f"This run uses {used} registers, and pictures are limited to {MAX_REGISTERS}. "
            "Use less memory."
        )
    return max(used, min(switch.memory, wanted))


def _places(trace: Trace, t: int, reason: Reason, before: list[Register]) -> dict[int, list[int]]:
    """Each scheduled request's registers. One that holds a qubit stays where it was."""
    switch = trace.switch
    scheduled = trace.scheduled[t].nonzero()[0].tolist()
    holding = trace.held[t].any(axis=1).nonzero()[0].tolist() if switch.lifetime > 1 else []
    staying = set(holding).intersection(scheduled)
    places = {r: [x.position for x in before if x.request == r] for r in staying}
    taken = {position for place in places.values() for position in place}
    home = {r: i for i, border in enumerate(reason.borders) for r in border.requests}
    starts = [0, *accumulate(border.memory for border in reason.borders)]
    ends = [*starts[1:], switch.memory]
    for r in scheduled:
        size = len(switch.requests[r])
        module = home.get(r, -1)
        start = starts[module]
        if not staying:
            places[r] = list(range(start, start + size))
            starts[module] = start + size
        elif r not in staying:  # side by side if there is room, and otherwise in the gaps
            runs = (range(at, at + size) for at in range(start, ends[module] - size + 1))
            gaps = islice((at for at in count(start) if at not in taken), size)
            places[r] = list(next(filter(taken.isdisjoint, runs), gaps))
            taken.update(places[r])
    return places


def _registers(trace: Trace, t: int, places: dict[int, list[int]]) -> list[Register]:
    loans = trace.lenders.get(t, {})
    borrowers = {(lender, user): r for (r, user), lender in loans.items()}
    registers = []
    for r, place in places.items():
        fates = trace.register_fate[t, r].tolist()
        waits = trace.held[t, r].tolist()
        for position, user in zip(place, trace.switch.requests[r], strict=True):
            fate = FATES[fates[user - 1]]
            lent_to = borrowers.get((r, user))
            registers.append(Register(position, r, user, fate, lent_to, waits[user - 1]))
    return sorted(registers, key=attrgetter("position"))
