"""Traces as plain data. The browser and the still pictures only draw what they are given."""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ..display.phrases import span
from ..model import Switch, next_age
from ..narration.scenes import IDLE_DRAWN, Scene, registers_drawn, scenes
from ..narration.sentences import short_label, tries
from ..narration.side_by_side import titles
from ..narration.working import Working, for_each_request, working
from ..plots.palette import colours
from ..scheduling.reasons import Lottery
from ..simulation import Trace
from ..simulation.measures import measure
from .changed_runs import lane_changes, told_changes
from .layouts import Look
from .long_run import LongRun, leaders, long_run
from .outcomes import FATE_NAMES, in_brief, outcomes
from .wording import wording

Data = dict[str, Any]

MAX_TALLIES = 16  # with more users than this, there is no room to draw a tally for each
MAX_OPTIONS = 12  # of a lottery; the least likely are merged
# Many idle registers would squeeze those in use, so they are counted and not drawn.
ALWAYS_DRAWN = 8  # a memory this small is drawn whole
COUNT_WIDTH = 2  # registers; the count takes this much room, so it stands only for more


class OnScreen(NamedTuple):
    """All that a draft needs: the slot that is explained, and the slots that the charts show."""

    slot: int
    first: int
    last: int


def switch_data(switch: Switch, look: Look, lanes: Sequence[Data]) -> Data:
    """What these lanes share."""
    return look._asdict() | wording(look, lanes) | {
        "names": switch.names,
        "requests": switch.requests,
        "labels": [short_label(switch, r) for r in range(len(switch.requests))],
        "classes": [[k, group.tolist()] for k, group in switch.classes.items()],
    }  # fmt: skip


def run_data(traces: Sequence[Trace], look: Look) -> Data:
    """Everything that a stepper shows, with a lane for each trace."""
    data = lanes_data(traces, look)
    if "long run" in look.parts:
        figures = long_run_data([long_run(trace) for trace in traces])
        data["lanes"] = [one | more for one, more in zip(data["lanes"], figures, strict=True)]
        if not any(one["long_run"] for one in figures):  # so no room is kept for it
            data["parts"] = [part for part in data["parts"] if part != "long run"]
    return data | told_changes(traces, titles(traces))


def long_run_data(found: Sequence[LongRun]) -> list[Data]:
    """For each lane."""
    lowest = leaders([x.value for x in found], [x.margin for x in found])
    return [{"long_run": x.words, "best": best} for x, best in zip(found, lowest, strict=True)]


def lanes_data(traces: Sequence[Trace], look: Look, only: OnScreen | None = None) -> Data:
    """With no long-run figures. It is far quicker to give `only` what is on screen."""
    tints = colours(trace.name for trace in traces)
    lanes = [
        lane(trace, name, look.colour(colour), look, only)
        for trace, name, colour in zip(traces, titles(traces), tints, strict=True)
    ]
    workings = [x for lane in lanes if (x := lane["frames"][0].get("working"))]
    if not workings:
        look = look.without("why")
    elif len(lanes) == 1 and workings[0]["blind"] and {"die", "ages"} <= set(look.parts):
        look = look._replace(parts=(*look.without("weights").parts, "why"))  # its die is among them
    if look.rows:
        _shorten_racks(lanes, max(int((x.scheduled @ x.switch.size).max()) for x in traces))
    shared = switch_data(traces[0].switch, look, lanes)
    return shared | {"slots": traces[0].slots, "lanes": lanes}


def choices_in(data: Data) -> list[Data]:
    """A stepper's data is one `run_data`, or has several as its `choices`, each with a `label`."""
    return data.get("choices", [data])


def first_followed(lanes: Sequence[Data], slot: int) -> int:
    """One that was changed. Or else one that is scheduled in this slot, and served if any is."""
    changed = [x["request"] for lane in lanes for x in lane.get("changed", ())]
    if named := [request for request in changed if request is not None]:
        return named[-1]
    frames = [lane["frames"][slot - 1] for lane in lanes]
    notable = (frame["served"] + [x[1] for x in frame["registers"]] for frame in frames)
    return next((requests[0] for requests in notable if requests), 0)


