"""The browser edition, with real Python in Chromium. Its Pyodide has no SciPy or matplotlib."""

import json
import re
import tomllib
from urllib.parse import urlsplit

import pytest
from nbformat.v4 import new_code_cell, new_notebook
from packaging.requirements import Requirement
from playwright.sync_api import expect

import qswitch_edu as qs
from qswitch_edu.course import the_course
from qswitch_edu.course.l00_start_here.tour import ALL_FOUR
from qswitch_edu.teacher.editions import read
from qswitch_edu.teacher.handout_records import ORIGIN
from qswitch_edu.teacher.lite import FROM_HERE, FROM_PYODIDE

from ..test_design import ROOT
from .jupyter import Tab, wait_until
from .lite import DIRTY, NOTICE, PATIENCE, PYTHON, Visit, host
from .pyodide import FOLDER
from .screen import assert_rows_show, assert_shows

pytestmark = pytest.mark.skipif(not FOLDER.exists(), reason="Run: python -m tests.browser.pyodide")

NEVER_LOADS = {"body": "await new Promise(() => {});", "content_type": "text/javascript"}
PAUSE_NEXT_SAVE = """() => {
  const {contents} = jupyterapp.serviceManager;
  const {save} = contents;
  contents.save = async (...file) => {
    contents.save = save;
    await new Promise((resolve) => { window.resumeSave = resolve; });
    return contents.save(...file);
  };
}"""
LANGUAGE = {"language_info": {"name": "python"}}
# Where and how commit 73ebe0a keeps a lesson.
STORE_AS_RELEASED = """(file) => new Promise((resolve) => {
  indexedDB.open('JupyterLite Storage - /fork/lite/').onsuccess = ({target}) => {
    const files = target.result.transaction('files', 'readwrite').objectStore('files');
    files.put(file, file.path).onsuccess = () => resolve();
  };
})"""
RELEASED = {
    "name": "06_smw.ipynb",
    "path": "06_smw.ipynb",
    "type": "notebook",
    "format": "json",
    "mimetype": "application/x-ipynb+json",
    "writable": True,
    "created": "2026-12-01T09:00:00.000000Z",
    "last_modified": "2026-12-02T09:00:00.000Z",
    "content": new_notebook(cells=[new_code_cell("kept = 1")], metadata=LANGUAGE),
}


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    return tmp_path_factory.mktemp("host")


@pytest.fixture(scope="module")
def site(root):
    with host(root) as running:
        yield running


@pytest.fixture(scope="module")
def tab(browser, site):
    """One visitor. Python is slow to start, so the tests follow each other in one page."""
    tab = Tab(browser, site, "")
    yield tab
    tab.page.close()
    assert {urlsplit(url).hostname for url in tab.requests} <= {"127.0.0.1", None}


def run_in_new_cell(tab, code):
    """Returns the cell's output."""
    index = tab.page.evaluate(
        """(source) => {
          const {sharedModel} = jupyterapp.shell.currentWidget.content.model;
          sharedModel.addCell({cell_type: 'code', source});
          return sharedModel.cells.length - 1;
        }""",
        code,
    )
    tab.run_cell(index)
    output = tab.page.locator(".jp-Cell:visible").last.locator(".jp-OutputArea").first
    output.scroll_into_view_if_needed()
    return output


def test_the_site_opens_lesson_00_and_explains_a_first_name_error(tab):
    expect(tab.page.locator(".jp-Notebook h1")).to_contain_text("Start here")
    expect(tab.page.locator("#filebrowser")).to_contain_text("12_queues")
    assert tab.python("import sys; print(sys.platform)") == "emscripten"
    expect(run_in_new_cell(tab, "trace")).to_contain_text("Run All Above")


def test_the_tour_runs_with_no_install_cell_and_shows_the_same_runs(tab):
    page = tab.run_all().page
    race = page.locator(".jp-CodeCell").nth(len(the_course().first.code) - 1)
    race.scroll_into_view_if_needed()
    expect(race.locator(".qs-title")).to_have_text(["mine", "SSR", "SMW", "MMA"])
    assert_rows_show(race.locator(".qs-stepper"), qs.record(ALL_FOUR, qs.smw, 80, 1), 80, lane=2)
    errors = page.locator("[data-mime-type='application/vnd.jupyter.stderr']")
    assert all("name 'trace'" in error for error in errors.all_text_contents())  # the test above's
    page.locator(".jp-CodeCell").nth(3).scroll_into_view_if_needed()
    page.get_by_label("It stays low").check()
    page.get_by_role("button", name="Commit").first.click()
    expect(page.locator(".qs-reply").first).to_contain_text("Not quite")


