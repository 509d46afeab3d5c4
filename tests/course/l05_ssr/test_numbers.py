import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu import theory
from qswitch_edu.course.l05_ssr import exercises as lesson05
from qswitch_edu.theory.ssr import marginals

approx = pytest.approx
THREE = qs.Switch(p=[0.9, 0.9, 0.4], q={2: 0.9, 3: 0.8}, memory=4)


def test_the_pair_that_is_followed_has_an_age_of_10_3():
    assert (THREE.label(1), THREE.v[1], THREE.success[1]) == ("{1,3}", approx(0.36), approx(0.324))
    ages = theory.ssr_age(THREE, {2: 0.6, 3: 0.4}, [0.8, 0.5, 0.7, 1])
    assert (1 / ages[1], round(ages[1], 1)) == (approx(0.0972), 10.3)


def test_trading_between_two_pairs_ends_at_equal_gains():
    v = np.array([1, 0.25])
    assert 1 / (v * [0.49, 0.51]) == approx([2.04, 7.84], abs=0.005)
    assert 1 / (v * marginals(v, 1)) == approx([3, 6])
    assert theory.gamma(v, 1) == approx(9)


def test_the_water_filling_table():
    v = np.array([1, 0.25, 0.04])
    rows = np.minimum(1, np.outer([1, 4, 9], v) ** -0.5)
    assert rows == approx(np.array([[1, 1, 1], [0.5, 1, 1], [1 / 3, 2 / 3, 1]]))
    assert lesson05.best_marginals(v, 2) == approx(rows[-1])


def test_the_best_sizes_for_three_users():
    best = theory.optimal_ssr(THREE)
    assert best.mu == approx([0.5, 0.75, 0.75, 1])
    f = np.array([np.sum(1 / (best.mu * THREE.v)[group]) for group in THREE.classes.values()])
    a = f / [0.9, 0.8]
    assert [f"{number:#.3g}" for number in (*f, *a)] == ["9.88", "3.09", "11.0", "3.86"]
    assert best.mu0 == approx({2: 0.63, 3: 0.37}, abs=0.005)
    assert best.age == approx(np.sqrt(a).sum() ** 2 / 4)


def test_the_problems_on_paper():
    switch = qs.Switch([1, 0.8, 0.2], 1, memory=2, requests=[(1, 2), (1, 3)])
    assert theory.optimal_ssr(switch).age == approx(5.625)
    assert theory.ssr_age(switch, {2: 1}, [0.5, 0.5]).mean() == approx(6.25)
    assert marginals([1, 1, 0.04], 2) == approx([0.5, 0.5, 1])
    assert theory.gamma([1, 1, 0.04], 2) == approx(4)


def test_the_opening_slot_picks_a_pair_just_served_and_passes_over_the_oldest():
    trace = qs.record(qs.Switch([0.9, 0.9, 0.4], {2: 0.9, 3: 0.8}, 4), qs.ssr, slots=40, seed=1)
    age, scheduled = trace.age[22], trace.scheduled[22]
    assert age[0] == 1 and scheduled[0] and not scheduled[age.argmax()]
