"""Records the README's animation from the tour: python -m tests.browser.film"""

import tempfile
from io import BytesIO
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from qswitch_edu.course.l00_start_here import tour

from .jupyter import launch_chromium

FILM = Path(__file__).parents[2] / "docs" / "stepper.gif"
SIZE = {"width": 900, "height": 480}


def frames(page, slots):
    for _ in range(slots):
        yield Image.open(BytesIO(page.screenshot())).convert("RGB")
        page.keyboard.press("ArrowRight")


def main():
    view = tour.all_three()
    view.slot = 1
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        page = launch_chromium(playwright).new_page(viewport=SIZE)
        page.goto(view.save(Path(folder) / "run.html").as_uri())
        page.wait_for_selector(".qs-stepper[data-phase]")
        images = list(frames(page, view.traces[0].slots))
    # One palette for all the frames, so that only what moves is stored again.
    palette = images[-1].quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=3)
    first, *rest = (image.quantize(palette=palette, dither=Image.Dither.NONE) for image in images)
    first.save(FILM, save_all=True, append_images=rest, duration=[700] * len(rest) + [2500], loop=0)


if __name__ == "__main__":
    main()
