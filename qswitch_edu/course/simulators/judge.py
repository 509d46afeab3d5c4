"""The runs on which a learner's simulator is tried, and the account of one that goes wrong."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.random import Generator

from ...display.phrases import counted
from ...model import Switch
from ..checking.exercises import Answer, Judge
from ..checking.failure_messages import Inputs, compared, given, typed
from ..checking.judges import WRONG_KIND, Case, Generate, close, matching, random_switch
from ..own_switch import History, Rolls, draw_randoms, measure_of, oldest
from .rules import Rules

MOST_SLOTS_SHOWN = 6


def same_history(cases: Sequence[Case], slips: Mapping[str, Answer], generate: Generate) -> Judge:
    return matching(cases, slips, generate=generate, show=_first_difference)


def _first_difference(inputs: Inputs, expected: History, got: Any) -> str:
    """The first slot and request at which a history is wrong, and the slots that led to it."""
    switch, policy, run = inputs.values()
    shown = {"switch": switch, "policy": policy, "len(run_randoms)": len(run)}
    measure, requests = measure_of(switch), len(switch.requests)
    try:
        table = np.array(got, dtype=float)
    except WRONG_KIND:
        table = np.array(np.nan)
    if table.shape != (len(run), requests) or close(table, expected):
        shape = f"{counted(len(run), 'list')} of {counted(requests, measure)}, one for each slot"
        return compared(shown, shape, typed(got))
    t, r = np.argwhere(~np.isclose(table, expected))[0]
    label, schedules = switch.label(r), _right_schedules(switch, policy, run)
    lines = [
        given(shown),
        f"The first difference is as slot {t + 1} begins, in the {measure} of {label}, "
        f"at position {r}.",
        f"Expected:  {expected[t][r]}",
        f"Got:       {typed(table[t, r])}",
    ]
    # An LLE that waits, or a job, may come from a slot before the last.
    slots_shown = 1 if switch is switch.baseline else min(switch.lifetime + 1, MOST_SLOTS_SHOWN)
    for before in range(t)[-slots_shown:]:
        status = "scheduled" if r in schedules[before] else "not scheduled"
        lines.append(
            f"In slot {before + 1}, {label} has {measure} {expected[before][r]} and is {status}. "
            f"Its random numbers are {run[before][r]}."
        )
    return "\n".join(lines)


def _right_schedules(switch: Switch, policy: Answer, run: Sequence[Rolls]) -> list[list[int]]:
    schedules = []

    def noted(*args: Any) -> list[int]:
        schedules.append(policy(*args))
        return schedules[-1]

    Rules().simulate(switch, noted, run)
    return schedules


def in_order(switch: Switch, age: Sequence[int], rng: None) -> list[int]:
    """As many as fit, starting from a place that moves as the ages do. So it drops holders."""
    order = np.roll(np.arange(len(age)), int(sum(age)) // (2 * len(age)))
    return order[switch.size[order].cumsum() <= switch.memory].tolist()


def by_turns(switch: Switch, age: Sequence[int], rng: None) -> list[int]:
    """The oldest request, except in every third slot of its wait. So it comes back to a holder."""
    first, second = np.argsort(np.negative(age), kind="stable")[:2].tolist()
    return [second if age[first] % 3 == 2 else first]


def nobody(switch: Switch, age: Sequence[int], rng: None) -> list[int]:
    return []


def short_luck(switch: Switch, slots: int, rng: Generator) -> list[Rolls]:
    """For a check. Each number ends in 5, so it is easy to read and never equals a p or a q."""

    def short(value: float) -> float:
        return value if isinstance(value, bool) else (int(100 * value) * 10 + 5) / 1000

    run = draw_randoms(switch, slots, int(rng.integers(10**6)))
    return [[{key: short(x) for key, x in roll.items()} for roll in rolls] for rolls in run]


def some_run(rng: Generator, size: int, **wider: Any) -> Case:
    switch = random_switch(rng, (size + 1) // 2).replace(**wider)
    policy = [oldest, in_order, by_turns][size % 3]
    return switch, policy, short_luck(switch, 1 + 3 * size, rng)
