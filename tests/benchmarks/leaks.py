"""What the kernel and the page hold after 100 reruns of an explorer and 500 moves of a control."""

import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from ..browser.jupyter import Tab, launch_chromium, serve
from ..browser.leaks import CELL, leaks

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home, serve(Path(home)) as server, sync_playwright() as p:
        tab = Tab(launch_chromium(p), server, server.write(CELL))
        print("before: {}\nafter:  {}".format(*leaks(tab, (40, 4), (100, 500))))
