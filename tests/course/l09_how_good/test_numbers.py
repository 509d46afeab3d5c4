import matplotlib.pyplot as plt
import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu import theory
from qswitch_edu.course.l09_how_good import diagrams as draw
from qswitch_edu.course.l09_how_good import exercises as ex
from qswitch_edu.scenarios import five_users, three_users


def words(ax):
    plt.close(ax.figure)
    return [text.get_text() for text in ax.texts]


def least_cost(s, price):
    return min(ex.threshold_cost(s, h, price) for h in range(1, 200))


def test_the_predictions_numbers():
    switch = five_users(30)
    assert round(theory.optimal_ssr(switch).age, 2) == 5.67
    assert round(theory.lower_bound(switch), 2) == 2.57
    assert switch.size.sum() == 75
    assert 2 / 3 < qs.estimate(switch, qs.ssr, seed=1).utilisation < 3 / 4
    assert round(qs.estimate(switch, qs.whittle, seed=1).mean, 1) == 2.6


def test_mma_with_five_registers_against_both_bounds():
    five = five_users(5)
    mma = theory.optimal_mma(five).age
    assert 9 < mma / np.mean(1 / five.success) < 10
    assert 1.12 < mma / theory.lower_bound(five) < 1.13


def test_the_worked_threshold_and_its_sawtooth():
    assert [ex.threshold_cost(0.5, 4, y) for y in (0, 10)] == pytest.approx([3.2, 7.2])
    assert "gap = 3 + 2 = 5" in words(draw.sawtooth(4, [2, 1, 4, 1]))


def test_the_three_requests_bill():
    for price, costs in (2, [3, 2.5, 2.67]), (3, [4, 3, 3]), (1.5, [2.5, 2.25, 2.5]):
        assert [round(ex.threshold_cost(1, h, price), 2) for h in (1, 2, 3)] == costs
        assert least_cost(1, price) == min(costs)
    left, _ = draw.two_inequalities(["AB", "C", "A", "C"], {"A": 2, "B": 2, "C": 3}, dearest=4)
    assert [text for text in words(left) if "≥" in text] == ["2.5 ≥ 2.5", "3 ≥ 2.5", "3 ≥ 3"]
    switch = qs.Switch([1, 1, 1], {2: 1, 3: 1}, 4, [(1, 2), (1, 3), (1, 2, 3)])
    assert theory.lower_bound(switch) == pytest.approx(1.5)


def test_tenfold_prices_lower_the_bound():
    five = five_users(5)
    low, high = (sum(map(least_cost, five.success, y * five.size)) for y in (30, 300))
    assert low < high < 4 * low
    assert high - 5 * 300 < low - 5 * 30


def test_the_index_is_where_neighbouring_thresholds_tie():
    for s in 0.1, 0.5, 1:
        for h in 1, 4, 30:
            assert ex.break_even(s, h, h + 1) == pytest.approx(ex.index(s, h))
    bids = [ex.index(*case) for case in [(0.5, 4), (0.9, 4), (0.1, 7), (0.1, 8)]]
    assert bids == pytest.approx([7, 9.4, 9.1, 10.8])


def test_the_drawn_table_ends_in_the_best_packing():
    assert ex.best_packing([3, 2, 2], [7, 5, 4], 4) == [1, 2]
    ax = draw.knapsack_table([3, 2, 2], [7, 5, 4], 4)
    assert {"leave it out", "take it: +5", "take it: +4", "9", "[1, 2]"} <= set(words(ax))


def test_oldest_first_is_worst_with_seven_registers():
    switches = [*map(five_users, range(5, 31))]
    ages = qs.sweep(switches, [qs.oldest_first], seed=1).mean[:, 0]
    ratio = ages / [theory.lower_bound(switch) for switch in switches]
    assert switches[ratio.argmax()].memory == 7
    assert ratio.max() == pytest.approx(1.13, abs=0.01)


def test_the_exact_optimum_is_over_four_percent_above_the_bound():
    three = three_users(3)
    assert 1.04 < theory.optimum(three).age / theory.lower_bound(three) < 1.05


@pytest.mark.parametrize("policy", [qs.smw, qs.mma])
def test_in_the_opening_slot_each_policy_leaves_a_register_idle(policy):
    switch = three_users(memory=4)
    trace = qs.record(switch, policy, slots=40, seed=1)
    assert trace.scheduled[15] @ switch.size < switch.memory
