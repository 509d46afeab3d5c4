"""Putting a failure into words: the input, what was expected and what came back."""

import inspect
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.random import Generator

from ...display.phrases import counted
from ...model import Mask, State, Switch
from ...model.validation import all_requests
from .verdicts import Wrong

Inputs = Mapping[str, Any]


def typed(value: Any) -> str:
    """A value in full, as it could be typed to try the case by hand."""
    if isinstance(value, Switch):
        return _typed_switch(value)
    if inspect.isfunction(value):
        return value.__name__
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return "{" + ", ".join(f"{typed(key)}: {typed(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        inner = ", ".join(map(typed, value[:40])) + (", ..." if len(value) > 40 else "")
        if isinstance(value, list):
            return f"[{inner}]"
        return f"({inner},)" if len(value) == 1 else f"({inner})"
    return f"{value:.5g}" if isinstance(value, float) else repr(value)


def _typed_switch(switch: Switch) -> str:
    users = len(switch.p)
    arguments = [f"p={typed(switch.p)}", f"q={dict(switch.q)}", f"memory={switch.memory}"]
    has_every_request = len(switch.requests) == 2**users - users - 1
    if not has_every_request or switch.requests != all_requests(users, users):
        arguments.append(f"requests={list(switch.requests)}")
    if switch.lifetime > 1:
        arguments.append(f"lifetime={switch.lifetime}")
    if switch.arrivals is not None:
        arguments.append(f"arrivals={typed(switch.arrivals)}")
    return f"qs.Switch({', '.join(arguments)})"


def given(inputs: Inputs) -> str:
    """The inputs, without those that cannot be typed."""
    shown = (
        f"{name} = {typed(value)}"
        for name, value in inputs.items()
        if name != "ax" and not isinstance(value, Generator | State)
    )
    return "Input:     " + "\n           ".join(shown)


def compared(inputs: Inputs, expected: str, got: str) -> str:
    return f"{given(inputs)}\nExpected:  {expected}\nGot:       {got}"


def wrong(inputs: Inputs, expected: str, got: str, advice: str = "") -> Wrong:
    return Wrong(compared(inputs, expected, got), advice)


def like_a_slip(advice: str, evidence: str) -> str:
    """A check knows a slip only by its results, so its advice first says what was compared."""
    return advice and f"Your results match those of a common slip, {evidence}:\n{advice}"


def on_inputs(count: int) -> str:
    return f"on the {counted(count, 'input')} compared"


def positions(switch: Switch, mask: Mask) -> str:
    chosen = mask.nonzero()[0]
    return f"{typed(chosen)}, that is {' '.join(map(switch.label, chosen)) or 'nothing'}"
