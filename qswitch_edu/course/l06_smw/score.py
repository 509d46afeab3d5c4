"""The score V of Theorem 2's proof, along a recorded run."""

from typing import NamedTuple

from ...model import Floats
from ...simulation import Trace
from ...theory import optimal_ssr


class Score(NamedTuple):
    level: Floats  # V at the start of each slot
    added: float  # by every slot
    removed: Floats  # by the services of each slot


def score_of(trace: Trace) -> Score:
    ssr_age = optimal_ssr(trace.switch).policy.ages(trace.switch)
    return Score(
        level=trace.age @ ssr_age,
        added=float(ssr_age.sum()),
        removed=(trace.age * trace.served) @ ssr_age,
    )
