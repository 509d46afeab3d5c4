"""What only a game has: a card for each request in the overview, and the scores."""

from math import ceil

from ...display.phrases import counted, shortened
from .sheet import Box, Moment, Sheet

CARD = 100, 42  # its least width, and its height


def cards_height(moment: Moment, width: float) -> float:
    """0 for a picture that is not of a game."""
    return CARD[1] * ceil(len(moment.data.get("success", ())) / (width // CARD[0]))


def draw_cards(sheet: Sheet, moment: Moment, box: Box) -> None:
    """Each request's age, and its probability of being served if it is scheduled."""
    chances = moment.data["success"]
    across = ceil(len(chances) / (box.height / CARD[1]))
    width = box.width / across
    for r, (age, chance) in enumerate(zip(moment.lane["ages"][moment.time], chances, strict=True)):
        down, along = divmod(r, across)
        card = Box(box.left + along * width, box.top + down * CARD[1], width - 4, CARD[1] - 5)
        left = card.left + 6
        sheet.box(card, 7, sheet.wash)
        sheet.say(left, card.top + 11, [moment.label(r)], width - 14, 13, True, ha="left")
        words = counted(age, "job") if moment.queues else f"age {age}"
        sheet.text(left, card.top + 27, words, ha="left")
        sheet.text(card.right - 6, card.top + 27, f"{chance:.0%}", ha="right")


def draw_scores(sheet: Sheet, moment: Moment, box: Box) -> None:
    scores = moment.data["scores"]
    sheet.heading(box, f"{moment.lane['average_name'].capitalize()} so far", ["lower is better"])
    unit = (box.width - 160) / (max(score for _, score, _ in scores) or 1)
    for i, (name, score, colour) in enumerate(scores):
        y = box.top + 31 + 22 * i
        sheet.text(box.left, y, shortened(name, 12), 13, ha="left")
        sheet.box(Box(box.left + 100, y - 7, score * unit, 14), 3, colour)
        sheet.text(box.right, y, f"{score:.2f}", 13, bold=True, ha="right")
