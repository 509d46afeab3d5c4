"""The options of `qswitch-edu site`. tests/browser/test_site.py builds the whole site."""

import re
from dataclasses import replace
from html import unescape
from urllib.parse import unquote, urlsplit

import nbformat
import pytest

from qswitch_edu.cli import main
from qswitch_edu.course import the_course
from qswitch_edu.teacher import build_copy, editions
from qswitch_edu.teacher.build_copy import working_copy
from qswitch_edu.teacher.selections import Selection
from qswitch_edu.teacher.site.options import Credits, Site, web_address
from qswitch_edu.teacher.site.pages import front_page, lesson_page
from qswitch_edu.teacher.site.prose import markdown

AGE = "03_age.html"


@pytest.fixture(autouse=True)
def no_slider_is_drawn(monkeypatch):
    """test_sliders.py has those."""
    monkeypatch.setattr(build_copy, "run", lambda *_: None)


def build(folder, *options):
    return main(["site", str(folder), *options])


def text_of(html):
    return unescape(re.sub(r"<(script|style)\b.*?</\1>|<[^>]+>", "", html, flags=re.DOTALL))


def links_in(html):
    return [unescape(link) for link in re.findall(r'<a [^>]*href="([^"]*)"', html)]


def dead_links(folder):
    dead = []
    for page in folder.glob("*.html"):
        for link in links_in(page.read_text(encoding="utf-8")):
            parts = urlsplit(link)
            target = folder / (unquote(parts.path) or page.name)
            anchor = f'id="{parts.fragment}"'.encode() if parts.fragment else b""
            if not (target.is_file() and anchor in target.read_bytes()):
                dead.append((page.name, link))
    for notebook in folder.glob("downloads/*.ipynb"):
        links = re.findall(r"\]\((\w+\.ipynb)", notebook.read_text(encoding="utf-8"))
        dead += [(notebook.name, link) for link in links if not (notebook.parent / link).exists()]
    return dead


def lessons_in(folder):
    return sorted(path.name for path in folder.rglob("[0-9]*"))


@pytest.mark.parametrize("number", [lesson.number for lesson in the_course()])
def test_a_page_has_every_solution_and_worked_answer_unless_they_are_left_out(number):
    lesson = the_course()[number]
    shown = text_of(lesson_page(Site(the_course()), lesson))
    with working_copy(Selection(the_course(), str(number)), print, answers=False) as course:
        bare = Site(course, solutions=False)
        hidden = text_of(lesson_page(bare, course.first))
        notebook = editions.read(course.first)
    for exercise in the_course()[number].exercises.values():
        assert exercise.source in shown
        assert exercise.source not in hidden
        last_hint = exercise.hints[-1].replace("`", "")
        assert last_hint in shown
        assert last_hint not in hidden
    source = "\n".join(cell["source"] for cell in lesson.cells)
    assert shown.count("Worked answer") == source.count("Worked answer")
    nbformat.validate(notebook)
    prose = "\n".join(cell.source for cell in notebook.cells)
    assert not re.search("(?i)worked answer|once you have tried it", hidden + prose)
    assert prose.count("<details>") == prose.count("</details>")
    assert re.findall("(?m)^#.*", prose) == re.findall("(?m)^#.*", source)


def test_no_page_gives_directions_that_hold_only_in_jupyter():
    site = Site(the_course())
    pages = [front_page(site), *(lesson_page(site, lesson) for lesson in site.lessons)]
    jupyter = (
        r"(?i)Shift\+Enter|Run ▸|File ▸|\b(?:the|this|next|each|every) cells?\b|not written yet"
    )
    assert [found for page in pages for found in re.findall(jupyter, text_of(page))] == []
    assert all("qswitch-edu lab" in text_of(page) for page in pages)


