import functools
import itertools
import multiprocessing
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu.model import own_links
from qswitch_edu.scenarios import five_users, three_users
from qswitch_edu.simulation.luck import full_luck, merged_luck, merged_rule

from ..cases import always, oldest

CERTAIN = five_users(14).replace(p=[1] * 5, q=1)


@pytest.mark.parametrize(("luck", "rule"), [(full_luck, own_links), (merged_luck, merged_rule)])
def test_both_ways_of_drawing_follow_one_law(luck, rule):
    switch = qs.Switch([1, 1, 0.4, 0.003], {2: 1, 3: 0.7, 4: 0.9}, 4)
    slots = itertools.islice(luck(switch, (5000, 11), (1,)), 100)
    works, s = (
        np.vstack([rule(switch, None, slot.links) & slot.swaps for slot in slots]),
        switch.success,
    )
    assert (abs(works.mean(axis=0) - s) <= 4 * np.sqrt(s * (1 - s) / len(works))).all()
    assert abs(np.corrcoef(works[:, 1], works[:, 3])[0, 1]) < 0.01


@pytest.mark.parametrize("policy", [qs.ssr, qs.mma])
@pytest.mark.parametrize(
    "switch",
    [
        five_users(20),
        CERTAIN,
        three_users().replace(p=[0.05, 0.9, 0.9]),
        three_users().replace(p=[0.3] * 3),
    ],
)
@pytest.mark.slow
def test_the_interval_covers_the_closed_form(switch, policy):
    results = [qs.estimate(switch, policy, 0.1, seed, runs=32) for seed in range(20)]
    assert sum(abs(r.mean - policy.closed_form(switch)) <= r.halfwidth for r in results) >= 17
    assert all(r.halfwidth <= 0.1 * r.mean for r in results)


@pytest.mark.parametrize("slots", range(400, 410))
def test_a_periodic_run_allows_for_its_unfinished_cycle(slots):
    switch = qs.Switch([1] * 3, 1, 2, [(1, 2)])
    result = qs.estimate(
        switch, qs.vectorised(lambda s, age, rng: age == 7), slots=slots, warmup=50, runs=2
    )
    assert abs(result.mean - 4) <= result.halfwidth < 0.05


def test_failures_too_rare_to_be_seen_do_not_leave_a_falsely_tight_interval():
    for switch in qs.Switch([1, 0.999999], 1, 2), CERTAIN.replace(q=0.999999):
        result = qs.estimate(switch, qs.mma, seed=1)
        assert abs(result.mean - qs.mma.closed_form(switch)) <= result.halfwidth < 0.01


def test_a_single_run_gets_its_interval_from_stretches():
    results = [qs.estimate(three_users(), qs.mma, seed=s, slots=1500, runs=1) for s in range(20)]
    assert (
        sum(abs(r.mean - qs.mma.closed_form(three_users())) <= r.halfwidth < 0.6 for r in results)
        >= 17
    )


def test_throughput_and_utilisation_worked_by_hand():
    result = qs.estimate(CERTAIN.replace(memory=28), qs.mma, seed=1)
    assert (result.throughput, result.utilisation) == (4, 0.5)
    assert result.per_request == pytest.approx([5.5] * 20 + [3] * 5 + [1], rel=0.02)


def test_a_plain_policy_gets_one_runs_slots_in_order():
    pointer = itertools.cycle(range(4))
    result = qs.estimate(qs.Switch([1] * 3, 1, 3), lambda *_: [next(pointer)])
    assert result.mean == pytest.approx(2.5)


