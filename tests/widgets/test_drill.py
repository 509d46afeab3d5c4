"""The working that a policy shows, and the drill's verdicts on a learner's calls."""

import re
from itertools import combinations, permutations

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu.scheduling import described
from qswitch_edu.widgets.assets import unpack

LABS = qs.scenarios.three_labs(4)
CALLABLE = [policy for policy in qs.policies.BUILT_IN if policy is not qs.ssr] + [qs.max_weight]


def questions_of(view):
    return unpack(view.view.data)["runs"][0]["questions"]


def reply(question, picks):
    return question["replies"][question["reply_to"][str(sum(2**r for r in picks))]]


def random_switch(seed, queues):
    """Links of two qualities only, so that ties are common."""
    rng = np.random.default_rng(seed)
    groups = [group for size in (2, 3, 4) for group in combinations(range(1, 5), size)]
    requests = [groups[i] for i in rng.permutation(len(groups))[: rng.integers(3, 7)]]
    memory = max(map(len, requests)) + rng.integers(0, 4)
    switch = qs.Switch(rng.choice([0.5, 0.9], 4), 0.9, memory, requests)
    if seed % 3 == 0:
        switch = switch.replace(importance={requests[0]: 2})
    return switch.replace(arrivals=0.4) if queues else switch


def schedules(switch):
    every = range(len(switch.requests))
    subsets = (picks for n in range(len(every) + 1) for picks in combinations(every, n))
    return [picks for picks in subsets if switch.size[list(picks)].sum() <= switch.memory]


def right_answers(trace, t):
    """From each policy's definition, by trying every schedule or every way to break the ties."""
    switch, age, own = trace.switch, trace.age[t], trace.scheduled[t].nonzero()[0]
    if trace.policy is qs.oldest_first:
        found = set()
        for order in permutations(range(len(age))):
            if (np.diff(age[list(order)]) <= 0).all():
                picks = []
                for r in order:
                    picks += [r] if switch.size[[*picks, r]].sum() <= switch.memory else []
                found.add(tuple(sorted(picks)))
        return found
    value = {
        qs.smw: lambda: switch.importance * age / qs.theory.optimal_ssr(switch).mu,
        qs.mma: lambda: age,
        qs.whittle: lambda: switch.importance * (age + switch.success * age * (age - 1) / 2),
        qs.priced: lambda: qs.theory.bounds.priced_index(switch, age),
        qs.max_weight: lambda: switch.success * trace.backlog[t],
    }[trace.policy]()
    allowed = schedules(switch)
    if trace.policy in (qs.smw, qs.mma):
        allowed = [x for x in allowed if sorted(switch.size[list(x)]) == sorted(switch.size[own])]
    return {x for x in allowed if value[list(x)].sum() >= value[own].sum() - 1e-9}


@pytest.mark.parametrize("policy", CALLABLE, ids=lambda policy: policy.label)
def test_a_policys_own_pick_and_its_ties_are_right_and_every_other_schedule_is_wrong(policy):
    ties = wrong = 0
    for seed in range(12):
        switch = random_switch(seed, queues=policy is qs.max_weight)
        trace = qs.record(switch, policy, 6, seed)
        for t, question in enumerate(questions_of(qs.widgets.drill(switch, policy, 6, seed))):
            expected = right_answers(trace, t)
            assert tuple(trace.scheduled[t].nonzero()[0]) in expected
            for picks in schedules(switch):
                is_right, words = reply(question, picks)
                assert is_right == (picks in expected), (seed, t, picks, words)
                assert words.endswith(".")
                ties += words.startswith("That is a tie")
                wrong += not is_right
    assert ties and wrong


