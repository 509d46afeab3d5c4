import gc
import weakref

import ipywidgets
import pytest

import qswitch_edu as qs
from qswitch_edu import widgets
from qswitch_edu.scenarios import five_users, seven_users, three_users
from qswitch_edu.widgets.assets import unpack

from ..cases import always


def unpacked(panel):
    return unpack(panel.view.data)


def test_a_stepper_has_a_slot_from_1_and_a_picture():
    panel = widgets.stepper(qs.record(five_users(), qs.smw, 20, seed=1))
    assert panel.slot == 1
    panel.slot = 20
    assert panel.view.slot == 20
    assert {"image/png", "text/plain"} < set(panel._repr_mimebundle_())
    with pytest.raises(ValueError, match="from 1 to 20"):
        panel.slot = 21


def test_2000_slots_of_120_requests_fit_in_a_message():
    trace = qs.record(seven_users(7, memory=32), qs.whittle, 2000, seed=1)
    assert len(widgets.stepper(trace).view.data) < 2_000_000  # Jupyter's limit is 10 MB


@pytest.mark.parametrize(
    ("others", "message"),
    [
        ([qs.record(five_users(), qs.smw, 5)], "different users or requests"),
        ([qs.record(three_users(), qs.smw, 6)], "differ in length"),
        ([qs.smw], "Make each with qs.record"),
        ([qs.record(three_users(), qs.smw, 5)] * 6, "limit of 6"),
    ],
)
def test_runs_that_cannot_stand_side_by_side_are_refused(others, message):
    with pytest.raises(ValueError, match=message):
        widgets.stepper(qs.record(three_users(), qs.smw, 5), others)


def test_closing_a_panel_leaves_no_widget_behind():
    live = ipywidgets.widgets.widget._instances
    before = set(live)
    panel = widgets.explorer(three_users(), slots=5)
    parts = [weakref.ref(part) for part in (panel.view, panel.runner, *panel.traces)]
    panel.close()
    gc.collect()
    assert set(live) == before
    assert [part() for part in parts] == [None] * 3  # though the panel is still held


def test_a_crash_in_an_explorer_names_the_policy_the_slot_and_the_learners_line():
    def brittle(switch, age, rng):
        return [1 // (switch.memory != 5 or int(age.max()) != 3)]

    panel = widgets.explorer(three_users(6), brittle, slots=9)
    panel.act("memory", by=-1)
    assert "In brittle, line" in panel.error
    assert "return [1 // (switch.memory" in panel.error
    assert "ZeroDivisionError" in panel.error
    assert "policy brittle, in slot 3" in panel.error


def test_runs_of_one_policy_get_different_names_and_colours():
    runs = [qs.record(three_users(), qs.whittle, 5, seed) for seed in (1, 2, 2)]
    lanes = unpacked(widgets.stepper(runs))["lanes"]
    assert len({lane["name"] for lane in lanes}) == len({lane["colour"] for lane in lanes}) == 3


@pytest.mark.parametrize(
    ("switch", "policy", "shown"),
    [
        (qs.Switch([1, 1], 0.5, 2), qs.ssr, "2.0"),
        (qs.Switch([0.001, 0.001], 0.5, 2), qs.ssr, "2 million"),
        (qs.Switch([1, 1], 0.5, 2), qs.whittle, "2.0"),  # it acts as SSR does
        (qs.Switch([1] * 3, 1, 4, [(1, 2), (1, 3), (2, 3)]), qs.oldest_first, "≈ 1.3"),
        (qs.Switch([1e-4, 1e-3], 1 / 1.8, 2), qs.ssr, "18 million"),
        (qs.Switch([0.01, 0.01], 0.5, 2), qs.ssr, "20,000"),
        (qs.Switch([0.01, 0.01], 0.5, 2), qs.whittle, "too slow to simulate"),
        (qs.Switch([1, 1], 0.5, 2), always(0), ""),
        (qs.Switch([1] * 8, 1, 8), qs.smw, "too many requests to simulate"),
        (qs.Switch([1, 1], 0.5, 2, arrivals=0.6), always(0), "unstable"),
        (qs.Switch([1] * 3, 1, 2, [(1, 2), (1, 3)], arrivals=[0.8, 0.1]), qs.ssr, "unstable"),
    ],
)
def test_the_long_run_age_is_readable_and_marked_if_simulated_or_else_has_a_reason(
    switch, policy, shown
):
    assert unpacked(widgets.stepper(qs.record(switch, policy, 5)))["lanes"][0]["long_run"] == shown
