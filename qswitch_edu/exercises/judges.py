"""Ways to judge an answer. A failure shows the input, what was expected and what came back."""

import copy
import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.random import Generator

from ..display.tracebacks import crash_report
from ..model import Ages, Mask, Switch
from ..scheduling.answers import ALTERS_AGES, BrokenRule, as_mask
from .exercise import Answer, Judge, NothingReturned, Wrong
from .limits import line_limit

Case = tuple[Any, ...]
DRAWS = 2000
WITHIN_THE_CLASS = (
    "Are you returning positions within the class? With group = switch.classes[size], "
    "return group[picked], the positions in the whole switch."
)


def typed(value: Any) -> str:
    """A value in full, as it could be typed to try the case by hand."""
    if isinstance(value, Switch):
        every = len(value.requests) == 2 ** len(value.p) - len(value.p) - 1
        requests = "" if every else f", requests={list(value.requests)}"
        return f"qs.Switch(p={typed(value.p)}, q={dict(value.q)}, memory={value.memory}{requests})"
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        inner = ", ".join(map(typed, value[:40])) + ", ..." * (len(value) > 40)
        return f"[{inner}]" if isinstance(value, list) else f"({inner}{',' * (len(value) == 1)})"
    return f"{value:.5g}" if isinstance(value, float) else repr(value)


def wrong(inputs: Mapping[str, Any], expected: str, got: str, advice: str = "") -> Wrong:
    return Wrong(f"{_given(inputs)}\nExpected:  {expected}\nGot:       {got}\n{advice}".strip())


def call(answer: Answer, inputs: Mapping[str, Any]) -> Any:
    """Run the learner's function, and turn a crash or a missing return into a message."""
    try:
        with line_limit(answer):
            result = answer(*inputs.values())
            result = list(result) if isinstance(result, Iterator) else result
    except Exception as error:
        raise Wrong(f"{_given(inputs)}\n{crash_report(error)}") from error
    if result is None or result is ...:
        raise NothingReturned(wrong(inputs, "a result", repr(result), "Is a `return` missing?"))
    return result


def close(got: Any, expected: Any, tolerance: float = 1e-6) -> bool:
    if isinstance(expected, str):
        return isinstance(got, str) and got == expected
    got, expected = np.asarray(got, dtype=float), np.asarray(expected, dtype=float)
    return got.shape == expected.shape and np.allclose(got, expected, rtol=tolerance, atol=1e-9)


def same_set(got: Any, expected: Any) -> bool:
    return sorted(got) == sorted(expected)


def matching(
    cases: Sequence[Case],
    mistakes: Mapping[str, Answer],
    same: Callable[[Any, Any], bool] = close,
) -> Judge:
    """The answer must agree with the solution. `mistakes` maps advice to the slip that earns it."""

    def agrees(got: Any, function: Answer, case: Case) -> bool:
        try:
            return bool(same(got, function(*_fresh(case))))
        except (TypeError, ValueError, IndexError, OverflowError):  # the wrong kind of thing
            return False

    def judge(answer: Answer, solution: Answer) -> None:
        names = list(inspect.signature(solution).parameters)
        results = []
        for case in cases:
            try:
                results.append((case, call(answer, dict(zip(names, _fresh(case), strict=True)))))
            except Wrong:
                if all(agrees(got, solution, case) for case, got in results):
                    raise
                break  # the earlier wrong result says more
        for case, got in results:
            if not agrees(got, solution, case):
                # On one input, different slips can look alike. Name only one that fits them all.
                fitting = (
                    advice
                    for advice, slip in mistakes.items()
                    if all(agrees(result, slip, given) for given, result in results)
                )
                inputs = dict(zip(names, case, strict=True))
                raise wrong(inputs, typed(solution(*_fresh(case))), typed(got), next(fitting, ""))

    return judge


def schedule(answer: Answer, switch: Switch, age: Ages, rng: Generator) -> Mask:
    """One slot's answer from a policy, held to the engine's own rules."""
    own = age.copy()
    result = call(answer, {"switch": switch, "age": own, "rng": rng})
    if (own != age).any():
        inputs = {"switch": switch, "age": age}
        raise wrong(inputs, "the ages left as they were", f"age = {typed(own)}", ALTERS_AGES)
    try:
        return as_mask(switch, result)
    except BrokenRule as broken:
        lines = [_given({"switch": switch, "age": age}), f"Your policy {broken}"]
        if len(set(age.tolist())) < len(age):
            lines.append("Some of these ages are equal, as they are whenever a run starts.")
        elif "repeats" in str(broken):
            lines.append(WITHIN_THE_CLASS)
        raise Wrong("\n".join(lines)) from None


