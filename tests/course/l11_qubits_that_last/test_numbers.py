from itertools import product

import numpy as np
import pytest
from pytest import approx

import qswitch_edu as qs
from qswitch_edu.course.l01_swapping import exercises as lesson01
from qswitch_edu.course.l11_qubits_that_last import diagrams as draw
from qswitch_edu.course.l11_qubits_that_last import exercises as ex
from qswitch_edu.course.l11_qubits_that_last import sliders
from qswitch_edu.scheduling import knapsack

PAIR = qs.Switch([0.2, 0.2], 0.9, 2, lifetime=4, coherence=20)
FOUR = qs.scenarios.example("lasting")


def exact(**changes):
    return qs.theory.held_request(PAIR.replace(**changes))


def words(ax):
    return [text.get_text() for text in ax.texts]


@qs.vectorised
def loyal(switch, age, rng, state):
    index = qs.theory.whittle_index(switch.success, age)
    return knapsack(switch, np.array([*map(ex.loyal_weights, index, state.held)]))


def test_each_15_km_multiplies_the_wait_of_four_users_by_about_16():
    figure = sliders.fibre(ex.fibre_v.reference)
    for km, wait in (15, "16"), (30, "251"), (45, "3,981"):
        figure.inputs["km"].value = km
        assert f" {wait} for four users" in figure.caption
    p = qs.physics.link_probability(45)
    assert (1 / p, 4 * p / p**4) == approx((8, 2000), rel=0.01)


def test_in_the_stepper_one_lle_expires_and_the_next_finds_its_partner_just_in_time():
    trace = qs.record(PAIR, qs.oldest_first, slots=40, seed=15)
    assert (np.argwhere(trace.linked[:10, 0]) + 1).tolist() == [[2, 1], [7, 2], [10, 1]]
    assert trace.held[4:6, 0, 0].tolist() == [3, 0]
    assert trace.served[:10, 0].tolist() == [False] * 9 + [True]
    assert trace.fidelity[9, 0] == approx(0.896, abs=5e-4)


@pytest.mark.parametrize("lifetime, gap", [(1, 27.8), (2, 14.1), (8, 8.6), (60, 8.0)])
def test_the_gaps_in_the_text_are_those_of_the_chain(lifetime, gap):
    assert exact(lifetime=lifetime).gap == approx(gap, abs=0.05)


@pytest.mark.parametrize("p", [0.2, 0.7])
def test_the_formulas_for_two_slots_and_for_ever_are_those_of_the_chain(p):
    two, ever = (exact(p=[p, p], lifetime=n).gap * 0.9 for n in (2, 100))
    assert two == approx((1 + 2 * p * (1 - p)) / (p**2 * (3 - 2 * p)))
    assert ever == approx((3 - 2 * p) / (p * (2 - p)))
    assert f"if links never expired: {ever / 0.9:.1f}" in words(
        draw.gaps(PAIR.replace(p=[p, p]), ex.pair_gap.reference)
    )


def test_on_a_very_long_fibre_one_more_slot_leaves_a_third_of_the_gap():
    one, two = (exact(p=[1e-3] * 2, lifetime=n).gap for n in (1, 2))
    assert two / one == approx(1 / 3, rel=0.01)


def test_the_drawn_chain_has_the_texts_probabilities():
    labels = {"both\n0.04", "just one\n0.32", "neither\n0.64", "partner\n0.2", "no partner\n0.8"}
    assert labels <= set(words(draw.chain(0.2, 4)))


@pytest.mark.parametrize("waited", [(1, 0), (3, 0), (5, 2, 0), (7, 3, 1, 0)])
def test_the_fidelity_is_the_probability_that_lesson_01s_errors_cancel(waited):
    w, total = np.exp(-np.array(waited) / 20), 0
    for errors in product(["none", "X", "Z", "XZ"], repeat=len(w)):
        probability = np.prod((1 - w) / 4 + w * (np.array(errors) == "none"))
        total += probability * lesson01.errors_cancel(errors)
    assert qs.physics.faded_fidelity(waited, 20) == approx(total)


def test_the_worked_fidelities_and_the_strict_cutoff():
    by_wait = [qs.physics.faded_fidelity([a, 0], 20) for a in range(4)]
    assert (by_wait[1], exact(lifetime=2).fidelity) == approx((0.963, 0.977), abs=5e-4)
    assert by_wait[2] > 0.9 > by_wait[3]


