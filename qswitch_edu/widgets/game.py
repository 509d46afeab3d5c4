"""The game: the learner is the policy. Each move is one step of a `Simulation`."""

from collections.abc import Iterable, Sequence
from itertools import count
from typing import TYPE_CHECKING, Any

import numpy as np

from ..display.phrases import counted, distinct, in_words, ordinal
from ..model import Floats, Switch, check_switch
from ..model.values import as_list, whole_number
from ..plots.palette import colours
from ..policies import max_weight, mma, smw, ssr
from ..scheduling.protocol import Policy, described, fresh_copy
from ..simulation import Simulation, Trace, record
from ..simulation.measures import measure
from .assets import pack, unpack
from .frames import Data, empty_lane, lane, switch_data
from .layouts import Look, chosen_look
from .panel import Bundle, Panel, drawn
from .view import View

if TYPE_CHECKING:
    from ..plots.canvas import Described

MAX_REQUESTS = 120
MAX_REGISTERS = 64
MAX_SLOTS = 200
MAX_RECORDED = 2000  # slots x requests, for a page that has no Python
RIVALS = (ssr, smw, mma)


class Game(Panel):
    """A score is the average age after each slot played, or with queues the average backlog."""

    def __init__(
        self,
        switch: Switch,
        rivals: Sequence[Policy],
        slots: int,
        seed: int,
        layout: str | None,
        parts: Iterable[str] | None,
    ) -> None:
        self.switch = switch
        self.slots = slots
        self._rivals = [fresh_copy(rival, same_draws=True) for rival in rivals]
        self._look = chosen_look(layout, parts, len(switch.requests), runs=1).without("why")
        self._turns = count()
        self._start(seed)
        super().__init__(View(kind="game", data=self._packed()))
        self.view.on_msg(self._on_message)

    def play(self, requests: Any) -> None:
        """Run the next slot with these requests: positions or a mask, as a policy gives them."""
        if len(self.moves) == self.slots:
            raise ValueError(f"The game ended with slot {self.slots}. Undo or restart.")
        self._run.step(requests)
        self._show(just_played=True)

    def undo(self) -> None:
        moves = self.moves[:-1]
        self._run = Simulation(self.switch, self.seed)
        for requests in moves:
            self._run.step(requests)
        self._show()

    def restart(self, seed: int | None = None) -> None:
        """Start again, on the same luck unless `seed` is given."""
        self._start(self.seed if seed is None else seed)
        self._show()

    @property
    def moves(self) -> list[list[int]]:
        rows: Any = [] if self.trace is None else self.trace.scheduled
        return [row.nonzero()[0].tolist() for row in rows]

    @property
    def scores(self) -> dict[str, float]:
        """Yours, as "You", and each rival's over the same slots. All are level at first."""
        played = len(self.moves)
        return {name: scores[played] for name, scores in self._scores_by_slot().items()}

    @property
    def result(self) -> str:
        """Where you came, once the last slot has been played. Scores count to two decimals."""
        if len(self.moves) < self.slots:
            return ""
        rivals = {name: round(score, 2) for name, score in self.scores.items()}
        yours = rivals.pop("You")
        if not rivals:
            return f"Your {measure(self.switch).name} was {yours:.2f}."
        ahead = sorted((name for name in rivals if rivals[name] < yours), key=rivals.__getitem__)
        level = [name for name in rivals if rivals[name] == yours]
        words = f"You came {ordinal(len(ahead) + 1)} of {len(rivals) + 1}"
        words += f", level with {in_words(level, most=3)}" if level else ""
        return words + (f", behind {in_words(ahead, most=3)}." if ahead else ".")

    def still(self) -> Bundle:
        measured = "age" if self.switch.arrivals is None else "backlog"
        parts = f"the switch's links and registers, each request's {measured}, and the scores"
        alt = f"The game after {counted(len(self.moves), 'slot')}: {parts}."
        return drawn(self._figure, alt)

    def for_a_page(self) -> str:
        """With what would become of each request in each slot, so that a page can play by itself.

        In the paper's model that does not depend on the other moves. Beyond it, it can.
        """
        requests = range(len(self.switch.requests))
        if self.switch.relaxations or self.slots * len(requests) > MAX_RECORDED:
            return ""
        return pack(unpack(self.view.data) | {
            "moves": self.moves,
            "if_picked": [self._frames_if_always([r]) for r in requests],
            "if_idle": self._frames_if_always([])[0],
        })  # fmt: skip

    def _frames_if_always(self, requests: list[int]) -> list[Data]:
        """The frames of a game with this move in every slot."""
        trace = record(self.switch, described("You")(lambda *_: requests), self.slots, self.seed)
        return lane(trace, "You", "", Look("rows", ()))["frames"]

    def _figure(self) -> "Described":
        from .stills import game_figure

        return game_figure(unpack(self.view.data))

    def _start(self, seed: int) -> None:
        rivals = (fresh_copy(rival, same_draws=True) for rival in self._rivals)
        self.rival_traces = [record(self.switch, rival, self.slots, seed) for rival in rivals]
        self.seed = whole_number("seed", seed, least=0)
        self._run = Simulation(self.switch, self.seed)
        self.trace: Trace | None = None

    def _show(self, just_played: bool = False) -> None:
        self.trace = self._run.trace() if self._run.state.last else None
        self.view.data = self._packed(just_played)
        self.view.error = ""

    def _packed(self, just_played: bool = False) -> str:
        scores = self._scores_by_slot()
        tints = colours(scores)
        tints[0] = self._look.colour(tints[0])
        you = "You", tints[0]
        played = lane(self.trace, *you, self._look) if self.trace else empty_lane(self.switch, *you)
        return pack(switch_data(self.switch, self._look, [played]) | {
            "lane": played | {"average": [f"{score:.2f}" for score in scores["You"][1:]]},
            "success": self._chances(),
            "one_click": self._is_one_click,
            "opening": self._opening,
            "slots": self.slots,
            "seed": self.seed,
            "players": [
                {"name": name, "colour": tint, "scores": scores[name]}
                for name, tint in zip(scores, tints, strict=True)
            ],
            "result": self.result,
            "just_played": just_played,
            "turn": next(self._turns),  # so the page starts afresh even if nothing else differs
        })  # fmt: skip

    @property
    def _is_one_click(self) -> bool:
        """In rows, where no two requests fit together, a click is the whole move."""
        switch = self.switch
        two_fit = len(switch.size) > 1 and np.sort(switch.size)[:2].sum() <= switch.memory
        return self._look.rows and not two_fit and switch.lifetime == 1

    @property
    def _opening(self) -> tuple[str, str]:
        """The words for a slot in which nothing has been picked."""
        if self._is_one_click:
            return "Your move.", "Click a request."
        free = f"{self.switch.memory} of {self.switch.memory} registers free."
        return free, "Click requests to give them registers."

    def _scores_by_slot(self) -> dict[str, list[float]]:
        """Each player's score at the start, and after each slot of their run."""
        traces = self.trace, *self.rival_traces
        names = distinct(["You", *(trace.name for trace in self.rival_traces)])
        start = float(self.switch.arrivals is None)
        return {
            name: [start, *(running_score(trace).tolist() if trace else [])]
            for name, trace in zip(names, traces, strict=True)
        }

    def _chances(self) -> list[float]:
        """Each request's probability of being served in the next slot, if it is scheduled."""
        switch = self.switch
        state = self._run.state
        chances = switch.success / np.where(state.held > 0, switch.p, 1).prod(axis=1)
        return (chances if state.backlog is None else chances * (state.backlog > 0)).tolist()

    def _on_message(self, _: View, message: dict[str, Any], __: Any) -> None:
        actions = {
            "play": lambda: self.play(message["requests"]),
            "undo": self.undo,
            "restart": self.restart,
            "deal": lambda: self.restart(self.seed + 1),
        }
        # A move that was made on an older picture is dropped.
        if "action" in message and message.get("played", len(self.moves)) == len(self.moves):
            with self.showing_errors():  # a rival may be a learner's
                actions[message["action"]]()


