"""`qswitch-edu mark`, from a learning system's download to grades.csv."""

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
from qswitch_edu.teacher.homework import NOTEBOOK
from qswitch_edu.teacher.marking import grades, submissions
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
RIGHT = ["40117", "40552", "alee", "lee", "u900001", "2", "s1001", "widget", "renamed", "007"]
RIGHT += MISHAPS
OTHERS = ["by_path", "victim", "copier", "hangs", "dies", "partly", "damaged", "script", "blank"]
OTHERS += ["10", "12", "30", "absent", "=1+1", "../up"]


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
        moodle("Ann Aa_40552"): notebook("40117"),
        moodle("Bo Bb_77311"): notebook("40552", importing("from google.colab import files")),
        moodle("Ann Lee_906"): notebook("alee"),
        moodle("Cy Lee_907"): notebook("lee", extra="exit()"),
        "aaann_5101_880011_homework.ipynb": notebook("u900001"),
        "Homework 1_bb2_attempt_2026-10-12-09-30-15_homework.ipynb": notebook("2"),
        moodle("Di Dd_908"): notebook("s1001"),
        moodle("Di Dd_908", "s1001 workings.pdf"): "%PDF",
        moodle("Ed Ee_909"): notebook("widget", importing("%matplotlib widget")),
        moodle("Flo Ff_910", "homework.tar.gz"): "packed",
        "renamed/homework (1).ipynb": b"\xef\xbb\xbf" + notebook("renamed").encode(),
        "renamed/homework (2).ipynb": notebook("renamed"),
        "renamed/homework.ipynb": BLANK,
        "renamed/.ipynb_checkpoints/homework-checkpoint.ipynb": "{",
        "by_path/homework.ipynb": notebook("mistyped"),
        "victim.ipynb": notebook("victim"),
        "copier.ipynb": notebook("victim", extra="del lottery_age\nraise OSError('my own words')"),
        "hangs.ipynb": notebook("hangs", extra="del lottery_age\nwhile True: print(1)"),
        "dies.ipynb": notebook("dies", extra="import os\nos._exit(1)"),
        "partly.ipynb": notebook("partly", extra="upgraded_ages[2] *= 2\nlottery_age *= 0.9"),
        "damaged.ipynb": BLANK[:500],
        "script/homework.py": "student = 'script'",
        "blank.ipynb": BLANK,
        "../../learner_7.zip": zipped({"work/homework.ipynb": notebook("007")}),
        "stranger.ipynb": notebook("nobody"),
    }
    with chdir(folder := tmp_path_factory.mktemp("term") / "."):
        set_homework([*RIGHT, *OTHERS])
        Path("download.zip").write_bytes(data := zipped(files))
        status, said = mark("download.zip", "--seconds", "15")
        assert status == 0 and Path("download.zip").read_bytes() == data
        return folder, rows(), said


@pytest.fixture
def later(marked, tmp_path, monkeypatch):
    """The folder of a second download, for a class that has been marked."""
    monkeypatch.chdir(shutil.copytree(marked[0], tmp_path / "term"))
    Path("late").mkdir()
    return Path("late")


@pytest.mark.slow
@pytest.mark.parametrize(
    "student, score, problem",
    [
        *((student, 10, "") for student in RIGHT),
        ("by_path", 10, "the id was taken from its path"),
        ("victim", 10, "'victim.ipynb' gets 10, 'copier.ipynb' gets 8"),
        ("copier", 0, "'copier.ipynb' has the id 'victim' typed in it"),
        ("hangs", 8, "stopped after 15 seconds"),
        ("dies", 0, "Python stopped"),
        ("partly", 7.83, ""),
        ("damaged", 0, "'damaged.ipynb' is damaged"),
        ("script", 0, "'script/homework.py' is not a notebook"),
        ("blank", 0, "is blank"),
        *((student, 0, "No notebook") for student in ["10", "absent", "=1+1", "../up"]),
    ],
)
def test_each_student_gets_their_marks_or_a_named_cause(marked, student, score, problem):
    row = marked[1][student if student[0].isalpha() else f"'{student}"]
    assert list(row) == ["id", "score", "max_score", "problem", *TITLES]
    assert (row["score"], row["max_score"]) == (str(score), "10")
    assert sum(float(row[title] or 0) for title in TITLES) == pytest.approx(score)
    assert problem in row["problem"] and bool(problem) == bool(row["problem"])


@pytest.mark.slow
def test_the_files_that_may_be_someones_only_work_are_named(marked):
    folder, table, said = marked
    named = {Path(name).name for name in re.findall("Not marked: '(.*?)'", said)}
    notebooks = {"damaged.ipynb", "blank.ipynb", "stranger.ipynb"}
    assert named == {"homework.tar.gz", "homework.py", *notebooks}
    assert len(list((folder / "marks" / "feedback").iterdir())) == len(table) == len(RIGHT + OTHERS)
    assert {x.name for x in folder.iterdir()} == {"class.csv", "download.zip", "hw", "marks"}


