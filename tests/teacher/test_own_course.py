"""A teacher's own course. The first test follows docs/your-course.md, command by command."""

import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from qswitch_edu.cli import main
from qswitch_edu.course import Course, the_course
from qswitch_edu.teacher import build_copy, editions, safe_writing, stored_outputs
from qswitch_edu.teacher.used_files import used_names

from ..running import execute
from .test_site import dead_links, links_in, text_of

PAGE = (Path(__file__).parents[2] / "docs" / "your-course.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)


def write(path, *cells):
    Path(path).parent.mkdir(exist_ok=True)
    nbformat.write(new_notebook(cells=list(cells)), path)


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in Path(folder).rglob("*")}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.slow
def test_the_page_can_be_followed(capsys):
    copy, make = ([shlex.split(x)[1:] for x in block.splitlines()] for block in blocks("sh"))
    assert main(copy[0]) == 0
    for lesson in Course(Path("mine")):
        if lesson.number not in (0, 3):
            lesson.path.unlink()
    age = nbformat.read("mine/03_age.ipynb", 4)
    age.cells[1].source = age.cells[1].source.replace("slot=20", "slot=33")
    nbformat.write(age, "mine/03_age.ipynb")
    Path("mine/extra.py").write_text(blocks("python")[0])
    Path("mine/exam.py").write_text("answers = 42")
    opening = new_markdown_cell("# 13 · Tries\n\n**How long is a wait?** 20 minutes.")
    write("mine/13_tries.ipynb", opening, new_code_cell(blocks("py")[0].strip()))
    before = contents("mine")

    assert [main(command) for command in make] == [0] * len(make)
    assert contents("mine") == before
    assert not list(Path().glob("[sp]*/**/exam.py"))
    assert (
        Path("public/lite/files/extra.py").exists() and Path("public/downloads/extra.py").exists()
    )
    assert dead_links(Path("public")) == []
    page = Path("public/03_age.html").read_text("utf-8")
    assert "in slot 33" in page and "in slot 20: its" in page  # the edited stepper, and another
    assert page.count("in slot 20: its") == 1 and "13_tries.html" in links_in(page)
    assert "return 1 / s" in text_of(Path("public/13_tries.html").read_text("utf-8"))
    assert "lecture.html" in links_in(Path("public/index.html").read_text("utf-8"))
    assert "qs-slide" in Path("talk.html").read_text("utf-8")

    work = nbformat.read("student/13_tries.ipynb", 4)
    assert "run extra.tries.hint()" in work.cells[1].outputs[0].data["text/plain"]
    work.cells[1].source = work.cells[1].source.replace("...", "return s**-1")
    nbformat.write(execute(work, resources={"metadata": {"path": "student"}}), "student/x.ipynb")
    capsys.readouterr()
    assert main(make[1]) == 0
    assert re.search(r"13 Tries +- +1/1", capsys.readouterr().out)
    assert main(["lessons", "graded", "--from", "mine", "--only", "13", "--nbgrader"]) == 0
    assert "extra.tries.grade(tries)" in Path("graded/13_tries.ipynb").read_text("utf-8")


@pytest.mark.parametrize("command", ["lessons out", "site out", "lite out", "slides out.html"])
def test_a_failing_cell_is_named_and_nothing_is_published(command, capsys):
    slide = new_markdown_cell("# Mine", metadata={"slideshow": {"slide_type": "slide"}})
    write("mine/01_mine.ipynb", slide, new_code_cell("open('x', 'w')"), new_code_cell("1 / 0"))
    before, source = contents("."), "mine/01_mine.ipynb" if "slides" in command else "--from=mine"
    assert main([*command.split(), source]) == 1
    said = capsys.readouterr().err
    assert "01_mine.ipynb failed in cell 3, which starts `1 / 0`. ZeroDivisionError" in said
    assert contents(".") == before


