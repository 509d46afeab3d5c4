"""A row for each request: its age as a staircase, above a mark for each slot that it was tried."""

import numpy as np

from ...display.phrases import braces, shortened
from ...plots.canvas import Colour, mix
from ..frames import Data
from .changes import draw_changed_slots, draw_unchanged
from .sheet import AGE, SWAP, Box, Moment, Sheet, text_width

MARKS = 15  # the height of the strip under a staircase
NAME = 14.5  # the size of a request's name, and of its reading
READING = 54  # the room for it, right of the rows
MARKERS = {  # the shape of each outcome, and whether it is filled
    "served": ("o", True),
    "borrowed": ("D", True),
    "discarded": ("_", True),
    "failed": ("x", True),
    "swap-failed": ("o", False),
    "kept": ("_", True),
    "expired": ((2, 2, 45), True),
    "no-job": ("s", False),
    "waiting": (".", True),
    "arrived": ("^", True),
}


def row_names(moment: Moment) -> list[str]:
    """Long names give way to the users' numbers."""
    requests = moment.data["requests"]
    names = [moment.label(r) for r in range(len(requests))]
    if max(text_width(name, NAME, bold=True) for name in names) <= 150:
        return names
    return [shortened(braces(users), 16) + moment.star(r) for r, users in enumerate(requests)]


def gutter(moment: Moment) -> float:
    """The room that the names take, left of the rows."""
    widest = max(text_width(name, NAME, bold=True) for name in row_names(moment))
    return max(widest, 52) + 14


def rows_window(moment: Moment, width: float) -> range:
    """A short run is squeezed, if that lets all of it show."""
    slots = moment.data["slots"]
    room = width - READING
    span = slots if slots <= 40 and slots * 6 <= room else min(slots, int(room / 9))
    last = min(slots, moment.slot + int(0.45 * span) * moment.data["ahead"])
    first = max(1, last - span + 1)
    return range(first, first + span)


def draw_rows(sheet: Sheet, moment: Moment, box: Box, slots: range, peak: float) -> None:
    """Slot t is a column whose height is the age as that slot begins."""
    ahead = moment.data["ahead"]
    column = min((box.width - READING) / len(slots), 30)
    chart = box._replace(width=column * len(slots), height=box.height / len(moment.ages))
    if moment.header:
        heading = moment.phrase("from a slot" if slots[0] > 1 else "from the start", slots[0])
        room = chart.width if ahead else box.width - 8
        sheet.say(box.left, box.top - 11, heading, room, ha="left", color=sheet.soft)
        reading = moment.phrase("reading")[0] if ahead and not moment.reads_in_column else ""
        sheet.text(chart.right + 10, box.top - 11, reading, ha="left", color=sheet.soft)
    drawn = slots if ahead else range(slots[0], moment.slot + 1)
    marks: dict[str, list[tuple[float, float]]] = {}
    for r in range(len(moment.ages)):
        row = chart._replace(top=box.top + r * chart.height)
        floor = row.bottom - MARKS
        draw_changed_slots(sheet, moment, row._replace(height=row.height - 1), slots, r)
        sheet.lines([[(row.left, floor), (row.right, floor)]], sheet.rule)
        _staircase(sheet, moment, r, row._replace(width=column * len(drawn)), drawn, peak)
        for i, slot in enumerate(drawn):
            x = row.left + (i + 0.5) * column
            frame = moment.lane["frames"][slot - 1]
            phase = moment.phase if slot == moment.slot else AGE
            if outcome := frame["outcomes"].get(str(r)):
                marks.setdefault(outcome if phase >= SWAP else "waiting", []).append((x, floor + 8))
            if phase == AGE and r in frame.get("arrived", ()):
                marks.setdefault("arrived", []).append((x, floor - 5))
            if ahead and slot == moment.slot:
                sheet.lines([[(x, row.top), (x, floor)]], sheet.soft)
    for kind, points in marks.items():
        _mark(sheet, kind, points, np.clip(column * 0.84, 5.2, 8.8))


