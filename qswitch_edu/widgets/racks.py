"""Which registers a stepper draws. Many idle ones would squeeze those in use, so it counts them."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import islice
from typing import Any

from ..model import Switch
from ..narration.scenes import IDLE_DRAWN, Scene, registers_drawn

ALWAYS_DRAWN = 8  # a memory this small is drawn whole
COUNT_WIDTH = 2  # registers; the count takes this much room, so it stands only for more


def rack_length(switch: Switch, told: list[Scene]) -> int:
    """Enough for these scenes, and for any other choice that a policy or a player could make."""
    every_request = min(int(switch.size.sum()), IDLE_DRAWN)
    return registers_drawn(switch, told, _worth_drawing(switch.memory, every_request))


def shorten_racks(lanes: Sequence[dict[str, Any]]) -> None:
    """Leave each lane only as many registers as the busiest uses. Rows have no room for more."""
    used = [
        {position for frame in lane["frames"] for position, *_ in frame["registers"]}
        for lane in lanes
    ]
    needed = max(1, *map(len, used))
    for lane, positions in zip(lanes, used, strict=True):
        idle = (position for position in range(lane["memory"]) if position not in positions)
        spare = _worth_drawing(lane["memory"], needed) - len(positions)
        _keep(lane, sorted([*positions, *islice(idle, spare)]))


def _worth_drawing(memory: int, needed: int) -> int:
    return memory if memory <= max(needed + COUNT_WIDTH, ALWAYS_DRAWN) else needed


def _keep(lane: dict[str, Any], positions: list[int]) -> None:
    """Close up the gaps between these registers. The borders between modules move with them."""
    lane["registers_drawn"] = len(positions)
    for frame in lane["frames"]:
        for register in frame["registers"]:
            register[0] = bisect_left(positions, register[0])
        start = 0
        for border in frame["borders"]:
            end = start + border[1]
            border[1] = bisect_left(positions, end) - bisect_left(positions, start)
            start = end
