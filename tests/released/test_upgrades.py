"""Lessons that a release handed out are worked, upgraded, and then run."""

import csv
import re
import shutil
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from qswitch_edu.cli import main
from qswitch_edu.course import Lesson, the_course
from qswitch_edu.teacher import editions

from ..running import execute
from ..teacher.test_own_course import PAGE
from .frozen import HERE, copy_handed_out, each_release

FOLDER = Path("course")
OLDEST = "return [first(np.argsort(-age))]"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def work(file, name, body, above=(), below=(), passed=True):
    """Fill in an exercise, and add cells around it. Its verdict is as the releases stored it."""
    notebook = nbformat.read(FOLDER / file, 4)
    (place,) = (i for i, x in enumerate(notebook.cells) if x.metadata.get("exercise") == name)
    cell = notebook.cells[place]
    cell.source = cell.source.replace("\n    ...", f"\n    {body}")
    if passed:
        words, metadata = {"text/plain": f"✓ {name}: passed."}, {"text/html": {"verdict": "passed"}}
        cell.outputs = [new_output("execute_result", words, metadata=metadata)]
    notebook.cells[place : place + 1] = [*above, cell, *below]
    nbformat.write(notebook, FOLDER / file)


def upgrade(capsys):
    assert main(["lessons", str(FOLDER), "--upgrade"]) == 0
    return capsys.readouterr().out


def run_and_save(file, last=None):
    """Every cell up to that of the exercise `last`. An error in any fails the test."""
    notebook = editions.read(FOLDER / file)
    ends = (i + 1 for i, name in Lesson(FOLDER / file).exercise_cells.items() if name == last)
    end = next(ends, len(notebook.cells))
    notebook.cells[:end] = execute(new_notebook(cells=notebook.cells[:end])).cells
    nbformat.write(notebook, FOLDER / file)


def status(capsys, column):
    capsys.readouterr()
    assert main(["progress", str(FOLDER), "--csv"]) == 0
    (row,) = csv.DictReader(capsys.readouterr().out.splitlines())
    return row[column]


@pytest.mark.slow
@each_release()
def test_a_worked_lesson_keeps_its_helper_note_and_experiment_and_still_passes(release, capsys):
    copy_handed_out(release, FOLDER)
    helper = new_code_cell("def first(items):\n    return items[0]  # mine")
    note = new_markdown_cell("Ties do not matter.")
    experiment = new_code_cell("print(first('ab'))", outputs=[new_output("stream", text="a")])
    work("03_age.ipynb", "the_oldest", OLDEST, [helper], [note, experiment])
    work("03_age.ipynb", "next_age", "return np.where(served, 1, age + 1)")
    assert "Kept 5 cells" in upgrade(capsys)
    cells = editions.read(FOLDER / "03_age.ipynb").cells
    place = cells.index(helper)
    assert OLDEST in cells[place + 1].source and cells[place + 2 : place + 4] == [note, experiment]
    assert len(cells) == len(the_course()[3].cells) + 3
    run_and_save("03_age.ipynb")
    for path in (FOLDER / "earlier").iterdir():
        path.unlink()
    assert status(capsys, "lesson03.the_oldest") == status(capsys, "lesson03.next_age") == "passed"


def test_a_helper_with_one_of_the_new_lessons_names_is_kept_and_named(capsys):
    copy_handed_out("73ebe0a", FOLDER)
    helper = new_code_cell("def swap(roll, q):\n    return roll['swap'] < q")
    mine = "print(make_lles(switch.p, (2, 3, 4), roll))"
    work("02_one_slot.ipynb", "make_lles", "return [i for i in request if roll[i] < p[i - 1]]")
    work("02_one_slot.ipynb", "is_served", "return swap(roll, 1)", [helper], [new_code_cell(mine)])
    said = upgrade(capsys)
    assert "also sets these names of yours. Rename yours if they clash: swap." in said
    assert "which are no longer set above them: roll." in said
    code = Lesson(FOLDER / "02_one_slot.ipynb").code
    theirs = [cell for cell in code if cell not in the_course()[2].code]
    assert [theirs[1], theirs[3]] == [helper.source, mine]
    assert len(theirs) == 4 and not any("roll =" in cell for cell in theirs)


def test_a_failing_experiment_does_not_replace_the_answer(capsys):
    copy_handed_out("73ebe0a", FOLDER)
    tried = "def the_oldest(switch, age, rng):\n    return [0]\n\n\nex.the_oldest.check(the_oldest)"
    work("03_age.ipynb", "the_oldest", "return [age.argmax()]", below=[new_code_cell(tried)])
    upgrade(capsys)
    code = Lesson(FOLDER / "03_age.ipynb").code
    assert "return [age.argmax()]" in code[code.index(tried) - 1]


@pytest.mark.slow
def test_a_verdict_from_earlier_counts_only_until_the_new_lesson_has_one(capsys):
    copy_handed_out("73ebe0a", FOLDER)
    work("03_age.ipynb", "the_oldest", "return [0]")
    upgrade(capsys)
    notebook = editions.read(FOLDER / "03_age.ipynb")
    editions.clear_outputs(notebook.cells)
    nbformat.write(notebook, FOLDER / "03_age.ipynb")
    assert status(capsys, "lesson03.the_oldest") == "passed"
    run_and_save("03_age.ipynb", last="the_oldest")
    assert status(capsys, "lesson03.the_oldest") == "failed"


@pytest.mark.slow
def test_an_answer_may_call_a_solution_that_has_since_moved_later(capsys):
    copy_handed_out("73ebe0a", FOLDER)
    body = """mu0 = qs.theory.optimal_ssr(switch).mu0
    size = rng.choice(list(mu0), p=list(mu0.values()))
    group = switch.classes[size]
    return group[np.argsort(-ex.weights(switch, age)[group])[: switch.capacity[size]]]"""
    work("06_smw.ipynb", "my_smw", body, passed=False)
    upgrade(capsys)
    run_and_save("06_smw.ipynb", last="my_smw")
    assert status(capsys, "lesson06.my_smw") == "passed"


def test_a_written_answer_with_a_pass_in_it_is_unchecked(capsys):
    copy_handed_out("73ebe0a", FOLDER)
    body = "if not len(age):\n        pass\n    return [age.argmax()]"
    work("03_age.ipynb", "the_oldest", body, passed=False)
    assert status(capsys, "lesson03.the_oldest") == "unchecked"
    assert status(capsys, "lesson03.next_age") == "untried"


def test_a_teachers_released_course_is_corrected_as_the_manual_says(capsys):
    shutil.copytree(HERE / "cde76a4" / "own_course", ".", dirs_exist_ok=True)
    for path in [*Path().rglob("*.ipynb.json"), *Path().rglob("*.py.txt")]:
        path.rename(path.with_suffix(""))
    theirs, ours = Path("student/13_tries.ipynb"), Path("mine/13_tries.ipynb")
    theirs.write_text(theirs.read_text("utf-8").replace("    ...", "    return s**-1"), "utf-8")
    ours.write_text(ours.read_text("utf-8").replace("20 minutes", "30 minutes"), "utf-8")
    steps = re.findall(r"`qswitch-edu (lessons \w+ --.*?)`", PAGE.partition("mid-term")[2])
    assert [main(step.split()) for step in steps] == [0, 0]
    old_title, new_title, answer = (cell["source"] for cell in Lesson(theirs).cells)
    assert "20 minutes" in old_title and "30 minutes" in new_title  # its hash was not recorded
    assert "return s**-1" in answer