@pytest.mark.slow
def test_feedback_names_the_question_and_has_no_right_number_and_nobodys_work(marked):
    text = feedback("partly", marked[0])
    assert f"{TITLES[0]}\n    0.83 of 1. Right entries: 5 of 6." in text
    assert "entry 3 is too high" in text
    assert f"{TITLES[1]}\n    0 of 2. The answer is too low." in text
    assert re.findall(r"\d+\.\d+|\d\d+", text) == ["7.83", "10", "0.83"]  # only the points
    for student in "victim", "by_path":
        assert "not certain which notebook" in feedback(student, marked[0])
    assert "check its line `student = ...`" in feedback("copier", marked[0])
    everything = "".join(x.read_text("utf-8") for x in (marked[0] / "marks/feedback").iterdir())
    assert not re.search("my own words|del lottery_age|_solve|ipynb", everything)


@pytest.mark.slow
def test_a_late_one_is_added_and_an_edited_table_is_kept(marked, later, monkeypatch):
    (later / "absent.ipynb").write_text(notebook("absent"))
    assert mark("late")[0] == 0
    assert rows() == marked[1] | {"absent": marked[1]["stripped"] | {"id": "absent"}}
    Path("marks/grades.csv").write_text("mine")
    monkeypatch.setattr(grades, "mark", None)  # nothing is marked twice
    Path("class.csv").write_text("id\nabsent")
    assert "grades.csv was edited" in mark("late")[1]
    assert Path("marks/grades.csv").read_text() == "mine"
    assert rows("marks/grades-2.csv")["absent"]["score"] == "10"


@pytest.mark.slow
def test_no_mark_changes_silently(marked, later):
    (later / "s1001.pdf").write_text("%PDF")
    (later / "lee.ipynb").write_text(BLANK)
    (later / "a.ipynb").write_text(notebook("alee", extra="import os\nos._exit(1)"))
    (later / "widget.ipynb").write_text(notebook("", extra="del lottery_age"))
    (later / "again.ipynb").write_text(notebook("partly"))
    assert "Not marked: 's1001.pdf' is not a notebook" in mark("late")[1]
    causes = {"s1001": "s1001.pdf", "lee": "blank", "alee": "Python stopped", "widget": "its path"}
    for student, cause in causes.items():
        assert rows()[student]["score"] == "10"
        assert re.search(f"{cause}.*The earlier mark stands", rows()[student]["problem"])
        assert feedback(student) == feedback(student, marked[0])
    (later / "a.ipynb").unlink()
    (later / "widget.ipynb").unlink()
    assert mark("late")[0] == 0
    assert rows()["partly"]["score"] == "10"
    assert "The earlier mark was 7.83 for 'partly.ipynb'" in rows()["partly"]["problem"]


@pytest.mark.slow
@pytest.mark.parametrize("other", ["switches", "questions"])
def test_another_homeworks_folder_is_refused(marked, later, capsys, other):
    shutil.rmtree("hw")
    set_homework(RIGHT + OTHERS, "a resit" if other == "switches" else SECRET)
    if other == "questions":
        Path("hw/homework.ipynb").write_bytes(NOTEBOOK.read_bytes().replace(b"lottery_", b"new_"))
    assert mark("late")[0] == 1
    assert f"with other {other}. Choose another --out" in capsys.readouterr().err
    assert rows() == marked[1]


@pytest.mark.slow
def test_a_question_that_is_added_as_the_manual_says_is_marked(tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs" / "marking.md").read_text("utf-8")
    blocks = re.findall(r"```\w+\n(.*?)```", page.split("### Adding a question")[1], re.DOTALL)
    question, answer, test, metadata = blocks[:4]
    monkeypatch.chdir(tmp_path)
    set_homework(["ada", "bo"])
    source = nbformat.read("hw/homework.ipynb", 4)
    source.cells[-1:-1] = map(new_markdown_cell, [question, "### A hint"])
    for code, line in zip([answer, test], metadata.splitlines()):
        source.cells.insert(-1, new_code_cell(code, metadata=json.loads(line)))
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
    (kernel,) = psutil.Process(run.pid).children()
    run.send_signal(signal.SIGINT)
    assert len(run.communicate()[1].splitlines()) == 1 and run.returncode == 130
    assert not kernel.is_running() and not list(Path("marks").glob(".marking-*"))
    assert list(json.loads(Path("marks/.marks.json").read_text())) == ["ada"]
    assert mark("download.zip")[0] == 0
    assert [(row["score"], row["problem"]) for row in rows().values()] == [("10", "")] * 2


def claims_of(files, students):
    found = [Submission(path, (f"student = {typed!r}", "x = 1")) for path, typed in files.items()]
    return sort_out(found, students, HOMEWORK.lines)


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
