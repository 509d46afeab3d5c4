"""One change to one slot, with all other luck as it was."""

import itertools

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import qswitch_edu as qs
from qswitch_edu.model import Fate

from ..cases import always, switches

LABS = qs.scenarios.three_labs(memory=4)
RUN = qs.record(LABS, qs.smw, slots=14, seed=5)
ARRAYS = [name for name, x in vars(RUN).items() if isinstance(x, np.ndarray)]
ARRAYS += ["backlog", "arrived"]
SLOTS = 12


def assert_same(one, other, rows=slice(None)):
    for name in ARRAYS:
        a, b = getattr(one, name), getattr(other, name)
        assert a is b is None or np.array_equal(a[rows], b[rows]), name


def flickering(switch, rng):
    while True:
        yield switch.p * rng.uniform(0.5, 1)


def first_that_can(switch, state, linked):
    return np.flatnonzero((linked == switch.members).all(axis=1))[:1]


WIDER = [
    ({}, {}),
    ({}, {"reuse": True}),
    ({}, {"links": flickering}),
    ({}, {"swap": first_that_can}),
    ({"lifetime": 3}, {}),
    ({"arrivals": 0.6}, {}),
]


@st.composite
def runs(draw, policies=qs.policies.BUILT_IN[:5], kinds=WIDER):
    relaxations, rules = draw(st.sampled_from(kinds))
    switch = draw(switches(users=4, requests=6)).replace(**relaxations)
    policy, seed = draw(st.sampled_from(policies)), draw(st.integers(0, 99))
    return qs.record(switch, policy, SLOTS, seed, **rules)


@st.composite
def changes(draw, run, kinds=("age", "schedule", "lle", "outcome")):
    """A slot and the other arguments, for a change that can be made."""
    t, kind = draw(st.integers(0, SLOTS - 1)), draw(st.sampled_from(kinds))
    if kind in ("age", "schedule"):
        r = draw(st.integers(0, len(run.switch.requests) - 1))
        aged = {"request": run.switch.requests[r], "age": draw(st.integers(1, 40))}
        return t + 1, aged if kind == "age" else {"schedule": [r]}
    tried = run.scheduled[t] & (run.fate[t] != Fate.NO_JOB) & ~run.held[t].any(axis=1)
    assume(tried.any() and not (run.rules.swap and kind == "outcome"))
    users = run.switch.requests[draw(st.sampled_from(tried.nonzero()[0].tolist()))]
    lle = {draw(st.sampled_from(users)): draw(st.booleans())}
    value = lle if kind == "lle" else draw(st.sampled_from(["served", "swap failed"]))
    return t + 1, {"request": users, kind: value}


def test_the_worked_example():
    broken = RUN.what_if(7, request=(1, 3), lle={3: False})
    assert RUN.age[6:10].tolist() == [[4, 7, 5, 1], [1, 1, 6, 2], [1, 2, 1, 3], [1, 1, 2, 4]]
    assert broken.age[6:10].tolist() == [[4, 7, 5, 1], [1, 8, 6, 2], [2, 9, 1, 3], [1, 1, 2, 4]]
    assert [round(x.running_mean[-1], 4) for x in (RUN, broken)] == [2.9643, 3.2321]
    assert broken.unchanged is RUN and RUN.changes == ()


def test_a_run_can_start_from_any_ages():
    run = qs.record(LABS, qs.smw, slots=4, seed=5, age=[7, 2, 3, 1])
    assert run.age[:3].tolist() == [[7, 2, 3, 1], [1, 3, 4, 2], [2, 4, 1, 3]]
    assert next(run.reasons()).weights[0] == 7 / qs.theory.optimal_ssr(LABS).mu[0]
    assert run.what_if(2, schedule=[]).age[:3].tolist()[::2] == [[7, 2, 3, 1], [2, 4, 5, 3]]


@given(st.data(), runs())
def test_the_slots_before_a_change_are_the_same_and_the_change_is_made(data, run):
    slot, change = data.draw(changes(run))
    changed, t = run.what_if(slot, **change), slot - 1
    assert_same(run, changed, slice(t))
    assert np.array_equal(run.p, changed.p) and np.array_equal(run.arrived, changed.arrived)
    if "schedule" in change:
        assert changed.scheduled[t].nonzero()[0].tolist() == change["schedule"]
        return
    r = run.switch.requests.index(change["request"])
    if "age" in change:
        assert changed.age[t, r] == change["age"]
    elif "lle" in change:
        assert {user: changed.linked[t, r, user - 1] for user in change["lle"]} == change["lle"]
    else:
        assert Fate(changed.fate[t, r]).name == change["outcome"].upper().replace(" ", "_")
        assert (changed.linked[t, r] == run.switch.members[r]).all()


