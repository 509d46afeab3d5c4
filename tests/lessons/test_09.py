import qswitch_edu as qs
from qswitch_edu import theory
from qswitch_edu.scenarios import five_users, seven_users


def ssr(memory):
    return theory.optimal_ssr(five_users(memory)).age


def mma(memory):
    return theory.optimal_mma(five_users(memory)).age


def test_the_predictions_numbers():
    switch = five_users(30)
    assert (round(ssr(30), 2), round(theory.lower_bound(switch), 2), switch.size.sum()) == (
        5.67,
        2.57,
        75,
    )
    assert 2 / 3 < qs.estimate(switch, qs.ssr, seed=1).utilisation < 3 / 4
    assert mma(5) / theory.lower_bound(five_users(5)) < 1.13
    assert theory.whittle_index(0.5, 4) == 7


def test_oldest_first_stays_within_about_a_tenth_of_the_bound():
    switches = [*map(five_users, range(5, 31)), *map(seven_users, range(2, 8))]
    ages = qs.sweep(switches, [qs.oldest_first], seed=1).mean[:, 0]
    assert max(ages / [theory.lower_bound(switch) for switch in switches]) < 1.13
