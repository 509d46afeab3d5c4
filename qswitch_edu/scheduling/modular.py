"""Modules: groups of requests, each with registers and a policy of its own.

The paper (arXiv:2601.11698) closes by proposing this; the design here is ours.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from ..display.phrases import as_typed, in_words
from ..model import Ages, Ints, Mask, State, Switch
from ..model.validation import as_request
from ..model.values import as_list, whole_number
from .answers import BrokenRule, as_mask, as_masks
from .protocol import (
    AdaptedPolicy,
    Policy,
    adapt,
    described,
    fresh_copy,
    hook,
    indexed,
    is_vectorised,
    vectorised,
)
from .reasons import Border, Lottery, Reason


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
        sizes = as_list("A module's sizes", self.sizes, "(2, 3)", sets=True)
        groups = as_list("A module's requests", self.requests, "[(1, 2), (1, 3)]", sets=True)
        named = {as_request(group, switch.names) for group in groups}
        unknown = [*(named - set(switch.requests)), *(k for k in sizes if k not in switch.sizes)]
        if unknown:
            raise ValueError(
                f"A module lists {as_typed(unknown[0])}, which this switch lacks. Drop it."
            )
        if not sizes and not named:
            raise ValueError("A module has no requests. Give it sizes= or requests=.")
        return [
            r for r, users in enumerate(switch.requests) if users in named or len(users) in sizes
        ]


class Part(NamedTuple):
    """A module on one switch: the smaller switch that it sees, and where its requests are."""

    policy: AdaptedPolicy
    switch: Switch
    positions: Ints

    def schedule(self, batch: State, rng: Generator) -> Mask:
        runs = len(batch.age)
        if self.policy.vectorised:
            return as_masks(self.switch, self.policy.ask(self.switch, batch, rng), runs)
        answers = (self.policy.ask(self.switch, indexed(batch, run), rng) for run in range(runs))
        return np.array([as_mask(self.switch, answer) for answer in answers])


@dataclass(frozen=True, eq=False)
class Modular:
    """A policy that lets each module schedule its own requests in its own registers."""

    modules: tuple[Module, ...]
    label: str = "Modules"

    @property
    def vectorised(self) -> bool:
        return all(is_vectorised(module.policy) for module in self.modules)

    def __call__(self, switch: Switch, age: Ages, rng: Generator) -> Mask:
        return self._schedule(switch, State(0, np.asarray(age)), rng)

    def _schedule(self, switch: Switch, state: State, rng: Generator) -> Mask:
        batch = state if state.age.ndim == 2 else indexed(state, np.newaxis)
        chosen = np.zeros(batch.age.shape, dtype=bool)
        for part, coin in zip(_parts(self, switch), self._coins(rng), strict=True):
            try:
                own = indexed(batch, np.s_[:, part.positions])
                chosen[:, part.positions] = part.schedule(own, coin)
            except BrokenRule as broken:
                raise BrokenRule(f"has a module whose policy {part.policy.name} {broken}") from None
        return chosen.reshape(state.age.shape)

    def explain(self, switch: Switch, age: Ages, rng: Generator) -> Reason:
        return self._explain(switch, State(0, age), rng)

    def _explain(self, switch: Switch, state: State, rng: Generator) -> Reason:
        borders = []
        draws = []
        lotteries: list[Lottery] = []
        for part, coin in zip(_parts(self, switch), self._coins(rng), strict=True):
            name = part.policy.name
            explain = hook(part.policy.function, "explain")
            own = indexed(state, part.positions)
            reason = adapt(explain).ask(part.switch, own, coin) if explain else Reason()
            borders.append(Border(name, part.switch.memory, tuple(part.positions.tolist())))
            draws.append(f"{name} ({reason.draw})" if reason.draw else name)
            lotteries += reason.lotteries
        return Reason(draw=f"ran {in_words(draws)},", borders=borders, lotteries=lotteries)

    def closed_form(self, switch: Switch) -> float | None:
        """Modules do not interact, so their ages average, if every one has a closed form."""
        total = 0.0
        for part in _parts(self, switch):
            formula = hook(part.policy.function, "closed_form")
            if formula is None or (age := formula(part.switch)) is None:
                return None
            total += age * float(switch.weight[part.positions].sum())
        return total / len(switch.requests)

    def __deepcopy__(self, memo: Any) -> "Modular":
        same_draws = memo.get("same_draws", False)
        copies = (replace(x, policy=fresh_copy(x.policy, same_draws)) for x in self.modules)
        return replace(self, modules=tuple(copies))

    def _coins(self, rng: Generator) -> list[Generator]:
        """A stream for each module, so that none depends on how many numbers another uses."""
        return [np.random.default_rng(seed) for seed in rng.integers(2**63, size=len(self.modules))]


class ModularWithState(Modular):
    """The same, for when some module's policy asks for the state."""

    def __call__(self, switch: Switch, age: Ages, rng: Generator, state: State) -> Mask:  # type: ignore[override]
        return self._schedule(switch, state, rng)

    def explain(self, switch: Switch, age: Ages, rng: Generator, state: State) -> Reason:  # type: ignore[override]
        return self._explain(switch, state, rng)


def modular(modules: Iterable[Module]) -> Modular:
    """The policy made of these modules. Every request must be in exactly one.

    Parameters
    ----------
    modules : a `Module` for each group of requests.

    >>> policy = modular([Module(2, qs.mma, sizes=[2]), Module(3, qs.ssr, sizes=[3])])
    >>> policy.closed_form(qs.Switch([1, 1, 1], 1, memory=5))
    1.75
    """
    given = as_list("modules", modules, "[Module(memory=4, policy=qs.smw, sizes=[2])]")
    for module in given:
        if not isinstance(module, Module):
            raise ValueError(f"modules has {as_typed(module)}. Give a qs.policies.Module for each.")
        whole_number("A module's memory", module.memory)
    policies = [adapt(module.policy) for module in given]
    with_state = any(policy.takes_state for policy in policies)
    return (ModularWithState if with_state else Modular)(tuple(given))


@described("Idle")
@vectorised
def _idle(switch: Switch, age: Ages, rng: Generator) -> Mask:
    return np.zeros(age.shape, dtype=bool)


@lru_cache(maxsize=16)
def _parts(policy: Modular, switch: Switch) -> list[Part]:
    if (total := sum(module.memory for module in policy.modules)) > switch.memory:
        raise ValueError(
            f"The modules take {total} registers, but memory is {switch.memory}. Give them fewer."
        )
    parts = []
    homes = np.zeros(len(switch.requests), dtype=int)
    for module in policy.modules:
        positions = module.positions(switch)
        homes[positions] += 1
        own = {"memory": module.memory, "requests": [switch.requests[r] for r in positions]}
        if switch.arrivals is None or switch.arrivals[positions].any():
            parts.append(Part(adapt(module.policy), switch.replace(**own), np.array(positions)))
        else:  # no job ever comes, so there is nothing for its policy to decide
            parts.append(Part(adapt(_idle), switch.baseline.replace(**own), np.array(positions)))
    if (homes != 1).any():
        r = (homes != 1).argmax()
        raise ValueError(
            f"Request {switch.label(r)} is in {homes[r]} modules. Put it in exactly one."
        )
    return parts
