import inspect
import re
import sys

import pytest
from IPython.core.formatters import DisplayFormatter

from qswitch_edu.course import the_course
from qswitch_edu.course.l02_one_slot import exercises as lesson02
from qswitch_edu.course.l03_age import exercises as lesson03

from ..answers import ANSWERS
from .test_limits import answer_from

EXERCISES = the_course().exercises
each = pytest.mark.parametrize("name", EXERCISES)
each_answered = pytest.mark.parametrize("name", ANSWERS)


@each
def test_the_solution_passes_its_check_but_earns_no_marks(name):
    exercise = EXERCISES[name]
    verdict = exercise.check(exercise.reference)
    assert verdict.passed and f"runs the course's solution, ex.{name}," in verdict.message
    with pytest.raises(AssertionError, match="not your own"):
        exercise.grade(exercise)


@each_answered
def test_the_solution_typed_out_and_a_different_right_answer_get_the_marks(name):
    exercise = EXERCISES[name]
    exec(exercise.source, typed := dict(exercise.reference.__globals__))
    for answer in typed[name], ANSWERS[name][0]:
        exercise.grade(answer)


@each
def test_a_blank_is_not_tried_and_fails_grading(name):
    def blank(*args):
        """A docstring."""
        ...  # noqa: PIE790

    assert "not tried yet" in EXERCISES[name].check(blank).message
    with pytest.raises(AssertionError):
        EXERCISES[name].grade(blank)


@each_answered
def test_constants_and_nonsense_fail_with_their_input_shown(name):
    for constant in ANSWERS[name][1], "text", 0, [[1], 2], {}, float("nan"):
        verdict = EXERCISES[name].check(lambda *_, constant=constant: constant)
        assert verdict.status == "failed"
        assert "Input:" in verdict.message


@each_answered
@pytest.mark.slow
def test_the_usual_mistakes_fail_and_none_is_taken_for_another(name):
    """They are the tests' own, and those that the exercise lists for `matching`."""
    exercise = EXERCISES[name]
    its_own = inspect.getclosurevars(exercise.judge).nonlocals.get("mistakes", {})
    mistakes = [*ANSWERS[name][2].items(), *its_own.items()]
    assert mistakes
    for words, mistake in mistakes:
        verdict = exercise.check(mistake)
        assert not verdict.passed
        assert words in verdict.message
        if words in its_own:  # the check knows it by its results alone, and must say so
            assert re.search(f"a common slip, .*:\n{re.escape(words)}", verdict.message)


@pytest.mark.parametrize(
    "body",
    ["...", "pass", "'Doc.'", "'Doc.'\n ...\n ...", "return ...", "raise NotImplementedError()"],
)
def test_every_way_of_writing_nothing_is_a_blank(tmp_path, body):
    answer = answer_from(f"def answer(gaps):\n {body}", tmp_path)
    assert lesson03.average_age.check(answer).status == "untried"


def test_an_answer_that_is_half_written_is_not_a_blank(tmp_path):
    answer = answer_from("def answer(gaps):\n n = len(gaps)\n raise NotImplementedError", tmp_path)
    assert lesson03.average_age.check(answer).status == "failed"


def metadata_of(verdict):
    return DisplayFormatter().format(verdict)[1]["text/html"]


@pytest.mark.parametrize(
    "answer, status, own",
    [
        (None, "untried", True),
        (sum, "failed", True),
        (lambda gaps: lesson03.average_age(gaps) + 1, "failed", True),
        (ANSWERS["average_age"][0], "passed", True),
        (lesson03.average_age, "passed", False),
    ],
)
def test_a_checks_verdict_is_data_in_its_output(answer, status, own):
    expected = {"verdict": status, "exercise": "average_age", "own": own}
    assert metadata_of(lesson03.average_age.check(answer)) == expected


def test_only_a_checks_output_names_the_exercise(monkeypatch):
    shown = [lesson03.average_age.hint(1), lesson03.average_age.solution()]
    monkeypatch.setattr("qswitch_edu.course.checking.exercises.display", shown.append)
    lesson03.average_age.working(None)
    assert [*map(metadata_of, shown)] == [{"verdict": x} for x in ("note", "note", "untried")]


def test_a_failure_shows_input_expected_and_got():
    message = lesson03.average_age.check(lambda gaps: sum(gaps)).message
    assert "Input:     gaps = [1, 9]\nExpected:  4.6\nGot:       10" in message


def test_an_exception_is_shown_at_the_learners_own_line():
    def average_age(gaps):
        return sum(gaps) / 0

    message = lesson03.average_age.check(average_age).message
    line = average_age.__code__.co_firstlineno + 1
    assert f"line {line}: return sum(gaps) / 0\nZeroDivisionError" in message
    assert "judges" not in message


def test_a_loop_that_never_ends_is_stopped_at_the_learners_own_line():
    def average_age(gaps):
        while gaps:
            gaps.sort()

    message = lesson03.average_age.check(average_age).message
    assert "In average_age, line" in message
    assert "never ends" in message
    assert sys.gettrace() is None


def test_a_mistake_is_not_named_because_it_looks_alike_on_one_input():
    verdict = lesson02.fits.check(lambda requests, m: sum(map(sum, requests)) <= m)
    assert not verdict.passed
    assert "use <=" not in verdict.message


def test_a_missing_return_is_not_mistaken_for_a_blank():
    assert "`return` missing" in lesson03.average_age.check(lambda gaps: gaps[:].sort()).message


def test_hints_come_one_at_a_time():
    exercise = lesson03.next_age
    assert exercise.hint(1).message.endswith(exercise.hints[0])
    assert (
        exercise.hint().message == exercise.hint().message == f"Hint 2 of 2.\n{exercise.hints[1]}"
    )


def test_the_learners_function_drives_the_lesson_once_it_passes():
    right = ANSWERS["average_age"][0]
    assert lesson03.average_age.working(right) is right
    assert lesson03.average_age.working(lambda gaps: 0)([5, 5]) == 3
