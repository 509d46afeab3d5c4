"""Ways to judge an answer. A failure shows the input, what was expected and what came back."""

import copy
import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.random import Generator

from ...model import Ages, Mask, Switch
from ...model.validation import all_requests
from ...scheduling.answers import ALTERS_AGES, BrokenRule, as_mask
from ...widgets.tracebacks import crash_report
from .borrowing import read_out
from .exercises import Answer, Judge
from .limits import Stopped, time_limit
from .resuming import not_run_yet
from .verdicts import NothingReturned, Wrong

Case = tuple[Any, ...]
Generate = Callable[[Generator, int], Case]
DRAWS = 2000
UNSHOWN = "rng", "state", "ax"  # inputs that cannot be typed
NEAR_MISS = "That is close: it is within 2% on every input. But this answer must be exact."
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
    if inspect.isfunction(value):
        return value.__name__
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        inner = ", ".join(map(typed, value[:40])) + (", ..." if len(value) > 40 else "")
        if isinstance(value, list):
            return f"[{inner}]"
        return f"({inner},)" if len(value) == 1 else f"({inner})"
    return f"{value:.5g}" if isinstance(value, float) else repr(value)


def wrong(inputs: Mapping[str, Any], expected: str, got: str, advice: str = "") -> Wrong:
    return Wrong(f"{_given(inputs)}\nExpected:  {expected}\nGot:       {got}\n{advice}".strip())


def call(answer: Answer, inputs: Mapping[str, Any]) -> Any:
    """Run the learner's function, and turn a crash or a missing return into a message."""
    try:
        with time_limit(answer):
            result = read_out(answer(*inputs.values()))
    except (Exception, Stopped, SystemExit) as error:
        raise Wrong(
            f"{_given(inputs)}\n{crash_report(error)}\n{not_run_yet(error)}".strip()
        ) from error
    if result is None or result is ...:
        advice = "Is a `return` missing? Or does it return a variable that is still None?"
        raise NothingReturned(wrong(inputs, "a result", repr(result), advice))
    return result


def close(got: Any, expected: Any, tolerance: float = 1e-6) -> bool:
    if isinstance(expected, str):
        return isinstance(got, str) and got == expected
    got, expected = np.asarray(got, dtype=float), np.asarray(expected, dtype=float)
    return got.shape == expected.shape and np.allclose(got, expected, rtol=tolerance, atol=1e-9)


def _nearly(got: Any, expected: Any) -> bool:
    return close(got, expected, tolerance=0.02)


def same_set(got: Any, expected: Any) -> bool:
    return sorted(got) == sorted(expected)


def generated(generate: Generate) -> list[Case]:
    """Seeded cases of every size from 1 to 10, smallest first."""
    rng = np.random.default_rng(1)
    return [generate(rng, size) for size in range(1, 11) for _ in range(4)]


def matching(
    cases: Sequence[Case],
    mistakes: Mapping[str, Answer],
    same: Callable[[Any, Any], bool] = close,
    generate: Generate | None = None,
) -> Judge:
    """The answer must agree with the solution. `mistakes` maps advice to the slip that earns it.

    `generate(rng, size)` makes one more case, which should grow as `size` goes from 1 to 10.
    """

    def agrees(got: Any, function: Answer, case: Case, same: Callable[..., bool] = same) -> bool:
        try:
            return bool(same(got, function(*_fresh(case))))
        except (TypeError, ValueError, LookupError, ArithmeticError):  # the wrong kind of thing
            return False

    def judge(answer: Answer, solution: Answer) -> None:
        names = list(inspect.signature(solution).parameters)
        results = []
        for case in sorted([*cases, *(generated(generate) if generate else [])], key=_bulk):
            try:
                results.append((case, call(answer, dict(zip(names, _fresh(case), strict=True)))))
            except Wrong:
                if all(agrees(got, solution, case) for case, got in results):
                    raise
                break  # the smaller wrong result says more
        for case, got in results:
            if not agrees(got, solution, case):
                # On one input, different slips can look alike. Name only one that fits them all.
                fitting = (
                    advice
                    for advice, slip in mistakes.items()
                    if all(agrees(result, slip, given) for given, result in results)
                )
                near = same is close and all(agrees(y, solution, x, _nearly) for x, y in results)
                advice = next(fitting, NEAR_MISS if near else "")
                inputs = dict(zip(names, case, strict=True))
                raise wrong(inputs, typed(solution(*_fresh(case))), typed(got), advice)

    return judge


def _bulk(value: Any) -> int:
    """Roughly how many numbers it takes to write a case down."""
    if isinstance(value, Switch):
        return len(value.p) + len(value.requests)
    if isinstance(value, np.ndarray):
        return value.size
    return sum(map(_bulk, value)) if isinstance(value, list | tuple | set | dict) else 1


def random_switch(rng: Generator, size: int) -> Switch:
    """For generated cases. It grows in users, requests and memory as `size` goes from 1 to 10."""
    users = 3 + size // 3
    every = all_requests(users, users)
    chosen = np.sort(rng.permutation(len(every))[: 2 + 2 * size])
    requests = [every[r] for r in chosen]
    p, q = rng.uniform(0.3, 1, users).round(2), rng.uniform(0.6, 1, users + 1).round(2)
    memory = len(requests[-1]) + int(rng.integers(0, 2 * size + 1))
    return Switch(p, {k: q[k] for k in range(2, users + 1)}, memory, requests)


def schedule(answer: Answer, switch: Switch, age: Ages, rng: Generator, **more: Any) -> Mask:
    """One slot's answer from a policy, held to the engine's own rules. `more` may be the state."""
    own = age.copy()
    result = call(answer, {"switch": switch, "age": own, "rng": rng, **more})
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
        more = [random_switch(rng, size) for size in range(1, 11)]
        cases = [
            (switch, age)
            for switch in sorted([*switches, *more], key=_bulk)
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
    check_chances(
        {"switch": switch}, f"sizes {switch.sizes} with probabilities", seen, expected, advice
    )


def _fresh(case: Case) -> Case:
    """A copy, so that an answer that changes its input spoils nothing."""
    return tuple(item if isinstance(item, Switch) else copy.deepcopy(item) for item in case)


def _given(inputs: Mapping[str, Any]) -> str:
    shown = (f"{name} = {typed(x)}" for name, x in inputs.items() if name not in UNSHOWN)
    return "Input:     " + "\n           ".join(shown)
