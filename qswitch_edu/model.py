"""The switch: what is fixed, and whether it makes sense.

The model is that of "Age-Based Scheduling for a Memory-Constrained Quantum Switch"
(arXiv:2601.11698). N users surround a switch with M memory registers. A request is a set of two or
more users, and takes one register for each. Once scheduled, it is served if all its links are made
and its swap then works:

    v(r) = product of p_i over its users,        success(r) = q_size * v(r).
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, islice
from math import prod
from types import MappingProxyType
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from .inputs import instance, listed, probability, shown, whole
from .tables import Table, Tabular, braces, counted, span

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Ages = NDArray[np.int64]
Mask = NDArray[np.bool_]
Request = tuple[int, ...]

MAX_USERS = 100
MAX_REQUESTS = 20_000
MIN_SUCCESS = 1e-100  # the closed forms square 1/success, which must stay a finite float


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Switch(Tabular):
    """A quantum switch. It never changes: `replace` makes a new one.

    `p` has each user's link probability; users count from 1. `q` has the swap probability for
    each request size, or is one number for all. Without `requests`, every group of two or more
    users is a request. `names` labels the users, and requests may then use the names.
    """

    p: Floats
    q: Mapping[int, float]
    memory: int
    requests: tuple[Request, ...]
    names: tuple[str, ...]
    _given: dict[str, Any]

    def __init__(
        self,
        p: Sequence[float] | Floats,
        q: float | Mapping[int, float],
        memory: int,
        requests: Iterable[Iterable[int | str]] | None = None,
        names: Sequence[str] | None = None,
    ) -> None:
        links = _links(p)
        labels = _names(names, len(links))
        groups = _every_request(len(links)) if requests is None else _requests(requests, labels)
        swaps = _swaps(q)
        given = {
            "p": links,
            "q": swaps,
            "memory": _memory(memory, groups),
            "requests": None if requests is None else groups,
            "names": None if names is None else labels,
        }
        vars(self).update(
            p=read_only(np.array(links)),
            q=MappingProxyType(_swap_by_size(swaps, groups)),
            memory=given["memory"],
            requests=groups,
            names=labels,
            _given=given,
        )
        if self.success.min() < MIN_SUCCESS:
            raise ValueError(
                f"Request {groups[self.success.argmin()]} succeeds with a chance below "
                f"{MIN_SUCCESS:g}, too small to compute with (underflow). "
                "Raise p or q, or drop the request."
            )

    def replace(self, **changes: Any) -> "Switch":
        """A switch like this one but for `changes`, as in `switch.replace(memory=9)`."""
        return Switch(**(self._given | changes))

    @cached_property
    def size(self) -> Ints:
        """(R,): how many users, and so registers, each request has."""
        return read_only(np.array([len(request) for request in self.requests], dtype=np.int64))

    @cached_property
    def v(self) -> Floats:
        """(R,): the chance that all of a request's links are made."""
        p = self.p.tolist()
        # Sorted factors round alike however the users are numbered.
        return read_only(np.array([prod(sorted(p[i - 1] for i in r)) for r in self.requests]))

    @cached_property
    def success(self) -> Floats:
        """(R,): q * v, the chance that a scheduled request is served."""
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
        return Table(title, header, rows, [f"p = {', '.join(f'{p:g}' for p in self.p)}"])

    @cached_property
    def _key(self) -> tuple[Any, ...]:
        return self._given["p"], tuple(self.q.items()), self.memory, self.requests, self.names

    @cached_property
    def _hash(self) -> int:
        return hash(self._key)  # kept, since policies look up their solution in every slot

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Switch) and self._key == other._key

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return Switch, tuple(self._given.values())


def check_switch(switch: Any) -> Switch:
    return instance(switch, Switch, "qs.Switch")


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    """A view that cannot be written to, nor unlocked."""
    array.setflags(write=False)
    return array.view()


def _links(p: Any) -> tuple[float, ...]:
    chances = listed("p", p, "[0.9, 0.8], one probability for each user")
    if not 2 <= len(chances) <= MAX_USERS:
        raise ValueError(f"p lists {counted(len(chances), 'user')}. Give from 2 to {MAX_USERS}.")
    return tuple(probability(f"p for user {i}", x) for i, x in enumerate(chances, 1))


