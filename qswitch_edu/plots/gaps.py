"""Pictures of the gaps between services: how long they are, and how uneven.

If X is a request's gap, its average age is (E[X] + 1) / 2 + Var(X) / (2 E[X]). The first part is
for long gaps, and the second for uneven ones. Lesson 03 derives this.
"""

from collections.abc import Iterable, Mapping, Sequence
from math import ceil

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ..display.phrases import as_typed, counted, distinct
from ..model.values import check_type
from ..narration.side_by_side import as_traces, titles
from ..simulation import Estimate, Trace
from .canvas import AMBER, BLUE, axes, describe, legend, mix
from .labels import fitted, write
from .palette import colours

PARTS = {"long gaps": BLUE, "uneven gaps": AMBER}
ROOM_FOR_A_NUMBER = 0.1  # of the longest bar
MOST_BINS = 60

Results = Estimate | Iterable[Estimate] | Mapping[str, Estimate]


def age_parts(results: Results, ax: Axes | None = None) -> Axes:
    """Each policy's average age as a stacked bar: a part for long gaps, and one for uneven gaps.

    Parameters
    ----------
    results : an estimate made with `tails=True`, or a list of them. A dict gives each bar a name.
    ax : the axes to draw on. By default, those of a new figure.

    >>> labs = qs.scenarios.three_labs()
    >>> results = [qs.estimate(labs, x, 0.05, seed=1, tails=True) for x in (qs.ssr, qs.smw)]
    >>> ax = qs.plots.age_parts(results)
    """
    named = _by_name(results)
    parts = {name: parts_of(one) for name, one in named.items() if one.converged}
    ax = ax or axes(height=1.2 + 0.5 * len(named))
    longest = max(map(sum, parts.values()), default=1)
    told = []
    for y, name in enumerate(named):
        if name in parts:
            stacked_bar(ax, y, parts[name], longest)
            told.append(f"{name}: {' + '.join(_rounded(parts[name]))}")
        else:
            write(ax, 0, y, " not converged", ha="left")
            told.append(f"{name}: not converged")
    ax.set_yticks(range(len(named)), map(fitted, named), parse_math=False)
    ax.tick_params("y", length=0)
    ax.set(xlim=(0, 1.42 * longest), ylim=(len(named) - 0.5, -0.5))
    legend(ax, [Patch(color=colour) for colour in PARTS.values()], list(PARTS))
    alt = f"Average age, as a part for long gaps plus a part for uneven gaps. {'; '.join(told)}."
    return describe(ax, alt, xlabel="average age")


def parts_of(result: Estimate) -> tuple[float, float]:
    """The two parts of the average age. The age at which a request is served is its gap."""
    long = float(result.switch.average((result.tails.peak_age + 1) / 2))
    # Runs begin and end in mid-gap, so with perfectly even gaps the rest can be just below 0.
    return long, max(0.0, result.mean - long)


def stacked_bar(ax: Axes, y: float, parts: Sequence[float], longest: float) -> None:
    """The two parts end to end, with their total. If either is too thin, the sum follows them."""
    numbers = _rounded(parts)
    total = f"{sum(parts):.2f}"
    starts = 0, parts[0]
    ax.barh(y, parts, 0.7, left=starts, color=list(PARTS.values()))
    if min(parts) < ROOM_FOR_A_NUMBER * longest:
        write(ax, sum(parts), y, f" {' + '.join(numbers)} = {total}", ha="left", weight="bold")
        return
    for part, start, number in zip(parts, starts, numbers, strict=True):
        write(ax, start + part / 2, y, number, color="white", weight="bold")
    write(ax, sum(parts), y, f" {total}", ha="left", weight="bold")


def histogram(trace: Trace | Sequence[Trace], ax: Axes | None = None, of: str = "gaps") -> Axes:
    """How often each gap between services, or each age, comes up in a run. All requests count.

    A request's first gap is counted from the start of the run. An unfinished gap is left out.

    Parameters
    ----------
    trace : a run from `qs.record`, or a list of runs.
    ax : the axes to draw on. By default, those of a new figure.
    of : "gaps" or "ages".

    >>> trace = qs.record(qs.scenarios.three_labs(), qs.smw, slots=300, seed=1)
    >>> ax = qs.plots.histogram(trace, of="ages")
    """
    if not isinstance(of, str) or of not in ("gaps", "ages"):
        raise ValueError(f'of={as_typed(of)} is not known. Give "gaps" or "ages".')
    traces = as_traces(trace)
    samples = [x.age[x.served] if of == "gaps" else x.age.ravel() for x in traces]
    largest = max(sample.max(initial=1) for sample in samples)
    width = ceil(largest / MOST_BINS)
    edges = np.arange(0.5, largest + width, width)
    ax = ax or axes()
    outlines = []
    labels = []
    fills = colours(one.name for one in traces)
    for one, name, sample, colour in zip(traces, titles(traces), samples, fills, strict=True):
        shares = np.histogram(sample, edges)[0] / max(1, len(sample))
        ax.stairs(shares, edges, fill=True, color=colour, alpha=0.25)
        ax.stairs(shares, edges, color=colour, lw=2)
        outlines.append(Patch(fc=mix(colour, 0.25), ec=colour, lw=2))
        labels.append(name + _starved(one))
    legend(ax, outlines, labels)
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    ax.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    xlabel = "gap between services, in slots" if of == "gaps" else "age"
    xlabel += f" (a bar spans {width})" if width > 1 else ""
    alt = f"A histogram of the {of}, of which the largest is {largest}, for {'; '.join(labels)}."
    return describe(ax, alt, xlabel=xlabel, ylabel=f"share of the {of}", xlim=(0, edges[-1] + 0.5))


def _starved(trace: Trace) -> str:
    """A request that is never served has no gaps, so the bars alone would hide it."""
    count = int((~trace.served.any(axis=0)).sum())
    return f": {counted(count, 'request')} never served" if count else ""


def _by_name(results: Results) -> dict[str, Estimate]:
    if isinstance(results, Mapping):
        given = list(results.values())
    else:
        given = list(results) if isinstance(results, Iterable) else [results]
    if not given:
        raise ValueError("Give one or more estimates.")
    for one in given:
        if check_type(one, Estimate, "qs.estimate").tails is None:
            raise ValueError(
                f"The estimate of {one.name} did not measure the gaps. Make it again with "
                "tails=True, as in qs.estimate(switch, policy, tails=True)."
            )
    names = results if isinstance(results, Mapping) else (one.name for one in given)
    return dict(zip(distinct(map(str, names)), given, strict=True))


def _rounded(parts: Sequence[float]) -> list[str]:
    """The second number is rounded so that the two add up to the rounded total."""
    long = round(parts[0], 2)
    return [f"{long:.2f}", f"{round(sum(parts), 2) - long:.2f}"]
