"""The stepper, on saved pages with no network."""

import os
import re

import pytest
from playwright.sync_api import expect

import qswitch_edu as qs
from qswitch_edu.scenarios import five_users, seven_users
from qswitch_edu.widgets.stepper import PHASES

from ..cases import AWKWARD
from .presses import TWO_FRAMES
from .screen import assert_plays_past, assert_shows, read, serious_findings

TRACE = qs.record(five_users(8), qs.smw, 100, seed=67)
# The texts of one picture that overlap or leave the stepper, and the smallest type in pixels.
SURVEY = """(root) => {
  const [faults, frame] = [[], root.getBoundingClientRect()];
  let smallest = Infinity;
  for (const svg of root.querySelectorAll(".qs-lane > svg")) {
    const texts = [...svg.querySelectorAll("text")].filter((text) => text.textContent);
    const boxes = texts.map((text) => text.getBoundingClientRect());
    boxes.forEach((a, i) => {
      const size = parseFloat(getComputedStyle(texts[i]).fontSize) * svg.getScreenCTM().a;
      smallest = Math.min(smallest, size);
      if (a.left < frame.left - 1 || a.right > frame.right + 1) faults.push(texts[i].textContent);
      boxes.slice(0, i).forEach((b, j) => {
        const reach = (texts[i].getComputedTextLength() + texts[j].getComputedTextLength()) / 2;
        const across = Math.abs(a.left + a.right - b.left - b.right) / 2;
        const wide = reach * svg.getScreenCTM().a - across;
        const apart = Math.abs(a.top + a.bottom - b.top - b.bottom) / 2;
        const reading = texts[i].closest(".qs-reading") && !texts[j].closest(".qs-reading");
        if (wide > 1 && apart < 0.8 * size && !reading) {
          faults.push([texts[i].textContent, texts[j].textContent]);
        }
      });
    });
  }
  return {faults, smallest};
}"""


@pytest.fixture
def show(page, tmp_path):
    def opener(*traces, **start):
        page.goto(qs.widgets.stepper(*traces, **start).save(tmp_path / "run.html").as_uri())
        expect(page.locator(".qs-stepper[data-phase]")).to_be_visible()
        return page.locator(".qs-stepper")

    return opener


def test_sentence_scene_and_charts_agree_in_every_phase_with_no_click_first(page, show):
    mma = qs.record(five_users(8), qs.mma, 100, seed=67)
    stepper = show(TRACE, mma, slot=9, phase="allocate")
    for slot in range(9, 17):
        for phase in PHASES:
            assert_shows(stepper, TRACE, slot, 0, phase)
            assert_shows(stepper, mma, slot, 1, phase)
            page.keyboard.press("ArrowDown")


def test_each_users_tally_counts_the_lles_so_far(show):
    stepper = show(TRACE, slot=40)
    made, tried = TRACE.linked[:40].sum((0, 1)), (TRACE.scheduled[:40] * 1 @ TRACE.switch.members)
    assert read(stepper, ".qs-user", "made", "tried") == [
        (str(a), str(b)) for a, b in zip(made, tried.sum(0))
    ]
    expect(stepper.locator(".qs-average")).to_have_text(f"{TRACE.age[:40].mean():.2f}")


def test_the_keys_work_after_any_click(page, show):
    stepper = show(TRACE, slot=50)
    for part in ".qs-slot", ".qs-play", ".qs-play", ".qs-phases button", ".qs-bars", ".qs-title":
        page.locator(part).first.click()
        for key, slot in ("End", 100), ("Home", 1):
            page.keyboard.press(key)
            assert slot <= int(stepper.get_attribute("data-slot")) <= slot + 1, part
    phase = stepper.get_attribute("data-phase")
    page.locator(".qs-slot").click()
    page.keyboard.press("ArrowDown")
    expect(stepper).to_have_attribute("data-phase", PHASES[(PHASES.index(phase) + 1) % 4])


def test_pointing_marks_a_click_follows_and_the_timeline_drags(page, show):
    stepper = show(TRACE, slot=40)
    followed, menu = stepper.locator(".qs-followed[data-request]"), page.get_by_label("follow")
    assert TRACE.scheduled[39, int(menu.input_value())]
    stepper.locator(".qs-bar").nth(20).hover()
    expect(followed).to_have_attribute("data-request", "20")
    stepper.locator(".qs-bar").nth(21).click()
    page.mouse.move(0, 0)
    expect(followed).to_have_attribute("data-request", "21")
    expect(menu).to_have_value("21")
    box = stepper.locator(".qs-strip").bounding_box()
    page.mouse.move(box["x"] + 0.105 * box["width"], box["y"] + 5)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.705 * box["width"], box["y"] + 90, steps=3)
    assert_shows(stepper, TRACE, 71)
    expect(page.get_by_role("slider")).to_have_value("71")


def test_slow_play_goes_through_the_phases_and_fast_play_by_slots(page, show):
    stepper = show(TRACE)
    page.keyboard.press("Space")
    expect(stepper).to_have_attribute("data-phase", "link")
    page.get_by_label("Speed").select_option("25")
    assert_plays_past(stepper, 10)
    expect(stepper).to_have_attribute("data-phase", "swap")


