"""Making a trace: by `record`, or by running a recorded one again with changes."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice, tee
from operator import attrgetter
from typing import Any

import numpy as np

from ..display.progress_bar import progress
from ..model import Ages, Luck, Slot, Switch, check_switch, first_state, read_only
from ..model.fates import fates_of
from ..model.values import whole_number
from ..scheduling.protocol import Policy, adapt, fresh_copy, is_built_in, name_of
from .links import Links
from .loop import age_shape, run
from .luck import fixed_seed, full_luck
from .rules import Rules, Swap
from .traces import Trace
from .what_if import Change, obstacle, starting_ages

MAX_TRACE_BYTES = 2 * 10**9
BLOCK_CELLS = 2**16  # slots x requests x users whose fates are worked out at once


def record(
    switch: Switch,
    policy: Policy,
    slots: int = 200,
    seed: int | None = None,
    reuse: bool = False,
    links: Links | None = None,
    swap: Swap | None = None,
    age: Sequence[int] | Ages | None = None,
) -> Trace:
    """Run `policy` for `slots` slots, and keep every detail.

    Parameters
    ----------
    switch : the `Switch` to run.
    policy : a function `(switch, age, rng)`. An object is used as it is, and so may learn.
    slots : how many slots to run.
    seed : a whole number that fixes the luck. Without one, each call differs.
    reuse : whether spare LLEs are offered to other requests, oldest first.
    links : a generator function `(switch, rng)` that yields each user's p for each slot.
    swap : a function `(switch, state, linked)` that chooses which requests try a swap.
    age : each request's age in slot 1. By default, they are all 1.

    >>> trace = qs.record(qs.scenarios.three_users(), qs.smw, slots=30, seed=1)
    >>> trace.age[:3].tolist()
    [[1, 1, 1, 1], [2, 2, 2, 2], [3, 3, 3, 1]]
    """
    slots = whole_number("slots", slots)
    seed = fixed_seed(seed)
    rules = Rules.checked(check_switch(switch), links=links, swap=swap, reuse=reuse)
    requests, users = switch.members.shape
    lasting = switch.lifetime > 1
    queues = switch.arrivals is not None
    a_request = 2 * users + 12 + 8 * users * lasting + 9 * queues  # bytes in each slot
    if slots > (most := MAX_TRACE_BYTES // (requests * a_request + 100)):
        raise ValueError(
            f"slots={slots:,} is over the limit of {most:,} for a trace of this switch. "
            "Record fewer, or use estimate, which keeps only averages."
        )
    beginning = None
    with suppress(Exception):  # only `what_if` needs the copies, and it says if there are none
        beginning = _copy(policy), swap and _copy(swap)
    trace = _recorded(switch, policy, rules, seed, slots, starting_ages(switch, age))
    return replace(trace, beginning=beginning)


def rerun(original: Trace, changes: Sequence[Change]) -> Trace:
    """The same run with these changes. One that cannot be made has no effect."""
    if original.beginning is None:
        raise ValueError(
            f"what_if runs {original.name} again from how it began, but it or its swap rule could "
            "not be copied. Give the class a __deepcopy__ method, and record it again."
        )
    policy, swap = original.beginning

    def same_links(*_: Any) -> Iterator[Any]:
        return iter(original.p)

    rules = original.rules
    rules = replace(rules, links=rules.links and same_links, swap=swap and _copy(swap))
    start = original.age[0]
    trace = _recorded(
        original.switch, _copy(policy), rules, original.seed, original.slots, start, changes
    )
    first = min((change.slot for change in changes), default=original.slots + 1)
    _check_same_start(original, trace, first - 1)
    return replace(trace, rules=original.rules, changes=tuple(changes), unchanged=original)


def strict_rerun(original: Trace, changes: Sequence[Change]) -> Trace:
    """As `rerun`, but it refuses a change that cannot be made."""
    trace = rerun(original, changes)
    for change in changes:
        if why := obstacle(trace, change):
            chained = " with the other changes" if len(changes) > 1 else ""
            raise ValueError(
                f"The change to slot {change.slot} cannot be made{chained}: {why} in that slot."
            )
    return trace


def _copy(policy: Policy) -> Policy:
    return policy if is_built_in(policy) else fresh_copy(policy, same_draws=True)


def _check_same_start(original: Trace, again: Trace, slots: int) -> None:
    differs = (original.scheduled != again.scheduled) | (original.fate != again.fate)
    if (rows := differs[:slots].any(axis=1)).any():
        raise ValueError(
            f"{original.name} was run again on the same luck, and slot {rows.argmax() + 1} came "
            "out differently. So it or its swap rule has a memory that cannot be copied, as in a "
            "closure or a global, or it draws random numbers of its own. Keep its memory in an "
            "object, and draw only from rng."
        )


def _recorded(
    switch: Switch,
    policy: Policy,
    rules: Rules,
    seed: int,
    slots: int,
    age: Ages,
    changes: Sequence[Change] = (),
) -> Trace:
    adapted = adapt(policy)
    shape = age_shape(switch, adapted, runs=1)
    luck, met = tee(full_luck(switch, shape, (seed,), rules.links))
    start = first_state(switch, shape)._replace(age=age.reshape(shape).copy())
    steps = run(switch, adapted, start, luck, rules.swap_rule(), (seed,), changes)
    return trace_of(switch, policy, seed, rules, zip(steps, met, strict=True), slots)


def trace_of(
    switch: Switch,
    policy: Policy,
    seed: int,
    rules: Rules,
    steps: Iterable[tuple[Slot, Luck]],
    slots: int,
) -> Trace:
    """Keep the first `slots` of these steps. Each comes with the luck that was drawn for it."""
    steps = iter(steps)
    block = max(1, BLOCK_CELLS // switch.members.size)
    lenders: dict[int, dict[tuple[int, int], int]] = {}
    rescued = np.zeros((slots, len(switch.requests)), bool)
    arrays: dict[str, Any] = {"rescued": rescued}
    with progress(name_of(policy), slots, "slot") as bar:
        for first in range(0, slots, block):
            some = []
            for one in islice(steps, min(block, slots - first)):
                some.append(one)
                bar.update()
            found, lender = _details(switch, some)
            for name, array in found.items():
                if not first:
                    arrays[name] = np.empty((slots, *array.shape[1:]), array.dtype)
                arrays[name][first : first + len(some)] = array
            for t, r, user in np.argwhere(lender >= 0).tolist() if lender.max() >= 0 else []:
                rescued[first + t, r] = True
                lenders.setdefault(first + t, {})[r, user + 1] = int(lender[t, r, user])
    constant = {
        "held": np.broadcast_to(np.int64(0), (slots, *switch.members.shape)),
        "p": np.broadcast_to(switch.p, (slots, len(switch.p))),
    }
    frozen: Any = {name: read_only(array) for name, array in (constant | arrays).items()}
    return Trace(switch, policy, seed, rules, lenders=lenders, **frozen)


def _details(switch: Switch, steps: list[tuple[Slot, Luck]]) -> tuple[dict[str, Any], Any]:
    """A trace's arrays for these steps, and the lenders of any borrowed LLEs."""
    slots, lucks = zip(*steps, strict=True)

    def stacked(records: Sequence[Any], name: str, *shape: int) -> Any:
        return np.concatenate([*map(attrgetter(name), records)]).reshape(len(records), *shape)

    by_request = ["age", "scheduled", "active", "attempted", "served"]
    by_register = ["linked", "in_hand", *(["held", "next_held"] if switch.lifetime > 1 else [])]
    every = {name: stacked(slots, name, -1) for name in by_request}
    every |= {name: stacked(slots, name, *switch.members.shape) for name in by_register}
    fates = fates_of(switch, slots[0]._replace(**every))

    arrays = {name: every[name] for name in ("age", "scheduled", "linked", "served")}
    arrays |= {"fate": fates.of_requests, "register_fate": fates.of_registers}
    if switch.lifetime > 1:
        arrays["held"] = every["held"]
    if switch.arrivals is not None:
        arrays["backlog"] = stacked(slots, "backlog", -1)
        arrays["arrived"] = stacked(lucks, "arrivals", -1)
    if lucks[0].p is not None:
        arrays["p"] = stacked(lucks, "p", -1)
    return arrays, fates.lender
