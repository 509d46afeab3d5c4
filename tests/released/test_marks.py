"""A homework that a release set is still marked rightly, and the marks that it gave are kept.

The notebooks are kept as .json, so that nbval and ruff leave them alone.
"""

import csv
import json
import shutil
from pathlib import Path

import pytest

from qswitch_edu.cli import main

from .frozen import HERE

MARK = ["mark", "hw", "class.csv", "download", "--out", "marks"]
FULL_MARKS = ["10", "10", "", "1", "2", "2", "2", "3", "marked"]


def thaw(release):
    shutil.copytree(HERE / release / "term", ".", dirs_exist_ok=True)
    for path in list(Path().rglob("*.ipynb.json")):
        path.rename(path.with_suffix(""))


def rows():
    table = csv.reader(Path("marks/grades.csv").read_text("utf-8").splitlines())
    return {student: rest for student, *rest in table}


@pytest.mark.slow
@pytest.mark.parametrize("release", ["3a27048", "73ebe0a", "cde76a4"])
def test_a_released_homework_is_set_again_and_marked(release, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    thaw(release)
    stored = Path("hw/homework.ipynb").read_bytes()
    assert main(MARK) == 0
    assert rows()["s1024"] == FULL_MARKS
    assert main(["homework", "hw", "class.csv", "--secret", "plum harbour 71"]) == 0
    assert Path("hw/homework.ipynb").read_bytes() == stored
    assert "_solve" not in Path("hw/handout/homework.ipynb").read_text("utf-8")


@pytest.fixture(params=["73ebe0a", "cde76a4"])
def release(request, tmp_path, monkeypatch):
    """Its marks, and a download with nothing in it."""
    monkeypatch.chdir(tmp_path)
    thaw(request.param)
    Path("download/s1024.ipynb").unlink()
    return request.param


def test_released_marks_are_kept_and_their_feedback_loses_its_numbers(release):
    Path("class.csv").write_text("id\ns1027")
    for _ in range(2):
        assert main(MARK) == 0
        assert rows()["s1024"] == FULL_MARKS
        assert rows()["s1025"] == ["8", "10", "", "1", "0", "2", "2", "3", "marked"]
        assert "is not a notebook" in rows()["s1026"][2]
        assert (rows()["s1026"][0], rows()["s1026"][-1]) == ("", "needs a look")
        assert (rows()["s1027"][0], rows()["s1027"][-1]) == ("", "absent")
        text = Path("marks/feedback/s1025.txt").read_text()
        assert "in a hat\n    0 of 2." in text and "42.1263" not in text


SEVERAL = "Several notebooks claim this id, and the best counts: 'a' gets 8, 'b' gets {}."


@pytest.mark.parametrize("release", ["cde76a4"], indirect=True)
@pytest.mark.parametrize(
    "student, problem, score",
    [
        ("s1025", SEVERAL.format(5), ""),
        ("s1025", SEVERAL.format(8), "8"),
        ("s1025", "The notebook gives another id, 's1024'.", ""),
        ("s1025", "'b' also claims this id, and was not marked.", ""),
        ("s1025", "No listed id is typed in 'b', so it was not marked.", ""),
        ("s1025", "No listed id is typed in 'a', so the id was taken from its path.", "8"),
        ("s1025", "The test of `Question 2` failed. KeyError: 2", ""),
        ("s1027", "'s1025.ipynb' has the id 's1025' typed in it.", ""),
    ],
)
def test_a_released_guess_does_not_come_back_as_a_score(release, student, problem, score):
    stored = json.loads(Path("marks/.marks.json").read_text())
    stored[student]["problem"] = problem
    Path("marks/.marks.json").write_text(json.dumps(stored))
    assert main(MARK) == 0
    row = rows()["s1025"]
    assert row[0] == score and ("The earlier mark was 8" in row[2]) == (not score)