@pytest.mark.parametrize("motion", ["no-preference", "reduce"])
def test_every_phase_moves_unless_the_reader_asks_for_no_motion(page, show, motion):
    if motion == "reduce":
        if os.environ.get("QSWITCH_FIREFOX"):
            pytest.skip("A stock Firefox cannot fake this setting.")
        page.emulate_media(reduced_motion=motion)
    show(TRACE, slot=11, phase="age")
    press = """() => {
      document.body.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowDown", bubbles: true}));
      return document.getAnimations().length > 0;
    }"""
    assert [page.evaluate(press) for _ in PHASES] == [motion != "reduce"] * 4


def assert_every_phase_is_readable(page, stepper, width, height, least):
    page.set_viewport_size({"width": width, "height": height})
    page.wait_for_function(f"innerWidth === {width} && innerHeight === {height}")
    for _ in range(2):  # a view is fitted in the frame after a resize, and may be once more
        page.evaluate(TWO_FRAMES)
    for _ in PHASES:
        survey = stepper.evaluate(SURVEY)
        assert survey["faults"] == [] and survey["smallest"] >= least, (width, survey)
        page.keyboard.press("ArrowDown")


@pytest.mark.parametrize("policies", [1, 2, 3])
@pytest.mark.parametrize("switch", [five_users(8), seven_users(7, 32)], ids=["26", "120"])
def test_it_fills_a_display_and_fits_a_phone_with_no_text_in_the_way(page, show, switch, policies):
    traces = [qs.record(switch, p, 200, seed=16) for p in (qs.smw, qs.ssr, qs.mma)[:policies]]
    stepper = show(traces, slot=40, phase="allocate")
    for width, height, least in (1920, 1080, 13), (900, 580, 8.5), (390, 800, 8.5):
        assert_every_phase_is_readable(page, stepper, width, height, least)
        assert "…" not in "".join(stepper.locator(".qs-name").all_text_contents())
        box = stepper.bounding_box()
        assert 0.94 * width < box["width"] <= page.evaluate("document.body.scrollWidth") <= width
        assert width < 600 or 0.95 * height < box["height"] <= height


def test_names_stay_as_typed(page, show):
    switch = qs.Switch([1] * 3, 1, 5, [(1, 2)], names=[AWKWARD, "</script>", "c"])
    stepper = show(qs.record(switch, qs.mma, 9, seed=1))
    expect(stepper.locator(".qs-sentence")).to_contain_text(f"{AWKWARD},</script>")
    assert serious_findings(page) == []


def test_a_saved_page_opens_on_the_view_that_was_on_screen(page, tmp_path):
    view = qs.widgets.stepper({"a": TRACE, "b": qs.record(five_users(9), qs.smw, 100, 1)}, slot=7)
    view.view.set_state({"choice": 1, "follow": 25, "weighted": True})
    page.goto(view.save(tmp_path / "run.html").as_uri())
    expect(page.locator(".qs-register")).to_have_count(9)
    expect(page.get_by_label("follow")).to_have_value("25")
    expect(page.locator(".qs-bars")).to_contain_text("Weights")


@pytest.mark.parametrize("policies", [1, 3])
def test_the_key_explains_every_sign(page, show, policies):
    stepper = show([qs.record(five_users(32).replace(p=[1] * 5, q=1e-9), qs.ssr, 9, 1)] * policies)
    assert set(stepper.locator(".qs-fate").all_text_contents()) <= {"○", "swap ○"}
    assert "○ swap failed" in stepper.inner_text()
    assert stepper.get_by_text("followed").locator("visible=true").count() == 1


def test_the_memory_by_slot_has_room_for_two_registers(show):
    stepper = show(qs.record(qs.Switch([0.5, 0.5], 1, 2), qs.ssr, 9, 1), layout="overview")
    assert stepper.locator(".qs-strip").bounding_box()["height"] >= 36


@pytest.mark.parametrize("policies", [1, 2])
def test_every_scheduled_request_of_120_is_named_or_counted(page, show, policies):
    trace = qs.record(seven_users(7, 32), qs.oldest_first, 30, seed=1)
    stepper = show([trace] * policies, slot=20, parts=["switch", "bars", "ages"])
    bars, notes = stepper.locator(".qs-bars").first, []
    for t in range(19, 27):
        expect(stepper).to_have_attribute("data-slot", str(t + 1))
        note = "".join(bars.locator(".qs-unnamed").all_text_contents())
        more, served = [*map(int, re.findall(r"\d+", note)), 0, 0][:2]
        assert bars.locator(".qs-tag.qs-won").count() + served == trace.served[t].sum()
        named = bars.locator(".qs-tag:is(.qs-won, .qs-picked)").count()
        assert named + more == trace.scheduled[t].sum()
        notes.append(note)
        page.keyboard.press("ArrowRight")
    assert any("served" in note for note in notes)


@pytest.mark.parametrize(("slots", "form"), [(4, r"\d+/\d+"), (900, r"\d+%")])
def test_the_tallies_have_one_form_in_every_slot(page, show, slots, form):
    page.set_viewport_size({"width": 1000, "height": 640})
    trace = qs.record(seven_users(7, 32), qs.oldest_first, slots, seed=1)
    stepper = show(trace, trace, parts=["switch", "bars", "ages", "tallies"])
    for key in "Home", "End":
        page.keyboard.press(key)
        expect(stepper.locator(".qs-tally")).to_have_text([re.compile(f"^{form}$")] * 14)