def test_a_plain_notebook_builds_with_its_own_outputs_and_files(capsys):
    stale = [nbformat.v4.new_output("stream", text="an old output")]
    code = "%config InlineBackend.figure_format = 'svg'\nprint(open('data/p.csv').read())"
    sliders = "import qswitch_edu as qs\nseen = []\nseen.append(7)\n"
    sliders += "qs.widgets.live(lambda ax, n: f'{seen} {n}', n=qs.widgets.slider('n', 1, 1, 2))"
    write("mine/20_my notes.ipynb", new_code_cell(code, outputs=stale), new_code_cell(sliders))
    write("mine/Untitled.ipynb")
    Path("mine/data").mkdir(), Path("mine/data/p.csv").write_text("fresh, 0.9")
    assert main(["site", "out", "--from", "mine", "--only", "20"]) == 0
    assert "Left out Untitled.ipynb" in capsys.readouterr().out
    page = Path("out/20_my notes.html").read_text("utf-8")
    assert "fresh, 0.9" in page and "an old output" not in page and "[7] 2" in page
    assert dead_links(Path("out")) == []


def test_a_copy_with_our_code_gets_our_outputs_without_running(monkeypatch):
    monkeypatch.setattr(build_copy, "run", None)
    notebook = editions.read(the_course()[3])
    notebook.cells[0].source += "\n\nMy own words."
    notebook.cells[1].outputs = [nbformat.v4.new_output("stream", text="an old output")]
    write("mine/03_age.ipynb", *notebook.cells)
    assert main(["lessons", "out", "--from", "mine"]) == 0
    copy = nbformat.read("out/03_age.ipynb", 4)
    assert copy.cells[1].outputs == editions.read(the_course()[3]).cells[1].outputs
    assert copy.cells[0].source.endswith("My own words.")


@pytest.mark.parametrize("path", sorted(the_course().folder.glob("*.ipynb")), ids=lambda x: x.stem)
def test_our_stored_outputs_belong_to_their_code(path):
    """If this fails, run: python -m tests.running notebooks/NAME.ipynb"""
    notebook = editions.read(path)
    assert notebook.metadata[stored_outputs.STAMP] == stored_outputs.digest(notebook)


def test_the_map_and_next_follow_the_lessons_that_are_there():
    assert main(["lessons", "out", "--only", "00,03,04,07"]) == 0
    text = {x.number: "\n".join(cell["source"] for cell in x.cells) for x in Course(Path("out"))}
    assert re.findall(r"(?m)^\| \[(\d\d)", text[0]) == ["03", "04", "07"]
    following = {n: re.findall(r"\*\*(Next.*):\*\* \[(\d\d)", one) for n, one in text.items()}
    assert following == {
        0: [("Next", "03")],
        3: [("Next in the core", "07"), ("Next", "04")],
        4: [("Next", "07")],
        7: [],
    }
    linked = set(re.findall(r"\]\((\S+\.ipynb)", "".join(text.values())))
    assert linked <= {path.name for path in Path("out").iterdir()}


@pytest.mark.parametrize("minor", [0, 5])
def test_the_map_follows_the_folder_when_its_cells_have_lost_their_ids(minor, capsys):
    Path("mine").mkdir()
    for lesson in the_course().only("00,03"):
        notebook = json.loads(lesson.path.read_bytes()) | {"nbformat_minor": minor}
        for cell in notebook["cells"]:
            del cell["id"]
        Path("mine", lesson.path.name).write_text(json.dumps(notebook))
    assert main(["lessons", "out", "--from", "mine"]) == 0
    tour = "\n".join(cell["source"] for cell in Course(Path("out")).first.cells)
    assert re.findall(r"(?m)^\| \[?(\d\d)", tour) == ["03"]
    assert not re.search(r"(?i)lessons? \[?(01|09|11)", tour)
    assert main(["lessons", "out", "--from", "mine"]) == 0
    assert "newer" not in capsys.readouterr().out


