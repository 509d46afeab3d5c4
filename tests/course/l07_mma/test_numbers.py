from pytest import approx

import qswitch_edu as qs
from qswitch_edu import theory
from qswitch_edu.scenarios import five_users, three_labs
from qswitch_edu.theory.mma import size_weights


def mma(memory):
    return theory.optimal_mma(five_users(memory)).age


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


def test_the_drill_draws_both_maximal_subsets():
    requests = [(1, 2), (1, 3), (1, 4), (1, 2, 3), (1, 2, 4), (1, 2, 3, 4)]
    four = qs.Switch([1, 1, 0.5, 0.25], 1, 5, requests)
    trace = qs.record(four, qs.mma, slots=8, seed=4)
    drawn = {tuple(four.size[taken]) for taken in trace.scheduled}
    assert drawn == set(theory.maximal_subsets(four)) == {(2, 3), (4,)}


def test_a_bad_link_takes_a_healthy_pair_from_8_to_36():
    good = five_users(6)
    bad = good.replace(p=[0.1, 0.9, 0.93, 0.87, 0.95])
    pair = good.requests.index((2, 3))
    ages = [theory.optimal_mma(switch).policy.ages(switch)[pair] for switch in (good, bad)]
    assert ages == approx([8, 36], abs=0.5)


def test_mma_is_a_quarter_below_smw_at_five_registers():
    assert mma(5) / qs.estimate(five_users(5), qs.smw, seed=1).mean == approx(0.75, abs=0.02)


def test_mma_leads_at_six_registers_until_a_link_goes_bad():
    assert mma(6) < qs.estimate(five_users(6), qs.smw, seed=1).mean


def test_with_a_bad_link_smws_lead_comes_mostly_from_the_triples():
    bad = five_users(6).replace(p=[0.1, 0.9, 0.93, 0.87, 0.95])
    a, b = qs.sweep([bad], [qs.mma, qs.smw], 0.03, seed=1).estimates[0]
    lead = a.per_request - b.per_request
    assert lead[bad.size == 3].sum() > lead.sum() / 2 > 0


SMALL = qs.Switch([1, 1, 0.5, 0.25], 0.8, 3, [(1, 2), (1, 3), (1, 4), (1, 2, 3)])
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


def test_proposition_1_in_numbers():
    assert size_weights(SMALL) == approx([18.75, 2.5])
    assert theory.mma_age(SMALL, *HALVES).sum() == approx(42.5)
    assert theory.optimal_mma(SMALL).phi == approx([0.73, 0.27], abs=0.005)


def test_the_five_users_best_probabilities():
    assert theory.optimal_mma(five_users(5)).phi == approx([17 / 26, 7 / 26, 2 / 26], abs=0.005)
    phi = theory.optimal_mma(five_users(6)).phi
    assert phi[0] / phi[1] == approx(1.77, abs=0.005)
