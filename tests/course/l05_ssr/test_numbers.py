from itertools import product

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu import theory
from qswitch_edu.course.l05_ssr import diagrams, sliders
from qswitch_edu.course.l05_ssr import exercises as lesson05
from qswitch_edu.plots.canvas import axes, offscreen
from qswitch_edu.plots.gaps import parts_of
from qswitch_edu.theory.ssr import marginals

approx = pytest.approx
LABS = qs.scenarios.three_labs()
BEST = theory.optimal_ssr(LABS)


def test_the_six_slots_go_as_the_text_tells():
    trace = qs.record(LABS, qs.ssr, slots=30, seed=11)
    picked = [np.flatnonzero(row).tolist() for row in trace.scheduled[:8]]
    assert picked == [[0, 2], [3], [0, 2], [1, 2], [0, 1], [0, 2], [0, 2], [3]]
    assert trace.served[0].tolist() == [True, False, True, False]
    assert trace.linked[1][3].tolist() == [True, False, True]
    assert trace.age[2:6].tolist() == [[2, 3, 2, 3], [3, 4, 1, 4], [4, 1, 2, 5], [1, 2, 3, 6]]


def test_the_second_dies_outcomes_give_the_marginals():
    outcomes = np.array([[1, 1, 0], [1, 0, 1], [0, 1, 1]])
    assert np.linalg.solve(outcomes.T, BEST.mu[:3]) == approx([0.256, 0.299, 0.445], abs=0.0005)
    assert BEST.mu == approx([0.555, 0.701, 0.744, 1], abs=0.0005)


def test_trading_between_two_pairs_ends_at_equal_gains():
    switch = qs.Switch([1, 1, 0.5, 0.25], 1, memory=2, requests=[(1, 2), (1, 4)])
    v = switch.v
    assert v == approx([1, 0.25])
    assert 1 / (v * [0.49, 0.51]) == approx([2.04, 7.84], abs=0.005)
    assert 1 / (v * marginals(v, 1)) == approx([3, 6])
    assert theory.gamma(v, 1) == approx(9)


def test_the_split_starts_at_10_and_only_one_step_of_its_slider_is_the_best():
    panel = sliders.split([1, 0.25])
    weak = panel.inputs["weak"]
    assert panel.caption.endswith("total age of 10.00. Can you beat 10?")
    said = {}
    for steps in -1, 9, 10, 11, 18:
        weak.value = 0.5 + steps * weak.step
        said[round(weak.value, 2)] = panel.caption.split("total age of ")[1]
    assert said == {
        0.48: "10.21. Can you beat 10?",
        0.65: "9.01. That beats 10. Can you go lower?",
        0.67: "9.00. No split does better. Look at the two tangents.",
        0.68: "9.01. That beats 10. Can you go lower?",
        0.8: "10.00. Can you beat 10?",
    }


def test_weighted_choice_picks_the_strongest_pair_too_often():
    weights = BEST.mu[:3] / 2
    first_or_second = weights[0] * (1 + np.sum(weights[1:] / (1 - weights[1:])))
    assert first_or_second > BEST.mu[0] + 0.03


@pytest.mark.parametrize(
    "offset, picked",
    [
        (0.25, "{1,2} and {1,3}"),
        (0.26, "{1,2} and {2,3}"),
        (0.55, "{1,2} and {2,3}"),
        (0.56, "{1,3} and {2,3}"),
    ],
)
def test_the_comb_has_all_three_outcomes(offset, picked):
    panel = sliders.comb(LABS)
    panel.inputs["offset"].value = offset
    assert picked in panel.caption


def test_the_simulation_agrees_with_the_prediction():
    result = qs.estimate(LABS, lesson05.my_ssr.working(lesson05.my_ssr), precision=0.04, seed=2)
    assert result.mean == approx(BEST.age, abs=result.halfwidth)


def test_the_pair_that_is_followed_has_an_age_of_5_5():
    assert (LABS.label(1), LABS.v[1], LABS.success[1]) == ("{1,3}", approx(0.45), approx(0.405))
    age = theory.ssr_age(LABS, BEST.mu0, BEST.mu)[1]
    assert (round(1 / age, 3), round(age, 1)) == (0.183, 5.5)


def test_drawing_the_pairs_half_as_often_doubles_their_ages():
    half = BEST.mu0[2] / 2
    ages = theory.ssr_age(LABS, {2: half, 3: 1 - half}, BEST.mu)
    assert ages[:3] == approx(2 * BEST.policy.ages(LABS)[:3])
    assert ages[:3].argmax() == LABS.v[:3].argmin()


