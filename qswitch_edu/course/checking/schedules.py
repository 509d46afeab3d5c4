"""Judging a policy by the schedules that it returns."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from ...display.phrases import short_numbers
from ...display.tables import Table
from ...model import Ages, Floats, Mask, Switch
from ...scenarios import three_labs
from ...scheduling.answers import BrokenRule, as_mask
from .chance import DRAWS, is_far
from .exercises import Answer, Judge
from .failure_messages import compared, given, like_a_slip, on_inputs, positions
from .guarded_calls import call
from .judges import random_switch
from .verdicts import ChangedInput, Wrong

# The smallest switches on which each kind of slip shows. Every policy is tried on them.
TWO_SIZES = Switch([0.9, 0.8, 0.2], 0.9, 3, [(1, 2), (1, 2, 3)])
ONE_IS_FULL = Switch([0.9, 0.9, 0.4, 0.05], 0.9, 4, [(1, 2), (1, 3), (1, 4)])  # a marginal of 1
SMALL = (
    TWO_SIZES,
    ONE_IS_FULL,
    Switch([0.9, 0.8, 0.2], 0.9, 2, [(1, 2), (1, 3)]),
    Switch([0.8] * 3, 0.9, 2, [(1, 2), (1, 3)]),  # with equal links, equal ages tie in any weight
    Switch([0.8] * 3, 0.9, 4),
    three_labs(4),
    three_labs(5),
)
# Its likeliest size, and its likeliest subset of sizes, are neither the first nor the last.
MOSTLY_TRIPLES = Switch([0.9, 0.8, 0.7, 0.6], {2: 0.9, 3: 0.2, 4: 0.9}, memory=4)
SLOTS = 30  # for each switch, unless the probabilities are being measured

TIES = (
    "There is a tie here, as there is at the start of every run, when all the ages are equal. Your "
    "policy does not make this mistake once the ties are broken."
)


class Choice(NamedTuple):
    """What a policy chose in one slot."""

    switch: Switch
    age: Ages
    got: Mask


CheckChoice = Callable[[Choice], object]  # it raises Wrong


def schedule(answer: Answer, switch: Switch, age: Ages, rng: Generator, **more: Any) -> Mask:
    """One slot's answer from a policy, held to the engine's own rules. `more` may be the state."""
    inputs = {"switch": switch, "age": age, "rng": rng, **more}
    try:
        return as_mask(switch, call(answer, inputs, "a list of positions"))
    except BrokenRule as broken:
        advice = TIES if _is_broken_by_ties(answer, inputs, check=lambda choice: None) else ""
        raise Wrong(f"{given(inputs)}\nYour policy {broken}", advice) from None


def _is_broken_by_ties(answer: Answer, inputs: dict[str, Any], check: CheckChoice) -> bool:
    """Whether the answer often fails on these ages, and never once each is moved a little.

    The ages are scaled up first, so that they stay whole numbers. A power of 2 keeps ties exact.
    """
    switch, scaled, rng = inputs["switch"], 2**20 * inputs["age"], inputs["rng"]

    def fails(age: Ages) -> bool:
        try:
            check(Choice(switch, age, as_mask(switch, call(answer, inputs | {"age": age}))))
        except (BrokenRule, Wrong):
            return True
        return False

    moved = (scaled + rng.choice(2**17, len(scaled), replace=False) for _ in range(100))
    return not any(map(fails, moved)) and sum(fails(scaled) for _ in range(100)) >= 10


def policy_cases(
    rng: Generator, more: Sequence[Switch] = (), measured: Sequence[Switch] = ()
) -> Iterator[tuple[Switch, list[Ages]]]:
    """Switches from small to large, each with ages to try. The `measured` get DRAWS of them."""
    generated = [random_switch(rng, size) for size in range(1, 11)]
    for switch in sorted(dict.fromkeys([*SMALL, *more, *measured, *generated]), key=smallness):
        yield switch, _some_ages(switch, rng, DRAWS if switch in measured else SLOTS)


def smallness(switch: Switch) -> tuple[int, int]:
    return len(switch.requests), switch.memory


def _some_ages(switch: Switch, rng: Generator, count: int) -> list[Ages]:
    """Ages that all differ; ages with ties; those that start a run; and huge ones."""
    n = len(switch.requests)
    untied = [rng.permutation(n + 6)[:n] + 1 for _ in range(count - 12)]
    huge = 10**6 + 1000 * rng.permutation(n)
    return [*untied, *rng.integers(1, 4, (10, n)), np.ones(n, dtype=np.int64), huge]


def checked_choices(
    answer: Answer, switch: Switch, ages: Sequence[Ages], rng: Generator, check: CheckChoice
) -> list[Choice]:
    """A random policy's answer to each of these ages, if they all pass `check`."""
    made = []
    for age in ages:
        made.append(Choice(switch, age, schedule(answer, switch, age, rng)))
        _check_minding_ties(answer, made[-1], rng, check)
    return made


def _check_minding_ties(answer: Answer, choice: Choice, rng: Generator, check: CheckChoice) -> None:
    try:
        check(choice)
    except Wrong as failure:
        inputs = {"switch": choice.switch, "age": choice.age, "rng": rng}
        if _is_broken_by_ties(answer, inputs, check):
            raise Wrong(failure.facts, TIES) from None
        raise


