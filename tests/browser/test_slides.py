"""The lecture, from file:// with the network off."""

import re
from collections import Counter
from itertools import combinations, pairwise

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_markdown_cell, new_notebook
from playwright.sync_api import expect

from qswitch_edu.cli import main

from ..course.test_lecture import BY_NAME, SLIDES
from .hands import TOUCH_SCREEN, Finger, point_in, press_in_cyrillic
from .own_talk import TOO_LARGE_FOR_FULL_SIZE, VIEWS, write_talk
from .presses import TWO_FRAMES

# Each piece of text on the slide: its height on the screen, where it is, and whether it sticks out.
TEXTS = """() => {
  const [slide, found] = [document.querySelector('.now'), []];
  const edge = slide.getBoundingClientRect(), zoom = edge.width / slide.offsetWidth;
  const walker = document.createTreeWalker(slide, NodeFilter.SHOW_TEXT);
  for (let node; node = walker.nextNode();) {
    const parent = node.parentElement, range = new Range();
    range.selectNode(node);
    const [box] = range.getClientRects(), last = [...range.getClientRects()].at(-1);
    if (!node.data.trim() || !box?.width || !parent.checkVisibility()) continue;
    const scale = parent.getScreenCTM?.().a ?? zoom;
    const label = parent.closest('.qs-stepper, .qs-game, .qs-drill, footer, math, figure');
    found.push({text: node.data, label: Boolean(label),
      box: [box.left, box.top, box.right, box.bottom],
      part: [...slide.querySelectorAll('.part, footer')].findIndex((x) => x.contains(node)),
      drawn: Boolean(parent.closest('.qs-view')),
      size: parseFloat(getComputedStyle(parent).fontSize) * scale / zoom,
      outside: box.left < 0 || box.top < 0 || box.right > innerWidth || last.bottom > innerHeight});
  }
  return found;
}"""
STATE = "(x) => [x.id, x.innerText, x.querySelector('.qs-game')?.dataset.played]"
# All that is drawn on the slide, and where, once it has come to rest.
SCREEN = """() => {
  document.getAnimations().forEach((motion) => motion.finish());
  const slide = document.querySelector('.now');
  const drawn = [...slide.querySelectorAll('*')]
    .filter((x) => x.checkVisibility({visibilityProperty: true}) && !x.closest('math *'))
    .map((x) => {
      const {left, top, width, height} = x.getBoundingClientRect();
      const classes = [...x.classList].filter((name) => name !== 'qs-moving').sort();
      const look = [classes, x.ariaPressed, x.checked, x.value, x.src?.slice(-60)];
      const words = x.childElementCount ? '' : x.textContent;
      return [x.tagName, ...look, words, ...[left, top, width, height].map(Math.round)].join();
    });
  return [`slide ${slide.id}`, ...drawn].join('\\n');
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
        page.goto("about:blank")  # or a second address would only turn the slide, a little later
        page.goto(deck + address)
        return once_drawn(page)

    return opener


def once_drawn(page):
    """A page has loaded before its views are unpacked, and the deck holds a press until then."""
    expect(page.locator("[data-qs-kind]:not(:has(.qs-view))")).to_have_count(0)
    page.evaluate("document.fonts.ready.then(() => {})")
    return page


def turn_to(page, slide):
    page.evaluate("(id) => { location.hash = id; }", slide)
    expect(page.locator(".now")).to_have_id(str(slide))


def reload(page):
    page.reload()
    once_drawn(page)


def number(name):
    return 1 + [*BY_NAME].index(name)


def walk(page):
    """The slide and what it says, after each press of Page Down. Every press changes something."""
    seen = None
    while (now := page.locator(".now").evaluate(STATE)) != seen:
        yield int(now[0])
        seen = now
        page.keyboard.press("PageDown")


def overprinted(texts):
    """Texts that lie on one another: in a view, or from different cells. A line's box is padded."""

    def overlap(one, other):
        left, top, right, bottom = zip(one["box"], other["box"])
        lower = min(np.subtract(bottom, top))
        return min(right) - max(left) > 2 and min(bottom) - max(top) > 0.3 * lower

    pairs = [(a, b) for a, b in combinations(texts, 2) if a["part"] != b["part"] or a["drawn"]]
    return [(a["text"], b["text"]) for a, b in pairs if overlap(a, b)]


