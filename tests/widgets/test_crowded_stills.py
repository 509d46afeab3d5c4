"""Stills with many registers, many requests or large counts."""

import re

import pytest

import qswitch_edu as qs
from qswitch_edu.policies import Module, modular
from qswitch_edu.scenarios import five_users, seven_users, three_users
from qswitch_edu.widgets.assets import unpack

from ..cases import always
from .test_stills import figure_of, words


@pytest.mark.parametrize(
    ("memory", "layout", "rest"),
    [(8, "rows", []), (32, "rows", ["+26"]), (32, "overview", ["+23"])],
)
def test_spare_registers_are_counted_so_that_the_used_ones_can_be_read(memory, layout, rest):
    trace = qs.record(three_users(memory), always(0, 1, 2), 3, seed=1)
    shown = words(figure_of(trace, slot=1, phase=0, layout=layout, parts=["memory"]))
    assert [word for word in shown if word.isdigit()] == [*"121323"]
    assert [word for word in shown if word.startswith("+")] == rest


def test_rows_close_up_the_spare_registers_of_each_module_and_keep_one_scale():
    split = modular([Module(16, qs.mma, sizes=[2]), Module(16, qs.mma, sizes=[3])])
    traces = [qs.record(three_users(32), policy, 3, seed=1) for policy in (split, always())]
    lanes = unpack(qs.widgets.stepper(traces).view.data)["lanes"]
    assert [lane["registers_drawn"] for lane in lanes] == [5, 5]
    for frame in lanes[0]["frames"]:
        assert [position for position, *_ in frame["registers"]] == [0, 1, 2, 3, 4]
        assert frame["borders"] == [["MMA", 2], ["MMA", 3]]


def test_a_failed_swap_does_not_read_as_if_none_was_tried():
    trace = qs.record(five_users(32).replace(p=[1] * 5, q=1e-9), qs.oldest_first, 1, seed=1)
    shown = words(figure_of(trace, slot=1, phase=2, parts=["memory"]))
    assert "swap ○" in shown and "no swap" not in shown


def test_the_served_requests_that_have_no_room_are_counted():
    trace = qs.record(seven_users(7, 128).replace(p=[1] * 7, q=1), qs.oldest_first, 1, seed=1)
    figure = figure_of(trace, slot=1, phase=2, parts=["switch", "bars"])
    names, rest = re.search(r"served: (.*) and (\d+) more", " ".join(words(figure))).groups()
    assert len(names.split()) + int(rest) == trace.served.sum()


@pytest.mark.parametrize(("slots", "form"), [(20, r"\d+/\d+"), (150, r"\d+%")])
def test_the_tallies_have_one_form(slots, form):
    hub = qs.Switch([1] * 9, 1, 16, [(1, user) for user in range(2, 10)])  # user 1 counts fastest
    trace = qs.record(hub, qs.oldest_first, slots, seed=1)
    parts = ["switch", "bars", "ages", "tallies"]
    for slot in 1, slots:
        shown = words(figure_of([trace] * 2, slot=slot, phase=2, parts=parts))
        tallies = [word for word in shown if re.fullmatch(r"\d+(/\d+|%)", word)]
        assert len(tallies) == 18 and all(re.fullmatch(form, word) for word in tallies)
