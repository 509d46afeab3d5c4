"""What has to work in a browser that has neither SciPy nor matplotlib."""

import subprocess
import sys

import pytest
from scipy import stats

from qswitch_edu.simulation.intervals import student_t

CODE = """
import sys
sys.modules.update(scipy=None, matplotlib=None, PIL=None)
import qswitch_edu as qs
from qswitch_edu.course import the_course

switch = qs.scenarios.five_users()
drill = qs.widgets.drill(qs.scenarios.three_labs())
for panel in qs.widgets.explorer(switch, [qs.smw, qs.whittle]), qs.widgets.game(switch), drill:
    assert list(panel.still()[0]) == ["text/plain"]
for code in the_course().first.code:  # the tour
    exec(code)
for lesson in the_course():  # every lesson's imports, and the widget that most open with
    exec(lesson.code[0].split("ax = ")[0])
for exercise in the_course().exercises.values():
    if exercise.name != "plot_ages":  # it is about matplotlib
        assert (verdict := exercise.check(exercise.reference)), verdict
"""


@pytest.mark.slow
def test_the_tour_the_explorer_the_game_and_every_check_need_only_numpy():
    done = subprocess.run([sys.executable, "-c", CODE], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("tail", [0.025, 2.5e-4])
@pytest.mark.parametrize("degrees", [1, 2, 5, 31, 58, 59, 1023, 10**6])
def test_students_t_matches_scipy(degrees, tail):
    assert student_t(degrees, tail) == pytest.approx(stats.t.isf(tail, degrees), rel=2e-6)
