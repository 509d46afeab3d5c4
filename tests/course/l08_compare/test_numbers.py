import pytest

import qswitch_edu as qs
from qswitch_edu import theory
from qswitch_edu.course.l08_compare import exercises as lesson08
from qswitch_edu.course.l08_compare import sliders
from qswitch_edu.scenarios import five_users, seven_users


def ssr(memory):
    return theory.optimal_ssr(five_users(memory)).age


def mma(memory):
    return theory.optimal_mma(five_users(memory)).age


def test_which_registers_help():
    assert ssr(22) == ssr(21)
    assert [round(ssr(m), 1) for m in (5, 6, 7)] == [32.4, 21.9, 21.9]
    assert ssr(11) - ssr(12) > ssr(9) - ssr(10)
    assert mma(7) < mma(6)
    assert theory.maximal_subsets(five_users(7)) == ((2, 3), (2, 4), (2, 5), (3, 4))


@pytest.mark.parametrize("first", [0.05, 0.3, 0.5, 1])
def test_the_crossing_stays_between_15_and_20(first):
    panel = sliders.your_switch()
    panel.inputs["first"].value = first
    assert 15 <= int(panel.caption.split("= ")[-1].rstrip(".")) < 20


def test_the_intervals_at_twelve_registers():
    result = qs.sweep([five_users(12)], [qs.smw, qs.mma], seed=1)
    assert [one.interval for one in result.estimates[0]] == ["7.81 ± 0.06", "7.93 ± 0.04"]


def test_how_many_of_each_size_fit():
    fit = {m: [*five_users(m).capacity.values()] for m in range(5, 17)}
    assert [fit[m] for m in (5, 6, 7, 8)] == [[2, 1, 1, 1], *[[3, 2, 1, 1]] * 2, [4, 2, 2, 1]]
    assert [fit[m] for m in (12, 15, 16)] == [[6, 4, 3, 1], [7, 5, 3, 1], [8, 5, 4, 1]]


def test_the_made_up_switchs_shortlist():
    assert lesson08.worth_buying({4: 20, 5: 19, 6: 12, 7: 12, 8: 10}) == [4, 6, 8]


def test_only_the_last_step_in_smws_lead_is_too_close_to_call():
    result = qs.sweep([seven_users(k) for k in range(2, 8)], [qs.ssr, qs.smw], seed=1)
    leads = [*zip(result.mean @ [1, -1], result.halfwidth.sum(axis=1), strict=True)]
    assert [*map(lesson08.better, leads, leads[1:])] == ["first"] * 4 + ["too close"]
    assert [lead for lead, _ in leads[-2:]] == pytest.approx([16.8, 17.2], abs=0.05)
    assert [error for _, error in leads[-2:]] == pytest.approx([0.3, 0.3], abs=0.07)


def test_mma_passes_smw_in_the_redrawn_fig_3():
    switch = qs.Switch([0.95, 0.9, 0.9, 0.8, 0.6], 0.85, memory=10)
    smw = qs.estimate(switch, qs.smw, precision=0.03, seed=1)
    assert theory.optimal_mma(switch).age < smw.mean - smw.halfwidth
