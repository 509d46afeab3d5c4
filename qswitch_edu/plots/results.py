"""Pictures of estimates. Bars are 95% intervals; a hollow marker did not converge."""

from collections.abc import Callable, Iterable, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from ..comparison import Comparison, Scoreboard, bound_for
from ..display.phrases import counted, distinct, in_words
from ..model import Floats, Switch
from ..model.values import as_list, check_type, finite_number, flag
from ..simulation import Estimate, Sweep, Trace
from .canvas import GREY, MARKERS, RED, axes, describe, ink, legend, mix, paper, right_axis
from .labels import fitted, label_requests, type_size, write
from .palette import colours


def ages_by_request(
    result: Estimate | Trace | Sequence[Estimate | Trace], ax: Axes | None = None
) -> Axes:
    """Each request's average age, under one policy or several. A trace gives its own averages.

    Parameters
    ----------
    result : an estimate or a trace, or a list of them for the same requests.
    ax : the axes to draw on. By default, those of a new figure.

    >>> trace = qs.record(qs.scenarios.three_users(), qs.smw, slots=30, seed=1)
    >>> ax = qs.plots.ages_by_request(trace)
    """
    given = result if isinstance(result, Iterable) else [result]
    results = [r if isinstance(r, Trace) else check_type(r, Estimate, "qs.estimate") for r in given]
    if not results or any(r.switch.requests != results[0].switch.requests for r in results):
        raise ValueError("Give one or more estimates, all for the same requests.")
    ax = ax or axes(height=4)
    switch = results[0].switch
    width = 0.8 / len(results)
    names = distinct(r.name for r in results)
    x = np.arange(len(switch.requests))
    bars = []
    labels = []
    ranges = []
    for i, (one, name, colour) in enumerate(zip(results, names, colours(names), strict=True)):
        # Every other policy is pale, so that neighbours differ in grey print too.
        style: dict[str, Any] = {"fc": mix(colour, 0.3 if i % 2 else 1), "ec": colour}
        ages = one.age.mean(axis=0) if isinstance(one, Trace) else one.per_request
        if isinstance(one, Estimate) and one.converged:
            style["yerr"] = _error_bars(one.per_request_halfwidth)
            style["error_kw"] = {"lw": 1, "ecolor": ink()}
        elif isinstance(one, Estimate):
            name += "\n(not converged)"
            style = {"facecolor": paper(), "edgecolor": colour, "hatch": "////"}
        bars.append(ax.bar(x - 0.4 + (i + 0.5) * width, ages, width, **style))
        labels.append(name)
        ranges.append(f"{one.name} from {ages.min():.1f} to {ages.max():.1f}")
    legend(ax, bars, labels)
    label_requests(ax, switch)
    return describe(ax, f"Average age by request: {'; '.join(ranges)}.", ylabel="average age")


def sweep(
    result: Sweep,
    ax: Axes | None = None,
    bound: bool = False,
    *,
    x: Iterable[float] | None = None,
    xlabel: str | None = None,
) -> Axes:
    """Average age against what the sweep varies, or against values of your own.

    Parameters
    ----------
    result : a sweep, from `qs.sweep`.
    ax : the axes to draw on. By default, those of a new figure.
    bound : whether to add the lower bound, as a dashed line.
    x : a number for each switch. If there is only one switch, give a number for each policy, such
        as its parameter, and they make one curve. By default, the first parameter in
        `result.varying` that tells the switches apart.
    xlabel : the label of the x axis. By default, that parameter's name, or "x".

    >>> km = [1, 2, 4]
    >>> switches = [qs.Switch(qs.physics.link_probability([d, d]), 0.9, memory=2) for d in km]
    >>> result = qs.sweep(switches, [qs.smw], 0.1, seed=1)
    >>> qs.plots.sweep(result).get_xlabel()
    'p'
    >>> ax = qs.plots.sweep(result, x=km, xlabel="fibre, in km")
    """
    check_type(result, Sweep, "qs.sweep")
    if x is None:
        name, values = _what_varies(result)
    else:
        name = "x"
        values = _checked_x(result, x)
    xlabel = name if xlabel is None else xlabel
    return _sweep_plot(result, ax, bound, values, xlabel, f"against {xlabel}")


def memory_sweep(result: Sweep, ax: Axes | None = None, bound: bool = False) -> Axes:
    """The paper's Fig. 2: average age against memory.

    Parameters
    ----------
    result : a sweep whose switches each have a different memory.
    ax : the axes to draw on. By default, those of a new figure.
    bound : whether to add the lower bound, as a dashed line.

    >>> switches = [qs.scenarios.three_users(memory) for memory in (3, 4, 5)]
    >>> ax = qs.plots.memory_sweep(qs.sweep(switches, [qs.smw], 0.1, seed=1))
    """
    x = _one_each(result, "memory", lambda switch: switch.memory)
    return _sweep_plot(result, ax, bound, x, "registers, M", "against memory")


