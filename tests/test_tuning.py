import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import qswitch_edu as qs
from qswitch_edu import tuning

from .cases import every_schedule, switches


def sample(mu, rng, runs):
    return tuning.Comb(np.array(mu, float), [np.arange(len(mu))]).sample(np.zeros(runs, int), rng)


@pytest.mark.parametrize("mu", [[0.9, 0.9, 0.1, 0.1], [1, 0, 0.3, 0.7], [1 / 3] * 9, [1, 1]])
def test_sampling_hits_each_marginal(mu):
    picked = sample(mu, np.random.default_rng(1), 40_000)
    assert (picked.sum(axis=1) == round(sum(mu))).all()
    assert picked.mean(axis=0) == pytest.approx(mu, abs=0.01)


@pytest.mark.parametrize("error", [-1e-7, 1e-7])
@pytest.mark.parametrize("offset", [0, 1 - 2**-53])
def test_rounding_never_changes_how_many_are_drawn(error, offset):
    class Extreme:
        def random(self, size):
            return np.full(size, offset)

    picked = sample([1, 0, 0.3 + error, 0.7, 1, 0], Extreme(), 1)[0]
    assert picked.sum() == 3
    assert picked[[0, 1, 4, 5]].tolist() == [True, False, True, False]


@pytest.mark.parametrize("count", [3, 40])
def test_draw_follows_the_odds_and_skips_zeros(count):
    odds = np.arange(count) / np.arange(count).sum()
    drawn = tuning.draw(odds, np.random.default_rng(1), 50_000)
    assert drawn.min() == 1
    assert np.bincount(drawn) / 50_000 == pytest.approx(odds, abs=0.01)


def tied_weights(switch, seed):
    return np.random.default_rng(seed).integers(1, 6, (8, len(switch.requests)))


@given(switches(requests=9), st.integers(0, 99))
def test_knapsack_matches_brute_force(switch, seed):
    weight, schedules = tied_weights(switch, seed) ** 2, every_schedule(switch)
    for row, chosen in zip(weight, tuning.knapsack(switch, weight)):
        assert switch.size[chosen].sum() <= switch.memory
        assert row[chosen].sum() == max(row[schedule].sum() for schedule in schedules)
        assert row[chosen].sum() == row[tuning.plain_knapsack(switch, row)].sum()


@given(switches(), st.integers(0, 99))
def test_filling_in_order_matches_a_plain_loop(switch, seed):
    weight = tied_weights(switch, seed)
    for row, chosen in zip(weight, tuning.fill_in_order(switch, weight)):
        assert chosen.nonzero()[0].tolist() == sorted(tuning.plain_fill_in_order(switch, row))


@given(switches(requests=30), st.integers(0, 99), st.sampled_from([0, 1]))
def test_the_heaviest_of_a_size_match_a_stable_sort(switch, seed, floor):
    weight = tied_weights(switch, seed) // 4 + floor
    size = np.random.default_rng(seed).choice(switch.sizes, len(weight))
    per = 2.0 ** np.random.default_rng(seed).integers(-1, 1, weight.shape[1])
    for row, k, mask in zip(weight, size, tuning.heaviest_of_size(switch, size, weight, per)):
        best = tuning.plain_heaviest_of_size(switch, k, row / per)
        assert mask.nonzero()[0].tolist() == sorted(best)


@given(switches(requests=30), st.integers(0, 99))
def test_the_other_tuned_functions_match_their_plain_ones(switch, seed):
    weight = tied_weights(switch, seed)
    wanted = weight[:, : len(switch.sizes)] > 2
    masks = tuning.heaviest_of_each(switch, wanted, weight)
    tops, used = (
        tuning.top(weight, len(switch.sizes)).T,
        tuning.registers_used(switch, masks),
    )
    for row, want, mask, top, registers in zip(weight, wanted, masks, tops, used):
        plain = tuning.plain_heaviest_of_each(switch, np.array(switch.sizes)[want], row)
        assert mask.nonzero()[0].tolist() == sorted(plain)
        assert registers == tuning.plain_registers_used(switch, plain)
        assert top.tolist() == tuning.plain_top(row, range(len(row)), len(top))


@pytest.mark.parametrize("count", [3, 40])
def test_the_draw_and_the_comb_match_their_plain_ones(count):
    odds = np.random.default_rng(0).dirichlet([20] * count)
    points, rng = np.random.default_rng(1).random(200), lambda: np.random.default_rng(1)
    assert tuning.draw(odds, rng(), 200).tolist() == [tuning.plain_draw(odds, x) for x in points]
    for mask, point in zip(sample(2 * odds, rng(), 200), points):
        assert mask.nonzero()[0].tolist() == tuning.plain_comb(2 * odds, point)


@pytest.mark.parametrize("flips", [tuning.flips, tuning.plain_flips])
def test_flips_come_up_with_their_probabilities(flips):
    p = np.array([0, 0.001, 0.3, 0.999, 1])
    coins = flips(np.random.default_rng(1), np.broadcast_to(p, (100_000, 5)))
    assert np.mean([next(coins), next(coins)], axis=(0, 1)) == pytest.approx(p, rel=0.01, abs=3e-4)


def test_positions_have_the_machines_own_type_which_may_have_32_bits(monkeypatch):
    """There NumPy 2.0's `take` and `put` refuse 64-bit positions."""
    monkeypatch.setattr(np, "intp", np.int32)
    assert {tuning.top(np.ones((2, 5)), count).dtype.itemsize for count in (1, 3)} == {4}


@pytest.mark.parametrize("memory", [4, 9])
def test_a_knapsack_gives_a_mask_of_the_shape_of_its_weights(memory):
    switch = qs.scenarios.three_users(memory)
    expected = [True, False, True, False] if memory == 4 else [True] * 4
    assert tuning.knapsack(switch, [3, 1, 3, 5]).tolist() == expected
    assert tuning.knapsack(switch, np.array([[3, 1, 3, 5]])).tolist() == [expected]
    with pytest.raises(ValueError, match=r"shape \(3,\), but the switch has 4 requests"):
        tuning.knapsack(switch, np.ones(3))


def test_an_enormous_knapsack_is_refused():
    with pytest.raises(ValueError, match="over the limit"):
        qs.record(qs.Switch([0.9] * 12, 0.9, memory=10_000), qs.whittle, 1)
