"""A stepper's long-run figure has no digit that it does not know."""

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu.course.l00_start_here.tour import ALL_FOUR, PAIRS
from qswitch_edu.simulation.pausing import finished
from qswitch_edu.widgets.long_run import _simulated, leaders, long_run

from ..cases import always
from .test_stills import figure_of, words


def shown(switch, policy):
    return long_run(qs.record(switch, policy, 5, seed=1)).words


def ends(figure):
    numbers = [float(end) for end in figure.removeprefix("≈ ").split("–")]
    return numbers[0], numbers[-1]


@pytest.mark.parametrize(
    ("switch", "policies", "figure"),
    [
        (ALL_FOUR.replace(memory=6), [qs.ssr, qs.smw], "4.8"),  # every pair fits
        (PAIRS, [qs.mma, qs.oldest_first], "4.6"),  # both take the pairs in turn
    ],
)
def test_identical_runs_show_one_figure(switch, policies, figure):
    one, other = (qs.record(switch, policy, 200, seed=3) for policy in policies)
    assert (one.scheduled == other.scheduled).all()
    assert [shown(switch, policy) for policy in policies] == [figure, figure]


def test_a_policy_that_only_comes_close_to_mma_does_not_get_its_formula():
    switch = ALL_FOUR.replace(memory=3)  # SMW has 7.45, and MMA 7.47
    assert [shown(switch, policy) for policy in (qs.smw, qs.mma)] == ["7.4–7.5", "7.5"]


def test_the_pair_of_lesson_11_has_the_age_that_the_lesson_gives():
    pair = qs.Switch([0.2, 0.2], 0.9, 2, lifetime=4, coherence=20)
    low, high = ends(shown(pair, qs.oldest_first))
    assert 9.3 <= low <= 9.4 <= high <= 9.5


@pytest.mark.parametrize("seed", range(6))
def test_a_simulated_figure_holds_the_exact_age(seed):
    users = 3 + seed % 3
    switch = qs.Switch(np.random.default_rng(seed).uniform(0.6, 1, users), 0.9, users + seed)
    policy = [qs.ssr, qs.mma][seed % 2]
    low, high = ends(finished(_simulated(switch, policy, False)).words)
    assert low <= round(policy.closed_form(switch), 1) <= high <= 1.1 * low


def test_a_lead_within_the_margins_is_no_lead():
    assert leaders([1.0, 1.1, 2.0]) == [True, False, False]
    assert leaders([1.0, 1.1, 2.0], [0.06, 0.06, 0.1]) == [True, True, False]


@pytest.mark.parametrize("layout", ["rows", "overview"])
@pytest.mark.parametrize(("arrivals", "says"), [(None, False), (0.9, True)])
def test_a_learners_run_has_no_long_run_unless_it_is_unstable(layout, arrivals, says):
    trace = qs.record(PAIRS.replace(arrivals=arrivals), always(0), 5, seed=1)
    text = " ".join(words(figure_of(trace, slot=5, phase=2, layout=layout)))
    assert ("long run" in text, "unstable" in text) == (says, says)
