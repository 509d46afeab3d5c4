import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu.scenarios import five_users, three_users
from qswitch_edu.scheduling.protocol import adapt
from qswitch_edu.simulation.planning import Job, Options

from ..cases import always


def test_ssrs_tail_is_geometric_and_the_intervals_cover_it():
    switch = three_users().replace(importance=[4, 1, 1, 2])
    age = qs.theory.optimal_ssr(switch).policy.ages(switch)
    late = (1 - 1 / age) ** 8
    exact = {
        "peak_age": age,
        "late": late,
        "late_overall": np.average(late, weights=switch.importance),
        "by_user": [
            np.average(age[has], weights=switch.importance[has]) for has in switch.members.T
        ],
    }
    options = {"slots": 400, "runs": 32, "warmup": 100, "deadline": 8}
    results = [qs.estimate(switch, qs.ssr, seed=seed, **options).tails for seed in range(40)]
    for name, value in exact.items():
        errors = [(getattr(x, name) - value) / getattr(x, f"{name}_halfwidth") for x in results]
        assert np.mean(np.abs(errors) < 1) > 0.87
        assert np.std(errors) > 0.3  # so the intervals are not simply too wide


def test_a_round_robin_worked_by_hand():
    """The ages go 1, 2, 3, 4, so one slot in four is above 3."""
    switch = qs.Switch([1, 1, 1, 1], 1, 2, [(1, 2), (1, 3), (2, 3), (1, 4)])
    tails = qs.estimate(switch, lambda s, age, rng: [age.argmax()], slots=400, deadline=3).tails
    assert tails.peak_age.tolist() == [4] * 4 and tails.late.tolist() == [0.25] * 4
    assert tails.by_user.tolist() == [2.5] * 4 and (tails.late_halfwidth > 0).all()


def test_tails_cost_nothing_unless_asked_for_and_change_no_other_number():
    asked = qs.estimate(five_users(), qs.smw, 0.05, seed=1, tails=True)
    assert asked.tails.late is None and "Average age by user" in str(asked.tails)
    totals, _ = Job(five_users(), adapt(qs.smw), Options(precision=0.05, seed=1)).run()
    assert list(totals.ratios) == ["age"]
    plain = qs.estimate(five_users(), qs.smw, 0.05, seed=1)
    assert plain.tails is None and plain.records() == asked.records()


def test_a_request_that_is_never_served_and_a_user_with_no_request_have_no_number():
    switch = qs.Switch([1] * 4, 1, 2, [(1, 2), (1, 3)])
    with pytest.warns(qs.ConvergenceWarning):
        tails = qs.estimate(switch, always(0), slots=50, runs=2, deadline=5).tails
    assert np.isnan(tails.peak_age[1]) and np.isnan(tails.by_user[3]) and tails.late[1] == 1
    assert "never served" in str(tails) and "nan" not in str(tails)


def test_a_comparison_shows_the_deadline_in_its_table_and_records():
    result = qs.compare(three_users(), [qs.ssr, qs.whittle], precision=0.05, seed=1, deadline=10)
    ssr, whittle = result.records()
    assert "older than 10" in str(result) and ssr["late"] > 5 * whittle["late"] > 0


@pytest.mark.parametrize("deadline", [0, 2.5, "20", True])
def test_a_bad_deadline_is_refused(deadline):
    with pytest.raises(ValueError, match="deadline=.*whole number"):
        qs.estimate(three_users(), qs.ssr, deadline=deadline)


def test_with_queues_a_rare_requests_tail_is_waited_for():
    """Each job is served once, so the mean gap is 1 / 0.002, and about 1/e of ages are above it."""
    switch = qs.Switch([0.9] * 3, 0.9, 4, [(1, 2), (1, 3)], arrivals=[0.1, 0.002])
    result = qs.estimate(switch, qs.max_weight, seed=1, deadline=500)
    tails = result.tails
    assert result.converged
    assert abs(tails.peak_age[1] - 500) < tails.peak_age_halfwidth[1] < 75
    assert abs(tails.late[1] - 0.998**500) < tails.late_halfwidth[1] < 0.06


def test_an_age_that_is_infinite_gets_no_interval_anywhere():
    switch = qs.Switch([0.9] * 3, 0.9, 4, [(1, 2), (1, 3)], arrivals=[0.1, 0])
    result = qs.estimate(switch, qs.max_weight, seed=1, deadline=50)
    tails = result.tails
    assert result.converged  # the backlog has
    assert np.isinf([result.halfwidth, tails.late_overall_halfwidth]).all()
    for halfwidths in result.per_request_halfwidth, tails.late_halfwidth:
        assert np.isinf(halfwidths).tolist() == [False, True]
    assert np.isinf(tails.by_user_halfwidth).tolist() == [True, False, True]
    assert "not settled" in str(tails) and "so far" in str(result)


def test_a_tail_whose_warm_up_was_given_too_short_says_so():
    switch = qs.Switch([0.9] * 3, 0.9, 4, [(1, 2), (1, 3)], arrivals=[0.1, 0.01])
    with pytest.warns(qs.ConvergenceWarning, match=r"tail of request \{1,3\} had not settled"):
        result = qs.estimate(switch, qs.max_weight, seed=1, slots=2000, warmup=50, tails=True)
    assert np.isinf(result.tails.peak_age_halfwidth).tolist() == [False, True]
