"""Only what is meant is published from a teacher's folder, and the rest is withdrawn."""

import base64
import hashlib
import json
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from qswitch_edu.cli import main
from qswitch_edu.course import Course, the_course
from qswitch_edu.teacher import editions, lite
from qswitch_edu.teacher.site.pages import code_html
from qswitch_edu.teacher.used_files import path_in, used_files, used_names
from qswitch_edu.widgets.assets import unpack

from .test_own_course import blocks, contents, in_an_empty_folder, write  # noqa: F401
from .test_site import dead_links, text_of

EXTRA = blocks("python")[0]
BLANK = blocks("py")[0].strip()
FILLED = BLANK.replace("...", "return s**-1")
SLIDE = {"slideshow": {"slide_type": "slide"}}
SITE = ["site", "out", "--from", "mine"]


def put(files, folder="mine"):
    for name, text in files.items():
        Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
        Path(folder, name).write_text(text, "utf-8")


def a_course(*cells):
    write("mine/13_tries.ipynb", *cells)
    write("mine/lecture.ipynb", new_markdown_cell("# A talk", metadata=SLIDE))


def names_in(folder):
    return {path.name for path in Path(folder).rglob("*")}


def everything_in(folder):
    """Every byte, then each page as it reads, and each widget's data unpacked."""
    texts = [data.decode(errors="replace") for data in contents(folder).values() if data]
    texts += [text_of(page.read_text("utf-8")) for page in Path(folder).rglob("*.html")]
    for path in Path(folder).rglob("*.ipynb"):
        outputs = (x for cell in editions.read(path).cells for x in cell.get("outputs", []))
        panels = (output.get("metadata", {}).get("qswitch", {}) for output in outputs)
        texts += [json.dumps(unpack(panel["data"])) for panel in panels if panel.get("data")]
    return "\n".join(texts)


def test_a_site_built_again_without_solutions_has_none_in_any_byte(capsys):
    passed = [new_output("stream", text="✓ tries: passed. STORED")]
    fold = "<details>\n<summary>Worked answer</summary>\n\nFOLDED ![](why.png)\n</details>"
    stepper = "import qswitch_edu as qs\n"
    stepper += "qs.widgets.stepper(qs.record(qs.scenarios.three_users(), qs.ssr, slots=2, seed=1))"
    a_course(
        new_markdown_cell(f"# 13 · Tries\n\n{fold}"),
        new_code_cell("import drawing, through"),
        new_code_cell(FILLED, outputs=passed),
        new_code_cell("extra.tries.solution()"),
        new_code_cell("extra.tries(0)", metadata={"tags": ["raises-exception"]}),
        new_code_cell(stepper),
    )
    talk = new_markdown_cell("<details><summary>Solution</summary>SPOKEN</details>", metadata=SLIDE)
    write("mine/lecture.ipynb", talk)
    loads = "import deep, qswitch_edu as qs\nLAB = qs.scenarios.load('lab.toml')\n"
    put({"extra.py": loads + EXTRA, "lab.toml": "p = [0.9, 0.8]\nq = 0.9\nmemory = 2\n"})
    put({"deep.py": "DEEP = 1", "through.py": "import extra", "drawing.py": "", "why.png": "DRAWN"})
    before = contents("mine")
    solutions = ["return 1 / s", "FOLDED", "SPOKEN", "DEEP", "DRAWN"]

    assert main(SITE) == 0
    built = everything_in("out")
    assert [x for x in solutions if x not in built] == []
    assert "s**-1" not in built and "STORED" not in built and "tries: passed" not in built
    assert "Published with the lessons:\n  deep.py\n  drawing.py\n" in capsys.readouterr().out

    assert main([*SITE, "--no-solutions"]) == 0
    built = everything_in("out")
    assert [x for x in [*solutions, "s**-1", "STORED", "tries: passed"] if x in built] == []
    assert names_in("out/downloads") == {"13_tries.ipynb", "drawing.py"}
    assert "Held back with the solutions:\n  deep.py\n  extra.py\n" in capsys.readouterr().out
    assert "Ask your teacher for them" in built and dead_links(Path("out")) == []
    assert contents("mine") == before


def test_a_solution_that_is_copied_elsewhere_stops_a_site_without_solutions(capsys):
    a_course(new_code_cell(BLANK), new_code_cell("print(open('extra.py').read())"))
    put({"extra.py": EXTRA})
    assert main([*SITE, "--no-solutions"]) == 1
    said = capsys.readouterr().err
    assert "13_tries.ipynb, cell 2, which starts" in said and "the solution of tries" in said
    assert not Path("out").exists()


