"""The start of the lecture: the problem, the reason for a switch, and the model."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyBboxPatch, Polygon

from ...model import Switch
from ...plots.canvas import BLUE, GREEN, GREY, PINK, RED, axes, describe, ink, mix, paper
from ...plots.labels import type_size, write
from .look import PAIR_COLOURS, blank, half

HOUSE = np.array([(-1, -0.7), (1, -0.7), (1, 0.45), (0, 1.1), (-1, 0.45)])


def problem() -> Axes:
    """Three labs round a switch, and what each pair of them wants entanglement for."""
    ax = blank(axes(height=3.5), (-4.3, 4.3), (-1.75, 1.85))
    labs, centre = [(-3.6, -0.7), (3.6, -0.7), (0, 1.3)], (0, -0.35)
    wishes = [
        ("to make a secret key", (0, -1.6), 0.17),
        ("to keep two\nclocks in step", (-2.85, 1.15), -0.17),
        ("to join two\ncomputers", (2.85, 1.15), 0.17),
    ]
    for pair, (words, place, bend), colour in zip(
        combinations(labs, 2), wishes, PAIR_COLOURS, strict=True
    ):
        arc = {"connectionstyle": f"arc3,rad={bend}", "shrinkA": 34, "shrinkB": 34}
        ax.annotate(
            "", *pair[::-1], arrowprops={"arrowstyle": "<|-|>", "color": colour, "lw": 2.5, **arc}
        )
        write(ax, *place, words, 1.4, color=colour, weight="bold")
    for number, lab in enumerate(labs, 1):
        ax.plot(*np.transpose([centre, lab]), color=GREY, lw=2.5, ls=":" if number == 3 else "-")
        _lab(ax, lab, f"lab {number}", 0.45)
    ax.plot(0, 0.53, "x", color=RED, ms=13, mew=3.5)
    write(ax, 0.2, 0.4, "links often fail", 1.2, color=RED, ha="left")
    _box(ax, centre, 2.1, 0.9, mix(ink(), 0.85))
    write(ax, 0, -0.17, "the switch", 1.4, color=paper(), weight="bold", zorder=4)
    write(ax, 0, -0.54, "one pair at a time", 1.2, color=paper(), zorder=4)
    alt = "Three labs have a link each to one switch. Each pair of labs wants entanglement: for a "
    return describe(ax, f"{alt}key, for clocks or for computers. Only one pair fits at a time.")


def fibres(labs: int = 8) -> Axes:
    """A fibre for every pair of labs, beside a fibre from each lab to a switch."""
    angles = 2 * np.pi * (np.arange(labs) + 0.5) / labs
    places = np.column_stack([np.cos(angles), np.sin(angles)])
    networks = {
        "Without a switch": [*combinations(places, 2)],
        "With a switch": [(place, np.zeros(2)) for place in places],
    }
    panels = axes(2, height=3.7)
    for ax, (title, links) in zip(panels, networks.items(), strict=True):
        blank(ax, (-1.2, 1.2), (-1.1, 1.15)).set_aspect("equal")
        ax.set_title(f"{title}: {len(links)} fibres", size=type_size(scale=1.4))
        for link in links:
            ax.plot(*np.transpose(link), color=BLUE, lw=1.8)
        for place in places:
            _lab(ax, place, "", 0.14)
    _box(panels[1], (0, 0), 0.7, 0.36, mix(ink(), 0.85))
    write(panels[1], 0, 0, "switch", 1.3, color=paper(), weight="bold", zorder=4)
    counts = " or ".join(str(len(links)) for links in networks.values())
    return describe(panels[0], f"{labs} labs need {counts} fibres, without a switch or with one.")


def model(switch: Switch, r: int) -> Axes:
    """The switch as it tries request `r`, with p, q and M marked where they act."""
    ax = blank(half(), (-2.15, 2.15), (-2.05, 2.05))
    users = switch.requests[r]
    registers = dict(zip(users, np.linspace(-0.7, 0.7, len(users)), strict=True))
    _box(ax, (0, -0.75), 3.4, 1.45, mix(ink(), 0.08)).set_zorder(0)
    write(ax, -1.3, -1.25, "switch", color=GREY)
    for user, (x, p) in enumerate(zip(np.linspace(-1.5, 1.5, 3), switch.p, strict=True), 1):
        tried = user in users
        end = (registers[user], -0.3) if tried else (x, 0)
        ax.plot([x, end[0]], [1.5, end[1]], color=mix(BLUE, 1 if tried else 0.3), lw=2.5)
        _lab(ax, (x, 1.55), f"lab {user}", 0.42)
        label = {"color": BLUE, "bbox": {"fc": paper(), "ec": "none", "pad": 2}}
        write(ax, (x + end[0]) / 2, 0.65, f"$p_{user}$ = {p:g}", 1.3, **label)
    for user, x in registers.items():
        _box(ax, (x, -0.55), 0.56, 0.56, PINK)
        write(ax, x, -0.55, str(user), 1.4, color=paper(), weight="bold", zorder=4)
    swap = {"arrowstyle": "<|-|>", "color": GREEN, "lw": 2.5}
    ax.annotate("", (-0.42, -0.55), (0.42, -0.55), arrowprops=swap)
    q = switch.q[len(users)]
    write(ax, 0, -1.1, f"swap: $q$ = {q:g}", 1.3, color=GREEN)
    write(ax, 0, -1.8, f"$M$ = {switch.memory} registers", 1.3, color=PINK)
    alt = f"The switch tries {switch.label(r)}. Each link is marked with its p, the swap with q, "
    return describe(ax, f"{alt}and the memory with its M = {switch.memory} registers.")


def _lab(ax: Axes, place: Sequence[float], name: str, size: float) -> None:
    ax.add_patch(Polygon(place + size * HOUSE, fc=mix(ink(), 0.08), ec=ink(), lw=1.5, zorder=3))
    write(ax, place[0], place[1], name, 1.3, weight="bold", zorder=4)


def _box(
    ax: Axes, centre: tuple[float, float], width: float, height: float, colour: str
) -> FancyBboxPatch:
    corner = centre[0] - width / 2, centre[1] - height / 2
    box = FancyBboxPatch(corner, width, height, "round,pad=0,rounding_size=0.09", fc=colour, lw=0)
    box.set_zorder(3)
    ax.add_patch(box)
    return box
