"""The last challenge: its verdicts agree with long runs, and show the right yardsticks."""

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu.course.checking.targets import Runs
from qswitch_edu.course.l08_compare import promise
from qswitch_edu.course.l08_compare.exercises import keep_the_promise
from qswitch_edu.course.l08_compare.promise import GOOD, PRECISION, PROMISED, WEAK

from ..mistakes import fill

# What each age is multiplied by, whether to stop at the first misfit, and the promises broken.
RULES = {
    "1": (lambda s: 1, False, [WEAK]),
    "s": (lambda s: s.success, False, [WEAK]),
    "root s": (lambda s: np.sqrt(s.success), False, []),
    "root v": (lambda s: np.sqrt(s.v), False, []),
    "root (s / size)": (lambda s: np.sqrt(s.success / s.size), False, []),
    "1, stopping": (lambda s: 1, True, [GOOD, WEAK]),
    "root v, stopping": (lambda s: np.sqrt(s.v), True, [GOOD, WEAK]),
}


def long_run_ages(factor, stop):
    @qs.vectorised
    def policy(switch, age, rng):
        runs = np.arange(len(age))
        chosen = np.zeros(age.shape, bool)
        free = np.full(len(age), switch.memory)
        for r in np.argsort(-age * factor(switch), kind="stable").T:
            chosen[runs, r] = fits = switch.size[r] <= free
            free = np.where(fits, free - switch.size[r], 0 if stop else free)
        return chosen

    options = {"slots": 800, "runs": 100, "warmup": 300, "seed": 7}
    return {name: qs.estimate(x, policy, **options) for name, x in promise.switches().items()}


def runs_of(policy, seed=1):
    return Runs(policy, promise.switches(), seed, PRECISION)


@pytest.mark.parametrize("rule", RULES)
def test_the_verdict_agrees_with_long_runs_whatever_the_luck(rule):
    factor, stop, broken = RULES[rule]
    ages = long_run_ages(factor, stop)
    assert [name for name in ages if ages[name].mean > PROMISED[name]] == broken
    for seed in 1, 2:
        runs = runs_of(lambda s, age, rng: fill(s, age * factor(s), stop), seed)
        assert promise.broken_promises(runs) == broken
        for name, age in ages.items():
            mean, margin = map(float, runs.score(name).split(" ± "))
            assert mean == pytest.approx(age.mean, abs=margin + age.halfwidth)


def test_the_lessons_figures_for_oldest_first():
    ages = [qs.estimate(x, qs.oldest_first, seed=1).mean for x in promise.switches().values()]
    assert ages == pytest.approx([7.6, 24.5], rel=0.012)


@pytest.mark.parametrize("policy", [qs.ssr, qs.smw, qs.mma])
def test_the_papers_policies_keep_neither_promise(policy):
    assert promise.broken_promises(runs_of(policy)) == [GOOD, WEAK]


def test_only_a_close_call_is_lengthened():
    """Age over SSR's marginal has about 22.6 on the weak link."""
    runs = runs_of(lambda s, age, rng: fill(s, age / qs.theory.optimal_ssr(s).mu))
    clear = runs_of(lambda s, age, rng: fill(s, s.success))
    assert promise.broken_promises(runs) == [WEAK]
    assert promise.broken_promises(clear) == [GOOD, WEAK]
    assert len(runs.latest[WEAK].age) > 8 * len(clear.latest[WEAK].age)


@pytest.mark.parametrize("name", PROMISED)
def test_the_bound_is_the_librarys(name):
    switch = promise.switches()[name]
    assert 0 <= qs.theory.lower_bound(switch) - promise.bound(switch) < 0.001


@pytest.mark.parametrize("answer", [keep_the_promise.reference, lambda s, age, rng: fill(s, age)])
def test_a_pass_and_a_failure_both_show_mma_and_the_bound_and_open_in_the_sandbox(answer):
    message = keep_the_promise.check(answer).message
    assert "MMA has 8.47, and the lower bound is 7.01." in message
    assert "MMA has 27.16, and the lower bound is 19.82." in message
    assert "would have fitted" not in message and "starved" not in message
    assert keep_the_promise.working(answer) is answer
