"""The explorer in JupyterLab. handles.py presses each handle, in the tour."""

from itertools import combinations

from playwright.sync_api import expect

from .hands import point_in
from .presses import TWO_FRAMES

START = "import time, qswitch_edu as qs\nlabs = qs.scenarios.three_labs(4)\n"
BOXES = """(panel) => [...panel.querySelectorAll("[data-handle], .qs-slider b, .qs-averages b")]
  .filter((x) => x.checkVisibility())
  .map((x) => [x.outerHTML.slice(0, 90), x.getBoundingClientRect().toJSON()])"""


def test_a_drag_sends_only_its_latest_value_and_the_picture_ends_on_it(server, open_notebook):
    code = """import pathlib
seen, gate = [], pathlib.Path("gate")
def held(switch, age, rng):
    while switch.p[0] != 0.9 and not gate.exists():
        time.sleep(0.01)
    seen.append(float(switch.p[0]))
    return [0]
qs.widgets.explorer(labs, held, slots=1)"""
    tab = open_notebook(server.write(START + code)).run_all()
    page, slider = tab.page, tab.page.get_by_role("slider", name="p of user 1")
    slider.hover()  # which waits until it has its place
    page.mouse.move(*point_in(slider, 0.82))
    page.mouse.down()
    page.mouse.move(*point_in(slider, 0.2), steps=25)
    (server.folder / "gate").touch()  # until now, Python has been at work on the first value
    p = float(slider.input_value())
    expect(page.locator(".qs-story")).to_contain_text(f"work {p:.0%}")  # with the hand still down
    page.mouse.up()
    first, _, last = eval(tab.python("print(seen)"))
    assert (first, last) == (0.9, p)
    expect(slider).to_have_value(str(p))
    assert tab.errors == []


def test_the_long_run_follows_a_change_and_other_slots_are_explained(server, open_notebook):
    tab = open_notebook(server.write(START + "qs.widgets.explorer(labs, slots=14, seed=5)"))
    page = tab.run_all().page
    figure = page.locator(".qs-long-run b")
    expect(figure).to_have_text("5.3–5.4")
    page.get_by_role("slider", name="p of user 3").press("End")
    page.locator(".qs-stepper").press("End")
    expect(page.locator(".qs-step").first).to_have_text("1. It draws a size")
    known = "qs.widgets.long_run.long_run(qs.record(labs.replace(p=[0.9, 0.8, 1]), qs.smw)).words"
    expect(figure).to_have_text(tab.python(f"print({known})"))
    assert tab.errors == []


def test_in_the_overview_a_bar_overrules_and_the_followed_request_has_an_age(server, open_notebook):
    code = "view = qs.widgets.explorer(qs.scenarios.five_users(), slots=30, slot=20); view"
    tab = open_notebook(server.write(START + code)).run_all()
    page = tab.page
    page.locator(".qs-bar[data-request='25']").click()
    expect(page.locator(".qs-list")).to_contain_text("you schedule {1,2,3,4,5}")
    page.get_by_label("Its age").fill("77")
    page.keyboard.press("Enter")
    expect(page.locator(".qs-bar[data-request='25']")).to_have_attribute("data-age", "77")
    assert page.locator(".qs-unchanged").get_attribute("d")
    page.get_by_role("button", name="Drop it").click()
    expect(page.locator(".qs-bar")).to_have_count(25)
    assert tab.errors == []


def test_the_key_follows_a_change_of_the_rules(server, open_notebook):
    tab = open_notebook(server.write(START + "qs.widgets.explorer(labs, qs.oldest_first)"))
    page = tab.run_all().page
    page.locator('[data-handle="fold"]').click()
    for wanted in True, False:
        page.get_by_label("reuse spare links").click()
        expect(page.locator(".qs-foot").get_by_text("borrowed")).to_have_count(int(wanted))
    assert tab.errors == []


def test_on_a_phone_and_a_projector_no_handle_is_cut_off_or_covered(server, open_tab):
    cells = [
        START + "qs.widgets.explorer(labs)",
        "qs.widgets.explorer(labs, [qs.ssr, qs.smw, qs.mma])",
        "qs.widgets.explorer(qs.scenarios.five_users())",
    ]
    tab = open_tab(server.write(*cells)).run_all()
    page = tab.page
    for width, narrow in (1280, 0), (360, 3):
        expect(page.locator(".qs-sandbox")).to_have_count(3)
        page.set_viewport_size({"width": width, "height": 720})
        if narrow:
            tab.command("application:toggle-left-area")
        expect(page.locator(".qs-sandbox.qs-narrow")).to_have_count(narrow)
        for panel in page.locator(".qs-panel").all():
            story = panel.locator(".qs-story")
            before = story.text_content()
            panel.get_by_role("button", name="Add a register").click()
            expect(story).not_to_have_text(before)
            expect(panel.locator(".qs-long-run", has_text="…")).to_have_count(0)
            page.evaluate(TWO_FRAMES)
            outer, boxes = panel.bounding_box(), panel.evaluate(BOXES)
            for name, box in boxes:
                assert outer["x"] <= box["left"] < box["right"] <= outer["x"] + outer["width"], name
            for (one, a), (other, b) in combinations(boxes, 2):
                across = min(a["right"], b["right"]) - max(a["left"], b["left"])
                down = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
                assert min(across, down) <= 2, (one, other)
            expect(panel.locator(".qs-stairs, .qs-mean").first).to_be_visible()
