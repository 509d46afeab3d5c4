"""Diagrams for lesson 01: the H gate, the swap's circuit, and errors."""

from itertools import product
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from ... import physics
from ...model import Floats
from ...plots.canvas import BLUE, GREEN, GREY, RED, axes, describe, ink, mix, paper
from ...plots.labels import write

ERROR_NAMES = ("none", "X", "Z", "XZ")  # of physics.ERRORS


def cancellation() -> Axes:
    """H on one qubit, for two states that differ only in a sign."""
    panels = axes(2, height=3.2)
    for ax, state in zip(panels, physics.H, strict=True):
        _paths(ax, state)
    return describe(
        panels[0],
        "H sends each amplitude to both readings. From amplitudes 0.707 and 0.707, the two "
        "contributions to reading 1 cancel. From 0.707 and -0.707, those to reading 0 cancel.",
    )


def _paths(ax: Axes, state: Floats) -> None:
    for old, new in product((0, 1), repeat=2):
        factor = physics.H[new, old]
        colour = RED if factor < 0 else BLUE
        arrow = {"arrowstyle": "-|>", "color": colour, "lw": 1.8}
        ax.annotate("", (1.85, -new + 0.1 * (new - old)), (0.4, -old), arrowprops=arrow)
        if old == new:
            write(ax, 1.1, 0.14 - 1.28 * old, f"× {_number(factor)}", 1.2, color=colour)
        else:
            write(ax, 0.38, -0.38 - 0.24 * old, f"× {_number(factor)}", 1.2, color=colour)
    for bit, after in enumerate(physics.H @ state):
        first, second = physics.H[bit] * state
        cancels = abs(after) < 1e-9
        colour = GREY if cancels else GREEN
        total = f"{_number(first)} {'−' if second < 0 else '+'} {_number(abs(second))}"
        words = f"{total} = {_number(after)}\nfor $|{bit}\\rangle$"
        write(ax, -0.1, -bit, f"{_number(state[bit])}\nfor $|{bit}\\rangle$", 1.2, bbox=_box(BLUE))
        write(ax, 2.7, -bit, words, 1.2, bbox=_box(colour))
        verdict = "they cancel" if cancels else "they add"
        write(ax, 2.7, -0.34 - bit, verdict, 1.2, color=colour, weight="bold")
    write(ax, -0.1, 0.42, "before H", 1.2)
    write(ax, 2.7, 0.42, "after H", 1.2)
    ket = physics.ket(state).replace(">", r"\rangle")
    write(ax, 1.4, 0.75, f"H on ${ket}$", 1.4)
    _frame(ax, (-0.75, 3.7), (-1.5, 0.9))


def circuit(users: int = 2) -> Axes:
    """The whole swap as a circuit: a wire for each qubit, with time running to the right."""
    ax = axes(height=1.3 + 1.05 * users)
    at_switch, at_users = [-i for i in range(users)], [-i - users - 0.4 for i in range(users)]
    h, meter = users + 0.9, users + 2.4
    end = meter + users + 1.7
    left = -2.3 * end / 8
    ax.add_patch(Rectangle((left, 0.5), meter + 0.75 - left, -users, fc=mix(ink(), 0.06)))
    for i, (own, theirs) in enumerate(zip(at_switch, at_users, strict=True)):
        write(ax, left + 0.1, own, f"switch, qubit {i}", 1.2, ha="left")
        write(ax, left + 0.1, theirs, f"user {i + 1}", 1.2, ha="left")
        ax.plot([0, meter], [own, own], [0, end], [theirs, theirs], color=ink(), lw=1.4)
        ax.plot([0.25 + 0.35 * i] * 2, [own, theirs], "o-", color=BLUE, lw=3, ms=8)
        if i:
            ax.plot([i + 0.9] * 2, [0, own], "o-", color=ink(), lw=1.6, ms=9, markevery=[0])
            ax.plot(i + 0.9, own, "o", ms=19, mfc=paper(), mec=ink(), mew=1.6)
            ax.plot(i + 0.9, own, "+", ms=19, color=ink(), mew=1.6)
        gate = meter + users + 0.5 - i
        ax.plot([meter, gate, gate], [own, own, theirs], "--", color=RED, lw=1.6)
        write(ax, meter + 0.85, own + 0.25, f"$m_{i}$", 1.2, color=RED, ha="left")
        write(ax, meter, own, "measure", 1.2, bbox=_box(GREY))
        write(ax, gate, theirs, f"{'X' if i else 'Z'} if $m_{i}=1$", 1.2, bbox=_box(GREEN))
    write(ax, h, 0, " H ", 1.4, bbox=_box(GREY))
    write(ax, 1.9, 0.85, "CNOT", 1.2, weight="bold")
    write(ax, h, 0.85, "H", 1.2, weight="bold")
    write(ax, 0.45, 0.85, "LLEs", 1.2, color=BLUE, weight="bold")
    write(ax, meter, 0.85, "measure", 1.2, weight="bold")
    write(
        ax,
        (meter + end + 1.6) / 2,
        0.85,
        "message, then corrections",
        1.2,
        color=RED,
        weight="bold",
    )
    ax.plot([end] * users, at_users, "o-", color=GREEN, lw=3, ms=8)
    write(
        ax,
        end + 0.55,
        sum(at_users) / users,
        "Bell\npair" if users == 2 else "GHZ\nstate",
        1.2,
        c=GREEN,
    )
    _frame(ax, (left, end + 1.1), (at_users[-1] - 0.5, 1.2))
    return describe(
        ax,
        f"The circuit of a swap for {users} users. The switch applies CNOT from its qubit 0 to "
        "each of its other qubits, then H to qubit 0, and measures them all. The first bit of the "
        "outcome tells user 1 to apply Z, and each other bit tells another user to apply X.",
    )


def pair_errors() -> Axes:
    """The final pair's fidelity, for every combination of errors on its two LLEs."""
    ax, pair = axes(height=3.1), physics.bell_pair()
    for (row, first), (column, second) in product(enumerate(physics.ERRORS), repeat=2):
        state = physics.apply(first, 0, physics.apply(second, 1, pair))
        fidelity = round(physics.fidelity(state, pair))
        colour = mix(GREEN, 0.35) if fidelity else mix(ink(), 0.06)
        ax.add_patch(Rectangle((column - 0.48, -row - 0.45), 0.96, 0.9, fc=colour))
        write(
            ax, column, -row, f"fidelity {fidelity}", 1.2, weight="bold" if fidelity else "normal"
        )
    for i, name in enumerate(ERROR_NAMES):
        write(ax, i, 0.72, name, 1.3)
        write(ax, -0.58, -i, name, 1.3, ha="right")
    write(ax, 1.5, 1.25, "error on user 2's LLE", 1.2, weight="bold")
    write(ax, -1.45, -1.5, "error on\nuser 1's LLE", 1.2, weight="bold")
    _frame(ax, (-2, 3.7), (-3.5, 1.5))
    return describe(
        ax,
        "A table of the 16 combinations of errors on two LLEs. The fidelity is 1 on the diagonal, "
        "where both have the same error or none, and 0 everywhere else.",
    )


def _number(value: float) -> str:
    return f"{round(value, 3) + 0:g}".replace("-", "−")


def _box(colour: str) -> dict[str, Any]:
    return {"boxstyle": "round,pad=0.35", "fc": mix(colour, 0.15), "ec": colour}


def _frame(ax: Axes, xlim: tuple[float, float], ylim: tuple[float, float]) -> None:
    ax.set(xlim=xlim, ylim=ylim)
    ax.set_axis_off()
