"""Figures for lesson 12: queues."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes

from ...model import Switch
from ...plots.canvas import BLUE, GREEN, RED, ink, mix
from ...plots.labels import label_arrivals, write
from ...scheduling.protocol import name_of
from ...widgets.live import Live, lesson_figure, slider


def one_queue(queue_lengths: Callable[..., Sequence[int]]) -> Live:
    """One run of a queue with s = 0.5, beside its long-run average backlog."""
    s, slots = 0.5, 1000
    luck = np.random.default_rng(1).random((2, slots))
    stable = np.linspace(0, s - 0.005, 100)

    def average(a: np.ndarray) -> np.ndarray:
        return a * (1 - a) / (s - a)

    def draw(row: Sequence[Axes], a: float) -> str:
        (left, right), a = row, round(a, 2)
        backlog = queue_lengths(*(luck < [[a], [s]]).astype(int).tolist())
        left.plot(range(1, slots + 2), backlog, color=BLUE if a < s else RED, lw=1.2)
        left.set(xlabel="slot", ylabel="backlog", xlim=(0, slots), ylim=(0, 25 if a < s else 150))
        right.plot(stable, average(stable), color=ink(), lw=2)
        right.fill_between([s, 0.62], 0, 15, color=mix(RED, 0.12))
        write(right, 0.56, 7.5, "unstable", color=RED, rotation=90)
        right.set(xlabel="arrivals, a", ylabel="long-run average", xlim=(0, 0.62), ylim=(0, 15))
        said = f"The run comes from {name_of(queue_lengths)}, and ends at backlog {backlog[-1]}."
        if a >= s:
            return f"{said} This queue has no long-run average."
        mean = float(average(np.array(a)))
        right.plot(a, mean, "o", color=BLUE, ms=10)
        write(right, a - 0.02, mean + 0.8, f"{mean:.2f}", ha="right", color=BLUE)
        return f"{said} The long-run average is {mean:.2f}."

    return lesson_figure(draw, panels=2, height=3.3, a=slider("a", 0.3, 0.1, 0.6, 0.05))


def capacity_region(switch: Switch, load_of: Callable[..., float]) -> Live:
    """The arrivals that two pairs can carry, found by scaling each direction to load 1."""
    if switch.size.tolist() != [2, 2]:
        raise ValueError("This figure needs a switch with exactly two requests, both pairs.")
    s, parts = switch.success, np.linspace(0.0001, 0.9999, 41)
    directions = s * np.column_stack([parts, 1 - parts])

    def draw(ax: Axes, first: float, second: float, places: int) -> str:
        edge = [a / load_of(a, s, places) for a in directions]
        ax.fill(*np.transpose([(0, 0), *edge]), fc=mix(GREEN, 0.18), ec=GREEN, lw=2)
        a = np.array([first, second])
        load = round(float(load_of(a, s, places)), 9)
        colour = ink() if load < 1 else RED
        ax.plot(*np.transpose([(0, 0), a / min(load, 1)]), "--", color=ink(), lw=1)
        ax.plot(*a / load, "o", color=GREEN, ms=8)
        ax.plot(*a, "*", color=colour, ms=16)
        write(ax, 1.03, 0.56, f"load {load:.2f}", 1.2, ha="right", color=colour)
        label_arrivals(ax, switch)
        ax.set(xlim=(0, 1.05), ylim=(0, 0.6))
        verdict = "Some policy keeps" if load < 1 else "No policy keeps"
        return f"The region comes from {name_of(load_of)}. {verdict} both queues stable."

    return lesson_figure(
        draw,
        first=slider("a₁", 0.56, 0.08, 0.8, 0.08),
        second=slider("a₂", 0.08, 0.08, 0.48, 0.08),
        places=slider("places", 1, 1, 2, width="200px"),
    )