@pytest.mark.parametrize("width", [1280, 1920])
def test_page_down_alone_gets_through_and_every_slide_can_be_read(show, width):
    page, visited = show(width=width), []
    for slide in walk(page):
        visited.append(slide)
        texts = page.evaluate(TEXTS)
        assert [x for x in texts if x["outside"] or x["size"] < (18 if x["label"] else 24)] == []
        assert len(" ".join(x["text"] for x in texts if not x["label"]).split()) <= 40, slide
        assert not page.evaluate(SCROLLS) and overprinted(texts) == [], slide
    assert sorted(set(visited)) == list(range(1, len(SLIDES) + 1)) and len(visited) > len(SLIDES)
    assert page.url.endswith(f"#{len(SLIDES)}")


@pytest.fixture
def talk(show, page):
    """With its motion, on a clock that the test winds on."""
    page.clock.install()

    def opener(address):
        show(address).emulate_media(reduced_motion="no-preference")
        return page

    return opener


def screen(page):
    page.clock.run_for(3000)
    return page.evaluate(SCREEN)


def screen_after(page, press):
    """A press is a key, or a click on what a selector finds on the slide."""
    if press.startswith("Page"):
        page.keyboard.press(press)
    else:
        page.locator(".now").locator(press).click()
    return screen(page)


def assert_page_up_retraces(page, screens):
    for earlier in reversed(screens[:-1]):
        assert screen_after(page, "PageUp") == earlier


@pytest.mark.parametrize("short", [False, True], ids=["75 minutes", "50 minutes"])
def test_page_up_undoes_each_page_down_of_the_talk(talk, short):
    page = talk("?50" if short else "")
    screens = [screen(page)]
    while (following := screen_after(page, "PageDown")) != screens[-1]:
        screens.append(following)
    given = [f"slide {i}" for i, x in enumerate(SLIDES, 1) if not (short and x.long_only)]
    assert [*dict.fromkeys(x.partition("\n")[0] for x in screens)] == given
    if short:  # then no slide has been seen before, as when a talk is opened in the middle
        reload(page)
    assert_page_up_retraces(page, screens)


CARD, DOWN = ".qs-card >> nth={}".format, "PageDown"
WRONG, RIGHT, COMMIT = "text=It stays low", "text=It grows for ever", "text=Commit"
# A slide, the presses on it, and what it then says. One more Page Down must leave the slide.
WITH_THE_ROOM = {
    "two moves": ("game", [CARD(2), CARD(2)], "Slot 3 of 12"),
    "a move after the demonstration's": ("game", [DOWN, CARD(2)], "Slot 3 of 12"),
    "a restart": ("game", [CARD(2), "text=Restart", *[DOWN] * 4], "All 12 slots played"),
    "a wrong vote": ("vote-best", [WRONG, COMMIT, DOWN], "It grows for ever: Yes."),
    "a right vote": ("vote-best", [RIGHT, COMMIT], "Yes."),
    "a show of hands": ("vote-best", [WRONG, DOWN], "It stays lowyour vote"),
    "three right calls": (
        "drill",
        [CARD(0), DOWN, DOWN, CARD(1), "text='Check'", DOWN, CARD(0), DOWN, DOWN, DOWN],
        "You called 3 of 4",
    ),
    "a dragged stepper": ("swap", [DOWN, ".qs-slot", DOWN, DOWN], "slot 4"),
    "a dragged slider": ("fig-2", ["input", *[DOWN] * 4], "With 30 registers"),
}


@pytest.mark.parametrize("name, presses, words", WITH_THE_ROOM.values(), ids=WITH_THE_ROOM)
def test_page_up_takes_back_one_press_of_the_rooms_and_page_down_puts_it_back(
    talk, name, presses, words
):
    page = talk(f"#{number(name)}")
    screens = [screen(page), *(screen_after(page, press) for press in presses)]
    expect(page.locator(".now")).to_contain_text(words)
    screens.append(screen_after(page, DOWN))
    expect(page.locator(".now")).to_have_id(str(number(name) + 1))
    assert all(before != after for before, after in pairwise(screens))
    assert_page_up_retraces(page, screens)
    assert [screen_after(page, DOWN) for _ in screens[1:]] == screens[1:]


def test_a_click_that_changes_nothing_costs_no_press(show):
    page = show(f"#{number('game')}")
    page.locator(".now").get_by_text("Slot 1 of 12").click()
    page.keyboard.press("PageDown")
    expect(page.locator(".now .qs-game")).to_have_attribute("data-played", "1")


def test_page_down_stops_a_stepper_that_is_playing(talk):
    page = talk(f"#{number('swap')}")
    wanted = screen_after(page, DOWN)
    for press in "PageUp", ".qs-play":
        screen_after(page, press)
    assert screen_after(page, DOWN) == wanted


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
    reload(page)
    expect(page.locator(".now .qs-quiz button")).to_be_visible()
    page.keyboard.press("PageDown")
    expect(page.locator(".now label:has(:checked)")).to_have_text("It grows for ever")


