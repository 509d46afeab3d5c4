"""What each press of Page Down does to a cell's view or slider figure.

A cell's `clicks` has an entry for each press. Without it, a view gets the usual ones for its kind.
"""

import json
from collections.abc import Callable
from typing import Any

from nbformat import NotebookNode

from ...widgets.assets import unpack
from ...widgets.frames import Data, choices_in
from ...widgets.slider_frames import Control
from ..stored_outputs import kind_of
from .outputs import frames_of

USUAL_CLICKS = 4  # slots, for a stepper or a game

Click = dict[str, Any]
Rule = tuple[str, Callable[[Any], bool]]  # what a value must be, in words and as a test


def clicks_of(cell: NotebookNode) -> list[Click]:
    """Raises ValueError if the cell's own `clicks` could not work."""
    panels = (x.metadata.qswitch for x in cell.get("outputs", []) if kind_of(x))
    panel = next((panel for panel in panels if panel.data), None)
    if "clicks" not in cell.metadata:
        return _usual(panel.kind, unpack(panel.data), panel.start[0]) if panel else []
    rules = _rules(panel.kind, unpack(panel.data)) if panel else {}
    rules |= {x.label: _one_of(x) for frames in frames_of([cell]) for x in frames.controls}
    return _checked(cell.metadata.clicks, rules)


def _usual(kind: str, data: Data, slot: int) -> list[Click]:
    if kind == "quiz":
        return [{"answer": True}]
    if kind == "drill":
        return [{"presses": presses} for presses in range(1, 2 * data["runs"][0]["slots"])]
    if kind == "game":  # the requests take turns
        turns = [[t % len(data["requests"])] for t in range(USUAL_CLICKS)]
        moves = [*data["moves"], *turns][: data["slots"]]
        return [{"moves": moves[: t + 1]} for t in range(len(data["moves"]), len(moves))]
    last = min(slot + USUAL_CLICKS, choices_in(data)[0]["slots"])
    return [{"slot": later} for later in range(slot + 1, last + 1)]


def _rules(kind: str, data: Data) -> dict[str, Rule]:
    if kind == "quiz":
        return {"answer": ("true or false", lambda value: isinstance(value, bool))}
    if kind == "drill":
        return {"presses": _below(2 * data["runs"][0]["slots"])}
    if kind == "game":
        words = f"up to {data['slots']} lists of requests that fit, as in [[0], [1]]"
        return {"moves": (words, lambda moves: _can_be_played(moves, data))}
    count: Rule = "a whole number", lambda value: isinstance(value, int)  # the stepper clamps it
    return {"slot": count, "choice": count, "phase": _below(4)}


def _below(end: int) -> Rule:
    return f"a whole number from 0 to {end - 1}", lambda value: value in range(end)


def _one_of(control: Control) -> Rule:
    values = [*control.numbers, *control.texts]
    return f"one of {', '.join(control.texts)}", lambda value: value in values


def _can_be_played(moves: Any, game: Data) -> bool:
    def fits(move: Any) -> bool:
        if not isinstance(move, list) or not all(type(r) is int for r in move):
            return False
        sizes = [len(users) for r, users in enumerate(game["requests"]) if r in move]
        return len(sizes) == len(move) and sum(sizes) <= game["lane"]["memory"]

    return isinstance(moves, list) and len(moves) <= game["slots"] and all(map(fits, moves))


def _checked(clicks: Any, rules: dict[str, Rule]) -> list[Click]:
    if not isinstance(clicks, list) or not all(isinstance(click, dict) for click in clicks):
        raise ValueError('Its "clicks" must be a list, as in [{"slot": 10}, {"slot": 20}].')
    for key, value in (item for click in clicks for item in click.items()):
        if key not in rules:
            known = ", ".join(map(json.dumps, rules)) or "none, as it shows nothing that can move"
            raise ValueError(f'Its "clicks" has "{key}", but its keys can be: {known}.')
        words, holds = rules[key]
        if not holds(value):
            raise ValueError(f'In its "clicks", "{key}" is {json.dumps(value)}. Give {words}.')
    return clicks
