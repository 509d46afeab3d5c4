"""The switch in one slot: users above, registers below, and a line for each LLE that is tried."""

from collections import Counter

import numpy as np

from ...display.phrases import shortened
from ...plots.canvas import mix
from .registers import HEIGHT, draw_idle, draw_register
from .sheet import AGE, ALLOCATE, LINK, SWAP, Box, Cell, Moment, Sheet, fitting, text_width

CAP = 58  # the width of the rack's label
REST = 36  # the room for the count of the idle registers that are not drawn


def draw_scene(sheet: Sheet, moment: Moment, box: Box) -> None:
    """Beside rows the scene is plainer. With no "switch" among the parts, it is the registers."""
    plain = moment.data["layout"] == "rows" or not moment.shows("switch")
    if plain or moment.phase < SWAP:
        top = 1 if plain and not moment.shows("why") else 22
        _lotteries(sheet, moment, Box(box.left, box.top + top, box.width, 19))
    depth = 56 + 13 * bool(moment.frame["borders"])
    rack = Box(box.left, box.bottom - depth, box.width, depth)
    users = []
    if moment.shows("switch"):
        die = moment.draw_height * plain
        users = _users(sheet, moment, box._replace(top=box.top + die), plain)
        _joins(sheet, moment, users)
    _registers(sheet, moment, _rack(sheet, moment, rack, plain), users, plain)


def _users(sheet: Sheet, moment: Moment, room: Box, plain: bool) -> list[Box]:
    """Draw the users under their heading, and return where each is."""
    names = moment.data["names"]
    lane = moment.lane
    pitch = room.width / len(names)
    carded = pitch >= 56 and moment.shows("tallies") and lane["tallies"]
    rated = plain and not carded and pitch >= 68
    wide, tall = (
        (min(pitch - 6, 92), 38) if carded else [min(pitch * 0.85, 32 if plain else 26)] * 2
    )
    counts = carded and _counts_fit(moment, wide)
    tallied = "counts" if counts else "shares"
    notes = moment.phrase(tallied if carded else "users with p" if rated else "users")
    if plain:
        sheet.say(room.left, room.top + 7, notes, 1.2 * room.width, ha="left", color=sheet.soft)
    else:
        sheet.heading(room, moment.phrase("scene")[0], notes if carded or "shades" in lane else ())
    left = room.left + (pitch - wide) / 2 - 15 * rated
    users = [Box(left + i * pitch, room.top + 50, wide, tall) for i in range(len(names))]
    p = moment.frame.get("p") or lane["p"]
    asking = {user for request in moment.data["requests"] for user in request}
    lit = {user for r in moment.served for user in moment.data["requests"][r]}
    for number, (name, box) in enumerate(zip(names, users, strict=True), 1):
        if plain and number not in asking:
            continue
        edge = sheet.state("served") if number in lit else sheet.rule
        fill = mix(edge, 0.11) if number in lit else sheet.paper
        x, y = box.middle
        if carded:
            sheet.box(box, 8, fill, edge, lw=1.3, zorder=2)
            unnamed = fitting([f"User {name}", name], box.width - 2, 12.5, bold=True)
            title = unnamed if name == str(number) else f"{number} {name}"
            sheet.text(x, box.top + 10, shortened(title, int(box.width / 8.2)), 12.5, bold=True)
            made, tried = lane["tallies"][moment.slot - (moment.phase < LINK)][number - 1]
            share = f"{made / tried:.0%}" if tried else "–"
            words = f"{made}/{tried}" if counts else share
            sheet.text(x, box.top + 23, words, 11.5, color=sheet.soft)
            _gauge(sheet, box, made / tried if tried else 0, p[number - 1])
        else:
            sheet.disc(box, fill, edge, lw=1.3, zorder=2)
            sheet.text(
                x, y, number if box.width >= 14 else "", min(15, box.width * 0.52), bold=True
            )
        if rated:
            sheet.text(box.right + 4, y, f"{p[number - 1]:.0%}", ha="left", color=sheet.soft)
    return users


def _gauge(sheet: Sheet, card: Box, share: float, p: float) -> None:
    """The share of a user's LLEs that were made, and a tick at the user's p."""
    start, made, tick, end = card.left + 7 + np.array([0, share, p, 1]) * (card.width - 14)
    y = card.bottom - 5
    for line, colour, width in (
        ([(start, y), (end, y)], sheet.hair, 2.5),
        ([(start, y), (made, y)], mix(sheet.state("holding"), 0.65), 2.5),
        ([(tick, y - 2.5), (tick, y + 2.5)], sheet.ink, 1.5),
    ):
        sheet.lines([line], colour, width).set_zorder(2.5)


