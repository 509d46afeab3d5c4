"""The lessons' simulator, with rules that can be changed one at a time to make a slip."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from ...model import Switch
from ..checking.exercises import Answer
from ..own_switch import History, Roll, Rolls

Held = dict[int, int]  # for each user with an LLE, the slots that it has waited


@dataclass(frozen=True)
class Rules:
    """The defaults are the lessons' rules."""

    # Lesson 02: a slot
    enough_lles: Callable[[Iterable[bool]], bool] = all
    shares_lles: bool = False
    swap_can_fail: bool = True
    needs_scheduling: bool = True
    served_age: Callable[[int], int] = lambda age: 1
    failed_grow: bool = True
    unscheduled_grow: bool = True
    # Lesson 02: a run
    first_age: int = 1
    asks_every_slot: bool = True
    shown_to_policy: Literal["ages", "grown ages", "backlogs"] = "ages"
    new_rolls: bool = True
    # Lesson 11
    lifetime: Callable[[int], float] = lambda lifetime: lifetime
    unscheduled_lles: Literal["lost", "kept", "frozen"] = "lost"
    retries_held: bool = False
    used_up_by: Literal["any swap", "a service", "nothing"] = "any swap"
    expire_together: bool = False
    # Lesson 12
    jobs_arrive: Literal["last", "first", "before noting", "if scheduled", "never"] = "last"
    needs_job: bool = True
    served_backlog: Callable[[int], int] = lambda jobs: jobs - 1
    notes_backlogs: bool = True

    def run_slot(
        self, switch: Switch, age: list[int], schedule: Sequence[int], rolls: Rolls
    ) -> list[int]:
        served = self._serve(switch, schedule, rolls, [{} for _ in age], [True] * len(age))
        return self._next_ages(age, schedule, served)

    def simulate(self, switch: Switch, policy: Answer, luck: Sequence[Rolls]) -> History:
        count, queues = len(switch.requests), switch.arrivals is not None
        age, backlog = [self.first_age] * count, [0] * count
        held: list[Held] = [{} for _ in age]
        history: History = []
        for t in range(len(luck)):
            rolls = luck[t if self.new_rolls else 0]
            backlog = self._with_jobs(backlog, rolls, range(count), "before noting")
            history.append(backlog if queues and self.notes_backlogs else age)
            if self.asks_every_slot or t == 0:
                shown = {"ages": age, "grown ages": [h + 1 for h in age], "backlogs": backlog}
                schedule = policy(switch, shown[self.shown_to_policy], None)
            backlog = self._with_jobs(backlog, rolls, range(count), "first")
            may_try = [jobs > 0 or not queues or not self.needs_job for jobs in backlog]
            served = self._serve(switch, schedule, rolls, held, may_try)
            age = self._next_ages(age, schedule, served)
            backlog = [self.served_backlog(b) if r in served else b for r, b in enumerate(backlog)]
            backlog = self._with_jobs(backlog, rolls, range(count), "last")
            backlog = self._with_jobs(backlog, rolls, schedule, "if scheduled")
        return history

    def _serve(
        self,
        switch: Switch,
        schedule: Sequence[int],
        rolls: Rolls,
        held: list[Held],
        may_try: list[bool],
    ) -> list[int]:
        """The positions that are served. It brings `held` up to date."""
        served = []
        for r, request in enumerate(switch.requests):
            if r not in schedule and self.needs_scheduling:
                if self.unscheduled_lles != "frozen":
                    kept = self.unscheduled_lles == "kept"
                    held[r] = self._after_waiting(switch, held[r]) if kept else {}
                continue
            sources = [rolls[other] for other in schedule] if self.shares_lles else [rolls[r]]
            fresh = {user: 0 for user in request if _is_made(switch, user, sources)}
            lles = held[r] | fresh if self.retries_held else fresh | held[r]
            if may_try[r] and self.enough_lles(user in lles for user in request):
                works = rolls[r]["swap"] < switch.q[len(request)] or not self.swap_can_fail
                if works:
                    served.append(r)
                if self.used_up_by == "any swap" or (works and self.used_up_by == "a service"):
                    lles = {}
            held[r] = self._after_waiting(switch, lles)
        return served

    def _after_waiting(self, switch: Switch, lles: Held) -> Held:
        lifetime = self.lifetime(switch.lifetime)
        left = {user: waited + 1 for user, waited in lles.items() if waited + 1 < lifetime}
        return {} if self.expire_together and len(left) < len(lles) else left

    def _next_ages(self, age: list[int], schedule: Sequence[int], served: list[int]) -> list[int]:
        def next_age(r: int) -> int:
            grows = self.failed_grow if r in schedule else self.unscheduled_grow
            return self.served_age(age[r]) if r in served else age[r] + grows

        return [next_age(r) for r in range(len(age))]

    def _with_jobs(
        self, backlog: list[int], rolls: Rolls, among: Sequence[int], moment: str
    ) -> list[int]:
        if moment != self.jobs_arrive:
            return backlog
        return [b + bool(r in among and rolls[r].get("job")) for r, b in enumerate(backlog)]


def _is_made(switch: Switch, user: int, rolls: Sequence[Roll]) -> bool:
    return any(roll.get(user, 1) < switch.p[user - 1] for roll in rolls)