def empty_lane(switch: Switch, name: str, colour: str, slots: int = 0) -> Data:
    """A lane before its first slot.

    `ages`, `mean` (over the requests) and `tallies` ([made, tried] for each user) have a row for
    the start and one after each slot. `frames` and `average` (so far) have a row for each slot.
    With queues, `ages` and the averages are of backlogs.
    """
    users = len(switch.p)
    start = int(switch.arrivals is None)
    return _beyond_the_paper(switch, slots) | {
        "name": name,
        "measure": measure(switch).field,
        "average_name": measure(switch).name,
        "colour": colour,
        "p": switch.p.tolist(),
        "memory": switch.memory,
        "registers_drawn": _rack_length(switch, []),
        "frames": [],
        "ages": [[start] * len(switch.requests)],
        "mean": [start],
        "average": [],
        "tallies": [[[0, 0]] * users] if users <= MAX_TALLIES else None,
    }


def _beyond_the_paper(switch: Switch, slots: int) -> Data:
    """Only what applies: a qubit's shade by the slots waited, and who has a star."""
    data: Data = {}
    if switch.lifetime > 1:
        waited = np.arange(min(switch.lifetime, slots + 1))
        data["shades"] = (0.1 + 0.6 * np.exp(-waited / switch.coherence)).round(2).tolist()
    if (starred := switch.importance > switch.importance.min()).any():
        data["stars"] = starred.nonzero()[0].tolist()
        data["star_key"] = f"★ importance {span(switch.importance[starred].tolist())}"
    return data


def lane(trace: Trace, name: str, colour: str, look: Look, only: OnScreen | None = None) -> Data:
    data = empty_lane(trace.switch, name, colour, trace.slots)
    drawn: Collection[int] = range(trace.slots)
    explained = drawn
    if only:  # the first frame tells the picture what to leave room for
        explained = {0, only.slot - 1}
        drawn = {*explained, *range(only.first - 1, min(only.last, trace.slots))}
    shown = list(islice(scenes(trace, explained), max(drawn) + 1))
    frames: list[Any] = [
        _frame(shown[t], outcome) if t in drawn else None
        for t, outcome in enumerate(outcomes(trace))
    ]
    for t in explained:
        frames[t] |= _explanation(shown[t], look)
    ages = trace.measure.history(trace)
    if "tallies" not in look.parts:
        data["tallies"] = None
    elif data["tallies"]:
        tried = tries(trace, slice(None)).sum(axis=1)
        data["tallies"] += np.dstack([trace.linked.sum(axis=1), tried]).cumsum(axis=0).tolist()
    if look.ahead:
        data |= lane_changes(trace)
    return data | {
        "registers_drawn": _rack_length(trace.switch, shown),
        "lends": bool(trace.rules.swap or trace.reuse),
        "frames": frames,
        "ages": ages.tolist(),
        "mean": trace.measure.average(ages).round(trace.measure.decimals).tolist(),
        "average": [f"{average:,.2f}" for average in trace.measure.so_far(trace).tolist()],
    }


def _frame(scene: Scene, outcomes: dict[int, str]) -> Data:
    """What happened in one slot. static/data.d.ts describes each field."""
    trace = scene.trace
    t = scene.t
    served = [r for r, outcome in outcomes.items() if outcome in ("served", "borrowed")]
    rows = [[x.position, x.request, x.user, FATE_NAMES[x.fate], x.lent_to] for x in scene.registers]
    frame: Data = {"registers": rows, "served": served, "outcomes": outcomes}
    if trace.switch.lifetime > 1:
        for row, register in zip(rows, scene.registers, strict=True):
            row += [register.waited] if register.waited else []
    if trace.arrived is not None:
        frame["arrived"] = trace.arrived[t].nonzero()[0].tolist()
    if trace.switch.coherence < np.inf:
        frame["fidelity"] = {r: f"{trace.fidelity[t, r]:.3f}" for r in served}
    if trace.rules.links:
        frame["p"] = trace.p[t].round(4).tolist()
    frame["borders"] = [[border.label, border.memory] for border in scene.reason.borders]
    return frame


def _explanation(scene: Scene, look: Look) -> Data:
    """The slot in words, and why the policy chose as it did."""
    trace = scene.trace
    t = scene.t
    reason = scene.reason
    lotteries = [_lottery(x, look) for x in reason.lotteries if "die" in look.parts]
    data: Data = {
        "words": scene.words if "phases" in look.parts else in_brief(trace, t, scene, look),
        "lotteries": [x for x in lotteries if len(x["options"]) > 1],
    }
    explained = reason.rule or reason.weights is not None or reason.odds is not None
    if look.rows and explained and {"why", "weights", "die"} & set(look.parts):
        data["working"] = working_data(working(trace, t, reason), overruled=trace.is_overruled(t))
    if not look.rows and reason.weights is not None and "weights" in look.parts:
        weights = for_each_request(trace, "weight", reason.weights)
        data["weights"] = [float(f"{weight:.4g}") for weight in weights.tolist()]
    if trace.backlog is None and any(change.slot == t + 2 for change in trace.changes):
        data["ages_after"] = next_age(trace.age[t], trace.served[t]).tolist()
    return data


