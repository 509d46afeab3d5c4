"""The lessons' shape, and the solved edition. nbval runs the student edition."""

import importlib
import re
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell

from qswitch_edu.course import of_lesson
from qswitch_edu.teacher import editions
from qswitch_edu.widgets import Question
from qswitch_edu.widgets.panel import WIDGET

from ..course.answers import NUMBERS
from ..running import execute

PATHS = editions.lesson_paths()
each = pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)
WALK = """
from ipywidgets.widgets.widget import _instances
from qswitch_edu.widgets.panel import Panel
from tests.running import walk
print(sum(walk(widget) for widget in list(_instances.values()) if isinstance(widget, Panel)))
"""


def test_there_are_thirteen_lessons_and_the_tests_have_answers_for_each():
    assert [int(path.name[:2]) for path in PATHS] == list(range(13)) == [0, *NUMBERS]


@each
def test_a_lesson_has_the_courses_shape(path):
    notebook, number = editions.read(path), int(path.name[:2])
    text = "\n".join(cell.source for cell in notebook.cells)
    module = vars(importlib.import_module(f"qswitch_edu.exercises.lesson{number:02d}"))
    questions = [name for name, item in module.items() if isinstance(item, Question)]
    assert questions
    assert {name for name in questions if f"ex.{name}" not in text} <= {"a_failed_link"}  # released
    assert all((path.parent / link).exists() for link in re.findall(r"\]\((\S+\.ipynb)\)", text))
    if number:
        names = [exercise.name for _, exercise in editions.exercises_in(path, notebook)]
        assert len(names) >= 3
        assert sorted(names) == sorted(of_lesson(number))
        assert all(f"ex.{name}.working({name})" in text for name in names)
        assert text.count("Worked answer") >= 2
        for part in "minutes", "By the end", "## Summary", "To discuss", "Further reading":
            assert part in text
        assert ("Reading the paper" in text) or number not in range(2, 9)


@each
def test_the_map_and_the_teaching_guide_give_a_lessons_own_time(path):
    (minutes,) = re.findall(r"(\d+) minutes", editions.read(path).cells[0].source)[:1]
    guide = (Path(__file__).parents[2] / "docs" / "teaching.md").read_text(encoding="utf-8")
    assert re.search(rf"^\| {path.name[:2]} [\w ]+ \| {minutes} \|", guide, re.MULTILINE)
    course_map = "".join(cell.source for cell in editions.read(PATHS[0]).cells)
    assert path == PATHS[0] or re.search(rf"\({path.name}\) \|.*\| {minutes} \|", course_map)


@each
def test_a_stored_lesson_is_small_and_has_described_pictures_but_no_dead_widget(path):
    notebook = editions.read(path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    pictures = [output for output in outputs if "image/png" in output.get("data", {})]
    assert path.stat().st_size < 600_000
    assert "widgets" not in notebook.metadata
    assert not any(WIDGET in output.get("data", {}) for output in outputs)
    assert pictures
    assert all(len(output.metadata["image/png"]["alt"]) > 20 for output in pictures)


@each
def test_in_the_solved_edition_every_check_passes_and_every_control_reaches_both_ends(
    path, request
):
    notebook = nbformat.reads(editions.solved(path).decode(), as_version=4)
    notebook.cells.append(new_code_cell(WALK))
    execute(notebook, resources={"metadata": {"path": str(request.config.rootpath)}})
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    verdicts = [
        o.metadata["text/html"]["verdict"] for o in outputs if "text/html" in o.get("metadata", {})
    ]
    assert verdicts == ["passed"] * len(of_lesson(int(path.name[:2])))
    assert not [output for output in outputs if output.get("name") == "stderr"]
    assert int(outputs[-1].text) >= 3
