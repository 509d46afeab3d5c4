"""The numbers and claims in the lecture's words, against the switches that its pictures show."""

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu.course.l00_start_here.tour import ALL_FOUR, PAIRS, THE_THREE, runs

from .test_lecture import BY_NAME, outputs_on, words_on

WITH_FIVE = ALL_FOUR.replace(memory=5)
BEST = qs.theory.optimal_ssr(PAIRS)


def assert_says(name, form, *numbers):
    """The slide or its notes have these numbers, in this order."""
    text = words_on(BY_NAME[name]) + BY_NAME[name].notes[0].source
    for number in np.hstack(numbers):
        _, found, text = text.partition(format(number, form))
        assert found, f"{name} does not say {number:{form}}"


def test_the_model_and_the_goal():
    assert_says("model", ".3f", PAIRS.success[1])
    assert_says("model", ".2f", PAIRS.v)
    ages = qs.record(PAIRS, qs.ssr, slots=20, seed=237).age
    assert_says("goal", ".1f", ages.mean(axis=0), ages.mean())
    assert "2.8, 4.7, 5.7" in outputs_on(BY_NAME["goal"])[0].data["text/plain"]


def test_the_demonstration_always_takes_an_oldest_request():
    game = [*BY_NAME["game"].cells.values()][-1]
    run = qs.Simulation(PAIRS, seed=19)
    for (request,) in game.metadata.clicks[-1]["moves"]:
        assert run.state.age[request] == run.state.age.max()
        run.step([request])
    assert run.trace().slots == 12


def test_the_square_root_gives_the_labs_die():
    roots = PAIRS.v**-0.5
    assert pytest.approx(roots / roots.sum()) == BEST.mu
    assert_says("root", ".3f", BEST.mu)


def test_smws_picks_are_those_that_the_notes_tell():
    (shown,) = runs(PAIRS, [qs.smw], 18, seed=23)
    assert shown.age[13:16].tolist() == [[2, 12, 3], [3, 1, 4], [4, 2, 5]]
    assert shown.scheduled[13:16].argmax(axis=1).tolist() == [1, 0, 0]
    assert not shown.served[14].any()
    drill = qs.record(PAIRS, qs.smw, 6, seed=4)
    assert drill.age.tolist() == [[1, 1, 1], [1, 2, 2], [2, 3, 3], [3, 4, 4], [4, 1, 5], [1, 2, 6]]
    assert drill.scheduled.argmax(axis=1).tolist() == [0, 1, 1, 1, 0, 2]
    assert_says("score", ".1f", qs.estimate(PAIRS, qs.smw, 0.003, seed=1).mean, BEST.age)


def test_lemma_1_and_theorem_1_with_the_triple():
    best = qs.theory.optimal_ssr(ALL_FOUR)
    factors = best.mu0[2], best.mu[1], ALL_FOUR.success[1]
    assert_says("lemma-1", ".3f", factors, np.prod(factors))
    assert_says("lemma-1", ".1f", best.policy.ages(ALL_FOUR)[1])
    costs = 1 / (best.mu * ALL_FOUR.success)
    assert_says("theorem-1", "#.3g", costs[:3].sum(), costs[3])
    assert_says("theorem-1", ".2f", best.mu0[2], best.mu0[3])


def test_mmas_turns_add_up_to_lemma_2():
    s = WITH_FIVE.success[:3]
    means, variances = 1 / s, (1 - s) / s**2
    age = qs.theory.mma_age(WITH_FIVE, [(2, 3)], [1])[0]
    assert_says("turns", ".2f", means, variances)
    assert_says("turns", ".1f", means.sum(), variances.sum(), age)
    assert_says("turns", ".1f", 1 / WITH_FIVE.success[3], qs.theory.optimal_mma(WITH_FIVE).age)
    assert_says("lemma-2", ".2g", WITH_FIVE.v[:3])
    assert_says("lemma-2", ".1f", age)
    smw = qs.estimate(ALL_FOUR, qs.smw, 0.003, seed=1).mean
    exact = qs.theory.optimal_mma(ALL_FOUR).age, qs.theory.optimal_ssr(ALL_FOUR).age
    assert_says("mma", ".1f", exact, smw)


def test_mma_uses_more_registers_up_to_size_6_and_then_gets_worse():
    best = [qs.theory.optimal_mma(qs.scenarios.seven_users(largest)) for largest in range(2, 8)]
    used = [np.dot(one.phi, [*map(sum, one.subsets)]) for one in best]
    assert used[:5] == pytest.approx([2, 5, 9, 14, 20]) and used[5] < 20
    assert np.sign(np.diff([one.age for one in best])).tolist() == [1, 1, -1, -1, 1]


def test_oldest_first_wins_on_one_switch_and_loses_to_smw_on_the_other():
    switches = [ALL_FOUR, PAIRS.replace(p=[0.9, 0.8, 0.1])]
    ages = qs.sweep(switches, [*THE_THREE, qs.oldest_first], 0.02, seed=2).mean
    assert ages.argmin(axis=1).tolist() == [3, 1]


def test_mma_wins_by_evenness_with_6_registers_and_is_too_rare_with_20():
    described = outputs_on(BY_NAME["why"])[0].data["text/plain"]
    assert "6 registers: MMA wins, only because its gaps are more even" in described
    assert "20 registers: SMW wins, only because its gaps are shorter" in described


def test_the_modules_leave_no_register_idle_and_beat_all_three():
    described = outputs_on(BY_NAME["modules"])[0].data["text/plain"]
    assert "SSR 2.4, SMW 2.4, MMA 6.0, Modules 0.0" in described
    assert "SSR 6.8, SMW 6.2, MMA 7.3, Modules 5.8" in described


def test_one_broken_link_holds_up_every_pair():
    run = qs.record(PAIRS, qs.smw, slots=18, seed=23)
    broken = run.what_if(11, request=(2, 3), lle={3: False})
    assert run.served[10].tolist() == [False, False, True] and run.age[10, 2] == run.age[:, 2].max()
    assert broken.scheduled[10:14, 2].all()
    assert broken.served[10:14, 2].tolist() == [False, False, False, True]
    assert (broken.age.mean(axis=0) > run.age.mean(axis=0)).all()
    assert_says("what-if", ".2f", run.running_mean[-1], broken.running_mean[-1])
