"""The page of the overview: a strip for each run, with its scene, its bars and its timeline."""

from textwrap import wrap

from .changes import draw_story, draw_unchanged_key, story_height
from .charts import draw_bars, draw_memory_key, draw_timeline, draw_title, window
from .game import cards_height, draw_cards, draw_scores
from .scene import draw_scene
from .sheet import MARGIN, Box, Moment, Sheet, text_width

WIDTH = 840
HEAD = 54
DENSE = 14  # registers; with more, the scene takes more of the width


def overview_page(moments: list[Moment], notes: list[str], slide: bool) -> Sheet:
    """`notes` are lines for the foot of the page."""
    first = moments[0]
    lanes = [moment.lane for moment in moments]
    dense = max(lane["registers_drawn"] for lane in lanes) > DENSE
    shares = {  # of the width
        "scene": (1.7 if dense else 1) * (first.shows("switch") or first.shows("memory")),
        "bars": (1 if first.alone else 0.75) * first.shows("bars"),
        "timeline": 1.05 * first.shows("ages"),
    }
    # With all three, the timeline goes under the others, unless that is too tall for a slide.
    stacked = all(shares.values()) and (first.alone or dense and not slide)
    notes = [*first.phrase("key"), *notes]
    height = HEAD + ((444 if first.alone else 374) if stacked else 230 if first.alone else 190)
    cards = cards_height(first, WIDTH)
    rivals = 24 + 22 * len(first.data["scores"]) if "scores" in first.data else 0
    foot = 16 * (len(notes) + first.shows("ages")) + 2
    told = story_height(first.data, WIDTH)
    sheet = Sheet(WIDTH, height * len(lanes) + cards + rivals + told + foot, slide)
    oldest = max(max(row) for x in lanes for row in x["ages"][first.slot - 1 : first.slot + 1])
    for row, moment in enumerate(moments):
        if row:
            sheet.lines([[(0, row * height), (sheet.width, row * height)]], sheet.hair)
        _head(sheet, moment, row * height)
        room = Box(MARGIN, row * height + HEAD, sheet.width - 2 * MARGIN, height - HEAD - 4)
        boxes = _divide(room, shares, stacked)
        if "scene" in boxes:
            draw_scene(sheet, moment, boxes["scene"])
        if "bars" in boxes:
            draw_bars(sheet, moment, boxes["bars"], oldest)
        if "timeline" in boxes:
            slots = window(first.data["slots"], first.slot, boxes["timeline"].width)
            draw_timeline(sheet, moment, boxes["timeline"], slots, _peak(moments, slots))
    if first.shows("ages"):
        draw_memory_key(sheet, first, sheet.height - 10 - 16 * len(notes))
    draw_unchanged_key(sheet, first.data, sheet.height - 10)
    draw_story(sheet, first.data, height * len(lanes))
    if rivals:
        draw_cards(sheet, first, Box(MARGIN, height, sheet.width - 2 * MARGIN, cards))
        draw_scores(sheet, first, Box(MARGIN, height + cards, 400, rivals))
    sheet.footnote(notes)
    return sheet


def _divide(room: Box, shares: dict[str, float], stacked: bool) -> dict[str, Box]:
    boxes = {}
    if stacked:
        upper = min(200, room.height / 2)
        boxes["timeline"] = Box(
            room.left, room.top + upper + 8, room.width, room.height - upper - 8
        )
        room = room._replace(height=upper)
    shares = {name: share for name, share in shares.items() if share and name not in boxes}
    left = room.left
    unit = (room.width - 14 * (len(shares) - 1)) / sum(shares.values())
    for name, share in shares.items():
        boxes[name] = room._replace(left=left, width=share * unit)
        left += share * unit + 14
    return boxes


def _peak(moments: list[Moment], slots: range) -> float:
    """The top of the age axis: high enough for the ages so far, and for most of those to come."""
    first = slots[0] - 1
    last = slots[-1] + 1
    if moments[0].data["ahead"]:
        runs = (run for x in moments for run in (x.lane, x.lane.get("unchanged", x.lane)))
        return max(max(row) for run in runs for row in run["ages"][first:last])
    so_far = max(max(row) for x in moments for row in x.lane["ages"][first : x.slot + 1])
    return max(so_far, 2 * max(max(x.lane["mean"][first:last]) for x in moments))


def _head(sheet: Sheet, moment: Moment, top: float) -> None:
    lane = moment.lane
    after = float(MARGIN)
    averages = []
    if moment.shows("name"):
        after = draw_title(sheet, moment, MARGIN, top + 4, 34) + 10
    sheet.text(after, top + 14.5, moment.where, 13, bold=True, ha="left")
    if moment.shows("so far") and lane["average"]:
        averages.append(" ".join([lane["average_name"], *moment.average]))
    if lane.get("long_run"):
        averages.append(f"long run: {lane['long_run']}")
    words = " · ".join(averages)
    room = sheet.width - after - text_width(moment.where, 13, True)
    if text_width(words) > room:
        words = words.removeprefix("average ")
    size = 12 * min(1, room / (text_width(words) + 1))
    sheet.text(sheet.width - MARGIN, top + 14.5, words, size, ha="right", color=sheet.soft)
    lines = wrap(
        (moment.sentence if moment.shows("sentence") else ""), int(sheet.width / 7.5), max_lines=2
    )
    for i, line in enumerate(lines):
        y = top + 39 + (i - (len(lines) - 1) / 2) * 14
        sheet.text(MARGIN, y, line, 13.5 if len(lines) == 1 else 12.5, ha="left")
