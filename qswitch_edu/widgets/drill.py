"""The drill: a stepper that stops before each allocation, so that the learner can call it.

Python judges every schedule that fits ahead of time. So only a new run needs the kernel.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..model import Switch, check_switch
from ..model.values import whole_number
from ..narration.replies import Judge
from ..narration.working import working
from ..policies import smw
from ..scheduling.protocol import Policy, adapt, fresh_copy
from ..simulation import Trace, record
from .assets import pack, unpack
from .frames import Data, run_data, working_data
from .layouts import MAX_ROW_REQUESTS, chosen_look
from .panel import Bundle, drawn
from .stepper import Choices, Stepper
from .view import View

if TYPE_CHECKING:
    from ..plots.canvas import Described

PARTS = "switch", "ages", "name", "why"
MAX_SLOTS = 20
RECORDED = 4  # runs, for a page that has no Python


class Drill(Stepper):
    live_kind = "drill"

    def __init__(self, switch: Switch, policy: Policy, slots: int, seed: int) -> None:
        self.switch = switch
        self.seed = seed
        self._policy = fresh_copy(policy, same_draws=True)
        self._slots = slots
        super().__init__([self._record(seed)])
        self.view.on_msg(self._obey)

    def new_run(self) -> None:
        """Start again, with the next seed."""
        self.seed += 1
        self.view.answers = []
        self.slot = 1
        self.show([self._record(self.seed)])

    def for_a_page(self) -> str:
        later = (self._record(self.seed + step) for step in range(1, RECORDED))
        return pack({"runs": [self._so_far(), *map(_questions, later)]})

    def still(self) -> Bundle:
        alt = f"A drill. What does {self.traces[0].name} schedule in slot {self.slot}?"
        return drawn(self._figure, alt)

    def _so_far(self) -> Data:
        """The run on screen, as far as the learner has got."""
        (run,) = unpack(self.view.data)["runs"]
        answers = self.view.answers
        return run | {"answers": answers, "slot": min(self.slot, len(answers) + 1)}

    def _record(self, seed: int) -> Trace:
        return record(self.switch, fresh_copy(self._policy, same_draws=True), self._slots, seed)

    def _pack(self, given: Sequence[Trace] | Choices) -> tuple[dict[str, list[Trace]], str]:
        assert isinstance(given, Sequence)
        return {"": [given[0]]}, pack({"runs": [_questions(given[0])]})

    def _figure(self, slide: bool = False) -> "Described":
        from .stills import drill_figure

        return drill_figure(self._so_far(), self.slot, slide)

    def _animation(self, slots: int, phases: bool) -> bytes:
        raise ValueError("A drill waits for answers, so it has no animation. Save it as .html.")

    def _obey(self, _: View, message: dict[str, Any], __: Any) -> None:
        if message.get("action") == "deal":
            with self.showing_errors():
                self.new_run()


def drill(switch: Switch, policy: Policy = smw, slots: int = 8, seed: int = 1) -> Drill:
    """Be the policy: call its pick in each slot, and hear why you were right or wrong.

    Parameters
    ----------
    switch : a `qs.Switch` with at most 12 requests.
    policy : one that looks before it picks, so not SSR. Its `explain` hook gives the working.
    slots : how many picks there are to call, up to 20.
    seed : the run is that of `qs.record` with this seed. New run takes the next.

    >>> view = qs.widgets.drill(qs.scenarios.three_labs(memory=4), qs.smw, slots=8, seed=5)
    """
    requests = len(check_switch(switch).requests)
    if requests > MAX_ROW_REQUESTS or whole_number("slots", slots) > MAX_SLOTS:
        raise ValueError(
            f"A drill is limited to {MAX_ROW_REQUESTS} requests and {MAX_SLOTS} slots, and this "
            f"has {requests} and {slots}. Use fewer."
        )
    return Drill(switch, policy, int(slots), whole_number("seed", seed, least=0))


def _questions(trace: Trace) -> Data:
    """A stepper's data, with a question for each slot.

    A schedule is known by the sum of 2 ** position over its requests.
    """
    switch = trace.switch
    data = run_data([trace], chosen_look("rows", PARTS, len(switch.requests), runs=1))
    (lane,) = data["lanes"]
    most_picked = min(switch.memory, int(switch.size.sum()))  # which may be more than the policy's
    lane["registers_drawn"] = max(lane["registers_drawn"], most_picked)
    masks = (np.arange(2 ** len(switch.requests))[:, None] >> np.arange(len(switch.requests))) & 1
    fitting = np.flatnonzero(masks @ switch.size <= switch.memory).tolist()
    questions = []
    for t, reason in enumerate(trace.reasons()):
        judge = Judge(trace, t, working(trace, t, reason))
        if judge.working.is_blind or (reason.among is None and _draws_at_random(trace)):
            raise ValueError(
                f"{trace.name} picks at random, so nobody could call its pick. "
                "Drill a policy that looks before it picks, such as qs.smw."
            )
        replies = {key: judge.reply(masks[key].nonzero()[0].tolist()) for key in fitting}
        distinct = {reply: place for place, reply in enumerate(dict.fromkeys(replies.values()))}
        questions.append({
            "working": working_data(judge.working.unsolved(), asking=True),
            "explanation": judge.explanation(),
            "replies": list(distinct),
            "reply_to": {key: distinct[reply] for key, reply in replies.items()},
        })  # fmt: skip
    data["phrases"]["requests"] = ["your pick"]
    return data | {
        "questions": questions,
        "seed": trace.seed,
        "opening": f"It has {switch.memory} registers. Click the requests that it would take.",
        "verdicts": {"right": "Right.", "wrong": "Not quite.", "shown": "Shown."},
    }


def _draws_at_random(trace: Trace) -> bool:
    rng = np.random.default_rng(0)
    before = rng.bit_generator.state
    policy = adapt(fresh_copy(trace.policy, same_draws=True))
    policy.ask(trace.switch, next(trace.states()), rng)
    return rng.bit_generator.state != before
