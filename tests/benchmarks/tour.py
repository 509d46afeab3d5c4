"""Run All on the tour in JupyterLab, from the command to the last live picture. The aim is 5 s."""

import tempfile
import time
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

from qswitch_edu.publish.editions import FIRST

from ..browser.jupyter import Tab, launch_chromium, serve


def run_all(browser, server):
    """In a new kernel, once it has started."""
    tab = Tab(browser, server, FIRST)
    start = time.perf_counter()
    tab.run_all().page.wait_for_selector(".qs-title:text('mine')", state="attached")
    seconds = time.perf_counter() - start
    tab.page.close()
    server.stop_kernels()
    return seconds


if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as home,
        sync_playwright() as playwright,
        serve(Path(home)) as server,
    ):
        browser = launch_chromium(playwright)
        times = [run_all(browser, server) for _ in range(5)]
    print(f"Run All: median {median(times):.1f} s, from {min(times):.1f} to {max(times):.1f} s")
