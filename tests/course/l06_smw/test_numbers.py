import numpy as np
import pytest
from matplotlib.text import Annotation

import qswitch_edu as qs
from qswitch_edu import theory
from qswitch_edu.course.l06_smw import exercises as lesson06
from qswitch_edu.course.l06_smw import sliders
from qswitch_edu.course.l06_smw.diagrams import bath, leads
from qswitch_edu.course.l06_smw.powers import ages_by_power
from qswitch_edu.course.l06_smw.score import score_of
from qswitch_edu.plots.canvas import axes, offscreen
from qswitch_edu.plots.gaps import parts_of
from qswitch_edu.scenarios import five_users, three_labs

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


def test_the_baths_arrows_stand_in_the_slots_of_the_services():
    trace = qs.record(TWO, qs.ssr, slots=14, seed=26)
    ax = bath(trace, slot=6, ax=axes(figure=offscreen()))
    tips = {text.xy[0]: text.xy[1] for text in ax.texts if isinstance(text, Annotation)}
    assert tips == approx({2: 21, 6: 45, 10: 69, 12: 15})


def test_both_baths_drain_9_and_smws_is_lower_but_they_open_on_no_answer():
    figure = sliders.two_baths(TWO, seed=3)
    assert "Nothing has drained" in figure.caption
    figure.inputs["slots"].value = 600
    assert figure.caption == (
        "SSR drains 9.0 a slot, and its V averages 47. "
        "SMW drains 9.0 a slot, and its V averages 38."
    )


def test_the_two_largest_weights_have_the_lowest_bar_and_no_colour_says_so():
    figure = sliders.choices(LABS, lesson06.drift)
    left_out = set()
    for example in range(1, sliders.EXAMPLES + 1):
        figure.frame((example,))
        weights, drifts = (ax.patches for ax in figure.easel.figure.axes)
        lightest = np.argmin([bar.get_height() for bar in weights])
        assert np.argmin([bar.get_height() for bar in drifts]) == 2 - lightest
        assert len({bar.get_facecolor() for bar in drifts}) == 1
        left_out.add(lightest)
    assert left_out == {0, 1, 2}


def test_ssrs_pick_weighs_the_total_age_in_slot_7():
    weight = lesson06.weights(LABS, np.array([4, 7, 5, 1]))[:3]
    assert theory.optimal_ssr(LABS).mu[:3] @ weight == approx(16)
    assert [weight[:2].sum(), weight.sum(), weight.mean()] == approx([17.2, 23.9, 8], abs=0.05)


@pytest.mark.parametrize("seed", [4, 5, 6])
def test_only_the_square_root_beats_the_target_whatever_the_luck(seed):
    mean = ages_by_power(UNEVEN, sliders.POWERS, seed).mean(axis=1)
    assert sliders.POWERS[mean < 11.5].tolist() == [0.5]
    assert mean[2:] == approx([20.3, 11.9, 11.1, 12.5, 16.8], rel=0.025)
    assert (mean[:2] > mean[2]).all()


def test_the_power_opens_at_oldest_first_and_says_when_the_target_is_beaten():
    figure = sliders.power(UNEVEN, target=11.5, seed=4)
    assert figure.caption == "With a = 0, the average age is 20.3. That is worse than SSR."
    for a, verdict in (0.25, "not yet the target"), (0.5, "You have beaten"):
        figure.inputs["a"].value = a
        assert verdict in figure.caption


def test_the_square_root_ranks_as_the_marginal_does_and_ssr_allows_4_times_the_age():
    best = theory.optimal_ssr(UNEVEN)
    assert UNEVEN.v == approx([0.9, 0.9, 0.9, 0.05])
    assert np.ptp(best.mu * np.sqrt(UNEVEN.v)) == approx(0, abs=1e-9)
    age = best.policy.ages(UNEVEN)
    assert [best.mu[3] / best.mu[0], age[3] / age[0]] == approx([18**0.5] * 2)


def test_on_the_labs_smw_is_no_more_frequent_but_more_even():
    blind, looking = (qs.estimate(LABS, f, 0.005, seed=1, tails=True) for f in (qs.ssr, qs.smw))
    assert [*parts_of(blind), *parts_of(looking)] == approx([3.5, 2.5, 3.5, 1.8], abs=0.06)
    triple = theory.optimal_ssr(LABS).policy.ages(LABS)[3]
    assert looking.per_request[3] == approx(triple, rel=0.02)
    assert (triple - 1) / 2 / 4 / parts_of(looking)[1] == approx(0.5, abs=0.05)
    runs = (qs.record(LABS, f, slots=2000, seed=1) for f in (qs.ssr, qs.smw))
    before, after = (run.age[run.served] for run in runs)
    assert (after == 1).mean() / (before == 1).mean() == approx(0.5, abs=0.05)
    assert np.isin(after, range(3, 9)).mean() > np.isin(before, range(3, 9)).mean() + 0.1


def test_five_sure_pairs_have_ages_of_3_plus_2_and_3_plus_0():
    five = qs.Switch([1] * 6, q=1, memory=2, requests=[(1, user) for user in range(2, 7)])
    blind, looking = (qs.estimate(five, f, 0.01, seed=1, tails=True) for f in (qs.ssr, qs.smw))
    assert [*parts_of(blind), *parts_of(looking)] == approx([3, 2, 3, 0], abs=0.07)


def test_the_sensors_score_drains_their_cost_and_its_rule_costs_about_7():
    sensors = qs.Switch([1, 0.5, 1], q=1, memory=2, requests=[(1, 2), (1, 3)])
    cost, s = np.array([2, 1]), sensors.success
    x = s / 2
    assert (cost / x).tolist() == [8, 2]
    for a, b in (1, 1), (2, 7), (5, 3):
        drifts = [lesson06.drift(np.array([a, b]), x / cost, s, [r]) for r in (0, 1)]
        assert drifts == approx([10 - 4 * a, 10 - 2 * b])

    def rule(switch, age, rng):
        return [0 if 2 * age[0] >= age[1] else 1]

    assert round(qs.estimate(sensors, rule, 0.03, seed=1).per_request @ cost) == 7


def test_the_wireless_scheduler_serves_the_short_queue_until_the_long_one_reaches_12():
    queue, success = np.array([10, 4, 12]), np.array([0.3, 0.9, 0.3])
    assert success * (queue**2 - (queue - 1) ** 2) == approx([5.7, 6.3, 6.9])


def test_smw_leads_by_40_percent_until_every_class_fits():
    assert 1 - qs.estimate(five_users(5), qs.smw, seed=1).mean / ssr(5) == approx(0.4, abs=0.02)
    roomy = five_users(30)
    assert (len(roomy.requests), len(roomy.classes[3])) == (26, 10)
    a, b = (qs.record(roomy, f, 50, seed=67) for f in (qs.ssr, qs.smw))
    assert (a.scheduled == b.scheduled).all()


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


def test_smw_can_lose_a_short_run():
    assert (leads(TWO, slots=20, games=60) < 0).sum() == 18