@pytest.fixture
def quick_lite(monkeypatch):
    """JupyterLite takes long to build. tests/browser/test_lite.py has the real thing."""

    def lite_files(course, *_):
        files = {x.path.name: x.path.read_bytes() for x in course} | used_files(course)
        return {f"files/{name}": data for name, data in files.items()} | {"jupyter-lite.json": b""}

    monkeypatch.setattr(lite, "lite_files", lite_files)


@pytest.mark.parametrize("command", ["lessons", "lite"])
def test_a_learner_gets_a_blank_and_nothing_that_the_teacher_stored(command, quick_lite):
    notebook = editions.read(the_course()[3])
    for cell, _ in editions.exercises_in(the_course()[3], notebook):
        cell.source = cell.source.replace("\n    ...", "\n    return 'STORED'")
    notebook.cells.append(new_code_cell("", outputs=[new_output("stream", text="STORED")]))
    notebook.metadata.widgets = {"state": "STORED"}
    Path("mine").mkdir()
    nbformat.write(notebook, "mine/03_age.ipynb")
    assert main([command, "out", "--from", "mine"]) == 0
    (path,) = Path("out").rglob("*.ipynb")
    code = [cell.source for cell in editions.read(path).cells if cell.cell_type == "code"]
    assert code == [*the_course()[3].code, ""]
    assert "STORED" not in everything_in("out")


def test_a_slide_has_a_blank_exercise():
    write("mine/talk.ipynb", new_code_cell(FILLED, metadata=SLIDE))
    put({"extra.py": EXTRA})
    assert main(["slides", "out.html", "mine/talk.ipynb"]) == 0
    text = text_of(Path("out.html").read_text("utf-8"))
    assert "def tries(s)" in text and "s**-1" not in text


def test_a_name_in_a_comment_or_in_prose_publishes_nothing():
    prose = 'Not "marks.csv", `![](marks.csv)` or <!-- [x](marks.csv) -->\n\nimport exam'
    code = '"marks.csv"\n# pd.read_csv("marks.csv")\nprint("see marks.csv")\nimport pack.a'
    cells = [code, "%%time\nopen('timed.csv')", "%run script.py"]
    a_course(new_markdown_cell(prose), new_markdown_cell("import exam"), *map(new_code_cell, cells))
    used = dict.fromkeys(["pack/b.py", "pack/p.toml", "script.py", "timed.csv"], "")
    used["pack/a.py"] = "from . import b\nHERE / 'p.toml' # 'marks.csv'"
    put(used | dict.fromkeys(["marks.csv", "exam.py", "pack/exam.py"], ""))
    assert used_names(Course(Path("mine")).first) == sorted(used)


PICTURES = {
    "Screenshot (1).png": "![](Screenshot%20(1).png)",
    "by reference.png": "![a plot][plot]\n\n[plot]: <by reference.png> 'A title'",
    "a b.png": '<img width=50 src="a%20b.png">',
    "é.png": "![](é.png)",
    "figs/x&y.svg": "See <IMG SRC='./figs/x&amp;y.svg?raw=1'> here.",
}


def test_every_picture_is_on_the_page_and_on_the_slides(capsys):
    cells = [new_markdown_cell(text, metadata=SLIDE) for text in PICTURES.values()]
    cells.append(new_code_cell('%%html\n<img src="output.png">'))
    a_course(*cells, new_markdown_cell("![](gone.png)"))
    names = [*PICTURES, "output.png"]
    put({name: name for name in names})
    assert main(SITE) == main(["slides", "talk.html", "mine/13_tries.ipynb"]) == 0
    assert capsys.readouterr().out.count("shows gone.png, which will be missing") == 2

    def sources(page):
        return [x["src"] for x in BeautifulSoup(Path(page).read_bytes(), "html.parser")("img")][:-1]

    shown = [Path("out", path_in(x)).read_text("utf-8") for x in sources("out/13_tries.html")]
    assert shown == names
    assert [base64.b64decode(x.split(",")[1]).decode() for x in sources("talk.html")] == names