def test_the_explorers_controls_reach_python(tab):
    start = "import qswitch_edu as qs\nswitch = qs.scenarios.five_users(8)\n"
    parts = ["switch", "bars", "ages", "name", "sentence", "phases", "long run"]
    output = run_in_new_cell(tab, start + f"qs.widgets.explorer(switch, qs.smw, parts={parts})")
    output.get_by_label("policy", exact=True).select_option("Whittle")
    expect(output.locator(".qs-title")).to_have_text("Whittle")
    output.get_by_role("button", name="Add a register").click()
    expect(output.locator(".qs-register")).to_have_count(9)
    trace = qs.record(qs.scenarios.five_users(9), qs.whittle, 1, 1)
    assert_shows(output.locator(".qs-stepper"), trace, 1)
    expect(output.locator(".qs-long-run")).to_contain_text("7.")
    output.locator(".qs-register.qs-served").first.click()
    expect(output.locator(".qs-story")).to_contain_text("link fail, so")


def test_the_game_plays_a_slot(tab):
    output = run_in_new_cell(tab, "game = qs.widgets.game(switch); game")
    output.locator(".qs-card").nth(2).click()
    output.get_by_role("button", name="Run the slot").click()
    expect(output.locator(".qs-game")).to_have_attribute("data-played", "1")
    assert tab.python("print(game.moves)") == "[[2]]"


def test_every_check_passes_its_solution(tab):
    code = """every = qs.course.the_course().exercises.values()
every = [x for x in every if x.name != "plot_ages"]  # which is about matplotlib
print(len(every), [verdict for x in every if not (verdict := x.check(x.reference))])"""
    assert tab.python(code) == f"{len(the_course().exercises) - 1} []"


@pytest.mark.parametrize(
    ("body", "words"),
    [("return age + 1", "Expected:"), ("while True: pass", "One call ran for too long")],
)
def test_a_check_names_a_mistake_and_stops_an_endless_loop(tab, body, words):
    code = f"def f(age, served):\n    {body}\nqs.course.the_course().exercises['next_age'].check(f)"
    expect(run_in_new_cell(tab, code)).to_contain_text(words)


def test_work_is_saved_unasked(tab):
    run_in_new_cell(tab, "print('my', 'work')")
    tab.page.wait_for_function(f"!{DIRTY}")
    get = "jupyterapp.serviceManager.contents.get('00_start_here.ipynb', {content: true})"
    assert tab.page.evaluate(get)["content"]["cells"][-1]["source"] == "print('my', 'work')"


def test_work_survives_a_reload(tab):
    tab.page.reload()
    tab.wait_for_kernel()
    cell = tab.page.locator(".jp-Cell").last
    expect(cell.locator(".jp-Editor")).to_have_text("print('my', 'work')")
    expect(cell.locator(".jp-OutputArea")).to_have_text("my work")


def test_a_link_opens_the_next_lesson_with_a_python_of_its_own(tab):
    tab.page.get_by_role("link", name="02 · One slot").click()
    expect(tab.page.locator(".jp-Notebook:visible h1")).to_contain_text("02 · One slot")
    tab.wait_for_kernel()
    assert tab.python("import qswitch_edu; print('game' in dir())") == "False"


def test_an_untouched_lesson_gives_no_warning_and_is_not_stored(tab):
    tab.page.wait_for_function(f"!{DIRTY}")
    get = "name => jupyterapp.serviceManager.contents.get(name, {content: true})"
    stored = tab.page.evaluate(get, "02_one_slot.ipynb")["content"]
    assert "version" not in stored["metadata"]["language_info"]
    expect(tab.page.locator(NOTICE)).to_have_count(0)


def test_a_lessons_first_cell_runs_without_matplotlib(tab):
    tab.run_cell(1)
    expect(tab.page.locator(".jp-Notebook:visible .qs-game")).to_be_visible()


