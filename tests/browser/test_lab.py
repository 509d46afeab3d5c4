"""What is tested in JupyterLab alone."""

import urllib.error
from itertools import pairwise

import pytest
from playwright.sync_api import expect

import qswitch_edu as qs
from qswitch_edu.course import the_course

from ..cases import AWKWARD
from .jupyter import api, wait_until
from .leaks import CELL, leaks
from .screen import assert_plays_past, assert_shows, serious_findings

START = "import qswitch_edu as qs\nswitch = qs.scenarios.five_users(8)\n"


def test_lab_opens_lesson_00_and_asks_for_its_token(browser, server):
    with pytest.raises(urllib.error.HTTPError, match="403"):
        api(f"{server.url}/api/contents", "wrong")
    page = browser.new_page()
    page.goto(f"{server.url}/?token={server.token}")
    expect(page.locator(".jp-Notebook h1")).to_contain_text("Start here")
    expect(page.locator(".jp-OutputArea img").first).to_be_visible()
    page.close()


def test_the_explorers_controls_redraw_the_stepper(server, open_notebook):
    parts = ["switch", "bars", "ages", "name", "sentence", "phases"]
    code = f"qs.widgets.explorer(switch, parts={parts})"
    tab = open_notebook(server.write(START + code)).run_all()
    tab.page.get_by_label("policy", exact=True).select_option("Whittle")
    expect(tab.page.locator(".qs-title")).to_have_text("Whittle")
    tab.page.get_by_role("button", name="Add a register").click()
    expect(tab.page.locator(".qs-register")).to_have_count(9)
    assert_shows(
        tab.page.locator(".qs-stepper"), qs.record(qs.scenarios.five_users(9), qs.whittle, 1, 1), 1
    )
    assert tab.errors == []


def test_modules_and_reuse_are_drawn(server, open_notebook):
    code = """policy = qs.theory.best_partition(switch.replace(memory=20)).policy
trace = qs.record(switch.replace(memory=20), policy, 50, seed=1, reuse=True)
qs.widgets.stepper(trace, slot=trace.rescued.any(axis=1).argmax() + 1)"""
    page = open_notebook(server.write(START + code)).run_all().page
    expect(page.locator(".qs-module")).to_contain_text(["SSR", "SSR", "MMA"])
    expect(page.locator(".qs-lent").first).to_be_visible()
    expect(page.locator(".qs-sentence")).to_contain_text("Spare links went to")


def test_a_saved_and_reopened_notebook_shows_a_picture(server, open_notebook, open_tab):
    name = server.write(START + "qs.widgets.stepper(qs.record(switch, qs.smw))")
    tab = open_notebook(name).run_all()
    expect(tab.page.locator(".qs-stepper")).to_be_visible()
    expect(tab.page.locator(".jp-OutputArea img")).to_be_hidden()
    expect(tab.page.locator(".qs-saved")).to_be_hidden()
    tab.command("docmanager:save")
    tab.close_notebook()
    server.stop_kernels()
    tab = open_tab(name)  # a new page, in which no live widget has left its styles
    page = tab.page
    expect(page.get_by_text("model not found")).to_be_attached()  # so the notebook was trusted
    expect(page.get_by_text("model not found")).to_be_hidden()
    expect(page.locator(".jp-OutputArea img")).to_be_visible()
    note, picture = page.locator(".qs-saved"), page.locator(".jp-OutputArea img")
    expect(note).to_contain_text("Run All Cells")
    assert note.bounding_box()["y"] < picture.bounding_box()["y"]
    tab.run_all()
    expect(page.locator(".qs-stepper")).to_be_visible()


