"""The tour outside JupyterLab: each widget shows once, with no note, and answers a press."""

import json
import re
import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from qswitch_edu.course import the_course

from . import colab
from .jupyter import Tab, serve

TOUR = the_course().lessons[0].path
PANELS = TOUR.read_text(encoding="utf-8").count('"needs_python"')
# VS Code hands widgets a wrapper of the kernel, whose `hasComm` is unbound.
WRAP_THE_KERNEL = """() => {
  const factory = jupyterapp.shell.currentWidget.content.rendermime
    .getFactory("application/vnd.jupyter.widget-view+json");
  return factory.createRenderer({})._manager.promise.then((manager) => {
    const real = manager.kernel;
    const get = (_, key) => {
      if (key === "hasComm") return real.hasComm;
      return String(key).startsWith("_") ? undefined : real[key]?.bind?.(real) ?? real[key];
    };
    Object.defineProperty(manager, "kernel", { value: new Proxy({}, { get }) });
    try { manager.kernel.hasComm("x"); } catch { return "hasComm throws"; }
  });
}"""


def assert_the_tour_is_live(page):
    expect(page.locator(".qs-view:visible")).to_have_count(PANELS, timeout=180_000)
    expect(page.get_by_text("Run All Cells").locator("visible=true")).to_have_count(0)
    expect(page.locator("img[src^='data:image/png']:visible")).to_have_count(1)  # the paper's
    expect(page.get_by_text("Choose, then open").locator("visible=true")).to_have_count(0)
    expect(page.locator(".qs-lane > svg:empty, .qs-lane > svg:not(:visible)")).to_have_count(0)

    stepper = page.locator(".qs-stepper").first
    stepper.locator(".qs-slot").press("ArrowRight")
    expect(stepper).to_have_attribute("data-slot", "2")
    game = page.locator(".qs-game")
    game.locator(".qs-card").nth(1).click()
    expect(game).to_have_attribute("data-played", "1")
    game.locator(".qs-card").nth(2).press("Space")
    expect(game).to_have_attribute("data-played", "2")
    page.get_by_role("radio").first.check()
    page.get_by_role("button", name="Commit").first.click()
    expect(page.locator(".qs-reply[data-right]")).to_be_visible()
    page.locator(".qs-controls .noUi-handle, .qs-controls .ui-slider-handle").press("End")
    expect(page.locator(".qs-picture p")).to_contain_text("With 32 registers")
    expect(page.locator(".qs-panel[data-status=fresh]")).to_have_count(PANELS)


def assert_each_widget_is_a_picture(page, note):
    """Each has this note and no other, and no front end's error shows."""
    stills = page.locator(".qs-stand-in:visible")
    expect(stills).to_contain_text([note] * PANELS, use_inner_text=True, timeout=180_000)
    pictures = stills.locator("img:visible, p:visible:has-text('Choose, then open')")
    expect(pictures).to_have_count(PANELS)
    expect(page.locator(":is(.qs-saved, .qs-classic, .qs-install):visible")).to_have_count(PANELS)
    errors = page.get_by_text(re.compile("could not be displayed|javascript error"))
    expect(errors).to_have_count(PANELS)
    expect(errors.locator("visible=true")).to_have_count(0)


def test_the_tour_works_when_the_kernel_is_wrapped_as_in_vs_code(open_tab):
    tab = open_tab(TOUR.name)
    assert tab.page.evaluate(WRAP_THE_KERNEL) == "hasComm throws"
    assert_the_tour_is_live(tab.run_all().page)
    assert tab.errors == []


@pytest.mark.parametrize("python", [sys.executable, colab.PYTHON], ids=["newest", "colab"])
def test_the_tour_works_in_the_classic_notebook(browser, tmp_path, python):
    if not shutil.which(python):
        pytest.skip("Colab's versions are not installed: run `python -m tests.browser.colab`.")
    with serve(tmp_path, "nbclassic", python=python) as server, browser.new_page() as page:
        shutil.copy(TOUR, server.folder)
        page.set_default_timeout(120_000)
        with page.expect_websocket() as opened:
            page.goto(server.address(TOUR.name, "nbclassic"), wait_until="commit")
        # As the page starts, it asks the kernel for its widgets, and redraws any that it has.
        opened.value.wait_for_event("framereceived", lambda frame: "comm_info_reply" in str(frame))
        page.get_by_role("link", name="Cell", exact=True).click()
        page.locator("#run_all_cells").click()
        assert_the_tour_is_live(page)
        expect(page.locator(".output_error, .output_stderr")).to_have_count(0)

        page.evaluate("Jupyter.notebook.save_notebook().then(() => {})")
        page.close()
        server.stop_kernels()
        with browser.new_page() as reopened:
            reopened.goto(server.address(TOUR.name, "nbclassic"), timeout=120_000)
            assert_each_widget_is_a_picture(reopened, "Cell ▸ Run All")


def test_a_server_without_anywidget_shows_the_pictures_and_says_what_to_install(browser, tmp_path):
    settings = tmp_path / "CONFIG" / "labconfig" / "page_config.json"
    settings.parent.mkdir(parents=True)
    settings.write_text(json.dumps({"disabledExtensions": {"anywidget": True}}))
    with serve(tmp_path) as server, Tab(browser, server, TOUR.name).run_all().page as page:
        assert_each_widget_is_a_picture(page, "pip install anywidget in the environment")


def test_the_tour_works_in_voila(browser, tmp_path):
    with serve(tmp_path, "voila") as server, browser.new_page() as page:
        shutil.copy(TOUR, server.folder)
        page.goto(server.address(TOUR.name, "voila"), timeout=180_000)
        assert_the_tour_is_live(page)


def test_an_export_has_each_picture_once_and_does_not_ask_to_be_run(
    browser, server, open_tab, tmp_path
):
    shutil.copy(TOUR, server.folder / "worked.ipynb")
    open_tab("worked.ipynb").run_all().command("docmanager:save")
    for notebook in TOUR, server.folder / "worked.ipynb":
        export = [sys.executable, "-m", "nbconvert", "--to", "html", "--output-dir", tmp_path]
        subprocess.run([*export, notebook], check=True, capture_output=True)
        with browser.new_page(offline=True) as page:
            page.goto((tmp_path / f"{notebook.stem}.html").as_uri())
            pictures = page.locator("img:visible, p:visible:has-text('Choose, then open')")
            expect(pictures).to_have_count(PANELS)
            expect(page.get_by_text("Run All Cells").locator("visible=true")).to_have_count(0)
