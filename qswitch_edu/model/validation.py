"""Checking the arguments of `Switch`. Each error says what was given and what to change."""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, islice
from typing import Any

import numpy as np

from ..display.phrases import as_typed, counted
from .arrays import Floats
from .values import as_list, probability, whole_number

MAX_USERS = 100
MAX_REQUESTS = 20_000
MIN_SUCCESS = 1e-100  # the closed forms square 1/success, which must stay a finite float


class Request(tuple[int, ...]):
    """A group of users. It is a kind of tuple of its own, so that it cannot pass for positions."""

    __slots__ = ()


def checked_links(p: Any) -> tuple[float, ...]:
    chances = as_list("p", p, "[0.9, 0.8], one probability for each user")
    if not 2 <= len(chances) <= MAX_USERS:
        raise ValueError(f"p lists {counted(len(chances), 'user')}. Give from 2 to {MAX_USERS}.")
    return tuple(probability(f"p for user {i}", x) for i, x in enumerate(chances, 1))


def checked_names(names: Any, users: int) -> tuple[str, ...]:
    if names is None:
        return tuple(str(user) for user in range(1, users + 1))
    labels = as_list("names", names, '["Alice", "Bob"]')
    if len(labels) != users:
        raise ValueError(
            f"names lists {len(labels)} users but p lists {users}. Give one name each."
        )
    for label in labels:
        if not isinstance(label, str) or not label.strip():
            raise ValueError(
                f"names has {as_typed(label)}. Give each name as text that is not blank."
            )
        if labels.count(label) > 1:
            raise ValueError(f"names has {as_typed(label)} twice. Give each user a different name.")
    return tuple(map(str, labels))


def every_request(users: int) -> tuple[Request, ...]:
    if (count := 2**users - users - 1) > MAX_REQUESTS:
        raise ValueError(
            f"{users} users form {count:,} possible requests, over the limit of {MAX_REQUESTS:,}. "
            "List the ones you want in requests, or use fewer users."
        )
    return all_requests(users, largest=users)


def all_requests(users: int, largest: int) -> tuple[Request, ...]:
    """Every group of 2 to `largest` users, by size and then in lexical order."""
    return tuple(
        Request(r) for k in range(2, largest + 1) for r in combinations(range(1, users + 1), k)
    )


def checked_requests(requests: Any, names: tuple[str, ...]) -> tuple[Request, ...]:
    if requests is None:
        return every_request(len(names))
    if isinstance(requests, Iterable) and not isinstance(requests, str | Mapping | set | frozenset):
        requests = islice(requests, MAX_REQUESTS + 1)  # it may be a generator of billions
    groups = as_list("requests", requests, "[(1, 2), (1, 2, 3)]")
    if not groups:
        raise ValueError("requests is empty. List at least one, or leave it out to get them all.")
    if len(groups) > MAX_REQUESTS:
        raise ValueError(f"requests is over the limit of {MAX_REQUESTS:,}. List fewer.")
    seen: dict[Request, None] = {}
    for group in groups:
        request = as_request(group, names)
        if request in seen:
            raise ValueError(
                f"Request {as_typed(group)} is repeated. List each group of users once."
            )
        seen[request] = None
    return tuple(seen)


def as_request(group: Any, names: tuple[str, ...]) -> Request:
    """A group of user numbers or names, as sorted user numbers."""
    users = []
    for user in as_list("A request", group, "(1, 2)", sets=True):
        if isinstance(user, str) and user in names:
            users.append(names.index(user) + 1)
        elif isinstance(user, int | np.integer) and user is not True and 1 <= user <= len(names):
            users.append(int(user))
        else:
            raise ValueError(
                f"Request {as_typed(group)} has user {as_typed(user)}, who does not exist. "
                f"Use the numbers 1 to {len(names)}, or the users' names."
            )
    if len(set(users)) < len(users):
        raise ValueError(f"Request {as_typed(group)} repeats a user. Name each of its users once.")
    if len(users) < 2:
        raise ValueError(
            f"Request {as_typed(group)} needs at least two users. Add one, or drop it."
        )
    return Request(sorted(users))


def checked_swaps(q: Any) -> float | dict[int, float]:
    if isinstance(q, Mapping):
        return {
            whole_number("A size in q", k, 2): probability(f"q for size {k}", x)
            for k, x in q.items()
        }
    if isinstance(q, list | tuple | np.ndarray):
        raise ValueError(
            f"q is {as_typed(q)}. Give one number, or say which size each value is for."
        )
    return probability("q", q)


def swaps_by_size(q: float | dict[int, float], requests: Sequence[Request]) -> dict[int, float]:
    sizes = sorted(set(map(len, requests)))
    if not isinstance(q, dict):
        return dict.fromkeys(sizes, q)
    if missing := [k for k in sizes if k not in q]:
        raise ValueError(
            f"q has no value for size {missing[0]}, which some request has. "
            f"Add size {missing[0]} to q, or give one number for all sizes."
        )
    return {k: q[k] for k in sizes}


def checked_memory(memory: Any, requests: Sequence[Request]) -> int:
    registers = whole_number("memory", memory)
    largest = max(requests, key=len)
    if registers < len(largest):
        raise ValueError(
            f"memory={registers} cannot hold request {largest}, which needs {len(largest)} "
            f"registers. Raise memory to {len(largest)} or drop the request."
        )
    return registers


def check_success(success: Floats, requests: Sequence[Request]) -> None:
    if success.min() < MIN_SUCCESS:
        raise ValueError(
            f"Request {requests[int(success.argmin())]} succeeds with a probability below "
            f"{MIN_SUCCESS:g}, too small to compute with (underflow). "
            "Raise p or q, or drop the request."
        )


def check_keys(keys: Iterable[str], known: Sequence[str]) -> None:
    for key in keys:
        if key not in known:
            near = difflib.get_close_matches(key.lower(), known, 1) or [
                name for name in known if name[0] == key.lower()
            ]
            guess = "".join(f" Did you mean {name}?" for name in near)
            raise ValueError(
                f"Unknown key {as_typed(key)}.{guess} The keys are {', '.join(known)}."
            )
