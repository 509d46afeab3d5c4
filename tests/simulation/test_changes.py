"""Policies that learn or change, long after the ages have forgotten how they began."""

import functools

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu.policies import Module, modular
from qswitch_edu.scheduling.protocol import adapt, is_built_in
from qswitch_edu.simulation.changes import last_change, watching_plan
from qswitch_edu.simulation.planning import Job, Options

from ..cases import always, oldest

THREE_PAIRS = qs.Switch([0.99] * 3, 1, 2, [(1, 2), (1, 3), (2, 3)])
IN_TURN = 2 / 0.99**2  # the age once the oldest is always taken: 2.041


def changes_at_300(switch, age, rng, state):
    return [age.argmax()] if state.slot >= 300 else [state.slot // 2 % 3]


def idles(chance):
    """A policy that takes the oldest, but in each slot does nothing with chance(slot)."""

    @qs.vectorised
    def policy(switch, age, rng, state):
        works = rng.random((len(age), 1)) >= chance(state.slot)
        return works & (np.arange(3) == age.argmax(axis=1)[:, None])

    return policy


@pytest.mark.parametrize(
    "policy",
    [
        changes_at_300,
        idles(lambda slot: 0.3 * (slot < 2500)),
        idles(lambda slot: 0.5 * np.exp(-slot / 400)),
        idles(lambda slot: 0.5 * (500 < slot < 1200)),
    ],
    ids=["early", "late", "gradual", "for a while"],
)
def test_a_policy_that_changes_is_measured_after_the_change(policy):
    result = qs.estimate(THREE_PAIRS, policy, seed=1)
    assert result.converged
    assert abs(result.mean - IN_TURN) < 1.5 * result.halfwidth < 0.02


@pytest.mark.parametrize("limit", [{"warmup": 50}, {"budget": 8000}])
def test_a_warm_up_that_cannot_pass_the_change_has_not_converged(limit):
    with pytest.warns(qs.ConvergenceWarning, match=r"changes until about slot 3\d\d"):
        assert qs.estimate(THREE_PAIRS, changes_at_300, seed=1, **limit).halfwidth == np.inf


@pytest.mark.parametrize(("arrivals", "message"), [(None, "starves"), (0.3, "keeps growing")])
def test_growth_without_end_is_not_taken_for_learning(arrivals, message):
    switch = THREE_PAIRS.replace(arrivals=arrivals)
    with pytest.warns(qs.ConvergenceWarning, match=message):
        qs.estimate(switch, always(0), seed=1, runs=2, warmup=50)


@pytest.mark.parametrize("switch", [THREE_PAIRS, qs.Switch([0.3, 0.3], 1, 2, arrivals=0.03)])
def test_a_steady_policy_shows_no_change(switch):
    job = Job(switch, adapt(qs.ssr), Options(seed=1))
    plan = watching_plan(job.first_plan().warmup, job.budget)
    assert not any(last_change(job.simulate(plan, attempt)) for attempt in range(4))


def test_only_the_librarys_own_code_is_taken_never_to_change():
    class Subclass(type(qs.theory.optimal_ssr(THREE_PAIRS).policy)):
        pass

    ours = [*qs.policies.BUILT_IN, qs.max_weight, qs.theory.optimum(THREE_PAIRS).policy]
    ours += [qs.policies.mma_with([(2,)], [1]), modular([Module(2, qs.smw, [2])])]
    others = [oldest, qs.vectorised(oldest), functools.wraps(qs.smw)(lambda *x: qs.smw(*x))]
    others += [Subclass({2: 1}, np.ones(3) / 3), modular([Module(2, oldest, [2])])]
    assert all(map(is_built_in, ours)) and not any(map(is_built_in, others))
