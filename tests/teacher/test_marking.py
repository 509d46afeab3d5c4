"""`qswitch-edu mark`, from a learning system's download to grades.csv."""

import csv
import json
import shutil
from contextlib import chdir, redirect_stdout
from io import BytesIO, StringIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import nbformat
import pytest
from nbformat.v4 import new_code_cell

from qswitch_edu.cli import main
from qswitch_edu.teacher.editions import read
from qswitch_edu.teacher.homework import NOTEBOOK, handout
from qswitch_edu.teacher.marking import grades, submissions
from qswitch_edu.teacher.marking.submissions import Submission, sort_out

from .mishaps import MISHAPS, worked
from .test_homework import SECRET

BLANK = nbformat.writes(handout(read(NOTEBOOK)))
OTHERS = ["renamed", "typed", "twice", "hangs", "dies", "damaged", "pdf", "blank", "copier"]
OTHERS += ["absent", "007", "=1+1", "../up"]


def notebook(student, mishap=None, extra=None):
    work = nbformat.reads(BLANK, 4)
    for cell in work.cells:
        cell.source = worked(student).get(cell.metadata.nbgrader.grade_id, cell.source)
    if mishap:
        mishap(work.cells)
    work.cells += [new_code_cell(extra)] if extra else []
    return json.dumps(work)


def zipped(files):
    with ZipFile(data := BytesIO(), "w", ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def mark(source, *options):
    with redirect_stdout(said := StringIO()):
        status = main(["mark", "hw", "class.csv", source, "--out", "marks", *options])
    return status, said.getvalue()


def rows(path="marks/grades.csv"):
    return {row["id"]: row for row in csv.DictReader(Path(path).read_text("utf-8").splitlines())}


def set_homework(students):
    Path("class.csv").write_text("\n".join(["id", *students]))
    assert main(["homework", "hw", "class.csv", "--secret", SECRET]) == 0


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    files = {f"NET/One_{x}_file/homework.ipynb": notebook(x, f) for x, f in MISHAPS.items()} | {
        "renamed/homework (1).ipynb": b"\xef\xbb\xbf" + notebook("renamed").encode(),
        "renamed/homework.ipynb": BLANK,
        "renamed/.ipynb_checkpoints/homework-checkpoint.ipynb": "{",
        "Learner Two_4821/homework.ipynb": notebook("typed"),
        "twice/first.ipynb": notebook("twice", extra="timetable_age = 99"),
        "twice/second.ipynb": notebook("twice"),
        "hangs.ipynb": notebook("hangs", extra="del lottery_age\nwhile True: print(1)"),
        "dies.ipynb": notebook("dies", extra="import os\nos._exit(1)"),
        "damaged.ipynb": BLANK[:500],
        "pdf/homework.pdf": "%PDF",
        "blank.ipynb": BLANK,
        "copier.ipynb": notebook("renamed"),
        "../../learner_7.zip": zipped({"work/homework.ipynb": notebook("007")}),
        "stranger.ipynb": notebook("nobody"),
    }
    with chdir(folder := tmp_path_factory.mktemp("term") / "."):
        set_homework([*MISHAPS, *OTHERS])
        Path("download.zip").write_bytes(data := zipped(files))
        status, said = mark("download.zip", "--seconds", "15")
        assert status == 0 and Path("download.zip").read_bytes() == data
        return folder, rows(), said


@pytest.mark.slow
@pytest.mark.parametrize(
    "student, score, problem",
    [
        *((student, 10, "") for student in [*MISHAPS, "renamed", "'007"]),
        ("typed", 10, "taken from the notebook"),
        ("twice", 10, "Several notebooks claim this id"),
        ("hangs", 8, "stopped after 15 seconds"),
        ("dies", 0, "Python stopped"),
        ("damaged", 0, "is damaged"),
        ("pdf", 0, "is not a notebook"),
        ("blank", 0, "is blank"),
        ("copier", 0, "gives another id, 'renamed'"),
        *((student, 0, "No submission") for student in ["absent", "'=1+1", "'../up"]),
    ],
)
def test_each_student_gets_their_marks_or_a_named_cause(marked, student, score, problem):
    row = marked[1][student]
    assert list(row) == ["id", "score", "max_score", "problem"]
    assert (row["score"], row["max_score"]) == (str(score), "10")
    assert problem in row["problem"] and bool(problem) == bool(row["problem"])


@pytest.mark.slow
def test_everyone_gets_feedback_with_no_solver_and_nothing_else_is_written(marked):
    folder, table, said = marked
    feedback = {x.stem: x.read_text("utf-8") for x in (folder / "marks" / "feedback").iterdir()}
    assert len(feedback) == len(table) == len(MISHAPS) + len(OTHERS)
    assert "For the switch of copier, the answer is" in feedback["copier"]
    assert not [text for text in feedback.values() if "_solve" in text or "qs.theory" in text]
    assert "Not marked: 'stranger.ipynb' has no listed id" in said and f"1 of {len(table)}" in said
    assert {x.name for x in folder.iterdir()} == {"class.csv", "download.zip", "hw", "marks"}


@pytest.mark.slow
def test_a_late_one_is_added_and_an_edited_table_is_kept(marked, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(marked[0], tmp_path / "term"))
    Path("late").mkdir(), Path("late/absent.ipynb").write_text(notebook("absent"))
    assert mark("late")[0] == 0
    assert rows() == marked[1] | {"absent": marked[1]["stripped"] | {"id": "absent"}}
    Path("marks/grades.csv").write_text("mine")
    monkeypatch.setattr(grades, "mark", None)  # nothing is marked twice
    Path("class.csv").write_text("id\nabsent")
    assert "grades.csv was edited" in mark("late")[1]
    assert Path("marks/grades.csv").read_text() == "mine"
    assert rows("marks/grades-2.csv")["absent"]["score"] == "10"


@pytest.mark.parametrize(
    "path, typed, owner",
    [
        ("s1/homework.ipynb", "s10", "s1"),
        ("one_S10_5521_homework.ipynb", "", "s10"),
        ("ada_b/homework (2).ipynb", "", "ada_b"),
        ("x_0002/homework.ipynb", "", "2"),
        ("ada_2_homework.ipynb", "ada", "ada"),
        ("ada_2_homework.ipynb", "", None),
        ("canada/homework (2).ipynb", "", None),
        ("homework-2.ipynb", "S1 ", "s1"),
    ],
)
def test_a_submission_belongs_to_the_id_in_its_path_or_else_in_its_notebook(path, typed, owner):
    one = Submission(path, (f"student = {typed!r}",))
    claims, unclaimed = sort_out(iter([one]), ["s1", "s10", "ada", "ada_b", "2"])
    assert [x for x in claims if claims[x].by_path + claims[x].by_notebook] == [owner] * bool(owner)
    assert len(unclaimed) == (owner is None)


def test_bad_input_is_refused_before_anything_is_written(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(submissions, "MOST_MEGABYTES", 1)
    set_homework(["ada"])
    Path("large.zip").write_bytes(zipped({"ada.ipynb": bytes(2 * 10**6)}))
    Path("cut.zip").write_bytes(zipped({"ada.ipynb": BLANK})[:-30])
    Path("empty").mkdir(), shutil.copy("hw/handout/homework.ipynb", "hw")
    for source, words in (
        ("large.zip", "over the limit of 1 MB"),
        ("cut.zip", "nor a whole zip"),
        ("gone.zip", "No such file"),
        (".", "is inside"),
        ("empty", "not the one that you handed out"),
    ):
        assert mark(source)[0] == 1
        assert words in capsys.readouterr().err and not Path("marks").exists()
