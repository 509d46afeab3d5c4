"""The game: the learner is the policy. Every move goes through `record`, as any policy's does."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

import numpy as np

from ..contract import Policy, described, distinct
from ..inputs import listed, whole
from ..model import Switch, check_switch
from ..palette import colours
from ..plots.canvas import axes, offscreen
from ..plots.labels import label_requests
from ..policies import mma, smw, ssr
from ..simulation import Trace, record
from ..story import scenes
from .assets import pack
from .frames import frame, switch_data
from .panel import Bundle, Panel, View, explanation, picture

MAX_REQUESTS = 120
MAX_REGISTERS = 64
MAX_SLOTS = 200


class Game(Panel):
    """A score is the average of all the ages after each slot played so far. Lower is better."""

    def __init__(self, switch: Switch, rivals: Sequence[Policy], slots: int, seed: int) -> None:
        self.switch, self.slots, self._rivals = switch, slots, rivals
        self._deal(seed)
        super().__init__(View(kind="game", data=self._packed()))
        self.view.on_msg(self._obey)

    def play(self, requests: Any) -> None:
        """Run the next slot with these requests: positions or a mask, as a policy gives them."""
        if len(self.moves) == self.slots:
            raise ValueError(f"The game ended with slot {self.slots}. Undo or restart.")
        self._go([*self.moves, requests])

    def undo(self) -> None:
        self._go(self.moves[:-1])

    def restart(self, seed: int | None = None) -> None:
        """Start again, on the same luck unless `seed` is given."""
        self._deal(self.seed if seed is None else seed)
        self._go([])

    @property
    def moves(self) -> list[list[int]]:
        return (
            []
            if self.trace is None
            else [row.nonzero()[0].tolist() for row in self.trace.scheduled]
        )

    @property
    def scores(self) -> dict[str, float]:
        """Yours, as "You", and each rival's over the same slots. All are 1 before the first."""
        names = distinct(["You", *(trace.name for trace in self.rival_traces)])
        if self.trace is None:
            return dict.fromkeys(names, 1.0)
        after = [np.vstack([t.age[1:], t.final_age]) for t in (self.trace, *self.rival_traces)]
        return {
            n: float(ages[: self.trace.slots].mean()) for n, ages in zip(names, after, strict=True)
        }

    def still(self) -> Bundle:
        figure, switch = offscreen(height=2.8), self.switch
        ax = axes(figure=figure)
        ax.bar(range(len(switch.requests)), switch.success, color=colours(["You"])[0])
        ax.set(ylabel="chance if scheduled", ylim=(0, 1))
        ax.set_title(f"Your move: which requests get the {switch.memory} registers?")
        label_requests(ax, switch)
        return picture(
            figure, "The game's requests, each with its chance of being served if scheduled."
        )

    def _deal(self, seed: int) -> None:
        self.rival_traces = [record(self.switch, rival, self.slots, seed) for rival in self._rivals]
        self.seed = whole("seed", seed, least=0)
        self.trace: Trace | None = None

    def _go(self, moves: list[Any]) -> None:
        script = iter(moves)
        you = described("You")(lambda switch, age, rng: next(script))
        self.trace = record(self.switch, you, len(moves), self.seed) if moves else None
        self.view.data, self.view.error = self._packed(), ""

    def _packed(self) -> str:
        trace, scores, last = self.trace, self.scores, None
        if trace is not None:
            t = trace.slots - 1
            last = frame(trace, t, next(islice(scenes(trace), t, None)))
        return pack(switch_data(self.switch) | {
            "memory": self.switch.memory,
            "success": self.switch.success.tolist(),
            "ages": [1] * len(self.switch.requests) if trace is None else trace.final_age.tolist(),
            "played": len(self.moves),
            "slots": self.slots,
            "seed": self.seed,
            "last": last,
            "scores": list(zip(scores, scores.values(), colours(scores), strict=True)),
        })  # fmt: skip

    def _obey(self, _: View, message: dict[str, Any], __: Any) -> None:
        actions = {
            "play": lambda: self.play(message["requests"]),
            "undo": self.undo,
            "restart": self.restart,
            "deal": lambda: self.restart(self.seed + 1),
        }
        try:
            # A double click must not play a second slot before the first has been seen.
            if message["action"] != "play" or message["played"] == len(self.moves):
                actions[message["action"]]()
        except Exception as error:  # a rival may be a learner's
            self.view.error = explanation(error)


def game(
    switch: Switch, rivals: Iterable[Policy] = (ssr, smw, mma), slots: int = 20, seed: int = 1
) -> Game:
    """Schedule by hand, against `rivals` that meet the same luck."""
    requests, slots = len(check_switch(switch).requests), whole("slots", slots)
    if requests > MAX_REQUESTS or switch.memory > MAX_REGISTERS or slots > MAX_SLOTS:
        raise ValueError(
            f"A game is limited to {MAX_REQUESTS} requests, {MAX_REGISTERS} registers and "
            f"{MAX_SLOTS} slots, and this has {requests}, {switch.memory} and {slots}. Use fewer."
        )
    return Game(switch, listed("rivals", rivals, "[qs.smw]"), slots, seed)
