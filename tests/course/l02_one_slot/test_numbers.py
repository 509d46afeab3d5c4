import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu import theory
from qswitch_edu.course.l02_one_slot import diagrams as draw
from qswitch_edu.course.l02_one_slot import exercises as ex

approx = pytest.approx
SWITCH = qs.scenarios.three_labs(memory=5)
TRIPLE = (1, 2, 3)


def stubborn(slots):
    return qs.record(SWITCH, lambda *_: [0, 3], slots, seed=5)


def oldest_pair(switch, age, rng):
    return [np.argmax(age[:3]), 3]


def test_in_the_opening_game_a_pair_and_the_triple_fit_but_three_pairs_do_not():
    assert SWITCH.requests == ((1, 2), (1, 3), (2, 3), TRIPLE)
    assert SWITCH.p.tolist() == [0.9, 0.8, 0.5]
    assert SWITCH.q == {2: 0.9, 3: 0.9}
    assert SWITCH.size[[0, 3]].sum() == SWITCH.memory < SWITCH.size[:3].sum()


def test_in_the_third_slot_the_triple_lacks_only_user_3():
    trace = stubborn(30)
    assert trace.linked[2, 3].tolist() == [True, True, False]
    assert trace.age[2:4].tolist() == [[2, 3, 3, 2], [1, 4, 4, 3]]
    slot_randoms = ex.draw_randoms(SWITCH, 30, seed=5)[2]
    assert ex.make_lles(SWITCH.p, TRIPLE, slot_randoms[3]) == [1, 2]
    for schedule in [3], []:
        assert ex.run_slot(SWITCH, [2, 3, 3, 2], schedule, slot_randoms) == [3, 4, 4, 3]
    verdicts = [x.get_text() for x in draw.attempts(SWITCH, TRIPLE, slot_randoms[3]).texts]
    assert verdicts[1::2] == ["works", "works", "fails"]


def test_in_slot_12_the_triple_has_all_its_lles_but_is_not_served():
    trace = stubborn(30)
    assert trace.linked[11, 3].all()
    assert not trace.served[11, 3]


def test_the_thirty_slots_show_the_weak_link_and_mostly_give_the_triple_nothing():
    trace = stubborn(30)
    linked, served = trace.linked[:, 3], trace.served[:, 3]
    assert linked.sum(axis=0).argmin() == 2
    assert served.sum() < 15
    ax = draw.tries(TRIPLE, [np.flatnonzero(row) + 1 for row in linked], served)
    *_, worked, failed = (line.get_xdata().tolist() for line in ax.lines)
    assert worked == (np.flatnonzero(served) + 1).tolist()
    assert failed == [12]


def test_stubborn_serves_more_than_oldest_pair_whose_pairs_take_turns():
    trace = qs.record(SWITCH, oldest_pair, 2000, seed=5)
    assert trace.served.sum() < 0.9 * stubborn(2000).served.sum()
    turns = np.nonzero(trace.served[:30, :3])[1]
    assert turns[:6].tolist() == [0, 1, 2, 0, 1, 2]


def test_success_probabilities_and_tries():
    assert SWITCH.v[3] == approx(0.36)
    assert SWITCH.success[[0, 3]] == approx([0.648, 0.324])
    assert qs.Switch([0.9] * 5, 0.8, 5).success[-1] == approx(0.47, abs=0.005)
    tries = [1 / qs.Switch([p] * n, 0.8, n).success[-1] for p in (0.9, 0.5) for n in (2, 5)]
    assert tries == approx([1.5, 2.1, 5, 40], abs=0.05)


def test_the_counts_of_requests_and_schedules():
    assert theory.configurations(SWITCH) == 10
    assert ex.count_configurations([2, 2, 2, 3], 4) == 7
    assert [len(qs.Switch([1] * n, 1, n).requests) for n in (4, 5)] == [11, 26]
    assert 2e9 < theory.configurations(qs.Switch([1] * 7, 1, 20)) < 1e12


def test_the_lles_that_are_discarded():
    made = stubborn(10_000).linked[:, 3].sum(axis=1)
    assert (made * (made < 3)).mean() == approx(1.12, abs=0.03)
