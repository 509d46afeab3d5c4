"""What each handle does to a setup, and how to say so. The page names one of these methods."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ...display.phrases import braces
from ...model import Fate, Switch
from ...narration.changes import change_in_words
from ...narration.sentences import short_label, user_in_words
from ...simulation.what_if import (
    Change,
    NewAge,
    NewLink,
    NewOutcome,
    NewSchedule,
    obstacle,
    replaces,
)
from .setups import Listed, Runner, Setup

MAX_AGE = 999
MAX_SEED = 2**32
NEW_LUCK = "That draws new luck."
CLEARED = "That draws new luck, so your changes to single slots are gone. Undo brings them back."


class Refusal(ValueError):
    """An edit that makes no sense. Its words stand where the edit's would have."""


class Edit(NamedTuple):
    """`deed` says what was done. With no `effect`, the picture says how the averages moved."""

    setup: Setup
    deed: str = ""
    effect: str = ""
    listed: Listed | None = None  # a change to one slot. It has a story of its own


@dataclass(frozen=True)
class Edits:
    """The edits that can be made to `setup`. The explorer opened on `start`."""

    setup: Setup
    start: Setup
    runner: Runner

    def p(self, user: int, value: float) -> Edit:
        p = self._switch.p.tolist()
        p[user - 1] = value
        who = user_in_words(self._switch, user)
        return self._with(f"The links of {who} now work {value:.0%} of the time.", p=p)

    def q(self, size: int, value: float) -> Edit:
        deed = f"Swaps of {size} users now work {value:.0%} of the time."
        return self._with(deed, q={**self._switch.q, size: value})

    def memory(self, by: int) -> Edit:
        switch = self._switch
        if (memory := switch.memory + by) < (needed := switch.sizes[-1]):
            largest = short_label(switch, switch.classes[needed][0])
            raise Refusal(f"The request {largest} needs {needed} registers. Drop it first.")
        return self._with(f"The switch now has {memory} registers.", memory=memory)

    def wider(self, name: str, value: float) -> Edit:
        """`arrivals` is the highest rate, and `importance` the highest over the lowest."""
        switch = self._switch
        setting: Any = value
        if name == "arrivals" and switch.arrivals is not None:
            setting = value * switch.arrivals / switch.arrivals.max()
        elif name == "importance":
            first = self.start.switch
            low = first.importance.min()
            raised = dict(zip(first.requests, first.importance - low, strict=True))
            shares = np.array([raised.get(x, 0) for x in switch.requests]) / max(raised.values())
            setting = low + shares * (value - 1) * low
        return self._with(f"You set the {name} to {value:g}.", **{name: setting})

    def reuse(self, value: bool) -> Edit:
        deed = "Spare links now go to other requests." if value else "Spare links are now lost."
        return Edit(replace(self.setup, reuse=value), deed)

    def add_request(self, users: list[int]) -> Edit:
        switch = self._switch
        new = tuple(sorted(users))
        if len(new) < 2:
            raise Refusal("A request needs at least two users.")
        if new in switch.requests:
            raise Refusal(f"The switch already has the request {braces(new)}.")
        nearest = min(switch.sizes, key=lambda size: abs(size - len(new)))
        settings: dict[str, Any] = {
            "requests": sorted([*switch.requests, new], key=len),
            "q": {len(new): switch.q[nearest], **switch.q},
            "memory": max(switch.memory, len(new)),
        }
        if switch.arrivals is not None:
            rates = dict(zip(switch.requests, switch.arrivals.tolist(), strict=True))
            settings["arrivals"] = rates | {new: min(filter(None, rates.values()))}
        larger = switch.replace(**settings)
        more = f", and the {len(new)} registers that it needs" if len(new) > switch.memory else ""
        label = short_label(larger, larger.requests.index(new))
        return self._with_new_luck(f"You added the request {label}{more}.", switch=larger)

    def drop_request(self, users: list[int]) -> Edit:
        switch = self._switch
        position = self._position(users)
        if len(switch.requests) == 1:
            raise Refusal("A switch needs a request. Add another first.")
        if switch.arrivals is not None and not np.delete(switch.arrivals, position).any():
            raise Refusal("No other request gets any jobs. Add another first.")
        smaller = switch.replace(requests=[x for x in switch.requests if x != tuple(users)])
        deed = f"You dropped the request {short_label(switch, position)}."
        return self._with_new_luck(deed, switch=smaller)

    def seed(self, value: int) -> Edit:
        if not isinstance(value, int) or not 0 <= value <= MAX_SEED:
            raise Refusal(f"A seed is a whole number from 0 to {MAX_SEED:,}.")
        if value == self.setup.seed:
            raise Refusal(f"The seed is {value} already.")
        return self._with_new_luck(f"The seed is now {value}.", seed=value)

    def new_luck(self) -> Edit:
        seed = self.setup.seed + 1
        return self._with_new_luck(f"The seed is now {seed}.", seed=seed)

    def policy(self, lane: int, value: int) -> Edit:
        policies = list(self.setup.policies)
        policies[lane] = value
        deed = f"The policy is now {self.runner.names[value]}."
        return Edit(replace(self.setup, policies=tuple(policies)), deed)

    def compare(self) -> Edit:
        shown = self.setup.policies
        new = next((x for x in range(len(self.runner.names)) if x not in shown), 0)
        deed = f"{self.runner.names[new]} now runs the same switch."
        effect = "A request has the same luck in a slot, whichever policy schedules it."
        return Edit(replace(self.setup, policies=(*shown, new)), deed, effect)

    def drop_policy(self, lane: int) -> Edit:
        policies = list(self.setup.policies)
        if not 0 <= lane < len(policies) > 1:
            raise Refusal("The switch needs a policy.")
        name = self.runner.names[policies.pop(lane)]
        listed = tuple(
            one._replace(lane=one.lane - 1) if one.lane and one.lane > lane else one
            for one in self.setup.listed
            if one.lane != lane
        )
        setup = replace(self.setup, policies=tuple(policies), listed=listed)
        return Edit(setup, f"You took away {name}.", "Undo brings it back.")

    def link(self, slot: int, users: list[int], user: int, made: bool) -> Edit:
        return self._with_change(NewLink(slot, self._position(users), user, made))

    def outcome(self, slot: int, users: list[int], served: bool) -> Edit:
        return self._with_change(NewOutcome(slot, self._position(users), served))

    def age(self, slot: int, users: list[int], value: int) -> Edit:
        if not isinstance(value, int) or not 1 <= value <= MAX_AGE:
            raise Refusal(f"An age is a whole number from 1 to {MAX_AGE}.")
        return self._with_change(NewAge(slot, self._position(users), value))

    def schedule(self, slot: int, users: list[int], lane: int) -> Edit:
        """Leave a request out, or put it in. The youngest of the others make room for it."""
        trace = self.runner.traces(self.setup)[lane]
        request = self._position(users)
        picks = trace.scheduled[slot - 1].nonzero()[0].tolist()
        if request in picks:
            picks.remove(request)
        else:
            picks = [request, *sorted(picks, key=lambda r: -trace.age[slot - 1, r])]
            while self._switch.size[picks].sum() > self._switch.memory:
                picks.pop()
        return self._with_change(NewSchedule(slot, tuple(sorted(picks))), lane)

    def take_back(self, words: str) -> Edit:
        listed = tuple(one for one in self.setup.listed if self.in_words(one) != words)
        return Edit(replace(self.setup, listed=listed), "You took that change back.")

    def reset(self) -> Edit:
        return Edit(self.start, "All is as it was at the start.", "Undo brings your changes back.")

    def in_words(self, listed: Listed) -> str:
        words = change_in_words(self._switch, listed.change)
        if listed.lane is None or len(self.setup.policies) == 1:
            return words
        return f"{words} for {self.runner.lane_names(self.setup)[listed.lane]}"

    @property
    def _switch(self) -> Switch:
        return self.setup.switch

    def _position(self, users: list[int]) -> int:
        if tuple(users) not in self._switch.requests:
            raise Refusal(f"The request {braces(users)} has been dropped.")
        return self._switch.requests.index(tuple(users))

    def _with(self, deed: str, **settings: Any) -> Edit:
        return Edit(replace(self.setup, switch=self._switch.replace(**settings)), deed)

    def _with_new_luck(self, deed: str, **settings: Any) -> Edit:
        setup = replace(self.setup, listed=(), **settings)
        return Edit(setup, deed, CLEARED if self.setup.listed else NEW_LUCK)

    def _with_change(self, change: Change, lane: int | None = None) -> Edit:
        """A change back to what happened anyway only takes away the one that it replaces."""
        kept = tuple(
            x for x in self.setup.listed if x.lane != lane or not replaces(change, x.change)
        )
        without = replace(self.setup, listed=kept)
        traces = self.runner.traces(without)
        concerned = traces if lane is None else [traces[lane]]
        if not (concerned := [trace for trace in concerned if not obstacle(trace, change)]):
            raise Refusal(f"That cannot change, since {obstacle(traces[0], change)}.")
        if all(_has(trace, change) for trace in concerned):
            return Edit(without, "That is what happens anyway.")
        new = Listed(change, lane)
        return Edit(replace(without, listed=(*kept, new)), listed=new)


def _has(trace: Any, change: Change) -> bool:
    """Whether the trace is already as the change would make it."""
    t = change.slot - 1
    match change:
        case NewAge():
            return trace.age[t, change.request] == change.age
        case NewSchedule():
            return tuple(trace.scheduled[t].nonzero()[0]) == change.requests
        case NewLink():
            return trace.linked[t, change.request, change.user - 1] == change.made
    wanted = Fate.SERVED if change.served else Fate.SWAP_FAILED
    return trace.fate[t, change.request] == wanted and not trace.rescued[t, change.request]
