"""The page of the layout in rows: one run beside its switch, or a column for each of several."""

from textwrap import wrap

from .changes import draw_story, draw_unchanged_key, has_unchanged, story_height
from .charts import draw_title
from .game import draw_scores
from .rows import READING, draw_key, draw_names, draw_rows, gutter, rows_window
from .scene import draw_scene
from .sheet import MARGIN, Box, Moment, Sheet, text_width
from .working import draw_working

WIDTH = 740  # less than the overview's, so that the type is larger
WORKING = 400  # for a run that shows its working
TOP = 26  # the line that says which slot this is


def rows_page(moments: list[Moment], peaks: list[int], notes: list[str], slide: bool) -> Sheet:
    """`peaks` has the highest age at each time. `notes` are lines for the foot of the page."""
    first = moments[0]
    data = moments[0].data
    scene, rows = _heights(moments)
    beside = first.alone and first.shows("switch") and rows > 0
    averages = sum(map(first.shows, ["so far", "long run"]))
    head = TOP + (8 if first.alone else 28 + 30 * averages)
    body = max(scene, rows) if beside else scene + rows
    # Side by side, each run's working needs room beside its staircases.
    wide = max(WIDTH, WORKING * len(moments)) if first.shows("why") else WIDTH
    lines = _sentence_lines(moments, wide)
    rivals = 24 + 22 * len(data["scores"]) if "scores" in data else 0
    foot = head + body + 17 * lines + 6
    key = 22 * bool(rows) + 18 * has_unchanged(data)
    told = story_height(data, wide)
    sheet = Sheet(wide, foot + key + told + rivals + 16 * len(notes), slide)

    left = MARGIN + gutter(first) * bool(rows)
    width = (sheet.width - MARGIN - left + 10) / len(moments) - 10
    for i, moment in enumerate(moments):
        column = Box(left + i * (width + 10), head, width, body)
        above = column._replace(height=scene)
        below = column._replace(top=head + scene, height=rows)
        if beside:
            share = 0.3 if first.shows("why") else 0.34
            above = Box(MARGIN, head, share * sheet.width, min(body, scene + 100))
            below = Box(above.right + left + 12, head, width - above.width - 18, body)
        elif first.alone and not rows:
            above = above._replace(left=sheet.width / 2 - 170, width=340)
        if scene:
            draw_scene(sheet, moment, above)
        if rows:
            _rows(sheet, moment, below, peaks, named=i == 0)
        _head(sheet, moment, column)
        if lines:
            start = MARGIN if first.alone and rows else above.left
            for n, line in enumerate(_wrapped(moment, moment.sentence, wide)):
                sheet.text(start, column.bottom + 14 + 17 * n, line, _size(moment), ha="left")
    if scene and rows and not first.shows("switch"):
        sheet.text(MARGIN + 4, head + scene - 34, "memory", ha="left", color=sheet.soft)
    if rows:
        draw_key(sheet, first, foot + 10)
    draw_unchanged_key(sheet, data, foot + key - 12)
    draw_story(sheet, data, foot + key)
    if rivals:
        draw_scores(sheet, first, Box(MARGIN, foot + 22, 300, rivals))
    sheet.footnote(notes)
    return sheet


def _heights(moments: list[Moment]) -> tuple[float, float]:
    """Of the scene and of the rows."""
    first = moments[0]
    count = len(moments[0].data["requests"])
    more = first.draw_height + 13 * any(moment.frame["borders"] for moment in moments)
    scene = 186 + more if first.shows("switch") else 54 + more if first.shows("memory") else 0
    pitch = 45 if count > 4 else 64 if count < 4 and first.alone else 53
    return scene, count * pitch + first.header if first.shows("ages") else 0


