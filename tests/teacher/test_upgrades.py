"""`lessons --upgrade`, on a small course that a teacher corrects in mid-term."""

import json
import os
import shutil
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from qswitch_edu.cli import main
from qswitch_edu.cli.lab import _place
from qswitch_edu.course import Lesson
from qswitch_edu.teacher import build_copy, upgrades

from ..released.frozen import copy_handed_out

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
    monkeypatch.setattr(build_copy, "run", lambda *_: None)  # no test here needs stored outputs
    Path("mine").mkdir()
    Path("mine/extra.py").write_text(EXTRA)
    teach("A tpyo.", "tries", "double")
    assert main(UPGRADE[:-1]) == 0
    teach("Corrected.", "tries")
    capsys.readouterr()


def sources():
    return [cell["source"] for cell in Lesson(LESSON).cells]


def test_the_answers_move_forward_and_the_old_file_is_kept_whole(capsys):
    old = work(tries="return 1 / x  # geometric", double="return 2 * x")
    assert main(UPGRADE[:-1]) == 0
    assert 'qswitch-edu lessons "student" --upgrade --from "mine"' in capsys.readouterr().out
    assert main(UPGRADE) == 0
    assert sources() == [
        "# 13 · Tries\n\nCorrected.",
        BLANK.format("tries").replace("...", "return 1 / x  # geometric"),
        BLANK.format("double").replace("...", "return 2 * x"),
    ]
    assert (EARLIER / LESSON.name).read_bytes() == old
    said = capsys.readouterr().out
    assert "Your answers: tries." in said
    assert "no longer asks for these, so their checks may fail: double." in said

    after = files()
    assert main(UPGRADE) == 0
    assert files() == after
    assert "is upgraded" not in capsys.readouterr().out


def test_an_untouched_lesson_becomes_the_new_one():
    assert main(UPGRADE) == main(["lessons", "fresh", "--from", "mine"]) == 0
    assert LESSON.read_bytes() == Path("fresh", LESSON.name).read_bytes()


def test_when_the_teacher_mends_one_word_no_note_or_output_moves():
    teach("Corrected.", "tries", "double")
    notebook = nbformat.read(LESSON, 4)
    scratch = new_code_cell("print(7)", outputs=[new_output("stream", text="7")], execution_count=3)
    notebook.cells.insert(2, scratch)
    notebook.cells.insert(
        1, new_markdown_cell("Ask on Friday.", attachments={"a": {"image/png": "A"}})
    )
    notebook.cells.insert(0, new_markdown_cell("My notes"))
    nbformat.write(notebook, LESSON)
    assert main(UPGRADE) == 0
    notebook.cells[1].source = "# 13 · Tries\n\nCorrected."
    assert nbformat.read(LESSON, 4).cells == notebook.cells


def test_a_changed_cell_is_named_and_followed_only_by_a_version_that_is_new(capsys):
    LESSON.write_text(LESSON.read_text("utf-8").replace("A tpyo.", "A tpyo! Mine."), "utf-8")
    teach("A tpyo.", "tries")
    assert main(UPGRADE) == 0
    assert sources() == ["# 13 · Tries\n\nA tpyo! Mine.", BLANK.format("tries")]
    teach("Corrected.", "tries")
    assert main(UPGRADE) == 0
    assert sources()[:2] == ["# 13 · Tries\n\nA tpyo! Mine.", "# 13 · Tries\n\nCorrected."]
    assert "changed the cell that starts `# 13 · Tries" in capsys.readouterr().out
    teach("Corrected again.", "tries")
    assert main(UPGRADE) == 0
    assert sources()[:2] == ["# 13 · Tries\n\nA tpyo! Mine.", "# 13 · Tries\n\nCorrected again."]


def test_a_deleted_cell_comes_back_and_lost_ids_do_no_harm():
    work(tries="return 1 / x")
    notebook = json.loads(LESSON.read_bytes())
    del notebook["cells"][0]
    for cell in notebook["cells"]:
        del cell["id"]
    LESSON.write_text(json.dumps(notebook))
    assert main(UPGRADE) == 0
    answer = BLANK.format("tries").replace("...", "return 1 / x")
    assert sources() == ["# 13 · Tries\n\nCorrected.", answer]


def test_an_answer_stays_below_the_answer_that_it_calls_when_the_two_change_places():
    work(tries="return 1 / x", double="return 2 / tries(x)")
    teach("Corrected.", "double", "tries")
    assert main(UPGRADE) == 0
    assert Lesson(LESSON).exercise_names == ("tries", "double")


def hand_out_afresh(*cells):
    """A title, and then these. Returns the student's notebook, once the title is mended."""
    shutil.rmtree("student")
    title = new_markdown_cell("# A tpyo", id="title")
    nbformat.write(new_notebook(cells=[title, *cells]), "mine/13_tries.ipynb")
    assert main(UPGRADE[:-1]) == 0
    title.source = "# Mended"
    nbformat.write(new_notebook(cells=[title, *cells]), "mine/13_tries.ipynb")
    return nbformat.read(LESSON, 4)


