"""The explorer: a stepper in which the switch, its luck and its schedule can be changed by hand.

An edit is answered at once with a draft, which explains only the slot on screen. When the hand
stops, the page asks for the rest: first every slot's words, and then the long-run figures. Those
come a piece at a time, so that the next edit never has long to wait.
"""

import json
from collections.abc import Iterable, Sequence
from itertools import count, islice
from typing import Any, NamedTuple

from ..model import Switch, check_switch
from ..model.values import as_list, flag, whole_number
from ..narration.changes import comparison, story
from ..narration.sentences import Words
from ..policies import smw
from ..scheduling.protocol import Policy, is_built_in
from ..simulation import Trace
from ..simulation.pausing import Work, finished
from .assets import pack, unpack
from .changed_runs import told_changes
from .frames import Data, OnScreen, lanes_data, long_run_data
from .layouts import Look, chosen_look
from .long_run import finding_long_run
from .sandbox.code import as_python
from .sandbox.edits import Edit, Edits, Refusal
from .sandbox.handles import handles_data
from .sandbox.setups import Runner, Setup
from .stepper import Choices, Stepper, check_size
from .tracebacks import crash_report
from .view import View

PIECE = 80  # steps of a long-run simulation, between which the page can get a word in
NOT_BY_DEFAULT = {"phases", "weights", "tallies"}  # parts whose room the handles take


class Step(NamedTuple):
    """What Undo goes back to. All the edits of one `gesture`, such as a drag, are one step."""

    setup: Setup
    traces: list[Trace]
    gesture: Any


class Explorer(Stepper):
    live_kind = "sandbox"
    page_kind = "stepper"

    def __init__(
        self,
        switch: Switch,
        policies: list[Policy],
        slots: int,
        seed: int,
        reuse: bool,
        layout: str | None,
        parts: Iterable[str] | None,
    ) -> None:
        self.runner = Runner(switch, policies, slots)
        self.start = self.setup = Setup(switch, self.runner.given, seed, reuse)
        self.history: list[Step] = []
        self.said: Words | None = None  # about the last edit
        self.work: Work[None] | None = None  # on the long-run figures
        self._figures: list[Data] | None = None  # of the long run, once they are known
        self._turns = count()
        super().__init__(self.runner.traces(self.setup), layout=layout, parts=parts)
        self._needs_python = True
        self.view.on_msg(self._obey)

    @property
    def switch(self) -> Switch:
        """The switch as it now is."""
        return self.setup.switch

    @property
    def traces(self) -> list[Trace]:
        return self.choices[""]

    def act(self, action: str, gesture: Any = None, at: Sequence[int] = (), **values: Any) -> None:
        """Do what a handle does: "undo", or the method of `Edits` with this name.

        `at` is what the page has `OnScreen`. If the edit fails, nothing changes.
        """
        screen = OnScreen(*at or (self.slot, 1, self.runner.slots))
        draft = None
        before = self.setup, self.choices, [*self.history], self.said, self._figures, self.work
        with self.showing_errors():
            self._try(action, gesture, values)
            draft = self._data(screen)
        if draft is None:
            self.setup, self.choices, self.history, self.said, self._figures, self.work = before
            draft = self._data(screen)
        draft |= {"draft": {"slot": screen.slot, "turn": next(self._turns)}}
        self.view.draft = json.dumps(draft, separators=(",", ":"))

    def for_a_page(self) -> str:
        """A plain stepper."""
        while self.view.draft or self.work:
            self._complete()
        data = unpack(self.view.data)
        del data["sandbox"], data["story"]
        return pack(data | told_changes(self.traces, self.runner.lane_names(self.setup)))

    @property
    def _edits(self) -> Edits:
        return Edits(self.setup, self.start, self.runner)

    def _try(self, action: str, gesture: Any, values: dict[str, Any]) -> None:
        try:
            if action == "undo":
                self._undo()
            else:
                self._take(getattr(self._edits, action)(**values), gesture)
        except Refusal as refusal:
            self.said = Words("", str(refusal))

    def _take(self, edit: Edit, gesture: Any) -> None:
        setup = edit.setup
        try:
            self._look_of(setup)
        except ValueError as over_a_limit:
            raise Refusal(str(over_a_limit).partition(". ")[0] + ".") from None
        traces = self.runner.traces(setup)
        goes_on = gesture is not None and self.history and self.history[-1].gesture == gesture
        before = self.history[-1].traces if goes_on else self.traces
        if setup != self.setup and not goes_on:
            self.history.append(Step(self.setup, self.traces, gesture))
        names = self.runner.lane_names(setup)
        if edit.listed:
            change, lane = edit.listed
            lanes = slice(None) if lane is None else slice(lane, lane + 1)
            self.said = story(traces[lanes], names[lanes], change)
        else:
            self.said = Words(edit.deed, edit.effect or comparison(before, traces, names))
        self._go_to(setup, traces)

    def _undo(self) -> None:
        if not self.history:
            raise Refusal("There is nothing to undo.")
        setup, traces, _ = self.history.pop()
        names = self.runner.lane_names(setup)
        self.said = Words("You undid your last change.", comparison(self.traces, traces, names))
        self._go_to(setup, traces)

    def _go_to(self, setup: Setup, traces: list[Trace]) -> None:
        old = self.setup
        self.setup = setup
        self.choices = {"": traces}
        if (setup.switch, setup.policies, setup.reuse) != (old.switch, old.policies, old.reuse):
            self._figures = None
            self.work = self._finding_figures()

    def _look_of(self, setup: Setup) -> Look:
        """Parts that the caller chose suit the first layout, so that layout then stays.

        Rows have no room for the whole switch beside a run that was added later.
        """
        requests = len(setup.switch.requests)
        runs = len(setup.policies)
        check_size(self.runner.slots, requests, runs)
        layout = self._layout
        if self._parts is not None:
            first = len(self.start.switch.requests), len(self.start.policies)
            layout = chosen_look(layout, self._parts, *first).layout
        look = chosen_look(layout, self._parts, requests, runs)._replace(ahead=True)
        if self._parts is not None:
            if look.rows and runs > len(self.start.policies) and "switch" in look.parts:
                return look._replace(parts=(*look.without("switch").parts, "memory"))
            return look
        left_out = NOT_BY_DEFAULT | ({"sentence"} if look.rows or runs > 1 else set())
        return look._replace(parts=tuple(part for part in look.parts if part not in left_out))

    def _data(self, only: OnScreen | None = None) -> Data:
        traces = self.traces
        look = self._look_of(self.setup)
        data = lanes_data(traces, look, only)
        if "long run" in look.parts:
            awaited = [{"long_run": "…" * is_built_in(trace.policy)} for trace in traces]
            for lane, figure in zip(data["lanes"], self._figures or awaited, strict=True):
                lane.update(figure)
        parts = None if self._parts is None else [*look.parts]
        view = {"layout": self._layout, "parts": parts, "slot": only.slot if only else 1}
        handles = handles_data(self._edits, traces)
        handles |= {"can_undo": bool(self.history), "code": as_python(traces, view)}
        return data | {"story": self.said or _invitation(look, self.switch), "sandbox": handles}

    def _complete(self) -> None:
        """Do the next piece of what a draft left out."""
        if self.work and not self.view.draft:
            if len([*islice(self.work, PIECE)]) == PIECE:
                return
            self.work = None
        data = pack(self._data())
        with self.view.hold_sync():
            self.view.data = data
            self.view.draft = ""

    def _finding_figures(self) -> Work[None]:
        found = []
        for trace in self.traces if "long run" in self._look_of(self.setup).parts else ():
            found.append((yield from finding_long_run(trace)))
        self._figures = long_run_data(found)

    def _pack(self, given: Sequence[Trace] | Choices) -> tuple[dict[str, list[Trace]], str]:
        assert isinstance(given, Sequence)
        self.choices = {"": [*given]}
        finished(self._finding_figures())
        return self.choices, pack(self._data())

    def _obey(self, view: View, message: dict[str, Any], _: Any) -> None:
        if "action" in message:
            self.act(message["action"], message.get("gesture"), message["at"], **message["values"])
        elif "complete" in message and (view.draft or self.work):
            try:
                self._complete()
            except (Exception, KeyboardInterrupt) as error:  # an explain hook may be a learner's
                view.error = crash_report(error)
            else:
                view.send({"incomplete": self.work is not None})


