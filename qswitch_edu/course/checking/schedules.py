"""Judging a policy by the schedules that it returns."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.random import Generator

from ...model import Ages, Mask, Switch
from ...scheduling.answers import BrokenRule, as_mask
from .calling import call
from .chance import DRAWS, check_chances
from .exercises import Answer, Judge
from .judges import bulk, random_switch
from .showing import given, positions, wrong
from .verdicts import Wrong

TIES = (
    "Some of these ages are equal, as they are whenever a run starts. Your policy keeps to the "
    "rules once they all differ."
)


def schedule(answer: Answer, switch: Switch, age: Ages, rng: Generator, **more: Any) -> Mask:
    """One slot's answer from a policy, held to the engine's own rules. `more` may be the state."""
    inputs = {"switch": switch, "age": age, "rng": rng, **more}
    try:
        return as_mask(switch, call(answer, inputs))
    except BrokenRule as broken:
        advice = TIES if _is_broken_by_ties(answer, inputs) else ""
        raise Wrong(f"{given(inputs)}\nYour policy {broken}\n{advice}".strip()) from None


def _is_broken_by_ties(answer: Answer, inputs: dict[str, Any]) -> bool:
    """Whether there are ties, and the answer is valid however they are broken."""
    switch, age, rng = inputs["switch"], inputs["age"], inputs["rng"]
    if len(set(age.tolist())) == len(age):
        return False
    try:
        for _ in range(100):
            untied = age * len(age) + rng.permutation(len(age))
            as_mask(switch, call(answer, inputs | {"age": untied}))
    except (BrokenRule, Wrong):
        return False
    return True


def wrong_schedule(switch: Switch, age: Ages, expected: str, got: Mask, advice: str = "") -> Wrong:
    return wrong({"switch": switch, "age": age}, expected, positions(switch, got), advice)


def same_schedule(switches: Sequence[Switch], mistakes: Mapping[str, Answer]) -> Judge:
    """A policy that ranks by age must choose as the solution does, but may break ties its way."""

    def judge(answer: Answer, solution: Answer) -> None:
        rng = np.random.default_rng(1)
        more = [random_switch(rng, size) for size in range(1, 11)]
        cases = [
            (switch, age)
            for switch in sorted([*switches, *more], key=bulk)
            for age in _some_ages(switch, rng, 40 if switch in switches else 15)
        ]
        results = [(switch, age, schedule(answer, switch, age, rng)) for switch, age in cases]
        untied = [result for result in results if len(set(result[1])) == len(result[1])]
        for switch, age, got in results:
            # Every tie goes to a request that the answer took.
            if (got != (expected := schedule(solution, switch, 2 * age + got, rng))).any():
                fitting = (text for text, slip in mistakes.items() if _explains(slip, untied, rng))
                right = positions(switch, expected)
                raise wrong_schedule(switch, age, right, got, next(fitting, ""))

    return judge


def _explains(slip: Answer, results: Sequence[tuple[Switch, Ages, Mask]], rng: Generator) -> bool:
    try:
        return all((schedule(slip, switch, age, rng) == got).all() for switch, age, got in results)
    except Wrong:
        return False


def _some_ages(switch: Switch, rng: Generator, count: int) -> list[Ages]:
    """Ages that all differ, small and then huge; ages with ties; and those that start a run."""
    n = len(switch.requests)
    untied = [rng.permutation(n + 6)[:n] + 1 for _ in range(count - 12)]
    huge = 10**6 + 1000 * rng.permutation(n)
    return [*untied, huge, *rng.integers(1, 4, (10, n)), np.ones(n, dtype=np.int64)]


def schedules(answer: Answer, switch: Switch, rng: Generator) -> tuple[list[Ages], list[Mask]]:
    """DRAWS sets of ages, and a random policy's answer to each."""
    ages = _some_ages(switch, rng, DRAWS)
    return ages, [schedule(answer, switch, age, rng) for age in ages]


def slots_to_compare(switches: Sequence[Switch]) -> list[dict[str, Any]]:
    """Each switch with ages on which to tell one slip from another.

    The ages all differ. They are odd, so that none ties with one of half its marginal.
    """
    rng = np.random.default_rng(1)
    return [{"switch": one, "age": 2 * rng.permutation(len(one.size)) + 1} for one in switches]


def one_full_size(switch: Switch, age: Ages, got: Mask) -> int:
    """The size of a schedule that must hold as many requests of one size as fit."""
    sizes = set(switch.size[got].tolist())
    if len(sizes) != 1:
        raise wrong_schedule(switch, age, "requests of exactly one size", got)
    size = sizes.pop()
    if got.sum() != switch.capacity[size]:
        expected = f"as many of one size as fit, which for size {size} is {switch.capacity[size]}"
        raise wrong_schedule(switch, age, expected, got)
    return size


def check_size_chances(switch: Switch, masks: Sequence[Mask], expected: Any) -> None:
    seen = [np.array(masks)[:, group].any(axis=1).mean() for group in switch.classes.values()]
    check_chances({"switch": switch}, f"sizes {switch.sizes} with probabilities", seen, expected)
