import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu import theory
from qswitch_edu.course.l06_smw import exercises as lesson06
from qswitch_edu.course.l06_smw.diagrams import leads
from qswitch_edu.course.l06_smw.score import score_of
from qswitch_edu.scenarios import five_users, seven_users, three_labs

approx = pytest.approx
STAR = [(1, 2), (1, 3), (1, 4), (1, 5)]
TWO = qs.Switch(p=[1, 1, 0.5, 0.25], q=1, memory=2, requests=[(1, 2), (1, 4)])
UNEVEN = qs.Switch(p=[1, 0.9, 0.9, 0.9, 0.05], q=1, memory=2, requests=STAR)
LABS = three_labs(memory=4)


def ssr(memory):
    return theory.optimal_ssr(five_users(memory)).age


def positions(masks):
    return [mask.nonzero()[0].tolist() for mask in masks]


def test_oldest_first_gets_stuck_and_loses_the_opening_run():
    blind, oldest, mine = (
        qs.record(UNEVEN, policy, slots=60, seed=3)
        for policy in (qs.ssr, qs.oldest_first, lesson06.my_smw)
    )
    for slots in 30, 60:  # where the stepper opens, and where it ends
        assert oldest.age[:slots].mean() > blind.age[:slots].mean() > mine.age[:slots].mean()
    assert oldest.scheduled[3:43, 3].all()
    assert oldest.served[:, 3].argmax() + 1 == 43
    assert mine.served[3:30].any(axis=0).tolist() == [True, True, True, False]


def test_slots_7_to_12_go_as_the_text_tells_them():
    trace = qs.record(LABS, qs.smw, slots=12, seed=5)
    ages = trace.age[6:]
    assert ages.tolist() == [
        [4, 7, 5, 1],
        [1, 1, 6, 2],
        [1, 2, 1, 3],
        [1, 1, 2, 4],
        [2, 2, 3, 5],
        [3, 3, 4, 6],
    ]
    assert lesson06.weights(LABS, ages[0])[:3] == approx([7.2, 10, 6.7], abs=0.05)
    assert positions(trace.scheduled[6:]) == [[0, 1], [0, 2], [0, 1], [3], [0, 2], [0, 2]]
    assert positions(trace.served[6:11]) == [[0, 1], [0, 2], [0, 1], [], []]


def test_the_drill_draws_both_sizes_and_passes_over_an_older_pair():
    trace = qs.record(LABS, qs.smw, slots=8, seed=831)
    assert trace.scheduled[:, 3].any()
    age, taken = trace.age[6, :3], trace.scheduled[6, :3]
    assert age[~taken].max() > age[taken].min()


def test_the_bath_fills_and_drains_as_the_text_says():
    trace = qs.record(TWO, qs.ssr, slots=14, seed=26)
    score = score_of(trace)
    assert trace.age[5].tolist() == [4, 6]
    assert (score.level[5], score.added, score.removed[5]) == approx((48, 9, 12))
    assert trace.served[:, 1].argmax() + 1 == 12
    assert score.removed[11] == approx(72)
    assert np.diff(score.level) == approx(score.added - score.removed[:-1])


def test_both_baths_drain_9_and_smws_is_lower():
    blind, looking = (score_of(qs.record(TWO, f, 600, seed=3)) for f in (qs.ssr, qs.smw))
    assert [blind.removed.mean(), looking.removed.mean()] == approx([9, 9], abs=0.05)
    for slots in 150, 600:  # where the slider opens, and where it ends
        assert looking.level[:slots].mean() < blind.level[:slots].mean()


def test_smw_takes_the_lowest_bar_on_the_labs_pairs():
    pairs = LABS.replace(requests=LABS.requests[:3])
    x = theory.optimal_ssr(pairs).mu * pairs.success
    trace = qs.record(pairs, qs.smw, 40, seed=2)
    choices = [[0, 1], [0, 2], [1, 2]]
    for age, taken in zip(trace.age, positions(trace.scheduled), strict=True):
        drifts = [lesson06.drift(age, x, pairs.success, choice) for choice in choices]
        assert taken == choices[np.argmin(drifts)]


def test_the_wireless_scheduler_serves_the_short_queue_until_the_long_one_reaches_12():
    queue, success = np.array([10, 4, 12]), np.array([0.3, 0.9, 0.3])
    assert success * (queue**2 - (queue - 1) ** 2) == approx([5.7, 6.3, 6.9])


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
    best = theory.optimal_ssr(UNEVEN)
    assert lesson06.slots_until_overtaken(np.array([1, 2, 3, 40]), best.mu) == 9
    assert lesson06.slots_until_overtaken(np.array([1, 9]), np.array([0.25, 0.5])) == 8
    smw, oldest = (qs.estimate(UNEVEN, f, seed=1).mean for f in (qs.smw, qs.oldest_first))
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