def _counts_fit(moment: Moment, width: float) -> bool:
    """The tallies have one form, in every slot and run. Counts only grow, so the last decide."""
    last = (tally for lane in moment.data["lanes"] for tally in lane["tallies"][-1])
    return all(text_width(f"{made}/{tried}", 11.5) <= width for made, tried in last)


def _joins(sheet: Sheet, moment: Moment, users: list[Box]) -> None:
    """A served request's users meet at one knot, and wider requests pass over narrower ones."""
    groups = sorted((moment.data["requests"][r] for r in moment.served), key=np.ptp)
    green = sheet.state("served")
    top = users[0].top
    for rank, group in enumerate(groups, 1):
        xs = [users[user - 1].left + users[0].width / 2 for user in group]
        knot = (xs[0] + xs[-1]) / 2
        y = top - 28 * (0.3 + 0.7 * rank / len(groups))
        for x in xs:
            bend = [(x, top), (x, y + 4), (x + (knot - x) * 0.35, y), (knot, y)]
            sheet.curve(bend, green, 2.2 if len(groups) < 5 else 1.2)
        sheet.marks([(knot, y)], "o", green, 7)


def _lotteries(sheet: Sheet, moment: Moment, box: Box) -> None:
    if step := moment.working and moment.working["steps"][0]:
        sheet.say(box.left, box.top - 14, [step], box.width, 13, True, ha="left")
    for i, lottery in enumerate(moment.frame["lotteries"]):
        room = box.width / len(moment.frame["lotteries"])
        x = box.left + i * room
        y = box.top + box.height / 2
        words = "" if step else fitting(lottery["titles"], 0.45 * room)
        indent = text_width(words) + 6 if words else 0
        sheet.text(x, y, words, ha="left", color=sheet.soft)
        for option, chance, drawn in lottery["options"]:
            wide = chance * (room - indent - 6)
            fill = moment.lane["colour"] if drawn else sheet.hair
            sheet.box(Box(x + indent, box.top, max(wide - 1.5, 1), box.height), 3, fill)
            words = fitting([option, option.split()[-1]], wide - 3, bold=True)
            colour = "white" if drawn else sheet.ink
            sheet.text(x + indent + wide / 2, y, words, bold=drawn, color=colour)
            x += wide


def _rack(sheet: Sheet, moment: Moment, rack: Box, plain: bool) -> Box:
    """Draw the switch's case, and return the part of it that the registers take."""
    shown = moment.lane["registers_drawn"]
    memory = moment.lane["memory"]
    room = rack.width - REST * (shown < memory)
    if not moment.shows("switch"):
        return rack._replace(width=min(room - 8, 44 * shown))
    sheet.box(rack, 8, sheet.wash, "none" if plain else sheet.hair)
    if plain:
        cap = 52 if shown * 40 + 60 <= room else 0
        width = min(room - cap - 8, 44 * shown)
        sheet.text(
            rack.left + 8, rack.top + 14, "switch" if cap else "", ha="left", color=sheet.soft
        )
        return rack._replace(left=rack.left + max(cap, (room - width) / 2), width=width)
    sheet.box(rack._replace(width=CAP), 8, "#2E3848")
    x, y = rack.left + CAP / 2, rack.top + rack.height / 2
    used = sum(moment.phase < AGE or c.kept for block in moment.blocks(moment.slot) for c in block)
    sheet.text(x, y - 8, "Switch", bold=True, color="white")
    sheet.text(x, y + 8, fitting([f"{used} of {memory}", str(used)], CAP), color="white")
    width = min(room - CAP - 8, 54 * shown)
    return rack._replace(left=rack.left + (room + CAP - width) / 2, width=width)


