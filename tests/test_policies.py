import pickle

import numpy as np
import pytest
from hypothesis import given, settings

import qswitch_edu as qs
from qswitch_edu.policies import BUILT_IN, Module, mma_with, modular, ssr_with
from qswitch_edu.scenarios import five_users, seven_users, three_users

from .cases import always, oldest, reference, switches

SMALL = three_users(memory=5)
EVERY_KIND = [
    *BUILT_IN,
    ssr_with({2: 0.7, 3: 0.3}, [1, 0.5, 0.5, 1]),
    mma_with([(2, 3), (2,)], [0.5, 0.5]),
    modular([Module(2, qs.smw, sizes=[2]), Module(3, qs.mma, sizes=[3])]),
    modular([Module(2, oldest, requests=[(1, 2)]), Module(3, qs.ssr, [3], [(1, 3), (2, 3)])]),
    qs.theory.optimum(SMALL).policy,
    oldest,
]


@pytest.mark.parametrize("policy", EVERY_KIND)
def test_every_policy_keeps_the_contract(policy):
    trace = qs.record(SMALL, policy, 200, seed=3)
    assert (trace.scheduled @ SMALL.size <= SMALL.memory).all()
    assert trace.served.any(axis=0).all()
    again = qs.record(SMALL, pickle.loads(pickle.dumps(policy)), 50, seed=3)
    assert (again.scheduled == trace.scheduled[:50]).all()
    wrapped = qs.record(SMALL, lambda *args: policy(*args), 50, seed=3)
    assert (wrapped.scheduled == again.scheduled).all()
    result = qs.estimate(SMALL, policy, 0.03, seed=3)
    assert result.mean + 2 * result.halfwidth >= qs.theory.lower_bound(SMALL)
    if trace.closed_form:
        assert result.mean == pytest.approx(trace.closed_form, abs=2 * result.halfwidth)


@given(switches(least=0.01))
def test_no_policy_overfills_the_memory(switch):
    for policy in BUILT_IN:
        used = qs.record(switch, policy, 30, seed=1).scheduled @ switch.size
        assert 2 <= used.min() <= used.max() <= switch.memory


@settings(max_examples=25)
@given(switches(users=5, least=0.6))
def test_theorem_2_smw_is_no_worse_than_ssr(switch):
    result = qs.estimate(switch, qs.smw, 0.02, seed=1)
    assert result.mean <= qs.theory.optimal_ssr(switch).age + 2 * result.halfwidth


@pytest.mark.parametrize("name", ["ssr", "smw", "mma", "whittle"])
def test_simulation_matches_the_reference(name):
    for switch, age in reference(name):
        assert qs.estimate(switch, getattr(qs, name), seed=1).mean == pytest.approx(age, rel=0.025)


def test_smw_takes_the_largest_age_over_marginal():
    switch = five_users(8).replace(p=[0.2, 0.5, 0.9, 0.9, 1])
    trace, mu = qs.record(switch, qs.smw, 300, seed=1), qs.theory.optimal_ssr(switch).mu
    for age, chosen in zip(trace.age, trace.scheduled):
        left = (switch.size == switch.size[chosen][0]) & ~chosen
        assert (age / mu)[chosen].min() >= (age / mu)[left].max(initial=0) - 1e-9


def test_ssr_and_smw_draw_the_same_size_and_meet_at_30():
    a, b = (qs.record(five_users(8), policy, seed=1).scheduled for policy in (qs.ssr, qs.smw))
    assert (five_users().size[a.argmax(axis=1)] == five_users().size[b.argmax(axis=1)]).all()
    assert (a != b).any()
    a, b = (qs.record(five_users(30), policy, seed=1) for policy in (qs.ssr, qs.smw))
    assert (a.age == b.age).all()


def test_mma_is_round_robin_within_a_size():
    order = qs.record(five_users(9), qs.mma, 300, seed=1).served[:, :10].nonzero()[1]
    assert order.tolist() == [i % 10 for i in range(len(order))]


def test_whittle_is_within_5_percent_of_the_bound_on_both_sweeps():
    for switch in [*map(five_users, range(5, 33)), *map(seven_users, range(2, 8))]:
        whittle, smw = qs.sweep([switch], [qs.whittle, qs.smw], seed=1).estimates[0]
        assert whittle.mean <= 1.05 * qs.theory.lower_bound(switch)
        best = min(smw.mean + smw.halfwidth, qs.theory.optimal_mma(switch).age)
        assert whittle.mean - whittle.halfwidth <= best


def test_priced_beats_whittle_at_seven_registers():
    whittle, priced = qs.sweep([five_users(7)], [qs.whittle, qs.priced], 0.002, seed=1).estimates[0]
    assert priced.mean + priced.halfwidth < whittle.mean - whittle.halfwidth


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ssr_with({2: 0.5, 3: 0.4}, [1, 0.5, 0.5, 1]), "mu0 adds up to 0.9"),
        (lambda: ssr_with({2: 0.5, 4: 0.5}, [1, 0.5, 0.5, 1]), "size 4, but no request"),
        (lambda: ssr_with([0.5, 0.5], [1, 0.5, 0.5, 1]), "a probability for each size"),
        (lambda: ssr_with({2: 1}, [1.5, 0.25, 0.25, 1]), "between 0 and 1"),
        (
            lambda: ssr_with({2: 1}, [0.5, 0.25, 0.25, 1]),
            "size 2, adds up to 1. Rescale it to add up to 2",
        ),
        (lambda: ssr_with({2: 1}, [1, 1]), "2 entries for 4 requests"),
        (lambda: mma_with([(2, 3)], [0.5, 0.5]), "2 entries for 1 subsets"),
        (lambda: mma_with([(2, 2)], [1]), "each once"),
        (lambda: mma_with([(2, 3)], [np.nan]), "finite"),
        (lambda: modular([Module(5, qs.ssr, [2])]), "{1,2,3} is in 0 modules"),
        (lambda: modular([Module(2, qs.ssr, [2]), Module(3, qs.ssr, [2, 3])]), "in 2 modules"),
        (lambda: modular([Module(4, qs.ssr, [2]), Module(3, qs.ssr, [3])]), "take 7 registers"),
        (lambda: modular([Module(5, qs.ssr, [2, 3, 4])]), "lists 4"),
        (
            lambda: modular([Module(2, always(0, 1), [2]), Module(3, qs.ssr, [3])]),
            "slot 1.*module.*memory is 2",
        ),
    ],
)
def test_a_bad_member_of_a_family_is_refused(make, message):
    with pytest.raises(ValueError, match=message):
        qs.record(SMALL, make(), 1)
