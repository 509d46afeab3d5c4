"""Users' text on a plot: as typed, and never so long that it squeezes the picture out."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes

from ..display.phrases import braces
from ..model import Switch

WIDTH = 36  # characters in one line of a label


def type_size(setting: str = "font.size", scale: float = 1) -> Any:
    """The user's own size for this matplotlib setting, or else `scale` times their font size."""
    chosen = rcParams[setting]  # type: ignore[index]
    return scale * rcParams["font.size"] if setting == "font.size" or chosen == "medium" else chosen


def write(ax: Axes, x: Any, y: Any, text: str, scale: float = 1.15, **style: Any) -> None:
    """Label a spot on a diagram. The text is centred there, unless `style` says otherwise."""
    ax.text(x, y, text, **{"ha": "center", "va": "center", "size": type_size(scale=scale), **style})


def fitted(text: str, lines: int = 3) -> str:
    """The text, broken after commas and braces if it is long, and cut short past `lines`."""
    parts = (re.split("(?<=[,}])", part) for part in text.split("\n"))
    return "\n".join(_wrapped(pieces, WIDTH, lines) for pieces in parts)


def label_requests(ax: Axes, switch: Switch, requests: Iterable[int] | None = None) -> None:
    """Name each request along the x axis or, if they are too many, mark where each size begins."""
    chosen = list(range(len(switch.requests)) if requests is None else requests)
    if len(chosen) <= 40:
        labels = [switch.label(r) for r in chosen]
        if _crowded(labels) and max(map(len, labels)) > 12:
            labels = [braces(switch.requests[r]) for r in chosen]
            ax.set_xlabel(_key(switch), parse_math=False, size=type_size())
        turn = 90 if _crowded(labels) else 0
        labels = [*map(fitted, labels)]
        ax.set_xticks(
            range(len(labels)),
            labels,
            rotation=turn,
            parse_math=False,
            size=type_size("xtick.labelsize"),
        )
    elif requests is None and (np.diff(switch.size) >= 0).all():
        wide = {k: c[0] for k, c in switch.classes.items() if len(c) > len(switch.requests) / 30}
        ax.set_xticks(list(wide.values()), map(str, wide))
        ax.set_xlabel("requests, by size")
    else:
        ax.set_xlabel("position of the request")


def label_arrivals(ax: Axes, switch: Switch) -> None:
    """Name the axes of a plot of two requests' arrivals."""
    ax.set_xlabel(f"arrivals of {switch.label(0)}", parse_math=False)
    ax.set_ylabel(f"arrivals of {switch.label(1)}", parse_math=False)


def _crowded(labels: list[str]) -> bool:
    return len(labels) * max(map(len, labels)) > 70


def _key(switch: Switch) -> str:
    """Which user has which number, as in the stepper."""
    named = [f"{i} = {name}" for i, name in enumerate(switch.names, 1) if name != str(i)]
    return _wrapped(named, width=80, most=4, between=" · ")


def _wrapped(pieces: list[str], width: int, most: int, between: str = "") -> str:
    lines: list[str] = []
    for piece in pieces:
        if lines and len(lines[-1] + between + piece) <= width:
            lines[-1] += between + piece
        else:
            lines.append(piece.lstrip() if len(piece) <= width else f"{piece[: width - 1]}…")
    return "\n".join(lines[:most]) + ("…" if len(lines) > most else "")
