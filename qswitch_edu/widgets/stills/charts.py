"""The bars of the ages now, the timeline of the memory above every age, and a game's scores."""

from collections.abc import Sequence
from textwrap import wrap
from typing import Any

import numpy as np
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from ...display.phrases import shortened
from ...plots.canvas import mix
from .sheet import AGE, SWAP, Box, Moment, Sheet, fitting, text_width

GUTTER = 28  # for the numbers on an age axis
COLUMN = 10  # the narrowest that a slot is drawn


def draw_bars(sheet: Sheet, moment: Moment, box: Box, oldest: float) -> None:
    data = moment.data
    ages = moment.lane["ages"][moment.time]
    title = "Backlogs" if moment.queues else "Ages"
    title += " after the slot" if moment.phase == AGE else " now"
    if moment.weights:
        title = "Weights"
        ages = np.maximum(moment.weights, 0)
        oldest = max(moment.weights)
    arrived = moment.frame.get("arrived", []) if moment.phase == AGE else []
    key = "+ new job" if arrived else moment.lane.get("star_key")
    solid = "solid: scheduled" if moment.shows("phases") else "solid: picked"
    notes = [f"{solid} · {key}", key] if key else [solid]
    sheet.heading(box, title, fitting(notes, box.width - text_width(title, 13, bold=True) - 10))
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
    shown = range(len(ages)) if step >= 24 else [*colours, *arrived]
    values = {
        r: f"{ages[r]:.1f}" if moment.weights and ages[r] < 10 else f"{ages[r]:.0f}" for r in shown
    }
    for r in _apart({r: (x[r], y[r], text_width(values[r], 12, True)) for r in shown}):
        sheet.text(x[r], y[r] - 7, values[r], bold=r in colours)


def _name_bars(
    sheet: Sheet, moment: Moment, box: Box, x: np.ndarray, step: float, colours: dict[int, str]
) -> float:
    """Name the requests: by text if there is room, else by dots. Else list those picked."""
    data = moment.data
    users = len(moment.data["names"])
    widths = [text_width(label, 12, bold=True) for label in data["labels"]]
    if max(widths) > step and step >= 5 and users <= 7:
        floor = box.bottom - 19 - 10 * users
        for user in range(1, users + 1):
            sheet.text(box.left + 20, floor + 10 * user - 2, user, 10.5, color=sheet.soft)
        for r, request in enumerate(data["requests"]):
            dots = [(x[r], floor + 10 * u - 2) for u in request]
            colour = colours.get(r, sheet.rule)
            sheet.lines([dots], colour, 1.3)
            sheet.marks(dots, "o", colour, min(6.5, step * 0.7))
        return floor
    if max(widths) <= step:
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


def _apart(labels: dict[int, tuple[float, float, float]]) -> list[int]:
    """The keys of those labels, each (x, y, width), that do not touch an earlier one."""
    kept: dict[int, tuple[float, float, float]] = {}
    for key, (x, y, wide) in labels.items():
        if all(abs(y - b) > 11 or abs(x - a) > (wide + w) / 2 for a, b, w in kept.values()):
            kept[key] = x, y, wide
    return list(kept)


def _age_axis(sheet: Sheet, chart: Box, peak: float) -> float:
    """Draw the grid, and return the pixels for each unit of age."""
    unit = chart.height / max(peak, 4)
    for age in MaxNLocator(3, integer=True, steps=[1, 2, 5, 10]).tick_values(0, max(peak, 4)):
        if (y := chart.bottom - age * unit) >= chart.top - 1:
            sheet.lines([[(chart.left, y), (chart.right, y)]], sheet.hair if age else sheet.rule)
            words = f"{age / 1000:g}k" if age >= 1000 else f"{age:g}"
            sheet.text(chart.left - 4, y, words, ha="right", color=sheet.soft)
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
    sheet.box(band, 0, mix(sheet.ink, 0.1))
    key = "solid: served · ✕: LLE failed"
    more = (" · line: qubit waits" if "shades" in lane else "") + (
        " · hollow: no job" if moment.queues else ""
    )
    title = "Memory by slot" if box.width > 420 else "Memory"
    keys = [key + more, "solid: served" + more, more[3:]] if more else [key]
    sheet.heading(box, title, fitting(keys, box.width - text_width(title, 13, bold=True) - 10))
    _memory(sheet, moment, strip, slots)
    title = "Age (AoEE)"
    note = "a line for each request"
    if moment.queues:
        arrival = f"▲ a job for {shortened(moment.label(moment.follow), 18)}"
        title, note = "Backlog (jobs)", fitting([f"{note} · {arrival}", arrival], box.width - 125)
    sheet.heading(box._replace(top=strip.bottom + 4), title, note)
    unit = _age_axis(sheet, chart, peak)
    y = chart.bottom - unit * np.array(lane["ages"][start : times[-1] + 1])
    mean = np.c_[x, chart.bottom - unit * np.array(lane["mean"][start : times[-1] + 1])]
    lines = np.dstack(np.broadcast_arrays(x, y.T))
    colour = lane["colour"]
    frame = Rectangle(chart[:2], chart.width, chart.height, transform=sheet.ax.transData)
    sheet.lines(list(lines[:, now:]), mix(colour, 0.12)).set_clip_path(frame)
    sheet.lines(list(lines[:, : now + 1]), mix(colour, 0.4))
    sheet.lines([lines[moment.follow, : now + 1]], colour, 2.8)
    sheet.lines([mean[: now + 1]], sheet.ink, 2)
    if moment.queues:
        frames = enumerate(lane["frames"][start : moment.time])
        came = [i for i, frame in frames if moment.follow in frame["arrived"]]
        sheet.marks([(x[i] + column / 2, chart.bottom - 4) for i in came], "^", sheet.ink, 8)
    label = moment.label(moment.follow)
    age = lane["ages"][moment.time][moment.follow]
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
            sheet.text(min(at, box.right - 10), box.bottom - 7, slot, color=sheet.soft)


def _memory(sheet: Sheet, moment: Moment, strip: Box, slots: range) -> None:
    column = strip.width / len(slots)
    unit = strip.height / moment.lane["registers_drawn"]
    boxes = []
    fills = []
    crosses = []
    gap = min(0.7, unit / 4)
    hollow = []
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
    sheet.lines(waits, sheet.state("held"), min(3.5, unit * 0.6))
    sheet.marks(ends, "o", sheet.state("expired"), min(7, unit + 1))
    sheet.marks(
        crosses,
        "x",
        mix(sheet.ink, 0.45) if "shades" in moment.lane else sheet.ink,
        np.clip(unit * 0.8, 3, 5),
    )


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


def draw_scores(sheet: Sheet, moment: Moment, box: Box) -> None:
    scores = moment.data["scores"]
    sheet.heading(box, f"{moment.lane['average_name'].capitalize()} so far", "lower is better")
    unit = (box.width - 160) / (max(score for _, score, _ in scores) or 1)
    for i, (name, score, colour) in enumerate(scores):
        y = box.top + 31 + 22 * i
        sheet.text(box.left, y, shortened(name, 12), 13, ha="left")
        sheet.box(Box(box.left + 100, y - 7, score * unit, 14), 3, colour)
        sheet.text(box.right, y, f"{score:.2f}", 13, bold=True, ha="right")
