"""The bars of the ages now, and the timeline of the memory above every age."""

from collections.abc import Sequence
from textwrap import wrap
from typing import Any

import numpy as np
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from ...display.phrases import shortened
from ...plots.canvas import mix
from ..frames import Data
from .changes import draw_changed_slots, draw_unchanged
from .sheet import AGE, MARGIN, SWAP, Box, Moment, Sheet, fitting, text_width

GUTTER = 28  # for the numbers on an age axis
COLUMN = 10  # the narrowest that a slot is drawn


def draw_bars(sheet: Sheet, moment: Moment, box: Box, oldest: float) -> None:
    data = moment.data
    ages: Any = moment.ages
    title = "bars after" if moment.phase == AGE else "bars before"
    if moment.weights:
        title = "bars of weights"
        ages = np.maximum(moment.weights, 0)
        oldest = max(moment.weights)
    arrived = moment.frame.get("arrived", []) if moment.phase == AGE else []
    gap = 7 if len(data["classes"]) <= 8 else 2
    step = min(60, (box.width - GUTTER - gap * (len(data["classes"]) - 1)) / len(ages))
    x = np.empty(len(ages))
    edge = box.left + GUTTER
    for size, requests in data["classes"]:
        x[requests], span = edge + (np.arange(len(requests)) + 0.5) * step, len(requests) * step
        words = fitting([f"{size} users", str(size)], span + 6)
        sheet.text(edge + span / 2, box.bottom - 7, words, color=sheet.soft)
        edge += span + gap
    colours: dict[int, Any] = {row[1]: moment.lane["colour"] for row in moment.frame["registers"]}
    colours |= dict.fromkeys(moment.served, sheet.state("served"))
    floor = _name_bars(sheet, moment, box, x, step, colours)
    note = " with jobs" if arrived else " with dots" if _is_dotted(data, step) else ""
    sheet.heading(box, moment.phrase(title)[0], moment.phrase(f"bars note{note}"))
    if stars := moment.lane.get("stars"):
        floor -= 11
        sheet.marks([(x[r], floor + 7) for r in stars], "*", sheet.ink, np.clip(step + 2, 8, 13))
    chart = Box(
        box.left + GUTTER, box.top + 36, edge - gap - box.left - GUTTER, floor - box.top - 36
    )
    unit = _age_axis(sheet, chart, oldest)
    y = floor - np.array(ages) * unit
    bars = [
        Box(at - step * 0.4, top, step * 0.8, floor - top) for at, top in zip(x, y, strict=True)
    ]
    pale = mix(moment.lane["colour"], 0.36)
    sheet.boxes(bars, [colours.get(r, pale) for r in range(len(ages))])
    if moment.queues and unit >= 6 and not moment.weights:  # a brick for each job
        joints = [
            (bar, floor - n * unit)
            for bar, age in zip(bars, ages, strict=True)
            for n in range(1, age)
        ]
        sheet.lines([[(bar.left, at), (bar.right, at)] for bar, at in joints], sheet.paper, 1.5)
    for r in arrived:
        job = bars[r]._replace(height=min(max(unit, 11), bars[r].height))
        sheet.box(job, 0, sheet.ink)
        sheet.text(
            x[r],
            job.top + job.height / 2,
            ("+" if job.height > 8 else ""),
            13,
            True,
            color=sheet.paper,
        )
    followed = [moment.follow] if moment.shows("ages") else []
    shown = range(len(ages)) if step >= 24 else [*followed, *colours, *arrived]
    values = {
        r: f"{ages[r]:.1f}" if moment.weights and ages[r] < 10 else f"{ages[r]:.0f}" for r in shown
    }
    wanted = {r: (x[r], y[r] - 7, text_width(values[r], 12, True)) for r in shown}
    for r, height in _apart(wanted, ceiling=box.top + 19).items():
        sheet.text(x[r], height, values[r], bold=r in colours)


def _is_spelt(data: Data, step: float) -> bool:
    return all(text_width(label, 12, bold=True) <= step for label in data["labels"])


