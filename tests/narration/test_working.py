"""Every sum that a policy's working prints is true."""

import re
from fractions import Fraction

import numpy as np
import pytest

import qswitch_edu as qs
from qswitch_edu.scheduling import described
from qswitch_edu.widgets.assets import unpack

LABS = qs.scenarios.three_labs(4)
SWITCHES = {
    "the paper's": LABS,
    "a terrible link": LABS.replace(p=[1, 0.9, 0.001]),
    "importance": LABS.replace(importance={(1, 2): 12.345, (2, 3): 1e4}),
    "qubits that last": LABS.replace(lifetime=3, coherence=9),
    "queues": LABS.replace(arrivals=0.1),
    "everything": LABS.replace(arrivals=0.2, lifetime=2, importance={(1, 3): 3}),
}
CASES = [(name, policy) for name, x in SWITCHES.items() for policy in qs.policies.built_in_for(x)]


def workings(trace):
    (lane,) = unpack(qs.widgets.stepper(trace, parts=["why"]).view.data)["lanes"]
    return [frame["working"] for frame in lane["frames"]]


def printed_rows(working):
    rows = zip(*(cells for _, cells in working["columns"]))
    return [" ".join(row) for row, left_in in zip(rows, working["among"]) if left_in]


def is_true(sum_):
    """To half of the last digit shown, in exact arithmetic."""
    first, *steps, equals, result = sum_.split()
    value = Fraction(first)
    for sign, number in zip(steps[::2], steps[1::2], strict=True):
        value *= Fraction(number) ** {"×": 1, "÷": -1}[sign]
    last_digit = Fraction(1, 10 ** len(result.partition(".")[2]))
    return equals == "=" and abs(value - Fraction(result)) <= last_digit / 2


@pytest.mark.parametrize(("name", "policy"), CASES, ids=lambda x: getattr(x, "label", x))
def test_a_working_starts_from_what_the_policy_ranks_by_and_each_sum_is_true(name, policy):
    trace = qs.record(SWITCHES[name], policy, 60, seed=1)
    start = "backlog" if policy is qs.max_weight else "age"
    for working, values in zip(workings(trace), getattr(trace, start).tolist(), strict=True):
        assert policy is qs.ssr or working["columns"][0] == [start, [*map(str, values)]]
        for row in printed_rows(working):
            if policy in (qs.smw, qs.max_weight):
                assert is_true(row), row
            else:
                assert not re.search("[×÷=]", row)


def test_smw_divides_the_age_even_where_the_picture_shows_backlogs():
    two = qs.Switch([0.9, 0.8, 0.5], 0.9, 2, [(1, 2), (1, 3)], arrivals=[0.3, 0.05])
    trace = qs.record(two, qs.smw, 50, seed=1)
    t = np.flatnonzero((trace.age[:, 1] == 10) & (trace.backlog[:, 1] == 0))[0]
    marginal = 1 / (1 + (0.5 / 0.8) ** 0.5)
    assert printed_rows(workings(trace)[t])[1] == f"10 ÷ {marginal:.3f} = {10 / marginal:.1f}"


def explained(**reason):
    def explain(switch, age, rng):
        return qs.Reason(weights=age**2 * switch.success + 1, **reason)

    return described("Mine", explain=explain)(lambda switch, age, rng: [age.argmax()])


@pytest.mark.parametrize("columns", [{"× success": LABS.success}, {"÷ nothing": np.zeros(4)}])
def test_columns_that_do_not_lead_to_the_weights_are_no_sum(columns):
    for working in workings(qs.record(LABS, explained(columns=columns), 9, seed=1)):
        assert [heading for heading, _ in working["columns"]] == [
            "age",
            [*columns][0][2:],
            "weight",
        ]
        assert not re.search("[×÷=]", str(working["columns"]))


def test_a_working_cannot_start_from_backlogs_that_the_switch_lacks():
    with pytest.raises(ValueError, match="starts_from='backlog', which this switch does not have"):
        workings(qs.record(LABS, explained(starts_from="backlog"), 2))


@pytest.mark.parametrize("policy", [qs.oldest_first, qs.mma], ids=lambda x: x.label)
def test_a_drill_with_queues_takes_the_policys_own_pick_for_a_reason_about_ages(policy):
    view = qs.widgets.drill(SWITCHES["queues"], policy, slots=12, seed=2)
    for question, age in zip(unpack(view.view.data)["runs"][0]["questions"], view.traces[0].age):
        for label, number in re.findall(r"age of (\S+) is (\d+)", question["explanation"]):
            assert int(number) == age[[*map(LABS.label, range(4))].index(label)]
