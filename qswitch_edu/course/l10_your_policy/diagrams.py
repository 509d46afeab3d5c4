"""Diagrams for lesson 10: modules, spare links reused, and what an average age hides."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from ...display.phrases import braces
from ...model import Floats, Request, Switch
from ...plots.canvas import BLUE, RED, axes, describe, ink
from ...plots.labels import type_size, write
from ...plots.palette import colours
from ...scheduling.protocol import Policy, name_of
from ...simulation import Trace, record
from ...widgets.stills import memory_moment
from ...widgets.stills.registers import HEIGHT, draw_request
from ...widgets.stills.scene import draw_scene
from ...widgets.stills.sheet import ALLOCATE, Box, Sheet


def registers(switch: Switch, policies: Sequence[Policy]) -> Axes:
    """For each policy, the registers in the emptiest slot of a short run."""
    sheet = Sheet(760, 78 * len(policies), diagram=True)
    told = []
    for row, policy in enumerate(policies):
        trace = record(switch, policy, slots=50, seed=1)
        top = 4 + 78 * row
        used = trace.scheduled @ switch.size
        moment = memory_moment(trace, int(used.argmin()) + 1, ALLOCATE)
        draw_scene(sheet, moment, Box(76, top, 632, 69 if moment.frame["borders"] else 56))
        idle = switch.memory - used.min()
        colour = sheet.strong(moment.lane["colour"])
        sheet.text(4, top + 21, trace.name, 13, True, ha="left", color=colour)
        sheet.text(756, top + 21, f"{idle} idle", 13, True, ha="right")
        told.append(f"{trace.name} leaves {idle} idle")
    return describe(sheet.ax, f"{switch.memory} registers in one slot. {'; '.join(told)}.")


def reuse(
    scheduled: Sequence[Request], failed: Sequence[int], waiting: Mapping[Request, int]
) -> Axes:
    """One slot, in which the `failed` users' links fail, and the spare ones are offered on."""
    sheet = Sheet(640, 236, diagram=True)
    rescued = []
    spare = _draw_attempts(sheet, scheduled, failed)
    pitch = 470 / len(waiting)
    for place, request in enumerate(sorted(waiting, key=lambda r: -waiting[r])):
        box = Box(190 + place * pitch, 140, min(44 * len(request), pitch - 10), HEIGHT)
        lacking = [user for user in request if user not in dict(spare)]
        states = ["waiting" if lacking else "holding"] * len(request)
        for user, register in zip(request, draw_request(sheet, box, request, states), strict=True):
            if not lacking:
                _, source = spare.pop([one for one, _ in spare].index(user))
                arrow = {"arrowstyle": "-|>", "color": sheet.state("holding"), "lw": 1.6}
                sheet.ax.annotate("", (register.middle[0], box.top), (source, 78), arrowprops=arrow)
        fate = (
            f"no spare link\nof user {lacking[0]}" if lacking else "takes them, and\ntries its swap"
        )
        colour = sheet.state("failed" if lacking else "served")
        sheet.text(box.middle[0], 182, f"{braces(request)}, age {waiting[request]}")
        sheet.text(box.middle[0], 196, fate, va="top", color=colour)
        rescued += [] if lacking else [braces(request)]
    for y, words in (
        (42, "Scheduled requests\ntry their links"),
        (154, "Spare links are\noffered, oldest first"),
    ):
        sheet.text(6, y, words, bold=True, ha="left", va="center")
    alt = "Scheduled requests each lose a link, and their other links are offered to waiting ones"
    return describe(sheet.ax, f"{alt}, oldest first. Rescued: {', '.join(rescued) or 'none'}.")


def _draw_attempts(
    sheet: Sheet, scheduled: Sequence[Request], failed: Sequence[int]
) -> list[tuple[int, float]]:
    """Draw the scheduled requests' registers. Return each spare link's user, and where it is."""
    spare = []
    left = 220.0
    for request in scheduled:
        box = Box(left, 28, 48 * len(request), HEIGHT)
        sheet.text(box.middle[0], 14, braces(request))
        states = ["failed" if user in failed else "holding" for user in request]
        places = draw_request(sheet, box, request, states)
        for user, state, place in zip(request, states, places, strict=True):
            word = "failed" if state == "failed" else "spare" if "failed" in states else "used"
            sheet.text(place.middle[0], 68, word, color=sheet.state(state))
            spare += [(user, place.middle[0])] if word == "spare" else []
        left = box.right + 40
    return spare


def rescue_curves(
    probability: Callable[[list[float], Request, Request], float],
    cases: Sequence[tuple[Request, Request]],
) -> Axes:
    """For each (scheduled, other), the probability of a rescue when all users have the same p."""
    ax = axes()
    grid = np.linspace(0, 1, 101)
    peaks = []
    for (scheduled, other), colour in zip(cases, colours([""] * len(cases)), strict=True):
        curve = np.array([probability([p] * max(scheduled), scheduled, other) for p in grid])
        best = grid[curve.argmax()]
        top = curve.max()
        ax.plot(grid, curve, color=colour, lw=2.5)
        ax.plot(best, top, "o", color=colour)
        label = f"{braces(other)} from {braces(scheduled)}"
        write(ax, best, top + 0.016, label, va="bottom", color=colour)
        peaks.append(f"{label} peaks at {top:.2f}, where p is {best:.2f}")
    ax.set(xlim=(0, 1), ylim=(0, 1.15 * ax.get_ylim()[1]))
    ax.set_title(f"by {name_of(probability)}", loc="left", size=type_size(), parse_math=False)
    alt = f"The probability of a rescue against p. {'; '.join(peaks)}."
    return describe(
        ax, alt, xlabel="p, the probability of each link", ylabel="probability of a rescue"
    )


def who_is_late(
    late_shares: Callable[[Floats, Floats, int], Floats], v: Sequence[float], deadline: int
) -> Axes:
    """How often each of two pairs is late, as the first one's importance grows."""
    ax = axes()
    importance = np.linspace(1, 16, 61)
    told = []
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
    ax = axes()
    deadlines = np.arange(longest + 1)
    names = [first.name, second.name]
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
