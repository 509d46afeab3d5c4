"""A policy's working in one slot, as a table with a row for each request.

The arithmetic in a row comes out right at the digits shown, and two weights look equal only if
they are.
"""

from dataclasses import dataclass, replace
from itertools import pairwise, product
from typing import Any

import numpy as np

from ..model import Floats, Ints, Mask
from ..scheduling.reasons import Reason
from ..simulation import Trace

OPERATORS = {"×": np.multiply, "÷": np.divide}
HIDDEN = "?"
MOST_DECIMALS = 6  # of a weight
MOST_DIGITS = 9  # of a step
TIE = 1e-9  # values this close, as a share of their size, differ only by rounding


@dataclass(frozen=True)
class Working:
    """`scores` are what the policy ranks by: its weights or its odds, or else its first column."""

    reason: Reason
    columns: dict[str, list[str]]  # by heading
    result: str | None  # the heading of the column that is worked out from the others
    scores: Any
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
    start = _start(trace, reason)[t]
    among = np.ones(len(start), bool)
    if reason.among is not None:
        among = for_each_request(trace, "value of `among`", reason.among) > 0
    if reason.odds is not None:
        odds = for_each_request(trace, "probability", reason.odds)
        column = {reason.heading or "probability": [f"{x:.3f}" for x in odds]}
        return Working(reason, column, None, odds, among, decimals=3)

    columns: dict[str, list[str]] = {reason.starts_from: [*map(str, start.tolist())]}
    inputs = {name: for_each_request(trace, name, x) for name, x in reason.columns.items()}
    if reason.weights is None:
        columns |= _plain_columns(inputs)
        if reason.takes != "one of each size":
            return Working(reason, columns, None, start, among)
        return Working(reason, columns | {"": _oldest(trace, t)}, "", start, among)

    weights = for_each_request(trace, "weight", reason.weights)
    heading = reason.heading or "weight"
    decimals = _decimals_that_tell_apart(weights[among])
    steps = {name: values[among] for name, values in inputs.items() if name[:1] in OPERATORS}
    if precision := _precision_of_sum(start[among], steps, weights[among], decimals):
        decimals, digits = precision
        columns |= {name: _column(name, values, digits) for name, values in inputs.items()}
        columns[f"= {heading}"] = [f"= {weight:.{decimals}f}" for weight in weights.tolist()]
        return Working(reason, columns, f"= {heading}", weights, among, decimals)
    columns |= _plain_columns(inputs)
    columns[heading] = [f"{weight:.{decimals}f}" for weight in weights.tolist()]
    return Working(reason, columns, None, weights, among, decimals)


def _start(trace: Trace, reason: Reason) -> Ints:
    """(slots, R): the ages or the backlogs, as the reason says."""
    known = {"age": trace.age, "backlog": trace.backlog}
    if (start := known.get(reason.starts_from)) is None:
        raise ValueError(
            f"{trace.name}'s explain hook gives starts_from={reason.starts_from!r}, which this "
            'switch does not have. Give "age", or "backlog" if the switch has queues.'
        )
    return start


def for_each_request(trace: Trace, noun: str, given: Any) -> Floats:
    values = np.asarray(given, dtype=float)
    if values.shape != trace.age[0].shape or not np.isfinite(values).all():
        raise ValueError(
            f"{trace.name}'s explain hook must give one finite {noun} for each request."
        )
    return values


def are_tied(a: Any, b: Any) -> Any:
    return abs(a - b) <= TIE * np.maximum(abs(a), abs(b))


def _decimals_that_tell_apart(weights: Floats) -> int:
    """The fewest at which two weights look equal only if they are."""
    ranked = sorted(weights.tolist())
    ties = are_tied(np.array(ranked[:-1]), np.array(ranked[1:])).tolist()
    for decimals in range(1, MOST_DECIMALS):
        shown = [round(weight, decimals) for weight in ranked]
        if [a == b for a, b in pairwise(shown)] == ties:
            return decimals
    return MOST_DECIMALS


def _precision_of_sum(
    start: Ints, steps: dict[str, Floats], weights: Floats, fewest: int
) -> tuple[int, int] | None:
    """The fewest decimals for the weights, and then digits for the steps, at which each row's sum
    comes out right. None if there is no sum, or if it never does."""
    if not steps:
        return None
    for decimals, digits in product(range(fewest, MOST_DECIMALS + 1), range(3, MOST_DIGITS + 1)):
        worked = start
        with np.errstate(divide="ignore", invalid="ignore"):  # a step may divide by 0
            for name, values in steps.items():
                worked = OPERATORS[name[0]](worked, _rounded(values, f".{digits}g"))
        if _rounded(worked, f".{decimals}f") == _rounded(weights, f".{decimals}f"):
            return decimals, digits
    return None


def _rounded(values: Any, form: str) -> list[float]:
    return [float(format(value, form)) for value in values.tolist()]


def _column(heading: str, values: Floats, digits: int) -> list[str]:
    sign = f"{heading[0]} " if heading[:1] in OPERATORS else ""
    return [f"{sign}{value:.{digits}g}" for value in values.tolist()]


def _plain_columns(inputs: dict[str, Floats]) -> dict[str, list[str]]:
    """With no sign that would make a sum of them."""
    plain = {name.lstrip("×÷ "): values for name, values in inputs.items()}
    return {name: _column(name, values, 3) for name, values in plain.items()}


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
