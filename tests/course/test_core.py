"""The core stands alone, the lessons are short, and any passed answer runs the cells below it."""

import ast
import re
from inspect import unwrap
from statistics import median

import pytest

from qswitch_edu.teacher.slicing import names_read, names_set, needed_for

from .answers import ANSWERS
from .lengths import LESSONS, minutes, stretches, words

each = pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.path.stem)
CORE = [lesson for lesson in LESSONS if lesson.core]


def test_the_core_takes_six_hours_and_has_the_simulator_and_all_three_policies():
    assert [lesson.number for lesson in CORE] == [2, 3, 5, 6, 7, 8]
    assert sum(lesson.core_minutes for lesson in CORE) == pytest.approx(360, abs=15)
    assert sum(words(*lesson.core) for lesson in CORE) <= 13_000
    written = {name for lesson in CORE for name in lesson.core_names}
    assert written >= {"simulate", "my_ssr", "my_smw", "my_mma", "plot_ages"}


def test_pictures_come_early_and_often():
    assert max(stretches(lesson)[0] for lesson in LESSONS) <= 120
    assert median(n for lesson in LESSONS for n in stretches(lesson)) <= 180
    assert sum(words(*lesson.cells) for lesson in LESSONS) <= 27_000


@each
def test_the_stated_times_follow_the_teaching_guides_rule(lesson):
    assert lesson.core_minutes == minutes(lesson, lesson.core)
    assert lesson.minutes == minutes(lesson, lesson.cells)


@pytest.mark.parametrize("lesson", CORE, ids=lambda lesson: lesson.path.stem)
def test_the_core_cites_no_optional_lesson_and_all_after_it_is_marked(lesson):
    def prose(cells):
        return "\n".join(x["source"] for x in cells if x["cell_type"] == "markdown")

    cited = set(map(int, re.findall(r"[Ll]esson (\d\d)\b(?! minutes)", prose(lesson.core[:-1]))))
    assert cited <= {one.number for one in CORE}
    rest = prose(lesson.cells[len(lesson.core) :])
    assert rest.startswith("## Optional: ")
    assert all(x.startswith("Optional: ") for x in re.findall(r"(?m)^## (.*)", rest))


@each
def test_a_cell_that_only_calls_a_drawing_is_folded(lesson):
    drawing = re.compile(r"(ax = )?(draw|sliders|qs\.widgets|qs\.plots)\..*")
    for cell in lesson.cells:
        if drawing.fullmatch(cell["source"]):
            assert cell["metadata"]["jupyter"]["source_hidden"], cell["source"]


@pytest.mark.slow
@each
def test_a_different_right_answer_runs_every_cell_that_uses_it(lesson):
    cells = [
        x for x in lesson.cells if x["cell_type"] == "code" and "exercise" not in x["metadata"]
    ]
    statements = [one for cell in cells for one in ast.parse(cell["source"]).body]
    names = {name: ANSWERS[name][0] for name in lesson.exercise_names}
    theirs, users = set(names), []
    for statement in statements:
        if names_read(statement) & theirs:
            theirs |= names_set(statement)
            users.append(statement)
    assert all(unwrap(lesson.exercises[x].working(answer)) is answer for x, answer in names.items())
    exec(compile(ast.Module(needed_for(users, statements), []), lesson.path.name, "exec"), names)
    assert theirs - set(lesson.exercise_names) <= set(names)