def test_a_half_run_lesson_is_untrusted_and_reopens_with_each_picture_once(server, open_tab):
    (server.folder / "half.ipynb").write_bytes((server.folder / "00_start_here.ipynb").read_bytes())
    tab = open_tab("half.ipynb")
    pictures = tab.page.locator(".jp-OutputArea img:visible")
    expect(pictures).to_have_count(13)
    tab.run_cell(1)
    expect(tab.page.locator(".qs-stepper")).to_be_visible()
    tab.command("docmanager:save")
    server.stop_kernels()
    page = open_tab("half.ipynb").page
    expect(page.locator(".jp-OutputArea img:visible")).to_have_count(13)
    expect(page.locator(".qs-saved:visible")).to_have_count(1)
    expect(page.get_by_text("model not found").locator("visible=true")).to_have_count(0)


def test_widgets_are_accessible_fit_a_projector_and_keep_names_as_typed(server, open_notebook):
    name = server.write(
        START + f"named = qs.Switch([0.9] * 3, 0.9, 4, names=[{AWKWARD!r}, 'b', 'c'])",
        "qs.widgets.explorer(switch, [qs.ssr, qs.smw])",
        "qs.widgets.explorer(qs.scenarios.seven_users(7, 32), qs.whittle)",
        "qs.widgets.explorer(switch.replace(memory=32), [qs.ssr, qs.smw])",
        "big = switch.replace(memory=20)\n"
        "qs.widgets.explorer(big, qs.theory.best_partition(big).policy)",
        "qs.widgets.stepper(qs.record(named, qs.whittle, seed=1))",
        "game = qs.widgets.game(named); game.play([0]); game",
        "from qswitch_edu.course.l01_swapping import sliders; sliders.swap_steps()",
        "from qswitch_edu.course.l00_start_here import exercises; exercises.always_the_best",
        "qs.record(named, qs.whittle, seed=1)",
    )
    tab = open_notebook(name).run_all()
    page = tab.page
    expect(page.locator(".qs-stepper[data-phase]")).to_have_count(5)
    expect(page.locator(".noUi-handle:not([aria-label])")).to_have_count(0)
    page.get_by_label("It stays low").check()
    expect(page.locator(".qs-reply")).to_be_empty()
    page.get_by_role("button", name="Commit").click()
    expect(page.locator(".qs-reply > p")).to_contain_text("Not quite. Only the age of {1,2}")
    for theme in "JupyterLab Dark", "JupyterLab Light":
        tab.command("apputils:change-theme", theme=theme)
        expect(page.locator("body")).to_have_attribute("data-jp-theme-name", theme)
        expect(page.locator("#jupyterlab-splash")).to_have_count(0)
        assert serious_findings(page, ".qs-panel") == []
        assert max(one.bounding_box()["height"] for one in page.locator(".qs-panel").all()) < 600
        for selector in ".qs-stepper .qs-names", ".qs-card", ".jp-OutputArea tbody":
            expect(page.locator(selector).first).to_contain_text(AWKWARD)


def test_long_work_shows_progress_and_survives_an_interrupt(server, open_notebook):
    name = server.write(
        START + "qs.widgets.explorer(switch)", "qs.estimate(switch, qs.smw, slots=10**7)"
    )
    tab = open_notebook(name)
    tab.run_cell(0)
    tab.page.evaluate("""() => {
      jupyterapp.shell.currentWidget.content.activeCellIndex = 1;
      jupyterapp.commands.execute('notebook:run-cell');
    }""")
    expect(tab.page.get_by_text("slot/s")).to_be_visible()
    tab.command("notebook:interrupt-kernel")
    expect(tab.page.locator(".jp-OutputArea").last).to_contain_text("KeyboardInterrupt")
    tab.page.get_by_label("policy", exact=True).select_option("MMA")
    expect(tab.page.locator(".qs-title")).to_have_text("MMA")
    assert tab.errors == []


def test_rerunning_a_cell_and_moving_a_control_leak_nothing(server, open_tab):
    """A short form of benchmarks/leaks.py."""
    counts = leaks(open_tab(server.write(CELL)), (3, 4), (5, 12), (5, 12))
    assert len({count["widgets"] for count in counts}) == 1
    # The page's count can jump once, at no fixed time. A leak would show in both rounds.
    assert min(b["listeners"] - a["listeners"] for a, b in pairwise(counts)) <= 10