def test_notes_open_in_a_window_of_their_own_which_also_takes_the_clicker(show):
    page = show(f"#{number('goal')}")
    with page.expect_popup() as opened:
        page.keyboard.press("n")
    expect(opened.value.locator("body")).to_contain_text("One starved request")
    assert "Minute" not in page.locator("body").inner_text()
    for _ in range(2):
        opened.value.keyboard.press("PageDown")
    expect(page.locator(".now h2")).to_contain_text("staircase")
    expect(opened.value.locator("h2")).to_contain_text("staircase")


def test_the_clicker_plays_a_demonstration_of_the_game_both_ways(show):
    page = show(f"#{number('game')}")
    for key, played in ("PageDown", 1), ("PageDown", 2), ("PageUp", 1), ("PageDown", 2):
        page.keyboard.press(key)
        expect(page.locator(".now .qs-game")).to_have_attribute("data-played", str(played))
    for _ in range(2):
        page.keyboard.press("PageDown")
    expect(page.locator(".now")).to_contain_text("Your average age was")


@pytest.mark.parametrize("key", ["PageDown", "ArrowRight", "Space"])
@pytest.mark.parametrize(
    "name, control, presses",
    [("game", ".qs-card", 1), ("drill", ".qs-answer button", 7), ("swap", ".qs-slot", 4)],
)
def test_after_a_click_in_a_view_the_keys_still_work_the_talk(show, name, control, presses, key):
    page = show(f"#{number(name)}")
    page.locator(f".now {control}").first.click()
    page.keyboard.press("f")
    page.wait_for_function("document.fullscreenElement === document.documentElement")
    for _ in range(presses):
        page.keyboard.press(key)
    expect(page.locator(".now")).to_have_id(str(number(name) + 1))


@pytest.mark.parametrize(
    "press", [lambda page, key: page.keyboard.press(key), press_in_cyrillic], ids=["en", "ru"]
)
def test_s_changes_the_talk_and_keeps_the_notes_and_the_full_screen(show, press):
    page = show(f"#{number('tanks')}")
    with page.expect_popup() as opened:
        press(page, "n")
    press(page, "f")
    page.wait_for_function("document.fullscreenElement")
    expect(page.locator(".now footer")).to_contain_text("full talk", use_inner_text=True)
    press(page, "s")
    expect(page.locator(".now")).to_have_id(str(number("smw")))
    assert "short talk" in page.locator(".now footer").inner_text()
    expect(opened.value.locator("h2")).to_contain_text("short talk")
    assert page.evaluate("Boolean(document.fullscreenElement)")
    reload(page)
    page.keyboard.press("PageUp")
    expect(page.locator(".now")).to_have_id(str(number("root")))


def test_a_slide_prints_to_a_page_and_a_rehearsal_gives_no_answer_away(show):
    page = show(width=1920)
    assert max(walk(page)) == len(SLIDES)
    turn_to(page, number("vote-root"))
    expect(page.locator(".now .qs-quiz button")).to_have_text("Commit to this answer")
    page.keyboard.press("PageDown")
    answers = (
        "[data-right].qs-reply, .qs-quiz :checked, .qs-drill[data-verdict], .qs-result:not(:empty)"
    )
    assert page.locator(answers).count() == 3 + 3 + 1 + 1
    count = "addEventListener('beforeprint', () => printed = document.querySelectorAll(x).length)"
    page.evaluate(f"(x) => {count}", answers)
    pdf = page.pdf(prefer_css_page_size=True)
    assert len(re.findall(rb"/Type\s*/Page\b", pdf)) == len(SLIDES)
    assert page.evaluate("printed") == 0
    expect(page.locator(".now label:has(:checked)")).to_have_text("Twice as often")


