"""Diagrams for lesson 10: modules, spare LLEs reused, and what an average age hides."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, Rectangle
from matplotlib.ticker import PercentFormatter

from ...display.phrases import braces
from ...model import Floats, Request, Switch
from ...plots.canvas import BLUE, GREEN, RED, axes, describe, ink, mix
from ...plots.labels import type_size, write
from ...plots.palette import colours
from ...scheduling.modular import Modular
from ...scheduling.protocol import Policy, name_of
from ...simulation import Trace, record

BOX = 0.86  # the width of a register, where 1 is the step from each to the next


def registers(switch: Switch, policies: Sequence[Policy]) -> Axes:
    """For each policy, the registers in the emptiest slot of a short run."""
    ax, names, told = axes(height=1.25 * len(policies)), [*map(name_of, policies)], []
    for row, (policy, name, colour) in enumerate(zip(policies, names, colours(names), strict=True)):
        scheduled = record(switch, policy, slots=50, seed=1).scheduled
        chosen, y = scheduled[(scheduled @ switch.size).argmin()], -3 * row
        idle = switch.memory - int(chosen @ switch.size)
        for x in range(switch.memory):
            _box(ax, x, y, "", mix(ink(), 0.04), mix(ink(), 0.25))
        start = 0
        for memory, positions, title in _shares(switch, policy):
            requests = [switch.requests[r] for r in positions if chosen[r]]
            _fill(ax, start, y, requests, colour)
            if title:
                write(ax, start + (memory - 1) / 2, y + 0.95, title, color=colour, weight="bold")
            if start:
                ax.plot([start - 0.5] * 2, [y - 1.2, y + 1.3], color=ink(), ls="--", lw=1.5)
            start += memory
        write(ax, -0.9, y, name, ha="right", color=colour, weight="bold")
        write(ax, switch.memory - 0.1, y, f"{idle} idle", ha="left", color=RED if idle else GREEN)
        told.append(f"{name} leaves {idle} idle")
    ax.set(xlim=(-3.6, switch.memory + 2), ylim=(1.6 - 3 * len(policies), 0.7))
    ax.set_axis_off()
    return describe(ax, f"{switch.memory} registers in one slot. {'; '.join(told)}.")


def _shares(switch: Switch, policy: Policy) -> list[tuple[int, Sequence[int], str]]:
    """Each module's registers, requests and title. Any other policy is one untitled module."""
    if not isinstance(policy, Modular):
        return [(switch.memory, range(len(switch.requests)), "")]
    return [
        (one.memory, one.positions(switch), f"{name_of(one.policy)} in {one.memory} registers")
        for one in policy.modules
    ]


def _fill(ax: Axes, x: int, y: float, requests: Sequence[Request], colour: str) -> None:
    for request in requests:
        for offset, user in enumerate(request):
            _box(ax, x + offset, y, str(user), mix(colour, 0.25), colour)
        ends = [x - BOX / 2, x + len(request) - 1 + BOX / 2]
        ax.plot(ends, [y - 0.65] * 2, color=colour, lw=3, solid_capstyle="butt")
        write(ax, sum(ends) / 2, y - 1.02, braces(request), scale=1)
        x += len(request)


def reuse(
    scheduled: Sequence[Request], failed: Sequence[int], waiting: Mapping[Request, int]
) -> Axes:
    """One slot, in which the LLEs of the `failed` users fail, and the spare ones are offered on."""
    ax = axes(height=3.9)
    spare = _draw_attempts(ax, scheduled, failed)
    rescued, right = [], 3.7 * len(waiting) - 1.6
    for place, request in enumerate(sorted(waiting, key=lambda r: -waiting[r])):
        x, lacking = 3.7 * place, [user for user in request if user not in dict(spare)]
        colour, middle = mix(ink(), 0.6) if lacking else GREEN, x + (len(request) - 1) / 2
        for offset, user in enumerate(request):
            _box(ax, x + offset, -2.8, str(user), mix(colour, 0.05 if lacking else 0.25), colour)
            if not lacking:
                source = next(one for one in spare if one[0] == user)
                spare.remove(source)
                ends = (source[1], -1.05), (x + offset, -2.3)
                style: dict[str, Any] = {"arrowstyle": "-|>", "mutation_scale": 16, "lw": 2}
                ax.add_patch(FancyArrowPatch(*ends, color=GREEN, **style))
        write(ax, middle, -3.65, f"{braces(request)}, age {waiting[request]}")
        fate = (
            f"no spare LLE\nof user {lacking[0]}" if lacking else "takes them, and\ntries its swap"
        )
        write(ax, middle, -4, fate, va="top", color=RED if lacking else GREEN)
        rescued += [] if lacking else [braces(request)]
    write(ax, -1.2, 0, "Scheduled requests\ntry their LLEs", ha="right", weight="bold")
    write(ax, -1.2, -2.8, "Spare LLEs are\noffered, oldest first", ha="right", weight="bold")
    ax.set(xlim=(-5.6, right + 0.6), ylim=(-5, 1.3))
    ax.set_axis_off()
    alt = "Scheduled requests each lose an LLE, and their other LLEs are offered to waiting ones"
    return describe(ax, f"{alt}, oldest first. Rescued: {', '.join(rescued) or 'none'}.")