def test_the_game_forgives_slips_and_keeps_its_keys_from_jupyter(server, open_notebook):
    tab = open_notebook(server.write(START + "game = qs.widgets.game(switch); game")).run_all()
    page, game, cards = tab.page, tab.page.locator(".qs-game"), tab.page.locator(".qs-card")
    cards.nth(0).click()
    page.get_by_role("button", name="Run the slot").dblclick(delay=120)
    expect(game).to_have_attribute("data-played", "1")
    expect(game).to_have_attribute("data-phase", "age")
    expect(game.locator(".qs-progress")).to_have_text("Slot 2 of 20")  # whose ages the cards show
    cards.nth(1).click()
    game.locator(".qs-scores").click()
    for _ in range(8):  # held down
        page.keyboard.down("r")
        page.wait_for_timeout(120)
    page.keyboard.up("r")
    assert tab.python("print(game.moves)") == "[[0], [1]]"
    expect(page.locator(".jp-RawCell")).to_have_count(0)
    for _ in range(2):  # the second time, only the picks have changed
        cards.nth(2).click()
        page.get_by_role("button", name="Restart", exact=True).click()
        expect(game.locator(".qs-card[aria-pressed=true]")).to_have_count(0)
        expect(game).to_have_attribute("data-played", "0")
    for width in 900, 700:
        page.set_viewport_size({"width": width, "height": 720})
        expect(game.locator(".qs-score:visible")).to_have_count(4)
    page.set_viewport_size({"width": 1280, "height": 720})


def test_play_runs_in_two_views_and_full_screen_fills_the_display(server, open_tab):
    code = "qs.widgets.stepper(qs.record(switch, qs.smw, 400, seed=1))"
    tab = open_tab(server.write(START + code)).run_all()
    page, steppers = tab.page, tab.page.locator(".qs-stepper[data-phase]")
    page.get_by_role("button", name="Full screen").click()
    wait_until(lambda: steppers.bounding_box()["height"] > 690, 10)
    assert steppers.bounding_box()["width"] > 1230
    page.keyboard.press("f")
    wait_until(lambda: steppers.bounding_box()["height"] < 600, 10)
    tab.command("notebook:create-output-view", index=0)
    expect(steppers).to_have_count(2)
    steppers.last.get_by_label("Speed").select_option("25")
    steppers.last.get_by_role("button", name="Play").click()
    for stepper in steppers.all():
        assert_plays_past(stepper, 20)
    assert tab.errors == []


def test_the_tours_first_screen_has_a_picture_and_run_all_comes_back_to_it(open_tab):
    tab = open_tab("00_start_here.ipynb")
    page = tab.page
    page.set_viewport_size({"width": 1366, "height": 768})
    for part in ".qs-saved", ".jp-OutputArea img":
        expect(page.locator(part).first).to_be_in_viewport(ratio=1)
    expect(page.locator(".jp-CodeCell .cm-content:visible")).to_contain_text(["def mine"])
    expect(page.locator(".jp-CodeCell .cm-content:visible")).to_have_count(1)
    tab.run_all()
    panels = the_course().first.path.read_text(encoding="utf-8").count('"needs_python"')
    expect(page.locator(".qs-view")).to_have_count(panels)
    expect(page.locator(".qs-stepper").first).to_be_in_viewport(ratio=0.95)


def test_running_one_cell_leaves_its_slider_in_view(server, open_notebook):
    code = START + "\n" * 20 + "qs.widgets.stepper(qs.record(switch, qs.smw))"
    page = open_notebook(server.write(code, "")).page
    page.locator(".jp-CodeCell .cm-content").first.click()
    page.keyboard.press("Shift+Enter")
    for part in ".qs-slot", ".qs-timeline":
        expect(page.locator(part)).to_be_in_viewport(ratio=0.95)


