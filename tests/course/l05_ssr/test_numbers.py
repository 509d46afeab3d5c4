from itertools import product

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu import theory
from qswitch_edu.course.l05_ssr import exercises as lesson05
from qswitch_edu.course.l05_ssr import sliders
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
    result = qs.estimate(LABS, lesson05.my_ssr.working(lesson05.my_ssr), precision=0.02, seed=2)
    assert result.mean == approx(BEST.age, abs=result.halfwidth)


def test_the_pair_that_is_followed_has_an_age_of_5_5():
    assert (LABS.label(1), LABS.v[1], LABS.success[1]) == ("{1,3}", approx(0.45), approx(0.405))
    age = theory.ssr_age(LABS, BEST.mu0, BEST.mu)[1]
    assert (round(1 / age, 3), round(age, 1)) == (0.183, 5.5)


def test_water_filling_leaves_only_the_weakest_pair_full():
    pairs = qs.Switch([1, 1, 0.5, 0.25], 1, 6, [(1, 2), (1, 3), (1, 4), (3, 4)])
    panel = sliders.water_filling(pairs)
    panel.inputs["level"].value = 4.9
    assert "That is it." in panel.caption
    assert (marginals(pairs.v, 3) == 1).tolist() == [False, False, False, True]
    assert round(theory.gamma(LABS.v[:3], 2), 3) == 4.516


def test_a_very_weak_pair_is_full():
    assert lesson05.best_marginals(np.array([1, 0.25, 0.04]), 2) == approx([1 / 3, 2 / 3, 1])


def test_the_best_sizes_for_the_three_labs():
    assert LABS.v == approx([0.72, 0.45, 0.4, 0.36])
    f = np.array([np.sum(1 / (BEST.mu * LABS.v)[group]) for group in LABS.classes.values()])
    assert [f"{number:#.3g}" for number in (*f, *f / 0.9)] == ["9.03", "2.78", "10.0", "3.09"]
    assert BEST.mu0 == approx({2: 0.643, 3: 0.357}, abs=0.0005)
    total = np.sqrt(f / 0.9).sum()
    assert (round(total, 3), round(BEST.age, 2)) == (4.925, 6.06)
    assert BEST.age == approx(total**2 / 4)


def test_the_machines_are_best_inspected_2_4_and_6_times():
    faults = np.array([1, 4, 9])

    def wait(inspections):
        return np.sum(faults / (2 * np.array(inspections)))

    plans = [plan for plan in product(range(1, 11), repeat=3) if sum(plan) == 12]
    assert min(plans, key=wait) == (2, 4, 6)
    assert [wait([2, 4, 6]), wait([4, 4, 4]), wait(faults * 12 / 14)] == approx([1.5, 1.75, 1.75])


def test_the_problems_on_paper():
    switch = qs.Switch([1, 0.8, 0.2], 1, memory=2, requests=[(1, 2), (1, 3)])
    assert theory.optimal_ssr(switch).age == approx(5.625)
    assert theory.ssr_age(switch, {2: 1}, [0.5, 0.5]).mean() == approx(6.25)
    assert marginals([1, 1, 0.04], 2) == approx([0.5, 0.5, 1])
    assert theory.gamma([1, 1, 0.04], 2) == approx(4)
