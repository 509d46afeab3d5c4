"""Registers, as the stepper's pictures and the lessons' diagrams both draw them."""

from collections.abc import Sequence

from ...plots.canvas import mix
from .sheet import Box, Sheet

HEIGHT = 29


def draw_register(
    sheet: Sheet,
    box: Box,
    user: int,
    state: str,
    strength: float = 1,
    shade: float = 0,
    round_ends: bool = False,
) -> None:
    """A register that is allocated to `user`. A qubit that is "held" is filled to its `shade`."""
    colour = mix(sheet.state(state), strength)
    solid = state in ("served", "holding")
    fill = colour if solid else mix(colour, 0.15 if state == "swap-failed" else shade)
    inner = box._replace(left=box.left + 1, width=max(box.width - 2, 0.5))
    dashes = {"failed": "--", "no-job": ":"}.get(state, "-")
    sheet.box(inner, 15 if round_ends else min(7, box.width / 6), fill, colour, lw=1, ls=dashes)
    if state == "expired":
        slash = [(inner.left + 2, inner.top + 2), (inner.right - 2, inner.bottom - 2)]
        sheet.lines([slash], colour, 2)
    if (size := min(16, box.width * (0.6 if user > 9 else 0.85))) >= 8:
        colour = sheet.paper if solid else sheet.ink if state == "held" else colour
        sheet.text(*box.middle, user, size, bold=True, color=colour)


def draw_idle(sheet: Sheet, box: Box) -> None:
    sheet.box(box, min(7, box.width / 6), "none", sheet.rule, ls="--", lw=0.7)


def draw_request(sheet: Sheet, box: Box, users: Sequence[int], states: Sequence[str]) -> list[Box]:
    """A request's registers, side by side in `box`. Returns where each is."""
    width = box.width / len(users)
    places = [box._replace(left=box.left + i * width, width=width) for i in range(len(users))]
    for place, user, state in zip(places, users, states, strict=True):
        draw_register(sheet, place, user, state)
    return places
