from functools import cache

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu import theory
from qswitch_edu.course.l08_compare import diagrams as draw
from qswitch_edu.course.l08_compare import exercises as lesson08
from qswitch_edu.course.l08_compare import sliders
from qswitch_edu.plots.gaps import parts_of
from qswitch_edu.scenarios import five_users, seven_users


def ssr(memory):
    return theory.optimal_ssr(five_users(memory)).age


@cache
def smw(memory):
    return qs.estimate(five_users(memory), qs.smw, seed=1)


def mma(memory):
    return theory.optimal_mma(five_users(memory)).age


def test_which_registers_help():
    assert ssr(22) == ssr(21)
    assert [round(ssr(m), 1) for m in (5, 6, 7)] == [32.4, 21.9, 21.9]
    assert mma(7) < mma(6)
    assert theory.maximal_subsets(five_users(7)) == ((2, 3), (2, 4), (2, 5), (3, 4))


@pytest.mark.parametrize("first", [0.05, 0.3, 0.5, 1])
def test_the_crossing_stays_between_15_and_20(first):
    panel = sliders.your_switch()
    panel.inputs["first"].value = first
    assert 15 <= int(panel.caption.split("= ")[-1].rstrip(".")) < 20


@cache
def close_race():
    switches = [five_users(memory) for memory in (13, 14, 15)]
    return qs.sweep(switches, [qs.smw, qs.mma], precision=0.004, seed=1, tails=True)


def test_the_intervals_at_thirteen_registers_are_apart_and_those_at_fifteen_almost_touch():
    assert [one.interval for one in close_race().estimates[0]] == ["7.84 ± 0.03", "7.93 ± 0.03"]
    first, second = close_race().estimates[2]
    assert 0 < (second.mean - second.halfwidth) - (first.mean + first.halfwidth) < 0.02


def test_the_14th_register_shrinks_both_of_mmas_parts_and_the_15th_shortens_smws_gaps():
    (_, mma_13), (smw_14, mma_14), (smw_15, _) = (map(parts_of, x) for x in close_race().estimates)
    assert np.less(mma_14, mma_13).all()
    assert np.subtract(smw_14, smw_15) == pytest.approx([0.4, 0], abs=0.06)
    assert close_race().mean.argmin(axis=1).tolist() == [0, 1, 0]
    assert all(smw(memory).mean < mma(memory) for memory in (16, 18, 20))


def test_why_each_policy_wins_with_5_6_and_20_registers():
    switches = [five_users(memory) for memory in (5, 6, 20)]
    result = qs.sweep(switches, [qs.smw, qs.mma], runs=200, slots=500, seed=1, tails=True)
    told = draw.why_it_wins(result).get_label()
    assert "5 registers: MMA wins, with gaps that are shorter and more even" in told
    assert "6 registers: MMA wins, only because its gaps are more even" in told
    assert "20 registers: SMW wins, only because its gaps are shorter" in told
    _, (smw_6, _), (smw_20, mma_20) = (map(parts_of, row) for row in result.estimates)
    assert smw_20[1] == pytest.approx(smw_6[1], abs=0.1)
    assert round(mma_20[1], 1) == 0.3
    assert mma_20[0] > sum(smw_20)


def test_with_6_registers_both_use_as_much_memory_but_smw_tries_the_pairs_in_bursts():
    switch = five_users(6)
    runs = [qs.record(switch, x, slots=3000, seed=1).scheduled for x in (qs.smw, qs.mma)]
    assert [(run @ switch.size).mean() for run in runs] == pytest.approx([5.35] * 2, abs=0.06)
    with_pairs = [run[:, switch.classes[2]].any(axis=1).mean() for run in runs]
    assert with_pairs == pytest.approx([0.27, 0.92], abs=0.02)


def test_with_20_registers_mma_would_win_if_it_took_several_requests_of_one_size():
    def two_of_the_smaller_sizes(switch, age, rng):
        counts = {2: 2, 3: 2, 4: 1, 5: 1}
        oldest = {k: group[np.argsort(-age[group])] for k, group in switch.classes.items()}
        return np.concatenate([oldest[k][:count] for k, count in counts.items()])

    result = qs.estimate(five_users(20), two_of_the_smaller_sizes, precision=0.03, seed=1)
    assert result.mean + result.halfwidth < smw(20).mean


