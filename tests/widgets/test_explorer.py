"""The explorer gives the same run for the same controls, whatever its policy remembers."""

from dataclasses import dataclass

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu.scenarios import three_users
from qswitch_edu.scheduling import described


@dataclass
class InTurn:
    turn: int = -1

    def __call__(self, switch, age, rng):
        self.turn += 1
        picked = np.arange(age.shape[-1]) == self.turn % age.shape[-1]
        return np.broadcast_to(picked, age.shape)


class OwnDie:
    def __init__(self):
        self.die = np.random.default_rng(5)

    def __call__(self, switch, age, rng):
        return [self.die.integers(len(age))]


MAKERS = {
    "a dataclass": InTurn,
    "a method": lambda: InTurn().__call__,
    "its own generator": OwnDie,
    "vectorised and named": lambda: described("Turns")(qs.vectorised(InTurn())),
    "in a module": lambda: qs.policies.modular([qs.policies.Module(3, OwnDie(), [2, 3])]),
}


@pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)
def test_the_same_controls_give_the_same_run_of_a_policy_that_remembers(make):
    switch, policy = three_users(3), make()
    first = qs.record(switch, make(), 9, seed=1)
    panel = qs.widgets.explorer(switch, [policy, policy], slots=9, seed=1)
    panel.act("seed", value=2)
    untouched = qs.record(switch, policy, 9, seed=1)  # and now the learner has used the object
    panel.act("seed", value=1)
    for trace in *panel.traces, untouched:
        assert trace.scheduled.tolist() == first.scheduled.tolist()
        assert trace.name == first.name
