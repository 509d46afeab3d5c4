"""Records the README's animation from the tour's explorer: python -m tests.browser.film"""

import tempfile
from io import BytesIO
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw
from playwright.sync_api import expect, sync_playwright

from .jupyter import Tab, launch_chromium, serve

FILM = Path(__file__).parents[2] / "docs" / "stepper.gif"
CELL = """from qswitch_edu.course.l00_start_here import tour
view = tour.take_hold()
view.slot = 1
view"""
ARROW = np.array([(0, 0), (0, 21), (5, 16), (9, 25), (13, 23), (9, 15), (16, 15)])


class Camera:
    """A screenshot has no mouse pointer, so this draws one."""

    def __init__(self, panel):
        self.panel, self.frames, self.durations = panel, [], []
        box = panel.bounding_box()
        self.corner = np.array([box["x"], box["y"]])
        self.mouse = self.corner + [0.6 * box["width"], 0.93 * box["height"]]

    def hold(self, milliseconds):
        image = Image.open(BytesIO(self.panel.screenshot())).convert("RGB")
        points = [*map(tuple, ARROW + self.mouse - self.corner)]
        ImageDraw.Draw(image).polygon(points, fill="black", outline="white")
        self.frames.append(image)
        self.durations.append(milliseconds)

    def glide_to(self, part):
        box = part.bounding_box()
        end = [box["x"] + box["width"] / 2, box["y"] + box["height"] / 2]
        for point in np.linspace(self.mouse, end, 9)[1:]:
            self.mouse = point
            self.hold(60)
        self.panel.page.mouse.move(*end)


def act(camera, panel):
    def step_to(last):
        while int(panel.locator(".qs-stepper").get_attribute("data-slot")) < last:
            camera.hold(550)
            panel.locator(".qs-stepper").press("ArrowRight")

    step_to(7)
    camera.glide_to(panel.locator(".qs-link[data-user='3'] circle"))
    camera.hold(1200)
    panel.page.mouse.down()
    panel.page.mouse.up()
    expect(panel.locator(".qs-list li")).to_have_count(1)
    panel.page.mouse.move(0, 0)
    camera.hold(3000)
    step_to(14)
    camera.hold(2500)


def main():
    with tempfile.TemporaryDirectory() as home, serve(Path(home)) as server, sync_playwright() as p:
        page = Tab(launch_chromium(p), server, server.write(CELL)).run_all().page
        page.wait_for_selector(".qs-stepper[data-phase]")
        page.add_style_tag(content=".qs-view:focus-visible { outline: none !important; }")
        panel = page.locator(".qs-panel")
        panel.screenshot()  # which scrolls it into view
        act(camera := Camera(panel), panel)
    # One palette for all the frames, so that only what moves is stored again.
    palette = camera.frames[-9].quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=3)
    first, *rest = (x.quantize(palette=palette, dither=Image.Dither.NONE) for x in camera.frames)
    first.save(FILM, save_all=True, append_images=rest, duration=camera.durations, loop=0)


if __name__ == "__main__":
    main()
