"""The switch: everything that stays the same from slot to slot.

The model is that of "Age-Based Scheduling for a Memory-Constrained Quantum Switch"
(arXiv:2601.11698). N users surround a switch with M memory registers. A request is a set of two or
more users, and takes one register for each. Once scheduled, it is served if all its LLEs (its
link-level entanglements) are made and its swap then works:

    v(r) = product of p_i over its users,        success(r) = q_size * v(r).
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf, prod
from types import MappingProxyType
from typing import Any, SupportsIndex

import numpy as np

from ..display.phrases import braces, counted, span
from ..display.tables import Table, Tabular
from .arrays import Floats, Ints, Mask, read_only
from .bookkeeping import MadeFromArguments
from .validation import Request, check_success
from .values import check_type

EachRequest = float | Sequence[float] | Floats | Mapping[Any, float]


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Switch(MadeFromArguments, Tabular):
    """A quantum switch. It never changes: `replace` makes a new one.

    Parameters
    ----------
    p : each user's link probability. Users count from 1.
    q : the swap probability, as {request size: probability} or one number for all sizes.
    memory : how many registers it has.
    requests : groups of users, by number or name. By default, every group of two or more.
    names : a label for each user. By default, their numbers.
    importance : what each request's age counts for. By default they count alike.
    lifetime : how many slots an LLE may last. In the paper it is 1.
    coherence : the slots in which a waiting qubit fades by a factor of e. By default, none fades.
    arrivals : each request's probability of a new job in a slot. By default there are no queues.

    The last four go beyond the paper. docs/wider-model.md describes them.

    >>> switch = qs.Switch(p=[0.9, 0.8, 0.5], q=0.9, memory=4)
    >>> switch.requests
    ((1, 2), (1, 3), (2, 3), (1, 2, 3))
    >>> switch.success.round(3).tolist()
    [0.648, 0.405, 0.36, 0.324]
    """

    p: Floats
    q: Mapping[int, float]
    memory: int
    requests: tuple[Request, ...]
    names: tuple[str, ...]
    importance: Floats
    lifetime: int
    coherence: float
    arrivals: Floats | None

    def __init__(
        self,
        p: Sequence[float] | Floats,
        q: float | Mapping[int, float],
        memory: int,
        requests: Iterable[Iterable[int | str]] | None = None,
        names: Sequence[str] | None = None,
        importance: EachRequest | None = None,
        lifetime: int = 1,
        coherence: float = inf,
        arrivals: EachRequest | None = None,
    ) -> None:
        self._keep(arguments=locals())
        check_success(self.success, self.requests)

    @cached_property
    def size(self) -> Ints:
        """(R,): how many users, and so registers, each request has."""
        return read_only(np.array([len(request) for request in self.requests], dtype=np.int64))

    @cached_property
    def v(self) -> Floats:
        """(R,): the probability that all of a request's LLEs are made."""
        p = self.p.tolist()
        # Sorted factors round alike however the users are numbered.
        return read_only(np.array([prod(sorted(p[i - 1] for i in r)) for r in self.requests]))

    @cached_property
    def success(self) -> Floats:
        """(R,): q * v, the probability that a scheduled request is served."""
        return read_only(self.v * [self.q[len(request)] for request in self.requests])

    @cached_property
    def sizes(self) -> tuple[int, ...]:
        """The request sizes that occur, smallest first: the paper's Lambda."""
        return tuple(self.q)

    @cached_property
    def classes(self) -> Mapping[int, Ints]:
        """For each size, the positions of its requests: the paper's C(lambda)."""
        return MappingProxyType({k: read_only(np.flatnonzero(self.size == k)) for k in self.sizes})

    @cached_property
    def capacity(self) -> Mapping[int, int]:
        """For each size, how many of its requests fit at once: the paper's M_lambda."""
        fit = {k: min(len(group), self.memory // k) for k, group in self.classes.items()}
        return MappingProxyType(fit)

    @cached_property
    def usable(self) -> int:
        """The registers that could ever be in use: the memory, or less if everything fits."""
        return min(self.memory, int(self.size.sum()))

    @cached_property
    def members(self) -> Mask:
        """(R, N): whether each user takes part in each request."""
        table = np.zeros((len(self.requests), len(self.p)), dtype=bool)
        for row, request in zip(table, self.requests, strict=True):
            row[[user - 1 for user in request]] = True
        return read_only(table)

    @cached_property
    def weight(self) -> Floats:
        """(R,): what each age counts for in the average. It is importance, scaled to average 1."""
        relative = self.importance / self.importance.max()  # exactly 1 if all are equal
        return read_only(relative / relative.mean())

    def average(self, ages: Any) -> Any:
        """The average over the requests, which are on the last axis, weighted by importance."""
        return (ages * self.weight).mean(axis=-1)

    @property
    def fades(self) -> bool:
        """Whether qubits can wait, and lose fidelity as they do."""
        return self.lifetime > 1 and self.coherence < inf

    @cached_property
    def baseline(self) -> "Switch":
        """This switch without lasting qubits or queues. The paper's theory applies to it."""
        if self.lifetime == 1 and self.arrivals is None:
            return self
        return self.replace(lifetime=1, coherence=inf, arrivals=None)

    def label(self, position: SupportsIndex) -> str:
        """A request as the course writes it, such as {1,4}."""
        return braces([self.names[user - 1] for user in self.requests[position]])

    def table(self) -> Table:
        title = (
            f"A switch with {len(self.p)} users, {counted(len(self.requests), 'request')} "
            f"and {self.memory} registers"
        )
        rows = [
            [str(k), str(len(c)), str(self.capacity[k]), f"{self.q[k]:g}", span([*self.success[c]])]
            for k, c in self.classes.items()
        ]
        header = ["size", "requests", "fit at once", "q", "success"]
        notes = [f"p = {', '.join(f'{p:g}' for p in self.p)}"]
        notes += [
            f"{name} = {span(np.ravel(x).tolist(), 'g')}" for name, x in self.relaxations.items()
        ]
        return Table(title, header, rows, notes)


def check_switch(switch: Any) -> Switch:
    return check_type(switch, Switch, "qs.Switch")
