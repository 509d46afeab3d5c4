"""What a policy is judged by: the age, or with queues the backlog. Both are measured alike."""

from typing import Any, NamedTuple

import numpy as np

from ..model import Floats, Ints, Switch


class Measure(NamedTuple):
    field: str  # of a state, a slot or a trace: "age" or "backlog"
    name: str  # of its average
    weight: Floats  # (R,): what each request counts for in that average

    @property
    def decimals(self) -> int:
        """For the mean in one slot. A backlog is smaller than an age."""
        return 1 if self.field == "age" else 2

    def average(self, values: Any) -> Any:
        """Over the requests, which are on the last axis."""
        return (values * self.weight).mean(axis=-1)

    def history(self, trace: Any) -> Ints:
        """(slots + 1, R): at the start, and after each slot."""
        return np.vstack([getattr(trace, self.field), getattr(trace, f"final_{self.field}")])

    def so_far(self, trace: Any) -> Floats:
        """(slots,): the average over all requests and all slots so far."""
        return self.average(getattr(trace, self.field)).cumsum() / np.arange(1, trace.slots + 1)


def age_measure(switch: Switch) -> Measure:
    name = "weighted age" if np.ptp(switch.importance) else "average age"
    return Measure("age", name, switch.weight)


def measure(switch: Switch) -> Measure:
    """Importance weighs ages, and not backlogs."""
    if switch.arrivals is None:
        return age_measure(switch)
    return Measure("backlog", "average backlog", np.ones(len(switch.requests)))
