"""Key press to new frame in JupyterLab: the stepper against matplotlib in `interactive_output`."""

import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from ..browser.jupyter import Tab, launch_chromium, serve

STEPPER = """import qswitch_edu as qs
trace = qs.record(qs.scenarios.{switch}, qs.smw, 200, seed=1)
qs.widgets.stepper(trace)"""
MATPLOTLIB = """import ipywidgets, matplotlib.pyplot as plt
def draw(slot):
    _, (links, bars, lines) = plt.subplots(1, 3, figsize=(10, 3))
    links.imshow(trace.linked[slot].T, aspect="auto")
    bars.bar(range(trace.age.shape[1]), trace.age[slot])
    lines.plot(trace.age[:, :3])
    lines.axvline(slot)
    plt.show()
slider = ipywidgets.IntSlider(0, 0, 199)
ipywidgets.VBox([slider, ipywidgets.interactive_output(draw, {"slot": slider})])"""
# From the key event to the end of the first frame that is rendered after the picture changes.
WATCH = """(cell, [selector, attribute]) => {
  const now = () => cell.querySelector(selector)?.getAttribute(attribute);
  const before = now();
  window.elapsed = new Promise((resolve) => {
    let start;
    addEventListener('keydown', (key) => { start = key.timeStamp; }, {capture: true, once: true});
    const observer = new MutationObserver(() => {
      if (!now() || now() === before) return;
      observer.disconnect();
      requestAnimationFrame(() => {
        const channel = new MessageChannel();
        channel.port1.onmessage = () => resolve(performance.now() - start);
        channel.port2.postMessage(0);
      });
    });
    observer.observe(cell, {subtree: true, childList: true, attributes: true});
  });
}"""


def median_ms(page, index, selector, attribute):
    cell, times = page.locator(".jp-CodeCell").nth(index), []
    cell.locator(selector).wait_for()
    cell.locator(".noUi-handle").evaluate("(handle) => handle.scrollIntoView()")
    cell.locator(".noUi-handle").focus()
    for _ in range(23):
        page.wait_for_timeout(250)
        cell.evaluate(WATCH, [selector, attribute])
        page.keyboard.press("ArrowRight")
        times.append(page.evaluate("window.elapsed"))
    return statistics.median(times[3:])


def main():
    with tempfile.TemporaryDirectory() as home, serve(Path(home)) as server, sync_playwright() as p:
        browser = launch_chromium(p)
        for switch in "five_users(8)", "seven_users(7, memory=32)":
            page = (
                Tab(browser, server, server.write(STEPPER.format(switch=switch), MATPLOTLIB))
                .run_all()
                .page
            )
            ours = median_ms(page, 0, ".qs-stepper", "data-slot")
            theirs = median_ms(page, 1, ".jp-OutputArea img", "src")
            print(f"{switch}: {ours:.1f} ms against {theirs:.0f} ms, 1/{theirs / ours:.0f}")
            page.close()


if __name__ == "__main__":
    main()
