"""Checking a policy's answer, and saying what to return instead."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.random import Generator

from ..display.phrases import as_typed, in_words
from ..model import Ages, Mask, Request, State, Switch
from ..tuning import registers_used
from .protocol import AdaptedPolicy, indexed, is_vectorised

ALTERS_AGES = "A policy cannot alter the ages. Work on age.copy()."


class BrokenRule(ValueError):
    """A policy's answer cannot be scheduled."""


def as_schedule(switch: Switch, answer: Any, age: Ages) -> Mask:
    """The answer to these ages, as a mask of their shape."""
    return as_mask(switch, answer) if age.ndim == 1 else as_masks(switch, answer, len(age))


def alters_ages(policy: AdaptedPolicy, switch: Switch, state: State, rng: Generator) -> bool:
    """Whether a policy that crashed was writing to the ages. It is tried again on a copy."""
    if policy.vectorised and not is_vectorised(policy.function):
        state = indexed(state, 0)
    age = state.age.copy()
    with suppress(Exception):
        policy.function(switch, age, rng, **({"state": state} if policy.takes_state else {}))
    return bool((age != state.age).any())


def as_mask(switch: Switch, answer: Any) -> Mask:
    """One run's schedule, as a mask of shape (R,)."""
    mask = read_mask(switch, answer)
    if mask @ switch.size > switch.memory:
        raise _overfilled(switch, mask)
    return mask


def as_masks(switch: Switch, answer: Any, runs: int) -> Mask:
    """A vectorised policy's schedules, as masks of shape (runs, R)."""
    used = registers_used(switch, read_masks(switch, answer, runs))
    if used.item(fullest := used.argmax()) > switch.usable:
        raise _overfilled(switch, answer[fullest])
    return answer.copy()  # the policy may write its next answer into the same array


def read_mask(switch: Switch, answer: Any) -> Mask:
    """Positions or a mask, as a mask."""
    mask = np.zeros(len(switch.requests), dtype=bool)
    write_answer(answer, mask)
    return mask


def write_answer(answer: Any, mask: Mask) -> None:
    """Write positions or a mask into an empty mask of shape (R,)."""
    for position in _positions(answer, len(mask)):
        if not 0 <= position < len(mask):
            raise BrokenRule(
                f"returned {as_typed(answer)}, but there is no request at position {position}. "
                f"Positions run from 0 to {len(mask) - 1}."
            )
        if mask[position]:
            raise BrokenRule(
                f"returned {as_typed(answer)}, which repeats position {position}. "
                "Choose a request at most once in a slot."
            )
        mask[position] = True


def read_masks(switch: Switch, answer: Any, runs: int) -> Mask:
    shape = (runs, len(switch.requests))
    if not isinstance(answer, np.ndarray) or answer.shape != shape or answer.dtype != bool:
        array = isinstance(answer, np.ndarray)
        got = f"{answer.dtype} values of shape {answer.shape}" if array else as_typed(answer)
        raise BrokenRule(
            f"returned {got}. A vectorised function must return a NumPy mask of bools, of shape "
            f"{shape}; `.astype(bool)` turns 0s and 1s into one."
        )
    return answer


def _positions(answer: Any, requests: int) -> list[int]:
    if isinstance(answer, Request):
        raise _users_for_positions(answer)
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
            if isinstance(item, Request):
                raise _users_for_positions(answer)
            raise _wrong_kind(answer, requests)
    if len(items) == requests and set(items) <= {0, 1} and len(set(items)) < requests:
        raise BrokenRule(
            f"returned {as_typed(answer)}, a row of 0s and 1s. Integers are read as positions and "
            "only bools as a mask, so return `np.array(row, dtype=bool)`."
        )
    return items


def _users_for_positions(answer: Any) -> BrokenRule:
    return BrokenRule(
        f"returned {as_typed(answer)}, which lists users. Return the positions of the requests "
        "instead: [i], not switch.requests[i]."
    )


def _wrong_kind(answer: Any, requests: int) -> BrokenRule:
    advice = ""
    if answer is None:
        advice = " Is a `return` missing? To schedule nothing, return []."
    elif isinstance(answer, int | np.integer):
        advice = f" For one request, return [{answer}]."
    shape = f" of shape {answer.shape}" if isinstance(answer, np.ndarray) else ""
    return BrokenRule(
        f"returned {as_typed(answer)}{shape}. Expected a list of whole-number positions from 0, "
        f"or a mask of {requests} bools.{advice}"
    )


def _overfilled(switch: Switch, mask: Mask) -> BrokenRule:
    chosen = in_words([switch.label(r) for r in mask.nonzero()[0]])
    return BrokenRule(
        f"chose {chosen}, which take {switch.size[mask].sum()} registers, but memory is "
        f"{switch.memory}. Schedule fewer or smaller requests."
    )
