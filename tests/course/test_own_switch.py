"""The simulator that learners write agrees with the library on the same luck."""

import pytest

import qswitch_edu as qs
from qswitch_edu.course import the_course
from qswitch_edu.course.own_switch import as_trace, in_order


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "name, wider",
    [
        ("simulate", {}),
        ("simulate_waiting", {"lifetime": 3}),
        ("simulate_queues", {"arrivals": 0.05}),
    ],
)
def test_a_learners_run_is_the_librarys(name, wider, seed):
    switch = qs.Switch([0.9, 0.6, 0.5, 0.4], 0.8, memory=6, **wider)
    own = as_trace(the_course().exercises[name], switch, in_order, 300, seed)
    library = qs.record(switch, in_order, 300, seed)
    assert library.served.sum() > 20
    assert (own.measure.history(own) == library.measure.history(library)).all()


def test_the_stepper_shows_the_ages_that_the_learners_code_returned():
    def frozen(switch, policy, luck):
        return [[7] for _ in luck if policy(switch, [7], None)]

    assert (as_trace(frozen, qs.Switch([1, 1], 1, 2), in_order, 5, seed=1).age == 7).all()
