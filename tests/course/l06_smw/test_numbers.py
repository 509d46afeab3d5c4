import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu import theory
from qswitch_edu.course.l06_smw import exercises as lesson06
from qswitch_edu.course.l06_smw.diagrams import leads
from qswitch_edu.scenarios import five_users, seven_users

approx = pytest.approx
STAR = [(1, 2), (1, 3), (1, 4), (1, 5)]
TWO = qs.Switch(p=[1, 1, 0.25], q=1, memory=2, requests=STAR[:2])


def ssr(memory):
    return theory.optimal_ssr(five_users(memory)).age


def test_smw_leads_by_40_percent_and_takes_the_lowest_drift():
    assert 1 - qs.estimate(five_users(5), qs.smw, seed=1).mean / ssr(5) == approx(0.4, abs=0.02)
    a, b = (qs.record(five_users(8), f, 1, seed=67) for f in (lesson06.my_smw, qs.smw))
    assert (a.scheduled == b.scheduled).all()
    assert max(k * len(group) for k, group in seven_users().classes.items()) == 140


def test_the_two_pairs_weights_and_drifts():
    best, age = theory.optimal_ssr(TWO), np.array([4, 6])
    x = best.mu * TWO.success
    assert 1 / x == approx([3, 6]) == 9 * best.mu
    assert lesson06.weights(TWO, age) == approx([12, 9])
    drifts = [lesson06.drift(age, x, TWO.success, [r]) for r in (0, 1)]
    assert drifts == approx([-3, 0])
    assert best.mu @ drifts == approx(9 - age.sum())


def test_an_easy_request_cuts_in_and_smw_beats_both():
    uneven = qs.Switch(p=[1, 0.9, 0.9, 0.9, 0.05], q=1, memory=2, requests=STAR)
    best = theory.optimal_ssr(uneven)
    assert lesson06.slots_until_overtaken(np.array([1, 2, 3, 40]), best.mu) == 9
    assert lesson06.slots_until_overtaken(np.array([1, 9]), np.array([0.25, 0.5])) == 8
    smw, oldest = (qs.estimate(uneven, f, seed=1).mean for f in (qs.smw, qs.oldest_first))
    assert round(smw) == 11 < best.age < oldest


def test_smw_can_lose_a_short_run_or_leave_one_request_worse_off():
    lead = leads(TWO, slots=20, games=60)
    assert ((lead < 0).sum(), (lead == 0).sum()) == (18, 1)
    pairs = qs.Switch(p=[1, 0.9, 0.6, 0.3, 0.04], q=0.9, memory=4, requests=STAR)
    best, smw = theory.optimal_ssr(pairs), qs.estimate(pairs, qs.smw, seed=1)
    weak = best.policy.ages(pairs)[3]
    assert (best.mu[3], round(weak), round(smw.per_request[3])) == (1, 28, 29)
    assert smw.per_request[3] - smw.per_request_halfwidth[3] > weak
    assert smw.mean < best.age
