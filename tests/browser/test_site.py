"""The whole static site, built once, and read from file:// with the network off."""

import base64
import json
import re
from contextlib import redirect_stdout
from io import BytesIO, StringIO
from itertools import cycle, product

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import qswitch_edu as qs
from qswitch_edu.cli import main
from qswitch_edu.course import the_course
from qswitch_edu.course.l00_start_here import tour
from qswitch_edu.teacher import editions

from ..teacher.test_site import dead_links
from .hands import HANDS, TOUCH_SCREEN
from .presses import FRAMES, KINDS, NEED_PYTHON, kinds_worked, work_every_widget
from .screen import assert_plays_past, assert_rows_show, read, serious_findings

LESSONS = {lesson.path.stem: lesson for lesson in the_course()}
each_lesson = pytest.mark.parametrize("name", LESSONS)
each_page = pytest.mark.parametrize("name", ["index", *LESSONS])
PHONE, A4 = {"width": 390, "height": 844}, {"width": 680, "height": 1000}  # within its margins
SCREENS = {"light": {"width": 1280, "height": 720}, "dark": PHONE}
LABEL = 11 / 72  # inches, the height of a plot's tick labels
CUT_OFF = """all => all.filter((box) => box.checkVisibility())
  .filter(({ firstElementChild: inside }) => inside.scrollWidth > inside.clientWidth + 1)
  .map((box) => getComputedStyle(box, '::after').content)"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    with redirect_stdout(StringIO()):
        assert main(["site", str(folder)]) == 0
    return folder


@pytest.fixture
def visit(site, page):
    def opener(name, size=None):
        if size:
            page.set_viewport_size(size)
        open_page(page, site, name)
        return page

    return opener


def open_page(page, site, name):
    page.goto((site / f"{name}.html").as_uri())
    expect(page.locator("[data-qs-kind]:not(:has(.qs-view))")).to_have_count(0)
    page.evaluate("document.fonts.ready.then(() => {})")


def open_folds(page):
    """Two frames later, the page has marked the boxes that scroll."""
    page.evaluate("""() => {
        document.querySelectorAll('main details').forEach((fold) => { fold.open = true; });
        return new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
    }""")


def stored_captions(name):
    """What each slider figure said when Jupyter last ran the lesson."""
    outputs = (x for cell in editions.read(LESSONS[name]).cells for x in cell.get("outputs", []))
    return [
        output.data["text/plain"]
        for output in outputs
        if output.get("metadata", {}).get("qswitch", {}).get("kind") == "picture"
    ]


def set_controls(figure, values):
    for field, value in zip(figure.locator("[data-values]").all(), values, strict=True):
        position = json.loads(field.get_attribute("data-values")).index(value)
        if field.get_attribute("type") == "range":
            field.fill(str(position))
        else:
            field.select_option(index=position)


def test_no_page_is_over_5_mb_or_has_a_dead_link(site):
    assert max(path.stat().st_size for path in site.glob("*.html")) < 5e6
    assert dead_links(site) == []


@pytest.mark.parametrize("hand", HANDS)
def test_one_press_does_one_thing_in_every_widget_of_the_lessons_and_the_lecture(
    site, browser, hand
):
    page, seen, errors = browser.new_page(**TOUCH_SCREEN if hand == "touch" else {}), set(), []
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.emulate_media(reduced_motion="reduce")
    for name in LESSONS:
        open_page(page, site, name)
        open_folds(page)
        work_every_widget(page, HANDS[hand], seen)
    assert set(KINDS) - kinds_worked(seen) == {"button[title^='Now on seed']", *NEED_PYTHON}

    on_slides = set()
    page.set_viewport_size(SCREENS["light"])
    open_page(page, site, "lecture")
    for slide in page.locator(f".qs-slide:has({FRAMES})").all():
        page.evaluate("(id) => { location.hash = id; }", slide.get_attribute("id"))
        expect(slide).to_be_visible()
        while not slide.locator(FRAMES).last.is_visible():
            page.keyboard.press("PageDown")
        work_every_widget(page, HANDS[hand], on_slides)
    assert {".qs-card", ".qs-slot"} < kinds_worked(on_slides)
    assert errors == []
    page.close()


@each_lesson
def test_no_picture_of_a_slider_figure_is_cut_off_at_an_edge(site, name):
    html = (site / f"{name}.html").read_text(encoding="utf-8")
    figures = json.loads(re.search(r'id="pictures">(.*?)</script>', html)[1])
    assert len(figures) == len(stored_captions(name))
    for caption, address in (picture for figure in figures for picture in figure):
        image = Image.open(BytesIO(base64.b64decode(address.split(",")[1])))
        pixels = np.asarray(image.convert("L"))
        assert pixels[[0, -1]].min() == pixels[:, [0, -1]].min() == 255, caption


@pytest.mark.parametrize(
    "name, scheme",
    [*product(["index"], SCREENS), *zip(LESSONS, cycle(SCREENS))],  # axe is too slow for every pair
)
def test_a_page_is_typeset_and_accessible(visit, page, name, scheme):
    page.emulate_media(color_scheme=scheme, reduced_motion="reduce")
    visit(name, SCREENS[scheme])
    text = page.locator("main").evaluate("""(main) => {
        const copy = main.cloneNode(true);
        copy.querySelectorAll('code, pre, .hint').forEach((code) => code.remove());
        return copy.textContent;
    }""")
    assert not re.search(r"\$|\\[a-z]{3}|\|-|\*\*|\]\(", text)
    open_folds(page)
    assert serious_findings(page) == []


@each_lesson
def test_each_slider_figure_starts_as_in_jupyter_and_each_control_moves_it(visit, name):
    figures = visit(name).locator(".sliders").all()
    assert [x.locator("figcaption").text_content() for x in figures] == stored_captions(name)
    for figure in figures:
        for label in figure.locator("label").all():
            field, image = label.locator("[data-values]"), figure.locator("img")
            values, start = json.loads(field.get_attribute("data-values")), field.input_value()
            expect(label.locator(".value")).to_have_text(values[int(start)])
            before, step = image.get_attribute("src"), -1 if int(start) else 1
            field.press({-1: "ArrowLeft", 1: "ArrowRight"}[step])
            expect(label.locator(".value")).to_have_text(values[int(start) + step])
            assert image.get_attribute("src") != before
            field.press({1: "ArrowLeft", -1: "ArrowRight"}[step])
            expect(image).to_have_attribute("src", before)


def test_two_sliders_pick_the_picture_for_both_their_values(visit):
    figure = visit("02_one_slot").locator(".sliders").first
    for p, q in product([0.1, 0.55, 1], [0.3, 1]):
        set_controls(figure, [f"{p:.2f}", f"{q:.2f}"])
        tries = (
            f"takes {1 / (q * p**2):,.1f} tries, and a request of five takes {1 / (q * p**5):,.1f}"
        )
        expect(figure.locator("figcaption")).to_contain_text(tries)


@pytest.mark.parametrize(
    "name, position, values, words",
    [
        ("01_swapping", 0, ["4", "10"], "Corrections: Z at user 1."),
        ("05_ssr", 0, ["0.67"], "No split does better"),
        ("05_ssr", 2, ["9.00"], "That is it."),
        ("06_smw", 0, ["0.50"], "the average age is 11."),
        ("07_mma", 0, ["17", "7", "2"], "The average age is 14.49"),
        ("09_how_good", 0, ["0.50", "7"], "Thresholds 4 and 5 tie"),
        ("11_qubits_that_last", 0, ["45"], "3,981 for four users"),
    ],
)
def test_the_sliders_reach_what_the_lesson_asks_for(visit, name, position, values, words):
    figure = visit(name).locator(".sliders").nth(position)
    set_controls(figure, values)
    expect(figure.locator("figcaption")).to_contain_text(words)


@each_page
def test_on_a_phone_a_page_fits_its_labels_can_be_read_and_what_scrolls_says_so(visit, name):
    page = visit(name, PHONE)
    for form in page.locator(".qs-quiz").all():
        form.get_by_role("radio").first.check()
        form.get_by_role("button").click()
    open_folds(page)
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    assert page.locator("h1").bounding_box()["y"] + page.evaluate("scrollY") < 100
    arrows = page.locator(".scroll").evaluate_all(CUT_OFF)
    assert arrows or name in ("index", "00_start_here")  # all of those two fits
    assert all("›" in arrow for arrow in arrows)
    scales = "all => all.map((image) => image.clientWidth / image.naturalWidth)"
    for selector, dpi in (".picture img:visible", 100), (".sliders img", 140):
        assert all(x * dpi * LABEL >= 11 for x in page.locator(selector).evaluate_all(scales))


def test_on_a_phone_a_plot_can_be_fitted_and_the_list_of_lessons_opens(visit):
    page = visit("03_age", PHONE)
    image = page.locator(".picture img:visible").first
    assert image.bounding_box()["width"] > 600
    page.get_by_role("button", name="Fit to screen").first.click()
    assert image.bounding_box()["width"] == PHONE["width"]
    page.get_by_role("navigation").get_by_text("Lessons", exact=True).click()
    page.get_by_role("navigation").get_by_role("link", name="Queues").click()
    expect(page.locator("h1")).to_have_text("12 · Queues")


def test_on_a_phone_a_mean_stays_on_one_line_with_its_interval(visit):
    cells = visit("10_your_policy", PHONE).locator(".output td", has_text="±")
    assert cells.first.bounding_box()["height"] < 40


def test_a_ket_has_no_gap_after_its_bar(visit):
    gap = """all => all.map((bar) =>
        bar.nextElementSibling.getBoundingClientRect().left - bar.getBoundingClientRect().right)"""
    gaps = visit("01_swapping").locator("math :text-is('|'):visible").evaluate_all(gap)
    assert len(gaps) > 50
    assert max(gaps) < 1


@each_lesson
def test_a_handout_has_its_proofs_and_all_its_code_but_no_controls_or_answers(visit, name):
    page = visit(name, A4)
    page.emulate_media(media="print", color_scheme="dark")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    unwanted = "nav, .actions, button, select, [type=range], .answer, .proof:not([open])"
    expect(page.locator(unwanted).locator("visible=true")).to_have_count(0)
    cells = (x for x in LESSONS[name].cells if "notebook-only" not in x["metadata"].get("tags", []))
    source = "".join(cell["source"] for cell in cells)
    proofs = re.findall(r"<summary>(?!Worked answer|Solution|The derivation, once)", source)
    sections = [x for x in LESSONS[name].cells if x["metadata"].get("jp-MarkdownHeadingCollapsed")]
    results = [
        x for x in LESSONS[name].cells if x["metadata"].get("jupyter", {}).get("outputs_hidden")
    ]
    folds = len(proofs + sections + results)
    expect(page.locator(".proof > :last-child:visible")).to_have_count(folds)
    assert page.locator(".scroll").evaluate_all(CUT_OFF) == []
    assert page.evaluate("document.documentElement.scrollWidth") == A4["width"]
    expect(page.locator(".still img:visible")).to_have_count(page.locator(".run").count())
    expect(page.locator("body")).to_have_css("background-color", "rgb(255, 255, 255)")


def test_printing_opens_the_proofs_and_closes_them_again(visit):
    page = visit("05_ssr")
    page.evaluate("""addEventListener('beforeprint', () => {
        window.printedOpen = document.querySelectorAll('.proof[open]').length;
    })""")
    assert page.pdf().startswith(b"%PDF")
    assert page.evaluate("printedOpen") == page.locator(".proof").count() > 0
    expect(page.locator(".proof[open]")).to_have_count(0)


def test_the_front_page_plays_by_itself_and_leads_to_every_lesson(visit):
    page = visit("index")
    assert_plays_past(page.locator(".qs-stepper"), 12)
    links = page.locator(".map .title").evaluate_all(
        "all => all.map((a) => a.getAttribute('href'))"
    )
    assert links == [f"{name}.html" for name in LESSONS]
    expect(page.locator(".qs-title")).to_have_text(["SSR", "SMW", "MMA"])
    names = ["stationary randomized", "max-weight", "max-age"]
    expect(page.locator(".policies dt")).to_contain_text(names)
    expect(page.locator("main")).not_to_contain_text("Whittle")  # lesson 09 asks who wins
    page.locator(".button.primary").click()
    expect(page.locator("h1")).to_have_text("00 · Start here")


def test_the_tour_shows_no_code_but_the_policy_and_its_scenes_need_no_python(visit):
    page = visit("00_start_here")
    (code,) = page.locator("pre:visible").all_inner_texts()
    assert code.startswith("def mine") and len(code.strip().splitlines()) == 3
    game, moves = page.locator(".qs-game"), [0, 1, 2, 1, 1, 2, 0, 1, 2, 2, 0, 1]
    script = iter(moves)
    trace = qs.record(tour.PAIRS, lambda *_: [next(script)], 12, seed=19)
    for request in moves:
        game.locator(".qs-card").nth(request).click()
    assert_rows_show(game, trace, 12, phase="age")
    score = np.mean([*trace.age[1:], trace.final_age])
    expect(game.locator(".qs-result")).to_have_text(f"Your average age was {score:.2f}.")
    page.get_by_role("link", name="run the tour in Python").last.click()
    expect(page.locator("#run")).to_be_in_viewport()
    memory = page.locator(".qs-stepper", has_text="6 registers")
    for label, best in ("4 registers", "SMW"), ("5 registers", "MMA"):
        memory.get_by_role("button", name=label).click()
        expect(memory.locator(".qs-policy:has(.qs-best) .qs-title")).to_have_text([best])


def test_the_front_page_holds_still_for_those_who_ask_for_less_motion(visit, page):
    page.emulate_media(reduced_motion="reduce")
    expect(visit("index").get_by_role("button", name="Play")).to_be_visible()


def test_a_game_with_rivals_plays_on_the_page_as_it_does_in_python(visit):
    game = visit("04_you_schedule").locator(".qs-game")
    requests = [(1, 2), (1, 3), (2, 3), (3, 4), (1, 2, 3), (2, 3, 4)]
    twin = qs.widgets.game(qs.Switch([0.95, 0.9, 0.8, 0.6], {2: 0.9, 3: 0.8}, 6, requests))
    for move in [0, 1, 3], [5, 4], [2], [0, 5], [3, 4]:
        for request in move:
            game.locator(".qs-card").nth(request).click()
        game.get_by_role("button", name="Run the slot").click()
        twin.play(move)
    game.get_by_role("button", name="Undo").click()
    twin.undo()
    assert read(game, ".qs-card", "age") == [(str(age),) for age in twin.trace.final_age]
    scores = [float(score) for score in game.locator(".qs-score b").all_text_contents()]
    assert scores == pytest.approx([*twin.scores.values()], abs=0.0051)


def test_a_handout_has_the_courses_name_and_credit_and_a_blank_prediction(visit):
    page = visit("03_age")
    chosen = page.locator(".qs-quiz label").first
    blank = chosen.evaluate("x => getComputedStyle(x).fontWeight")
    chosen.click()
    page.get_by_role("button", name="Commit").first.click()
    expect(page.locator(".on-paper").first).to_be_hidden()
    page.emulate_media(media="print")
    assert chosen.evaluate("x => getComputedStyle(x).fontWeight") == blank
    assert chosen.locator("input").evaluate("x => getComputedStyle(x).appearance") == "none"
    expect(page.locator("[data-qs-kind=quiz]").first).to_have_css("break-after", "page")
    expect(page.locator(".on-paper").first).to_have_text("Scheduling a quantum switch")
    expect(page.locator(".on-paper").last).to_be_visible()
    expect(page.locator(".on-paper").last).to_contain_text("arXiv:2601.11698")
