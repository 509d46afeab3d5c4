"""`qswitch-edu mark`, from a learning system's download to grades.csv.

The notebooks really run here. test_statuses.py has the rules, with no kernel.
"""

import csv
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import chdir, redirect_stdout
from io import BytesIO, StringIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import nbformat
import psutil
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from qswitch_edu.cli import main
from qswitch_edu.teacher.homework_folder import NOTEBOOK
from qswitch_edu.teacher.marking import submissions
from qswitch_edu.teacher.marking.questions import read_homework
from qswitch_edu.teacher.marking.submissions import Submission, sort_out

from .mishaps import MISHAPS, place, worked
from .test_homework import SECRET

HOMEWORK = read_homework(NOTEBOOK)
BLANK = HOMEWORK.handout
TITLES = [
    "Question 1: a better fibre",
    "Question 2: every schedule in a hat",
    "Question 3: a promise to the pairs",
    "Question 4: MMA without the patience",
    "Question 5: a timetable with an extra slot",
]
RIGHT = ["40552", "lee", "widget", "007", *MISHAPS]
OTHERS = ["victim", "copier", "hangs", "dies", "partly"]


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


def set_homework(students, secret=SECRET):
    Path("class.csv").write_text("\n".join(["id", *students]))
    assert main(["homework", "hw", "class.csv", "--secret", secret]) == 0


def feedback(student, folder=Path()):
    return (folder / "marks" / "feedback" / f"{student}.txt").read_text("utf-8")


def importing(line):
    def change(cells):
        cell = cells[place(cells, "imports")]
        cell.source = f"{line}\n{cell.source}"

    return change


def moodle(person, file="homework.ipynb"):
    return f"{person}_assignsubmission_file/{file}"


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    files = {f"One_{x}_file/homework.ipynb": notebook(x, f) for x, f in MISHAPS.items()} | {
        moodle("Bo Bb_77311"): notebook("40552", importing("from google.colab import files")),
        moodle("Cy Lee_907"): notebook("lee", extra="exit()"),
        moodle("Ed Ee_909"): notebook("widget", importing("%matplotlib widget")),
        "victim.ipynb": notebook("victim"),
        "copier.ipynb": notebook("victim", extra="del lottery_age\nraise OSError('my own words')"),
        "hangs.ipynb": notebook("hangs", extra="del lottery_age\nwhile True: print(1)"),
        "dies.ipynb": notebook("dies", extra="import os\nos._exit(1)"),
        "partly.ipynb": notebook("partly", extra="upgraded_ages[2] *= 2\nlottery_age *= 0.9"),
        "../../learner_7.zip": zipped({"work/homework.ipynb": notebook("007")}),
    }
    with chdir(folder := tmp_path_factory.mktemp("term") / "."):
        set_homework([*RIGHT, *OTHERS])
        Path("download.zip").write_bytes(data := zipped(files))
        status, said = mark("download.zip", "--seconds", "15")
        assert status == 0 and Path("download.zip").read_bytes() == data
        return folder, rows(), said


@pytest.mark.slow
@pytest.mark.parametrize(
    "student, score, problem",
    [
        *((student, "10", "") for student in RIGHT),
        ("victim", "", "'victim.ipynb' gets 10, 'copier.ipynb' gets 8"),
        ("copier", "", "'copier.ipynb' has the id 'victim' in it"),
        ("hangs", "", "stopped after 15 seconds, and the rest earns 8"),
        ("dies", "", "Python stopped"),
        ("partly", "7.83", ""),
    ],
)
def test_each_student_gets_their_marks_or_a_named_cause(marked, student, score, problem):
    row = marked[1]["'007" if student == "007" else student]
    assert list(row) == ["id", "score", "max_score", "problem", *TITLES, "status"]
    assert (row["score"], row["max_score"]) == (score, "10")
    assert row["status"] == ("marked" if score else "needs a look")
    assert sum(float(row[title] or 0) for title in TITLES) == pytest.approx(float(score or 0))
    assert problem in row["problem"] and bool(problem) == bool(row["problem"])


@pytest.mark.slow
def test_nothing_is_written_outside_the_marks(marked):
    assert {x.name for x in marked[0].iterdir()} == {"class.csv", "download.zip", "hw", "marks"}


@pytest.mark.slow
def test_feedback_names_the_question_and_has_no_right_number_and_nobodys_work(marked):
    text = feedback("partly", marked[0])
    assert f"{TITLES[0]}\n    0.83 of 1. Right entries: 5 of 6." in text
    assert "Entry 3 is too high" in text
    assert f"{TITLES[1]}\n    0 of 2. The answer is too low." in text
    assert re.findall(r"\d+\.\d+|\d\d+", text) == ["7.83", "10", "0.83"]  # only the points
    everything = "".join(x.read_text("utf-8") for x in (marked[0] / "marks/feedback").iterdir())
    assert not re.search("my own words|del lottery_age|_solve|ipynb", everything)


