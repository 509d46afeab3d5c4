import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu import theory
from qswitch_edu.course.checking import limits
from qswitch_edu.course.checking.steady_age import readings
from qswitch_edu.course.l10_your_policy import exercises as lesson10
from qswitch_edu.course.l10_your_policy import levels
from qswitch_edu.scenarios import five_users, trials

from ..mistakes import fill


def by_success_times_age(switch, age, rng):
    return fill(switch, switch.success * age)


def test_the_table_of_switches():
    rows = [(len(s.p), len(s.requests), s.memory, min(s.p), max(s.p)) for s in trials().values()]
    assert rows == [
        (5, 26, 5, 0.85, 0.95),
        (5, 26, 20, 0.85, 0.95),
        (5, 26, 8, 0.4, 0.95),
        (6, 7, 5, 0.3, 0.95),
    ]


@pytest.mark.parametrize("name", trials())
def test_the_levels_stored_ages_are_those_of_the_policies(name):
    whittle, *paper = (
        qs.estimate(trials()[name], policy, seed=3, slots=2000, runs=200, warmup=600)
        for policy in (qs.whittle, qs.ssr, qs.smw, qs.mma)
    )
    best = min(paper, key=lambda one: one.mean)
    assert levels.WHITTLE[name] == pytest.approx(whittle.mean, abs=2 * whittle.halfwidth)
    assert levels.PAPERS_BEST[name] == pytest.approx(best.mean, abs=2 * best.halfwidth)


def test_a_reading_agrees_with_a_closed_form():
    switch = five_users(5)
    reading = next(one for one in readings(switch, qs.mma) if len(one.age) > 4000)
    assert reading.error < 0.01 * reading.mean
    assert reading.mean == pytest.approx(theory.optimal_mma(switch).age, abs=3 * reading.error)


@pytest.mark.parametrize("seed", [2, 3])
@pytest.mark.parametrize(
    ("policy", "level"),
    [
        (qs.mma, 0),
        (qs.oldest_first, 1),
        (by_success_times_age, 1),
        (lesson10.my_policy.reference, 2),
        (qs.whittle, 3),
    ],
)
def test_a_policys_level_does_not_depend_on_the_luck(policy, level, seed):
    assert levels.Trials(policy, seed).reached()[0] == level


def test_a_slow_policys_close_call_is_run_to_its_end(monkeypatch):
    """Each call takes 3 ms, so the first runs fit in a check's time, and the longer ones do not."""
    calls = []

    def slow(switch, age, rng):
        calls.append(0)
        with limits.time_limit(slow):
            return lesson10.my_policy.reference(switch, age, rng)

    monkeypatch.setattr(limits, "process_time", lambda: 0.003 * len(calls))
    with limits.held_back():
        assert levels.Trials(slow).reached()[0] == 2
    assert 0.003 * len(calls) > limits.CHECK_SECONDS


def test_a_pass_names_its_level_and_what_the_next_needs():
    message = lesson10.my_policy.check(lesson10.my_policy.reference).message
    assert "level 2 of 3" in message
    assert "Level 3 needs" in message
    assert lesson10.my_policy.check(qs.whittle).message.endswith("3 of 3: matches Whittle.")


def test_the_capstone_takes_a_policy_that_reads_the_state():
    def reads_state(switch, age, rng, state):
        return fill(switch, switch.success * state.age**2 / switch.size)

    assert lesson10.my_policy.check(reads_state).passed


def test_a_valid_policy_that_falls_short_is_used_but_an_invalid_one_is_not():
    def everything(switch, age, rng):
        return range(len(age))

    assert not lesson10.my_policy.check(by_success_times_age).passed
    assert lesson10.my_policy.working(by_success_times_age) is by_success_times_age
    assert lesson10.my_policy.working(everything) is not everything


