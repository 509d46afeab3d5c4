"""Every list and count comes from a folder of notebooks."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from qswitch_edu.course import Course, the_course
from qswitch_edu.teacher import editions
from qswitch_edu.teacher.links import relink


def test_an_exercise_is_known_by_its_check_under_any_import(tmp_path):
    codes = [
        "%time 1\nfrom pack.unit import exercises as ex\nex.first.check(first)",
        "import extra\nextra.second.check(second)",
        "from extra import third\nthird.check(mine)",
        "ex.first.check(first)\nprint('a check that is not last')",
        "unknown.fourth.check(fourth)",
        "def broken(:",
    ]
    opening = new_markdown_cell("# 13 · Tries\n\n**How long is a wait?** 20 minutes.")
    cells = [opening, *map(new_code_cell, codes)]
    nbformat.write(new_notebook(cells=cells), tmp_path / "13_tries.ipynb")
    (lesson,) = Course(tmp_path)
    assert (lesson.number, lesson.name, lesson.minutes) == (13, "Tries", 20)
    assert lesson.checks == {1: "pack.unit.exercises.first", 2: "extra.second", 3: "extra.third"}


def test_an_empty_folder_is_named_and_a_bare_notebook_is_a_lesson(tmp_path):
    with pytest.raises(ValueError, match="has no lesson"):
        Course(tmp_path)
    nbformat.write(new_notebook(), tmp_path / "01_mine.ipynb")
    assert [(x.name, x.question, x.minutes) for x in Course(tmp_path)] == [("mine", "", 0)]


@pytest.mark.parametrize("lesson", the_course().lessons, ids=lambda lesson: lesson.path.stem)
def test_our_stored_map_and_links_are_up_to_date(lesson):
    assert relink(editions.read(lesson), lesson, the_course().lessons) == editions.read(lesson)
