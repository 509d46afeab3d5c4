"""Diagrams for lesson 12: one queue, Little's law, the capacity region, drift and delay."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch

from ...model import Switch
from ...plots.canvas import BLUE, GREEN, GREY, RED, axes, describe, ink, legend, mix
from ...plots.labels import label_arrivals, type_size, write
from ...plots.palette import POLICIES, colours
from ...simulation import Trace
from ...simulation.estimates import Estimate


def chain(a: float, s: float, shown: int = 5) -> Axes:
    """The steps of one stable queue, above the share of slots that it spends at each backlog."""
    if not 0 < a < s <= 1:
        raise ValueError(f"A stable queue needs 0 < a < s <= 1, but a = {a} and s = {s}.")
    up, down = a * (1 - s), s * (1 - a)
    shares = np.r_[1 - a / s, a / s * (1 - up / down) * (up / down) ** np.arange(shown - 1)]
    ax, top = axes(height=4), shares.max()
    bars = ax.bar(range(shown), shares, width=0.4, color=BLUE)
    ax.bar_label(bars, fmt="{:.3f}", size=type_size(scale=1.15), padding=2)
    y = 1.75 * top
    for n in range(shown):
        ax.plot(n, y, "o", ms=34, mfc=mix(BLUE, 0.2), mec=BLUE)
        write(ax, n, y, str(n), 1.5)
        for start, end, rate, colour in (n, n + 1, up if n else a, RED), (n + 1, n, down, GREEN):
            style: dict[str, Any] = {"shrinkA": 20, "shrinkB": 20, "mutation_scale": 18, "lw": 2}
            style |= {"arrowstyle": "-|>", "connectionstyle": "arc3,rad=-0.35", "color": colour}
            ax.add_patch(FancyArrowPatch((start, y), (end, y), **style))
            words = f"{'up' if end > start else 'down'} {rate:.2g}"
            write(ax, n + 0.5, y + 0.33 * top * (end - start), words, color=colour)
    write(ax, shown, y, "…", 1.5)
    ax.set(xticks=range(shown), yticks=[], xlim=(-0.4, shown + 0.2), ylim=(0, 2.25 * top))
    ax.spines["left"].set_visible(False)
    ax.set_ylabel("share of slots", y=0.25)
    alt = f"A backlog steps down with probability {down:.2g} and up with {up:.2g}, or {a:.2g} from "
    alt += f"0. Bars show that it is 0 in {shares[0]:.0%} of slots, and seldom large."
    return describe(ax, alt, xlabel="backlog, n")


def little(trace: Trace) -> Axes:
    """The first request's finished jobs: a row for each job, and a square for each slot waited."""
    ends = trace.served[:, 0].nonzero()[0] + 1
    if trace.arrived is None or not len(ends):
        raise ValueError("This figure needs a run with queues, in which a job is served.")
    starts = trace.arrived[:, 0].nonzero()[0][: len(ends)] + 1
    ax, slots, jobs = axes(height=3.7), np.arange(1, trace.slots + 1), len(ends)
    waiting = (starts[:, None] < slots) & (slots <= ends[:, None])
    rows, columns = waiting.nonzero()
    ax.bar(columns + 1, 0.8, 0.88, rows - 0.4, color=mix(BLUE, 0.45))
    (came,) = ax.plot(starts, range(jobs), ">", color=ink(), ms=10)
    (left,) = ax.plot(ends, range(jobs), "o", color=GREEN, ms=10)
    edge = trace.slots + 1.5
    write(ax, edge, -0.9, "delay", color=BLUE)
    for job, delay in enumerate(waiting.sum(axis=1)):
        write(ax, edge, job, str(delay), color=BLUE)
    for slot, backlog in zip(slots, waiting.sum(axis=0), strict=True):
        write(ax, slot, jobs, str(backlog), color=BLUE)
    write(ax, edge, jobs, f"total {waiting.sum()}", weight="bold", color=BLUE)
    ax.set_yticks(range(jobs + 1), [*(f"job {job + 1}" for job in range(jobs)), "backlog"])
    ax.set(xticks=slots, xlim=(0.4, edge + 1.2), ylim=(jobs + 0.6, -1.4), xlabel="slot")
    legend(ax, [came, left], ["arrives", "is served"])
    alt = f"{jobs} jobs wait for {waiting.sum()} slots in all. Adding their delays, or adding the "
    return describe(ax, alt + f"backlogs of the {trace.slots} slots, gives that same total.")