@pytest.mark.parametrize(
    ("switch", "policy", "options", "message"),
    [
        (three_users(), lambda s, age, rng: [age[:3].argmax()], {}, "starves request {1,2,3}"),
        (
            three_users(),
            always(0),
            {"slots": 300, "warmup": 0},
            "too short to measure request {1,3}",
        ),
        (five_users().replace(p=[0.001] * 5), qs.ssr, {}, "too short to measure request"),
        (
            five_users(),
            qs.ssr,
            {"precision": 1e-4, "budget": 300_000},
            "precision reached.*{1,2,3,4,5}",
        ),
        (five_users(5), qs.ssr, {"slots": 400, "warmup": 0}, "warm-up of 0 slots is too short"),
    ],
)
def test_a_result_that_falls_short_says_why_and_is_not_falsely_tight(
    switch, policy, options, message
):
    with pytest.warns(qs.ConvergenceWarning, match=message):
        result = qs.estimate(switch, policy, seed=1, **options)
    assert not result.converged
    assert "*" in repr(result)
    truth = policy.closed_form(switch) if hasattr(policy, "closed_form") else np.inf
    assert abs(result.mean - truth) <= result.halfwidth


def test_memory_does_not_grow_with_slots():
    def peak(slots):
        tracemalloc.start()
        held = []

        def spy(switch, age, rng):
            held[:] = [tracemalloc.get_traced_memory()[0]]
            return oldest(switch, age, rng)

        qs.estimate(three_users(), spy, seed=1, slots=slots, runs=2)
        tracemalloc.stop()
        return held[0]

    assert peak(10_000) < peak(1000) + 20_000


@pytest.mark.parametrize(
    "options",
    [
        {"precision": 0},
        {"precision": 5},
        {"runs": 0},
        {"warmup": -1},
        {"slots": 10**12},
        {"runs": 10**9},
    ],
)
def test_bad_arguments_are_refused(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        qs.estimate(three_users(), qs.smw, **options)


@pytest.mark.parametrize(
    "pool",
    [ThreadPoolExecutor, lambda n: ProcessPoolExecutor(n, multiprocessing.get_context("spawn"))],
)
def test_an_executor_gives_the_same_numbers(pool):
    arguments = [three_users(3), three_users(5)], [qs.ssr, qs.whittle, oldest], 0.05, 1
    with pool(2) as executor:
        shared = qs.sweep(*arguments, executor=executor)
    alone = qs.sweep(*arguments)
    assert shared.mean.shape == (2, 3)
    assert (shared.mean == alone.mean).all()
    assert (shared.halfwidth == alone.halfwidth).all()


THREE_PAIRS = qs.Switch([1, 1, 1], 1, 2, requests=[(1, 2), (1, 3), (2, 3)])


def test_a_vectorised_policy_may_write_each_answer_into_the_same_array():
    answer = np.zeros((4, 3), bool)

    @qs.vectorised
    def in_turn(switch, age, rng, state):
        answer[:] = False
        answer[:] = np.roll(state.last.scheduled, 1, axis=1) if state.last else [True, False, False]
        return answer

    assert qs.estimate(THREE_PAIRS, in_turn, slots=300, runs=4, seed=1).mean == pytest.approx(2)


def test_the_runs_differ_however_deep_a_policy_keeps_its_own_generator():
    draws = []

    def pick(switch, age, rng, dice):
        draws.append(dice["own"].random())
        return [age.argmax()]

    policy = functools.partial(pick, dice={"own": np.random.default_rng(1)})
    qs.estimate(THREE_PAIRS, policy, slots=60, runs=3, seed=1)
    assert len(set(draws)) == len(draws) > 180


def test_learning_across_runs_is_noticed_when_a_swap_rule_makes_them_run_in_turn():
    calls = itertools.count()

    @qs.vectorised
    def learner(switch, age, rng):
        chosen = age.argmax() if rng.random() < next(calls) / 6000 else rng.integers(3)
        return np.arange(3)[None] == chosen

    def own(switch, state, linked):
        return (linked == switch.members).all(axis=-1)

    with pytest.warns(qs.ConvergenceWarning):
        assert not qs.estimate(THREE_PAIRS, learner, slots=300, seed=1, swap=own).converged


def test_the_advice_never_names_a_smaller_budget_than_was_given():
    with pytest.warns(qs.ConvergenceWarning, match="budget well above 100,000"):
        qs.estimate(qs.Switch([0.5, 0.5], 1, 2), qs.ssr, 0.001, seed=1, budget=100_000)