def _lottery(lottery: Lottery, look: Look) -> Data:
    """`titles` go from long to short. Each option is [label, probability, whether it was drawn]."""
    odds = {option: chance for option, chance in lottery.odds.items() if chance > 0}
    kept = {lottery.drawn, *sorted(odds, key=odds.__getitem__)[-MAX_OPTIONS:]}
    options: list[list[Any]] = [
        [x, round(odds[x], 4), x == lottery.drawn] for x in odds if x in kept
    ]
    if rest := sum(odds[x] for x in odds if x not in kept):
        options.append(["others", round(rest, 4), False])
    in_full = "phases" in look.parts and "why" not in look.parts
    if in_full or not lottery.title.startswith("size"):
        names = [lottery.title, lottery.title.split()[-1]] if lottery.title.strip() else []
        longest = [f"Draw of the {lottery.title}"] if in_full else []
        return {"titles": [*longest, *names], "options": options}
    # In plain words, with no symbol for the odds.
    named = [[f"size{'s' * ('+' in x)} {x}", *more] for x, *more in options]
    return {"titles": ["die"], "options": named}


def working_data(table: Working, asking: bool = False, overruled: bool = False) -> Data:
    """`steps` are the headings over the draw, if there is one to show, and over the rows."""
    reason = table.reason
    step = f"It takes {reason.rule}" if reason.rule else ""
    if asking:
        step = "You choose what it takes"
    elif overruled:
        step = "You overrule it in this slot"
    elif table.is_blind:
        count = f"{table.scores.sum():.3g}"  # the odds add up to the number that it picks
        step = f"It picks {count} at random, and ignores the ages"
    steps = ["", step]
    if draws := [x for x in reason.lotteries if np.count_nonzero([*x.odds.values()]) > 1]:
        what = {"size": "a size", "sizes": "a subset of sizes"}.get(draws[0].title.split(",")[0])
        steps = [f"1. It draws {what or 'at random'}", f"2. {step}"]
    solved = table.has_weights and not (asking and table.result)
    return {
        "steps": steps,
        "columns": list(table.columns.items()),
        "among": table.among.tolist(),
        "bars": (table.scores * table.among).round(4).tolist() if solved else None,
        "blind": table.is_blind,
        "overruled": overruled,
    }


def _rack_length(switch: Switch, shown: list[Scene]) -> int:
    """Enough for these scenes, and for any other choice that a policy or a player could make."""
    every_request = min(int(switch.size.sum()), IDLE_DRAWN)
    return registers_drawn(switch, shown, _worth_drawing(switch.memory, every_request))


def _shorten_racks(lanes: Sequence[Data], busiest_slot: int) -> None:
    """Leave each lane only as many registers as the busiest uses. Rows have no room for more."""
    used = [
        {position for frame in filter(None, lane["frames"]) for position, *_ in frame["registers"]}
        for lane in lanes
    ]
    needed = max(1, busiest_slot, *map(len, used))
    for lane, positions in zip(lanes, used, strict=True):
        idle = (position for position in range(lane["memory"]) if position not in positions)
        spare = _worth_drawing(lane["memory"], needed) - len(positions)
        _close_gaps(lane, sorted([*positions, *islice(idle, spare)]))


def _worth_drawing(memory: int, needed: int) -> int:
    return memory if memory <= max(needed + COUNT_WIDTH, ALWAYS_DRAWN) else needed


def _close_gaps(lane: Data, positions: list[int]) -> None:
    """Close up the gaps between these registers. The borders between modules move with them."""
    lane["registers_drawn"] = len(positions)
    for frame in filter(None, lane["frames"]):
        for register in frame["registers"]:
            register[0] = bisect_left(positions, register[0])
        start = 0
        for border in frame["borders"]:
            end = start + border[1]
            border[1] = bisect_left(positions, end) - bisect_left(positions, start)
            start = end
