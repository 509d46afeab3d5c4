"""The rules that a caller may change: how often links work, and which requests try a swap.

`links(switch, rng)` yields each user's p for slot 1, 2, ... `swap(switch, state, linked)` is given
the (R, N) LLEs, and answers as a policy does. docs/extending.md has an example of each.
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..display.phrases import as_typed, counted, in_words
from ..model import Mask, State, SwapRule, Switch, own_links, read_only
from ..model.reuse import with_spare_links
from ..model.values import flag
from ..scheduling.answers import BrokenRule, read_mask, read_masks
from ..scheduling.protocol import fresh_copy, indexed, is_vectorised, locked, name_of
from .links import Links

Swap = Callable[[Switch, State, Mask], Any]


@dataclass(frozen=True)
class Rules:
    links: Links | None = None
    swap: Swap | None = None
    reuse: bool = False

    @classmethod
    def checked(cls, switch: Switch, *, links: Any, swap: Any, reuse: Any) -> "Rules":
        _check_function("links", links, "switch", "rng")
        _check_function("swap", swap, "switch", "state", "linked")
        if (reuse := flag("reuse", reuse)) and swap:
            raise ValueError("reuse=True is itself a swap rule. Give either it or swap=, not both.")
        if (reuse or swap) and switch.lifetime > 1:
            raise ValueError(
                f"{'reuse=True' if reuse else 'swap='} cannot go with lifetime={switch.lifetime}: "
                "a spare LLE is either lent to another request or kept for its own. "
                "Leave out one of the two."
            )
        return cls(links=links, swap=swap, reuse=reuse)

    def __str__(self) -> str:
        """What differs from the paper's rules, or "" if nothing does."""
        given = {"links": self.links, "swap": self.swap}
        own = [f"{key}={name_of(rule)}" for key, rule in given.items() if rule]
        return in_words([*own, "reuse"] if self.reuse else own)

    @property
    def are_the_papers(self) -> bool:
        return self == Rules()

    @property
    def allow_batches(self) -> bool:
        return self.swap is None or is_vectorised(self.swap)

    def swap_rule(self) -> SwapRule:
        """For `step`, and for one run or one batch of runs."""
        if self.swap is None:
            return with_spare_links if self.reuse else own_links
        return _checked_swap(fresh_copy(self.swap))


def _check_function(key: str, function: Any, *parameters: str) -> None:
    try:
        if function is not None:
            inspect.signature(function).bind(*parameters)
    except TypeError:
        raise ValueError(
            f"{key}={as_typed(function)} cannot work. Give a function that takes "
            f"({', '.join(parameters)}), without calling it."
        ) from None


def _checked_swap(swap: Swap) -> SwapRule:
    """The caller's rule, in the form that `step` takes. A plain one gets one run at a time."""

    def rule(switch: Switch, state: State, linked: Mask) -> Mask:
        batch = locked(state if linked.ndim == 3 else indexed(state, np.newaxis))
        lles = read_only(linked.reshape(-1, *switch.members.shape).copy())
        try:
            if is_vectorised(swap):
                chosen = read_masks(switch, swap(switch, batch, lles), len(lles))
            else:
                chosen = read_mask(switch, swap(switch, indexed(batch, 0), lles[0]))[None]
            _check_swaps(switch, batch, lles, chosen)
        except BrokenRule as broken:
            raise ValueError(f"In slot {state.slot}, swap={name_of(swap)} {broken}") from None
        except Exception as error:
            error.add_note(f"This happened in swap={name_of(swap)}, in slot {state.slot}.")
            raise
        return chosen.reshape(state.age.shape).copy()

    return rule


def _check_swaps(switch: Switch, state: State, linked: Mask, chosen: Mask) -> None:
    needed = chosen.astype(np.int64) @ switch.members
    made = linked.sum(axis=1)
    if (needed > made).any():
        run, user = np.argwhere(needed > made)[0]
        names = in_words(
            [*map(switch.label, np.flatnonzero(chosen[run] & switch.members[:, user]))]
        )
        raise BrokenRule(
            f"chose {names}, but user {switch.names[user]} had {counted(made[run, user], 'LLE')}. "
            "Each swap needs an LLE of its own with every one of its users."
        )
    if state.backlog is not None and (jobless := chosen & (state.backlog == 0)).any():
        r = jobless.any(axis=0).argmax()
        raise BrokenRule(f"chose {switch.label(r)}, which has no job. Check state.backlog.")