def _staircase(sheet: Sheet, moment: Moment, r: int, row: Box, slots: range, peak: float) -> None:
    """With the age now: at its end, or beside it if it goes on past this slot."""
    lane = moment.lane
    ahead = moment.data["ahead"]
    floor = row.bottom - MARKS
    unit = (row.height - MARKS - 4) / peak
    edges = np.linspace(row.left, row.right, len(slots) + 1).repeat(2)[1:-1]

    def corners(run: Data) -> np.ndarray:
        ages = [run["ages"][slot - 1][r] for slot in slots]
        return np.c_[edges, floor - unit * np.repeat(ages, 2)]

    stairs = corners(lane)
    now = moment.ages[r]
    end = [] if ahead else [(row.right, floor - unit * now)]
    sheet.polygons([[(row.left, floor), *stairs, (row.right, floor)]], mix(lane["colour"], 0.24))
    sheet.lines([[*stairs, *end]], lane["colour"], 1.7)
    if "unchanged" in lane:
        draw_unchanged(sheet, stairs, corners(lane["unchanged"]))

    reading = str(now)
    if moment.reads_in_column:
        reading = f"→{now}" if moment.phase == AGE and not ahead else ""
    x, y = row.right + 4, np.clip(floor - unit * now, row.top + 10, floor - 8)
    if ahead:
        x, y = row.right + 10, row.middle[1]
    sheet.text(x, y, reading, NAME, True, ha="left", color=sheet.strong(lane["colour"]))
    if moment.phase == SWAP and r in moment.served and now > 1 and not (moment.queues or ahead):
        after = x + text_width(reading, NAME, bold=True)
        sheet.text(after, y, "→1", NAME, True, ha="left", color=sheet.state("served"))


def draw_names(sheet: Sheet, moment: Moment, box: Box) -> None:
    """Left of `box`, which holds the rows. A run that stands alone also has a heading and bands."""
    names = row_names(moment)
    left = box.left - gutter(moment)
    pitch = box.height / len(names)
    for r, name in enumerate(names):
        y = box.top + (r + 0.5) * pitch
        picked = str(r) in moment.frame["outcomes"]
        if picked and moment.alone and len(names) > 1 and not moment.working:
            band = Box(left, y - pitch / 2 + 1, box.right - left, pitch - 1)
            sheet.box(band, 7, sheet.wash, zorder=0)
        if "picks" in moment.data:  # in a drill, a name is a button
            _button(
                sheet,
                Box(left + 1, y - 15, gutter(moment) - 8, 30),
                name,
                r in moment.data["picks"],
            )
        else:
            sheet.text(left + 4, y, name, NAME, True, ha="left")
    if moment.alone:
        sheet.text(
            left + 4, box.top - 11, moment.phrase("requests")[0], ha="left", color=sheet.soft
        )


def _button(sheet: Sheet, box: Box, name: str, pressed: bool) -> None:
    sheet.box(box, 7, sheet.ink if pressed else sheet.paper, sheet.soft, lw=1)
    sheet.text(*box.middle, name, NAME, True, color=sheet.paper if pressed else sheet.ink)


def draw_key(sheet: Sheet, moment: Moment, y: float) -> None:
    entries = moment.data["marks"]
    x = (sheet.width - sum(text_width(words) + 28 for _, words in entries)) / 2 + 12
    for kind, words in entries:
        _mark(sheet, kind, [(x, y)], 8.8)
        sheet.text(x + 9, y, words, ha="left", color=sheet.soft)
        x += text_width(words) + 28


def _mark(sheet: Sheet, kind: str, points: list[tuple[float, float]], size: float) -> None:
    marker, filled = MARKERS[kind]
    colour: Colour = sheet.ink if kind == "arrived" else sheet.state(kind)
    edge = {"kept": 4, "served": 0, "arrived": 0, "no-job": 1}.get(kind, 1.6)
    sheet.marks(points, marker, colour, size * (0.8 if edge == 1.6 else 1), edge, filled)
