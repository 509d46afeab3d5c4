"""The one step, a run driven by hand, and policies that ask for the state."""

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu.model import Luck, State, step
from qswitch_edu.policies import Module, modular
from qswitch_edu.scenarios import five_users, three_users
from qswitch_edu.scheduling import described

from ..cases import oldest


def test_a_slot_worked_by_hand():
    switch = qs.Switch([0.5] * 3, 0.5, 7)  # {1,2}, {1,3}, {2,3} and {1,2,3}
    links = np.array([[1, 1, 0], [1, 0, 1], [0, 1, 1], [1, 0, 1]], dtype=bool)
    luck = Luck(links, swaps=np.array([1, 0, 1, 1], dtype=bool))
    state, scheduled = State(9, np.array([4, 5, 6, 7])), np.array([1, 1, 0, 1], dtype=bool)
    slot = step(switch, state, scheduled, luck)
    assert slot.linked.sum(axis=1).tolist() == [2, 2, 0, 2]
    assert slot.attempted.tolist() == [True, True, False, False]
    assert slot.served.tolist() == [True, False, False, False]
    assert (slot.after.slot, slot.after.age.tolist()) == (10, [1, 6, 7, 8])
    assert state.age.tolist() == [4, 5, 6, 7]


@pytest.mark.parametrize("reuse", [False, True])
def test_a_simulation_meets_the_luck_of_record(reuse):
    trace = qs.record(five_users(), qs.whittle, 40, seed=3, reuse=reuse)
    run = qs.Simulation(five_users(), seed=3, reuse=reuse)
    for t, mask in enumerate(trace.scheduled):
        assert (run.state.slot, run.state.age.tolist()) == (t + 1, trace.age[t].tolist())
        slot = run.step(mask if t % 2 else mask.nonzero()[0])
        assert (slot.linked == trace.linked[t]).all() and (slot.served == trace.served[t]).all()
        assert run.state.last is slot
    for field in "age", "scheduled", "linked", "rescued", "served":
        assert (getattr(run.trace(), field) == getattr(trace, field)).all()
    assert qs.widgets.stepper(run.trace("Ada"), trace).traces[0].name == "Ada"


def test_a_refused_move_uses_up_no_luck_and_the_state_cannot_be_altered():
    run = qs.Simulation(five_users(), seed=3)
    with pytest.raises(ValueError, match="No slot has been run"):
        run.trace()
    with pytest.raises(ValueError, match="In slot 1.*memory is 8"):
        run.step(range(5))
    slot = run.step(range(4))
    assert (slot.linked == qs.record(five_users(), lambda *_: range(4), 1, 3).linked[0]).all()
    for array in run.state.age, slot.served:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


class Learner:
    """It takes the oldest request, and counts each user's LLEs."""

    def __init__(self):
        self.made, self.tried = np.zeros(3), np.zeros(3)

    def __call__(self, switch, age, rng, state):
        if state.last:
            self.made += state.last.linked.sum(axis=0)
            self.tried += switch.members[state.last.scheduled].sum(axis=0)
        return [age.argmax()]


@pytest.mark.parametrize("in_a_module", [False, True])
def test_a_policy_can_learn_p_from_the_last_slot(in_a_module):
    switch, learner = qs.Switch([0.3, 0.6, 0.9], 0.9, 5), Learner()
    split = modular([Module(2, learner, [2]), Module(3, qs.ssr, [3])])
    qs.record(switch, split if in_a_module else learner, 3000, seed=1)
    assert learner.made / learner.tried == pytest.approx(switch.p, abs=0.04)


@pytest.mark.parametrize("mark", [qs.vectorised, lambda policy: policy])
def test_in_an_estimate_the_state_has_the_slot_and_every_lle(mark):
    @mark
    def takes_turns(switch, age, rng, state):
        assert (state.last is None) == (state.slot == 1)
        assert state.slot == 1 or state.last.linked.shape == (*age.shape, 3)
        return (age > 0) & (np.arange(4) == state.slot % 4)

    switch = qs.Switch([1] * 3, 1, 3)
    assert qs.estimate(switch, takes_turns, seed=1).mean == pytest.approx(2.5)
    state = qs.Simulation(switch).state
    assert takes_turns(switch, state.age, None, state).tolist() == [False, True, False, False]


def test_a_parameter_named_state_that_has_a_default_is_left_alone():
    calls = []

    def counting(switch, age, rng, state=calls):
        state.append(1)
        return []

    qs.record(three_users(), counting, 7)
    assert len(calls) == 7


def test_an_explain_hook_can_ask_for_the_state_too():
    def explain(switch, age, rng, state):
        return qs.Reason(rule=f"{state.slot}:{state.last and state.last.served.sum()}")

    trace = qs.record(
        qs.Switch([1] * 3, 1, 3), described("a", explain=explain)(lambda *x: oldest(*x)), 2
    )
    assert [reason.rule for reason in trace.reasons()] == ["1:None", "2:1"]
