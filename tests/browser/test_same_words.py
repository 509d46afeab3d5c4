"""A stored or saved picture has the words and the numbers of the live view."""

import re

import pytest
from playwright.sync_api import expect

import qswitch_edu as qs
from qswitch_edu.course import the_course
from qswitch_edu.teacher import editions
from qswitch_edu.widgets import stills
from qswitch_edu.widgets.assets import bundle, styles, unpack

from .jupyter import wait_until

LABS = qs.scenarios.three_labs(4)
THREE = qs.ssr, qs.smw, qs.mma
# The live view's words, less its controls, its tooltips and the numbers on its axes.
LIVE_WORDS = """(view) => {
  const left_out = `title, .qs-toolbar, .qs-hint, .qs-tick, :is(.qs-foot, .qs-answer) button,
    .qs-foot label`;
  const [walker, words] = [document.createTreeWalker(view, NodeFilter.SHOW_TEXT), []];
  view.querySelectorAll("wbr").forEach((gap) => gap.remove());
  view.normalize();
  while (walker.nextNode()) {
    const owner = walker.currentNode.parentElement;
    const shown = owner.checkVisibility({ visibilityProperty: true });
    if (shown && !owner.closest(left_out)) words.push(walker.currentNode.data);
  }
  return words;
}"""
MOUNT = """window.putOnStage = (kind, data, state) => {
  const frame = document.createElement("div");
  document.querySelector("main").replaceChildren(frame);
  window.life?.abort();
  window.life = new AbortController();
  const mount = { stepper: mountStepper, drill: mountDrill, game: mountGame }[kind];
  mount(frame, data, { frame, state, moved() {}, signal: life.signal });
};"""


@pytest.fixture(scope="module")
def stage(browser):
    """A page that mounts any view as a notebook does, and has room for all of it."""
    page = browser.new_page(offline=True)
    page.set_content(f"<style>{styles('page.css')}</style><main style='max-width: 1100px'></main>")
    page.add_script_tag(content=bundle("page.js") + MOUNT, type="module")
    page.wait_for_function("() => Boolean(window.putOnStage)")
    yield page
    page.close()


def tokens(texts, phrases):
    """Each way to say a phrase counts as its longest, since fonts and sizes differ."""
    found = set()
    for text in map(str.strip, texts):
        for ways in phrases.values():
            for way in ways:
                if re.fullmatch(re.escape(way).replace(r"\{\}", r"[\d.]+"), text):
                    text = "its rows" if ways[-1].startswith("its ") else ways[0].format("")
        found |= {word.strip(":,") for word in text.replace("→", " →").split()}
    return found - {"·", ""}


def assert_same_words(stage, kind, data, state):
    if kind == "stepper":
        figure = stills.stepper_figure(data, **state)
        run = data.get("choices", [data])[state["choice"]]
    elif kind == "game":
        figure, run = stills.game_figure(data), data
    else:
        run = data["runs"][0]
        figure = stills.drill_figure(run, run["slot"], slide=False)
    stage.evaluate("(view) => putOnStage(...view)", [kind, data, state])
    live = stage.locator(".qs-view").evaluate(LIVE_WORDS)
    # In place of the toolbar, a picture has a line that says which slot this is.
    drawn = [text.get_text() for text in figure.axes[0].texts if text.get_gid() != "tick"]
    (where,) = {text for text in drawn if re.search(r"slot \d+ of \d+", text)}
    assert f"slot {state['slot']} of {run['slots']}" in where
    drawn = [text for text in drawn if text != where]
    toolbar = stage.locator(".qs-toolbar .qs-title").all_inner_texts()

    phrases = run["phrases"]
    on_screen, on_paper = tokens([*live, *toolbar], phrases), tokens(drawn, phrases)
    assert on_screen - on_paper == set(), "These are missing from the picture."
    # A small view on screen has no room for these headings, or says the same in its key.
    headings = ["scene", "counts", "shares", "chart note"]
    spare = tokens([phrases[name][0] for name in headings], phrases) | {"slot", "switch"}
    assert on_paper - on_screen - spare == set(), "These are missing from the live view."