def upgraded(notebook):
    nbformat.write(notebook, LESSON)
    assert main(UPGRADE) == 0
    nbformat.validate(nbformat.read(LESSON, 4))
    return sources()[1:]


TRIES = BLANK.format("tries")
ANSWER = TRIES.replace("...", "return ONE / x")


def test_an_answer_that_the_learner_moved_stays_where_they_put_it():
    notebook = hand_out_afresh(
        new_code_cell(TRIES), new_markdown_cell("x"), new_code_cell("ONE = 1")
    )
    notebook.cells.append(notebook.cells.pop(1))
    notebook.cells[-1].source = ANSWER
    assert upgraded(notebook) == ["x", "ONE = 1", ANSWER]


def test_a_comment_after_the_check_is_not_taken_for_it():
    comment = "\n# Stuck? Ask for a hint."
    notebook = hand_out_afresh(new_code_cell(TRIES + comment))
    notebook.cells[1].source = ANSWER + comment
    assert upgraded(notebook) == [ANSWER + comment]
    assert main(["lessons", "graded", "--from", "mine", "--nbgrader"]) == 0
    assert Lesson(Path("graded", LESSON.name)).code[-1] == "extra.tries.grade(tries)"


def test_a_draft_in_a_given_cell_stays_above_the_answer(capsys):
    notebook = hand_out_afresh(new_code_cell("# Try things here"), new_code_cell(TRIES))
    draft = TRIES.replace("...", "return 0")
    notebook.cells[1].source, notebook.cells[2].source = draft, ANSWER
    assert upgraded(notebook) == [draft, ANSWER]
    assert "no longer asks" not in capsys.readouterr().out


def test_a_cell_follows_the_same_text_under_a_new_id_and_an_empty_cell_matches_nothing():
    notebook = hand_out_afresh(new_code_cell("ONE = 1"), new_markdown_cell("The end."))
    notebook.cells[2:2] = map(new_code_cell, ["", "print(ONE)"])
    cells = [*map(new_code_cell, ["TWO = 2", "ONE = 1"]), notebook.cells[-1], new_code_cell("")]
    nbformat.write(new_notebook(cells=[notebook.cells[0], *cells]), "mine/13_tries.ipynb")
    assert upgraded(notebook) == ["TWO = 2", "ONE = 1", "", "print(ONE)", "The end.", ""]


def test_a_name_that_is_now_set_only_later_and_a_reworded_exercise_are_named(capsys):
    given = new_code_cell("ONE = 1", id="one"), new_code_cell(TRIES, id="tries")
    notebook = hand_out_afresh(*given)
    notebook.cells[2].source = ANSWER
    given[1].source = TRIES.replace("Do it.", "Do it for any x.")
    nbformat.write(new_notebook(cells=[notebook.cells[0], *given[::-1]]), "mine/13_tries.ipynb")
    assert upgraded(notebook) == [ANSWER, "ONE = 1"]
    said = capsys.readouterr().out
    assert "no longer set above them: ONE." in said and "fresh copy: tries." in said


def test_a_new_import_goes_below_a_magic_and_takes_nothing_of_the_learners():
    notebook = hand_out_afresh(exercise := new_code_cell(TRIES))
    notebook.cells[1].source = mine = f"%%time\nimport qswitch_edu as qs; ONE = 1  # mine\n{ANSWER}"
    exercise.source = f"import math\nimport qswitch_edu as qs\n{TRIES}"
    nbformat.write(new_notebook(cells=[notebook.cells[0], exercise]), "mine/13_tries.ipynb")
    assert upgraded(notebook) == [mine.replace("%%time", "%%time\nimport math")]


def test_an_exercise_that_was_emptied_or_turned_to_prose_comes_back():
    notebook = hand_out_afresh(new_code_cell(TRIES), new_code_cell(BLANK.format("double")))
    notebook.cells[1].source = ""
    old = notebook.cells[2]
    notebook.cells[2] = new_markdown_cell("Twice?", id=old.id, metadata=old.metadata)
    assert upgraded(notebook) == [TRIES, "Twice?", BLANK.format("double")]


def test_the_old_lesson_saved_back_over_the_new_one_is_upgraded_again():
    old = work(tries="return 1 / x")
    assert main(UPGRADE) == 0
    upgraded = files()
    LESSON.write_bytes(old)
    assert main(UPGRADE) == 0
    assert files() == upgraded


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
    assert Lesson(LESSON).code == [
        "print('mine')",
        BLANK.format("tries").replace("...", "return 1 / x"),
    ]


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
    copy_handed_out("73ebe0a", Path("own"))
    for saved, name in enumerate(["06_smw.ipynb", "03_age.ipynb"]):
        path = Path("own", name)
        path.write_text(path.read_text("utf-8").replace('"    ...', '"    return 0'), "utf-8")
        os.utime(path, (saved, saved))
    assert main(["lessons", "own", "--upgrade"]) == 0
    assert _place(Path("own")) == Path("own/03_age.ipynb")
    capsys.readouterr()
    assert main(["progress", "own"]) == 0
    assert "Next: in 03_age.ipynb" in capsys.readouterr().out
