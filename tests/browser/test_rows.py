"""The stepper with a row for each request, on saved pages with no network."""

import re

import pytest
from playwright.sync_api import expect

import qswitch_edu as qs
from qswitch_edu.course.l00_start_here.tour import ALL_FOUR, PAIRS, THE_THREE, runs
from qswitch_edu.widgets.stepper import PHASES

from ..cases import AWKWARD
from .screen import assert_plays_past, assert_rows_show, read, serious_findings
from .test_stepper import assert_every_phase_is_readable
from .test_stepper import show as show

SIX = qs.Switch(
    [0.9, 0.8, 0.6, 0.3], 0.9, 6, [(1, 2), (1, 3), (2, 3), (3, 4), (1, 2, 3), (2, 3, 4)]
)
WIDER = ALL_FOUR.replace(arrivals=0.1, lifetime=3, coherence=9, importance={(1, 2): 5})
NAMED = ALL_FOUR.replace(names=[AWKWARD, "</script>", "c"])


def test_the_rows_show_the_trace_in_every_phase_and_nothing_of_the_future(page, show):
    traces = runs(ALL_FOUR, THE_THREE)
    stepper = show(traces, slot=9, phase="allocate")
    for slot in 9, 10:
        for phase in PHASES:
            for lane, trace in enumerate(traces):
                assert_rows_show(stepper, trace, slot, lane, phase)
            page.keyboard.press("ArrowDown")


def test_every_row_of_every_choice_has_the_same_scale(page, show):
    choices = {m: runs(ALL_FOUR.replace(memory=m), THE_THREE) for m in (3, 6)}
    stepper, units = show(choices, slot=20, parts=["ages"]), []
    for memory, traces in choices.items():
        page.get_by_role("button", name=str(memory), exact=True).click()
        assert_rows_show(stepper, traces[2], 20, lane=2)
        ages = [column for trace in traces for column in trace.age[:20].T]
        for area, age in zip(stepper.locator(".qs-paid").all(), ages, strict=True):
            floor, *tops, _ = map(float, re.findall(r"[ V]([\d.]+)", area.get_attribute("d")))
            units.append(sum(floor - top for top in tops) / age.sum())
    assert units == pytest.approx([units[0]] * 24, rel=0.02)
    page.keyboard.press("ArrowRight")  # the keys outlive a choice
    expect(stepper).to_have_attribute("data-slot", "21")


@pytest.mark.parametrize("layout", ["rows", "overview"])
def test_only_the_parts_that_were_asked_for_are_there(show, layout):
    trace = qs.record(ALL_FOUR, qs.smw, 9, seed=1)
    stepper = show(trace, layout=layout, parts=["switch", "ages"], phase="allocate")
    expect(stepper.locator(".qs-lane > svg:visible")).to_have_count(2)
    expect(stepper.get_by_role("button")).to_have_count(2)  # Play, and full screen
    absent = ".qs-sentence, .qs-title, .qs-average, .qs-long-run, .qs-lottery, .qs-tally, .qs-hint"
    expect(stepper.locator(absent)).to_have_count(0)


def test_the_die_rolls_to_the_request_that_it_picks(page, show):
    (trace,) = runs(PAIRS, [qs.ssr])
    stepper = show(trace, slot=3, phase="age", parts=["switch", "ages", "die"])
    expect(stepper.locator(".qs-row .qs-cell")).to_have_text(["0.277", "0.351", "0.372"])
    roll = """() => {
      document.body.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowDown", bubbles: true}));
      const [motion] = document.querySelector(".qs-die").getAnimations();
      motion.finish();
      return motion.animationName;
    }"""
    assert page.evaluate(roll) == "qs-roll"
    die = stepper.locator(".qs-die").bounding_box()
    row = stepper.locator(".qs-band").nth(int(trace.scheduled[3].argmax())).bounding_box()
    assert row["y"] < die["y"] < row["y"] + row["height"] - die["height"]
    page.keyboard.press("Space")
    assert_plays_past(stepper, 5)


def test_rows_show_waiting_qubits_and_queues(show):
    trace = qs.record(WIDER, qs.ssr, 30, seed=1)
    stepper = show(trace, slot=30, phase="age", parts=["switch", "ages"])
    assert read(stepper, ".qs-row", "age") == [(str(n),) for n in trace.final_backlog]
    expect(stepper.locator(".qs-row .qs-arrived")).to_have_count(int(trace.arrived.sum()))
    marks = {kind for (kind,) in read(stepper, "[data-outcome]", "outcome")}
    assert {"kept", "no-job"} < marks
    expect(stepper.locator(".qs-marks")).to_contain_text("qubit waits")


@pytest.mark.parametrize("policies", [1, 2, 3])
@pytest.mark.parametrize("switch", [SIX, WIDER, NAMED], ids=["six", "wider", "named"])
def test_rows_fill_a_display_and_fit_a_phone_with_no_text_in_the_way(page, show, switch, policies):
    page.emulate_media(color_scheme="dark" if policies == 2 else "light", reduced_motion="reduce")
    stepper = show(runs(switch, THE_THREE[:policies], 60), slot=40, phase="allocate")
    for width, height, least in (1920, 1080, 16), (1280, 720, 11), (360, 740, 11):
        assert_every_phase_is_readable(page, stepper, width, height, least)
        assert page.evaluate("document.body.scrollWidth") <= width
        assert stepper.evaluate("(root) => root.scrollHeight <= root.clientHeight + 1")
        assert width < 600 or 0.95 * height < stepper.bounding_box()["height"] <= height
    assert serious_findings(page) == []


@pytest.mark.parametrize("policies", [1, 3])
def test_a_large_memory_leaves_the_used_registers_readable(page, show, policies):
    traces = runs(ALL_FOUR.replace(memory=32), THE_THREE[:policies])
    stepper = show(traces, slot=9, phase="allocate")
    for width, height in (1280, 720), (390, 800):
        assert_every_phase_is_readable(page, stepper, width, height, 11)
        for lane in stepper.locator(".qs-lane").all():
            expect(lane.locator(".qs-register")).to_have_count(6)  # the three pairs
            expect(lane.locator(".qs-rest text")).to_have_text(["+26", "idle"])
            assert lane.locator(".qs-register rect").first.bounding_box()["width"] > 25


def test_a_learners_run_has_no_long_run_and_no_excuse(show):
    stepper = show(runs(PAIRS, [qs.ssr, lambda switch, age, rng: [0]]))
    theirs, mine = stepper.locator(".qs-averages").all()
    expect(theirs).to_contain_text("long run")
    expect(mine).not_to_contain_text("long run")