def _is_dotted(data: Data, step: float) -> bool:
    return not _is_spelt(data, step) and step >= 5 and len(data["names"]) <= 7


def _name_bars(
    sheet: Sheet, moment: Moment, box: Box, x: np.ndarray, step: float, colours: dict[int, str]
) -> float:
    """Name the requests: by text if there is room, else by dots. Else list those picked."""
    data = moment.data
    users = len(moment.data["names"])
    if _is_dotted(data, step):
        floor = box.bottom - 19 - 10 * users
        for user in range(1, users + 1):
            sheet.text(box.left + 20, floor + 10 * user - 2, user, 10.5, color=sheet.soft)
        for r, request in enumerate(data["requests"]):
            dots = [(x[r], floor + 10 * u - 2) for u in request]
            colour = colours.get(r, sheet.rule)
            sheet.lines([dots], colour, 1.3)
            sheet.marks(dots, "o", colour, min(6.5, step * 0.7))
        return floor
    if _is_spelt(data, step):
        for r, label in enumerate(data["labels"]):
            sheet.text(x[r], box.bottom - 24, label, bold=r in colours)
        return box.bottom - 34
    verb, listed = ("served", moment.served) if moment.phase >= SWAP else ("scheduled", colours)
    names = [data["labels"][r] for r in listed] or ["none"]
    for i, line in enumerate(_listed(verb, names, int(box.width / 6.4))):
        sheet.text(box.left, box.bottom - 58 + 12 * i, line, 11, ha="left")
    return box.bottom - 68


def _listed(verb: str, names: list[str], letters: int) -> list[str]:
    """As many of the names as fit on four lines, and a count of the rest."""
    for count in range(len(names), -1, -1):
        rest = [f"and {len(names) - count} more"] if count < len(names) else []
        lines = wrap(" ".join([f"{verb}:", *names[:count], *rest]), letters)
        if len(lines) <= 4:
            break
    return lines


def _apart(labels: dict[int, tuple[float, float, float]], ceiling: float) -> dict[int, float]:
    """The y of each label (x, y, width). One that touches an earlier one goes up a line, or out."""
    kept: dict[int, tuple[float, float, float]] = {}
    for key, (x, y, wide) in labels.items():
        beside = [b for a, b, w in kept.values() if abs(x - a) <= (wide + w) / 2]
        heights = [y, y - 12] if y - 12 > ceiling else [y]
        if free := [at for at in heights if all(abs(at - b) > 11 for b in beside)]:
            kept[key] = x, free[0], wide
    return {key: y for key, (_, y, _) in kept.items()}


def _age_axis(sheet: Sheet, chart: Box, peak: float) -> float:
    """Draw the grid, and return the pixels for each unit of age."""
    unit = chart.height / max(peak, 4)
    for age in MaxNLocator(3, integer=True, steps=[1, 2, 5, 10]).tick_values(0, max(peak, 4)):
        if (y := chart.bottom - age * unit) >= chart.top - 1:
            sheet.lines([[(chart.left, y), (chart.right, y)]], sheet.hair if age else sheet.rule)
            words = f"{age / 1000:g}k" if age >= 1000 else f"{age:g}"
            sheet.tick(chart.left - 4, y, words, ha="right")
    return unit


def window(slots: int, slot: int, width: float) -> range:
    """The slots that a timeline of this width shows."""
    span = min(slots, int((width - GUTTER) / COLUMN))
    first = min(max(1, slot - int(span * 0.6)), slots - span + 1)
    return range(first, first + span)


