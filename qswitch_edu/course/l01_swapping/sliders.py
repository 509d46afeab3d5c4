"""Figures for lesson 01."""

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyBboxPatch

from ... import physics
from ...model import Floats
from ...plots.canvas import BLUE, GREEN, GREY, RED, axes, describe, ink, mix, paper
from ...plots.easel import is_narrow, keep_legend
from ...plots.labels import write
from ...scheduling.protocol import name_of
from ...widgets.live import Live, lesson_figure, slider


def swap_steps(users: int = 2, step: int = 1) -> Live:
    """The paper's Fig. 1, with the state beside it. The slider starts at `step`, of 0 to 4."""
    linked = physics.links(users)
    turned = physics.to_joint_basis(linked)
    outcomes = [f"{i:0{users}b}" for i in range(2**users)]

    def draw(ax: Any, step: int, outcome: str) -> str:
        bits = [int(bit) for bit in outcome]
        probability, left = physics.measure(turned, bits)
        gates = [f"{'X' if i else 'Z'} at user {i + 1}" for i, bit in enumerate(bits) if bit]
        state, words = [
            (np.eye(4**users)[0], "No LLEs yet. Every qubit is 0."),
            (
                linked,
                "Each user shares a Bell pair with the switch, and nothing with another user.",
            ),
            (turned, "The switch has applied its gates, to its own qubits only."),
            (
                left,
                f"The switch measures and gets {outcome}, which has probability "
                f"{probability:.3g}. The LLEs are gone, and the users are entangled.",
            ),
            (
                physics.correct(left, bits),
                f"Corrections: {', '.join(gates) or 'none'}. "
                f"The users now hold the {'Bell pair' if users == 2 else 'GHZ state'}.",
            ),
        ][step]
        _scene(ax[0], step, bits)
        _amplitudes(ax[1], state, users)
        return f"Step {step}. {words}"

    menu = ipywidgets.Dropdown(options=outcomes, value=outcomes[-1], description="outcome")
    figure = lesson_figure(draw, 2, 3.3, step=slider("step", step, 0, 4), outcome=menu)
    for each in range(5):  # each step has its own ticks, which the easel keeps once it has drawn
        figure.frame((each, menu.value))
    return figure


def storyboard(outcome: Sequence[int] = (1, 1)) -> Axes:
    """A swap for two users in four pictures, for one outcome."""
    left = physics.measure(physics.to_joint_basis(physics.links(2)), outcome)[1]
    stages = {
        "Two LLEs": "each user is entangled\nwith the switch",
        "CNOT, then H": "on the switch's\nqubits only",
        "Measure": f"the users hold\n{_ket(left)}",
        "Correct": f"the users hold\n{_ket(physics.correct(left, outcome))}",
    }
    panels = axes(4, height=3.1)
    for step, (ax, (title, words)) in enumerate(zip(panels, stages.items(), strict=True), 1):
        _scene(ax, step, outcome)
        write(ax, 0, 1.85, f"{step}. {title}", 1.3, weight="bold")
        write(ax, 0, -0.88, words)
        ax.set(xlim=(-1.6, 1.6), ylim=(-1.2, 2))
    return describe(
        panels[0],
        "Four pictures of a swap. Each user is entangled with the switch. The switch applies its "
        "gates. It measures, which ends the LLEs and leaves the users entangled with each other. "
        "It sends the outcome, and the users correct their state to the Bell pair.",
    )