def _names(names: Any, users: int) -> tuple[str, ...]:
    if names is None:
        return tuple(str(user) for user in range(1, users + 1))
    labels = listed("names", names, '["Alice", "Bob"]')
    if len(labels) != users:
        raise ValueError(
            f"names lists {len(labels)} users but p lists {users}. Give one name each."
        )
    for label in labels:
        if not isinstance(label, str) or not label.strip():
            raise ValueError(f"names has {shown(label)}. Give each name as text that is not blank.")
        if labels.count(label) > 1:
            raise ValueError(f"names has {shown(label)} twice. Give each user a different name.")
    return tuple(map(str, labels))


def _every_request(users: int) -> tuple[Request, ...]:
    if (count := 2**users - users - 1) > MAX_REQUESTS:
        raise ValueError(
            f"{users} users form {count:,} possible requests, over the limit of {MAX_REQUESTS:,}. "
            "List the ones you want in requests, or use fewer users."
        )
    return all_requests(users, largest=users)


def all_requests(users: int, largest: int) -> tuple[Request, ...]:
    """Every group of 2 to `largest` users, by size and then in lexical order."""
    return tuple(r for k in range(2, largest + 1) for r in combinations(range(1, users + 1), k))


def _requests(requests: Any, names: tuple[str, ...]) -> tuple[Request, ...]:
    if isinstance(requests, Iterable) and not isinstance(requests, str | Mapping):
        requests = islice(requests, MAX_REQUESTS + 1)  # it may be a generator of billions
    groups = listed("requests", requests, "[(1, 2), (1, 2, 3)]")
    if not groups:
        raise ValueError("requests is empty. List at least one, or leave it out to get them all.")
    if len(groups) > MAX_REQUESTS:
        raise ValueError(f"requests is over the limit of {MAX_REQUESTS:,}. List fewer.")
    seen: dict[Request, None] = {}
    for group in groups:
        request = as_request(group, names)
        if request in seen:
            raise ValueError(f"Request {shown(group)} is repeated. List each group of users once.")
        seen[request] = None
    return tuple(seen)


def as_request(group: Any, names: tuple[str, ...]) -> Request:
    """A group of user numbers or names, as sorted user numbers."""
    users = []
    for user in listed("A request", group, "(1, 2)"):
        if isinstance(user, str) and user in names:
            users.append(names.index(user) + 1)
        elif isinstance(user, int | np.integer) and user is not True and 1 <= user <= len(names):
            users.append(int(user))
        else:
            raise ValueError(
                f"Request {shown(group)} has user {shown(user)}, who does not exist. "
                f"Use the numbers 1 to {len(names)}, or the users' names."
            )
    if len(set(users)) < len(users):
        raise ValueError(f"Request {shown(group)} repeats a user. Name each of its users once.")
    if len(users) < 2:
        raise ValueError(f"Request {shown(group)} needs at least two users. Add one, or drop it.")
    return tuple(sorted(users))


def _swaps(q: Any) -> float | dict[int, float]:
    if isinstance(q, Mapping):
        return {whole("A size in q", k, 2): probability(f"q for size {k}", x) for k, x in q.items()}
    if isinstance(q, list | tuple | np.ndarray):
        raise ValueError(f"q is {shown(q)}. Give one number, or say which size each value is for.")
    return probability("q", q)


def _swap_by_size(q: float | dict[int, float], requests: Sequence[Request]) -> dict[int, float]:
    sizes = sorted(set(map(len, requests)))
    if not isinstance(q, dict):
        return dict.fromkeys(sizes, q)
    if missing := [k for k in sizes if k not in q]:
        raise ValueError(
            f"q has no value for size {missing[0]}, which some request has. "
            f"Add size {missing[0]} to q, or give one number for all sizes."
        )
    return {k: q[k] for k in sizes}


def _memory(memory: Any, requests: Sequence[Request]) -> int:
    registers, largest = whole("memory", memory), max(requests, key=len)
    if registers < len(largest):
        raise ValueError(
            f"memory={registers} cannot hold request {largest}, which needs {len(largest)} "
            f"registers. Raise memory to {len(largest)} or drop the request."
        )
    return registers
