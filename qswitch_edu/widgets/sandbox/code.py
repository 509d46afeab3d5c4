"""A setup as lines of Python that make the same picture."""

import keyword
import re
from collections.abc import Sequence
from itertools import combinations
from textwrap import fill
from typing import Any

from ... import policies
from ...display.phrases import distinct
from ...model import Switch
from ...scheduling.protocol import Policy, name_of
from ...simulation import Trace
from ...simulation.what_if import Change, NewAge, NewLink, NewSchedule, obstacle

WIDTH = 88


def as_python(traces: Sequence[Trace], view: dict[str, Any]) -> str:
    """`view` has the arguments for the stepper."""
    first = traces[0]
    lines = ["import qswitch_edu as qs", "", _call("switch = qs.Switch", _settings(first.switch))]
    reuse = ", reuse=True" if first.reuse else ""
    labels = distinct(trace.name for trace in traces)
    runs = [f"run_{_identifier(label)}" for label in labels]
    if len(runs) == 1:
        runs = ["run"]
    elif len(set(runs)) < len(runs):  # names in another alphabet leave nothing to tell them by
        runs = [f"run_{number}" for number in range(1, len(runs) + 1)]
    for run, label, trace in zip(runs, labels, traces, strict=True):
        policy, note = _policy((trace.unchanged or trace).policy, label, run)
        arguments = f"switch, {policy}, slots={trace.slots}, seed={trace.seed}{reuse}"
        lines += [*note, f"{run} = qs.record({arguments})"]
        lines += [f"{run} = {run}.what_if({_what_if(trace.switch, x)})" for x in _in_order(trace)]
    settings = [f"{name}={value!r}" for name, value in view.items() if value is not None]
    return "\n".join([*lines, _call("qs.widgets.stepper", [*runs, *settings])])


def _call(start: str, arguments: list[str]) -> str:
    if len(line := f"{start}({', '.join(arguments)})") <= WIDTH:
        return line
    lines = (
        f"    {argument},"
        if "'" in argument or '"' in argument  # a name must stay on one line
        else fill(f"{argument},", WIDTH, initial_indent=" " * 4, subsequent_indent=" " * 8)
        for argument in arguments
    )
    return "\n".join([f"{start}(", *lines, ")"])


def _settings(switch: Switch) -> list[str]:
    q = dict(switch.q)
    users = range(1, len(switch.p) + 1)
    settings: dict[str, Any] = {
        "p": switch.p.tolist(),
        "q": q if len(set(q.values())) > 1 else min(q.values()),
        "memory": switch.memory,
    }
    every_group = (group for size in users[1:] for group in combinations(users, size))
    is_usual = len(switch.requests) == 2 ** len(users) - len(users) - 1
    if not is_usual or switch.requests != tuple(every_group):
        settings["requests"] = [*map(tuple, switch.requests)]
    if switch.names != tuple(map(str, users)):
        settings["names"] = [*switch.names]
    for name, value in switch.relaxations.items():
        settings[name] = [*value] if isinstance(value, tuple) else value
    return [f"{name}={value!r}" for name, value in settings.items()]


def _policy(policy: Policy, label: str, run: str) -> tuple[str, list[str]]:
    """How to name it, and a note if the reader must see to that name."""
    name = getattr(policy, "__name__", "")
    if getattr(policies, name, None) is policy:
        return f"qs.{name}", []
    if name.isidentifier() and name == getattr(policy, "__qualname__", name):  # not a local
        return name, []
    name = _identifier(label)
    if not name.isidentifier() or keyword.iskeyword(name) or name in ("switch", "run", "qs"):
        name = run.replace("run", "policy", 1)
    return name, [f"# First set {name} to your policy {name_of(policy)!r}."]


def _identifier(name: str) -> str:
    return "_".join(re.findall("[a-z0-9]+", name.lower()))


def _in_order(trace: Trace) -> list[Change]:
    """Those that took effect, in the order in which they did."""

    def moment(change: Change) -> tuple[int, bool, bool]:
        return change.slot, not isinstance(change, NewAge), not isinstance(change, NewSchedule)

    return sorted((change for change in trace.changes if not obstacle(trace, change)), key=moment)


def _what_if(switch: Switch, change: Change) -> str:
    if isinstance(change, NewSchedule):
        return f"{change.slot}, schedule={[*change.requests]}"
    start = f"{change.slot}, request={tuple(switch.requests[change.request])}"
    if isinstance(change, NewAge):
        return f"{start}, age={change.age}"
    if isinstance(change, NewLink):
        return f"{start}, lle={{{change.user}: {change.made}}}"
    return f'{start}, outcome="{"served" if change.served else "swap failed"}"'
