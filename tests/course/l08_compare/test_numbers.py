from functools import cache

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu import theory
from qswitch_edu.course.l08_compare import exercises as lesson08
from qswitch_edu.course.l08_compare import sliders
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
    assert ssr(11) - ssr(12) > ssr(9) - ssr(10)
    assert mma(7) < mma(6)
    assert theory.maximal_subsets(five_users(7)) == ((2, 3), (2, 4), (2, 5), (3, 4))


@pytest.mark.parametrize("first", [0.05, 0.3, 0.5, 1])
def test_the_crossing_stays_between_15_and_20(first):
    panel = sliders.your_switch()
    panel.inputs["first"].value = first
    assert 15 <= int(panel.caption.split("= ")[-1].rstrip(".")) < 20


def test_the_intervals_at_twelve_registers_are_apart_and_those_at_fifteen_almost_touch():
    result = qs.sweep([five_users(12), five_users(15)], [qs.smw, qs.mma], precision=0.004, seed=1)
    assert [one.interval for one in result.estimates[0]] == ["7.85 ± 0.03", "7.93 ± 0.03"]
    first, second = result.estimates[1]
    assert 0 < (second.mean - second.halfwidth) - (first.mean + first.halfwidth) < 0.01


def test_how_many_of_each_size_fit():
    fit = {m: [*five_users(m).capacity.values()] for m in range(5, 17)}
    assert [fit[m] for m in (5, 6, 7, 8)] == [[2, 1, 1, 1], *[[3, 2, 1, 1]] * 2, [4, 2, 2, 1]]
    assert [fit[m] for m in (12, 15, 16)] == [[6, 4, 3, 1], [7, 5, 3, 1], [8, 5, 4, 1]]


def test_the_made_up_switchs_shortlist():
    assert lesson08.worth_buying({4: 20, 5: 19, 6: 12, 7: 12, 8: 10}) == [4, 6, 8]


def test_the_ends_of_the_catalogue_miss_and_keep_the_promise():
    assert 8 < mma(5) < smw(5).mean < ssr(5)
    assert max(ssr(32), smw(32).mean) < mma(32) < 8
    assert [round(age, 1) for age in (ssr(32), smw(32).mean)] == [5.7, 5.7]
    assert smw(32).mean == pytest.approx(ssr(32), rel=0.01)


def test_the_order_is_ten_registers_for_mma():
    assert [lesson08.cheapest(five_users(), target) for target in (8, 7)] == [10, 20]
    assert round(mma(10), 2) == 7.93
    assert ssr(18) < 8 < ssr(17)
    assert smw(12).mean + smw(12).halfwidth < 8 < smw(11).mean
    assert smw(16).mean + smw(16).halfwidth < 7 < smw(15).mean
    assert mma(14) == pytest.approx(mma(32))
    assert mma(32) > 7


def test_the_lead_changes_hands_five_times():
    ahead = {m: mma(m) < smw(m).mean for m in range(5, 19)}
    assert [m for m in range(6, 19) if ahead[m] != ahead[m - 1]] == [8, 9, 12, 14, 15]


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
    assert all(simulated + error < mixed)
    assert mixed[[2, 4]] == pytest.approx([27.93, 26.26], abs=0.005)


def test_ten_modules_of_pairs_use_all_twenty_registers():
    pairs = seven_users(2)
    modules = [pairs.replace(requests=pairs.requests[i::10], memory=2) for i in range(10)]
    used = [qs.record(one, qs.mma, slots=3, seed=1).scheduled @ one.size for one in modules]
    assert sum(used).tolist() == [20] * 3


def test_the_interval_of_the_lonely_request_contains_ten():
    lonely = qs.Switch(p=[0.5, 0.2], q=1, memory=2)
    runs = [qs.record(lonely, qs.oldest_first, slots=500, seed=seed) for seed in range(16)]
    averages = np.array([run.age[50:].mean() for run in runs])
    assert averages.mean() == pytest.approx(10, abs=2 * averages.std(ddof=1) / 4)


def test_the_ranking_is_reversed_at_both_ends_of_the_redrawn_fig_2():
    mine = qs.Switch(p=[0.95, 0.9, 0.8, 0.4], q={2: 0.9, 3: 0.8, 4: 0.7}, memory=4)
    ends = [mine, mine.replace(memory=12)]
    result = qs.sweep(ends, [qs.ssr, qs.smw, qs.mma], precision=0.03, seed=1)
    assert [result.names[j] for j in result.mean.argmin(axis=1)] == ["SMW", "MMA"]


def test_mma_passes_smw_in_the_redrawn_fig_3():
    switch = qs.Switch([0.95, 0.9, 0.9, 0.8, 0.6], 0.85, memory=10)
    smw = qs.estimate(switch, qs.smw, precision=0.03, seed=1)
    assert theory.optimal_mma(switch).age < smw.mean - smw.halfwidth