def wrong_schedule(switch: Switch, age: Ages, expected: str, got: Mask, advice: str) -> Wrong:
    return wrong({"switch": switch, "age": age}, expected, positions(switch, got), advice)


def positions(switch: Switch, mask: Mask) -> str:
    chosen = mask.nonzero()[0]
    return f"{typed(chosen)}, that is {' '.join(map(switch.label, chosen)) or 'nothing'}"


def same_schedule(switches: Sequence[Switch], mistakes: Mapping[str, Answer]) -> Judge:
    """A policy that ranks by age must choose as the solution does, but may break ties its way."""

    def judge(answer: Answer, solution: Answer) -> None:
        rng = np.random.default_rng(1)
        for switch in switches:
            for age in _some_ages(switch, rng, 40):
                got = schedule(answer, switch, age, rng)
                untied = 2 * age + got  # every tie goes to a request that the answer took
                if (got != (expected := schedule(solution, switch, untied, rng))).any():
                    slips = mistakes.items()
                    advice = [t for t, f in slips if (schedule(f, switch, age, rng) == got).all()]
                    raise wrong_schedule(
                        switch, age, positions(switch, expected), got, "".join(advice[:1])
                    )

    return judge


def _some_ages(switch: Switch, rng: Generator, count: int) -> list[Ages]:
    """Ages that all differ, then ages with ties, and last the ones with which every run starts."""
    n = len(switch.requests)
    untied = [rng.permutation(n + 6)[:n] + 1 for _ in range(count - 11)]
    return [*untied, *rng.integers(1, 4, (10, n)), np.ones(n, dtype=np.int64)]


def schedules(answer: Answer, switch: Switch, rng: Generator) -> tuple[list[Ages], list[Mask]]:
    """DRAWS sets of ages, and a random policy's answer to each."""
    ages = _some_ages(switch, rng, DRAWS)
    masks = [schedule(answer, switch, age, rng) for age in ages]
    if not (np.array(masks) & (switch.size > switch.sizes[0])).any():
        expected = "every size, sometimes"
        raise wrong({"switch": switch}, expected, "only the smallest size", WITHIN_THE_CLASS)
    return ages, masks


def one_full_size(switch: Switch, age: Ages, got: Mask) -> int:
    """The size of a schedule that must hold as many requests of one size as fit."""
    sizes = set(switch.size[got].tolist())
    if len(sizes) != 1:
        advice = "Draw one size first, then choose only from switch.classes[size]."
        raise wrong_schedule(switch, age, "requests of exactly one size", got, advice)
    size = sizes.pop()
    if got.sum() != switch.capacity[size]:
        expected = f"{switch.capacity[size]} requests of size {size}"
        raise wrong_schedule(
            switch, age, expected, got, "Take as many as fit: switch.capacity[size]."
        )
    return size


def check_chances(
    inputs: Mapping[str, Any], what: str, seen: Any, expected: Any, advice: str
) -> None:
    """Shares of DRAWS draws must be within five standard errors, which a right answer passes."""
    seen, expected = np.asarray(seen), np.asarray(expected)
    if (
        abs(seen - expected) > 5 * np.sqrt(abs(expected * (1 - expected)) / DRAWS) + 2 / DRAWS
    ).any():
        about = f"{what} about {typed(expected.round(2))}"
        raise wrong(inputs, about, f"{typed(seen.round(2))} in {DRAWS:,} tries", advice)


def check_size_chances(switch: Switch, masks: Sequence[Mask], expected: Any, advice: str) -> None:
    seen = [np.array(masks)[:, group].any(axis=1).mean() for group in switch.classes.values()]
    check_chances({"switch": switch}, f"sizes {switch.sizes} with chances", seen, expected, advice)


def _fresh(case: Case) -> Case:
    """A copy, so that an answer that changes its input spoils nothing."""
    return tuple(item if isinstance(item, Switch) else copy.deepcopy(item) for item in case)


def _given(inputs: Mapping[str, Any]) -> str:
    shown = (f"{name} = {typed(value)}" for name, value in inputs.items() if name != "rng")
    return "Input:     " + "\n           ".join(shown)
