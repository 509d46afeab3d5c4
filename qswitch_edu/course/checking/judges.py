"""Judging an answer against the solution, case by case.

Advice is given only when a known slip behaves as the answer did, on every case.
"""

import cmath
import copy
import inspect
from collections.abc import Callable, Mapping, Sequence, Set
from functools import cache, partial
from numbers import Number
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from ...model import Switch
from ...model.validation import all_requests
from .borrowing import read_out
from .exercises import Answer, Judge
from .failure_messages import Inputs, compared, like_a_slip, on_inputs, typed
from .guarded_calls import copied, is_nothing, is_unchanged, no_result, result_of
from .verdicts import ChangedInput, Wrong

Case = tuple[Any, ...]
Generate = Callable[[Generator, int], Case]
Same = Callable[[Any, Any], bool]
WRONG_KIND = TypeError, ValueError, LookupError, ArithmeticError
LONG = 6  # entries in a result, beyond which its first difference is pointed out
NEAR_MISS = "That is close: it is within 2% on every input. But this answer must be exact."
LIST_AND_TUPLE = (
    "Your code is right if it is given lists in place of tuples. Does it compare a list with a "
    "tuple? In Python, [1, 2] == (1, 2) is False. Convert one of them, or compare their entries."
)


class Solved(NamedTuple):
    inputs: Inputs
    expected: Any
    in_place: bool  # the solution changes these inputs, so an answer may too


def close(got: Any, expected: Any, tolerance: float = 1e-6) -> bool:
    """Equality at every depth, with room for rounding. Lists, tuples and arrays are alike."""
    got, expected = _plain(got), _plain(expected)
    same = partial(close, tolerance=tolerance)
    if isinstance(expected, list):
        alike = isinstance(got, list) and len(got) == len(expected)
        return alike and all(map(same, got, expected))
    if isinstance(expected, Mapping):
        alike = isinstance(got, Mapping) and got.keys() == expected.keys()
        return alike and all(same(got[key], expected[key]) for key in expected)
    if isinstance(expected, Set):
        return isinstance(got, Set) and _pair_off(got - expected, expected - got, same)
    if isinstance(expected, Number) and not isinstance(got, str):  # `complex` would read "0.5"
        return _close_numbers(got, expected, tolerance)
    return bool(got == expected)


def _plain(value: Any) -> Any:
    """NumPy's values as Python's, and any sequence but text as a list."""
    if hasattr(value, "__array__"):
        return np.asarray(value).tolist()
    is_row = isinstance(value, Sequence) and not isinstance(value, str | bytes)
    return list(value) if is_row else value


def _pair_off(got: Set[Any], expected: Set[Any], same: Same) -> bool:
    left = list(got)
    for wanted in expected:
        if not (partners := [x for x in left if same(x, wanted)]):
            return False
        left.remove(partners[0])
    return not left


def _close_numbers(got: Any, expected: Any, tolerance: float) -> bool:
    if isinstance(got, int) and isinstance(expected, int):  # neither has been rounded
        return got == expected
    try:
        got, expected = complex(got), complex(expected)
    except WRONG_KIND:
        return False
    if cmath.isfinite(expected):
        return bool(abs(got - expected) <= 1e-9 + tolerance * abs(expected))
    return bool(got == expected) or (cmath.isnan(got) and cmath.isnan(expected))


def _nearly(got: Any, expected: Any) -> bool:
    return close(got, expected, tolerance=0.02)


def same_set(got: Any, expected: Any) -> bool:
    return not isinstance(got, Mapping) and sorted(got) == sorted(expected)


def agree(same: Same, got: Any, expected: Any) -> bool:
    if is_nothing(got) or is_nothing(expected):
        return got is expected
    try:
        return bool(same(got, expected))
    except WRONG_KIND:
        return False


def _side_by_side(inputs: Inputs, expected: Any, got: Any) -> str:
    return compared(inputs, typed(expected), typed(got))


def _entry_by_entry(inputs: Inputs, expected: Any, got: Any) -> str:
    """Both results. Two long rows also get the first place at which they differ."""
    text = _side_by_side(inputs, expected, got)
    right, theirs = _plain(expected), _plain(got)
    if not (_is_flat(right) and _is_flat(theirs)) or len(right) <= LONG:
        return text
    if len(right) != len(theirs):
        return f"{text}\nYours has a length of {len(theirs)}, and should have {len(right)}."
    for i, (wanted, found) in enumerate(zip(right, theirs, strict=True)):
        if not close(found, wanted):
            place = f"They first differ at position {i}"
            return f"{text}\n{place}, which should be {typed(wanted)} and is {typed(found)}."
    return text


def _is_flat(value: Any) -> bool:
    return isinstance(value, list) and not any(isinstance(_plain(x), list) for x in value)


def generated(generate: Generate) -> list[Case]:
    """Seeded cases of every size from 1 to 10, smallest first."""
    rng = np.random.default_rng(1)
    return [generate(rng, size) for size in range(1, 11) for _ in range(4)]


