"""The slips that a learner's simulator can make, and the advice for each."""

from collections.abc import Sequence
from math import inf

from ...model import Switch
from ..checking.exercises import Answer
from ..own_switch import History, Rolls
from .rules import Rules

_NEVER_GROWS = "No age ever grows. Every request that is not served grows by 1."
_ASKS_ONCE = (
    "You keep the first schedule. Ask the policy again in every slot, with that slot's ages."
)

OF_A_SLOT = {
    "Your requests are served without their LLEs. A swap needs an LLE with every user.": (
        Rules(enough_lles=lambda made: True)
    ),
    "One LLE is not enough. A swap needs an LLE with every user of the request.": (
        Rules(enough_lles=any)
    ),
    "Requests never share an LLE. Each makes its own, from its own random numbers.": Rules(
        shares_lles=True
    ),
    'All the LLEs are not enough. The swap must work too, which depends on its "swap" number.': (
        Rules(swap_can_fail=False)
    ),
    "Being scheduled is not enough. A request is served only if its LLEs and its swap all work.": (
        Rules(enough_lles=lambda made: True, swap_can_fail=False)
    ),
    "Only a request in the schedule can be served.": Rules(needs_scheduling=False),
    "A served request's age goes to 1, and not to 0.": Rules(served_age=lambda age: 0),
    "A served request's age goes to 1, and yours goes to 2. It must not grow after that.": (
        Rules(served_age=lambda age: 2)
    ),
    "No age ever goes back to 1. A served request's age must.": (
        Rules(served_age=lambda age: age + 1)
    ),
    "Only your scheduled requests grow older. Every request that is not served grows by 1, whether "
    "it was scheduled or not.": Rules(unscheduled_grow=False),
    "A request that is scheduled but not served grows by 1 too.": Rules(failed_grow=False),
    _NEVER_GROWS: Rules(failed_grow=False, unscheduled_grow=False),
}
_OF_A_RUN = {
    "Every age starts at 1, and not at 0.": Rules(first_age=0),
    _ASKS_ONCE: Rules(asks_every_slot=False),
    "Your policy sees ages that have already grown. Ask it first, as the slot begins.": (
        Rules(shown_to_policy="grown ages")
    ),
    "Every slot uses the first slot's numbers. Each has its own in `run_randoms`.": Rules(
        new_rolls=False
    ),
}
_OF_DISCARDING = {
    "Your LLEs are kept for later slots. One that is not used in its own slot is discarded.": (
        Rules(lifetime=lambda _: inf, unscheduled_lles="kept")
    ),
    "A request keeps its LLEs while it stays scheduled. They are discarded after every slot.": (
        Rules(lifetime=lambda _: inf)
    ),
}
_OF_WAITING = {
    "Rule 1: a request that is not scheduled loses its LLEs. Yours keeps them.": (
        Rules(unscheduled_lles="kept")
    ),
    "Rule 1: a request that is not scheduled loses its LLEs. Yours are set aside until it is "
    "scheduled again.": Rules(unscheduled_lles="frozen"),
    "Rule 2: a request tries only the LLEs that it lacks. Yours also tries those that it holds, "
    "which makes them new again.": Rules(retries_held=True),
    "Rule 3: a swap uses up the LLEs, even if it fails. Yours are kept after a failed swap.": (
        Rules(used_up_by="a service")
    ),
    "Rule 3: a swap uses up the LLEs. Yours are kept after every swap.": Rules(
        used_up_by="nothing"
    ),
    "Rules 2 and 4: LLEs wait, and a request tries only those that it lacks. None of yours is "
    "still there in the next slot.": Rules(lifetime=lambda _: 1),
    "Rule 4: an LLE expires once it has had its L slots. Yours never expire.": (
        Rules(lifetime=lambda _: inf)
    ),
    "Rule 4: your LLEs last one slot too long. The slot in which one is made counts too.": (
        Rules(lifetime=lambda lifetime: lifetime + 1)
    ),
    "Rule 4: your LLEs expire one slot too soon. Each can be used in L slots.": (
        Rules(lifetime=lambda lifetime: lifetime - 1)
    ),
    "Rule 4: each LLE has its own L slots. When one of yours expires, the others go with it.": (
        Rules(expire_together=True)
    ),
}
_OF_QUEUES = {
    'Rule 1: jobs arrive, but none of yours does. Add slot_randoms[r]["job"] to each backlog.': (
        Rules(jobs_arrive="never")
    ),
    "Rule 1: a job can arrive for any request. Yours arrive only for the scheduled ones.": (
        Rules(jobs_arrive="if scheduled")
    ),
    "Rule 1: a job can be served from the next slot on. Yours is served in the slot of its "
    "arrival. Serve first, and then add the new jobs.": Rules(jobs_arrive="first"),
    "Rule 1: a job can be served from the next slot on. Yours is already in the backlog as the "
    "slot of its arrival begins. Add the new jobs last.": Rules(jobs_arrive="before noting"),
    "Rule 2: each service removes one job. Yours removes none.": (
        Rules(served_backlog=lambda jobs: jobs)
    ),
    "Rule 2: each service removes one job. Yours empties the queue.": (
        Rules(served_backlog=lambda jobs: 0)
    ),
    "Rule 3: a request with an empty queue is not served. Yours is, so its backlog goes below 0.": (
        Rules(needs_job=False)
    ),
    "Rule 3: a request with an empty queue is not served. Your backlog stays at 0, but the age "
    "goes back to 1, and the policy sees that.": (
        Rules(needs_job=False, served_backlog=lambda jobs: max(jobs - 1, 0))
    ),
    "Your schedule never changes. The ages must still grow, and the policy must be asked in every "
    "slot.": Rules(asks_every_slot=False),
    "The policy still sees the ages. Yours is given the backlogs.": (
        Rules(shown_to_policy="backlogs")
    ),
    "Those are the ages. This simulator returns the backlogs.": Rules(notes_backlogs=False),
}


def _with_the_end(switch: Switch, policy: Answer, luck: Sequence[Rolls]) -> History:
    """The right history, and one more entry for the end of the last slot."""
    any_rolls = [dict.fromkeys([*request, "swap"], 1.0) for request in switch.requests]
    return Rules().simulate(switch, policy, [*luck, any_rolls])


def _simulators(own: dict[str, Rules], counted: str) -> dict[str, Answer]:
    one_list = (
        f"Every entry of your history is the same list of {counted}, which you go on changing. "
        "Note a copy, or make a new list in each slot."
    )
    return {
        **{advice: rules.simulate for advice, rules in (own | OF_A_SLOT | _OF_A_RUN).items()},
        f"Those are the {counted} after each slot. Note them before you run the slot.": (
            lambda *case: _with_the_end(*case)[1:]
        ),
        f"There is one list too many. Leave out the {counted} after the last slot.": _with_the_end,
        one_list: lambda switch, policy, luck: _with_the_end(switch, policy, luck)[-1:] * len(luck),
    }


OF_SIMULATE = _simulators(_OF_DISCARDING, "ages")
OF_SIMULATE_WAITING = _simulators(_OF_WAITING, "ages")
OF_SIMULATE_QUEUES = {
    advice: slip
    for advice, slip in _simulators(_OF_QUEUES, "backlogs").items()
    if advice not in (_NEVER_GROWS, _ASKS_ONCE)  # backlogs cannot tell these two apart
}
