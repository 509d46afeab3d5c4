"""One press does one thing in JupyterLab. test_site.py does the same for the whole site."""

import pytest
from playwright.sync_api import expect

from qswitch_edu.course import the_course

from .hands import HANDS
from .presses import kinds_worked, work_every_widget

LESSONS = {lesson.number: lesson.path for lesson in the_course().lessons}


def work_with_every_hand(tab, panels):
    """Returns the kinds of control that were found."""
    expect(tab.run_all().page.locator(".qs-panel:has(.qs-view)")).to_have_count(panels)
    for hand in HANDS.values():
        seen = set()
        work_every_widget(tab.page, hand, seen, settle=lambda: tab.python(""))
    assert tab.errors == []
    return kinds_worked(seen)


@pytest.mark.parametrize("number", [0, 2])
def test_one_press_does_one_thing_in_every_widget_of_a_lesson(open_tab, number):
    path = LESSONS[number]
    tab = open_tab(path.name)
    tab.command("notebook:expand-all-headings")
    panels = path.read_text(encoding="utf-8").count('"needs_python"')
    assert {".qs-card", ".qs-slot"} < work_with_every_hand(tab, panels)


def test_the_bars_of_one_age_are_equally_long_on_wide_and_narrow_cards(server, open_tab):
    code = "import qswitch_edu as qs; qs.widgets.game(qs.scenarios.five_users())"
    page = open_tab(server.write(code)).run_all().page
    expect(page.locator(".qs-wide")).to_have_count(1)
    for width in 1280, 800:
        page.set_viewport_size({"width": width, "height": 720})
        lengths = page.locator(".qs-card i").evaluate_all(
            "all => all.map((bar) => bar.getBoundingClientRect().width)"
        )
        assert 0 < max(lengths) - 0.1 < min(lengths)