def test_how_many_of_each_size_fit():
    fit = {m: [*five_users(m).capacity.values()] for m in range(5, 31)}
    assert [fit[m] for m in (5, 6, 7)] == [[2, 1, 1, 1], *[[3, 2, 1, 1]] * 2]
    assert [fit[m] for m in (13, 14, 15)] == [[6, 4, 3, 1], [7, 4, 3, 1], [7, 5, 3, 1]]
    assert fit[20][0] == 10
    assert fit[29] != fit[30] == [10, 10, 5, 1]


def test_the_made_up_switchs_shortlist():
    assert lesson08.worth_buying({4: 20, 5: 19, 6: 12, 7: 12, 8: 10}) == [4, 6, 8]


def test_the_ends_of_the_catalogue_miss_and_keep_the_promise():
    assert 8 < mma(5) < smw(5).mean < ssr(5)
    assert max(ssr(32), smw(32).mean) < mma(32) < 8
    assert smw(32).mean == pytest.approx(ssr(32), rel=0.01)


def test_the_order_is_ten_registers_for_mma():
    assert [lesson08.cheapest(five_users(), target) for target in (8, 7)] == [10, 20]
    assert round(mma(10), 2) == 7.93
    assert ssr(18) < 8 < ssr(17)
    assert smw(12).mean + smw(12).halfwidth < 8 < smw(11).mean
    assert mma(14) == pytest.approx(mma(32))


def test_the_requests_grow_exponentially():
    assert [len(five_users().requests), len(seven_users(7).requests)] == [26, 120]
    assert [2**n - n - 1 for n in (5, 7, 20)] == [26, 120, 1_048_555]


def test_mma_passes_ssr_but_not_smw_whose_lead_over_ssr_widens():
    switches = [seven_users(largest) for largest in range(2, 8)]
    result = qs.sweep(switches, [qs.smw], seed=1)
    simulated, error = result.mean[:, 0], result.halfwidth[:, 0]
    blind = np.array([theory.optimal_ssr(switch).age for switch in switches])
    mixed = np.array([theory.optimal_mma(switch).age for switch in switches])
    leads = [*zip(blind - simulated, error, strict=True)]
    assert [*map(lesson08.better, leads, leads[1:])] == ["first"] * 5
    assert (mixed < blind).tolist() == [False] * 3 + [True] * 3
    assert all(simulated + error + 1 < mixed)
    assert leads[0][0] < 1 and round(leads[-1][0]) == 17
    assert all(np.diff(blind) > 0) and all(np.diff(simulated) > 0)
    assert mixed[[2, 4]] == pytest.approx([27.93, 26.26], abs=0.005)


def test_ten_modules_of_pairs_use_all_twenty_registers():
    pairs = seven_users(2)
    modules = [pairs.replace(requests=pairs.requests[i::10], memory=2) for i in range(10)]
    used = [qs.record(one, qs.mma, slots=3, seed=1).scheduled @ one.size for one in modules]
    assert sum(used).tolist() == [20] * 3


def test_the_hunt_opens_before_mmas_age_falls_and_the_slider_uncovers_the_fall():
    switches = [seven_users(largest) for largest in range(2, 8)]
    panel = sliders.more_requests(switches, {"MMA": [theory.optimal_mma(x).age for x in switches]})
    assert panel.inputs["largest"].value < 4
    for largest, age in (4, "27.9"), (6, "26.3"):
        panel.inputs["largest"].value = largest
        assert f"MMA {age}" in panel.caption


def test_the_ranking_is_reversed_at_both_ends_of_the_redrawn_fig_2():
    mine = qs.Switch(p=[0.95, 0.9, 0.8, 0.4], q={2: 0.9, 3: 0.8, 4: 0.7}, memory=4)
    ends = [mine, mine.replace(memory=12)]
    result = qs.sweep(ends, [qs.ssr, qs.smw, qs.mma], precision=0.03, seed=1)
    assert [result.names[j] for j in result.mean.argmin(axis=1)] == ["SMW", "MMA"]
    assert result.mean[1, 0] == result.mean[1, 1]  # SMW has nothing left to choose


def test_mma_passes_smw_in_the_redrawn_fig_3():
    switch = qs.Switch([0.95, 0.9, 0.9, 0.8, 0.6], 0.85, memory=10)
    smw = qs.estimate(switch, qs.smw, precision=0.03, seed=1)
    assert theory.optimal_mma(switch).age < smw.mean - smw.halfwidth
