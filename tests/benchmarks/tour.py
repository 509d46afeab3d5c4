"""Run All on the tour in JupyterLab, until the last cell is done and the first picture is live."""

import tempfile
import time
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

from qswitch_edu.course import the_course

from ..browser.jupyter import SETTINGS, Tab, launch_chromium, serve


def run_all(browser, server):
    """In a new kernel, once it has started."""
    tab = Tab(browser, server, the_course().first.path.name)
    start = time.perf_counter()
    tab.run_all().page.wait_for_selector(".qs-stepper[data-phase]")
    seconds = time.perf_counter() - start
    tab.page.close()
    server.stop_kernels()
    return seconds


if __name__ == "__main__":
    del SETTINGS["notebook-extension/tracker"]  # a visitor's JupyterLab draws only what is in view
    with (
        tempfile.TemporaryDirectory() as home,
        sync_playwright() as playwright,
        serve(Path(home)) as server,
    ):
        browser = launch_chromium(playwright)
        times = [run_all(browser, server) for _ in range(5)]
    print(f"Run All: median {median(times):.1f} s, from {min(times):.1f} to {max(times):.1f} s")