def test_no_page_speaks_of_the_readers_own_function_or_stores_the_courses_under_another_name():
    site = Site(the_course())
    text = "".join(text_of(lesson_page(site, lesson)) for lesson in site.lessons)
    assert re.findall(r"(?i)\(course.s\)|stands in for|your function \w+s\b", text) == []
    front = text_of(front_page(site))
    assert "with a core of 6" in front and "Teach with it" in front
    for theirs in (
        replace(site, credits=Credits(author="A. Teacher")),
        replace(site, solutions=False),
    ):
        assert "Teach with it" not in front_page(theirs)


def test_only_builds_those_lessons_with_no_dead_link_and_reports_each(tmp_path, capsys):
    assert build(tmp_path, "--only", "03,00") == 0
    assert lessons_in(tmp_path) == [
        "00_start_here.html",
        "00_start_here.ipynb",
        "03_age.html",
        "03_age.ipynb",
    ]
    assert dead_links(tmp_path) == []
    assert f"2 of 2: {AGE}" in capsys.readouterr().out
    assert "downloads/03_age.ipynb" in links_in((tmp_path / AGE).read_text(encoding="utf-8"))


def test_a_line_that_only_links_to_a_missing_lesson_is_dropped():
    with working_copy(Selection(the_course(), "03,12"), print) as course:
        pages = "".join(text_of(lesson_page(Site(course), lesson)) for lesson in course)
    assert re.findall("Next: (..)", pages) == ["12", "12"]
    assert "Back to the map" not in pages
    assert "follows lesson 02" in pages


@pytest.mark.parametrize("only", ["03,05", "5,3", "03, 05,", "3 5 3", "03_age,05_ssr.ipynb"])
def test_lessons_may_be_named_in_any_order_and_spelling(only):
    assert [lesson.number for lesson in the_course().only(only)] == [3, 5]


def test_the_folder_may_follow_only(tmp_path):
    assert main(["site", "--only", "00", str(tmp_path)]) == 0
    assert (tmp_path / "00_start_here.html").exists()


@pytest.mark.parametrize(
    "options, words",
    [
        (["--only", "99"], "There is no lesson '99'. The lessons are 00, 01, "),
        (["--only", "03,age"], "There is no lesson 'age'"),
        (["--only", "03-05"], "as in --only 03,05"),
        (["--only", ""], "--only names no lesson"),
        (["--title", " "], "--title is empty"),
        (["--author", "Zo\udceb"], "--author is not in the terminal's encoding"),
        (["--lite", ""], "--lite cannot link to ''"),
        (["--lite", "javascript:void(0)"], "starts with https://"),
        (["--lite", "lite/lab/index.html?path=x"], "no ?, #"),
        (["--lite", "https://[example.org"], "--lite cannot link"),
        (["--repository", "course"], "--repository cannot link to 'course'"),
        (["--repository", "https://me:word@example.org/x"], "every visitor would see"),
    ],
)
def test_a_bad_option_is_named_before_anything_is_written(options, words, tmp_path, capsys):
    assert build(tmp_path / "site", *options) == 1
    assert words in capsys.readouterr().err
    assert not (tmp_path / "site").exists()


def test_a_missing_or_unusable_folder_is_reported_before_drawing(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["site"]) == build(tmp_path / "file") == 1
    said = capsys.readouterr()
    assert "Say which folder" in said.err
    assert "as a folder" in said.err
    assert said.out == ""


@pytest.mark.parametrize(
    "address, folder",
    [
        ("lite", "lite"),
        ("../my lite/", "../my%20lite"),
        ('a"<b>', "a%22%3Cb%3E"),
        ("https://example.org/lite/lab/index.html", "https://example.org/lite"),
    ],
)
def test_a_lesson_links_to_itself_in_the_browser_edition(address, folder):
    site = Site(the_course(), lite=web_address("--lite", address, relative=True))
    for page in front_page(site), lesson_page(site, the_course()[3]):
        assert f"{folder}/lab/index.html?path=03_age.ipynb" in links_in(page)


