import numpy as np
import pytest
from hypothesis import given

import qswitch_edu as qs
from qswitch_edu.scenarios import five_users, three_users

from ..cases import always, switches


def test_a_scripted_run_has_the_ages_worked_by_hand():
    script = iter([[0], [1], [], [0]])
    trace = qs.record(qs.Switch([1] * 3, 1, 2, [(1, 2), (2, 3)]), lambda *_: next(script), 4)
    assert trace.age.tolist() == [[1, 1], [1, 2], [2, 1], [3, 2]]
    assert trace.final_age.tolist() == [1, 3]
    assert trace.linked[1].tolist() == [[False] * 3, [False, True, True]]


def test_links_and_swaps_have_their_chances_and_are_independent():
    switch = qs.Switch([0.3, 0.6, 0.9], 0.5, 4)
    trace = qs.record(switch, always(0, 1), 20_000, seed=1)
    assert trace.linked.mean(axis=0)[:2].ravel() == pytest.approx(
        [0.3, 0.6, 0, 0.3, 0, 0.9], abs=0.015
    )
    assert trace.linked[:, :2, 0].all(axis=1).mean() == pytest.approx(0.09, abs=0.01)
    assert trace.served.mean(axis=0) == pytest.approx([0.09, 0.135, 0, 0], abs=0.01)
    assert (trace.linked.sum(axis=2)[trace.served] == 2).all()


def test_a_request_meets_the_same_luck_under_any_policy():
    a, b = (qs.record(five_users(9), policy, seed=5) for policy in (qs.ssr, qs.whittle))
    both = a.scheduled & b.scheduled
    assert both.sum() > 30
    assert (a.linked[both] == b.linked[both]).all()
    assert (a.served[both] == b.served[both]).all()


def test_a_slots_coin_ignores_how_many_numbers_were_used_before():
    def first_draws(extra):
        seen = []
        qs.record(three_users(), lambda s, age, rng: seen.append(rng.random(extra)[0]) or [], 9, 1)
        return seen

    assert first_draws(1) == first_draws(50)
    assert len(set(first_draws(1))) == 9


def test_a_run_without_a_seed_reports_the_one_it_used():
    trace = qs.record(five_users(), qs.ssr, 30)
    assert (qs.record(five_users(), qs.ssr, 30, trace.seed).age == trace.age).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [({"slots": 10**9}, "limit"), ({"slots": 0}, "slots=0"), ({"seed": -1}, "seed=-1")],
)
def test_bad_arguments_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        qs.record(five_users(), qs.smw, **options)


@given(switches(requests=20))
def test_reuse_matches_a_plain_reading_of_its_rule(switch):
    trace = qs.record(switch, qs.oldest_first, 30, seed=1, reuse=True)
    for t in range(30):
        tried = trace.linked[t].sum(axis=1) == switch.size
        spare, rescued = (trace.linked[t][~tried].nonzero()[1] + 1).tolist(), []
        for r in np.argsort(-trace.age[t], kind="stable"):
            if not tried[r] and all(user in spare for user in switch.requests[r]):
                rescued.append(r)
                for user in switch.requests[r]:
                    spare.remove(user)
        assert trace.rescued[t].nonzero()[0].tolist() == sorted(rescued)
        assert not (trace.served[t] & ~tried & ~trace.rescued[t]).any()


def test_reuse_serves_unscheduled_requests_and_can_beat_the_bound():
    trace = qs.record(five_users(5), qs.mma, seed=1, reuse=True)
    assert (trace.served & ~trace.scheduled).any()
    assert trace.closed_form is None
    result = qs.compare(five_users(5), [qs.whittle], seed=1, reuse=True)
    assert result.estimates["Whittle"].mean == pytest.approx(11.7, rel=0.015)
    assert result.ratio("Whittle") is None
