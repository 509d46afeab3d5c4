"""Diagrams for lesson 11: a pair's chain and its gap, and policies as the lifetime grows."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch

from ...model import Switch
from ...plots.canvas import BLUE, GREEN, GREY, MARKERS, RED, axes, describe, legend, mix
from ...plots.labels import type_size, write
from ...plots.palette import colours
from ...scheduling.protocol import name_of
from ...simulation.sweeps import Sweep
from ...theory import held_request


def chain(p: float, lifetime: int) -> Axes:
    """What a pair holds as a slot begins, and the probability of each move."""
    if not 0 < p < 1 or lifetime not in (2, 3, 4):
        raise ValueError("This figure needs 0 < p < 1, and a lifetime of 2, 3 or 4.")
    ax, last = axes(height=3.6), lifetime - 1
    places = np.linspace(0, 3, lifetime)

    def arrow(start: Any, end: Any, colour: Any, gaps: tuple[int, int] = (34, 34)) -> None:
        style: dict[str, Any] = {"arrowstyle": "-|>", "mutation_scale": 18, "lw": 2, "zorder": 2}
        style |= {"shrinkA": gaps[0], "shrinkB": gaps[1], "color": colour}
        ax.add_patch(FancyArrowPatch(start, end, **style))

    for a, x in enumerate(places):
        ax.plot(x, 0, "o", ms=64, mfc=mix(BLUE if a else GREY, 0.2), mec=BLUE if a else GREY)
        write(ax, x, 0, f"state {a}\n{'one link' if a else 'empty'}", 1.1)
        arrow((x, 0), (x, -1.05), GREEN, (34, 0))
        words = f"partner\n{p:.2g}" if a else f"both\n{p * p:.2g}"
        write(ax, x + 0.05, -0.73, words, ha="left", color=GREEN)
        if a < last:
            arrow((x, 0), (places[a + 1], 0), BLUE)
            words = f"no partner\n{1 - p:.2g}" if a else f"just one\n{2 * p * (1 - p):.2g}"
            write(ax, (x + places[a + 1]) / 2, 0.07, words, va="bottom", color=BLUE)
    ax.plot([3, 3, 0], [0, 0.85, 0.85], color=RED, lw=2, zorder=1)
    arrow((0, 0.85), (0, 0), RED, (0, 34))
    write(ax, 1.5, 1.02, f"no partner, so the link expires: {1 - p:.2g}", color=RED)
    turn = np.linspace(0.25, 1.7, 40) * np.pi
    loop = np.column_stack([0.16 * np.cos(turn) - 0.38, 0.22 * np.sin(turn)])
    ax.plot(*loop.T, color=GREY, lw=2)
    arrow(loop[-1], loop[-1] + (0.04, 0.05), GREY, (0, 0))
    write(ax, -0.57, 0, f"neither\n{(1 - p) ** 2:.2g}", ha="right", color=GREY)
    ax.fill_between([-0.3, 3.3], -1.4, -1.07, fc=mix(GREEN, 0.18), ec=GREEN)
    write(ax, 1.5, -1.24, "try the swap, and go back to state 0")
    ax.set(xlim=(-0.97, 3.45), ylim=(-1.45, 1.2))
    ax.set_axis_off()
    alt = f"A chain of {lifetime} states. The empty state leads to a swap with probability "
    alt += f"{p * p:.2g}, and to one link with {2 * p * (1 - p):.2g}. That link finds its partner "
    return describe(ax, alt + f"with {p:.2g} in each slot, or expires after state {last}.")


def gaps(pair: Switch, pair_gap: Callable[..., float], longest: int = 12) -> Axes:
    """A formula's mean gap at each lifetime, as dots on the library's exact line."""
    if len(pair.p) != 2 or pair.p[0] != pair.p[1]:
        raise ValueError("This figure needs a switch of two users with the same p.")
    ax, p, q, lifetimes = axes(), float(pair.p[0]), pair.q[2], range(1, longest + 1)
    exact = [held_request(pair.replace(lifetime=n)).gap for n in lifetimes]
    theirs, floor = [pair_gap(p, q, n) for n in lifetimes], (3 - 2 * p) / (q * p * (2 - p))
    (line,) = ax.plot(lifetimes, exact, color=mix(BLUE, 0.45), lw=3)
    (dots,) = ax.plot(lifetimes, theirs, "o", color=BLUE, ms=8)
    for n, gap in zip(lifetimes, theirs, strict=True):
        if n in (1, 2, 4, 8):
            words = f"{gap:.1f}" + (", the paper's model" if n == 1 else "")
            write(ax, n + 0.15, gap + 0.05 * exact[0], words, ha="left", color=BLUE)
    ax.axhline(floor, color=GREY, ls="--")
    write(ax, 1, floor - 0.07 * exact[0], f"if links never expired: {floor:.1f}", ha="left", c=GREY)
    legend(ax, [dots, line], [name_of(pair_gap), "qs.theory.held_request"])
    ax.set(xticks=lifetimes, ylim=(0, 1.15 * exact[0]))
    alt = f"The mean gap falls from {theirs[0]:.1f} at lifetime 1 to {theirs[-1]:.1f} at lifetime "
    alt += f"{longest}. It never goes below {floor:.1f}."
    return describe(ax, alt, xlabel="lifetime, L (slots)", ylabel="mean gap (slots)")


def ranking(result: Sweep) -> Axes:
    """A panel for each lifetime, with each policy's age. Its title has the order of SMW and MMA."""
    if not {"SMW", "MMA"} <= set(result.names):
        raise ValueError("This figure needs a sweep that has both qs.smw and qs.mma.")
    panels, names, told = np.atleast_1d(axes(len(result.switches), height=2.8)), result.names, []
    for ax, lifetime, ages in zip(panels, _lifetimes(result), result.mean, strict=True):
        bars = ax.barh(names, ages, 0.7, color=colours(names))
        ax.bar_label(bars, fmt="{:.0f}", padding=3, size=type_size(scale=1.15))
        first, second = sorted(["SMW", "MMA"], key=lambda name: ages[names.index(name)])
        told.append(f"Lifetime {lifetime}:\n{first} beats {second}")
        ax.set_title(told[-1], loc="left", size=type_size(scale=1.15))
        ax.set(xlim=(0, 1.3 * result.mean.max()), ylim=(len(names) - 0.5, -0.5), xticks=[])
        ax.tick_params(labelleft=ax is panels[0], length=0)
        ax.spines["bottom"].set_visible(False)
    alt = f"Each policy's average age. {'. '.join(told)}.".replace("\n", " ")
    return describe(panels[0], alt, xlabel="average age")


