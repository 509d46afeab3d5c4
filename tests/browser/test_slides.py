"""The lecture, from file:// with the network off."""

import re

import pytest
from playwright.sync_api import expect

from qswitch_edu.cli import main

from ..course.test_lecture import SLIDES

# Each piece of text on the slide: its height on the screen, where it is, and whether it sticks out.
TEXTS = """() => {
  const [slide, found] = [document.querySelector('.now'), []];
  const edge = slide.getBoundingClientRect(), zoom = edge.width / slide.offsetWidth;
  const walker = document.createTreeWalker(slide, NodeFilter.SHOW_TEXT);
  for (let node; node = walker.nextNode();) {
    const parent = node.parentElement, range = new Range();
    range.selectNode(node);
    const box = range.getBoundingClientRect();
    if (!node.data.trim() || !box.width || !parent.checkVisibility()) continue;
    const scale = parent.getScreenCTM?.().a ?? zoom;
    const label = parent.closest('.qs-stepper, .qs-game, .number, math, figure');
    found.push({text: node.data, label: Boolean(label),
      size: parseFloat(getComputedStyle(parent).fontSize) * scale / zoom,
      outside: box.left < 0 || box.top < 0 || box.right > innerWidth || box.bottom > innerHeight});
  }
  return found;
}"""
SCROLLS = """() => [...document.querySelectorAll('html, .now, .now .scroll > *')]
  .filter((x) => getComputedStyle(x).overflow !== 'visible' || !x.parentElement)
  .some((x) => x.scrollHeight > x.clientHeight + 1 || x.scrollWidth > x.clientWidth + 1)"""


@pytest.fixture(scope="module")
def deck(tmp_path_factory):
    path = tmp_path_factory.mktemp("slides") / "talk.html"
    assert main(["slides", str(path)]) == 0
    return path.as_uri()


@pytest.fixture
def show(deck, page):
    def opener(address="", width=1280):
        page.set_viewport_size({"width": width, "height": width * 9 // 16})
        page.emulate_media(reduced_motion="reduce")
        page.goto(deck + address)
        expect(page.locator("[data-qs-kind]:not(:has(.qs-view))")).to_have_count(0)
        return page

    return opener


def number(name):
    return 1 + [next(iter(slide.cells.values())).id for slide in SLIDES].index(name)


def walk(page):
    """The slide and what it says, after each press of Page Down. Every press changes something."""
    seen = None
    while (now := page.locator(".now").evaluate("x => [x.id, x.innerText]")) != seen:
        yield int(now[0])
        seen = now
        page.keyboard.press("PageDown")


@pytest.mark.parametrize("width", [1280, 1920])
def test_page_down_alone_gets_through_and_every_slide_can_be_read(show, width):
    page, visited = show(width=width), []
    for slide in walk(page):
        visited.append(slide)
        texts = page.evaluate(TEXTS)
        assert [x for x in texts if x["outside"] or x["size"] < (18 if x["label"] else 24)] == []
        assert len(" ".join(x["text"] for x in texts if not x["label"]).split()) <= 40, slide
        assert not page.evaluate(SCROLLS), slide
    assert sorted(set(visited)) == list(range(1, len(SLIDES) + 1)) and len(visited) > len(SLIDES)
    assert page.url.endswith(f"#{len(SLIDES)}")


def test_the_short_talk_leaves_out_the_marked_slides(show):
    assert set(walk(show("?50"))) == {i for i, x in enumerate(SLIDES, 1) if not x.long_only}


def test_the_clicker_moves_a_stepper_and_a_slider_both_ways(show):
    page = show(f"#{number('fifth')}")
    page.keyboard.press("PageDown")
    expect(page.locator(".now [aria-pressed=true]")).to_have_text("5 registers")
    page.keyboard.press("PageUp")
    expect(page.locator(".now [aria-pressed=true]")).to_have_text("4 registers")
    show(f"#{number('fig-2')}").locator(".now input").focus()
    page.keyboard.press("PageDown")
    expect(page.locator(".now figcaption")).to_contain_text("With 8 registers")


def test_the_room_votes_and_plays_and_the_next_room_starts_afresh(show):
    page = show(f"#{number('game')}", width=1920)
    page.locator(".now .qs-card").nth(1).click()
    expect(page.locator(".now .qs-game")).to_have_attribute("data-played", "1")
    page.keyboard.press("PageDown")
    page.get_by_label("It stays low").check()
    page.locator(".now").get_by_role("button", name="Commit").click()
    expect(page.locator(".now .qs-reply")).to_contain_text("Not quite")
    page.reload()
    expect(page.locator(".now .qs-quiz button")).to_be_visible()
    page.keyboard.press("PageDown")
    expect(page.locator(".now label:has(:checked)")).to_have_text("It grows for ever")


def test_notes_open_in_a_window_of_their_own_which_also_takes_the_clicker(show):
    page = show(f"#{number('goal')}")
    with page.expect_popup() as opened:
        page.keyboard.press("n")
    expect(opened.value.locator("body")).to_contain_text("One starved request")
    assert "Minute" not in page.locator("body").inner_text()
    opened.value.keyboard.press("PageDown")
    expect(page.locator(".now h2")).to_contain_text("staircase")
    expect(opened.value.locator("h2")).to_contain_text("staircase")


def test_a_slide_prints_to_a_page(show):
    pdf = show(width=1920).pdf(prefer_css_page_size=True)
    assert len(re.findall(rb"/Type\s*/Page\b", pdf)) == len(SLIDES)
