"""The simulator that learners write agrees with the library on the same luck."""

from itertools import cycle

import pytest

import qswitch_edu as qs
from qswitch_edu.course import the_course
from qswitch_edu.course.own_switch import as_trace
from qswitch_edu.course.simulators.judge import in_order

SIMULATORS = [
    ("simulate", {}),
    ("simulate_waiting", {"lifetime": 3}),
    ("simulate_queues", {"arrivals": 0.05}),
]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name, wider", SIMULATORS)
def test_a_learners_run_is_the_librarys(name, wider, seed):
    switch = qs.Switch([0.9, 0.6, 0.5, 0.4], 0.8, memory=6, **wider)
    own = as_trace(the_course().exercises[name], switch, in_order, 300, seed)
    library = qs.record(switch, in_order, 300, seed)
    assert library.served.sum() > 20
    assert (own.measure.history(own) == library.measure.history(library)).all()


@pytest.mark.parametrize("calls", [2, 3])
@pytest.mark.parametrize("name, wider", SIMULATORS)
def test_a_simulator_that_asks_the_policy_again_gets_the_run_that_happened(name, wider, calls):
    exercise = the_course().exercises[name]

    def asks_again(switch, policy, luck):
        return exercise(switch, lambda *args: [policy(*args) for _ in range(calls)][-1], luck)

    switch = qs.Switch([0.9, 0.6, 0.5, 0.4], 0.8, memory=6, **wider)
    own, library = as_trace(asks_again, switch, in_order, 40, 1), qs.record(switch, in_order, 40, 1)
    assert exercise.check(asks_again).passed
    assert own.slots == 40
    assert (own.scheduled == library.scheduled).all()
    assert (own.served == library.served).all()


def test_the_stepper_follows_a_policy_that_keeps_count():
    turns = cycle([[0], [1], [1]])
    switch = qs.Switch([1, 1, 1], 1, 2, [(1, 2), (1, 3)])
    own = as_trace(the_course().exercises["simulate"], switch, lambda *_: next(turns), 9, seed=1)
    assert own.scheduled.argmax(axis=1).tolist() == [0, 1, 1] * 3


def test_the_stepper_shows_the_ages_that_the_learners_code_returned():
    def frozen(switch, policy, luck):
        return [[7] for _ in luck if policy(switch, [7], None)]

    assert (as_trace(frozen, qs.Switch([1, 1], 1, 2), in_order, 5, seed=1).age == 7).all()
