"""A plain policy for a batch of runs, so that they can share each `step`."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ..model import Mask, State, Switch, read_only
from .answers import write_answer
from .protocol import AdaptedPolicy, indexed, locked
from .stateless import is_stateless


@dataclass(frozen=True)
class RunByRun(AdaptedPolicy):
    """In each slot, it asks the function about each run in turn."""

    def ask(self, switch: Switch, state: State, rng: Generator) -> Mask:
        masks = np.zeros(state.age.shape, bool)
        for run, age in enumerate(read_only(state.age)):
            if self.takes_state:
                answer = self.function(switch, age, rng, state=indexed(locked(state), run))
            else:
                answer = self.function(switch, age, rng)
            write_answer(answer, masks[run])
        return masks


def batched_if_stateless(policy: AdaptedPolicy) -> AdaptedPolicy:
    """Any other plain policy must finish one run before it starts the next."""
    if policy.vectorised or not is_stateless(policy.function):
        return policy
    return RunByRun(policy.function, policy.name, vectorised=True, takes_state=policy.takes_state)