def draw_timeline(sheet: Sheet, moment: Moment, box: Box, slots: range, peak: float) -> None:
    """Slot t is the column from time t - 1 to time t."""
    lane = moment.lane
    left = box.left + GUTTER
    wide = box.width - GUTTER
    strip = Box(
        left, box.top + 19, wide, min(max(36, lane["registers_drawn"] * 12), box.height * 0.22)
    )
    chart = Box(left, strip.bottom + 28, wide, box.bottom - strip.bottom - 46)
    column = wide / len(slots)
    start = slots[0] - 1
    times = np.arange(start, min(slots[-1], len(lane["ages"]) - 1) + 1)
    x = left + (times - start) * column
    now = moment.time - start
    band = Box(x[moment.slot - 1 - start], strip.top, column, chart.bottom - strip.top)
    sheet.box(band, 0, mix(sheet.ink, 0.1), zorder=0.2)
    sheet.heading(box, moment.phrase("memory")[0])
    _memory(sheet, moment, strip, slots)
    title = moment.phrase("chart")[0]
    sheet.heading(box._replace(top=strip.bottom + 4), title, moment.phrase("chart note"))
    unit = _age_axis(sheet, chart, peak)
    y = chart.bottom - unit * np.array(lane["ages"][start : times[-1] + 1])
    mean = np.c_[x, chart.bottom - unit * np.array(lane["mean"][start : times[-1] + 1])]
    lines = np.dstack(np.broadcast_arrays(x, y.T))
    colour = lane["colour"]
    frame = Rectangle(chart[:2], chart.width, chart.height, transform=sheet.ax.transData)
    sheet.lines(list(lines[:, now:]), mix(colour, 0.12)).set_clip_path(frame)
    sheet.lines(list(lines[:, : now + 1]), mix(colour, 0.4))
    drawn = slice(None if moment.data["ahead"] else now + 1)
    sheet.lines([lines[moment.follow, drawn]], colour, 2.8)
    sheet.lines([mean[drawn]], sheet.ink, 2)
    draw_changed_slots(sheet, moment, band._replace(left=left, width=wide), slots)
    if unchanged := lane.get("unchanged"):
        followed = np.array(unchanged["ages"])[:, moment.follow]
        for line, values in (mean, np.array(unchanged["mean"])), (lines[moment.follow], followed):
            draw_unchanged(sheet, line, np.c_[x, chart.bottom - unit * values[times]])
    if moment.queues:
        frames = enumerate(lane["frames"][start : moment.time])
        came = [i for i, frame in frames if moment.follow in frame["arrived"]]
        sheet.marks([(x[i] + column / 2, chart.bottom - 4) for i in came], "^", sheet.ink, 8)
    label = moment.label(moment.follow)
    age = moment.ages[moment.follow]
    name = "weighted mean" if moment.lane["average_name"] == "weighted age" else "mean"
    readings = [
        (y[now, moment.follow], f"{shortened(label, 18)}: {age}", colour),
        (mean[now, 1], f"{name} {lane['mean'][moment.time]:.{1 + moment.queues}f}", sheet.ink),
    ]
    _readings(sheet, chart, x[now], sorted(readings, key=lambda reading: reading[0]))
    sheet.text(box.left, box.bottom - 7, "slot", ha="left", color=sheet.soft)
    stride = next(n for n in (1, 2, 5, 10, 20) if n * column >= 16 + 9 * len(str(slots[-1])))
    for slot in slots:
        if slot % stride == 0 and left + 12 < (at := left + (slot - start - 0.5) * column):
            sheet.tick(min(at, box.right - 10), box.bottom - 7, slot)


