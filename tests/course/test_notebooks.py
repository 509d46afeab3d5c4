"""The lessons' shape and their prose. nbval and browser/test_lessons.py run them."""

import re
from importlib import import_module
from pathlib import Path

import pytest

from qswitch_edu.course import the_course
from qswitch_edu.teacher import editions
from qswitch_edu.widgets import Question
from qswitch_edu.widgets.panel import WIDGET

from .answers import BY_FOLDER
from .prose import numbers_in, record_of

each = pytest.mark.parametrize("lesson", the_course().lessons, ids=lambda lesson: lesson.path.stem)
TESTED = [lesson for lesson in the_course() if record_of(lesson).parent.exists()]
each_tested = pytest.mark.parametrize("lesson", TESTED, ids=lambda lesson: lesson.path.stem)


@each
def test_a_lesson_has_the_courses_shape(lesson):
    text, module = "\n".join(cell["source"] for cell in lesson.cells), import_module(lesson.module)
    assert lesson.module == f"qswitch_edu.course.l{lesson.path.stem}.exercises"
    questions = [name for name, item in vars(module).items() if isinstance(item, Question)]
    assert questions
    assert all(f"ex.{name}" in text for name in questions)
    links = re.findall(r"\]\((\S+\.ipynb)\)", text)
    assert all((lesson.path.parent / link).exists() for link in links)
    if not lesson.is_tour:
        assert len(lesson.exercises) >= 3
        assert all(f"ex.{name}.working({name})" in text for name in lesson.exercises)
        assert text.count("Worked answer") >= 2
        for part in "minutes", "By the end", "## Summary", "To discuss", "Further reading":
            assert part in text
        assert ("Reading the paper" in text) or lesson.number not in range(2, 9)


@each_tested
def test_a_lessons_tests_have_answers_for_each_of_its_exercises(lesson):
    answers = BY_FOLDER.get(record_of(lesson).parent.name)
    assert set(answers.ANSWERS if answers else []) == set(lesson.exercise_names)


@each_tested
def test_the_numbers_in_the_prose_are_those_that_were_checked(lesson):
    """If you changed one, check it in test_numbers.py. Then see prose.py to record it."""
    assert numbers_in(lesson) == record_of(lesson).read_text(encoding="utf-8").splitlines()


def test_the_teaching_guide_gives_each_lessons_own_time():
    guide = (Path(__file__).parents[2] / "docs" / "teaching.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (\d\d) [\w ]+ \| (\d*) ?\| (\d+) \|", guide, re.MULTILINE)
    times = [(x.number, x.core_minutes, x.minutes) for x in the_course()]
    assert [tuple(int(number or 0) for number in row) for row in rows] == times


@each
def test_a_stored_lesson_is_small_and_has_described_pictures_but_no_dead_widget(lesson):
    notebook = editions.read(lesson)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    pictures = [output for output in outputs if "image/png" in output.get("data", {})]
    assert lesson.path.stat().st_size < 600_000
    assert "widgets" not in notebook.metadata
    assert not any(WIDGET in output.get("data", {}) for output in outputs)
    assert pictures
    assert all(len(output.metadata["image/png"]["alt"]) > 20 for output in pictures)