def wrong_choice(
    choice: Choice,
    expected: Mask | str,
    columns: Mapping[str, Any],
    title: str,
    advice: str = "",
) -> Wrong:
    """A failure with a row for each request. `expected` is a right schedule, or a rule in words."""
    switch, age, got = choice
    picks = {"yours": got} if isinstance(expected, str) else {"expected": expected, "yours": got}
    cells = {name: _as_text(values) for name, values in columns.items()}
    cells |= {name: ["take" if taken else "" for taken in mask] for name, mask in picks.items()}
    in_words = expected if isinstance(expected, str) else positions(switch, expected)
    facts = compared({"switch": switch, "age": age}, in_words, positions(switch, got))
    return Wrong(f"{facts}\n\n{_by_request(switch, title, cells)!r}\n", advice)


def _by_request(switch: Switch, title: str, cells: Mapping[str, Sequence[str]]) -> Table:
    rows = [
        [str(r), switch.label(r), *(column[r] for column in cells.values())]
        for r in range(len(switch.requests))
    ]
    return Table(title, ["position", "request", *cells], rows)


def _as_text(values: Any) -> list[str]:
    return short_numbers(np.round(values, 9).tolist())  # so rounding errors do not break a tie


def same_schedule(switches: Sequence[Switch], mistakes: Mapping[str, Answer]) -> Judge:
    """A policy that ranks by age must choose as the solution does, but may break ties its way."""

    def judge(answer: Answer, solution: Answer) -> None:
        rng = np.random.default_rng(1)

        def check(choice: Choice) -> None:
            switch, age, got = choice
            # Every tie goes to a request that the answer took.
            if (got != (expected := schedule(solution, switch, 2 * age + got, rng))).any():
                title = f"The memory has {switch.memory} registers."
                raise wrong_choice(choice, expected, {"size": switch.size, "age": age}, title)

        cases = [(switch, age) for switch, ages in policy_cases(rng, switches) for age in ages]
        made, crash = choices_until_a_crash(answer, cases, rng)
        try:
            for choice in made:
                _check_minding_ties(answer, choice, rng, check)
        except Wrong as failure:
            if crash or failure.advice:
                raise
            untied = [choice for choice in made if len(set(choice.age)) == len(choice.age)]
            fitting = (text for text, slip in mistakes.items() if _explains(slip, untied, rng))
            advice = like_a_slip(next(fitting, ""), on_inputs(len(untied)))
            raise Wrong(failure.facts, advice) from None
        if crash:
            raise crash

    return judge


def choices_until_a_crash(
    answer: Answer, cases: Sequence[tuple[Switch, Ages]], rng: Generator
) -> tuple[list[Choice], Wrong | None]:
    """The crash is kept for later, since a wrong choice on a smaller switch says more."""
    made = []
    for switch, age in cases:
        try:
            made.append(Choice(switch, age, schedule(answer, switch, age, rng)))
        except ChangedInput:
            raise
        except Wrong as crash:
            return made, crash
    return made, None


def _explains(slip: Answer, made: Sequence[Choice], rng: Generator) -> bool:
    try:
        return all((schedule(slip, switch, age, rng) == got).all() for switch, age, got in made)
    except Wrong:
        return False


def slots_to_compare(switches: Sequence[Switch]) -> list[dict[str, Any]]:
    """Each switch with ages on which to tell one slip from another.

    The ages all differ. They are odd, so that none ties with one of half its marginal.
    """
    rng = np.random.default_rng(1)
    return [{"switch": one, "age": 2 * rng.permutation(len(one.size)) + 1} for one in switches]


def one_full_size(choice: Choice, columns: Mapping[str, Any]) -> int:
    """The size of a schedule that must hold as many requests of one size as fit."""
    switch, _, got = choice
    sizes = sorted(set(switch.size[got].tolist()))
    if len(sizes) != 1:
        title = f"One size is drawn for the slot, but your picks have the sizes {sizes}."
        raise wrong_choice(choice, "requests of exactly one size", columns, title)
    if got.sum() != switch.capacity[sizes[0]]:
        raise wrong_choice(choice, "as many of one size as fit", columns, drawn(switch, sizes[0]))
    return sizes[0]


def drawn(switch: Switch, size: int) -> str:
    fit = switch.capacity[size]
    return f"Going by your picks, you drew size {size}. The memory holds {fit} of that size."


def check_shares(
    switch: Switch, what: str, labels: Sequence[str], seen: Floats, expected: Floats
) -> None:
    """Each of the things that a policy draws must come up as often as it should."""
    if is_far(seen, expected):
        rows = [[x, f"{a:.2f}", f"{b:.2f}"] for x, a, b in zip(labels, expected, seen, strict=True)]
        title = f"The share of {DRAWS:,} slots in which each {what} was picked:"
        table = Table(title, [what, "expected", "yours"], rows)
        raise Wrong(f"{given({'switch': switch})}\n\n{table!r}\n")


def check_size_shares(made: Sequence[Choice], expected: Any) -> None:
    switch, masks = made[0].switch, np.array([choice.got for choice in made])
    seen = np.array([masks[:, group].any(axis=1).mean() for group in switch.classes.values()])
    check_shares(switch, "size", [*map(str, switch.classes)], seen, np.array(expected))
