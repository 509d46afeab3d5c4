"""In JupyterLab: key press to new frame against a matplotlib redraw, and Play's frame rate."""

import tempfile
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from ..browser.jupyter import Tab, launch_chromium, serve

STEPPER = """import qswitch_edu as qs
trace = qs.record(qs.scenarios.{switch}, qs.smw, 200, seed=1)
qs.widgets.stepper(trace)"""
REDRAW = """import ipywidgets, matplotlib.pyplot as plt
def {name}(slot):
    _, (links, bars, lines) = plt.subplots(1, 3, figsize=(10, 3))
    bars.bar(range(trace.age.shape[1]), trace.age[slot])
    lines.plot(trace.age[:, :3])
    lines.axvline(slot)
{more}
    plt.show()
slider = ipywidgets.IntSlider(0, 0, 199)
ipywidgets.VBox([slider, ipywidgets.interactive_output({name}, dict(slot=slider))])"""
FIGURES = {
    "bare": """    links.imshow(trace.linked[slot].T, aspect="auto")""",
    "labelled": """    from qswitch_edu.plots.labels import label_requests
    qs.plots.star(trace, links, slot + 1)
    label_requests(bars, trace.switch)
    bars.set(ylabel="age")
    lines.set(xlabel="slot", ylabel="age")
    plt.tight_layout()""",
}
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

THREE = """import qswitch_edu as qs
switch = qs.scenarios.{switch}
qs.widgets.stepper([qs.record(switch, p, 200, seed=1) for p in (qs.ssr, qs.smw, qs.mma)])"""
COUNT_FRAMES = """(milliseconds) => new Promise((resolve) => {
  let [frames, start] = [0, performance.now()];
  requestAnimationFrame(function count(now) {
    if (now - start < milliseconds) return (frames++, requestAnimationFrame(count));
    resolve(1000 * frames / (now - start));
  });
})"""


def presses(page, index, count):
    """The milliseconds that each of `count` presses takes, on the slider in this cell."""
    cell, times = page.locator(".jp-CodeCell").nth(index), []
    watched = [".jp-OutputArea img", "src"] if index else [".qs-stepper", "data-slot"]
    cell.locator(watched[0]).wait_for()
    cell.get_by_role("slider").evaluate("(handle) => handle.scrollIntoView()")
    cell.get_by_role("slider").focus()
    for _ in range(2 + count):  # the first two only warm up
        page.wait_for_timeout(250)
        cell.evaluate(WATCH, watched)
        page.keyboard.press("ArrowRight", delay=80)  # as a finger holds it
        times.append(page.evaluate("window.elapsed"))
    return times[2:]


def frame_rate(page, speed):
    """Frames a second over eight seconds of Play."""
    page.locator(".qs-stepper").press("Home")
    page.get_by_label("Speed").select_option(speed)
    page.get_by_role("button", name="Play").click()
    rate = page.evaluate(COUNT_FRAMES, 8000)
    page.get_by_role("button", name="Pause").click()
    return rate


def main():
    figures = [REDRAW.format(name=name, more=more) for name, more in FIGURES.items()]
    with tempfile.TemporaryDirectory() as home, serve(Path(home)) as server, sync_playwright() as p:
        browser = launch_chromium(p)
        for switch in "five_users(8)", "seven_users(7, memory=32)":
            notebook = server.write(STEPPER.format(switch=switch), *figures)
            page = Tab(browser, server, notebook).run_all().page
            # In turns, so that all three meet the same load on the machine.
            rounds = [[presses(page, index, 10) for index in range(3)] for _ in range(4)]
            ours, *theirs = np.median(rounds, axis=(0, 2))
            ratios = (f"{k}: {ms:.0f} ms, 1/{ms / ours:.0f}" for k, ms in zip(FIGURES, theirs))
            print(f"{switch}: {ours:.1f} ms", *ratios, sep=" | ")
            page.close()
            page = Tab(browser, server, server.write(THREE.format(switch=switch))).run_all().page
            rates = (f"{speed}x: {frame_rate(page, speed):.0f}" for speed in ("1", "2", "25"))
            print("  frames a second with three policies", *rates, sep=" | ")
            page.close()


if __name__ == "__main__":
    main()
