"""What a `Switch` needs besides the model: its arguments, kept for copying and comparing."""

from collections.abc import Mapping
from functools import cached_property
from math import inf
from types import MappingProxyType
from typing import Any, Self

import numpy as np

from . import relaxations as beyond
from . import validation as check
from .arrays import read_only


class MadeFromArguments:
    _given: dict[str, Any]

    def _keep(self, arguments: Mapping[str, Any]) -> None:
        """Check the arguments, and make each an attribute that cannot be changed."""
        p = check.checked_links(arguments["p"])
        q = check.checked_swaps(arguments["q"])
        names = check.checked_names(arguments["names"], len(p))
        requests = check.checked_requests(arguments["requests"], names)
        checked: dict[str, Any] = {
            "p": p,
            "q": q,
            "memory": check.checked_memory(arguments["memory"], requests),
            "requests": requests,
            "names": names,
            "importance": beyond.checked_importance(arguments["importance"], requests, names),
            "lifetime": beyond.checked_lifetime(arguments["lifetime"]),
            "coherence": beyond.checked_coherence(arguments["coherence"]),
            "arrivals": beyond.checked_arrivals(arguments["arrivals"], requests, names),
        }
        arrivals = checked["arrivals"]
        vars(self).update(
            checked,
            p=read_only(np.array(p)),
            q=MappingProxyType(check.swaps_by_size(q, requests)),
            importance=beyond.as_array(checked["importance"], requests, rest=1),
            arrivals=None if arrivals is None else beyond.as_array(arrivals, requests, rest=0),
            # What was left out stays left out, so that `replace` can change the number of users.
            _given=checked | {key: None for key in ("requests", "names") if arguments[key] is None},
        )

    def replace(self, **changes: Any) -> Self:
        """A switch like this one but for `changes`, as in `switch.replace(memory=9)`."""
        check.check_keys(changes, list(self._given))
        make: Any = type(self)
        given = self._given | changes
        by_request = [k for k in ("importance", "arrivals") if isinstance(self._given[k], dict)]
        if carried := [key for key in by_request if key not in changes]:
            # A request that is dropped takes its importance and its arrivals with it.
            kept = make(**given | dict.fromkeys(carried)).requests
            given |= {k: {r: given[k][r] for r in kept if r in given[k]} for k in carried}
        return make(**given)

    @cached_property
    def relaxations(self) -> Mapping[str, Any]:
        """The arguments that take this switch beyond the paper, as numbers and tuples."""
        in_the_paper = {"importance": 1, "lifetime": 1, "coherence": inf, "arrivals": None}
        own = {name: getattr(self, name) for name in in_the_paper}
        differing = {name: x for name, x in own.items() if np.any(x != in_the_paper[name])}
        return MappingProxyType(
            {name: tuple(x.tolist()) if np.ndim(x) else x for name, x in differing.items()}
        )

    @cached_property
    def _key(self) -> tuple[Any, ...]:
        own = vars(self)
        paper = tuple(own["q"].items()), own["memory"], own["requests"], own["names"]
        return self._given["p"], *paper, *self.relaxations.items()

    @cached_property
    def _hash(self) -> int:
        return hash(self._key)  # kept, since policies look up their solution in every slot

    def __eq__(self, other: object) -> bool:
        return isinstance(other, MadeFromArguments) and self._key == other._key

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(self._given.values())
