"""Every list and count comes from a folder of notebooks."""

import shutil

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from qswitch_edu.course import Course, the_course
from qswitch_edu.teacher import editions

OWN = """from qswitch_edu.course.checking import exercise, matching

@exercise(matching([(0.5,)], {}), "It is geometric.")
def tries(s):
    "The mean number of tries."
    return 1 / s
"""


def test_a_new_notebook_and_its_python_make_a_lesson(tmp_path, monkeypatch):
    shutil.copy(the_course().first.path, tmp_path)
    (tmp_path / "l13_tries").mkdir()
    (tmp_path / "l13_tries" / "exercises.py").write_text(OWN)
    monkeypatch.syspath_prepend(tmp_path)
    code = "from l13_tries import exercises as ex\n\ndef tries(s):\n    ...\nex.tries.check(tries)"
    cells = [
        new_markdown_cell("# 13 · Tries\n\n**How long is a wait?** 20 minutes."),
        new_code_cell(code, metadata={"exercise": "tries"}),
    ]
    nbformat.write(new_notebook(cells=cells), tmp_path / "13_tries.ipynb")
    course = Course(tmp_path)
    assert [(x.number, x.name, x.minutes) for x in course][1:] == [(13, "Tries", 20)]
    assert course.exercises["tries"].check(lambda s: s**-1).passed
    assert b"return 1 / s" in editions.solved(course[13])
    (course_map,) = (x.source for x in editions.read(course.first, course).cells if x.id == "map")
    rows = [line for line in course_map.splitlines() if line.startswith("| [")]
    assert rows == ["| [13 Tries](13_tries.ipynb) | How long is a wait? | optional | 20 |"]


def test_an_empty_folder_and_a_lesson_with_no_time_are_named(tmp_path):
    with pytest.raises(ValueError, match="has no lesson"):
        Course(tmp_path)
    nbformat.write(new_notebook(cells=[new_markdown_cell("# Mine")]), tmp_path / "01_mine.ipynb")
    with pytest.raises(ValueError, match="first cell of 01_mine.ipynb has no time"):
        assert Course(tmp_path).first.minutes
