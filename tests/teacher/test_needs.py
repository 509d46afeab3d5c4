"""A build names a bad path, or what is missing, before it runs any notebook."""

import sys
from pathlib import Path

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from qswitch_edu.cli import main
from qswitch_edu.teacher import working_copies

from .test_own_course import contents, in_an_empty_folder, write  # noqa: F401
from .test_publishing import put

BUILDS = "lessons", "site", "lite"


@pytest.fixture(autouse=True)
def ran(in_an_empty_folder, monkeypatch):  # noqa: F811
    """The names of the notebooks that were run. The course's first lesson has new code."""
    names = []
    monkeypatch.setattr(working_copies, "run", lambda notebook, folder, name: names.append(name))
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


@pytest.mark.parametrize("command", BUILDS)
def test_a_missing_module_in_a_later_lesson(refusal, command):
    write("mine/02_x.ipynb", new_code_cell("1"), new_code_cell("import no_such_thing"))
    said = refusal(command)
    assert "02_x.ipynb failed in cell 2" in said and "No module named 'no_such_thing'" in said


@pytest.mark.parametrize(
    ("code", "extra", "cause"),
    [
        ("import extra", "import no_such_thing", "No module named 'no_such_thing'"),
        ("from extra import tries", "", "cannot import name 'tries'"),
        ("import extra", "def broken(:", "SyntaxError"),
        ("import extra", "import qswitch_edu as qs\nqs.scenarios.load('lab.toml')", "lab.toml: No"),
        ("from qswitch_edu.exercises import lesson03", "", "qswitch_edu.exercises"),
        ("with open('data/p.csv') as file: ...", "", "It reads data/p.csv"),
        ("lab = qs.scenarios.load('lab.toml')", "", "It reads lab.toml"),
        ("print(Path('../outside.txt').read_text())", "", "It reads ../outside.txt"),
    ],
)
def test_what_a_cell_or_its_module_lacks(refusal, code, extra, cause):
    write("mine/02_x.ipynb", new_code_cell(code))
    put({"extra.py": extra, "../outside.txt": "This does not go along."})
    assert cause in refusal("lessons")


@pytest.mark.parametrize(
    "code",
    [
        "try:\n    import no_such_thing\nexcept ImportError:\n    pass",
        "%pip install no_such_thing\nimport no_such_thing",
        "import sys\nsys.path.append('/elsewhere')\nimport no_such_thing",
        "open('new.csv', 'w').write('1')\nopen('new.csv')",
        "open('new.csv', mode='w')",
        "def later():\n    return open('gone.csv')",
        "pd.read_csv('https://example.org/p.csv')",
        "import extra",
    ],
)
def test_what_may_well_work_is_left_to_run(ran, code):
    tagged = new_code_cell("import no_such_thing", metadata={"tags": ["raises-exception"]})
    write("mine/02_x.ipynb", tagged, new_code_cell(code))
    put({"extra.py": "get_ipython().run_line_magic('precision', '2')"})
    assert main(["lessons", "out", "--from", "mine"]) == 0
    assert ran == ["01_long.ipynb", "02_x.ipynb"]


def test_what_the_browser_edition_lacks(refusal, monkeypatch):
    assert "has no pyodide-lock.json" in refusal("lite", "out", "--pyodide", "mine")
    monkeypatch.setitem(sys.modules, "jupyterlite_core", None)
    assert 'pip install ".[lite]"' in refusal("lite")


def test_a_package_that_the_build_itself_lacks(refusal, monkeypatch):
    monkeypatch.delitem(sys.modules, working_copies.__name__)
    monkeypatch.setitem(sys.modules, "nbformat", None)
    (line,) = refusal("site").splitlines()
    assert "nbformat" in line


def test_what_would_stop_a_site(refusal):
    write("mine/lecture.ipynb", new_markdown_cell("# A talk"))
    assert "lecture.ipynb has no slides" in refusal("site")
    write("mine/02_x.ipynb", new_markdown_cell(r"$\nosuchthing$"))
    assert "02_x.ipynb failed in cell 1" in refusal("site")
    put({"downloads": ""}, "out")
    assert "downloads as a folder" in refusal("site")