def test_after_a_drag_the_keys_step_but_a_keyboard_user_can_move_a_slider(server, open_notebook):
    tab = open_notebook(server.write(START + "view = qs.widgets.explorer(switch); view")).run_all()
    page, stepper = tab.page, tab.page.locator(".qs-stepper")
    handle, story = page.get_by_role("slider", name="p of user 1"), stepper.locator(".qs-story")
    for slot, (right, down) in enumerate([(-20, 0), (-9, 200)], 2):  # let go on it, and far off
        before, box = story.text_content(), handle.bounding_box()
        handle.hover()
        page.mouse.down()
        page.mouse.move(box["x"] + box["width"] / 2 + right, box["y"] + 5 + down, steps=4)
        page.mouse.up()
        p = handle.input_value()
        expect(story).to_contain_text(f"work {float(p):.0%}")
        assert story.text_content() != before
        page.keyboard.press("ArrowRight")
        expect(stepper).to_have_attribute("data-slot", str(slot))
        expect(handle).to_have_value(p)
    handle.focus()
    page.keyboard.press("ArrowRight")
    expect(story).to_contain_text(f"work {float(p) + 0.01:.0%}")
    expect(stepper).to_have_attribute("data-slot", "3")
    page.keyboard.press("Space")  # which a slider has no use for
    assert_plays_past(stepper, 3)


def test_python_knows_the_view_on_screen_and_a_clicker_steps_in_full_screen(server, open_notebook):
    code = """five = qs.scenarios.five_users
runs = {f"M = {m}": qs.record(five(m), qs.smw, 20, 1) for m in (8, 9)}
view = qs.widgets.stepper(runs); view"""
    tab = open_notebook(server.write(START + code)).run_all()
    page, stepper = tab.page, tab.page.locator(".qs-stepper")
    page.get_by_role("button", name="M = 9").click()
    page.get_by_label("follow").select_option("7")
    page.get_by_role("button", name="weights").click()
    known = "{'choice': 1, 'follow': 7, 'weighted': True}"
    wait_until(lambda: tab.python("print(view.view.settings)") == known, 10)
    tab.python("view.choice = 'M = 8'")
    expect(page.locator(".qs-register")).to_have_count(8)
    page.get_by_role("button", name="Full screen").click()
    page.wait_for_function("document.fullscreenElement")
    for key, slot in ("PageDown", "2"), ("PageDown", "3"), ("PageUp", "2"):
        page.keyboard.press(key)
        expect(stepper).to_have_attribute("data-slot", slot)
    page.keyboard.press("f")
    page.wait_for_function("!document.fullscreenElement")
    assert tab.errors == []


def test_a_new_kernel_explains_a_missing_name_and_a_prediction_survives_a_reload(server, open_tab):
    ask = "from qswitch_edu.course.l00_start_here import exercises; exercises.always_the_best"
    tab = open_tab(server.write(ask, "ex.next_age.check(next_age)"))
    page = tab.page
    tab.run_cell(1)
    expect(page.locator(".jp-OutputArea").last).to_contain_text("Run All Above Selected Cell")
    tab.run_cell(0)
    page.get_by_label("It stays low").check()
    page.get_by_role("button", name="Commit").click()
    tab.command("docmanager:save")
    page.reload()
    tab.wait_for_kernel()
    tab.run_cell(0)
    expect(page.get_by_label("It stays low")).to_be_checked()
    page.get_by_role("button", name="Clear my answer").click()
    expect(page.locator(".qs-reply")).to_be_empty()


def test_on_a_phone_a_slider_figure_is_redrawn_to_fit(server, open_tab):
    code = "from qswitch_edu.course.l05_ssr import sliders\nsliders.split([1, 0.25])"
    tab = open_tab(server.write(code)).run_all()
    image = tab.page.locator(".qs-picture img")
    tab.command("application:toggle-left-area")
    for width, drawn in (390, 756), (1280, 840):
        tab.page.set_viewport_size({"width": width, "height": 720})
        expect(image).to_have_js_property("naturalWidth", drawn)
        box = image.bounding_box()
        assert box["x"] + box["width"] <= width
    assert tab.errors == []
