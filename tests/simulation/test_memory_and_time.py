"""Policies that remember, and policies that are slow."""

import itertools
import re
import threading

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu.display import progress
from qswitch_edu.policies import Module, modular
from qswitch_edu.scenarios import three_users
from qswitch_edu.simulation import planning
from qswitch_edu.simulation.diagnosis import has_trend

from ..cases import oldest


class Counting:
    def __init__(self, starts):
        self.calls, self.note = 0, lambda calls: starts.append(calls)

    def __call__(self, switch, age, rng):
        if age.max() == 1:
            self.note(self.calls)
        self.calls += 1
        return age * 0 + np.arange(4) == self.calls % 4


@pytest.mark.parametrize(
    "wrap",
    [
        lambda policy: policy,
        lambda policy: policy.__call__,
        lambda policy: modular([Module(3, policy, [2, 3])]),
    ],
    ids=["object", "method", "module"],
)
def test_each_run_of_an_estimate_gets_a_fresh_policy_and_record_uses_the_one_given(wrap):
    policy = Counting(starts := [])
    qs.estimate(three_users(), wrap(policy), seed=1, slots=300, runs=4)
    assert (starts, policy.calls) == ([0] * 4, 0)
    qs.record(three_users(), wrap(policy), 7)
    assert policy.calls == 7


@pytest.mark.parametrize("mark", [qs.vectorised, lambda policy: policy])
def test_one_object_compared_three_times_gets_one_result(mark):
    policy = mark(Counting([]))
    result = qs.compare(three_users(), [policy] * 3, seed=1, slots=301)
    assert len({one.mean for one in result.estimates.values()}) == 1


def test_an_object_that_cannot_be_copied_still_runs():
    policy = Counting([])
    policy.lock = threading.Lock()
    assert qs.estimate(three_users(), policy, 0.05, seed=1).converged


def test_a_policys_own_generator_does_not_repeat_itself_in_every_run():
    class Dice:
        def __init__(self):
            self.rng = np.random.default_rng(1)

        def __call__(self, switch, age, rng):
            return [self.rng.integers(4)]

    result = qs.estimate(qs.Switch([1] * 3, 1, 3), Dice(), seed=1, slots=400)
    assert abs(result.mean - 4) < result.halfwidth


@pytest.mark.parametrize("pace", [500, 5000])
def test_memory_in_a_closure_shows_as_a_trend(pace):
    calls = itertools.count()

    def improving(switch, age, rng):
        return [] if rng.random() < 0.5 * np.exp(-next(calls) / pace) else [age.argmax()]

    with pytest.warns(qs.ConvergenceWarning, match="remember earlier runs"):
        assert not qs.estimate(qs.Switch([1] * 3, 1, 3), improving, seed=1).converged


def test_independent_runs_seldom_show_a_trend():
    means = np.random.default_rng(1).gamma(20, size=(3000, 16))
    assert sum(map(has_trend, means)) <= 9


@pytest.mark.parametrize(("seconds_a_call", "converges"), [(1e-4, True), (1e-2, False), (1, False)])
@pytest.mark.filterwarnings("ignore::qswitch_edu.ConvergenceWarning")
def test_the_default_budget_is_30_seconds_whatever_a_policy_costs(
    monkeypatch, seconds_a_call, converges
):
    calls = []
    monkeypatch.setattr(planning, "monotonic", lambda: len(calls) * seconds_a_call)
    result = qs.estimate(three_users(), lambda *x: calls.append(0) or oldest(*x), seed=1)
    assert len(calls) * seconds_a_call <= 35
    assert result.converged == converges
    assert converges or re.search("time limit .* stopped .* budget=", result.problem)


@pytest.mark.parametrize("pause", [0, 2, 20])
def test_a_pause_changes_no_number(monkeypatch, pause):
    expected, calls = qs.estimate(three_users(), oldest, 0.05, seed=1), []
    monkeypatch.setattr(planning, "monotonic", lambda: pause * bool(calls))
    result = qs.estimate(three_users(), lambda *x: calls.append(0) or oldest(*x), 0.05, seed=1)
    assert (result.mean, result.slots, result.problem) == (expected.mean, expected.slots, "")


def test_long_work_says_so_once_before_it_starts(capsys):
    def stop(switch, age, rng):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        qs.compare(qs.Switch([0.9] * 12, 0.9, 20), [stop, qs.smw, qs.whittle, qs.mma])
    assert capsys.readouterr().err.splitlines() == [
        "This will take a while: at most about 2 minutes for 4 estimates."
    ]


@pytest.mark.parametrize("terminal", [True, False])
def test_only_a_terminal_gets_a_bar_and_it_needs_no_thread(monkeypatch, capsys, terminal):
    monkeypatch.setattr(progress, "DELAY", 0)
    monkeypatch.setattr("sys.stderr.isatty", lambda: terminal)
    monkeypatch.setattr(threading.Thread, "start", lambda self: pytest.fail("A thread started."))
    qs.estimate(three_users(), qs.smw, seed=1)
    shown = capsys.readouterr().err
    assert "SMW:   0%" in shown if terminal else shown == ""
