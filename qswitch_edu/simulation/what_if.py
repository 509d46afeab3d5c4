"""One change to one slot of a run: an age, the schedule, an LLE or an outcome.

A change alters what goes into `step`, and never its rules. All other luck stays as it was drawn.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..display.phrases import as_typed, braces, counted, in_words
from ..model import Ages, Fate, Luck, Mask, State, Switch
from ..model.validation import as_request
from ..model.values import as_list, flag, whole_number
from ..scheduling.answers import BrokenRule, as_mask

MAX_AGE = 10**9
OUTCOMES = {"served": True, "swap failed": False}


@dataclass(frozen=True)
class NewAge:
    """As the slot begins."""

    slot: int
    request: int  # a position
    age: int


@dataclass(frozen=True)
class NewSchedule:
    slot: int
    requests: tuple[int, ...]


@dataclass(frozen=True)
class NewLink:
    slot: int
    request: int
    user: int
    made: bool


@dataclass(frozen=True)
class NewOutcome:
    """All of the request's LLEs are made, and then its swap works or fails."""

    slot: int
    request: int
    served: bool


Change = NewAge | NewSchedule | NewLink | NewOutcome


def changed_state(state: State, changes: Sequence[Change]) -> State:
    age = state.age.copy()
    for change in changes:
        if isinstance(change, NewAge):
            age[..., change.request] = change.age
    return state._replace(age=age)


def changed_schedule(switch: Switch, scheduled: Mask, changes: Sequence[Change]) -> Mask:
    for change in changes:
        if isinstance(change, NewSchedule) and _fits(switch, change):
            scheduled = as_mask(switch, [*change.requests]).reshape(scheduled.shape)
    return scheduled


def changed_luck(switch: Switch, luck: Luck, scheduled: Mask, changes: Sequence[Change]) -> Luck:
    """A request with no registers keeps its luck, since it may yet swap on borrowed LLEs."""
    links = luck.links.copy()
    swaps = luck.swaps.copy()
    for change in changes:
        if isinstance(change, NewLink) and scheduled[..., change.request]:
            links[..., change.request, change.user - 1] = change.made
        elif isinstance(change, NewOutcome) and scheduled[..., change.request]:
            links[..., change.request, :] = switch.members[change.request]
            swaps[..., change.request] = change.served
    return luck._replace(links=links, swaps=swaps)


def with_change(changes: Iterable[Change], new: Change) -> tuple[Change, ...]:
    """These changes and a new one, less any that it replaces."""
    return *(old for old in changes if not replaces(new, old)), new


def replaces(new: Change, old: Change) -> bool:
    if new.slot != old.slot:
        return False
    if isinstance(new, NewSchedule) or isinstance(old, NewSchedule):
        return type(new) is type(old)
    if isinstance(new, NewLink) and isinstance(old, NewLink):
        return (new.request, new.user) == (old.request, old.user)
    sets_the_links = isinstance(new, NewOutcome) and isinstance(old, NewLink)
    return new.request == old.request and (type(new) is type(old) or sets_the_links)


def obstacle(trace: Any, change: Change) -> str:
    """Why the change did not take effect in this trace, or "" if it did."""
    switch = trace.switch
    t = change.slot - 1
    if isinstance(change, NewAge):
        return ""
    if isinstance(change, NewSchedule):
        room = counted(switch.memory, "register")
        return "" if _fits(switch, change) else f"that does not fit in {room}"
    label = switch.label(change.request)
    if not trace.scheduled[t, change.request]:
        return f"{label} has no registers"
    if (trace.register_fate[t, change.request] == Fate.NO_JOB).any():
        return f"{label} has no job"
    if isinstance(change, NewLink) and trace.held[t, change.request, change.user - 1]:
        return f"{label} already holds an LLE with user {change.user}"
    if isinstance(change, NewOutcome) and trace.fate[t, change.request] == Fate.DISCARDED:
        return f"the swap rule passes over {label}"
    return ""


def _fits(switch: Switch, change: NewSchedule) -> bool:
    return bool(switch.size[[*change.requests]].sum() <= switch.memory)


def checked_changes(
    switch: Switch, slot: int, request: Any, lle: Any, outcome: Any, age: Any, schedule: Any
) -> list[Change]:
    """From the arguments of `Trace.what_if`."""
    given = {"lle": lle, "outcome": outcome, "age": age, "schedule": schedule}
    if len(named := [name for name, value in given.items() if value is not None]) != 1:
        raise ValueError(
            f"what_if was given {in_words(named) or 'no change'}. Give one of lle, outcome, age "
            "and schedule. For several changes, chain the calls."
        )
    if schedule is not None:
        return [_checked_schedule(switch, slot, request, schedule)]
    position = _position(switch, request, named[0])
    if age is not None:
        return [NewAge(slot, position, _checked_age("age", age))]
    if lle is not None:
        return _checked_links(switch, slot, position, lle)
    if not isinstance(outcome, str) or outcome not in OUTCOMES:
        raise ValueError(
            f'outcome={as_typed(outcome)} is not known. Give "served" or "swap failed". '
            "To make an LLE fail, give lle={user: False}."
        )
    return [NewOutcome(slot, position, OUTCOMES[outcome])]


def starting_ages(switch: Switch, age: Any) -> Ages:
    """(R,): the ages that the caller gave, or else ones."""
    requests = len(switch.requests)
    ages = [1] * requests if age is None else as_list("age", age, "[7, 2, 3]")
    if len(ages) != requests:
        raise ValueError(
            f"age lists {counted(len(ages), 'age')}, but the switch has "
            f"{counted(requests, 'request')}. Give one for each, in the order of switch.requests."
        )
    return np.array([_checked_age("An age", one) for one in ages], dtype=np.int64)


def _checked_age(name: str, age: Any) -> int:
    if whole_number(name, age) > MAX_AGE:
        raise ValueError(f"{name}={as_typed(age)} is over the limit of {MAX_AGE:,}. Give less.")
    return int(age)


def _position(switch: Switch, request: Any, needed_by: str) -> int:
    if request is None or isinstance(request, int | np.integer):
        raise ValueError(
            f"{needed_by}= needs a request, given by its users, as in "
            f"request={tuple(switch.requests[0])}."
        )
    if (users := as_request(request, switch.names)) not in switch.requests:
        known = in_words([*map(braces, switch.requests)], most=8)
        raise ValueError(f"The switch has no request {braces(users)}. It has {known}.")
    return switch.requests.index(users)


def _checked_schedule(switch: Switch, slot: int, request: Any, schedule: Any) -> NewSchedule:
    if request is not None:
        raise ValueError("schedule= lists all that is scheduled in the slot. Leave out request=.")
    try:
        return NewSchedule(slot, tuple(as_mask(switch, schedule).nonzero()[0].tolist()))
    except BrokenRule as broken:
        raise ValueError(f"In slot {slot}, you {broken}") from None


def _checked_links(switch: Switch, slot: int, request: int, lle: Any) -> list[Change]:
    users = switch.requests[request]
    if not isinstance(lle, Mapping) or not lle:
        raise ValueError(
            f"lle={as_typed(lle)} cannot work. Say whose LLE is made or fails, as in "
            f"lle={{{users[0]}: False}}."
        )
    numbers = {key: user for user in users for key in (user, switch.names[user - 1])}
    for user in lle:
        if user not in numbers:
            raise ValueError(
                f"lle names user {as_typed(user)}, who is not in {switch.label(request)}. "
                "Name one of its users."
            )
    return [NewLink(slot, request, numbers[user], flag("lle", made)) for user, made in lle.items()]
