"""What a policy's `explain` hook tells the stepper."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..model import Floats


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
    """Why a policy chose as it did. The stepper says "<policy> <draw> and took ..., <rule>".

    A policy that picks blindly may give its `odds`: each request's probability of being scheduled.
    """

    draw: str = ""
    rule: str = ""
    weights: Floats | None = None
    borders: Sequence[Border] = ()
    lotteries: Sequence[Lottery] = ()
    odds: Floats | None = None
