"""The tour's policy is a visitor's first code. A slip in it is answered in one line."""

import pytest

from qswitch_edu.course import Verdict
from qswitch_edu.course.l00_start_here import tour
from qswitch_edu.widgets import Stepper

from ..checking.test_limits import answer_from

FOR_EACH = "a number for each of the 4 requests, as age has"


def race(line, tmp_path, ending="return tour.fill(switch, priority)"):
    mine = answer_from(f"def mine(switch, age, rng):\n    {line}\n    {ending}", tmp_path, "mine")
    mine.__globals__["tour"] = tour
    return tour.race(mine)


@pytest.mark.parametrize(
    "line, words",
    [
        ("priority = rng.random()", FOR_EACH),
        ("priority = age > 3", FOR_EACH),
        ("priority = [1, 2, 3]", FOR_EACH),
        ("priority = [1, 2, 3, 4, 5]", FOR_EACH),
        ("priority = [age, 1]", FOR_EACH),
        ("priority = [age]", FOR_EACH),
        ("priority = 'age'", FOR_EACH),
        ("priority = None", FOR_EACH),
        ("priority = age * float('nan')", FOR_EACH),
        ("priority = 1 if age > 3 else 0", "age has a number for each request"),
        ("priority = max(age, 3)", "age has a number for each request"),
        ("priority = int(age)", "age has a number for each request"),
        ("priority = agee", "line 2: priority = agee → name 'agee' is not defined"),
        ("priority = age * [1, 2]", "line 2: priority = age * [1, 2]"),
        ("age += 1; priority = age", "cannot alter the ages"),
    ],
)
def test_a_slip_gets_one_line(line, words, tmp_path):
    verdict = race(line, tmp_path)
    assert isinstance(verdict, Verdict) and verdict.status == "failed"
    assert words in verdict.message
    assert "\n" not in verdict.message and len(verdict.message) < 200


def test_a_missing_return_gets_one_line(tmp_path):
    message = race("priority = age", tmp_path, "tour.fill(switch, priority)").message
    assert "`return` missing" in message and "\n" not in message


@pytest.mark.parametrize(
    "priority", ["-age", "rng.random(4)", "[4, 3, 2, 1]", "range(4)", "age * switch.success"]
)
def test_a_number_for_each_request_races(priority, tmp_path):
    assert isinstance(race(f"priority = {priority}", tmp_path), Stepper)
