"""`lessons --upgrade`, on a small course that a teacher corrects in mid-term."""

import os
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from qswitch_edu.cli import main
from qswitch_edu.cli.lab import _place
from qswitch_edu.course import Lesson
from qswitch_edu.teacher import working_copies, upgrades

from ..running import execute

EXTRA = """from qswitch_edu.course.checking import exercise, matching


@exercise(matching([(0.5,), (0.1,)], {}), "A hint.")
def tries(s):
    return 1 / s


@exercise(matching([(2,), (5,)], {}), "A hint.")
def double(n):
    return 2 * n
"""
BLANK = 'import extra\n\n\ndef {0}(x):\n    """Do it."""\n    ...\n\n\nextra.{0}.check({0})'
UPGRADE = ["lessons", "student", "--from", "mine", "--upgrade"]
LESSON, EARLIER = Path("student/13_tries.ipynb"), Path("student/earlier")


def teach(text, *exercises):
    cells = [new_markdown_cell(f"# 13 · Tries\n\n{text}", id="title")]
    cells += [new_code_cell(BLANK.format(name), id=name) for name in exercises]
    nbformat.write(new_notebook(cells=cells), "mine/13_tries.ipynb")


def work(*own_cells, **bodies):
    notebook = nbformat.read(LESSON, 4)
    for cell in notebook.cells:
        cell.source = cell.source.replace("...", bodies.get(cell.id, "..."))
    notebook.cells[1:1] = map(new_code_cell, own_cells)
    nbformat.write(notebook, LESSON)
    return LESSON.read_bytes()


def files():
    return {path: path.read_bytes() for path in Path("student").rglob("*") if path.is_file()}


@pytest.fixture(autouse=True)
def handed_out(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(working_copies, "run", lambda *_: None)  # no test here needs stored outputs
    Path("mine").mkdir()
    Path("mine/extra.py").write_text(EXTRA)
    teach("A tpyo.", "tries", "double")
    assert main(UPGRADE[:-1]) == 0
    teach("Corrected.", "tries")
    capsys.readouterr()


def test_the_answers_move_forward_and_the_old_file_is_kept_whole(capsys):
    old = work(tries="return 1 / x  # geometric", double="return 2 * x")
    assert main(UPGRADE[:-1]) == 0
    assert 'qswitch-edu lessons "student" --upgrade --from "mine"' in capsys.readouterr().out
    assert main(UPGRADE) == 0
    text, answer = Lesson(LESSON).cells
    assert "Corrected." in text["source"]
    assert answer["source"] == BLANK.format("tries").replace("...", "return 1 / x  # geometric")
    assert (EARLIER / LESSON.name).read_bytes() == old
    said = capsys.readouterr().out
    assert "Answers carried over: tries." in said
    assert "Stayed behind, as the lesson no longer asks: double." in said

    after = files()
    assert main(UPGRADE) == 0
    assert files() == after
    assert "is upgraded" not in capsys.readouterr().out


def test_an_answer_brings_the_imports_and_functions_that_it_needs():
    work(
        "import math\nimport json\nx = json.nothing",
        "def flip(x):\n    return math.pow(x, -1)",
        tries="return flip(x)",
    )
    assert main(UPGRADE) == 0
    notebook = execute(nbformat.read(LESSON, 4), resources={"metadata": {"path": "student"}})
    assert "tries: passed" in notebook.cells[1].outputs[0].data["text/plain"]
    assert "json" not in notebook.cells[1].source


@pytest.mark.parametrize("body", ["return 1 / (x", "y = 1 / x\n    ...", "...  # ask about this"])
def test_an_unfinished_answer_is_carried_as_it_is(body):
    work(tries=body)
    assert main(UPGRADE) == 0
    assert Lesson(LESSON).code == [BLANK.format("tries").replace("...", body)]


def test_an_answer_in_a_cell_of_the_learners_own_is_found():
    work("def tries(x):\n    return x**-1")
    assert main(UPGRADE) == 0
    assert "return x**-1" in Lesson(LESSON).code[0]


def test_a_second_correction_keeps_both_earlier_files_and_renews_the_teachers_module():
    first = work(tries="return 1 / x")
    assert main(UPGRADE) == 0
    second = work("print('mine')")
    teach("Corrected again.", "tries")
    Path("mine/extra.py").write_text(EXTRA.replace("A hint", "A better hint"))
    assert main(UPGRADE) == 0
    assert (EARLIER / "13_tries.ipynb").read_bytes() == first
    assert (EARLIER / "13_tries (2).ipynb").read_bytes() == second
    assert "A better hint" in Path("student/extra.py").read_text()
    assert "return 1 / x" in Lesson(LESSON).code[0]


@pytest.mark.parametrize("step", ["_keep", "write_new", "record_as_handed_out"])
def test_stopping_half_way_loses_nothing_and_the_next_run_finishes(monkeypatch, step):
    old, real = work(tries="return 1 / x"), getattr(upgrades, step)

    def stop(path, *rest, **options):
        if EARLIER in path.parents:  # the old file is copied by `write_new` too
            return real(path, *rest, **options)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(upgrades, step, stop)
        assert main(UPGRADE) == 130
    assert old in files().values()
    assert main(UPGRADE) == 0
    assert [path.read_bytes() for path in EARLIER.iterdir()] == [old]
    assert "Corrected." in LESSON.read_text() and "return 1 / x" in LESSON.read_text()


def test_a_damaged_lesson_and_the_course_itself_are_left_alone(capsys):
    LESSON.write_text("<<<<<<< a merge conflict")
    assert main(UPGRADE) == main(["lessons", "mine", "--from", "mine", "--upgrade"]) == 1
    assert LESSON.read_text() == "<<<<<<< a merge conflict"
    said = capsys.readouterr().err
    assert "13_tries.ipynb was left as it is" in said and "is the course itself" in said


def test_lab_and_progress_lead_to_the_new_lesson_and_not_to_the_earlier_one(capsys):
    assert main(["lessons", "own"]) == 0
    Path("own/.qswitch-edu.json").unlink()
    for saved, name in enumerate(["05_ssr.ipynb", "03_age.ipynb"]):
        path = Path("own", name)
        path.write_text(path.read_text("utf-8").replace('"    ...', '"    return 0'), "utf-8")
        os.utime(path, (saved, saved))
    assert main(["lessons", "own", "--upgrade"]) == 0
    assert _place(Path("own")) == Path("own/03_age.ipynb")
    capsys.readouterr()
    assert main(["progress", "own"]) == 0
    assert "Next: in 03_age.ipynb" in capsys.readouterr().out
