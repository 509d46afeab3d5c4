"""What a policy is, and how its answers are checked.

A policy is a function `(switch, age, rng)` that returns the requests to schedule: their positions
from 0, or a mask of bools. It may carry these attributes:

    vectorised    true if it takes ages of shape (runs, R) and returns masks of that shape
    label         its name in tables and plots
    explain       (switch, age, rng) -> Reason, given the policy's own ages (R,) and random numbers
    closed_form   (switch) -> its exact average age
    narrow_ages   true if 32-bit ages will do, because it never multiplies them as integers
"""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import wraps
from typing import Any, TypeVar

import numpy as np
from numpy.random import Generator

from .inputs import shown
from .model import Ages, Floats, Mask, Switch
from .tables import in_words

Policy = Callable[[Switch, Ages, Generator], Any]
Rule = Callable[[Switch, Ages, Generator], Mask]
F = TypeVar("F", bound=Callable[..., Any])


@dataclass(frozen=True)
class Border:
    """One module's share of the switch: its registers, and the positions of its requests."""

    label: str
    memory: int
    requests: tuple[int, ...]


@dataclass(frozen=True)
class Lottery:
    """A random draw that a policy made: each option's probability, and the option that came up."""

    title: str
    odds: Mapping[str, float]
    drawn: str


@dataclass(frozen=True)
class Reason:
    """Why a policy chose as it did. The stepper says "<policy> <draw> and took ..., <rule>"."""

    draw: str = ""
    rule: str = ""
    weights: Floats | None = None
    borders: Sequence[Border] = ()
    lotteries: Sequence[Lottery] = ()


def vectorised(rule: Rule) -> Rule:
    """Mark a policy that decides for many runs at once. It still accepts one run's ages."""
    check_arguments(rule)

    @wraps(rule)
    def policy(switch: Switch, age: Ages, rng: Generator) -> Mask:
        age = np.asarray(age)
        return rule(switch, age, rng) if age.ndim == 2 else rule(switch, age[None], rng)[0]

    vars(policy)["vectorised"] = True
    return policy


def described(label: str, **hooks: Any) -> Callable[[F], F]:
    """Give a policy its label and any of the other attributes above."""

    def attach(policy: F) -> F:
        vars(policy).update(label=label, **hooks)
        return policy

    return attach


def is_vectorised(policy: Policy) -> bool:
    return bool(getattr(policy, "vectorised", False))


def name_of(policy: Policy) -> str:
    if not callable(policy):
        raise ValueError(
            f"The policy is {shown(policy)}, not a function. Pass one that takes "
            "(switch, age, rng), such as qs.smw, without calling it."
        )
    inner = getattr(policy, "func", policy)  # functools.partial has no name of its own
    return str(getattr(policy, "label", getattr(inner, "__name__", type(inner).__name__)))


def check_arguments(policy: Policy) -> None:
    name = name_of(policy)
    try:
        signature = inspect.signature(policy, follow_wrapped=False)
    except ValueError:  # a built-in may not tell
        return
    try:
        signature.bind("switch", "age", "rng")
    except TypeError:
        raise ValueError(
            f"Policy {name} takes {signature}. Make it take (switch, age, rng), even "
            "if it does not use them all."
        ) from None


def distinct(names: Iterable[str]) -> tuple[str, ...]:
    """The names, with a number on each repeat: "SSR", "SSR (2)"."""
    given = list(names)
    repeats = (given[:i].count(name) for i, name in enumerate(given))
    return tuple(f"{name} ({n + 1})" if n else name for name, n in zip(given, repeats, strict=True))


class BrokenRule(ValueError):
    """A policy's answer cannot be scheduled."""


def as_mask(switch: Switch, answer: Any) -> tuple[Mask, int]:
    """One run's answer as a mask of shape (R,), and the registers that it takes."""
    requests = switch.requests
    mask, used = np.zeros(len(requests), dtype=bool), 0
    positions = _positions(answer, len(requests))
    for position in positions:
        if not 0 <= position < len(requests):
            raise BrokenRule(
                f"returned {shown(answer)}, but there is no request at position {position}. "
                f"Positions run from 0 to {len(requests) - 1}."
            )
        if mask[position]:
            raise BrokenRule(
                f"returned {shown(answer)}, which repeats position {position}. "
                "Schedule a request at most once in a slot."
            )
        mask[position] = True
        used += len(requests[position])
    if used > switch.memory:
        raise _overfilled(switch, mask)
    return mask, used


def as_masks(switch: Switch, answer: Any, runs: int) -> tuple[Mask, int]:
    """A vectorised answer as masks of shape (runs, R), and the registers that they take in all."""
    shape = (runs, len(switch.requests))
    if not isinstance(answer, np.ndarray) or answer.shape != shape or answer.dtype != bool:
        array = isinstance(answer, np.ndarray)
        got = f"{answer.dtype} values of shape {answer.shape}" if array else shown(answer)
        raise BrokenRule(
            f"returned {got}. A vectorised policy must return a NumPy mask of bools, of shape "
            f"{shape}; `.astype(bool)` turns 0s and 1s into one."
        )
    used = answer.astype(np.float32) @ switch.size.astype(np.float32)  # exact, and fastest so
    if used.max() > switch.usable:
        raise _overfilled(switch, answer[used.argmax()])
    return answer, int(used.sum(dtype=np.float64))


def _positions(answer: Any, requests: int) -> list[int]:
    if isinstance(answer, np.ndarray) and answer.ndim == 1:
        if answer.dtype == bool and len(answer) == requests:
            return answer.nonzero()[0].tolist()
        items = answer.tolist()
    elif isinstance(answer, list):
        items = answer
    elif isinstance(answer, Iterable) and not isinstance(answer, str | bytes | dict | np.ndarray):
        items = list(answer)
    else:
        raise _wrong_kind(answer, requests)
    for item in items:
        if type(item) is not int and not isinstance(item, np.integer):
            if len(items) == requests and all(isinstance(x, bool | np.bool_) for x in items):
                return [position for position, wanted in enumerate(items) if wanted]
            raise _wrong_kind(answer, requests)
    if len(items) == requests and set(items) <= {0, 1} and len(set(items)) < requests:
        raise BrokenRule(
            f"returned {shown(answer)}, a row of 0s and 1s. Integers are read as positions and "
            "only bools as a mask, so return `np.array(row, dtype=bool)`."
        )
    return items


def _wrong_kind(answer: Any, requests: int) -> BrokenRule:
    advice = ""
    if answer is None:
        advice = " Is a `return` missing? To schedule nothing, return []."
    elif isinstance(answer, int | np.integer):
        advice = f" For one request, return [{answer}]."
    shape = f" of shape {answer.shape}" if isinstance(answer, np.ndarray) else ""
    return BrokenRule(
        f"returned {shown(answer)}{shape}. Expected a list of whole-number positions from 0, "
        f"or a mask of {requests} bools.{advice}"
    )


def _overfilled(switch: Switch, mask: Mask) -> BrokenRule:
    chosen = in_words([switch.label(r) for r in mask.nonzero()[0]])
    return BrokenRule(
        f"chose {chosen}, which take {switch.size[mask].sum()} registers, but memory is "
        f"{switch.memory}. Schedule fewer or smaller requests."
    )