def test_a_returning_learner_gets_the_lesson_that_the_link_names(tab, site):
    for name, title in ("03_age", "03 · Age"), ("05_ssr", "05 · SSR"):
        tab.page.goto(f"{site.url}/?path={name}.ipynb")
        tab.page.wait_for_function("window.jupyterapp?.restored")
        tab.page.evaluate("jupyterapp.restored.then(() => {})")
        expect(tab.page.locator(".jp-Notebook:visible h1")).to_contain_text(title)


def test_a_slow_start_is_no_failure_and_its_notice_goes_when_python_answers(browser, site):
    """In a page of its own, since a notebook may never finish drawing under the false clock."""
    with browser.new_context() as context:
        page, held = context.new_page(), []
        context.route("**/pyodide.asm.wasm", lambda route: held.append(route))
        page.clock.install()
        page.goto(site.address("03_age.ipynb", "lite"))
        wait_until(lambda: page.title() and held, PATIENCE / 1000)  # routes run only during a call
        page.clock.fast_forward("10:00")
        expect(page.locator(NOTICE)).to_have_text([re.compile("not ready yet")], timeout=PATIENCE)
        held[0].continue_()
        context.unroute("**/pyodide.asm.wasm")
        expect(page.locator(NOTICE)).to_have_count(0, timeout=PATIENCE)
        expect(page.locator(".jp-Notebook-ExecutionIndicator")).to_have_attribute(
            "data-status", "idle", timeout=PATIENCE
        )


def test_if_python_cannot_be_fetched_the_page_says_so_and_links_to_the_site(browser, site, root):
    (root / "fork" / "03_age.html").write_text("<h1>The page</h1>")
    with browser.new_context() as context:
        context.route(PYTHON, lambda route: route.abort())
        visit = Visit(context, site, "03_age.ipynb")
        notice = visit.expect_notice("Python could not load")
        notice.get_by_role("button", name="needs no Python").click()
        expect(visit.page.locator("h1")).to_have_text("The page")


def test_on_a_phone_a_link_gives_the_screen_to_the_lesson_and_a_notice_closes(browser, site):
    with browser.new_context(viewport={"width": 390, "height": 720}) as context:
        context.route(PYTHON, lambda route: route.abort())
        visit = Visit(context, site, "03_age.ipynb")
        visit.close_notice("Python could not load")
        expect(visit.page.locator(".jp-Notebook h1")).to_contain_text("03")
        expect(visit.page.locator("#filebrowser")).to_be_hidden()