def region(switch: Switch) -> Axes:
    """The arrivals that two requests can carry when one fits at a time, and the switch's own."""
    _check_two(switch)
    a, s, ax = np.asarray(switch.arrivals), switch.success, axes(height=4)
    load = (a / s).sum()
    ax.fill([0, s[0], 0], [0, 0, s[1]], fc=mix(GREEN, 0.18), ec=GREEN, lw=2)
    for x, y, words in (
        (s[0], 0, f"always {switch.label(0)}"),
        (0, s[1], f"always {switch.label(1)}"),
        (*s / 2, "half the slots each"),
    ):
        ax.plot(x, y, "o", color=GREEN, ms=9, clip_on=False)
        write(ax, x + 0.02 * s[0], y + 0.06 * s[1], words, ha="left", color=GREEN)
    ax.plot(*a, "*", color=ink(), ms=16)
    write(ax, a[0] - 0.03 * s[0], a[1], f"our arrivals: load {load:.2g}", ha="right")
    write(ax, 0.2 * s[0], 0.45 * s[1], "some policy\nkeeps up", 1.3, color=GREEN)
    write(ax, 0.85 * s[0], 0.85 * s[1], "no policy keeps up", 1.3, color=RED)
    label_arrivals(ax, switch)
    alt = f"The capacity region is a triangle with corners at {s[0]:.2g} and {s[1]:.2g} on the "
    alt += f"axes. The switch's arrivals have load {load:.2g}."
    return describe(ax, alt, xlim=(0, 1.25 * s[0]), ylim=(0, 1.2 * s[1]))


def growth(*traces: Trace) -> Axes:
    """The total backlog along each run, labelled at its end."""
    ax, ends = axes(height=3.3), []
    for trace, colour in zip(traces, colours(trace.name for trace in traces), strict=True):
        if trace.backlog is None:
            raise ValueError("This figure needs runs with queues. Give the switch arrivals.")
        total = trace.backlog.sum(axis=1)
        ax.plot(np.arange(1, trace.slots + 1), total, color=colour, lw=2)
        ends.append(f"{trace.name}: {total[-1]} jobs")
        words = "  " + ends[-1].replace(", ", ",\n  ")
        write(ax, trace.slots, total[-1], words, ha="left", va="bottom", c=colour, parse_math=False)
    alt = f"The total backlog in each slot. At the end, {'; '.join(ends)}."
    return describe(ax, alt, xlabel="slot", ylabel="jobs waiting")


def drifts(switch: Switch, drift: Callable[..., float], reach: int = 14) -> Axes:
    """Where the score rises and falls, for each of two schedules and for max-weight's choice."""
    _check_two(switch)
    a, s, row = switch.arrivals, switch.success, axes(panels=3, height=3.6)
    points = np.indices((reach + 1, reach + 1)).reshape(2, -1).T
    fixed = np.array([[drift(backlog, a, s, [r]) for backlog in points] for r in (0, 1)])
    chosen = fixed[(s * points).argmax(axis=1), np.arange(len(points))]
    titles = [f"schedule {switch.label(0)}", f"schedule {switch.label(1)}", "max-weight's choice"]
    for ax, values, title in zip(row, [*fixed, chosen], titles, strict=True):
        (rises,) = ax.plot(*points[values > 0].T, "^", color=RED, ms=6)
        (falls,) = ax.plot(*points[values <= 0].T, "v", color=mix(BLUE, 0.45), ms=5)
        ax.set_title(title, size=type_size(scale=1.2), parse_math=False)
        ax.set_xlabel(f"backlog of {switch.label(0)}", parse_math=False)
        ax.set(xticks=range(0, reach + 1, 5), yticks=range(0, reach + 1, 5))
    row[0].set_ylabel(f"backlog of {switch.label(1)}", parse_math=False)
    words, size = ["V rises, on average", "V falls, on average"], type_size(scale=1.15)
    place: dict[str, Any] = {"loc": "outside upper left", "ncols": 2, "markerscale": 1.6}
    row[0].figure.legend([rises, falls], words, frameon=False, fontsize=size, **place)
    counts = [int((values > 0).sum()) for values in (*fixed, chosen)]
    alt = f"Of {len(points)} pairs of backlogs, the drift is positive at {counts[0]} and "
    alt += f"{counts[1]} for the two fixed schedules, and at {counts[2]} for max-weight."
    return describe(row[0], alt)


def delays(loads: Sequence[float], results: Sequence[Estimate]) -> Axes:
    """The average delay against the load, with its intervals."""
    ax, colour = axes(), POLICIES["Max-weight"]
    delay, halfwidth = np.transpose([(one.delay, one.delay_halfwidth) for one in results])
    top = 1.15 * delay.max()
    ax.errorbar(loads, delay, halfwidth, fmt="-o", color=colour, lw=2, capsize=4)
    for load, value in zip(loads, delay, strict=True):
        write(ax, load - 0.015, value + 0.05 * top, f"{value:.1f}", ha="right", color=colour)
    ax.axvspan(1, 1.2, color=mix(RED, 0.12))
    ax.axvline(1, color=GREY, ls="--")
    write(ax, 1.1, top / 2, "no policy\nkeeps up", color=RED)
    alt = f"The delay goes from {delay[0]:.1f} slots at load {loads[0]} to {delay[-1]:.1f} at load "
    ax.set(xlim=(0, 1.2), ylim=(0, top))
    return describe(ax, f"{alt}{loads[-1]}.", xlabel="load", ylabel="average delay (slots)")


def _check_two(switch: Switch) -> None:
    if switch.arrivals is None or len(switch.requests) != 2 or switch.size.sum() <= switch.memory:
        raise ValueError("This figure needs two requests with queues, of which one fits at a time.")
