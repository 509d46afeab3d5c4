"""Marking one notebook in two Pythons, and marking a teacher's own solutions."""

import json
import re
from fractions import Fraction

import nbformat
import numpy as np
import pytest

from qswitch_edu.teacher.homework_folder import NOTEBOOK
from qswitch_edu.teacher.marking.handover import plain_answers
from qswitch_edu.teacher.marking.marker import mark
from qswitch_edu.teacher.marking.questions import read_homework

from .mishaps import worked
from .test_homework import (
    QUESTIONS,
    adding,
    edit_homework,
    hidden,
    homework_with,
    set_homework,
    solution,
)

CHANCE = "chance = switch.success[0]"
WARNS = """hw.check_form(chance)
### BEGIN HIDDEN TESTS
np.log(0)
assert chance < 1, "my own words"
if student == "unlucky":
    1 / 0
if student == "fatal":
    __import__("os")._exit(1)
hw.mark(chance, lambda x: x.success[0] + np.exp(np.log(0)))
### END HIDDEN TESTS"""


def right(student):
    return [*worked(student).values(), CHANCE]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("term")
    assert set_homework(folder, "id\nada\nbo\nunlucky\nfatal") == 0
    return folder


@pytest.fixture(scope="module")
def marked(folder):
    """Marks some code. The sixth question asks for a probability, and its test makes NumPy warn."""
    homework = homework_with(folder / "hw", adding(solution(CHANCE), WARNS))
    switches = folder / "hw" / "switches.json"
    return lambda student, code: mark(code, student, homework, switches, 600)


def test_only_numbers_are_handed_over():
    numbers = {"a": np.float32(0.5), "b": (Fraction(1, 4), 2), "c": np.array([3 + 0j])}
    others = {"d": print, "e": None, "f": [1, [2]], "g": "import os", "h": np.zeros(10**6), "i": 1j}
    answers = plain_answers(numbers | others | {"private": 1}, [*numbers, *others, "unset"])
    assert answers == {"a": 0.5, "b": [0.25, 2], "c": [3]} | dict.fromkeys(others)


@pytest.mark.parametrize("removed", ["nothing", "###.*"])
def test_a_notebook_that_holds_the_hidden_tests_needs_a_look(tmp_path, removed):
    cells = nbformat.read(NOTEBOOK, 4).cells
    code = [re.sub(removed, "", cell.source) for cell in cells if cell.cell_type == "code"]
    result = mark(code, "ada", read_homework(NOTEBOOK), tmp_path / "switches.json", 600)
    assert not result.points and "hidden tests" in result.problem


@pytest.mark.slow
def test_right_work_earns_full_marks_and_sees_nothing_of_the_teachers(marked, folder, monkeypatch):
    monkeypatch.chdir(folder)
    monkeypatch.setenv("PWD", str(folder))
    monkeypatch.setenv("OLDPWD", str(folder / "hw"))
    looks_round = """import json, os
seen = {"folder": os.getcwd(), "files": os.listdir(), "variables": dict(os.environ), "run": In}
json.dump(seen, open(%r, "w"))"""
    result = marked("ada", [*right("ada"), looks_round % str(folder / "seen.json")])
    assert (result.score, result.problem) == (12, "")
    seen = json.loads((folder / "seen.json").read_text())
    assert seen.pop("files") == ["switches.json"]
    seen["run"].pop()
    assert folder.name not in re.findall(r"\w+", str(seen)) and "_solve" not in str(seen)


@pytest.mark.slow
def test_replacing_the_tests_functions_earns_nothing(marked):
    zeros = " = ".join([*QUESTIONS, "chance", "0"])
    result = marked("ada", [zeros, "hw.mark = hw.check_form = lambda *a, **k: None"])
    assert list(result.points.values()) == [0] * 6


@pytest.mark.slow
def test_each_fault_costs_its_own_question_and_the_last_students_answer_is_gone(marked):
    faults = "upgraded_ages[0] = np.nan\ndel lottery_age\npromise_age = print\nchance = 2"
    result = marked("ada", [*right("ada"), faults])
    assert list(result.points.values()) == [0, 0, 0, 2, 3, 0]
    assert "lottery_age was never set" in result.feedback
    assert "promise_age is not a number" in result.feedback
    assert "my own words" not in result.feedback


@pytest.mark.slow
def test_a_broken_test_needs_a_look_and_the_next_student_is_still_marked(marked):
    for student, words in ("unlucky", "6: more` broke. ZeroDivision"), ("fatal", "your tests"):
        result = marked(student, right(student))
        assert not result.points and words in result.problem
        assert result.interrupted  # so it is tried again, once a missing package is there
    result = marked("bo", [*right("bo"), "upgraded_ages[0] += 1"])
    assert result.points["upgraded_ages-test"] == 0.83 and result.score == 11.83


@pytest.mark.slow
def test_solutions_that_do_not_earn_full_marks_are_refused(tmp_path, capsys):
    clash = adding(solution("lottery_age = 2"), hidden("hw.mark(lottery_age, lambda x: 2)"))
    assert edit_homework(tmp_path, clash) == (1, True)
    said = capsys.readouterr().err
    assert "in a hat\n    0 of 2. The answer is too low." in said
    assert "Several solutions set lottery_age" in said
