"""Statements in the lessons' prose and predictions that no cell beside them prints."""

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu import theory
from qswitch_edu.exercises import lesson03, lesson04, lesson06, lesson10
from qswitch_edu.scenarios import five_users, seven_users, three_users
from qswitch_edu.widgets import labs

approx = pytest.approx


def ssr(memory):
    return theory.optimal_ssr(five_users(memory)).age


def mma(memory):
    return theory.optimal_mma(five_users(memory)).age


def test_01_a_pairs_fidelity_is_a_half_at_noise_032():
    assert qs.physics.noisy_fidelity(2, (3 - 3**0.5) / 4) == approx(0.5)


def test_02_the_small_switch():
    requests = [(1, 2), (1, 3), (3, 4), (1, 2, 3), (2, 3, 4)]
    switch = qs.Switch([0.9, 0.8, 0.9, 0.6], {2: 0.9, 3: 0.8}, 5, requests)
    assert theory.configurations(switch) == 14
    assert qs.Switch([0.9] * 5, 0.8, 5).success[-1] == approx(0.47, abs=0.005)
    short, long = (qs.record(switch, lambda *_: [0, 4], n, seed=4) for n in (30, 10_000))
    made = short.linked.sum(axis=2)
    assert ((made > 0) & (made < switch.size)).any()
    assert ((made == switch.size) & ~short.served).any()
    made = long.linked[:, 4].sum(axis=1)
    assert (made * (made < 3)).mean() == approx(1.004, abs=0.03)


def test_03_regular_gaps_and_the_price_in_throughput():
    assert [lesson03.average_age(gaps) for gaps in ([5, 5], [1, 9])] == [3, 4.6]
    served = qs.estimate(three_users(), qs.oldest_first, seed=1).throughput
    assert served / three_users().success.max() == approx(0.9, abs=0.02)


GAME = qs.Switch(
    [0.95, 0.9, 0.8, 0.6],
    {2: 0.9, 3: 0.8},
    6,
    [(1, 2), (1, 3), (2, 3), (3, 4), (1, 2, 3), (2, 3, 4)],
)


def test_04_the_obvious_plan_is_last_within_ten_slots():
    game = qs.widgets.game(GAME, seed=1)
    for _ in range(10):
        game.play(np.argsort(-GAME.success)[:3])
    assert max(game.scores, key=game.scores.get) == "You"


@pytest.mark.parametrize("tilt", [-1e-3, 1e-3])
def test_04_how_often_the_weaker_policy_wins_however_ties_are_broken(tilt):
    def mine(switch, age, rng):
        return lesson04.oldest_that_fit(switch, age + tilt * np.arange(6), rng)

    a, b = (lesson04.game_scores(GAME, policy) for policy in (mine, qs.mma))
    lost = (a > b + 1e-9).mean(axis=0)
    assert 0.18 <= lost[9] <= 0.32
    assert 0.09 <= lost[19] <= 0.22
    assert lost[149] < 0.04
    mean, halfwidth = lesson04.lead(a[:, 9], b[:, 9])
    assert mean > halfwidth


def test_06_smw_leads_by_40_percent_and_takes_the_lowest_drift():
    assert 1 - qs.estimate(five_users(5), qs.smw, seed=1).mean / ssr(5) == approx(0.4, abs=0.02)
    a, b = (qs.record(five_users(8), f, 1, seed=67) for f in (lesson06.my_smw, qs.smw))
    assert (a.scheduled == b.scheduled).all()
    assert max(k * len(group) for k, group in seven_users().classes.items()) == 140


def test_07_mma_leads_at_six_registers_until_a_link_goes_bad():
    assert mma(6) < qs.estimate(five_users(6), qs.smw, seed=1).mean


def test_07_with_a_bad_link_smws_lead_comes_mostly_from_the_triples():
    bad = five_users(6).replace(p=[0.1, 0.9, 0.93, 0.87, 0.95])
    a, b = qs.sweep([bad], [qs.mma, qs.smw], 0.03, seed=1).estimates[0]
    lead = a.per_request - b.per_request
    assert lead[bad.size == 3].sum() > lead.sum() / 2 > 0


def test_08_which_registers_help():
    assert ssr(22) == ssr(21)
    assert [round(ssr(m), 1) for m in (5, 6, 7)] == [32.4, 21.9, 21.9]
    assert ssr(11) - ssr(12) > ssr(9) - ssr(10)
    assert mma(7) < mma(6)
    assert theory.maximal_subsets(five_users(7)) == ((2, 3), (2, 4), (2, 5), (3, 4))


@pytest.mark.parametrize("first", [0.05, 0.3, 0.5, 1])
def test_08_the_crossing_stays_between_15_and_20(first):
    panel = labs.your_switch()
    panel.inputs["first"].value = first
    assert 15 <= int(panel.caption.split("= ")[-1].rstrip(".")) < 20


def test_09_the_predictions_numbers():
    switch = five_users(30)
    assert (round(ssr(30), 2), round(theory.lower_bound(switch), 2), switch.size.sum()) == (
        5.67,
        2.57,
        75,
    )
    assert 2 / 3 < qs.estimate(switch, qs.ssr, seed=1).utilisation < 3 / 4
    assert mma(5) / theory.lower_bound(five_users(5)) < 1.13
    assert theory.whittle_index(0.5, 4) == 7


def test_09_oldest_first_stays_within_about_a_tenth_of_the_bound():
    switches = [*map(five_users, range(5, 31)), *map(seven_users, range(2, 8))]
    ages = qs.sweep(switches, [qs.oldest_first], seed=1).mean[:, 0]
    assert max(ages / [theory.lower_bound(switch) for switch in switches]) < 1.13


def test_10_with_nine_registers_every_split_is_worse_than_none():
    assert min(lesson10.split_age(five_users(9), m) for m in (2, 3, 4)) > mma(9)