def test_an_explorer_on_a_page_says_where_it_can_be_changed():
    for lite, address in (None, "#run"), ("lite", "lite/lab/index.html?path=00_start_here.ipynb"):
        site = Site(the_course(), lite=lite)
        note = re.search(r"only steps and plays.*?</p>", lesson_page(site, site.lessons[0]))
        assert links_in(note[0]) == [address]


def test_a_picture_that_answers_the_question_above_it_is_folded():
    page = lesson_page(Site(the_course()), the_course()[3])
    folds = re.findall(r"(?s)<summary>Show the result</summary>(.*?)</details>", page)
    assert "5.5 + 4.5" in folds[0]
    assert page.count("5.5 + 4.5") == 1


def test_a_browser_edition_in_the_folder_is_kept_and_a_missing_one_is_mentioned(tmp_path, capsys):
    assert build(tmp_path, "--only", "00", "--lite", "lite") == 0
    assert f'lite "{tmp_path / "lite"}" --only 00\n' in capsys.readouterr().out
    theirs = [tmp_path / "lite" / name for name in ("lab/index.html", "files/03_age.ipynb")]
    for path in theirs:
        path.parent.mkdir(parents=True)
        path.write_text("lite")
    assert build(tmp_path, "--only", "00", "--lite", "lite") == 0
    assert "none is there yet" not in capsys.readouterr().out
    assert dead_links(tmp_path) == []
    assert [path.read_text() for path in theirs] == ["lite", "lite"]


def test_with_a_repository_the_pages_install_from_it():
    address = web_address("--repository", "https://example.org/me/course/")
    text = text_of(front_page(Site(the_course(), repository=address)))
    assert "pip install git+https://example.org/me/course\n" in text


def test_a_rebuild_leaves_no_stale_lesson_or_solution(tmp_path):
    assert build(tmp_path, "--only", "00,03") == 0
    assert build(tmp_path, "--only", "03", "--no-solutions") == 0
    assert lessons_in(tmp_path) == [AGE, "03_age.ipynb"]
    assert not any(b"Worked answer" in path.read_bytes() for path in tmp_path.rglob("03*"))
    assert dead_links(tmp_path) == []


@pytest.mark.parametrize("only", ["00", "03"])
def test_an_edited_page_is_kept_and_named_if_it_may_hold_solutions(only, tmp_path, capsys):
    build(tmp_path, "--only", "03")
    edited = (tmp_path / AGE).read_bytes() + b"<p>Mine</p>"
    (tmp_path / AGE).write_bytes(edited)
    assert build(tmp_path, "--only", only) == 0
    assert build(tmp_path, "--only", only, "--no-solutions") == 1
    assert f"may hold solutions: {AGE}." in capsys.readouterr().err
    assert (tmp_path / AGE).read_bytes() == edited


def test_a_table_in_a_quotation_is_a_table():
    html = markdown("> **Read.**\n>\n> | a | b |\n> |---|---|\n> | $x$ | y |\n\nAfter.")
    assert re.search(r"(?s)<blockquote>.*<td>y</td>.*</blockquote>\s*<p>After", html)


@pytest.mark.parametrize(
    "link",
    ["[x](./03_age.ipynb#a)", '<a href="./03_age.ipynb#a">x</a>', "[x]\n\n[x]: ./03_age.ipynb#a"],
)
def test_any_link_to_a_lesson_leads_to_its_page(link):
    assert links_in(markdown(link)) == ["./03_age.html#a"]


def test_a_long_run_is_made_again_only_for_a_slider_that_has_the_tag():
    notebook = editions.read(the_course()[6])
    needed = build_copy._needed_by_sliders(notebook)
    *above, slider = notebook.cells[: max(needed) + 1]
    long = [i for i, x in enumerate(above) if editions.LONG_RUN in x.metadata.get("tags", [])]
    assert long and sorted(long + needed) == [*range(len(above) + 1)]
    slider.metadata.tags = [editions.LONG_RUN]
    assert build_copy._needed_by_sliders(notebook) == [*range(len(above) + 1)]
