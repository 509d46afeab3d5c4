"""A policy's working, at the right of its rows."""

from itertools import accumulate

import numpy as np

from ...plots.canvas import mix
from .rows import NAME, READING, gutter
from .sheet import Box, Moment, Sheet, text_width

GAP = 10
BAR = 50
DIE = 28
STAIRS = 90  # the room that the staircases get before the bars get any


def draw_working(sheet: Sheet, moment: Moment, rows: Box) -> float:
    """Returns the width that it took."""
    if not (working := moment.working):
        return 0
    columns = working["columns"]
    bars = working["bars"]
    colour = moment.lane["colour"]
    widths = [
        max(text_width(heading), *(text_width(cell, NAME, True) for cell in cells)) + GAP
        for heading, cells in columns
    ]
    text = DIE * working["blind"] + sum(widths)
    bar = BAR if bars and rows.width - text - BAR >= STAIRS + READING else 0
    left = rows.right - text - bar
    xs = list(accumulate(widths, initial=left + DIE * working["blind"]))
    start = rows.left - gutter(moment) * moment.alone
    sheet.say(
        start + 4, rows.top - 32, working["steps"][1:], rows.right - start, 13, True, ha="left"
    )
    for x, (heading, _) in zip(xs, columns, strict=False):
        sheet.text(x, rows.top - 11, heading, ha="left", color=sheet.soft)

    pitch = rows.height / len(working["among"])
    for r, left_in in enumerate(working["among"]):
        band = Box(start, rows.top + r * pitch + 1, rows.right - start, pitch - 1)
        y = band.middle[1]
        picked = str(r) in moment.frame["outcomes"]
        if picked:
            sheet.box(band, 7, mix(colour, 0.15), zorder=0)
        shown = columns if left_in else columns[: not working["blind"]]
        for i, (x, (_, cells)) in enumerate(zip(xs, shown, strict=False)):
            is_age = i == 0 and moment.reads_in_column
            bold = is_age or (picked and i == len(columns) - 1)
            ink = sheet.strong(colour) if is_age else sheet.ink
            sheet.text(x, y, cells[r], NAME, bold, ha="left", color=ink)
        if not left_in:
            x = xs[len(shown)]
            sheet.say(x, y, moment.phrase("ruled out"), rows.right - x, ha="left", color=sheet.soft)
            sheet.box(band, 0, sheet.paper, alpha=0.5, zorder=4)
        elif bar:
            length = (bar - 4) * max(bars[r], 0) / (max(bars) or 1)
            sheet.box(Box(xs[-1], y - 8, length, 16), 3, colour if picked else sheet.rule)
        if picked and working["blind"] and not working["overruled"]:
            sheet.box(Box(left, y - 10, 20, 20), 4.5, sheet.strong(colour))
            pips = [(0, 0), (-5, -5), (5, 5), (-5, 5), (5, -5)]
            sheet.marks(np.add(pips, (left + 10, y)).tolist(), "o", sheet.paper, 3.6)
    return rows.right - left
