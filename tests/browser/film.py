"""Records the README's animation from the real stepper: python -m tests.browser.film"""

import tempfile
from io import BytesIO
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

import qswitch_edu as qs

from .jupyter import launch_chromium

FILM = Path(__file__).parents[2] / "docs" / "stepper.gif"
SLOTS, FRAMES = 3, 10  # frames of each phase's motion
SEEK = """(share) => document.getAnimations().forEach((motion) => {
  motion.pause();
  motion.currentTime = share * motion.effect.getTiming().duration;
})"""


def frames(page):
    for _ in range(4 * SLOTS):
        page.keyboard.press("ArrowDown")
        for frame in range(1, FRAMES + 1):
            page.evaluate(SEEK, frame / FRAMES)
            yield Image.open(BytesIO(page.screenshot())).convert("RGB")


def main():
    trace = qs.record(qs.scenarios.five_users(8), qs.smw, 100, seed=16)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        saved = qs.widgets.stepper(trace, slot=39, phase="age").save(Path(folder) / "run.html")
        page = launch_chromium(playwright).new_page(viewport={"width": 900, "height": 560})
        page.goto(saved.as_uri())
        page.wait_for_selector(".qs-stepper[data-phase]")
        images = list(frames(page))
    # One palette for all the frames, so that only what moves is stored again.
    sample = Image.new("RGB", (900, 560 * 4))
    for i, image in enumerate(images[FRAMES - 1 :: FRAMES][:4]):
        sample.paste(image, (0, 560 * i))
    palette = sample.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=3)
    first, *rest = (image.quantize(palette=palette, dither=Image.Dither.NONE) for image in images)
    pauses = ([80] * (FRAMES - 1) + [1000]) * 4 * SLOTS
    first.save(FILM, save_all=True, append_images=rest, duration=pauses, loop=0)


if __name__ == "__main__":
    main()
