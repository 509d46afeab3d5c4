"""What a picture adds for a run that was changed. static/changes.js draws the same."""

from textwrap import wrap
from typing import Any

import numpy as np

from ..frames import Data
from .sheet import MARGIN, Box, Moment, Sheet, text_width

DASHES = (0, (2, 1.5))
LINE = 17


def draw_changed_slots(
    sheet: Sheet, moment: Moment, box: Box, slots: range, request: int | None = None
) -> None:
    """`box` has a column for each of these slots. With a request, only the changes to it count."""
    width = box.width / len(slots)
    for change in moment.lane.get("changed", ()):
        concerned = request is None or change["request"] in (None, request)
        if concerned and change["slot"] in slots:
            left = box.left + (change["slot"] - slots[0]) * width
            sheet.box(box._replace(left=left, width=width), 3, sheet.marker, zorder=0.5)


def draw_unchanged(sheet: Sheet, line: Any, without: Any) -> None:
    """The points `without` the changes, wherever they leave the `line` that has them."""
    differs = (np.asarray(line) != without).any(axis=1)
    near = np.convolve(differs, [1, 1, 1])[1:-1] > 0
    sheet.lines([np.where(near[:, None], without, np.nan)], sheet.ink, 1.7, ls=DASHES)


def has_unchanged(data: Data) -> bool:
    """Whether the picture has a dashed line."""
    return "ages" in data["parts"] and any("unchanged" in lane for lane in data["lanes"])


def draw_unchanged_key(sheet: Sheet, data: Data, y: float) -> None:
    """At the right of the page."""
    colour = data["lanes"][0]["colour"] if len(data["lanes"]) == 1 else sheet.soft
    lines = ("unchanged", sheet.ink, DASHES), ("changed", colour, "-")
    right = sheet.width - MARGIN
    for name, ink, dashes in lines if has_unchanged(data) else ():
        (words,) = data["phrases"][name]
        left = right - text_width(words)
        sheet.lines([[(left - 30, y), (left - 6, y)]], ink, 1.7, ls=dashes)
        sheet.text(left, y, words, ha="left")
        right = left - 42


def story_height(data: Data, width: float) -> float:
    return LINE * len(lines) + 6 if (lines := _story_lines(data, width)) else 0


def draw_story(sheet: Sheet, data: Data, top: float) -> None:
    for i, (line, style) in enumerate(_story_lines(data, sheet.width)):
        sheet.text(MARGIN, top + 11 + LINE * i, line, ha="left", **style)


def _story_lines(data: Data, width: float) -> list[tuple[str, dict[str, Any]]]:
    lead, detail = data.get("story", ("", ""))
    letters = int(width / 8.4)
    return [
        *((line, {"size": 14, "bold": True}) for line in wrap(lead, letters)),
        *((line, {"size": 14}) for line in wrap(detail, letters)),
        *((line, {"size": 12}) for line in wrap(" · ".join(data.get("changes", ())), letters)),
    ]