def _invitation(look: Look, switch: Switch) -> Words:
    ideas = {
        "click a link to break it": "switch" in look.parts,
        "click a register to break its link": "memory" in look.parts and "switch" not in look.parts,
        "click a request to schedule it": look.rows and "ages" in look.parts,
        "drag a slider": True,
        "type over an age": ("ages" if switch.arrivals is None else "why") in look.parts,
    }
    *first, last = (idea for idea, works in ideas.items() if works)
    return Words("Try it:", f"{', '.join(first)}, or {last}." if first else f"{last}.")


def explorer(
    switch: Switch,
    policy: Policy | Iterable[Policy] = smw,
    slots: int = 100,
    seed: int = 1,
    reuse: bool = False,
    layout: str | None = None,
    parts: Iterable[str] | None = None,
    slot: int = 1,
) -> Explorer:
    """A stepper that you can take hold of, to ask "what if?".

    Drag a p or a q, add a register or a request, click a link to break it, type an age, or overrule
    the policy. A dashed line shows the run without your changes to single slots. Each run gets its
    own copy of a policy that is an object, so the same settings give the same run.

    Parameters
    ----------
    switch : the switch to start from.
    policy : one policy, or a list to run side by side. By default, SMW.
    slots : the length of each run.
    seed : the luck that it starts with.
    reuse : whether it starts with spare LLEs offered to other requests.
    layout : "rows" or "overview". By default, rows for up to six requests and three runs.
    parts : what to show, as for `stepper`. By default, what suits the layout.
    slot : the slot that it opens on, counted from 1.

    >>> view = qs.widgets.explorer(qs.scenarios.three_users(), [qs.ssr, qs.smw])
    """
    several = isinstance(policy, Iterable) and not isinstance(policy, str) and not callable(policy)
    policies: list[Any] = as_list("policy", policy, "[qs.smw]", sets=True) if several else [policy]
    if not policies:
        raise ValueError("policy is an empty list. Give at least one, such as qs.smw.")
    check_size(whole_number("slots", slots), len(check_switch(switch).requests), len(policies))
    seed = whole_number("seed", seed, least=0)
    reuse = flag("reuse", reuse)
    panel = Explorer(switch, policies, int(slots), seed, reuse, layout, parts)
    panel.slot = slot
    return panel
