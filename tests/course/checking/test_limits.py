"""Answers that never end, print too much, or lean on an exercise that was skipped."""

import os
import subprocess
import sys
import warnings
from itertools import count

import pytest

from qswitch_edu.course.checking import limits
from qswitch_edu.course.l03_age import exercises as lesson03
from qswitch_edu.course.l04_you_schedule import exercises as lesson04
from qswitch_edu.course.l05_ssr import exercises as lesson05
from qswitch_edu.scheduling.protocol import name_of

EXERCISE = lesson03.average_age


def answer_from(source, tmp_path, name="answer"):
    """A function whose source can be read, as a notebook cell's can."""
    (path := tmp_path / "cell.py").write_text(source, encoding="utf-8")
    exec(compile(source, str(path), "exec"), names := {})
    return names[name]


@pytest.mark.parametrize(
    "body",
    [
        "while True: pass",
        "while True: n = 1",
        "while True:\n  try:\n   gaps.sort()\n  except Exception:\n   pass",
    ],
)
def test_an_endless_loop_is_stopped(tmp_path, body):
    answer = answer_from(f"def answer(gaps):\n {body}", tmp_path)
    assert "never ends" in EXERCISE.check(answer).message


def test_a_long_loop_is_not_stopped_because_it_is_written_on_one_line(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_STEPS", 6000)
    source = """def answer(gaps):
 n = total = 0
 while n < max(gaps): n += 1; total += n * len(gaps)
 return sum(gap * (gap + 1) / 2 for gap in gaps) / sum(gaps)"""
    assert EXERCISE.check(answer_from(source, tmp_path)).passed


def test_a_loop_around_a_slow_call_is_stopped(monkeypatch):
    seconds = []
    for clock in "monotonic", "process_time":
        monkeypatch.setattr(limits, clock, lambda: len(seconds))

    def looping(gaps):
        while True:
            seconds.append(1)

    assert "never ends" in EXERCISE.check(looping).message
    assert len(seconds) == limits.CALL_SECONDS + 1


def test_a_busy_machine_does_not_change_a_verdict(monkeypatch):
    minutes = count(step=60)
    monkeypatch.setattr(limits, "monotonic", lambda: next(minutes))
    assert EXERCISE.check(lambda gaps: sum(x * (x + 1) / 2 for x in gaps) / sum(gaps)).passed


def test_only_a_verdict_on_an_answer_is_announced():
    verdicts = EXERCISE.check(EXERCISE), EXERCISE.check(sum), EXERCISE.check(), EXERCISE.hint()
    assert ['role="alert"' in x._repr_html_()[0] for x in verdicts] == [True, True, False, False]


def test_many_slow_calls_are_stopped_too(monkeypatch):
    ticks = count()
    monkeypatch.setattr(limits, "process_time", lambda: 9 * next(ticks))
    assert "Make each call do less" in EXERCISE.check(lambda gaps: EXERCISE(gaps)).message


def test_what_an_answer_prints_or_warns_goes_into_the_verdict_once(capsys):
    def chatty(gaps):
        print("gaps are", gaps)
        warnings.warn("Careful", RuntimeWarning, stacklevel=1)
        return sum(x * (x + 1) / 2 for x in gaps) / sum(gaps)

    verdict = EXERCISE.check(chatty)
    assert verdict.passed and len(verdict.message.splitlines()) <= 10
    assert "gaps are" in verdict.message and verdict.message.count("RuntimeWarning: Careful") == 1
    assert EXERCISE.working(chatty)([5, 5]) == 3
    assert tuple(capsys.readouterr()) == ("", "")


@pytest.mark.parametrize(
    "huge", [lambda gaps: "x" * 10**6, lambda gaps: {}["x\n" * 10**5], lambda gaps: count()]
)
def test_a_verdict_stays_short(huge):
    assert len(EXERCISE.check(huge).message) < 3000


def test_leaving_python_is_only_a_wrong_answer():
    assert "SystemExit" in EXERCISE.check(lambda gaps: sys.exit()).message


def test_what_the_library_prints_survives_an_ascii_terminal():
    code = """import qswitch_edu as qs
from qswitch_edu.course.l03_age.exercises import average_age
switch = qs.scenarios.example("campus")
result = qs.estimate(switch, qs.smw, 0.1, seed=1)
print(average_age.check(average_age.reference), average_age.check(sum), result, result.interval)
print(qs.record(switch, qs.smw), switch, average_age.hint(), average_age.solution())"""
    env = os.environ | {"PYTHONIOENCODING": "ascii"}
    shown = subprocess.check_output([sys.executable, "-c", code], env=env).decode("ascii")
    assert "OK average_age: passed" in shown and "+/-" in shown


@pytest.mark.parametrize(
    "blank", ["", "def {}(*args):\n    ...\n", "def {}(*args):\n    raise NotImplementedError\n"]
)
@pytest.mark.parametrize(
    ("exercise", "needed", "code"),
    [
        (lesson05.my_ssr, "sample", lesson05.my_ssr.source),
        (
            lesson04.oldest_that_fit,
            "registers_left",
            "def oldest_that_fit(s, age, rng):\n return [0] * (registers_left(s, []) > 1)",
        ),
    ],
    ids=["my_ssr", "oldest_that_fit"],
)
def test_an_answer_that_needs_a_skipped_exercise_names_it(tmp_path, exercise, needed, code, blank):
    source = f"import numpy as np, qswitch_edu as qs\n{blank.format(needed)}{code}"
    verdict = exercise.check(answer_from(source, tmp_path, exercise.name))
    assert f"It calls {needed}, and that exercise has not passed" in verdict.message


def test_a_printed_solution_names_the_exercise_that_it_needs():
    assert "If you skipped it, write ex.sample" in lesson05.my_ssr.solution().message


def test_the_courses_function_goes_by_its_real_name():
    assert name_of(lesson05.my_ssr.working(None)) == "my_ssr"