@given(runs(), st.integers(0, SLOTS - 1))
def test_forcing_what_came_anyway_gives_an_equal_trace(run, t):
    forced = run.what_if(t + 1, schedule=run.scheduled[t])
    for r, users in enumerate(run.switch.requests):
        forced = forced.what_if(t + 1, request=users, age=int(run.age[t, r]))
        if run.fate[t, r] in (Fate.SERVED, Fate.SWAP_FAILED) and not run.rescued[t, r]:
            outcome = "served" if run.served[t, r] else "swap failed"
            forced = forced.what_if(t + 1, request=users, outcome=outcome)
        elif run.fate[t, r] == Fate.FAILED and not run.held[t, r].any():
            lle = {user: run.linked[t, r, user - 1] for user in users}
            forced = forced.what_if(t + 1, request=users, lle=lle)
    assert_same(run, forced)


@given(st.data(), runs([qs.ssr], WIDER[:1]))
def test_ssrs_schedules_and_all_other_outcomes_stay_the_same(data, run):
    slot, change = data.draw(changes(run, ["age", "lle", "outcome"]))
    changed = run.what_if(slot, **change)
    others = np.ones(run.age.shape, bool)
    others[slot - 1, run.switch.requests.index(change["request"])] = False
    assert (changed.scheduled == run.scheduled).all()
    assert (changed.register_fate[others] == run.register_fate[others]).all()


@given(st.data(), runs([qs.oldest_first, qs.whittle]))
def test_an_overruled_run_equals_a_simulation_driven_by_hand(data, run):
    slot, change = data.draw(changes(run, ["schedule"]))
    by_hand = qs.Simulation(run.switch, run.seed, **vars(run.rules))
    for number in range(1, SLOTS + 1):
        own = run.policy(run.switch, by_hand.state.age, None)
        by_hand.step(change["schedule"] if number == slot else own)
    assert_same(run.what_if(slot, **change), by_hand.trace())


@given(st.data(), runs([qs.oldest_first, qs.whittle], WIDER[:1]), st.integers(1, 40))
def test_a_new_age_or_a_broken_link_equals_a_simulation_driven_by_hand(data, run, age):
    switch, t = run.switch, data.draw(st.integers(0, SLOTS - 1))
    first = run.what_if(1, request=switch.requests[0], age=age)
    r = first.scheduled[t].argmax()
    changed = first.what_if(t + 1, request=switch.requests[r], lle={switch.requests[r][0]: False})
    by_hand = qs.Simulation(switch, run.seed, age=[age, *run.age[0, 1:]])
    for row in range(SLOTS):  # a request whose link fails ages just as one that is left out
        own = run.policy(switch, by_hand.state.age, None)
        by_hand.step(own & (np.arange(len(own)) != r) if row == t else own)
    assert (by_hand.trace().age == changed.age).all()
    assert (by_hand.trace().served == changed.served).all()


def test_chained_changes_all_apply_in_the_order_of_their_slots():
    early, late = {"request": (1, 3), "lle": {3: False}}, {"request": (1, 2), "age": 9}
    one, other = RUN.what_if(7, **early).what_if(9, **late), RUN.what_if(9, **late)
    assert_same(one, other.what_if(7, **early))
    assert (one.age[7, 1], one.age[8, 0], one.unchanged) == (8, 9, RUN)


def test_a_later_change_to_the_same_thing_replaces_the_earlier_one():
    again = RUN.what_if(7, request=(1, 3), lle={3: False}).what_if(7, request=[3, 1], lle={3: True})
    assert len(again.changes) == 1
    assert_same(again, RUN)


def test_users_can_be_given_by_name():
    run = qs.record(LABS.replace(names=["A", "B", "C"]), qs.smw, slots=14, seed=5)
    assert run.what_if(7, request=("A", "C"), lle={"C": False}).age[7, 1] == 8


def test_a_run_by_hand_keeps_its_moves():
    run = qs.Simulation(qs.Switch([1, 1], 1, 2), seed=1)
    for _ in range(3):
        run.step([0])
    assert run.trace().what_if(2, request=(1, 2), outcome="swap failed").age.tolist()[2] == [2]


class InTurn:
    def __init__(self):
        self.calls, self.die = 0, np.random.default_rng(3)

    def __call__(self, switch, age, rng):
        self.calls += 1
        return [(self.calls + self.die.integers(2)) % len(age)]


def test_a_policy_with_a_memory_starts_again_and_the_callers_object_is_left_alone():
    policy = InTurn()
    run = qs.record(LABS, policy, slots=9, seed=1)
    changed = run.what_if(5, request=(1, 2), age=30).what_if(2, request=(1, 2), age=5)
    assert (changed.scheduled == run.scheduled).all()
    assert policy.calls == 9


