"""Named policies, their differences, and what a comparison's table must say."""

import functools

import numpy as np
import pytest
from matplotlib.figure import Figure

import qswitch_edu as qs
from qswitch_edu.policies import Module, modular
from qswitch_edu.scenarios import three_users

from .cases import always, oldest


def test_policies_may_be_named():
    policies = {"dice": qs.ssr, "mine": oldest}
    table = qs.sweep([three_users()], policies, 0.1, seed=1)
    result = qs.compare(three_users(), policies, precision=0.1, seed=1)
    assert table.names == tuple(result.estimates) == ("dice", "mine")
    assert [row["policy"] for row in result.records()] == ["dice", "mine"]
    assert result.estimates["dice"].name == "dice"
    with pytest.raises(ValueError, match="no policy 'SSR'. Choose from 'dice' and 'mine'"):
        result.difference("SSR", "mine")


def test_a_difference_holds_the_truth_and_changes_sign_with_its_order():
    result = qs.compare(three_users(4), [qs.ssr, qs.mma], precision=0.03, seed=1)
    mean, halfwidth = result.difference("SSR", "MMA")
    truth = qs.ssr.closed_form(three_users(4)) - qs.mma.closed_form(three_users(4))
    assert abs(mean - truth) < halfwidth < 0.1
    assert result.difference("MMA", "SSR") == pytest.approx((-mean, halfwidth))


@pytest.mark.parametrize("wider", [{}, {"arrivals": 0.1}, {"lifetime": 2}])
def test_runs_are_paired_however_a_policy_is_written(wider):
    twins = {
        "batched": qs.vectorised(lambda s, age, rng: np.arange(4) == age.argmax(axis=1)[:, None]),
        "plain": oldest,
        "with state": lambda switch, age, rng, state: [age.argmax()],
    }
    switch = qs.Switch([0.9] * 3, 0.9, 3, **wider)
    if "arrivals" in wider:  # the oldest may have no job, so take turns
        twins = {"a": lambda s, age, rng, state: [state.slot % 4]}
        twins["b"] = qs.vectorised(lambda s, age, rng, state: age * 0 + range(4) == state.slot % 4)
    result = qs.compare(switch, twins, precision=0.2, seed=1)
    first, *others = twins
    assert [result.difference(first, other) for other in others] == [(0, 0)] * len(others)


def test_a_policy_with_no_average_has_no_difference():
    with pytest.warns(qs.ConvergenceWarning):
        result = qs.compare(three_users(), {"a": always(0), "b": qs.ssr}, seed=1, slots=300)
    with pytest.raises(ValueError, match="a has no settled average"):
        result.difference("b", "a")


def test_a_difference_says_when_either_side_has_not_converged():
    with pytest.warns(qs.ConvergenceWarning):
        result = qs.compare(three_users(), [qs.ssr, qs.mma], precision=1e-4, seed=1, budget=50_000)
    with pytest.warns(qs.ConvergenceWarning, match="SSR has not converged.*MMA has not converged"):
        difference = result.difference("SSR", "MMA")
    assert not difference.converged and "not converged" in repr(difference)


def test_a_difference_reaches_its_precision_or_says_that_the_budget_ended():
    switch = three_users(4)
    result = qs.compare(switch, [qs.ssr, qs.mma], precision=0.05, seed=1, budget=10**6)
    truth = qs.ssr.closed_form(switch) - qs.mma.closed_form(switch)
    rough = result.difference("SSR", "MMA")
    precision = rough.halfwidth / abs(truth) / 3
    fine = result.difference("SSR", "MMA", precision)
    assert fine.converged and abs(fine.mean - truth) <= fine.halfwidth <= precision * abs(fine.mean)
    with pytest.warns(qs.ConvergenceWarning, match="budget ended"):
        assert not result.difference("SSR", "MMA", precision=1e-4).converged
    with pytest.raises(ValueError, match="between 0 and 1"):
        result.difference("SSR", "MMA", precision=5)


def test_a_point_that_did_not_converge_hides_no_curve():
    with pytest.warns(qs.ConvergenceWarning):
        table = qs.sweep(map(three_users, (3, 4)), [qs.ssr, qs.smw], seed=1, slots=5, warmup=0)
    lines = qs.plots.sweep(table, Figure().subplots()).lines
    rings = [line for line in lines if line.get_linestyle() == "None" and line.get_marker() in "os"]
    assert len(rings) == 2 and {ring.get_markerfacecolor() for ring in rings} == {"none"}


def test_a_wrapper_does_not_inherit_a_formula_or_an_explanation():
    @functools.wraps(qs.mma)
    def lazy(switch, age, rng):
        return qs.mma(switch, age, rng) & (rng.random(np.shape(age)) < 0.5)

    for policy in lazy, qs.vectorised(lazy), modular([Module(3, lazy, [2, 3])]):
        trace = qs.record(three_users(), policy, 3, seed=1)
        assert trace.closed_form is None and not next(trace.reasons()).lotteries
    assert qs.record(three_users(), qs.vectorised(qs.mma), 3).closed_form is not None


def test_every_table_says_when_coherence_does_nothing():
    switch, options = three_users().replace(coherence=5), {"precision": 0.1, "seed": 1}
    for make in (
        qs.estimate,
        lambda s, p, **x: qs.compare(s, [p], **x),
        lambda s, p, **x: qs.sweep([s], [p], **x),
    ):
        assert "coherence does nothing" in str(make(switch, qs.ssr, **options))
        assert "does nothing" not in str(make(switch.replace(lifetime=2), qs.ssr, **options))


def test_a_module_may_have_no_arrivals():
    switch = three_users(5).replace(arrivals={(1, 2): 0.2})
    policy = modular([Module(2, qs.max_weight, [2]), Module(3, qs.max_weight, [3])])
    trace = qs.record(switch, policy, 50, seed=1)
    assert trace.served[:, 0].any() and not trace.served[:, 1:].any()
    assert qs.widgets.stepper(trace).error == ""


def test_past_the_bounds_limit_a_comparison_is_shown_without_it(monkeypatch):
    monkeypatch.setattr(qs.tuning, "MAX_KNAPSACK", 10)
    switch = qs.Switch([0.95, 0.94, 0.93], 0.9, 4)
    result = qs.compare(switch, [qs.ssr], precision=0.1, seed=1)
    assert result.bound is None and "over the bound's limit" in str(result)
    assert result.estimates["SSR"].interval in str(result)
    assert qs.plots.sweep(qs.sweep([switch], [qs.ssr], 0.1, 1), Figure().subplots(), bound=True)
