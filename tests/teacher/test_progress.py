"""`qswitch-edu progress`, and where `qswitch-edu lab` reopens."""

import csv
import json
import os
import shutil
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell

from qswitch_edu.cli import main
from qswitch_edu.course import lessons, the_course
from qswitch_edu.course.l02_one_slot import exercises as lesson02
from qswitch_edu.teacher import editions

from ..running import ACTIVATED

# Run and saved with release 11b35a8: next_age passed, the_oldest failed, average_age untried.
RELEASED = (Path(__file__).with_name("saved") / "03_age.ipynb.json").read_bytes()
EXERCISES = len(the_course().exercises)
ITS_STATUSES = {"next_age": "passed", "the_oldest": "failed", "average_age": "untried"}


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def put(name, data=RELEASED, saved_at=None):
    (path := Path(name)).parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    if saved_at:
        os.utime(path, (saved_at, saved_at))


@pytest.fixture
def progress(capsys):
    def run(*words):
        capsys.readouterr()
        assert main(["progress", *words]) == 0
        return capsys.readouterr()

    return run


def rows(output):
    return list(csv.DictReader(output.out.splitlines(keepends=True)))


def statuses(row):
    found = {key.split(".")[1]: value for key, value in row.items() if "." in key}
    return {name: status for name, status in found.items() if status != "missing"}


def test_a_new_course_is_all_untried(progress):
    main(["lessons", "qswitch-course"])
    report = progress().out
    assert f"0 passed, 0 failed, {EXERCISES} untried." in report
    assert report.endswith("Next: start with 00_start_here.ipynb.\n")


def test_a_notebook_of_the_first_release_gives_its_verdicts_and_what_to_do_next(progress):
    put("ada/03_age.ipynb")
    assert statuses(*rows(progress("ada", "--csv"))) == ITS_STATUSES
    report = progress("ada").out
    assert "failed: the_oldest; untried: average_age" in report
    assert "Next: in 03_age.ipynb, fix the_oldest." in report


@pytest.mark.parametrize("edition", [editions.student, editions.graded])
def test_verdicts_from_a_real_kernel(progress, monkeypatch, edition):
    monkeypatch.setenv("PATH", ACTIVATED["PATH"])
    notebook = nbformat.reads(edition(the_course()[2]).decode(), as_version=4)
    cells = [cell for cell in notebook.cells if "exercise" in cell.metadata][:4]
    names = [cell.metadata.exercise for cell in cells]
    bodies = getattr(lesson02, names[0]).source, "{0} = max", "{0} = ex.{0}", "def {0}(:"
    for cell, name, body in zip(cells, names, bodies):
        imports, check = cell.source.split(f"def {name}(")[0], cell.source.splitlines()[-1]
        cell.source = f"{imports}{body.replace('{0}', name)}\n{check}"
    notebook.cells = [x for x in notebook.cells if {"exercise", "nbgrader"} & set(x.metadata)]
    notebook.cells.append(new_code_cell(f"ex.{names[1]}.hint(), ex.{names[1]}.working(None)"))
    NotebookClient(notebook, allow_errors=True).execute()
    put("ada/mine.ipynb", nbformat.writes(notebook).encode())
    found = statuses(*rows(progress("ada", "--csv")))
    assert [found[name] for name in names] == ["passed", "failed", "failed", "failed"]


def test_no_code_is_run(progress):
    notebook = nbformat.reads(RELEASED.decode(), as_version=4)
    notebook.cells.insert(0, new_code_cell("open('ran', 'w')"))
    put("ada/03_age.ipynb", nbformat.writes(notebook).encode())
    assert statuses(*rows(progress("ada", "--csv"))) == ITS_STATUSES
    assert os.listdir() == ["ada"] and os.listdir("ada") == ["03_age.ipynb"]


def test_work_whose_outputs_were_cleared_is_unchecked(progress):
    notebook = nbformat.reads(RELEASED.decode(), as_version=4)
    for cell in notebook.cells:
        cell.outputs = []
    put("ada/03_age.ipynb", nbformat.writes(notebook).encode())
    assert "unchecked: the_oldest, next_age; untried: average_age" in progress("ada").out


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("03_age (1).ipynb", RELEASED),
        ("week 3/My Work.IPYNB", RELEASED),
        ("03_age.ipynb.json", RELEASED),
        ("03_age.ipynb", b"\xef\xbb\xbf" + RELEASED.replace(b"\n", b"\r\n")),
        ("03_age.ipynb", RELEASED.decode().encode("utf-16")),
        ("03_age.ipynb", json.dumps(json.loads(RELEASED)).encode()),
        ("03_age.ipynb", RELEASED.replace(b'"exercise"', b'"id"').replace(b'"verdict"', b'"x"')),
    ],
    ids=["copy", "renamed", "downloaded", "notepad", "utf-16", "one line", "no metadata"],
)
def test_a_notebook_reads_alike_however_it_is_named_or_saved(progress, name, data):
    put(f"ada/{name}", data)
    put("ada/.ipynb_checkpoints/03_age-checkpoint.ipynb", b"never read")
    output = progress("ada", "--csv")
    assert (statuses(*rows(output)), output.err) == (ITS_STATUSES, "")