@pytest.mark.parametrize("slot", [1, 5])
def test_a_memory_in_a_closure_is_refused(slot):
    turns = itertools.cycle(range(4))
    run = qs.record(LABS, lambda *_: [next(turns)], slots=9, seed=1)
    with pytest.raises(ValueError, match="came out differently.*closure"):
        run.what_if(slot, request=(1, 2), age=3)


def test_a_policy_that_cannot_be_copied_is_recorded_but_not_run_again():
    policy = InTurn()
    policy.moves = (move for move in range(9))
    run = qs.record(LABS, policy, slots=3, seed=1)
    with pytest.raises(ValueError, match="could not be copied"):
        run.what_if(2, schedule=[])


def test_links_that_cannot_be_drawn_again_stay_as_they_were():
    measured = iter([[1, 1, 1], [0, 0, 0], [1, 1, 1]])
    run = qs.record(LABS, always(0), 3, seed=1, links=lambda switch, rng: measured)
    assert run.what_if(1, schedule=[1]).p.tolist() == run.p.tolist()


SURE = qs.Switch([1, 1, 1e-9], 1, 4)
REFUSED = [
    (
        RUN,
        7,
        {"request": (2, 3), "outcome": "served"},
        r"slot 7 cannot be made: \{2,3\} has no reg",
    ),
    (RUN, 15, {"schedule": []}, "past the end"),
    (RUN, 0, {"schedule": []}, "slot=0"),
    (RUN, 7, {}, "no change"),
    (RUN, 7, {"request": (1, 3), "age": 2, "outcome": "served"}, "outcome and age"),
    (RUN, 7, {"age": 2}, r"needs a request.*\(1, 2\)"),
    (RUN, 7, {"request": 1, "age": 2}, "by its users"),
    (RUN, 7, {"request": (1, 4), "age": 2}, "user 4, who does not exist"),
    (RUN, 7, {"request": (1, 3), "age": 0}, "age=0"),
    (RUN, 7, {"request": (1, 3), "age": 10**30}, "over the limit"),
    (RUN, 7, {"request": (1, 3), "lle": {2: False}}, r"user 2, who is not in \{1,3\}"),
    (RUN, 7, {"request": (1, 3), "lle": False}, "whose LLE"),
    (RUN, 7, {"request": (1, 3), "lle": {3: "False"}}, "True or False"),
    (RUN, 7, {"request": (1, 3), "outcome": "failed"}, '"served" or "swap failed"'),
    (RUN, 7, {"schedule": [0, 3]}, "5 registers, but memory is 4"),
    (RUN, 7, {"schedule": [0], "request": (1, 2)}, "Leave out request"),
    (RUN.what_if(7, request=(1, 3), outcome="served"), 7, {"schedule": [0]}, "other changes"),
    (
        qs.record(LABS.replace(requests=[(1, 2)]), qs.smw, 2),
        1,
        {"request": (1, 3), "age": 2},
        r"no request \{1,3\}",
    ),
    (
        qs.record(SURE.replace(arrivals=0.5), always(0), 2),
        1,
        {"request": (1, 2), "outcome": "served"},
        "has no job",
    ),
    (
        qs.record(SURE.replace(lifetime=3), always(1), 2, seed=1),
        2,
        {"request": (1, 3), "lle": {1: False}},
        "already holds an LLE with user 1",
    ),
    (
        qs.record(SURE, always(0, 1), 2, swap=first_that_can),
        1,
        {"request": (1, 3), "outcome": "served"},
        "swap rule passes over",
    ),
]


@pytest.mark.parametrize(("run", "slot", "change", "words"), REFUSED)
def test_a_change_that_cannot_be_made_says_why(run, slot, change, words):
    with pytest.raises(ValueError, match=words):
        run.what_if(slot, **change)


@pytest.mark.parametrize(
    ("age", "words"), [([7, 2, 3], "3 ages.*4 requests"), ([1, 1, 0, 1], "=0"), (3, "a list")]
)
def test_starting_ages_are_checked(age, words):
    for start in qs.Simulation, lambda switch, age: qs.record(switch, qs.smw, age=age):
        with pytest.raises(ValueError, match=words):
            start(LABS, age=age)


def test_a_policy_sees_the_same_fields_of_the_last_slot_under_record_and_estimate():
    seen = []

    def looks(switch, age, rng, state):
        if state.last:
            seen.append({name for name, x in state.last._asdict().items() if x is not None})
        return [age.argmax()]

    qs.record(LABS, looks, 2)
    qs.estimate(LABS, looks, slots=400, seed=1)
    assert seen[0] == seen[-1] and "fates" not in seen[0]