def request_sweep(result: Sweep, ax: Axes | None = None, bound: bool = False) -> Axes:
    """The paper's Fig. 3: average age against the largest size, with the requests on the right.

    Parameters
    ----------
    result : a sweep whose switches each have a different largest request size.
    ax : the axes to draw on. By default, those of a new figure.
    bound : whether to add the lower bound, as a dashed line.

    >>> switches = [qs.scenarios.seven_users(largest) for largest in (2, 3)]
    >>> ax = qs.plots.request_sweep(qs.sweep(switches, [qs.smw], 0.1, seed=1))
    """
    x = _one_each(result, "largest request size", lambda switch: switch.sizes[-1])
    ax = _sweep_plot(result, ax, bound, x, "largest request size", "as larger requests are added")
    right = right_axis(ax, "requests (dotted)")
    right.plot(x, [len(switch.requests) for switch in result.switches], ":", color=GREY, lw=2)
    right.set_ylim(0, None)
    return ax


def comparison(result: Comparison, ax: Axes | None = None) -> Axes:
    """Every policy's age on one switch, against the bound.

    Parameters
    ----------
    result : a comparison, from `qs.compare`.
    ax : the axes to draw on. By default, those of a new figure.

    >>> ax = qs.plots.comparison(qs.compare(qs.scenarios.three_users(), precision=0.1, seed=1))
    """
    check_type(result, Comparison, "qs.compare")
    ax = ax or axes()
    names = list(result.estimates)
    results = list(result.estimates.values())
    # An unstable queue's backlog only shows how long the runs were, so it does not set the scale.
    to_scale = [one for one in results if one.converged or one.backlog is None] or results
    longest = max(one.score[0] for one in to_scale)
    for y, (one, colour) in enumerate(zip(results, colours(names), strict=True)):
        value = one.score[0]
        error = one.score[1] if np.isfinite(one.score[1]) else None
        value = min(value, 1.1 * longest)
        ax.barh(
            y,
            value,
            xerr=error,
            fc=colour if one.converged else paper(),
            ec=colour,
            ecolor=ink(),
        )
        text = one.score_interval if one.converged else "not converged"
        place: dict[str, Any] = {"xytext": (6, 0), "textcoords": "offset points", "va": "center"}
        ax.annotate(text, (value + (error or 0), y), size=type_size(), **place)
    ax.set_yticks(range(len(names)), map(fitted, names), parse_math=False)
    ax.invert_yaxis()
    side = ax.secondary_yaxis("right")  # the figure makes room for tick labels
    worst = [fitted(f"worst: {one.worst}", lines=2) for one in results]
    side.set_ticks(range(len(names)), worst, parse_math=False, size=type_size())
    side.tick_params(length=0)
    side.spines["right"].set_visible(False)
    if result.bound:
        ax.axvline(result.bound, color=ink(), ls="--")
        ax.set_title(f"Dashed: the lower bound, {result.bound:.2f}")
    alt = ", ".join(f"{name} {one.score_interval}" for name, one in result.estimates.items())
    what = results[0].score_name
    widest = (1.45 if to_scale == results else 1.75) * longest
    return describe(ax, f"{what.capitalize()}: {alt}.", xlabel=what, xlim=(0, widest))


def scoreboard(result: Scoreboard, ax: Axes | None = None) -> Axes:
    """Each policy's ratio to the bound on each switch. Lower is better, and 1 cannot be beaten.

    Parameters
    ----------
    result : a scoreboard, from `qs.scoreboard`.
    ax : the axes to draw on. By default, those of a new figure.

    >>> ax = qs.plots.scoreboard(qs.scoreboard(switches={"a": qs.scenarios.three_users()}))
    """
    parts = list(check_type(result, Scoreboard, "qs.scoreboard").comparisons.values())
    bounds = np.array([part.bound or np.nan for part in parts])
    for part in parts:
        if not part.bound:
            raise ValueError(f"{part.no_bound}. So use plots.comparison instead.")
    names = list(parts[0].estimates)
    ax = ax or axes(height=0.8 + 0.4 * len(names))
    for x, (part, bound) in enumerate(zip(parts, bounds, strict=True)):
        for y, one in enumerate(part.estimates.values()):
            ratio = one.score[0] / bound
            shade = mix(RED, 0.75 * np.clip(np.log(ratio) / np.log(3), 0, 1))
            ax.barh(y, 0.96, 0.92, x - 0.48, color=shade)
            write(ax, x, y, f"{ratio:.2f}" if one.converged else "not converged")
    ax.set_xticks(range(len(parts)), map(fitted, result.comparisons), parse_math=False)
    ax.set_yticks(range(len(names)), map(fitted, names), parse_math=False)
    ax.set(xlim=(-0.5, len(parts) - 0.5), ylim=(len(names) - 0.5, -0.5))
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    ax.spines[:].set_visible(False)
    alt = f"Age divided by the lower bound, for {', '.join(names)}, on {len(parts)} switches."
    return describe(ax, alt, xlabel="average age / lower bound (1 cannot be beaten)")


