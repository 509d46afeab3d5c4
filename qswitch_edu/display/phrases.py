"""Numbers and lists in English."""

import reprlib
import sys
from collections.abc import Iterable, Sequence

import numpy as np

PLAIN = {"±": "+/-", "✓": "OK", "✕": "X", "…": "...", "▸": ">", "×": "x", "≈": "~"}


def printable(text: str) -> str:
    """The text, with plain stand-ins for any signs that the terminal cannot show."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    lacking = {
        ord(sign): plain for sign, plain in PLAIN.items() if not sign.encode(encoding, "ignore")
    }
    return text.translate(lacking).encode(encoding, "backslashreplace").decode(encoding)


def span(values: Sequence[float], style: str = ".3g") -> str:
    """The range of some numbers, or the one number if they all print alike."""
    low = format(min(values), style)
    high = format(max(values), style)
    return low if low == high else f"{low} to {high}"


def short_numbers(values: Sequence[float]) -> list[str]:
    """Four significant figures, or as many more as tell the values apart. Whole parts are kept."""
    for figures in range(4, 11):
        texts = [f"{x:.{max(figures, len(f'{x:.0f}'))}g}" for x in values]
        if len(set(texts)) == len(set(values)):
            break
    return texts


def braces(items: Sequence[object]) -> str:
    return "{" + ",".join(map(str, items)) + "}"


def in_words(items: Sequence[str], most: int = 5) -> str:
    """ "a, b and c", or "a, b and 7 more" past `most` items."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def shortened(text: str, width: int) -> str:
    return text if len(text) <= width else f"{text[: width - 1]}…"


def first_line(text: str, width: int = 60) -> str:
    """Enough of a cell's source for someone to find the cell by."""
    return shortened(text.strip().partition("\n")[0].strip(), width)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def duration(seconds: float) -> str:
    return f"{round(seconds, -1):.0f} seconds" if seconds < 95 else f"{seconds / 60:,.0f} minutes"


def ordinal(place: int) -> str:
    ending = {1: "st", 2: "nd", 3: "rd"}.get(place % 10, "th")
    return f"{place}{'th' if 10 < place % 100 < 14 else ending}"


def plus_minus(value: float, halfwidth: float, decimals: int = 2) -> str:
    """ "3.14 ± 0.02", with more decimals if the half-width would otherwise print as zero."""
    if not np.isfinite(halfwidth):
        return f"{value:.{decimals}f}"
    if halfwidth == 0:
        return f"exactly {value:.{decimals}f}"
    while round(halfwidth, decimals) == 0:
        decimals += 1
    return printable(f"{value:.{decimals}f} ± {halfwidth:.{decimals}f}")


def as_typed(value: object) -> str:
    """A value as it would be typed, cut short to fit a one-line message."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list):
        value = [item.item() if isinstance(item, np.generic) else item for item in value[:20]]
    short = reprlib.Repr()
    short.maxlist = short.maxtuple = short.maxdict = 12
    short.maxstring = short.maxother = 60
    return " ".join(short.repr(value).splitlines())


def distinct(names: Iterable[str]) -> tuple[str, ...]:
    """The names, with a number on each repeat: "SSR", "SSR (2)"."""
    given = list(names)
    repeats = (given[:i].count(name) for i, name in enumerate(given))
    return tuple(f"{name} ({n + 1})" if n else name for name, n in zip(given, repeats, strict=True))