def running_score(trace: Trace) -> Floats:
    """(slots,): the score after each slot. It counts the ages as a slot ends, to show each move."""
    after_each_slot = trace.measure.average(trace.measure.history(trace)[1:])
    return after_each_slot.cumsum() / np.arange(1, trace.slots + 1)


def game(
    switch: Switch,
    rivals: Iterable[Policy] = RIVALS,
    slots: int = 20,
    seed: int = 1,
    layout: str | None = "overview",
    parts: Iterable[str] | None = None,
) -> Game:
    """Schedule by hand, against policies that meet the same luck.

    Parameters
    ----------
    switch : the switch to schedule, with up to 120 requests and 64 registers.
    rivals : the policies to beat. By default SSR, SMW and MMA, and with queues max-weight too.
    slots : the length of the game, up to 200.
    seed : the luck, which is the same for every player.
    layout : "overview", which is the default, or "rows".
    parts : what to show, as for `stepper`. By default, what suits the layout.

    >>> view = qs.widgets.game(qs.scenarios.three_users(), rivals=[qs.smw])
    >>> view.play([0])
    >>> view.moves
    [[0]]
    """
    requests = len(check_switch(switch).requests)
    slots = whole_number("slots", slots)
    if requests > MAX_REQUESTS or switch.memory > MAX_REGISTERS or slots > MAX_SLOTS:
        raise ValueError(
            f"A game is limited to {MAX_REQUESTS} requests, {MAX_REGISTERS} registers and "
            f"{MAX_SLOTS} slots, and this has {requests}, {switch.memory} and {slots}. Use fewer."
        )
    if rivals is RIVALS and switch.arrivals is not None:
        rivals = (*RIVALS, max_weight)
    rivals = as_list("rivals", rivals, "[qs.smw]", sets=True)
    return Game(switch, rivals, slots, seed, layout, parts)
