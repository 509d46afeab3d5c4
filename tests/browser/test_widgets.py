"""The stepper and the game, in JupyterLab and in Notebook 7."""

import pytest
from playwright.sync_api import expect

import qswitch_edu as qs

from .jupyter import wait_until
from .screen import assert_plays_past, assert_shows, read

pytestmark = pytest.mark.parametrize("front_end", ["lab", "notebook"], indirect=True)
SWITCH = qs.scenarios.five_users(8)
START = "import qswitch_edu as qs\nswitch = qs.scenarios.five_users(8)\n"


def test_every_way_of_stepping_shows_the_trace_even_with_no_kernel(server, open_tab):
    code = "w = qs.widgets.stepper([qs.record(switch, p, 60, 1) for p in (qs.smw, qs.mma)])\nw"
    tab = open_tab(server.write(START + code)).run_all()
    page, stepper = tab.page, tab.page.locator(".qs-stepper")
    smw, mma = (qs.record(SWITCH, policy, 60, 1) for policy in (qs.smw, qs.mma))
    expect(stepper).to_have_attribute("data-phase", "swap")
    page.get_by_role("slider", name="slot").focus()
    for slot in range(2, 9):
        page.keyboard.press("ArrowRight")
        assert_shows(stepper, smw, slot)
        assert_shows(stepper, mma, slot, lane=1)
    page.locator(".qs-slot").drag_to(page.get_by_role("button", name="Previous phase"))
    assert_shows(stepper, smw, 60)
    page.keyboard.press("ArrowLeft")
    expect(page.get_by_role("slider", name="slot")).to_have_value("59")
    wait_until(lambda: tab.python("print(w.slot)") == "59", 10)
    tab.python("w.slot = 30")
    assert_shows(stepper, smw, 30)
    page.keyboard.press("ArrowDown")  # the slider has the focus, and would go back a slot
    assert_shows(stepper, smw, 30, phase="age")
    page.keyboard.press("ArrowDown")
    assert_shows(stepper, smw, 31, phase="allocate")
    page.get_by_role("button", name="3 Swap").click()

    tab.start("import time; time.sleep(600)")
    page.keyboard.press("ArrowRight")
    assert_shows(stepper, smw, 32)
    page.get_by_role("button", name="Play").click()
    assert_plays_past(stepper, 33)
    assert tab.errors == []


def test_the_game_can_be_played_by_mouse_and_by_keyboard(server, open_tab):
    tab = open_tab(server.write(START + "qs.widgets.game(switch, slots=2, seed=1)")).run_all()
    page, game, cards = tab.page, tab.page.locator(".qs-game"), tab.page.locator(".qs-card")
    script = iter([[0, 25], [1, 2]])
    trace = qs.record(SWITCH, lambda *_: next(script), 2, seed=1)
    for request in 25, 0, 1:  # the third does not fit
        cards.nth(request).click(force=True)
    assert read(game, ".qs-card[aria-pressed=true]", "request") == [("0",), ("25",)]
    page.get_by_role("button", name="Run the slot").click()
    expect(game).to_have_attribute("data-played", "1")
    cards.first.focus()
    for key in "ArrowRight", "Space", "ArrowRight", "Space", "r":
        page.keyboard.press(key)
    expect(game).to_contain_text("All 2 slots played")
    assert read(game, ".qs-card", "age") == [(str(age),) for age in trace.final_age]
    expect(game.locator(".qs-result")).to_contain_text("You came")
    score = (trace.age[1].mean() + trace.final_age.mean()) / 2
    expect(game.locator("[data-name=You] b")).to_have_text(f"{score:.2f}")
    page.keyboard.press("u")
    expect(game).to_have_attribute("data-played", "1")
    page.get_by_role("button", name="Restart", exact=True).click()
    expect(game).to_have_attribute("data-played", "0")
    assert tab.errors == []
