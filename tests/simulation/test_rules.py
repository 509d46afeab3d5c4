"""`links=` and `swap=`. The two reference values were worked out apart from this package."""

import itertools

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu.model import Fate
from qswitch_edu.widgets.assets import unpack
from qswitch_edu.widgets.stills import stepper_figure

from ..cases import always

PAIR = qs.Switch([0.9, 0.8], 0.9, 2)
FOUR = qs.Switch([0.5] * 4, 0.9, 4, [(1, 2), (3, 4), (1, 3), (1, 4), (2, 3), (2, 4)])
THREE = qs.scenarios.three_users(4)


def bursty(switch, rng):
    good = np.ones(len(switch.p), bool)
    while True:
        yield np.where(good, switch.p, 0.1)
        good ^= rng.random(len(good)) < 0.05


def steady(switch, rng):
    return itertools.repeat(switch.p)


def oldest_that_can(switch, state, linked):
    spare, chosen = linked.sum(axis=0), []
    for r in np.argsort(-state.age, kind="stable"):
        if (spare >= switch.members[r]).all() and (state.backlog is None or state.backlog[r]):
            spare = spare - switch.members[r]
            chosen.append(r)
    return chosen


@qs.vectorised
def own(switch, state, linked):
    return (linked == switch.members).all(axis=2)


@pytest.mark.slow
def test_bursty_links_have_their_exact_age():
    result = qs.estimate(PAIR, qs.ssr, 0.03, seed=1, links=bursty)
    assert abs(result.mean - 11.6232) < result.halfwidth  # independent links would give 4.9383


def test_matching_after_the_lles_has_its_known_age():
    result = qs.estimate(FOUR, always(0, 1), 0.015, seed=1, swap=oldest_that_can)
    assert result.mean == pytest.approx(6.88, rel=0.025)


@pytest.mark.parametrize("wider", [{}, {"arrivals": 0.2}, {"importance": [1, 2, 3, 4]}])
@pytest.mark.parametrize("rule", [{"links": steady}, {"swap": own}])
def test_the_papers_rules_given_as_arguments_give_the_same_trace(wider, rule):
    one, two = (qs.record(THREE.replace(**wider), qs.smw, 60, 1, **x) for x in ({}, rule))
    assert (one.register_fate == two.register_fate).all() and (one.age == two.age).all()


def test_every_policy_meets_the_same_bursts_and_a_trace_keeps_them():
    calls = []

    def counted(switch, rng):
        return (calls.append(0) or p for p in itertools.islice(bursty(switch, rng), 50))

    lasting = THREE.replace(lifetime=3)
    one, two = (qs.record(lasting, x, 50, seed=1, links=counted) for x in (qs.smw, always(0)))
    run = qs.Simulation(lasting, seed=1, links=counted)
    for scheduled in one.scheduled:
        run.step(scheduled)
    assert (one.p == two.p).all() and (one.p == run.trace().p).all() and (one.p == 0.1).any()
    assert (run.trace().register_fate == one.register_fate).all()
    frames = unpack(qs.widgets.stepper(one).view.data)["lanes"][0]["frames"]
    assert [frame["p"] for frame in frames] == one.p.tolist()
    assert len(calls) == 3 * 50


def test_each_run_of_an_estimate_has_the_same_bursts_in_a_batch_or_alone():
    def first_draws(policy):
        def links(switch, rng):
            draws.append(rng.random())
            return steady(switch, rng)

        draws = []
        qs.estimate(PAIR, policy, seed=1, runs=4, slots=200, links=links)
        return draws

    batched = first_draws(qs.ssr)
    assert batched == first_draws(always(0)) and len(set(batched)) == 4 + 1  # and the look ahead


def test_a_swap_takes_its_own_lles_first_and_then_the_spare_of_lowest_position():
    switch = qs.Switch([1] * 4, 1, 6, [(1, 2), (1, 3), (2, 4), (1, 2, 3), (1, 4)])
    trace = qs.record(switch, always(0, 1, 2), 1, seed=1, swap=lambda *_: [2, 3])
    assert trace.lenders == {0: {(3, 1): 0, (3, 2): 0, (3, 3): 1}}
    passed_over, served, none = Fate.DISCARDED, Fate.SERVED, Fate.NONE
    assert trace.fate[0].tolist() == [passed_over, passed_over, served, served, none]
    assert trace.register_fate[0, 1].tolist() == [Fate.DISCARDED, none, served, none]


