"""The static site and saved runs, from file:// with the network off."""

import re

import pytest
from playwright.sync_api import expect

import qswitch_edu as qs
from qswitch_edu.cli import main
from qswitch_edu.publish import editions

from .screen import assert_plays_past, assert_shows, serious_findings


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    assert main(["site", str(folder)]) == 0
    return folder


@pytest.mark.parametrize("path", editions.lesson_paths(), ids=lambda path: path.stem)
def test_a_page_is_whole_typeset_and_accessible(site, page, path):
    page.emulate_media(color_scheme="dark" if int(path.name[:2]) % 2 else "light")
    page.goto((site / f"{path.stem}.html").as_uri())
    expect(page.locator("[data-qs-kind]:not(:has(.qs-view))")).to_have_count(0)
    links = page.locator("a[href]").evaluate_all("all => all.map((a) => a.getAttribute('href'))")
    assert len(links) > 11
    assert all((site / link).exists() for link in links)
    assert not re.search(r"\$|\\[a-z]{3}", page.locator("main").text_content())
    exercises = len(list(editions.exercises_in(path, editions.read(path))))
    expect(page.locator("details:not([open]) > summary:text-is('Solution')")).to_have_count(
        exercises
    )
    page.evaluate("document.querySelectorAll('details').forEach((fold) => { fold.open = true; })")
    assert serious_findings(page) == []


def test_the_sites_stepper_steps_and_plays_and_other_controls_say_what_they_need(site, page):
    page.goto((site / "index.html").as_uri())
    expect(page.get_by_role("slider")).to_have_value("12")
    page.get_by_role("slider").fill("40")
    trace = qs.record(qs.scenarios.five_users(8), qs.smw, 100, seed=67)
    assert_shows(page.locator(".qs-stepper"), trace, 40)
    page.get_by_role("button", name="Play").click()
    assert_plays_past(page.locator(".qs-stepper"), 41)
    page.get_by_role("navigation").get_by_text("You schedule").click()
    expect(page.get_by_text("Its controls need Python").first).to_be_visible()
    expect(page.locator("math").first).to_be_visible()