def test_the_worked_split():
    five = five_users(20)
    rest = five.replace(memory=12, requests=[r for r in five.requests if len(r) > 2])
    assert (len(rest.requests), round(theory.optimal_mma(rest).age, 2)) == (16, 7.3)
    assert round(lesson10.split_age(five, 8), 1) == 5.8
    assert round(theory.optimal_ssr(five).age, 2) == 6.8 < theory.optimal_mma(five).age


def test_with_nine_registers_every_split_is_worse_than_none():
    nine = five_users(9)
    assert min(lesson10.split_age(nine, m) for m in (2, 3, 4)) > theory.optimal_mma(nine).age


@pytest.mark.parametrize("kind", [list, set])
def test_a_rescued_request_need_not_be_a_tuple(kind):
    assert lesson10.rescue.check(lambda *case: [*map(kind, lesson10.rescue(*case))]).passed


def test_the_probability_of_a_rescue_is_the_engines():
    p = [0.9, 0.8, 0.6]
    switch = qs.Switch(p, 1, memory=3, requests=[(1, 2), (1, 2, 3)])
    trace = qs.record(switch, lambda switch, age, rng: [1], slots=4000, seed=1, reuse=True)
    assert lesson10.rescue_probability(p, (1, 2, 3), (1, 2)) == pytest.approx(0.288)
    assert np.mean(trace.served[:, 0]) == pytest.approx(0.288, abs=0.025)


def test_the_slot_at_which_the_reuse_stepper_opens():
    switch = qs.scenarios.three_users(3)
    plain, reused = (qs.record(switch, qs.whittle, 20, seed=4, reuse=x) for x in (False, True))
    rescued = reused.served & ~reused.scheduled
    assert np.argwhere(rescued)[0].tolist() == [7, switch.requests.index((2, 3))]
    assert plain.linked[7, 3].tolist() == reused.linked[7, 3].tolist() == [False, True, True]


def test_the_two_pairs_with_importance():
    pairs = qs.Switch([1, 1, 0.25], q=1, memory=2, requests=[(1, 2), (1, 3)], importance=[4, 1])
    assert theory.optimal_ssr(pairs).mu == pytest.approx([0.5, 0.5])
    assert theory.optimal_ssr(pairs).age == pytest.approx(3.2)
    assert pairs.average(np.array([3, 6])) == pytest.approx(3.6)
    tails = qs.estimate(pairs, qs.ssr, deadline=10, seed=1).tails
    late = lesson10.late_shares(np.array([1, 0.25]), np.array([4, 1]), 10)
    assert late == pytest.approx([0.001, 0.263], abs=5e-4)
    assert (abs(tails.late - late) < 2 * tails.late_halfwidth).all()


def test_whittle_is_late_less_often_at_20_and_over_three_times_as_often_at_60():
    switch, policies = trials()["uneven links"], (qs.oldest_first, qs.whittle)
    early, late = (
        [qs.estimate(switch, one, precision, deadline=deadline, seed=2).tails for one in policies]
        for deadline, precision in [(20, 0.01), (60, 0.003)]
    )
    assert early[1].late_overall < early[0].late_overall
    assert 3 < late[1].late_overall / late[0].late_overall < 4
    assert np.sign(late[1].by_user - late[0].by_user)[[0, 2, 3, 4]].tolist() == [1, -1, -1, -1]


def test_in_the_opening_slot_smw_has_let_a_request_with_a_poor_fibre_grow_old():
    sparse = min(trials().values(), key=lambda switch: len(switch.requests))
    assert sparse.requests == trials()["sparse"].requests
    age = qs.record(sparse, qs.smw, slots=40, seed=1).age[29]
    assert age.max() > 2 * np.sort(age)[-2]
    assert sparse.members[age.argmax(), sparse.p.argmin()]


@pytest.mark.parametrize(
    "policy, formula", [(qs.ssr, theory.optimal_ssr), (qs.mma, theory.optimal_mma)]
)
def test_with_reuse_the_papers_formulas_are_upper_bounds(policy, formula):
    reused = qs.estimate(five_users(5), policy, precision=0.03, seed=1, reuse=True)
    assert reused.mean < 0.95 * formula(five_users(5)).age
