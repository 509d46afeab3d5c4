import pytest

import qswitch_edu as qs
from qswitch_edu import theory
from qswitch_edu.course.l02_one_slot import exercises as ex

approx = pytest.approx
REQUESTS = [(1, 2), (1, 3), (3, 4), (1, 2, 3), (2, 3, 4)]
SWITCH = qs.Switch([0.9, 0.8, 0.9, 0.6], {2: 0.9, 3: 0.8}, 5, REQUESTS)


def stubborn(slots):
    return qs.record(SWITCH, lambda *_: [0, 4], slots, seed=4)


def test_the_slots_that_the_text_describes_or_asks_for():
    trace = stubborn(30)
    made = trace.linked.sum(axis=2)
    assert made[2, [0, 4]].tolist() == [2, 2]
    assert trace.served[2, [0, 4]].tolist() == [True, False]
    assert (trace.linked[3:, 0, 1] != trace.linked[3:, 4, 1]).any()
    assert ((made == SWITCH.size) & ~trace.served)[3:].any()


def test_success_probabilities_and_tries():
    assert (SWITCH.v[4], SWITCH.success[4]) == approx((0.432, 0.346), abs=0.0005)
    assert qs.Switch([0.9] * 5, 0.8, 5).success[-1] == approx(0.47, abs=0.005)
    tries = [1 / qs.Switch([p] * n, 0.8, n).success[-1] for p in (0.9, 0.5) for n in (2, 5)]
    assert tries == approx([1.5, 2.1, 5, 40], abs=0.05)


def test_the_counts_of_requests_and_schedules():
    assert theory.configurations(SWITCH) == 14
    assert ex.count_configurations([2, 2, 2, 3], 4) == 7
    assert [len(qs.Switch([1] * n, 1, n).requests) for n in (4, 5)] == [11, 26]
    assert 2e9 < theory.configurations(qs.Switch([1] * 7, 1, 20)) < 1e12


def test_the_lles_that_are_discarded():
    made = stubborn(10_000).linked[:, 4].sum(axis=1)
    assert (made * (made < 3)).mean() == approx(1.004, abs=0.03)
