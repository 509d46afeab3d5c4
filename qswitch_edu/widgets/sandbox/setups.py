"""All that the learner has set, and the runs that it gives. Undo keeps a list of setups."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from ...display.phrases import distinct
from ...model import Switch
from ...policies import built_in_for
from ...scheduling.protocol import Policy, fresh_copy, name_of
from ...simulation import Trace, record
from ...simulation.recording import rerun
from ...simulation.what_if import Change

REMEMBERED = 24  # runs, so that a change to one slot needs no new unchanged run


class Listed(NamedTuple):
    """A change to one slot. It is made in every run, unless it overrules the policy of one."""

    change: Change
    lane: int | None = None


@dataclass(frozen=True)
class Setup:
    switch: Switch
    policies: tuple[int, ...]  # for each lane, a place in the menu
    seed: int
    reuse: bool
    listed: tuple[Listed, ...] = ()

    def changes_of(self, lane: int) -> tuple[Change, ...]:
        return tuple(one.change for one in self.listed if one.lane in (None, lane))


class Runner:
    """It has the menu of policies, as they were when they were given. Each run gets a copy."""

    def __init__(self, switch: Switch, given: Sequence[Policy], slots: int) -> None:
        # By id, since a policy that is a dataclass cannot be hashed.
        offered = {id(policy): policy for policy in (*given, *built_in_for(switch))}
        self.given = tuple(list(offered).index(id(policy)) for policy in given)
        self.policies = [fresh_copy(policy, same_draws=True) for policy in offered.values()]
        self.names = distinct(map(name_of, self.policies))
        self.slots = slots
        self._run = lru_cache(REMEMBERED)(self._record)

    def traces(self, setup: Setup) -> list[Trace]:
        return [
            self._run(setup.switch, policy, setup.seed, setup.reuse, setup.changes_of(lane))
            for lane, policy in enumerate(setup.policies)
        ]

    def lane_names(self, setup: Setup) -> tuple[str, ...]:
        return distinct(name_of(self.policies[policy]) for policy in setup.policies)

    def _record(
        self, switch: Switch, policy: int, seed: int, reuse: bool, changes: tuple[Change, ...]
    ) -> Trace:
        if changes:
            return rerun(self._run(switch, policy, seed, reuse, ()), changes)
        copy = fresh_copy(self.policies[policy], same_draws=True)
        return record(switch, copy, self.slots, seed, reuse)
