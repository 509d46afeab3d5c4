"""A widget shows what its controls say, or says that it does not."""

import pytest
from playwright.sync_api import expect

from qswitch_edu.course.l09_how_good import sliders

from .jupyter import wait_until
from .presses import TWO_FRAMES

START = "import time, qswitch_edu as qs\nswitch = qs.scenarios.five_users(8)\n"
CELLS = (
    START + "qs.widgets.explorer(switch, qs.ssr, slots=20)",
    "qs.widgets.game(switch)",
    "from qswitch_edu.course.l09_how_good import sliders; sliders.bound()",
)
BLOCK = """() => {
  const real = URL.createObjectURL;
  URL.createObjectURL = (blob) => {
    for (const end = performance.now() + 2500; performance.now() < end;);
    window.blocked = true;
    return real.call(URL, blob);
  };
}"""


def started(tab):
    expect(tab.run_all().page.locator(".qs-panel:has(.qs-view)")).to_have_count(3)
    return tab.page


def change_all(page):
    explorer, game, figure = page.locator(".qs-panel").all()
    explorer.get_by_label("policy", exact=True).select_option("MMA")
    game.get_by_role("button", name="Run the slot").click()
    figure.get_by_role("slider", name="memory").press("End")


def assert_caught_up(page):
    figure = sliders.bound()
    figure.controls()[0].value = 60
    expect(page.locator(".qs-stepper .qs-title")).to_have_text("MMA")
    expect(page.locator(".qs-game")).to_have_attribute("data-played", "1")
    expect(page.locator(".qs-picture p")).to_have_text(figure.caption)
    expect(page.locator(".qs-panel[data-status=fresh]")).to_have_count(3)


def test_widgets_work_after_the_page_was_blocked_while_they_loaded(server, open_tab):
    tab = open_tab(server.write(*CELLS))
    tab.page.evaluate(BLOCK)
    page = started(tab)
    assert page.evaluate("window.blocked")
    change_all(page)
    assert_caught_up(page)


@pytest.mark.parametrize("ending", ["restart", "shut down", "stopped by the server", "died"])
def test_when_the_kernel_goes_each_widget_says_how_to_run_the_lesson_again(
    server, open_tab, ending
):
    tab = open_tab(server.write(*CELLS))
    page, session = started(tab), "jupyterapp.shell.currentWidget.sessionContext"
    {
        "restart": lambda: page.evaluate(f"{session}.restartKernel()"),
        "shut down": lambda: page.evaluate(f"{session}.shutdown()"),
        "stopped by the server": server.stop_kernels,
        "died": lambda: tab.start("import os; os._exit(1)"),
    }[ending]()
    if ending == "died":
        page.locator(".jp-Dialog").get_by_role("button", name="Ok").click()
    expect(page.locator(".qs-notice")).to_contain_text(["Run All Cells"] * 3)  # with no change made
    for panel in page.locator(".qs-panel").all():
        notice, view = (panel.locator(part).bounding_box() for part in (".qs-notice", ".qs-view"))
        assert notice["y"] + notice["height"] <= view["y"]
    icons = "all => all.filter((x) => getComputedStyle(x, '::before').content != 'none').length"
    assert page.locator(".jupyter-widgets-disconnected").evaluate_all(icons) == 0
    change_all(page)
    expect(page.locator(".qs-notice")).to_contain_text(["Run All Cells"] * 3)
    if ending == "restart":
        started(tab)
        expect(page.locator(".qs-panel[data-status=fresh]")).to_have_count(3)


def test_a_busy_kernel_is_no_error(server, open_notebook):
    tab = open_notebook(server.write(*CELLS))
    page = started(tab)
    page.evaluate("""() => {
      window.seen = new Set();
      new MutationObserver((all) => all.forEach(({target}) => seen.add(target.dataset.status)))
        .observe(document.body, {subtree: true, attributeFilter: ["data-status"]});
    }""")
    tab.start("time.sleep(7)")
    change_all(page)
    assert_caught_up(page)
    assert "lost" not in page.evaluate("[...seen]")


def test_a_slow_figure_follows_a_drag_and_skips_to_the_latest_value(server, open_notebook):
    code = """import pathlib
drawn, gate = [], pathlib.Path("open")
def draw(ax, x):
    while drawn and not gate.exists():
        time.sleep(0.01)
    drawn.append(x)
    return f"x is {x}."
qs.widgets.live(draw, x=qs.widgets.slider("x", 1, 0, 100))"""
    tab = open_notebook(server.write(START + code)).run_all()
    page, caption, gate = tab.page, tab.page.locator(".qs-picture p"), server.folder / "open"
    expect(caption).to_have_text("x is 1.")
    page.locator(".noUi-handle").hover()
    page.mouse.down()
    box = page.locator(".noUi-target").bounding_box()
    page.mouse.move(box["x"] + box["width"] + 30, box["y"], steps=60)
    gate.touch()  # until now, Python has been at work on the first value
    expect(caption).to_have_text("x is 100.")  # with the button still down
    page.mouse.up()
    assert tab.python("print(len(drawn))") == "3"
    gate.unlink()
    page.locator(".noUi-handle").press("Home")
    expect(page.locator(".qs-panel")).to_have_attribute("data-status", "busy")
    gate.touch()
    expect(caption).to_have_text("x is 0.")
    expect(page.locator(".qs-panel")).to_have_attribute("data-status", "fresh")


def test_two_views_of_one_figure_agree_on_its_width(server, open_notebook):
    code = """drawn = []
x = qs.widgets.slider("x", 1, 0, 9)
figure = qs.widgets.live(lambda ax, x: drawn.append(x) or "Drawn.", x=x)
import ipywidgets
ipywidgets.VBox([figure, ipywidgets.VBox([figure], layout={"width": "400px"})])"""
    tab = open_notebook(server.write(START + code)).run_all()
    expect(tab.page.locator(".qs-picture p")).to_have_count(2)
    wait_until(lambda: int(tab.python("print(len(drawn))")) > 1)
    for _ in range(20):
        tab.page.evaluate(TWO_FRAMES)
        assert int(tab.python("print(len(drawn))")) <= 4


def test_a_crash_is_shown_over_the_last_picture_that_worked(server, open_notebook):
    code = """def brittle(switch, age, rng):
    return [0 // (9 - switch.memory)]
qs.widgets.explorer(switch, brittle)"""
    page = open_notebook(server.write(START + code)).run_all().page
    page.get_by_role("button", name="Add a register").click()
    for words in "policy brittle, in slot 1", "line 4: return [0 // (9 - switch.memory)]":
        expect(page.locator(".qs-notice")).to_contain_text(words)
    expect(page.locator(".qs-register")).to_have_count(8)
    page.get_by_role("button", name="Remove a register").press("Enter")
    expect(page.locator(".qs-notice")).to_be_hidden()