@pytest.mark.parametrize("command", ["site", "lite"])
def test_the_files_of_a_lesson_that_is_left_out_go_unless_edited(command, quick_lite, capsys):
    a_course(new_markdown_cell("[a](data/a.csv) [b](b.csv) [c](both.csv)"))
    write("mine/14_next.ipynb", new_markdown_cell("[c](both.csv)"))
    put(dict.fromkeys(["data/a.csv", "b.csv", "both.csv"], "1"))
    assert main([command, "out", "--from", "mine"]) == 0
    edited = list(Path("out").rglob("b.csv"))
    for path in [*edited, Path("out/CNAME")]:
        path.write_text("mine")
    assert main([command, "out", "--from", "mine", "--only", "14"]) == 0
    assert names_in("out").isdisjoint({"a.csv", "data", "13_tries.html", "13_tries.ipynb"})
    assert {"both.csv", "CNAME"} <= names_in("out")
    assert edited and all(path.read_text() == "mine" for path in edited)
    assert "data/a.csv" in capsys.readouterr().out.partition("Removed")[2]


def as_released(folder, files):
    """The files with their .qswitch-edu.json, as commit 73ebe0a wrote it."""
    ledger = {name: hashlib.sha256(text.encode()).hexdigest() for name, text in files.items()}
    put({".qswitch-edu.json": json.dumps(ledger, indent=1)}, folder)
    for name, text in files.items():
        Path(folder, name).parent.mkdir(exist_ok=True)
        Path(folder, name).write_bytes(text.encode())


def test_what_a_released_version_leaked_is_withdrawn():
    a_course(new_code_cell('# pd.read_csv("marks.csv")\n' + BLANK))
    put({"extra.py": EXTRA, "marks.csv": "Ada, 7"})
    leaked = {"downloads/extra.py": EXTRA, "downloads/marks.csv": "Ada, 7", "marks.csv": "Ada, 7"}
    as_released("out", leaked | {"13_tries.html": "return 1 / s", "index.html": "old"})
    assert main([*SITE, "--no-solutions"]) == 0
    assert "return 1 / s" not in everything_in("out") and "Ada, 7" not in everything_in("out")


def test_lessons_withdraws_only_what_nobody_in_the_folder_uses():
    a_course(new_markdown_cell("# Tries"))
    data = dict.fromkeys(["marks.csv", "earlier.csv", "script.csv", "edited.csv"], "1")
    put(data)
    earlier = json.dumps({"cells": [new_code_cell("open('earlier.csv')")]})
    as_released("out", data | {"12_earlier.ipynb": earlier, "grades.csv": "Ada, 7"})
    put({"edited.csv": "2", "my.py": "open('script.csv')"}, "out")
    before = names_in("out")
    assert main(["lessons", "out", "--from", "mine"]) == 0
    assert before - names_in("out") == {"marks.csv"}


def test_a_site_in_the_courses_own_folder_removes_none_of_its_files():
    a_course(new_markdown_cell("![](a.png)"))
    write("mine/14_next.ipynb", new_markdown_cell("# Next"))
    put({"a.png": "1"})
    before = contents("mine")
    assert main(["site", "mine", "--from", "mine"]) == 0
    assert main(["site", "mine", "--from", "mine", "--only", "14", "--no-solutions"]) == 1
    assert before.items() <= contents("mine").items()


@pytest.mark.parametrize("name", ["downloads/extra.py", "lite/files/13_tries.ipynb"])
def test_what_may_hold_solutions_and_cannot_be_removed_is_named(name, capsys):
    a_course(new_markdown_cell("# Tries"))
    put({name: "return 1 / s"}, "out")
    assert main([*SITE, "--no-solutions"]) == 1
    assert f"may hold solutions: {name.partition('/files')[0]}." in capsys.readouterr().err
    assert Path("out", name).exists()


def test_the_browser_edition_cannot_go_in_a_site_without_solutions(quick_lite, capsys):
    a_course(new_markdown_cell("# Tries"))
    put({"downloads/syllabus.pdf": "The teacher put this here."}, "out")
    inside = ["lite", "out/lite", "--from", "mine"]
    assert main([*SITE, "--no-solutions"]) == 0
    assert main(inside) == 1
    assert "is a site without solutions" in capsys.readouterr().err
    assert main(SITE) == main(inside) == 0


def test_code_stays_text_whatever_is_in_it():
    code = 's = """\n```\n<b>bold</b>\n> [x](03_age.ipynb)\n"""'
    html = code_html(new_code_cell(code))
    assert "<b>" not in html and text_of(html).strip() == code