def stored_views():
    course = the_course()
    for path in [*(lesson.path for lesson in course.lessons), course.folder / "lecture.ipynb"]:
        for cell in editions.read(path).cells:
            for output in cell.get("outputs", []):
                about = output.get("metadata", {}).get("qswitch", {})
                if about.get("kind") in ("stepper", "game", "drill"):
                    yield pytest.param(about, id=f"{path.stem}-{cell.id}")


@pytest.mark.parametrize("about", list(stored_views()))
def test_each_view_in_the_lessons_has_the_same_words_in_its_stored_picture(stage, about):
    slot, phase = about["start"]
    state = {"slot": slot, "phase": phase, **about["settings"]}
    stage.set_viewport_size({"width": 1300, "height": 1000})
    assert_same_words(stage, about["kind"], unpack(about["data"]), state)


def changed(switch):
    run = qs.record(switch, qs.smw, 14, seed=5).what_if(8, request=(1, 2), age=9)
    return run.what_if(7, schedule=[3]).what_if(7, request=(1, 2, 3), outcome="swap failed")


VIEWS = {
    "three policies with their working": lambda: qs.widgets.stepper(
        [qs.record(LABS, policy, 12, seed=5) for policy in THREE], parts=["why", "memory"]
    ),
    "queues": lambda: qs.widgets.stepper(qs.record(LABS.replace(arrivals=0.2), qs.smw, 12, seed=5)),
    "a changed run": lambda: qs.widgets.stepper(changed(LABS)),
    "a changed run in the overview": lambda: qs.widgets.stepper(changed(LABS), layout="overview"),
    "qubits that fade": lambda: qs.widgets.stepper(
        qs.record(LABS.replace(lifetime=3, coherence=9), qs.mma, 12, seed=5), layout="overview"
    ),
}


@pytest.mark.parametrize("phase", range(4))
@pytest.mark.parametrize("make", VIEWS.values(), ids=VIEWS)
def test_a_saved_picture_has_the_same_words_in_each_phase(stage, make, phase):
    view = make().view
    state = {"slot": 7, "phase": phase, **view.settings}
    stage.set_viewport_size({"width": 1300, "height": 500})  # so that its type is not enlarged
    assert_same_words(stage, "stepper", unpack(view.data), state)


def test_three_policies_say_that_the_number_by_a_user_is_a_share_so_far(stage):
    five = qs.scenarios.five_users()
    view = qs.widgets.stepper([qs.record(five, policy, 100, seed=1) for policy in THREE]).view
    stage.set_viewport_size({"width": 900, "height": 720})
    stage.evaluate("(data) => putOnStage('stepper', data, {slot: 12, phase: 2})", unpack(view.data))
    expect(stage.locator(".qs-tally").first).to_contain_text("%")
    expect(stage.locator(".qs-foot")).to_contain_text("by each user: share of links made so far")


def test_a_saved_drill_is_where_the_learner_has_got_to(server, open_notebook, page):
    code = "import qswitch_edu as qs; drill = qs.widgets.drill(qs.scenarios.three_labs(4)); drill"
    tab = open_notebook(server.write(code)).run_all()
    for _ in range(4):
        for words in "Show me", "Next slot":
            tab.page.get_by_role("button", name=words).press("Enter")
    tab.page.locator(".qs-card").first.click()
    tab.page.get_by_role("button", name="Check", exact=True).click()
    reply = tab.page.locator(".qs-answer .qs-sentence").inner_text()
    expect(tab.page.locator(".qs-drill")).to_have_attribute("data-phase", "swap")
    wait_until(lambda: tab.python("print(len(drill.view.answers), drill.slot)") == "5 5")
    tab.python("drill.save('drill.svg'); drill.save('drill.html')")
    picture = " ".join(re.findall("<!-- (.*) -->", (server.folder / "drill.svg").read_text()))
    assert "slot 5 of 8" in picture and reply in picture
    page.goto((server.folder / "drill.html").as_uri())
    expect(page.locator(".qs-drill")).to_have_attribute("data-slot", "5")
    expect(page.locator(".qs-answer .qs-sentence")).to_have_text(reply)