def _memory(sheet: Sheet, moment: Moment, strip: Box, slots: range) -> None:
    column = strip.width / len(slots)
    unit = strip.height / moment.lane["registers_drawn"]
    boxes = []
    fills = []
    crosses = []
    gap = min(0.7, unit / 4)
    hollow = []
    followed = []
    waits = []
    ends = []
    sheet.box(strip, 0, "none", sheet.hair, lw=0.7)
    for slot in slots[: len(moment.lane["frames"]) - slots[0] + 1]:
        x = strip.left + (slot - slots[0]) * column
        past = slot <= moment.slot
        for block in moment.blocks(slot):
            y = strip.top + block[0].position * unit
            served = all(c.state == "served" for c in block)
            box = Box(x + 1, y + gap, column - 2, len(block) * unit - 2 * gap)
            if past and block[0].request == moment.follow:
                followed.append(box)
            if block[0].state == "no-job":
                hollow += [box] if past else []
                continue
            boxes.append(box)
            for cell in block if past else ():
                middle = x + column / 2
                level = strip.top + (cell.position + 0.5) * unit
                before = cell.waited > (cell.kept and slot == moment.slot and moment.phase == AGE)
                if before or cell.kept:
                    waits.append(
                        [
                            (middle - column / 2 * before, level),
                            (middle + column / 2 * cell.kept, level),
                        ]
                    )
                if cell.state == "expired":
                    ends.append((middle, level))
            fills.append(mix(moment.lane["colour"], (1 if served else 0.28) * (1 if past else 0.2)))
            failed = [cell.position for cell in block if past and cell.state == "failed"]
            crosses += [(x + column / 2, strip.top + (at + 0.5) * unit) for at in failed]
    sheet.boxes(boxes, fills)
    for box in hollow:
        sheet.box(box, 0, "none", mix(moment.lane["colour"], 0.45), lw=0.6)
    outlines = [
        [x[:2], (x.right, x.top), (x.right, x.bottom), (x.left, x.bottom)] for x in followed
    ]
    sheet.lines([[*corners, corners[0]] for corners in outlines], sheet.ink, 1.3)
    sheet.lines(waits, sheet.state("held"), min(3.5, unit * 0.6))
    sheet.marks(ends, "o", sheet.state("expired"), min(7, unit + 1))
    sheet.marks(
        crosses,
        "x",
        mix(sheet.ink, 0.45) if "shades" in moment.lane else sheet.ink,
        np.clip(unit * 0.8, 3, 5),
    )


def draw_memory_key(sheet: Sheet, moment: Moment, y: float) -> None:
    title = f"{moment.phrase('memory')[-1]}:"
    sheet.text(MARGIN, y, title, ha="left", color=sheet.soft)
    x = MARGIN + text_width(title) + 14
    samples = {  # the marker, its colour, and whether it is filled
        "served": ("s", sheet.soft, True),
        "tried": ("s", sheet.hair, True),
        "waits": ("_", sheet.state("held"), True),
        "expired": ("o", sheet.state("expired"), True),
        "empty": ("s", sheet.rule, False),
        "failed": ("x", sheet.ink, True),
        "marked": ("s", sheet.ink, False),
    }
    for kind, words in moment.data["memory_key"]:
        marker, colour, filled = samples[kind]
        sheet.marks([(x, y)], marker, colour, 8, 1.4, filled)
        sheet.text(x + 9, y, words, ha="left", color=sheet.soft)
        x += text_width(words) + 26


def _readings(sheet: Sheet, chart: Box, x: float, readings: Sequence[tuple]) -> None:
    """The upper and the lower reading at the cursor, pushed apart, on the side that has room."""
    widest = max(text_width(words, 12.5, bold=True) for _, words, _ in readings)
    side = 1 if x + widest + 12 < chart.right else -1
    middle = np.clip((readings[0][0] + readings[1][0]) / 2, chart.top + 15, chart.bottom - 18)
    heights = (
        min(readings[0][0], middle - 9),
        min(max(readings[1][0], middle + 9), chart.bottom - 9),
    )
    backing = {"fc": sheet.paper, "ec": "none", "pad": 1, "alpha": 0.9}
    for (y, words, colour), height in zip(readings, heights, strict=True):
        sheet.marks([(x, y)], "o", colour, 9)
        align = "left" if side > 0 else "right"
        sheet.text(x + 10 * side, height, words, 12.5, True, ha=align, color=colour, bbox=backing)


def draw_title(sheet: Sheet, moment: Moment, left: float, top: float, letters: int) -> float:
    """The run's name, on its colour. Returns where it ends."""
    name = shortened(moment.lane["name"], letters)
    pill = Box(left, top, text_width(name, 13, bold=True) + 20, 21)
    sheet.box(pill, 6, sheet.strong(moment.lane["colour"]))
    sheet.text(left + pill.width / 2, top + 10.5, name, 13, bold=True, color=sheet.paper)
    return pill.right