@pytest.mark.parametrize(
    ("policy", "picks", "words"),
    [
        (qs.smw, [0, 1], "The weight of {1,2} is 7.2, against 6.7 for {2,3}."),
        (
            qs.smw,
            [1, 2],
            "{2,3}, which is older than {1,2}. But its weight is smaller: 6.7 against",
        ),
        (qs.smw, [3], "You took {1,2,3}, but size 3 was not drawn."),
        (qs.smw, [1], "You left 2 registers free, so there is room for {1,2} too."),
        (qs.mma, [1, 2], "MMA takes only one of each size."),
        (qs.mma, [0], "You took {1,2}, but it is younger than {1,3}: 6 against 7."),
        (qs.mma, [2], "That is a tie. MMA takes {1,3}, but yours is just as good."),
        (qs.whittle, [3], "Your total index is 1.00. Whittle gets 7.89 + 2.41 = 10.30 from"),
    ],
)
def test_a_reply_names_the_comparison_that_decides_or_the_rule_that_was_broken(
    policy, picks, words
):
    assert words in reply(questions_of(qs.widgets.drill(LABS, policy, seed=5))[6], picks)[1]


def test_a_question_shows_the_inputs_and_hides_the_result():
    working = questions_of(qs.widgets.drill(LABS, qs.smw, seed=5))[6]["working"]
    assert working["columns"] == [
        ["age", ["4", "7", "5", "1"]],
        ["÷ marginal", ["÷ 0.555", "÷ 0.701", "÷ 0.744", "÷ 1"]],
        ["= weight", ["= ?"] * 4],
    ]
    assert (working["bars"], working["among"]) == (None, [True, True, True, False])
    assert "oldest" not in str(questions_of(qs.widgets.drill(LABS, qs.mma))[3]["working"])


def test_ssr_shows_no_age_and_marginals_that_add_up_to_the_number_that_it_picks():
    view = qs.widgets.stepper(qs.record(LABS, qs.ssr, 9, seed=5), parts=["why"])
    for frame in unpack(view.view.data)["lanes"][0]["frames"]:
        ((heading, cells),), picked = frame["working"]["columns"], len(frame["outcomes"])
        assert re.fullmatch(r"marginal, given size \d", heading)
        assert sum(map(float, cells)) == pytest.approx(picked, abs=0.002)
        assert f"picks {picked} at random, and ignores the ages" in frame["working"]["steps"][1]


def test_a_users_policy_can_be_drilled_with_or_without_a_working():
    def explain(switch, age, rng):
        return qs.Reason(weights=age * switch.success, columns={"× success": switch.success})

    def plain(switch, age, rng):
        return [(age * switch.success).argmax()]

    first = questions_of(qs.widgets.drill(LABS, plain))[0]
    assert [reply(first, [r])[0] for r in range(4)] == [True, False, False, False]
    first = questions_of(qs.widgets.drill(LABS, described("Mine", explain=explain)(plain)))[0]
    assert [heading for heading, _ in first["working"]["columns"]] == [
        "age",
        "× success",
        "= weight",
    ]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((LABS, qs.ssr), "SSR picks at random"),
        ((LABS, lambda switch, age, rng: [rng.integers(4)]), "picks at random"),
        ((qs.scenarios.five_users(), qs.smw), "limited to 12 requests"),
        ((LABS, qs.smw, 21), "20 slots"),
    ],
)
def test_what_cannot_be_called_is_refused(arguments, words):
    with pytest.raises(ValueError, match=words):
        qs.widgets.drill(*arguments)


def test_a_new_run_has_the_next_seed_and_a_page_has_several():
    view = qs.widgets.drill(LABS, qs.smw, seed=5)
    assert [run["seed"] for run in unpack(view.for_a_page())["runs"]] == [5, 6, 7, 8]
    view.new_run()
    assert (view.traces[0].age == qs.record(LABS, qs.smw, 8, seed=6).age).all()
    assert "image/png" in view.still()[0]


def test_a_drill_draws_enough_registers_for_any_call_that_fits():
    """SMW uses at most six of the twelve, but a learner may pick all four requests."""
    (run,) = unpack(qs.widgets.drill(LABS.replace(memory=12), qs.smw).view.data)["runs"]
    assert run["lanes"][0]["registers_drawn"] == 2 + 2 + 2 + 3
