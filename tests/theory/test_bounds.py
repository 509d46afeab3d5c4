from itertools import count

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.optimize import OptimizeResult, linprog

import qswitch_edu as qs
from qswitch_edu import theory
from qswitch_edu.scenarios import five_users, three_users

from ..cases import every_schedule, reference, switches


@pytest.mark.parametrize(("switch", "bound"), reference("bound"))
def test_the_bound_matches_the_reference(switch, bound):
    assert theory.lower_bound(switch) == pytest.approx(bound, abs=1e-4)


@settings(max_examples=15)
@given(switches(users=4, requests=6, least=0.7))
def test_the_bound_matches_the_program_written_out_in_full(switch):
    s, thresholds, n = switch.success[:, None], np.arange(1, 120), len(switch.requests)
    schedules = every_schedule(switch)
    packings = np.array([[np.sum(switch.size[c] == k) for c in schedules] for k in switch.sizes])
    shares = theory.threshold_share(s, thresholds)
    tries = [(shares * (switch.size == k)[:, None]).ravel() for k in switch.sizes]
    owner = np.r_[np.repeat(range(n), len(thresholds)), [n] * len(schedules)]
    ages = np.r_[theory.threshold_age(s, thresholds).ravel(), np.zeros(len(schedules))]
    one_each = owner == np.arange(n + 1)[:, None]
    solved = linprog(
        ages, np.hstack([tries, -packings]), np.zeros(len(tries)), one_each, np.ones(n + 1)
    )
    assert theory.lower_bound(switch) == pytest.approx(solved.fun / n, rel=1e-6)


def test_a_threshold_rule_has_its_stated_age_and_share():
    rule = qs.vectorised(lambda switch, age, rng: age >= 4)
    result = qs.estimate(qs.Switch([0.3, 1], 1, 2), rule, 0.005, seed=1)
    assert result.mean == pytest.approx(theory.threshold_age(0.3, 4), rel=0.01)
    assert result.utilisation == pytest.approx(theory.threshold_share(0.3, 4), rel=0.01)


@pytest.mark.parametrize(("s", "h"), [(1, 1), (0.5, 4), (0.05, 30)])
def test_the_index_is_the_price_at_which_thresholds_tie(s, h):
    price = theory.whittle_index(s, h)
    a, b = (theory.threshold_age(s, H) + price * theory.threshold_share(s, H) for H in (h, h + 1))
    assert a == pytest.approx(b)
    assert [theory.best_threshold(s, price + step) for step in (-0.01, 0.01)] == [h, h + 1]


@settings(max_examples=15)
@given(switches(users=5, least=0.6))
def test_the_bound_is_below_every_policy(switch):
    result = qs.sweep([switch], qs.policies.BUILT_IN, 0.03, seed=1)
    assert (theory.lower_bound(switch) <= result.mean + 2 * result.halfwidth).all()


@settings(max_examples=25)
@given(switches(users=4, requests=4, least=0.8))
def test_the_optimum_lies_between_the_bound_and_the_closed_forms(switch):
    best = theory.optimum(switch, tolerance=1e-3)
    assert best.converged
    assert theory.lower_bound(switch) <= best.age + best.error + 1e-9
    assert best.age - best.error <= theory.optimal_mma(switch).age + 1e-9


@pytest.mark.parametrize(("memory", "age"), [(3, 3.573), (5, 2.1)])
def test_the_optimum_matches_the_reference_and_its_policy_reaches_it(memory, age):
    best = theory.optimum(three_users(memory))
    assert best.age == pytest.approx(age, abs=1e-3)
    assert best.bracket[0] <= best.age <= best.bracket[1]
    assert best.cap_effect < 1e-3
    assert qs.estimate(three_users(memory), best.policy, 0.003, seed=1).mean == pytest.approx(
        age, rel=0.006
    )


def test_with_no_failures_the_optimum_is_round_robin():
    assert theory.optimum(qs.Switch([1] * 3, 1, 3)).age == pytest.approx(2.5, abs=1e-3)


@pytest.mark.parametrize("switch", [five_users(), three_users().replace(p=[0.01] * 3)])
def test_the_optimum_refuses_a_large_switch(switch):
    with pytest.raises(ValueError, match="too large"):
        theory.optimum(switch)


@pytest.mark.parametrize(("switch", "age"), reference("partition"))
def test_the_best_partition_matches_the_reference(switch, age):
    best = theory.best_partition(switch)
    assert best.age == pytest.approx(age, abs=1e-4)
    assert best.policy.closed_form(switch) == pytest.approx(best.age)


def test_the_best_partition_reaches_its_age_in_simulation():
    best = theory.best_partition(five_users(20))
    assert qs.estimate(five_users(20), best.policy, seed=1).mean == pytest.approx(
        best.age, rel=0.02
    )


@given(switches(requests=8))
def test_configurations_match_brute_force(switch):
    assert theory.configurations(switch) == len(every_schedule(switch)) - 1


@pytest.mark.parametrize("failures", [1, 10**6])
def test_a_solver_that_fails_is_tried_again_and_then_reported(monkeypatch, failures):
    switch, calls = five_users(8).replace(names=[f"{failures}{i}" for i in range(5)]), count()

    def failing(*args, **options):
        broken = OptimizeResult(success=False, message="Numerical trouble")
        return broken if next(calls) < failures else linprog(*args, **options)

    monkeypatch.setattr("scipy.optimize.linprog", failing)
    if failures == 1:
        assert qs.theory.lower_bound(switch) == pytest.approx(7.8099, abs=1e-4)
        return
    for _ in range(2):  # the second answer comes from the cache
        with pytest.warns(qs.ConvergenceWarning, match="Numerical trouble.*may be weak"):
            assert qs.theory.lower_bound(switch) < 7.8
