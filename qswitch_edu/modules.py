"""Modules: groups of requests, each with registers and a policy of its own.

The paper (arXiv:2601.11698) closes by proposing this; the design here is ours.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.random import Generator

from .contract import (
    Border,
    BrokenRule,
    Lottery,
    Policy,
    Reason,
    as_mask,
    as_masks,
    check_arguments,
    is_vectorised,
    name_of,
)
from .inputs import listed, shown, whole
from .model import Ages, Ints, Mask, Switch, as_request, read_only
from .tables import in_words


@dataclass(frozen=True)
class Module:
    """`memory` registers run by `policy`, for all requests of some `sizes` or for these `requests`.

    The policy sees a switch that has only the module's requests and registers.
    """

    memory: int
    policy: Policy
    sizes: Sequence[int] = ()
    requests: Sequence[Iterable[int | str]] = ()

    def positions(self, switch: Switch) -> list[int]:
        sizes = listed("A module's sizes", self.sizes, "(2, 3)")
        groups = listed("A module's requests", self.requests, "[(1, 2), (1, 3)]")
        named = {as_request(group, switch.names) for group in groups}
        unknown = [*(named - set(switch.requests)), *(k for k in sizes if k not in switch.sizes)]
        if unknown:
            raise ValueError(
                f"A module lists {shown(unknown[0])}, which this switch lacks. Drop it."
            )
        if not sizes and not named:
            raise ValueError("A module has no requests. Give it sizes= or requests=.")
        return [
            r for r, users in enumerate(switch.requests) if users in named or len(users) in sizes
        ]


@dataclass(frozen=True, eq=False)
class Modular:
    """A policy that lets each module schedule its own requests in its own registers."""

    modules: tuple[Module, ...]
    label: str = "Modules"

    @property
    def vectorised(self) -> bool:
        return all(is_vectorised(module.policy) for module in self.modules)

    def __call__(self, switch: Switch, age: Ages, rng: Generator) -> Mask:
        ages = np.atleast_2d(age)
        chosen = np.zeros(ages.shape, dtype=bool)
        for (policy, part, positions), coin in zip(
            _parts(self, switch), self._coins(rng), strict=True
        ):
            own = read_only(ages[:, positions])
            try:
                if is_vectorised(policy):
                    chosen[:, positions] = as_masks(part, policy(part, own, coin), len(own))[0]
                else:
                    chosen[:, positions] = [as_mask(part, policy(part, h, coin))[0] for h in own]
            except BrokenRule as broken:
                raise BrokenRule(f"has a module whose policy {name_of(policy)} {broken}") from None
        return chosen.reshape(np.shape(age))

    def explain(self, switch: Switch, age: Ages, rng: Generator) -> Reason:
        borders, draws = [], []
        lotteries: list[Lottery] = []
        for (policy, part, positions), coin in zip(
            _parts(self, switch), self._coins(rng), strict=True
        ):
            borders.append(Border(name_of(policy), part.memory, tuple(positions.tolist())))
            explain = getattr(policy, "explain", None)
            reason = explain(part, age[positions], coin) if explain else Reason()
            draws.append(f"{name_of(policy)} ({reason.draw})" if reason.draw else name_of(policy))
            lotteries += reason.lotteries
        return Reason(draw=f"ran {in_words(draws)},", borders=borders, lotteries=lotteries)

    def closed_form(self, switch: Switch) -> float | None:
        """Modules do not interact, so their ages average, if every one has a closed form."""
        total = 0.0
        for policy, part, positions in _parts(self, switch):
            age = policy.closed_form(part) if hasattr(policy, "closed_form") else None
            if age is None:
                return None
            total += age * len(positions)
        return total / len(switch.requests)

    def _coins(self, rng: Generator) -> list[Generator]:
        """A stream for each module, so that none depends on how many numbers another uses."""
        return [np.random.default_rng(seed) for seed in rng.integers(2**63, size=len(self.modules))]


def modular(modules: Iterable[Module]) -> Modular:
    """The policy made of these modules. Every request must be in exactly one."""
    given = listed("modules", modules, "[Module(memory=4, policy=qs.smw, sizes=[2])]")
    for module in given:
        if not isinstance(module, Module):
            raise ValueError(f"modules has {shown(module)}. Give a qs.policies.Module for each.")
        whole("A module's memory", module.memory)
        check_arguments(module.policy)
    return Modular(tuple(given))


@lru_cache(maxsize=16)
def _parts(policy: Modular, switch: Switch) -> list[tuple[Policy, Switch, Ints]]:
    if (total := sum(module.memory for module in policy.modules)) > switch.memory:
        raise ValueError(
            f"The modules take {total} registers, but memory is {switch.memory}. Give them fewer."
        )
    parts, homes = [], np.zeros(len(switch.requests), dtype=int)
    for module in policy.modules:
        positions = module.positions(switch)
        homes[positions] += 1
        part = switch.replace(
            memory=module.memory, requests=[switch.requests[r] for r in positions]
        )
        parts.append((module.policy, part, np.array(positions)))
    for r in np.flatnonzero(homes != 1)[:1]:
        raise ValueError(
            f"Request {switch.label(r)} is in {homes[r]} modules. Put it in exactly one."
        )
    return parts
