"""A build names what it cannot publish, before it runs any notebook if it can."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from qswitch_edu.cli import main
from qswitch_edu.teacher import build_copy, editions, lite
from qswitch_edu.teacher.homework_folder import NOTEBOOK
from qswitch_edu.teacher.marking.questions import read_homework

from .test_own_course import contents, in_an_empty_folder, write  # noqa: F401
from .test_publishing import BLANK, EXTRA, SLIDE, put

BUILDS = "lessons", "site", "lite"


@pytest.fixture(autouse=True)
def ran(in_an_empty_folder, monkeypatch):  # noqa: F811
    """The names of the notebooks that were run. The course's first lesson has new code."""
    names = []
    monkeypatch.setattr(build_copy, "run", lambda notebook, folder, name, *_: names.append(name))
    write("mine/01_long.ipynb", new_code_cell("'long work'"))
    return names


@pytest.fixture
def refusal(ran, capsys):
    def build(command, folder="out", *flags):
        before = contents(".")
        assert main([command, folder, "--from", "mine", *flags]) == 1
        assert ran == [] and contents(".") == before
        return capsys.readouterr().err

    return build


@pytest.mark.parametrize("command", BUILDS)
@pytest.mark.parametrize(
    ("folder", "cause"),
    [("file/a/b", "file is a file"), ("x" * 300, "too long"), ("dangling", "No such file")],
    ids=["under a file", "too long", "a dead link"],
)
def test_a_bad_output_path(refusal, command, folder, cause):
    Path("file").touch()
    Path("dangling").symlink_to("nowhere")
    said = refusal(command, folder)
    assert f"Cannot use {folder} as a folder" in said and cause in said


@pytest.mark.parametrize("command", [*BUILDS, "slides"])
@pytest.mark.parametrize("kept", ["markers", "metadata"])
def test_a_notebook_with_nbgraders_solutions_is_never_published(ran, command, kept, capsys):
    homework = editions.read(NOTEBOOK)
    for cell in homework.cells:
        if kept == "markers":
            cell.metadata.clear()
        else:
            cell.source = cell.source.replace("### ", "# the ")
    write("mine/13_homework.ipynb", *homework.cells)
    words = (
        ["out.html", "mine/13_homework.ipynb"] if command == "slides" else ["out", "--from=mine"]
    )
    before = contents(".")
    assert main([command, *words]) == 1
    assert "has a solution or a hidden test for nbgrader" in capsys.readouterr().err
    assert ran == [] and contents(".") == before


def test_the_homeworks_handout_may_be_a_lesson():
    Path("mine/13_homework.ipynb").write_text(read_homework(NOTEBOOK).handout, "utf-8")
    assert main(["lessons", "out", "--from", "mine"]) == 0
    assert "hw.check_form" in Path("out/13_homework.ipynb").read_text("utf-8")


@pytest.mark.parametrize(
    "command, lacks",
    [("lessons", ["index.html"]), ("lite", ["index.html"]), ("site", ["code.py", "lecture.ipynb"])],
)
def test_a_link_that_would_be_dead_is_named(command, lacks, capsys, monkeypatch):
    monkeypatch.setattr(lite, "lite_files", lambda *_: {"jupyter-lite.json": b""})
    dead = ["hw/handout/homework.ipynb", "gone.pdf", "../outside.pdf", *lacks]
    alive = ["notes.pdf", "01_long.ipynb#top", "./02_x.ipynb", "#below", "https://example.org/a"]
    write("mine/02_x.ipynb", new_markdown_cell(" ".join(f"[x]({x})" for x in dead + alive)))
    write("mine/lecture.ipynb", new_markdown_cell("[x](talk.pdf)", metadata=SLIDE))
    files = "hw/handout/homework.ipynb", "notes.pdf", "../outside.pdf", "code.py", "talk.pdf"
    put(dict.fromkeys(files, ""))
    assert main([command, "out", "--from", "mine"]) == 0
    named = re.findall(r"links to (\S+),", capsys.readouterr().out)
    assert named == dead + ["talk.pdf"] * (command == "site")


def test_a_pasted_picture_is_shown_in_a_note_and_named_if_it_is_lost(capsys):
    note = new_markdown_cell(
        "![](attachment:a.png)", metadata={"slideshow": {"slide_type": "notes"}}
    )
    talk = new_markdown_cell("# A talk", metadata=SLIDE), note
    write("mine/lecture.ipynb", *talk)
    assert main(["slides", "talk.html", "mine/lecture.ipynb"]) == 1
    assert re.search("failed in cell 2.*a.png", capsys.readouterr().err)
    note.attachments = {"a.png": {"image/png": "UEFTVEVE"}}
    write("mine/lecture.ipynb", *talk)
    assert main(["slides", "talk.html", "mine/lecture.ipynb"]) == 0
    assert "base64,UEFTVEVE" in Path("talk.html").read_text("utf-8")


def test_a_solution_that_fails_its_own_check_stops_the_build(capsys):
    write("mine/13_tries.ipynb", new_code_cell(BLANK))
    put({"extra.py": EXTRA.replace("(0.1,)", "(0,)")})
    assert main(["lessons", "out", "--from", "mine"]) == 1
    assert "tries" in capsys.readouterr().err
    assert not Path("out").exists()


def test_what_the_browser_edition_lacks(refusal, monkeypatch):
    assert "has no pyodide-lock.json" in refusal("lite", "out", "--pyodide", "mine")
    monkeypatch.setitem(sys.modules, "jupyterlite_core", None)
    assert 'pip install ".[lite]"' in refusal("lite")


def test_a_package_that_the_build_itself_lacks():
    code = "import sys, qswitch_edu.cli as c; sys.modules['nbformat'] = None; c.main(['site', 'o'])"
    said = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr
    (line,) = said.splitlines()
    assert "nbformat" in line


def test_what_would_stop_a_site(refusal):
    write("mine/lecture.ipynb", new_markdown_cell("# A talk"))
    assert "lecture.ipynb has no slides" in refusal("site")
    write("mine/02_x.ipynb", new_markdown_cell(r"$\nosuchthing$"))
    assert "02_x.ipynb failed in cell 1" in refusal("site")
    put({"downloads": ""}, "out")
    assert "downloads as a folder" in refusal("site")