def test_a_fresh_copy_does_not_hide_the_work_in_an_older_one(progress):
    put("ada/old 03.ipynb", saved_at=1)
    main(["lessons", "ada"])
    assert statuses(*rows(progress("ada", "--csv"))).items() >= ITS_STATUSES.items()
    assert "Next: in old 03.ipynb, fix the_oldest." in progress("ada").out


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "it is empty"),
        (RELEASED[:3000], "it is cut short"),
        (b"<<<<<<< HEAD\n" + RELEASED, "merge conflict"),
        (b"\x89PNG\r\n\x1a\n\xff", "it is not UTF-8 text"),
        (b"[" * 100_000, "it is not a notebook"),
        (b'{"cells": [1]}', "not a notebook of format 4"),
        (b'{"worksheets": []}', "not a notebook of format 4"),
        (b" " * 2_000_000, "it is over 1 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_notebook_is_named_and_skipped(progress, monkeypatch, data, cause):
    monkeypatch.setattr(lessons, "MOST_MEGABYTES", 1)
    put("ada/03_age.ipynb")
    put("ada/05_ssr.ipynb", data)
    output = progress("ada", "--csv")
    (row,), (line,) = rows(output), output.err.splitlines()
    assert (statuses(row), row["skipped_files"]) == (ITS_STATUSES, "1")
    assert "05_ssr.ipynb" in line and cause in line
    assert Path("ada/05_ssr.ipynb").read_bytes() == data


def test_a_class_is_a_table_with_a_row_even_for_an_empty_folder(progress):
    put("class/ada/course/03_age.ipynb")
    main(["lessons", "class/bo/course"])
    os.makedirs("class/cy/course")
    output = progress("class/*/course")
    table = {line.split()[0]: line.split() for line in output.out.splitlines() if line}
    lesson, totals = table["folder"].index("03"), slice(table["folder"].index("passed"), None)
    assert table["folder"][totals] == ["passed", "failed", "untried", "missing"]
    assert [table[f"{x}/course"][lesson] for x in ("ada", "cy")] == ["1/3", "-"]
    assert table["ada/course"][totals] == ["1", "1", "1", str(EXERCISES - 3)]
    assert table["bo/course"][totals] == ["0", "0", str(EXERCISES), "0"]
    assert "cy/course has no lesson" in output.err.replace(os.sep, "/")


def test_a_folders_name_stays_text(progress):
    names = ["=1+1", "+x", "-x", "@x", "007", "1-2", "May 5", "TRUE", 'Roy, "Zoë"', "a\nb\x1b[2J"]
    for name in names:
        put(f"class/{name}/03_age.ipynb")
    folders = [f"class/{name}" for name in names]
    shown = [row["folder"] for row in rows(progress(*folders, "--csv"))]
    assert shown == [*(f"'{name}" for name in names[:8]), 'Roy, "Zoë"', r"a\nb\x1b[2J"]
    assert "\x1b" not in progress(*folders).out


@pytest.mark.parametrize(
    ("folder", "words"),
    [
        ("nowhere", "There is no folder nowhere"),
        ("empty", "has no lesson of this course"),
        ("class", "may hold more than one learner: ada and bo"),
        ("work.zip", "Unpack an archive first"),
    ],
)
def test_a_folder_that_is_not_one_learners_is_refused(capsys, folder, words):
    put("class/ada/03_age.ipynb"), put("class/bo/03_age.ipynb"), put("work.zip"), os.mkdir("empty")
    assert main(["progress", folder]) == 1
    assert words in capsys.readouterr().err


@pytest.fixture
def reopened(monkeypatch):
    def run():
        flags = []
        monkeypatch.setattr("jupyterlab.labapp.LabApp.launch_instance", flags.extend)
        assert main(["lab", "course"]) == 0
        return flags[0].removeprefix("--LabApp.default_url=/lab/tree/")

    return run


def test_lab_reopens_the_lesson_that_was_saved_last(reopened, capsys):
    assert reopened() == reopened() == "00_start_here.ipynb"
    put("course/05_ssr.ipynb", the_course()[5].path.read_bytes() + b" ", saved_at=2)
    put("course/week 3/my #3.ipynb", saved_at=1)
    os.utime("course/12_queues.ipynb")  # it is the newest file, but holds no work
    assert reopened() == "05_ssr.ipynb"
    put("course/05_ssr.ipynb", b"{")
    assert reopened() == "week%203/my%20%233.ipynb"
    assert "05_ssr.ipynb will not be reopened" in capsys.readouterr().out
    shutil.rmtree("course/week 3")
    assert reopened() == "00_start_here.ipynb"
