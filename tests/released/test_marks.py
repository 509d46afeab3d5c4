"""A homework that a release set is still marked rightly, and the marks that it gave are kept.

The notebooks are kept as .json, so that nbval and ruff leave them alone.
"""

import csv
import shutil
from pathlib import Path

import pytest

from qswitch_edu.cli import main

from .frozen import HERE

MARK = ["mark", "hw", "class.csv", "download", "--out", "marks"]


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
    assert rows()["s1024"] == ["10", "10", "", "1", "2", "2", "2", "3"]
    assert main(["homework", "hw", "class.csv", "--secret", "plum harbour 71"]) == 0
    assert Path("hw/homework.ipynb").read_bytes() == stored
    assert "_solve" not in Path("hw/handout/homework.ipynb").read_text("utf-8")


def test_released_marks_are_kept_and_their_feedback_loses_its_numbers(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    thaw("73ebe0a")
    Path("download/s1024.ipynb").unlink()
    assert "42.1263" in Path("marks/feedback/s1025.txt").read_text()
    for _ in range(2):
        assert main(MARK) == 0
        assert rows()["s1024"] == ["10", "10", "", "1", "2", "2", "2", "3"]
        assert rows()["s1025"] == ["8", "10", "", "1", "0", "2", "2", "3"]
        assert "is not a notebook" in rows()["s1026"][2]
        text = Path("marks/feedback/s1025.txt").read_text()
        assert "in a hat\n    0 of 2.\n" in text and "42.1263" not in text
