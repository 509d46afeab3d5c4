"""In JupyterLab: from a change of an explorer's p to the new picture, beside a release's."""

import tempfile
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from ..browser.jupyter import Tab, launch_chromium, serve
from .releases import checked_out

RELEASE = "cde76a4"
CELL = """import sys
sys.path.insert(0, {source!r})
for name in [name for name in sys.modules if name.startswith("qswitch_edu")]:
    del sys.modules[name]
import qswitch_edu as qs
assert qs.__file__.startswith({source!r})
qs.widgets.explorer(qs.scenarios.{switch}, {policies}, slot=20)"""
# From the key event to the end of the first frame that is rendered after Python's answer is drawn.
WATCH = """(panel) => {
  const [story, lane] = [".qs-story", ".qs-lane"].map((x) => () => panel.querySelector(x));
  const picture = () => story()?.textContent ?? lane(); // the release draws its lanes afresh
  const before = picture();
  window.elapsed = new Promise((resolve) => {
    let start;
    addEventListener("keydown", (key) => { start = key.timeStamp; }, {capture: true, once: true});
    const observer = new MutationObserver(() => {
      if (picture() === before) return;
      observer.disconnect();
      requestAnimationFrame(() => {
        const channel = new MessageChannel();
        channel.port1.onmessage = () => resolve(performance.now() - start);
        channel.port2.postMessage(0);
      });
    });
    observer.observe(panel, {subtree: true, childList: true, characterData: true});
  });
}"""


def changes(tab, count):
    """The milliseconds that each takes. Each is to a new p, so that nothing is remembered."""
    page, times = tab.page, []
    page.bring_to_front()
    for _ in range(count):
        slider = page.get_by_role("slider", name="p of user 1").or_(
            page.get_by_role("slider", name="p", exact=True)
        )
        slider.focus()
        page.locator(".qs-panel").evaluate(WATCH)
        page.keyboard.press("ArrowLeft")
        times.append(page.evaluate("window.elapsed"))
        page.wait_for_function("!document.querySelector('.qs-lanes').textContent.includes('…')")
        page.wait_for_timeout(400)
    return times


def main():
    here = Path(__file__).parents[2]
    with (
        tempfile.TemporaryDirectory() as home,
        checked_out(RELEASE) as release,
        serve(Path(home)) as server,
        sync_playwright() as playwright,
    ):
        browser = launch_chromium(playwright)
        for switch in "three_labs()", "five_users()":
            for policies in "qs.smw", "[qs.ssr, qs.smw, qs.mma]":
                cells = (
                    CELL.format(source=str(source), switch=switch, policies=policies)
                    for source in (here, release)
                )
                tabs = [Tab(browser, server, server.write(cell)).run_all() for cell in cells]
                # In turns, so that both meet the same load. The first round only warms up.
                rounds = [[changes(tab, 4) for tab in tabs] for _ in range(6)]
                now, then = np.median(rounds[1:], axis=(0, 2))
                print(f"{switch}, {policies}: {now:.0f} ms against {then:.0f}, or {now / then:.2f}")
                for tab in tabs:
                    tab.page.close()
                server.stop_kernels()


if __name__ == "__main__":
    main()