def test_a_teachers_site_has_their_name_and_our_credit_but_not_our_lecture():
    write("mine/01_x.ipynb", new_markdown_cell("# Mine"))
    title, author = '<b>Nets</b> & "{{ 1 }}" $x$ </title>', "Zoë <zoe@uni.example> *O'Neil*"
    assert main(["site", "out", "--from", "mine", "--title", title, "--author", author]) == 0
    assert sorted(page.name for page in Path("out").glob("*.html")) == ["01_x.html", "index.html"]
    for page in Path("out").glob("*.html"):
        text = text_of(page.read_text("utf-8"))
        assert text.count(title) >= 2 and author in text  # in the tab, and on the page
        assert "Mitrolaris, Banerjee and Ulukus (arXiv:2601.11698)" in text
        assert "Scheduling a quantum switch (MIT licence)" in text
        assert not re.search("Teach with it|lecture|opens with every lesson", text)


def test_the_slides_have_the_title_and_the_author_and_on_a_site_link_back():
    slide = new_markdown_cell("# A talk", metadata={"slideshow": {"slide_type": "slide"}})
    write("mine/01_x.ipynb", new_markdown_cell("# Mine")), write("mine/lecture.ipynb", slide)
    credits = ["--title", "<b>Nets</b>", "--author", "Zoë & co"]
    assert main(["site", "out", "--from", "mine", *credits]) == 0
    assert main(["slides", "talk.html", "mine/lecture.ipynb", *credits]) == 0
    on_site, alone = (Path(x).read_text("utf-8") for x in ("out/lecture.html", "talk.html"))
    assert "<b>Nets</b> · Zoë & co" in text_of(on_site) and "index.html" in links_in(on_site)
    assert "<b>Nets</b> · Zoë & co" in text_of(alone) and "index.html" not in links_in(alone)


@pytest.mark.slow
def test_plain_nbval_passes_in_a_folder_that_was_handed_out():
    assert main(["lessons", "out", "--only", "00"]) == 0
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-q"]
    done = subprocess.run(command, cwd="out", capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_only_the_files_that_a_lesson_uses_go_with_it():
    code = "import a\nfrom pack import b\nopen('../secret.csv'), open('.env.txt'), open('used.csv')"
    write("mine/01_x.ipynb", new_markdown_cell("![](my%20plot.png)"), new_code_cell(code))
    Path("mine/pack").mkdir(), Path("secret.csv").touch(), Path("mine/a.py").write_text("import c")
    for name in "pack/b.py", "c.py", "used.csv", "my plot.png", "class.csv", "d.py", ".env.txt":
        Path("mine", name).touch()
    used = ["a.py", "c.py", "my plot.png", "pack/b.py", "used.csv"]
    assert sorted(used_names(Course(Path("mine")).first)) == used


@pytest.mark.parametrize("data", [b"", b"{", b"[]", b'{"cells": 3}'])
def test_a_damaged_lesson_and_a_missing_folder_are_named(data, capsys):
    assert main(["lessons", "out", "--from", "mine"]) == 1
    Path("mine").mkdir(), Path("mine/01_x.ipynb").write_bytes(data)
    assert main(["lessons", "out", "--from", "mine"]) == 1
    said = capsys.readouterr().err
    assert "There is no folder mine" in said and "01_x.ipynb cannot be used, since it is" in said


def test_a_run_that_stops_half_way_still_knows_its_own_files(monkeypatch):
    out, write_new = Path("out"), safe_writing.write_new
    safe_writing.deliver(out, {"a": b"1", "b": b"1"})

    def full_disk(path, *args, **options):
        if path.name == "b":
            raise KeyboardInterrupt
        return write_new(path, *args, **options)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(safe_writing, "write_new", full_disk)
        safe_writing.deliver(out, {"new": b"2", "a": b"2", "b": b"2"}, refresh=True)
    files = dict.fromkeys(["new", "a", "b"], b"3")
    assert safe_writing.deliver(out, files, refresh=True).written == list(files)
    assert set(json.loads((out / safe_writing.LEDGER).read_bytes())) == set(files)


def test_a_site_and_a_browser_edition_never_share_a_front_page(capsys):
    Path("site").mkdir(), Path("site/index.html").write_text("a site")
    shutil.copytree("site", "lite"), Path("lite/jupyter-lite.json").touch()
    before = contents(".")
    assert main(["lite", "site"]) == main(["site", "lite"]) == 1
    assert capsys.readouterr().err.count("front page would be replaced") == 2
    assert contents(".") == before
