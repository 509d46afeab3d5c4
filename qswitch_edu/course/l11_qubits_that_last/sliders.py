"""Figures for lesson 11: qubits that last."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes

from ...model import Switch
from ...plots.canvas import BLUE, GREEN, GREY, RED, ink
from ...plots.labels import write
from ...scheduling.protocol import name_of
from ...theory import held_request
from ...widgets.live import Live, lesson_figure, slider


def fibre(fibre_v: Callable[..., float]) -> Live:
    """p against the length of a fibre, beside the mean wait for all of a request's links."""
    lengths, sizes = np.linspace(0, 60, 61), [1, 2, 3, 4]
    curve = [fibre_v([d]) for d in lengths.tolist()]

    def draw(row: Sequence[Axes], km: int) -> str:
        left, right = row
        p, waits = fibre_v([km]), [1 / fibre_v([km] * size) for size in sizes]
        left.plot(lengths, curve, color=ink(), lw=2)
        left.plot(km, p, "o", color=BLUE, ms=10)
        write(left, km + 1, p + 0.07, f"{p:.2f}", ha="left", color=BLUE)
        left.set(xlabel="fibre (km)", ylabel="p", xlim=(-2, 70), ylim=(0, 1.15))
        right.bar(sizes, waits, 0.6, color=BLUE)
        for size, wait in zip(sizes, waits, strict=True):
            write(right, size, 1.2 * wait, f"{wait:,.0f}", va="bottom", color=BLUE)
        right.set(yscale="log", xticks=sizes, xlim=(0.4, 4.6), ylim=(0.5, 4e5))
        right.set_yticks([1, 100, 10_000], ["1", "100", "10,000"])
        right.minorticks_off()
        right.set(xlabel="links needed at once", ylabel="mean wait, 1/v (slots)")
        said = f"At {km} km, {name_of(fibre_v)} gives p = {p:.2f}. The mean wait is"
        return f"{said} {waits[1]:,.0f} for a pair, and {waits[3]:,.0f} for four users."

    return lesson_figure(draw, panels=2, height=3.3, km=slider("km", 15, 0, 60, 5))


def cutoff(pair: Switch, mean_fidelity: Callable[..., float]) -> Live:
    """A pair's average age and mean fidelity by cutoff. A ring marks the longest allowed."""
    if len(pair.p) != 2 or pair.p[0] != pair.p[1]:
        raise ValueError("This figure needs a switch of two users with the same p.")
    p, wanted, cutoffs = float(pair.p[0]), 0.9, range(1, 21)
    ages = np.array([held_request(pair.replace(lifetime=n)).age for n in cutoffs])

    def draw(row: Sequence[Axes], lifetime: int, coherence: int) -> str:
        fidelity = np.array([mean_fidelity(p, n, coherence) for n in cutoffs])
        longest, now = np.flatnonzero(fidelity >= wanted)[-1], lifetime - 1
        for ax, values in zip(row, (ages, fidelity), strict=True):
            ax.plot(cutoffs, values, "-o", color=GREY, ms=4)
            ax.plot(longest + 1, values[longest], "o", ms=17, mfc="none", mec=GREEN, mew=2)
            ax.plot(lifetime, values[now], "o", color=BLUE, ms=10)
            ax.set(xlabel="cutoff, L", xlim=(0, 21.5), xticks=[1, 5, 10, 15, 20])
        row[1].fill_between([0, 21.5], 0, wanted, color=RED, alpha=0.1, lw=0)
        write(row[1], 1, 0.77, "too low", ha="left", color=RED)
        row[0].set(ylabel="average age", ylim=(0, 1.1 * ages[0]))
        row[1].set(ylabel="mean fidelity", ylim=(0.75, 1.025))
        allowed = f"The longest cutoff allowed is {longest + 1}, with age {ages[longest]:.1f}."
        return (
            f"With cutoff {lifetime}, the average age is {ages[now]:.1f} and the mean fidelity is "
            f"{fidelity[now]:.3f}. "
            + ("Every cutoff here is allowed." if longest + 1 == cutoffs[-1] else allowed)
        )

    return lesson_figure(
        draw,
        panels=2,
        height=3.2,
        lifetime=slider("cutoff, L", 4, 1, cutoffs[-1]),
        coherence=slider("coherence, T", 20, 10, 40, 5, width="300px"),
    )