def matching(
    cases: Sequence[Case],
    mistakes: Mapping[str, Answer],
    same: Same = close,
    generate: Generate | None = None,
    show: Callable[[Inputs, Any, Any], str] | None = None,
) -> Judge:
    """The answer must agree with the solution. `mistakes` maps advice to the slip that earns it.

    `generate(rng, size)` makes one more case, which should grow as `size` goes from 1 to 10.
    `show(inputs, expected, got)` puts a failure into words.
    """
    in_words = show or (_entry_by_entry if same is close else _side_by_side)

    @cache
    def solved_by(solution: Answer) -> list[Solved]:
        every = [*cases, *(generated(generate) if generate else [])]
        return [_solve(solution, case) for case in sorted(every, key=bulk)]

    def judge(answer: Answer, solution: Answer) -> None:
        solved = solved_by(solution)
        results, crash = _results(answer, solved)
        for case, got in zip(solved, results, strict=False):
            if not agree(same, got, case.expected):  # this says more than a crash on a larger case
                facts = in_words(case.inputs, case.expected, got)
                advice = _advice(answer, solved, results, mistakes, same)
                if is_nothing(got) and not advice:
                    raise no_result(answer, facts)
                raise Wrong(facts, advice)
        if crash:
            raise crash

    return judge


def _solve(solution: Answer, case: Case) -> Solved:
    inputs = _named(case, inspect.signature(solution))
    before = _fresh(inputs)
    after = copied(before)
    expected = read_out(solution(*after.values()))
    return Solved(inputs, expected, in_place=not is_unchanged(before, after))


def _named(case: Case, signature: inspect.Signature) -> Inputs:
    """A case may leave out a parameter that has a default, or give several values to `*args`."""
    inputs: dict[str, Any] = {}
    for name, value in signature.bind(*case).arguments.items():
        if signature.parameters[name].kind is inspect.Parameter.VAR_POSITIONAL:
            inputs |= {f"{name}[{place}]": item for place, item in enumerate(value)}
        else:
            inputs[name] = value
    return inputs


def _results(answer: Answer, solved: Sequence[Solved]) -> tuple[list[Any], Wrong | None]:
    """The answer's results, up to the first case on which it crashes, and that crash."""
    results = []
    for case in solved:
        try:
            results.append(result_of(answer, _fresh(case.inputs), case.in_place))
        except ChangedInput:
            raise
        except Wrong as crash:
            return results, crash
    return results, None


def _advice(
    answer: Answer,
    solved: Sequence[Solved],
    results: Sequence[Any],
    mistakes: Mapping[str, Answer],
    same: Same,
) -> str:
    if _is_right_on_lists(answer, solved, same):
        return LIST_AND_TUPLE
    for advice, slip in mistakes.items():
        if _behaves_alike(slip, solved, results, same):
            return like_a_slip(advice, on_inputs(len(results)))
    if same is not close or len(results) < len(solved):
        return ""
    pairs = zip(results, solved, strict=True)
    return NEAR_MISS if all(agree(_nearly, got, case.expected) for got, case in pairs) else ""


def _behaves_alike(
    slip: Answer, solved: Sequence[Solved], results: Sequence[Any], same: Same
) -> bool:
    """Whether the slip gives every one of these results, and then crashes if the answer did."""
    for number, case in enumerate(solved):
        try:
            its_own = slip(*_fresh(case.inputs).values())
        except WRONG_KIND:
            return number == len(results)
        if number == len(results) or not agree(same, results[number], its_own):
            return False
    return True


def _is_right_on_lists(answer: Answer, solved: Sequence[Solved], same: Same) -> bool:
    try:
        return all(
            agree(same, result_of(answer, _with_lists(_fresh(case.inputs))), case.expected)
            for case in solved
        )
    except Wrong:
        return False


def _with_lists(value: Any) -> Any:
    """The value with a list in place of each tuple, even among a switch's requests."""
    if isinstance(value, Switch):
        twin = object.__new__(Switch)
        vars(twin).update(vars(value), requests=_with_lists(value.requests))
        return twin
    if isinstance(value, dict):
        return {key: _with_lists(item) for key, item in value.items()}
    return list(map(_with_lists, value)) if isinstance(value, list | tuple) else value


def _fresh(inputs: Inputs) -> dict[str, Any]:
    """A deep copy, since a case may hold any object."""
    return {name: x if isinstance(x, Switch) else copy.deepcopy(x) for name, x in inputs.items()}


def bulk(value: Any) -> int:
    """Roughly how many numbers it takes to write a case down."""
    if isinstance(value, Switch):
        return len(value.p) + len(value.requests)
    if isinstance(value, np.ndarray):
        return value.size
    return sum(map(bulk, value)) if isinstance(value, list | tuple | set | dict) else 1


def random_switch(rng: Generator, size: int) -> Switch:
    """For generated cases. It grows in users, requests and memory as `size` goes from 1 to 10.

    The requests come in any order, as they may on a learner's own switch.
    """
    users = 3 + size // 3
    every = all_requests(users, users)
    requests = [every[r] for r in rng.permutation(len(every))[: 2 + 2 * size]]
    p, q = rng.uniform(0.3, 1, users).round(2), rng.uniform(0.6, 1, users + 1).round(2)
    memory = max(map(len, requests)) + int(rng.integers(0, 2 * size + 1))
    return Switch(p, {k: q[k] for k in range(2, users + 1)}, memory, requests)