def duel(result: Sweep, wanted: float = 0.9) -> Axes:
    """Each policy's age and fidelity at each lifetime, against the fidelity that is `wanted`."""
    ax, lifetimes, lines, said = axes(), _lifetimes(result), [], []
    for j, (name, colour) in enumerate(zip(result.names, colours(result.names), strict=True)):
        age, fidelity, marker = result.mean[:, j], result.fidelity[:, j], MARKERS[j % len(MARKERS)]
        style: dict[str, Any] = {"fmt": marker, "color": colour, "ms": 9 - 2 * j, "capsize": 4}
        lines.append(ax.errorbar(age, fidelity, xerr=result.halfwidth[:, j], **style))
        said += [
            f"{name} at lifetime {n}: age {x:.1f}, fidelity {y:.3f}."
            for n, x, y in zip(lifetimes, age, fidelity, strict=True)
        ]
    for n, age, fidelity in zip(lifetimes, result.mean, result.fidelity, strict=True):
        write(ax, age.max() + 2.2, fidelity.mean(), f"lifetime {n}", ha="left")
    right, low = result.mean.max() + 9, min(result.fidelity.min(), wanted) - 0.02
    ax.axhspan(0, wanted, color=mix(RED, 0.1), zorder=0)
    write(ax, right - 0.5, low + 0.008, f"fidelity below {wanted}", ha="right", color=RED)
    legend(ax, lines, result.names)
    ax.set(xlim=(0.8 * result.mean.min(), right), ylim=(low, 1))
    return describe(ax, " ".join(said), xlabel="average age", ylabel="mean fidelity")


def _lifetimes(result: Sweep) -> list[int]:
    return [switch.lifetime for switch in result.switches]
