"""What a policy's `explain` hook tells the stepper."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from ..model import Floats, Mask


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

    The rest is its working. Each array has an entry for each request.

    Parameters
    ----------
    draw : what it drew, in words, such as "drew size 2".
    rule : what it then took, in words, such as "the largest weights".
    weights : the numbers that decide.
    borders : the shares of its modules, if it has any.
    lotteries : each random draw that it made.
    odds : if it picks blindly, each request's probability of being picked, given the draw.
    among : a mask of the requests that the draw leaves in. By default, all.
    columns : other numbers to show, by heading. Those whose heading starts with × or ÷ are the
        steps that lead to the weight. They are shown as a sum only if they do lead to it.
    heading : what it calls its weights or its odds, if not "weight" or "probability".
    takes : how it chooses by its weights, or with none by the ages. The drill needs this to name
        the comparison that decides.
    starts_from : what its weights start from, or with no weights what it ranks by: "age" or
        "backlog". That is the working's first column.
    """

    draw: str = ""
    rule: str = ""
    weights: Floats | None = None
    borders: Sequence[Border] = ()
    lotteries: Sequence[Lottery] = ()
    odds: Floats | None = None
    among: Mask | None = None
    columns: Mapping[str, Any] = field(default_factory=dict)
    heading: str = ""
    takes: Literal["each that fits, in order", "one of each size", "the best total"] | None = None
    starts_from: Literal["age", "backlog"] = "age"