@pytest.mark.parametrize(
    "gamma, words",
    [(8.5, "2.03 in all, and 2 requests fit. Raise"), (9, "That is it."), (9.5, "Too far")],
)
def test_water_filling_stops_at_9(gamma, words):
    panel = sliders.water_filling([1, 0.25, 0.04], count=2)
    panel.inputs["gain"].value = gamma
    assert words in panel.caption


def test_each_tank_has_an_area_of_1_and_its_water_is_its_marginal():
    ax = axes(figure=offscreen())
    diagrams.joined_tanks(ax, [1, 0.25, 0.04], gamma=9)
    _, water, tanks = ax.containers
    assert [x.get_width() for x in tanks] == approx([1, 2, 5])
    assert [x.get_width() * x.get_height() for x in tanks] == approx([1, 1, 1])
    assert [x.get_width() * x.get_height() for x in water] == approx([1 / 3, 2 / 3, 1])
    assert [x.get_text() for x in ax.texts].count("full") == 1


def test_a_very_weak_pair_is_full():
    v = np.array([1, 0.25, 0.04])
    assert lesson05.best_marginals(v, 2) == approx([1 / 3, 2 / 3, 1])
    assert 2 * v**-0.5 / np.sum(v**-0.5) == approx([0.25, 0.5, 1.25])


def test_the_best_sizes_for_the_three_labs():
    assert LABS.v == approx([0.72, 0.45, 0.4, 0.36])
    f = np.array([np.sum(1 / (BEST.mu * LABS.v)[group]) for group in LABS.classes.values()])
    assert [f"{number:#.3g}" for number in (*f, *f / 0.9)] == ["9.03", "2.78", "10.0", "3.09"]
    assert round(theory.gamma(LABS.v[:3], 2), 3) == 4.516
    assert round(4 * BEST.age, 1) == 24.3
    assert BEST.mu0 == approx({2: 0.643, 3: 0.357}, abs=0.0005)
    total = np.sqrt(f / 0.9).sum()
    assert (round(total, 3), round(BEST.age, 2)) == (4.925, 6.06)
    assert BEST.age == approx(total**2 / 4)


def test_the_best_dice_pay_3_5_for_long_gaps_and_2_5_for_uneven_gaps():
    x = 1 / BEST.policy.ages(LABS)
    exact = np.mean((1 + x) / (2 * x)), np.mean((1 - x) / (2 * x))
    assert exact == approx((3.53, 2.53), abs=0.005)
    result = qs.estimate(LABS, qs.ssr, precision=0.004, seed=1, tails=True)
    assert parts_of(result) == approx(exact, abs=0.005)


def test_the_machines_are_best_inspected_2_4_and_6_times():
    faults = np.array([1, 4, 9])

    def wait(inspections):
        return np.sum(faults / (2 * np.array(inspections)))

    plans = [plan for plan in product(range(1, 11), repeat=3) if sum(plan) == 12]
    assert min(plans, key=wait) == (2, 4, 6)
    assert [wait([2, 4, 6]), wait([4, 4, 4]), wait(faults * 12 / 14)] == approx([1.5, 1.75, 1.75])


def test_on_paper_filling_one_tank_fills_a_second():
    switch = qs.Switch([1, 1, 1, 1 / 9, 1 / 25], 1, 6, [(1, user) for user in range(2, 6)])
    best = theory.optimal_ssr(switch)
    assert best.mu == approx([0.5, 0.5, 1, 1])
    assert best.policy.ages(switch) == approx([2, 2, 9, 25])
    assert 1 / (best.mu**2 * switch.v) == approx([4, 4, 9, 25])
    assert best.age == approx(9.5)


@pytest.mark.parametrize("memory", [4, 5])
def test_on_paper_the_best_age_is_12_with_or_without_a_fifth_register(memory):
    switch = qs.Switch([1, 0.5, 0.5, 0.25], 1, memory, [(1, 2), (1, 3), (2, 3, 4)])
    best = theory.optimal_ssr(switch)
    assert switch.v == approx([1 / 2, 1 / 2, 1 / 16])
    assert best.mu0 == approx({2: 1 / 3, 3: 2 / 3})
    x = 1 / best.policy.ages(switch)
    assert 1 / x == approx([6, 6, 24])
    assert (best.age, np.mean((1 - x) / (2 * x))) == approx((12, 5.5))
