import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import qswitch_edu as qs
from qswitch_edu import theory

from ..cases import switches


def closed_forms(switch):
    return [
        theory.optimal_ssr(switch).age,
        theory.optimal_mma(switch).age,
        theory.lower_bound(switch),
    ]


@given(switches(least=0.02), st.integers(0, 99))
def test_relabelling_and_reordering_change_no_closed_form(switch, seed):
    rng = np.random.default_rng(seed)
    new = rng.permutation(len(switch.p))
    requests = [
        [new[i - 1] + 1 for i in switch.requests[r]] for r in rng.permutation(len(switch.v))
    ]
    other = switch.replace(p=switch.p[np.argsort(new)], requests=requests)
    assert closed_forms(other) == pytest.approx(closed_forms(switch), rel=1e-7)
    assert theory.best_partition(other).age == pytest.approx(theory.best_partition(switch).age)


@given(switches(least=0.02))
def test_more_memory_never_hurts(switch):
    more = switch.replace(memory=switch.memory + 1)
    assert (np.array(closed_forms(more)) <= np.array(closed_forms(switch)) * (1 + 1e-7)).all()


def thirty_users():
    rng, requests = np.random.default_rng(1), set()
    while len(requests) < 1000:
        requests.add(frozenset(rng.choice(30, rng.integers(2, 31), replace=False) + 1))
    return qs.Switch(rng.uniform(0.8, 1, 30), 0.9, 40, sorted(map(sorted, requests)))


@pytest.mark.parametrize(
    "switch",
    [
        qs.Switch([0.9] * 12, 0.9, 32),
        thirty_users(),
        qs.Switch([1e-19] * 5, 1, 8),
        qs.Switch([0.9] * 4, 1, 10**12),
    ],
)
def test_everything_works_at_the_limits(switch):
    ssr, mma, bound = closed_forms(switch)
    assert np.mean(1 / switch.success) * (1 - 1e-9) <= bound <= min(ssr, mma) < np.inf
    for policy in qs.policies.BUILT_IN:
        assert qs.record(switch, policy, 5, seed=1).scheduled.any(axis=1).all()


@pytest.mark.parametrize(
    "solve",
    [
        theory.optimal_ssr,
        theory.optimal_mma,
        theory.maximal_subsets,
        theory.lower_bound,
        theory.optimum,
        theory.best_partition,
        theory.configurations,
        lambda switch: qs.scenarios.variant(switch, "s1"),
        lambda switch: qs.scenarios.save(switch, "unwritten.toml"),
    ],
)
def test_a_scenario_that_was_not_called_is_no_switch(solve):
    with pytest.raises(ValueError, match="Expected Switch but got function"):
        solve(qs.scenarios.five_users)
