"""Traces as plain data. The browser and the still pictures only draw what they are given."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import islice
from typing import Any

import numpy as np

from ..display.phrases import span
from ..model import Switch
from ..narration.scenes import IDLE_DRAWN, Scene, registers_drawn, scenes
from ..narration.sentences import short_label, tries
from ..narration.side_by_side import titles
from ..narration.working import Working, for_each_request, working
from ..plots.palette import colours
from ..scheduling.reasons import Lottery
from ..simulation import Trace
from ..simulation.measures import measure
from .layouts import Look
from .long_run import leaders, long_run
from .outcomes import fate_name, in_brief, outcomes
from .wording import wording

Data = dict[str, Any]

MAX_TALLIES = 16  # with more users than this, there is no room to draw a tally for each
MAX_OPTIONS = 12  # of a lottery; the least likely are merged
# Many idle registers would squeeze those in use, so they are counted and not drawn.
ALWAYS_DRAWN = 8  # a memory this small is drawn whole
COUNT_WIDTH = 2  # registers; the count takes this much room, so it stands only for more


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
    tints = colours(trace.name for trace in traces)
    lanes = [
        lane(trace, name, look.colour(colour), look)
        for trace, name, colour in zip(traces, titles(traces), tints, strict=True)
    ]
    if "long run" in look.parts:
        found = [long_run(trace) for trace in traces]
        lowest = leaders([x.value for x in found], [x.margin for x in found])
        for data, one, best in zip(lanes, found, lowest, strict=True):
            data.update(long_run=one.words, best=best)
        if not any(one.words for one in found):  # so no room is kept for it
            look = look.without("long run")
    workings = [x for lane in lanes if (x := lane["frames"][0].get("working"))]
    if not workings:
        look = look.without("why")
    elif len(lanes) == 1 and workings[0]["blind"] and {"die", "ages"} <= set(look.parts):
        look = look._replace(parts=(*look.without("weights").parts, "why"))  # its die is among them
    if look.rows:
        _shorten_racks(lanes)
    shared = switch_data(traces[0].switch, look, lanes)
    return shared | {"slots": traces[0].slots, "lanes": lanes}


def choices_in(data: Data) -> list[Data]:
    """A stepper's data is one `run_data`, or has several as its `choices`, each with a `label`."""
    return data.get("choices", [data])


def first_followed(lanes: Sequence[Data], slot: int) -> int:
    """A request that is scheduled in this slot: one that is served, if there is one."""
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


def lane(trace: Trace, name: str, colour: str, look: Look) -> Data:
    data = empty_lane(trace.switch, name, colour, trace.slots)
    shown = list(scenes(trace))
    ages = trace.measure.history(trace)
    queues = trace.backlog is not None
    if data["tallies"]:
        tried = tries(trace, slice(None)).sum(axis=1)
        data["tallies"] += np.dstack([trace.linked.sum(axis=1), tried]).cumsum(axis=0).tolist()
    return data | {
        "registers_drawn": _rack_length(trace.switch, shown),
        "lends": bool(trace.rules.swap or trace.reuse),
        "frames": [_frame(trace, t, scene, look) for t, scene in enumerate(shown)],
        "ages": ages.tolist(),
        "mean": trace.measure.average(ages).round(2 if queues else 1).tolist(),
        "average": [f"{average:,.2f}" for average in trace.measure.so_far(trace)],
    }


def _frame(trace: Trace, t: int, scene: Scene, look: Look) -> Data:
    """One slot. A register is [position, request, user, fate, the request that reused its LLE].

    A register whose qubit is from an earlier slot ends with the slots that it has waited.
    """
    reason = scene.reason
    served = trace.served[t].nonzero()[0].tolist()
    wider = {}
    rows = [[x.position, x.request, x.user, fate_name(x.fate), x.lent_to] for x in scene.registers]
    if trace.switch.lifetime > 1:
        rows = [
            [*row, x.waited] if x.waited else row
            for row, x in zip(rows, scene.registers, strict=True)
        ]
    if trace.arrived is not None:
        wider["arrived"] = trace.arrived[t].nonzero()[0].tolist()
    if trace.switch.coherence < np.inf:
        wider["fidelity"] = {r: f"{trace.fidelity[t, r]:.3f}" for r in served}
    if trace.rules.links:
        wider["p"] = trace.p[t].round(4).tolist()
    explained = reason.rule or reason.weights is not None or reason.odds is not None
    if look.rows and explained and {"why", "weights", "die"} & set(look.parts):
        wider["working"] = working_data(working(trace, t, reason))
    if not look.rows and reason.weights is not None:
        weights = for_each_request(trace, "weight", reason.weights)
        wider["weights"] = [float(f"{weight:.4g}") for weight in weights]
    lotteries = [_lottery(x, look) for x in reason.lotteries if "die" in look.parts]
    return wider | {
        "registers": rows,
        "served": served,
        "outcomes": outcomes(trace, t),
        "words": scene.words if "phases" in look.parts else in_brief(trace, t, scene, look),
        "borders": [[border.label, border.memory] for border in reason.borders],
        "lotteries": [x for x in lotteries if len(x["options"]) > 1],
    }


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


def working_data(table: Working, asking: bool = False) -> Data:
    """`steps` are the headings over the draw, if there is one to show, and over the rows."""
    reason = table.reason
    step = f"It takes {reason.rule}" if reason.rule else ""
    if asking:
        step = "You choose what it takes"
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
    }


def _rack_length(switch: Switch, shown: list[Scene]) -> int:
    """Enough for these scenes, and for any other choice that a policy or a player could make."""
    every_request = min(int(switch.size.sum()), IDLE_DRAWN)
    return registers_drawn(switch, shown, _worth_drawing(switch.memory, every_request))


def _shorten_racks(lanes: Sequence[Data]) -> None:
    """Leave each lane only as many registers as the busiest uses. Rows have no room for more."""
    used = [
        {position for frame in lane["frames"] for position, *_ in frame["registers"]}
        for lane in lanes
    ]
    needed = max(1, *map(len, used))
    for lane, positions in zip(lanes, used, strict=True):
        idle = (position for position in range(lane["memory"]) if position not in positions)
        spare = _worth_drawing(lane["memory"], needed) - len(positions)
        _close_gaps(lane, sorted([*positions, *islice(idle, spare)]))


def _worth_drawing(memory: int, needed: int) -> int:
    return memory if memory <= max(needed + COUNT_WIDTH, ALWAYS_DRAWN) else needed


def _close_gaps(lane: Data, positions: list[int]) -> None:
    """Close up the gaps between these registers. The borders between modules move with them."""
    lane["registers_drawn"] = len(positions)
    for frame in lane["frames"]:
        for register in frame["registers"]:
            register[0] = bisect_left(positions, register[0])
        start = 0
        for border in frame["borders"]:
            end = start + border[1]
            border[1] = bisect_left(positions, end) - bisect_left(positions, start)
            start = end