def _rows(sheet: Sheet, moment: Moment, box: Box, peaks: list[int], named: bool) -> None:
    box = box._replace(top=box.top + moment.header, height=box.height - moment.header)
    stairs = box._replace(width=box.width - draw_working(sheet, moment, box))
    if stairs.width >= READING + 30:
        slots = rows_window(moment, stairs.width)
        last = (
            moment.slot if "questions" in moment.data else slots[-1] + 1
        )  # a drill hides the rest
        draw_rows(sheet, moment, stairs, slots, max(5, *peaks[slots[0] - 1 : last]))
    if named:
        draw_names(sheet, moment, box)


def _head(sheet: Sheet, moment: Moment, column: Box) -> None:
    lane = moment.lane
    figures: dict[str, str] = {}
    if moment.shows("so far") and lane["average"]:
        figures.update([moment.average])
    if lane.get("long_run"):
        figures["long run"] = lane["long_run"]
    if moment.alone:
        after = draw_title(sheet, moment, MARGIN, 4, 16) + 10 if moment.shows("name") else MARGIN
        sheet.text(after, 14.5, moment.where, 13, True, ha="left")
        x = sheet.width - MARGIN
        for when, value in reversed(figures.items()):
            x -= _figure_width(moment, value, when) + 14
            _figure(sheet, moment, x + 14, 15, value, when)
        return
    if lane is moment.data["lanes"][0]:
        sheet.text(MARGIN + 4, 11, moment.where, 13, True, ha="left")
    after = draw_title(sheet, moment, column.left, TOP, int(column.width / 11) - 4 * len(figures))
    if lane.get("best"):
        sheet.box(Box(after + 6, TOP + 1, 46, 19), 10, "none", sheet.ink)
        sheet.text(after + 29, TOP + 10.5, "best", 12.5, bold=True)
    for i, (when, value) in enumerate(figures.items()):
        _figure(sheet, moment, column.left, TOP + 41 + 30 * i, value, when)


def _is_number(value: str) -> bool:
    return value[0] in "0123456789≈∞"


def _type_size(value: str) -> float:
    """A range is longer than a number, so it is set smaller."""
    return 17 if "–" in value or "→" in value else 20


def _figure_width(moment: Moment, value: str, when: str) -> float:
    if not _is_number(value):
        return text_width(value, 11)
    number = text_width(value, _type_size(value), bold=True)
    return number + 6 + max(text_width(x, 11) for x in (moment.lane["average_name"] + ",", when))


def _figure(sheet: Sheet, moment: Moment, x: float, y: float, value: str, when: str) -> None:
    """A large number with two small lines on what it is, or else why there is no number."""
    lines = f"{when}:", value
    if _is_number(value):
        size = _type_size(value)
        sheet.text(x, y, value, size, True, ha="left", color=sheet.strong(moment.lane["colour"]))
        x += text_width(value, size, bold=True) + 6
        lines = f"{moment.lane['average_name']},", when
    for line, offset in zip(lines, (-6, 6), strict=True):
        sheet.text(x, y + offset, line, 11, ha="left", color=sheet.soft)


def _size(moment: Moment) -> float:
    """Of a sentence's type."""
    return 14 if moment.alone else 12.5


def _wrapped(moment: Moment, sentence: str, width: float) -> list[str]:
    if not moment.alone:
        width = (width - gutter(moment) * moment.shows("ages")) / len(moment.data["lanes"])
    elif not moment.shows("ages"):
        width = 540
    return wrap(sentence, int((width - 2 * MARGIN) / (0.56 * _size(moment))))


def _sentence_lines(moments: list[Moment], width: float) -> int:
    """Enough for the longest sentence of the run, so that an animation does not jump."""
    if not moments[0].shows("sentence"):
        return 0
    frames = (frame for moment in moments for frame in moment.lane["frames"])
    sentences = (" ".join(words) for frame in frames for words in frame["words"])
    shown = [max(sentences, key=len), *(moment.sentence for moment in moments)]
    return max(len(_wrapped(moments[0], sentence, width)) for sentence in shown)