@pytest.mark.slow
def test_a_question_that_is_added_as_the_manual_says_is_marked(tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs" / "marking.md").read_text("utf-8")
    blocks = re.findall(r"```\w+\n(.*?)```", page.split("### Adding a question")[1], re.DOTALL)
    question, answer, test = blocks[:3]
    monkeypatch.chdir(tmp_path)
    set_homework(["ada", "bo"])
    source = nbformat.read("hw/homework.ipynb", 4)
    source.cells[-1:-1] = map(new_markdown_cell, [question, "### A hint"])
    source.cells[-1:-1] = map(new_code_cell, [answer, test])
    nbformat.write(source, "hw/homework.ipynb")
    set_homework(["ada", "bo"])
    handout = Path("hw/handout/homework.ipynb").read_text("utf-8")
    assert "Question 6" in handout and "success[0]" not in handout
    slip = answer + "lone_age -= 1"
    files = {"a.ipynb": notebook("ada", extra=answer), "b.ipynb": notebook("bo", extra=slip)}
    Path("download.zip").write_bytes(zipped(files))
    assert mark("download.zip")[0] == 0
    columns = "score", "max_score", "problem", "Question 6: a switch with one request"
    table = [[row[column] for column in columns] for row in rows().values()]
    assert table == [["12", "12", "", "2"], ["10", "12", "", "0"]]
    assert "failures in a row" in feedback("bo")


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send SIGINT to one process")
def test_ctrl_c_leaves_no_kernel_or_traceback_and_the_next_run_carries_on(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    set_homework(["ada", "bo"])
    flag = tmp_path / "running"
    waits_once = f"""import os, time
if not os.path.exists({str(flag)!r}):
    open({str(flag)!r}, "w").close()
    time.sleep(600)"""
    files = {"a.ipynb": notebook("ada"), "b.ipynb": notebook("bo", extra=waits_once)}
    Path("download.zip").write_bytes(zipped(files))
    # A test run that was started in the background ignores SIGINT, and so would its children.
    program = """import signal, sys
from qswitch_edu.cli import main
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.exit(main())"""
    options = ["mark", "hw", "class.csv", "download.zip", "--out", "marks", "--seconds", "600"]
    run = subprocess.Popen([sys.executable, "-c", program, *options], stderr=subprocess.PIPE)
    while not flag.exists():
        assert run.poll() is None
        time.sleep(0.05)
    kernels = psutil.Process(run.pid).children()
    run.send_signal(signal.SIGINT)
    assert len(run.communicate()[1].splitlines()) == 1 and run.returncode == 130
    assert kernels and not psutil.wait_procs(kernels, timeout=60)[1]
    stored = json.loads(Path("marks/.marks.json").read_text())
    assert [result["student"] for result in stored["results"]] == ["ada"]
    assert mark("download.zip")[0] == 0
    assert [(row["score"], row["problem"]) for row in rows().values()] == [("10", "")] * 2


def claims_of(files, students):
    found = [Submission(path, (f"student = {typed!r}", "x = 1")) for path, typed in files.items()]
    return sort_out(found, students, HOMEWORK.lines, {})


@pytest.mark.parametrize(
    "path, typed, owner",
    [
        ("s1/homework.ipynb", "s10", "s10"),
        ("Homework 1_bb2_attempt_2026-10-12-09-30-15_homework.ipynb", "2", "2"),
        ("homework-2.ipynb", "S1 ", "s1"),
        ("one_S10_5521_homework.ipynb", "", "s10"),
        ("x_0002/homework.ipynb", "example", "2"),
        ("ada_2_homework.ipynb", "", None),
        ("canada/homework.ipynb", "", None),
    ],
)
def test_a_notebook_belongs_to_the_id_typed_in_it_or_else_to_the_one_in_its_path(
    path, typed, owner
):
    students = ["s1", "s10", "ada", *map(str, range(1, 31))]
    claims, unclaimed = claims_of({path: typed}, students)
    assert [x for x in claims if claims[x].notebooks] == [owner] * bool(owner)
    assert len(unclaimed) == (owner is None)


@pytest.mark.parametrize("paths", [("a/hw.ipynb", "b/hw.ipynb"), ("all/a.ipynb", "all/b.ipynb")])
def test_the_same_code_from_two_places_is_two_claims(paths):
    claims, _ = claims_of(dict.fromkeys(paths, "ada"), ["ada", "bo"])
    assert tuple(one.name for one in claims["ada"].notebooks) == paths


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