@pytest.mark.parametrize("layout", ["rows", "overview"])
@pytest.mark.parametrize("wider", [{}, {"arrivals": 0.3, "importance": [1, 2] * 3}])
def test_the_pictures_and_sentences_follow_a_rule_that_the_package_lacks(layout, wider):
    trace = qs.record(FOUR.replace(**wider), always(0, 1), 60, seed=1, swap=oldest_that_can)
    data = unpack(qs.widgets.stepper(trace, layout=layout).view.data)
    (lane,), seen = data["lanes"], set()
    assert lane["long_run"] == ""
    for t, frame in enumerate(lane["frames"]):
        served, (lead, detail) = trace.served[t].nonzero()[0].tolist(), frame["words"][2]
        marks = {int(r): mark for r, mark in frame["outcomes"].items()}
        assert sorted(r for r in marks if marks[r] in ("served", "borrowed")) == served
        assert [r for r in served if marks[r] == "borrowed"] == [r for r in served if r > 1]
        assert [r for r in range(6) if FOUR.label(r) in lead] == served
        fed = [
            (r if to is None else to, user)
            for _, r, user, fate, to in frame["registers"]
            if fate == "served"
        ]
        assert sorted(fed) == [(r, user) for r in served for user in FOUR.requests[r]]
        spare = trace.linked[t].sum() - 2 * (len(served) + [*marks.values()].count("swap-failed"))
        assert (f"discarded {spare} unused" in detail) if spare else "discarded" not in detail
        seen |= {*marks.values()}
    assert {"borrowed", "discarded", "swap-failed"} < seen
    t = int(((trace.fate[:, :2] == Fate.DISCARDED).all(axis=1) & trace.served.any(axis=1)).argmax())
    captions = [text.get_text() for text in stepper_figure(data, t + 1, 2).axes[0].texts]
    assert "links lent" in captions and "✓ served" not in captions


@pytest.mark.parametrize("rule", [{"links": steady}, {"swap": own}])
def test_no_bound_or_closed_form_of_the_papers_model_is_shown(rule):
    result = qs.compare(THREE, [qs.ssr], precision=0.1, seed=1, **rule)
    (name,) = (f"{key}={function.__name__}" for key, function in rule.items())
    assert result.bound is None and f"With {name}: no bound applies" in str(result)
    assert result.records()[0]["rules"] == name
    assert qs.record(THREE, qs.ssr, 2, **rule).closed_form is None
    with pytest.raises(ValueError, match=f"does not apply with {name}"):
        qs.plots.sweep(qs.sweep([THREE], [qs.ssr], 0.1, seed=1, **rule), bound=True)


def three_slots_then(value):
    def weather(switch, rng):
        yield from [switch.p] * 3
        yield from value

    return {"links": weather}


def greedy(switch, state, linked):
    return [0, 1] if state.slot == 4 else []


RUNNERS = {
    "record": lambda switch, **rule: qs.record(switch, always(0), 9, 1, **rule),
    "estimate": lambda switch, **rule: qs.estimate(switch, qs.mma, seed=1, **rule),
    "Simulation": lambda switch, **rule: [*map(qs.Simulation(switch, 1, **rule).step, [[0]] * 9)],
}


@pytest.mark.parametrize("run", RUNNERS.values(), ids=RUNNERS)
@pytest.mark.parametrize(
    ("rule", "changes", "message"),
    [
        (three_slots_then([]), {}, "In slot 4, links=weather had ended"),
        (three_slots_then([[1, 1.5, 1]]), {}, r"In slot 4, links=weather gave \[1, 1.5, 1\]. Keep"),
        (three_slots_then([[1, np.nan, 1]]), {}, "In slot 4, links=weather .* from 0 to 1"),
        (three_slots_then([0.5]), {}, "In slot 4, links=weather .* each of the 3 users"),
        (three_slots_then(["abc"]), {}, "In slot 4, links=weather .* each of the 3 users"),
        ({"swap": greedy}, {}, r"In slot 4, swap=greedy chose \{1,2\} and \{1,3\}, but user 1 had"),
        ({"swap": lambda *_: None}, {}, "In slot 1, swap=<lambda> returned None"),
        ({"swap": lambda *_: np.ones(3, bool)}, {}, r"In slot 1, swap=.* shape \(3,\)"),
        ({"swap": qs.vectorised(lambda *_: [0])}, {}, "In slot 1, swap=.* A vectorised function"),
        ({"swap": own, "reuse": True}, {}, "not both"),
        ({"swap": own}, {"lifetime": 2}, "either lent to another request or kept"),
        ({"links": [0.5] * 3}, {}, r"Give a function that takes \(switch, rng\)"),
        ({"swap": bursty}, {}, r"Give a function that takes \(switch, state, linked\)"),
    ],
)
def test_a_broken_rule_is_named_with_its_slot(run, rule, changes, message):
    with pytest.raises(ValueError, match=message):
        run(THREE.replace(**changes), **rule)


def test_a_swap_for_an_empty_queue_is_refused_and_a_crash_names_the_rule():
    switch = qs.Switch([1] * 3, 1, 3, arrivals={(1, 2, 3): 1})
    with pytest.raises(ValueError, match=r"In slot 2, swap=.* chose \{1,2\}, which has no job"):
        qs.record(switch, always(3), 3, swap=lambda s, state, linked: [0] * bool(linked.any()))
    for rule in {"swap": lambda *_: 1 / 0}, {"links": lambda *_: 1 / 0}:
        with pytest.raises(ZeroDivisionError) as caught:
            qs.record(switch, always(3), 3, **rule)
        assert caught.value.__notes__ == [f"This happened in {[*rule][0]}=<lambda>, in slot 1."]