def _error_bars(halfwidth: ArrayLike) -> Floats:
    """An infinite half-width gets no bar."""
    return np.where(np.isinf(halfwidth), np.nan, halfwidth)


def _curve(ax: Axes, x: ArrayLike, results: Sequence[Estimate], colour: str, marker: str) -> Line2D:
    y, halfwidth = np.transpose([one.score for one in results])
    sure = np.array([one.converged for one in results])
    style: dict[str, Any] = {"color": colour, "marker": marker}
    bars = ax.errorbar(
        x, y, _error_bars(halfwidth), capsize=2, markevery=sure.tolist(), ms=4, **style
    )
    if not sure.all():  # with no fill, so that every curve shows through
        ax.plot(np.array(x)[~sure], y[~sure], ls="", ms=6, mfc="none", **style)
    return bars[0]


def _what_varies(result: Sweep) -> tuple[str, list[float]]:
    """The first parameter that tells the switches apart, and its values. Or else their numbers."""
    count = len(result.switches)
    for name, values in result.varying.items():
        # An infinite coherence has no place on an axis.
        if len(set(values)) == count and np.isfinite(values).all():
            return "registers, M" if name == "M" else name, values
    return "switch", [*range(1, count + 1)]


def _checked_x(result: Sweep, x: Iterable[float]) -> list[float]:
    values = [finite_number("An entry of x", value) for value in as_list("x", x, "[10, 20, 40]")]
    switches, policies = result.mean.shape
    if len(values) != (switches if switches > 1 else policies):
        wanted = f"{switches} switches" if switches > 1 else f"policies, which number {policies}"
        raise ValueError(
            f"x has {counted(len(values), 'value')}. Give one for each of the sweep's {wanted}."
        )
    return values


def _one_each(result: Sweep, what: str, value: Callable[[Switch], int]) -> list[float]:
    switches = check_type(result, Sweep, "qs.sweep").switches
    if len(set(map(value, switches))) < len(set(switches)):
        raise ValueError(
            f"This plot needs a different {what} for each switch, but the sweep varies "
            f"{in_words([*result.varying])}. Use qs.plots.sweep."
        )
    return [*map(value, switches)]


def _sweep_plot(
    result: Sweep, ax: Axes | None, bound: bool, x: list[float], xlabel: str, in_alt: str
) -> Axes:
    """A curve for each policy. If `x` runs over the policies of one switch, they make one curve."""
    everything = [one for row in result.estimates for one in row]
    curves: dict[str, Sequence[Estimate]] = {result.score_name: everything}
    if len(x) == len(result.switches):
        curves = dict(zip(result.names, zip(*result.estimates, strict=True), strict=True))
    bounds = _bounds(next(iter(curves.values()))) if flag("bound", bound) else []
    ax = ax or axes(height=4)
    labels = list(curves)
    styles = zip(curves.values(), colours(labels), cycle(MARKERS), strict=False)
    handles = [_curve(ax, x, curve, colour, marker) for curve, colour, marker in styles]
    if not np.isnan(bounds).all():
        mark = "_" if np.isnan(bounds).any() else None  # a lone point makes no line
        handles += ax.plot(x, bounds, "--", marker=mark, color=ink(), lw=1.2, zorder=4)
        labels.append("lower bound")
    if not result.converged.all():
        handles.append(Line2D([], [], ls="", marker="o", ms=7, color=ink(), mfc="none"))
        labels.append("not converged")
    legend(ax, handles, labels)
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=all(float(at).is_integer() for at in x)))
    ax.grid(color=mix(ink(), 0.07))
    ends = "; ".join(
        f"{name} goes from {curve[0].score[0]:.1f} to {curve[-1].score[0]:.1f}"
        for name, curve in curves.items()
    )
    alt = f"{result.score_name.capitalize()} {in_alt}. {ends}."
    return describe(ax, alt, xlabel=xlabel, ylabel=result.score_name, ylim=(0, None))


def _bounds(curve: Sequence[Estimate]) -> list[float]:
    """The lower bound at each point, or NaN where there is none."""
    if rules := curve[0].rules:
        raise ValueError(f"The bound does not apply with {rules}. Leave out bound=True.")
    return [bound_for(one)[0] or np.nan for one in curve]
