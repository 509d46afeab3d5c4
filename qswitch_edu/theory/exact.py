"""The best policy of all, for small switches, by relative value iteration. Not in the paper.

The state is the vector of ages, each cut off at a cap. A sweep replaces the table of values V by

    mean age + min over admissible schedules of E[V(next ages)].

The least and the greatest change in a sweep bracket the capped problem's average age. An age at its
cap is charged the (1 - s)/s further slots that it must wait at the least, so the capped answer is
never too high, and the caps grow until it stops rising.
"""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from math import prod
from typing import ClassVar

import numpy as np
from numpy.random import Generator

from ..display.convergence import ConvergenceWarning
from ..display.progress_bar import progress
from ..display.tables import Table, Tabular
from ..model import Ages, Floats, Ints, Mask, Switch
from ..model.assumptions import check_assumptions
from ..model.values import probability
from ..scheduling.reasons import Reason
from .caching import cached_by_switch

MAX_STATES = 3_000_000
GROWTH = 1.25
DAMPING = 0.7  # a full step can cycle for ever when every probability is 1


@dataclass(frozen=True, eq=False, repr=False)
class Lookup:
    """A policy that looks up its schedule in a table indexed by the capped ages."""

    switch: Switch
    schedules: Mask
    choice: Ints
    age: float
    label: ClassVar[str] = "Optimum"
    vectorised: ClassVar[bool] = True

    def __call__(self, switch: Switch, age: Ages, rng: Generator) -> Mask:
        if switch.baseline != self.switch.baseline:
            raise ValueError("This optimum is for another switch. Use optimum(switch).policy.")
        return self.schedules[self.choice[tuple((np.minimum(age, self.choice.shape) - 1).T)]]

    def explain(self, switch: Switch, age: Ages, rng: Generator) -> Reason:
        return Reason(rule="the best move for these ages")

    def closed_form(self, switch: Switch) -> float:
        check_assumptions(switch, "The exact optimum")
        return self.age


@dataclass(frozen=True, repr=False, eq=False)
class Optimum(Tabular):
    """`bracket` holds the capped answer; `cap_effect` is what the last rise in `caps` changed."""

    age: float
    bracket: tuple[float, float]
    caps: tuple[int, ...]
    cap_effect: float
    converged: bool
    policy: Lookup

    @property
    def error(self) -> float:
        return (self.bracket[1] - self.bracket[0]) / 2 + self.cap_effect

    def table(self) -> Table:
        row = [f"{self.age:.4f}", f"{self.error:.0e}", ", ".join(map(str, self.caps))]
        notes = [] if self.converged else ["Not converged: the caps may still matter."]
        return Table("The exact optimum", ["average age", "error", "ages capped at"], [row], notes)


@cached_by_switch(4)
def optimum(switch: Switch, tolerance: float = 1e-4) -> Optimum:
    """The least average age of any policy without reuse.

    Parameters
    ----------
    switch : a switch of four or five requests at most, with no queues and a lifetime of 1.
    tolerance : the error allowed, as a share of the answer, from 1e-7 to 0.1.

    >>> round(optimum(qs.Switch([1, 1, 1], 1, memory=3)).age, 2)
    2.5
    """
    tolerance = probability("tolerance", tolerance)
    if not 1e-7 <= tolerance <= 0.1:
        raise ValueError(f"tolerance={tolerance:g} is out of range. Give from 1e-7 to 0.1.")
    caps = _first_caps(check_assumptions(switch, "The exact optimum"))
    schedules = np.array(list(_full_schedules(switch)))
    values = np.zeros(caps)
    previous = -np.inf
    while True:
        values, low, high = _iterate(switch, schedules, values, tolerance / 2)
        age = (low + high) / 2
        larger = _grown(values.shape)
        converged = abs(age - previous) <= tolerance * age
        if converged or prod(larger) > MAX_STATES:
            break
        extra = [(0, new - old) for new, old in zip(larger, values.shape, strict=True)]
        values = np.pad(values, extra, mode="edge")
        previous = age
    if not converged:
        warnings.warn(
            f"The optimum still rose by {age - previous:.2g} at the largest caps that fit in "
            f"{MAX_STATES:,} states, so it may read low. Raise tolerance or use a smaller switch.",
            ConvergenceWarning,
            stacklevel=3,
        )
    choice = np.argmin([_a_slot_older(_expected(switch, values, row)) for row in schedules], axis=0)
    policy = Lookup(switch, schedules, choice, age)
    return Optimum(age, (low, high), values.shape, abs(age - previous), converged, policy)


def _grown(caps: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(int(np.ceil(cap * GROWTH)) for cap in caps)


def _first_caps(switch: Switch) -> tuple[int, ...]:
    """Room for one round of all the requests and some bad luck; refuses if that is too much."""
    wait = 1 / switch.success
    # The gaps between a request's services scale like 1 / sqrt(importance).
    pace = np.sqrt(switch.weight)
    a_round = (wait * pace / (switch.usable // switch.size)).sum() / pace
    caps = tuple(int(cap) for cap in np.ceil(a_round + 2 * wait))
    if len(caps) > 12 or prod(_grown(_grown(caps))) > MAX_STATES:
        raise ValueError(
            f"This switch is too large for the exact optimum: the ages of its {len(caps)} requests "
            f"need more than the limit of {MAX_STATES:,} states. Use four or five requests with "
            "good links, or use lower_bound(switch)."
        )
    return caps


def _full_schedules(switch: Switch) -> Iterator[Mask]:
    """The schedules with no room for another request. An extra try never hurts."""
    for row in np.ndindex((2,) * len(switch.requests)):
        mask = np.array(row, dtype=bool)
        free = switch.usable - switch.size[mask].sum()
        if free >= 0 and (switch.size[~mask] > free).all():
            yield mask


def _expected(switch: Switch, values: Floats, schedule: Mask) -> Floats:
    """E[V] once each scheduled request has had its chance of a reset, one axis at a time."""
    for r in np.flatnonzero(schedule):
        s = switch.success[r]
        values = (1 - s) * values + s * values.take([0], axis=r)
    return values


def _a_slot_older(values: Floats) -> Floats:
    """A table indexed by the ages after a slot, re-indexed by the ages before it."""
    return np.pad(values[(slice(1, None),) * values.ndim], (0, 1), mode="edge")


def _iterate(
    switch: Switch, schedules: Mask, values: Floats, tolerance: float
) -> tuple[Floats, float, float]:
    ages = [
        np.r_[1:cap, cap + (1 - s) / s] for cap, s in zip(values.shape, switch.success, strict=True)
    ]
    cost = sum(w * age for w, age in zip(switch.weight, np.ix_(*ages), strict=True)) / len(ages)
    with progress("Value iteration", total=None, unit="sweep") as bar:
        while True:
            best = reduce(np.minimum, (_expected(switch, values, row) for row in schedules))
            change = cost + _a_slot_older(best) - values
            low = float(change.min())
            high = float(change.max())
            if high - low <= tolerance * low:
                return values, low, high
            values = values + DAMPING * (change - change.flat[0])
            bar.update()
