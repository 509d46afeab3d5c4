"""Policies that remember, and policies that are slow."""

import itertools
import re
import sys
import threading
import time
import traceback

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu.display import progress_bar
from qswitch_edu.policies import Module, modular
from qswitch_edu.scenarios import three_users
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


def test_an_object_that_holds_a_lock_still_runs():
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


def improving_in_a_closure(pace):
    calls = itertools.count()

    def improving(switch, age, rng):
        return [] if rng.random() < 0.5 * np.exp(-next(calls) / pace) else [age.argmax()]

    return improving


@pytest.mark.parametrize(("pace", "slots"), [(500, 250), (5000, 250), (20_000, None)])
def test_memory_in_a_closure_shows_as_a_trend(pace, slots):
    policy = improving_in_a_closure(pace)
    with pytest.warns(qs.ConvergenceWarning, match="remember earlier runs"):
        assert not qs.estimate(qs.Switch([1] * 3, 1, 3), policy, seed=1, slots=slots).converged


def test_a_closure_that_has_done_learning_before_the_reported_runs_gets_its_final_age():
    result = qs.estimate(qs.Switch([1] * 3, 1, 3), improving_in_a_closure(200), seed=1, runs=4)
    assert result.converged and abs(result.mean - 2.5) <= result.halfwidth


def test_independent_runs_seldom_show_a_trend():
    means = np.random.default_rng(1).gamma(20, size=(3000, 16))
    assert sum(map(has_trend, means)) <= 9


def test_a_policy_that_takes_an_hour_a_slot_changes_no_number(monkeypatch):
    def slow(*arguments):
        calls.append(0)
        return oldest(*arguments)

    calls = []
    expected = qs.estimate(three_users(), slow, 0.05, seed=1)
    for clock in time.monotonic, time.process_time, time.perf_counter, time.time:
        for module in [time, *(x for name, x in sys.modules.items() if "qswitch_edu" in name)]:
            if vars(module).get(clock.__name__) is clock:
                monkeypatch.setattr(module, clock.__name__, lambda: 3600 * len(calls))
    result = qs.estimate(three_users(), slow, 0.05, seed=1)
    assert (result.mean, result.slots, result.problem) == (expected.mean, expected.slots, "")


class Reached(Exception):
    """It holds the frames from `estimate` down to the policy's caller."""


def raise_frames():
    names = [frame.name for frame in traceback.extract_stack()[:-2]]
    raise Reached(names[names.index("estimate") :])


class Remembering:
    def __call__(self, switch, age, rng, state):
        raise_frames()


@pytest.mark.parametrize("wider", [{}, {"arrivals": 0.1, "lifetime": 2, "coherence": 5}])
@pytest.mark.parametrize("mark", [qs.vectorised, lambda policy: policy])
@pytest.mark.parametrize(
    "policy",
    [lambda *_: raise_frames(), lambda switch, age, rng, state: raise_frames(), Remembering()],
)
def test_a_policy_is_at_most_six_frames_below_a_call_of_estimate(policy, mark, wider):
    with pytest.raises(Reached) as caught:
        qs.estimate(three_users().replace(**wider), mark(policy), warmup=0, deadline=5)
    assert len(caught.value.args[0]) <= 6


def test_long_work_says_so_once_before_it_starts(capsys):
    def stop(switch, age, rng):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        qs.compare(qs.Switch([0.9] * 12, 0.9, 20), [stop, qs.smw, qs.whittle, qs.mma])
    (said,) = capsys.readouterr().err.splitlines()
    assert re.fullmatch(r"This will take a while: roughly \d+ minutes for 4 estimates.", said)


@pytest.mark.parametrize("terminal", [True, False])
def test_only_a_terminal_gets_a_bar_and_it_needs_no_thread(monkeypatch, capsys, terminal):
    monkeypatch.setattr(progress_bar, "DELAY", 0)
    monkeypatch.setattr("sys.stderr.isatty", lambda: terminal)
    monkeypatch.setattr(threading.Thread, "start", lambda self: pytest.fail("A thread started."))
    qs.estimate(three_users(), qs.smw, seed=1)
    shown = capsys.readouterr().err
    assert "SMW:   0%" in shown if terminal else shown == ""