class TestTwoTabs:
    """Two tabs of one browser. Saving needs no Python, so its download is left waiting."""

    @pytest.fixture(scope="class")
    @staticmethod
    def tabs(browser, site):
        with browser.new_context() as context:
            context.route("**/pyodide.mjs", lambda route: route.fulfill(**NEVER_LOADS))
            first = Visit(context, site, "02_one_slot.ipynb")
            wait_for_layout(first, "02_one_slot.ipynb")
            yield first, Visit(context, site, "03_age.ipynb")

    def both_write(self, first, second, lesson):
        """The second tab types on through its save, where a space once pressed Overwrite."""
        copy = f"{lesson} (copy).ipynb"
        first.write(" # first")
        second.type(" # second")
        second.expect_notice(copy)
        second.page.keyboard.type(" and more")
        second.wait_until_saved()
        first.write(" again")
        assert first.stored(f"{lesson}.ipynb").endswith(" # first again")
        assert first.stored(copy).endswith(" # second and more")

    def test_a_restored_lesson_carries_on_in_a_copy(self, tabs):
        first, second = tabs
        second.page.get_by_role("tab", name="02_one_slot.ipynb").click()
        second.wait_for("02_one_slot.ipynb")
        self.both_write(first, second, "02_one_slot")
        second.page.get_by_role("button", name="Open the original").click()
        expect(second.cell).to_contain_text("# first again")

    def test_so_does_a_lesson_from_the_same_link(self, tabs):
        first, second = tabs
        first.follow_link("03_age.ipynb")
        second.page.get_by_role("tab", name="03_age.ipynb").click()
        self.both_write(first, second, "03_age")
        second.close_notice("03_age (copy).ipynb")

    def test_a_reload_opens_the_copy_whatever_the_other_tab_has_in_front(self, tabs):
        first, second = tabs
        first.open_file("04_you_schedule.ipynb")
        wait_for_layout(first, "04_you_schedule.ipynb")  # which all tabs share
        second.page.bring_to_front()
        second.page.reload()
        second.wait_for("03_age (copy).ipynb")
        expect(second.cell).to_contain_text("# second and more")

    def test_a_tab_with_no_work_of_its_own_saves_nothing(self, tabs):
        first, second = tabs
        for tab in tabs:
            tab.open_file("05_ssr.ipynb")
        first.write(" # first")
        second.cell.click()
        second.page.keyboard.press("ControlOrMeta+s")
        second.page.evaluate("jupyterapp.shell.currentWidget.context.save()")  # waits its turn
        assert first.stored("05_ssr.ipynb").endswith(" # first")
        assert "05_ssr (copy).ipynb" not in first.files()

    def test_a_tab_that_renames_the_lesson_still_has_not_seen_the_others_work(self, tabs):
        _, second = tabs
        rename(second, "mine")
        second.wait_for("mine.ipynb")
        second.write(" # second")
        second.close_notice("mine (copy).ipynb")
        wait_for_layout(second, "mine (copy).ipynb")  # which a new tab would open
        assert second.stored("mine.ipynb").endswith(" # first")
        assert second.stored("mine (copy).ipynb").endswith(" # second")

    def test_a_rename_replaces_no_work_and_makes_no_copy(self, tabs):
        _, second = tabs
        rename(second, "mine")
        second.close_notice("already holds saved work")
        assert second.stored("mine.ipynb").endswith(" # first")
        rename(second, "12_queues")  # in which nobody has worked
        second.wait_for("12_queues.ipynb")
        second.write(" again")
        assert second.stored("12_queues.ipynb").endswith(" # second again")

    def test_two_saves_at_once_take_turns_and_an_older_copy_stays(self, tabs):
        first, second = tabs
        for tab in tabs:
            tab.open_file("02_one_slot.ipynb")
        first.page.evaluate(PAUSE_NEXT_SAVE)
        first.type(" # early")
        first.page.wait_for_function("!!window.resumeSave")
        second.type(" # late")
        second.page.keyboard.press("ControlOrMeta+s")
        first.page.evaluate("resumeSave()")
        second.close_notice("02_one_slot (copy) (copy).ipynb")
        second.wait_until_saved()
        assert first.stored("02_one_slot.ipynb").endswith(" # early")
        assert first.stored("02_one_slot (copy).ipynb").endswith(" and more")
        assert first.stored("02_one_slot (copy) (copy).ipynb").endswith(" # late")

    def test_a_lesson_that_a_released_version_stored_opens_and_saves(self, tabs):
        first, _ = tabs
        first.page.evaluate(STORE_AS_RELEASED, RELEASED)
        first.open_file("06_smw.ipynb")
        first.write(" # today")
        assert first.stored("06_smw.ipynb") == "kept = 1 # today"


def rename(visit, stem):
    visit.page.get_by_role("menuitem", name="File", exact=True).click()
    visit.page.get_by_role("menuitem", name="Rename Notebook").click()
    visit.page.locator(".jp-Dialog input").fill(f"{stem}.ipynb")
    visit.page.keyboard.press("Enter")


def wait_for_layout(visit, name):
    """Until the layout that a new tab restores has this notebook in front."""
    get = "jupyterapp.serviceManager.workspaces.fetch('default')"
    wanted = f'"current": "notebook:{name}"'
    wait_until(lambda: wanted in json.dumps(visit.page.evaluate(get)), PATIENCE / 1000)


def test_the_site_has_every_lesson_and_no_path_of_the_machine_that_built_it(site, root):
    for lesson in the_course():
        stored = json.loads((root / "fork/lite/files" / lesson.path.name).read_bytes())
        assert stored["metadata"][ORIGIN]["flags"] == []
        assert stored["cells"] == read(lesson).cells  # in which no text is a list of lines
    for path in root.rglob("*.json"):
        assert not [x for x in (root.parent, ROOT) if f"{x}/".encode() in path.read_bytes()], path


def test_the_kernel_loads_every_dependency_and_pyodide_has_those_that_we_leave_to_it():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    wanted = [x for x in map(Requirement, project["dependencies"]) if not x.marker]
    assert {x.name for x in wanted} <= {*FROM_HERE, *FROM_PYODIDE}
    offered = json.loads((FOLDER / "pyodide-lock.json").read_bytes())["packages"]
    assert set(FROM_PYODIDE) <= set(offered)
    for x in wanted:
        assert x.name in FROM_HERE or x.specifier.contains(offered[x.name]["version"], True), x
