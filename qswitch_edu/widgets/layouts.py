"""The two arrangements of a stepper or a game, and which of their parts are on show."""

from collections.abc import Iterable
from typing import NamedTuple

from ..display.phrases import as_typed, in_words
from ..model.values import as_list

LAYOUTS = ("rows", "overview")
PARTS = (
    "switch",  # the users, their LLEs and the registers
    "memory",  # the registers alone
    "ages",  # slot by slot
    "bars",  # the ages now, in the overview
    "sentence",
    "name",  # of the policy; runs side by side always have theirs
    "die",  # the policy's random draw
    "why",  # the policy's working, beside the rows. It brings "ages" and "die" with it
    "so far",  # the average
    "long run",
    "phases",  # their buttons, the speed, the hint on keys, and a full sentence for each phase
    "weights",  # a button that shows the working, or in the overview the weights as bars
    "tallies",  # of each user's LLEs
)
PICTURES = {"switch", "memory", "ages", "bars", "why"}
FEW_REQUESTS = 6  # up to these two, rows are the default
FEW_RUNS = 3
MAX_ROW_REQUESTS = 12
MAX_ROW_RUNS = 4
UNNAMED = "#4F6D8F"


class Look(NamedTuple):
    layout: str
    parts: tuple[str, ...]
    ahead: bool = False  # whether the later slots are on show too, to see what a change leads to

    @property
    def rows(self) -> bool:
        return self.layout == "rows"

    def without(self, part: str) -> "Look":
        return self._replace(parts=tuple(other for other in self.parts if other != part))

    def colour(self, own: str) -> str:
        """A run that goes unnamed has no need of a colour of its own."""
        return own if "name" in self.parts else UNNAMED


def chosen_look(layout: str | None, parts: Iterable[str] | None, requests: int, runs: int) -> Look:
    """What the caller asked for, checked, and what suits this many requests and runs."""
    if layout is None:
        layout = "rows" if requests <= FEW_REQUESTS and runs <= FEW_RUNS else "overview"
    if not isinstance(layout, str) or layout not in LAYOUTS:
        raise ValueError(f'layout={as_typed(layout)} is not known. Give "rows" or "overview".')
    if layout == "rows" and (requests > MAX_ROW_REQUESTS or runs > MAX_ROW_RUNS):
        raise ValueError(
            f"Rows are limited to {MAX_ROW_REQUESTS} requests and {MAX_ROW_RUNS} runs, and this "
            f'has {requests} and {runs}. Give layout="overview".'
        )
    wanted = _usual(layout, runs) if parts is None else _checked(layout, parts)
    if runs > 1:
        wanted.add("name")
    if "why" in wanted:
        wanted = (wanted | {"ages", "die"}) - {"weights"}
    return Look(layout, tuple(part for part in PARTS if part in wanted))


def _usual(layout: str, runs: int) -> set[str]:
    if layout == "rows":
        left_out = {"bars", "tallies", *(["switch", "why"] if runs > 1 else ["memory"])}
    else:
        left_out = {"memory", "why", *(["bars", "weights"] if runs > 2 else [])}
    return set(PARTS) - left_out


def _checked(layout: str, given: Iterable[str]) -> set[str]:
    parts = as_list("parts", given, '["switch", "ages"]', sets=True)
    for part in parts:
        if not isinstance(part, str) or part not in PARTS:
            known = in_words([f'"{name}"' for name in PARTS], most=len(PARTS))
            raise ValueError(f"There is no part {as_typed(part)}. The parts are {known}.")
    if layout == "rows" and "bars" in parts:
        raise ValueError('Rows have no part "bars". Drop it, or give layout="overview".')
    if layout == "overview" and "why" in parts:
        raise ValueError('The part "why" needs rows. Drop it, or give layout="rows".')
    if PICTURES.isdisjoint(parts):
        raise ValueError('These parts have no picture. Add "switch", "memory" or "ages".')
    return set(parts)
