"""A bath with a tap and a drain, which is lesson 06's image for a Lyapunov function."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Affine2D

from ...plots.canvas import BLUE, GREEN, ink, mix

BELOW, ABOVE = -0.3, 1.35  # the room that the drain and the tap need, where the rim is at 1
TAP, DRAIN = 0.26, 0.5  # how far along the bath they are


def tub(
    ax: Axes,
    level: float,
    rim: float = 1,
    left: float = 0,
    width: float = 1,
    draining: bool = True,
) -> None:
    """Draw it with its floor at height 0. The lengths are in the units of the axes."""
    place = Affine2D().scale(width, rim).translate(left, 0) + ax.transData
    metal: dict[str, Any] = {"c": mix(ink(), 0.6), "solid_capstyle": "round", "transform": place}
    depth = level / rim
    ax.fill(*_outline(depth), color=mix(BLUE, 0.4), lw=0, transform=place)
    ax.plot([TAP, TAP], [1.1, depth], color=BLUE, lw=4, solid_capstyle="butt", transform=place)
    ax.plot(*_outline(1), lw=4, **metal)
    for x in ([-0.04, 0.02], [0.98, 1.04]):  # the lips
        ax.plot(x, [1, 1], lw=6, **metal)
    for x in ([0.24, 0.2], [0.76, 0.8]):  # the feet
        ax.plot(x, [-0.01, -0.08], lw=6, **metal)
    ax.plot([0, 0, 0.04, TAP - 0.04, TAP, TAP], [1, 1.16, 1.2, 1.2, 1.16, 1.12], lw=6, **metal)
    ax.plot([0.12, 0.12, 0.07, 0.17], [1.2, 1.28, 1.28, 1.28], lw=3, **metal)  # the handle
    ax.plot([DRAIN, DRAIN], [0, -0.07], lw=9, **{**metal, "solid_capstyle": "butt"})
    if draining:
        ax.plot([DRAIN, DRAIN], [0, -0.2], color=GREEN, lw=4, transform=place)
        ax.plot(DRAIN, -0.22, "v", color=GREEN, ms=11, transform=place)


def _outline(depth: float) -> tuple[list[float], list[float]]:
    """The inside of the bath up to this depth: down the left wall, and up the right."""
    y = depth * np.linspace(1, 0, 40) ** 2
    inset = 0.02 + 0.06 * (1 - y) + 0.14 * (1 - np.sqrt(1 - np.clip(1 - y / 0.25, 0, 1) ** 2))
    return [*inset, *(1 - inset[::-1])], [*y, *y[::-1]]
