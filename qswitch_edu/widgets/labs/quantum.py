"""Figures for lesson 01."""

from collections.abc import Callable
from typing import Any

import ipywidgets
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyBboxPatch

from ... import physics
from ...model import Floats
from ...plots.canvas import BLUE, GREEN, GREY, RED, ink, mix, paper
from ...plots.easel import keep_legend
from ...plots.labels import type_size
from ..live import Live, lesson_figure, slider


def swap_steps(users: int = 2) -> Live:
    """The paper's Fig. 1, step by step, with the state beside it."""
    linked = physics.links(users)
    turned = physics.to_joint_basis(linked)
    outcomes = [f"{i:0{users}b}" for i in range(2**users)]

    def draw(ax: Any, step: int, outcome: str) -> str:
        bits = [int(bit) for bit in outcome]
        chance, left = physics.measure(turned, bits)
        gates = [f"{'X' if i else 'Z'} at user {i + 1}" for i, bit in enumerate(bits) if bit]
        state, words = [
            (np.eye(4**users)[0], "No links yet. Every qubit is 0."),
            (
                linked,
                "Each user shares a Bell pair with the switch, and nothing with another user.",
            ),
            (turned, "The switch has applied its gates, to its own qubits only."),
            (
                left,
                f"The switch reads {outcome}, which has chance {chance:.3g}. The users are "
                "entangled.",
            ),
            (
                physics.correct(left, bits),
                f"Corrections: {', '.join(gates) or 'none'}. Now it is the target state.",
            ),
        ][step]
        _diagram(ax[0], users, step, outcome)
        _amplitudes(ax[1], state, users)
        return f"Step {step}. {words}"

    menu = ipywidgets.Dropdown(options=outcomes, value=outcomes[-1], description="outcome")
    return lesson_figure(draw, panels=2, height=3.3, step=slider("step", 1, 0, 4), outcome=menu)


def _diagram(ax: Axes, users: int, step: int, outcome: str) -> None:
    x = np.linspace(-1, 1, users)
    ax.add_patch(
        FancyBboxPatch((-0.6, 0.85), 1.2, 0.3, "round,pad=0.12", fc=mix(ink(), 0.07), ec=GREY)
    )
    ax.text(0, 1.38, "switch", ha="center", size=type_size(scale=1.2))
    for i, (top, bottom) in enumerate(zip(x * 0.45, x, strict=True)):
        style: dict[str, Any] = (
            {"color": BLUE, "lw": 3} if step in (1, 2) else {"color": GREY, "ls": ":"}
        )
        ax.plot([top, bottom], [1, 0], **style)
        ax.text(bottom, -0.36, f"user {i + 1}", ha="center", size=type_size(scale=1.2))
        if step >= 3:
            ax.text(
                top,
                1,
                outcome[i],
                ha="center",
                va="center",
                size=type_size(scale=1.5),
                bbox={"fc": paper()},
            )
    if step == 2:
        ax.plot(x * 0.45, np.ones(users), color=ink(), lw=3)
    if step >= 3:
        ax.plot(x, np.zeros(users), color=GREEN, lw=4, ls="-" if step == 4 else "--")
    else:
        ax.plot(x * 0.45, np.ones(users), "o", ms=15, mec=ink(), mfc=BLUE if step else paper())
    ax.plot(
        x,
        np.zeros(users),
        "o",
        ms=15,
        mec=ink(),
        mfc=GREEN if step >= 3 else BLUE if step else paper(),
    )
    ax.set(xlim=(-1.4, 1.4), ylim=(-0.5, 1.6))
    ax.set_axis_off()


def _amplitudes(ax: Axes, state: Floats, users: int) -> None:
    whole = physics.qubits(state) > users
    shown = np.flatnonzero(abs(state) > 1e-9) if whole else np.arange(len(state))
    readings = [f"{i:0{physics.qubits(state)}b}" for i in shown]
    labels = [f"{bits[:users]} {bits[users:]}".strip() for bits in readings]
    ax.bar(range(len(shown)), state[shown], 0.6, color=np.where(state[shown] < 0, RED, BLUE))
    ax.axhline(0, color=ink(), lw=1)
    sparse = 1 + len(shown) // 17
    ax.set_xticks(range(len(shown))[::sparse], labels[::sparse], rotation=90 * (len(shown) > 4))
    xlabel = (
        "switch's bits, users' bits\n(only the readings that can happen)"
        if whole
        else "users' bits"
    )
    ax.set(
        ylim=(-1.05, 1.05), xlim=(-0.7, max(len(shown), 4) - 0.3), ylabel="amplitude", xlabel=xlabel
    )


def noise(pair_fidelity: Callable[[float], float]) -> Live:
    """Fidelity against link noise on state vectors, with the learner's formula as dots."""
    levels = np.linspace(0, 0.75, 16)
    curves = {k: [physics.noisy_fidelity(k, level) for level in levels] for k in (2, 3, 4)}

    def draw(ax: Axes, noise: float) -> str:
        looks = zip(curves.values(), ("-", "--", "-."), (BLUE, GREEN, RED), strict=True)
        lines = [ax.plot(levels, curve, dashes, c=colour)[0] for curve, dashes, colour in looks]
        lines += ax.plot(levels, [pair_fidelity(level) for level in levels], "o", color=ink())
        keep_legend(
            ax, lines, [*(f"{k} users" for k in curves), "pair_fidelity"], loc="upper right"
        )
        ax.axvline(noise, color=GREY)
        ax.set(xlabel="noise: the chance of an error on each link", ylabel="fidelity")
        ax.set_ylim(0, 1.03)
        values = ", ".join(f"{physics.noisy_fidelity(k, noise):.2f} for {k}" for k in curves)
        return f"At noise {noise:.2f} the fidelity is {values} users."

    return lesson_figure(draw, noise=slider("noise", 0.1, 0, 0.75, 0.01))