def _registers(sheet: Sheet, moment: Moment, rack: Box, users: list[Box], plain: bool) -> None:
    blocks = moment.blocks(moment.slot)
    start = rack.left
    pitch = rack.width / moment.lane["registers_drawn"]
    cells = [cell for block in blocks for cell in block]
    gap = min(3, pitch / 10)
    for position in set(range(moment.lane["registers_drawn"])) - {cell.position for cell in cells}:
        idle = Box(start + position * pitch + gap, rack.top + 6, pitch - 2 * gap, HEIGHT)
        draw_idle(sheet, idle)
        if plain and pitch >= 26:
            sheet.text(idle.left + idle.width / 2, rack.top + 45, "idle", 11.5, color=sheet.soft)
    if rest := moment.lane["memory"] - moment.lane["registers_drawn"]:
        count = fitting([f"+{rest}", "more"], REST, 11.5)
        sheet.text(rack.right + REST / 2, rack.top + 14, count, 11.5, color=sheet.soft)
        sheet.text(rack.right + REST / 2, rack.top + 28, "idle", 11.5, color=sheet.soft)
    lines = Counter(cell.user for cell in cells)
    turns = Counter[int]()
    for block in blocks:
        left = start + block[0].position * pitch + gap
        span = len(block) * pitch - 2 * gap
        for at, cell in enumerate(block):
            place = Box(left + at * span / len(block), rack.top + 6, span / len(block), HEIGHT)
            _register(sheet, moment, cell, place)
            if users:  # a user's lines leave side by side
                user, turns[cell.user] = users[cell.user - 1], turns[cell.user] + 1
                share = 0.15 + 0.7 * turns[cell.user] / (lines[cell.user] + 1)
                source = user.left + user.width * share, user.bottom - 2
                _link(sheet, moment, cell, source, place, thin=len(cells) > 14)
        fate, words = _caption(moment, [x for x in cells if x.request == block[0].request])
        caption = fitting(words, span + 5, 11.5, bold=True)
        sheet.text(left + span / 2, rack.top + 45, caption, 11.5, True, color=sheet.state(fate))
    for i, (name, memory) in enumerate(moment.frame["borders"]):
        if i:
            sheet.lines([[(start, rack.top), (start, rack.bottom)]], sheet.ink, 1.5, ls="--")
        title = fitting([f"{name} module", name], memory * pitch)
        sheet.text(start + memory * pitch / 2, rack.bottom - 9, title, color=sheet.soft)
        start += memory * pitch


def _caption(moment: Moment, cells: list[Cell]) -> tuple[str, list[str]]:
    """The state that colours a request's caption, and the words for it."""
    request = cells[0].request
    states = [cell.state for cell in cells]
    if moment.phase == ALLOCATE:
        return "waiting", [moment.label(request), moment.data["labels"][request]]
    if moment.phase >= SWAP:
        fate = moment.frame["outcomes"][str(request)]
    else:
        fate = next((x for x in ("failed", "no-job") if x in states), "holding")
    if fate == "served" and (value := moment.frame.get("fidelity", {}).get(str(request))):
        return fate, moment.phrase("with fidelity", value)
    loan = moment.phrase("failed and lent" if "failed" in states else "lent")
    return fate, (loan if any(cell.lent for cell in cells) else []) + moment.phrase(fate)


def _strength(moment: Moment, cell: Cell) -> float:
    """In the age phase a register and its line are ghosts, unless the qubit is kept."""
    return 0.3 if moment.phase == AGE and not cell.kept else 1


def _link(
    sheet: Sheet, moment: Moment, cell: Cell, source: tuple[float, float], box: Box, thin: bool
) -> None:
    colour = mix(sheet.state(cell.state), _strength(moment, cell))
    x = box.left + box.width / 2
    bend = (source[1] + box.top) / 2
    dashes = {"failed": "--", "waiting": ":", "expired": ":"}.get(cell.state, "-")
    path = [source, (source[0], bend), (x, bend), (x, box.top)]
    link = {"slot": moment.slot, "request": cell.request, "user": cell.user}
    if link in moment.lane.get("changed", ()):
        sheet.curve(path, sheet.marker, 14)
    if cell.state == "held":
        sheet.curve(path, colour, 4 if thin else 7, alpha=moment.lane["shades"][cell.waited])
    elif cell.state != "no-job":
        sheet.curve(path, colour, 1.2 if thin else 2.2, ls=dashes)
    if cell.state == "failed":
        low = 0.1 * source[0] + 0.9 * x, (bend + box.top) / 2  # where no other line crosses
        sheet.marks([low], "x", colour, 9)


def _register(sheet: Sheet, moment: Moment, cell: Cell, box: Box) -> None:
    strength = _strength(moment, cell)
    shade = moment.lane["shades"][cell.waited] if cell.state == "held" else 0
    draw_register(sheet, box, cell.user, cell.state, strength, shade, round_ends=cell.lent)
    if cell.waited and box.width >= 12:
        wide = 8 + 7 * len(str(cell.waited))
        badge = Box(box.right - wide, box.top - 8, wide, 15)
        sheet.box(badge, 8, mix(sheet.ink, strength), zorder=2.5)
        sheet.text(*badge.middle, cell.waited, 11, True, color=sheet.paper)
