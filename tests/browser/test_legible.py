"""What a reader must see is on the screen, and can be read."""

from io import BytesIO

import numpy as np
from PIL import Image
from playwright.sync_api import expect

from qswitch_edu.course.l00_start_here import tour

from .hands import TOUCH_SCREEN


def test_on_a_phone_a_choice_shows_all_three_averages_at_once(browser, tmp_path):
    page = browser.new_page(**TOUCH_SCREEN | {"viewport": {"width": 360, "height": 640}})
    page.goto(tour.more_memory().save(tmp_path / "run.html").as_uri())
    before = page.locator(".qs-long-run b")
    expect(before).to_have_count(3)
    before = before.all_inner_texts()
    page.get_by_role("button", name="5 registers").tap()
    expect(page.locator(".qs-whose")).to_have_text(["SSR", "SMW", "MMA"])
    averages = page.locator(".qs-long-run b")
    for average in averages.all():
        expect(average).to_be_in_viewport(ratio=1)
    assert [a != b for a, b in zip(before, averages.all_inner_texts())] == [False, False, True]
    page.close()


def greys(part):
    return np.array(Image.open(BytesIO(part.screenshot())).convert("L"), dtype=int)


def test_with_forced_dark_colours_in_a_light_theme_labels_and_choices_stand_out(server, open_tab):
    code = "from qswitch_edu.course.l00_start_here import tour; tour.more_memory()"
    page = open_tab(server.write(code)).run_all().page
    page.emulate_media(forced_colors="active", color_scheme="dark")
    for label in ".qs-request", ".qs-now-age", ".qs-title", ".qs-marks":
        assert np.ptp(greys(page.locator(label).first)) > 120, label
    chosen, other = (
        np.median(greys(page.locator(f".qs-choices [aria-pressed={pressed}]").first))
        for pressed in ("true", "false")
    )
    assert abs(chosen - other) > 120
