"""A policy's working in one slot, as a table with a row for each request.

The arithmetic in a row comes out right at the digits shown, and two weights look equal only if
they are.
"""

from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from ..model import Floats, Mask
from ..scheduling.reasons import Reason
from ..simulation import Trace

OPERATORS = {"×": np.multiply, "÷": np.divide}
HIDDEN = "?"
TIE = 1e-9  # values this close, as a share of their size, differ only by rounding


@dataclass(frozen=True)
class Working:
    """`scores` are what the policy ranks by: its weights or its odds, or else the ages."""

    reason: Reason
    columns: dict[str, list[str]]  # by heading
    result: str | None  # the heading of the column that is worked out from the others
    scores: Floats
    among: Mask
    decimals: int = 0  # of the scores

    @property
    def is_blind(self) -> bool:
        return self.reason.odds is not None

    @property
    def has_weights(self) -> bool:
        return self.is_blind or self.reason.weights is not None

    def score(self, request: int) -> str:
        return f"{self.scores[request]:.{self.decimals}f}"

    def unsolved(self) -> "Working":
        """With the inputs alone."""
        if self.result is None:
            return self
        blank = f"= {HIDDEN}" if self.has_weights else ""
        return replace(self, columns=self.columns | {self.result: [blank] * len(self.scores)})


def working(trace: Trace, t: int, reason: Reason) -> Working:
    """For row `t` of the trace."""
    ages = getattr(trace, trace.measure.field)[t]
    among = np.ones(len(ages), bool)
    if reason.among is not None:
        among = for_each_request(trace, "value of `among`", reason.among) > 0
    if reason.odds is not None:
        odds = for_each_request(trace, "probability", reason.odds)
        column = {reason.heading or "probability": [f"{x:.3f}" for x in odds]}
        return Working(reason, column, None, odds, among, decimals=3)

    columns = {trace.measure.field: [*map(str, ages)]}
    inputs = {name: for_each_request(trace, name, x) for name, x in reason.columns.items()}
    if reason.weights is None:
        columns |= {name: _column(name, values, 3) for name, values in inputs.items()}
        if reason.takes != "one of each size":
            return Working(reason, columns, None, ages, among)
        return Working(reason, columns | {"": _oldest(trace, t)}, "", ages, among)

    weights = for_each_request(trace, "weight", reason.weights)
    steps = {name: values for name, values in inputs.items() if name[:1] in OPERATORS}
    decimals, digits = _precision(
        ages[among], {name: values[among] for name, values in steps.items()}, weights[among]
    )
    columns |= {name: _column(name, values, digits) for name, values in inputs.items()}
    sign = "= " if steps else ""
    heading = sign + (reason.heading or "weight")
    columns[heading] = [f"{sign}{weight:.{decimals}f}" for weight in weights]
    return Working(reason, columns, heading if steps else None, weights, among, decimals)


def for_each_request(trace: Trace, noun: str, given: Any) -> Floats:
    values = np.asarray(given, dtype=float)
    if values.shape != trace.age[0].shape or not np.isfinite(values).all():
        raise ValueError(
            f"{trace.name}'s explain hook must give one finite {noun} for each request."
        )
    return values


def are_tied(a: Any, b: Any) -> Any:
    return abs(a - b) <= TIE * np.maximum(abs(a), abs(b))


def _precision(ages: Floats, steps: dict[str, Floats], weights: Floats) -> tuple[int, int]:
    """The fewest decimals for the weights, and then the fewest digits for the inputs."""
    ties = are_tied(weights[:, None], weights)
    for decimals, digits in product(range(1, 6), range(3, 8)):
        shown = _rounded(weights, f".{decimals}f")
        worked = ages
        for name, values in steps.items():
            worked = OPERATORS[name[0]](worked, _rounded(values, f".{digits}g"))
        adds_up = not steps or (_rounded(worked, f".{decimals}f") == shown).all()
        if adds_up and ((shown[:, None] == shown) == ties).all():
            return decimals, digits
    return 1, 3  # a hook whose columns do not lead to its weights


def _rounded(values: Floats, form: str) -> Floats:
    return np.array([float(format(value, form)) for value in values])


def _column(heading: str, values: Floats, digits: int) -> list[str]:
    sign = f"{heading[0]} " if heading[:1] in OPERATORS else ""
    return [f"{sign}{value:.{digits}g}" for value in values]


def _oldest(trace: Trace, t: int) -> list[str]:
    """A mark for the oldest request of each size."""
    switch = trace.switch
    ages = trace.age[t]
    marks = [""] * len(ages)
    for size, group in switch.classes.items():
        oldest = group[ages[group] == ages[group].max()]
        kind = {2: "pair", 3: "triple"}.get(size, f"of size {size}")
        for request in oldest:
            marks[request] = f"oldest {kind}" if len(oldest) == 1 else "joint oldest"
    return marks
