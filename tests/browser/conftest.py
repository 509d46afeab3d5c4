import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from .jupyter import Tab, launch_chromium, serve

expect.set_options(timeout=20_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        if firefox := os.environ.get("QSWITCH_FIREFOX"):
            path = shutil.which(firefox) or firefox
            browser = playwright.firefox.launch(channel="moz-firefox", executable_path=path)
        elif not (browser := launch_chromium(playwright)):
            pytest.skip("Chromium is not installed: run `playwright install chromium`.")
        yield browser
        browser.close()


@pytest.fixture
def page(browser):
    """A page with the network off. Any request or error fails the test."""
    page, problems = browser.new_page(offline=True), []
    page.on("request", lambda r: r.url.startswith(("file:", "data:")) or problems.append(r.url))
    page.on("requestfailed", lambda request: problems.append(request.url))
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("console", lambda note: note.type == "error" and problems.append(note.text))
    yield page
    page.close()
    assert problems == []


@pytest.fixture(scope="module")
def front_end(request):
    return getattr(request, "param", "lab")


@pytest.fixture(scope="module")
def server(browser, front_end, tmp_path_factory):
    with serve(tmp_path_factory.mktemp(front_end), front_end) as running:
        yield running


@pytest.fixture
def open_tab(browser, server, front_end):
    tabs = []

    def opener(name):
        tabs.append(Tab(browser, server, name, front_end))
        return tabs[-1]

    yield opener
    for tab in tabs:
        tab.page.close()
    server.stop_kernels()


@pytest.fixture(scope="module")
def shared_tabs(server):
    tabs = []
    yield tabs
    for tab in tabs:
        tab.page.close()


@pytest.fixture
def open_notebook(browser, server, shared_tabs):
    """Like `open_tab`, for the tests that can share one page of JupyterLab."""

    def opener(name):
        if shared_tabs:
            shared_tabs[0].open_notebook(name)
        else:
            shared_tabs.append(Tab(browser, server, name))
        return shared_tabs[0]

    yield opener
    for tab in shared_tabs:
        tab.close_notebook()
    server.stop_kernels()