@pytest.mark.parametrize("coherence, cutoff, age", [(10, 4, 9.4), (20, 9, 7.4)])
def test_the_table_of_cutoffs_is_where_the_ring_is(coherence, cutoff, age):
    allowed = [n for n in range(1, 21) if exact(lifetime=n, coherence=coherence).fidelity >= 0.9]
    assert (allowed[-1], round(exact(lifetime=cutoff).age, 1)) == (cutoff, age)
    figure = sliders.cutoff(PAIR, ex.mean_fidelity.reference)
    figure.inputs["coherence"].value = coherence
    assert f"allowed is {cutoff}, with age {age}" in figure.caption
    assert "the average age is 9.4" in figure.caption


def test_from_a_coherence_of_29_no_cutoff_is_needed():
    short, enough = (exact(lifetime=200, coherence=t) for t in (28, 29))
    assert short.fidelity < 0.9 < enough.fidelity and round(enough.age, 1) == 6.7
    figure = sliders.cutoff(PAIR, ex.mean_fidelity.reference)
    figure.inputs["coherence"].value = 30
    assert "Every cutoff here is allowed" in figure.caption


def test_two_fading_memories_act_as_one_with_half_the_coherence():
    assert qs.physics.faded_fidelity([3, 0], 10) == approx(0.806, abs=5e-4)


def test_the_fidelity_target_is_missed_at_lifetime_8_and_met_at_7():
    switches = [FOUR.replace(lifetime=n) for n in (4, 7, 8)]
    result = qs.sweep(switches, [qs.whittle, qs.mma], precision=0.02, seed=1)
    assert result.fidelity[:, 0] == approx([0.937, 0.903, 0.896], abs=0.002)
    assert result.fidelity[2, 1] == approx(0.87, abs=0.003)
    assert result.mean[0, 0] == approx(32, abs=0.5)


def test_mma_overtakes_smw_with_one_more_slot_and_ends_at_half_its_age():
    switches = [FOUR.replace(lifetime=n) for n in (1, 2, 4, 8)]
    result = qs.sweep(switches, [qs.ssr, qs.smw, qs.mma, qs.whittle], precision=0.03, seed=1)
    (ssr, smw, mma, whittle), margin = result.mean.T, result.halfwidth.T
    assert np.sign(mma - smw).tolist() == [1, -1, -1, -1]
    assert (abs(mma - smw) > margin[1] + margin[2]).all()
    assert mma[3] / smw[3] == approx(0.5, abs=0.03)
    assert abs(ssr[3] - ssr[2]) < margin[0, 2:].sum()
    assert (result.mean.argmin(axis=1) == 3).all()
    assert whittle[0] == approx(150, rel=0.03)
    assert "1: SMW beats MMA. Lifetime 2: MMA beats SMW" in draw.ranking(result).get_label()


@pytest.mark.parametrize(
    "policy, memory, drops",
    [(qs.mma, 6, False), (qs.mma, 4, True), (qs.whittle, 6, True), (loyal, 6, False)],
)
def test_who_drops_a_holder(policy, memory, drops):
    trace = qs.record(FOUR.replace(lifetime=8, memory=memory), policy, slots=500, seed=1)
    assert trace.held[~trace.scheduled].any() == drops


def test_loyalty_gains_two_slots_at_lifetime_8_and_nothing_clear_at_2():
    switches = [FOUR.replace(lifetime=n) for n in (2, 8)]
    result = qs.sweep(switches, [qs.whittle, loyal], seed=1, slots=1200, warmup=500, runs=60)
    assert result.mean[1] == approx([26, 24], abs=0.5)
    assert result.fidelity[1] == approx([0.896, 0.885], abs=0.001)
    assert np.ptp(result.mean[0]) < result.halfwidth[0].sum()


def test_strict_turns_waste_the_lifetime_and_staying_does_not():
    @qs.vectorised
    def turns(switch, age, rng, state):
        return (age > 0) & (np.arange(2) == state.slot % 2)

    two = qs.Switch([0.2] * 4, 0.9, 2, [(1, 2), (3, 4)], lifetime=8)
    results = qs.sweep([two], [turns, qs.mma], seed=1, slots=2000, runs=200).estimates[0]
    assert [2 / one.throughput for one in results] == approx([55.6, 17.2], rel=0.02)


def test_the_opening_stepper_shows_a_lone_lle_thrown_away():
    trace = qs.record(PAIR.replace(lifetime=1), qs.oldest_first, slots=40, seed=15)
    assert trace.linked[6].sum() == 1 and trace.served.sum() < 3


def test_a_pairs_age_equals_its_gap_at_lifetime_1_and_is_lower_at_8():
    short, long = exact(lifetime=1), exact(lifetime=8)
    assert short.age == approx(short.gap)
    assert (long.gap, long.age) == approx((8.6, 7.6), abs=0.05)
