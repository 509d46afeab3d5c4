import numpy as np
from pytest import approx

import qswitch_edu as qs
from qswitch_edu import theory
from qswitch_edu.plots.gaps import parts_of
from qswitch_edu.scenarios import five_users, three_labs
from qswitch_edu.theory.mma import size_weights


def test_smw_never_uses_the_labs_fifth_register_and_mma_always_does():
    labs = three_labs(memory=5)
    smw, mixing = (qs.record(labs, f, slots=40, seed=1) for f in (qs.smw, qs.mma))
    assert set(smw.scheduled @ labs.size) == {3, 4}
    assert set(mixing.scheduled @ labs.size) == {5}


def test_slots_5_to_10_go_as_the_text_tells_them():
    trace = qs.record(three_labs(memory=5), qs.mma, slots=12, seed=1)
    ages = trace.age[4:10, :3].tolist()
    assert ages == [[4, 2, 1], [1, 3, 2], [2, 4, 3], [3, 1, 4], [4, 2, 5], [5, 3, 1]]
    assert trace.scheduled[4:10, :3].argmax(axis=1).tolist() == [0, 1, 1, 2, 2, 0]
    assert trace.served[4:9, :3].sum(axis=1).tolist() == [1, 0, 1, 0, 1]


def sandbox_run(policy, p):
    return qs.record(three_labs(memory=5).replace(p=[0.9, 0.8, p]), policy, slots=40, seed=972)


def test_in_the_sandbox_any_weak_link_of_user_3_stalls_mma_and_not_smw():
    assert sandbox_run(qs.mma, 0.5).age[-1, 0] == 3
    for p in np.arange(1, 26) / 100:
        stalled = sandbox_run(qs.mma, p)
        assert stalled.age[-1, 0] > 20
        assert not stalled.scheduled[-20:, 0].any()
        assert sandbox_run(qs.smw, p).age[:, 0].max() < 20


def test_the_drill_draws_both_maximal_subsets():
    labs = three_labs(memory=4)
    trace = qs.record(labs, qs.mma, slots=6, seed=1)
    drawn = {tuple(labs.size[taken]) for taken in trace.scheduled}
    assert drawn == set(theory.maximal_subsets(labs)) == {(2,), (3,)}


def test_a_bad_link_takes_a_healthy_pair_from_8_to_36():
    good = five_users(6)
    bad = good.replace(p=[0.1, 0.9, 0.93, 0.87, 0.95])
    pair = good.requests.index((2, 3))
    ages = [theory.optimal_mma(switch).policy.ages(switch)[pair] for switch in (good, bad)]
    assert ages == approx([8, 36], abs=0.5)


def parts(policy, memory):
    return parts_of(qs.estimate(three_labs(memory), policy, 0.005, seed=1, tails=True))


def test_the_fifth_register_takes_mma_from_last_to_first():
    ssr, smw, four, five = parts(qs.ssr, 4), parts(qs.smw, 4), parts(qs.mma, 4), parts(qs.mma, 5)
    assert (*parts(qs.ssr, 5), *parts(qs.smw, 5)) == approx((*ssr, *smw), abs=0.03)
    assert sum(five) < sum(smw) < sum(ssr) < sum(four)
    assert five[0] == approx(smw[0], rel=0.05)
    assert (five[1], smw[1], four[0]) == approx((0.8, 1.8, 5.5), abs=0.06)
    of_a_die = four[0] - 1  # for geometric gaps, the two parts differ by 1
    assert four[1] < of_a_die / 2


def test_a_sixth_register_helps_ssr_and_smw_but_not_mma():
    six = three_labs(memory=6)
    runs = (qs.record(six, f, slots=40, seed=1) for f in (qs.ssr, qs.smw, qs.mma))
    assert [(run.scheduled @ six.size).max() for run in runs] == [6, 6, 5]


SMALL = qs.Switch([1, 1, 0.5, 0.25], 0.8, 4, [(1, 2), (1, 3), (1, 4), (1, 2, 3)])
HALVES = [(2,), (3,)], [0.5, 0.5]


def test_the_timeline_has_the_turns_that_the_text_follows():
    trace = qs.record(SMALL, qs.policies.mma_with(*HALVES), slots=38, seed=145)
    slots, pairs = trace.served[:, :3].nonzero()
    assert (slots[:4] + 1).tolist() == [2, 2 + 3, 2 + 3 + 6, 2 + 13]
    assert pairs[:4].tolist() == [0, 1, 2, 0]


def test_lemma_2_in_numbers():
    x = 0.5 * SMALL.success[:3]
    assert 1 / x == approx([2.5, 5, 10])
    assert (1 - x) / x**2 == approx([3.75, 20, 90])
    assert theory.mma_age(SMALL, *HALVES)[:3] == approx([12.5] * 3)
    assert theory.mma_age(SMALL.replace(p=[1, 1, 0.5, 0.01]), *HALVES)[0] == approx(250, abs=0.5)


def test_lemma_2s_terms_are_the_parts_for_long_and_uneven_gaps_but_for_a_half():
    result = qs.estimate(SMALL, qs.policies.mma_with(*HALVES), 0.006, seed=1, tails=True)
    long = (result.tails.peak_age[0] + 1) / 2
    assert (long, result.per_request[0] - long) == approx((9.25, 3.25), abs=0.1)
    beta, squares = (np.sum(SMALL.v[:3] ** -power) for power in (1, 2))
    assert (beta / 0.8, squares / beta / 0.8) == approx((9.25 - 0.5, 3.25 + 0.5))
    x = 1 / 17.5
    assert (1 - x) / x**2 / (2 * 17.5) == approx(8.25)


def test_proposition_1_in_numbers():
    assert size_weights(SMALL) == approx([18.75, 2.5])
    assert theory.mma_age(SMALL, *HALVES).sum() == approx(42.5)
    assert theory.optimal_mma(SMALL).phi == approx([0.73, 0.27], abs=0.005)


def test_the_five_users_best_probabilities():
    assert theory.optimal_mma(five_users(5)).phi == approx([17 / 26, 7 / 26, 2 / 26], abs=0.005)


def test_on_paper_alternating_is_worse_than_taking_turns():
    switch = qs.Switch([1, 1, 0.25], 1, 2, [(1, 2), (1, 3)])
    assert theory.mma_age(switch, [(2,)], [1]) == approx([4.2, 4.2])
    gaps = 2 * np.arange(1, 200)
    chances = 0.25 * 0.75 ** (gaps / 2 - 1)
    mean = chances @ gaps
    assert (mean, chances @ gaps**2 - mean**2) == approx((8, 48))
    assert chances @ (gaps * (gaps + 1) / 2) / mean == approx(7.5)


def test_on_paper_a_size_in_every_subset_has_no_say_in_the_probabilities():
    for w2 in 20, 40:  # a lone request on perfect links has w = 1 / q
        q = {2: 1 / w2, 3: 1 / 9, 4: 1}
        switch = qs.Switch([1] * 4, q, 6, [(1, 2), (1, 2, 3), (1, 2, 3, 4)])
        best = theory.optimal_mma(switch)
        assert size_weights(switch) == approx([w2, 9, 1])
        assert [*best.subsets] == [(2, 3), (2, 4)]
        assert best.phi == approx([3 / 4, 1 / 4], abs=1e-3)
        assert 3 * best.age == approx(w2 + 12 + 4)