def _draw_attempts(
    ax: Axes, scheduled: Sequence[Request], failed: Sequence[int]
) -> list[tuple[int, float]]:
    """Draw the scheduled requests' registers. Return each spare LLE's user, and where it is."""
    spare, x = [], 1.0
    for request in scheduled:
        write(ax, x + (len(request) - 1) / 2, 0.85, braces(request))
        broken = any(user in failed for user in request)
        for user in request:
            lost = user in failed
            colour, word = (RED, "failed") if lost else (BLUE, "spare" if broken else "used")
            _box(ax, x, 0, str(user), mix(colour, 0.05 if lost else 0.25), colour)
            write(ax, x, -0.8, word, color=colour, scale=1)
            spare += [(user, x)] if word == "spare" else []
            x += 1
        x += 1
    return spare


def rescue_curves(
    probability: Callable[[list[float], Request, Request], float],
    cases: Sequence[tuple[Request, Request]],
) -> Axes:
    """For each (scheduled, other), the probability of a rescue when all users have the same p."""
    ax, grid, peaks = axes(), np.linspace(0, 1, 101), []
    for (scheduled, other), colour in zip(cases, colours([""] * len(cases)), strict=True):
        curve = np.array([probability([p] * max(scheduled), scheduled, other) for p in grid])
        best, top = grid[curve.argmax()], curve.max()
        ax.plot(grid, curve, color=colour, lw=2.5)
        ax.plot(best, top, "o", color=colour)
        label = f"{braces(other)} from {braces(scheduled)}"
        write(ax, best, top + 0.016, label, va="bottom", color=colour)
        peaks.append(f"{label} peaks at {top:.2f}, where p is {best:.2f}")
    ax.set(xlim=(0, 1), ylim=(0, 1.15 * ax.get_ylim()[1]))
    ax.set_title(f"by {name_of(probability)}", loc="left", size=type_size(), parse_math=False)
    alt = f"The probability of a rescue against p. {'; '.join(peaks)}."
    return describe(
        ax, alt, xlabel="p, the probability of each LLE", ylabel="probability of a rescue"
    )


def _box(ax: Axes, x: float, y: float, text: str, face: str, edge: str) -> None:
    ax.add_patch(Rectangle((x - BOX / 2, y - 0.45), BOX, 0.9, fc=face, ec=edge, lw=1.3))
    if text:
        write(ax, x, y, text)


def who_is_late(
    late_shares: Callable[[Floats, Floats, int], Floats], v: Sequence[float], deadline: int
) -> Axes:
    """How often each of two pairs is late, as the first one's importance grows."""
    ax, importance, told = axes(), np.linspace(1, 16, 61), []
    late = np.array([late_shares(np.array(v), np.array([w, 1]), deadline) for w in importance])
    for shares, name, colour in zip(late.T, ("strong", "weak"), (BLUE, RED), strict=True):
        ax.plot(importance, shares, "o-", markevery=[0, -1], color=colour, lw=2.5, clip_on=False)
        write(ax, 0.75, shares[0], f"{shares[0]:.1%}", ha="right", va="bottom", color=colour)
        words = f"{name} pair, {shares[-1]:.1%}"
        write(ax, 16.3, shares[-1], words, ha="left", va="bottom", color=colour)
        told.append(f"The {name} pair's share goes from {shares[0]:.1%} to {shares[-1]:.1%}.")
    ax.set(xlim=(-1, 20.5), ylim=(0, 1.15 * late.max()), xticks=[1, 4, 8, 12, 16])
    ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    ax.set_title(f"by {name_of(late_shares)}", loc="left", size=type_size(), parse_math=False)
    alt = f"The share of slots that are late, as the strong pair gains importance. {' '.join(told)}"
    xlabel = "importance of the strong pair (the weak pair has 1)"
    return describe(ax, alt, xlabel=xlabel, ylabel=f"slots with age above {deadline}")


def tails(first: Trace, second: Trace, longest: int = 70) -> Axes:
    """The share of ages above each deadline in two runs, and where the first one's falls lower."""
    ax, deadlines, names = axes(), np.arange(longest + 1), [first.name, second.name]
    late = [np.array([(run.age > d).mean() for d in deadlines]) for run in (first, second)]
    for shares, name, colour in zip(late, names, colours(names), strict=True):
        ax.semilogy(deadlines, shares, color=colour, lw=2.5)
        write(ax, longest + 1, shares[-1], name, ha="left", color=colour, parse_math=False)
    crossing = int(np.flatnonzero(late[0] >= late[1])[-1])
    ax.axvline(crossing, color=ink(), ls=":")
    for x, name, side in (crossing - 1, second.name, "right"), (crossing + 1, first.name, "left"):
        write(ax, x, 0.6, f"{name} is\nlate less often", ha=side, parse_math=False)
    ax.set(xlim=(0, 1.18 * longest), ylim=(None, 1.3))
    ax.yaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")
    alt = f"The tails of {first.name} and {second.name} cross at a deadline of {crossing} slots."
    return describe(ax, alt, xlabel="deadline, in slots", ylabel="ages above the deadline")