def _scene(ax: Axes, step: int, outcome: Sequence[int]) -> None:
    """The switch above its users. Steps 0 to 4 are: nothing, LLEs, gates, measured, corrected."""
    users = len(outcome)
    x = np.linspace(-1, 1, users)
    dot: dict[str, Any] = {"ms": 17, "mec": ink(), "ls": ""}
    ax.add_patch(
        FancyBboxPatch((-0.6, 0.9), 1.2, 0.2, "round,pad=0.14", fc=mix(ink(), 0.07), ec=GREY)
    )
    write(ax, 0, 1.42, "switch", 1.2)
    for i, (top, bottom, bit) in enumerate(zip(x * 0.45, x, outcome, strict=True)):
        write(ax, bottom, -0.32, f"user {i + 1}", 1.2)
        if step in (1, 2):
            ax.plot([top, bottom], [1, 0], color=BLUE, lw=3)
        elif step == 4:
            arrow = {"arrowstyle": "-|>", "color": RED, "lw": 1.8}
            ax.annotate("", (bottom, 0.12), (top, 0.76), arrowprops=arrow)
        else:
            ax.plot([top, bottom], [1, 0], color=GREY, ls=":")
        if step >= 3:
            write(ax, top, 1, str(bit), 1.3, color=RED, weight="bold", bbox={"fc": paper()})
        if step == 4 and bit:
            write(ax, bottom, -0.01, "X" if i else "Z", 1.2, color=paper(), weight="bold")
    if step == 2:
        ax.plot(x * 0.45, np.ones(users), color=ink(), lw=4)
    if step >= 3:
        ax.plot(x, np.zeros(users), color=GREEN, lw=4, ls="-" if step == 4 else "--")
    else:
        ax.plot(x * 0.45, np.ones(users), marker="o", mfc=BLUE if step else paper(), **dot)
    fill = GREEN if step >= 3 else BLUE if step else paper()
    ax.plot(x, np.zeros(users), marker="o", mfc=fill, **dot)
    ax.set(xlim=(-1.4, 1.4), ylim=(-0.5, 1.6))
    ax.set_axis_off()


def _ket(state: Floats) -> str:
    return "$" + physics.ket(state).replace(">", r"\rangle") + "$"


def _amplitudes(ax: Axes, state: Floats, users: int) -> None:
    whole = physics.qubits(state) > users
    shown = np.flatnonzero(abs(state) > 1e-9) if whole else np.arange(len(state))
    readings = [f"{i:0{physics.qubits(state)}b}" for i in shown]
    labels = [f"{bits[:users]} {bits[users:]}".strip() for bits in readings]
    ax.bar(range(len(shown)), state[shown], 0.6, color=np.where(state[shown] < 0, RED, BLUE))
    ax.axhline(0, color=ink(), lw=1)
    sparse = 1 + len(shown) // (9 if is_narrow(ax) else 17)
    ax.set_xticks(range(len(shown))[::sparse], labels[::sparse], rotation=90 * (len(shown) > 4))
    xlabel = "switch's bits, users' bits\n(possible readings only)" if whole else "users' bits"
    ax.set(
        ylim=(-1.05, 1.05), xlim=(-0.7, max(len(shown), 4) - 0.3), ylabel="amplitude", xlabel=xlabel
    )


def noise(pair_fidelity: Callable[[float], float]) -> Live:
    """Fidelity against noise on state vectors, with a formula as dots that say whose it is."""
    name = name_of(pair_fidelity)
    levels = np.linspace(0, 0.75, 16)
    curves = {k: [physics.noisy_fidelity(k, level) for level in levels] for k in (2, 3, 4)}

    def draw(ax: Axes, noise: float) -> str:
        styles = zip(curves.values(), ("-", "--", "-."), (BLUE, GREEN, RED), strict=True)
        lines = [ax.plot(levels, curve, dashes, c=colour)[0] for curve, dashes, colour in styles]
        lines += ax.plot(levels, [pair_fidelity(level) for level in levels], "o", color=ink())
        keep_legend(ax, lines, [*(f"{k} users" for k in curves), name])
        ax.axvline(noise, color=GREY)
        ax.set(xlabel="noise: the probability of an error on each LLE", ylabel="mean fidelity")
        ax.set_ylim(0, 1.03)
        values = ", ".join(f"{physics.noisy_fidelity(k, noise):.2f} for {k}" for k in curves)
        return f"At noise {noise:.2f} the mean fidelity is {values} users. The dots are {name}."

    return lesson_figure(draw, noise=slider("noise", 0.1, 0, 0.75, 0.01))
