"""Pilots fix the length and the half-width of the runs that are reported."""

import warnings

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu.scenarios import three_users
from qswitch_edu.simulation.intervals import shortness_of_ages
from qswitch_edu.simulation.planning import Job

from ..cases import oldest

PAIR = qs.Switch([0.965, 0.965], 1, 2)
QUEUE = qs.Switch([0.5, 1], 1, 2, arrivals=0.2)
add_runs = Job.add_runs


@pytest.fixture
def attempts(monkeypatch):
    """The number and the plan of each simulation."""
    made = []

    def noted(job, totals, attempt):
        made.append((attempt, totals.plan))
        return add_runs(job, totals, attempt)

    monkeypatch.setattr(Job, "add_runs", noted)
    return made


def tamper_with(monkeypatch, last, stand_in):
    """Have `stand_in(job, totals)` add the runs of the attempt with this number."""

    def tampered(job, totals, attempt):
        return stand_in(job, totals) if attempt == last else add_runs(job, totals, attempt)

    monkeypatch.setattr(Job, "add_runs", tampered)


def ssr_less_mma():
    both = qs.compare(three_users(4), [qs.ssr, qs.mma], precision=0.1, seed=1, runs=16)
    return both.difference("SSR", "MMA", 0.2)


@pytest.mark.parametrize(
    "interval",
    [
        lambda: qs.estimate(PAIR, qs.ssr, 0.5, seed=1).score,
        lambda: qs.estimate(PAIR, oldest, 0.01, seed=1).score,
        lambda: qs.estimate(QUEUE, qs.max_weight, seed=1).score,
        ssr_less_mma,
    ],
    ids=["a pilot that is tight enough", "plain", "queue", "difference"],
)
def test_the_luck_of_the_reported_runs_moves_the_mean_and_not_the_width(
    interval, attempts, monkeypatch
):
    mean, halfwidth = interval()
    last, _ = attempts[-1]
    tamper_with(monkeypatch, last, lambda job, totals: add_runs(job, totals, 999))
    other_mean, other_halfwidth = interval()
    assert other_halfwidth == halfwidth and other_mean != mean


@pytest.mark.parametrize(
    ("policy", "runs"), [(qs.ssr, 16), pytest.param(oldest, None, marks=pytest.mark.slow)]
)
def test_sixteen_runs_cover_as_they_say_at_a_precision_that_a_pilot_nearly_reaches(policy, runs):
    """Of 300 intervals, 285 should hold the age, give or take 4."""
    results = [qs.estimate(PAIR, policy, seed=seed, runs=runs) for seed in range(300)]
    assert 279 <= sum(abs(r.mean - 1 / 0.965**2) <= r.halfwidth for r in results) <= 293


@pytest.mark.parametrize("budget", [2000, 6000, 20_000, 60_000])
@pytest.mark.parametrize(
    ("switch", "policy", "precision"), [(PAIR, oldest, 0.004), (QUEUE, qs.max_weight, 0.08)]
)
def test_pilots_count_towards_the_budget_and_a_cut_length_has_not_converged(
    switch, policy, precision, budget, attempts
):
    with warnings.catch_warnings(action="ignore", category=qs.ConvergenceWarning):
        result = qs.estimate(switch, policy, precision, seed=1, runs=16, budget=budget)
    assert sum(plan.total for _, plan in attempts) <= budget
    assert result.converged == (budget == 60_000)


@pytest.mark.parametrize("policy", [qs.ssr, oldest])
def test_with_slots_there_is_no_pilot(policy, attempts):
    assert qs.estimate(PAIR, policy, 0.05, seed=1, slots=200).converged
    assert [plan.slots for _, plan in attempts] == [200]


@pytest.mark.slow
def test_a_warm_up_that_was_given_too_short_is_made_up_for_by_longer_runs():
    results = [qs.estimate(three_users(), qs.ssr, 0.1, seed, warmup=0) for seed in range(10)]
    assert all(result.converged for result in results)


def test_with_slots_the_warm_up_suits_a_queue_that_fills_slowly():
    result = qs.estimate(QUEUE.replace(arrivals=0.42), qs.max_weight, seed=1, slots=3000)
    assert result.converged
    assert abs(result.backlog - 0.42 * 0.58 / 0.08) < 1.5 * result.backlog_halfwidth


@pytest.mark.parametrize(
    ("p", "message"), [(0.01, "too short to measure"), (0.5, "precision reached")]
)
def test_final_runs_that_belie_their_pilot_have_not_converged(p, message, attempts, monkeypatch):
    promised = qs.estimate(PAIR, qs.ssr, seed=1).halfwidth

    def on_worse_links(job, totals):
        return add_runs(Job(PAIR.replace(p=[p, p]), job.policy, job.options), totals, 0)

    tamper_with(monkeypatch, attempts[-1][0], on_worse_links)
    with pytest.warns(qs.ConvergenceWarning, match=message):
        assert qs.estimate(PAIR, qs.ssr, seed=1).halfwidth > 3 * promised


def test_a_difference_that_is_zero_never_reaches_a_precision():
    """Mirror images have the same age, so any mean that a pilot shows is noise."""
    switch = qs.Switch([0.9] * 3, 1, 2, [(1, 2), (1, 3)])
    mirrored = {
        "a": qs.policies.ssr_with({2: 1}, [0.4, 0.6]),
        "b": qs.policies.ssr_with({2: 1}, [0.6, 0.4]),
    }
    for seed in range(5):
        both = qs.compare(switch, mirrored, precision=0.1, seed=seed, budget=300_000)
        with pytest.warns(qs.ConvergenceWarning, match="may be zero"):
            both.difference("a", "b", 0.5)


@pytest.mark.parametrize("age", [1.07, 2, 20])
def test_the_kurtosis_allowed_for_is_that_of_random_service(age):
    """Each gap between services adds an independent amount to the sum of age less its mean."""
    gap = np.arange(1.0, 5000)
    chance = (1 - 1 / age) ** (gap - 1) / age
    excess = gap * (gap + 1) / 2 - age * gap
    exact = age * (chance @ excess**4) / (chance @ excess**2) ** 2
    assert shortness_of_ages(np.array([age]), np.ones(1)).lumps == pytest.approx(exact, rel=0.05)