def test_on_a_phone_the_slide_fits_and_a_finger_gets_through_the_talk(deck, browser):
    page = browser.new_page(**TOUCH_SCREEN)
    page.goto(f"{deck}#{number('game')}")
    expect(once_drawn(page).locator(".now")).to_be_in_viewport(ratio=0.99)
    page.locator(".now .qs-card").first.tap()
    expect(page.locator(".now .qs-game")).to_have_attribute("data-played", "1")
    for label, name in ("Forward", "vote-best"), ("Back", "game"):
        button = page.get_by_role("button", name=label, exact=True)
        assert button.bounding_box()["width"] >= 44
        button.tap()
        expect(page.locator(".now")).to_have_id(str(number(name)))

    finger, body = Finger(), page.locator("body")
    turn_to(page, number("problem"))
    for gesture, name in [
        (lambda: finger.drag(page, (300, 420), (100, 440)), "fibres"),
        (lambda: finger.drag(page, (200, 420), (150, 200)), "fibres"),
        (lambda: finger.drag(page, (100, 700), (300, 700)), "problem"),
        (lambda: finger.double_tap(body), "fibres"),
        (lambda: finger.press_at(body, across=0.1), "problem"),
        (lambda: finger.press_at(body, down=0.1), "fibres"),
    ]:
        gesture()
        page.evaluate(TWO_FRAMES)
        expect(page.locator(".now")).to_have_id(str(number(name)))

    turn_to(page, number("swap"))
    stepper = page.locator(".now .qs-stepper")
    slider = stepper.locator(".qs-slot")
    finger.drag(page, point_in(slider, across=0.3), point_in(slider, across=1))
    page.evaluate(TWO_FRAMES)
    assert int(stepper.get_attribute("data-slot")) > 5  # and this was no swipe back
    turn_to(page, number("age"))
    timeline = stepper.locator(".qs-timeline")
    for slot in "14", "20":
        finger.drag(page, point_in(timeline, across=0.8), point_in(timeline, across=0.2))
        expect(stepper).to_have_attribute("data-slot", slot)
    page.close()


def test_a_double_click_turns_one_slide(show):
    page = show()
    page.locator(".now").get_by_label("Forward").dblclick()
    expect(page.locator(".now")).to_have_id("2")


def test_on_a_lecturers_own_slides_every_default_view_fits_and_steps(page, tmp_path):
    write_talk(tmp_path / "own.ipynb")
    assert main(["slides", str(tmp_path / "own.html"), str(tmp_path / "own.ipynb")]) == 0
    page.emulate_media(reduced_motion="reduce")
    page.goto((tmp_path / "own.html").as_uri())
    expect(once_drawn(page).locator(".qs-view")).to_have_count(len(VIEWS))
    visited = []
    for slide in walk(page):
        visited.append(title := [*VIEWS][slide - 1])
        texts = page.evaluate(TEXTS)
        least = 12 if title in TOO_LARGE_FOR_FULL_SIZE else 16
        assert [x for x in texts if x["outside"] or x["size"] < least] == [], title
        assert overprinted(texts) == [], title
        rows = page.locator(".now .qs-band").evaluate_all(
            "all => all.map((x) => x.getBBox().height)"
        )
        assert min(rows, default=30) >= 30, title  # a lower row has no room for its staircase
    assert Counter(visited).keys() == VIEWS.keys() and min(Counter(visited).values()) >= 5

    turn_to(page, [*VIEWS].index("a large game") + 1)
    game = page.locator(".now .qs-game")
    game.locator(".qs-card").nth(3).click()
    page.keyboard.press("PageDown")  # runs the room's pick, and not the demonstration's
    expect(game).to_have_attribute("data-played", "1")
    page.keyboard.press("PageDown")
    expect(page.locator(".now h2")).to_have_text("a drill")


@pytest.fixture
def texts_of(page, tmp_path):
    def show_alone(source):
        slide = new_markdown_cell(source, metadata={"slideshow": {"slide_type": "slide"}})
        nbformat.write(new_notebook(cells=[slide]), tmp_path / "own.ipynb")
        assert main(["slides", str(tmp_path / "new/own.html"), str(tmp_path / "own.ipynb")]) == 0
        page.goto((tmp_path / "new/own.html").as_uri())
        page.evaluate("document.fonts.ready")
        return page.evaluate(TEXTS)

    return show_alone


def test_aligned_lines_meet_at_their_signs_and_stay_on_the_slide(texts_of):
    lines = r"a &= b \\ c + d &= e"
    source = rf"$$\begin{{aligned}}{lines}\end{{aligned}}$$ \begin{{align}}{lines}\end{{align}}"
    texts = texts_of(source + r" $$x\tag{7}$$")
    assert "(7)" in [x["text"] for x in texts] and not any(x["outside"] for x in texts)
    signs = [x["box"][0] for x in texts if x["text"] == "="]
    assert len(signs) == 4 and signs[::2] == pytest.approx(signs[1::2], abs=1)


@pytest.mark.parametrize("latex", ["x+" * 25, r"&=\frac12\\" * 9], ids=["wide", "tall"])
def test_a_formula_that_is_too_large_shrinks_to_fit_its_slide(texts_of, latex):
    texts = texts_of(rf"$$\begin{{aligned}}{latex}z\end{{aligned}}$$")
    assert len(texts) > 25 and not any(x["outside"] for x in texts)
